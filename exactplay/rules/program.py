"""A rule's record, which engine, solver and verifier all read; and what can be told from it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from exactplay.record.tree import FAULT, IRRATIONAL, MAPS, Length, Node, Slot, given, nodes
from exactplay.rules.affine import Affine, affine

_SCALE_MATTERS = {"project", "softmax", "exp"}
_PARTIAL = ("fault", "/", "//", "log", "sqrt", "normalise")
_DUALS = (Slot("me.y"), Slot("other.y"))
MOVE = Slot("move")
_FIXED = {Slot(name) for name in ("eta", "t", "me.start", "other.start")}


@dataclass(frozen=True)
class Program:
    """`initial` gives each memory in round 0, and `memory` and `strategy` the next round's.

    The memories are evaluated in order, and then the strategy.
    """

    initial: Mapping[str, Node]
    memory: Mapping[str, Node]
    strategy: Node
    # Where the rule read the number of actions or a single entry, if it did.
    sized_at: str | None = field(compare=False)

    @property
    def outputs(self) -> dict[str, Node]:
        """What a round gives, in order; the strategy is `x`."""
        return {**self.memory, "x": self.strategy}

    @cached_property
    def uses(self) -> frozenset[str]:
        """The inputs and operations that it mentions."""
        parts = nodes(*self.initial.values(), *self.outputs.values())
        return frozenset(node.data.name if node.op == "input" else node.op for node in parts)

    @cached_property
    def response(self) -> str | None:
        """The map that always gives the strategy, if there is one."""
        # What the other player would choose is no response of ours.
        found = {None if node.data else node.op for node in _branches(self.strategy)}
        return found.pop() if len(found) == 1 and found <= {*MAPS, "best_response"} else None

    @cached_property
    def affine(self) -> Affine | None:
        """The form in which it is played if it is like FP."""
        return affine(self.memory, self.strategy)

    @cached_property
    def explosive(self) -> bool:
        """Whether exact values can double in length with each round."""
        return any(map(_is_nonlinear, nodes(*self.outputs.values()))) and not self.affine

    @property
    def ties(self) -> bool:
        """Whether a tiebreak is consulted."""
        return "best_response" in self.uses

    @property
    def irrational(self) -> bool:
        """Whether it needs intervals from the start."""
        return not self.uses.isdisjoint(IRRATIONAL)

    @property
    def may_fail(self) -> bool:
        """Whether a round could raise, or give something that is not a strategy."""
        return self.response is None or not self.uses.isdisjoint(_PARTIAL)

    @property
    def reads_dual(self) -> bool:
        """Whether y has any effect."""
        return not self.uses.isdisjoint(("me.y", "other.y"))

    @cached_property
    def ignores_shifts(self) -> bool:
        """Whether it plainly does the same if one number is added to each entry of a y."""
        shifts: dict[Node, int] = {}
        return not any(_shift(node, shifts) for node in self.outputs.values())

    @property
    def reads_the_time(self) -> bool:
        """Whether two rounds in the same state may lead to different ones."""
        return not self.uses.isdisjoint(("t", MOVE.name))

    @property
    def reads_of_the_other(self) -> set[str]:
        """The names that it reads of the other player, beyond what can be seen of its play."""
        names = {name.removeprefix("other.") for name in self.uses if name.startswith("other.")}
        return names - {"x", "payoff", "start"}

    @property
    def scaled(self) -> bool:
        """Whether it plainly has a stepsize."""
        return "eta" in self.uses or (self.reads_dual and not self.uses.isdisjoint(_SCALE_MATTERS))

    @property
    def is_leader(self) -> bool:
        """Whether the strategy is a map of y and nothing else, as in FP and GD."""
        is_map = self.strategy.op == self.response and not self.memory
        return is_map and self.strategy.args[0].data == Slot("me.y")


def given_moves(n: int) -> Program:
    """The program of a player whose strategies come from outside."""
    return Program({}, {}, given(MOVE, Length(n, 0)), None)


def energy_map(programs: tuple[Program, ...]) -> str | None:
    """The map that gives every learner's strategy, if it is the gradient of an energy."""
    maps = {program.response for program in programs}
    return maps.pop() if len(maps) == 1 and "normalise" not in maps else None


def leader_map(programs: tuple[Program, ...]) -> str | None:
    """That map, if it is applied to y alone."""
    return energy_map(programs) if all(program.is_leader for program in programs) else None


def _branches(node: Node) -> Iterator[Node]:
    if node.op == "where":
        for part in node.args[1:]:
            yield from _branches(part)
    elif node is not FAULT:
        yield node


def _shift(node: Node, known: dict[Node, int]) -> int:
    """What such a shift does to a node: 0, nothing; 1, it shifts each entry alike; 2, anything."""
    if node not in known:
        parts = [_shift(arg, known) for arg in node.args]
        most = max(parts, default=int(node.data in _DUALS))
        scaled = node.op in ("*", "/") and not any(a.size for a in node.args[1:]) and not parts[1]
        scaled |= node.op == "*" and not node.args[0].size and not parts[0]
        if most == 1 and node.op in ("best_response", "project", "softmax"):
            most = 0
        known[node] = most if scaled or node.op in ("input", "+", "-", "neg") else 2 * bool(most)
    return known[node]


def _is_nonlinear(node: Node) -> bool:
    """Whether it multiplies or divides numbers that play has produced."""
    factors = {"*": node.args, "dot": node.args, "/": node.args[1:], "**": node.args[:1]}
    return node.op == "normalise" or (node.op in factors and all(map(_varies, factors[node.op])))


def _varies(node: Node) -> bool:
    return any(part.op == "input" and part.data not in _FIXED for part in nodes(node))
