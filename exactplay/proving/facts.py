"""The statements that a proof juggles: the claim, its lemmas, and what is guessed to help."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from exactplay.claims.claim import Claim
from exactplay.claims.predicates import Predicate
from exactplay.claims.views import Phase, Setting, State
from exactplay.language.terms import Term, Truth
from exactplay.language.vocabulary import (
    Hint,
    all_of,
    arithmetic,
    dot,
    iff,
    implies,
    maximum,
    minimum,
)
from exactplay.symbolic.points import SymbolicPoint
from exactplay.symbolic.world import SymbolicWorld


@dataclass(frozen=True, eq=False)
class Fact:
    """A predicate on steps, phases or the game. Nothing is assumed until it has been proved."""

    words: str
    predicate: Predicate
    on: str = "step"
    since: int = 1
    given: Mapping[str, Predicate] = field(default_factory=dict)
    window: int = 1
    # The claim that it states, if it is one.
    claim: Claim | None = None
    # For a quantity that never falls: what follows for any earlier and later round.
    across: Callable[[SymbolicPoint, SymbolicPoint], Truth] | None = None
    hints: Callable[..., Iterable[Hint]] | None = None
    # For a general fact, the depth of induction to try first.
    depth: int = 0


def fact_of(claim: Claim, n: int) -> Fact:
    """A claim as a fact about games with n rows."""
    given, window = claim.given, claim.window_size(n)
    return Fact(
        claim.id, claim.predicate, claim.on, claim.since, given, window, claim, hints=claim.hints
    )


def general_facts(world: SymbolicWorld, reads: set[str]) -> Iterator[Fact]:
    """What tends to be true of a rule in a kind of game. Each may rest on those before it."""
    if reads & {"equilibrium", "equilibrium2"}:
        yield Fact("an equilibrium plays only best responses", _equalises, "game", hints=_slackness)
    if world.claim.on == "game":
        return
    if world.claim.on == "phase" and world.phase_kind == "action":
        yield RISEN
    if not world.claim.any_state:
        yield SUMS_OF_STEPS[world.frame.alternate]
        yield from _from_a_dual_of_zero(world, reads) if world.claim.dual == "zero" else ()
        yield from _of_energy_and_boundary(world, reads)


def _from_a_dual_of_zero(world: SymbolicWorld, reads: set[str]) -> Iterator[Fact]:
    frame = world.frame
    if frame.symmetric:
        yield Fact("⟨played, y⟩ = 0", lambda s: dot(s.played, s.y) == 0)
        yield Fact("min y ≤ 0 ≤ max y", lambda s: (minimum(s.y) <= 0) & (maximum(s.y) >= 0))
    elif world.constant is not None and not frame.alternate:
        yield Fact("⟨played, y⟩ + ⟨played2, y2⟩ = ηct²", _scores_add_up)
        yield Fact("max y + max y2 ≥ ηct", _best_scores_add_up)
    if world.kind.name == "rps" and not frame.alternate:
        yield Fact("|yᵢ| ≤ ηa·t", lambda s: all_of(abs(v) <= s.b_max * s.t for v in s.y), depth=1)
    if frame.symmetric and "equilibrium" in reads:
        yield Fact("⟨x*, y⟩ ≥ 0, with equality if x* is interior", _faces_the_equilibrium)


def _of_energy_and_boundary(world: SymbolicWorld, reads: set[str]) -> Iterator[Fact]:
    if world.frame.symmetric and world.leader:
        yield Fact("the energy never falls", _rises, across=_at_least_as_much_energy)
        if "first_energy" in reads or world.claim.on == "phase":
            yield Fact(
                "the energy is at least that of round 1",
                lambda s: s.energy >= s.first_energy,
                depth=1,
            )
    if "boundary_rounds" in reads:
        yield Fact(
            "0 ≤ boundary_rounds < t",
            lambda s: (s.boundary_rounds >= 0) & (s.boundary_rounds + 1 <= s.t),
        )


def _has_risen(p: Phase) -> Truth:
    return p.energy > p.first_energy


RISEN = Fact("each phase starts above the energy of round 1", _has_risen, "phase", depth=1)


def _equalises(g: Setting) -> Truth:
    row = (
        implies(p > 0, u == g.value)
        for p, u in zip(g.equilibrium, g.payoffs(g.equilibrium2), strict=True)
    )
    rest = g.A[0][0] + g.B[0][0] - g.value
    column = (
        implies(p > 0, u == rest)
        for p, u in zip(g.equilibrium2, g.payoffs2(g.equilibrium), strict=True)
    )
    return all_of(row, column)


@arithmetic
def _product_sign(u: Term, v: Term) -> Truth:
    return implies((u >= 0) & (v >= 0), (u * v >= 0) & iff(u * v > 0, (u > 0) & (v > 0)))


def _slackness(g: Setting) -> Iterator[Hint]:
    rest = g.A[0][0] + g.B[0][0] - g.value
    for x, payoffs, value in (
        (g.equilibrium, g.payoffs(g.equilibrium2), g.value),
        (g.equilibrium2, g.payoffs2(g.equilibrium), rest),
    ):
        yield from map(_product_sign, x, -payoffs + value)


def _sums_the_steps(alternate: bool) -> Predicate:
    def predicate(s: State) -> Truth:
        seen = s.played + s.x - s.start if alternate else s.played
        return (s.y == s.dual + s.step(s.played2)) & (s.y2 == s.dual2 + s.payoffs2(seen) * s.eta)

    return predicate


SUMS_OF_STEPS = [
    Fact("y sums the steps against the strategies played", _sums_the_steps(order), depth=1)
    for order in (False, True)
]


def _scores_add_up(s: State) -> Truth:
    return dot(s.played, s.y) + dot(s.played2, s.y2) == s.eta * (s.A[0][0] + s.B[0][0]) * s.t**2


def _best_scores_add_up(s: State) -> Truth:
    return maximum(s.y) + maximum(s.y2) >= s.eta * (s.A[0][0] + s.B[0][0]) * s.t


def _faces_the_equilibrium(s: State) -> Truth:
    overlap = dot(s.equilibrium, s.y)
    return (overlap >= 0) & implies(all_of(p > 0 for p in s.equilibrium), overlap == 0)


def _rises(s: State) -> Truth:
    return s.next.energy >= s.energy


def _at_least_as_much_energy(earlier: SymbolicPoint, later: SymbolicPoint) -> Truth:
    return later.energy >= earlier.energy
