"""One immutable tree of numbers, truths and vectors. Nodes that are made alike are one object."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar
from weakref import WeakValueDictionary

NUMBER, TRUTH = "number", "truth"
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
# These take numbers, or work entry by entry on vectors.
ENTRYWISE = ("+", "-", "*", "/", "//", "**", "neg", "abs", "positive", "exp", "log", "sqrt")
MAPS = ("project", "softmax", "normalise")
IRRATIONAL = frozenset({"exp", "log", "sqrt", "softmax"})
# These mean nothing by themselves: a run, an engine or a model of one has to supply them.
OPEN = ("input", "payoffs", "best_response", "running")


class Length(NamedTuple):
    """A vector's length, and whose actions it counts: player 0's, 1's, or nobody's."""

    size: int
    player: int | None = None


class Slot(NamedTuple):
    """A quantity, `offset` rounds or phases after the one called `place`.

    The place is `t` for the case in hand, `r` inside a running sum, empty for round 0 of a
    particular run, and None for what is not of a round.
    """

    name: str
    place: str | None = None
    offset: int = 0


class Running(NamedTuple):
    """A `sum`, `max` or `min` over the rounds before `end`."""

    kind: str
    end: Slot


Sort = str | Length


@dataclass(frozen=True, eq=False, repr=False, slots=True, weakref_slot=True)
class Node:
    """An operation on its arguments. Made by `make`, so that `is` tells whether two are equal."""

    op: str
    args: tuple["Node", ...]
    # A constant's value, an input's Slot, an index, a Running, or the Length of some payoffs.
    data: Any
    sort: Sort
    is_constant: bool

    @property
    def size(self) -> int:
        """How many entries it has; 0 unless it is a vector."""
        return self.sort.size if isinstance(self.sort, Length) else 0

    def __reduce__(self) -> tuple[Callable[..., "Node"], tuple[object, ...]]:
        return make, (self.op, self.args, self.data, None if self.args else self.sort)


def _widest(args: Sequence[Node], _: object) -> Sort:
    lengths = [arg.sort for arg in args if isinstance(arg.sort, Length)]
    if lengths and lengths[0].size != lengths[-1].size:
        raise ValueError(f"a vector of {lengths[0].size} entries meets one of {lengths[-1].size}")
    return next((n for n in lengths if n.player is not None), lengths[0] if lengths else NUMBER)


def _inner(args: Sequence[Node], _: object) -> Sort:
    _widest(args, None)
    return NUMBER


# Every kind of node, and the sort of what it gives. Each fold has a rule for each.
OPS: dict[str, Callable[[Sequence[Node], Any], Sort]] = {
    **dict.fromkeys((*ENTRYWISE, *MAPS, "where", "best_response", "running"), _widest),
    **dict.fromkeys(("constant", "input", "fault"), lambda *_: NUMBER),
    **dict.fromkeys(("index", "sum", "max", "min", "level"), lambda *_: NUMBER),
    **dict.fromkeys((*OPPOSITE, "integer", "silent"), lambda *_: TRUTH),
    **dict.fromkeys(("not", "all", "any", "implies"), lambda *_: TRUTH),
    "dot": _inner,
    "vector": lambda args, _: Length(len(args)),
    "payoffs": lambda _, length: length,
}
_MADE: WeakValueDictionary[Hashable, Node] = WeakValueDictionary()


def make(
    op: str, args: tuple[Node, ...] = (), data: Hashable = None, sort: Sort | None = None
) -> Node:
    """The one node of this description. Only a leaf is told its sort."""
    # A key that held the arguments would keep alive whatever they refer to, the node included.
    if (node := _MADE.get(key := (op, data, sort, *map(id, args)))) is None:
        if op in _SHORTCUTS and (node := _SHORTCUTS[op](args, data)):
            return node
        is_constant = op not in OPEN and op != "fault" and all(a.is_constant for a in args)
        node = _MADE[key] = Node(op, args, data, sort or OPS[op](args, data), is_constant)
    return node


def _listed_in_full(args: tuple[Node, ...], _: object) -> Node | None:
    whole = args[0].args[0] if args and args[0].op == "index" else None
    return whole if whole and whole.size == len(args) and entries(whole) == args else None


def _alone(args: tuple[Node, ...], _: object) -> Node | None:
    return args[0] if len(args) == 1 and not args[0].size else None


# Where an operation would only give back what it was given.
_SHORTCUTS: dict[str, Callable[[tuple[Node, ...], Any], Node | None]] = {
    "index": lambda args, i: args[0].args[i] if args[0].op == "vector" else None,
    "vector": _listed_in_full,
    "where": lambda args, _: args[1] if args[1] is args[2] else None,
    **dict.fromkeys(("sum", "max", "min", "all", "any"), _alone),
}


def constant(value: Hashable) -> Node:
    """A number or a truth value."""
    return make("constant", (), value, TRUTH if isinstance(value, bool) else NUMBER)


def given(source: Slot, length: Length | None = None) -> Node:
    """The input that a slot names."""
    return make("input", (), source, length or NUMBER)


def fresh(source: object) -> Node:
    """A number that is like no other input, such as one of the solver's unknowns."""
    return Node("input", (), source, NUMBER, False)


