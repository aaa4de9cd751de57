"""Proving claims for all games of a kind and all T, and refuting those that only a proof can."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from exactplay.checking.check import check_one
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result, Results
from exactplay.claims.scope import proof_scope, span
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims, load_suite
from exactplay.hunting.draws import sizes_of
from exactplay.hunting.hunt import Survey, survey
from exactplay.proving.attempt import Attempt, attempt
from exactplay.proving.coq import Checked
from exactplay.proving.every_n import EVERY_N, by_coq, by_identity, theorems_of
from exactplay.proving.infinite_claims import by_contrary, by_loop
from exactplay.proving.lemmas import Lemmas
from exactplay.proving.prover import REFUTING, Plan, Surroundings
from exactplay.support.deadline import NEVER, Deadline, Timeout
from exactplay.support.errors import InputError, quote
from exactplay.support.files import write_text
from exactplay.support.workers import Pool, open_pool
from exactplay.support.z3_process import clock

DEFAULT_SECONDS, MOST_ACTIONS = 3.0, 12
USUAL_SIZES = range(3, 9)
# With no sizes given, a larger one is begun only if it looks like ending within this long.
_USUAL_SECONDS, _GROWTH = 45, 3
Attempts = dict[int, Attempt]
_GLANCE_SECONDS, _HUNTED_BESIDE_COQ, _HUNTED_AFTER_FAILING = 0.1, 150, 6000


@dataclass(frozen=True)
class Terms:
    """What every proof of one call works with. No `sizes` means as many as there is time for."""

    sizes: Sequence[int] | None
    seconds: float
    lemmas: Sequence[Claim] = ()
    keep: bool = False
    # Whether a longer hunt follows up on a proof that fails.
    reach: bool = True
    plans: Sequence[Plan] = ()
    deadline: Deadline = NEVER
    # Whether runs also try the next size: what is true of the least alone is mostly false of that.
    looks_further: bool = False


def prove(
    claims: ClaimRef | Sequence[ClaimRef] | None = None,
    *,
    n: int | str | Iterable[int] | None = None,
    suite: SuiteRef = None,
    smtlib: str | os.PathLike[str] | None = None,
    seconds: float = DEFAULT_SECONDS,
    workers: int | None = 1,
    progress: Callable[[float, float], None] | None = None,
    timeout: Timeout = None,
) -> Results:
    """Decide claims for every n if it can, and else for each n in a range; `n` insists on one.

    `seconds` scales the limits on each step, and `timeout` is one on the whole.
    `smtlib` is a folder for the queries.

    >>> prove("fp-cycling", n=3)[0].verdict
    'proved'
    """
    deadline, loaded = Deadline.after(timeout), load_suite(suite)
    chosen = find_claims(claims, loaded) if claims else loaded.claims
    if not 0 < seconds < 10**6:
        raise InputError("seconds must be positive, and under a million")
    lemmas = dict.fromkeys([*loaded.claims, *load_suite().claims])
    sizes = None if n is None or n == EVERY_N else read_sizes(n)
    terms = Terms(sizes, seconds, [*lemmas], bool(smtlib), deadline=deadline)
    with open_pool(workers if len(chosen) > 1 else 1) as pool:
        if n != EVERY_N:
            return prove_on(pool, chosen, terms, smtlib, progress)
        theorems = theorems_of(chosen, lambda: not deadline.left)
        jobs = [(claim, theorems.get(claim)) for claim in chosen]
        done = pool.in_time(partial(_for_every_n, seconds), jobs, deadline, progress)
        return Results(replace(done.get(job, late(job[0], deadline)), claim=job[0]) for job in jobs)


def late(claim: Claim, deadline: Deadline) -> Result:
    """The verdict on a claim whose turn was cut short, or never came."""
    return Result(claim, "undecided", note=deadline.reason)


def _for_every_n(seconds: float, job: tuple[Claim, Checked | None]) -> Result:
    claim, theorem = job
    evidence = [check_one(claim, example.setup) for example in claim.examples if claim.finite]
    if (by_theorem := by_coq(claim, theorem)).verdict == "proved":
        return objection(claim, evidence) or by_theorem
    refuted = next((result for result in evidence if result.verdict == "refuted"), None)
    result = refuted or by_identity(claim, seconds, _HUNTED_AFTER_FAILING)
    if result.verdict != "undecided" or not claim.coq:
        return result
    return replace(result, note=f"{result.note}; {by_theorem.note}")


def objection(claim: Claim, evidence: Sequence[Result]) -> Result | None:
    """What examples, a brief hunt or the solver find against a claim whose theorem may be weak."""
    if refuted := next((result for result in evidence if result.verdict == "refuted"), None):
        return refuted
    if doubt := survey(claim, None, examples=_HUNTED_BESIDE_COQ).doubt:
        return doubt
    around = Surroundings(_GLANCE_SECONDS, lambda _: [], plans=REFUTING)
    found = (attempt(claim, n, around, met=True).found for n in _sizes_for(claim, [3]))
    refuting = (
        one for one in found if one and one.witness and (claim.any_state or not one.witness.bare)
    )
    return next(refuting, None)


def prove_on(
    pool: Pool,
    claims: Sequence[Claim],
    terms: Terms,
    smtlib: str | os.PathLike[str] | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Results:
    """`prove` on an open pool."""
    results, done = [], pool.in_time(partial(_decided, terms), claims, terms.deadline, progress)
    for claim in claims:
        result, queries = done.get(claim, (late(claim, terms.deadline), []))
        results.append(replace(result, claim=claim))
        for name, text in queries:
            write_text(Path(smtlib or "") / name, text)
    return Results(results)


def _decided(terms: Terms, claim: Claim) -> tuple[Result, list[tuple[str, str]]]:
    """An identity comes first if no sizes are given, and else last. Also the solver's queries."""
    is_wanted, first = claim.on == "step" and not claim.contrary and not terms.keep, None
    for_every_n = cache(partial(by_identity, claim, terms.seconds))
    if is_wanted and terms.sizes is None:
        first = for_every_n()
        if first.verdict == "proved" or (first.verdict == "refuted" and not claim.examples):
            return first, []
    # Against any opponent the solver is slow, and seldom succeeds.
    if is_wanted and claim.opponent and for_every_n().verdict == "proved":
        return for_every_n(), []
    result = verdict(claim, attempts := attempts_at(terms, claim))
    if is_wanted and result.verdict == "undecided" and terms.deadline.left:
        last = for_every_n()
        result = last if last.verdict in ("proved", "refuted") else result
    if (
        first
        and first.verdict in ("undecided", "refuted")
        and result.verdict in ("proved", "undecided")
    ):
        note = "; ".join(filter(None, [result.note, f"not for every n: {first.note}"]))
        result = first if first.verdict == "refuted" else replace(result, note=note)
    return result, [query for one in attempts.values() for query in one.queries]


