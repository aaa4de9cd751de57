"""Setups that meet a narrow `given`: the solver keeps as much of a random draft as it can."""

from collections.abc import Iterable
from fractions import Fraction
from random import Random

from gmpy2 import mpq

from exactplay.claims.claim import Claim
from exactplay.claims.predicates import record
from exactplay.hunting.draws import Draft, Numbers
from exactplay.language.calling import UserFunction
from exactplay.language.terms import Truth
from exactplay.solver.queries import Effort, Query
from exactplay.support.errors import ExactplayError
from exactplay.symbolic.setups import setup_from
from exactplay.symbolic.world import SymbolicWorld

_SECONDS = 2


def fitted(claim: Claim, draft: Draft, random: Random) -> Draft | None:
    """A draft of the claim's own kind, changed until the solver finds its hypotheses met."""
    try:
        world = SymbolicWorld(claim, draft.frame)
        tests = (
            record(UserFunction(test), claim.setting(world.stage._replace(hidden=claim.hidden)))
            for test in claim.given.values()
        )
        query = Query([Truth(world.filled(test.goal)) for test in tests])
    except ExactplayError:
        return None
    if not query.monomials:
        return None
    wishes = [*zip(world.values, draft.values, strict=True), (world.T, draft.T)]
    for unknowns, drawn in zip(
        [*world.starts, *world.duals], [*draft.starts, *draft.duals], strict=False
    ):
        wishes += zip(unknowns, drawn, strict=True)
    wishes += [] if isinstance(draft.eta, str) else [(world.eta, draft.eta)]
    kept = [query.switch(unknown == value) for unknown, value in wishes]
    while (status := query.linearly(_SECONDS, Effort.PRODUCTS, kept)) == "unsat" and query.core:
        kept.remove(random.choice(sorted(query.core)))
    if status == "sat" and not query.is_faithful():
        status = query.exactly(_SECONDS / 4, kept)
    if status != "sat" or not (setup := setup_from(world, query, draft.T)):
        return None
    eta = setup.eta if draft.frame.rule.has_stepsize else draft.eta
    return draft._replace(
        values=_quick(map(query.value, world.values)),
        starts=tuple(map(_quick, setup.starts)),
        duals=tuple(map(_quick, setup.duals)) if draft.duals else (),
        eta=eta if isinstance(eta, str) else mpq(eta),
        T=setup.T,
    )


def _quick(numbers: Iterable[Fraction]) -> Numbers:
    return tuple(map(mpq, numbers))
