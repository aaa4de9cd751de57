"""Evaluating a program's lines on the solver's terms."""

import ast
from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import repeat
from types import CodeType
from typing import Any

from gmpy2 import mpq

from exactplay.rules.listing import Lines


class Scope(dict[str, Any]):
    """The values of one player's lines. Each, and each input, is computed when first needed."""

    def __init__(self, lines: Lines, words: dict[str, Any], read: Callable[[str], Any]) -> None:
        self._codes, self._words, self._read = _compiled(lines), words, read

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

    def __init__(self, table: dict[str, Any]) -> None:
        self.table = table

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


@lru_cache(maxsize=256)
def _compiled(lines: Lines) -> Mapping[str, Any]:
    table: dict[str, Any] = {}
    for name, text in lines:
        tree = _Prepared(table).visit(ast.parse(text, mode="eval"))
        table[name] = compile(ast.fix_missing_locations(tree), "<rule>", "eval")
    return table


def entrywise(apply: Callable[..., Any], kind: Any) -> Callable[..., Any]:
    """A function of numbers that also takes vectors of this kind, entry by entry."""

    def spread(*values: Any) -> Any:
        if kind not in map(type, values):
            return apply(*values)
        return kind(map(apply, *[v if type(v) is kind else repeat(v) for v in values]))

    return spread
