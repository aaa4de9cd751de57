"""A repeating word of segments, and the induction that shows it repeats for ever.

Block k of the word starts at y + k·drift + h·swell, and each piece lasts
base + k·per_block + h·per_swell rounds. From one block to the next, (k, h) becomes
(k + 1, ratio·h + k), starting at (0, 0). Every condition on a round is affine in (k, h), so its
value at (0, 0) and the signs of its two slopes settle it for all blocks at once. An action that is
never level with the best may fall faster than that, which only leaves it further behind.

With two players, each vector has the row player's entries and then the column player's, and the
lengths may follow a longer `recurrence`; see joint_loop.py.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, takewhile
from math import isqrt
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from exactplay.dynamics.engine import follow
from exactplay.dynamics.segment import Segment, single_round
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.dynamics.tiebreak import FIXED_RULES, Chooser, Tied
from exactplay.numbers.surd import Surd

# Far beyond any round that a search reaches, so that no segment is cut short by the horizon.
NO_HORIZON = 10**4000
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
    # How many ties came before round t, if the tiebreak is a script.
    ties: int = 0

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
    return (setup.symmetric or setup.ties) and is_autonomous(setup)


def is_autonomous(setup: Setup) -> bool:
    """Whether the next round depends on nothing but a rational state and the place in a script."""
    return (
        bool(setup.accelerator and setup.leader)
        and setup.tiebreak.name in (*FIXED_RULES, "script")
        and not isinstance(constant_step(setup), Surd)
    )


def watch(
    setup: Setup, segments: Iterable[Segment], window: int, guesses: Guesser | None = None
) -> Iterator[tuple[Segment, Pattern | None]]:
    """Pass the segments on; now and then, look in the last `window` for a pattern that holds."""
    recent: deque[Segment] = deque(maxlen=window // (1 + len(setup.start) // 8))
    next_look, ties, is_script = 16, 0, setup.tiebreak.name == "script"
    for count, segment in enumerate(segments):
        if segment.scale.bit_length() <= _LONGEST_SCALE:
            recent.append(segment)
        else:
            recent.clear()
        if is_script and (more := _ties_in(segment)):
            if ties < len(setup.tiebreak.script):
                recent.clear()
            ties += more
        pattern = None
        if count == next_look or segment.end == NO_HORIZON:
            next_look += next_look // 2
            guessed = (guesses or _guesses)(list(recent))
            if segment.end == NO_HORIZON:
                guessed = _at_rest(segment)
            if is_script:
                guessed = (_placed(guess, recent, ties) for guess in guessed)
            pattern = next((p for p in guessed if holds(setup, p)), None)
        yield segment, pattern


def _ties_in(segment: Segment) -> int:
    return sum(map(bool, segment.tied)) * segment.length


def _placed(pattern: Pattern, recent: deque[Segment], ties: int) -> Pattern:
    since = takewhile(lambda segment: segment.t >= pattern.t, reversed(recent))
    return replace(pattern, ties=ties - sum(map(_ties_in, since)))


def _at_rest(segment: Segment) -> Iterator[Pattern]:
    """A segment that outlasts any horizon, as a word of one round, from its second round on."""
    second = segment._replace(t=segment.t + 1, y=segment._replace(length=1).y_after())
    length, recurrence = ((1, 0), (0,)) if segment.x[1:] else ((1, 0, 0), ())
    yield Pattern(second.t, dual_of(second), (piece_of(segment, length),), 0, [second], recurrence)


def _supports(segment: Segment) -> list[object]:
    return [x.keys() for x in segment.x]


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
            if any(_supports(other) != _supports(copies[0]) for other in copies):
                break
            lengths.append((a, b - a, bend))
        else:
            entry = recent[first]
            if all(recent[first - 1].action(p) == recent[-1].action(p) for p in (0, -1)):
                word = tuple(map(piece_of, recent[first : first + period], lengths))
                yield Pattern(entry.t, dual_of(entry), word, ratio, recent[first:])


def piece_of(segment: Segment, length: tuple[int, ...]) -> Piece:
    """A segment as a letter of a word."""
    v = tuple(mpq(speed, segment.scale) for each in segment.v for speed in each)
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
    terms = zip(*moves, closing, strict=True)
    # How far each entry of y falls short of its formula. What a player's entries share is harmless.
    short = [sum(map(mul, recurrence, earlier)) - last for *earlier, last in terms]
    y: list[Sequence[mpq]] = list(zip(pattern.y, *moves, strict=True))
    ties: list[Tied] = []
    for piece in pattern.word:
        after = [_plus(a, piece.length, speed) for a, speed in zip(y, piece.v, strict=True)]
        last = [_less(a, speed) for a, speed in zip(after, piece.v, strict=True)]
        for player in players_of(setup):
            x, own = piece.x[player], short[player]
            on_level = _on_level(setup, x, y[player])
            if on_level is None or on_level != _on_level(setup, x, last[player]):
                return False
            if max(own[i] for i in on_level) > min(own):
                return False
            ties.append(on_level)
        y = after
    return not setup.ties or _is_chosen(setup, pattern, iter(ties))


def _is_chosen(setup: Setup, pattern: Pattern, ties: Iterator[Tied]) -> bool:
    """Whether the tiebreak takes the word's actions at these ties, in every block."""
    rule, index, previous = setup.tiebreak, pattern.ties, pattern.word[-1]
    for piece in pattern.word:
        lasts = sum(piece.length) > 1
        for p, player in enumerate(players_of(setup)):
            if len(tied := next(ties)) == 1:
                continue
            x = piece.x[player]
            before = [previous.x[player].index(1), *[x.index(1)] * lasts]
            if index < len(rule.script) or (lasts and rule.word):
                return False
            if any(rule.choice(index, p, tied, last, len(x)) != x.index(1) for last in before):
                return False
            index += 1
        previous = piece
    return not rule.word or (index - pattern.ties) % len(rule.word) == 0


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


def rounds_by(pattern: Pattern, T: int) -> list[int]:
    """How many rounds each piece has in those blocks."""
    k = _blocks_by(pattern, T)
    return [k * piece.length[0] + piece.length[1] * k * (k - 1) // 2 for piece in pattern.word]


def leap(setup: Setup, pattern: Pattern, T: int) -> Iterator[Segment]:
    """The segments through round T, from the last block of a linear pattern that starts by then."""
    rounds, arena = rounds_by(pattern, T), arena_of(setup)
    t, speeds = pattern.t + sum(rounds), zip(*(piece.v for piece in pattern.word), strict=True)
    y = [a + sum(map(mul, rounds, v)) for a, v in zip(pattern.y, speeds, strict=True)]
    if setup.ties:
        first = pattern.seen[0]
        duals = [[int(value * first.scale) for value in y[player]] for player in players_of(setup)]
        landing = first._replace(t=t, length=1, y=duals)
    else:
        landing = single_round(arena, constant_step(setup), t, [pattern.word[0].x], [y])
    # Each block uses a script's word a whole number of times.
    chooser = Chooser(setup.tiebreak, arena.sizes, pattern.ties + _ties_in(landing))
    return chain([landing], follow(setup, landing, T + 1, chooser))
