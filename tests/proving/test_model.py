"""The prover's model admits every real step and phase, and a proof that does not is no verdict."""

from fractions import Fraction
from itertools import islice

import pytest
from gmpy2 import mpq

import exactplay as ep
from exactplay.claims.game_kinds import KINDS
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.hunting.draws import Dealer
from exactplay.proving.prover import Prover, Surroundings
from exactplay.proving.trial import BrokenModel, faults, real_runs
from exactplay.rules.names import BUILT_IN
from exactplay.symbolic import points
from exactplay.symbolic.real import Real
from exactplay.symbolic.soundness import Comparison
from exactplay.symbolic.world import SymbolicWorld


@ep.rule(memory={"prev": lambda me: me.start, "count": 0})
def momentum(me):
    x = ep.project(me.x + me.eta * me.payoff + (me.x - me.prev) / 2)
    me.prev, me.count = me.x, me.count + me.x[0] / me.t
    return x


@ep.rule
def anticipating(me):
    return ep.best_response(me.y + me.payoffs(ep.best_response(me.other.y)))


@ep.rule
def sticky(me):
    return ep.best_response(me.y) if max(me.y) - ep.dot(me.x, me.y) > 1 else me.x


def family(α, β):
    return [[α, -β], [0, α * β], [1, 2]], [[0, 1], [β, α], [α - β, 0]]


def reading_everything(algo):
    """A predicate that makes the model supply each quantity that it has."""

    def numbers(s):
        found = [*s.x, *s.x2, *s.y, *s.y2, *s.played, *s.played2, s.t, s.gap, s.boundary_rounds]
        found += [s.regret, s.row_regret, s.column_regret, *s.sum(lambda r: r.next.x - r.x)]
        found += [s.max(lambda r: r.y2[0]), s.min(lambda r: r.t * r.x[0])]
        for name in ep.claim("c", algo=algo)(bool).rules[0].memory:
            found += [ep.total(getattr(memory, name)) for memory in (s.memory, s.memory2)]
        return found + ([s.energy, s.energy2, s.first_energy] if s._stage.has_energy else [])

    def predicate(s):
        found = [*numbers(s), *s.start, *s.dual2, *s.first_y, *s.A[0], *s.B[1], s.T, s.eta]
        if isinstance(s, ep.Phase):
            found += [*numbers(s.end), s.k, s.length]
            found += [s.rises, s.base_energy] if s._stage.has_energy else []
        else:
            found += numbers(s.next)
        return ep.total(found) > 0

    return predicate


def premises(prover):
    induction, fact = prover.induction, prover.fact
    found = [*induction.obligations([fact], 1, [])]
    if fact.on == "phase":
        found += [induction.order([])[0], induction.by_lemmas(fact, [])]
        found += [induction.every_phase_ends([]), induction.unfinished(1, [])]
    return [(obligation, set()) for obligation in found if obligation]


def broken(claim, frame, runs):
    prover = Prover(claim, frame, Surroundings(1, lambda frame: []))
    asked = premises(prover)
    return [fault for real in runs for fault in faults(prover.world, asked, real, every=True)]


RULES = [*BUILT_IN, momentum, anticipating, sticky]
GAMES = [*KINDS, family]
TIEBREAKS = [None, *FIXED_RULES]
# Each rule meets each kind of game; the other options take turns.
SETTINGS = [
    pytest.param(algo, games, i + j, marks=[pytest.mark.slow] * bool((i + j) % 3))
    for i, algo in enumerate(RULES)
    for j, games in enumerate(GAMES)
]


