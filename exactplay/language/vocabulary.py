"""The words that claims and rules are written in. They work alike on runs and on unknowns."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from exactplay.language.paths import explore
from exactplay.language.terms import (
    SILENT,
    TRUE,
    WALK,
    Term,
    Truth,
    applied,
    connect,
    term,
    truth,
)
from exactplay.language.unknown import UNKNOWN
from exactplay.language.vectors import Vector
from exactplay.numbers import functions
from exactplay.numbers.extremes import largest, least


def _items(arguments: tuple[Any, ...]) -> Iterator[Any]:
    for argument in arguments:
        if type(argument) in (Truth, Term) or not hasattr(argument, "__iter__"):
            yield argument
        else:
            yield from argument


def all_of(*conditions: Any) -> Truth:
    """Every condition holds. Each argument is a condition or an iterable of them."""
    return connect("all", _items(conditions))


def any_of(*conditions: Any) -> Truth:
    """At least one condition holds."""
    return connect("any", _items(conditions))


def implies(premise: Any, conclusion: Any | Callable[[], Any]) -> Truth:
    """If the premise holds, so does the conclusion; if not, the case is not counted as checked.

    Give the conclusion as a `lambda:` when it has a meaning only under the premise.
    """
    given = truth(premise)
    if given._value is False:
        return Truth(True, "implies", (given, SILENT))
    if not callable(conclusion):
        then = truth(conclusion)
    else:
        then = truth(conclusion()) if WALK.get() is None else on_every_path(conclusion, given)
    return Truth(UNKNOWN if given._value is UNKNOWN else then._value, "implies", (given, then))


def on_every_path(predicate: Callable[[], Any], premise: Truth = TRUE) -> Truth:
    """What a function of unknowns says, whichever way it branches."""
    paths = explore(lambda: truth(predicate()), premise)
    if premise._value is True and all(path.error for path in paths):
        raise next(path.error for path in paths if path.error)
    said = [(path.condition, SILENT if path.error else path.outcome) for path in paths]
    if len(said) == 1:
        return said[0][1]
    if all(outcome._value is False for _, outcome in said):
        return said[0][1]
    return all_of(implies(*pair) for pair in said)


def iff(left: Any, right: Any) -> Truth:
    """Both hold or neither does."""
    return all_of(implies(left, right), implies(right, left))


def _reduced(op: str, function: Callable[[Any], Any], arguments: tuple[Any, ...]) -> Term:
    items = list(_items(arguments))
    if not items and op != "sum":
        raise ValueError(f"the {op}imum of no numbers")
    return applied(op, lambda *values: function(values), *items)


def maximum(*values: Any) -> Term:
    """The largest of the numbers."""
    return _reduced("max", largest, values)


def minimum(*values: Any) -> Term:
    """The least of the numbers."""
    return _reduced("min", least, values)


def total(*values: Any) -> Term:
    """The sum of the numbers."""
    return _reduced("sum", sum, values)


def dot(left: Iterable[Any], right: Iterable[Any]) -> Term:
    """The inner product."""
    return total([term(a) * b for a, b in zip(left, right, strict=True)])


def below_root(value: Any, square: Any) -> Truth:
    """value ≤ √square, decided exactly by squaring."""
    number = term(value)
    # The comparison that says most comes first, since a witness leads with it.
    return any_of(number**2 <= square, all_of(number <= 0, term(square) >= 0))


def is_integer(value: Any) -> Truth:
    """The number is whole."""
    number = term(value)
    if number._value is UNKNOWN:
        return Truth(UNKNOWN, "integer", (number,))
    return number == number // 1


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    """One number or the other, as the condition holds or fails; or one vector or the other."""
    test = truth(condition)
    if hasattr(then, "__iter__") or hasattr(otherwise, "__iter__"):
        return Vector(where(test, *pair) for pair in zip(then, otherwise, strict=True))
    if test._value is UNKNOWN:
        return Term(UNKNOWN, "ite", (test, term(then), term(otherwise)))
    return term(then if test else otherwise)


def _function(name: str, value: Any, undefined: Callable[[Term], Truth] | None = None) -> Any:
    if hasattr(value, "__iter__"):
        return Vector(_function(name, entry, undefined) for entry in value)
    number = term(value)
    if undefined and number._value is UNKNOWN and (walk := WALK.get()) is not None:
        walk.fails_if(undefined(number))
    return applied(name, getattr(functions, name), number)


def exp(value: Any) -> Any:
    """e to the power of a number, or of each entry. On a run it is a certified interval."""
    return _function("exp", value)


def log(value: Any) -> Any:
    """The natural logarithm of a number, or of each entry."""
    return _function("log", value, lambda number: number <= 0)


def sqrt(value: Any) -> Any:
    """The square root of a number, or of each entry. `below_root` is quicker where it will do."""
    return _function("sqrt", value, lambda number: number < 0)


class Hint(NamedTuple):
    """A fact of arithmetic, applied to particular numbers."""

    rule: Callable[..., Any]
    arguments: tuple[Any, ...]


def arithmetic(rule: Callable[..., Any]) -> Callable[..., Hint]:
    """Mark a statement about real numbers; calling it gives a hint for a claim's `hints`.

    `prove` first proves the statement for all reals, so a false one cannot lead to a proof.
    """
    return lambda *arguments: Hint(rule, arguments)
