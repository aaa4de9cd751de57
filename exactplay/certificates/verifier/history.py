"""The rounds of a replay. A long run would fill the memory, so most are played again on demand."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from exactplay.certificates.verifier.arithmetic import Vector
from exactplay.certificates.verifier.expressions import Value

ALL_KEPT, KEPT_EVERY = 256, 64
Memory = dict[str, Value]


class Round(NamedTuple):
    """Round t, and for each player: strategy, dual, memory, payoff vector and totals before t.

    Until the next Round of a replay, y and the totals move at a steady pace, and memory by `drift`.
    """

    t: Any
    x: list[Vector]
    y: list[Vector]
    memory: list[Memory]
    payoffs: list[Vector]
    played: list[Vector]
    earned: Vector
    drift: list[Memory] | None = None


class History:
    """`again(before, t, ties)` gives round t from the Round before it, after so many ties."""

    def __init__(self, again: Callable[[Round, int, int], Round]) -> None:
        self.again, self.times, self.ties = again, list[int](), list[int]()
        self.kept: dict[int, Round] = {}
        self.recent: dict[int, Round] = {}

    def append(self, now: Round, ties: int) -> None:
        index = len(self.times)
        self.times.append(now.t)
        self.ties.append(ties)
        if index < ALL_KEPT or index % KEPT_EVERY == 0 or now.drift is not None:
            self.kept[index] = now

    def __getitem__(self, index: int) -> Round:
        if found := self.kept.get(index) or self.recent.get(index):
            return found
        before = self[index - 1]
        self.recent[index] = now = self.again(before, self.times[index], self.ties[index - 1])
        if len(self.recent) > 4 * KEPT_EVERY:
            del self.recent[next(iter(self.recent))]
        return now

    def __iter__(self) -> Iterator[Round]:
        return map(self.__getitem__, range(len(self.times)))
