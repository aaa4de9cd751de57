"""Turning a failed case into a witness, by way of the independent verifier."""

from dataclasses import replace
from typing import Any

from exactplay.certificates.write import Fact, NotCertified, case_certificate
from exactplay.checking.cases import Case
from exactplay.checking.observed import RunWorld
from exactplay.claims.claim import Claim, Predicate, evaluate, setting_for
from exactplay.claims.explain import facts
from exactplay.claims.result import Result, Witness
from exactplay.claims.views import Setting
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup
from exactplay.language.terms import BRANCHES, Truth
from exactplay.numbers.text import abbreviate
from exactplay.support.errors import InputError


def refutation(claim: Claim, setup: Setup, case: Case, checked: int, bits: int = 0) -> Result:
    """`refuted` if the verifier accepts the case, else `undecided` with what was seen."""
    world = RunWorld(setup, bits)
    holds, found = case_facts(claim, world, case)
    if holds:
        raise InputError(f"{claim.id} gave two answers for one case; a predicate must be pure")
    try:
        return Result(claim, "refuted", checked, certified(claim, world, case, found))
    except NotCertified as error:
        seen = "".join(
            f": {f.left} {f.relation} {f.right}, with sides "
            f"{abbreviate(f.left_value)} and {abbreviate(f.right_value)}"
            for f in found[-1:]
        )
        where = f" at t = {case.now.t()}" if case.now else ""
        return Result(claim, "undecided", checked, note=f"it fails{where}{seen}; but {error}")


def case_facts(claim: Claim, world: RunWorld, case: Case) -> tuple[bool, list[Fact]]:
    """The predicate's answer on a case, and the comparisons behind it and the hypotheses."""
    result, branches = _traced(claim.predicate, case.fresh(world))
    found = hypothesis_facts(claim, world)
    decisive = list(facts(result, "violation"))
    steering = [fact for branch in branches for fact in facts(branch, "premise")]
    if steering and not any(fact.role == "violation" for fact in decisive):
        # Plain Python returned a bare False: the last comparison it acted on decided that.
        decisive.append(steering.pop()._replace(role="violation"))
    return result.value, list(dict.fromkeys([*found, *steering, *decisive]))


def hypothesis_facts(claim: Claim, world: RunWorld) -> list[Fact]:
    """The comparisons by which the setup meets the claim's hypotheses."""
    found = []
    for test in claim.given.values():
        result, branches = _traced(test, setting_for(claim, world))
        for part in (*branches, result):
            found += [fact._replace(role="hypothesis") for fact in facts(part, "hypothesis")]
    return found


def certified(claim: Claim, world: RunWorld, case: Case, found: list[Fact]) -> Witness:
    """A witness on the shortest run that shows the case."""
    setup = world.setup
    if setup.eta != ROOT_OF_HORIZON and "T" not in world.reads:
        setup = replace(setup, T=max(0, case.through - (claim.on == "step")))
    extras: dict[str, Any] = {"claim": about(claim), "equilibrium": "equilibrium" in world.reads}
    through = max(case.through, int(bool(world.reads & {"first_y", "first_energy"})))
    setup, certificate = case_certificate(setup, case.now, through, found, bare=case.bare, **extras)
    return Witness(setup, certificate)


def about(claim: Claim) -> dict[str, str]:
    """How a certificate names its claim."""
    return {"id": claim.id, "source": claim.source, "statement": claim.statement}


def _traced(function: Predicate, view: Setting) -> tuple[Truth, list[Truth]]:
    branches: list[Truth] = []
    token = BRANCHES.set(branches)
    try:
        return evaluate(function, view), branches
    finally:
        BRANCHES.reset(token)
