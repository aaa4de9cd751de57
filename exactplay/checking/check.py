"""Checking claims on one run."""

from collections.abc import Sequence
from typing import Any

from exactplay.checking.examine import Tally, examine, unmet_hypothesis
from exactplay.checking.observed import RunWorld
from exactplay.checking.witness import refutation
from exactplay.claims.claim import Claim, unmet_kind
from exactplay.claims.result import Result, Results
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims, load_suite
from exactplay.dynamics.pace import TooLong
from exactplay.dynamics.run import Run, as_run, precision
from exactplay.dynamics.setup import Setup

# An equality between inexact values never settles, so extra precision is tried only this often.
_RETRIES = 2


def check(
    subject: Any,
    claims: ClaimRef | Sequence[ClaimRef] | None = None,
    *,
    printed: bool = False,
    suite: SuiteRef = None,
    **setup: Any,
) -> Results:
    """Examine every step and phase of a run, or of a game with `run`'s options.

    Without `claims`, that is every standing claim of the suite about the run's algorithm;
    `printed` adds the forms that the paper prints.

    >>> check("rps:3", "fp-tournament.printed")[0].witness.t
    4
    """
    followed = as_run(subject, setup)
    chosen = select(followed.setup.algo, claims, printed, suite)
    finite = [claim for claim in chosen if claim.finite]
    found = dict(zip(finite, _on_run(followed, finite), strict=True))
    return Results(found.get(claim) or _beyond_runs(claim, followed.setup) for claim in chosen)


def select(
    algo: str, claims: ClaimRef | Sequence[ClaimRef] | None, printed: bool, suite: SuiteRef
) -> list[Claim]:
    """The claims that `check` examines."""
    if not claims:
        everything = load_suite(suite).claims
        about = [c for c in everything if c.on == "game" or (c.on != "identity" and algo in c.algo)]
        return [claim for claim in about if printed or not claim.printed]
    # A suite's file is loaded once: a second load would make twins of its claims.
    suite = load_suite(suite) if printed else suite
    chosen = find_claims(claims, suite)
    if printed:
        forms = {f"{claim.id}.printed" for claim in chosen}
        chosen += [claim for claim in load_suite(suite).claims if claim.id in forms]
    return list(dict.fromkeys(chosen))


def _on_run(followed: Run, claims: Sequence[Claim]) -> list[Result]:
    setup, bits = followed.setup, precision(followed)
    results: dict[Claim, Result] = {}
    pending = list(claims)
    for attempt in range(1 if setup.is_exact else 1 + _RETRIES):
        tallies = [Tally(claim) for claim in pending]
        examine(RunWorld(setup, bits << attempt), tallies)
        results |= {tally.claim: verdict_of(tally, setup, bits << attempt) for tally in tallies}
        pending = [t.claim for t in tallies if t.stuck and not isinstance(t.stuck, TooLong)]
    return [results[claim] for claim in claims]


def check_exact_run(claim: Claim, setup: Setup) -> Result:
    """The verdict on one finite claim, on a run that needs no intervals."""
    tally = Tally(claim)
    examine(RunWorld(setup), [tally])
    return verdict_of(tally, setup)


def needs_proof(claim: Claim) -> Result:
    """The verdict that any number of runs leaves on a claim that is not finite."""
    return Result(claim, "undecided", note="no finite run decides it; use `prove`")


def verdict_of(tally: Tally, setup: Setup, bits: int = 0) -> Result:
    """What a finished tally amounts to."""
    claim = tally.claim
    if tally.unmet:
        return Result(claim, "not-applicable", note=f"needs {tally.unmet}")
    if tally.failure:
        return refutation(claim, setup, tally.failure, tally.checked, bits)
    if tally.stuck:
        return Result(claim, "undecided", tally.checked, note=str(tally.stuck))
    if not tally.checked:
        return Result(claim, "untested", note="its condition never came up")
    return Result(claim, "held", tally.checked)


def _beyond_runs(claim: Claim, setup: Setup) -> Result:
    unmet = None
    if claim.on == "loop" and setup.is_exact:
        unmet = unmet_hypothesis(claim, RunWorld(setup))
    elif claim.on != "identity":
        unmet = unmet_kind(claim, setup)
    if unmet:
        return Result(claim, "not-applicable", note=f"needs {unmet}")
    return needs_proof(claim)
