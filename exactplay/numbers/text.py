"""Exact values as text: in full for files, abbreviated for people."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any, TypeGuard

from gmpy2 import mpq, mpz

from exactplay.numbers.interval import Interval
from exactplay.numbers.surd import Surd
from exactplay.numbers.unreduced import lowest

_SHORT = 24
_BOUND_DIGITS = 40


def show(value: object) -> str:
    """The whole value, however long: `49/5`, `1/2 + 3*sqrt(10)` or `[lo, hi]`."""
    if is_interval(value):
        return "[{}, {}]".format(*bounds(value))
    return str(_internal(value))


def bounds(interval: Interval) -> list[str]:
    """An interval's ends as decimals, rounded outwards so that they still enclose it."""
    ends = ((interval.lo, ROUND_FLOOR), (interval.hi, ROUND_CEILING))
    return [f"{_rounded(mpq(end), _BOUND_DIGITS, way):f}" for end, way in ends]


def padded(interval: Interval) -> str:
    """`[lo, hi]` with room to spare, so that another correct enclosure is likely to fit inside."""
    low, high = mpq(interval.lo), mpq(interval.hi)
    room = max(-low, high) / 10**_BOUND_DIGITS * 10**15 + (high - low or mpq(1, 10**_BOUND_DIGITS))
    ends = ((low - room, ROUND_FLOOR), (high + room, ROUND_CEILING))
    return "[{:g}, {:g}]".format(*(_rounded(end, 30, way) for end, way in ends))


def brief(value: object, digits: int = 16) -> str:
    """The exact value if it is short, else a decimal marked ≈."""
    if is_interval(value):
        is_point = value.ends[0] == value.ends[1]
        return brief(value.lo, digits) if is_point else f"≈{decimal(value, digits)}"
    number = _internal(value)
    parts = (number.a, number.b) if isinstance(number, Surd) else (number,)
    if all(p.numerator.bit_length() + p.denominator.bit_length() < 4 * _SHORT for p in parts):
        text = str(number)
        if len(text) <= _SHORT:
            return text
    return f"≈{decimal(number, digits)}"


def at_most(value: Fraction) -> str:
    """The exact value if it is short, else a decimal just below it."""
    return text if "≈" not in (text := brief(value)) else str(_rounded(mpq(value), 16, ROUND_FLOOR))


def abbreviate(shown: str, digits: int = 16) -> str:
    """`brief`, for a value that `show` has already written out."""
    if shown.startswith("["):
        low, high = (mpq(Fraction(end)) for end in shown.strip("[]").split(", "))
        return f"≈{decimal(0 if low <= 0 <= high else (low + high) / 2, digits)}"
    if "sqrt" not in shown:
        return brief(mpq(shown), digits)
    *rational, root = shown.replace("- ", "-").replace("+ ", "").split()
    factor, square = root.removesuffix(")").split("*sqrt(")
    return brief(Surd(mpq(rational[0] if rational else 0), mpq(factor), mpz(square)), digits)


def brief_vector(values: Iterable[object], most: int = 12) -> str:
    """A vector on one line, with the middle of a long one left out."""
    items = list(values)
    if len(items) > most:
        return f"({', '.join(map(brief, items[: most - 2]))}, …, {brief(items[-1])})"
    return f"({', '.join(map(brief, items))})"


def decimal(value: object, digits: int = 16) -> str:
    """A decimal for display, at any magnitude."""
    rounded = _rounded(approximate(value), digits, None)
    return f"{rounded:f}" if -7 < rounded.adjusted() < digits else f"{rounded:e}"


def approximate(value: object) -> mpq:
    """A rational very near the value, for figures and displayed decimals only."""
    if is_interval(value):
        return value.middle()
    number = _internal(value)
    if not isinstance(number, Surd):
        return number
    scale = mpz(1) << 128
    while number and abs(floor := (number * scale) // 1) < 2**100:
        scale *= scale
    return mpq(floor, scale) if number else mpq(0)


def is_interval(value: object) -> TypeGuard[Interval]:
    """Whether a number is known only by its bounds."""
    return type(value) is Interval


def _internal(value: Any) -> mpq | Surd:
    if isinstance(value := lowest(value), Surd):
        return value
    if isinstance(value, Fraction) or not hasattr(value, "as_coeff_Add"):
        return mpq(value.numerator, value.denominator)
    rational, rest = value.as_coeff_Add()
    if rest == 0:
        return mpq(rational.p, rational.q)
    factor, root = rest.as_coeff_Mul()
    return Surd(mpq(rational.p, rational.q), mpq(factor.p, factor.q), int(root**2))


def _rounded(number: mpq, digits: int, rounding: str | None) -> Decimal:
    # Cut the huge terms down first: converting them to Decimal whole takes quadratic time.
    size = number.numerator.num_digits() - number.denominator.num_digits()
    shift = digits + 5 - size
    scaled = number * mpq(10) ** shift
    cut = -(-scaled // 1) if rounding == ROUND_CEILING else scaled // 1
    context = Context(prec=digits, rounding=rounding, Emin=-(10**17), Emax=10**17)
    return Decimal(int(cut)).scaleb(-shift, context).normalize(context)
