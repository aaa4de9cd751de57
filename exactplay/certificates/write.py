"""Building certificates. None leaves here without the verifier having accepted it."""

import json
import os
import re
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from exactplay.dynamics.engine import segments
from exactplay.dynamics.pattern import players_of
from exactplay.dynamics.replayable import with_fixed_moves
from exactplay.dynamics.rounds import Round, first_stretch, sought_regret
from exactplay.dynamics.run import Run, last_round
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup, read_setup
from exactplay.dynamics.tiebreak import FIXED_RULES, scripted
from exactplay.games.equilibria import solve
from exactplay.numbers.functions import enclosed
from exactplay.numbers.text import is_interval, padded, show
from exactplay.rules.names import ANY
from exactplay.rules.rule import Rule
from exactplay.support.errors import Undecided
from exactplay.support.files import write_text
from exactplay.support.limits import MOST_AHEAD

# Every check loads this module and few write a certificate, so the verifier is loaded when needed.
if TYPE_CHECKING:
    from exactplay.dynamics.joint_loop import JointLoop
    from exactplay.dynamics.loop import Loop

Certificate = dict[str, Any]
_MOST_CHOICES, _LONGEST_NUMBER = 2_000_000, 100_000


class NotCertified(Undecided):
    """The verifier cannot, or does not, confirm a result."""


class Fact(NamedTuple):
    """A true comparison between two expressions over the run, with the value of each side."""

    role: str
    left: str
    relation: str
    right: str
    left_value: str
    right_value: str


def recorded(value: Any) -> str:
    """A value as a certificate states it: exactly, or as bounds for the verifier to confirm."""
    if not is_interval(value) and len(text := show(value)) <= _LONGEST_NUMBER:
        return text
    return padded(enclosed(value))


def case_certificate(
    setup: Setup,
    now: Round | None,
    through: int,
    facts: Sequence[Fact],
    about: Certificate,
    bare: Sequence[Segment] = (),
    bits: int = 0,
) -> tuple[Setup, Certificate]:
    """Certify facts about the rounds up to `through`; also the setup, with ties made replayable."""
    setup = with_fixed_moves(setup, through) if now else read_setup(setup.game, T=0)
    extra = about | ({"bare": {"y": list(map(show, now.y(0)))}} if bare and now else {})
    certificate = _certificate("counterexample", setup, now, through, facts, extra, bare, bits)
    if setup.tiebreak.name == "function":
        setup = replace(setup, tiebreak=scripted([c - 1 for c in certificate["choices"]]))
    return setup, certificate


def regret_certificate(run: Run) -> Certificate:
    """Certify that a run attains its regret. This says nothing about other tiebreaks."""
    now, T, setup = last_round(run), run.setup.T, run.setup
    regret = show(sought_regret(Round(now.stretch, now.k + 1)))
    fact = Fact("result", f"{'row_' * setup.is_against_any}regret[{show(T)}]", "==", *[regret] * 3)
    return _certificate("regret", setup, now, T, [fact], {})


def proof_outline(
    setup: Setup, hypotheses: Sequence[Fact], about: Certificate, predicate: str
) -> Certificate:
    """A proof of a predicate under every tiebreak, all but its table. Hypotheses see round 1."""
    (last,) = deque(segments(setup, 2), maxlen=1)
    now = Round(first_stretch(setup, last), 0)
    sample = _outline("proof", setup, now, 1, hypotheses, dict(about))[0]
    return sample | solution_for(setup, [predicate]) | {"predicate": predicate}


def loop_certificate(
    loop: "Loop | JointLoop", facts: Sequence[Fact] = (), about: Certificate | None = None
) -> Certificate:
    """Certify that a run repeats a word for ever, and what follows from that."""
    extra = dict(about or {})
    extra["loop"] = loop.to_json()
    players = dict(zip(("x", "x2"), players_of(loop.setup), strict=False))
    extra["word"] = [
        {name: list(map(show, piece.x[player])) for name, player in players.items()}
        | {"length": list(map(show, piece.length))}
        for piece in loop._pattern.word
    ]
    t = loop._pattern.t
    (last,) = deque(segments(loop.setup, t + 1), maxlen=1)
    entry = Round(first_stretch(loop.setup, last), t - last.t)
    return _certificate("loop", replace(loop.setup, T=t), entry, t, facts, extra)


def certificate_text(certificate: Certificate) -> str:
    """Indented JSON, with each list of plain values on one line."""
    text = json.dumps(certificate, indent=2, ensure_ascii=False)
    return re.sub(r"\[\n([^\[\]{}]*)\n *\]", _one_line, text) + "\n"


def save_certificate(certificate: Certificate, path: str | os.PathLike[str]) -> None:
    """Write a certificate, atomically."""
    write_text(path, certificate_text(certificate))


def _one_line(match: re.Match[str]) -> str:
    return "[" + " ".join(line.strip() for line in match[1].split("\n")) + "]"


