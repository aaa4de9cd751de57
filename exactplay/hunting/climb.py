"""One seeded batch of a hunt: draw setups, climb towards the least slack, and follow a few far."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any

from exactplay.checking.cases import Case
from exactplay.checking.examine import Tally, examine
from exactplay.checking.margins import Margins, Site
from exactplay.checking.observed import RunWorld
from exactplay.checking.shortcut import Habits
from exactplay.checking.witness import refutation
from exactplay.claims.claim import Claim
from exactplay.claims.evaluation import indices
from exactplay.claims.result import Result
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.hunting.draws import Dealer, Draft
from exactplay.hunting.edits import edited, edits
from exactplay.hunting.narrow import fitted
from exactplay.hunting.reach import Reach
from exactplay.numbers.interval import Imprecise
from exactplay.search.extreme import extreme_regret
from exactplay.support.errors import InputError, Undecided

# Enough for most short runs, and few enough that exact values are given up early.
ROUGH_BITS = 192
FAR = 10**12
_COMPLEXITY_PER_ACTION, _SHORT_WORK, _SIMPLIFYING_WORK = 40, 120, 30_000
_BEAM_ROUNDS, _BEAM_STATES = 1500, 40_000
# A failure's rank: n, then t, then the complexity of its numbers. Lower is a better witness.
Rank = tuple[int, int, int]


@dataclass(frozen=True)
class Batch:
    """Each setup takes a size and a horizon from these. `far` has the work for each long run."""

    sizes: Sequence[int]
    horizons: Sequence[int]
    seed: str
    examples: int
    deadline: float | None = None
    far: Sequence[int] = ()
    beam: bool = False


@dataclass
class Haul:
    """What a batch found."""

    tried: int = 0
    # For each distinct setup: whether it met the hypotheses, and its count of cases.
    seen: dict[bytes, tuple[bool, int]] = field(default_factory=dict)
    reach: Reach = field(default_factory=Reach)
    engaged: set[int] = field(default_factory=set)
    unsettled: int = 0
    stuck: str | None = None
    best: tuple[Rank, Result] | None = None
    # The least slack, with its draft and round.
    nearest: tuple[float, Draft, int] | None = None


def run_batch(claim: Claim, batch: Batch) -> Haul:
    """Examine the batch's setups, and make the best failure among them as simple as possible."""
    climb = Climb(claim, batch)
    climb.draw(-(-batch.examples // 3))
    while climb.visited and climb.haul.tried < batch.examples and climb.has_time():
        climb.step()
    for draft, work in zip(climb.promising(), batch.far, strict=False):
        if not climb.failure and climb.has_time():
            climb.visit(draft, work)
    if batch.beam and not climb.failure and climb.has_time():
        climb.follow_the_beam()
    if climb.failure:
        climb.simplify()
        rank, _, setup, case = climb.failure
        climb.haul.best = (
            rank,
            refutation(claim, setup, case, 1, 0 if setup.is_exact else ROUGH_BITS),
        )
    return climb.haul


class _Meter:
    """Ends a run once it has cost so much. Long numbers cost more."""

    def __init__(self, work: float) -> None:
        self.left, self.reached = work, 0

    def __call__(self, t: int, segment: Segment) -> bool:
        first = segment.y[0][0]
        bits = (
            getattr(first, "denominator", segment.scale).bit_length() + segment.scale.bit_length()
        )
        self.left -= (
            (3 if segment.memory else 1) + (bits / 1000) ** 1.5 + 4 * hasattr(first, "ends")
        )
        # A run that has settled for good goes any distance, which says little of the hunt's reach.
        self.reached = min(t, 2 * segment.t + 1000)
        return bool(self.left < 0)


class Climb:
    """Keeps, for each inequality of the claim, the setup that came nearest to breaking it."""

    def __init__(self, claim: Claim, batch: Batch) -> None:
        self.claim, self.batch, self.haul = claim, batch, Haul()
        self.dealer, self.habits = Dealer(claim, batch.seed), Habits()
        self.random = self.dealer.random
        self.leaders: dict[Site, tuple[float, Draft]] = {}
        # Those whose slack was still shrinking when their run ended.
        self.shrinking: list[tuple[float, Draft]] = []
        self.visited: list[Draft] = []
        self.fitting: list[Draft] = []
        self.relevant: list[Draft] = []
        self.failure: tuple[Rank, Draft, Setup, Case] | None = None
        self.spent = 0.0

    def has_time(self) -> bool:
        """Whether the batch may go on."""
        return self.batch.deadline is None or time.time() < self.batch.deadline

    def draw(self, count: int) -> None:
        """Visit fresh setups. Where few meet the hypotheses, the solver makes some that do."""
        batch, dealer, sizes = self.batch, self.dealer, list(dict.fromkeys(self.batch.sizes))
        for index in range(count):
            if self.has_time():
                n = sizes[index] if index < len(sizes) else self.random.choice(batch.sizes)
                self.visit(dealer.draft(dealer.frame(n), self._horizon()))
        for n in (
            sizes * max(1, 4 // len(sizes))
            if self.claim.given and len(self.fitting) * 6 < count
            else ()
        ):
            if self.has_time() and not self.failure:
                draft = dealer.draft(dealer.frame(n), self._horizon(), narrower=False)
                if fit := fitted(self.claim, draft, self.random):
                    self.visit(fit)

    def _horizon(self) -> int:
        return self.random.choice(self.batch.horizons) + max(0, self.claim.since - 1)

    def step(self) -> None:
        """Visit a neighbour of the failure, of a leader, or of a setup that at least applied."""
        parents = [draft for _, draft in self.leaders.values()]
        if self.failure:
            parents = [self.failure[1]]
        elif not parents or self.random.randrange(4) == 0:
            parents = self.relevant or self.fitting or self.visited
        draft = parent = self.random.choice(parents)
        for _ in range(self.random.choice((1, 1, 2, 3))):
            draft = edited(draft, self.random, any_tiebreak=not self.claim.tiebreak)
        # Ties and boundaries thin out as the numbers grow, so only a gain in slack may grow them.
        most = max(2 * parent.complexity, _COMPLEXITY_PER_ACTION * max(draft.frame.shape))
        if draft.complexity <= most:
            self.visit(draft)
        else:
            self.haul.tried += 1

    def promising(self) -> Iterator[Draft]:
        """Setups to follow far: those whose slack shrinks, under named tiebreaks, and others."""
        order = [draft for _, draft in sorted(self.shrinking, key=lambda pair: pair[0])[:2]]
        others = [d for d in self.relevant or self.fitting if d.eta != ROOT_OF_HORIZON]
        # A run that is small and plays vertices goes furthest for its cost.
        others = sorted(
            self.random.sample(others, min(8, len(others))), key=lambda d: max(d.frame.shape)
        )
        for index in range(len(self.batch.far) if order or others else 0):
            pool = order if order and (index % 2 == 0 or not others) else others
            draft = pool[index // 4 % len(pool)]._replace(T=FAR)
            if draft.frame.rule.typical.ties and not self.claim.tiebreak:
                draft = draft._replace(tiebreak=["stay", "first", *FIXED_RULES][index % 6])
            yield draft

    def follow_the_beam(self) -> None:
        """Try the tiebreak under which a narrow search finds the most regret."""
        pool = [d for _, d in sorted(self.shrinking, key=lambda pair: pair[0])] + self.relevant
        plain = (
            d for d in pool if max(d.frame.shape) <= 4 and not d.frame.alternate and not d.duals
        )
        if self.claim.tiebreak or not (
            draft := next((d for d in plain if d.setup().accelerator and d.setup().ties), None)
        ):
            return
        if not draft.kind.names and self.random.randrange(2) and draft.kind.positive:
            draft = draft._replace(values=(draft.values[0],) * len(draft.values))
        setup = draft.setup()
        try:
            worst = extreme_regret(
                setup.game,
                T=_BEAM_ROUNDS,
                start=setup.start,
                start2=setup.start2,
                beam=6,
                max_states=_BEAM_STATES,
            )
        except (InputError, Undecided):
            return
        self.visit(
            draft._replace(tiebreak=worst.run.setup.tiebreak, T=_BEAM_ROUNDS), 4 * _BEAM_ROUNDS
        )

    def simplify(self) -> None:
        """Take edits that lower the failure's rank, until none does or the work runs out."""
        settled, most = None, self.spent + _SIMPLIFYING_WORK
        while self.failure and self.failure[0] != settled:
            settled, draft, _, case = self.failure
            if draft.eta != ROOT_OF_HORIZON and max(self.batch.horizons) < draft.T:
                draft = draft._replace(T=case.through)
            for edit in edits(draft, any_tiebreak=not self.claim.tiebreak):
                scripted = edit.tiebreak is draft.tiebreak and hasattr(edit.tiebreak, "script")
                if self.spent < most and not scripted:
                    self.visit(edit, _SIMPLIFYING_WORK / 10)

    def visit(self, draft: Draft, work: float = _SHORT_WORK) -> None:
        """Examine one setup, unless it has been."""
        haul = self.haul
        haul.tried += draft.T != FAR
        key = _fingerprint(draft)
        if key in haul.seen and work == _SHORT_WORK:
            return
        try:
            setup = draft.setup()
        except InputError:
            if not draft.kind.names:
                raise
            return  # a family need not be defined for every value
        margins, meter = Margins(min(1, indices(self.claim.predicate))), _Meter(work)
        tally = Tally(self.claim, margins=margins, habits=self.habits)
        examine(RunWorld(setup, 0 if setup.is_exact else ROUGH_BITS), [tally], meter, metered=True)
        self.spent += work - meter.left + 3
        haul.seen[key] = max(haul.seen.get(key, (False, 0)), (not tally.unmet, tally.checked))
        self._take_in(draft, setup, tally, meter.reached)
        for site, (slack, t) in () if tally.failure or work > _SHORT_WORK else margins.items():
            if site not in self.leaders or slack <= self.leaders[site][0]:
                self.leaders[site] = slack, draft
            if 2 * t > meter.reached > 4 and draft.eta != ROOT_OF_HORIZON:
                self.shrinking.append((slack, draft))
        for slack, t in () if tally.failure else margins.values():
            if haul.nearest is None or slack < haul.nearest[0]:
                haul.nearest = slack, draft, t

    def _take_in(self, draft: Draft, setup: Setup, tally: Tally, reached: int) -> None:
        haul, size = self.haul, max(draft.frame.shape)
        if draft.T != FAR:
            self.visited.append(draft)
            self.fitting += [draft] * (not tally.unmet)
            self.relevant += [draft] * bool(tally.checked)
        if isinstance(tally.stuck, Imprecise):
            haul.unsettled += 1
        elif tally.stuck:
            haul.stuck = haul.stuck or str(tally.stuck)
        if not tally.unmet and (tally.checked or not tally.stuck):
            haul.reach.add(draft, reached)
        haul.engaged |= {size} if tally.checked else set()
        if case := tally.failure:
            rank = size, int(case.now.t()) if case.now else 0, draft.complexity
            if self.failure is None or rank < self.failure[0]:
                self.failure = rank, draft, setup, case


def _fingerprint(draft: Draft) -> bytes:
    # A longer run of the same setup repeats a shorter one's cases, unless η depends on T.
    horizon: Any = draft.T if draft.eta == ROOT_OF_HORIZON else None
    frame = draft.frame
    numbers = [
        (q.numerator, q.denominator) for v in (draft.values, *draft.starts, *draft.duals) for q in v
    ]
    parts = (
        frame.rule.name,
        frame[1:],
        draft.kind.name,
        numbers,
        draft.tiebreak,
        str(draft.eta),
        horizon,
    )
    return blake2b(repr(parts).encode(), digest_size=8).digest()
