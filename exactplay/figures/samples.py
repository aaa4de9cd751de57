"""The values that a figure shows, taken from the exact run at a bounded cost.

The budgets count work rather than seconds, so that a figure is the same on every machine.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import log2
from typing import NamedTuple

from gmpy2 import mpq

from exactplay.dynamics.engine import segments
from exactplay.dynamics.pattern import Pattern, leap, may_repeat, watch
from exactplay.dynamics.rounds import Round, Stretch, first_stretch
from exactplay.dynamics.run import Run, final, precision, walk
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup
from exactplay.figures.figure import MOST_DUAL_ACTIONS
from exactplay.numbers.convert import ratio
from exactplay.numbers.text import approximate

SHORT_RUN = 250
_PATH_WORK, _CURVE_WORK = 2_500, 30_000
# A spiral of many laps is a blot, so a lap of long strokes counts as this much work.
_LAP = 150
_EVEN_SAMPLES, _LOG_SAMPLES, _WINDOW = 1000, 300, 2**12

Sample = tuple[int, mpq | Fraction]


class Point(NamedTuple):
    """Round t, with each player's strategy by action and, unless it is long, dual vector."""

    t: int
    x: Sequence[dict[int, float]]
    y: Sequence[Sequence[mpq]]


def path(run: Run) -> list[Point]:
    """Every round of a short run. Of a long one, the corners of as much as can be told apart."""
    setup, points, work = run.setup, [], 0
    stroke = _LAP // max(3, setup.game.shape[0])
    for segment in segments(setup, setup.T + 1, precision(run)):
        stretch = first_stretch(setup, segment)
        rounds = range(segment.length) if setup.T <= SHORT_RUN else [0]
        points += [_point(Round(stretch, k)) for k in rounds]
        long = segment.length > 1 and setup.T > SHORT_RUN
        work += _cost(segment) + len(segment.x[0]) // 64 + stroke * long
        if work > _PATH_WORK:
            break
    if points[-1].t < segment.end - 1:
        points.append(_point(Round(stretch, segment.length - 1)))
    return points


def _point(now: Round) -> Point:
    segment = now.segment
    x = [
        {i: float(approximate(ratio(p, segment.x_scale))) for i, p in x.items()} for x in segment.x
    ]
    y = [
        list(map(approximate, now.y(player))) if len(dual) <= MOST_DUAL_ACTIONS else []
        for player, dual in enumerate(segment.y)
    ]
    return Point(now.t(), x, y)


def _cost(segment: Segment) -> int:
    bits = getattr(segment.y[0][0], "denominator", 1).bit_length() + segment.scale.bit_length()
    return 1 + sum(map(len, segment.y)) // 256 + int(bits) // 8000


def sample_times(T: int, log: bool) -> list[int]:
    """Rounds up to T, spread evenly along a linear or a logarithmic axis."""
    if not log or T < 2:
        return sorted({k * T // _EVEN_SAMPLES for k in range(_EVEN_SAMPLES + 1)})
    powers = (k * log2(T) / _LOG_SAMPLES for k in range(_LOG_SAMPLES))
    return sorted({T, *(min(T, int(2 ** (p % 1 + 52)) << int(p) >> 52) for p in powers)})


def regret_curve(run: Run, log: bool) -> list[Sample]:
    """(t, Reg(t)) at the sample times. It stops short of T if walking there is too much work."""
    setup, curve, work = run.setup, [], 0
    times = deque(sample_times(setup.T, log))
    for stretch, pattern in _watched(run):
        segment = stretch.segment
        while times and times[0] < segment.end:
            t = times.popleft()
            curve.append((t, approximate(Round(stretch, t - segment.t).regret_through())))
        if pattern and not pattern.ratio:
            return curve + [(t, _regret_by_leap(setup, pattern, t)) for t in times]
        work += _cost(segment) * (4 if segment.memory else 1)
        if work > _CURVE_WORK:
            break
    return curve


def last_regret(run: Run) -> Sample:
    """(T, Reg(T)), which the run has usually worked out already."""
    return run.setup.T, approximate(final(run).total_regret())


def _watched(run: Run) -> Iterator[tuple[Stretch, Pattern | None]]:
    setup = run.setup
    if setup.symmetric and may_repeat(setup):
        watched = watch(setup, segments(setup, setup.T + 1), _WINDOW)
        return ((first_stretch(setup, segment), pattern) for segment, pattern in watched)
    if setup.symmetric and setup.is_exact:
        # Here regret is read off the dual, so the running totals can be spared.
        return ((first_stretch(setup, s), None) for s in segments(setup, setup.T + 1))
    return ((stretch, None) for stretch in walk(run))


def _regret_by_leap(setup: Setup, pattern: Pattern, t: int) -> mpq:
    (last,) = deque(leap(setup, pattern, t), maxlen=1)
    return Round(first_stretch(setup, last), last.length).total_regret()
