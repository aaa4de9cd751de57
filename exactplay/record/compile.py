"""The fold that writes a tree as one Python function, for rules and claims alike.

Parts are evaluated from left to right and only if needed, as the verifier does it, so a guard
protects a division and ties are met in the same order. A shared part is evaluated once.
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count, islice, repeat
from types import MappingProxyType
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactplay.numbers import simplex
from exactplay.numbers.arithmetic import RATIONAL
from exactplay.numbers.convert import plain
from exactplay.numbers.extremes import largest, least
from exactplay.record.evaluate import ON_NUMBERS, RELATIONS, fault, level
from exactplay.record.tree import ENTRYWISE, IRRATIONAL, MAPS, OPEN, Node, nodes

_NAMES = {"+": "add", "-": "sub", "*": "mul", "/": "divide", "//": "floor_divide", "**": "power"}
_WORDS: dict[str, object] = {_NAMES.get(op, op): function for op, function in ON_NUMBERS.items()}
_WORDS |= {name: getattr(simplex, name) for name in MAPS}
_WORDS |= {"repeat": repeat, "fault": fault, "level": level, "mul": operator.mul}
# A shared part of more nodes gets a function of its own, where branches could not share a name.
_MOST_REPEATED = 30
# Python nests brackets only so deep.
_DEEPEST, _LONGEST_UNROLLED = 40, 50
# Up to this length an inner product is quicker written out.
_SHORT = 8


Maker = Callable[..., Callable[..., Any]]


class Target(NamedTuple):
    """The function to be written: `make(outer)` gives `code(inner)`, which returns `result`.

    `read` gives the Python for an open node. What `is_fixed` is computed once, by `make`. An
    inequality in `notes` is followed, where it holds, by that call on its two sides.
    """

    read: Callable[["Code", Node], str]
    outer: str
    inner: str
    result: str = "{}"
    head: Sequence[str] = ()
    is_fixed: Callable[[Node], bool] = lambda _: False
    notes: Mapping[Node, str] = MappingProxyType({})
    has_intervals: bool = False
    # The Python for the precision of the intervals that it makes, if not the usual one.
    bits: str | None = None
    words: Mapping[str, object] = MappingProxyType({})


def compiled(roots: Sequence[Node], target: Target) -> Maker:
    """The function `make`, for a result with these nodes in its places."""
    is_exact = IRRATIONAL.isdisjoint(node.op for node in nodes(*roots))
    is_exact &= not (target.has_intervals or target.bits)
    names = _WORDS | dict(target.words) | ({} if is_exact else {"max": largest, "min": least})
    fresh = (f"v{i}" for i in count())
    inner = Code(roots, target, names, fresh, is_exact, target.is_fixed)
    result = target.result.format(*map(inner, roots))
    outer = Code([*inner.fixed], target, names, fresh, is_exact, lambda _: False)
    fixed = [f"{name} = {outer(node)}" for node, name in inner.fixed.items()]
    body = "\n  ".join(["", *target.head, *inner.head, f"return {result}"])
    lines = [*outer.head, *fixed, f"def code({target.inner}):{body}", "return code"]
    scope: dict[str, Maker] = {}
    exec("\n ".join([f"def make({target.outer}):", *lines]), names, scope)
    return scope["make"]


class Code:
    """Writes expressions, in the order in which they will be evaluated."""

    def __init__(
        self,
        roots: Sequence[Node],
        target: Target,
        names: dict[str, object],
        fresh: Iterator[str],
        is_exact: bool,
        is_fixed: Callable[[Node], bool],
    ) -> None:
        self.target, self.names, self.fresh = target, names, fresh
        self.is_exact, self.is_fixed = is_exact, is_fixed
        self.uses = Counter([*roots, *(arg for node in nodes(*roots) for arg in node.args)])
        self.head: list[str] = []
        self.fixed: dict[Node, str] = {}
        # The names of what has been computed by now: on every path, and on this one.
        self._certain: dict[Node, str] = {}
        self._known = self._certain
        self._deferred: dict[Node, str] = {}
        self._depth = 0

    def __call__(self, node: Node) -> str:
        if name := self._known.get(node) or self.fixed.get(node):
            return name
        if node.op == "constant":
            return self.constant(node.data)
        if self.is_fixed(node):
            return self.fixed.setdefault(node, next(self.fresh))
        shared, in_branch = self.uses[node] > 1, self._known is not self._certain
        if (
            node in self._deferred
            or self._depth > _DEEPEST
            or (shared and in_branch and _big(node))
        ):
            key = self._deferred.get(node) or self._defer(node)
            self._known[node] = f"kept[{key}]"
            return f"(kept[{key}] if {key} in kept else fill[{key}]())"
        code = self._written(node)
        if not shared:
            return code
        name = self._known[node] = next(self.fresh)
        return f"({name} := {code})"

    def _written(self, node: Node) -> str:
        self._depth += 1
        code = self.rules[node.op](self, node)
        self._depth -= 1
        return code

    def _defer(self, node: Node) -> str:
        around = self._known, self._depth
        self._known, self._depth = dict(self._certain), 0
        code = self._written(node)
        self._known, self._depth = around
        # With a name for each, Python would take time to compile in the square of their number.
        self.head += [] if self._deferred else ["kept, fill = {}, {}"]
        key = self._deferred[node] = str(len(self._deferred))
        self.head.append(f"fill[{key}] = lambda: kept.setdefault({key}, {code})")
        return key

    @contextmanager
    def branch(self) -> Iterator[None]:
        """What is written in here may not be evaluated."""
        around, self._known = self._known, dict(self._known)
        yield
        self._known = around

    def constant(self, value: object) -> str:
        """Any object."""
        if isinstance(value, int) and abs(value) < 2**60:
            return f"({value})"
        self.names[name := next(self.fresh)] = value
        return name

    def _bits(self, node: Node) -> list[str]:
        return [self.target.bits] if self.target.bits and node.op in IRRATIONAL else []

    def _entrywise(self, node: Node) -> str:
        op, last = node.op, node.args[-1].data
        is_ratio = op == "/" and node.args[-1].op == "constant" and type(last) in RATIONAL and last
        if is_ratio:
            op, parts = "*", [self(node.args[0]), self.constant(plain(1 / mpq(last)))]
        else:
            parts = [*map(self, node.args), *self._bits(node)]
        if node.size:
            sizes = [*(arg.size for arg in node.args), 0]
            # One pass serves a whole expression, since a part that was a list only for us is not.
            columns = [
                _lazy(p) if n else f"repeat({p})" for p, n in zip(parts, sizes, strict=False)
            ]
            return f"[*map({_NAMES.get(op, op)}, {', '.join(columns)})]"
        if op in ("+", "-", "*"):
            return f"({parts[0]} {op} {parts[1]})"
        if op == "**" and last == 2:
            return f"(({(base := next(self.fresh))} := {parts[0]}) * {base})"
        return f"(-{parts[0]})" if op == "neg" else f"{_NAMES.get(op, op)}({', '.join(parts)})"

    def _reduced(self, node: Node) -> str:
        parts = [*map(self, node.args)]
        if node.args[0].size:
            return f"{node.op}({parts[0]})"
        if node.op == "sum" and len(parts) < _LONGEST_UNROLLED:
            return f"({' + '.join(parts)})"
        if self.is_exact and len(parts) == 2:
            a, b, sign = next(self.fresh), next(self.fresh), ">=" if node.op == "max" else "<="
            return f"({a} if ({a} := {parts[0]}) {sign} ({b} := {parts[1]}) else {b})"
        return f"{node.op}([{', '.join(parts)}])"

    def _inner(self, node: Node) -> str:
        (left, right), size = map(self, node.args), node.args[0].size
        if size > _SHORT or "[*map(" in left + right:
            return f"sum(map(mul, {_lazy(left)}, {_lazy(right)}))"
        a, b = next(self.fresh), next(self.fresh)
        rest = "".join(f" + {a}[{i}] * {b}[{i}]" for i in range(1, size))
        return f"(({a} := {left})[0] * ({b} := {right})[0]{rest})"

    def _compared(self, node: Node) -> str:
        left, right = map(self, node.args)
        if node not in self.target.notes:
            return f"({left} {node.op} {right})"
        a, b = next(self.fresh), next(self.fresh)
        note = self.target.notes[node].format(a, b)
        return f"(({a} := {left}) {node.op} ({b} := {right}) and {note})"

    def _connected(self, node: Node) -> str:
        if not node.args:
            return str(node.op == "all")
        first = self(node.args[0])
        with self.branch():
            rest = [*map(self, node.args[1:])]
        return f"({(' and ' if node.op == 'all' else ' or ').join([first, *rest])})"

    def _chosen(self, node: Node) -> str:
        test, branches = self(node.args[0]), []
        for part in node.args[1:]:
            with self.branch():
                branches.append(self(part))
        return f"({branches[0]} if {test} else {branches[1] if branches[1:] else True})"

    def _called(self, node: Node) -> str:
        return f"{node.op}({', '.join([*map(self, node.args), *self._bits(node)])})"

    rules: Mapping[str, Callable[["Code", Node], str]] = {
        **dict.fromkeys(ENTRYWISE, _entrywise),
        **dict.fromkeys(RELATIONS, _compared),
        **dict.fromkeys(OPEN, lambda code, node: code.target.read(code, node)),
        **dict.fromkeys((*MAPS, "integer", "fault"), _called),
        **dict.fromkeys(("sum", "max", "min"), _reduced),
        **dict.fromkeys(("all", "any"), _connected),
        **dict.fromkeys(("where", "implies"), _chosen),
        "constant": lambda code, node: code.constant(node.data),
        "silent": lambda *_: "True",
        "not": lambda code, node: f"(not {code(node.args[0])})",
        "vector": lambda code, node: f"[{', '.join(map(code, node.args))}]",
        "index": lambda code, node: f"{code(node.args[0])}[{node.data}]",
        "dot": _inner,
        "level": lambda code, node: f"level({code(node.args[0])}, {node.data!r})",
    }


def _lazy(vector: str) -> str:
    return vector[2:-1] if vector.startswith("[*map(") else vector


def _big(node: Node) -> bool:
    """Whether it must not be written out twice: it is long, or it would break a tie twice."""
    parts = [*islice(nodes(node), _MOST_REPEATED)]
    return len(parts) == _MOST_REPEATED or any(part.op == "best_response" for part in parts)
