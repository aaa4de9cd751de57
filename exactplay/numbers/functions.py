"""Functions of any internal number. exp, log and sqrt are intervals unless they are rational."""

from gmpy2 import is_square, isqrt, mpq

from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import ratio
from exactplay.numbers.extremes import largest
from exactplay.numbers.interval import Interval
from exactplay.numbers.ramp import pinned
from exactplay.numbers.spectral import settled
from exactplay.numbers.surd import Exact, Surd
from exactplay.numbers.text import is_interval
from exactplay.numbers.unreduced import FRACTIONS, lowest
from exactplay.support.errors import Undecided

BITS = 256


def divide(left: Number, right: Number) -> Number:
    """The exact quotient."""
    if not right:
        raise ZeroDivisionError("division by zero")
    return ratio(left, right)


def floor_divide(left: Number, right: Number) -> mpq:
    """The quotient, rounded down."""
    if is_interval(left) or is_interval(right):
        raise Undecided("//, %, floor and ceil are not decided on intervals")
    quotient: Exact = divide(pinned(left), pinned(right))
    return mpq(quotient // 1)


def power(base: Number, exponent: int) -> Number:
    """A whole power that is not negative."""
    value: Number = 1
    for _ in range(exponent):
        value = base * value
    return value


def positive(value: Number) -> Number:
    """The number, or 0 if that is larger."""
    if type(value) in FRACTIONS:
        return value if value > 0 else 0
    return value.larger(0) if is_interval(value) else largest([value, 0])


def enclosed(value: Number, bits: int = BITS) -> Interval:
    """The value as an interval."""
    value = settled(pinned(value))
    return value if is_interval(value) else Interval.around(value, bits)


def exp(value: Number, bits: int = BITS) -> Number:
    """e to this power."""
    return mpq(1) if not is_interval(value) and value == 0 else enclosed(value, bits).exp()


def log(value: Number, bits: int = BITS) -> Number:
    """The natural logarithm."""
    if value <= 0:
        raise ValueError("the logarithm of a number that is not positive")
    return mpq(0) if not is_interval(value) and value == 1 else enclosed(value, bits).log()


def sqrt(value: Number, bits: int = BITS) -> Number:
    """The square root."""
    if value < 0:
        raise ValueError("the square root of a negative number")
    value = lowest(settled(pinned(value)))
    if not is_interval(value) and not isinstance(value, Surd):
        top, bottom = mpq(value).as_integer_ratio()
        if is_square(top) and is_square(bottom):
            return ratio(isqrt(top), isqrt(bottom))
    return enclosed(value, bits).sqrt()
