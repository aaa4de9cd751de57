"""Fictitious Play, a whole segment at a time.

Nearly all of a long run is spent in the two loops here, so each looks up what it can and builds
little. Segments share their strategies and velocities, which must therefore never be changed.
"""

from collections.abc import Iterator, Sequence

from exactplay.dynamics.arena import Arena
from exactplay.dynamics.segment import Segment, assemble, rounds_held
from exactplay.dynamics.tiebreak import Choosing, Tied

# Dense columns are kept for reuse only up to about this many entries in all.
_CACHED_CELLS = 2_000_000
_NO_TIES: Sequence[Tied] = ((),)


def follow_fp(arena: Arena, chooser: Choosing, last: Segment, until: int) -> Iterator[Segment]:
    """The segments after `last`, up to but not including round `until`."""
    return (_symmetric if len(arena.sizes) == 1 else _two_players)(arena, chooser, last, until)


def _symmetric(arena: Arena, chooser: Choosing, last: Segment, until: int) -> Iterator[Segment]:
    t, scale, previous = last.end, int(last.scale), last.action()
    y = [*map(int, last.y_after()[0])]
    factor, remembers = scale // arena.denominator, chooser.remembers
    chooser.record([previous], last.length)
    # For each action: its strategy, its velocity, and the entries of that which are not 0.
    moves: dict[int, tuple[list[dict[int, int]], list[list[int]], list[tuple[int, int]]]] = {}
    while t < until:
        top, ties, length = max(y), _NO_TIES, until - t
        if y.count(top) == 1:
            action = y.index(top)
        else:
            ties = (_tied(y, top),)
            action = chooser.choose(0, ties[0], previous, t)
        if action not in moves:
            if len(moves) * len(y) > _CACHED_CELLS:
                moves.clear()
            speeds, column = [0] * len(y), []
            for i, value in arena.columns[0][action]:
                speeds[i] = value * factor
                column.append((i, speeds[i]))
            moves[action] = [{action: 1}], [speeds], column
        x, v, column = moves[action]
        # The game is skew, so the leader stands still until a rising action reaches it.
        if ties is not _NO_TIES and (any(map(v[0].__getitem__, ties[0])) or not chooser.steady):
            length = 1
        else:
            for i, speed in column:
                if speed > 0 and (rounds := -((y[i] - top) // speed)) < length:
                    length = rounds
        yield assemble(Segment, (t, length, x, 1, [y], v, scale, ties, None))
        if remembers:
            chooser.record((action,), length)
        t, y, previous = t + length, y.copy(), action
        for i, speed in column:
            y[i] += length * speed


def _two_players(arena: Arena, chooser: Choosing, last: Segment, until: int) -> Iterator[Segment]:
    t, scale = last.end, int(last.scale)
    duals = [[*map(int, y)] for y in last.y_after()]
    previous: Sequence[int | None] = last.action(0), last.action(1)
    chooser.record(previous, last.length)

    known: dict[tuple[int, int], list[int]] = {}

    def velocity(player: int, against: int) -> list[int]:
        if (player, against) not in known:
            if len(known) * max(arena.sizes) > _CACHED_CELLS:
                known.clear()
            known[player, against] = arena.payoffs(player, {against: scale // arena.denominator})
        return known[player, against]

    while t < until:
        actions, ties = [], []
        for player, y in enumerate(duals):
            top = max(y)
            tied = _tied(y, top) if y.count(top) > 1 else ()
            ties.append(tied)
            actions.append(
                chooser.choose(player, tied, previous[player], t) if tied else y.index(top)
            )
        speeds = [velocity(0, actions[1]), velocity(1, actions[0])]
        length = 1 if any(ties) and not chooser.steady else until - t
        for y, v, action in zip(duals, speeds, actions, strict=True):
            if length > 1:
                length = rounds_held(y, v, y[action], v[action], length)
        x = [{actions[0]: 1}, {actions[1]: 1}]
        segment = assemble(Segment, (t, length, x, 1, duals, speeds, scale, ties, None))
        yield segment
        if chooser.remembers:
            chooser.record(actions, length)
        t, duals, previous = t + length, segment.y_after(), actions


def _tied(y: Sequence[int], top: int) -> Tied:
    return tuple([i for i, value in enumerate(y) if value == top])
