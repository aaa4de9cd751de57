"""Segments together with what came before them, and the quantities of a single round."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from operator import sub
from typing import Any, NamedTuple

from exactplay.dynamics.regions import Region, region_of
from exactplay.dynamics.segment import Segment, assemble
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import plain, ratio
from exactplay.numbers.extremes import largest
from exactplay.numbers.interval import ZERO_OR_ONE
from exactplay.numbers.ramp import Count, Ramp
from exactplay.numbers.simplex import ZERO, l2_energy, log_sum_exp, project_scaled
from exactplay.numbers.surd import Exact
from exactplay.numbers.text import is_interval
from exactplay.numbers.unreduced import unit
from exactplay.support.errors import InputError, Undecided

# The fields of a stretch, up to those about phases.
_Totals = tuple[Setup, Segment, Sequence[Sequence[Number]], Sequence[Number], Number]
_PHASE_KINDS = {"best_response": "action", "project": "region"}


class PhaseStart(NamedTuple):
    """The opening of phase k. `rises` counts the earlier changes of phase that gained energy."""

    k: int
    segment: Segment
    label: object
    energy: Number
    base_energy: Number
    rises: int


class Stretch(NamedTuple):
    """A segment, with running totals over the rounds before it."""

    setup: Setup
    segment: Segment
    played: Sequence[Sequence[Number]]
    earned: Sequence[Number]
    boundary_rounds: Count
    first_energy: Number | None
    phase: PhaseStart | None

    def then(self, segment: Segment, phases: bool = True) -> "Stretch":
        """The stretch of the next segment."""
        setup, before, _, earned, _, first_energy, phase = self
        past = Round(self, before.length)
        played = [past.played(0)]
        if setup.start2 is not None:
            played, earned = [*played, past.played(1)], [past.earned(0), past.earned(1)]
        totals = setup, segment, played, earned, past.boundary_rounds()
        if phases and has_phases(setup):
            return _phased(totals, first_energy, phase)
        return assemble(Stretch, (*totals, first_energy, phase))


def first_stretch(setup: Setup, segment: Segment) -> Stretch:
    """A segment with nothing before it."""
    nothing = [[0] * len(y) for y in segment.y]
    return Stretch(setup, segment, nothing, [0] * len(nothing), 0, None, None)


def stretches(setup: Setup, segments: Iterable[Segment], phases: bool = True) -> Iterator[Stretch]:
    """Add the running totals to a run's segments."""
    stretch = None
    for segment in segments:
        stretch = stretch.then(segment, phases) if stretch else first_stretch(setup, segment)
        yield stretch


def has_phases(setup: Setup) -> bool:
    """Phases are defined where supports are known exactly."""
    return setup.is_exact


@cache
def phase_kind(symmetric: bool, leader: str | None) -> str:
    """What a phase stays on: an `action`, from t₀; or from t = 1, a `region` or the `supports`."""
    return _PHASE_KINDS.get(leader or "", "supports") if symmetric else "supports"


def opens_phase(stretch: Stretch) -> bool:
    """Whether a phase begins with this stretch."""
    return stretch.phase is not None and stretch.phase.segment is stretch.segment


def _phased(totals: _Totals, first: Number | None, current: PhaseStart | None) -> Stretch:
    """A stretch from its totals, and the first energy and the phase of its predecessor."""
    setup, segment, stretch = totals[0], totals[1], assemble(Stretch, (*totals, first, current))
    if (kind := phase_kind(setup.start2 is None, setup.leader)) == "region":
        label: object = region_of(segment.y[0], segment.scale)
    else:
        label = segment.x[0].keys() if kind == "action" else [x.keys() for x in segment.x]
    if current and current.label == label:
        return stretch
    if kind == "action":
        energy = _over(max(segment.y[0]), segment.scale)
    else:
        energy = Round(stretch, 0).energy(0) if setup.response else ZERO
    if current:
        rises = current.rises + (energy > current.energy)
        fields = current.k + 1, segment, label, energy, current.base_energy, rises
        current = assemble(PhaseStart, fields)
    elif kind != "action" or (first is not None and energy > first):
        current = PhaseStart(0, segment, label, energy, energy, 0)
    elif first is not None:
        return stretch
    return assemble(Stretch, (*totals, energy if first is None else first, current))


