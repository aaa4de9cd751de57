"""The limit of Reg(T)²/T on one game, proved from a repeating word where there is one."""

import os
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import islice
from math import log
from statistics import linear_regression
from time import monotonic
from typing import Any

from exactplay.certificates.write import Certificate, loop_certificate, save_certificate
from exactplay.dynamics.engine import segments
from exactplay.dynamics.joint_loop import JointLoop, find_joint_loop
from exactplay.dynamics.loop import Loop, find_loop
from exactplay.dynamics.pattern import NO_HORIZON, is_autonomous
from exactplay.dynamics.rounds import Round, stretches
from exactplay.dynamics.run import Run, as_run, precision
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup
from exactplay.numbers.text import approximate, brief, show
from exactplay.support.deadline import Deadline, Timeout
from exactplay.support.display import EVIDENCE, Summarised
from exactplay.support.errors import InputError, Undecided
from exactplay.support.testable import Testable

DEFAULT_SEGMENTS = 300_000
_FIT_SEGMENTS, _FIT_SECONDS, _LAST_SECONDS = 20_000, 10, 0.5


@dataclass(frozen=True)
class Rate(Summarised, Testable):
    """`proved`, with the exact `limit`; or `undecided`, with at most an estimated exponent.

    Where regret is proved to be linear, `limit` is None and `per_round` is the limit of Reg(T)/T.
    """

    setup: Setup
    verdict: str
    note: str
    limit: Fraction | None = None
    loop: Loop | JointLoop | None = None
    estimate: float | None = None
    certificate: Certificate | None = field(default=None, repr=False)

    @property
    def per_round(self) -> Fraction | None:
        """The limit of Reg(T)/T, if it is proved."""
        if isinstance(self.loop, JointLoop):
            return self.loop.per_round
        return Fraction(0) if self.loop else None

    @property
    def evidence(self) -> str | None:
        """What backs `proved`."""
        return "certificate" if self.certificate else None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        if self.certificate is None:
            raise InputError("an undecided rate has no certificate")
        save_certificate(self.certificate, path)

    def to_json(self) -> dict[str, Any]:
        """The result as JSON values."""
        return {
            "verdict": self.verdict,
            "limit": None if self.limit is None else show(self.limit),
            "per_round": None if self.per_round is None else show(self.per_round),
            "scope": "this game, start and rule, for all T" if self.loop else None,
            "evidence": self.evidence,
            "note": self.note,
            "estimated_exponent": self.estimate,
        }

    def _failures(self) -> list["Rate"]:
        return [] if self.verdict == "proved" else [self]

    def _summary(self) -> list[tuple[str, str]]:
        backed = f" ({EVIDENCE[self.evidence]})" if self.evidence else ""
        rows = [("run", str(self.setup).rpartition(", T ")[0]), ("verdict", self.verdict + backed)]
        if self.limit is not None:
            rows.append(("limit", f"Reg(T)²/T → {brief(self.limit)}"))
        elif self.per_round:
            rows.append(("limit", f"Reg(T)²/T → ∞, since Reg(T)/T → {brief(self.per_round)}"))
        rows.append(("because", self.note))
        if self.estimate is not None:
            rows.append(("estimate", f"Reg(T) ≈ T^{self.estimate}, a fit and not a proof"))
        return rows


def rate(
    subject: Any, *, max_segments: int = DEFAULT_SEGMENTS, timeout: Timeout = None, **setup: Any
) -> Rate:
    """Find the word that a run repeats for ever, prove it, and read off lim Reg(T)²/T.

    >>> rate("rps:3").limit
    Fraction(16, 9)
    """
    deadline, followed = Deadline.after(timeout), as_run(subject, setup)
    found = deadline.run_or(
        lambda: _by_loop(followed.setup, max_segments),
        lambda reason: Rate(followed.setup, "undecided", reason),
    )
    if found.loop:
        return found
    fit = partial(_fitted_exponent, followed, min(_FIT_SECONDS, deadline.left + _LAST_SECONDS))
    return replace(found, estimate=deadline.later(2 * _LAST_SECONDS).run_or(fit, lambda _: None))


