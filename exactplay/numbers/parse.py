"""Reading one exact number from text or from a Python value."""

import numbers
import re
import warnings
from collections.abc import Sized
from decimal import Context, Decimal
from fractions import Fraction
from math import isqrt, ulp
from typing import Any

from gmpy2 import mpq, mpz

from exactplay.numbers.convert import fraction
from exactplay.numbers.text import brief
from exactplay.support.errors import InputError, InputNote, quote
from exactplay.support.limits import MAX_DIGITS, MAX_EXPONENT, MAX_TOTAL_DIGITS

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_PLAIN = re.compile(r"(-?[0-9]{1,20})(?:\.([0-9]{1,25}))?(?:[eE]([-+]?0?[0-9]))?")
_POWER = re.compile(r"([0-9]{1,20})(?:\^|\*\*)([0-9]+)")
MINUS_SIGNS = str.maketrans(dict.fromkeys("−–‒‐‑﹣－", "-"))
PRINTED_DOUBLE_DIGITS = 15
# A fraction counts as simple if a random double would match one so simple this rarely.
_CHANCE_OF_ACCIDENT = Fraction(1, 10**5)


def exact(value: object, *, literal: bool = False) -> Fraction:
    """Read a number exactly: `0.1` is 1/10, whether it comes as text or as a float.

    A long decimal that is just how a simple fraction's nearest double prints is read as
    that fraction, with an `InputNote` warning, unless `literal` is set.

    >>> exact("1e-2"), exact(0.1), exact("-2/6")
    (Fraction(1, 100), Fraction(1, 10), Fraction(-1, 3))
    """
    read = NumberReader(literal=literal)
    number = read(value)
    read.report()
    return number


class NumberReader:
    """Reads the numbers of one source as `exact` does, with one note and one budget for all."""

    def __init__(self, *, literal: bool = False) -> None:
        self.literal = literal
        self._known: dict[str, tuple[Fraction, int]] = {}
        self._integers: dict[int, Fraction] = {}
        self._simplified: list[str] = []
        self._bits = 0

    def __call__(self, value: Any) -> Fraction:
        """The exact value of one number."""
        if isinstance(value, str):
            return self._from_text(value)
        if type(value) is int:
            if value not in self._integers:
                self._integers[value] = fraction(value)
            return self._integers[value]
        if isinstance(value, bool):
            raise InputError(f"{value} is a truth value, not a number")
        if isinstance(value, numbers.Integral):
            return fraction(int(value))
        if isinstance(value, numbers.Rational):
            return fraction(mpq(int(value.numerator), int(value.denominator)))
        if getattr(value, "is_Float", False) is True or type(value).__name__ == "mpf":
            # sympy and mpmath print a double to 15 digits, which would lose the last two.
            bits = value._prec if hasattr(value, "is_Float") else value.context.prec
            is_double = bits == 53 and 1e-300 < abs(value) < 1e300
            return self._from_text(str(float(value) if is_double else value))
        if isinstance(value, numbers.Real | Decimal):
            return self._from_text(str(value))
        shown = f"a {type(value).__name__}" if isinstance(value, Sized) else quote(value)
        raise InputError(f"{shown} is not a rational number")

    def report(self) -> None:
        """Say which long decimals were read as simple fractions, if any were."""
        if not self._simplified:
            return
        first, others = self._simplified[0], len(self._simplified) - 1
        more = f", and {others:,} more likewise" if others else ""
        warnings.warn(
            f"read {first.strip()} as {brief(self._known[first][0])}, whose nearest double prints "
            f"that way{more} (--literal keeps numbers as written)",
            InputNote,
            stacklevel=3,
        )

    def _from_text(self, text: str) -> Fraction:
        # Most numbers in a large file are too plain to be simplified, and too short to be a burden.
        if plain := _PLAIN.fullmatch(text):
            units, decimals, exponent = plain.groups("")
            top, places = int(units + decimals), len(decimals) - int(exponent or 0)
            if places <= 0 and len(text) < PRINTED_DOUBLE_DIGITS:
                return Fraction(top * 10**-places)
            if places > 0 and not _may_be_simple(abs(top), 10**places):
                return Fraction(top, 10**places)
        if text not in self._known:
            number, digits = _as_written(text.strip().translate(MINUS_SIGNS))
            if digits >= PRINTED_DOUBLE_DIGITS and not self.literal:
                meant = printed_fraction(number, digits)
                if meant is not None and meant != number:
                    number = meant
                    self._simplified.append(text)
            self._known[text] = (
                number,
                number.numerator.bit_length() + number.denominator.bit_length(),
            )
        number, bits = self._known[text]
        # Exponents let a small file spell gigabytes. A digit is 10/3 bits.
        self._bits += bits
        if 3 * self._bits > 10 * MAX_TOTAL_DIGITS:
            raise InputError(f"the numbers together may have at most {MAX_TOTAL_DIGITS:,} digits")
        return number


