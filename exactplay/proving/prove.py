"""Proving claims for all weights and all T, and refuting those that only a proof can refute."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from exactplay.claims.claim import Claim
from exactplay.claims.result import Result, Results
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims, load_suite
from exactplay.proving.attempt import Attempt, attempt
from exactplay.proving.infinite_claims import by_contrary, by_loop
from exactplay.support.errors import InputError, quote
from exactplay.support.files import write_text
from exactplay.support.workers import Pool, open_pool

DEFAULT_SIZES, DEFAULT_SECONDS, MOST_ACTIONS = "3..8", 3.0, 12
_EXAMPLES_TO_REACH = 600
Attempts = dict[int, Attempt]


def prove(
    claims: ClaimRef | Sequence[ClaimRef] | None = None,
    *,
    n: int | str | Iterable[int] = DEFAULT_SIZES,
    suite: SuiteRef = None,
    smtlib: str | os.PathLike[str] | None = None,
    seconds: float = DEFAULT_SECONDS,
    workers: int | None = 1,
    progress: Callable[[float, float], None] | None = None,
) -> Results:
    """Decide claims for each n in a range, with the weights, the state and η symbolic.

    `seconds` limits each nonlinear query. `smtlib` is a folder for the queries that were proved.

    >>> prove("fp-cycling", n=3)[0].verdict
    'proved'
    """
    chosen = find_claims(claims, suite) if claims else load_suite(suite).claims
    if not 0 < seconds < 10**6:
        raise InputError("seconds must be positive, and under a million")
    with open_pool(workers) as pool:
        return prove_on(pool, chosen, read_sizes(n), seconds, smtlib, progress)


def prove_on(
    pool: Pool,
    claims: Sequence[Claim],
    sizes: Sequence[int],
    seconds: float,
    smtlib: str | os.PathLike[str] | None = None,
    progress: Callable[[float, float], None] | None = None,
    reach: bool = True,
) -> Results:
    """`prove` on an open pool. With `reach`, a short hunt follows up on a failed proof."""
    ordered = _with_lemmas(claims)
    task = partial(_attempts, sizes=sizes, seconds=seconds, keep=bool(smtlib), reach=reach)
    attempts: dict[Claim, Attempts] = {}
    results = {}
    for claim, tried in zip(ordered, pool.map(task, ordered), strict=True):
        attempts[claim] = {n: _with_support(claim, n, one, attempts) for n, one in tried.items()}
        results[claim] = _verdict(claim, attempts[claim])
        for name, text in (query for one in tried.values() for query in one.queries):
            write_text(Path(smtlib or "") / name, text)
        if progress:
            progress(len(results), len(ordered))
    return Results(results[claim] for claim in claims)


def read_sizes(n: int | str | Iterable[int]) -> list[int]:
    """The numbers of actions in `5`, `3..8` or a Python iterable."""
    if isinstance(n, str):
        if not (span := re.fullmatch(r" *([0-9]{1,4})(?:(?:\.\.|-)([0-9]{1,4}))? *", n)):
            raise InputError(f"n is a size or a range such as 3..8, not {quote(n)}")
        n = range(int(span[1]), int(span[2] or span[1]) + 1)
    sizes = [n] if isinstance(n, int) else sorted(set(n))
    if not sizes or sizes[0] < 3 or sizes[-1] > MOST_ACTIONS:
        raise InputError(f"n must run upwards, between 3 and {MOST_ACTIONS}")
    return sizes


def _with_lemmas(claims: Iterable[Claim]) -> list[Claim]:
    """The claims, each after all that it is `using`."""
    ordered: dict[Claim, None] = {}
    for claim in claims:
        ordered |= dict.fromkeys([*_with_lemmas(claim.using), claim])
    return list(ordered)


def _attempts(
    claim: Claim, sizes: Sequence[int], seconds: float, keep: bool, reach: bool
) -> Attempts:
    if claim.on == "loop":
        return {0: Attempt("failed", found=by_loop(claim))}
    attempts = {}
    for n in sizes:
        tried = attempts[n] = attempt(claim, n, seconds)
        tried.queries = tried.queries if keep else []
        on_a_run = tried.found and tried.found.witness and not tried.found.witness.bare
        if tried.status == "failed" and reach and claim.finite and not on_a_run:
            from exactplay.hunting.hunt import hunt

            hunted = hunt(claim, examples=_EXAMPLES_TO_REACH)
            tried.found = hunted if hunted.verdict == "refuted" else tried.found
        if not tried.shown:
            break
    return attempts


def _with_support(claim: Claim, n: int, tried: Attempt, known: dict[Claim, Attempts]) -> Attempt:
    """A proof stands only if the claims that it uses were proved at the same n."""
    for lemma in claim.using if tried.shown else ():
        if n not in known[lemma] or not known[lemma][n].shown:
            return Attempt("undecided", f"it uses {lemma.id}, which was not proved at n = {n}")
    return tried


def _verdict(claim: Claim, attempts: Attempts) -> Result:
    proved = [n for n, tried in attempts.items() if tried.status == "proved"]
    stopped = next((a for a in attempts.values() if not a.shown), None)
    if stopped is None and not proved:
        note = f"its hypotheses can never be met, for n = {_span(list(attempts))}"
        return Result(claim, "undecided" if claim.contrary else "untested", note=note)
    if stopped is None:
        scope = _scope(claim, proved)
        return by_contrary(claim, scope) if claim.contrary else Result(claim, "proved", scope=scope)
    found = stopped.found and replace(stopped.found, claim=claim, details={})
    bare = found and found.witness and found.witness.bare
    if found and (not bare or claim.any_state):
        return found
    note = stopped.reason + (f" (it is proved for n = {_span(proved)})" if proved else "")
    return Result(claim, "undecided", witness=found.witness if found else None, note=note)


def _span(sizes: Sequence[int]) -> str:
    if len(sizes) > 1 and sizes[-1] - sizes[0] == len(sizes) - 1:
        return f"{sizes[0]}..{sizes[-1]}"
    return ", ".join(map(str, sizes))


def _scope(claim: Claim, sizes: Sequence[int]) -> str:
    parts, on_runs = [f"n = {_span(sizes)}"], claim.on in ("step", "phase")
    if claim.given or claim.tiebreak:
        parts.append("every setup that meets its hypotheses")
    elif claim.on != "identity":
        parts.append("all weights" if claim.games == "rps" else "all skew games")
        parts += ["all starts"] * on_runs
        parts += ["all tiebreaks"] * (on_runs and "fp" in claim.algo)
    # The solver's η is a constant, even for a claim that allows more.
    any_eta = not claim.given or claim.eta == "any"
    parts += ["all constant η"] * (on_runs and set(claim.algo) != {"fp"} and any_eta)
    return ", ".join(parts + ["all T"] * on_runs)
