"""The extreme regret of any rule with ties, by the engine's own segments.

Here regret may fall, so an early arrival says nothing about a late one. Two runs are compared only
if they stand in the same round and the same place: all that the rule can read, and how far each
action's total payoff trails. They then have the same futures, and their regrets differ by the same
for ever. The ways on from a place are played once, in whichever rounds it is reached.
"""

from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

from exactplay.dynamics.branches import continuations
from exactplay.dynamics.engine import opening, segments
from exactplay.dynamics.rounds import Round, Stretch, first_stretch, sought_regret
from exactplay.dynamics.segment import assemble
from exactplay.dynamics.setup import Setup
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import plain
from exactplay.numbers.text import is_interval
from exactplay.search.budget import Budget, states_of_size
from exactplay.search.script import MAX_LAPS, MAX_TIES, TooLongToScript
from exactplay.support.errors import InputError
from exactplay.support.limits import FIRST_BITS

# The choices so far, newest first: (the latest picks, the earlier choices).
Choices = tuple[tuple[int, ...], "Choices"] | None
State = tuple[Number, ...]


class _Place:
    """Where runs can stand. Until its ways on are known, it has the end of one such run."""

    __slots__ = ("edges", "score", "stretch")

    def __init__(self, stretch: Stretch, score: Number) -> None:
        self.stretch, self.score, self.edges = stretch, score, list[_Edge]()


class _Edge(NamedTuple):
    """A way on. `gain` is what it adds to the score; `stretch` is kept in case T cuts it short."""

    length: int
    gain: Number
    picks: tuple[int, ...]
    place: _Place
    stretch: Stretch | None


# A run so far: its regret, negated if the least is sought, and its choices.
_Arrival = tuple[Number, Choices]


class General:
    """After `explore`, `regret` is the extreme. `sign` is 1 for the greatest, −1 for the least."""

    def __init__(self, setup: Setup, budget: Budget, width: int | None, sign: int) -> None:
        self._setup, self._budget, self._width, self._sign = setup, budget, width, sign
        self.pruned, self._bits = False, 0 if setup.is_exact else FIRST_BITS
        first = first_stretch(setup, opening(setup, self._bits))
        self._first = _Place(first, self._score(first, 1))
        self._best: _Arrival = self._first.score, None
        self._places: dict[State, _Place] = {}
        self._is_timed = any(program.reads_the_time for program in setup.programs)
        self._is_shifted = all(program.ignores_shifts for program in setup.programs)

    @staticmethod
    def affordable(setup: Setup) -> int:
        """How many states fit in memory."""
        vectors = 3 + len(setup.programs[0].memory)
        return states_of_size(1500 + 80 * vectors * sum(map(len, setup.starts)))

    @property
    def regret(self) -> Number:
        """That of the best run in the latest round that has been reached."""
        return self._sign * self._best[0]

    def choices(self) -> list[int]:
        """That run's picks."""
        return unwound(self._best[1])

    def explore(self) -> None:
        """Sweep up to round T, in order of the round at which a stretch ends."""
        budget, until = self._budget, self._setup.T + 1
        arrivals: dict[int, dict[_Place, _Arrival]] = {1: {self._first: self._best}}
        ends = [1]
        budget.count_state()
        while True:
            end = heappop(ends)
            runs = sorted(arrivals.pop(end).items(), key=lambda run: run[1][0], reverse=True)
            self._best, budget.reached, left = runs[0][1], end - 1, until - end
            if not left:
                return
            self.pruned |= self._width is not None and len(runs) > self._width
            for place, (score, choices) in runs[: self._width]:
                budget.check_clock()
                for length, gain, picks, there, stretch in place.edges or self._edges(place, left):
                    if stretch and length > left:
                        length, gain = left, self._score(stretch, left) - self._score(stretch, 0)
                    if (together := arrivals.get(end + length)) is None:
                        together = arrivals[end + length] = {}
                        heappush(ends, end + length)
                    if (rival := together.get(there)) is None:
                        budget.count_state()
                    if rival is None or rival[0] < score + gain:
                        together[there] = score + gain, (picks, choices) if picks else choices

    def _edges(self, place: _Place, most: int) -> list[_Edge]:
        """A place is first left in its earliest round, so no later run can go further."""
        last, stretch = place.stretch.segment, None
        for segment in continuations(self._setup, last, last.end + most, self._bits):
            # All of them follow the same rounds, and so have the same totals before them.
            stretch = stretch or place.stretch.then(segment, phases=False)
            stretch = assemble(Stretch, (self._setup, segment, *stretch[2:]))
            score = self._score(stretch, length := segment.length)
            if (there := self._places.get(key := self._key(stretch))) is None:
                there = self._places[key] = _Place(stretch, score)
            kept = stretch if length > 1 else None
            place.edges.append(_Edge(length, score - place.score, segment.picks(), there, kept))
        del place.stretch
        return place.edges

    def _score(self, stretch: Stretch, rounds: int) -> Number:
        regret = sought_regret(Round(stretch, rounds))
        if is_interval(regret):
            too_long = f"the numbers of {self._setup.algo} grow too long to stay exact"
            raise InputError(f"{too_long}; search with T below {stretch.segment.t}")
        return plain(self._sign * regret)

    def _key(self, stretch: Stretch) -> State:
        """The place after a stretch."""
        setup, segment = self._setup, stretch.segment
        last = Round(stretch, segment.length - 1)
        if setup.leader:
            # In alternation the column player's next y waits for the row player's move.
            row, *column = segment.y_after()
            duals = [row, last.y(1)] if setup.alternate else [row, *column]
            return tuple(chain(*map(self._shifted, duals)))
        parts: list[Number] = [segment.end] * self._is_timed
        for player, program in enumerate(setup.programs):
            # Against any opponent, its own payoffs so far are of no account unless they are read.
            is_idle = player and setup.is_against_any and not setup.programs[0].reads_of_the_other
            parts += [*last.x(player), *([] if is_idle else self._shifted(last.y(player)))]
            for name, first in program.initial.items():
                kept = last.memory(player, name)
                parts.extend(kept if first.size else [kept])
        return tuple(parts)

    def _shifted(self, y: list[Number]) -> list[Number]:
        return [value - y[0] for value in y[1:]] if self._is_shifted else y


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