def is_endless(horizon: object) -> bool:
    """Whether a horizon is infinity, as text or as a float."""
    words = "inf", "infinity", "∞", "oo"
    return not isinstance(horizon, int) and str(horizon).strip().lstrip("+").lower() in words


def whole(value: object, what: str) -> int:
    """Read a count such as `1000`, `1e12` or `10^100`, exactly."""
    if isinstance(value, str) and (power := _POWER.fullmatch(value.strip())):
        return int(int(power[1]) ** _exponent(power[2], value))
    try:
        number = exact(value, literal=True)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    if number.denominator != 1 or number < 0:
        raise InputError(f"{what} must be a whole number, 0 or more, not {quote(value)}")
    return number.numerator


def _as_written(text: str) -> tuple[Fraction, int]:
    """The value, and the significant digits if it is a decimal and not a quotient."""
    if len(text) > 2 * MAX_DIGITS + 2:
        raise InputError(f"a number may have at most {MAX_DIGITS:,} digits")
    top, slash, bottom = text.partition("/")
    if not slash:
        number, digits = _decimal(text, text)
        return fraction(number), digits
    numerator, denominator = _decimal(top.strip(), text)[0], _decimal(bottom.strip(), text)[0]
    if not denominator:
        raise InputError(f"{quote(text)} divides by zero")
    return fraction(numerator / denominator), 0


def _decimal(text: str, context: str) -> tuple[mpq, int]:
    """A decimal's exact value, and how many significant digits were written."""
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[2] or match[3]):
        if text.lower().lstrip("+-") in {"nan", "inf", "infinity", "∞"}:
            raise InputError(f"{quote(context)} is not finite; NaN and infinity are refused")
        raise InputError(f"{quote(context)} is not a number")
    sign, units, decimals, exponent = match.groups("")
    digits = (units + decimals).lstrip("0")
    if len(units) + len(decimals) > MAX_DIGITS:
        raise InputError(f"a number may have at most {MAX_DIGITS:,} digits")
    shift = _exponent(exponent or "0", context) - len(decimals)
    size = mpz(digits or "0") * mpq(10) ** shift
    return (-size if sign == "-" else size), len(digits)


def _exponent(text: str, context: str) -> int:
    digits = text.lstrip("+-").lstrip("0") or "0"
    if len(digits) > len(str(MAX_EXPONENT)) or int(digits) > MAX_EXPONENT:
        raise InputError(f"the exponent in {quote(context)} is beyond the limit, {MAX_EXPONENT:,}")
    return -int(digits) if text.startswith("-") else int(digits)


def _may_be_simple(top: int, bottom: int) -> bool:
    """A quick test that `printed_fraction` passes every decimal it would change."""
    if top < 10 ** (PRINTED_DOUBLE_DIGITS - 1):
        return False
    if str(top)[10:14] in ("0000", "9999"):
        return True
    # A simple fraction p/q is within 10⁻¹⁴ of the size, and q² times that is at most 10⁻³. So it is
    # a convergent, and the next term of the continued fraction is large.
    size, before, q = top, 1, 0
    largest = bottom * 10**12 // size
    while bottom and q * q <= largest:
        term, rest = divmod(top, bottom)
        if term > 500 and q:
            return True
        top, bottom, before, q = bottom, rest, q, term * q + before
    return q * q <= largest


def printed_fraction(written: Fraction, digits: int) -> Fraction | None:
    """The simple fraction whose nearest double prints as `written`, if there is one."""
    if not Fraction(1, 10**300) < abs(written) < 10**PRINTED_DOUBLE_DIGITS or digits > 80:
        return None
    nearest = float(written)
    resolution = max(Fraction(ulp(nearest)), abs(written) / 10**digits)
    candidates = [written.limit_denominator(max(1, isqrt(int(_CHANCE_OF_ACCIDENT / resolution))))]
    candidates.append(Fraction(f"{nearest:.10g}"))
    for candidate in candidates:
        double = float(candidate)
        rounded = Context(prec=digits).create_decimal_from_float(double)
        if written in (Fraction(rounded), Fraction(repr(double))):
            return candidate
    return None
