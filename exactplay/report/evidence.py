"""What a witness shows, laid out so that a reader can check it with pencil and paper."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from exactplay.certificates.write import Fact
from exactplay.claims.result import Witness
from exactplay.dynamics.setup import Setup
from exactplay.numbers.text import abbreviate, show
from exactplay.record.tree import OPPOSITE
from exactplay.report.document import (
    Block,
    Fold,
    Formula,
    Line,
    Paragraph,
    Span,
    Table,
    counted,
    labelled,
)
from exactplay.report.expression import comparison, number, vector
from exactplay.report.inline import prose
from exactplay.report.iterates import Iterates
from exactplay.report.stays import stays
from exactplay.rules.rule import Rule

_TIES = {
    "first": "ties go to the lowest action",
    "last": "ties go to the highest action",
    "stay": "ties go to the action just played if it is tied, else to the lowest",
    "tournament": "ties go to the highest action, except that 1 beats n",
}
_MOST_FACTS, _MOST_ACTIONS, _MOST_PIECES, _MOST_CHOICES = 10, 8, 20, 30


def evidence(witness: Witness, on: str, picture_stem: str | None) -> Iterator[Block]:
    """The setup, the iterates and the comparisons. Without a stem, nothing is drawn."""
    setup, certificate = witness.setup, witness.certificate
    if on == "game":
        yield labelled("Game", *prose(f"{game_name(setup)}. No run is involved."))
    else:
        yield labelled("Setup", *prose(describe_setup(setup, witness)))
    yield from matrices(setup)
    if "equilibrium" in certificate:
        yield Paragraph(prose(describe_equilibrium(witness)))
    iterates = None if on == "game" else Iterates(witness)
    if iterates:
        marks = {"loop": "block", "phase": "phase begins"}
        yield iterates.table(marks.get(on, "fails" if witness.violations else "this round"))
    if "word" in certificate:
        yield from stays(witness)
        yield Fold(["The block, in closed form"], list(_block(witness)))
    yield from _comparisons(witness)
    if iterates and picture_stem is not None:
        yield from iterates.pictures(picture_stem)


def describe_equilibrium(witness: Witness) -> str:
    """The equilibrium that a witness speaks of, if any, with what is needed to check it."""
    if not (star := witness.certificate.get("equilibrium")):
        return ""
    game, text = witness.setup.game, f"The strategy x* = {vector(star)} is an equilibrium"
    if witness.setup.symmetric:
        payoffs = [
            sum(Fraction(show(a)) * Fraction(p) for a, p in zip(row, star, strict=True))
            for row in game.A
        ]
        text += f" with Ax* = {vector(list(map(show, payoffs)))}"
    return f"{text}, and no equilibrium uses an action that x* leaves out."


def reasons(violations: Sequence[Fact]) -> list[Fact]:
    """The violations, without the signs that only go with squaring both sides of v ≤ √s."""
    squared = [fact for fact in violations if fact.left.endswith("**2")]

    def is_sign(fact: Fact) -> bool:
        squares = (f"{fact.left}**2", f"({fact.left})**2")
        return fact.right == "0" and any(
            other != fact and (other.left in squares or other.right == fact.left)
            for other in squared
        )

    return [fact for fact in violations if not is_sign(fact)]


def describe_setup(setup: Setup, witness: Witness | None = None) -> str:
    """A run in words."""
    text, options = f"{setup.rule.title} on {game_name(setup)}", setup.options()
    text += _stepsize(options, "eta")
    if witness and witness.bare:
        state = vector(witness.certificate["bare"]["y"])
        text += f", set down in round 1 at y = {state}"
    else:
        text += f", from x⁰ = {vector(list(map(show, setup.start)))}"
    if setup.start2 is not None:
        text += f" against {vector(list(map(show, setup.start2)))}"
    text += _opponent(setup) + ", moving in turn" * setup.alternate
    if setup.dual or setup.dual2:
        text += f", with y⁰ = {' and '.join(vector(list(map(show, y))) for y in setup.duals)}"
    if setup.ties and witness:
        text += f"; {_ties(witness)}"
    if witness and witness.bare:
        return f"{text}. No run is known to reach this state."
    tilde = " A tilde marks the column player's quantities." if witness and setup.start2 else ""
    return f"{text}.{tilde}"


def _stepsize(options: Mapping[str, str], name: str) -> str:
    roots = {
        "1/sqrt(T)": f"1/√T for T = {number(options['T'])}",
        "1/sqrt(t)": "1/√(t + 1) in round t",
    }
    return f", with η = {roots.get(eta) or number(eta)}" if (eta := options.get(name)) else ""


def _opponent(setup: Setup) -> str:
    if isinstance(opponent := setup.opponent, Rule):
        return f", where the column player uses {opponent.name}{_stepsize(setup.options(), 'eta2')}"
    if not opponent:
        return ""
    strategies = opponent.through(min(setup.T + 1, _MOST_CHOICES + 1)).strategies
    moves = [f"e{x.index(1) + 1}" if 1 in x else vector([*map(show, x)]) for x in strategies]
    rest = (
        ", … (the certificate lists them all)"
        if moves[_MOST_CHOICES:]
        else ", round and round" * (len(moves) < setup.T)
    )
    return f", where from round 1 the column player plays {', '.join(moves[:_MOST_CHOICES])}{rest}"


def _ties(witness: Witness) -> str:
    rule, choices = witness.certificate["setup"]["tiebreak"], witness.certificate["choices"]
    if rule in _TIES or not choices:
        return _TIES.get(rule, "no tie arises")
    more = ", … (the certificate lists them all)" if len(choices) > _MOST_CHOICES else ""
    return f"the ties go, in turn, to {', '.join(map(str, choices[:_MOST_CHOICES]))}{more}"


def game_name(setup: Setup) -> str:
    """A game in words."""
    game = setup.game
    name = "a {}×{} game".format(*game.shape)
    if game.weights:
        name = f"RPS with weights {vector(list(map(show, game.weights)))}"
    return f"{name}, titled “{game.title}”" if game.title else name


def matrices(setup: Setup) -> Iterator[Block]:
    """The payoffs of a game that is small enough to read."""
    game = setup.game
    if game.constant_sum == 0 and not (game.weights and setup.symmetric):
        yield Paragraph(prose("The game is zero-sum: the column player's payoffs are $B = -A$."))
    if max(game.shape) > _MOST_ACTIONS:
        return
    rows, columns = (
        [f"{i + 1} ({labels[i]})" if labels else str(i + 1) for i in range(n)]
        for n, labels in zip(game.shape, (game.row_labels, game.column_labels), strict=True)
    )
    payoffs = {"A": game.A} if game.constant_sum == 0 else {"A": game.A, "B": game.B}
    for name, matrix in payoffs.items():
        body: list[list[Line]] = [
            [[Span("strong", row)], *([number(show(value))] for value in values)]
            for row, values in zip(rows, matrix, strict=True)
        ]
        yield Table([[Span("math", name)], *([column] for column in columns)], body)


def _block(witness: Witness) -> Iterator[Block]:
    ratio = witness.certificate["loop"]["ratio"]
    swell = f" Here h starts at 0 and becomes {number(ratio)}h + k after block k." * (ratio != "0")
    yield labelled(
        "The block",
        f"From t = {number(show(witness.t))} the run plays the strategies below, in order, for "
        f"blocks k = 0, 1, 2, …{swell}",
    )
    word = witness.certificate["word"]
    rows: list[list[Line]] = []
    for x, pieces in groupby(word, key=lambda piece: piece["x"]):
        terms = [sum(map(int, t)) for t in zip(*(piece["length"] for piece in pieces), strict=True)]
        length = [number(show(c)) + v for c, v in zip(terms, ("", "k", "h"), strict=True) if c]
        rows.append([[vector(x)], [" + ".join(length)]])
    yield Table([["strategy"], ["rounds in block k"]], rows[:_MOST_PIECES])
    if word[0]["x"] == word[-1]["x"] and len(rows) > 1:
        yield Paragraph(["The last phase runs on into the first phase of the next block."])
    yield from _rest(len(rows) - _MOST_PIECES, "more phase")


def _comparisons(witness: Witness) -> Iterator[Block]:
    facts = [Fact(**fact) for fact in witness.certificate["facts"]]
    # The setup already shows what a hypothesis such as a₁ = 1 would only repeat.
    given = [f for f in facts if f.role == "hypothesis" and f.relation != "=="]
    given += [fact for fact in facts if fact.role == "premise" and fact.left != fact.right]
    results = [fact for fact in facts if fact.role == "result"]
    for name, group in (("Conditions met", given), ("True here", results)):
        if group:
            yield _fact_table(name, group[:_MOST_FACTS], witness)
            yield from _rest(len(group) - _MOST_FACTS, "more comparison")
    yield from _failure(reasons(witness.violations), witness)
    if any("≈" in abbreviate(v) for fact in facts for v in (fact.left_value, fact.right_value)):
        yield Paragraph(["The certificate has each value marked ≈ in full, or between two bounds."])


def _fact_table(name: str, facts: Sequence[Fact], witness: Witness) -> Table:
    rows: list[list[Line]] = [
        [
            [comparison(fact.left, fact.relation, fact.right, witness)],
            [number(fact.left_value)],
            [number(fact.right_value)],
        ]
        for fact in facts
    ]
    return Table([[name], ["left side"], ["right side"]], rows)


def _failure(violations: Sequence[Fact], witness: Witness) -> Iterator[Block]:
    """The violations contradict the statement together, so it needs one of their opposites."""
    for index, fact in enumerate(violations[:_MOST_FACTS]):
        if index == 0:
            choice = f" one of {len(violations)} comparisons. The first is" * (len(violations) > 1)
            yield labelled("What fails", f"The statement needs{choice}")
        needed = comparison(fact.left, OPPOSITE[fact.relation], fact.right, witness)
        yield Formula(needed.text) if needed.style == "math" else Paragraph([needed])
        left, right = (Span("strong", number(v)) for v in (fact.left_value, fact.right_value))
        end = ". The next is" if index + 1 < len(violations[:_MOST_FACTS]) else "."
        rest: Line = [] if fact.right == fact.right_value else [" and the right side is ", right]
        yield Paragraph(["but the left side is ", left, *rest, end])
    yield from _rest(len(violations) - _MOST_FACTS, "more comparison")


def _rest(hidden: int, noun: str) -> Iterator[Paragraph]:
    if hidden > 0:
        yield Paragraph([f"The certificate has {counted(hidden, noun)}."])
