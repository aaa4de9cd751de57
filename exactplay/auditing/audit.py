"""Taking each claim of a suite to the strongest verdict that it can reach."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from exactplay.auditing.findings import Judged, judge
from exactplay.checking.check import check
from exactplay.checking.every_tiebreak import check_every_tiebreak
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result, Results
from exactplay.claims.suite import Suite, SuiteRef, load_suite
from exactplay.hunting.hunt import hunt
from exactplay.proving.coq import available as coq_is_available
from exactplay.proving.every_n import theorems_of
from exactplay.proving.prove import Terms, for_every_n, prove_on
from exactplay.support.workers import open_pool

_SEARCHED_GAMES = ("rps:3", "rps:1,2,3", "rps:1,1,1,2")


@dataclass(frozen=True)
class _Effort:
    """Budgets are counts and not seconds wherever possible, so that an audit is repeatable."""

    sizes: range
    solver_seconds: float
    examples: int
    # A hunt stops at its first find, so it can be given longer where one is known to exist.
    when_false: int
    tiebreak_horizon: int


_FULL, _QUICK = _Effort(range(3, 7), 1.0, 1200, 1500, 40), _Effort(range(3, 5), 0.15, 150, 0, 0)


@dataclass(frozen=True)
class Audit:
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
            f"Proofs stop at n = {_QUICK.sizes[-1]}, where a full audit reaches {_FULL.sizes[-1]}.",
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

    def to_json(self) -> dict[str, Any]:
        """The verdicts as JSON values."""
        unexpected = self.unexpected
        entries = [
            result.to_json()
            | {"source": result.claim.source, "statement": result.claim.statement}
            | {"expected": result not in unexpected}
            for result in self.results
        ]
        return {
            "title": self.suite.title,
            "left_out": list(self.left_out),
            "findings": [finding.to_json() for finding in self.findings],
            "claims": entries,
        }

    def _repr_html_(self) -> str:
        return self.results._repr_html_()


def expected(claim: Claim) -> tuple[str, ...]:
    """The verdicts that the suite's author expects; a proof is welcome where `held` would do."""
    verdict = claim.expect or ("refuted" if claim.printed else "held")
    return ("held", "proved") if verdict == "held" else (verdict,)


def audit(
    suite: SuiteRef = None,
    *,
    quick: bool = False,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Audit:
    """Try to prove every claim; then check, hunt and search those that were not proved."""
    loaded, effort = load_suite(suite), _QUICK if quick else _FULL
    claims, report = loaded.claims, progress or (lambda done, total: None)
    for_coq = [claim for claim in claims if claim.coq and not quick and coq_is_available()]
    with open_pool(workers, scheduler) as pool, ThreadPoolExecutor(1) as aside:
        theorems = aside.submit(theorems_of, for_coq)
        terms = Terms(effort.sizes, effort.solver_seconds, claims, reach=False)

        def by_solver(chosen: list[Claim], watch: Any = None) -> dict[Claim, Result]:
            return dict(zip(chosen, prove_on(pool, chosen, terms, progress=watch), strict=True))

        # No time goes on proving what one of its own examples refutes.
        shown = zip(claims, pool.map(_refuted_by_example, claims), strict=True)
        proofs = {claim: result for claim, result in shown if result}
        for_solver = [c for c in claims if c not in for_coq and c not in proofs]
        proofs |= by_solver(for_solver, lambda done, total: report(done, 2 * total))
        proofs |= zip(for_coq, pool.map(_by_coq, theorems.result().items()), strict=True)
        refused = {c: proofs[c].note for c in for_coq if proofs[c].verdict == "undecided"}
        proofs |= by_solver(list(refused))
        results: list[Result] = []
        ordered = [proofs[claim] for claim in claims]
        for claim, result in zip(
            claims, pool.map(partial(_strongest, effort), ordered), strict=True
        ):
            note = result.note
            if claim.coq and "coq" not in result.details and result.verdict != "refuted":
                why = refused.get(claim) or (
                    "the audit is quick" if quick else "Coq is not installed"
                )
                note = "; ".join(
                    filter(None, [note, f"its theorem for every n was not checked: {why}"])
                )
            results.append(replace(result, claim=claim, note=note))
            report(len(claims) + len(results), 2 * len(claims))
    return Audit(loaded, Results(results), quick)


def _refuted_by_example(claim: Claim) -> Result | None:
    if claim.expect != "refuted" or claim.printed or not claim.finite:
        return None
    results = (check(example, claim)[0] for example in claim.examples)
    return next((result for result in results if result.verdict == "refuted"), None)


def _by_coq(pair: tuple[Claim, Any]) -> Result:
    return for_every_n(*pair)


def _strongest(effort: _Effort, proof: Result) -> Result:
    claim = proof.claim
    if not claim.finite:
        return proof
    evidence = [check(example, claim)[0] for example in claim.examples]
    refuted = any(result.verdict == "refuted" for result in evidence)
    if proof.verdict == "refuted":
        # A solver's witness is rarely the simplest, so a hunt may still improve on it.
        hunted = [hunt(claim, examples=effort.when_false)] if effort.when_false else []
        return _weigh(proof, [*hunted, *evidence, proof], effort)
    # A proof covers some n only, and an example may lie outside them.
    if proof.verdict in ("proved", "untested") and not refuted:
        return proof
    if not refuted:
        evidence.append(hunt(claim, examples=effort.examples))
    tied = any(rule.typical.ties and not rule.typical.explosive for rule in claim.rules)
    if effort.tiebreak_horizon and tied and claim.on != "game" and not refuted:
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
