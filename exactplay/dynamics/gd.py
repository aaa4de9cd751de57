"""Gradient Descent with the exact projection: the lazy form (gd) and the greedy one (pgd)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from operator import floordiv, mul

from gmpy2 import gcd, lcm

from exactplay.dynamics.arena import Arena
from exactplay.dynamics.segment import Segment, assemble, rounds_held, split_step
from exactplay.numbers.simplex import project_scaled
from exactplay.numbers.surd import Exact, Surd

_NO_TIES = ((), ())


def follow_gd(arena: Arena, eta: Exact, last: Segment, until: int) -> Iterator[Segment]:
    """The segments after `last`: y takes the step, and x is its projection."""
    top, unit = split_step(eta, arena)
    t, duals, scale, players = last.end, last.y_after(), last.scale, range(len(last.y))
    while t < until:
        x, count = _project_all(duals, scale)
        if count == 1:
            x, x_scale, growth = [dict.fromkeys(play, 1) for play in x], 1, 1
            speeds = arena.velocities(x, top * (scale // unit))
        else:
            x_scale, growth = count * scale, count * unit
            duals, scale = _times(duals, growth), scale * growth
            speeds = arena.velocities(x, top)
        length = until - t
        for p in players:
            play, v = x[p], speeds[p]
            i, *others = play
            for j in others:
                length = length if v[j] == v[i] else 1
            if length > 1:
                level = duals[p][i] - play[i] * (scale // x_scale)
                length = rounds_held(duals[p], v, level, v[i], length)
        segment = assemble(Segment, (t, length, x, x_scale, duals, speeds, scale, _NO_TIES, None))
        yield segment
        t, duals = t + length, segment.y_after()
        while growth != 1 and (common := _common_factor(gcd(growth, scale // unit), duals)) > 1:
            duals, scale = _over(duals, common), scale // common


def follow_pgd(arena: Arena, eta: Exact, last: Segment, until: int) -> Iterator[Segment]:
    """The segments after `last`: x takes the step and is projected, and y only keeps the score."""
    top, unit = split_step(eta, arena)
    while last.end < until:
        moved = [
            [play.get(i, 0) * unit + speed for i, speed in enumerate(v)]
            for play, v in zip(last.x, last.v, strict=True)
        ]
        x, count = _project_all(moved, last.scale)
        growth = count * unit
        at_rest = x == [{i: p * growth for i, p in play.items()} for play in last.x]
        duals, x_scale = _times(last.y_after(), growth), last.x_scale * growth
        while (c := _common_factor(gcd(growth, x_scale), [*duals, *(p.values() for p in x)])) > 1:
            duals, x_scale = _over(duals, c), x_scale // c
            x = [{i: _divided(p, c) for i, p in play.items()} for play in x]
        length = until - last.end if at_rest else 1
        speeds = arena.velocities(x, top)
        last = Segment(last.end, length, x, x_scale, duals, speeds, x_scale * unit)
        yield last


def _project_all(
    points: Sequence[Sequence[Exact]], scale: int
) -> tuple[list[dict[int, Exact]], int]:
    """Every player's projection, over the common denominator count × scale."""
    x = [project_scaled(points[0], scale)]
    if len(points) == 1:
        return x, len(x[0])
    x.append(project_scaled(points[1], scale))
    count = lcm(*map(len, x))
    return [_widened(play, count // len(play)) for play in x], count


def _widened(play: Mapping[int, Exact], factor: int) -> dict[int, Exact]:
    return {i: p * factor for i, p in play.items()}


def _times(vectors: Sequence[Sequence[Exact]], factor: int) -> list[list[Exact]]:
    return [[*map(mul, vector, repeat(factor))] for vector in vectors]


def _over(vectors: Sequence[Sequence[Exact]], factor: int) -> list[list[Exact]]:
    divide = _divided if Surd in map(type, chain(*vectors)) else floordiv
    return [[*map(divide, vector, repeat(factor))] for vector in vectors]


def _common_factor(small: int, vectors: Iterable[Iterable[Exact]]) -> int:
    # Starting from a small number keeps each gcd linear in the size of the big ones.
    for vector in vectors:
        for value in vector:
            if small == 1:
                return 1
            small = gcd(small, value.a, value.b) if type(value) is Surd else gcd(small, value)
    return small


def _divided(value: Exact, factor: int) -> Exact:
    if type(value) is Surd:
        return Surd(value.a // factor, value.b // factor, value.d)
    return value // factor
