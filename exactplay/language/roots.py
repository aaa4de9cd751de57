"""Norms are square roots. Where they are squared or compared, the record does without the roots."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, reduce

from exactplay.language.paths import connect, seen
from exactplay.numbers.convert import plain
from exactplay.record.evaluate import Evaluation
from exactplay.record.tree import FALSE, ONE, TRUE, ZERO, Node, Slot, constant, given, make
from exactplay.record.write import text

SQUARED_NORM = given(Slot("L_squared"))
# A sum of products of different roots, each with its factor.
Sum = dict[frozenset[Node], Node]
_PLAIN = frozenset[Node]()
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_NEVER_NEGATIVE = {"eta", "t", "T", "a_max", "a_min", "b_max", "b_min", "L_squared"}
# Each further root triples the comparisons, so with more they are left to intervals.
_MOST_ROOTS = 5
_KEEPS_ROOTS = ContextVar("keeps_roots", default=False)


@contextmanager
def as_written() -> Iterator[None]:
    """Leave the roots in the comparisons that are recorded meanwhile."""
    token = _KEEPS_ROOTS.set(True)
    try:
        yield
    finally:
        _KEEPS_ROOTS.reset(token)


def is_norm(node: Node) -> bool:
    """Whether it is a vector's length, or the payoffs' operator norm."""
    return node.op == "sqrt" and (node.args[0] is SQUARED_NORM or _is_square(node.args[0]))


def _is_square(node: Node) -> bool:
    return node.op == "dot" and node.args[0] is node.args[1]


def _combined(op: str, left: Node, right: Node) -> Node:
    """An operation, in the form in which a reader would write it."""
    if left.op == right.op == "constant" and right is not ZERO:
        return constant(plain(Evaluation()(make(op, (left, right)))))
    if right is (ONE if op in "*/" else ZERO):
        return left
    if left is (ONE if op == "*" else ZERO) and op in "*+":
        return right
    return (
        make("**", (left, constant(2))) if op == "*" and left is right else make(op, (left, right))
    )


def _added(left: Sum, right: Sum, op: str = "+") -> Sum:
    total = dict(left)
    for roots, factor in right.items():
        is_negated = op == "-" and roots not in total and factor.op != "constant"
        total[roots] = (
            make("neg", (factor,)) if is_negated else _combined(op, total.get(roots, ZERO), factor)
        )
    return total


def _times(left: Sum, right: Sum) -> Sum:
    total: Sum = {}
    for ours, a in left.items():
        for theirs, b in right.items():
            squares = sorted((root.args[0] for root in ours & theirs), key=_order)
            factor = reduce(lambda p, q: _combined("*", p, q), squares, _combined("*", a, b))
            total = _added(total, {ours ^ theirs: factor})
    return total


@lru_cache(maxsize=1024)
def _expanded(node: Node) -> Sum:
    """A number as a sum of products of norms. What is no polynomial in them stays a factor."""
    op, plain_sum = node.op, {_PLAIN: node}
    if is_norm(node):
        return {frozenset([node]): ONE}
    if op not in ("+", "-", "*", "/", "**", "neg", "sum") or any(arg.size for arg in node.args):
        return plain_sum
    parts = [*map(_expanded, node.args)]
    if all(part == {_PLAIN: arg} for part, arg in zip(parts, node.args, strict=True)):
        return plain_sum
    if op == "/":
        return _quotient(*parts) or plain_sum
    if op in ("*", "**"):
        return reduce(
            _times, parts if op == "*" else parts[:1] * node.args[1].data or [{_PLAIN: ONE}]
        )
    if op in ("-", "neg"):
        return _added(parts[0] if op == "-" else {}, parts[-1], "-")
    return reduce(_added, parts)


def _quotient(top: Sum, bottom: Sum) -> Sum | None:
    if len(bottom) > 1:
        return None
    ((roots, factor),) = bottom.items()
    divisor = _times({roots: factor}, {roots: ONE})[_PLAIN]
    return {own: _combined("/", part, divisor) for own, part in _times(top, {roots: ONE}).items()}


def simplified(node: Node) -> Node:
    """A product or a power, without the norms that it squares."""
    parts = _expanded(node)
    return parts[_PLAIN] if parts.keys() == {_PLAIN} else node


def compared(op: str, left: Node, right: Node) -> Node:
    """A comparison, as one between squares with whatever signs that needs."""
    sides = _expanded(left), _expanded(right)
    if len(_roots(sides)) > _MOST_ROOTS or _KEEPS_ROOTS.get():
        return seen(make(op, (left, right)))
    return _compared(op, *sides)


def _roots(sides: Sequence[Sum]) -> list[Node]:
    return sorted({root for side in sides for roots in side for root in roots}, key=_order)


def _order(node: Node) -> str:
    """Records must not depend on where their nodes lie in memory."""
    return text(node)


def _compared(op: str, left: Sum, right: Sum, is_mirrored: bool = False) -> Node:
    if not _roots([left, right]):
        sides = left.get(_PLAIN, ZERO), right.get(_PLAIN, ZERO)
        return seen(make(_MIRRORED[op], sides[::-1]) if is_mirrored else make(op, sides))
    if not (own := _roots([left])):
        return _compared(_MIRRORED[op], right, left, not is_mirrored)
    # With r the root, this is factor·r against rest, and v ↦ v·|v| keeps the order.
    root = own[0]
    with_root = [{k - {root}: v for k, v in side.items() if root in k} for side in (left, right)]
    without = [{k: v for k, v in side.items() if root not in k} for side in (right, left)]
    factor, rest = (_added(ours, theirs, "-") for ours, theirs in (with_root, without))
    squares = _times(_times(factor, factor), {_PLAIN: root.args[0]}), _times(rest, rest)
    cases = []
    for factor_is_up, ours in _signs(factor):
        for rest_is_up, theirs in _signs(rest):
            if factor_is_up and not rest_is_up:
                outcome = TRUE if op in (">", ">=", "!=") else FALSE
            elif factor_is_up == rest_is_up:
                outcome = _compared(op if factor_is_up else _MIRRORED[op], *squares, is_mirrored)
            else:
                outcome = _compared(op, _added({}, squares[0], "-"), squares[1], is_mirrored)
            cases += [connect("all", [outcome, *ours, *theirs])] * (outcome is not FALSE)
    return connect("any", cases)


def _signs(value: Sum) -> list[tuple[bool, list[Node]]]:
    """Whether it is at least 0, with the conditions for that."""
    if all(map(is_never_negative, value.values())):
        return [(True, [])]
    return [(op == ">=", [_compared(op, value, {})]) for op in (">=", "<")]


def is_never_negative(node: Node) -> bool:
    """Whether that is plain from its form."""
    if node.op in ("constant", "input"):
        return bool(
            node.data >= 0
            if node.op == "constant"
            else getattr(node.data, "name", "") in _NEVER_NEGATIVE
        )
    if node.op in ("+", "*", "/", "sum", "running"):
        return all(map(is_never_negative, node.args))
    is_even = node.op == "**" and node.args[1].data % 2 == 0
    return is_even or _is_square(node) or node.op in ("abs", "sqrt", "positive")
