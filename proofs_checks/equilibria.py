"""The equilibria of RPS games.

`g.equilibrium` has the largest support of any, so it is interior exactly when some equilibrium is.
"""

from exactplay import Setting, Truth, all_of, any_of, claim, implies, not_
from proofs_checks.notions import is_balanced, is_interior


def _in_kernel(g: Setting) -> Truth:
    return all_of(payoff == 0 for payoff in g.payoffs(g.equilibrium))


@claim(source="Proposition 2", on="game", games="skew", latex=r"x^* > 0 \implies A x^* = 0")
def equilibrium_kernel(g: Setting) -> Truth:
    """An interior equilibrium of a skew game has Ax* = 0."""
    return implies(is_interior(g.equilibrium), _in_kernel(g))


@claim(
    "equilibrium-kernel.printed",
    source="Proposition 2",
    on="game",
    games="skew",
    latex=r"A x^* = 0",
    remark="Tests the statement as it stands, for a symmetric equilibrium.",
)
def equilibrium_kernel_printed(g: Setting) -> Truth:
    """Every equilibrium of a skew game has Ax* = 0."""
    return _in_kernel(g)


@claim(source="Proposition 4", on="game", latex=r"a_1 a_3 \dots a_{n-1} = a_2 a_4 \dots a_n")
def interior_equilibrium(g: Setting) -> Truth:
    """An RPS game has an interior equilibrium exactly when n is odd or a₁a₃… = a₂a₄…."""
    inside, balanced = is_interior(g.equilibrium), is_balanced(g)
    return any_of(all_of(inside, balanced), all_of(not_(inside), not_(balanced)))


@claim(
    "interior-equilibrium.printed",
    source="Proposition 4",
    on="game",
    remark="Tests the statement as it stands.",
)
def interior_equilibrium_printed(g: Setting) -> Truth:
    """Every RPS game has an interior equilibrium."""
    return is_interior(g.equilibrium)
