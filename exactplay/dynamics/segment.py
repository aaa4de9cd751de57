"""The unit of a run: consecutive rounds in which strategies, ties and region stay the same."""

from collections.abc import Mapping, Sequence
from operator import add
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import lcm, mpz

from exactplay.dynamics.arena import Arena
from exactplay.dynamics.tiebreak import Tied
from exactplay.numbers.arithmetic import Rational
from exactplay.numbers.surd import Exact, Surd
from exactplay.numbers.unreduced import FRACTIONS, terms_of

# Skips the keyword handling of a named tuple's constructor, which costs as much as the arithmetic.
assemble = tuple.__new__
# What each player remembers, by name: a number, or a vector with the same arithmetic.
Memories = Sequence[Mapping[str, Any]]
# Whole in the tuned loops, and any `Number` in the stepper's segments.
Numerator: TypeAlias = Any


class Memory(NamedTuple):
    """Each player's memory, its change per round, and the picks at each round's ties."""

    values: Memories
    drift: Memories | None
    picks: tuple[int, ...]


class Segment(NamedTuple):
    """Round t + k, for 0 ≤ k < length, has strategy x/x_scale and dual (y + k·v)/scale.

    The sequences hold one entry per player; a strategy maps its support to numerators.
    """

    t: int
    length: int
    x: Sequence[Mapping[int, Numerator]]
    x_scale: int
    y: Sequence[Sequence[Numerator]]
    v: Sequence[Sequence[Numerator]]
    scale: int
    tied: Sequence[Tied] = ((), ())
    # Only the stepper's segments have one; their scales are 1.
    memory: Memory | None = None

    @property
    def end(self) -> int:
        """The first round after the segment."""
        return self.t + self.length

    def bits(self) -> int:
        """About how long the denominators of its duals are."""
        under = terms_of(first)[1] if type(first := self.y[0][0]) in FRACTIONS else 1
        return int(self.scale.bit_length() + under.bit_length())

    def action(self, player: int = 0) -> int | None:
        """The action played, or None if the strategy is mixed."""
        return next(iter(self.x[player])) if len(self.x[player]) == 1 else None

    def picks(self) -> tuple[int, ...]:
        """The action chosen at each tie of one round, the row player's first."""
        if self.memory:
            return self.memory.picks
        return tuple(next(iter(x)) for x, tied in zip(self.x, self.tied, strict=False) if tied)

    def y_after(self) -> list[list[Numerator]]:
        """The duals' numerators in the first round after the segment, in simultaneous play."""
        duals, length = [], self.length
        for player, v in enumerate(self.v):
            duals.append([*map(add, self.y[player], v if length == 1 else [length * b for b in v])])
        return duals


def split_step(eta: Exact, arena: Arena) -> tuple[Exact, int]:
    """(top, unit), both integral, such that η·A = top · (the arena's columns) / unit."""
    if isinstance(eta, Surd):
        return Surd(mpz(0), eta.b.numerator, eta.d), eta.b.denominator * arena.denominator
    return eta.numerator, eta.denominator * arena.denominator


def single_round(
    arena: Arena,
    eta: Exact,
    t: int,
    x: Sequence[Sequence[Rational]],
    y: Sequence[Sequence[Rational]],
) -> Segment:
    """Round t on its own, from rational strategies and duals: how every run begins."""
    top, unit = split_step(eta, arena)
    x_scale = lcm(1, *[value.denominator for vector in (*x, *y) for value in vector if value])
    plays = [{i: _whole(p, x_scale) for i, p in enumerate(vector) if p} for vector in x]
    scale = x_scale * unit
    duals = [[_whole(value, scale) if value else 0 for value in vector] for vector in y]
    return Segment(t, 1, plays, x_scale, duals, arena.velocities(plays, top), scale)


def _whole(value: Rational, multiple: int) -> int:
    return multiple // value.denominator * value.numerator


def rounds_held(
    y: Sequence[Exact], v: Sequence[Exact], level: Exact, drift: Exact, most: int
) -> int:
    """How long, up to `most` rounds, the actions keep their place against a moving level.

    An action that is below the level must stay below it, and one that is on it must stay on it.
    Those above it are taken to move with it.
    """
    for value, speed in zip(y, v, strict=True):
        if speed > drift:
            # The product test spares a division for all but a few actions.
            gap, rate = level - value, speed - drift
            if gap < most * rate:
                most = int(-(-gap // rate))
                if most <= 1:
                    return 1
        elif value == level and speed != drift:
            return 1
    return most
