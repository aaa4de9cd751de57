"""Recognising a rule that is like FP, however it is spelt.

While strategies stand still, such a rule's memory is an affine map of y, t and the last memory. It
compares affine numbers, and as they come out it plays a constant or its one best response to affine
scores. What is compared may have a denominator, which matters only through its sign.
"""

import ast
from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

from exactplay.rules.listing import Lines, name_of, parsed

_CONSTANT = ("eta", "me.start", "other.start")
_STILL = (*_CONSTANT, "me.x", "other.x", "me.payoff", "other.payoff")
_LONGEST_INLINE = 60


class Affine(NamedTuple):
    """`lines` give the memory and two lists without denominators, `scores` and `tests`.

    The first `guards` tests are denominators. If those are positive, it depends only on which
    tests are positive whether the rule responds to the scores, and what else it does.
    """

    lines: Lines
    guards: int
    # Whether what memory gains in a round depends on the strategies alone.
    tallies: bool


class _Form(NamedTuple):
    """An expression with no denominator, and whether it moves while strategies stand still."""

    text: str
    moves: bool = False
    # 0 for a single number; negative for a vector whose length is not known.
    size: int = 0
    # The input that this is, give or take something that does not move.
    follows: str = ""


class _Unlike(Exception):
    """The rule is not of this kind."""


_ONE = _Form("1")
_Quotient = tuple[_Form, _Form]


def affine(lines: Lines, memory: Mapping[str, int | None], n: int, other: int) -> Affine | None:
    """The rule in this form, if it has one."""
    reader = _Reader(lines, memory, n, other)
    try:
        kept = [(f"next.{name}", reader.quotient(parsed(f"next.{name}"))) for name in memory]
        reader.decision(parsed("next.x"), is_strategy=True)
    except (_Unlike, RecursionError):
        return None
    if len(reader.scores) > 1 or any(below != _ONE for _, (_, below) in kept):
        return None
    results = [(name, above.text) for name, (above, _) in kept]
    results += [("scores", next(iter(reader.scores), "[]"))]
    results += [("tests", f"[{', '.join([*reader.guards, *reader.tests])}]")]
    named = [(name, text) for text, name in reader.names.items()]
    tallies = all(above.follows == name.replace("next", "me", 1) for name, (above, _) in kept)
    return Affine((*named, *results), len(reader.guards), tallies)


