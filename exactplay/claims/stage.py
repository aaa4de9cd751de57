"""What a record depends on besides the predicate: the shape of the game, and the rule."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from exactplay.language.escapes import escaped
from exactplay.language.paths import choose, known, note_branch, seen
from exactplay.record.tree import ONE, Length, Node, Slot, entries, given, make
from exactplay.rules.rule import Rule
from exactplay.support.errors import InputError

Shape = tuple[int, int]
# The value of a slot for an action, in a round with a mixed strategy.
MIXED = -1
_VECTORS = {"a", "b", "start", "dual", "first_y", "equilibrium", "comparator", "x", "y", "played"}
_ENERGIES = {"energy", "first_energy", "base_energy", "rises"}


def any_action(_: "Stage", __: Slot, plays: Sequence[Node]) -> int:
    """Each action in turn, and then a mixed strategy."""
    action = choose([*plays, make("not", (make("any", tuple(plays)),))])
    return action if action < len(plays) else MIXED


class Stage(NamedTuple):
    """`weighted` is for RPS. `unknown_action` picks among the truths that an action is played."""

    shape: Shape
    rule: Rule
    parameters: tuple[str, ...]
    weighted: bool
    has_energy: bool
    # What the column player need not have, where it may be anyone.
    hidden: frozenset[str] = frozenset()
    unknown_action: Callable[["Stage", Slot, Sequence[Node]], int] = any_action

    def node(self, slot: Slot) -> Node:
        """A quantity, with the length that it has here."""
        whose, _, detail = slot.name.partition(":")
        kind, player = whose.removesuffix("2"), int(whose.endswith("2"))
        if kind.partition("_")[0] in ("a", "b") and not self.weighted:
            raise escaped(TypeError(f"{kind} needs an RPS game; declare games='rps', or use A"))
        if whose in self.hidden:
            raise escaped(TypeError(f"an opponent who may be anyone has no {whose}; speak of x2"))
        if kind in _ENERGIES and not self.has_energy:
            advice = "maximum(y) may be what is meant"
            raise escaped(InputError(f"{self.rule.name} has no energy; {advice}"))
        if kind == "memory":
            size = self.rule.memory_lengths(self.shape[player], self.shape[1 - player])[detail]
            return given(slot, Length(size) if size else None)
        return given(slot, self.length(player) if kind in _VECTORS else None)

    def length(self, player: int) -> Length:
        """That of a player's vectors."""
        return Length(self.shape[player], player)

    def action(self, slot: Slot) -> int:
        """The action of a round. Plain Python needs a particular one, so it counts as a branch."""
        x = self.node(slot._replace(name=slot.name.replace("action", "x")))
        if (action := known(given(slot))) is None:
            return self.unknown_action(self, slot, [make("==", (p, ONE)) for p in entries(seen(x))])
        if action != MIXED:
            note_branch(make("==", (make("index", (x,), action), ONE)))
        return int(action)
