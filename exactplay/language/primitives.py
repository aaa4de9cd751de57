"""The maps from a vector to a strategy that learning rules are built from."""

from collections.abc import Iterable, Sequence
from typing import Any

from exactplay.language.terms import WALK, Term, Truth
from exactplay.language.unknown import UNKNOWN, escaped
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import any_of, maximum
from exactplay.numbers import simplex
from exactplay.support.errors import Undecided


def entries(name: str, argument: tuple[Term, ...], values: Sequence[Any]) -> Vector:
    """The vector `name(argument)`, or with no argument the input of that name."""
    size = len(values)
    return Vector([Term(v, "entry", (name, argument, i, size)) for i, v in enumerate(values)])


def _mapped(name: str, scores: Iterable[Any]) -> Vector:
    vector = Vector(scores)
    values = [entry._value for entry in vector]
    if any(value is UNKNOWN for value in values):
        return entries(name, vector, [UNKNOWN] * len(vector))
    try:
        return entries(name, vector, getattr(simplex, name)(values))
    except Undecided as error:
        raise escaped(error) from None


def best_response(scores: Iterable[Any]) -> Vector:
    """The vertex of an action with the highest score. The run's tiebreak picks among equals."""
    vector = Vector(scores)
    return entries("best_response", vector, [UNKNOWN] * len(vector))


def project(scores: Iterable[Any]) -> Vector:
    """The strategy nearest to a vector."""
    return _mapped("project", scores)


def softmax(scores: Iterable[Any]) -> Vector:
    """The strategy in proportion to the exponentials of the scores."""
    return _mapped("softmax", scores)


def normalise(weights: Iterable[Any]) -> Vector:
    """The strategy in proportion to weights that are not negative; uniform if all are 0."""
    vector = Vector(weights)
    if (walk := WALK.get()) is not None:
        negative: Truth = any_of(weight < 0 for weight in vector)
        walk.fails_if(negative)
    return _mapped("normalise", vector)


def positive(values: Any) -> Any:
    """Each entry, or 0 if that is larger."""
    if hasattr(values, "__iter__"):
        return Vector([maximum(value, 0) for value in values])
    return maximum(values, 0)
