"""Segments together with what came before them, and the quantities of a single round."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactplay.dynamics.gd import project
from exactplay.dynamics.regions import Region, region_of
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.numbers.convert import ratio
from exactplay.numbers.extremes import largest
from exactplay.support.errors import Undecided

_ZERO = mpq(0)


class PhaseStart(NamedTuple):
    """The opening of phase k. `rises` counts the earlier changes of phase that gained energy."""

    k: int
    segment: Segment
    label: int | Region | None
    energy: Any
    base_energy: Any
    rises: int


class Stretch(NamedTuple):
    """A segment, with running totals over the rounds before it."""

    setup: Setup
    segment: Segment
    played: Sequence[Sequence[Any]]
    earned: Sequence[Any]
    boundary_rounds: int
    first_energy: Any
    phase: PhaseStart | None

    def then(self, segment: Segment) -> "Stretch":
        """The stretch of the next segment."""
        setup, past = self.setup, Round(self, self.segment.length)
        players = range(len(segment.y))
        played, earned = [past.played(p) for p in players], [past.earned(p) for p in players]
        first, phase = self.first_energy, None
        if has_phases(setup):
            first = _energy(setup, segment) if first is None else first
            phase = _phase(setup, self.phase, segment, first)
        return Stretch(setup, segment, played, earned, past.boundary_rounds(), first, phase)


def first_stretch(setup: Setup, segment: Segment) -> Stretch:
    """A segment with nothing before it."""
    nothing = [[_ZERO] * len(y) for y in segment.y]
    return Stretch(setup, segment, nothing, [_ZERO] * len(nothing), 0, None, None)


def stretches(setup: Setup, segments: Iterable[Segment]) -> Iterator[Stretch]:
    """Add the running totals to a run's segments."""
    stretch = None
    for segment in segments:
        stretch = stretch.then(segment) if stretch else first_stretch(setup, segment)
        yield stretch


def has_phases(setup: Setup) -> bool:
    """Phases are defined for symmetric, exact runs of fp and gd."""
    return setup.algo in ("fp", "gd") and setup.symmetric and setup.is_exact


def opens_phase(stretch: Stretch) -> bool:
    """Whether a phase begins with this stretch."""
    return stretch.phase is not None and stretch.phase.segment is stretch.segment


def _energy(setup: Setup, segment: Segment) -> Any:
    return Round(Stretch(setup, segment, (), (), 0, None, None), 0).energy(0)


def _phase(setup: Setup, current: PhaseStart | None, segment: Segment, first: Any) -> Any:
    """FP's phases are stays on one action from t₀ on; GD's are stays in one region from t = 1."""
    fp = setup.algo == "fp"
    label = segment.action() if fp else region_of(segment.y[0], segment.scale)
    if current and current.label == label:
        return current
    energy = _energy(setup, segment)
    if current:
        rises = current.rises + (energy > current.energy)
        return PhaseStart(current.k + 1, segment, label, energy, current.base_energy, rises)
    return None if fp and energy <= first else PhaseStart(0, segment, label, energy, energy, 0)


