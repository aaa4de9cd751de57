"""The verifier's numbers: fractions, a + b√d, intervals, and lines that stand for many rounds."""

import re
from collections.abc import Callable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache
from math import floor, isqrt, lcm
from typing import Any, TypeAlias, Union

MAX_DIGITS, MAX_ACTIONS = 200_000, 5_000
ZERO, ONE = Fraction(0), Fraction(1)
# What a file holds is unchecked: a part of the wrong type raises, and the file is then refused.
Json: TypeAlias = Any
Scalar: TypeAlias = Union[int, Fraction, "Root", "Interval", "Line"]
Vector = list[Scalar]


class Refused(Exception):
    """The file is malformed or too large, so nothing is said about its content."""


class Unsettled(Refused):
    """The intervals are too wide to settle a comparison."""


class Rejected(Exception):
    """Something that the certificate asserts is false."""


def require(condition: object, failure: str, error: type[Exception] = Rejected) -> None:
    if not condition:
        raise error(failure)


def _comparison(wanted: set[int]) -> Callable[["Number", object], bool]:
    def compare(left: "Number", right: Any) -> bool:
        difference = left - right
        signs = difference.signs() if isinstance(difference, Number) else {_sign(difference)}
        if signs & wanted and signs - wanted:
            raise Unsettled("its intervals are too wide to settle a comparison")
        return bool(signs & wanted)

    return compare


def _sign(value: Decimal | Scalar) -> int:
    return int(value > 0) - int(value < 0)


class Number:
    """What follows from +, ×, an inverse and the signs that a number may have."""

    def __add__(self, other: Scalar) -> Scalar:
        raise NotImplementedError

    def __mul__(self, other: Scalar) -> Scalar:
        raise NotImplementedError

    def inverse(self) -> Scalar:
        raise NotImplementedError

    def signs(self) -> set[int]:
        raise NotImplementedError

    def __radd__(self, other: Scalar) -> Scalar:
        return self + other

    def __rmul__(self, other: Scalar) -> Scalar:
        return self * other

    def __neg__(self) -> Scalar:
        return self * -1

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar) -> Scalar:
        return self * (ONE / other)

    def __rtruediv__(self, other: Scalar) -> Scalar:
        return self.inverse() * other

    __lt__, __le__ = _comparison({-1}), _comparison({-1, 0})
    __gt__, __ge__ = _comparison({1}), _comparison({0, 1})
    __eq__, __ne__ = _comparison({0}), _comparison({-1, 1})


class Root(Number):
    """a + b√d for rational a and b and a non-square d; needed when η = 1/√T."""

    def __init__(self, a: int | Fraction, b: int | Fraction, d: int) -> None:
        self.a, self.b = (
            v if type(v) is Fraction else Fraction(v.numerator, v.denominator) for v in (a, b)
        )
        self.d = d

    def parts(self, other: "Root") -> tuple[Fraction, Fraction]:
        if other.d == self.d:
            return other.a, other.b
        factor = isqrt(other.d * self.d)
        require(factor**2 == other.d * self.d, "two unrelated square roots are mixed")
        return other.a, other.b * Fraction(factor, self.d)

    def __add__(self, other: Scalar) -> Scalar:
        if isinstance(other, Interval | Line):
            return other + self
        if not isinstance(other, Root):
            return Root(self.a + other, self.b, self.d) if other else self
        a, b = self.parts(other)
        return Root(self.a + a, self.b + b, self.d)

    def __mul__(self, other: Scalar) -> Scalar:
        if isinstance(other, Interval | Line):
            return other * self
        if not isinstance(other, Root):
            return Root(self.a * other, self.b * other, self.d)
        a, b = self.parts(other)
        return Root(self.a * a + self.b * b * self.d, self.a * b + self.b * a, self.d)

    def __neg__(self) -> Scalar:
        return Root(-self.a, -self.b, self.d)

    def inverse(self) -> Scalar:
        return Root(self.a, -self.b, self.d) * (1 / (self.a**2 - self.b**2 * self.d))

    def __floor__(self) -> int:
        unit = lcm(self.a.denominator, self.b.denominator)
        root = isqrt(int(self.b * unit) ** 2 * self.d)
        return (int(self.a * unit) + (root if self.b >= 0 else -root - 1)) // unit

    def signs(self) -> set[int]:
        a, b = self.a.numerator * self.b.denominator, self.b.numerator * self.a.denominator
        return {_sign(a + b if _sign(a) * _sign(b) >= 0 else a if a * a > b * b * self.d else b)}


