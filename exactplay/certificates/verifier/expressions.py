"""Arithmetic on named numbers and vectors, for facts and for rules. It is parsed, and never run."""

import ast
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import floor, isqrt
from typing import Any, TypeAlias

from exactplay.certificates.verifier.arithmetic import (
    MAX_DIGITS,
    ONE,
    ZERO,
    Interval,
    Refused,
    Scalar,
    Vector,
    enclose,
    largest,
    pinned,
    require,
    size,
)
from exactplay.certificates.verifier.ratios import lowest
from exactplay.certificates.verifier.strategies import exponentials, normalise, project

# A number, a vector, a truth or a name. One of the wrong kind raises, and the file is then refused.
Value: TypeAlias = Any
MAX_EXPRESSION = 200_000
RELATIONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq}
RELATIONS |= {">": operator.gt, ">=": operator.ge, "!=": operator.ne}
_SIGNS = {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.Gt: ">", ast.GtE: ">=", ast.NotEq: "!="}


def _divide(a: Value, b: Value) -> Value:
    require(b != 0, "a division by zero")
    return a / b


_OPERATORS: dict[type, Callable[[Scalar, Scalar], Scalar]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: _divide,
    ast.FloorDiv: lambda a, b: Fraction(floor(_divide(a, b))),
}


def parse(text: str) -> ast.expr:
    require(len(text) <= MAX_EXPRESSION, "overlong expression", Refused)
    return ast.parse(text, mode="eval").body


def echo(tree: ast.AST) -> str:
    """What was evaluated, whatever spaces or comments the file has."""
    text = ast.unparse(tree)
    return text if len(text) <= 400 else f"({text[:400]} ... and more)"


class Evaluator:
    """A subclass says what the names mean."""

    def __init__(self, digits: int, spend: Callable[..., None]) -> None:
        self.digits, self.spend = digits, spend

    def named(self, name: str, indices: list[Value]) -> Value:
        raise NotImplementedError

    def special(self, name: str, arguments: Sequence[ast.expr]) -> Value:
        raise Refused(f"unknown function {name[:40]!r}")

    def value(self, node: ast.AST) -> Value:
        match node:
            case ast.Constant(value=bool(constant) | str(constant)):
                return constant
            case ast.Constant(value=int(count)):
                return Fraction(count)
            case ast.List(elts=entries):
                return [self.value(entry) + ZERO for entry in entries]
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return self.each(operator.neg, self.value(operand))
            case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(power))):
                return self.each(lambda base: self.power(base, power), self.value(left))
            case ast.BinOp(left=left, op=op, right=right):
                return self.each(_OPERATORS[type(op)], self.value(left), self.value(right))
            case ast.Compare(left=left, ops=[relation], comparators=[right]):
                sides = self.value(left) + ZERO, self.value(right) + ZERO
                return RELATIONS[_SIGNS[type(relation)]](*sides)
            case ast.Call(func=ast.Name() | ast.Attribute() as function, keywords=[]):
                return self.call(_dotted(function), node.args)
            case ast.Subscript(value=ast.Call() | ast.List() | ast.BinOp() | ast.UnaryOp()):
                return entry_of(self.value(node.value), self.value(node.slice))
        indices: Vector = []
        while isinstance(node, ast.Subscript):
            indices.insert(0, self.value(node.slice))
            node = node.value
        return self.named(_dotted(node), indices)

    def each(self, apply: Callable[..., Value], *values: Value) -> Value:
        """A function of numbers, entry by entry if some of them are vectors."""
        n = max((len(value) for value in values if isinstance(value, list)), default=0)
        columns = [value if isinstance(value, list) else [value] * (n or 1) for value in values]
        for column in columns:
            self.spend(column)
        results = [apply(*entries) for entries in zip(*columns, strict=True)]
        return results if n else results[0]

    def power(self, base: Scalar, power: int) -> Scalar:
        require(power <= 64 and size(base) * power <= 20 * MAX_DIGITS, "huge power", Refused)
        value: Scalar = ONE
        for _ in range(power):
            value = base * value
        self.spend([value])
        return value

    def real(self, name: str, value: Scalar) -> Scalar:
        """exp, log or sqrt: exact where the result is plainly rational."""
        require(name == "exp" or value > 0 or (name == "sqrt" and value >= 0), f"bad {name}")
        if isinstance(value := lowest(pinned(value)), Fraction):
            root = Fraction(isqrt(abs(value.numerator)), isqrt(value.denominator))
            argument, result = {"exp": (ZERO, ONE), "log": (ONE, ZERO), "sqrt": (root**2, root)}[
                name
            ]
            if value == argument:
                return result
        self.spend([ZERO], 4 + self.digits**2 // 1500)
        return enclose(value, self.digits).rising("ln" if name == "log" else name)

    def call(self, name: str, arguments: Sequence[ast.expr]) -> Value:
        match name, arguments:
            case "where", [test, then, otherwise]:
                return self.value(then if self.truth(test) else otherwise)
            case "implies", [test, then]:
                return not self.truth(test) or self.truth(then)
            case "all_of" | "any_of", _:
                return (all if name == "all_of" else any)(map(self.truth, arguments))
            case "not_", [test]:
                return not self.truth(test)
            case "is_integer", [inner]:
                return bool((value := self.value(inner)) == floor(value))
            case "dot", [left, right]:
                pair = self.value(left), self.value(right)
                require(all(isinstance(v, list) for v in pair), "dot takes vectors", Refused)
                return self.of_many("sum", self.each(operator.mul, *pair))
            case "exp" | "log" | "sqrt", [inner]:
                return self.each(lambda value: self.real(name, value), self.value(inner))
            case "abs" | "positive", [inner]:
                return self.each(lambda v: largest([v, -v * (name == "abs")]), self.value(inner))
            case "max" | "min" | "sum" | "project" | "normalise" | "softmax", _:
                values = [self.value(argument) for argument in arguments]
                return self.of_many(
                    name, values[0] if [type(v) for v in values] == [list] else values
                )
        return self.special(name, arguments)

    def of_many(self, name: str, values: Vector) -> Value:
        self.spend(values, 1 if name in ("max", "min", "sum") else 4)
        if name == "sum":
            return sum(values, ZERO)
        if name in ("max", "min"):
            return largest(values) if name == "max" else -largest([-value for value in values])
        if name == "softmax":
            self.spend([ZERO], len(values) * (4 + self.digits**2 // 1500))
            alike = not any(isinstance(v, Interval) or v != values[0] for v in values)
            values = [ONE] * len(values) if alike else exponentials(values, self.digits)[1]
        return project(values) if name == "project" else normalise(values)

    def truth(self, node: ast.AST) -> bool:
        value = self.value(node)
        require(isinstance(value, bool), "a condition is not a comparison", Refused)
        return bool(value)


def entry_of(values: Value, index: Value) -> Value:
    """Actions count from 1."""
    require(index == floor(index) and 0 < index <= len(values), "bad index", Refused)
    return values[int(index) - 1]


def _dotted(node: ast.AST) -> str:
    if isinstance(node, ast.Attribute):
        return f"{_dotted(node.value)}.{node.attr}"
    if not isinstance(node, ast.Name):
        raise Refused("an expression holds something other than arithmetic")
    return node.id