class Round:
    """Round number k of a stretch, in internal numbers. Totals cover the rounds before it."""

    __slots__ = ("k", "segment", "setup", "stretch")

    def __init__(self, stretch: Stretch, k: Any) -> None:
        self.stretch, self.k = stretch, k
        self.setup, self.segment = stretch.setup, stretch.segment

    def t(self) -> Any:
        """The round's number in the run."""
        return self.k + self.segment.t

    def x(self, player: int) -> list[Any]:
        """The strategy."""
        segment = self.segment
        x = [_ZERO] * len(segment.y[player])
        for i, p in segment.x[player].items():
            x[i] = ratio(p, segment.x_scale)
        return x

    def action(self, player: int) -> int | None:
        """The action played, or None if the strategy is certainly mixed."""
        play = self.segment.x[player]
        if not self.setup.is_exact and len(play) > 1 and _surely_played(play) < 2:
            raise Undecided(f"intervals cannot tell whether round {self.t()} plays a vertex")
        return self.segment.action(player)

    def y(self, player: int) -> list[Any]:
        """The dual vector."""
        unit = mpq(1, self.segment.scale)
        return [value * unit for value in self._y(player)]

    def _y(self, player: int) -> list[Any]:
        pairs, k = zip(self.segment.y[player], self.segment.v[player], strict=True), self.k
        # Zeros are not skipped: an interval around 0 cannot say whether it is one.
        return [a + k * b for a, b in pairs]

    def psi(self, player: int) -> Any:
        """Ψ(y) = max yᵢ."""
        return ratio(largest(self._y(player)), self.segment.scale)

    def phi_star(self, player: int) -> Any:
        """φ*(y) = max ⟨x, y⟩ − ½‖x‖²."""
        y, scale = self._y(player), self.segment.scale
        if not self.setup.is_exact:
            from exactplay.dynamics.enclosed import l2_energy

            return l2_energy(y)
        x = project(y, scale)
        size = len(x)
        return ratio(sum(p * (2 * size * y[i] - p) for i, p in x.items()), 2 * (size * scale) ** 2)

    def energy(self, player: int) -> Any:
        """The algorithm's own energy: Ψ for fp, log Σ exp for mwu, else φ*."""
        if self.setup.algo == "mwu":
            from exactplay.dynamics.enclosed import log_sum_exp

            return log_sum_exp(self._y(player))
        return self.psi(player) if self.setup.algo == "fp" else self.phi_star(player)

    def region(self) -> Region | None:
        """The region that holds the dual vector."""
        return region_of(self._y(0), self.segment.scale)

    def played(self, player: int) -> list[Any]:
        """The sum of the strategies played."""
        played = list(self.stretch.played[player])
        for i, p in self.segment.x[player].items():
            played[i] = played[i] + self.k * ratio(p, self.segment.x_scale)
        return played

    def earned(self, player: int) -> Any:
        """The payoff received."""
        if self.setup.symmetric:
            return _ZERO
        arena, segment = arena_of(self.setup), self.segment
        payoffs = arena.payoffs(player, segment.x[-1 - player])
        each = sum(p * payoffs[i] for i, p in segment.x[player].items())
        unit = arena.denominator * segment.x_scale**2
        return self.stretch.earned[player] + self.k * ratio(each, unit)

    def regret(self, player: int) -> Any:
        """One player's regret."""
        if self.setup.is_exact:
            return self.psi(player) / constant_step(self.setup) - self.earned(player)
        arena = arena_of(self.setup)
        totals = arena.payoffs(player, dict(enumerate(self.played(-1 - player))))
        # An interval from the start, so that the regret is one even if every payoff is 0.
        zero = self.segment.y[player][0] * 0
        return zero + ratio(largest(totals), arena.denominator) - self.earned(player)

    def total_regret(self) -> Any:
        """Both players' regret."""
        return self.regret(0) * 2 if self.setup.symmetric else self.regret(0) + self.regret(1)

    def regret_through(self) -> Any:
        """Reg(t): both players' regret, this round included."""
        return Round(self.stretch, self.k + 1).total_regret()

    def boundary_rounds(self) -> Any:
        """How many rounds, from round 1 on, gave some action no probability."""
        segment = self.segment
        before, play, n = self.stretch.boundary_rounds, segment.x[0], len(segment.y[0])
        if segment.t > 0 and len(play) < n:
            return before + self.k
        if segment.t > 0 and self.setup.algo != "mwu" and not self.setup.is_exact:
            from exactplay.dynamics.enclosed import ZERO_OR_ONE

            return before if _surely_played(play) == n else before + self.k * ZERO_OR_ONE
        return before


def _surely_played(play: Mapping[int, Any]) -> int:
    """How many of an interval strategy's probabilities are certainly not 0."""
    return sum(p.endpoint(0) > 0 for p in play.values())
