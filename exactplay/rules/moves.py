"""A program's nodes as one Python function of the engine's numbers."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import repeat
from typing import Any, Protocol

from exactplay.numbers.arithmetic import Number
from exactplay.record.compile import Code, Target, compiled
from exactplay.record.tree import Node


class Row(list[Number]):
    """A vector in a rule's memory."""

    __slots__ = ()

    def __add__(self, other: Iterable[Number]) -> "Row":  # type: ignore[override]
        return Row(map(operator.add, self, other))

    def __sub__(self, other: Iterable[Number]) -> "Row":
        return Row(map(operator.sub, self, other))

    def __mul__(self, factor: Number) -> "Row":  # type: ignore[override]
        return Row(map(operator.mul, self, repeat(factor)))


class Engine(Protocol):
    """What a move asks for."""

    bits: int
    starts: list[list[Number]]

    def payoffs(self, player: int, against: Sequence[Number]) -> Sequence[Number]: ...
    def given_move(self, t: Number) -> list[Number]: ...
    def respond(self, player: int, scores: list[Number]) -> list[int]: ...


# What one player sees: (its index, the other's, x, y, payoffs, memory, t, η). The four in the
# middle have an entry for each player.
Seen = tuple[Any, ...]
# Gives the new memory, and then the other results that were asked for.
Move = Callable[[Engine, Seen], tuple[Any, ...]]
_INPUTS = {"x": "x", "y": "y", "payoff": "u", "start": "engine.starts"}


def move(memory: Mapping[str, Node], *results: Node) -> Move:
    """The function that evaluates each memory, and then the results."""
    return _move(tuple(memory.items()), results)


@lru_cache(maxsize=1024)
def _move(memory: tuple[tuple[str, Node], ...], results: tuple[Node, ...]) -> Move:
    kept = ", ".join(f"{name!r}: {'Row' * bool(node.size)}({{}})" for name, node in memory)
    target = Target(
        _read,
        outer="",
        inner="engine, seen",
        result="{{" + kept + "}}, " + "{}, " * len(results),
        head=["me, other, x, y, u, memory, t, eta = seen"],
        bits="engine.bits",
        words={"Row": Row},
    )
    return compiled([*(node for _, node in memory), *results], target)()


def _read(code: Code, node: Node) -> str:
    if node.op == "payoffs":
        return f"engine.payoffs({('me', 'other')[node.data.player]}, {code(node.args[0])})"
    if node.op == "best_response":
        return f"engine.respond({'other' if node.data else 'me'}, {code(node.args[0])})"
    who, _, what = str(node.data.name).partition(".")
    if not what:
        return "engine.given_move(t)" if who == "move" else who
    return f"{_INPUTS[what]}[{who}]" if what in _INPUTS else f"memory[{who}][{what!r}]"
