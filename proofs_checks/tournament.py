"""Constant regret under the tournament tiebreak."""

from exactplay import State, Truth, all_of, any_of, claim
from proofs_checks.notions import theorem

_SETTING = {
    "unit weights": lambda g: all_of(weight == 1 for weight in g.a),
    "a vertex start": lambda g: any_of(p == 1 for p in g.start),
}


@claim(
    source="Definition 23, Theorem 24",
    tiebreak="tournament",
    given=_SETTING,
    coq=theorem("fp_tournament"),
)
def fp_tournament(s: State) -> Truth:
    """With unit weights and a vertex start, if ties go to the highest index, except that 1 beats
    n, then Ψ(yᵗ) = 1 for all t ≥ 1; so the regret is always 2."""
    return s.energy == 1


@claim(
    "fp-tournament.printed",
    source="Definition 23, Theorem 24",
    tiebreak="first",
    given=_SETTING,
    remark="Tests a reading that is not the kindest: that “lexicographically” means the lowest "
    "index. With the highest, the theorem is true.",
)
def fp_tournament_printed(s: State) -> Truth:
    """With unit weights and a vertex start, if ties go to the lowest index, then Ψ(yᵗ) = Ψ(y¹)
    for all t ≥ 1."""
    return s.energy == s.first_energy