class Round:
    """Round number k of a stretch, in internal numbers. Totals cover the rounds before it."""

    __slots__ = ("k", "segment", "setup", "stretch")

    def __init__(self, stretch: Stretch, k: Count) -> None:
        self.stretch, self.k = stretch, k
        self.setup, self.segment = stretch.setup, stretch.segment

    def t(self) -> Count:
        """The round's number in the run."""
        return self.k + self.segment.t

    def x(self, player: int) -> list[Number]:
        """The strategy."""
        segment = self.segment
        x: list[Number] = [0] * len(segment.y[player])
        for i, p in segment.x[player].items():
            x[i] = _over(p, segment.x_scale)
        return x

    def action(self, player: int) -> int | None:
        """The action played, or None if the strategy is certainly mixed."""
        play = self.segment.x[player]
        if self.is_enclosed() and len(play) > 1 and _surely_played(play) < 2:
            raise Undecided(f"intervals cannot tell whether round {self.t()} plays a vertex")
        return self.segment.action(player)

    def y(self, player: int) -> list[Number]:
        """The dual vector."""
        if (scale := self.segment.scale) == 1:
            return self._y(player)
        share = unit(scale)
        return [value * share for value in self._y(player)]

    def _y(self, player: int) -> list[Number]:
        if type(k := self.k) is int and k == 0:
            return list(self.segment.y[player])
        pairs = zip(self.segment.y[player], self.segment.v[player], strict=True)
        if type(k) is Ramp:
            first, span = k.c[0], k.span
            return [Ramp((a + first * b, b), span) if b else a for a, b in pairs]
        # Zeros are not skipped: an interval around 0 cannot say whether it is one.
        return [a + k * b for a, b in pairs]

    def psi(self, player: int) -> Number:
        """Ψ(y) = max yᵢ."""
        segment, k = self.segment, self.k
        if type(k) is not Ramp:
            return _over(largest(self._y(player)), segment.scale)
        # One line leads at first; the span ends before any steeper one has passed it.
        first, span = k.c[0], k.span
        lines: list[tuple[Exact, Exact]] = [
            (a + first * b, b) for a, b in zip(segment.y[player], segment.v[player], strict=True)
        ]
        top, drift = max(lines)
        for a, b in lines:
            if b > drift and top - a < (b - drift) * (span.length - 1):
                span.length = int((top - a) // (b - drift)) + 1
        return _over(Ramp((top, drift), span) if drift else top, segment.scale)

    def phi_star(self, player: int) -> Number:
        """φ*(y) = max ⟨x, y⟩ − ½‖x‖²."""
        segment = self.segment
        if type(self.k) is Ramp and self.setup.leader == "project":
            # The strategy is the projection all through the segment.
            y, under, scale = self._y(player), segment.x_scale, segment.scale
            parts = (y[i] * (2 * p * under) - p * p * scale for i, p in segment.x[player].items())
            return _over(sum(parts), 2 * under * under * scale)
        if segment.memory:
            return l2_energy(self._y(player))
        y, scale = self._y(player), self.segment.scale
        x = project_scaled(y, scale)
        size = len(x)
        return _over(sum(p * (2 * size * y[i] - p) for i, p in x.items()), 2 * (size * scale) ** 2)

    def energy(self, player: int) -> Number:
        """The potential of the rule's response at y: Ψ, φ* or log Σ exp."""
        response = self.setup.responses[player]
        if response == "best_response":
            segment = self.segment
            is_over = type(self.k) is not Ramp and self.k >= segment.length
            if is_over or not self.setup.leader or not segment.t or self.is_enclosed():
                return self.psi(player)
            (i,) = segment.x[player]  # the action played leads
            speed = segment.v[player][i]
            return _over(
                self.k * speed + segment.y[player][i] if speed else segment.y[player][i],
                segment.scale,
            )
        if response is None:
            who = "the opponent" if player and self.setup.opponent else self.setup.algo
            raise InputError(f"{who} has no energy; maximum(y) may be what is meant")
        return self.phi_star(player) if response == "project" else log_sum_exp(self._y(player))

    def memory(self, player: int, name: str) -> Any:
        """A vector or a number that the rule remembers."""
        kept: Any = self.segment.memory
        value = kept.values[player][name]
        return value + kept.drift[player][name] * self.k if kept.drift else value

    def region(self) -> Region | None:
        """The region that holds the dual vector."""
        return region_of(self._y(0), self.segment.scale)

    def played(self, player: int) -> list[Number]:
        """The sum of the strategies played."""
        played, scale = [*self.stretch.played[player]], self.segment.x_scale
        for i, p in self.segment.x[player].items():
            played[i] = played[i] + (p if scale == 1 else _over(p, scale)) * self.k
        return played

    def payoffs(self, player: int) -> list[Number]:
        """What each action earns against the other player's strategy."""
        arena, segment = arena_of(self.setup), self.segment
        against = [segment.x[-1 - player].get(j, 0) for j in range(arena.sizes[-1 - player])]
        share = unit(arena.denominator * segment.x_scale)
        return [value * share for value in arena.products(player, against)]

    def _income(self, player: int) -> Number:
        if self.setup.symmetric:
            return ZERO
        segment = self.segment
        each: Number = 0
        if (eta := constant_step(self.setup, player)) is not None:
            for i, p in segment.x[player].items():
                each += p * segment.v[player][i]
            each = _over(each, segment.x_scale * segment.scale)
            return each if eta == 1 else ratio(each, eta)
        arena = arena_of(self.setup)
        payoffs = arena.payoffs(player, segment.x[-1 - player])
        each = sum(p * payoffs[i] for i, p in segment.x[player].items())
        return ratio(each, arena.denominator * segment.x_scale**2)

    def earned(self, player: int) -> Number:
        """The payoff received."""
        if self.setup.symmetric:
            return ZERO
        since: Number = self.k * self._income(player)
        return self.stretch.earned[player] + since

    def gap(self) -> Number:
        """What the two players together could gain by leaving this round's strategies."""
        return self.like_y(sum(largest(self.payoffs(p)) - self._income(p) for p in (0, -1)))

    def regret(self, player: int) -> Number:
        """One player's regret."""
        setup = self.setup
        if setup.is_exact and not setup.alternate:
            # Here y − y⁰ is η times the total payoffs.
            if setup.dual or setup.dual2:
                best = largest([*map(sub, self.y(player), map(plain, setup.duals[player]))])
            else:
                best = self.psi(player)
            eta = constant_step(setup, player)
            best = best if eta == 1 else ratio(best, eta)
            return best if setup.start2 is None else best - self.earned(player)
        arena = arena_of(setup)
        totals = arena.products(player, self.played(-1 - player))
        return self.like_y(_over(largest(totals), arena.denominator) - self.earned(player))

    def like_y(self, value: Number) -> Number:
        """In an interval run, an interval even if every payoff is 0."""
        return self.segment.y[0][0] * 0 + value if self.is_enclosed() else value

    def is_enclosed(self) -> bool:
        """Whether the round is known in intervals only."""
        return is_interval(self.segment.y[0][0])

    def total_regret(self) -> Number:
        """Both players' regret."""
        return self.regret(0) * 2 if self.setup.symmetric else self.regret(0) + self.regret(1)

    def regret_through(self) -> Number:
        """Reg(t): both players' regret, this round included."""
        return Round(self.stretch, self.k + 1).total_regret()

    def boundary_rounds(self) -> Count:
        """How many rounds, from round 1 on, gave some action no probability."""
        segment = self.segment
        before, play, n = self.stretch.boundary_rounds, segment.x[0], len(segment.y[0])
        if segment.t > 0 and len(play) < n:
            return before + self.k
        if segment.t > 0 and self.is_enclosed() and _surely_played(play) < n:
            return before + self.k * ZERO_OR_ONE
        return before


def sought_regret(after: Round) -> Number:
    """What a search goes by, of the rounds before this: against any opponent, the row player's."""
    return after.regret(0) if after.setup.is_against_any else after.total_regret()


def _over(value: Number, scale: int) -> Number:
    # Whole numbers stay ints, which are several times as quick as rationals.
    return value if scale == 1 else value * unit(scale)


def _surely_played(play: Mapping[int, Number]) -> int:
    """How many of an interval strategy's probabilities are certainly not 0."""
    return sum(not is_interval(p) or p.ends[0] > 0 for p in play.values())
