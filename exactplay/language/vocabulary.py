"""The words that claims are written in. They work alike on runs and on solver terms."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, SupportsIndex, overload

from exactplay.language.terms import UNKNOWN, Term, Truth, term
from exactplay.numbers.extremes import largest

TRUE, FALSE = Truth(True, "constant", ()), Truth(False, "constant", ())
# What a plain predicate's None means: the claim says nothing about this case.
SILENT = Truth(True, "silent", ())


class Vector(tuple[Term, ...]):
    """Numbers indexed by action, from 0 and round the cycle: `y[n]` is `y[0]`."""

    __slots__ = ()

    @overload
    def __getitem__(self, index: SupportsIndex) -> Term: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Term, ...]: ...
    def __getitem__(self, index: Any) -> Any:
        if index is None:
            raise TypeError("the index is None; a mixed strategy has no action")
        return tuple.__getitem__(self, index if type(index) is slice else index % len(self))

    def __sub__(self, other: Sequence[Any]) -> "Vector":
        return Vector([a - b for a, b in zip(self, other, strict=True)])

    def __add__(self, other: Sequence[Any]) -> "Vector":
        return Vector([a + b for a, b in zip(self, other, strict=True)])

    def __mul__(self, factor: Any) -> "Vector":
        return Vector([a * factor for a in self])

    __rmul__ = __mul__

    def __eq__(self, other: Any) -> Any:
        return all_of(a == b for a, b in zip(self, other, strict=True))

    def __ne__(self, other: Any) -> Any:
        return not_(self == other)

    def _unordered(self, other: Any) -> Any:
        raise TypeError("vectors have no order; compare their entries, with all_of or any_of")

    __lt__ = __le__ = __gt__ = __ge__ = _unordered
    __hash__ = tuple.__hash__


def truth(value: Any) -> Truth:
    """What a predicate gave, as a Truth. Anything but a truth value or None is a mistake."""
    if type(value) is Truth:
        return value
    if value is None:
        return SILENT
    if type(value).__name__ in ("bool", "bool_"):  # NumPy has its own
        return TRUE if value else FALSE
    raise TypeError(f"expected a truth value, not {type(value).__name__}")


def engaged(truth: Truth) -> bool:
    """Whether a true result says something, rather than resting on a premise that failed."""
    if truth.op == "implies":
        return engaged(truth.args[1])
    if truth.op in ("all", "any"):
        return any(map(engaged, truth.args))
    return truth.op != "silent"


def _items(arguments: tuple[Any, ...]) -> Iterator[Any]:
    for argument in arguments:
        if type(argument) in (Truth, Term) or not hasattr(argument, "__iter__"):
            yield argument
        else:
            yield from argument


def _connective(op: str, decisive: bool, arguments: tuple[Any, ...]) -> Truth:
    parts, value, vacuous = [], not decisive, None
    for item in _items(arguments):
        part = item if type(item) is Truth else truth(item)
        if part.value is decisive:
            if not decisive or engaged(part):
                return Truth(decisive, op, (part,))
            vacuous = part  # true, but a later part may also say something
        if part.value is UNKNOWN:
            value = UNKNOWN
        parts.append(part)
    return Truth(True, op, (vacuous,)) if vacuous is not None else Truth(value, op, tuple(parts))


def all_of(*conditions: Any) -> Truth:
    """Every condition holds. Each argument is a condition or an iterable of them."""
    return _connective("all", False, conditions)


def any_of(*conditions: Any) -> Truth:
    """At least one condition holds."""
    return _connective("any", True, conditions)


def not_(condition: Any) -> Truth:
    """The condition fails."""
    inner = truth(condition)
    return Truth(UNKNOWN if inner.value is UNKNOWN else not inner.value, "not", (inner,))


def implies(premise: Any, conclusion: Any | Callable[[], Any]) -> Truth:
    """If the premise holds, so does the conclusion; if not, the case is not counted as checked.

    Give the conclusion as a `lambda:` when it has a meaning only under the premise.
    """
    given = truth(premise)
    if given.value is False:
        return Truth(True, "implies", (given, SILENT))
    then = truth(conclusion() if callable(conclusion) else conclusion)
    return Truth(UNKNOWN if given.value is UNKNOWN else then.value, "implies", (given, then))


def iff(left: Any, right: Any) -> Truth:
    """Both hold or neither does."""
    return all_of(implies(left, right), implies(right, left))


def _terms(arguments: tuple[Any, ...]) -> tuple[Term, ...]:
    return tuple([item if type(item) is Term else term(item) for item in _items(arguments)])


def maximum(*values: Any) -> Term:
    """The largest of the numbers."""
    parts = _terms(values)
    return Term(largest([part.value for part in parts]), "max", parts)


def minimum(*values: Any) -> Term:
    """The least of the numbers."""
    parts = _terms(values)
    return Term(-largest([-part.value for part in parts]), "min", parts)


def total(*values: Any) -> Term:
    """The sum of the numbers."""
    parts = _terms(values)
    return Term(sum([part.value for part in parts]), "sum", parts)


def dot(left: Iterable[Any], right: Iterable[Any]) -> Term:
    """The inner product."""
    return total([a * b for a, b in zip(left, right, strict=True)])


def below_root(value: Any, square: Any) -> Truth:
    """value ≤ √square, decided exactly by squaring."""
    number = term(value)
    return any_of(all_of(number <= 0, term(square) >= 0), number**2 <= square)


def is_integer(value: Any) -> Truth:
    """The number is whole."""
    number = term(value)
    if number.value is UNKNOWN:
        return Truth(UNKNOWN, "integer", (number,))
    return truth(number == number // 1)


def where(condition: Any, then: Any, otherwise: Any) -> Term:
    """One number or the other, as the condition holds or fails."""
    test = truth(condition)
    if test.value is UNKNOWN:
        return Term(UNKNOWN, "ite", (test, term(then), term(otherwise)))
    return term(then if test else otherwise)


class Hint(NamedTuple):
    """A fact of arithmetic, applied to particular numbers."""

    rule: Callable[..., Any]
    arguments: tuple[Any, ...]


def arithmetic(rule: Callable[..., Any]) -> Callable[..., Hint]:
    """Mark a statement about real numbers; calling it gives a hint for a claim's `hints`.

    `prove` first proves the statement for all reals, so a false one cannot lead to a proof.
    """
    return lambda *arguments: Hint(rule, arguments)
