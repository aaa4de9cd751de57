"""What a rule is handed: one player, just after a round."""

from collections.abc import Iterable, Mapping
from typing import Any

from exactplay.language.terms import Term, made
from exactplay.language.vectors import Vector, is_many, wrapped
from exactplay.record.tree import Node
from exactplay.support.errors import unknown_name


def _input(name: str, meaning: str, shared: bool = False) -> Any:
    def read(me: "Learner") -> object:
        return wrapped(me._inputs[name if shared else f"{me._who}.{name}"])

    return property(read, doc=meaning)


class Learner:
    """A player who must pick its next strategy. Its memory is read and set by name."""

    x: Vector = _input("x", "The strategy just played.")
    y: Vector = _input("y", "The sum of η times the payoff vectors, the latest included.")
    payoff: Vector = _input("payoff", "What each action earns against the other's latest strategy.")
    start: Vector = _input("start", "The strategy of round 0.")
    eta: Term = _input("eta", "The stepsize of the round just played.", shared=True)
    t: Term = _input("t", "How many rounds have been played.", shared=True)
    _who: str
    _inputs: Mapping[str, Node]
    _memory: dict[str, object]

    def __init__(self, inputs: Mapping[str, Node], memory: Iterable[str], who: str = "me") -> None:
        remembered = {name: wrapped(inputs[f"{who}.{name}"]) for name in memory}
        vars(self).update(_inputs=inputs, _memory=remembered, _who=who)

    @property
    def n(self) -> int:
        """The number of actions."""
        return len(self.x)

    @property
    def other(self) -> "Learner":
        """The other player, who in symmetric learning is this one."""
        who = "other" if self._who == "me" else "me"
        return Learner(self._inputs, self._memory, who)

    def payoffs(self, against: Iterable[object]) -> Vector:
        """What each action earns against a strategy of the other player."""
        vector, size = Vector(against)._node, self.other.x._node.size
        if vector.size != size:
            raise ValueError(f"payoffs takes the other player's {size} numbers, not {vector.size}")
        return Vector(made("payoffs", vector, data=self.x._node.sort))

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("_memory", ()):
            raise unknown_name(name, [*dir(Learner), *vars(self).get("_memory", ())])
        return self._memory[name]

    def __setattr__(self, name: str, value: object) -> None:
        if name not in self._memory or self._who != "me":
            raise AttributeError(
                f'only a memory of its own can be set, as in @rule(memory="{name}")'
            )
        self._memory[name] = Vector(value) if is_many(value) else value
