"""How much energy one step of Gradient Descent gains."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from exactplay import State, Truth, all_of, claim, dot, implies, run
from proofs_checks.algebra import scaling, square, zero_product
from proofs_checks.notions import in_edge_region, in_vertex_region


@claim(
    source="Lemma 31, its last sentence",
    algo="gd",
    games="skew",
    any_state=True,
    latex=r"\phi^*(y^{t+1}) - \phi^*(y^t) \ge \frac{1}{2} \| x^{t+1} - x^t \|^2",
)
def gd_least_gain(s: State) -> Truth:
    """A step gains at least ½‖Δx‖²."""
    move = s.next.x - s.x
    return s.next.energy - s.energy >= dot(move, move) / 2


@claim(
    "gd-least-gain.strict.printed",
    source="the intuition for GD, in Section 3.3",
    algo="gd",
    examples=[run("rps:3", algo="gd", start="uniform", T=1)],
    remark="Tests a reading that is not the kindest: that an informal sentence is meant to cover "
    "a run at rest.",
)
def gd_strict_gain_printed(s: State) -> Truth:
    """A step from a strategy that is not a vertex strictly increases the energy."""
    return implies(all_of(p < 1 for p in s.x), s.next.energy > s.energy)


def _growth_hints(s: State) -> Iterator[Any]:
    for i, p in enumerate(s.x):
        yield from map(square, (s.next.x[i] - p, s.b_max / 2 - p))
        yield scaling(p, s.b[i], s.b_max)
        yield zero_product(p + s.x[i + 1] - 1, p - s.x[i + 1] - 1)


@claim(
    source="Lemma 31 (i)–(v)", algo="gd", any_state=True, using=[gd_least_gain], hints=_growth_hints
)
def gd_energy_growth(s: State, i: int) -> Truth:
    """From P_i, a step gains 0 if it stays, strictly between 1 and b into P_i+1, and 0 to 1 into
    P_i~i+1. From P_i~i+1, it gains 0 to b²/4 into P_i+1 or P_i+2, and 0 to b + 5/4 into
    P_i+1~i+2."""
    new, b = s.next.y, s.b_max

    def up_to(most: Any) -> Truth:
        return all_of(s.next.energy >= s.energy, s.next.energy - s.energy <= most)

    def from_vertex() -> Truth:
        gain = s.next.energy - s.energy
        return all_of(
            implies(in_vertex_region(new, i), gain == 0),
            implies(in_vertex_region(new, i + 1), all_of(gain > 1, gain < b)),
            implies(in_edge_region(new, i), up_to(1)),
        )

    def from_edge() -> Truth:
        return all_of(
            implies(in_vertex_region(new, i + 1), up_to(b**2 / 4)),
            implies(in_vertex_region(new, i + 2), up_to(b**2 / 4)),
            implies(in_edge_region(new, i + 1), up_to(b + Fraction(5, 4))),
        )

    return all_of(
        implies(in_vertex_region(s.y, i), from_vertex), implies(in_edge_region(s.y, i), from_edge)
    )


def _in_family(g: Any) -> Truth:
    d = g.start[1] - Fraction(1, 9)
    game = all_of(g.n == 3, g.eta == 3, (b == 3 for b in g.b))
    return all_of(game, g.start[2] == g.start[1], d > 0, d < Fraction(1, 18))


@claim(
    "gd-least-gain.printed",
    source="Lemma 31, its last sentence",
    algo="gd",
    given={"rps:3, η = 3 and x⁰ = (7/9 − 2d, 1/9 + d, 1/9 + d) with 0 < d < 1/18": _in_family},
    contrary="For every such d, the step at t = 1 goes from P_2 to P_2~3 and gains exactly 81d², "
    "which is positive and as small as one likes.",
    examples=[run("rps:3", algo="gd", eta=3, start="34/45,11/90,11/90", T=1)],
    latex=r"\Delta \phi^* > 0 \implies \Delta \phi^* \ge c",
    remark="Tests a reading that is not the kindest: that c is the same for every start. The "
    "paper's constants may depend on x⁰, so this does not refute the lemma.",
)
def gd_least_gain_printed(s: State) -> Truth:
    """There is a constant c > 0, the same for every start, such that a step into or out of an edge
    region that gains any energy gains at least c."""
    gain, d = s.next.energy - s.energy, s.start[1] - Fraction(1, 9)
    path = all_of(in_vertex_region(s.y, 1), in_edge_region(s.next.y, 1))
    return implies(s.t == 1, all_of(path, gain == 81 * d**2))
