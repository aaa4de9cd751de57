"""Functions of any internal number. exp, log and sqrt are intervals unless they are rational."""

from typing import Any

from gmpy2 import is_square, isqrt, mpq

from exactplay.numbers.arithmetic import RATIONAL
from exactplay.numbers.convert import ratio
from exactplay.numbers.extremes import largest
from exactplay.numbers.ramp import pinned
from exactplay.numbers.surd import Surd
from exactplay.numbers.text import is_interval
from exactplay.support.errors import Undecided

BITS = 256


def divide(left: Any, right: Any) -> Any:
    """The exact quotient."""
    if not right:
        raise ZeroDivisionError("division by zero")
    return ratio(left, right)


def floor_divide(left: Any, right: Any) -> Any:
    """The quotient, rounded down."""
    if is_interval(left) or is_interval(right):
        raise Undecided("//, %, floor and ceil are not decided on intervals")
    return mpq(divide(pinned(left), pinned(right)) // 1)


def power(base: Any, exponent: int) -> Any:
    """A whole power that is not negative."""
    value: Any = 1
    for _ in range(exponent):
        value = base * value
    return value


def positive(value: Any) -> Any:
    """The number, or 0 if that is larger."""
    if type(value) in RATIONAL:
        return value if value > 0 else 0
    return value.larger(0) if is_interval(value) else largest([value, 0])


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
