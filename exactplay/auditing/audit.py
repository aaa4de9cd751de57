"""Taking each claim of a suite to the strongest verdict that it can reach."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from threading import Event
from typing import NamedTuple

from exactplay.auditing.findings import Judged, judge
from exactplay.checking.check import check_one
from exactplay.checking.every_tiebreak import check_every_tiebreak
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result, Results
from exactplay.claims.suite import Suite, SuiteRef, load_suite
from exactplay.hunting.hunt import hunt
from exactplay.proving.attempt import Attempt
from exactplay.proving.coq import available as coq_is_available
from exactplay.proving.every_n import by_coq, by_identity, theorems_of
from exactplay.proving.prove import Terms, attempts_at, late, objection, verdict
from exactplay.proving.prover import BRIEF
from exactplay.support.deadline import NEVER, Deadline, Timeout
from exactplay.support.release import RELEASE
from exactplay.support.testable import Testable
from exactplay.support.workers import Pool, open_pool

_SEARCHED_GAMES = ("rps:3", "rps:1,2,3", "rps:1,1,1,2")


@dataclass(frozen=True)
class _Effort:
    """Budgets are counts and not seconds wherever possible, so that an audit is repeatable."""

    sizes: range
    solver_seconds: float
    identity_seconds: float
    examples: int
    # A hunt stops at its first find, so it can be given longer where one is known to exist.
    when_false: int
    tiebreak_horizon: int


_FULL, _QUICK = (
    _Effort(range(3, 7), 1.0, 1.0, 1200, 1500, 40),
    _Effort(range(3, 4), 0.15, 0.05, 150, 0, 0),
)


@dataclass(frozen=True)
class Audit(Testable):
    """A verdict for each claim of a suite, all computed afresh."""

    suite: Suite
    results: Results
    quick: bool

    @property
    def left_out(self) -> tuple[str, ...]:
        """What a quick audit did not do."""
        if not self.quick:
            return ()
        return (
            f"The solver stops at n = {_QUICK.sizes[-1]}; a full audit reaches {_FULL.sizes[-1]}.",
            f"A hunt draws {_QUICK.examples} setups in place of {_FULL.examples:,}.",
            "Tiebreaks are not searched, and the solver's witnesses are not made smaller.",
            "Coq is not asked for any proof for every n.",
        )

    @property
    def unexpected(self) -> list[Result]:
        """The results whose verdict is not the one that the suite expects."""
        return [result for result in self.results if result.verdict not in expected(result.claim)]

    @cached_property
    def findings(self) -> tuple[Judged, ...]:
        """The suite's findings, gravest first, each in the class that the verdicts support."""
        return judge(self.suite, self.results)

    def to_json(self) -> dict[str, object]:
        """The verdicts as JSON values."""
        unexpected = self.unexpected
        entries = [
            result.to_json()
            | {"source": result.claim.source, "statement": result.claim.statement}
            | {"expected": result not in unexpected}
            for result in self.results
        ]
        return {
            "exactplay": RELEASE,
            "title": self.suite.title,
            "left_out": list(self.left_out),
            "findings": [finding.to_json() for finding in self.findings],
            "claims": entries,
        }

    def _failures(self) -> Sequence[Result]:
        return self.unexpected

    def _repr_html_(self) -> str:
        return self.results._repr_html_()


def expected(claim: Claim) -> tuple[str, ...]:
    """The verdicts that the suite's author expects; a proof is welcome where `held` would do."""
    wanted = claim.expect or ("refuted" if claim.printed else "held")
    return ("held", "proved") if wanted == "held" else (wanted,)


def audit(
    suite: SuiteRef = None,
    *,
    quick: bool = False,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[float, float], None] | None = None,
    timeout: Timeout = None,
) -> Audit:
    """Try to prove every claim; then check, hunt and search those that were not proved."""
    deadline, loaded = Deadline.after(timeout), load_suite(suite)
    with open_pool(workers, scheduler) as pool:
        return audit_on(pool, loaded, quick, progress, deadline)


def audit_on(
    pool: Pool,
    suite: Suite,
    quick: bool,
    progress: Callable[[float, float], None] | None = None,
    deadline: Deadline = NEVER,
) -> Audit:
    """`audit` on an open pool."""
    claims, effort = suite.claims, _QUICK if quick else _FULL
    for_coq = [c for c in claims if c.coq and not quick and coq_is_available()]
    terms = Terms(effort.sizes, effort.solver_seconds, claims, reach=False, deadline=deadline)
    terms = replace(terms, looks_further=quick)
    done: dict[_Job, Result | None] = {}

    def work(for_solver: Sequence[Claim], beside_coq: Sequence[Claim] = ()) -> None:
        # Long runs come first, so that the workers end together, and lemmas before their users.
        ordered = sorted(for_solver, key=lambda c: (not c.examples, c.printed, _depth(c)))
        jobs = [job for claim in ordered if (job := _Job(claim)) not in done]
        jobs += [_Job(claim, beside_coq=True) for claim in beside_coq]
        outcomes = pool.in_time(partial(_do, effort, terms), jobs, deadline, progress)
        done.update({job: outcomes.get(job, late(job.claim, deadline)) for job in jobs})

    with ThreadPoolExecutor(1) as aside:
        ended = Event()
        theorems = aside.submit(theorems_of, for_coq, lambda: ended.is_set() or not deadline.left)
        try:
            work([claim for claim in claims if claim not in for_coq], for_coq)
            checked = theorems.result()
        finally:
            ended.set()
    answers = {c: done[_Job(c, True)] or by_coq(c, theorem) for c, theorem in checked.items()}
    refused = {c: answer.note for c, answer in answers.items() if answer.verdict == "undecided"}
    results = {c: answer for c, answer in answers.items() if c not in refused}
    work(for_solver := [claim for claim in claims if claim not in results])
    for claim in for_solver:
        if result := done[_Job(claim)]:
            why = refused.get(claim, "the audit is quick" if quick else "Coq is not installed")
            results[claim] = _with_theorem_unchecked(result, why) if claim.coq else result
    return Audit(suite, Results(replace(results[c], claim=c) for c in claims), quick)