class _Reader:
    def __init__(self, lines: Lines, memory: Mapping[str, int | None], n: int, other: int) -> None:
        self._lines, self._memory, self._sizes = dict(lines), memory, {"me": n, "other": other}
        self._quotients: dict[str, _Quotient] = {}
        self._decided: set[tuple[str, bool]] = set()
        self.names: dict[str, str] = {}
        # Sets that keep their order.
        self.scores, self.guards, self.tests = (dict[str, None]() for _ in range(3))

    def decision(self, node: Any, is_strategy: bool = False) -> None:
        """Collect the comparisons of an expression that depends on play through nothing else."""
        match node:
            case ast.Name() | ast.Attribute() if (name := name_of(node)) not in _CONSTANT:
                if name not in self._lines:
                    raise _Unlike
                if (name, is_strategy) not in self._decided:
                    self._decided.add((name, is_strategy))
                    self.decision(parsed(self._lines[name]), is_strategy)
            case ast.Name() | ast.Attribute():
                pass
            case ast.Compare(left, [op], [right]):
                for a, b in product(self._candidates(left), self._candidates(right)):
                    if a != b and not isinstance(op, ast.Lt | ast.GtE):
                        self.tests[self._sum(a, "-", b)[0].text] = None
                    if a != b and not isinstance(op, ast.Gt | ast.LtE):
                        self.tests[self._sum(b, "-", a)[0].text] = None
            case ast.Call(ast.Name("where"), [test, *branches]):
                self.decision(test)
                for branch in branches:
                    self.decision(branch, is_strategy)
            case ast.Call(ast.Name("best_response"), [scores]) if is_strategy:
                self.scores[self.quotient(scores)[0].text] = None
            case ast.Call(ast.Name("best_response" | "their_response")):
                raise _Unlike
            case _:
                for part in node.args if type(node) is ast.Call else ast.iter_child_nodes(node):
                    self.decision(part)

    def _candidates(self, node: Any) -> list[_Quotient]:
        """What a number may be. Comparing each of them settles a comparison with their maximum."""
        match node:
            case ast.Name(name) if name in self._lines:
                return self._candidates(parsed(self._lines[name]))
            case ast.Call(ast.Name("max" | "min"), [vector]):
                if (n := self.quotient(vector)[0].size) > 0:
                    return [self._mapped(f"{{}}[{i + 1}]", vector, size=0) for i in range(n)]
        return [self.quotient(node)]

    def quotient(self, node: Any) -> _Quotient:
        """An expression as a numerator and a denominator that is a single number."""
        match node:
            case ast.Constant():
                return _Form(ast.unparse(node)), _ONE
            case ast.Name() | ast.Attribute():
                return self._named(name_of(node))
            case ast.UnaryOp(ast.USub(), operand):
                return self._mapped("(-{})", operand)
            case ast.Subscript(vector, ast.Constant(int(index))):
                return self._mapped(f"{{}}[{index}]", vector, size=0)
            case ast.Call(ast.Attribute(ast.Name(who), "payoffs"), [against]):
                return self._mapped(f"{who}.payoffs({{}})", against, size=self._sizes[who])
            case ast.BinOp(left, ast.Div(), ast.Constant(int(bottom))) if bottom:
                return self._mapped(f"({{}}/{bottom})", left)
            case ast.BinOp(left, ast.Add() | ast.Sub() as op, right):
                sign = "+" if type(op) is ast.Add else "-"
                return self._sum(self.quotient(left), sign, self.quotient(right))
            case ast.BinOp(left, ast.Mult() | ast.Div() as op, right):
                (a, b), (c, d) = self.quotient(left), self.quotient(right)
                if type(op) is ast.Div:
                    if c.size:
                        raise _Unlike
                    self.guards |= {} if c.text == "t" else {c.text: None}
                    c, d = d, c
                return self._product(a, c), self._product(b, d)
            case ast.Call(ast.Name("sum"), [vector]) if self.quotient(vector)[0].size:
                return self._mapped("sum({})", vector, size=0)
            case ast.List(items):
                parts = [self.quotient(item) for item in items]
                common = next((below for _, below in parts if below != _ONE), _ONE)
                if all(below in (common, _ONE) for _, below in parts):
                    tops = [a if b == common else self._product(a, common) for a, b in parts]
                    text = f"[{', '.join(top.text for top in tops)}]"
                    return self._form(text, *tops)._replace(size=len(tops)), common
            case ast.Call(ast.Name("where"), [test, *branches]):
                # Each path of a plain `if` has its own copy of what was computed before it.
                self.decision(test)
                alike = {self.quotient(b) for b in branches if ast.unparse(b) != "fault()"}
                if len(alike) == 1:
                    return alike.pop()
        raise _Unlike

    def _named(self, name: str) -> _Quotient:
        if name not in self._lines:
            who, _, what = name.partition(".")
            size = self._sizes.get(who, 0)
            if what in self._memory:
                size = (self._memory[what] or 0) * (1 if who == "me" else -1)
            return _Form(name, name not in _STILL, size, name), _ONE
        if name not in self._quotients:
            self._quotients[name] = self.quotient(parsed(self._lines[name]))
        return self._quotients[name]

    def _mapped(self, linear: str, node: ast.expr, **changes: Any) -> _Quotient:
        above, below = self.quotient(node)
        return self._form(linear.format(above.text), above)._replace(**changes), below

    def _sum(self, left: _Quotient, sign: str, right: _Quotient) -> _Quotient:
        (a, b), (c, d) = left, right
        if b != d:
            a, c, b = self._product(a, d), self._product(c, b), self._product(b, d)
        follows = a.follows if not c.moves else c.follows if sign == "+" and not a.moves else ""
        return self._form(f"({a.text} {sign} {c.text})", a, c)._replace(follows=follows), b

    def _product(self, a: _Form, b: _Form) -> _Form:
        if a.moves and b.moves:
            raise _Unlike
        return b if a == _ONE else a if b == _ONE else self._form(f"({a.text}*{b.text})", a, b)

    def _form(self, text: str, *parts: _Form) -> _Form:
        if len(text) > _LONGEST_INLINE:
            text = self.names.setdefault(text, f"a{len(self.names)}")
        return _Form(text, any(p.moves for p in parts), next((p.size for p in parts if p.size), 0))
