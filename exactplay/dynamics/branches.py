"""Every way in which a run can go on, one for each way of breaking the next tie."""

from collections.abc import Iterator, Sequence
from itertools import product

from exactplay.dynamics.engine import follow
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.tiebreak import Tied


class _Once:
    """Breaks one round's ties as told, and promises nothing about the next round."""

    steady = False

    def __init__(self, picks: Sequence[int] = ()) -> None:
        self._picks = picks

    def record(self, actions: Sequence[int | None], length: int) -> None:
        """History plays no part."""

    def choose(self, player: int, tied: Tied, previous: int | None, t: int) -> int:
        """The pick for this player, or with none the lowest."""
        return self._picks[player] if self._picks else tied[0]


def continuations(setup: Setup, last: Segment, until: int) -> Iterator[Segment]:
    """Each segment that some tiebreak could play after `last`, ending by round `until`."""
    lowest = next(follow(setup, last, until, _Once()))
    yield lowest
    others = product(*(tied or (0,) for tied in lowest.tied))
    next(others)
    for picks in others:
        yield next(follow(setup, last, until, _Once(picks)))
