"""A real run, from which each unknown of the model can take the value that it stands for."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy

from exactplay.checking.tables.rows import OF_A_PHASE, RunPoint, of_a_phase
from exactplay.checking.tables.setting import Comparators, RunWorld
from exactplay.claims.game_kinds import Kind
from exactplay.dynamics.rounds import PhaseStart, opens_phase
from exactplay.dynamics.setup import Setup
from exactplay.numbers.arithmetic import Number
from exactplay.record.evaluate import Evaluation, Value
from exactplay.record.tree import Node
from exactplay.support.errors import ExactplayError
from exactplay.support.limits import FIRST_BITS

# A stretch that is longer than this is taken never to end.
ENDLESS = 10**20
# The round of a real run that a symbolic one stands for; None if the run does not get so far.
When = Callable[["Real"], int | None]


class Real:
    """The first stretches of a run. `now` is the round that an arbitrary one stands for.

    `parameters` are those of its game, as its kind counts them. None is a value that is not known.
    """

    def __init__(
        self,
        setup: Setup,
        kind: Kind,
        parameters: Sequence[Number],
        stretches: int,
        comparators: Comparators = (),
    ) -> None:
        self.world = RunWorld(setup, 0 if setup.is_exact else FIRST_BITS, kind, comparators)
        self.parameters, self.now, self.links = parameters, 1, [self.world.chain()]
        with suppress(ExactplayError):  # a user's rule may raise, and its run ends there
            while len(self.links) < stretches and self.links[-1].segment.end <= setup.T:
                self.links.append(self.links[-1].following())
        self.phases = [
            link.stretch.phase
            for link in self.links
            if link.stretch.phase and opens_phase(link.stretch)
        ]
        self._points: dict[int, RunPoint] = {}
        self.values = Evaluation(self._meaning)

    def at(self, now: int) -> "Real":
        """The same run, seen from another round."""
        moved = copy(self)
        moved.now, moved.values = now, Evaluation(moved._meaning)
        return moved

    def _meaning(self, _: Evaluation, node: Node) -> Value:
        return (meaning := node.data.meaning) and meaning(self)

    def point(self, t: int | None) -> RunPoint | None:
        """One round."""
        if t is None or t >= self.links[-1].segment.end:
            return None
        if t not in self._points:
            link = self.links[bisect_right(self.links, t, key=lambda link: link.segment.t) - 1]
            self._points[t] = RunPoint(self.world, link, t - link.segment.t)
        return self._points[t]

    def read(self, quantity: str | Node, t: int | None) -> Value:
        """A quantity of a round or of the phase that it opens, or a running sum before it."""
        if (point := self.point(t)) is None:
            return None
        if isinstance(quantity, Node):
            return point.running(quantity)
        if quantity == "earned":
            return [point.now.earned(player) for player in (0, -1)]
        if quantity not in OF_A_PHASE:
            return point[quantity][0]
        starts: list[PhaseStart] = [
            start for start in self.phases if start.segment.t >= point.first
        ][:2]
        return of_a_phase(quantity, *starts) if starts and starts[0].segment.t == t else None

    def rounds(self) -> list[int]:
        """Where its stretches begin and end, from round 1 on."""
        ends = {t for link in self.links[1:] for t in (link.segment.t, link.segment.end - 1)}
        return sorted(t for t in ends if t <= self.world.setup.T)

    def openings(self) -> list[int]:
        """Where its phases begin."""
        return [start.segment.t for start in self.phases]

    def before_the_first_phase(self) -> list[int]:
        """That round, if there is a phase."""
        return [t - 1 for t in self.openings()[:1]]

    def before_the_end(self, count: int) -> list[int]:
        """Where the last few phases begin, if the very last plays one strategy up to T."""
        is_endless = (
            self.links[-1].segment.end > self.world.setup.T
            and self.links[-1].segment.length > ENDLESS
        )
        return self.openings()[-count:][:1] if is_endless and len(self.phases) >= count else []
