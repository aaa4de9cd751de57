"""The sweep for the greatest regret, on all of a round's states at once.

A state's gaps are packed into one machine word. Nothing here may wrap around: a number that would
not fit raises `WordOverflow` first, and the caller starts again on Python's integers.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactplay.search.budget import Budget, states_of_size
from exactplay.search.graph import Graph, Trail

Array = NDArray[Any]

WORD_BITS, COUNT_LIMIT = 63, 2**31
# The rows of a batch of arrivals.
_ROUND, _WORD, _REGRET, _PARENT = range(4)
# A stored state has 16 bytes and a share of the index. A waiting arrival costs several times that.
_STATE_BYTES, _STATES_PER_ARRIVAL = 28, 3
_WINDOW, _CHUNK_CELLS = 16, 2**18
_FIRST_SLOT_BITS, _MOST_SLOT_BITS = 16, 26
_SCATTER = np.uint64(0x9E3779B97F4A7C15)


class WordOverflow(Exception):
    """A gap, a regret or a count does not fit the bits that it has."""


class PackedSweep:
    """Finds what `Greatest` finds without a beam. Regrets are counted from that of round 0."""

    def __init__(self, graph: Graph, budget: Budget) -> None:
        self._graph, self._budget, self._edges = graph, budget, _Edges(graph)
        self._store, self._calendar = _Store(), _Calendar()
        # The first state stored in each round, and that round; then (round, regret, state).
        self._firsts: list[int] = []
        self._rounds: list[int] = []
        self._records = [(0, 0, 0)]
        self._admit(0, np.array([[0], [self._edges.root], [0], [0]], np.int64))
        budget.restart(states_of_size(_STATE_BYTES))

    def rises(self) -> list[tuple[int, int]]:
        """(round, regret) for each run that raised the best."""
        return [(t, self._graph.regret + regret) for t, regret, _ in self._records]

    def record(self, index: int) -> Trail:
        """One of those runs."""
        graph, store, path = self._graph, self._store, [self._records[index][2]]
        while path[-1]:
            path.append(int(store.parents[path[-1]]))
        trail = graph.start()
        for state in path[-2::-1]:
            t = self._rounds[bisect_right(self._firsts, state) - 1]
            gaps = graph.merged(self._edges.unpacked(int(store.words[state])))
            trail = t, graph.regret + int(store.regrets[state]), gaps, trail
        return trail

    def explore(self) -> None:
        """Sweep up to round T."""
        self._expand(0)
        for t, batch in self._calendar.due():
            self._budget.reached = t
            self._admit(t, batch)
            self._expand(t)

    def _admit(self, t: int, batch: Array) -> None:
        """Store the arrivals that no stored state is seen to beat."""
        store, first = self._store, self._store.size
        if batch[_REGRET].max() >= COUNT_LIMIT or first + batch.shape[1] >= COUNT_LIMIT:
            raise WordOverflow
        self._firsts.append(first)
        self._rounds.append(t)
        store.add(batch)
        if store.size > first:
            best = first + int(store.regrets[first : store.size].argmax())
            if (regret := int(store.regrets[best])) > self._records[-1][1]:
                self._records.append((t, regret, best))

    def _expand(self, t: int) -> None:
        store, budget, chunk = self._store, self._budget, self._edges.chunk
        for first in range(self._firsts[-1], store.size, chunk):
            last = min(first + chunk, store.size)
            budget.check_clock()
            budget.forget_all_but(first + _STATES_PER_ARRIVAL * self._calendar.waiting)
            budget.count_state(last - first)
            batch = self._edges.leaving(store.words[first:last], self._graph.horizon - t)
            batch[_ROUND] += t
            batch[_REGRET] += store.regrets[first:last].take(batch[_PARENT])
            batch[_PARENT] += first
            self._calendar.add(batch)


class _Edges:
    """`Graph.edge` and `Graph.merged` for many states. Each array has a row for each action."""

    def __init__(self, graph: Graph) -> None:
        sizes = [len(gaps) for gaps in graph.root]
        self._players = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
        self._bits = bits = min(WORD_BITS // graph.actions, WORD_BITS - 3 - graph.bits, 30)
        if bits < 1 or max(map(max, graph.root)) >> bits:
            raise WordOverflow
        self._never = 1 << bits
        moves = list(product(*map(range, sizes)))
        # How fast each action closes on the one that its player has chosen, under each move.
        closing = [
            [table[move[-1 - p]][action] - table[move[-1 - p]][move[p]] for move in moves]
            for p, table in enumerate(graph.tables)
            for action in range(sizes[p])
        ]
        fastest = max(max(max(row), -min(row)) for row in closing)
        # No edge is as long as `never`, so this bounds every number on the way to the new gaps.
        bound = 2 * (fastest + 1) * self._never
        self._type = next(t for t in (np.int16, np.int32, np.int64) if bound <= np.iinfo(t).max)
        self._closing: Array = np.array(closing, self._type)
        self._divides = fastest > 1
        self._chosen = np.array(moves).T + [[player.start] for player in self._players]
        self._shifts = bits * np.arange(graph.actions, dtype=np.int64)[::-1, None]
        self._places = (1 << self._shifts[:, 0])[np.array(graph.group)]
        self.chunk = max(1, _CHUNK_CELLS // (len(graph.group) + graph.actions + len(moves)))
        self.root = int(self._packed(np.array([sum(graph.root, ())]).T)[0])

    def unpacked(self, word: int) -> tuple[tuple[int, ...], ...]:
        """A word's gaps."""
        gaps = [word >> shift & self._never - 1 for shift in self._shifts[:, 0].tolist()]
        return tuple(tuple(gaps[player]) for player in self._players)

    def leaving(self, words: Array, rounds_left: int) -> Array:
        """A batch of the edges that end in time: length, word reached, gain and source."""
        gaps: Array = (words >> self._shifts & self._never - 1).astype(self._type)
        tied = gaps == 0
        allowed = tied.take(self._chosen, axis=0).all(axis=0)
        cells = np.flatnonzero(allowed)
        moves = cells // len(words)
        sources = cells - moves * len(words)
        gaps, closing = gaps.take(sources, axis=1), self._closing.take(moves, axis=1)
        waits = -(-gaps // np.maximum(closing, 1)) if self._divides else gaps
        stalled = (closing <= 0) * self._type(self._never)
        rounds = np.maximum((waits | stalled).min(axis=0), 1)
        # A tie that persists is a new choice in the next round.
        level = ((gaps | closing) == 0).sum(axis=0, dtype=np.int8)
        np.putmask(rounds, level > len(self._players), 1)
        in_time = rounds <= min(rounds_left, self._never - 1)
        if not in_time.all():
            gaps, closing, rounds, sources = (
                array.compress(in_time, axis=-1) for array in (gaps, closing, rounds, sources)
            )
        gaps -= closing * rounds
        batch = np.empty((4, len(rounds)), np.int64)
        batch[_ROUND], batch[_REGRET], batch[_PARENT] = rounds, 0, sources
        for player in self._players:
            lead = gaps[player].min(axis=0)
            gaps[player] -= lead
            batch[_REGRET] -= lead
        if gaps.max(initial=0) >= self._never:
            raise WordOverflow
        batch[_WORD] = self._packed(gaps)
        return batch

    def _packed(self, gaps: Array) -> Array:
        """The least word among each state's symmetric images."""
        words: Array = np.einsum("ga,as->gs", self._places, gaps.astype(np.int64)).min(axis=0)
        return words


class _Store:
    """Every state that has been expanded, with an index that has one slot for each hash.

    A state that loses its slot is forgotten, and may be expanded again. That costs time only.
    """

    def __init__(self) -> None:
        self.size = 0
        self.words: Array = np.full(1, -1, np.int64)
        self.regrets: Array = np.zeros(1, np.int32)
        self.parents: Array = np.zeros(1, np.int32)
        self._reindex(_FIRST_SLOT_BITS)

    def add(self, batch: Array) -> None:
        """Append the arrivals, less those that a known state or a fellow arrival beats."""
        slots = self._slots(batch[_WORD])
        known = self._index.take(slots).astype(np.intp)
        other = self.words.take(known) != batch[_WORD]
        fresh = np.flatnonzero(other | (self.regrets.take(known) < batch[_REGRET]))
        slots, words, regrets = (a.take(fresh) for a in (slots, batch[_WORD], batch[_REGRET]))
        # Arrivals with one word compete for its slot, until one with the most regret has it.
        claimants = places = np.arange(len(fresh))
        while True:
            self._index[slots.take(claimants)] = claimants
            holders = self._index.take(slots).astype(np.intp)
            same = words.take(holders) == words
            claimants = np.flatnonzero(same & (regrets.take(holders) < regrets))
            if not len(claimants):
                break
        kept = np.flatnonzero(~same | (holders == places))
        first, last = self.size, self.size + len(kept)
        self._reserve(last)
        self.words[first:last], self.regrets[first:last] = words.take(kept), regrets.take(kept)
        self.parents[first:last] = batch[_PARENT].take(fresh.take(kept))
        self._index[slots.take(kept)] = np.arange(first, last)
        self.size = last
        if 2 * last > len(self._index) and self._slot_bits < _MOST_SLOT_BITS:
            self._reindex(self._slot_bits + 2)

    def _slots(self, words: Array) -> Array:
        scattered = words.view(np.uint64) * _SCATTER
        return (scattered >> np.uint64(64 - self._slot_bits)).view(np.int64)

    def _reindex(self, bits: int) -> None:
        self._slot_bits = bits
        self._index: Array = np.zeros(1 << bits, np.int32)
        for first in range(0, self.size, _CHUNK_CELLS):
            last = min(first + _CHUNK_CELLS, self.size)
            self._index[self._slots(self.words[first:last])] = np.arange(first, last)

    def _reserve(self, size: int) -> None:
        if size > len(self.words):
            for name in ("words", "regrets", "parents"):
                # Memory that is never written is never taken from the system.
                old = getattr(self, name)
                new = np.empty(2 * size, old.dtype)
                new[: self.size] = old[: self.size]
                setattr(self, name, new)


class _Calendar:
    """Arrivals by round. Those beyond a window of rounds wait together, to be sorted later."""

    def __init__(self) -> None:
        self.waiting = self._start = 0
        self._days: list[list[Array]] = [[] for _ in range(_WINDOW + 1)]

    def add(self, batch: Array) -> None:
        """File arrivals that are later than any handed out."""
        self.waiting += batch.shape[1]
        days = np.minimum(batch[_ROUND] - self._start, _WINDOW).astype(np.uint8)
        order = days.argsort(kind="stable")
        ends = days.take(order).searchsorted(np.arange(_WINDOW + 2, dtype=np.uint8)).tolist()
        batch = batch.take(order, axis=1)
        for day, first, last in zip(self._days, ends, ends[1:], strict=False):
            if first < last:
                day.append(batch[:, first:last])

    def due(self) -> Iterator[tuple[int, Array]]:
        """Each round that has arrivals, with them."""
        while self.waiting:
            for offset, day in enumerate(self._days[:_WINDOW]):
                if day:
                    batch = np.concatenate(day, axis=1)
                    day.clear()
                    self.waiting -= batch.shape[1]
                    yield self._start + offset, batch
            if later := self._days[_WINDOW]:
                batch = np.concatenate(later, axis=1)
                later.clear()
                self._start, self.waiting = int(batch[_ROUND].min()), 0
                self.add(batch)
