"""What follows, for all T, once a run is known to repeat a word for ever."""

from fractions import Fraction
from itertools import groupby, islice
from typing import Any

from exactplay.dynamics.engine import opening, segments
from exactplay.dynamics.pattern import NO_HORIZON, Pattern, is_autonomous, watch
from exactplay.dynamics.setup import Setup, constant_step
from exactplay.numbers.convert import fraction, ratio
from exactplay.numbers.text import show


class Repetition:
    """A run, and the pattern that it is proved to follow for ever."""

    def __init__(self, setup: Setup, pattern: Pattern) -> None:
        self.setup, self._pattern = setup, pattern

    @property
    def t(self) -> int:
        """The round at which the repetition is shown to begin."""
        return self._pattern.t


class Loop(Repetition):
    """A run that repeats a block of strategies for ever, with lengths that may grow."""

    @property
    def growth(self) -> str:
        """How the blocks' lengths change: `constant`, `linear`, `quadratic` or `geometric`."""
        if self._pattern.ratio:
            return "geometric" if self._pattern.ratio > 1 else "quadratic"
        return "linear" if self._pattern.rounds(1) else "constant"

    @property
    def energy(self) -> Fraction:
        """max yᵢ at the start of the first block."""
        return fraction(max(self._pattern.y))

    @property
    def first_energy(self) -> Fraction:
        """max yᵢ in round 1."""
        first = opening(self.setup)
        return fraction(ratio(max(first.y_after()[0]), first.scale))

    @property
    def gain(self) -> Fraction:
        """What max yᵢ, and with it the energy, gains in every block."""
        return fraction(self._pattern.moved(0)[self._pattern.leader])

    @property
    def limit(self) -> Fraction | None:
        """The limit of Reg(T)²/T, or None if it is infinite."""
        if not self.gain or self._pattern.ratio:
            return Fraction(0)
        if not (growth := self._pattern.rounds(1)):
            return None
        # After k blocks Reg ≈ 2·gain·k/η and T ≈ growth·k²/2.
        return 8 * (self.gain / fraction(constant_step(self.setup))) ** 2 / growth

    @property
    def phases(self) -> list[tuple[int | None, tuple[int, ...]]]:
        """The block's stays on one strategy: the action, if pure, and the length's three terms."""
        word = self._pattern.word
        turn = next((i for i in range(len(word)) if word[i].x != word[i - 1].x), 0)
        return [
            (x.index(1) if 1 in x else None, tuple(map(sum, zip(*lengths, strict=True))))
            for x, pieces in groupby(word[turn:] + word[:turn], key=lambda piece: piece.x)
            for lengths in [[piece.length for piece in pieces]]
        ]

    @property
    def short_phases(self) -> list[tuple[int, int]]:
        """(action, length) for each stay at a vertex that is equally long in every block."""
        phases = self.phases
        short = [(i, n[0]) for i, n in phases if i is not None and not any(n[1:])]
        return sorted(set(short)) if len(phases) > 1 else []

    @property
    def skipped(self) -> list[int]:
        """The vertices that are never played again."""
        return sorted(set(range(len(self._pattern.y))) - {i for i, _ in self.phases})

    def to_json(self) -> dict[str, Any]:
        """The conclusions as JSON values, with actions counted from 1."""
        return {
            "ratio": show(self._pattern.ratio),
            "gain": show(self.gain),
            "limit": None if self.limit is None else show(self.limit),
            "short_phases": [[i + 1, show(length)] for i, length in self.short_phases],
            "skipped": [i + 1 for i in self.skipped],
        }


def find_loop(setup: Setup, most_segments: int) -> Loop | None:
    """The loop that the run enters within so many segments, if one is found and proved."""
    if not setup.symmetric or not is_autonomous(setup):
        return None
    run = islice(segments(setup, NO_HORIZON), most_segments)
    for segment, pattern in watch(setup, run, most_segments):
        if pattern and not pattern.moved(1)[pattern.leader]:
            return Loop(setup, pattern)
        if segment.scale.bit_length() > 2**16:
            break
    return None
