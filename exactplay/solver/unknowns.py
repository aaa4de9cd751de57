"""Unknown reals. Each carries its axioms, which join a query only if the unknown does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from exactplay.language.terms import Term, Truth, term
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import all_of, total
from exactplay.record.evaluate import Value
from exactplay.record.tree import fresh

# Gives the value that an unknown stands for on a real run, from whatever describes that run.
Meaning = Callable[..., Value]


@dataclass(eq=False)
class Unknown:
    """`strategy` is the vector that it is an entry of, if it is one; `vertex` if that is pure."""

    name: str
    positive: bool = False
    whole: bool = False
    meaning: Meaning | None = None
    axioms: list[Truth] = field(default_factory=list)
    strategy: Vector | None = None
    vertex: bool = False
    # A formula that its axioms make it equal to, by which a query may do without it.
    equals: Term | None = None
    # For an exponential: its power, and its place if it is an entry of a softmax.
    power: Term | None = None
    place: int | None = None
    # Unknowns are made in the order of their rounds.
    serial: int = field(default_factory=count().__next__)


def variable(
    name: str, meaning: Meaning | None = None, *, positive: bool = False, whole: bool = False
) -> Term:
    """A real unknown."""
    return Term(fresh(Unknown(name, positive, whole, meaning)))


def variables(name: str, n: int, meaning: Meaning | None = None) -> Vector:
    """Unknowns name_1 to name_n, which stand for the entries of a vector."""
    return Vector(
        variable(f"{name}_{i + 1}", meaning and partial(_entry, meaning, i)) for i in range(n)
    )


def _entry(meaning: Meaning, i: int, real: object) -> Value:
    return (vector := meaning(real)) and vector[i]


def unknown_of(number: Term) -> Unknown:
    """What is known of a variable."""
    unknown: Unknown = number._node.data
    return unknown


def define(terms: Sequence[Term], *axioms: Truth) -> None:
    """Tie axioms to variables."""
    for number in terms:
        unknown_of(number).axioms += axioms


def sums_to(x: Vector, mass: Term, *, eliminate: bool = True) -> None:
    """Tie some variables to their sum."""
    define(x, total(x) == mass)
    if eliminate and len(x) > 1:
        unknown_of(x[-1]).equals = mass - total(x[:-1])


def strategy(name: str, n: int, meaning: Meaning | None = None, *, vertex: bool = False) -> Vector:
    """An unknown point of the simplex."""
    x = variables(name, n, meaning)
    ranges = ((p == 0) | (p == 1) if vertex else p >= 0 for p in x)
    define(x, all_of(ranges))
    sums_to(x, term(1), eliminate=not vertex)
    for unknown in map(unknown_of, x):
        unknown.strategy, unknown.vertex = x, vertex
    return x
