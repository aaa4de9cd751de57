"""Two players who repeat a word for ever, and what follows for their regret.

A piece lasts l₀ + l₁u₁ + … + l_D·u_D rounds. All of u is 0 in the first block, and from one block
to the next uⱼ grows by uⱼ₋₁ + cⱼ·u_D, where u₀ = 1. So lⱼ is the j-th difference of the piece's
lengths, and c, which is never negative, is a linear recurrence on those differences.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import islice, pairwise
from operator import mul

from gmpy2 import mpq

from exactplay.dynamics.engine import segments
from exactplay.dynamics.loop import Repetition
from exactplay.dynamics.pattern import (
    NO_HORIZON,
    Pattern,
    dual_of,
    is_autonomous,
    piece_of,
    players_of,
    watch,
)
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup, constant_step
from exactplay.numbers.convert import fraction
from exactplay.numbers.text import show

_HIGHEST_ORDER, _LONGEST_SCALE, _MOST_PASSES = 8, 2**12, 12


class JointLoop(Repetition):
    """Both players repeat a block of strategies for ever, with lengths that may grow.

    While a strategy is the response to y, max yᵢ/η rises by just what it earns. So regret moves
    only as a piece ends, by a bounded amount, and it is `gain`·k + O(1) anywhere in block k.
    """

    @property
    def recurrence(self) -> tuple[int, ...]:
        """c, such that the lengths' difference of order D + 1 is Σ cⱼ·(that of order j)."""
        return self._pattern.recurrence

    @property
    def growth(self) -> str:
        """How the blocks' lengths change: `constant`, `linear`, `polynomial` or `geometric`."""
        if any(self.recurrence):
            return "geometric"
        if self.recurrence[1:]:
            return "polynomial"
        return "linear" if self._pattern.rounds(1) else "constant"

    @property
    def gain(self) -> Fraction:
        """What the two players' regret gains in every block."""
        pattern, total = self._pattern, 0
        for player in players_of(self.setup):
            x = pattern.word[0].x[player]
            total += pattern.moved(0)[player][x.index(max(x))]
            total -= sum(
                p.length[0] * sum(map(mul, p.x[player], p.v[player])) for p in pattern.word
            )
        return fraction(total / constant_step(self.setup))

    @property
    def limit(self) -> Fraction | None:
        """The limit of Reg(T)²/T, or None if it is infinite."""
        if not self.gain or self.growth in ("polynomial", "geometric"):
            return Fraction(0)
        # After k blocks T ≈ growth·k²/2.
        return 2 * self.gain**2 / growth if (growth := self._pattern.rounds(1)) else None

    @property
    def per_round(self) -> Fraction:
        """The limit of Reg(T)/T."""
        return self.gain / self._pattern.rounds(0) if self.limit is None else Fraction(0)

    @property
    def stays(self) -> int:
        """How many times in a block either player changes strategy, or 1 if neither does."""
        word = self._pattern.word
        return max(1, sum(a.x != b.x for a, b in pairwise((word[-1], *word))))

    def to_json(self) -> dict[str, object]:
        """The conclusions as JSON values."""
        return {
            "recurrence": list(map(show, self.recurrence)),
            "gain": show(self.gain),
            "limit": None if self.limit is None else show(self.limit),
            "per_round": show(self.per_round),
        }


def find_joint_loop(setup: Setup, most_segments: int) -> JointLoop | None:
    """The loop that two players enter within so many segments, if one is found and proved."""
    if setup.symmetric or not is_autonomous(setup):
        return None
    run = islice(segments(setup, NO_HORIZON), most_segments)
    for segment, pattern in watch(setup, run, most_segments, _guesses):
        if pattern:
            return JointLoop(setup, pattern)
        if segment.scale.bit_length() > _LONGEST_SCALE:
            break
    return None


def _guesses(recent: Sequence[Segment]) -> Iterator[Pattern]:
    compared = 0

    @cache
    def played(index: int) -> tuple[mpq, ...]:
        return piece_of(recent[index], ()).x

    def recurs(index: int, period: int) -> bool:
        nonlocal compared
        old, new, compared = recent[index - period], recent[index], compared + 1
        alike = old.length <= new.length and old.x[0].keys() == new.x[0].keys()
        return alike and played(index - period) == played(index)

    for period in range(1, len(recent) // 3):
        # Where the segments all look alike every period fits, and trying each takes quadratic time.
        if compared > _MOST_PASSES * len(recent):
            return
        for order in range(1, min(_HIGHEST_ORDER, (len(recent) - 2) // period - 2) + 1):
            first = len(recent) - (order + 2) * period
            places = range(len(recent) - 1, first + period - 2, -1)
            if not all(recurs(index, period) for index in places):
                break
            terms = [
                _differences([segment.length for segment in recent[index::period]])
                for index in range(first, first + period)
            ]
            if min(map(min, terms)) >= 0 and (recurrence := _recurrence(terms)):
                word = tuple(map(piece_of, recent[first:], [tuple(row[:-1]) for row in terms]))
                yield Pattern(recent[first].t, dual_of(recent[first]), word, 0, (), recurrence)


def _differences(values: list[int]) -> list[int]:
    """The first value, its first difference, its second, and so on."""
    return [values[0], *_differences([b - a for a, b in pairwise(values)])] if values else []


def _recurrence(terms: list[list[int]]) -> tuple[int, ...] | None:
    """The only whole c ≥ 0 that gives each row's last entry from those between its ends."""
    order = len(terms[0]) - 2
    if not any(row[-1] for row in terms):
        return (0,) * order if order == 1 or any(row[-2] for row in terms) else None
    rows = [[*map(Fraction, row[1:])] for row in terms]
    for j in range(order):
        if (found := next((i for i in range(j, len(rows)) if rows[i][j]), None)) is None:
            return None
        pivot = [value / rows[found][j] for value in rows[found]]
        rows[found] = rows[j]
        rows = [[a - row[j] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[j] = pivot
    solution = [row[-1] for row in rows[:order]]
    if any(row[-1] for row in rows[order:]) or any(c < 0 or c.denominator > 1 for c in solution):
        return None
    return tuple(map(int, solution))