def _by_loop(chosen: Setup, max_segments: int) -> Rate:
    if not is_autonomous(chosen) or chosen.eta == ROOT_OF_HORIZON:
        note = (
            "patterns are sought only where players use one rule and move at once: "
            "in fp under a named tiebreak, a script or a table, and in gd with a rational η"
        )
    elif (loop := proved_loop(chosen, max_segments)) is None:
        note = f"no repeating pattern was found, in at most {max_segments:,} segments"
    else:
        try:
            certificate = loop_certificate(loop)
            return Rate(chosen, "proved", describe(loop), loop.limit, loop, None, certificate)
        except Undecided as error:
            note = f"a repeating pattern was found, but {error}"
    return Rate(chosen, "undecided", note)


def proved_loop(setup: Setup, most_segments: int) -> Loop | JointLoop | None:
    """The loop of one learner or of two, if one is found within so many segments."""
    if not setup.symmetric:
        return find_joint_loop(setup, most_segments)
    loop = find_loop(setup, most_segments)
    return None if loop is None or loop.limit is None else loop


def describe(loop: Loop | JointLoop) -> str:
    """A loop in one sentence."""
    if isinstance(loop, JointLoop):
        return _describe_joint(loop)
    lengths = {
        "constant": "its length stays the same",
        "linear": "its length grows linearly",
        "quadratic": "its length grows quadratically",
        "geometric": f"its length grows by a factor that tends to {loop.to_json()['ratio']}",
    }
    parts = [
        f"from t = {brief(loop.t)} a block of {len(loop.phases):,} phases repeats for ever",
        lengths[loop.growth],
        f"the energy gains {brief(loop.gain)} each time",
    ]
    short = loop.short_phases[:4] if loop.gain else []
    parts += [f"each block has a phase of length {n} on action {i + 1}" for i, n in short]
    parts += [f"e{i + 1} is never played" for i in loop.skipped[:4]]
    return "; ".join(parts)


def _describe_joint(loop: JointLoop) -> str:
    lengths = {
        "constant": "its length stays the same",
        "linear": "its length grows linearly",
        "polynomial": f"its length is a polynomial of degree {len(loop.recurrence)}",
        "geometric": "its length grows geometrically, by a linear recurrence",
    }
    phases = f"{loop.stays:,} phase{'s' * (loop.stays != 1)}"
    parts = [
        f"from t = {brief(loop.t)} a block of {phases} repeats for ever",
        lengths[loop.growth],
        f"regret gains {brief(loop.gain)} each time",
    ]
    return "; ".join(parts) + ", so it is of order log T" * (
        loop.growth == "geometric" and loop.gain != 0
    )


def _fitted_exponent(followed: Run, seconds: float) -> float | None:
    """The slope of log regret against log t, over the later half of the range of log t."""
    setup = followed.setup
    ends = ROOT_OF_HORIZON in (setup.eta, setup.eta2) or getattr(setup.opponent, "file", None)
    is_endless = setup.is_exact and not ends
    until = NO_HORIZON if is_endless else setup.T + 1
    walk = stretches(setup, islice(segments(setup, until, precision(followed)), _FIT_SEGMENTS))
    points, stop, due = [], monotonic() + seconds, 1
    for stretch in walk:
        if (t := stretch.segment.t) >= due:
            due = t + 1 + t // 20
            regret = approximate(Round(stretch, 0).regret_through())
            if regret > 0:
                points.append((log(t), log(int(regret.numerator)) - log(int(regret.denominator))))
        if monotonic() > stop:
            break
    late = [point for point in points if 2 * point[0] >= points[-1][0]]
    if len(late) < 5:
        return None
    return round(linear_regression(*zip(*late, strict=True)).slope, 2) or 0.0  # not −0.0
