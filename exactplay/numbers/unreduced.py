"""Long fractions that are not kept in lowest terms.

One gcd of two long numbers costs as much as a thousand additions. So the entries of a vector share
a denominator, and are reduced only when someone asks. A run's denominators differ by small factors,
which makes their own gcds quick.
"""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import Any, final

from gmpy2 import gcd, mpq, mpz

from exactplay.numbers.arithmetic import RATIONAL, Number

# Up to so many bits in the denominator, a fraction in lowest terms is quicker.
SHORT_BITS = 400
_ONE = mpz(1)


@lru_cache(maxsize=64)
def _aligned(a: mpz, b: mpz) -> tuple[mpz, mpz, mpz]:
    """What brings each denominator to their least common multiple, and that multiple."""
    common = gcd(a, b)
    to_a, to_b = b // common, a // common
    return to_a, to_b, a if to_a == 1 else b if to_b == 1 else a * to_a


_product = lru_cache(maxsize=64)(operator.mul)


def _linear(apply: Callable[[Any, Any], Any], is_sum: bool = False) -> Callable[..., Any]:
    """A sum, a difference or a comparison, on numerators over a common denominator."""

    def method(self: "Unreduced", other: Any) -> Any:
        top, bottom = self.top, self.bottom
        if type(other) is Unreduced:
            theirs, under = other.top, other.bottom
        elif type(other) in RATIONAL:
            theirs, under = other.numerator, other.denominator
        else:
            return apply(self.reduced(), other)
        if theirs and under is not bottom:
            to_ours, to_theirs, bottom = _aligned(bottom, under)
            top = top if to_ours == 1 else top * to_ours
            theirs = theirs if to_theirs == 1 else theirs * to_theirs
        return Unreduced(apply(top, theirs), bottom) if is_sum else apply(top, theirs)

    return method


@final
class Unreduced:
    """top / bottom, for whole numbers of which the second is positive."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: mpz, bottom: mpz) -> None:
        self.top, self.bottom = top, bottom

    def reduced(self) -> mpq:
        """The same number in lowest terms."""
        return mpq(self.top, self.bottom)

    numerator = property(lambda self: self.reduced().numerator)
    denominator = property(lambda self: self.reduced().denominator)
    __add__ = __radd__ = _linear(operator.add, True)
    __sub__, __rsub__ = _linear(operator.sub, True), _linear(lambda a, b: b - a, True)
    __lt__, __le__, __eq__ = _linear(operator.lt), _linear(operator.le), _linear(operator.eq)
    __gt__, __ge__ = _linear(operator.gt), _linear(operator.ge)

    def __mul__(self, other: Any) -> Any:
        if type(other) is Unreduced:
            return Unreduced(self.top * other.top, _product(self.bottom, other.bottom))
        if type(other) not in RATIONAL:
            return self.reduced() * other
        top, under = other.numerator, other.denominator
        bottom = self.bottom if under == 1 else _product(self.bottom, under)
        return Unreduced(self.top if top == 1 else self.top * top, bottom) if top else 0

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / mpq(other)) if type(other) in RATIONAL else self.reduced() / other

    def __rtruediv__(self, other: Any) -> Any:
        if not self.top:
            raise ZeroDivisionError("division by zero")
        return Unreduced(self.bottom if self.top > 0 else -self.bottom, abs(self.top)) * other

    def __floordiv__(self, other: Any) -> Any:
        return self.top // self.bottom if other == 1 else self / other // 1

    def __rfloordiv__(self, other: Any) -> Any:
        return other / self // 1

    def __neg__(self) -> "Unreduced":
        return Unreduced(-self.top, self.bottom)

    def __abs__(self) -> "Unreduced":
        return Unreduced(abs(self.top), self.bottom)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __hash__(self) -> int:
        return hash(self.reduced())

    def __int__(self) -> int:
        return int(self.reduced())

    def __float__(self) -> float:
        return int(self.top) / int(self.bottom)

    def __repr__(self) -> str:
        return str(self.reduced())


FRACTIONS = RATIONAL | {Unreduced}


def lowest(value: Any) -> Any:
    """Any number as it is, but a fraction in lowest terms."""
    return value.reduced() if type(value) is Unreduced else value


def unit(scale: int) -> Number:
    """1 / scale, in the form in which its multiples are quickest."""
    if scale == 1:
        return 1
    return mpq(1, scale) if scale.bit_length() <= SHORT_BITS else Unreduced(_ONE, mpz(scale))


def is_long(values: Sequence[Number]) -> bool:
    """Whether all are fractions, and some are unreduced."""
    kinds = set(map(type, values))
    return Unreduced in kinds and kinds <= FRACTIONS


def terms_of(value: Any) -> tuple[mpz, mpz]:
    """A fraction's numerator and denominator, as they stand."""
    if type(value) is Unreduced:
        return value.top, value.bottom
    return value.numerator, value.denominator


def over_one(values: Sequence[Number]) -> tuple[list[mpz], mpz]:
    """Some fractions as numerators over one denominator."""
    terms = [*map(terms_of, values)]
    common = reduce(lambda a, b: _aligned(a, b)[2], {b for a, b in terms if a}, _ONE)
    return [a if b is common or not a else a * _aligned(b, common)[0] for a, b in terms], common


def shared(tops: Sequence[Any], bottom: mpz) -> list[Number]:
    """The fractions with these numerators."""
    return [Unreduced(top, bottom) if top else 0 for top in tops]


def tidied(values: Sequence[Any]) -> list[Any]:
    """Numbers over their least common denominator if that is long, and else in lowest terms."""
    if not FRACTIONS.issuperset(map(type, values)):
        return [*values]
    tops, bottom = over_one(values)
    common = gcd(bottom, *tops)
    if (bottom := bottom // common).bit_length() <= SHORT_BITS:
        return [*map(lowest, values)]
    return shared([top // common for top in tops], bottom)
