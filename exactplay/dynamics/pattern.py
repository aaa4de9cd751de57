"""A repeating word of segments, and the induction that shows it repeats for ever.

Block k of the word starts at y + k·drift + h·swell, and each piece lasts
base + k·per_block + h·per_swell rounds. From one block to the next, (k, h) becomes
(k + 1, ratio·h + k), starting at (0, 0). Every condition on a round is affine in (k, h), so its
value at (0, 0) and the signs of its two slopes settle it for all blocks at once.

With two players, each vector has the row player's entries and then the column player's, and the
lengths may follow a longer `recurrence`; see joint_loop.py.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import isqrt
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from exactplay.dynamics.segment import Segment, single_round
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.numbers.surd import Surd

_BLOCKS_SEEN = 4
# A word can only repeat while denominators stay put, so long numbers end the search.
_LONGEST_SCALE = 512


class Piece(NamedTuple):
    """One letter of the word: a strategy, its velocity and (base, per_block, per_swell)."""

    x: tuple[mpq, ...]
    v: tuple[mpq, ...]
    length: tuple[int, ...]


@dataclass(frozen=True)
class Pattern:
    """From round t, where the dual is y, the run repeats `word`. A ratio of 0 means linear."""

    t: int
    y: tuple[mpq, ...]
    word: tuple[Piece, ...]
    ratio: int
    # The segments from round t on in which it was noticed.
    seen: Sequence[Segment] = field(default=(), compare=False, repr=False)
    recurrence: tuple[int, ...] = ()

    @property
    def leader(self) -> int:
        """An action with the largest dual coordinate as each block begins."""
        return self.word[0].x.index(max(self.word[0].x))

    def moved(self, term: int) -> list[mpq]:
        """How far y moves in a block, in the constant (0), k (1) or h (2) term."""
        return [sum(p.length[term] * p.v[i] for p in self.word) for i in range(len(self.y))]

    def rounds(self, term: int) -> int:
        """The length of a block, in the constant (0), k (1) or h (2) term."""
        return sum(piece.length[term] for piece in self.word)


Guesser = Callable[[Sequence[Segment]], Iterator[Pattern]]


def may_repeat(setup: Setup) -> bool:
    """Whether `watch` can find a pattern that `leap` can follow."""
    return setup.symmetric and is_autonomous(setup)


def is_autonomous(setup: Setup) -> bool:
    """Whether the next round depends on nothing but the rational state of this one."""
    return (
        bool(setup.accelerator and setup.leader)
        and setup.tiebreak.name in FIXED_RULES
        and not isinstance(constant_step(setup), Surd)
    )


def watch(
    setup: Setup, segments: Iterable[Segment], window: int, guesses: Guesser | None = None
) -> Iterator[tuple[Segment, Pattern | None]]:
    """Pass the segments on; now and then, look in the last `window` for a pattern that holds."""
    recent: deque[Segment] = deque(maxlen=window // (1 + len(setup.start) // 8))
    next_look = 16
    for count, segment in enumerate(segments):
        if segment.scale.bit_length() <= _LONGEST_SCALE:
            recent.append(segment)
        else:
            recent.clear()
        pattern = None
        if count == next_look:
            next_look += next_look // 2
            guessed = (guesses or _guesses)(list(recent))
            pattern = next((p for p in guessed if holds(setup, p)), None)
        yield segment, pattern


def _guesses(recent: Sequence[Segment]) -> Iterator[Pattern]:
    for period in range(1, (len(recent) - 2) // _BLOCKS_SEEN + 1):
        first = len(recent) - _BLOCKS_SEEN * period
        ratio, lengths = 0, []
        for index in range(first, first + period):
            copies = recent[index::period]
            a, b, c, d = (segment.length for segment in copies)
            bend, next_bend = a - 2 * b + c, b - 2 * c + d
            ratio = ratio or (next_bend // bend if bend > 0 else 0)
            if b < a or bend < 0 or (bend and ratio < 1) or next_bend != ratio * bend:
                break
            if any(other.x[0].keys() != copies[0].x[0].keys() for other in copies):
                break
            lengths.append((a, b - a, bend))
        else:
            entry = recent[first]
            if recent[first - 1].action() == recent[-1].action():
                word = tuple(map(piece_of, recent[first : first + period], lengths))
                yield Pattern(entry.t, dual_of(entry), word, ratio, recent[first:])


def piece_of(segment: Segment, length: tuple[int, ...]) -> Piece:
    """A segment as a letter of a word.

    Two players' duals also drift by the game's value, so each is taken relative to its first entry.
    That changes no response, and no regret.
    """
    two = len(segment.v) > 1
    v = tuple(mpq(speed - two * each[0], segment.scale) for each in segment.v for speed in each)
    sides = zip(segment.x, segment.y, strict=True)
    x = tuple(mpq(play.get(i, 0), segment.x_scale) for play, y in sides for i in range(len(y)))
    return Piece(x, v, length)


def dual_of(segment: Segment) -> tuple[mpq, ...]:
    """The dual in a segment's first round."""
    return tuple(mpq(value, segment.scale) for y in segment.y for value in y)


