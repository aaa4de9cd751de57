"""How long the phases of Fictitious Play last."""

from collections.abc import Iterator
from typing import Any

from exactplay import Loop, Phase, Truth, all_of, claim, maximum, minimum, run, total
from proofs_checks.algebra import scaling, zero_product
from proofs_checks.duals import dual_nonpositive
from proofs_checks.equilibria import equilibrium_kernel, interior_equilibrium
from proofs_checks.fp_cycling import fp_cycling
from proofs_checks.notions import BALANCED, theorem


@claim(
    source="Lemma 13, its first display",
    on="phase",
    coq=theorem("fp_phase_length"),
)
def fp_phase_length(p: Phase) -> Truth:
    """A phase on action i, which starts with the gap g = γₖ − yᵢ₊₁, has g ≤ aᵢτₖ ≤ g + aᵢ."""
    i = p.action
    gap, climb = p.energy - p.y[i + 1], p.a[i] * p.length
    return all_of(gap <= climb, climb <= gap + p.a[i])


def _gap_hints(p: Phase) -> Iterator[Any]:
    """Ax* = 0 turns the successor's climb into the predecessor's fall."""
    i, star = p.action, p.equilibrium
    yield zero_product(p.length, p.payoffs(star)[i])
    yield scaling(star[i + 1], p.y[i] - p.y[i + 1], p.a[i] * p.length)
    yield from (scaling(p.end.y[i + 1] - p.y[i], minimum(star), share) for share in star)


_IN_BALANCE = {"on": "phase", "given": BALANCED, "hints": _gap_hints}
_IN_KERNEL = [fp_cycling, interior_equilibrium, equilibrium_kernel]


@claim(source="new, for Lemma 13", **_IN_BALANCE, using=_IN_KERNEL)
def fp_phase_gaps(p: Phase) -> Truth:
    """In a balanced game with interior equilibrium x*, when a phase on action i starts, every j
    other than i − 1 and i has x*ⱼ(γₖ − yⱼ) ≥ (min x*)(γₖ − γ₀)."""
    i, star = p.action, p.equilibrium
    risen = minimum(star) * (p.y[i] - p.base_energy)
    return all_of(star[j] * (p.y[i] - p.y[j]) >= risen for j in p.others(i - 1, i))


@claim(
    source="Lemma 13",
    **_IN_BALANCE,
    using=[*_IN_KERNEL, fp_phase_gaps],
)
def fp_phase_growth(p: Phase) -> Truth:
    """In a balanced game with interior equilibrium x*, every phase has
    τₖ ≥ (min x* / maxᵢ aᵢx*ᵢ)(γₖ − γ₀ − n·a)."""
    star = p.equilibrium
    heaviest = maximum(a * x for a, x in zip(p.a, star, strict=True))
    return p.length * heaviest >= minimum(star) * (p.energy - p.base_energy - p.n * p.a_max)


@claim(
    "fp-phase-growth.printed",
    source="Lemma 13",
    on="loop",
    examples=[run("rps:1,2,1,2", tiebreak="last")],
    remark="Tests the reading that Theorem 11 needs: the printed αₖ and βₖ are uniform in k.",
)
def fp_phase_growth_printed(loop: Loop) -> bool:
    """For every RPS game there are α, β > 0 such that every phase has τₖ ≥ αγₖ − β."""
    return not (loop.gain > 0 and loop.short_phases)


@claim(
    source="new, replacing Lemma 13",
    on="phase",
    window=lambda n: n - 1,
    using=[fp_cycling, dual_nonpositive],
    hints=lambda p: [scaling(q.length, p.a[q.action], p.a_max) for q in p.window],
    latex=r"\tau_k + \dots + \tau_{k+n-2} \ge \gamma_k / a",
)
def fp_phase_window(p: Phase) -> Truth:
    """For all weights, n − 1 phases in a row, from phase k on, last at least γₖ/a rounds."""
    return total(p.a_max * phase.length for phase in p.window) >= p.energy
