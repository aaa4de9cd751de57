"""Runs whose values leave every exact field (mwu, and η = 1/√t), in certified intervals."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate
from typing import Any

from gmpy2 import mpq
from mpmath import libmp

from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import ROOT_OF_HORIZON, ROOT_OF_ROUND, Setup, arena_of
from exactplay.numbers.interval import Imprecise, Interval

FIRST_BITS, MOST_BITS = 256, 2**16
# A pass is abandoned for a finer one as soon as the duals are known less well than this.
_GOOD_BITS = 96
# What a round adds to a count when the intervals cannot tell whether it belongs.
ZERO_OR_ONE = Interval((libmp.fzero, libmp.fone), FIRST_BITS)


def step_at(setup: Setup, t: int, bits: int) -> Interval:
    """The stepsize of round t."""
    if setup.eta in (ROOT_OF_ROUND, ROOT_OF_HORIZON):
        count = t + 1 if setup.eta == ROOT_OF_ROUND else setup.T
        return Interval.around(mpq(1, count), bits).sqrt()
    return Interval.around(setup.eta, bits)


def follow_enclosed(setup: Setup, bits: int, until: int) -> Iterator[Segment]:
    """Rounds 0 to until − 1, a segment each. Raises Imprecise once `bits` proves too few."""
    arena = arena_of(setup)
    x = [{i: Interval.around(p, bits) for i, p in enumerate(start) if p} for start in setup.starts]
    zero = Interval.around(0, bits)
    duals = [[zero] * n for n in arena.sizes]
    for t in range(until):
        speeds = arena.velocities(x, step_at(setup, t, bits) / arena.denominator)
        segment = Segment(t, 1, x, 1, duals, speeds, 1)
        yield segment
        duals = segment.y_after()
        if not all(value.narrower_than(_GOOD_BITS) for y in duals for value in y):
            raise Imprecise(f"{bits}-bit intervals grow too wide by t = {t}")
        if setup.algo == "pgd":
            x = [
                _project([zero + play.get(i, 0) + speed for i, speed in enumerate(v)])
                for play, v in zip(x, speeds, strict=True)
            ]
        else:
            x = [_softmax(y) if setup.algo == "mwu" else _project(y) for y in duals]


def log_sum_exp(y: Sequence[Interval]) -> Any:
    """The energy of the entropy regulariser."""
    shift = reduce(Interval.larger, y).endpoint(1)
    return shift + reduce(Interval.__add__, [(value - shift).exp() for value in y]).log()


def l2_energy(y: Sequence[Interval]) -> Any:
    """φ*(y) = max ⟨x, y⟩ − ½‖x‖²."""
    return sum(p * (y[i] - p / 2) for i, p in _project(y).items())


def _softmax(y: Sequence[Interval]) -> dict[int, Interval]:
    # Written so that each weight appears once; weight / total would double the width each round.
    shift = reduce(Interval.larger, y).endpoint(1)
    weights = [(value - shift).exp() for value in y]
    zero = weights[0] * 0
    before = list(accumulate(weights, initial=zero))
    after = list(accumulate(reversed(weights), initial=zero))[::-1]
    return {i: 1 / (1 + (before[i] + after[i + 1]) / w) for i, w in enumerate(weights)}


def _project(y: Sequence[Interval]) -> dict[int, Interval]:
    # xᵢ = max(yᵢ − level, 0), and the level rises with every coordinate: no tie needs settling.
    low, high = (_level([value.endpoint(side) for value in y]) for side in (0, 1))
    level = Interval((low.ends[0], high.ends[1]), low.bits)
    clipped = [(value - level).larger(0) for value in y]
    x = {i: p for i, p in enumerate(clipped) if p.endpoint(1) > 0}
    return dict.fromkeys(x, Interval.around(1, low.bits)) if len(x) == 1 else x


def _level(points: Sequence[Interval]) -> Any:
    sums = accumulate(sorted(points, reverse=True))
    return reduce(Interval.larger, [(total - 1) / size for size, total in enumerate(sums, 1)])
