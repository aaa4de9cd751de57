"""Building certificates. None leaves here without the verifier having accepted it."""

import json
import os
import re
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from exactplay.certificates.verify import FORMAT, VERSION, Refused, Rejected, establish
from exactplay.dynamics.engine import segments
from exactplay.dynamics.loop import Loop
from exactplay.dynamics.rounds import Round, first_stretch
from exactplay.dynamics.run import Run, final
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.tiebreak import FIXED_RULES, scripted
from exactplay.games.equilibria import solve
from exactplay.numbers.text import show
from exactplay.support.errors import Undecided
from exactplay.support.files import write_text

Certificate = dict[str, Any]
_MOST_CHOICES = 2_000_000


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


def case_certificate(
    setup: Setup,
    now: Round | None,
    through: int,
    facts: Iterable[Fact],
    *,
    claim: dict[str, str],
    equilibrium: bool,
    bare: Sequence[Segment] = (),
) -> tuple[Setup, Certificate]:
    """Certify facts about the rounds up to `through`; also the setup, with ties made replayable."""
    if now is None and not setup.is_exact:
        setup = replace(setup, algo="fp", eta=Fraction(1))
    extra: Certificate = {"claim": claim}
    if equilibrium:
        extra["equilibrium"] = list(map(show, solve(setup.game).row))
    if bare and now:
        extra["bare"] = {"y": list(map(show, now.y(0)))}
    certificate = _certificate("counterexample", setup, now, through, facts, extra, bare)
    if setup.tiebreak.name == "function":
        setup = replace(setup, tiebreak=scripted([c - 1 for c in certificate["choices"]]))
    return setup, certificate


def regret_certificate(run: Run) -> Certificate:
    """Certify that a run attains its regret. This says nothing about other tiebreaks."""
    end, T = final(run), run.setup.T
    regret = show(end.total_regret())
    fact = Fact("result", f"regret[{show(T)}]", "==", regret, regret, regret)
    return _certificate("regret", run.setup, Round(end.stretch, end.k - 1), T, [fact], {})


def loop_certificate(
    loop: Loop, facts: Sequence[Fact] = (), claim: dict[str, str] | None = None
) -> Certificate:
    """Certify that a run repeats a word for ever, and what follows from that."""
    extra: Certificate = {"claim": claim} if claim else {}
    if any("equilibrium" in fact.left + fact.right for fact in facts):
        extra["equilibrium"] = list(map(show, solve(loop.setup.game).row))
    extra["loop"] = loop.to_json()
    extra["word"] = [
        {"x": list(map(show, piece.x)), "length": list(map(show, piece.length))}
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
    facts: Iterable[Fact],
    extra: Certificate,
    bare: Sequence[Segment] = (),
) -> Certificate:
    if not setup.is_exact:
        raise NotCertified("the verifier replays exact runs only, and this one needs intervals")
    state: Certificate = {}
    for player, suffix in enumerate(("", "2")[: len(setup.starts)]):
        x = now.x(player) if now else setup.starts[player]
        y = now.y(player) if now else [0] * len(x)
        state |= {f"x{suffix}": list(map(show, x)), f"y{suffix}": list(map(show, y))}
    rule = setup.tiebreak.name if setup.tiebreak.name in FIXED_RULES and not bare else "script"
    certificate = {
        "format": FORMAT,
        "version": VERSION,
        "kind": kind,
        **{key: extra.pop(key) for key in ("claim",) if key in extra},
        "game": _game(setup),
        "setup": {
            "algo": setup.algo,
            "start": list(map(show, setup.start)),
            "start2": None if setup.start2 is None else list(map(show, setup.start2)),
            "tiebreak": rule,
            "eta": setup.options().get("eta", "1"),
            "T": show(setup.T),
        },
        "choices": _choices(bare or segments(setup, through + 1)),
        "through": show(through),
        "t": show(now.t() if now else 0),
        "state": state,
        **extra,
        "facts": [fact._asdict() for fact in facts],
    }
    try:
        establish(certificate)
    except (Refused, Rejected) as error:
        raise NotCertified(f"the verifier did not accept it: {error}") from None
    return certificate


def _game(setup: Setup) -> Certificate:
    game = setup.game
    if game.weights:
        return {"rps": list(map(show, game.weights))}
    matrices = {"A": game.A} if game.constant_sum == 0 else {"A": game.A, "B": game.B}
    return {name: [list(map(show, row)) for row in rows] for name, rows in matrices.items()}


def _choices(run: Iterable[Segment]) -> list[int]:
    choices: list[int] = []
    for segment in run:
        picks = [action + 1 for action in segment.picks()]
        if len(choices) + len(picks) * segment.length > _MOST_CHOICES:
            raise NotCertified(f"a certificate holds at most {_MOST_CHOICES:,} choices")
        if picks:
            choices += picks * segment.length
    return choices
