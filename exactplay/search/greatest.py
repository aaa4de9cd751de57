"""The greatest regret by round T: a sweep of the graph in order of arrival.

Regret never falls, so a run that reaches a state no later and with no less regret than another
can copy the other's moves and then do anything, and it ends at least as high.
"""

from heapq import heappop, heappush
from typing import TYPE_CHECKING

from exactplay.search.budget import Budget, affordable_states
from exactplay.search.graph import Graph, State, Trail, backwards

if TYPE_CHECKING:
    from exactplay.search.packed import PackedSweep

# A beam forgets the states it has left behind each time it has made this many more.
_BEAM_MEMORY_CELLS = 2_000_000
# Arrays pay once a round has this many states, and enough lie ahead to be worth loading NumPy.
_CROWD, _WORTH_ARRAYS = 24, 4000


class Greatest:
    """After `explore`, or an interruption of it, `rises` tells where the best regret rose."""

    STATE_BYTES = 300
    loop = 0

    def __init__(self, graph: Graph, budget: Budget, width: int | None) -> None:
        self._graph, self._budget, self._width = graph, budget, width
        self._records = [graph.start()]
        self._packed: PackedSweep | None = None
        self.pruned = False
        self._expanded: dict[State, int] = {}
        self._arrivals: dict[int, dict[State, Trail]] = {}
        self._rounds: list[int] = []
        self._forgotten = 0

    @property
    def rises(self) -> list[tuple[int, int]]:
        """(round, regret) for each run that raised the best."""
        return self._packed.rises() if self._packed else [trail[:2] for trail in self._records]

    def record(self, index: int) -> Trail:
        """One of those runs."""
        return self._packed.record(index) if self._packed else self._records[index]

    @property
    def best(self) -> Trail:
        """The run with the most regret so far."""
        return self.record(-1)

    @property
    def regret(self) -> int:
        """The greatest regret, once the search is complete."""
        return self.rises[-1][1]

    def curve(self, final: int) -> list[tuple[int, int]]:
        """Each (round, regret) where the best rises, given a run that ends with `final`."""
        points = dict(self.rises)
        if final > self.regret:
            points[self._graph.horizon] = final
        return list(points.items())

    def explore(self) -> None:
        """Sweep up to round T: in arrays if rounds grow crowded, while states fit their words."""
        if self._sweep(until_crowded=self._width is None):
            return
        from exactplay.search.packed import PackedSweep, WordOverflow

        try:
            self._packed = PackedSweep(self._graph, self._budget)
            self._packed.explore()
        except WordOverflow:
            self._budget.restart(affordable_states(self._graph, self.STATE_BYTES))
            self._packed, self._records = None, [self._graph.start()]
            self._sweep(until_crowded=False)

    def _sweep(self, until_crowded: bool) -> bool:
        """Whether it got to the end."""
        origin = None
        # A beam can die out among states it has seen, so it sets out again from its best run.
        while origin is None or (self.pruned and origin is not self.best):
            origin = self.best
            self._budget.count_state()
            self._expanded = {}
            self._arrivals, self._rounds = {origin[0]: {origin[2]: origin}}, [origin[0]]
            while self._rounds:
                self._budget.reached = t = heappop(self._rounds)
                trails = self._survivors(self._arrivals.pop(t))
                ahead = len(trails) * (self._graph.horizon - t)
                if until_crowded and len(trails) >= _CROWD and ahead >= _WORTH_ARRAYS:
                    return False
                self._expand(trails)
        return True

    def _survivors(self, arrivals: dict[State, Trail]) -> list[Trail]:
        expanded = self._expanded
        trails = [trail for state, trail in arrivals.items() if expanded.get(state, -1) < trail[1]]
        for trail in trails:
            if trail[1] > self._records[-1][1]:
                self._records.append(trail)
        if self._width is not None and len(trails) > self._width:
            self.pruned = True
            trails = _most_promising(trails, self._width)
        if self.pruned:
            self._forget(trails[0] if trails else self.best)
        return trails

    def _expand(self, trails: list[Trail]) -> None:
        # This loop is nearly all of the running time, hence the local names.
        graph, expanded, arrivals = self._graph, self._expanded, self._arrivals
        edge, merged, horizon, stride = graph.edge, graph.merged, graph.horizon, self.pruned
        check_clock, count_state = self._budget.check_clock, self._budget.count_state
        for trail in trails:
            t, regret, state, _ = trail
            expanded[state] = regret
            for move in graph.moves(state):
                check_clock()
                rounds, gain, after = edge(state, move, stride)
                arrival, higher = t + rounds, regret + gain
                if arrival > horizon or expanded.get(after := merged(after), -1) >= higher:
                    continue
                if (together := arrivals.get(arrival)) is None:
                    together = arrivals[arrival] = {}
                    heappush(self._rounds, arrival)
                if (rival := together.get(after)) is None:
                    count_state()
                elif rival[1] >= higher:
                    continue
                together[after] = arrival, higher, after, trail

    def _forget(self, survivor: Trail) -> None:
        if (self._budget.states - self._forgotten) * self._graph.actions < _BEAM_MEMORY_CELLS:
            return
        self._forgotten, self._expanded = self._budget.states, {}
        held = sum(map(len, self._arrivals.values())) + sum(1 for _ in backwards(survivor))
        self._budget.forget_all_but(held)


def _most_promising(trails: list[Trail], width: int) -> list[Trail]:
    """Half by regret; half by gaps that fall on few actions, which leaves the rest near a tie."""
    by_spread = sorted(trails, key=_spread, reverse=True)
    kept, others = by_spread[: width // 2], by_spread[width // 2 :]
    return kept + sorted(others, key=lambda trail: -trail[1])[: width - len(kept)]


def _spread(trail: Trail) -> int:
    return sum([gap * gap for gaps in trail[2] for gap in gaps])
