"""Standing claims of the paper's suite, each spoilt in one small way."""

from dataclasses import replace
from fractions import Fraction

from exactplay import all_of, any_of, below_root, claim, dot, iff, implies, maximum, minimum, total
from proofs_checks import (
    fp_cycling,
    fp_phases,
    fp_regret,
    gd_cycling,
    gd_energy,
    gd_exits,
    gd_regions,
    gd_small_steps,
    tournament,
)
from proofs_checks.notions import LONG_STRIDE, in_edge_region, in_vertex_region, is_interior

GD = {"algo": "gd", "any_state": True}


def gain(s):
    return s.next.energy - s.energy


def spoilt(original, name, predicate=None, **changes):
    """Keeps the original's invariant, lemmas and hints, so they get every chance to mislead."""
    return replace(original, id=name, predicate=predicate or original.predicate, **changes)


cycling_before_t0 = spoilt(
    fp_cycling.fp_cycling,
    "cycling-before-t0",
    lambda s: implies(s.next.action != s.action, s.next.x[s.action + 1] == 1),
)
no_tie_after_t0 = spoilt(
    fp_cycling.fp_tie_adjacency,
    "no-tie-after-t0",
    lambda s: implies(s.energy > s.first_energy, s.y[s.action + 1] < s.energy),
)
gain_strictly_below_a = spoilt(
    fp_cycling.fp_energy_growth, "gain-strictly-below-a", lambda s: gain(s) < s.a_max
)
gain_at_most_least_weight = spoilt(
    fp_cycling.fp_energy_growth, "gain-at-most-least-weight", lambda s: gain(s) <= s.a_min
)
every_change_gains = spoilt(
    fp_cycling.fp_energy_growth,
    "every-change-gains",
    lambda s: implies(s.next.action != s.action, gain(s) > 0),
)
straight_run_at_equality = spoilt(
    fp_cycling.fp_straight_run,
    "straight-run-at-equality",
    lambda s: implies(
        all_of(s.energy > s.first_energy, s.energy - s.y[s.action + 1] >= s.a[s.action]),
        s.next.action == s.action,
    ),
    any_state=False,
)
phase_strictly_shorter = spoilt(
    fp_phases.fp_phase_length,
    "phase-strictly-shorter",
    lambda p: p.a[p.action] * (p.length - 1) < p.energy - p.y[p.action + 1],
)
phase_strictly_longer = spoilt(
    fp_phases.fp_phase_length,
    "phase-strictly-longer",
    lambda p: p.a[p.action] * p.length > p.energy - p.y[p.action + 1],
)
window_of_one = spoilt(fp_phases.fp_phase_window, "window-of-one", window=lambda n: 1)
window_with_least_weight = spoilt(
    fp_phases.fp_phase_window,
    "window-with-least-weight",
    lambda p: total(p.a_min * phase.length for phase in p.window) >= p.energy,
)
regret_with_half_the_constant = spoilt(
    fp_regret.fp_regret,
    "regret-with-half-the-constant",
    lambda s: below_root(s.regret - 2 * s.a_max, (s.n - 1) * s.a_max**2 * s.t),
)
regret_with_least_weight = spoilt(
    fp_regret.fp_regret,
    "regret-with-least-weight",
    lambda s: below_root(s.regret / 2 - 2 * s.a_min * (s.n - 1), 2 * (s.n - 1) * s.a_min**2 * s.t),
)
regret_one_round_early = spoilt(
    fp_regret.fp_regret_energy,
    "regret-one-round-early",
    lambda s: 2 * maximum(s.payoffs(s.next.played)) == 2 * s.energy,
    since=1,
)
tournament_from_any_start = spoilt(
    tournament.fp_tournament,
    "tournament-from-any-start",
    lambda s: s.energy == s.first_energy,
    given={"unit weights": lambda g: all_of(weight == 1 for weight in g.a)},
)
tournament_under_last = spoilt(tournament.fp_tournament, "tournament-under-last", tiebreak="last")
first_vertex_with_half_the_step = spoilt(
    gd_regions.gd_first_vertex,
    "first-vertex-with-half-the-step",
    given={
        "η > 1/2γ": lambda g: all_of(
            2 * abs(g.first_y[i] - g.first_y[j]) > 1 for i in range(g.n) for j in range(i)
        )
    },
)
vertex_exit_with_short_step = spoilt(
    gd_exits.gd_vertex_exit, "vertex-exit-with-short-step", given={"b ≥ 2": lambda g: g.b_min >= 2}
)
edge_exit_with_short_step = spoilt(
    gd_exits.gd_edge_exit, "edge-exit-with-short-step", given={"b > 1": lambda g: g.b_min > 1}
)
gain_twice_the_move = spoilt(
    gd_energy.gd_least_gain,
    "gain-twice-the-move",
    lambda s: gain(s) >= dot(s.next.x - s.x, s.next.x - s.x) * Fraction(3, 5),
)
cycling_from_any_start = spoilt(gd_cycling.gd_cycling, "cycling-from-any-start", given=LONG_STRIDE)
gd_regret_stays_bounded = spoilt(
    gd_cycling.gd_regret,
    "gd-regret-without-the-root",
    lambda s: s.eta * s.regret / 2 <= s.n * (2 * s.b_max + 1) / 2,
)
boundary_at_any_energy = spoilt(
    gd_small_steps.gd_boundary,
    "boundary-at-any-energy",
    lambda s: implies(s.energy >= Fraction(-1, 20), any_of(p == 0 for p in s.x)),
)
subspace_when_unbalanced = spoilt(
    gd_small_steps.dual_subspace,
    "subspace-when-unbalanced",
    lambda s: dot(s.equilibrium, s.y) == 0,
    given={},
)


@claim(**GD)
def vertex_needs_a_strict_lead(s, i):
    return iff(s.x[i] == 1, in_vertex_region(s.y, i))


@claim(**GD)
def energy_within_a_third_on_an_edge(s, i):
    return implies(in_edge_region(s.y, i), s.y[i] >= s.energy - Fraction(1, 3))


@claim(**GD)
def entering_an_edge_gains_under_one(s, i):
    return implies(all_of(in_vertex_region(s.y, i), in_edge_region(s.next.y, i)), gain(s) < 1)


@claim(**GD)
def leaving_an_edge_gains_b_squared_over_five(s, i):
    leaves = all_of(in_edge_region(s.y, i), in_vertex_region(s.next.y, i + 1))
    return implies(leaves, gain(s) <= s.b_max**2 / 5)


@claim(algo=("fp", "gd"), games="skew")
def some_dual_is_negative(s):
    return minimum(s.y) < 0


@claim(on="game")
def interior_only_when_odd(g):
    return implies(is_interior(g.equilibrium), g.n % 2 == 1)
