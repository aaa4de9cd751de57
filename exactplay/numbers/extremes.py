"""Maximum and minimum over every kind of internal number."""

from collections.abc import Sequence

from exactplay.numbers.arithmetic import Number
from exactplay.numbers.interval import Interval
from exactplay.numbers.ramp import Ramp, pinned
from exactplay.numbers.spectral import settled
from exactplay.numbers.unreduced import FRACTIONS


def largest(values: Sequence[Number]) -> Number:
    """The maximum. Intervals give theirs without settling a comparison."""
    if FRACTIONS.issuperset(map(type, values)):
        return max(values)
    ramps = False
    for best in values:
        if type(best) is Interval:
            for value in values:
                best = best if value is best else best.larger(settled(pinned(value)))
            return best
        ramps = ramps or type(best) is Ramp
    if not ramps:
        return max(values)
    # Only the leader's comparisons matter, so no other pair may shorten the span.
    best = max(values, key=lambda value: tuple(value.c) if type(value) is Ramp else (value, 0))
    for value in values:
        if value is not best and value > best:
            best = value
    return best


def least(values: Sequence[Number]) -> Number:
    """The minimum."""
    return -largest([-value for value in values])
