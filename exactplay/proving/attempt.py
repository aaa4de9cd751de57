"""One claim at one n: prove it in each frame, or find out why not."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.claims.scope import EQUILIBRIUM
from exactplay.claims.slots import filled
from exactplay.language.calling import call
from exactplay.language.terms import FALSE, TRUE, Truth, leaf, not_
from exactplay.language.unknown import UNKNOWN, Unfollowed
from exactplay.language.vocabulary import all_of, any_of
from exactplay.language.written import text
from exactplay.proving.facts import Fact
from exactplay.proving.models import witness_from
from exactplay.proving.obligation import Means, Obligation
from exactplay.proving.prover import Prover, Surroundings
from exactplay.proving.records import applied, pieces
from exactplay.solver.queries import Effort, Query
from exactplay.solver.unknowns import variable
from exactplay.support.z3_process import clock
from exactplay.symbolic.world import frames

_PATIENT_SECONDS, _OBJECTS_PER_COLLECTION = 30, 500_000
FINISHED_ONLY = "finished phases only"
# Each fact of arithmetic is proved once in a process: the queries that did it, or None.
_ARITHMETIC: dict[Any, Any] = {}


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
    """Try to prove a claim, given those that it is `using`. `met`: a run has met its condition."""
    if claim.on == "identity":
        return _identity(claim, n)
    whole, provers = Attempt("proved"), []
    for frame in frames(claim, n):
        try:
            provers.append(prover := Prover(claim, frame, around))
            if not prover.prove():
                return _failed(prover)
            if failure := _finish(prover, whole):
                return failure
        except Unfollowed as error:
            return Attempt("undecided", str(error))
        whole.steps += _steps(prover)
        whole.queries += _files(prover) if keep else []
    if not met and all(map(_is_vacuous, provers)):
        whole.status = "vacuous"
    return whole


def _finish(prover: Prover, whole: Attempt) -> Attempt | None:
    """The rest of a proof: its arithmetic, and a phase that never ends."""
    claim, statement = prover.claim, prover.records.statement(prover.fact)
    if claim.on == "phase" and not prover.side(prover.induction.every_phase_ends):
        counts = range(1, prover.fact.window + 1)
        if not all(prover.side(partial(prover.induction.unfinished, k)) for k in counts):
            if statement.places <= {"t0"}:
                reason = "it holds of finished phases, but was not shown of one that never ends"
                return Attempt("failed", f"for {prover.world.frame} {reason}")
            whole.remarks.append(FINISHED_ONLY)
    for rule, arity in prover.records.arithmetic:
        said = text(applied(rule, [leaf(UNKNOWN, "u", i) for i in range(arity)]))
        # A variable that the fact reads may have changed, so the function alone will not do.
        if (key := (rule, said)) not in _ARITHMETIC:
            goal = applied(rule, [variable(f"number_{i}") for i in range(arity)])
            means = Means(Effort.PRODUCTS, clock() + _PATIENT_SECONDS, _PATIENT_SECONDS)
            _ARITHMETIC[key] = Obligation(f"fact-{rule.__name__}", [], {}, {"": goal}).check(means)
        if not _ARITHMETIC[key].shown:
            return Attempt("undecided", f"the arithmetic fact {rule.__name__} was not proved")
        prover.proofs[prover.fact].outcome.settled += _ARITHMETIC[key].settled
    whole.remarks += [EQUILIBRIUM] * bool(statement.reads & {"equilibrium", "equilibrium2"})
    if claim.on != "game" and any(p.response is None for p in prover.world.programs):
        whole.remarks.append("as long as the rule gives a strategy")
    return None


def _steps(prover: Prover) -> Iterator[str]:
    """The proof in words, a fact to a line."""
    for fact in prover.used():
        if fact.claim and fact is not prover.fact:
            yield f"{fact.words}: a claim that is proved too"
        elif fact not in prover.proofs:
            yield f"{fact.words}: guessed from runs, and proved by induction with the other guesses"
        else:
            plan, outcome = prover.proofs[fact].plan, prover.proofs[fact].outcome
            unit = "phases" if fact.on == "phase" else "rounds"
            ways = ["from the definitions, in any one state", f"by induction on the {unit}"]
            way = ways[plan.depth] if plan.depth < 2 else f"{ways[1]}, {plan.depth} at a time"
            way = "from the definitions" if fact.on == "game" else way
            means = {"z3's nonlinear arithmetic": not all(linear for *_, linear in outcome.settled)}
            means["products and squares of its inequalities"] = any(
                q.multiplied for _, q, *_ in outcome.settled
            )
            means["the given hints"] = bool(prover.claim.hints) and fact in (
                prover.fact,
                prover.invariant,
            )
            tools = " and ".join(name for name, used in means.items() if used)
            name = "the claim" if fact is prover.fact else fact.words
            yield f"{name}: {way}" + f", with {tools}" * bool(tools)


def _files(prover: Prover) -> Iterator[tuple[str, str]]:
    frame, claim = prover.world.frame, prover.claim
    size = f"n{frame.shape[0]}" if frame.symmetric else "n{}x{}".format(*frame.shape)
    rule = frame.rule.name.replace("/", "_").replace(":", "-") + "-in-turn" * frame.alternate
    settled = [
        q
        for fact in prover.used()
        if fact in prover.proofs
        for q in prover.proofs[fact].outcome.settled
    ]
    for index, (name, query, assumed, linear) in enumerate(settled, 1):
        title = f"{claim.id}.{size}.{rule}.{index:03}.{name}"
        yield (
            f"{title}.smt2",
            f"; {title}\n(set-logic ALL)\n{query.text(assumed, linear)}(check-sat)\n",
        )


def _failed(prover: Prover) -> Attempt:
    stuck = prover.invariant if prover.invariant in prover.failed else prover.fact
    failures = [entry for entry in prover.failures if entry[0] is stuck]
    where, found = f"for {prover.world.frame}", None
    if not any(outcome.query for *_, outcome in failures):
        return Attempt("undecided", f"the solver's time limit was reached {where}")
    if stuck is prover.invariant:
        first = any(o.name.startswith("round") for _, _, o, _ in failures) or not _holds_at_first(
            prover, stuck
        )
        return Attempt(
            "failed",
            f"{where} the invariant "
            + ("does not hold at t = 1" if first else "is not kept by every step"),
        )
    found = witness_from(prover, failures)
    if prover.around.plans:
        return Attempt("failed", f"{where} the few methods that were tried did not show it", found)
    return Attempt("failed", f"{where} {_missing(prover, failures, found)}", found)


def _holds_at_first(prover: Prover, fact: Any) -> bool:
    *_, base = prover.induction.obligations([fact], 1, prover.declared)
    return not base.check(Means(Effort.PRODUCTS, clock() + 10)).broken


def _missing(prover: Prover, failures: Any, found: Result | None) -> str:
    """Which of the claim's own comparisons did not follow, and what might make it."""
    fact, induction = prover.fact, prover.induction
    what, goal = "it", prover.records.statement(fact).recorded
    # With the general facts at hand, a part that follows from them is not blamed.
    tried = sorted(failures, key=lambda failure: (failure[1].help == "none", failure[1].reduced))
    plain = [(o.query, asked) for _, p, asked, o in tried if not p.depth and not p.nonlinear]
    query, asked = next((pair for pair in plain if pair[0]), (None, None))
    if query and asked and fact.on != "phase":
        known = [*map(query.switch, asked.assumptions.values())]
        places = {"t": induction.now}
        parts = [(premises, part) for premises, part in pieces(goal.says)][:200]
        faulty = query.switch(filled(goal.fault, prover.world, places))
        broken = [
            query.switch(filled(all_of(*p, not_(part)), prover.world, places)) for p, part in parts
        ]
        for switch, (_, part) in zip([faulty, *broken], [((), None), *parts], strict=True):
            if (
                query.linearly(min(1, prover.around.seconds), Effort.PRODUCTS, [*known, switch])
                == "sat"
            ):
                if part is None:
                    return "its predicate may raise an error, such as a division by zero"
                what = text(part) if len(text(part)) <= 160 and part._op != "constant" else what
                break
    if fact.on == "game" or prover.claim.any_state:
        return f"{what} was not shown; `hints` can supply the products and squares that it needs"
    unit = "phase" if fact.on == "phase" else "round"
    reason = f"no invariant was found that carries {what} from one {unit} to the next"
    if found and found.witness:
        return f"{reason}: it fails at the bare state below, which an invariant must rule out"
    return f"{reason}; give one, or a lemma for `using`, that says why it cannot be about to fail"


