"""The least regret at round T: a search of the graph one regret level at a time, lowest first.

Within a level no edge gains. Either the level holds a cycle, and a run stays in it for ever, or
it is acyclic, and only the latest arrival at each state matters: that run can copy any earlier
one's moves and reaches round T before it has gained more. The first level that lasts is least.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

from exactplay.search.budget import Budget
from exactplay.search.graph import Edge, Graph, State, Trail


class Least:
    """After `explore`, `best` keeps `regret` to round T, or repeats its last `loop` edges for ever.

    After an interruption, `best` is the run that has got furthest.
    """

    STATE_BYTES = 1200

    def __init__(self, graph: Graph, budget: Budget, width: int | None) -> None:
        self._graph, self._budget, self._width = graph, budget, width
        self.best, self.regret = graph.start(), graph.regret
        self.loop = 0
        self.pruned = False
        self._entries = {graph.regret: {self.best[2]: self.best}}
        self._levels = [graph.regret]

    def explore(self) -> None:
        """Climb the levels until one lasts."""
        while True:
            self.regret = heappop(self._levels)
            latest = self._entries.pop(self.regret)
            trails = sorted(latest.values(), key=lambda trail: -trail[0])
            if self._width is not None and len(trails) > self._width:
                self.pruned = True
                latest = {trail[2]: trail for trail in trails[: self._width]}
            finished: dict[State, list[Edge]] = {}
            for trail in trails[: self._width]:
                if trail[2] not in finished and self._lasts_depth_first(trail, finished):
                    return
            if self._lasts_by_latest_arrivals(latest, finished):
                return

    def _lasts_depth_first(self, entry: Trail, finished: dict[State, list[Edge]]) -> bool:
        """Look for a cycle or for round T. A state enters `finished` after its successors."""
        stack: list[tuple[Trail, Iterator[Edge], list[Edge]]] = []
        depths: dict[State, int] = {}

        def enter(trail: Trail) -> None:
            self._budget.count_state()
            self._note(trail)
            depths[trail[2]] = len(stack)
            stack.append((trail, self._edges(trail[2]), []))

        enter(entry)
        while stack:
            trail, remaining, edges = stack[-1]
            t, regret, state, _ = trail
            if (edge := next(remaining, None)) is None:
                finished[state] = edges
                del depths[state]
                stack.pop()
                continue
            edges.append(edge)
            rounds, gain, after = edge
            onward = t + rounds, regret + gain, after, trail
            if not gain and after in depths:
                self.best, self.loop = onward, len(stack) - depths[after]
                return True
            if t + rounds > self._graph.horizon:
                self.best = onward
                return True
            if not gain and after not in finished:
                enter(onward)
        return False

    def _lasts_by_latest_arrivals(
        self, latest: dict[State, Trail], finished: dict[State, list[Edge]]
    ) -> bool:
        """Take the acyclic level in topological order, and hand its exits to higher levels."""
        for state, edges in reversed(finished.items()):
            self._budget.check_clock()
            self._note(trail := latest[state])
            for rounds, gain, after in edges:
                onward = trail[0] + rounds, trail[1] + gain, after, trail
                if onward[0] > self._graph.horizon:
                    self.best = onward
                    return True
                level = self._level(onward[1]) if gain else latest
                if after not in level or level[after][0] < onward[0]:
                    level[after] = onward
        return False

    def _edges(self, state: State) -> Iterator[Edge]:
        for move in self._graph.moves(state):
            self._budget.check_clock()
            rounds, gain, after = self._graph.edge(state, move)
            yield rounds, gain, self._graph.merged(after)

    def _level(self, regret: int) -> dict[State, Trail]:
        if regret not in self._entries:
            self._entries[regret] = {}
            heappush(self._levels, regret)
        return self._entries[regret]

    def _note(self, trail: Trail) -> None:
        if trail[0] > self.best[0]:
            self.best, self._budget.reached = trail, trail[0]
