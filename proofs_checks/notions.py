"""Definitions that several of the paper's results share."""

from itertools import combinations
from math import prod

from exactplay import Setting, State, Truth, Vector, all_of, any_of, maximum, total


def past_t0(s: State) -> Truth:
    """t ≥ t₀. Energy never falls, so this is the same as having risen above Ψ(y¹)."""
    return s.energy > s.first_energy


def in_vertex_region(y: Vector, i: int) -> Truth:
    """y ∈ P_i, as in Definition 14."""
    return all_of(y[i] - y[i + j] > 1 for j in range(1, len(y)))


def in_edge_region(y: Vector, i: int) -> Truth:
    """y ∈ P_i~i+1, as in Definition 14."""
    clear = (y[i] + y[i + 1] - 2 * y[i + j] > 1 for j in range(2, len(y)))
    return all_of(abs(y[i] - y[i + 1]) <= 1, clear)


def is_interior(x: Vector) -> Truth:
    """Every action has positive probability."""
    return all_of(p > 0 for p in x)


def is_projection(x: Vector, y: Vector) -> Truth:
    """The KKT conditions for x being the strategy nearest to y."""
    level = maximum(y - x)
    slack = (
        any_of(p == 0, all_of(p > 0, value - p == level)) for p, value in zip(x, y, strict=True)
    )
    return all_of(total(x) == 1, slack)


def is_balanced(g: Setting) -> Truth:
    """n is odd, or a₁a₃… = a₂a₄…."""
    return any_of(g.n % 2 == 1, prod(g.a[::2]) == prod(g.a[1::2]))


def _first_step_separates(g: Setting) -> Truth:
    # y¹ = ηAx⁰, so η > 1/γ(x⁰) says that its entries are more than 1 apart.
    return all_of(abs(u - v) > 1 for u, v in combinations(g.first_y, 2))


BALANCED = {"balanced weights": is_balanced}
SEPARATING = {"γ(x⁰) > 0 and η > 1/γ(x⁰)": _first_step_separates}
LONG_STRIDE = {"η > 2/a_min": lambda g: g.b_min > 2}
LARGE_STEP = LONG_STRIDE | SEPARATING


def theorem(name: str) -> str:
    """Where Coq proves a claim for every n."""
    return f"coq/Theorems.v:{name}"
