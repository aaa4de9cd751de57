"""What a program's words mean on the engine's numbers."""

import operator
from itertools import repeat
from typing import Any, NoReturn

from exactplay.language.terms import ARITHMETIC, raised
from exactplay.numbers import functions, simplex
from exactplay.numbers.extremes import largest, least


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


WORDS: dict[str, Any] = {
    "Row": Row,
    "add": operator.add,
    "sub": operator.sub,
    "fault": _fault,
    "is_integer": lambda value: value == ARITHMETIC["//"](value, 1),
    "max": largest,
    "min": least,
    "project": simplex.project,
    "normalise": simplex.normalise,
    "softmax": simplex.softmax,
    "divide": ARITHMETIC["/"],
    "floor_divide": ARITHMETIC["//"],
    "power": raised,
    "positive": functions.positive,
    "exp": functions.exp,
    "log": functions.log,
    "sqrt": functions.sqrt,
}
