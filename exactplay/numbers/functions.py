"""exp, log and sqrt of any internal number: exact where that is rational, else an interval."""

from typing import Any

from gmpy2 import is_square, isqrt, mpq

from exactplay.numbers.ramp import pinned
from exactplay.numbers.surd import Surd
from exactplay.numbers.text import is_interval

BITS = 256


def enclosed(value: Any, bits: int = BITS) -> Any:
    """The value as an interval."""
    from exactplay.numbers.interval import Interval

    return value if is_interval(value) else Interval.around(pinned(value), bits)


def exp(value: Any, bits: int = BITS) -> Any:
    """e to this power."""
    return mpq(1) if not is_interval(value) and value == 0 else enclosed(value, bits).exp()


def log(value: Any, bits: int = BITS) -> Any:
    """The natural logarithm."""
    if value <= 0:
        raise ValueError("the logarithm of a number that is not positive")
    return mpq(0) if not is_interval(value) and value == 1 else enclosed(value, bits).log()


def sqrt(value: Any, bits: int = BITS) -> Any:
    """The square root."""
    if value < 0:
        raise ValueError("the square root of a negative number")
    value = pinned(value)
    if not is_interval(value) and not isinstance(value, Surd):
        top, bottom = value.numerator, value.denominator
        if is_square(top) and is_square(bottom):
            return mpq(isqrt(top), isqrt(bottom))
    return enclosed(value, bits).sqrt()
