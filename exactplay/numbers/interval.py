"""Certified intervals. Each carries its own precision, so there is no global state.

MPFR rounds every operation correctly, exp and log included, so rounding outwards is enough.
"""

from fractions import Fraction
from functools import cache, lru_cache
from typing import final

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import fraction
from exactplay.numbers.surd import Exact, Surd
from exactplay.numbers.unreduced import terms_of
from exactplay.support.errors import Undecided
from exactplay.support.limits import FIRST_BITS, GOOD_BITS, MOST_BITS

_EXACT = (int, mpz, mpq, Fraction, Surd)
Ends = tuple[mpfr, mpfr]
_ZERO, _ONE = mpfr(0), mpfr(1)
_NARROW, _LARGE = mpfr(2) ** -20, mpfr(2) ** 20
# Given this as the precision, mpfr() keeps every bit of an integer.
_ALL_BITS = 1


class Imprecise(Undecided):
    """The intervals are too wide to settle a comparison; `t` is the round, if that is known."""

    t = 0

    def finer(self, bits: int, T: int) -> int:
        """The precision to try next. Intervals lose bits at a steady rate, so t tells the need."""
        if not self.t:
            return min(MOST_BITS, 4 * bits)
        forecast = FIRST_BITS + 9 * (bits - GOOD_BITS) * T // (8 * self.t)
        return min(MOST_BITS, 16 * bits, max(forecast, 2 * bits))


@cache
def rounding(bits: int) -> tuple[gmpy2.context, gmpy2.context]:
    down, up = (
        gmpy2.context(precision=bits, round=way, trap_overflow=True, trap_invalid=True)
        for way in (gmpy2.RoundDown, gmpy2.RoundUp)
    )
    return down, up


