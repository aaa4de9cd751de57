"""False lemmas that a hunt with a short reach would pass."""

from fractions import Fraction as F

from exactplay import (
    all_of,
    below_root,
    claim,
    implies,
    minimum,
    total,
    where,
)


@claim
def fp_root_regret(s):
    """Reg(t) <= a_max (4/3 sqrt t + 8), the rate of rps:3 under `first`."""
    return below_root(s.regret / s.a_max - 8, F(16, 9) * s.t)


@claim(algo="gd", given={"large step": lambda g: g.b_min >= 10})
def gd_large_step_support(s):
    """With b_min >= 10 and energy above 1, GD mixes at most three actions."""
    return implies(s.energy > 1, total(where(p > 0, 1, 0) for p in s.x) <= 3)


@claim(games="zero-sum")
def two_energy_sum_monotone(s):
    """The sum of the two energies never falls."""
    return s.next.energy + s.next.energy2 >= s.energy + s.energy2


@claim(games="zero-sum", algo="gd")
def two_support_bound(s):
    """The column player never mixes more actions than the row player has."""
    return total(where(q > 0, 1, 0) for q in s.x2) <= s.n


@claim
def fp_stops_early(s):
    """No run reaches round 500."""
    return s.t < 500


@claim(games="zero-sum", given={"two actions": lambda g: g.n == 2})
def two_by_two_regret(s):
    """With two actions, regret is never positive."""
    return s.regret <= 0


def diagonal(g):
    return all_of(
        v > 0 if i == j else v == 0 for i, row in enumerate(g.A) for j, v in enumerate(row)
    )


@claim(games="zero-sum", given={"diagonal": diagonal})
def diagonal_regret(s):
    """In a diagonal game, regret is never positive."""
    return s.regret <= 0


@claim(
    algo="gd",
    given={
        "small step": lambda g: g.b_max <= F(1, 8),
        "equal weights": lambda g: g.a_max == g.a_min,
    },
)
def gd_small_step_energy(s):
    """With equal weights and b <= 1/8, the energy stays below 2."""
    return s.energy < 2


@claim(given={"n = 3": lambda g: g.n == 3})
def fp_dual_above(s):
    """For n = 3 no coordinate falls below -2000 (energy + a_min)."""
    return minimum(s.y) >= -2000 * (s.energy + s.a_min)