TRUE, FALSE, ZERO, ONE = map(constant, (True, False, 0, 1))
# What a predicate's None means: true, since it says nothing about this case.
SILENT = make("silent", sort=TRUTH)
# What a path that raises gives.
FAULT = make("fault", sort=NUMBER)


def entries(vector: Node) -> tuple[Node, ...]:
    """A node for each entry."""
    if vector.op == "vector":
        return vector.args
    return tuple([make("index", (vector,), i) for i in range(vector.size)])


def nodes(*roots: Node) -> Iterator[Node]:
    """Each node of some trees, once."""
    seen, waiting = set(), [*reversed(roots)]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            yield node
            waiting += reversed(node.args)


def slots(*roots: Node) -> set[Slot]:
    """What some trees read. A running sum reads the round that it ends before."""
    found = (node.data.end if node.op == "running" else node.data for node in nodes(*roots))
    return {slot for slot in found if isinstance(slot, Slot)}


@lru_cache(maxsize=1024)
def speaks(truth: Node) -> Node:
    """When a truth that holds says something, rather than resting on a premise that failed."""
    if truth.op == "implies":
        return _joined("all", [truth.args[0], speaks(truth.args[1])])
    if truth.op not in ("all", "any"):
        return FALSE if truth is SILENT else TRUE
    parts = [*map(speaks, truth.args)]
    if truth.op == "any" and set(parts) != {TRUE}:
        parts = [_joined("all", pair) for pair in zip(truth.args, parts, strict=True)]
    return _joined("any", parts)


def _joined(op: str, parts: Sequence[Node]) -> Node:
    neutral, decisive = (TRUE, FALSE) if op == "all" else (FALSE, TRUE)
    kept = tuple([part for part in parts if part is not neutral])
    return decisive if decisive in kept else make(op, kept) if kept else neutral


Result = TypeVar("Result")


class Fold(Generic[Result]):
    """Gives each node a result, once, by the rule for its kind."""

    rules: Mapping[str, Callable[..., Result]]

    def __init__(self) -> None:
        self.done: dict[Node, Result] = {}

    def __call__(self, node: Node) -> Result:
        if node not in self.done:
            self.done[node] = self.rules[node.op](self, node)
        return self.done[node]


class Substitution:
    """Rebuilds trees. `replace` gives the node to put for an open one, or None to keep it."""

    def __init__(self, replace: Callable[["Substitution", Node], Node | None]) -> None:
        self.replace, self.done = replace, dict[Node, Node]()

    def __call__(self, node: Node) -> Node:
        if node.is_constant:
            return node
        if (new := self.done.get(node)) is None:
            new = self.replace(self, node) if node.op in OPEN or node is FAULT else None
            if new is None:
                new = make(node.op, tuple(map(self, node.args)), node.data) if node.args else node
            self.done[node] = new
        return new
