"""A user's source file: the numbers that it spells out, and its functions with exact arithmetic."""

import ast
import copy
import linecache
import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from types import CodeType

from exactplay.numbers.parse import PRINTED_DOUBLE_DIGITS

# The name under which compiled code finds the class that wraps each operand.
OPERAND = "__operand__"
OPERATORS: dict[type, str] = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Pow: "pow"}
OPERATORS |= {ast.Div: "truediv", ast.FloorDiv: "floordiv", ast.Mod: "mod"}
_EXACT = (
    "floor ceil trunc gcd lcm comb perm factorial isqrt prod fabs copysign inf e pi tau gamma dist"
)
# The functions whose results are rounded, by their names in math, NumPy and SciPy.
ROUNDING = {name for name in dir(math) if not name.startswith(("_", "is"))} - set(_EXACT.split())
ROUNDING |= {"power", "linalg", "arctan", "logaddexp", "expit", "std", "geomspace", "logspace"}
_LARGEST_EXPONENT, _EXTREME = 400, 1e12
# Each float with the number that it stands for, or None if it stands for several.
Readings = dict[float, Fraction | None]


def nested_codes(code: CodeType) -> list[CodeType]:
    """A code object, and those of the functions and comprehensions inside it."""
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [code, *(found for constant in inner for found in nested_codes(constant))]


def is_extreme(value: object) -> bool:
    """Whether a float is so large or so small that a sum may swallow it, or be swallowed."""
    return isinstance(value, float) and bool(value) and not 1 / _EXTREME < abs(value) < _EXTREME


class _Exactly(ast.NodeTransformer):
    """Wraps each operand of arithmetic or of a comparison."""

    def _operand(self, node: ast.expr) -> ast.expr:
        return ast.Call(ast.Name(OPERAND, ast.Load()), [self.visit(node)], [])

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if type(node.op) not in OPERATORS:
            return self.generic_visit(node)
        node.left, node.right = self._operand(node.left), self._operand(node.right)
        return node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        if not isinstance(node.op, ast.USub) or isinstance(node.operand, ast.Constant):
            return self.generic_visit(node)
        node.operand = self._operand(node.operand)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        # The target will be evaluated twice, which a call in it could notice.
        if type(node.op) not in OPERATORS or any(
            type(n) is ast.Call for n in ast.walk(node.target)
        ):
            return self.generic_visit(node)
        old = copy.deepcopy(node.target)
        old.ctx = ast.Load()
        method = ast.Attribute(self._operand(old), f"__i{OPERATORS[type(node.op)]}__", ast.Load())
        new = ast.Call(method, [self._operand(node.value)], [])
        return ast.copy_location(ast.Assign([node.target], new), node)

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


class Source:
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
                    result = getattr(a, f"__{OPERATORS[type(op)]}__")(b)
                    return result if isinstance(result, Fraction) else None
        return None

    @cached_property
    def doubtful(self) -> set[str]:
        """The names that are somewhere given a value that may have been rounded."""
        found = set[str]()
        definitions = [*filter(None, map(_definition, ast.walk(ast.parse(self.text))))]
        while True:
            more = {n for names, parts in definitions if _may_round(parts, found) for n in names}
            if more <= found:
                return found
            found |= more

    @cached_property
    def exact_codes(self) -> dict[CodeType, CodeType]:
        """For the code of each function as Python compiles it, the same with exact arithmetic."""
        trees = (
            ast.parse(self.text),
            ast.fix_missing_locations(_Exactly().visit(ast.parse(self.text))),
        )
        plain, exact = (_by_place(compile(t, self.name, "exec", dont_inherit=True)) for t in trees)
        return {code: exact[place] for place, code in plain.items() if place in exact}


def _definition(node: ast.AST) -> tuple[list[str], list[ast.AST]] | None:
    """The names that a statement binds, and the parts of what it binds them to."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name], [*ast.walk(node)]
    if not isinstance(node, ast.Assign | ast.AugAssign | ast.AnnAssign) or not node.value:
        return None
    is_spelt = not isinstance(node, ast.AugAssign) and _is_arithmetic(node.value)
    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
    names = [n.id for target in targets for n in ast.walk(target) if isinstance(n, ast.Name)]
    return names, [] if is_spelt else [*ast.walk(node.value)]


def _may_round(parts: list[ast.AST], doubtful: set[str]) -> bool:
    names = {getattr(part, "id", None) or getattr(part, "attr", None) for part in parts}
    is_computed = any(isinstance(part, ast.BinOp | ast.Call) for part in parts) or len(parts) == 1
    has_extreme = any(isinstance(part, ast.Constant) and is_extreme(part.value) for part in parts)
    return not names.isdisjoint(ROUNDING | doubtful) or (is_computed and has_extreme)


def _is_arithmetic(node: ast.AST) -> bool:
    match node:
        case ast.Constant(int() | float()):
            return True
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            return _is_arithmetic(operand)
        case ast.BinOp(_, ast.Pow(), ast.BinOp(op=ast.Pow())):
            return False  # a tower may be too large to compute
        case ast.BinOp(left, op, right):
            return type(op) in OPERATORS and _is_arithmetic(left) and _is_arithmetic(right)
    return False


def _by_place(module: CodeType) -> dict[tuple[str, int, int], CodeType]:
    counts, codes = Counter[tuple[str, int]](), {}
    for code in nested_codes(module):
        counts[place := (code.co_qualname, code.co_firstlineno)] += 1
        codes[(*place, counts[place])] = code
    return codes


@lru_cache(maxsize=64)
def _parsed(text: str, name: str) -> Source | None:
    try:
        return Source(text, name) if text else None
    except (SyntaxError, ValueError, RecursionError):
        return None


def source_of(name: str) -> Source | None:
    """A file as it is now, if its text is at hand."""
    linecache.checkcache(name)
    return _parsed("".join(linecache.getlines(name)), name)
