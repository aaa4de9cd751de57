"""Fictitious Play as a graph, on integers.

A state holds each action's gap: how far its cumulative payoff trails the best. The gaps settle
every later tie and every later gain of regret. A player who plays a best response gains regret only
when another action overtakes it, so regret never falls, in any game. An edge repeats one choice of
best responses until the next tie or change of best response, so it gains in its last round or not
at all.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import product
from math import gcd, lcm
from operator import itemgetter

from exactplay.dynamics.setup import Setup, arena_of
from exactplay.search.symmetry import Permutation, Table, symmetries

Gaps = tuple[int, ...]
State = tuple[Gaps, ...]
Move = tuple[int, ...]
Relabeller = Callable[[Gaps], Gaps]
Edge = tuple[int, int, State]
"""Rounds played, regret gained, and the state reached."""

Trail = tuple[int, int, State, "Trail | None"]
"""A run that reaches a merged state: its last round, its regret, the state, and the run before."""

_CACHED_CELLS = 400_000


class Graph(ABC):
    """States and moves have one entry for each learner. `root` is the state after round 0.

    `tables[p][j][i]` is what p's action i earns against j. Each member of `group` permutes all the
    learners' actions, numbered in one row.
    """

    group: list[Permutation]

    def __init__(self, tables: Sequence[Table], root: State, regret: int, horizon: int) -> None:
        self.tables, self.root, self.regret, self.horizon = tables, root, regret, horizon
        self.actions = sum(map(len, root))
        self.bits = max(max(max(row), -min(row)) for table in tables for row in table).bit_length()
        self._cached = lru_cache(max(16, _CACHED_CELLS // self.actions // (1 + self.bits // 256)))
        self._tied = self._cached(best_responses)

    def start(self) -> Trail:
        """The run that has played round 0 only."""
        return 0, self.regret, self.merged(self.root), None

    def moves(self, state: State) -> Iterator[Move]:
        """Every choice of best responses."""
        return product(*map(self._tied, state))

    @abstractmethod
    def edge(self, state: State, move: Move, stride: bool = False) -> Edge:
        """Where a move leads. One that holds for ever outlasts the run, and gives `state` itself.

        A stride goes on through a tie for as long as the same actions stay tied.
        """

    @abstractmethod
    def merged(self, state: State) -> State:
        """The one state that stands for all the symmetric images of this one."""


def best_responses(gaps: Gaps) -> tuple[int, ...]:
    """The actions that trail by nothing."""
    return tuple([action for action, gap in enumerate(gaps) if not gap])


def backwards(trail: Trail | None) -> Iterator[Trail]:
    """A trail, then each shorter one that it extends."""
    while trail:
        yield trail
        trail = trail[3]


def _split(payoffs: Sequence[int]) -> tuple[int, Gaps]:
    best = max(payoffs)
    return best, tuple([best - payoff for payoff in payoffs])


def _hold(payoffs_against: Table, gaps: Gaps, own: int, other: int, stride: bool) -> int:
    """The rounds until this player ends the edge, or 0 if it never does."""
    payoffs = payoffs_against[other]
    rounds, pace = 0, payoffs[own]
    for action, gap in enumerate(gaps):
        closing = payoffs[action] - pace
        if gap:
            if closing > 0 and (not rounds or gap < rounds * closing):
                rounds = -(-gap // closing)
        elif action != own and (closing != 0 if stride else closing >= 0):
            return 1
    return rounds


def _advance(payoffs_against: Table, gaps: Gaps, other: int, rounds: int) -> tuple[int, Gaps]:
    """The rise of one player's best cumulative payoff, and its new gaps."""
    pairs = zip(payoffs_against[other], gaps, strict=True)
    return _split([rounds * payoff - gap for payoff, gap in pairs])


def _relabeller(permutation: Permutation) -> Relabeller:
    return itemgetter(*permutation) if len(permutation) > 1 else tuple


class SymmetricGraph(Graph):
    """One learner who plays against itself in a skew game."""

    def __init__(self, tables: Sequence[Table], root: State, regret: int, horizon: int) -> None:
        super().__init__(tables, root, regret, horizon)
        (self._columns,) = tables
        self.group = symmetries(self._columns, same_labels=True)
        self._group = [_relabeller(p) for p in self.group]

    def edge(self, state: State, move: Move, stride: bool = False) -> Edge:
        (gaps,), (action,) = state, move
        if not (rounds := _hold(self._columns, gaps, action, action, stride)):
            return self.horizon + 1, 0, state
        gain, after = _advance(self._columns, gaps, action, rounds)
        return rounds, gain, (after,)

    def merged(self, state: State) -> State:
        return (min([relabel(state[0]) for relabel in self._group]),)


