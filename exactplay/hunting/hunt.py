"""Hunting for a small counterexample among the setups that a claim allows."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import chain, count, cycle
from typing import NamedTuple

from exactplay.checking.check import needs_proof
from exactplay.checking.examine import examine
from exactplay.checking.margins import Margins
from exactplay.checking.quick import Habits
from exactplay.checking.tally import Tally
from exactplay.checking.witness import Pinning
from exactplay.claims.claim import Claim, Frame
from exactplay.claims.result import Result
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup
from exactplay.hunting.climb import (
    FAR,
    ROUGH_BITS,
    SHRINKING_SECONDS,
    Batch,
    Climb,
    Haul,
    Rank,
    run_batch,
)
from exactplay.hunting.draws import LARGE, Draft, sizes_of
from exactplay.hunting.narrow import fitted
from exactplay.numbers.ramp import at_start
from exactplay.numbers.spectral import settled
from exactplay.numbers.text import brief
from exactplay.record.write import text
from exactplay.search.budget import read_count, read_seconds
from exactplay.support.deadline import NEVER, Deadline, OutOfTime, Timeout
from exactplay.support.workers import Pool, open_pool

DEFAULT_SECONDS = 20.0
_BATCH, _THOROUGH, _SLOW_EVERY, _SHARP_EVERY = 300, 16, 7, 5
# Horizons are drawn from these.
_BRIEF = (*(3, 4, 4, 5, 6, 6, 6, 8, 8, 10, 12) * 3, 40)
_SHORT = (4, 4, 6, 6, 6, 8, 8, 10, 10, 10, 16, 40)
_TIGHT = (1, 2, 2, 3, 3, 4, 4, 6, 6, 10, 20, 60)
_MIXED = (6, 6, 10, 10, 10, 16, 40, 300)
# The work for the runs that a batch follows far. On RPS, 5,000 takes FP past round 10⁶.
_NEAR, _FAR, _FURTHEST = (400,) * 2, (5000, 600, 600, 600), (30_000, 5000, 5000)
_RACE = (200, 1000, 5000)
_TRIES_TO_IMPROVE, _TRIES_JUST_BELOW, _EARLY = 2, 12, 60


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
    timeout: Timeout = None,
) -> Result:
    """Search games, starts, stepsizes and tiebreaks for a witness, then make it small.

    The hunt ends after `seconds` (by default 20) or `examples`. With `examples` alone, the result
    depends only on that and the seed. One that `timeout` cuts short is `undecided`.
    """
    limit = Deadline.after(timeout)
    (target,) = find_claims(claim, suite)
    seconds, examples = read_seconds(seconds), read_count(examples, "the number of examples")
    if not target.finite:
        return needs_proof(target)
    seconds = DEFAULT_SECONDS if seconds is None and examples is None else seconds
    with open_pool(workers, scheduler) as pool:
        hunting = _Hunt(target, seed, seconds, examples, pool, progress, True, limit)
        # Each batch keeps the limit itself. This is for workers that never answer.
        with suppress(OutOfTime):
            limit.later(1.5).run(hunting.in_full)
        return hunting.result()


class _Hunt:
    def __init__(
        self,
        claim: Claim,
        seed: int = 0,
        seconds: float | None = None,
        examples: int | None = None,
        pool: Pool | None = None,
        progress: Callable[[float, float], None] | None = None,
        any_size: bool = False,
        limit: Deadline = NEVER,
    ) -> None:
        self.claim, self.seed, self.pool, self.progress = claim, seed, pool or Pool(), progress
        self.seconds, self.examples, self.began = seconds, examples, time.time()
        self.limit, self.deadline = limit, Deadline.after(seconds).sooner(limit)
        self.total, self.task = Haul(), partial(run_batch, claim, Habits())
        self.any_size = any_size
        self.large = [n for n in LARGE if any_size and claim.kind.shapes(n)]
        self.found: tuple[Rank, Result] | None = None

    def in_full(self) -> None:
        self.search(self.exploring(sizes_of(self.claim)))
        self.improve()

    def result(self) -> Result:
        claim, total = self.claim, self.total
        drawn, fitting = len(total.seen), sum(fits for fits, _ in total.seen.values())
        checked = sum(cases for _, cases in total.seen.values())
        details: dict[str, object] = {"setups": drawn, "met_hypotheses": fitting}
        if self.found:
            return replace(self.found[1], claim=claim, checked=checked, details=details)
        details["closest"], is_cut = None, self.deadline is self.limit and not self.limit.left
        if nearest := total.nearest:
            closest = partial(_closest_call, claim, *nearest[1:])
            details["closest"] = self.deadline.later(1).run_or(closest, lambda _: None)
        notes = [f"{fitting:,} of {drawn:,} setups met the hypotheses"]
        if total.reach.shapes:
            notes.append(total.reach.words(claim))
            details["reach"] = total.reach.to_json(claim)
        if total.unsettled:
            notes.append(f"in {total.unsettled:,} runs, intervals left a comparison unsettled")
        verdict = "held" if checked else "undecided" if total.unsettled else "untested"
        if is_cut:
            verdict, notes = "undecided", [f"{self.limit.reason}, with no failure so far", *notes]
        elif total.stuck or not drawn:
            verdict, notes = "undecided", [notes[0], total.stuck or "time ran out"]
        return Result(claim, verdict, checked, note="; ".join(notes), details=details)

    def exploring(self, sizes: Sequence[int]) -> Iterator[Batch]:
        """Plain batches and sharp ones, until the examples run out."""
        claim, turns = self.claim, [sizes[min(i, len(sizes) - 1)] for i in (0, 1, 0, 2, 1, 0, 1, 3)]
        # With a free matrix and a stepsize, or with an opponent, random draws are seldom tight.
        is_stepped = any(rule.has_stepsize for rule in claim.rules) and not claim.kind.positive
        plain, sharp = self._plain(sizes, turns), self._sharp(sizes, turns)
        order = [plain] * (1 if claim.opponent or is_stepped else _SHARP_EVERY) + [sharp]
        order += [sharp] * bool(claim.opponent or (is_stepped and claim.given))
        for index, batches in enumerate(cycle(order)):
            left = _BATCH if self.examples is None else self.examples - index * _BATCH
            if left <= 0:
                return
            yield replace(next(batches), examples=min(left, _BATCH))

    def _sharp(self, sizes: Sequence[int], turns: Sequence[int]) -> Iterator[Batch]:
        """In turn: games of one small size, large ones, and those of every other size."""
        for index in count():
            among = (
                [turns[index // 3 % len(turns)]],
                self.large or sizes,
                [*sizes[:5], *turns, *sizes],
            )[index % 3]
            far = _RACE[: 2 + (index % 4 == 2)]
            yield Batch(
                among, _TIGHT, f"{self.seed}/sharp/{index}", _BATCH, self.deadline, far, sharp=True
            )

    def _plain(self, sizes: Sequence[int], turns: Sequence[int]) -> Iterator[Batch]:
        """First every size at once; then mostly small ones, a batch each, and some large."""
        for index in count():
            size, label = turns[index // 2 % len(turns)], f"{self.seed}/{index}"
            batch = Batch([size], _BRIEF, label, _BATCH, self.deadline)
            # After the first few batches, only some have the slow work: large games, long runs.
            later, skipped = divmod(index - _THOROUGH, _SLOW_EVERY)
            if later < 0 or not skipped:
                turn = index if later < 0 else _THOROUGH + later
                batch = _with_slow_work(batch, turn, sizes, turns)
            yield batch

    def search(self, batches: Iterable[Batch]) -> bool:
        """Run batches in order until one beats the witness in n or t. Whether one did."""
        before = self.found and self.found[0][:2]
        batches = (replace(batch, may_shrink=self.any_size, limit=self.limit) for batch in batches)
        with closing(self.pool.map(self.task, batches)) as hauls:
            for haul in hauls:
                self.absorb(haul)
                if self.found and self.found[0][:2] != before and self.found[1].witness:
                    return True
                if self.total.stuck or not self.deadline.left:
                    break
        return False

    def absorb(self, haul: Haul) -> None:
        total = self.total
        total.tried += haul.tried
        total.unsettled += haul.unsettled
        total.engaged |= haul.engaged
        total.reach.merge(haul.reach)
        total.seen |= {key: max(new, total.seen.get(key, new)) for key, new in haul.seen.items()}
        total.stuck = total.stuck or haul.stuck
        if haul.nearest and (total.nearest is None or haul.nearest[0] < total.nearest[0]):
            total.nearest = haul.nearest
        # A failure that the verifier could not confirm gives way to any that it could.
        found = filter(None, (self.found, haul.best))
        self.found = min(found, key=lambda pair: (not pair[1].witness, pair[0]), default=None)
        if self.progress and self.seconds:
            self.progress(time.time() - self.began, self.seconds)
        elif self.progress and self.examples:
            self.progress(total.tried, self.examples)

    def improve(self) -> None:
        """Look for fewer actions, then an earlier t, then simpler numbers."""
        # Making a witness small is bounded work, so it may run a little past the deadline.
        if self.found and self.deadline.left < SHRINKING_SECONDS:
            self.deadline = Deadline.after(SHRINKING_SECONDS).sooner(self.limit)
        claim = self.claim
        while self.found:
            (n, t, _), _ = self.found
            usual = (min(max(t, 6), _EARLY),) if claim.on == "step" else _SHORT
            goals = [(smaller, usual) for smaller in sizes_of(claim) if smaller < n]
            earlier = min(t - 1, _EARLY) - max(0, claim.since - 1)
            goals.append((n, (earlier,) if claim.on == "step" and earlier > 0 else usual))
            far = () if t < _EARLY else _FAR
            tries = []
            for size, horizons in goals:
                batch = Batch([size], horizons, f"{self.seed}/{n}/{t}", _BATCH, self.deadline, far)
                # One action fewer is the likeliest gain.
                plain = 1 if far else _TRIES_JUST_BELOW if size == n - 1 else _TRIES_TO_IMPROVE
                tries += [replace(batch, seed=f"{batch.seed}/{i}") for i in range(plain)]
                tries += [replace(batch, far=(), sharp=True)] * (size < n)
            if not self.search(tries):
                return


def _with_slow_work(batch: Batch, turn: int, sizes: Sequence[int], usual: Sequence[int]) -> Batch:
    among = {0: [*sizes, *usual], 3: sizes[-1 - turn // 4 % len(sizes) :][:2]}
    return replace(
        batch,
        sizes=among.get(turn % 4, batch.sizes),
        horizons=_SHORT if turn % 4 else _MIXED,
        far=_FURTHEST if turn % 32 == 13 else _FAR if turn % 8 == 0 else _NEAR * (turn % 2),
        beam=turn % 16 == 5,
    )


def _closest_call(claim: Claim, draft: Draft, t: int) -> dict[str, str] | None:
    """The comparison with the least slack, found again with its terms."""
    setup = (draft._replace(T=t + 1) if draft.T == FAR else draft).setup()
    margins = Margins(0, terms_in=t)
    tally = Tally(claim, margins=margins)
    world = draft.world(setup, ROUGH_BITS)
    examine(world, [tally], lambda now, _: now >= t)
    if margins.closest is None:
        return None
    _, comparison, values = margins.closest
    left, right = (brief(settled(at_start(values(side)))) for side in comparison.args)
    comparison = Pinning(world, values, claim.on == "phase")(comparison)
    return {"comparison": text(comparison), "left": left, "right": right, "setup": str(setup)}


class Survey(NamedTuple):
    """What some seeded runs make of a claim: any failure, and the sizes that met its condition."""

    doubt: Result | None
    met: set[int]

    @property
    def refutation(self) -> Result | None:
        """The failure, if the verifier confirmed it."""
        return self.doubt if self.doubt and self.doubt.witness else None


def survey(claim: Claim, sizes: Sequence[int] | None, *, examples: int = 0) -> Survey:
    """A few runs at these sizes, long ones included; and then a hunt of so many examples."""
    sizes = sizes or sizes_of(claim)
    hunting = _Hunt(claim, examples=examples)
    among = [*sizes, *list(sizes[:2]) * len(sizes)]
    quick = [Batch(among, _MIXED, "survey", 48 + 9 * len(sizes), far=(900, 200))]
    hunting.search(chain(quick, hunting.exploring(sizes)))
    return Survey(hunting.found and hunting.found[1], hunting.total.engaged)


def hunt_from(claim: Claim, seeds: Sequence[Draft], examples: int) -> Result | None:
    """Any failure that is found by climbing from some setups, and then by a hunt of so many."""
    hunting = _Hunt(claim, examples=examples, any_size=True)
    seeded = Batch(sizes_of(claim)[:1], _TIGHT, "seeded", _BATCH, sharp=True, seeds=seeds)
    if hunting.search(chain([seeded] * bool(seeds), hunting.exploring(sizes_of(claim)))):
        hunting.improve()
    return hunting.found and hunting.found[1]


def fitting_setups(claim: Claim, frame: Frame) -> list[Setup]:
    """Some exact setups in one frame that meet a claim's hypotheses."""
    climb = Climb(claim, Batch((), (), "fitting", 0), Habits())
    for index in range(150):
        draft = climb.dealer.draft(frame, 10**6, narrower=False)
        if index >= 140:
            draft = fitted(claim, draft, climb.random) or draft
        if len(climb.fitting) < 24 and (draft.eta != ROOT_OF_HORIZON or claim.eta == draft.eta):
            climb.visit(draft, 0)
    return [draft.setup() for draft in climb.fitting]
