"""The fold that gives a node's value, in whatever arithmetic its inputs come in.

A vector's value is a list. None is a value that is not known, and it spreads to whatever needs it.
"""

import operator
from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any, NoReturn

from exactplay.numbers import functions, simplex
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.extremes import largest, least
from exactplay.record.tree import IRRATIONAL, MAPS, OPEN, Fold, Node

# The sort of its node tells whether it is a number, a truth value or a list.
Value = Any
# Gives the value of an open node.
Source = Callable[["Evaluation", Node], Value]
Rule = Callable[["Evaluation", Node], Value]

RELATIONS: dict[str, Callable[[Value, Value], bool]] = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}
ON_NUMBERS: dict[str, Callable[..., Value]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "neg": operator.neg, "abs": abs},
    **{"/": functions.divide, "//": functions.floor_divide, "**": functions.power},
    **{name: getattr(functions, name) for name in ("positive", "exp", "log", "sqrt")},
    "integer": lambda value: value == functions.floor_divide(value, 1),
}


def fault() -> NoReturn:
    """What a path that raised comes to."""
    raise ValueError("it raises an error here")


def level(scores: Sequence[Number], name: str) -> Number:
    """The number that a projection takes from its scores, or a softmax from their exponents."""
    if name == "softmax":
        return simplex.log_sum_exp(scores)
    return largest([*map(operator.sub, scores, simplex.project(scores))])


def _strict(apply: Callable[["Evaluation", Node, list[Value]], Value]) -> Rule:
    def rule(fold: "Evaluation", node: Node) -> Value:
        values = [*map(fold, node.args)]
        for value in values:
            if value is None:
                return None
        return apply(fold, node, values)

    return rule


def _entrywise(function: Callable[..., Value]) -> Rule:
    def apply(fold: "Evaluation", node: Node, values: list[Value]) -> Value:
        bits = [fold.bits] * (node.op in IRRATIONAL)
        if not node.size:
            return function(*values, *bits)
        columns = [v if arg.size else repeat(v) for arg, v in zip(node.args, values, strict=True)]
        return [*map(function, *columns, *map(repeat, bits))]

    return _strict(apply)


def _reduction(function: Callable[[Sequence[Number]], Number]) -> Rule:
    return _strict(lambda _, node, values: function(values[0] if node.args[0].size else values))


def _mapped(fold: "Evaluation", node: Node, values: list[Value]) -> Value:
    return getattr(simplex, node.op)(values[0], *[fold.bits] * (node.op in IRRATIONAL))


def _connected(fold: "Evaluation", node: Node) -> bool | None:
    decisive, known = node.op == "any", True
    for part in node.args:
        if (value := fold(part)) is None:
            known = False
        elif value == decisive:
            return decisive
    return not decisive if known else None


def _chosen(fold: "Evaluation", node: Node) -> Value:
    if (test := fold(node.args[0])) is None:
        return None
    return fold(node.args[1]) if test else node.op == "implies" or fold(node.args[2])


class Evaluation(Fold[Value]):
    """Values, with those of the open nodes from a source. `bits` is the precision of intervals."""

    def __init__(self, source: Source = lambda *_: None, bits: int = functions.BITS) -> None:
        self.done, self.source, self.bits = {}, source, bits

    rules = {  # noqa: RUF012
        **{op: _entrywise(function) for op, function in (ON_NUMBERS | RELATIONS).items()},
        **dict.fromkeys(OPEN, lambda fold, node: fold.source(fold, node)),
        **dict.fromkeys(MAPS, _strict(_mapped)),
        **dict.fromkeys(("all", "any"), _connected),
        **dict.fromkeys(("where", "implies"), _chosen),
        "constant": lambda _, node: node.data,
        "silent": lambda *_: True,
        "fault": lambda *_: fault(),
        "not": _strict(lambda _, node, values: not values[0]),
        "vector": _strict(lambda _, node, values: values),
        "index": _strict(lambda _, node, values: values[0][node.data]),
        "dot": _strict(lambda _, node, values: sum(map(operator.mul, *values))),
        "level": _strict(lambda _, node, values: level(values[0], node.data)),
        "sum": _reduction(sum),
        "max": _reduction(largest),
        "min": _reduction(least),
    }