def _certificate(
    kind: str,
    setup: Setup,
    now: Round | None,
    through: int,
    facts: Sequence[Fact],
    extra: Certificate,
    bare: Sequence[Segment] = (),
    bits: int = 0,
) -> Certificate:
    from exactplay.certificates.verifier.arithmetic import Refused, Rejected, Unsettled
    from exactplay.certificates.verifier.certificate import establish
    from exactplay.certificates.verifier.description import USUAL_PRECISION

    certificate, rounded_from = _outline(kind, setup, now, through, facts, extra, bare, bits)
    digits = max(bits // 3, USUAL_PRECISION)
    for more in (1, 2, 4, 8):
        if rounded_from is not None or more > 1:
            rounded = through + 1 if rounded_from is None else rounded_from
            certificate["intervals"] = {"digits": show(digits * more), "from": show(rounded)}
        try:
            establish(certificate)
            return certificate
        except (Refused, Rejected) as error:
            problem = f"the verifier did not accept it: {error}"
            if not isinstance(error, Unsettled):
                break
    raise NotCertified(problem)


def _outline(
    kind: str,
    setup: Setup,
    now: Round | None,
    through: int,
    facts: Sequence[Fact],
    extra: Certificate,
    bare: Sequence[Segment] = (),
    bits: int = 0,
) -> tuple[Certificate, int | None]:
    """A certificate that has yet to be checked, and the first round that is in intervals."""
    from exactplay.certificates.verifier.certificate import FORMAT, VERSION

    state: Certificate = {}
    for player, suffix in enumerate(("", "2")[: len(setup.starts)]):
        x = now.x(player) if now else setup.starts[player]
        y = now.y(player) if now else [0] * len(x)
        state |= {f"x{suffix}": list(map(recorded, x)), f"y{suffix}": list(map(recorded, y))}
    choices, rounded_from = _choices(bare or segments(setup, through + 1, bits))
    certificate: Certificate = {
        "format": FORMAT,
        "version": VERSION,
        "kind": kind,
        **{key: extra.pop(key) for key in ("claim", "hypotheses") if key in extra},
        "game": _game(setup),
        "setup": _setup(setup, kind == "loop" or (setup.tiebreak.name in FIXED_RULES and not bare))
        | _opponent(setup, setup.T + MOST_AHEAD if kind == "proof" else through),
        **_rule(setup),
        "choices": choices,
        "through": show(through),
        "t": show(now.t() if now else 0),
        "state": state,
        **solution_for(setup, [side for fact in facts for side in (fact.left, fact.right)]),
        **extra,
        "facts": [fact._asdict() for fact in facts],
    }
    return certificate, rounded_from


def _setup(setup: Setup, names_tiebreak: bool) -> Certificate:
    duals = {"dual": setup.dual, "dual2": setup.dual2}
    return {
        "algo": setup.algo,
        "start": list(map(show, setup.start)),
        "start2": None if setup.start2 is None else list(map(show, setup.start2)),
        "alternate": setup.alternate,
        **{name: list(map(show, dual)) for name, dual in duals.items() if dual},
        "tiebreak": str(setup.tiebreak) if names_tiebreak else "script",
        "eta": setup.options().get("eta", "1"),
        "T": show(setup.T),
    }


def _opponent(setup: Setup, through: int) -> Certificate:
    if isinstance(opponent := setup.opponent, Rule):
        return {"opponent": opponent.name, "eta2": setup.options().get("eta2", "1")}
    moves = opponent.through(through).strategies if opponent else ()
    listed = [str(x.index(1) + 1) if 1 in x else [*map(show, x)] for x in moves]
    return {"opponent": listed} if opponent else {}


def _rule(setup: Setup) -> Certificate:
    """The lines of each rule that the verifier does not know by name."""
    from exactplay.certificates.verifier.strategies import NAMED_RULES
    from exactplay.rules.listing import lines

    parts = [
        None
        if rule.name in (*NAMED_RULES, ANY)
        else {"initial": lines(p.initial), "lines": lines(p.outputs)}
        for rule, p in zip(setup.learners, setup.programs, strict=False)
    ]
    return {"rule": parts} if any(parts) else {}


def solution_for(setup: Setup, expressions: Sequence[str]) -> Certificate:
    """The optimal strategies, if an expression speaks of them or of the value."""
    words = set(re.findall(r"equilibrium|\bvalue\b", " ".join(expressions)))
    if not words:
        return {}
    solution = solve(setup.game)
    row, column = (list(map(show, x)) for x in (solution.row, solution.column))
    found: Certificate = {"minimax": [row, column]} if "value" in words else {}
    if "equilibrium" in words:
        found |= {"equilibrium": row} | ({"equilibrium2": column} if column != row else {})
    return found


def _game(setup: Setup) -> Certificate:
    game = setup.game
    if game.weights:
        return {"rps": list(map(show, game.weights))}
    matrices = {"A": game.A} if game.constant_sum == 0 else {"A": game.A, "B": game.B}
    return {name: [list(map(show, row)) for row in rows] for name, rows in matrices.items()}


def _choices(run: Iterable[Segment]) -> tuple[list[int], int | None]:
    """The pick at each tie, and the first round that is known in intervals only."""
    choices: list[int] = []
    rounded_from = None
    for segment in run:
        picks = [action + 1 for action in segment.picks()]
        if len(choices) + len(picks) * segment.length > _MOST_CHOICES:
            raise NotCertified(f"a certificate holds at most {_MOST_CHOICES:,} choices")
        if picks:
            choices += picks * segment.length
        if rounded_from is None and is_interval(segment.y[0][0]):
            rounded_from = segment.t
    return choices, rounded_from