def read_sizes(n: int | str | Iterable[int]) -> list[int]:
    """The numbers of actions in `5`, `3..8` or a Python iterable."""
    if isinstance(n, str):
        if not (ends := re.fullmatch(r" *([0-9]{1,4})(?:(?:\.\.|-)([0-9]{1,4}))? *", n)):
            raise InputError(f"n is a size, a range such as 3..8, or all; not {quote(n)}")
        n = range(int(ends[1]), int(ends[2] or ends[1]) + 1)
    sizes = [n] if isinstance(n, int) else sorted(set(n))
    if not sizes or sizes[0] < 2 or sizes[-1] > MOST_ACTIONS:
        raise InputError(f"n must run upwards, between 2 and {MOST_ACTIONS}")
    return sizes


def _sizes_for(claim: Claim, asked: Sequence[int] | None) -> Sequence[int]:
    """Two players get every shape up to the largest size, and a family has just the one."""
    sizes = asked or USUAL_SIZES
    if claim.on == "identity":
        return sizes
    if claim.kind.name == "family":
        return [n for n in range(1, 100) if claim.kind.shapes(n)]
    return [
        n
        for n in (sizes if claim.kind.symmetric else range(2, sizes[-1] + 1))
        if claim.kind.shapes(n)
    ]


def attempts_at(terms: Terms, claim: Claim, evidence: Sequence[Result] = ()) -> Attempts:
    """A claim at each size. `evidence` is its verdict on each of its examples."""
    if claim.on == "loop":
        return {0: Attempt("failed", found=by_loop(claim))}
    began, sizes = clock(), _sizes_for(claim, terms.sizes)
    # A run outranks the solver, so runs come first; they also spare it most false claims.
    if refuted := _refuted_by_an_example(claim, sizes, evidence):
        return {0: Attempt("failed", found=refuted)}
    if (seen := _surveyed(claim, sizes, terms.looks_further)).doubt:
        contrary = Attempt("undecided", f"its contrary fails on a run: {seen.doubt.gist()}")
        return {0: contrary if claim.contrary else Attempt("failed", found=seen.doubt)}
    attempts, lemmas, last = Attempts(), Lemmas(terms.seconds, terms.lemmas, terms.keep), 0.0
    for n in sizes:
        if terms.sizes is None and n > 4 and clock() + _GROWTH * last > began + _USUAL_SECONDS:
            break
        now, around = clock(), lemmas.around(claim, terms.plans)
        work = partial(attempt, claim, n, around, met=n in seen.met, keep=terms.keep)
        tried = attempts[n] = terms.deadline.run_or(work, partial(Attempt, "undecided"))
        last, tried.queries = clock() - now, [*tried.queries, *lemmas.queries.items()]
        if not tried.shown:
            on_a_run = tried.found and tried.found.witness and not tried.found.witness.bare
            if terms.reach and claim.finite and not on_a_run and terms.deadline.left:
                tried.found = (
                    survey(claim, None, examples=_HUNTED_AFTER_FAILING).refutation or tried.found
                )
            break
    return attempts


