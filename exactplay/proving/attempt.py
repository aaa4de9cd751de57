"""One claim at one n: discharge its obligations, or find out why not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from exactplay.claims.claim import Claim, call
from exactplay.claims.result import Result
from exactplay.language.terms import NotSymbolic, Truth
from exactplay.language.vocabulary import FALSE, TRUE, all_of, any_of
from exactplay.proving.models import on_runs, witness_from
from exactplay.proving.obligations import Frame, Obligation, rule_obligation
from exactplay.proving.smtlib import Script
from exactplay.proving.solver import Failure, Solver

_PATIENT_SECONDS = 30


@dataclass
class Attempt:
    """`status` is `proved`, `vacuous` (the hypotheses cannot be met), `failed` or `undecided`."""

    status: str
    reason: str = ""
    found: Result | None = None
    queries: list[tuple[str, str]] = field(default_factory=list)

    @property
    def shown(self) -> bool:
        """Whether the claim was shown to be true at this n, if only vacuously."""
        return self.status in ("proved", "vacuous")


def attempt(claim: Claim, n: int, seconds: float) -> Attempt:
    """Try to prove the claim for n actions, given that the claims it is `using` hold."""
    if claim.on == "identity":
        return _identity(claim, n)
    if claim.games not in ("rps", "skew"):
        return Attempt("undecided", "the solver follows symmetric learning only")
    queries: list[tuple[str, str]] = []
    statuses = set()
    for algo in claim.algo[:1] if claim.on == "game" else claim.algo:
        solver = Solver(seconds)
        try:
            outcome = _for_algorithm(Frame(claim, algo, n), solver)
        except NotSymbolic as error:
            return Attempt("undecided", str(error))
        if not outcome.shown:
            return outcome
        statuses.add(outcome.status)
        for index, (name, script) in enumerate(solver.settled, 1):
            title = f"{claim.id}.n{n}.{algo}.{index:03}.{name}"
            queries.append((f"{title}.smt2", script.file(title)))
    return Attempt("proved" if "proved" in statuses else "vacuous", queries=queries)


def _for_algorithm(frame: Frame, solver: Solver) -> Attempt:
    obligations = []
    for obligation in frame.obligations(solver.impossible):
        if failure := solver.discharge(obligation):
            return _failed(frame, solver, failure)
        obligations.append(obligation)
    patient = Solver(_PATIENT_SECONDS, solver.settled)
    for rule, arity in frame.rules:
        if patient.discharge(rule_obligation(rule, arity)):
            return Attempt("undecided", f"the arithmetic fact {rule.__name__} was not proved")
    return _satisfiable(frame, [o for o in obligations if o.role == "claim"], solver)


def _failed(frame: Frame, solver: Solver, failure: Failure) -> Attempt:
    where = f"for {frame.world.algo} at n = {frame.world.n}"
    role = failure.obligation.role
    if failure.model is None:
        return Attempt("undecided", f"the solver's time limit was reached {where}")
    if role != "claim":
        reason = "does not hold at t = 1" if role == "base" else "is not kept by every step"
        return Attempt("failed", f"{where} the invariant {reason}")
    if found := witness_from(frame, solver, failure):
        reason = "it fails at a bare state; if no run reaches that, an invariant must rule it out"
    else:
        reason = "it does not follow from one state alone; it may need an invariant"
    return Attempt("failed", f"{where} {reason}", found)


def _satisfiable(frame: Frame, obligations: Sequence[Obligation], solver: Solver) -> Attempt:
    """A proof counts only if a run, or at least a state, meets its hypotheses and condition."""
    world, unsure = frame.world, False
    for pins in list(_guesses(frame))[:-1] if frame.claim.finite else ():
        model = solver.decide(Script([frame.given, world.starts_properly, *pins]), 1).model
        for result in on_runs(frame, model) if model else ():
            if result.verdict in ("held", "refuted"):
                # A run outranks the solver, should the two ever disagree.
                return (
                    Attempt("proved")
                    if result.verdict == "held"
                    else Attempt("failed", found=result)
                )
    # Round 0 alone would be thin evidence, so the general obligations come first.
    for obligation in sorted(obligations, key=lambda o: o.name.startswith("round0")):
        formulas = [*obligation.assumed, _says_something(obligation.goal), world.starts_properly]
        if Solver(solver.seconds).linearly(obligation, formulas):
            continue
        for pins in _guesses(frame):
            seconds = 0.1 if pins else _PATIENT_SECONDS
            status = solver.decide(Script([*formulas, *pins]), seconds).status
            if status == "sat":
                return Attempt("proved")
        unsure = unsure or status == "unknown"
    if unsure:
        return Attempt("undecided", f"at n = {world.n} the hypotheses were not shown satisfiable")
    return Attempt("vacuous")


def _guesses(frame: Frame) -> Iterator[list[Truth]]:
    """Fixing the payoffs makes the question nearly linear; last of all, they are left free."""
    unplayed = [count == 0 for count in frame.world.played[1:]]
    for size in (100, 1):
        yield [*unplayed, *(entry == size for entry in frame.world.entries.values())]
    yield []


def _says_something(truth: Truth) -> Truth:
    """The solver's counterpart of `engaged`."""
    if truth.op == "implies":
        return all_of(truth.args[0], _says_something(truth.args[1]))
    if truth.op in ("all", "any"):
        return any_of(map(_says_something, truth.args))
    return FALSE if truth.op == "silent" else TRUE


def _identity(claim: Claim, n: int) -> Attempt:
    import sympy

    def difference() -> Any:
        left, right = map(sympy.sympify, claim.predicate(n))
        if left.has(sympy.Float) or right.has(sympy.Float):
            raise TypeError("a float cannot decide an identity; use sympy.Rational")
        return sympy.expand(left - right)

    if call(claim.predicate, difference) == 0:
        return Attempt("proved")
    return Attempt("undecided", f"at n = {n} the two sides do not expand to the same expression")
