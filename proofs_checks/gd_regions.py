"""Which dual vectors Gradient Descent maps to which strategies."""

from fractions import Fraction
from typing import Any

from exactplay import (
    State,
    Term,
    Truth,
    Vector,
    all_of,
    any_of,
    arithmetic,
    claim,
    dot,
    iff,
    implies,
    minimum,
    positive,
    run,
    total,
    where,
)
from proofs_checks.algebra import zero_product
from proofs_checks.notions import (
    SEPARATING,
    in_edge_region,
    in_vertex_region,
    is_interior,
    is_projection,
)

_ANY_DUAL = {"algo": "gd", "games": "skew", "any_state": True}
_ANY_RPS_DUAL = _ANY_DUAL | {"games": "rps"}


def _find_support(y: Vector) -> tuple[list[Truth], Vector, int]:
    """Which actions FindSupport keeps, y on those, and how many they are.

    It drops the lowest while that would get a negative share, which is when the others exceed it
    by more than 1 in all. That test gets easier on the way up, so each action can take it alone.
    """
    kept = [total(positive(y - value)) <= 1 for value in y]
    count = total(where(inside, 1, 0) for inside in kept)
    size = next((m for m in range(1, len(y)) if count == m), len(y))
    return kept, Vector(map(where, kept, y, [0] * len(y))), size


@arithmetic
def shifted_square(value: Term, share: Term, level: Term) -> Truth:
    """A difference of squares, for an action that is kept and for one that is not."""
    related = any_of(value == share + level, all_of(value == 0, share == 0))
    return implies(related, value**2 == share**2 + level * (value + share))


def _closed_form_hints(s: State) -> list[Any]:
    _, inside, m = _find_support(s.y)
    level = (total(inside) - 1) / m
    return [zero_product(total(s.x) - 1, level), *map(shifted_square, inside, s.x, [level] * s.n)]


@claim(
    source="Proposition 25, Corollary 26",
    **_ANY_DUAL,
    hints=_closed_form_hints,
    remark="The set that FindSupport returns can be larger than the support of x.",
)
def gd_closed_form(s: State) -> Truth:
    """The formulas built on FindSupport give the projection of y and the energy φ*(y)."""
    kept, inside, m = _find_support(s.y)
    mass = total(inside)
    x = Vector(map(where, kept, s.y - (mass - 1) / m, [0] * s.n))
    energy = dot(inside, inside) / 2 + mass / m - (mass**2 + 1) / (2 * m)
    return all_of(is_projection(x, s.y), x == s.x, energy == s.energy)


def _interior_energy(s: State, divisor: int) -> Truth:
    mass = total(s.y)
    return implies(
        is_interior(s.x),
        lambda: s.energy == dot(s.y, s.y) / 2 + mass / divisor - (mass**2 + 1) / (2 * s.n),
    )


_INTERIOR = (
    r"\phi^*(y) = \frac{\|y\|^2}{2} + \frac{\langle y, 1 \rangle}{%s}"
    r" - \frac{\langle y, 1 \rangle^2 + 1}{2n}"
)


@claim(
    source="the formula after Lemma 27",
    **_ANY_RPS_DUAL,
    latex=_INTERIOR % "n",
)
def gd_interior_energy(s: State) -> Truth:
    """If x is interior, then φ*(y) = ‖y‖²/2 + ⟨y,1⟩/n − (⟨y,1⟩² + 1)/2n."""
    return _interior_energy(s, s.n)


@claim(
    "gd-interior-energy.printed",
    examples=[run("rps:1,1,2", algo="gd", eta="1/10", T=1)],
    source="the formula after Lemma 27",
    **_ANY_RPS_DUAL,
    latex=_INTERIOR % "2n",
    remark="Tests the formula as it stands.",
)
def gd_interior_energy_printed(s: State) -> Truth:
    """If x is interior, then φ*(y) = ‖y‖²/2 + ⟨y,1⟩/2n − (⟨y,1⟩² + 1)/2n."""
    return _interior_energy(s, 2 * s.n)


def _on_edge(x: Vector, i: int) -> Truth:
    return all_of(x[i] > 0, x[i + 1] > 0, x[i] + x[i + 1] == 1)


