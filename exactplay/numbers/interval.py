"""Certified intervals. Each carries its own precision, so there is no global state."""

from fractions import Fraction
from typing import Any

from gmpy2 import mpq, mpz
from mpmath import libmp

from exactplay.numbers.convert import fraction
from exactplay.support.errors import Undecided

_RATIONALS = (int, type(mpz()), type(mpq()), Fraction)
_GUARD_BITS = 20


class Imprecise(Undecided):
    """The intervals are too wide to settle a comparison."""


class Interval:
    """An unknown real number between `lo` and `hi`. A comparison is certain or it raises."""

    __slots__ = ("bits", "ends")

    def __init__(self, ends: tuple[Any, Any], bits: int) -> None:
        self.ends, self.bits = ends, bits

    @classmethod
    def around(cls, value: Any, bits: int) -> "Interval":
        """The tightest interval of this precision that holds a rational."""
        top, bottom = mpz(value.numerator), mpz(value.denominator)
        low, high = (libmp.from_rational(top, bottom, bits, way) for way in "fc")
        return cls((low, high), bits)

    @property
    def lo(self) -> Fraction:
        """The lower bound."""
        return fraction(mpq(*libmp.to_rational(self.ends[0])))

    @property
    def hi(self) -> Fraction:
        """The upper bound."""
        return fraction(mpq(*libmp.to_rational(self.ends[1])))

    def endpoint(self, side: int) -> "Interval":
        """The lower (0) or upper (1) bound, as an interval of no width."""
        return Interval((self.ends[side], self.ends[side]), self.bits)

    def narrower_than(self, bits: int) -> bool:
        """Whether the width is below 2^−bits."""
        width = libmp.mpf_sub(self.ends[1], self.ends[0], 30, "c")
        return bool(libmp.mpf_lt(width, libmp.from_man_exp(1, -bits)))

    def _ends_of(self, other: Any) -> Any:
        if isinstance(other, Interval):
            return other.ends
        return self.around(other, self.bits).ends if isinstance(other, _RATIONALS) else None

    def _apply(self, operation: Any, other: Any) -> Any:
        ends = self._ends_of(other)
        return (
            Interval(operation(self.ends, ends, self.bits), self.bits) if ends else NotImplemented
        )

    def __add__(self, other: Any) -> Any:
        return self._apply(libmp.mpi_add, other)

    def __sub__(self, other: Any) -> Any:
        return self._apply(libmp.mpi_sub, other)

    def __mul__(self, other: Any) -> Any:
        return self._apply(libmp.mpi_mul, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if other == 0:
            raise ZeroDivisionError("division by zero")
        return self._apply(libmp.mpi_div, other)

    def __rtruediv__(self, other: Any) -> Any:
        return self.around(other, self.bits) / self

    def __neg__(self) -> "Interval":
        return Interval(libmp.mpi_neg(self.ends), self.bits)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __abs__(self) -> "Interval":
        return Interval(libmp.mpi_abs(self.ends), self.bits)

    def larger(self, other: Any) -> "Interval":
        """The maximum of two numbers, which needs no comparison to be settled."""
        pairs = zip(self.ends, self._ends_of(other), strict=True)
        low, high = (a if libmp.mpf_ge(a, b) else b for a, b in pairs)
        return Interval((low, high), self.bits)

    def sqrt(self) -> "Interval":
        """The square root."""
        return Interval(libmp.mpi_sqrt(self.ends, self.bits), self.bits)

    def exp(self) -> "Interval":
        """The exponential."""
        return self._transcendental(libmp.mpi_exp)

    def log(self) -> "Interval":
        """The natural logarithm."""
        return self._transcendental(libmp.mpi_log)

    def _transcendental(self, function: Any) -> "Interval":
        # mpmath does not promise the last bit of these, so work finer and then widen.
        slack = libmp.from_man_exp(1, -self.bits)
        margin = libmp.mpi_add((libmp.fone, libmp.fone), (libmp.mpf_neg(slack), slack))
        finer = function(self.ends, self.bits + _GUARD_BITS)
        return Interval(libmp.mpi_mul(finer, margin, self.bits), self.bits)

    def _settle(self, test: Any, other: Any) -> Any:
        if not (ends := self._ends_of(other)):
            return NotImplemented
        answer = test(self.ends, ends)
        if answer is None:
            raise Imprecise(f"{self.bits}-bit intervals cannot settle a comparison")
        return answer

    def __lt__(self, other: Any) -> Any:
        return self._settle(libmp.mpi_lt, other)

    def __le__(self, other: Any) -> Any:
        return self._settle(libmp.mpi_le, other)

    def __gt__(self, other: Any) -> Any:
        return self._settle(libmp.mpi_gt, other)

    def __ge__(self, other: Any) -> Any:
        return self._settle(libmp.mpi_ge, other)

    def __eq__(self, other: object) -> Any:
        return self._settle(_certainly_equal, other)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __float__(self) -> float:
        return float((self.lo + self.hi) / 2)

    def __repr__(self) -> str:
        low, high = (libmp.to_str(end, 20) for end in self.ends)
        return f"Interval(≈{low}, ≈{high})"


def _certainly_equal(left: Any, right: Any) -> bool | None:
    if libmp.mpi_lt(left, right) or libmp.mpi_gt(left, right):
        return False
    return True if left[0] == left[1] == right[0] == right[1] else None
