"""Proving claims for all games of a kind and all T, and refuting those that only a proof can."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from time import monotonic

from exactplay.checking.check import check_one
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result, Results
from exactplay.claims.scope import proof_scope, span
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims, load_suite
from exactplay.hunting.hunt import fitting_setups, survey
from exactplay.proving.attempt import Attempt, attempt
from exactplay.proving.coq import Checked
from exactplay.proving.every_n import EVERY_N, by_coq, theorems_of
from exactplay.proving.infinite_claims import by_contrary, by_loop
from exactplay.proving.prover import REFUTING, Plan, Surroundings
from exactplay.support.errors import InputError, quote
from exactplay.support.files import write_text
from exactplay.support.workers import Pool, open_pool

DEFAULT_SECONDS, MOST_ACTIONS = 3.0, 12
USUAL_SIZES = range(3, 9)
# With no sizes given, a larger one is begun only if it looks like ending within this long.
_USUAL_SECONDS, _GROWTH = 45, 3
Attempts = dict[int, Attempt]
_GLANCE_SECONDS = 0.1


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


def prove(
    claims: ClaimRef | Sequence[ClaimRef] | None = None,
    *,
    n: int | str | Iterable[int] | None = None,
    suite: SuiteRef = None,
    smtlib: str | os.PathLike[str] | None = None,
    seconds: float = DEFAULT_SECONDS,
    workers: int | None = 1,
    progress: Callable[[float, float], None] | None = None,
) -> Results:
    """Decide claims for each n in a range, with the game, the state and η symbolic.

    `n="all"` asks Coq. `seconds` scales the time limits. `smtlib` is a folder for the queries.

    >>> prove("fp-cycling", n=3)[0].verdict
    'proved'
    """
    loaded = load_suite(suite)
    chosen = find_claims(claims, loaded) if claims else loaded.claims
    if not 0 < seconds < 10**6:
        raise InputError("seconds must be positive, and under a million")
    if n == EVERY_N:
        theorems = theorems_of(chosen)
        return Results(_for_every_n(claim, theorems.get(claim)) for claim in chosen)
    lemmas = dict.fromkeys([*loaded.claims, *load_suite().claims])
    terms = Terms(None if n is None else read_sizes(n), seconds, [*lemmas], bool(smtlib))
    with open_pool(workers if len(with_lemmas(chosen)) > 1 else 1) as pool:
        return prove_on(pool, chosen, terms, smtlib, progress)


def _for_every_n(claim: Claim, theorem: Checked | None) -> Result:
    by_theorem = by_coq(claim, theorem)
    return (by_theorem.verdict == "proved" and objection(claim)) or by_theorem


def objection(claim: Claim, evidence: Sequence[Result] = ()) -> Result | None:
    """What runs or the solver soon find against a claim, whose Coq theorem may say less."""
    if doubt := survey(claim, None).doubt:
        return doubt
    terms = Terms([3], _GLANCE_SECONDS, reach=False, plans=REFUTING)
    result = verdict(claim, attempts_at(terms, claim, evidence))
    return result if result.verdict == "refuted" else None


def prove_on(
    pool: Pool,
    claims: Sequence[Claim],
    terms: Terms,
    smtlib: str | os.PathLike[str] | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Results:
    """`prove` on an open pool."""
    ordered = with_lemmas(claims)
    attempts: dict[Claim, Attempts] = {}
    results = {}
    for claim, tried in zip(ordered, pool.map(partial(attempts_at, terms), ordered), strict=True):
        attempts[claim] = with_support(claim, tried, attempts, terms.sizes is None)
        results[claim] = verdict(claim, attempts[claim])
        for name, text in (query for one in tried.values() for query in one.queries):
            write_text(Path(smtlib or "") / name, text)
        if progress:
            progress(len(results), len(ordered))
    return Results(results[claim] for claim in claims)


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


def with_lemmas(claims: Iterable[Claim]) -> list[Claim]:
    """The claims, each after all that it is `using`."""
    ordered: dict[Claim, None] = {}
    for claim in claims:
        ordered |= dict.fromkeys([*with_lemmas(claim.using), claim])
    return list(ordered)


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
    """A claim at each size, given its lemmas. `evidence` is its verdict on each of its examples."""
    if claim.on == "loop":
        return {0: Attempt("failed", found=by_loop(claim))}
    began, sizes = monotonic(), _sizes_for(claim, terms.sizes)
    examples = claim.examples if claim.finite else ()
    for index, example in enumerate(examples):
        if max(example.setup.game.shape) in sizes:
            result = evidence[index] if evidence else check_one(claim, example.setup)
            if result.verdict == "refuted":
                return {0: Attempt("failed", found=result)}
    # A run outranks the solver, so runs come first; they also spare it most false claims.
    seen = survey(claim, sizes) if claim.on != "identity" and sizes else None
    for n in sizes:
        # Runs show that a condition can be met far sooner than the solver does.
        if seen and not seen.doubt and n not in seen.met and len(sizes) > 1:
            more = survey(claim, [n])
            seen = more._replace(met=more.met | seen.met)
    if seen and seen.doubt:
        if claim.contrary:
            return {0: Attempt("undecided", f"its contrary fails on a run: {seen.doubt.gist()}")}
        return {0: Attempt("failed", found=seen.doubt)}
    attempts, learnt, last = {}, {}, 0.0  # type: ignore[var-annotated]
    for n in sizes:
        if (
            terms.sizes is None
            and n > 4
            and (now := monotonic()) + _GROWTH * last > began + _USUAL_SECONDS
        ):
            break
        now, around = monotonic(), _surroundings(claim, n, terms, (claim,))
        met = not seen or n in seen.met
        tried = attempts[n] = attempt(
            claim, n, replace(around, learnt=learnt), met=met, keep=terms.keep
        )
        last = monotonic() - now
        on_a_run = tried.found and tried.found.witness and not tried.found.witness.bare
        if not tried.shown and terms.reach and claim.finite and not on_a_run:
            tried.found = survey(claim, None, thorough=True).refutation or tried.found
        if not tried.shown:
            break
    return attempts


def _surroundings(claim: Claim, n: int, terms: Terms, pending: tuple[Claim, ...]) -> Surroundings:
    """A proof may draw on any standing claim of the suite that can be proved without it."""

    @cache
    def holds(lemma: Claim) -> bool:
        if lemma.id in [other.id for other in pending] or not all(map(holds, lemma.using)):
            return False
        around = _surroundings(
            lemma, n, terms if len(pending) < 2 else replace(terms, lemmas=()), (*pending, lemma)
        )
        sizes = [n] if lemma.kind.shapes(n) else []
        return (
            bool(sizes)
            and not survey(lemma, sizes).doubt
            and attempt(lemma, n, around, met=True).shown
        )

    taken = {other.id for other in (*pending, *claim.using)}
    lemmas = [c for c in terms.lemmas if c.id not in taken and not c.printed and c.covers(claim)]
    setups = partial(fitting_setups, claim)
    return Surroundings(terms.seconds, setups, lemmas, holds, plans=terms.plans)


def with_support(
    claim: Claim, tried: Attempts, known: dict[Claim, Attempts], any_size: bool
) -> Attempts:
    """A proof stands only if the claims that it uses were proved at the same n."""
    supported: Attempts = {}
    for n, one in tried.items():
        missing = [
            c for c in claim.using if one.shown and not (n in known[c] and known[c][n].shown)
        ]
        if missing and any_size and supported and all(n not in known[c] for c in missing):
            break
        reason = f"it uses {missing[0].id}, which was not proved at n = {n}" if missing else ""
        supported[n] = Attempt("undecided", reason) if missing else one
    return supported


def verdict(claim: Claim, attempts: Attempts) -> Result:
    """What the attempts at each size add up to."""
    proved = [n for n, tried in attempts.items() if tried.status == "proved"]
    stopped = next((a for a in attempts.values() if not a.shown), None)
    if stopped is None and not proved:
        note = (
            f"its hypotheses can never be met, for n = {span(list(attempts))}"
            if attempts
            else f"no such size has {claim.kind.one}"
        )
        return Result(claim, "undecided" if claim.contrary else "untested", note=note)
    if stopped is None:
        remarks = dict.fromkeys(remark for tried in attempts.values() for remark in tried.remarks)
        scope = proof_scope(claim, _size_words(claim, proved), claim.rules, [*remarks])
        if claim.contrary:
            return by_contrary(claim, scope)
        steps = dict.fromkeys(step for tried in attempts.values() for step in tried.steps)
        return Result(claim, "proved", scope=scope, details={"proof": _in_order([*steps])})
    found = stopped.found and replace(stopped.found, claim=claim, details={})
    bare = found and found.witness and found.witness.bare
    if found and (not bare or claim.any_state):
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
