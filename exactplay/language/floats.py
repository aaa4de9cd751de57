"""Telling a typed decimal from a rounded float, by where it comes from and not by its digits.

A function that could meet floats is compiled again from its source, with its arithmetic on plain
numbers made exact. A float then stands for a number only if it is one of that code's literals, or a
variable whose value the file spells out.
"""

import ast
import dis
import linecache
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from types import CodeType, FrameType

from exactplay.numbers.parse import PRINTED_DOUBLE_DIGITS

ADVICE = "a float cannot decide a claim; use fractions, and below_root or sqrt for a root"
# Where there is no source to read, only a float this short, or this simple, passes for typed.
_MOST_DIGITS, _LARGEST_DENOMINATOR = 9, 1000
_LARGEST_EXPONENT = 400
# Each float with the number that it stands for, or None if it stands for several.
Readings = dict[float, Fraction | None]


def nested_codes(code: CodeType) -> list[CodeType]:
    """A code object, and those of the functions and comprehensions inside it."""
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [code, *(found for constant in inner for found in nested_codes(constant))]


class _Exactly(ast.NodeTransformer):
    """Passes each operand of arithmetic or of a comparison through `exactly`."""

    def _operand(self, node: ast.expr, op: ast.AST | None = None) -> ast.expr:
        role = ast.Constant({ast.Div: "/", ast.Pow: "**"}.get(type(op), ""))  # type: ignore[arg-type]
        return ast.Call(ast.Name("__exactly__", ast.Load()), [self.visit(node), role], [])

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        node.left, node.right = self._operand(node.left), self._operand(node.right, node.op)
        return node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        is_literal = isinstance(node.operand, ast.Constant)
        node.operand = node.operand if is_literal else self._operand(node.operand)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST | list[ast.AST]:
        node.value = self._operand(node.value, node.op)
        if not isinstance(node.target, ast.Name):
            return node
        return [
            ast.Assign([node.target], self._operand(ast.Name(node.target.id, ast.Load()))),
            node,
        ]

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        if any(isinstance(op, ast.In | ast.NotIn | ast.Is | ast.IsNot) for op in node.ops):
            return self.generic_visit(node)
        node.left, node.comparators = (
            self._operand(node.left),
            [*map(self._operand, node.comparators)],
        )
        return node

    def visit_MatchValue(self, node: ast.MatchValue) -> ast.AST:
        return node


