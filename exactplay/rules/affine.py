"""Recognising a rule that is like FP, however it is spelt.

While strategies stand still, such a rule's memory is an affine map of y, t and the last memory. It
compares affine numbers, and as they come out it plays a constant or its one best response to affine
scores. What is compared may have a denominator, which matters only through its sign.
"""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from exactplay.record.tree import FAULT, ONE, OPPOSITE, Node, Slot, entries, make, nodes

_CONSTANT = {Slot(name) for name in ("eta", "me.start", "other.start")}
_STILL = _CONSTANT | {Slot(name) for name in ("me.x", "other.x", "me.payoff", "other.payoff")}
# A numerator, and a denominator that is a single number. Neither has a denominator of its own.
_Quotient = tuple[Node, Node]


class Affine(NamedTuple):
    """The next memory, and two vectors without denominators.

    The first `guards` tests are denominators. If those are positive, it depends only on which
    tests are positive whether the rule responds to the scores, and what else it does.
    """

    memory: Mapping[str, Node]
    scores: Node
    tests: Node
    guards: int
    # Whether what memory gains in a round depends on the strategies alone.
    tallies: bool


class _Unlike(Exception):
    """The rule is not of this kind."""


def affine(memory: Mapping[str, Node], strategy: Node) -> Affine | None:
    """The rule in this form, if it has one."""
    reader = _Reader()
    try:
        kept = {name: reader.quotient(node) for name, node in memory.items()}
        reader.decision(strategy, is_strategy=True)
    except (_Unlike, RecursionError):
        return None
    if len(reader.scores) > 1 or any(below is not ONE for _, below in kept.values()):
        return None
    return Affine(
        {name: above for name, (above, _) in kept.items()},
        next(iter(reader.scores), make("vector")),
        make("vector", (*reader.guards, *reader.tests)),
        len(reader.guards),
        all(_follows(above, Slot(f"me.{name}")) for name, (above, _) in kept.items()),
    )


class _Reader:
    def __init__(self) -> None:
        self._quotients: dict[Node, _Quotient] = {}
        self._decided: set[tuple[Node, bool]] = set()
        # Sets that keep their order.
        self.scores, self.guards, self.tests = (dict[Node, None]() for _ in range(3))

    def decision(self, node: Node, is_strategy: bool = False) -> None:
        """Collect the comparisons of a node that depends on play through nothing else."""
        if (node, is_strategy) in self._decided:
            return
        self._decided.add((node, is_strategy))
        if node.op in OPPOSITE:
            self._compare(node)
        elif node.op == "best_response" and is_strategy and not node.data:
            self.scores[self.quotient(node.args[0])[0]] = None
        elif node.op == "best_response" or (node.op == "input" and node.data not in _CONSTANT):
            raise _Unlike
        else:
            for index, part in enumerate(node.args):
                self.decision(part, is_strategy and node.op == "where" and index > 0)

    def _compare(self, node: Node) -> None:
        for a, b in product(*map(self._candidates, node.args)):
            if a != b and node.op not in ("<", ">="):
                self.tests[_sum("-", a, b)[0]] = None
            if a != b and node.op not in (">", "<="):
                self.tests[_sum("-", b, a)[0]] = None

    def _candidates(self, node: Node) -> list[_Quotient]:
        """What a number may be. Comparing each of them settles a comparison with their maximum."""
        if node.op not in ("max", "min"):
            return [self.quotient(node)]
        parts = entries(node.args[0]) or node.args
        return [candidate for part in parts for candidate in self._candidates(part)]

    def quotient(self, node: Node) -> _Quotient:
        """A node as a numerator and a denominator."""
        if node not in self._quotients:
            is_leaf = node.op in ("constant", "input")
            self._quotients[node] = (node, ONE) if is_leaf else self._split(node)
        return self._quotients[node]

    def _split(self, node: Node) -> _Quotient:
        if node.op == "where":
            # A path that raises leaves the others alike.
            self.decision(node.args[0])
            parts = [self.quotient(part) for part in node.args[1:] if part is not FAULT]
            if len(set(parts)) != 1:
                raise _Unlike
            return parts[0]
        parts = [*map(self.quotient, node.args)]
        if node.op in ("neg", "index", "payoffs", "sum", "vector"):
            common = next((below for _, below in parts if below is not ONE), ONE)
            if all(below in (common, ONE) for _, below in parts):
                tops = [a if b is common else _product(a, common) for a, b in parts]
                return make(node.op, tuple(tops), node.data), common
        if node.op in ("+", "-"):
            return _sum(node.op, *parts)
        if node.op in ("*", "dot"):
            return _product(parts[0][0], parts[1][0], node.op), _product(parts[0][1], parts[1][1])
        if node.op != "/" or node.args[1].size:
            raise _Unlike
        return self._divided(*parts)

    def _divided(self, left: _Quotient, right: _Quotient) -> _Quotient:
        (a, b), (c, d) = left, right
        if c.op == "constant" and c.data and d is ONE:
            return make("/", (a, c)), b
        if c.data != Slot("t"):
            self.guards[c] = None
        return _product(a, d), _product(b, c)


def _moves(node: Node) -> bool:
    """Whether it changes while the strategies stand still."""
    return any(part.op == "input" and part.data not in _STILL for part in nodes(node))


def _follows(node: Node, source: Slot) -> bool:
    """Whether it is this input, give or take something that does not move."""
    if node.op not in ("+", "-"):
        return node.op == "input" and node.data == source
    left, right = node.args
    if not _moves(right):
        return _follows(left, source)
    return node.op == "+" and not _moves(left) and _follows(right, source)


def _sum(op: str, left: _Quotient, right: _Quotient) -> _Quotient:
    (a, b), (c, d) = left, right
    if b is not d:
        a, c, b = _product(a, d), _product(c, b), _product(b, d)
    return make(op, (a, c)), b


def _product(a: Node, b: Node, op: str = "*") -> Node:
    if _moves(a) and _moves(b):
        raise _Unlike
    return b if a is ONE else a if b is ONE else make(op, (a, b))
