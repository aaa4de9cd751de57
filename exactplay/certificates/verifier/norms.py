"""A game's squared operator norm. It is at most c just if c·I − AᵀA is positive semidefinite."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from exactplay.certificates.verifier.arithmetic import (
    ONE,
    ZERO,
    Interval,
    Root,
    Scalar,
    enclose,
    pinned,
)
from exactplay.certificates.verifier.game import Game
from exactplay.certificates.verifier.ratios import lowest

_NORM_BITS = 56


def _definiteness(matrix: list[list[Any]], is_whole: bool) -> int:
    """1 if positive definite, 0 if only semidefinite, else −1; by elimination without fractions."""
    sign, last = 1, 1
    while matrix:
        (pivot, *row), *rest = matrix
        if pivot < 0 or (pivot == 0 and any(entry != 0 for entry in row)):
            return -1
        if pivot == 0:
            sign, matrix = 0, [own[1:] for own in rest]
            continue
        crossed = (
            [pivot * a - own[0] * b for a, b in zip(own[1:], row, strict=True)] for own in rest
        )
        matrix, last = (
            [[v // last if is_whole else v / last for v in own] for own in crossed],
            pivot,
        )
    return sign


class Spectrum:
    """The largest eigenvalue of AᵀA and BᵀB, times `scale`, which makes those matrices whole."""

    def __init__(self, game: Game, spend: Callable[..., None]) -> None:
        tables: list[Any] = [game.A] if game.kinds["exactly-zero-sum"] else [game.A, game.B]
        unit = lcm(*(entry.denominator for table in tables for entry in table.values()))
        (m, n), self.scale, self.spend, self.grams = game.shape, unit * unit, spend, []
        for table in tables:
            spend([ZERO], m * n * min(m, n) // 8)
            rows = [[int(table.get((i, j), 0) * unit) for j in range(n)] for i in range(m)]
            rows = rows if m <= n else [[*column] for column in zip(*rows, strict=True)]
            self.grams.append([[sum(map(int.__mul__, u, v)) for v in rows] for u in rows])
        diagonals = [[row[i] for i, row in enumerate(gram)] for gram in self.grams]
        self.low, self.high = Fraction(max(map(max, diagonals))), Fraction(max(map(sum, diagonals)))

    def excess_of(self, c: Any) -> int:
        """The sign of c less the eigenvalue."""
        if c < self.low or c > self.high:
            return 1 if c > self.high else -1
        top, unit = (
            (c.numerator, c.denominator) if (is_whole := isinstance(c, Fraction)) else (c, ONE)
        )
        self.spend([top], len(self.grams[0]) ** 3 // 8)
        shifted = (
            [[top * (i == j) - unit * g for j, g in enumerate(row)] for i, row in enumerate(gram)]
            for gram in self.grams
        )
        sign = min(_definiteness(matrix, is_whole) for matrix in shifted)
        if is_whole:
            self.low, self.high = (c if sign <= 0 else self.low), (c if sign >= 0 else self.high)
        return sign

    def narrow(self, width: Fraction) -> None:
        while self.high - self.low > width:
            self.excess_of((self.low + self.high) / 2)


class Spectral(Interval):
    """a + b times that eigenvalue. It is exact under sums and multiples, else an interval."""

    def __init__(self, a: Scalar, b: Scalar, spectrum: Spectrum, digits: int) -> None:
        self.a, self.b, self.spectrum, self.digits = a, b, spectrum, digits

    @cached_property
    def enclosure(self) -> Interval:
        (spectrum := self.spectrum).narrow(spectrum.high / 2**_NORM_BITS)
        low, high = (enclose(end, self.digits) for end in (spectrum.low, spectrum.high))
        return Interval(low.low, high.high, self.digits) * self.b + self.a

    def __getattr__(self, name: str) -> Any:
        if name not in ("low", "high"):
            raise AttributeError(name)
        return getattr(self.enclosure, name)

    def __add__(self, other: Scalar) -> Interval:
        if isinstance(other := pinned(other), Spectral):
            return Spectral(self.a + other.a, self.b + other.b, self.spectrum, self.digits)
        if isinstance(other, Interval):
            return self.enclosure + other
        return Spectral(self.a + other, self.b, self.spectrum, self.digits)

    def __mul__(self, other: Scalar) -> Interval:
        if isinstance(other := pinned(other), Interval):
            return self.enclosure * other
        return Spectral(self.a * other, self.b * other, self.spectrum, self.digits)

    def __neg__(self) -> Scalar:
        return self * -1

    def signs(self) -> set[int]:
        if self.b == 0:
            return {int(self.a > 0) - int(self.a < 0)}
        root = lowest(-self.a / self.b)
        root = root.a if isinstance(root, Root) and not root.b else root
        return {self.spectrum.excess_of(root) * (-1 if self.b > 0 else 1)}


def squared_norm(game: Game, digits: int, spend: Callable[..., None]) -> Scalar:
    """A fraction if it is rational, for then the scaled eigenvalue is a whole number."""
    (spectrum := Spectrum(game, spend)).narrow(ONE / 2)
    if spectrum.excess_of(nearest := Fraction(round((spectrum.low + spectrum.high) / 2))) == 0:
        return nearest / spectrum.scale
    return Spectral(ZERO, ONE / spectrum.scale, spectrum, digits)
