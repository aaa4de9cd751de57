"""Turning the fast internal numbers into public ones, and public ones into other libraries'."""

import numbers
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from gmpy2 import mpq, mpz

from exactplay.numbers.arithmetic import Arithmetic, Number, Rational
from exactplay.numbers.surd import Exact, Surd
from exactplay.numbers.unreduced import lowest
from exactplay.support.errors import InputError

_WHOLE, _FRACTIONS = (int, mpz), (int, mpq, mpz, Fraction)
# Python refuses to print integers of over 4,300 digits, which is a little over 14,000 bits.
_PRINTABLE_BITS = 14_000
# A Fraction, a sympy number or an interval. Users know which from their setup, and need not narrow.
Public: TypeAlias = Any


class LongFraction(Fraction):
    """A fraction that still prints and pickles beyond Python's limit on int/str conversion."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(mpq(self.numerator, self.denominator))

    def __repr__(self) -> str:
        return f"Fraction({mpz(self.numerator)}, {mpz(self.denominator)})"

    def __format__(self, format_spec: str) -> str:
        return super().__format__(format_spec) if format_spec else str(self)

    def __mpq__(self) -> mpq:
        return mpq(self.numerator, self.denominator)

    def __reduce__(self) -> tuple[type[Fraction], tuple[int, int]]:
        return LongFraction, (self.numerator, self.denominator)


class _Reduced:
    """Passes for a Rational in lowest terms, so that Fraction skips a slow second gcd."""

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


numbers.Rational.register(_Reduced)


def fraction(value: Rational | Fraction) -> Fraction:
    """An integer or reduced rational of any library, as a Fraction."""
    top, bottom = int(value.numerator), int(value.denominator)
    if max(top.bit_length(), bottom.bit_length()) < _PRINTABLE_BITS:
        return Fraction(top, bottom)
    reduced: Any = _Reduced(top, bottom)
    return LongFraction(reduced)


def ratio(numerator: Number, denominator: Number) -> Number:
    """Exact division, where `/` on two integers would give a float."""
    dividend: Arithmetic = mpq(numerator) if isinstance(numerator, _WHOLE) else numerator
    return dividend / denominator


def plain(value: Exact | Fraction) -> Exact:
    """A whole number as an int and a fraction as an mpq, which are quickest; else as it is."""
    if not isinstance(value := lowest(value), _FRACTIONS):
        return value
    if value.denominator == 1:
        return int(value)
    return value if type(value) is mpq else mpq(value.numerator, value.denominator)


def public(value: Number) -> Public:
    """A Fraction, or a sympy number where irrational. An interval stays an interval."""
    if isinstance(value := lowest(value), int | mpq | mpz):
        return fraction(value)
    if isinstance(value, Surd):
        return to_sympy(value) if value.b else fraction(value.a)
    return value


def to_sympy(value: Any) -> Any:
    """An exact value, vector or matrix (or a zero-sum game's payoffs) in sympy, still exact."""
    import sympy

    value = getattr(value, "A", value) if not isinstance(value, sympy.MatrixBase) else value
    if isinstance(value, Surd):
        return to_sympy(value.a) + to_sympy(value.b) * sympy.sqrt(int(value.d))
    if isinstance(value, Sequence):
        return sympy.Matrix(_nested(value, to_sympy))
    if isinstance(value, sympy.Basic | sympy.MatrixBase):
        return value
    return sympy.Rational(int(value.numerator), int(value.denominator))


def to_numpy(value: Any, *, exact: bool = False) -> Any:
    """An exact value, vector or matrix as a NumPy array: of doubles, or of the exact objects."""
    import numpy

    value = getattr(value, "A", value)
    return numpy.array(value, dtype=object) if exact else numpy.array(_nested(value, float))


def to_mpmath(value: Any) -> Any:
    """A value, vector or matrix in mpmath, at its precision; in `iv` if it holds an interval."""
    import mpmath

    entries = to_numpy(value, exact=True)
    context = mpmath.iv if any(hasattr(entry, "lo") for entry in entries.flat) else mpmath.mp

    def convert(number: Any) -> object:
        if hasattr(number, "lo"):
            return context.mpf([convert(number.lo), convert(number.hi)])
        if not isinstance(number, numbers.Rational):
            if context is mpmath.iv:
                raise InputError("convert intervals and exact irrational numbers separately")
            return mpmath.mpf(to_sympy(number).evalf(mpmath.mp.dps + 5))
        top, bottom = int(number.numerator), int(number.denominator)
        # An interval rounds outwards, and a number once, to the nearest.
        return context.mpf(top) / bottom if context is mpmath.iv else mpmath.fdiv(top, bottom)

    converted = _nested(entries.tolist(), convert)
    return context.matrix(converted) if entries.ndim else converted


def _nested(value: object, convert: Callable[..., object]) -> object:
    if isinstance(value, Sequence):
        return [_nested(item, convert) for item in value]
    return convert(value)