def _depth(claim: Claim) -> int:
    return max((1 + _depth(lemma) for lemma in claim.using), default=0)


def _with_theorem_unchecked(result: Result, why: str | None) -> Result:
    notes = [result.note, f"its theorem for every n was not checked: {why}"]
    return (
        result
        if result.verdict == "refuted"
        else replace(result, note="; ".join(filter(None, notes)))
    )


class _Job(NamedTuple):
    """All the work on one claim; `beside_coq`, only the search for an objection."""

    claim: Claim
    beside_coq: bool = False


def _do(effort: _Effort, terms: Terms, job: _Job) -> Result | None:
    claim = job.claim
    evidence = [check_one(claim, example.setup) for example in claim.examples if claim.finite]
    shown = next((result for result in evidence if result.verdict == "refuted"), None)
    if job.beside_coq:
        found = objection(claim, evidence) if claim.finite else None
        return (
            _strongest(effort, found, evidence) if found and found.verdict == "refuted" else found
        )
    if "refuted" in expected(claim):
        terms = replace(terms, sizes=_FULL.sizes)  # it ends at the first that fails
    if claim.expect == "held":
        terms = replace(terms, seconds=_QUICK.solver_seconds, plans=BRIEF)
    if not shown and "proved" in expected(claim):
        result = by_identity(claim, effort.identity_seconds)
        if result.verdict == "proved":
            return result
    if shown and claim.expect == "refuted":
        attempts = {0: Attempt("failed", found=shown)}
    else:
        attempts = attempts_at(terms, claim, evidence)
    return _strongest(effort, verdict(claim, attempts), evidence)


def _strongest(effort: _Effort, proof: Result, evidence: list[Result]) -> Result:
    claim = proof.claim
    if not claim.finite:
        return proof
    # A proof covers some n only, and an example may lie outside them.
    if any(result.verdict == "refuted" for result in evidence):
        return _weigh(proof, evidence, effort)
    if proof.verdict == "refuted":
        # A solver's witness is rarely the simplest, so a hunt may still improve on it.
        hunted = [hunt(claim, examples=effort.when_false)] if effort.when_false else []
        return _weigh(proof, [*hunted, proof], effort)
    if proof.verdict in ("proved", "untested"):
        return proof
    evidence = [*evidence, hunt(claim, examples=effort.examples)]
    tied = any(rule.typical.ties and not rule.typical.explosive for rule in claim.rules)
    if effort.tiebreak_horizon and tied and claim.on != "game":
        evidence += [
            check_every_tiebreak(g, claim, T=effort.tiebreak_horizon) for g in _SEARCHED_GAMES
        ]
    return _weigh(proof, evidence, effort)


def _size(result: Result) -> tuple[int, ...]:
    """A run comes before a bare state, and a strict violation before a tie, above all one at 0."""
    if (witness := result.witness) is None:
        return (2,)
    ties = [fact.left_value for fact in witness.violations if fact.left_value == fact.right_value]
    setup = witness.setup
    return (
        witness.bare,
        bool(ties),
        "0" in ties,
        setup.game.shape[0],
        witness.t,
        len(setup.arguments()),
    )


def _weigh(proof: Result, evidence: list[Result], effort: _Effort) -> Result:
    """Short of a refutation or a doubt, finite evidence adds up to `held` and no more."""
    if refutations := [result for result in evidence if result.verdict == "refuted"]:
        return replace(min(refutations, key=_size), details={})
    if doubt := next((result for result in evidence if result.verdict == "undecided"), None):
        return replace(doubt, details={})
    if not (checked := sum(result.checked for result in evidence)):
        unmet = Result(proof.claim, "untested", note="its condition never came up")
        return proof if proof.verdict == "untested" else unmet
    notes = [r.note for r in evidence if r.verdict == "held" and r.note]
    if searched := sum(result.verdict == "proved" for result in evidence):
        notes.append(
            f"no tiebreak breaks it on {searched} games up to T = {effort.tiebreak_horizon}"
        )
    return Result(proof.claim, "held", checked, note="; ".join([*notes, "not proved"]))
