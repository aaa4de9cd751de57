"""Refuting claims that no finite run can: by a proved loop, or by proving their contrary."""

from exactplay.certificates.write import NotCertified, loop_certificate
from exactplay.checking.cases import step_case
from exactplay.checking.hypotheses import unmet_hypothesis
from exactplay.checking.tables.setting import RunWorld
from exactplay.checking.witness import Facts, about
from exactplay.claims.claim import Claim
from exactplay.claims.predicates import record
from exactplay.claims.result import Result, Witness
from exactplay.dynamics.loop import find_loop
from exactplay.dynamics.setup import Setup
from exactplay.language.calling import UserFunction
from exactplay.proving.rate import DEFAULT_SEGMENTS, describe


def by_loop(claim: Claim) -> Result:
    """Prove that an example repeats for ever, and ask the claim about that loop."""
    note = "none of its examples was shown to enter a loop that contradicts it"
    for setup in (example.setup for example in claim.examples):
        world = RunWorld(setup)
        loop = None if unmet_hypothesis(claim, world) else find_loop(setup, DEFAULT_SEGMENTS)
        if loop is None or record(UserFunction(claim.predicate), loop).holds:
            continue
        try:
            certificate = loop_certificate(
                loop, Facts(claim, world).of_hypotheses(), about(claim, setup)
            )
        except NotCertified as error:
            note = f"a loop contradicts it, but {error}"
            continue
        scope = f"{setup.game}, all T"
        return Result(
            claim,
            "refuted",
            1,
            Witness(setup, certificate),
            scope,
            describe(loop),
            evidence="certificate",
        )
    return Result(claim, "undecided", note=note)


def by_contrary(claim: Claim, scope: str) -> Result:
    """The verdict once the contrary is proved, with its instance at t = 1 of an example."""
    instances = (_instance(claim, example.setup) for example in claim.examples)
    witness = next(filter(None, instances), None)
    return Result(
        claim,
        "refuted",
        0,
        witness,
        scope,
        f"the contrary is proved: {claim.contrary}",
        evidence="solver",
    )


def _instance(claim: Claim, setup: Setup) -> Witness | None:
    world = RunWorld(setup)
    if not setup.is_exact or unmet_hypothesis(claim, world):
        return None
    case = step_case(world.chain().following(), 0)
    _, found = (facts := Facts(claim, world)).of_case(case)
    shown = [f._replace(role="result") if f.role == "violation" else f for f in found]
    return facts.certified(case, shown)
