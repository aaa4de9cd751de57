"""A number that stands for many rounds at once.

Inside a segment every quantity is a polynomial in k, the rounds since some point. A Ramp is such
a polynomial. A comparison answers for k = 0 and shortens the shared Span to the rounds for which
that answer is the same, so any pure function of Ramps takes one path for the whole Span.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, TypeAlias, TypeVar, final

from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import ratio
from exactplay.numbers.surd import Exact

_LONGEST_BISECTION = 2**62
# A number of rounds. It is an int unless the caller brought a ramp, or intervals leave it open.
Count: TypeAlias = Any
Kind = TypeVar("Kind", bound=Number)


class Span:
    """The rounds k = 0..length − 1 on which every comparison so far has one answer."""

    __slots__ = ("length",)

    def __init__(self, length: int) -> None:
        self.length = length


@final
class Ramp:
    """c₀ + c₁k + c₂k² + …, with a non-zero last coefficient."""

    __slots__ = ("c", "span")

    def __init__(self, c: Sequence[Any], span: Span) -> None:
        self.c, self.span = c, span

    def __add__(self, other: Number) -> Number:
        c = self.c
        if type(other) is not Ramp:
            if isinstance(other, list):
                return NotImplemented
            return Ramp((c[0] + other, c[1]) if len(c) == 2 else (c[0] + other, *c[1:]), self.span)
        if len(d := other.c) == 2 == len(c):
            return Ramp((c[0] + d[0], slope), self.span) if (slope := c[1] + d[1]) else c[0] + d[0]
        return ramp([a + b for a, b in zip_longest(c, d, fillvalue=0)], self.span)

    def __mul__(self, other: Number) -> Number:
        if isinstance(other, list):
            return NotImplemented
        if type(other) is not Ramp:
            if len(c := self.c) == 2:
                first, slope = c[0] * other, c[1] * other
                return Ramp((first, slope), self.span) if slope else first
            return ramp([a * other for a in self.c], self.span)
        product: list[Exact] = [0] * (len(self.c) + len(other.c) - 1)
        for i, a in enumerate(self.c):
            for j, b in enumerate(other.c):
                product[i + j] += a * b
        return ramp(product, self.span)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Ramp":
        return Ramp([-a for a in self.c], self.span)

    def __sub__(self, other: Number) -> Number:
        if type(other) is not Ramp:
            return self + -other
        if len(c := self.c) == 2 == len(other.c):
            first, slope = c[0] - other.c[0], c[1] - other.c[1]
            return Ramp((first, slope), self.span) if slope else first
        return ramp([a - b for a, b in zip_longest(c, other.c, fillvalue=0)], self.span)

    def __rsub__(self, other: Number) -> Number:
        if len(c := self.c) == 2 and not isinstance(other, list):
            return Ramp((other - c[0], -c[1]), self.span)
        return -self + other

    def __truediv__(self, other: Number) -> Number:
        return NotImplemented if isinstance(other, list) else self * ratio(1, pinned(other))

    def __rtruediv__(self, other: Number) -> Number:
        return ratio(other, pinned(self))

    def __abs__(self) -> "Ramp":
        return -self if self < 0 else self

    def _exceeds(self, other: Number, sign: int) -> bool:
        """Whether sign·(self − other) > 0 at k = 0, with the span cut to where that stays so."""
        c, span = self.c, self.span
        d: Sequence[Exact] = other.c if type(other) is Ramp else (other, 0)
        first = c[0] - d[0] if sign > 0 else d[0] - c[0]
        if span.length == 1:
            return bool(first > 0)
        if len(c) > 2 or len(d) > 2:
            return bool(sign * self._against(other) > 0)
        slope = c[1] - d[1] if sign > 0 else d[1] - c[1]
        if first > 0:
            if slope < 0 and first + slope * (span.length - 1) <= 0:
                span.length = int(-(first // slope))
            return True
        if slope > 0 and first + slope * (span.length - 1) > 0:
            span.length = int(-first // slope) + 1
        return False

    def _against(self, other: Exact) -> Exact:
        """self − other at k = 0, with the span cut to where its sign cannot change."""
        if self.span.length == 1:
            return self.c[0] - at_start(other)
        difference = self - other
        if not isinstance(difference, Ramp):
            return difference
        first, span = difference.c[0], self.span
        pulls = [-a if first > 0 else a for a in difference.c[1:]]
        room = abs(first)
        if not first:
            span.length = 1
        elif len(pulls) == 1:
            if pulls[0] * (span.length - 1) >= room:
                span.length = int(-(-room // pulls[0]))
        else:
            # Leaving out the terms that push away from zero gives a monotone, cautious bound.
            def may_cross(k: int) -> bool:
                return bool(sum(a * k**p for p, a in enumerate(pulls, 1) if a > 0) >= room)

            if may_cross(span.length - 1):
                rounds = range(min(span.length, _LONGEST_BISECTION))
                span.length = bisect_left(rounds, True, key=may_cross)
        return first

    def __lt__(self, other: Number) -> bool:
        return self._exceeds(other, -1)

    def __le__(self, other: Number) -> bool:
        return not self._exceeds(other, 1)

    def __gt__(self, other: Number) -> bool:
        return self._exceeds(other, 1)

    def __ge__(self, other: Number) -> bool:
        return not self._exceeds(other, -1)

    def __eq__(self, other: object) -> bool:
        return self._against(other) == 0

    def __bool__(self) -> bool:
        return bool(self._against(0))

    def __repr__(self) -> str:
        return repr(pinned(self))


def ramp(c: list[Exact], span: Span) -> Number:
    """The polynomial with these coefficients, as a plain number if it is constant."""
    while len(c) > 1 and not c[-1]:
        c.pop()
    return Ramp(c, span) if len(c) > 1 else c[0]


def round_of(k: Number) -> int:
    """The first value of a count of rounds."""
    first: int = k.c[0] if type(k) is Ramp else k  # type: ignore[assignment]
    return first


def pinned(value: Kind | Ramp) -> Kind:
    """The value at k = 0, for an operation that is no polynomial; the span becomes one round."""
    if isinstance(value, Ramp):
        value.span.length = 1
    return at_start(value)


def at_start(value: Kind | Ramp) -> Kind:
    """The value at k = 0, for display and steering only."""
    return value.c[0] if isinstance(value, Ramp) else value