def players_of(setup: Setup) -> list[slice]:
    """Where each learner's entries are in a pattern's vectors."""
    rows = len(setup.start)
    return [slice(0, rows), slice(rows, None)][: len(setup.starts)]


def holds(setup: Setup, pattern: Pattern) -> bool:
    """The induction step: a block that starts as the pattern says is played as it says."""
    recurrence = pattern.recurrence or (0, pattern.ratio - 1)
    *moves, closing = map(pattern.moved, range(len(recurrence) + 1))
    if closing != [sum(map(mul, recurrence, terms)) for terms in zip(*moves, strict=True)]:
        return False
    y: list[Sequence[mpq]] = list(zip(pattern.y, *moves, strict=True))
    previous = pattern.word[-1]
    for piece in pattern.word:
        after = [_plus(a, piece.length, speed) for a, speed in zip(y, piece.v, strict=True)]
        last = [_less(a, speed) for a, speed in zip(after, piece.v, strict=True)]
        for player in players_of(setup):
            x = piece.x[player]
            on_level = _on_level(setup, x, y[player])
            if on_level is None or on_level != _on_level(setup, x, last[player]):
                return False
            if setup.ties:
                rule = FIXED_RULES[setup.tiebreak.name]
                if rule(on_level, previous.x[player].index(1), len(x)) != x.index(1):
                    return False
        y, previous = after, piece
    return True


def _on_level(setup: Setup, x: Sequence[mpq], y: Sequence[mpq]) -> tuple[int, ...] | None:
    """The actions with the top score in every block, or None if x is not always the response."""
    scores = y if setup.ties else [_less(a, p) for a, p in zip(y, x, strict=True)]
    level = scores[x.index(max(x))]
    gaps = [_plus(level, score, -1) for score in scores]
    for gap, p in zip(gaps, x, strict=True):
        if any(gap) and (p or gap[0] <= 0 or min(gap) < 0):
            return None
    return tuple(i for i, gap in enumerate(gaps) if not any(gap))


def _plus(a: Sequence[mpq], b: Sequence[mpq], factor: mpq) -> Sequence[mpq]:
    return [term + factor * other for term, other in zip(a, b, strict=True)]


def _less(a: Sequence[mpq], constant: mpq) -> Sequence[mpq]:
    return [a[0] - constant, *a[1:]]


def _blocks_by(pattern: Pattern, T: int) -> int:
    """How many whole blocks of a linear pattern come before the last that starts by round T."""
    base, growth, room = pattern.rounds(0), pattern.rounds(1), T - pattern.t
    if not growth:
        return room // base
    linear = 2 * base - growth
    return (isqrt(linear**2 + 8 * growth * room) - linear) // (2 * growth)


def played_by(pattern: Pattern, T: int) -> list[mpq]:
    """The sum of the strategies of those blocks."""
    k = _blocks_by(pattern, T)
    rounds = [k * piece.length[0] + piece.length[1] * k * (k - 1) // 2 for piece in pattern.word]
    pieces = list(zip(pattern.word, rounds, strict=True))
    return [sum(piece.x[i] * count for piece, count in pieces) for i in range(len(pattern.y))]


def leap(setup: Setup, pattern: Pattern, T: int) -> Segment:
    """The first round of the last block of a linear pattern that starts by round T."""
    k = _blocks_by(pattern, T)
    t = pattern.t + k * pattern.rounds(0) + pattern.rounds(1) * k * (k - 1) // 2
    y = [a + k * drift for a, drift in zip(pattern.y, pattern.moved(0), strict=True)]
    return single_round(arena_of(setup), constant_step(setup), t, [pattern.word[0].x], [y])