def _is_vacuous(prover: Prover) -> bool:
    """Whether no state at all can meet the claim's hypotheses and condition."""
    induction, fact, world = prover.induction, prover.fact, prover.world
    said = Fact("", fact.predicate, fact.on, fact.since, window=fact.window)
    for obligation in induction.obligations([said], 0, [f for f in prover.used() if f is not fact]):
        formulas = [
            *obligation.always,
            *obligation.assumptions.values(),
            _says_something(obligation.goals[said]),
        ]
        status = Query(formulas).linearly(2 * prover.around.seconds, Effort.PRODUCTS)
        if status != "unsat":
            status = Query([*formulas, world.starts_properly]).exactly(prover.around.seconds)
        if status != "unsat":
            return False
    return True


def _says_something(truth: Truth) -> Truth:
    """The solver's counterpart of `engaged`."""
    if truth._op == "implies":
        return all_of(truth._args[0], _says_something(truth._args[1]))
    if truth._op in ("all", "any"):
        return any_of(map(_says_something, truth._args))
    return FALSE if truth._op == "silent" else TRUE


def _identity(claim: Claim, n: int) -> Attempt:
    import sympy

    def difference() -> Any:
        left, right = map(sympy.sympify, claim.predicate(n))
        if left.has(sympy.Float) or right.has(sympy.Float):
            raise TypeError("a float cannot decide an identity; use sympy.Rational")
        return sympy.expand(left - right)

    if call(claim.predicate, difference) == 0:
        return Attempt("proved", steps=["the claim: both sides expand to the same expression"])
    return Attempt("undecided", f"at n = {n} the two sides do not expand to the same expression")