@cache
def _rounding(digits: int) -> list[Context]:
    return [Context(digits, way, MIN_EMIN, MAX_EMAX) for way in (ROUND_FLOOR, ROUND_CEILING)]


class Interval(Number):
    """A real number between two decimals. Every operation rounds outwards."""

    def __init__(self, low: Decimal, high: Decimal, digits: int) -> None:
        self.low, self.high, self.digits = low, high, digits

    def __add__(self, other: Scalar) -> "Interval":
        other, (down, up) = enclose(other, self.digits), _rounding(self.digits)
        return Interval(down.add(self.low, other.low), up.add(self.high, other.high), self.digits)

    def __neg__(self) -> Scalar:
        return Interval(self.high.copy_negate(), self.low.copy_negate(), self.digits)

    def __mul__(self, other: Scalar) -> "Interval":
        other, (down, up) = enclose(other, self.digits), _rounding(self.digits)
        corners = [(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        low, high = corners[:1], corners[3:]
        if self.low < 0 or other.low < 0:
            low = high = corners
        ends = min(down.multiply(*c) for c in low), max(up.multiply(*c) for c in high)
        return Interval(*ends, self.digits)

    def inverse(self) -> Scalar:
        require(self != 0, "a division by zero")
        down, up = _rounding(self.digits)
        return Interval(down.divide(1, self.high), up.divide(1, self.low), self.digits)

    def rising(self, name: str) -> "Interval":
        """exp, ln or sqrt. decimal rounds these to the nearest, so one more place encloses them."""
        ends: list[Decimal] = []
        is_vast = name == "exp" and self.low < 10**12 and self.high > 10**15
        require(not is_vast, "its intervals are too wide to take an exponential", Unsettled)
        for context, end in zip(_rounding(self.digits), (self.low, self.high), strict=True):
            near = getattr(context, name)(end)
            outwards = context.next_plus if ends else context.next_minus
            ends.append(near if end == (name == "ln") else outwards(near))
        return Interval(ends[0], ends[1], self.digits)

    def __floor__(self) -> int:
        require(self.high.adjusted() < MAX_DIGITS > self.low.adjusted(), "huge number", Refused)
        require(floor(self.low) == floor(self.high), "a floor is not settled", Unsettled)
        return floor(self.low)

    def signs(self) -> set[int]:
        return set(range(_sign(self.low), _sign(self.high) + 1))


def enclose(value: Scalar, digits: int) -> Interval:
    """A number as an interval."""
    value = pinned(value)
    if isinstance(value, Interval):
        return value
    if isinstance(value, Root):
        return enclose(value.d, digits).rising("sqrt") * value.b + value.a
    top, bottom = Decimal(value.numerator), Decimal(value.denominator)
    low, high = (context.divide(top, bottom) for context in _rounding(digits))
    return Interval(low, high, digits)


class Line(Number):
    """a + b·k for k from 0 to reach[0] − 1. A comparison cuts the reach to keep one answer."""

    def __init__(self, a: Any, b: Any, reach: list[int]) -> None:
        self.a, self.b, self.reach = a, b, reach

    def __add__(self, other: Scalar) -> Scalar:
        if isinstance(other, Interval):
            return other + self
        a, b = (other.a, other.b) if isinstance(other, Line) else (other, 0)
        return line(self.a + a, self.b + b, self.reach)

    def __mul__(self, other: Scalar) -> Scalar:
        if isinstance(other, Interval | Line):
            return pinned(self) * pinned(other)
        return line(self.a * other, self.b * other, self.reach)

    def inverse(self) -> Scalar:
        return ONE / pinned(self)

    def __floor__(self) -> int:
        return floor(pinned(self))

    def signs(self) -> set[int]:
        if self.a * self.b <= 0:
            self.reach[0] = min(self.reach[0], max(1, -floor(self.a / self.b)))
        return {_sign(self.a)}


def line(a: Scalar, b: Scalar, reach: list[int]) -> Scalar:
    return a if b == 0 else Line(a, b, reach)


def pinned(value: Scalar) -> int | Fraction | Root | Interval:
    """A line's first value, which is then the only one that it reaches."""
    if isinstance(value, Line):
        value.reach[0] = 1
    return first_value(value)


def first_value(value: Scalar) -> int | Fraction | Root | Interval:
    return value.a if isinstance(value, Line) else value


def largest(values: Sequence[Scalar]) -> Scalar:
    """The maximum, settling only the comparisons that it must."""
    if digits := precision(values):
        ends = [enclose(value, digits) for value in values]
        low, high = max(end.low for end in ends), max(end.high for end in ends)
        return ZERO if low == high == 0 else Interval(low, high, digits)
    top = max(values, key=first_value)
    lines = any(isinstance(value, Line) for value in values)
    return max([top, *values]) if lines else top


def precision(values: Sequence[Scalar]) -> int:
    return next((value.digits for value in values if isinstance(value, Interval)), 0)


def is_zero(value: Scalar) -> bool:
    """Whether a number is plainly 0; no comparison is settled."""
    if isinstance(value, Root):
        return not (value.a or value.b)
    return hasattr(value, "numerator") and not value.numerator


def number(text: Json) -> Fraction | Root:
    """Read `-3`, `49/5` or `1/2 + 3*sqrt(10)`."""
    require(isinstance(text, str) and len(text) <= MAX_DIGITS, "bad or overlong number", Refused)
    if "sqrt" not in text:
        return _fraction(text)
    root = re.fullmatch(r"(?:([-0-9/]+) ([-+]) )?([-0-9/]+)\*sqrt\(([0-9]{1,999})\)", text)
    if not root or isqrt(int(root[4])) ** 2 == int(root[4]):
        raise Refused(f"{text[:40]!r} is not an exact number")
    sign = -1 if root[2] == "-" else 1
    return Root(_fraction(root[1] or "0"), _fraction(root[3]) * sign, int(root[4]))


def _fraction(text: str) -> Fraction:
    if not (parts := re.fullmatch(r"(-?[0-9]+)(?:/([0-9]+))?", text)):
        raise Refused(f"{text[:40]!r} is not an exact number")
    # Decimal is exact here, and is not subject to Python's limit on long integers.
    return Fraction(int(Decimal(parts[1])), int(Decimal(parts[2] or 1)))


def is_recorded(value: Scalar, text: Json) -> bool:
    """Whether a value is the number that a text gives, or lies in its `[low, high]`."""
    decimal = r"(-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]{1,12})?)"
    if not (ends := re.fullmatch(rf"\[{decimal}, {decimal}\]", text)):
        return bool(value == number(text))
    require(len(text) <= MAX_DIGITS, "overlong number", Refused)
    recorded, ours = Interval(Decimal(ends[1]), Decimal(ends[2]), 0), enclose(value, 100)
    inside = recorded.low <= ours.low and ours.high <= recorded.high
    apart = ours.high < recorded.low or recorded.high < ours.low
    require(inside or apart, "its intervals are too wide to confirm a value", Unsettled)
    return bool(inside)


def whole(text: Json) -> int:
    value = number(str(text) if type(text) is int else text)
    if not isinstance(value, Fraction) or value.denominator != 1:
        raise Refused("bad whole number")
    return int(value)


def vector(texts: Json) -> Vector:
    require(isinstance(texts, list) and 0 < len(texts) <= MAX_ACTIONS, "bad vector", Refused)
    return [number(text) for text in texts]


def shown(value: Scalar | Vector | list[Vector]) -> str:
    if isinstance(value, list):
        return f"({', '.join(map(shown, value[:12]))}{', …' * (len(value) > 12)})"
    if isinstance(value, Root):
        return f"{shown(value.a)} + {shown(value.b)}*sqrt({value.d})"
    if isinstance(value, Interval):
        down, up = _rounding(12)
        return f"[{down.normalize(value.low):g}, {up.normalize(value.high):g}]"
    return str(value) if size(value) < 200 else "a long number"


def size(value: Scalar) -> int:
    """About how many bits a number takes."""
    if isinstance(value, Root | Line):
        return 2 * (size(value.a) + size(value.b))
    if isinstance(value, Interval):
        return 2000 + 2 * value.digits
    return int(value.numerator.bit_length() + value.denominator.bit_length())


def quotient(a: Scalar, b: Scalar) -> Scalar:
    """a/b, where `/` on two whole numbers would give a float."""
    return (Fraction(a) if isinstance(a, int) else a) / b


def dot(left: Sequence[Scalar], right: Sequence[Scalar]) -> Scalar:
    return sum((a * b for a, b in zip(left, right, strict=True) if not is_zero(a)), ZERO)


def along(point: Sequence[Scalar], direction: Sequence[Scalar], steps: Scalar) -> Vector:
    return [a if is_zero(b) else a + b * steps for a, b in zip(point, direction, strict=True)]
