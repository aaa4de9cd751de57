"""Fictitious Play in a zero-sum game as a graph, on integers.

A state holds each action's gap: how far its cumulative payoff trails the best. The gaps settle
every later tie and every later gain of energy, the sum of the players' best cumulative payoffs.
An edge repeats one choice of best responses until the next tie or change of best response, so it
gains energy in its last round or not at all.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import product
from math import lcm
from operator import itemgetter

from exactplay.dynamics.setup import Setup, arena_of
from exactplay.search.symmetry import Permutation, Table, symmetries

Gaps = tuple[int, ...]
State = tuple[Gaps, ...]
Move = tuple[int, ...]
Relabeller = Callable[[Gaps], Gaps]
Edge = tuple[int, int, State]
"""Rounds played, energy gained, and the state reached."""

Trail = tuple[int, int, State, "Trail | None"]
"""A run that reaches a merged state: its last round, its energy, the state, and the run before."""

_CACHED_CELLS = 400_000


class Graph(ABC):
    """States and moves have one entry for each learner. `root` is the state after round 0."""

    def __init__(self, matrix: Table, payoffs: Table, horizon: int) -> None:
        tops, gaps = zip(*map(_split, payoffs), strict=True)
        self.root: State = gaps
        self.energy: int = sum(tops)
        self.horizon = horizon
        self.actions = sum(map(len, gaps))
        self.bits = max(max(max(row), -min(row)) for row in matrix).bit_length()
        self._cached = lru_cache(max(16, _CACHED_CELLS // self.actions // (1 + self.bits // 256)))
        self._tied = self._cached(best_responses)

    def start(self) -> Trail:
        """The run that has played round 0 only."""
        return 0, self.energy, self.merged(self.root), None

    def moves(self, state: State) -> Iterator[Move]:
        """Every choice of best responses."""
        return product(*map(self._tied, state))

    @abstractmethod
    def edge(self, state: State, move: Move, stride: bool = False) -> Edge:
        """Where a move leads. A move that holds for ever is a loop that outlasts the run.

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

    def __init__(self, matrix: Table, payoffs: Table, horizon: int) -> None:
        super().__init__(matrix, payoffs, horizon)
        self._columns = list(zip(*matrix, strict=True))
        self._group = [_relabeller(p) for p in symmetries(matrix, same_labels=True)]

    def edge(self, state: State, move: Move, stride: bool = False) -> Edge:
        (gaps,), (action,) = state, move
        if not (rounds := _hold(self._columns, gaps, action, action, stride)):
            return self.horizon + 1, 0, state
        gain, after = _advance(self._columns, gaps, action, rounds)
        return rounds, gain, (after,)

    def merged(self, state: State) -> State:
        return (min([relabel(state[0]) for relabel in self._group]),)


class TwoPlayerGraph(Graph):
    """A row player who gets the matrix and a column player who pays it.

    Many states share one player's gaps, so each player's half of the work is cached.
    """

    def __init__(self, matrix: Table, payoffs: Table, horizon: int) -> None:
        super().__init__(matrix, payoffs, horizon)
        tables = list(zip(*matrix, strict=True)), [[-entry for entry in row] for row in matrix]
        self._row_hold, self._column_hold = (self._cached(partial(_hold, t)) for t in tables)
        self._row_step, self._column_step = (self._cached(partial(_advance, t)) for t in tables)
        group, rows = symmetries(matrix, same_labels=False), len(matrix)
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
        return rounds, row_rise + column_rise, (row, column)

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


def graph_of(setup: Setup) -> tuple[Graph, Fraction]:
    """The graph of a constant-sum setup, and the regret that one unit of its energy is worth."""
    scale = lcm(*(p.denominator for start in setup.starts for p in start))
    weights = [[p.numerator * (scale // p.denominator) for p in start] for start in setup.starts]
    arena, (rows, columns) = arena_of(setup), setup.game.shape
    # A constant added to the column player's payoffs changes neither its ties nor its regret.
    matrix = [[0] * columns for _ in range(rows)]
    row_payoffs, column_payoffs = [0] * rows, [0] * columns
    for j, column in enumerate(arena.columns[0]):
        for i, entry in column:
            matrix[i][j] = entry * scale
            row_payoffs[i] += entry * weights[-1][j]
            column_payoffs[j] -= entry * weights[0][i]
    unit = Fraction(1, arena.denominator * scale)
    if setup.symmetric:
        return SymmetricGraph(matrix, [row_payoffs], setup.T), 2 * unit
    return TwoPlayerGraph(matrix, [row_payoffs, column_payoffs], setup.T), unit
