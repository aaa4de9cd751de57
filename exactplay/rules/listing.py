"""Writing a rule's terms as short lines of text, with whole vectors wherever entries are alike."""

import ast
from collections.abc import Sequence
from typing import Any, NamedTuple

from exactplay.language.paths import Shapes
from exactplay.language.terms import Term
from exactplay.language.unknown import UNKNOWN
from exactplay.language.vectors import Vector
from exactplay.language.written import ATOM, BINDING, Text, constant, formula, infix

Lines = tuple[tuple[str, str], ...]
Value = Term | Vector
_LONGEST_INLINE = 60
_ENTRYWISE = {*BINDING, "abs", "exp", "log", "sqrt"}
_FIXED = ("eta", "t", "me.start", "other.start")


class _Written(NamedTuple):
    text: Text
    # A single number, which stands for every entry.
    uniform: bool = False


class Listing:
    """Collects named lines. Two best responses that are written alike are one choice."""

    def __init__(self, n: int, other: int) -> None:
        self._sizes, self._shapes = (n, other), Shapes()
        self._names: dict[str, str] = {}
        self._lines: dict[str, str] = {}
        self._known: dict[Any, Any] = {}
        self._varying: dict[int, tuple[Any, bool]] = {}
        self.uses: set[str] = set()
        self.nonlinear = False

    @property
    def lines(self) -> Lines:
        """Each name with its text."""
        return tuple(self._lines.items())

    def define(self, name: str, value: Value) -> None:
        """Add the line for an output."""
        text = (self._whole(value) if isinstance(value, Vector) else self._number(value)).text
        if text[1:].isdigit() and text == next(reversed(self._lines), None):
            text = self._lines.pop(text)
        if text.endswith(")") or len(text) > 20:
            self._names[text] = name
            self._known.clear()
        self._lines[name] = text

    def response(self, x: Vector) -> str | None:
        """The map whose result this is, if it is one."""
        mapped = self._is_block(x) and x[0]._args[1] and "." not in x[0]._args[0]
        return x[0]._args[0] if mapped else None

    def _named(self, text: Text, always: bool = False) -> Text:
        if text.text not in self._names and (always or len(text.text) > _LONGEST_INLINE):
            name = self._names[text.text] = f"v{len(self._lines) + 1}"
            self._lines[name] = text.text
        return Text(self._names[text.text], ATOM) if text.text in self._names else text

    def _whole(self, terms: Sequence[Term]) -> Text:
        written = self._alike(terms)
        if written and not written.uniform:
            return written.text
        return Text(f"[{', '.join(self._number(entry).text for entry in terms)}]", ATOM)

    def _alike(self, terms: Sequence[Term]) -> _Written | None:
        """One expression for all the entries, if they were made in the same way."""
        key = self._shapes.of(tuple(terms))
        if key not in self._known:
            self._known[key] = self._vectorised(terms, key)
        written: _Written | None = self._known[key]
        return written

    def _vectorised(self, terms: Sequence[Term], shapes: Any) -> _Written | None:
        first = terms[0]
        if self._is_block(terms):
            return _Written(self._block(*first._args[:2]))
        if len(set(shapes)) == 1:
            return _Written(self._number(first), uniform=True)
        if first._value is not UNKNOWN or len({(t._op, len(t._args)) for t in terms}) > 1:
            return None
        op, columns = first._op, list(zip(*(entry._args for entry in terms), strict=True))
        if op == "ite" and len({self._shapes.of(test) for test in columns[0]}) == 1:
            parts = [self._number(columns[0][0]), *map(self._branch, columns[1:])]
            return _Written(self._named(formula("ite", parts)))
        if op == "max" and len(columns) == 2 and all(map(_is_zero, columns[1])):
            return _Written(self._named(formula("positive", [self._whole(columns[0])])))
        if op not in _ENTRYWISE or (op == "**" and len(set(self._shapes.of(columns[1]))) > 1):
            return None
        self._note(first)
        parts = [w.text if (w := self._alike(c)) else self._whole(c) for c in columns]
        return _Written(self._named(infix(op, parts) if op in BINDING else formula(op, parts)))

    def _branch(self, terms: Sequence[Term]) -> Text:
        faults = all(entry._op == "fault" for entry in terms)
        return self._number(terms[0]) if faults else self._whole(terms)

    def _is_block(self, terms: Sequence[Term]) -> bool:
        if any(entry._op != "entry" or entry._args[2] != i for i, entry in enumerate(terms)):
            return False
        name, argument, _, size = terms[0]._args
        same = self._shapes.of(argument)
        return len(terms) == size and all(
            entry._args[0] == name
            and (entry._args[1] is argument or self._shapes.of(entry._args[1]) == same)
            for entry in terms
        )

    def _block(self, name: str, argument: Sequence[Term], theirs: bool = False) -> Text:
        if name == "best_response":
            if len(argument) not in self._sizes:
                raise ValueError("best_response takes a score for each action of one player")
            name = "their_response" if theirs or len(argument) != self._sizes[0] else name
        self.uses.add(name)
        if not argument:
            return Text(name, ATOM)
        self.nonlinear |= name == "normalise"
        answered = self._is_block(argument) and argument[0]._args[0] == "best_response"
        if name == "me.payoffs" and answered:
            inner = self._block("best_response", argument[0]._args[1], theirs=True)
        else:
            inner = self._whole(argument)
        return self._named(formula(name, [inner]), always=name.endswith("_response"))

    def _number(self, node: Any) -> Text:
        key = self._shapes.of(node)
        if key not in self._known:
            self._known[key] = self._named(self._scalar(node))
        text: Text = self._known[key]
        return text

    def _scalar(self, node: Any) -> Text:
        op, args = node._op, node._args
        if op in ("number", "constant", "silent"):
            return constant(node._value)
        if op == "input":
            self.uses.add(args[0])
            return Text(args[0], ATOM)
        if op == "entry":
            return Text(
                f"{self._named(self._block(*args[:2]), bool(args[1])).text}[{args[2] + 1}]", ATOM
            )
        if op in ("max", "min", "sum") and len(args) > 1:
            written = self._alike(args)
            if written and not written.uniform:
                return formula(op, [written.text])
        self._note(node)
        parts = [self._number(part) for part in args]
        return infix(op, parts) if op in BINDING else formula(op, parts)

    def _note(self, node: Any) -> None:
        self.uses.add(node._op)
        if node._op in ("*", "/", "**"):
            left, right = map(self._varies, node._args)
            self.nonlinear |= {"*": left and right, "/": right, "**": left}[node._op]

    def _varies(self, node: Any) -> bool:
        """Whether a number depends on how play has gone."""
        if isinstance(node, tuple):
            return any(map(self._varies, node))
        if id(node) not in self._varying:
            varies = node._op in ("input", "entry") and node._args[0] not in _FIXED
            if node._op not in ("input", "entry"):
                varies = self._varies(node._args)
            self._varying[id(node)] = node, varies
        return self._varying[id(node)][1]


def parsed(text: str) -> ast.expr:
    """A line's expression."""
    return ast.parse(text, mode="eval").body


def name_of(node: Any) -> str:
    """The name, such as `v1` or `me.y`, that is written at a place in an expression."""
    return node.id if type(node) is ast.Name else f"{node.value.id}.{node.attr}"


def _is_zero(node: Term) -> bool:
    return node._op == "number" and node._value == 0