@pytest.mark.parametrize("on", ["step", "phase"])
@pytest.mark.parametrize(("algo", "games", "turn"), SETTINGS)
def test_the_model_admits_real_runs(algo, games, turn, on):
    options = {"games": games, "dual": ["zero", "any"][turn % 2], "tiebreak": TIEBREAKS[turn % 5]}
    alternate = False if algo == "eg" else "any"
    claim = ep.claim("c", on=on, algo=algo, alternate=alternate, **options)
    claim = claim(reading_everything(algo))
    frames = claim.frames(3)
    for frame in {frames[0], frames[-1], frames[len(frames) // 2]}:
        runs = [*islice(real_runs(claim, frame, 7, seed=str(turn)), 2)]
        assert runs and broken(claim, frame, runs) == []


@pytest.mark.parametrize("on", ["step", "phase"])
@pytest.mark.parametrize(("algo", "games"), [("fp", "rps"), ("gd", "zero-sum"), ("opgd", "any")])
def test_the_model_admits_any_opponent_and_comparator_and_the_norm(algo, games, on):
    def predicate(s):
        later = s.end if on == "phase" else s.next
        found = [*later.x, *later.x2, *later.y, *later.played2, later.regret, *s.comparator2]
        return ep.total(found) + ep.dot(s.comparator, s.payoffs(s.x2)) <= s.L**2

    claim = ep.claim("c", on=on, algo=algo, games=games, opponent="any", alternate="any")(predicate)
    for frame in claim.frames(3)[:2]:
        runs = [*islice(real_runs(claim, frame, 7), 3)]
        assert runs and broken(claim, frame, runs) == []


LOPSIDED = {"rps": (10**7, 1, Fraction(1, 1000)), "diagonal": (1, 10)}


@pytest.mark.parametrize("alternate", [False, True])
@pytest.mark.parametrize("games", LOPSIDED)
@pytest.mark.parametrize(("algo", "eta"), [("fp", 1), ("gd", mpq(1, 40)), ("gd", 3), ("ofp", 1)])
def test_the_model_admits_long_phases_on_lopsided_weights(algo, eta, games, alternate):
    claim = ep.claim("c", on="phase", algo=algo, games=games, alternate=alternate)
    claim = claim(reading_everything(algo))
    values = tuple(map(mpq, LOPSIDED[games]))
    (frame,) = claim.frames(len(values))
    draft = Dealer(claim, "lopsided").draft(frame, 10**40, narrower=False)
    draft = draft._replace(values=values, eta=mpq(eta), T=10**40, tiebreak="first")
    real = Real(draft.quick_setup(), claim.kind, values, 60)
    lengths = [b - a for a, b in zip(real.openings(), real.openings()[1:], strict=False)]
    assert max(lengths) > 5 and broken(claim, frame, [real]) == []


def test_a_phase_that_never_ends_is_admitted():
    claim = ep.claim("c", on="phase", games="identical-interest")(reading_everything("fp"))
    (frame,) = claim.frames(2)
    runs = [real for real in real_runs(claim, frame, 20) if real.before_the_end(1)]
    assert runs and broken(claim, frame, runs) == []


@pytest.mark.parametrize("games", ["rps", "skew", "zero-sum", "diagonal"])
def test_the_engines_solution_is_one_that_the_model_admits(games):
    def predicate(s):
        return ep.total(s.equilibrium, s.equilibrium2, s.value) > 0

    claim = ep.claim("c", algo="gd", games=games)(predicate)
    for frame in claim.frames(3) + claim.frames(4):
        assert broken(claim, frame, real_runs(claim, frame, 4)) == []


def test_a_comparison_has_something_to_compare():
    claim = ep.claim("c", algo="gd")(lambda s: s.next.energy >= s.energy)
    (frame,) = claim.frames(3)
    world = SymbolicWorld(claim, frame)
    (after := points.arbitrary(world, "now").following()).read("energy")
    comparison = Comparison(world, next(real_runs(claim, frame, 5)))
    assert not [*comparison.faults([], [after])] and comparison.settled >= 5


def test_a_wrong_axiom_is_an_internal_error_and_no_proof(monkeypatch):
    monkeypatch.setitem(points._ALLOWED, None, lambda i, tied, before: before[i] == 0)
    with pytest.raises(BrokenModel, match="a real run contradicts the proof of c in what it says"):
        ep.prove(ep.claim("c")(lambda s: s.next.energy >= s.energy), n=3)


def test_a_wrong_quantity_is_an_internal_error_and_no_proof(monkeypatch):
    monkeypatch.setattr(points.SymbolicPoint, "regret", lambda point, player: 0 * point.t)
    far_out = ep.claim("c")(lambda s: s.regret < 10**30)
    with pytest.raises(BrokenModel, match="its value of regret"):
        ep.prove(far_out, n=3)