class _Source:
    """One file's text: the numbers that it spells out, and the exact form of its functions."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self.literals: Readings = {}
        self.spelt: Readings = {}
        self._lines = text.encode().splitlines()
        for node in ast.walk(ast.parse(text)):
            if found := self._spelt_by(node):
                is_literal = isinstance(getattr(node, "operand", node), ast.Constant)
                for readings in [self.spelt, self.literals][: 1 + is_literal]:
                    value, number = found
                    readings[value] = number if readings.get(value, number) == number else None

    def _spelt_by(self, node: ast.AST) -> tuple[float, Fraction | None] | None:
        """The float that an expression of literals gives, and its exact value if it has one."""
        if not isinstance(node, ast.expr) or not _is_arithmetic(node):
            return None
        try:
            value = eval(compile(ast.Expression(node), self.name, "eval"), {})
            return (value, self._exact(node)) if isinstance(value, float) else None
        except ArithmeticError:
            return None

    def _exact(self, node: ast.expr) -> Fraction | None:
        match node:
            case ast.Constant(int(whole)):
                return Fraction(whole)
            case ast.Constant():
                typed = self._lines[node.lineno - 1][node.col_offset : node.end_col_offset]
                written = Decimal(typed.decode())
                digits = "".join(map(str, written.as_tuple().digits)).strip("0")
                is_plain = abs(written.adjusted()) < _LARGEST_EXPONENT
                return (
                    Fraction(written) if is_plain and len(digits) < PRINTED_DOUBLE_DIGITS else None
                )
            case ast.UnaryOp(op, operand) if (inner := self._exact(operand)) is not None:
                return -inner if isinstance(op, ast.USub) else inner
            case ast.BinOp(left, op, right):
                a, b = self._exact(left), self._exact(right)
                if a is not None and b is not None:
                    result = getattr(a, f"__{_OPERATORS[type(op)]}__")(b)
                    return result if isinstance(result, Fraction) else None
        return None

    @cached_property
    def exact_codes(self) -> dict[CodeType, CodeType]:
        """For the code of each function as Python compiles it, the same with exact arithmetic."""
        trees = (
            ast.parse(self.text),
            ast.fix_missing_locations(_Exactly().visit(ast.parse(self.text))),
        )
        plain, exact = (_by_place(compile(t, self.name, "exec", dont_inherit=True)) for t in trees)
        return {code: exact[place] for place, code in plain.items() if place in exact}


_OPERATORS: dict[type, str] = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Pow: "pow"}
_OPERATORS[ast.Div] = "truediv"


def _is_arithmetic(node: ast.AST) -> bool:
    match node:
        case ast.Constant(int() | float()):
            return True
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            return _is_arithmetic(operand)
        case ast.BinOp(_, ast.Pow(), ast.BinOp(op=ast.Pow())):
            return False  # a tower may be too large to compute
        case ast.BinOp(left, op, right):
            return type(op) in _OPERATORS and _is_arithmetic(left) and _is_arithmetic(right)
    return False


def _by_place(module: CodeType) -> dict[tuple[str, int, int], CodeType]:
    counts, codes = Counter[tuple[str, int]](), {}
    for code in nested_codes(module):
        counts[place := (code.co_qualname, code.co_firstlineno)] += 1
        codes[(*place, counts[place])] = code
    return codes


@lru_cache(maxsize=64)
def _parsed(text: str, name: str) -> _Source | None:
    try:
        return _Source(text, name) if text else None
    except (SyntaxError, ValueError, RecursionError):
        return None


def _source(name: str) -> _Source | None:
    linecache.checkcache(name)
    return _parsed("".join(linecache.getlines(name)), name)


def _constants(code: CodeType) -> Iterator[float]:
    waiting = [constant for inner in nested_codes(code) for constant in inner.co_consts]
    for constant in waiting:
        if isinstance(constant, tuple | frozenset):
            waiting += constant
        elif isinstance(constant, float):
            yield constant


@lru_cache(maxsize=4096)
def may_round(code: CodeType) -> bool:
    """Whether it has a float literal, or an operation that makes a float of two integers."""
    operations = (i.argrepr for inner in nested_codes(code) for i in dis.get_instructions(inner))
    return any(True for _ in _constants(code)) or not {"/", "/=", "**"}.isdisjoint(operations)


class Typed:
    """The floats that one user's function may use, each with the number that was typed for it."""

    def __init__(self) -> None:
        self._by_identity: dict[int, tuple[float, Fraction | None]] = {}
        self._by_value: Readings = {}
        self.has_source = True

    def exact_code(self, code: CodeType) -> CodeType:
        """The code with exact arithmetic if its source is at hand, and else as it is."""
        source = _source(code.co_filename)
        if not source or code not in source.exact_codes:
            self.has_source = False
            return code
        self._admit(_constants(exact := source.exact_codes[code]), source.literals)
        return exact

    def admit(
        self, values: Iterable[float], codes: Iterable[CodeType], files: Iterable[str]
    ) -> None:
        """Take in variables, and the literals of code that is run as it is."""
        if values := [*values, *(value for code in codes for value in _constants(code))]:
            spelt: Readings = {}
            for source in map(_source, files):
                self.has_source &= source is not None
                for value, number in source.spelt.items() if source else ():
                    spelt[value] = number if spelt.get(value, number) == number else None
            self._admit(values, spelt)

    def admit_copies(self, fillers: Iterable[int]) -> None:
        """Go by value, since NumPy copies what it is given; it also fills arrays with these."""
        self._by_value = {value: Fraction(value) for value in map(float, fillers)}
        self._by_value |= dict(self._by_identity.values())

    def _admit(self, values: Iterable[float], readings: Readings) -> None:
        self._by_identity |= {id(value): (value, readings.get(value)) for value in values}

    def reading(self, value: float) -> Fraction | None:
        """The number that a float stands for, unless it may have been rounded."""
        _, number = self._by_identity.get(id(value), (value, self._by_value.get(value)))
        return _by_its_digits(value) if number is None and not self.has_source else number


TYPED: ContextVar[Typed | None] = ContextVar("typed", default=None)


def _by_its_digits(value: float) -> Fraction | None:
    if not (written := Decimal(repr(float(value)))).is_finite():
        return None
    if len(written.normalize().as_tuple().digits) <= _MOST_DIGITS:
        return Fraction(written)
    simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return simple if float(simple) == value and abs(value) < 10**6 else None


def exactly(value: object, role: str) -> object:
    """An operand as a number that Python will not round, where it is known to stand for one."""
    if type(value) is float and (typed := TYPED.get()):
        return value if (number := typed.reading(value)) is None else number
    if isinstance(value, int) and (role == "/" or (role == "**" and value < 0)):
        return Fraction(value)
    return value


def meant_by(value: float) -> Fraction:
    """The number that was typed for a float."""
    if (typed := TYPED.get()) is None:
        # Outside a claim or a rule, the file that made the call has to spell it out.
        frame: FrameType = sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("exactplay."):
            frame = frame.f_back
        (typed := Typed()).admit([value], (), [frame.f_code.co_filename])
    if (number := typed.reading(value)) is None:
        raise TypeError(f"{value} may have been rounded: {ADVICE}")
    return number
