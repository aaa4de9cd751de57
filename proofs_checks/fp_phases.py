"""How long the phases of Fictitious Play last."""

from exactplay import Loop, Phase, Truth, all_of, claim, maximum, minimum, run, total
from proofs_checks.algebra import scaling
from proofs_checks.duals import dual_nonpositive
from proofs_checks.fp_cycling import fp_cycling
from proofs_checks.notions import BALANCED


@claim(
    source="Lemma 13, its first display",
    on="phase",
    using=[fp_cycling],
    latex=r"g \le a_i \tau_k \le g + a_i, \quad g = \gamma_k - y^{t_k}_{i+1}",
)
def fp_phase_length(p: Phase) -> Truth:
    """A phase on action i, which starts with the gap g = γₖ − yᵢ₊₁, has g ≤ aᵢτₖ ≤ g + aᵢ."""
    i = p.action
    gap, climb = p.energy - p.y[i + 1], p.a[i] * p.length
    return all_of(gap <= climb, climb <= gap + p.a[i])


@claim(
    source="Lemma 13",
    on="phase",
    given=BALANCED,
    latex=r"\tau_k \ge \frac{\min_i x^*_i}{\max_i a_i x^*_i} (\gamma_k - \gamma_0 - n a)",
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
    flaw="gap",
    latex=r"\tau_k \ge \alpha \gamma_k - \beta",
    remark="The induction multiplies the slope by a ratio of weights on each lap, which can drive "
    "it to 0 when the game is unbalanced. fp-phase-window gives what Theorem 11 needs for all "
    "weights.",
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
