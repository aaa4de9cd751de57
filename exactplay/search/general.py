"""The extreme regret of any rule with ties, by the engine's own segments.

Here regret may fall, so an early arrival says nothing about a late one. Two runs are compared only
if they stand in the same round with the same strategies, duals and memory. They then have the same
futures, and the same total payoff for each action, so their regrets differ by the same for ever.
"""

from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

from exactplay.dynamics.branches import continuations
from exactplay.dynamics.engine import opening, segments
from exactplay.dynamics.rounds import Round, Stretch, first_stretch, sought_regret
from exactplay.dynamics.setup import Setup
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.text import is_interval
from exactplay.search.budget import Budget, states_of_size
from exactplay.search.script import MAX_LAPS, MAX_TIES, TooLongToScript
from exactplay.support.errors import InputError
from exactplay.support.limits import FIRST_BITS

# The choices so far, newest first: (the latest picks, the earlier choices).
Choices = tuple[tuple[int, ...], "Choices"] | None
State = tuple[Number, ...]


class _Node(NamedTuple):
    """A run to the end of a stretch. `score` is its regret, negated if the least is sought."""

    score: Number
    stretch: Stretch
    choices: Choices


class General:
    """After `explore`, `regret` is the extreme. `sign` is 1 for the greatest, −1 for the least."""

    def __init__(self, setup: Setup, budget: Budget, width: int | None, sign: int) -> None:
        self._setup, self._budget, self._width, self._sign = setup, budget, width, sign
        self.pruned, self._bits = False, 0 if setup.is_exact else FIRST_BITS
        self._best = self._node(first_stretch(setup, opening(setup, self._bits)), None)

    @staticmethod
    def affordable(setup: Setup) -> int:
        """How many states fit in memory."""
        vectors = 3 + len(setup.programs[0].memory)
        return states_of_size(1500 + 80 * vectors * sum(map(len, setup.starts)))

    @property
    def regret(self) -> Number:
        """That of the best run in the latest round that has been reached."""
        return self._sign * self._best.score

    def choices(self) -> list[int]:
        """That run's picks."""
        return unwound(self._best.choices)

    def explore(self) -> None:
        """Sweep up to round T, in order of the round at which a stretch ends."""
        setup, budget, until = self._setup, self._budget, self._setup.T + 1
        arrivals: dict[int, dict[State, _Node]] = {1: {(): self._best}}
        ends = [1]
        budget.count_state()
        while True:
            end = heappop(ends)
            nodes = sorted(arrivals.pop(end).values(), key=lambda node: node.score, reverse=True)
            self._best, budget.reached = nodes[0], end - 1
            if end == until:
                return
            self.pruned |= self._width is not None and len(nodes) > self._width
            for node in nodes[: self._width]:
                for segment in continuations(setup, node.stretch.segment, until, self._bits):
                    budget.check_clock()
                    picks = segment.picks()
                    choices = (picks, node.choices) if picks else node.choices
                    child = self._node(node.stretch.then(segment, phases=False), choices)
                    if (together := arrivals.get(segment.end)) is None:
                        together = arrivals[segment.end] = {}
                        heappush(ends, segment.end)
                    if (rival := together.get(key := self._key(child.stretch))) is None:
                        budget.count_state()
                    if rival is None or rival.score < child.score:
                        together[key] = child

    def _node(self, stretch: Stretch, choices: Choices) -> _Node:
        regret = sought_regret(Round(stretch, stretch.segment.length))
        if is_interval(regret):
            too_long = f"the numbers of {self._setup.algo} grow too long to stay exact"
            raise InputError(f"{too_long}; search with T below {stretch.segment.t}")
        return _Node(self._sign * regret, stretch, choices)

    def _key(self, stretch: Stretch) -> State:
        """All that the rule can read after a stretch."""
        setup, segment = self._setup, stretch.segment
        last = Round(stretch, segment.length - 1)
        if setup.leader:
            # In alternation the column player's next y waits for the row player's move.
            row, *column = segment.y_after()
            return *row, *(last.y(1) if setup.alternate else chain(*column))
        parts: list[Number] = []
        for player, program in enumerate(setup.programs):
            # Against any opponent, its own payoffs so far are of no account unless they are read.
            is_idle = player and setup.is_against_any and not setup.programs[0].reads_of_the_other
            parts += [*last.x(player), *([] if is_idle else last.y(player))]
            for name, first in program.initial.items():
                kept = last.memory(player, name)
                parts.extend(kept if first.size else [kept])
        return tuple(parts)


def unwound(choices: Choices) -> list[int]:
    """The picks in the order in which they were made."""
    picks: list[int] = []
    while choices:
        picks += choices[0][::-1]
        choices = choices[1]
    return picks[::-1]


def choices_of(setup: Setup) -> tuple[int, ...]:
    """The pick at each tie of a run."""
    choices: list[int] = []
    for count, segment in enumerate(segments(setup, setup.T + 1)):
        picks = segment.picks()
        if count > MAX_LAPS or len(choices) + len(picks) * segment.length > MAX_TIES:
            raise TooLongToScript(
                "the run has too many ties or segments to script; use a smaller T"
            )
        if picks:
            choices += picks * segment.length
    return tuple(choices)
