"""From a trail through merged states, or from a fixed rule, to the choices of a real run."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.search.graph import Edge, Graph, Move, State, Trail, backwards, best_responses
from exactplay.support.errors import Undecided

MAX_TIES = 5_000_000
MAX_LAPS = 1_000_000

Piece = tuple[list[int], int]
"""Some choices, and how many times in a row they are made."""


class TooLongToScript(Undecided):
    """A run has too many ties or segments to be written out and replayed."""


class Position(NamedTuple):
    """A real run after round t, with the actions it has just played, None where mixed."""

    t: int
    regret: int
    state: State
    previous: tuple[int | None, ...]


class Script:
    """A run being played out from round 0, with a choice written down for each tie."""

    def __init__(self, graph: Graph, opening: tuple[int | None, ...]) -> None:
        self._graph = graph
        self.position = Position(0, graph.regret, graph.root, opening)
        self._pieces: list[Piece] = []

    def choices(self) -> list[int]:
        """One action for each tie so far."""
        return _spelled_out(self._pieces)

    def follow(self, trail: Trail, loop: int) -> None:
        """Retrace a trail. If it ends in a loop of some edges, go round that until round T."""
        steps = pairwise(reversed(list(backwards(trail))))
        edges = [(t - s, e - d, state) for (s, d, _, _), (t, e, state, _) in steps]
        self._retrace(edges)
        if loop:
            self._repeat(lambda: self._retrace(edges[-loop:]))

    def finish(self, rule: str) -> None:
        """Break the remaining ties by a fixed rule."""
        choose = FIXED_RULES[rule]

        def lap() -> None:
            _, _, state, previous = self.position
            pairs = zip(state, previous, strict=True)
            move = tuple([choose(best_responses(gaps), last, len(gaps)) for gaps, last in pairs])
            self._play(move, self._graph.edge(state, move, stride=True))

        self._repeat(lap)

    def _repeat(self, lap: Callable[[], None]) -> None:
        """Play laps until round T, skipping ahead once the position repeats (Brent's method)."""
        horizon, landmark, written = self._graph.horizon, self.position, len(self._pieces)
        for count in range(1, MAX_LAPS):
            if self.position.t == horizon:
                return
            lap()
            now = self.position
            if now[1:] == landmark[1:] and (skipped := (horizon - now.t) // (now.t - landmark.t)):
                self._pieces.append((_spelled_out(self._pieces[written:]), skipped))
                self.position = now._replace(t=now.t + skipped * (now.t - landmark.t))
            if count.bit_count() == 1:
                landmark, written = self.position, len(self._pieces)
        raise TooLongToScript(f"over {MAX_LAPS:,} segments")

    def _retrace(self, edges: list[Edge]) -> None:
        for wanted in edges:
            if self.position.t < self._graph.horizon:
                self._play(*self._matching(wanted))

    def _matching(self, wanted: Edge) -> tuple[Move, Edge]:
        graph, state = self._graph, self.position.state
        for move in graph.moves(state):
            for stride in (False, True):
                edge = graph.edge(state, move, stride)
                if edge[:2] == wanted[:2] and graph.merged(edge[2]) == wanted[2]:
                    return move, edge
        raise RuntimeError("the search followed an edge that the game does not have")

    def _play(self, move: Move, edge: Edge) -> None:
        (t, regret, state, _), (rounds, gain, after) = self.position, edge
        if rounds > self._graph.horizon - t:
            # The run ends inside the edge, before its gain; the state is not needed again.
            rounds, gain = self._graph.horizon - t, 0
        if picks := [a for a, gaps in zip(move, state, strict=True) if gaps.count(0) > 1]:
            # A stride's ties last for all of its rounds, and any other edge's for only the first.
            is_stride = rounds > 1 and self._graph.edge(state, move)[0] == 1
            self._pieces.append((picks, rounds if is_stride else 1))
        self.position = Position(t + rounds, regret + gain, after, move)


def _spelled_out(pieces: list[Piece]) -> list[int]:
    if sum(len(picks) * repeats for picks, repeats in pieces) > MAX_TIES:
        raise TooLongToScript(f"over {MAX_TIES:,} ties")
    return [action for picks, repeats in pieces for action in picks * repeats]
