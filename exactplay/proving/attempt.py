"""One claim at one n: prove it in each frame, or find out why not."""

import gc
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache, partial

from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.claims.scope import EQUILIBRIUM
from exactplay.language.calling import UserFunction
from exactplay.language.escapes import Unfollowed
from exactplay.language.terms import Truth
from exactplay.proving import account
from exactplay.proving.facts import Fact
from exactplay.proving.models import witness_from
from exactplay.proving.obligation import Means, Obligation, Outcome
from exactplay.proving.prover import Prover, Surroundings
from exactplay.proving.records import applied
from exactplay.proving.trial import try_on_runs
from exactplay.record.tree import Node, slots, speaks
from exactplay.solver.queries import Effort, Query
from exactplay.solver.unknowns import variable
from exactplay.support.z3_process import clock

_PATIENT_SECONDS, _OBJECTS_PER_COLLECTION = 30, 500_000
FINISHED_ONLY = "finished phases only"
# The content of what this process has proved. It is all records, so no later change outdates it.
PROVED: set[Hashable] = set()
_MOST_PROVED = 5000


@dataclass
class Attempt:
    """`status` is `proved`, `vacuous` (the hypotheses cannot be met), `failed` or `undecided`."""

    status: str
    reason: str = ""
    found: Result | None = None
    queries: list[tuple[str, str]] = field(default_factory=list)
    # What the proof used, a line each, and what the scope must add.
    steps: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def shown(self) -> bool:
        """Whether the claim was shown to be true at this n, if only vacuously."""
        return self.status in ("proved", "vacuous")


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """A proof keeps very many small objects alive, which the collector would walk over and over."""
    before = gc.get_threshold()
    gc.set_threshold(_OBJECTS_PER_COLLECTION, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)


@_seldom_collecting()
def attempt(
    claim: Claim, n: int, around: Surroundings, *, met: bool, keep: bool = False
) -> Attempt:
    """Try to prove a claim in each frame of a size. `met`: a run has met its condition."""
    if claim.on == "identity":
        return _identity(claim, n)
    whole, provers = Attempt("proved"), []
    for frame in claim.frames(n):
        try:
            provers.append(prover := Prover(claim, frame, around))
            if not (part := in_frame(prover, keep)).shown:
                return _failed(prover) if part.status == "open" else part
        except Unfollowed as error:
            return Attempt("undecided", str(error))
        whole.steps += part.steps
        whole.queries += part.queries
        whole.remarks += part.remarks
    if not met and all(map(_is_vacuous, provers)):
        whole.status = "vacuous"
    return whole


def in_frame(prover: Prover, keep: bool, is_lemma: bool = False) -> Attempt:
    """A whole proof for one frame. Its status is `open` where the search for one found none.

    A lemma on phases is only ever assumed of finished ones, so no more is shown of it.
    """
    try:
        if not prover.prove():
            return Attempt("open")
        if (remarks := [] if is_lemma else _remarks(prover)) is None:
            reason = "it holds of finished phases, but was not shown of one that T cuts short"
            return Attempt("failed", f"for {prover.world.frame} {reason}")
    except Unfollowed as error:
        return Attempt("undecided", str(error))
    for fact, name in prover.records.arithmetic.items():
        if not (outcome := _of_all_reals(fact, name)).shown:
            return Attempt("undecided", f"the arithmetic fact {name} was not proved")
        prover.proofs[prover.fact].outcome.settled += outcome.settled
    try_on_runs(
        prover.world, prover.induction.given, (p for one in prover.outcomes() for p in one.premises)
    )
    if len(PROVED) > _MOST_PROVED:
        PROVED.clear()
    PROVED.add(prover.content())
    queries = [*account.files(prover)] if keep else []
    return Attempt("proved", queries=queries, steps=[*account.steps(prover)], remarks=remarks)


