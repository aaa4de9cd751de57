"""Fractions too long to keep in lowest terms, whose gcd would cost more than all the rest."""

from fractions import Fraction
from functools import lru_cache
from math import gcd
from typing import Any

from exactplay.certificates.verifier.arithmetic import Number, Scalar

LONG_BITS = 1500


@lru_cache(maxsize=128)
def _cofactors(a: int, b: int) -> tuple[int, int, int]:
    """Quick, since the denominators of a run differ by short factors."""
    shared = gcd(a, b)
    return b // shared, a // shared, a * (b // shared)


class Ratio(Number):
    """A fraction other than 0, as it stands. Its denominator is positive."""

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator

    def __add__(self, other: Scalar) -> Any:
        if not isinstance(other, int | Fraction | Ratio):
            return other + self
        ours, theirs, common = _cofactors(self.denominator, other.denominator)
        top = self.numerator * ours + other.numerator * theirs
        return Ratio(top, common) if top else Fraction(0)

    def __mul__(self, other: Scalar) -> Any:
        if not isinstance(other, int | Fraction | Ratio):
            return other * self
        top = self.numerator * other.numerator
        return Ratio(top, self.denominator * other.denominator) if top else Fraction(0)

    def __neg__(self) -> Any:
        return Ratio(-self.numerator, self.denominator)

    def inverse(self) -> Scalar:
        return Fraction(self.denominator, self.numerator)

    def __floor__(self) -> int:
        return self.numerator // self.denominator

    def signs(self) -> set[int]:
        return {(self.numerator > 0) - (self.numerator < 0)}


def lowest(value: Any) -> Any:
    """Any number as it is, but a Ratio as a Fraction."""
    return Fraction(value.numerator, value.denominator) if isinstance(value, Ratio) else value


def eased(value: Scalar) -> Any:
    """The same number, in the form in which sums of it are quickest."""
    value = lowest(value)
    is_long = isinstance(value, Fraction) and value.denominator.bit_length() > LONG_BITS
    return Ratio(value.numerator, value.denominator) if is_long else value
