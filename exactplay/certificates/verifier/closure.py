"""A table of states that bounds every tiebreak, and the check that it is closed."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from exactplay.certificates.verifier.arithmetic import (
    Json,
    Refused,
    Rejected,
    Scalar,
    require,
    shown,
    whole,
)
from exactplay.certificates.verifier.budget import MAX_WORK


class Arrival(NamedTuple):
    """A run in round t. `state` is what its future depends on, and `node` what it goes on from."""

    t: int
    regret: Any
    state: str
    node: Any


class Space:
    """The runs of every tiebreak, from state to state. One that breaks the bound is rejected.

    An entry covers an arrival if it is at least as bad for the bound: it has the same state, no
    less regret and no later round. With `sign` −1, it has no more regret and no earlier round.
    """

    sign, work = 1, MAX_WORK

    def charge(self, work: int) -> None:
        self.work -= work
        require(self.work >= 0, "checking it would take too long", Refused)

    def opening(self) -> Iterable[Arrival]:
        """The first states that need an entry."""
        raise NotImplementedError

    def onward(self, arrival: Arrival) -> Iterable[Arrival]:
        """The next ones, for every way of breaking the ties."""
        raise NotImplementedError

    def read(self, regret: str) -> Scalar:
        """A regret in the table, as arrivals hold it."""
        raise NotImplementedError

    def covers(self, t: int, regret: Scalar, arrival: Arrival) -> bool:
        if self.sign > 0:
            return bool(t <= arrival.t and regret >= arrival.regret)
        return bool(t >= arrival.t and regret <= arrival.regret)


def check_closure(space: Space, table: Json) -> None:
    """Each way on from the start, and from each entry, is covered; and each entry is reached."""
    require(isinstance(table, list), "the table must be a list", Refused)
    entries: dict[str, list[tuple[int, Scalar]]] = {}
    for row in table:
        require(isinstance(row, list) and isinstance(row[2], str), "bad entry", Refused)
        t, regret, state = row
        entries.setdefault(state, []).append((whole(t), space.read(regret)))
    waiting, reached = list(space.opening()), set[tuple[str, int]]()
    while waiting:
        arrival = waiting.pop()
        known = entries.get(arrival.state, ())
        space.charge(len(known) // 4)
        if not any(space.covers(t, regret, arrival) for t, regret in known):
            where = f"({arrival.state[:200]}) at t = {shown(arrival.t)}"
            raise Rejected(f"the table is not closed: no entry covers {where}")
        if (entry := (arrival.t, arrival.regret)) in known:
            place = arrival.state, known.index(entry)
            if place not in reached:
                reached.add(place)
                waiting += space.onward(arrival)
    require(len(reached) == len(table), "the table has an entry that no run reaches")
