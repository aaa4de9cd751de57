"""The quickest way to the end of a run, for when the rounds on the way are not wanted."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gmpy2 import gcd

from exactplay.dynamics.engine import segments
from exactplay.dynamics.pace import paced
from exactplay.dynamics.pattern import Pattern, leap, may_repeat, rounds_by, watch
from exactplay.dynamics.rounds import Round, Stretch, first_stretch, stretches
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import ratio
from exactplay.numbers.interval import Imprecise
from exactplay.support.errors import Undecided
from exactplay.support.limits import FIRST_BITS, MOST_BITS

# A long search for a pattern pays only where walking every segment is hopeless.
_HUGE_T, _LONG_WINDOW, _SHORT_WINDOW = 10**11, 2**18, 2**9


class Ending(NamedTuple):
    """Round T; round T + 1, good for its duals and totals alone; and the precision needed."""

    last: Round
    after: Round
    bits: int = 0


def ending(setup: Setup, averages: bool) -> Ending:
    """How a run ends. Unless `averages` are wanted, the sums of its strategies may be left out."""
    if setup.is_exact and not setup.alternate:
        last = _last_stretch(setup, averages)
        return Ending(Round(last, last.segment.length - 1), Round(last, last.segment.length))

    bits = 0 if setup.is_exact else FIRST_BITS
    while True:
        try:
            return _in_full(setup, bits)
        except Imprecise as error:
            if bits >= MOST_BITS:
                raise Undecided(f"{error}, the precision limit; use a smaller T") from None
            bits = error.finer(bits, setup.T)


def _in_full(setup: Setup, bits: int) -> Ending:
    # In alternation the column player's y^(T+1) waits for the row player's next move.
    T = setup.T
    walk = paced(segments(setup, T + 1 + setup.alternate, bits), T, _advice(setup))
    ends = deque(stretches(setup, walk, phases=False), maxlen=2)
    last = next(stretch for stretch in ends if stretch.segment.end > T)
    after = Round(ends[-1], T + 1 - ends[-1].segment.t)
    return Ending(Round(last, T - last.segment.t), after, bits)


def _last_stretch(setup: Setup, averages: bool) -> Stretch:
    tally = _Tally(setup)
    walk = _leaping(setup, tally) if may_repeat(setup) else segments(setup, setup.T + 1)
    walk = paced(walk, setup.T, _advice(setup))
    if setup.symmetric and not averages:
        return first_stretch(setup, deque(walk, maxlen=1)[0])
    if setup.symmetric or (
        set(setup.responses) == {"best_response"} and setup.eta == 1 and not setup.opponent
    ):
        return tally.last_of(walk)
    return deque(stretches(setup, walk, phases=False), maxlen=1)[0]


class _Tally:
    """What `stretches` ends with, but added up in integers. Only pure strategies' payoffs count."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.unit, self.leapt = setup, 1, [0, 0]
        self.pure: list[list[Number]] = [[0] * len(start) for start in setup.starts]
        self.mixed: list[list[Number]] = [[0] * len(start) for start in setup.starts]

    def leap(self, pattern: Pattern) -> None:
        """Trade the segments since the pattern began for its blocks, up to where a leap lands."""
        undone = [(segment, -segment.length) for segment in pattern.seen]
        blocks = zip(pattern.seen, rounds_by(pattern, self.setup.T), strict=False)
        for segment, rounds in (*undone, *blocks):
            self._add(segment._replace(length=rounds))
            for p, (i,) in enumerate(() if self.setup.symmetric else segment.x):
                self.leapt[p] += rounds * segment.v[p][i]

    def last_of(self, walk: Iterable[Segment]) -> Stretch:
        """The last segment, with the totals before it."""
        setup, rows, columns = self.setup, self.pure[0], self.pure[-1]
        walk, two = iter(walk), not setup.symmetric
        row_earned: Number = 0
        column_earned: Number = 0
        last = first = next(walk)
        self._add(first)
        for last in walk:
            if last.x_scale != 1 or len(last.x[0]) > 1:
                self._add(last)
                continue
            length = last.length
            (i,) = last.x[0]
            rows[i] += length
            if two:
                (j,) = last.x[1]
                columns[j] += length
                row_earned += length * last.v[0][i]
                column_earned += length * last.v[1][j]
        opening, closing = first_stretch(setup, first), first_stretch(setup, last)
        before = Round(closing, last.length)
        played, earned = [], []
        for p, scaled in enumerate((row_earned, column_earned)[: len(self.pure)]):
            parts = zip(self.pure[p], self.mixed[p], before.played(p), strict=True)
            played.append([a + ratio(b, self.unit) - c for a, b, c in parts])
            later = ratio(scaled + self.leapt[p], last.scale)
            earned.append(Round(opening, 1).earned(p) + later - before.earned(p))
        return closing._replace(played=played, earned=earned)

    def _add(self, segment: Segment) -> None:
        # Successive denominators differ by small factors, so this gcd is quick.
        common = gcd(self.unit, segment.x_scale)
        factor, weight = segment.x_scale // common, self.unit // common * segment.length
        if factor != 1:
            self.unit *= factor
            self.mixed = [[total * factor for total in totals] for totals in self.mixed]
        for totals, play in zip(self.mixed, segment.x, strict=True):
            for i, p in play.items():
                totals[i] += p if weight == 1 else p * weight


def _leaping(setup: Setup, tally: _Tally) -> Iterator[Segment]:
    until = setup.T + 1
    window = _LONG_WINDOW if until > _HUGE_T or setup.tiebreak.word else _SHORT_WINDOW
    for segment, pattern in watch(setup, segments(setup, until), window):
        yield segment
        if pattern and not pattern.ratio and segment.end < until:
            tally.leap(pattern)
            yield from leap(setup, pattern, setup.T)
            return


def _advice(setup: Setup) -> str:
    if setup.ties:
        return "use a smaller T, or fp under a tiebreak whose run repeats for ever"
    return "use a smaller T, or a constant eta large enough to keep play at the vertices"
