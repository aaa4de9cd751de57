"""A certificate's expressions as records, so that they are written like any claim."""

import ast
import re
from collections.abc import Iterator, Sequence

from exactplay.certificates.verifier.expressions import parse
from exactplay.record.tree import (
    ONE,
    ZERO,
    Length,
    Node,
    Running,
    Slot,
    constant,
    given,
    make,
    nodes,
    slots,
)

_OPERATORS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
}
_VECTORS = re.compile(
    r"(x|y|start|dual|played|equilibrium|comparator|memory|choice|q|first_y)2?(:.*)?"
)
_MAPS = ("project", "positive", "normalise", "softmax", "best_response")
_LETTERS = "wvuzsehgfcb"
# The size plays no part in how a vector is written.
_ANY = Length(2)


def mirrored(text: str) -> str:
    """An expression or a fact, with the players exchanged."""
    names = "x|y|start|dual|played|equilibrium|comparator|memory|energy|payoffs|bounded|paired"
    return re.sub(rf"\b({names})(2?)\b(?!')", lambda m: m[1] + "2" * (not m[2]), text)


class Notation:
    """Gives a letter to each point that has no name, such as a trial step. `now` is the round t."""

    def __init__(self, taken: Sequence[str]) -> None:
        self.letters = iter(
            [*(c for c in _LETTERS if c not in taken), *(f"w{k}" for k in range(3, 999))]
        )
        # The name of each such point, by what it is in round t.
        self.named: dict[Node, str] = {}

    def __call__(self, text: str | ast.expr, now: Slot | None = None) -> Node:
        now = now or Slot("t", "t")
        return self._lettered(_Reader(now).node(parse(text) if isinstance(text, str) else text))

    def definitions(self) -> Iterator[Node]:
        """An equation for each letter."""
        for meaning, name in self.named.items():
            is_timed = any(slot.place for slot in slots(meaning))
            yield make("==", (given(Slot(name, "t" if is_timed else None), _ANY), meaning))

    def _lettered(self, node: Node) -> Node:
        if node.args:
            node = make(node.op, tuple(map(self._lettered, node.args)), node.data)
        if node.op not in _MAPS or any(part.op == "running" for part in nodes(node)):
            return node
        rounds = [slot for slot in slots(node) if slot.place is not None]
        first = min(rounds, key=lambda slot: slot.offset, default=Slot("t"))
        if (meaning := _moved(node, first.offset)) not in self.named:
            twin = self.named.get(_exchanged(meaning), "")
            whose, _, letter = twin.partition(":")
            is_second = not whose.endswith("2") if twin else _is_second(meaning)
            kind = "memory" if rounds else "parameter"
            self.named[meaning] = f"{kind}{'2' * is_second}:{letter or next(self.letters)}"
        return given(first._replace(name=self.named[meaning]), _ANY)


def _is_second(vector: Node) -> bool:
    if vector.op in ("input", "payoffs"):
        return bool(
            vector.data.player if vector.op == "payoffs" else "2:" in vector.data.name + ":"
        )
    return any(map(_is_second, [part for part in vector.args if part.size][:1]))


def _rebuilt(node: Node, data: object, args: Sequence[Node]) -> Node:
    return make(node.op, tuple(args), data, None if args else node.sort)


def _moved(node: Node, offset: int) -> Node:
    data = node.data
    if node.op == "input" and data.place is not None:
        data = data._replace(place="t", offset=data.offset - offset)
    return _rebuilt(node, data, [_moved(part, offset) for part in node.args])


def _exchanged(node: Node) -> Node:
    data = node.data
    if node.op in ("input", "payoffs"):
        is_slot = node.op == "input"
        whose, colon, detail = data.name.partition(":") if is_slot else ("", "", "")
        data = (
            data._replace(name=mirrored(whose) + colon + detail)
            if is_slot
            else Length(2, 1 - data.player)
        )
    return _rebuilt(node, data, [*map(_exchanged, node.args)])


class _Reader:
    def __init__(self, now: Slot) -> None:
        self.now = now

    def node(self, tree: ast.expr) -> Node:
        match tree:
            case ast.Constant(value=int(count)):
                return constant(count)
            case ast.UnaryOp(operand=operand):
                return make("neg", (self.node(operand),))
            case ast.BinOp(left=left, op=op, right=right):
                return _simplified(_OPERATORS[type(op)], self.node(left), self.node(right))
            case ast.Call(func=ast.Name(id=name), args=[end, summand]) if name.endswith("_before"):
                return make("running", (self.node(summand),), Running(name[:3], self._round(end)))
            case ast.Call(func=ast.Name(id=name), args=arguments):
                player = Length(2, name.endswith("2")) if name.startswith("payoffs") else None
                kind = "best_response" if name == "argmax" else name.removesuffix("2")
                return make(kind, tuple(map(self.node, arguments)), player)
        return given(slot := self._slot(tree), _ANY if _VECTORS.fullmatch(slot.name) else None)

    def _slot(self, tree: ast.expr) -> Slot:
        match tree:
            case ast.Subscript(
                value=ast.Name(id="loose" | "loose2"), slice=ast.Constant(value=count)
            ):
                return Slot(f"q:{count!s}")
            case ast.Subscript(value=inner, slice=ast.Constant(value=str(detail))):
                return Slot(f"{ast.unparse(inner)}:{detail}")
            case ast.Subscript(value=ast.Name(id="choice"), slice=ast.Constant(value=count)):
                return Slot(f"choice:{count!s}")
            case ast.Subscript(value=inner, slice=index):
                return self._round(index)._replace(name=self._slot(inner).name)
            case ast.Name(id="start" | "start2" as name) if self.now.place == "":
                return Slot(name.replace("start", "x"), "")
            case ast.Name(id="t" | "r" | "k"):
                return self._round(tree)
        return Slot("λ" if ast.unparse(tree) == "lam" else ast.unparse(tree))

    def _round(self, index: ast.expr) -> Slot:
        match index:
            case ast.BinOp(left=left, op=op, right=ast.Constant(value=int(count))):
                slot = self._round(left)
                return slot._replace(
                    offset=slot.offset + (count if isinstance(op, ast.Add) else -count)
                )
            case ast.Constant(value=int(count)):
                return Slot("t", "", count)
        return Slot("t", "r") if ast.unparse(index) == "r" else self.now


def _simplified(op: str, left: Node, right: Node) -> Node:
    if op == "*" and ZERO in (left, right):
        return ZERO
    if op == left.op == "/":
        return make("/", (left.args[0], make("*", (left.args[1], right))))
    if right is (ZERO if op in "+-" else ONE) or (op == "**" and left is ONE):
        return left
    return right if left is {"+": ZERO, "*": ONE}.get(op) else make(op, (left, right))
