"""What a reader needs to have defined: the rules that were run, and the symbols that are used."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from exactplay.claims.result import Result
from exactplay.dynamics.setup import Setup
from exactplay.numbers.text import show
from exactplay.record.tree import Node
from exactplay.record.write import SCRIPTED, SUMMED, Latex, Text
from exactplay.report.document import Block, Formula, Heading, Listing, Paragraph, labelled
from exactplay.report.expression import letter
from exactplay.report.inline import prose
from exactplay.rules.listing import lines
from exactplay.rules.names import ANY
from exactplay.rules.program import Program
from exactplay.rules.rule import Rule
from exactplay.support.release import RELEASE

# A longer update is easier to read as lines that name its parts.
_MOST_CHARACTERS, _WIDEST, _MOST_PARTS = 400, 110, 3
_ROUNDS = (
    "Rounds count from 0, and actions from 1. A superscript is a round and a subscript an "
    "action. The row player has the payoff matrix $A$ and plays the strategy xᵗ. The column player "
    "has $B$, and its quantities carry a tilde."
)
# A proof's scope says y⁰ = 0 whether or not y matters.
_DUAL = r"y\^(?!\{0\} = 0)|\by_|\bdual|[Ee]nergy"
# Each is given only if the report has what its pattern finds.
_TERMS = {
    # A run is symmetric unless it is said to have two players, or two starts.
    r"(?s)symmetric|\A(?!.*(two players|\$ against \$))": "In symmetric learning both play xᵗ.",
    r"u\}?\^": r"The payoff vector $u^t = A \tilde{x}^t$ says what each action earns in round t. "
    r"The column player's is $\tilde{u}^t = B^{\top} x^t$, and its update is the same with the "
    "roles exchanged.",
    r"in turn": "When the players move in turn, the column player updates after the row player, "
    r"and so with $x^{t+1}$ in place of xᵗ.",
    _DUAL: r"The dual vector sums the payoffs: $y^{t+1} = y^t + \eta A \tilde{x}^t$, from y⁰ = 0 "
    "unless another is given.",
    r"RPS|rps:": "In RPS, the Rock-Paper-Scissors game with weights aᵢ, action i + 1 wins aᵢ from "
    "action i. Indices wrap round, and the other payoffs are 0.",
    r"\bReg|regret": "Reg(T) adds the two players' regrets over rounds 0 to T. A player's regret "
    "is what its best single action would have earned, less what it did earn.",
    r"\\text\{gap\}": "gap(t) is what the two players together could gain by leaving their "
    "strategies of round t.",
    r"\\exp\(": "Functions of a vector, and products of two, are taken entry by entry.",
    r"\\Pi\b": "Π gives the nearest strategy, in the Euclidean norm.",
    r"best response\}": "A best response to a vector plays an action with its largest entry.",
    r"\]\^\{\+\}": "$[v]^{+}$ puts 0 in place of each negative entry.",
    r"softmax": "softmax(v) is the strategy in proportion to the exponentials of the entries.",
    r"normalise": "normalise(w) is the strategy in proportion to w, or the uniform one if w is 0.",
}
_ENERGIES = {
    "best_response": "The energy is Ψ(y) = max yᵢ.",
    "project": "The energy φ*(y) is the greatest ⟨x, y⟩ − ½‖x‖² over strategies x.",
    "softmax": r"The energy is $\phi^*(y) = \log \sum_i \exp(y_i)$.",
}
_VERDICTS = {
    "proved": "Proved means true over the stated scope, and says nothing outside it.",
    "held": "Held means true in the cases examined, which is not a proof.",
    "refuted": "Refuted means false as worded here.",
    "untested": "Untested means that the statement's condition never came up.",
    "undecided": "Undecided means that a limit was reached.",
}
Played = Mapping[Rule, Program]


def rules_played(results: Sequence[Result], setup: Setup | None = None) -> Played:
    """The rules behind some verdicts, or of one run, each with its record."""
    played: dict[Rule, Program] = {}

    def add(rule: Rule, program: Program) -> None:
        if rule.name not in (ANY, *(known.name for known in played)):
            played[rule] = program

    shown = [r.witness.setup for r in results if r.witness and r.claim.on != "game"]
    for run in [setup] if setup else shown:
        for rule, program in zip(run.learners, run.programs, strict=False):
            add(rule, program)
    for result in () if setup else results:
        if not result.witness and result.claim.on not in ("game", "identity"):
            for rule in result.claim.rules:
                add(rule, rule.typical)
    return played


def definitions(played: Played, report: str) -> Iterator[Block]:
    """The rules, and then the terms that they or the text of the report use."""
    rules = [block for rule, program in played.items() for block in _defined(rule, program)]
    if rules:
        yield Heading(2, f"The rule{'s' * (len(played) > 1)}", "rules")
    yield from rules
    report += " ".join(block.latex for block in rules if isinstance(block, Formula))
    terms = [text for pattern, text in _TERMS.items() if re.search(pattern, report)]
    if re.search(_DUAL, report) and not all(rule.has_stepsize for rule in played):
        terms.append("A rule with no stepsize has η = 1.")
    if re.search(r"[Ee]nergy|\\Psi|\\phi", report):
        responses = {program.response for program in played.values()}
        terms += [text for response, text in _ENERGIES.items() if response in responses]
    yield Heading(2, "Notation", "notation")
    yield from (Paragraph(prose(text)) for text in (_ROUNDS, " ".join(terms)) if text)


def written_by() -> Paragraph:
    """The last line of a report."""
    return Paragraph([f"Written by exactplay {RELEASE}."])


def meanings(results: Sequence[Result]) -> Paragraph:
    """What the verdicts that occur mean."""
    used = (text for name, text in _VERDICTS.items() if any(r.verdict == name for r in results))
    exact = "Arithmetic is exact: a decimal marked ≈ or a figure decides nothing."
    return Paragraph([" ".join([exact, *used])])


def _defined(rule: Rule, program: Program) -> Iterator[Block]:
    about = " ".join((inspect.getdoc(rule.step) or "").split())
    values = ", ".join(f"{name} = {show(value)}" for name, value in rule.parameters.items())
    remarks = [about, f"Its parameters are {values}." * bool(values)]
    if program.sized_at:
        remarks.append(f"It is written out here for {program.strategy.size} actions.")
    remarks.append("The start x⁰ is given, and after round t it plays as follows.")
    yield labelled(rule.name, *prose(" ".join(filter(None, remarks))))
    parts = lines(program.outputs)
    lengths = [*map(len, parts.values())]
    is_long = sum(lengths) > _MOST_CHARACTERS or max(lengths) > _WIDEST
    if is_long or len(parts) - len(program.outputs) > _MOST_PARTS:
        first = [f"at first, {k[5:]} = {text}" for k, text in lines(program.initial).items()]
        yield Listing("\n".join([*first, *map(" = ".join, parts.items())]), language="text")
        return
    yield from _Update("0", "0").equations(program.initial)
    yield from _Update("t", "t+1").equations(program.outputs)


class _Update(Latex):
    """A rule's record, as what round `now` gives for round `later`."""

    def __init__(self, now: str, later: str) -> None:
        super().__init__("")
        self.now, self.later = now, later

    def equations(self, outputs: Mapping[str, Node]) -> Iterator[Formula]:
        for name, node in outputs.items():
            symbol = f"{letter(name)}^{{{self.later}}}"
            yield Formula(f"{symbol} = {'0' if _is_zero(node) else self(node).text}")
            if node.args:
                self.done[node] = Text(symbol, SCRIPTED)

    def _input(self, node: Node) -> Text:
        who, _, what = node.data.name.rpartition(".")
        if not who:
            return Text(r"\eta") if what == "eta" else Text(self.later, SUMMED)
        symbol = {"payoff": "u", "start": "x"}.get(what) or letter(what)
        when = {"start": "0", "y": self.later}.get(what, self.now)
        return Text((symbol if who == "me" else rf"\tilde{{{symbol}}}") + f"^{{{when}}}", SCRIPTED)

    rules: Mapping[str, Callable[..., Text]] = {**Latex.rules, "input": _input}


def _is_zero(node: Node) -> bool:
    return node.op == "*" and any(part.op == "constant" and part.data == 0 for part in node.args)
