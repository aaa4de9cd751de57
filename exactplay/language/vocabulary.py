"""The words that claims and rules are written in."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from exactplay.language.paths import connect, explore, known, note_norm, outcomes
from exactplay.language.roots import is_never_negative
from exactplay.language.terms import Term, Truth, made, number, term, truth
from exactplay.language.vectors import Vector, is_many, operand, wrapped
from exactplay.record.tree import SILENT, TRUE, ZERO, Node, make


def _items(arguments: Iterable[object]) -> Iterator[object]:
    for argument in arguments:
        if is_many(argument):
            yield from argument
        else:
            yield argument


def all_of(*conditions: object) -> Truth:
    """Every condition holds. Each argument is a condition or an iterable of them."""
    return Truth(connect("all", map(truth, _items(conditions))))


def any_of(*conditions: object) -> Truth:
    """At least one condition holds."""
    return Truth(connect("any", map(truth, _items(conditions))))


def implies(premise: object, conclusion: object) -> Truth:
    """If the premise holds, so does the conclusion; if not, the case is not counted as checked.

    Give the conclusion as a `lambda:` when it has a meaning only under the premise.
    """
    if (holds := known(given := truth(premise))) is not None and not holds:
        then = SILENT
    else:
        then = on_every_path(conclusion, given) if callable(conclusion) else truth(conclusion)
    return Truth(then if given is TRUE else made("implies", given, then))


def on_every_path(predicate: Callable[[], object], premise: Node = TRUE) -> Node:
    """What a function says, whichever way it branches."""
    paths = explore(lambda: truth(predicate()), premise)
    said = outcomes(paths) if known(premise) else [p.outcome for p in paths if p.outcome]
    if len(paths) == 1 or (len(said) == len(paths) and all(known(s) is False for s in said)):
        return said[0] if said else SILENT
    return connect("all", (make("implies", (p.condition, p.outcome or SILENT)) for p in paths))


def iff(left: object, right: object) -> Truth:
    """Both hold or neither does."""
    return all_of(implies(left, right), implies(right, left))


def _reduced(op: str, arguments: Iterable[object]) -> Term:
    parts: list[Node] = []
    for argument in arguments:
        if type(argument) is Vector and argument._node.op != "vector":
            parts.append(made(op, argument._node))
        else:
            parts += map(number, _items([argument]))
    if not parts and op != "sum":
        raise ValueError(f"the {op}imum of no numbers")
    return Term(made(op, *parts) if parts else ZERO)


def maximum(*values: object) -> Term:
    """The largest of the numbers."""
    return _reduced("max", values)


def minimum(*values: object) -> Term:
    """The least of the numbers."""
    return _reduced("min", values)


def total(*values: object) -> Term:
    """The sum of the numbers."""
    return _reduced("sum", values)


def dot(left: Iterable[object], right: Iterable[object]) -> Term:
    """The inner product."""
    return Term(made("dot", Vector(left)._node, Vector(right)._node))


def norm(vector: Iterable[object], p: object = 2) -> Term:
    """The Euclidean length, exact where it is squared or compared; or p is 1 or `"inf"`."""
    v = Vector(vector)
    if p in (1, "inf", "∞", math.inf):
        return total(abs(v)) if p == 1 else maximum(abs(v))
    if p != 2:
        raise ValueError('norm takes 1, 2 or "inf"')
    note_norm()
    return Term(make("sqrt", (dot(v, v)._node,)))


def below_root(value: object, square: object) -> Truth:
    """value ≤ √square, decided exactly by squaring."""
    side = term(value)
    # The comparison that says most comes first, since a witness leads with it.
    return any_of(side**2 <= square, all_of(side <= 0, term(square) >= 0))


def is_integer(value: object) -> Truth:
    """The number is whole."""
    return Truth(made("integer", number(value)))


def where(condition: object, then: object, otherwise: object) -> Any:
    """One number or the other, as the condition holds or fails; or one vector or the other."""
    if is_many(then) != is_many(otherwise):
        raise TypeError("where takes two numbers or two vectors")
    return wrapped(made("where", truth(condition), operand(then), operand(otherwise)))


def exp(value: object) -> Any:
    """e to the power of a number, or of each entry. On a run it is a certified interval."""
    return wrapped(made("exp", operand(value)))


def log(value: object) -> Any:
    """The natural logarithm of a number, or of each entry."""
    return wrapped(made("log", operand(value)))


def sqrt(value: object) -> Any:
    """The square root of a number, or of each entry. `below_root` is quicker where it will do."""
    square = operand(value)
    return wrapped(make("sqrt", (square,)) if is_never_negative(square) else made("sqrt", square))


def positive(values: object) -> Any:
    """Each entry, or 0 if that is larger."""
    return wrapped(made("positive", operand(values)))


def best_response(scores: Iterable[object]) -> Vector:
    """The vertex of an action with the highest score. The run's tiebreak picks among equals."""
    return Vector(made("best_response", Vector(scores)._node))


def project(scores: Iterable[object]) -> Vector:
    """The strategy nearest to a vector."""
    return Vector(made("project", Vector(scores)._node))


def softmax(scores: Iterable[object]) -> Vector:
    """The strategy in proportion to the exponentials of the scores."""
    return Vector(made("softmax", Vector(scores)._node))


def normalise(weights: Iterable[object]) -> Vector:
    """The strategy in proportion to weights that are not negative; uniform if all are 0."""
    return Vector(made("normalise", Vector(weights)._node))


class Hint(NamedTuple):
    """A fact of arithmetic, applied to particular numbers."""

    rule: Callable[..., object]
    arguments: tuple[object, ...]


def arithmetic(rule: Callable[..., object]) -> Callable[..., Hint]:
    """Mark a statement about real numbers; calling it gives a hint for a claim's `hints`.

    `prove` first proves the statement for all reals, so a false one cannot lead to a proof.
    """
    return lambda *arguments: Hint(rule, arguments)
