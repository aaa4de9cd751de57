"""The regret of Fictitious Play."""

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
    maximum,
    not_,
    run,
)
from proofs_checks.duals import dual_nonpositive
from proofs_checks.fp_cycling import fp_cycling
from proofs_checks.laps import Lap
from proofs_checks.notions import past_t0, theorem


def _lap(s: State) -> Lap:
    """Each of the n − 1 changes of action in a lap gains at most a, and y climbs at most a."""
    ahead = [(m - s.action) % s.n for m in range(s.n)]
    gained = {m: s.a_max * (s.n - 1 - distance) for m, distance in enumerate(ahead) if distance}
    return Lap(s.y, s.energy, s.a_max * s.t, s.a_max * (s.n - 1), gained)


def _on_schedule(s: State) -> Truth:
    paid = any_of(not_(past_t0(s)), _lap(s).on_schedule())
    return all_of(s.first_energy <= s.a_max, s.energy <= s.a_max * s.t, paid)


def _hints(s: State) -> list[Any]:
    if s.action is None:
        return []
    lap = _lap(s)
    return [*lap.hints(_lap(s.next)), *lap.bounds(s.regret / 2 - 2 * lap.gain)]


@claim(
    source="Theorem 11",
    main=True,
    since=0,
    invariant=_on_schedule,
    using=[fp_cycling, dual_nonpositive],
    hints=_hints,
    coq=theorem("fp_regret"),
    remark="The paper's proof goes through Lemma 13 and Corollary 22; this one does not.",
)
def fp_regret(s: State) -> Truth:
    """For all weights, starts and tiebreaks, Reg(T) ≤ 2a(√(2(n−1)T) + 2(n−1))."""
    a, laps = s.a_max, s.n - 1
    return below_root(s.regret / 2 - 2 * a * laps, 2 * laps * a * a * s.t)


@claim(source="Proposition 6", games="skew", since=0)
def fp_regret_energy(s: State) -> Truth:
    """Reg(T), summed from its definition, equals 2Ψ(y^(T+1))."""
    return 2 * maximum(s.payoffs(s.next.played)) == 2 * s.next.energy


@claim(
    source="Corollary 22",
    on="phase",
    latex=r"\mathrm{Reg} \le 2 \left( \gamma_0 + a \sum_k c_k \right)",
)
def fp_regret_phases(p: Phase) -> Truth:
    """Reg ≤ 2(γ₀ + a·Σcₖ), where cₖ is 1 if phase k starts with more energy than phase k − 1."""
    return 2 * p.end.energy <= 2 * (p.base_energy + p.a_max * p.rises)


@claim(
    "fp-regret-phases.printed",
    source="Corollary 22",
    on="loop",
    examples=[run("rps:3", tiebreak="tournament")],
    latex=r"\mathrm{Reg}(T) = \Theta \left( \sum_k c_k \right)",
    remark="Tests a reading that is not the kindest: that runs with no t₀ are included. The "
    "paper sets them aside, so this does not refute the corollary.",
)
def fp_regret_phases_printed(loop: Loop) -> bool:
    """Reg(T) is of the same order as Σcₖ, the number of phases that gain energy."""
    never_rises = loop.gain == 0 and loop.energy == loop.first_energy
    return not (never_rises and loop.energy > 0)
