"""From a solver's model to a witness that the checker and the verifier have confirmed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from exactplay.checking.cases import step_case
from exactplay.checking.check import check_one
from exactplay.checking.hypotheses import unmet_hypothesis
from exactplay.checking.tables.chain import Link
from exactplay.checking.tables.setting import COMPARATORS, Comparators, RunWorld
from exactplay.checking.tally import Tally
from exactplay.checking.witness import refutation
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.dynamics.branches import continuations
from exactplay.dynamics.rounds import first_stretch
from exactplay.dynamics.segment import single_round
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.dynamics.tiebreak import FIXED_RULES, read_tiebreak
from exactplay.language.vectors import Vector
from exactplay.proving.obligation import Means
from exactplay.proving.prover import Failure, Prover
from exactplay.solver.queries import Effort, Query
from exactplay.support.z3_process import clock
from exactplay.symbolic.setups import setup_from, strategy_in

_ROUNDS_TO_TRY, _ROUNDS_TO_UNROLL = 30, 2
# What a state tells on its own; anything else needs the run that led to it.
_OF_A_STATE = {"x", "y", "x2", "y2", "energy", "energy2", "gap", "A", "B", "eta", "value"}
_OF_A_STATE |= {"a", "b", "a_max", "a_min", "b_max", "b_min", "equilibrium", "parameter"}


def witness_from(prover: Prover, failures: Sequence[Failure]) -> Result | None:
    """A refutation on a run if one is at hand, else at a bare state, else nothing."""
    if prover.claim.contrary:
        return None
    models = [
        (one.plan, query) for one in failures if one.outcome.real and (query := one.outcome.query)
    ]
    for query in chain((query for _, query in models), _unrolled(prover)):
        for setup in _setups(prover, query):
            if (
                result := check_one(prover.claim, setup, _comparators(prover, query))
            ).verdict == "refuted":
                return result
    for query in (query for plan, query in models if not plan.depth and _may_be_bare(prover)):
        y = [query.value(entry) for entry in prover.induction.now.y[0]]
        for setup in _setups(prover, query):
            if setup.accelerator and (found := _bare(prover.claim, setup, y)):
                return found
    return None


def _comparators(prover: Prover, query: Query) -> Comparators:
    if prover.records.statement(prover.fact).reads.isdisjoint(COMPARATORS):
        return ()
    return tuple(strategy_in(query, Vector(prover.world.read(name))) for name in COMPARATORS)


def _may_be_bare(prover: Prover) -> bool:
    """Whether y alone tells all that the claim reads."""
    claim, world, statement = prover.claim, prover.world, prover.records.statement(prover.fact)
    is_plain = statement.reads <= _OF_A_STATE and claim.since <= 1 and statement.ahead <= 1
    is_led = bool(world.leader) and world.frame.symmetric and not claim.tiebreak
    return claim.on == "step" and is_plain and is_led


def _unrolled(prover: Prover) -> Iterator[Query]:
    """Models in which the claim fails in one of the first rounds."""
    if prover.claim.on != "step":
        return
    _, *first_rounds = prover.induction.obligations([prover.fact], _ROUNDS_TO_UNROLL, [])
    for obligation in first_rounds:
        seconds = min(1.0, prover.around.seconds)
        outcome = obligation.check(Means(Effort.LINEAR, clock() + 3 * seconds, seconds))
        if outcome.real and outcome.query:
            yield outcome.query


def _setups(prover: Prover, query: Query) -> Iterator[Setup]:
    point, moves = prover.induction.opening, []
    for _ in range(_ROUNDS_TO_UNROLL + 1 if prover.claim.opponent else 0):
        moves.append((point := point.following()).x[1])
    if setup := setup_from(prover.world, query, _ROUNDS_TO_TRY, moves):
        free = setup.ties and not prover.claim.tiebreak and prover.claim.on != "game"
        for rule in FIXED_RULES if free else [setup.tiebreak.name]:
            yield replace(setup, tiebreak=read_tiebreak(rule))


def _bare(claim: Claim, setup: Setup, y: Sequence[Fraction]) -> Result | None:
    if unmet_hypothesis(claim, RunWorld(setup)):
        return None
    # A round 0 that plays nothing carries y into round 1 unchanged.
    nothing = single_round(arena_of(setup), constant_step(setup), 0, [[0] * len(y)], [y])
    for now in continuations(setup, nothing, 2):
        for after in continuations(setup, now, 3):
            stretch, tally, world = first_stretch(setup, now), Tally(claim), RunWorld(setup)
            world.replayable = False
            case = step_case(Link(stretch, [after]), 0)._replace(bare=(now, after))
            tally.see(case, world)
            if tally.failure:
                return refutation(claim, setup, case, 1)
    return None
