"""What the solver is told about each function that is no polynomial. Nothing else is assumed."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from exactplay.language.terms import Term, Truth
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import all_of, any_of, exp, iff, implies, total
from exactplay.solver.unknowns import define, strategy, unknown_of, variable


def _defined(name: str, axioms: Callable[[Term], Sequence[Truth]], **kind: bool) -> Term:
    value = variable(name, None, **kind)
    define([value], *axioms(value))
    return value


def extreme(op: str, parts: Sequence[Term], positive: bool) -> Term:
    """A maximum or a minimum: one of the parts, and beyond them all."""

    def axioms(value: Term) -> list[Truth]:
        bounds = [value >= part if op == "max" else value <= part for part in parts]
        return [*bounds, any_of(value == part for part in parts)]

    return _defined(op, axioms, positive=positive)


def choice(test: Truth, then: Term, otherwise: Term) -> Term:
    """One number or the other."""
    return _defined("where", lambda v: [implies(test, v == then), test | (v == otherwise)])


def _quotient(top: Term, bottom: Term) -> Term:
    return _defined("quotient", lambda q: [(bottom == 0) | (q * bottom == top)])


def _floor(top: Term, bottom: Term) -> Term:
    def axioms(q: Term) -> list[Truth]:
        low, high = q * bottom, (q + 1) * bottom
        upwards, downwards = (low <= top) & (top < high), (low >= top) & (top > high)
        return [implies(bottom > 0, upwards), implies(bottom < 0, downwards)]

    return _defined("floor", axioms, whole=True)


def _make_exponential(e: Term, power: Term) -> Term:
    # A query adds `between_exponentials` for each two that it mentions.
    unknown_of(e).power, unknown_of(e).positive = power, True
    define([e], e >= 1 + power, (power > 0) | (e <= 1))
    return e


def between_exponentials(one: Term, power: Term, other: Term, rival: Term, convex: bool) -> Truth:
    """exp rises; and, where that is asked for, it lies above its tangents."""
    rises = iff(rival < power, other < one) & iff(rival > power, other > one)
    tangents = (one >= other * (1 + power - rival)) & (other >= one * (1 + rival - power))
    return rises & tangents if convex else rises


def _softmax(y: Vector) -> list[Term]:
    """xᵢ = exp(yᵢ − level), where the level, which comes last, makes the sum 1: log Σ exp y."""
    x, level = strategy("x", len(y)), variable("level")
    for i, p in enumerate(x):
        unknown_of(_make_exponential(p, y[i] - level)).place = i
    define([level], total(x) == 1)
    return [*x, level]


def _logarithm(value: Term) -> Term:
    return _defined("log", lambda power: [(value <= 0) | (exp(power) == value)])


def _root(square: Term) -> Term:
    return _defined("sqrt", lambda root: [root >= 0, (square < 0) | (root * root == square)])


def _projection(y: Vector) -> list[Term]:
    """The KKT conditions: x is what is left of y above a level, which comes last."""
    x, level = strategy("x", len(y)), variable("level")
    gaps = y - level
    kkt = (((p == gap) & (p > 0)) | ((p == 0) & (gap <= 0)) for p, gap in zip(x, gaps, strict=True))
    define([*x, level], total(x) == 1, *kkt)
    return [*x, level]


def _normalised(weights: Vector) -> Vector:
    x, mass = strategy("x", len(weights)), total(weights)
    shares = implies(mass > 0, x * mass == weights)
    uniform = implies(mass == 0, x == Fraction(1, len(x)))
    define(x, implies(all_of(w >= 0 for w in weights), shares & uniform))
    return x


FUNCTIONS: dict[str, Callable[..., Term]] = {
    "/": _quotient,
    "//": _floor,
    "exp": lambda power: _make_exponential(variable("exp"), power),
}
FUNCTIONS |= {"log": _logarithm, "sqrt": _root}
MAPS: dict[str, Callable[[Vector], Sequence[Term]]] = {
    "project": _projection,
    "normalise": _normalised,
}
MAPS |= {"softmax": _softmax}
