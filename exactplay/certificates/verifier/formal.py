"""Reading an expression as a form. Whatever is not linear in inner products is refused."""

import ast
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add

from exactplay.certificates.verifier.arithmetic import Refused, require
from exactplay.certificates.verifier.expressions import echo, parse
from exactplay.certificates.verifier.forms import Form
from exactplay.certificates.verifier.points import FACTS, Points

_STATED = {name: parse(text) for name, text in FACTS.items()}


class Beyond(Refused):
    """An expression that no proof for every dimension can speak of."""

    def __init__(self, reason: str, node: ast.AST) -> None:
        super().__init__(f"{reason}, in {echo(node)}")
        self.reason, self.node = reason, node


class Formal:
    """A subclass says what further names mean."""

    def __init__(self, points: Points, letters: Mapping[str, Form | None]) -> None:
        self.points, self.letters = points, letters

    def named(self, name: str, indices: Sequence[ast.expr]) -> Form:
        if indices or (value := self.letters.get(name)) is None:
            raise Refused("it needs more than inner products")
        return value

    def special(self, name: str, arguments: Sequence[ast.expr]) -> Form:
        raise Refused("it needs more than inner products")

    def divisor(self, value: Form) -> Form:
        return self.points.signs.factor(value)

    def product(self, left: Form, right: Form) -> Form:
        return left * right

    def value(self, node: ast.expr) -> Form:
        try:
            return self._value(node)
        except Refused as error:
            raise error if isinstance(error, Beyond) else Beyond(str(error), node) from None

    def _value(self, node: ast.expr) -> Form:
        match node:
            case ast.Constant(value=int(count)):
                return Form.of(count)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self.value(operand)
            case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(power))):
                require(power <= 64 and self.value(left).space is None, "bad power", Refused)
                return reduce(self.product, [self.value(left)] * power, Form.of(1))
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
                ours, theirs = self.value(left), self.value(right)
                return self._sum(ours, theirs if isinstance(op, ast.Add) else -theirs)
            case ast.BinOp(left=left, op=ast.Mult() | ast.Div() as op, right=right):
                ours, theirs = self.value(left), self.value(right)
                factor = theirs if isinstance(op, ast.Mult) else self.divisor(theirs).inverse()
                return self.product(ours, factor)
            case ast.Call(func=function, args=arguments, keywords=[]):
                return self._call(ast.unparse(function), arguments)
        indices: list[ast.expr] = []
        while isinstance(node, ast.Subscript):
            indices.insert(0, node.slice)
            node = node.value
        return self.named(ast.unparse(node), indices)

    def _sum(self, left: Form, right: Form) -> Form:
        if left.space is None and right.space is not None:
            left = self.points.spread(left, right.space)
        elif right.space is None and left.space is not None:
            right = self.points.spread(right, left.space)
        return left + right

    def _call(self, name: str, arguments: Sequence[ast.expr]) -> Form:
        points = self.points
        match name, arguments:
            case "dot", [left, right]:
                return points.inner(self.value(left), self.value(right))
            case "sum", [only] if (v := self.value(only)).space is not None:
                return points.inner(v, points.spread(Form.of(1), v.space))
            case "sum", _:
                total = reduce(add, map(self.value, arguments))
                require(total.space is None, "sum takes numbers, or one vector", Refused)
                return total
            case "project" | "positive" | "normalise" | "softmax", [only]:
                return points.mapped(name, self.value(only))
        return self.special(name, arguments)


def fact_of(points: Points, name: str, arguments: list[Form]) -> Form | None:
    """A number that is never negative, if the named fact is true of these arguments."""
    if (letters := points.premises(name, arguments)) is None:
        return None
    return points.signs.cleared(Formal(points, letters).value(_STATED[name.removesuffix("2")]))
