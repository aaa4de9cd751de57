"""Turning a failed case into a witness, by way of the independent verifier."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from exactplay.certificates.write import Fact, NotCertified, case_certificate, recorded
from exactplay.checking.cases import Case
from exactplay.checking.observed import RunWorld
from exactplay.claims.claim import Claim, setting_for
from exactplay.claims.evaluation import evaluate, record
from exactplay.claims.result import Result, Witness
from exactplay.claims.scope import for_certificate
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup
from exactplay.language.terms import BRANCHES, OPPOSITE, RELATIONS, Truth
from exactplay.language.unknown import UNKNOWN
from exactplay.language.vocabulary import all_of
from exactplay.language.written import text
from exactplay.numbers.ramp import at_start
from exactplay.numbers.text import abbreviate, show
from exactplay.support.errors import InputError

_MOST_PREMISES = 2000


def refutation(claim: Claim, setup: Setup, case: Case, checked: int, bits: int = 0) -> Result:
    """`refuted` if the verifier accepts the case, else `undecided` with what was seen."""
    world = RunWorld(setup, bits, claim.kind)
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
    view, predicate = case.fresh(world), claim.predicate
    result, branches = _traced(
        lambda: record(predicate, view).says if case.unfinished else evaluate(predicate, view)
    )
    found = hypothesis_facts(claim, world)
    decisive = list(facts(result, "violation"))
    if not any(fact.role == "violation" for fact in decisive):
        # Plain Python returned a bare False: the last comparison it acted on decided that.
        decisive += (
            facts(branches.pop(), "violation") if branches and branches[-1]._op != "is" else ()
        )
    steering = [fact for branch in branches[-_MOST_PREMISES:] for fact in facts(branch, "premise")]
    return result._value is not False, list(dict.fromkeys([*found, *steering, *decisive]))


def hypothesis_facts(claim: Claim, world: RunWorld) -> list[Fact]:
    """The comparisons by which the setup meets the claim's hypotheses."""
    parts, game = [], world.setup.game
    if claim.kind.name == "family":
        tables = claim.kind.tables(game.shape, claim.kind.values_of(game) or ())
        for name, table in zip("AB", tables[: 1 + (game.constant_sum != 0)], strict=False):
            parts.append(all_of(world.read(name)[i][j] == v for (i, j), v in table.items()))
    for test in claim.given.values():
        result, branches = _traced(lambda: evaluate(test, setting_for(claim, world)))  # noqa: B023
        parts += [*branches, result]
    return [fact._replace(role="hypothesis") for part in parts for fact in facts(part, "")]


def facts(truth: Truth, role: str) -> Iterator[Fact]:
    """The comparisons that settle a result, each turned so that it is true."""
    op = "==" if truth._op == "is" else truth._op
    if truth._value is UNKNOWN:
        return
    if op in RELATIONS:
        left, right = truth._args
        values = (recorded(at_start(side._value)) for side in truth._args)
        written = show(right._value) if truth._op == "is" else text(right)
        yield Fact(role, text(left), op if truth._value else OPPOSITE[op], written, *values)
    elif op == "implies":
        yield from facts(truth._args[0], "premise")
        yield from facts(truth._args[1], role)
    else:
        for part in truth._args:
            yield from facts(part, role)


def certified(claim: Claim, world: RunWorld, case: Case, found: list[Fact]) -> Witness:
    """A witness on the shortest run that shows the case."""
    setup = world.setup
    if setup.eta != ROOT_OF_HORIZON and "T" not in world.reads:
        setup = replace(setup, T=max(0, case.through - (claim.on == "step")))
    through = max(case.through, world.furthest)
    setup, certificate = case_certificate(
        setup, case.now, through, found, about(claim, setup), case.bare, world.bits
    )
    return Witness(setup, certificate)


def about(claim: Claim, setup: Setup) -> dict[str, Any]:
    """How a certificate names its claim, and what the claim assumes."""
    named = {"id": claim.id, "source": claim.source, "statement": claim.statement}
    return {"claim": named, "hypotheses": for_certificate(claim, setup)}


def _traced(answer: Callable[[], Truth]) -> tuple[Truth, list[Truth]]:
    branches: list[Truth] = []
    token = BRANCHES.set(branches)
    try:
        return answer(), branches
    finally:
        BRANCHES.reset(token)
