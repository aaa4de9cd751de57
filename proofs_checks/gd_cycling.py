"""With a large step, Gradient Descent cycles like Fictitious Play and has O(√T) regret."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from exactplay import (
    Loop,
    Phase,
    State,
    Truth,
    all_of,
    any_of,
    below_root,
    claim,
    implies,
    maximum,
    run,
    total,
    where,
)
from proofs_checks.algebra import scaling, zero_product
from proofs_checks.duals import dual_nonpositive
from proofs_checks.gd_exits import gd_edge_exit, gd_vertex_exit
from proofs_checks.gd_regions import gd_energy_max
from proofs_checks.laps import Lap
from proofs_checks.notions import LARGE_STEP, in_edge_region, in_vertex_region, theorem

_LARGE = {"algo": "gd", "given": LARGE_STEP}
_HALF = Fraction(1, 2)


def _regions(s: State) -> list[Truth]:
    """Whether y is in each of the 2n regions, in the order of the cycle."""
    return [test(s.y, i) for i in range(s.n) for test in (in_vertex_region, in_edge_region)]


def _in_a_region(s: State) -> Truth:
    return any_of(_regions(s))


def _moves_forward(s: State, i: int) -> Truth:
    new = s.next.y

    def into(*regions: Truth) -> Truth:
        return all_of(any_of(regions), s.next.energy - s.energy <= s.b_max + _HALF)

    def from_vertex() -> Truth:
        return into(in_vertex_region(new, i), in_edge_region(new, i), in_vertex_region(new, i + 1))

    def from_edge() -> Truth:
        ahead = in_edge_region(new, i + 1), in_vertex_region(new, i + 2)
        return into(in_vertex_region(new, i + 1), *ahead)

    return all_of(
        implies(in_vertex_region(s.y, i), from_vertex), implies(in_edge_region(s.y, i), from_edge)
    )


@claim(
    source="Lemma 28 (ii)",
    **_LARGE,
    invariant=_in_a_region,
    using=[gd_vertex_exit, gd_edge_exit],
)
def gd_cycling(s: State) -> Truth:
    """With a large step, y is always in a region. It leaves P_i only for P_i~i+1 or P_i+1, leaves
    P_i~i+1 at once for P_i+1, P_i+1~i+2 or P_i+2, and gains at most b + ½ each time."""
    return all_of(_in_a_region(s), (_moves_forward(s, i) for i in range(s.n)))


@claim(
    "gd-cycling.printed",
    source="Lemma 28 (i)",
    **_LARGE,
    on="loop",
    examples=[run("rps:1,6,1,6", algo="gd", eta=6, start="0,0,2/3,1/3")],
    latex=r"y^{t_k} \in P_{i+k} \quad (k \ge 1)",
    remark="Tests part (i) alone, on its weakest reading: every vertex is visited again, however "
    "late.",
)
def gd_cycling_printed(loop: Loop) -> bool:
    """With a large step, from some round t₀ = O(n) on, y visits every P_i in turn."""
    return not loop.skipped


def _climb_hints(p: Phase) -> Iterator[Any]:
    counts = p.end.played - p.played
    yield zero_product(total(counts) - p.length, p.b_max)
    for i, count in enumerate(counts):
        yield from (scaling(count, 0, b) for b in (p.b[i - 1], p.b_max))
        yield scaling(count, p.b[i], p.b_max)


@claim(
    source="new, for Lemma 28 (iii)",
    **_LARGE,
    on="phase",
    using=[gd_cycling, gd_energy_max],
    hints=_climb_hints,
)
def gd_phase_step(p: Phase) -> Truth:
    """With a large step, a phase of τ rounds adds at most bτ to each yₘ and loses no energy. The
    next region is one to three further on, and its leading actions have yₘ ≥ φ* − ½."""
    now, then = _regions(p), _regions(p.end)
    onwards = (
        implies(inside, any_of(then[(r + k) % len(now)] for k in (1, 2, 3)))
        for r, inside in enumerate(now)
    )
    leading = (
        implies(
            any_of(then[r] for r in (2 * m - 1, 2 * m, 2 * m + 1)),
            p.end.y[m] >= p.end.energy - _HALF,
        )
        for m in range(p.n)
    )
    climbs = (p.end.y[m] - p.y[m] <= p.b_max * p.length for m in range(p.n))
    return all_of(any_of(now), onwards, leading, climbs, p.end.energy >= p.energy)


@claim(
    source="new, replacing Lemma 28 (iii)",
    **_LARGE,
    using=[gd_phase_step, dual_nonpositive],
    on="phase",
    window=lambda n: 2 * n,
    examples=[run("rps:1,2,3", algo="gd", eta=9, start="1/7,2/7,4/7", T=2000)],
    latex=r"\tau_k + \dots + \tau_{k+2n-1} \ge \frac{\phi^*(y^{t_k}) - 1/2}{b}",
)
def gd_phase_window(p: Phase) -> Truth:
    """With a large step, 2n changes of region take at least (φ* − ½)/b steps."""
    return p.b_max * total(phase.length for phase in p.window) >= p.energy - _HALF


@claim(
    "gd-phase-window.printed",
    source="Lemma 28 (iii)",
    **_LARGE,
    on="loop",
    examples=[run("rps:1,4,1,4", algo="gd", eta=4, start="2/3,1/3,0,0")],
    remark="Tests the reading that Theorem 17 needs: the printed αₖ and βₖ are uniform in k.",
)
def gd_phase_window_printed(loop: Loop) -> bool:
    """With a large step, there are α, β > 0 such that every stay at a vertex has τₖ ≥ αφ* − β."""
    return not (loop.gain > 0 and loop.short_phases)


def _lap(s: State) -> Lap:
    """A lap has 2n regions. Each change of region gains at most b + ½, and y climbs at most b."""
    n, most = s.n, s.b_max + _HALF
    regions = _regions(s)
    # Action m is level with the energy from region 2m − 1, the edge that leads to it, onwards.
    gained = {
        m: maximum(
            where(inside, most * ((p - 2 * m + 1) % (2 * n)), 0) for p, inside in enumerate(regions)
        )
        for m in range(n)
    }
    return Lap(s.y, s.energy - _HALF, s.b_max * s.t, 2 * n * most, gained)


def _on_schedule(s: State) -> Truth:
    lap = _lap(s)
    return all_of(maximum(s.y) <= lap.budget, any_of(lap.energy <= s.b_max, lap.on_schedule()))


def _regret_hints(s: State) -> list[Any]:
    lap = _lap(s)
    return [*lap.hints(_lap(s.next)), *lap.bounds(s.eta * s.regret / 2 - 2 * lap.gain - 2)]


@claim(
    source="Theorem 17",
    **_LARGE,
    invariant=_on_schedule,
    using=[gd_cycling, dual_nonpositive],
    hints=_regret_hints,
    coq=theorem("gd_regret"),
    main=True,
    since=0,
    remark="The paper prints a minimum in the bound on η where its lemmas need the maximum.",
)
def gd_regret(s: State) -> Truth:
    """With a large step and G = n(2b + 1), Reg(T) ≤ (2/η)(√(2GbT) + 2G + 2)."""
    lap = s.n * (2 * s.b_max + 1)
    return below_root(s.eta * s.regret / 2 - 2 * lap - 2, 2 * lap * s.b_max * s.t)
