"""Evaluating a program's lines, on the engine's numbers or on the solver's terms."""

import ast
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import repeat
from types import CodeType
from typing import Any, NoReturn

from gmpy2 import mpq

from exactplay.language.terms import ARITHMETIC, raised
from exactplay.numbers import functions, simplex
from exactplay.numbers.extremes import largest, least
from exactplay.rules.program import Lines

# These do not evaluate what they do not need, so that a guard can protect a division.
_LAZY = {
    "where": lambda test, then, otherwise: ast.IfExp(test, then, otherwise),
    "all_of": lambda *parts: ast.BoolOp(ast.And(), [ast.Constant(True), *parts]),
    "any_of": lambda *parts: ast.BoolOp(ast.Or(), [ast.Constant(False), *parts]),
    "implies": lambda given, then: ast.IfExp(given, then, ast.Constant(True)),
}


class Scope(dict[str, Any]):
    """The values of one player's lines. Each, and each input, is computed when first needed."""

    def __init__(
        self, lines: Lines, words: dict[str, Any], read: Callable[[str], Any], lazy: bool = True
    ) -> None:
        self._codes, self._words, self._read = _compiled(lines, lazy), words, read

    def __missing__(self, name: str) -> Any:
        if name in self._words:
            return self._words[name]
        code = self._codes.get(name)
        if type(code) is CodeType:
            value = eval(code, self._words, self)
        else:
            value = self._read(name) if code is None else code
        self[name] = value
        return value


class _Prepared(ast.NodeTransformer):
    """Makes a line's text Python: exact constants, vectors from lists, and indices from 0."""

    def __init__(self, table: dict[str, Any], lazy: bool) -> None:
        self.table, self.lazy = table, lazy

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if type(node.value) is not int:
            return node
        self.table[name := f"#{node.value}"] = mpq(node.value)
        return ast.Name(name, ast.Load())

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        return ast.Name(ast.unparse(node), ast.Load())

    def visit_List(self, node: ast.List) -> ast.AST:
        self.generic_visit(node)
        return ast.Call(ast.Name("vector", ast.Load()), [node], [])

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        index = ast.Constant(ast.literal_eval(node.slice) - 1)
        return ast.Subscript(self.visit(node.value), index, ast.Load())

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if isinstance(node.op, ast.Pow):
            return ast.Call(ast.Name("power", ast.Load()), [self.visit(node.left), node.right], [])
        self.generic_visit(node)
        word = {ast.Div: "divide", ast.FloorDiv: "floor_divide"}.get(type(node.op))
        return ast.Call(ast.Name(word, ast.Load()), [node.left, node.right], []) if word else node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        special: Any = self.lazy and _LAZY.get(ast.unparse(node.func))
        return special(*node.args) if special else node


@lru_cache(maxsize=256)
def _compiled(lines: Lines, lazy: bool) -> Mapping[str, Any]:
    table: dict[str, Any] = {}
    for name, text in lines:
        tree = _Prepared(table, lazy).visit(ast.parse(text, mode="eval"))
        table[name] = compile(ast.fix_missing_locations(tree), "<rule>", "eval")
    return table


def entrywise(apply: Callable[..., Any], kind: Any) -> Callable[..., Any]:
    """A function of numbers that also takes vectors of this kind, entry by entry."""

    def spread(*values: Any) -> Any:
        if kind not in map(type, values):
            return apply(*values)
        return kind(map(apply, *[v if type(v) is kind else repeat(v) for v in values]))

    return spread


def _operator(apply: Callable[[Any, Any], Any], swap: bool = False) -> Any:
    def method(row: "Row", other: Any) -> "Row":
        others = other if type(other) is Row else repeat(other)
        return Row(map(apply, others, row) if swap else map(apply, row, others))

    return method


class Row(list[Any]):
    """A vector of the engine's numbers."""

    __slots__ = ()

    __add__ = __radd__ = __iadd__ = _operator(operator.add)
    __mul__ = __rmul__ = __imul__ = _operator(operator.mul)
    __sub__, __rsub__ = _operator(operator.sub), _operator(operator.sub, True)

    def __neg__(self) -> "Row":
        return Row(map(operator.neg, self))


def _fault() -> NoReturn:
    raise ValueError("the rule raises here")


def _of_all(reduce: Callable[[Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(values[0] if values and type(values[0]) is Row else values)


def number_words(bits: int) -> dict[str, Any]:
    """What a program's words mean on numbers, apart from those that need a game or a tiebreak."""
    words: dict[str, Any] = {
        "vector": Row,
        "fault": _fault,
        "not_": operator.not_,
        "is_integer": lambda value: value == ARITHMETIC["//"](value, 1),
        "max": _of_all(largest),
        "min": _of_all(least),
        "sum": _of_all(lambda values: sum(values, simplex.ZERO)),
        "project": lambda y: Row(simplex.project(y)),
        "normalise": lambda weights: Row(simplex.normalise(weights)),
        "softmax": lambda y: Row(simplex.softmax(y, bits)),
    }
    each: dict[str, Callable[..., Any]] = {
        "divide": ARITHMETIC["/"],
        "floor_divide": ARITHMETIC["//"],
        "power": raised,
        "abs": abs,
        "positive": lambda value: largest([value, simplex.ZERO]),
        "exp": lambda value: functions.exp(value, bits),
        "log": lambda value: functions.log(value, bits),
        "sqrt": lambda value: functions.sqrt(value, bits),
    }
    return words | {name: entrywise(apply, Row) for name, apply in each.items()}
