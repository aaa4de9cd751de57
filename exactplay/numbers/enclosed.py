"""The costliest parts of a round in intervals, computed on their ends."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from gmpy2 import mpfr

from exactplay.numbers.arithmetic import Number
from exactplay.numbers.interval import Interval, rounding

_ZERO = mpfr(0)


def shares(weights: Sequence[Interval]) -> list[Number] | None:
    """The weights over their sum; None unless none is negative and two are surely positive."""
    lows, highs = zip(*[weight.ends for weight in weights], strict=True)
    if min(lows) < 0 or len(lows) - lows.count(_ZERO) < 2:
        return None
    down, up = rounding(bits := weights[0].bits)
    # A share rises with its weight and falls with the rest, so each end needs one of each.
    ends = zip(lows, highs, _others(lows, down.add), _others(highs, up.add), strict=True)
    return [
        Interval((down.div(low, up.add(low, most)), up.div(high, down.add(high, least))), bits)
        if high
        else 0
        for low, high, least, most in ends
    ]


def _others(values: Sequence[mpfr], add: Callable[[mpfr, mpfr], mpfr]) -> list[mpfr]:
    """For each value, the sum of the rest."""
    before, after = [*accumulate(values[:-1], add)], [*accumulate(values[:0:-1], add)]
    return [after[-1], *map(add, before, after[-2::-1]), before[-1]]


def combined(
    weights: Sequence[Number], columns: Sequence[Sequence[tuple[int, int]]], size: int, bits: int
) -> list[Number]:
    """The sum of sparse integer columns, each times an interval or 0."""
    (down, up), lows, highs = rounding(bits), [_ZERO] * size, [_ZERO] * size
    for weight, column in zip(weights, columns, strict=True):
        if type(weight) is Interval:
            low, high = weight.ends
            for i, value in column:
                lows[i] = down.fma(low if value > 0 else high, value, lows[i])
                highs[i] = up.fma(high if value > 0 else low, value, highs[i])
    return [Interval(ends, bits) if any(ends) else 0 for ends in zip(lows, highs, strict=True)]
