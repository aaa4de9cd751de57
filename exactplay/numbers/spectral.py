"""A squared operator norm, exactly: it is at most c just if c·I − AᵀA is positive semidefinite."""

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from gmpy2 import lcm, mpq

from exactplay.numbers.arithmetic import Number
from exactplay.numbers.interval import Interval
from exactplay.numbers.ramp import Ramp
from exactplay.numbers.surd import Exact
from exactplay.numbers.unreduced import lowest

Matrix = list[list[Any]]
# Outside sums, multiples and comparisons, the norm is an interval with this many good bits.
_GOOD_BITS, _BITS = 40, 128
# From this size on, floats propose where the eigenvalue is, since each exact test is slow.
_LARGE = 8


def _definiteness(matrix: Matrix) -> int:
    """1 if a symmetric matrix is positive definite, 0 if only semidefinite, else −1."""
    sign = 1
    for k, row in enumerate(matrix):
        if row[k] < 0 or (not row[k] and any(row[k + 1 :])):
            return -1
        sign = sign if row[k] else 0
        for i in range(k + 1, len(row)):
            if row[i]:
                factor = row[i] / row[k]
                matrix[i][i:] = [
                    a - factor * b for a, b in zip(matrix[i][i:], row[i:], strict=True)
                ]
    return sign


class Spectrum:
    """The largest eigenvalue of some whole matrices MᵀM. It lies between `low` and `high`."""

    def __init__(self, matrices: Sequence[Matrix]) -> None:
        sides = (
            rows if len(rows) <= len(rows[0]) else [*zip(*rows, strict=True)] for rows in matrices
        )
        self.grams = [
            [[mpq(sum(map(operator.mul, u, v))) for v in rows] for u in rows] for rows in sides
        ]
        diagonals = [[row[i] for i, row in enumerate(gram)] for gram in self.grams]
        self.low, self.high = max(map(max, diagonals)), max(map(sum, diagonals))
        if len(diagonals[0]) >= _LARGE and self.high:
            self._take_a_hint()

    def _take_a_hint(self) -> None:
        import numpy

        scaled = numpy.array(
            [[[float(g / self.high) for g in row] for row in gram] for gram in self.grams]
        )
        with suppress(numpy.linalg.LinAlgError):
            guess = mpq(float(numpy.linalg.eigvalsh(scaled).max())) * self.high
            for side in (-1, 1):
                self.excess_of(guess + side * guess / 2 ** (_GOOD_BITS + 2))

    def excess_of(self, c: Any) -> int:
        """The sign of c less the eigenvalue."""
        if c < self.low or c > self.high:
            return 1 if c > self.high else -1
        shifted = (
            [[c * (i == j) - g for j, g in enumerate(row)] for i, row in enumerate(gram)]
            for gram in self.grams
        )
        sign = min(map(_definiteness, shifted))
        if type(c) is type(self.low):
            self.low, self.high = (c if sign <= 0 else self.low), (c if sign >= 0 else self.high)
        return sign

    def narrow(self, width: mpq) -> None:
        """Bring `low` and `high` so close."""
        while self.high - self.low > width:
            self.excess_of((self.low + self.high) / 2)


def _comparison(relation: Callable[[Any, int], bool]) -> Callable[["Spectral", Any], bool]:
    def compare(left: "Spectral", right: Any) -> bool:
        if type(right) is Ramp:
            return NotImplemented  # type: ignore[no-any-return]
        if not isinstance(gap := left - right, Spectral):
            return relation(gap, 0)
        return relation(gap.spectrum.excess_of(-gap.a / gap.b) * (-1 if gap.b > 0 else 1), 0)

    return compare


class Spectral:
    """a + b times an irrational eigenvalue, with b not 0."""

    __slots__ = ("a", "b", "spectrum")

    def __init__(self, a: Exact, b: Exact, spectrum: Spectrum) -> None:
        self.a: Exact = lowest(a)
        self.b: Exact = lowest(b)
        self.spectrum = spectrum

    def enclosed(self, bits: int = _GOOD_BITS) -> Interval:
        """An interval round it."""
        (spectrum := self.spectrum).narrow(spectrum.high / 2**bits)
        # Earlier comparisons may have narrowed it further than the verifier could follow.
        room = spectrum.high / 2 ** (bits + 2)
        low, high = (Interval.around(e, _BITS) for e in (spectrum.low - room, spectrum.high + room))
        return Interval((low.ends[0], high.ends[1]), _BITS) * self.b + self.a

    def __add__(self, other: Any) -> Any:
        if type(other) in (Ramp, Interval):
            return other + (self if type(other) is Ramp else self.enclosed())
        a, b = (other.a, self.b + other.b) if type(other) is Spectral else (other, self.b)
        return Spectral(self.a + a, b, self.spectrum) if b else self.a + a

    def __mul__(self, other: Any) -> Any:
        if type(other) is Ramp:
            return other * self
        if type(other) in (Spectral, Interval):
            return self.enclosed() * settled(other)
        return Spectral(self.a * other, self.b * other, self.spectrum) if other else 0

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (mpq(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        return other / self.enclosed()

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __floordiv__(self, other: Any) -> int:
        return _floor(self, other)

    def __rfloordiv__(self, other: Any) -> int:
        return _floor(other, self)

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)

    def __hash__(self) -> int:
        return hash((self.a, self.b))

    def __float__(self) -> float:
        return float(self.enclosed(12).middle())


def _floor(top: Any, bottom: Any) -> int:
    """The floor of a quotient, by comparisons alone."""
    top, bottom, low, high = *((top, bottom) if bottom > 0 else (-top, -bottom)), -1, 1
    while not bottom * low <= top < bottom * high:
        low, high = 2 * low, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if bottom * middle <= top else (low, middle)
    return low


def settled(value: Number) -> Number:
    """A number as it is, or as an interval if it involves an irrational norm."""
    return value.enclosed() if isinstance(value, Spectral) else value


def squared_norm(matrices: Sequence[Sequence[Sequence[mpq]]]) -> Number:
    """The square of the largest operator norm among some rational matrices of one shape."""
    unit = lcm(1, *{entry.denominator for rows in matrices for row in rows for entry in row})
    spectrum = Spectrum(
        [[[int(entry * int(unit)) for entry in row] for row in rows] for rows in matrices]
    )
    # A rational eigenvalue of a whole matrix is whole.
    spectrum.narrow(mpq(1, 2))
    if spectrum.excess_of(nearest := mpq((spectrum.low + spectrum.high + 1) // 2)) == 0:
        return nearest / unit**2  # type: ignore[no-any-return]
    return Spectral(0, mpq(1, unit**2), spectrum)