@claim(
    source="Proposition 15",
    **_ANY_RPS_DUAL,
    latex=r"x = e_i \iff y_i - y_j \ge 1 \ \text{for all} \ j \ne i",
)
def gd_regions(s: State, i: int) -> Truth:
    """x = eᵢ exactly when yᵢ − yⱼ ≥ 1 for all other j. The support of x is {i, i + 1} exactly when
    |yᵢ − yᵢ₊₁| < 1 and yᵢ + yᵢ₊₁ − 2yⱼ ≥ 1 for all other j."""
    y = s.y
    leads = all_of(y[i] - y[i + j] >= 1 for j in range(1, s.n))
    pair_leads = (y[i] + y[i + 1] - 2 * y[i + j] >= 1 for j in range(2, s.n))
    return all_of(
        iff(s.x[i] == 1, leads),
        iff(_on_edge(s.x, i), all_of(abs(y[i] - y[i + 1]) < 1, pair_leads)),
    )


@claim(
    source="Proposition 15",
    **_ANY_RPS_DUAL,
    latex=r"y \in P_i \implies x = e_i, \quad y \in P_{i \sim i+1} \implies x_i + x_{i+1} = 1",
)
def gd_region_play(s: State, i: int) -> Truth:
    """If y is in P_i, then x = eᵢ. If y is in P_i~i+1, then xᵢ = (1 + yᵢ − yᵢ₊₁)/2 and
    xᵢ + xᵢ₊₁ = 1."""
    x, y = s.x, s.y
    shared = all_of(2 * x[i] == 1 + y[i] - y[i + 1], x[i] + x[i + 1] == 1)
    return all_of(implies(in_vertex_region(y, i), x[i] == 1), implies(in_edge_region(y, i), shared))


@claim(
    "gd-regions.printed",
    examples=[run("rps:3", algo="gd", start="e3", T=1)],
    source="Proposition 15",
    **_ANY_RPS_DUAL,
    latex=r"x = e_i \iff y_i - y_j > 1 \ \text{for all} \ j \ne i",
    remark="Tests both equivalences as they stand, boundaries included.",
)
def gd_regions_printed(s: State, i: int) -> Truth:
    """x = eᵢ exactly when y is in P_i, and the support of x is {i, i + 1} exactly when y is in
    P_i~i+1."""
    return all_of(
        iff(s.x[i] == 1, in_vertex_region(s.y, i)),
        iff(_on_edge(s.x, i), in_edge_region(s.y, i)),
    )


def _starts_at_vertex(s: State) -> Truth:
    return implies(s.t == 1, lambda: any_of(p == 1 for p in s.x))


@claim(source="Lemma 16", algo="gd", given=SEPARATING)
def gd_first_vertex(s: State) -> Truth:
    """If γ(x⁰) > 0 and η > 1/γ(x⁰), then x¹ is a vertex."""
    return _starts_at_vertex(s)


@claim(
    "gd-first-vertex.printed",
    source="Lemma 16, with the γ of its proof",
    algo="gd",
    expect="untested",
    remark="Tests a reading that is not the kindest: the γ of the appendix, which omits k ≠ ℓ "
    "and so is 0. With the γ that the lemma refers to, it stands.",
)
def gd_first_vertex_printed(s: State) -> Truth:
    """If η·γ(x⁰) > 1, with γ minimised over all pairs k and ℓ, then x¹ is a vertex."""
    return implies(
        s.t == 1,
        lambda: implies(
            minimum(abs(u - v) for u in s.first_y for v in s.first_y) > 1, _starts_at_vertex(s)
        ),
    )


@claim(source="Lemma 27", **_ANY_RPS_DUAL)
def gd_energy_max(s: State, i: int) -> Truth:
    """In P_i, φ* ≤ yᵢ ≤ φ* + 1/2. In P_i~i+1, yᵢ and yᵢ₊₁ lie between φ* − 1/2 and φ* + 3/4."""

    def within(j: int, below: Fraction, above: Fraction) -> Truth:
        return all_of(s.energy - below <= s.y[j], s.y[j] <= s.energy + above)

    half = Fraction(1, 2)
    return all_of(
        implies(in_vertex_region(s.y, i), lambda: within(i, Fraction(0), half)),
        implies(
            in_edge_region(s.y, i),
            lambda: all_of(within(j, half, Fraction(3, 4)) for j in (i, i + 1)),
        ),
    )
