"""Hunting for a small counterexample among the setups that a claim allows."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import cycle
from typing import Any

from exactplay.checking.check import needs_proof
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims
from exactplay.hunting.climb import Batch, Haul, Rank, never_drawn, run_batch
from exactplay.search.budget import read_count, read_seconds
from exactplay.support.workers import Pool, open_pool

DEFAULT_SECONDS = 20.0
_BATCH = 300
# (actions, T) for successive batches: mostly small and short, now and then large or long.
_SCHEDULE = [
    *[(3, 10), (4, 10), (3, 40), (5, 10), (4, 40), (3, 6), (4, 6), (6, 30)],
    *[(3, 10), (4, 10), (5, 60), (3, 300), (4, 300), (3, 6), (4, 6), (7, 60)],
]
_TRIES_TO_IMPROVE = 3


def hunt(
    claim: ClaimRef,
    *,
    seconds: float | None = None,
    examples: int | None = None,
    seed: int = 0,
    suite: SuiteRef = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Result:
    """Search games, starts, stepsizes and tiebreaks for a witness, then make it small.

    The hunt ends after `seconds` (by default 20) or `examples`. With `examples` alone, the result
    depends only on that and the seed.
    """
    (target,) = find_claims(claim, suite)
    seconds, examples = read_seconds(seconds), read_count(examples, "the number of examples")
    if not target.finite:
        return needs_proof(target)
    seconds = DEFAULT_SECONDS if seconds is None and examples is None else seconds
    with open_pool(workers, scheduler) as pool:
        return _Hunt(target, seed, seconds, examples, pool, progress).result()


class _Hunt:
    def __init__(
        self,
        claim: Claim,
        seed: int,
        seconds: float | None,
        examples: int | None,
        pool: Pool,
        progress: Callable[[float, float], None] | None,
    ) -> None:
        self.claim, self.seed, self.pool, self.progress = claim, seed, pool, progress
        self.seconds, self.examples, self.began = seconds, examples, time.time()
        self.deadline = None if seconds is None else self.began + seconds
        self.total = Haul()
        self.found: tuple[Rank, Result, Batch] | None = None

    def result(self) -> Result:
        self.search(self.exploring())
        if self.found:
            self.improve()
        total = self.total
        drawn, fitting = len(total.seen), sum(fits for fits, _ in total.seen.values())
        checked = sum(cases for _, cases in total.seen.values())
        details: dict[str, Any] = {"setups": drawn, "met_hypotheses": fitting}
        if self.found:
            return replace(self.found[1], claim=self.claim, checked=checked, details=details)
        details["closest"] = total.nearest[1] if total.nearest else None
        note = f"{fitting:,} of {drawn:,} setups met the hypotheses"
        if skipped := never_drawn(self.claim):
            note += f"; none of them uses {' or '.join(skipped)}"
        verdict = "held" if checked else "untested"
        if total.stuck or not drawn:
            verdict, note = "undecided", f"{note}; {total.stuck or 'time ran out'}"
        return Result(self.claim, verdict, checked, note=note, details=details)

    def batch(self, n: int, T: int, label: object, examples: int = _BATCH) -> Batch:
        return Batch(self.claim, n, T, f"{self.seed}/{label}", examples, self.deadline)

    def exploring(self) -> Iterator[Batch]:
        for index, (n, T) in enumerate(cycle(_SCHEDULE)):
            left = _BATCH if self.examples is None else self.examples - index * _BATCH
            if left <= 0:
                return
            yield self.batch(n, max(T, self.claim.since + 5), index, min(left, _BATCH))

    def search(self, batches: Iterable[Batch]) -> bool:
        """Run batches in order until one beats the witness in n or t. Whether one did."""
        before = self.found[0][:2] if self.found else None
        with closing(self.pool.map(_with_batch, batches)) as hauls:
            for batch, haul in hauls:
                self.absorb(batch, haul)
                if self.found and self.found[0][:2] != before:
                    return True
                if self.deadline is not None and time.time() > self.deadline:
                    break
        return False

    def absorb(self, batch: Batch, haul: Haul) -> None:
        total = self.total
        total.tried += haul.tried
        total.seen |= {key: max(new, total.seen.get(key, new)) for key, new in haul.seen.items()}
        total.stuck = total.stuck or haul.stuck
        if haul.nearest and (total.nearest is None or haul.nearest[0] < total.nearest[0]):
            total.nearest = haul.nearest
        if haul.best and (self.found is None or haul.best[0] < self.found[0]):
            self.found = (*haul.best, batch)
        if self.progress and self.seconds:
            self.progress(time.time() - self.began, self.seconds)
        elif self.progress and self.examples:
            self.progress(total.tried, self.examples)

    def improve(self) -> None:
        """Look for fewer actions, then an earlier t, then simpler numbers."""
        # Making a witness small is bounded work, so it may run a little past the deadline.
        self.deadline = self.deadline and max(self.deadline, time.time() + 5)
        while self.found:
            (n, t, _), _, batch = self.found
            fewest = 3 if self.claim.games == "rps" else 2
            goals = [(smaller, batch.T) for smaller in range(fewest, n)]
            if self.claim.on != "game" and t > self.claim.since:
                goals.append((n, max(1, t - 1) if self.claim.on == "step" else batch.T))
            label = f"{n}/{t}"
            goals += [] if goals and goals[-1][0] == n else [(n, max(1, t))]
            tries = [(*goal, f"{label}/{i}") for goal in goals for i in range(_TRIES_TO_IMPROVE)]
            if not self.search(self.batch(*attempt) for attempt in tries):
                return


def _with_batch(batch: Batch) -> tuple[Batch, Haul]:
    return batch, run_batch(batch)


def as_test(claim: ClaimRef, *, examples: int = 600, seed: int = 0) -> Callable[[], None]:
    """A pytest test that hunts the claim, and fails with the witness unless it held.

    Assign it to a name that starts with `test_`.
    """

    def test() -> None:
        __tracebackhide__ = True
        result = hunt(claim, examples=examples, seed=seed)
        if result.verdict != "held":
            raise AssertionError(f"\n{result}")

    return test
