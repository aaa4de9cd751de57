"""Polynomials over numbered unknowns. −i stands for the inverse of unknown i, which is positive."""

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from functools import lru_cache

from gmpy2 import mpq

from exactplay.language.escapes import NotSymbolic

Monomial = tuple[int, ...]
Polynomial = dict[Monomial, mpq]
Frozen = tuple[tuple[Monomial, mpq], ...]
ONE = mpq(1)
_MOST_TERMS = 200_000


def times(left: Monomial, right: Monomial) -> Monomial:
    """The product of two monomials."""
    if not left or not right:
        return left or right
    factors = sorted(left + right)
    if factors[0] < 0:
        for inverse in [factor for factor in factors if factor < 0]:
            if -inverse in factors:
                factors.remove(inverse)
                factors.remove(-inverse)
    return tuple(factors)


def combined(parts: Iterable[tuple[int | mpq, Polynomial]]) -> Polynomial:
    """A sum of polynomials, each with its weight."""
    total: Polynomial = {}
    for weight, part in parts:
        if weight != 1:
            part = {monomial: value * weight for monomial, value in part.items()}
        if total.keys().isdisjoint(part):
            total |= part
            continue
        for monomial, value in part.items():
            if monomial not in total or (value := total[monomial] + value):
                total[monomial] = value
            else:
                del total[monomial]
    return total


def minus(left: Polynomial, right: Polynomial) -> Polynomial:
    """The difference."""
    return combined([(1, left), (-1, right)])


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    """The product, multiplied out."""
    if len(left) * len(right) > _MOST_TERMS:
        raise NotSymbolic("multiplied out, it is too large for the solver")
    if len(left) > len(right):
        left, right = right, left
    rows = [{times(m, n): a * b for n, b in right.items()} for m, a in left.items()]
    return rows[0] if len(rows) == 1 else combined([(1, row) for row in rows])


def constant_of(polynomial: Polynomial) -> mpq | None:
    """Its value if it is a constant, else None."""
    return polynomial.get((), mpq(0)) if len(polynomial) <= (() in polynomial) else None


def inverse(monomial: Monomial) -> Monomial:
    """The inverse of a product of positive unknowns."""
    return tuple([-factor for factor in reversed(monomial)])


def common_factor(monomials: Iterable[Monomial], positive: set[int]) -> Monomial:
    """The product of positive unknowns that leaves no inverse, and no such unknown in all."""
    everything = list(monomials)
    if not everything:
        return ()
    suspects = {-m[0] for m in everything if m and m[0] < 0}
    if suspects:
        suspects = {-factor for m in everything for factor in m if factor < 0}
    suspects |= positive.intersection(*everything[:2])
    factors: list[int] = []
    for unknown in suspects:
        least = min(m.count(unknown) - m.count(-unknown) for m in everything)
        factors += [unknown if least > 0 else -unknown] * abs(least)
    return tuple(sorted(factors))


def frozen(polynomial: Polynomial) -> Frozen:
    """A form that can be a key."""
    return tuple(sorted(polynomial.items()))


@lru_cache(maxsize=2**14)
def splits(monomial: Monomial) -> Set[tuple[Monomial, Monomial]]:
    """Each way of writing a monomial as a product of two."""
    found: set[tuple[Monomial, Monomial]] = {((), ())}
    for unknown, power in sorted(Counter(monomial).items()):
        found = {
            (left + (unknown,) * k, right + (unknown,) * (power - k))
            for left, right in found
            for k in range(power + 1)
        }
    return found


def value_at(polynomial: Iterable[tuple[Monomial, mpq]], values: Mapping[Monomial, mpq]) -> mpq:
    """Its value when each monomial has one of its own."""
    return sum([weight * values[monomial] for monomial, weight in polynomial])
