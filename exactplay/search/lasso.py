"""The least regret that some tiebreak keeps for ever, in a constant-sum game.

Levels of regret are taken lowest first, each depth first along the edges that gain nothing. A state
*covers* an earlier one on its path if none of its gaps is smaller. The rounds between can then be
repeated for ever. By Dickson's lemma every endless path has such a pair, so each level either shows
one or runs out. The two agree on an equilibrium's support, which is how they are looked up.
docs/method/search.md has the proofs.
"""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import chain, compress
from operator import eq, ge
from typing import NamedTuple

from exactplay.dynamics.tiebreak import Tiebreak
from exactplay.search.budget import Budget, Spent
from exactplay.search.graph import Graph, Move, State
from exactplay.search.lasting import repeating


class Visit(NamedTuple):
    """A state of a real run, the move that led to it, and the visit before."""

    state: State
    move: Move
    before: "Visit | None"


class Lasso:
    """Every tiebreak comes to at least `regret`. Once `explore` ends, `tiebreak` keeps to that."""

    STATE_BYTES, pruned = 800, False

    def __init__(self, graph: Graph, budget: Budget, support: Sequence[bool]) -> None:
        self._graph, self._budget, self._support = graph, budget, support
        self.regret = graph.regret
        self.tiebreak: Tiebreak | None = None
        self._entries, self._levels = {graph.regret: [Visit(graph.root, (), None)]}, [graph.regret]
        # A state that cannot keep its regret cannot at a higher level, and its exits are known.
        self._dead_ends: set[State] = set()

    def explore(self) -> None:
        """Climb the levels until one lasts."""
        while True:
            self.regret = heappop(self._levels)
            for entry in self._entries.pop(self.regret):
                if found := self._depth_first(entry):
                    self.tiebreak = found
                    return

    def _depth_first(self, entry: Visit) -> Tiebreak | None:
        graph, path = self._graph, dict[tuple[int, ...], list[Visit]]()
        stack: list[tuple[State, list[Visit], Iterator[Visit]]] = [((), [entry], iter([entry]))]
        while stack:
            merged, alike, onward = stack[-1]
            if (visit := next(onward, None)) is None:
                self._dead_ends.add(merged)
                alike.pop()
                stack.pop()
            elif (merged := graph.merged(visit.state)) not in self._dead_ends:
                self._budget.count_state()
                (alike := path.setdefault(self._on_support(visit), [])).append(visit)
                level = []
                for move in graph.moves(visit.state):
                    self._budget.check_clock()
                    rounds, gain, state = graph.edge(visit.state, move)
                    after = Visit(state, move, visit)
                    if rounds > graph.horizon:
                        if state is not visit.state:
                            raise Spent("the phases grew too long to follow")
                        return repeating(_choices(after), ())
                    if gain:
                        self._exit(after, self.regret + gain)
                        continue
                    for earlier in reversed(path.get(self._on_support(after), ())):
                        if all(map(ge, chain(*state), chain(*earlier.state))):
                            return repeating(_choices(after), _choices(after, earlier))
                    level.append(after)
                # Few states have small gaps, so heading for those closes a lasso sooner.
                level.sort(key=lambda after: sum([gap * gap for gap in self._on_support(after)]))
                stack.append((merged, alike, iter(level)))
        return None

    def _on_support(self, visit: Visit) -> tuple[int, ...]:
        return tuple(compress(chain(*visit.state), self._support))

    def _exit(self, visit: Visit, regret: int) -> None:
        if regret not in self._entries:
            heappush(self._levels, regret)
        self._entries.setdefault(regret, []).append(visit)


def _choices(last: Visit, covered: Visit | None = None) -> list[int]:
    """The choice at each tie up to a visit; or in each further lap, if it covers another.

    An action that has fallen behind since the `covered` visit is in no tie of a further lap.
    """
    sides = zip((covered or last).state, last.state, strict=True)
    in_play = [[*map(eq, old, new)] for old, new in sides]
    backwards = []
    while last is not covered and last.before:
        turns = zip(last.move, last.before.state, in_play, strict=True)
        backwards += [a for a, gaps, kept in turns if [*compress(gaps, kept)].count(0) > 1][::-1]
        last = last.before
    return backwards[::-1]
