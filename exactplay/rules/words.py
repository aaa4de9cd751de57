"""What a program's words mean on the engine's numbers."""

import operator
from collections.abc import Sequence
from itertools import repeat
from typing import Any, NoReturn

from gmpy2 import mpq, mpz

from exactplay.language.terms import ARITHMETIC, raised
from exactplay.numbers import functions, simplex
from exactplay.numbers.extremes import largest, least
from exactplay.numbers.text import is_interval

# Most rounds have no other numbers, and these need none of the care that ramps and intervals do.
RATIONAL = frozenset({int, type(mpq()), type(mpz())})


class Row(list[Any]):
    """A vector in a rule's memory."""

    __slots__ = ()

    def __add__(self, other: Any) -> "Row":
        return Row(map(operator.add, self, other))

    def __sub__(self, other: Any) -> "Row":
        return Row(map(operator.sub, self, other))

    def __mul__(self, factor: Any) -> "Row":
        return Row(map(operator.mul, self, repeat(factor)))


def _fault() -> NoReturn:
    raise ValueError("the rule raises here")


def _positive(value: Any) -> Any:
    if type(value) in RATIONAL:
        return value if value > 0 else 0
    return value.larger(0) if is_interval(value) else largest([value, 0])


def _project(y: Sequence[Any]) -> list[Any]:
    if not RATIONAL.issuperset(map(type, y)):
        return simplex.project(y)
    size, excess = 0, -1
    for value in sorted(y, reverse=True):
        if size * value <= excess:
            break
        size, excess = size + 1, excess + value
    if size == 1:
        return [1 if value > excess else 0 for value in y]
    level = excess / mpq(size)
    return [value - level if value > level else 0 for value in y]


def _normalise(weights: Sequence[Any]) -> list[Any]:
    if RATIONAL.issuperset(map(type, weights)) and min(weights) >= 0 and (total := sum(weights)):
        total = mpq(total)
        return [1 if w == total else w / total if w else 0 for w in weights]
    if all(map(is_interval, weights)):
        from exactplay.numbers.enclosed import shares

        return shares(weights) or simplex.normalise(weights)
    return simplex.normalise(weights)


def _softmax(y: Sequence[Any], bits: int) -> list[Any]:
    if not all(map(is_interval, y)):
        return simplex.softmax(y, bits)
    shift = largest(y).endpoint(1)
    return _normalise([(value - shift).exp() for value in y])


WORDS: dict[str, Any] = {
    "Row": Row,
    "add": operator.add,
    "sub": operator.sub,
    "fault": _fault,
    "is_integer": lambda value: value == ARITHMETIC["//"](value, 1),
    "max": largest,
    "min": least,
    "project": _project,
    "normalise": _normalise,
    "softmax": _softmax,
    "divide": ARITHMETIC["/"],
    "floor_divide": ARITHMETIC["//"],
    "power": raised,
    "positive": _positive,
    "exp": functions.exp,
    "log": functions.log,
    "sqrt": functions.sqrt,
}