def _refuted_by_an_example(
    claim: Claim, sizes: Sequence[int], evidence: Sequence[Result]
) -> Result | None:
    for index, example in enumerate(claim.examples if claim.finite else ()):
        if max(example.setup.game.shape) in sizes:
            result = evidence[index] if evidence else check_one(claim, example.setup)
            if result.verdict == "refuted":
                return result
    return None


def _surveyed(claim: Claim, sizes: Sequence[int], looks_further: bool) -> Survey:
    if claim.on == "identity" or not sizes:
        return Survey(None, set(sizes))
    drawn = [*sizes, *[n for n in sizes_of(claim) if looks_further and n > sizes[-1]][:1]]
    seen = survey(claim, drawn)
    for n in sizes:
        # Runs show that a condition can be met far sooner than the solver does.
        if not seen.doubt and n not in seen.met and len(drawn) > 1:
            more = survey(claim, [n])
            seen = more._replace(met=more.met | seen.met)
    return seen


def verdict(claim: Claim, attempts: Attempts) -> Result:
    """What the attempts at each size add up to."""
    proved = [n for n, tried in attempts.items() if tried.status == "proved"]
    if stopped := next((one for one in attempts.values() if not one.shown), None):
        return _short_of_a_proof(claim, stopped, proved)
    if not proved:
        unmet = f"it applies to no case, for n = {span(list(attempts))}"
        note = unmet if attempts else f"no such size has {claim.kind.one}"
        return Result(claim, "undecided" if claim.contrary else "untested", note=note)
    remarks = dict.fromkeys(remark for tried in attempts.values() for remark in tried.remarks)
    frames = [frame for n in proved for frame in claim.frames(n)]
    scope = proof_scope(claim, _size_words(claim, proved), frames, [*remarks])
    if claim.contrary:
        return by_contrary(claim, scope)
    steps = dict.fromkeys(step for tried in attempts.values() for step in tried.steps)
    return Result(
        claim, "proved", scope=scope, details={"proof": _in_order([*steps])}, evidence="solver"
    )


def _short_of_a_proof(claim: Claim, stopped: Attempt, proved: Sequence[int]) -> Result:
    found = stopped.found and replace(stopped.found, claim=claim, details={})
    if found and (claim.any_state or not (found.witness and found.witness.bare)):
        return found
    note = stopped.reason + (f" (it is proved for n = {span(proved)})" if proved else "")
    return Result(claim, "undecided", witness=found.witness if found else None, note=note)


def _in_order(steps: Sequence[str]) -> list[str]:
    return sorted(steps, key=lambda step: step.startswith("the claim:"))


def _size_words(claim: Claim, sizes: Sequence[int]) -> str:
    if claim.on != "identity" and claim.kind.name == "family":
        return "{}×{}".format(*claim.kind.shapes(sizes[0])[0])
    square = claim.on == "identity" or claim.kind.square
    return f"n = {span(sizes)}" + (
        "" if square else f", every shape from 2×2 to {sizes[-1]}×{sizes[-1]}"
    )
