"""Unknown reals. Each carries its axioms, which join a query only if the unknown does."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

from exactplay.language.terms import Term, Truth, term
from exactplay.language.unknown import UNKNOWN
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import all_of, total


@dataclass(eq=False)
class Unknown:
    """`strategy` is the vector that it is an entry of, if it is one; `vertex` if that is pure."""

    name: str
    positive: bool = False
    whole: bool = False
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


def variable(name: str, *, positive: bool = False, whole: bool = False) -> Term:
    """A real unknown."""
    return Term(UNKNOWN, "variable", (Unknown(name, positive, whole),))


def variables(name: str, n: int) -> Vector:
    """Unknowns name_1 to name_n."""
    return Vector(variable(f"{name}_{i + 1}") for i in range(n))


def unknown_of(number: Term) -> Unknown:
    """What is known of a variable."""
    unknown: Unknown = number._args[0]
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


def strategy(name: str, n: int, *, vertex: bool = False) -> Vector:
    """An unknown point of the simplex."""
    x = variables(name, n)
    ranges = ((p == 0) | (p == 1) if vertex else p >= 0 for p in x)
    define(x, all_of(ranges))
    sums_to(x, term(1), eliminate=not vertex)
    for unknown in map(unknown_of, x):
        unknown.strategy, unknown.vertex = x, vertex
    return x
