"""A program's lines as one Python function of the engine's numbers."""

import ast
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactplay.rules.listing import Lines, name_of, parsed
from exactplay.rules.words import WORDS

# What one player sees: (its index, the other's, x, y, payoffs, memory, t, η). The four in the
# middle have an entry for each player.
Seen = tuple[Any, ...]
# Takes an engine, which has `starts`, `bits`, `payoffs` and `respond`, and what is seen. Gives the
# new memory, and then the other results that were asked for.
Move = Callable[[Any, Seen], tuple[Any, ...]]

_INPUTS = {"x": "x", "y": "y", "payoff": "u", "start": "engine.starts"}
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">"}
_SIGNS |= {ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_OPERATORS = {sign: f"({{}} {text} {{}})" for sign, text in _SIGNS.items()}
_OPERATORS |= {ast.Div: "divide({}, {})", ast.FloorDiv: "floor_divide({}, {})"}
_OPERATORS |= {ast.Pow: "power({}, {})", ast.USub: "(-{})"}
_ENTRYWISE = {name: name + "({})" for name in ("abs", "positive", "is_integer")}
_ENTRYWISE |= {name: name + "({}, engine.bits)" for name in ("exp", "log", "sqrt")}
_ENTRYWISE |= {"not_": "(not {})"}
# The commonest arithmetic of all, which `map` does in half the time of a loop.
_SUM = re.compile(r"\((n\d+)_ ([+-]) (n\d+)_\)")
_MAPS = {
    "project": "project({})",
    "normalise": "normalise({})",
    "softmax": "softmax({}, engine.bits)",
    "best_response": "engine.respond(me, {})",
    "their_response": "engine.respond(other, {})",
    "me.payoffs": "engine.payoffs(me, {})",
    "other.payoffs": "engine.payoffs(other, {})",
}


def compiled(lines: Lines, memory: Mapping[str, int | None], *results: str) -> Move:
    """The function that evaluates each memory's line and then those named, as lazily as they do."""
    return _compiled(lines, tuple([(q, size is not None) for q, size in memory.items()]), results)


@lru_cache(maxsize=256)
def _compiled(lines: Lines, memory: tuple[tuple[str, bool], ...], results: tuple[str, ...]) -> Move:
    writer = _Writer(lines, dict(memory))
    kept = [f"{q!r}: {'Row' * vector}({writer.named(f'next.{q}').code})" for q, vector in memory]
    returned = [f"{{{', '.join(kept)}}}", *(writer.named(name).code for name in results)]
    body = [*writer.head, *writer.body, f"return {', '.join(returned)},"]
    names = WORDS | writer.constants
    exec("\n ".join(["def move(engine, seen):", *body]), names)
    move: Move = names["move"]
    return move


class _Value(NamedTuple):
    code: str
    vector: bool = False


class _Writer:
    """Writes statements in the order of evaluation, with one loop for each vector's arithmetic."""

    def __init__(self, lines: Lines, memory: Mapping[str, bool]) -> None:
        self.head, self.body = ["me, other, x, y, u, memory, t, eta = seen"], list[str]()
        self.constants: dict[str, Any] = {}
        self._lines, self._memory, self._count = dict(lines), memory, 0
        # What is sure to have been computed by now, and the lines that only some paths need.
        self._known = {name: _Value(name) for name in ("t", "eta")}
        self._deferred: dict[str, _Value] = {}
        self._depth = 0

    def named(self, name: str) -> _Value:
        """An input or a line."""
        if name in self._known:
            return self._known[name]
        if name not in self._lines:
            who, _, what = name.partition(".")
            source = f"{_INPUTS[what]}[{who}]" if what in _INPUTS else f"memory[{who}][{what!r}]"
            self._known[name] = _Value(self._fresh(), self._memory.get(what, True))
            self.head.append(f"{self._known[name].code} = {source}")
        elif self._depth or name in self._deferred:
            value = self._deferred.get(name) or self._defer(name)
            self._emit(f"if {value.code} is None: fill_{value.code}()")
            return value
        else:
            self._known[name] = self._value(parsed(self._lines[name]))
        return self._known[name]

    def _defer(self, name: str) -> _Value:
        target, outer = self._fresh(), (self.body, self._depth)
        self.body, self._depth = [f"{target} = None"], 0
        with self._block(f"def fill_{target}()"):
            self._emit(f"nonlocal {target}")
            value = self._into(target, parsed(self._lines[name]))
        self.head += self.body
        (self.body, self._depth), self._deferred[name] = outer, value
        return value

    def _value(self, node: ast.expr) -> _Value:
        """A variable that holds an expression."""
        columns: dict[str, None] = {}
        value = self._entry(node, columns)
        if not value.vector:
            return value
        if value.code[:-1] in columns:
            return _Value(value.code[:-1], True)
        if plain := _SUM.fullmatch(value.code):
            function = "add" if plain[2] == "+" else "sub"
            return self._stored(node, f"[*map({function}, {plain[1]}, {plain[3]})]", True)
        entries, vectors = ", ".join(f"{name}_" for name in columns), ", ".join(columns)
        loop = f"for {entries} in {f'zip({vectors})' if len(columns) > 1 else vectors}"
        return self._stored(node, f"[{value.code} {loop}]", True)

    def _entry(self, node: Any, columns: dict[str, None]) -> _Value:
        """A number; or one entry of a vector, in terms of the entries of some `columns`."""
        form, parts = None, list[ast.expr]()
        match node:
            case ast.BinOp(ast.Constant(int(top)), ast.Div(), ast.Constant(int(bottom))) if bottom:
                self.constants[name := self._fresh()] = mpq(top, bottom)
                return _Value(name)
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
                form, parts = _OPERATORS[type(op)], [left, right]
            case ast.UnaryOp(op, operand):
                form, parts = _OPERATORS[type(op)], [operand]
            case ast.Call(ast.Name(word), parts):
                form = _ENTRYWISE.get(word)
        value = None if self._depth else self._known.get(ast.unparse(node))
        if form and not value:
            values = [self._entry(part, columns) for part in parts]
            code = form.format(*(value.code for value in values))
            vector = any(value.vector for value in values)
            return _Value(code, True) if vector else self._stored(node, code, False)
        value = value or self._whole(node)
        if value.vector:
            columns[value.code] = None
        return _Value(value.code + "_", True) if value.vector else value

    def _whole(self, node: Any) -> _Value:
        match node:
            case ast.Constant(int(value)):
                # Python refuses to read very long decimals.
                return _Value(str(value) if isinstance(value, bool) else hex(value))
            case ast.Name() | ast.Attribute():
                return self.named(name_of(node))
            case ast.Subscript(vector, ast.Constant(int(index))):
                return _Value(f"{self._value(vector).code}[{index - 1}]")
            case ast.List(items):
                return self._stored(node, f"[{self._listed(items)}]", True)
        word, parts = name_of(node.func), node.args
        if word in _MAPS:
            return self._stored(node, _MAPS[word].format(self._listed(parts)), True)
        if word in ("max", "min", "sum"):
            values = [self._value(part) for part in parts]
            listed = ", ".join(value.code for value in values)
            whole = any(value.vector for value in values)
            return self._stored(node, f"{word}({listed if whole else f'[{listed}]'})", False)
        return self._stored(node, "fault()", False) if word == "fault" else self._lazy(word, parts)

    def _lazy(self, word: str, parts: list[ast.expr]) -> _Value:
        """These do not evaluate what they do not need, so that a guard can protect a division."""
        target = self._fresh()
        if word in ("all_of", "any_of"):
            self._emit(f"{target} = {word == 'all_of'}")
            for part in parts:
                with self._block(f"if {'not ' * (word == 'any_of')}{target}"):
                    self._into(target, part)
            return _Value(target)
        with self._block(f"if {self._value(parts[0]).code}"):
            then = self._into(target, parts[1])
        with self._block("else"):
            otherwise = self._into(target, ast.Constant(True) if word == "implies" else parts[2])
        return _Value(target, then.vector or otherwise.vector)

    def _listed(self, nodes: list[ast.expr]) -> str:
        return ", ".join([self._value(node).code for node in nodes])

    def _into(self, target: str, node: ast.expr) -> _Value:
        value = self._value(node)
        self._emit(f"{target} = {value.code}")
        return _Value(target, value.vector)

    def _stored(self, node: ast.expr, code: str, vector: bool) -> _Value:
        value = _Value(self._fresh(), vector)
        self._emit(f"{value.code} = {code}")
        if not self._depth:
            self._known[ast.unparse(node)] = value
        return value

    @contextmanager
    def _block(self, opening: str) -> Iterator[None]:
        self._emit(f"{opening}:")
        self._depth += 1
        yield
        self._depth -= 1

    def _emit(self, statement: str) -> None:
        self.body.append(" " * self._depth + statement)

    def _fresh(self) -> str:
        self._count += 1
        return f"n{self._count}"
