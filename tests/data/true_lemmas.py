"""True lemmas as a researcher first types them: no invariant, no hints, no `using`."""

from exactplay import (
    all_of,
    claim,
    dot,
)


@claim(games="skew")
def fp_energy_monotone(s):
    """FP's energy never falls."""
    return s.next.energy >= s.energy


@claim(games="skew", algo=("fp", "gd"))
def counts_orthogonal(s):
    """The counts are orthogonal to the dual vector."""
    return dot(s.played, s.y) == 0


@claim
def fp_dual_linear(s, i):
    """|y_i| <= a_max t."""
    return abs(s.y[i]) <= s.a_max * s.t


@claim
def fp_energy_above_first(s):
    """The energy is never below that of round 1."""
    return s.energy >= s.first_energy


@claim
def fp_always_boundary(s):
    """Every round of FP is on the boundary."""
    return s.boundary_rounds == s.t - 1


@claim(algo="gd")
def gd_energy_monotone(s):
    """GD's energy never falls."""
    return s.next.energy >= s.energy


@claim(on="phase")
def phase_successor(p):
    """Each phase hands over to the next action."""
    return p.end.action == (p.action + 1) % p.n


@claim(games="any")
def two_regret_monotone(s):
    """FP's total regret never falls, in any game."""
    return s.next.regret >= s.regret


@claim(algo="gd", games="skew")
def gd_projection_is_nonexpansive(s):
    """The strategy moves no further than the dual vector."""
    dx, dy = s.next.x - s.x, s.next.y - s.y
    return dot(dx, dx) <= dot(dy, dy)


@claim(given={"n = 4": lambda g: g.n == 4, "equal weights": lambda g: g.a_max == g.a_min})
def fp_opposite_duals(s):
    """With four equal weights, opposite actions have opposite duals."""
    return s.y[0] + s.y[2] == 0


@claim(games="any")
def two_new_action_is_no_worse(s):
    """Against the action just met, the next action does no worse than this one."""
    u = s.payoffs(s.x2)
    return u[s.next.action] >= u[s.action]


@claim(
    games="zero-sum",
    algo="gd",
    given={
        "zero-sum": lambda g: all_of(
            g.payoffs2([int(k == i) for k in range(g.n)])[j] == -v
            for i, row in enumerate(g.A)
            for j, v in enumerate(row)
        )
    },
)
def two_gd_energy_monotone(s):
    """In a zero-sum game the sum of GD's two energies never falls."""
    return s.next.energy + s.next.energy2 >= s.energy + s.energy2
