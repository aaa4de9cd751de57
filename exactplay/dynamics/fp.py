"""Fictitious Play, a whole segment at a time."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from exactplay.dynamics.arena import Arena
from exactplay.dynamics.segment import Segment, rounds_held
from exactplay.dynamics.tiebreak import Tied

# Dense columns are kept for reuse only in games where that costs little memory.
_CACHED_CELLS = 250_000


class Choosing(Protocol):
    """What the engine asks of a tiebreak; see `Chooser`."""

    @property
    def steady(self) -> bool: ...
    def record(self, actions: Sequence[int | None], length: int) -> None: ...
    def choose(self, player: int, tied: Tied, previous: int | None, t: int) -> int: ...


def follow_fp(arena: Arena, chooser: Choosing, last: Segment, until: int) -> Iterator[Segment]:
    """The segments after `last`, up to but not including round `until`."""
    players = range(len(arena.sizes))
    t, scale = last.end, int(last.scale)
    factor = scale // arena.denominator
    duals = [[int(value) for value in y] for y in last.y_after()]
    previous = [last.action(player) for player in players]
    chooser.record(previous, last.length)
    columns: dict[tuple[int, int], list[int]] = {}
    while t < until:
        actions, ties, tops = [], [], []
        for player, y in enumerate(duals):
            top = max(y)
            tied: Tied = ()
            if y.count(top) == 1:
                action = y.index(top)
            else:
                tied = tuple([i for i, value in enumerate(y) if value == top])
                action = chooser.choose(player, tied, previous[player], t)
            actions.append(action)
            ties.append(tied)
            tops.append(top)
        length = 1 if any(ties) and not chooser.steady else until - t
        speeds = []
        for player in players:
            key = player, actions[-1 - player]
            v = columns.get(key)
            if v is None:
                v = arena.payoffs(player, {key[1]: factor})
                if len(columns) * len(v) < _CACHED_CELLS:
                    columns[key] = v
            speeds.append(v)
            if length > 1:
                length = rounds_held(duals[player], v, tops[player], v[actions[player]], (), length)
        segment = Segment(t, length, [{a: 1} for a in actions], 1, duals, speeds, scale, ties)
        yield segment
        chooser.record(actions, length)
        t, duals, previous = t + length, segment.y_after(), [*actions]
