"""Exact arithmetic in Q(√d), which is where a run with η = 1/√T lives."""

from typing import TypeAlias, final

from gmpy2 import is_square, isqrt, lcm, mpq, mpz

from exactplay.numbers.arithmetic import Number, Rational

_RATIONALS = (int, mpz, mpq)


@final
class Surd:
    """The number a + b√d, for rational a and b and a whole d that is not a square."""

    __slots__ = ("a", "b", "d")

    def __init__(self, a: Rational, b: Rational, d: int) -> None:
        self.a, self.b, self.d = a, b, d

    def _parts(self, other: object) -> tuple[Rational, Rational] | None:
        if isinstance(other, Surd):
            if other.d != self.d:
                raise ArithmeticError(f"cannot mix √{self.d} with √{other.d}")
            return other.a, other.b
        return (other, 0) if isinstance(other, _RATIONALS) else None

    def __add__(self, other: Number) -> "Surd":
        if type(other) is Surd and other.d == self.d:
            return Surd(self.a + other.a, self.b + other.b, self.d)
        return Surd(self.a + other, self.b, self.d) if self._parts(other) else NotImplemented

    def __sub__(self, other: Number) -> "Surd":
        if type(other) is Surd and other.d == self.d:
            return Surd(self.a - other.a, self.b - other.b, self.d)
        return Surd(self.a - other, self.b, self.d) if self._parts(other) else NotImplemented

    def __mul__(self, other: Number) -> "Surd":
        if isinstance(other, _RATIONALS):
            return Surd(self.a * other, self.b * other, self.d)
        if not (parts := self._parts(other)):
            return NotImplemented
        a, b = parts
        return Surd(self.a * a + self.b * b * self.d, self.a * b + self.b * a, self.d)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Surd":
        return Surd(-self.a, -self.b, self.d)

    def __rsub__(self, other: Number) -> "Surd":
        return -self + other

    def __truediv__(self, other: Number) -> "Surd":
        if not (parts := self._parts(other)):
            return NotImplemented
        a, b = parts
        inverse: Rational = 1 / mpq(a * a - b * b * self.d if b else a)
        return (self * Surd(a, -b, self.d) if b else self) * inverse

    def __rtruediv__(self, other: Number) -> "Surd":
        return Surd(other, 0, self.d) / self

    def __floor__(self) -> int:
        scale = lcm(self.a.denominator, self.b.denominator)
        a, b = mpz(self.a * scale), mpz(self.b * scale)
        root = isqrt(b * b * self.d)
        return int((a + (root if b >= 0 else -root - 1)) // scale)

    def __floordiv__(self, other: Number) -> int:
        return int((self / other).__floor__())

    def __rfloordiv__(self, other: Number) -> int:
        return int((other / self).__floor__())

    def _against(self, other: Number) -> int | None:
        parts = self._parts(other)
        return _sign(self.a - parts[0], self.b - parts[1], self.d) if parts else None

    def __bool__(self) -> bool:
        return bool(self.a or self.b)

    def __eq__(self, other: object) -> bool:
        parts = self._parts(other)
        return (self.a, self.b) == parts if parts else NotImplemented

    def __hash__(self) -> int:
        return hash((self.a, self.b, self.d) if self.b else self.a)

    def __lt__(self, other: Number) -> bool:
        return NotImplemented if (sign := self._against(other)) is None else sign < 0

    def __le__(self, other: Number) -> bool:
        return NotImplemented if (sign := self._against(other)) is None else sign <= 0

    def __gt__(self, other: Number) -> bool:
        return NotImplemented if (sign := self._against(other)) is None else sign > 0

    def __ge__(self, other: Number) -> bool:
        return NotImplemented if (sign := self._against(other)) is None else sign >= 0

    def __abs__(self) -> "Surd":
        return -self if self < 0 else self

    def __str__(self) -> str:
        if not self.b:
            return str(mpq(self.a))
        root = f"{mpq(abs(self.b))}*sqrt({self.d})"
        if not self.a:
            return root if self.b > 0 else f"-{root}"
        return f"{mpq(self.a)} {'+' if self.b > 0 else '-'} {root}"

    __repr__ = __str__


# A number of one round that needs no interval.
Exact: TypeAlias = Rational | Surd


def _sign(a: Rational, b: Rational, d: int) -> int:
    leading = a + b if a >= 0 <= b or a <= 0 >= b else a if a * a > b * b * d else b
    return 1 if leading > 0 else -1 if leading else 0


def inverse_root(count: int) -> Exact:
    """1/√count: a rational if `count` is a square, else a Surd with small square factors out."""
    if is_square(count):
        return mpq(1, isqrt(count))
    outside, inside = 1, mpz(count)
    for factor in range(2, min(int(isqrt(count)), 1000) + 1):
        while inside % (factor * factor) == 0:
            outside, inside = outside * factor, inside // (factor * factor)
    return Surd(0, mpq(outside, count), inside)
