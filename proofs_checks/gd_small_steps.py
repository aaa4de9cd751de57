"""Gradient Descent with any stepsize, and with a small one."""

from fractions import Fraction

from exactplay import State, Truth, all_of, claim, dot, implies, not_
from proofs_checks.equilibria import interior_equilibrium
from proofs_checks.notions import BALANCED, is_interior


@claim(
    source="Theorem 32",
    algo="gd",
    games="skew",
    remark="The paper's proof uses Proposition 4; this form needs no equilibrium.",
)
def gd_boundary(s: State) -> Truth:
    """In any skew game, once φ*(yᵗ) ≥ ½ at some t ≥ 1, x is never interior again."""
    half = Fraction(1, 2)
    return implies(s.energy >= half, lambda: all_of(not_(is_interior(s.x)), s.next.energy >= half))


@claim(
    source="Lemma 33",
    algo="gd",
    eta="1/sqrt(T)",
    given={"an interior start": lambda g: is_interior(g.start)},
    expect="held",
    remark="The paper's proof yields only Reg(T) ≤ √T(n·a² + 2).",
)
def gd_small_steps(s: State) -> Truth:
    """With η = 1/√T, if x stays interior, then φ*(y^(T+1)) ≤ n·a²/2 and Reg(T) ≤ √T(n·a²/2 + 1)."""

    def bounds() -> Truth:
        most = s.n * s.a_max**2 / 2
        return all_of(s.next.energy <= most, s.eta * s.regret <= most + 1)

    def stayed_interior() -> Truth:
        return implies(all_of(s.next.boundary_rounds == 0, is_interior(s.next.x)), bounds)

    return implies(s.t == s.T, stayed_interior)


def _on_subspace(s: State) -> Truth:
    return all_of(is_interior(s.equilibrium), dot(s.equilibrium, s.y) == 0)


@claim(
    source="Lemma 34",
    algo=("fp", "gd"),
    given=BALANCED,
    using=[interior_equilibrium],
    latex=r"\langle x^*, y^t \rangle = 0",
)
def dual_subspace(s: State) -> Truth:
    """In a balanced game, every yᵗ is orthogonal to an interior equilibrium x*."""
    return _on_subspace(s)


@claim(
    "dual-subspace.printed",
    source="Lemma 34, its premise",
    algo="gd",
    remark="Tests a reading that is not the kindest: that the lemma asserts an interior x*. It "
    "only assumes one, so it stands, and this refutes Proposition 4 again.",
)
def dual_subspace_printed(s: State) -> Truth:
    """Every RPS game has an interior equilibrium x* to which each yᵗ is orthogonal."""
    return _on_subspace(s)
