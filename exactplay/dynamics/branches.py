"""Every way in which a run can go on, one for each way of breaking the next round's ties."""

from collections.abc import Iterator, Sequence

from exactplay.dynamics.engine import follow
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.tiebreak import Tied


class _Once:
    """Breaks one round's ties as told, then takes the lowest, and promises nothing further."""

    steady = remembers = False

    def __init__(self, picks: Sequence[int]) -> None:
        self.picks = list(picks)
        self.met: list[Tied] = []

    def record(self, actions: Sequence[int | None], length: int) -> None:
        """History plays no part."""

    def choose(self, player: int, tied: Tied, previous: int | None, t: int) -> int:
        """The next pick."""
        self.met.append(tied)
        if len(self.picks) < len(self.met):
            self.picks.append(tied[0])
        return self.picks[len(self.met) - 1]


def continuations(setup: Setup, last: Segment, until: int, bits: int = 0) -> Iterator[Segment]:
    """Each segment that some tiebreak could play after `last`, ending by round `until`."""
    scripts: list[Sequence[int]] = [()]
    while scripts:
        chooser = _Once(script := scripts.pop())
        yield next(follow(setup, last, until, chooser, bits))
        for depth in range(len(script), len(chooser.met)):
            scripts += [[*chooser.picks[:depth], pick] for pick in chooser.met[depth][:0:-1]]