def _remarks(prover: Prover) -> list[str] | None:
    """What the scope must add; None if the proof falls short in a way that no scope can excuse."""
    claim, statement, remarks = prover.claim, prover.records.statement(prover.fact), []
    if claim.on == "phase" and not _covers_the_last_phase(prover):
        if statement.is_of_the_start:
            return None
        remarks.append(FINISHED_ONLY)
    remarks += [EQUILIBRIUM] * bool(statement.reads & {"equilibrium", "equilibrium2"})
    remarks += ["every comparator"] * bool(statement.reads & {"comparator", "comparator2"})
    if claim.on != "game" and any(p.response is None for p in prover.world.learners):
        remarks.append("as long as the rule gives a strategy")
    return remarks


def _covers_the_last_phase(prover: Prover) -> bool:
    """The phase that T cuts may end later, which matters if the claim reads T, or never."""
    induction = prover.induction
    if "T" in prover.records.statement(prover.fact).reads and not prover.side(
        induction.cut_by_the_horizon
    ):
        return False
    counts = range(1, prover.fact.window + 1)
    return prover.side(induction.every_phase_ends) or all(
        prover.side(partial(induction.unfinished, k)) for k in counts
    )


@lru_cache(maxsize=256)
def _of_all_reals(fact: Node, name: str) -> Outcome:
    count = 1 + max((slot.offset for slot in slots(fact)), default=0)
    goal = Truth(applied(fact, [variable(f"number_{i}")._node for i in range(count)]))
    means = Means(Effort.PRODUCTS, clock() + _PATIENT_SECONDS, _PATIENT_SECONDS)
    return Obligation(f"fact-{name}", [], {}, {"": goal}).check(means)


def _failed(prover: Prover) -> Attempt:
    stuck = prover.invariant if prover.invariant in prover.failed else prover.fact
    failures, frame = [one for one in prover.failures if one.fact is stuck], prover.world.frame
    found = (
        witness_from(prover, failures)
        if stuck is prover.fact and any(one.outcome.query for one in failures)
        else None
    )
    if lemma := next((lemma for lemma in prover.declared if lemma in prover.failed), None):
        return Attempt(
            "undecided",
            f"it uses {lemma.words}, which was not proved at n = {max(frame.shape)}, for {frame}",
            found,
        )
    if not any(one.outcome.query for one in failures):
        return Attempt("undecided", f"the solver's time limit was reached for {frame}")
    if stuck and stuck is prover.invariant:
        return Attempt(
            "failed", f"for {frame} {account.about_the_invariant(prover, stuck, failures)}"
        )
    if prover.around.plans:
        return Attempt(
            "failed", f"for {frame} the few methods that were tried did not show it", found
        )
    return Attempt(
        "failed", f"for {frame} {account.about_the_claim(prover, failures, found)}", found
    )


def _is_vacuous(prover: Prover) -> bool:
    """Whether no state at all can meet the claim's hypotheses and condition."""
    induction, fact, world = prover.induction, prover.fact, prover.world
    said = Fact("", fact.predicate, fact.on, fact.since, window=fact.window)
    for obligation in induction.obligations([said], 0, [f for f in prover.used() if f is not fact]):
        speaking = Truth(speaks(obligation.goals[said]._node))
        formulas = [*obligation.always, *obligation.assumptions.values(), speaking]
        status = Query(formulas).linearly(2 * prover.around.seconds, Effort.PRODUCTS)
        if status != "unsat":
            status = Query([*formulas, world.starts_properly]).exactly(prover.around.seconds)
        if status != "unsat":
            return False
    return True


def _identity(claim: Claim, n: int) -> Attempt:
    import sympy

    def cancels() -> bool:
        left, right = map(sympy.sympify, claim.predicate(n))
        if left.has(sympy.Float) or right.has(sympy.Float):
            raise TypeError("a float cannot decide an identity; use sympy.Rational")
        return bool(sympy.expand(left - right) == 0)

    if UserFunction(claim.predicate).use(cancels):
        return Attempt("proved", steps=["the claim: both sides expand to the same expression"])
    return Attempt("undecided", f"at n = {n} the two sides do not expand to the same expression")
