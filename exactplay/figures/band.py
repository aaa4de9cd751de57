"""The least and the greatest regret over all tiebreaks, at each horizon up to T."""

from typing import NamedTuple

from exactplay.dynamics.setup import Setup, read_setup
from exactplay.figures.samples import Sample
from exactplay.search.budget import Limits
from exactplay.search.extreme import Extreme, extreme_by
from exactplay.support.errors import Undecided

_FINEST_SPLIT = 64


class Band(NamedTuple):
    """Two staircases: each value lasts until the next sample. Every tiebreak lies between them."""

    least: list[Sample]
    greatest: list[Sample]


def regret_band(setup: Setup, most_states: int) -> Band:
    """The band of the setup's game and starts. Raises Undecided unless every search is complete."""

    def search(goal: str, T: int) -> Extreme:
        plain = read_setup(setup.game, start=setup.start, start2=setup.start2, T=T)
        found = extreme_by(plain, goal, None, Limits(max_states=most_states))
        if not found.optimal:
            raise Undecided(f"the search over tiebreaks is incomplete: {found.stopped}")
        return found

    def between(low: Sample, high: Sample) -> list[Sample]:
        # The least regret never falls, so equal ends settle everything between them.
        if low[1] == high[1] or high[0] - low[0] <= max(1, setup.T // _FINEST_SPLIT):
            return []
        t = (low[0] + high[0]) // 2
        middle = t, search("min", t).regret
        return [*between(low, middle), middle, *between(middle, high)]

    top = search("max", setup.T)
    first, last = top.curve[0], (setup.T, search("min", setup.T).regret)
    return Band([first, *between(first, last), last], [*top.curve, (setup.T, top.regret)])
