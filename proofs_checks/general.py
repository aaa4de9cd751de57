"""Regret, duality gap and energy in general."""

from typing import Any

from exactplay import State, Truth, all_of, claim, dot, maximum, run, total
from proofs_checks.notions import is_interior, is_projection

_EVERY_RUN = {"algo": ("fp", "gd", "pgd", "mwu"), "games": "zero-sum", "eta": "any"}


def _gap_is_average_regret(s: State, rounds: Any) -> Truth:
    # The gap is what both players could gain by deviating; all is multiplied by rounds².
    row, column = s.next.played, s.next.played2
    best = maximum(s.payoffs(column)) + maximum(s.payoffs2(row))
    earned = dot(row, s.payoffs(column)) + dot(column, s.payoffs2(row))
    return all_of(total(row) == rounds, best * rounds - earned == s.regret * rounds)


@claim(
    source="Proposition 1",
    **_EVERY_RUN,
    since=0,
    latex=r"\mathrm{DG}(\bar x_1, \bar x_2) = \frac{\mathrm{Reg}(T)}{T + 1}",
)
def duality_gap(s: State) -> Truth:
    """The strategies of rounds 0..T, summed and divided by T + 1, have duality gap
    Reg(T)/(T + 1)."""
    return _gap_is_average_regret(s, s.t + 1)


@claim(
    "duality-gap.printed",
    source="Proposition 1, its definition of the average",
    algo=("fp", "gd"),
    remark="Tests a reading that is not the kindest: that the sum divided by T has to be a "
    "strategy. The printed identity holds.",
)
def duality_gap_printed(s: State) -> Truth:
    """The strategies of rounds 0..T, summed and divided by T, are strategies with duality gap
    Reg(T)/T."""
    return _gap_is_average_regret(s, s.t)


@claim(
    source="Proposition 7",
    algo=("gd", "mwu"),
    games="skew",
    since=0,
)
def ftrl_regret_energy(s: State) -> Truth:
    """Reg(T) ≤ (2/η)(φ*(y^(T+1)) + M), where M = max φ is ½ for gd and 0 for mwu."""
    twice_most = 1 if s.algo == "gd" else 0
    return s.eta * s.regret <= 2 * s.next.energy + twice_most


@claim(
    source="Proposition 8",
    algo=("fp", "gd", "mwu"),
    games="skew",
    any_state=True,
    examples=[run("rps:1,2,3", algo="mwu", start="uniform", eta="1/2", T=200)],
)
def skew_gradient(s: State) -> Truth:
    """For t ≥ 1, xᵗ is a subgradient of the energy at yᵗ, and the energy does not fall."""
    gain = s.next.energy - s.energy
    if s.algo == "fp":
        subgradient = dot(s.x, s.y) == maximum(s.y)
    elif s.algo == "gd":
        subgradient = is_projection(s.x, s.y)
    else:
        # Intervals cannot confirm an equation, so for mwu this is tested in the step's direction.
        subgradient = gain >= dot(s.x, s.next.y - s.y)
    return all_of(subgradient, gain >= 0)


@claim(source="Proposition 18, for GD", algo="gd", games="skew", any_state=True)
def conjugate(s: State) -> Truth:
    """For the ℓ² regulariser, Q = ∇φ*: along a step, φ* exceeds its tangent of slope Q(y) by
    between 0 and ½‖Δy‖². And Q is onto, since it fixes every strategy."""
    move = s.next.y - s.y
    excess = s.next.energy - s.energy - dot(s.x, move)
    return all_of(excess >= 0, excess <= dot(move, move) / 2, is_projection(s.x, s.x))


@claim(
    "conjugate.printed",
    source="Proposition 18 (ii)",
    algo="mwu",
    games="skew",
    any_state=True,
    contrary="For the entropy regulariser, Q(y) is interior for every y, so it is never e₁.",
    remark="Tests part (ii) alone, as it stands. The contrary is a known property of softmax, "
    "which the solver assumes.",
)
def conjugate_printed(s: State) -> Truth:
    """For every strictly convex regulariser, Q maps onto the whole simplex."""
    return is_interior(s.x)


@claim(
    source="Proposition 20",
    on="identity",
)
def three_point(n: int) -> tuple[Any, Any]:
    """For differentiable f, ⟨∇f(z) − ∇f(y), x − z⟩ = D(x, y) − D(x, z) − D(z, y)."""
    import sympy

    x, y, z = (sympy.Matrix(sympy.symbols(f"{name}:{n}")) for name in "xyz")
    f = sympy.Function("f")

    def gradient(at: Any) -> Any:
        return sympy.Matrix([f(*at).diff(coordinate) for coordinate in at])

    def divergence(to: Any, at: Any) -> Any:
        return f(*to) - f(*at) - gradient(at).dot(to - at)

    left = (gradient(z) - gradient(y)).dot(x - z)
    return left, divergence(x, y) - divergence(x, z) - divergence(z, y)
