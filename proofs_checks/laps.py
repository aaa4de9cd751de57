"""The invariant behind both O(√T) bounds, in the form that the solver checks.

At some past round, energy² ≤ 2·gain·budget held and an action m had yₘ ≤ 0. Since then m has used
up max(yₘ, 0) of the budget in climbing, and the energy has gained only its share of a lap. When
play reaches m, the climb has paid for the lap, and the same is true of a new action.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from exactplay import Term, Truth, Vector, any_of, below_root, maximum
from proofs_checks.algebra import lap_paid, under_root


@dataclass(frozen=True)
class Lap:
    """One state. `budget` is t times the fastest climb, and `gain` the most that a lap gains.

    `gained[m]` is the most that can have been gained since play last left action m.
    """

    y: Vector
    energy: Term
    budget: Term
    gain: Term
    gained: dict[int, Term]

    def _then(self, m: int) -> tuple[Term, Term]:
        """Bounds on the energy and the budget at the round when m was picked."""
        return maximum(self.energy - self.gained[m], 0), self.budget - maximum(self.y[m], 0)

    def on_schedule(self) -> Truth:
        """Some action can serve as m."""
        pairs = map(self._then, self.gained)
        return any_of(below_root(energy, 2 * self.gain * budget) for energy, budget in pairs)

    def hints(self, later: "Lap") -> Iterator[Any]:
        """Why the schedule is kept in the next state: with the same m, or with a fresh one."""
        rate, arrival = 2 * self.gain, (later.energy - self.gain, later.budget - later.energy)
        for m in self.gained:
            yield under_root(rate, *self._then(m), *arrival)
            if m in later.gained:
                yield under_root(rate, *self._then(m), *later._then(m))
        yield lap_paid(later.energy, self.gain, later.budget)
        for m in later.gained:
            yield under_root(rate, later.energy, later.budget, *later._then(m))

    def bounds(self, value: Term) -> list[Any]:
        """Why value ≤ √(2·gain·budget), if it is at most 0 or at most energy − gain."""
        sources = [(0, 0), *map(self._then, self.gained)]
        return [under_root(2 * self.gain, *source, value, self.budget) for source in sources]