class TwoPlayerGraph(Graph):
    """A row player and a column player, each with payoffs of its own.

    Many states share one player's gaps, so each player's half of the work is cached.
    """

    def __init__(self, tables: Sequence[Table], root: State, regret: int, horizon: int) -> None:
        super().__init__(tables, root, regret, horizon)
        self._row_hold, self._column_hold = (self._cached(partial(_hold, t)) for t in tables)
        self._row_step, self._column_step = (self._cached(partial(_advance, t)) for t in tables)
        # A symmetry has to keep both payoffs of each cell, so equal pairs get equal labels.
        labels: dict[tuple[int, int], int] = {}
        cells = [
            [labels.setdefault((tables[0][j][i], b), len(labels)) for j, b in enumerate(row)]
            for i, row in enumerate(tables[1])
        ]
        self.group = group = symmetries(cells, same_labels=False)
        rows = len(cells)
        self._row_group = [_relabeller(p[:rows]) for p in group]
        self._column_group = [_relabeller(tuple(a - rows for a in p[rows:])) for p in group]
        self._least_row = self._cached(self._least_image)
        self._minimisers = self._cached(self._minimisers_of)

    def edge(self, state: State, move: Move, stride: bool = False) -> Edge:
        (row, column), (i, j) = state, move
        rounds = self._row_hold(row, i, j, stride)
        if rounds != 1:
            other = self._column_hold(column, j, i, stride)
            if not rounds or 0 < other < rounds:
                rounds = other
            if not rounds:
                return self.horizon + 1, 0, state
        row_rise, row = self._row_step(row, j, rounds)
        column_rise, column = self._column_step(column, i, rounds)
        earned = rounds * (self.tables[0][j][i] + self.tables[1][i][j])
        return rounds, row_rise + column_rise - earned, (row, column)

    def merged(self, state: State) -> State:
        row, relabellers = self._least_row(state[0])
        if len(relabellers) == 1:
            return row, relabellers[0](state[1])
        return row, min([relabel(state[1]) for relabel in relabellers])

    def _least_image(self, row: Gaps) -> tuple[Gaps, list[Relabeller]]:
        """The least image of the row player's gaps, and what may then happen to the other's."""
        rank = {gap: place for place, gap in enumerate(sorted(row))}
        relabel, column_relabellers = self._minimisers(tuple([rank[gap] for gap in row]))
        return relabel(row), column_relabellers

    def _minimisers_of(self, ranks: Gaps) -> tuple[Relabeller, list[Relabeller]]:
        # Only the order of the gaps matters here, and there are far fewer orders than gaps.
        images = [relabel(ranks) for relabel in self._row_group]
        least = min(images)
        pairs = zip(images, self._column_group, strict=True)
        return self._row_group[images.index(least)], [f for image, f in pairs if image == least]


def has_graph(setup: Setup) -> bool:
    """Whether each round plays a best response to the payoffs so far, so that regret never falls.

    With y⁰, with optimism or in alternation it does not.
    """
    return setup.leader == "best_response" and not (setup.alternate or setup.dual or setup.dual2)


def graph_of(setup: Setup) -> tuple[Graph, Fraction]:
    """The graph of a setup that has one, and what one unit of its regret is worth."""
    scale = lcm(*(p.denominator for start in setup.starts for p in start)) ** len(setup.starts)
    arena, tables, root, regret = arena_of(setup), [], [], 0
    for player, start in enumerate(setup.starts):
        against = setup.starts[-1 - player]
        tables.append([arena.payoffs(player, {j: scale}) for j in range(len(against))])
        payoffs = arena.payoffs(player, {j: int(p * scale) for j, p in enumerate(against)})
        best, gaps = _split(payoffs)
        root.append(gaps)
        regret += best - int(sum(p * v for p, v in zip(start, payoffs, strict=True)))
    # Small numbers pack into a machine word for longer.
    rows = [*root, *(row for table in tables for row in table)]
    common = gcd(regret, *(gcd(*row) for row in rows)) or 1
    tables = [[[v // common for v in row] for row in table] for table in tables]
    state = tuple(tuple(gap // common for gap in gaps) for gaps in root)
    kind, learners = (SymmetricGraph, 2) if setup.symmetric else (TwoPlayerGraph, 1)
    unit = Fraction(learners * common, arena.denominator * scale)
    return kind(tables, state, regret // common, setup.T), unit