@final
class Interval:
    """An unknown real number between `lo` and `hi`. A comparison is certain or it raises."""

    __slots__ = ("bits", "ends")

    def __init__(self, ends: Ends, bits: int) -> None:
        self.ends, self.bits = ends, bits

    @classmethod
    def around(cls, value: Exact, bits: int) -> "Interval":
        """The tightest interval of this precision that holds an exact number."""
        if type(value) is Surd:
            return cls.around(value.d, bits).sqrt() * value.b + value.a
        top, bottom = (mpfr(term, _ALL_BITS) for term in terms_of(value))
        down, up = rounding(bits)
        return cls((down.div(top, bottom), up.div(top, bottom)), bits)

    @property
    def lo(self) -> Fraction:
        """The lower bound."""
        return fraction(mpq(*self.ends[0].as_integer_ratio()))

    @property
    def hi(self) -> Fraction:
        """The upper bound."""
        return fraction(mpq(*self.ends[1].as_integer_ratio()))

    def endpoint(self, side: int) -> "Interval":
        """The lower (0) or upper (1) bound, as an interval of no width."""
        return Interval((self.ends[side], self.ends[side]), self.bits)

    def good_bits(self) -> int:
        """A whole k for which the width is below 2^−k; at most the precision."""
        width = rounding(self.bits)[1].sub(self.ends[1], self.ends[0])
        return min(self.bits, -int(gmpy2.get_exp(width))) if width else self.bits

    def _ends_of(self, other: object) -> Ends | None:
        if type(other) is Interval:
            return other.ends
        return _exact_ends(other, self.bits) if isinstance(other, _EXACT) else None

    def __add__(self, other: Number) -> "Interval":
        if type(other) is int and other == 0:
            return self
        if not (ends := other.ends if type(other) is Interval else self._ends_of(other)):
            return NotImplemented
        (low, high), (down, up) = self.ends, rounding(self.bits)
        return Interval((down.add(low, ends[0]), up.add(high, ends[1])), self.bits)

    def __sub__(self, other: Number) -> "Interval":
        if not (ends := self._ends_of(other)):
            return NotImplemented
        (low, high), (down, up) = self.ends, rounding(self.bits)
        return Interval((down.sub(low, ends[1]), up.sub(high, ends[0])), self.bits)

    def __mul__(self, other: Number) -> "Interval":
        if type(other) is int and other == 1:
            return self
        if not (ends := other.ends if type(other) is Interval else self._ends_of(other)):
            return NotImplemented
        (a, b), (c, d), (down, up) = self.ends, ends, rounding(self.bits)
        if c < _ZERO:
            a, b, c, d = c, d, a, b
        if c >= _ZERO:
            product = down.mul(a, c if a >= _ZERO else d), up.mul(b, d if b >= _ZERO else c)
        else:
            corners = (a, c), (a, d), (b, c), (b, d)
            product = min([down.mul(*p) for p in corners]), max([up.mul(*p) for p in corners])
        return Interval(product, self.bits)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Number) -> "Interval":
        if type(other) is int and other == 1:
            return self
        if not (ends := self._ends_of(other)):
            return NotImplemented
        if ends[0] <= 0 <= ends[1] and other == 0:
            raise ZeroDivisionError("division by zero")
        if ends[0] < 0:
            return -self / -other
        (a, b), (c, d), (down, up) = self.ends, ends, rounding(self.bits)
        return Interval((down.div(a, d if a >= 0 else c), up.div(b, c if b >= 0 else d)), self.bits)

    def __rtruediv__(self, other: Number) -> "Interval":
        return self.around(other, self.bits) / self

    def __neg__(self) -> "Interval":
        down, up = rounding(self.bits)
        return Interval((down.minus(self.ends[1]), up.minus(self.ends[0])), self.bits)

    def __rsub__(self, other: Number) -> "Interval":
        return -self + other

    def __abs__(self) -> "Interval":
        return self.larger(-self).larger(0)

    def larger(self, other: "Exact | Interval") -> "Interval":
        """The maximum of two numbers, which needs no comparison to be settled."""
        (a, b), (c, d) = (
            self.ends,
            other.ends if type(other) is Interval else _exact_ends(other, self.bits),
        )
        return Interval((a if a >= c else c, b if b >= d else d), self.bits)

    def sqrt(self) -> "Interval":
        """The square root."""
        return self._rising("sqrt")

    def exp(self) -> "Interval":
        """The exponential."""
        (low, high), (down, up) = self.ends, rounding(self.bits)
        if not (_ZERO < (width := up.sub(high, low)) < _NARROW and -_LARGE < low < _LARGE):
            return self._rising("exp")
        # One exponential serves both ends: eˡᵒʷ is below the next number, and eʷ ≤ 1 + w + w².
        above = up.next_above(least := down.exp(low))
        return Interval((least, up.fma(above, up.fma(width, width, width), above)), self.bits)

    def log(self) -> "Interval":
        """The natural logarithm."""
        return self._rising("log")

    def _rising(self, name: str) -> "Interval":
        pairs = zip(rounding(self.bits), self.ends, strict=True)
        try:
            low, high = (getattr(rounding, name)(end) for rounding, end in pairs)
        except gmpy2.OverflowResultError:
            raise Undecided("an exponential is too large to hold") from None
        return Interval((low, high), self.bits)

    def _settled(self, surely: bool, surely_not: bool) -> bool:
        if not (surely or surely_not):
            raise Imprecise(f"{self.bits}-bit intervals cannot settle a comparison")
        return surely

    def __lt__(self, other: Number) -> bool:
        if not (ends := self._ends_of(other)):
            return NotImplemented
        return self._settled(self.ends[1] < ends[0], self.ends[0] >= ends[1])

    def __gt__(self, other: Number) -> bool:
        if not (ends := self._ends_of(other)):
            return NotImplemented
        return self._settled(self.ends[0] > ends[1], self.ends[1] <= ends[0])

    def __le__(self, other: Number) -> bool:
        return not self > other if self._ends_of(other) else NotImplemented

    def __ge__(self, other: Number) -> bool:
        return not self < other if self._ends_of(other) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not (ends := self._ends_of(other)):
            return NotImplemented
        (a, b), (c, d) = self.ends, ends
        return self._settled(a == b == c == d, b < c or d < a)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __float__(self) -> float:
        return float(self.ends[0]) / 2 + float(self.ends[1]) / 2

    def middle(self) -> mpq:
        """A rational for display; an exponential too small to write out is 0."""
        ends = (end for end in self.ends if end and gmpy2.get_exp(end) > -(2**16))
        return sum((mpq(*end.as_integer_ratio()) for end in ends), mpq(0)) / 2

    def __repr__(self) -> str:
        return "Interval(≈{:.20g}, ≈{:.20g})".format(*self.ends)


@lru_cache(maxsize=1024)
def _exact_ends(value: Exact, bits: int) -> Ends:
    # The same few payoffs and constants meet intervals in every round.
    return Interval.around(value, bits).ends


# What a round adds to a count when the intervals cannot tell whether it belongs.
ZERO_OR_ONE = Interval((_ZERO, _ONE), 256)
