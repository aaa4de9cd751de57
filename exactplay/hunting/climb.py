"""One seeded batch of a hunt: draw setups, climb towards the least slack, and follow a few far."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain

from exactplay.checking.cases import Case
from exactplay.checking.examine import examine
from exactplay.checking.margins import Margins, Site
from exactplay.checking.quick import Habits, Shortcut
from exactplay.checking.tables.setting import COMPARATORS
from exactplay.checking.tally import Tally
from exactplay.checking.witness import refutation
from exactplay.claims.claim import Claim
from exactplay.claims.predicates import indices
from exactplay.claims.result import Result
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import read_setup
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.hunting.draws import Dealer, Draft, in_fractions, pick
from exactplay.hunting.edge import Edges
from exactplay.hunting.edits import edited, edits
from exactplay.hunting.narrow import fitted
from exactplay.hunting.reach import Reach
from exactplay.hunting.smaller import as_zero_sum, without_an_action
from exactplay.hunting.structured import StructuredDealer
from exactplay.numbers.interval import Imprecise
from exactplay.search.budget import Limits
from exactplay.search.extreme import extreme_by
from exactplay.support.deadline import NEVER, Deadline, OutOfTime
from exactplay.support.errors import InputError, Undecided

# Enough for most short runs, and few enough that exact values are given up early.
ROUGH_BITS = 192
FAR = 10**12
SHRINKING_SECONDS = 5
_COMPLEXITY_PER_ACTION, _SHORT_WORK, _SIMPLIFYING_WORK = 40, 120, 30_000
# A neighbour is played a little past the round where its parent came nearest.
_BEYOND, _AFFORDABLE = 3, 14
_UNMETERED, _LAST_PHASE_EVERY, _WARY = 40, 24, 3
# Further work, to get to the first round that a claim speaks of.
_MOST_RUN_UP = 2000
# What a round in intervals may cost, where a plain one costs 1.
_IN_INTERVALS = 8
_SIZE_PER_EXAMPLE, _RUNNERS = 100, 8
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
    deadline: Deadline = NEVER
    far: Sequence[int] = ()
    beam: bool = False
    # Whether its setups are structured, at the edge of `given`, and edited in fine steps.
    sharp: bool = False
    # Setups to visit first.
    seeds: Sequence[Draft] = ()
    # Whether a witness may have fewer actions than `sizes`.
    may_shrink: bool = False
    # The search ends at its `deadline`, and the work on a failure here.
    limit: Deadline = NEVER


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


def run_batch(claim: Claim, habits: Habits, batch: Batch) -> Haul:
    """Examine the batch's setups, and make the best failure among them as simple as possible.

    The batches that one process runs for a hunt share their `habits`.
    """
    climb = Climb(claim, batch, habits)
    with suppress(OutOfTime):
        batch.deadline.run(climb.explore)
    if climb.failure:
        with suppress(OutOfTime):
            batch.deadline.later(SHRINKING_SECONDS).sooner(batch.limit).run(climb.simplify)
        rank, draft, case = climb.failure
        setup, comparators = draft.setup(), in_fractions(draft.comparators)
        bits = 0 if setup.is_exact else ROUGH_BITS
        climb.haul.best = rank, refutation(claim, setup, case, 1, bits, comparators, batch.limit)
    return climb.haul


class _Meter:
    """Ends a run once it has cost so much. Long numbers, large games and predicates cost more."""

    def __init__(self, work: float, shortcut: Shortcut) -> None:
        self.left, self.reached, self.shortcut = work, 0, shortcut

    def __call__(self, t: int, segment: Segment) -> bool:
        cost = (3 if segment.memory else 1) + 4 * hasattr(segment.y[0][0], "ends")
        cost += (segment.bits() / 1000) ** 1.5
        self.left -= cost * max(1, sum(map(len, segment.y)) / 5, self.shortcut.size / 25)
        # A run that has settled for good goes any distance, which says little of the hunt's reach.
        self.reached = min(t, 2 * segment.t + 1000)
        return bool(self.left < 0)


class Climb:
    """Keeps, for each inequality of the claim, the setup that came nearest to breaking it."""

    def __init__(self, claim: Claim, batch: Batch, habits: Habits) -> None:
        self.claim, self.batch, self.haul = claim, batch, Haul()
        self.dealer = (StructuredDealer if batch.sharp else Dealer)(claim, batch.seed)
        self.random, self.habits = self.dealer.random, habits
        self.edges = Edges(claim, self.random)
        self.leaders: dict[Site, tuple[float, Draft, int]] = {}
        # Those whose slack was still shrinking when their run ended.
        self.shrinking: list[tuple[float, Draft]] = []
        self.visited: list[Draft] = []
        self.fitting: list[Draft] = []
        self.relevant: list[Draft] = []
        self.failure: tuple[Rank, Draft, Case] | None = None
        self.spent, self.skipped = 0.0, min(1, indices(claim.predicate))

    def explore(self) -> None:
        """Draw, climb and go far."""
        batch = self.batch
        for seed in batch.seeds:
            self.visit(seed)
            self.visit(self.edges.moved(seed))
        self.draw(0 if batch.seeds else -(-batch.examples // (2 if batch.sharp else 3)))
        while self.visited and self.haul.tried < batch.examples:
            self.step()
        if self.claim.on != "game":
            (self.race if batch.sharp else self.go_far)()
            if batch.beam and not self.failure:
                self.follow_the_beam()

    def draw(self, count: int) -> None:
        """Visit fresh setups. Where few meet the hypotheses, the solver makes some that do."""
        batch, dealer, sizes = self.batch, self.dealer, list(dict.fromkeys(self.batch.sizes))
        for index in range(count):
            if self.haul.tried < count:
                n = sizes[index] if index < len(sizes) else pick(self.random, batch.sizes)
                draft = dealer.draft(dealer.frame(n), self._horizon())
                self.visit(dealer.with_comparators(self._sharpened(draft, 3 / 4)))
        is_narrow = self.claim.given and len(self.fitting) * 20 < count and not batch.sharp
        for n in sizes * max(1, 4 // len(sizes)) if is_narrow else ():
            if not self.failure:
                draft = dealer.draft(dealer.frame(n), self._horizon(), narrower=False)
                if fit := fitted(self.claim, draft, self.random):
                    self.visit(dealer.with_comparators(fit))

    def _sharpened(self, draft: Draft, chance: float) -> Draft:
        is_due = self.batch.sharp and self.random.random() < chance
        return self.edges.moved(draft) if is_due else draft

    def _horizon(self) -> int:
        horizon = pick(self.random, self.batch.horizons)
        # It takes a few rounds to finish a phase.
        return horizon + (2 if self.claim.on == "phase" else max(0, self.claim.since - 1))

    def step(self) -> None:
        """Visit a neighbour of the failure, of a leader, or of a setup that at least applied."""
        random, leaders = self.random, [*self.leaders.values()]
        if self.failure:
            parent = self.failure[1]
            if self.batch.may_shrink and random.randrange(2):
                parent = next(without_an_action(parent, random), parent)
        elif leaders and random.random() < 3 / 4:
            _, parent, t = pick(random, leaders)
            if not parent.is_rooted and t + _BEYOND < parent.T:
                parent = parent._replace(T=t + _BEYOND)
            # Long runs come nearest by sheer length, and would take all the time.
            if random.random() * parent.T > _AFFORDABLE:
                parent = self._cheap_parent()
        else:
            parent = self._cheap_parent()
        if self.batch.sharp and random.random() < (3 / 4 if parent.is_large else 1 / 3):
            self.visit(self._crossed(parent))
            return
        draft = parent
        for _ in range(pick(self.random, (1, 1, 2, 3))):
            draft = edited(draft, self.claim, random, self.batch.sharp)
        if draft.comparators and random.random() < 1 / 4:
            draft = self.dealer.with_comparators(draft)
        # Ties and boundaries thin out as the numbers grow, so only a gain in slack may grow them.
        length = draft.complexity
        if (
            length <= _COMPLEXITY_PER_ACTION * max(draft.frame.shape)
            or length <= 2 * parent.complexity
        ):
            self.visit(self._sharpened(draft, 3 / 4 * (draft.values is not parent.values)))
        else:
            self.haul.tried += 1

    def _crossed(self, parent: Draft) -> Draft:
        """The parent with one or two parts drawn anew, since small edits spoil a structure."""
        fresh = self.dealer.draft(parent.frame, self._horizon(), narrower=False)
        parts = [
            "starts",
            "T",
            *["eta"] * parent.frame.rule.has_stepsize,
            *["moves"] * bool(fresh.moves),
        ]
        parts += ["values"] * 2 * (parent.kind is fresh.kind)
        taken = {name: getattr(fresh, name) for name in self.random.choices(parts, k=2)}
        draft = self._sharpened(parent._replace(**taken), 3 / 4 * ("values" in taken))
        is_stale = "values" in taken or self.random.randrange(2)
        return self.dealer.with_comparators(draft) if is_stale else draft

    def _cheap_parent(self) -> Draft:
        pool = self.relevant or self.fitting or self.visited
        first, second = pick(self.random, pool), pick(self.random, pool)
        return first if first.T <= second.T else second

    def race(self) -> None:
        """Follow those whose slack shrinks: ever fewer of them, ever further, while it does."""
        for stage, work in enumerate(self.batch.far):
            order = sorted(self.shrinking, key=lambda pair: pair[0])
            runners, self.shrinking = dict.fromkeys(d._replace(T=FAR) for _, d in order), []
            for draft in [*runners][: max(1, _RUNNERS // 3**stage)]:
                if not self.failure:
                    self.visit(draft, work)

    def go_far(self) -> None:
        """Follow those whose slack shrinks, under named tiebreaks, and some others."""
        order = [draft for _, draft in sorted(self.shrinking, key=lambda pair: pair[0])[:2]]
        others = [d for d in self.relevant or self.fitting if not d.is_rooted]
        # A run that is small and plays vertices goes furthest for its cost.
        others = sorted(
            self.random.sample(others, min(8, len(others))), key=lambda d: max(d.frame.shape)
        )
        for index, work in enumerate(self.batch.far if order or others else ()):
            pool = order if order and (index % 2 == 0 or not others) else others
            draft = pool[index // 4 % len(pool)]._replace(T=FAR)
            if draft.frame.rule.typical.ties and not self.claim.tiebreak:
                draft = draft._replace(tiebreak=["stay", "first", *FIXED_RULES][index % 6])
            if not self.failure:
                self.visit(draft, work)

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
            fp = read_setup(setup.game, start=setup.start, start2=setup.start2, T=_BEAM_ROUNDS)
            worst = extreme_by(fp, "max", 6, Limits(max_states=_BEAM_STATES))
        except (InputError, Undecided):
            return
        self.visit(
            draft._replace(tiebreak=worst.run.setup.tiebreak, T=_BEAM_ROUNDS), 4 * _BEAM_ROUNDS
        )

    def simplify(self) -> None:
        """Take edits that lower the failure's rank, until none does or the work runs out."""
        settled, most = None, self.spent + _SIMPLIFYING_WORK
        while self.failure and self.failure[0] != settled:
            settled, draft, case = self.failure
            if not draft.is_rooted and max(self.batch.horizons) < draft.T:
                draft = draft._replace(T=case.through)
            smaller = [*without_an_action(draft, self.random)] if self.batch.may_shrink else []
            at_the_edge = map(self.edges.moved, smaller if self.batch.sharp else ())
            for edit in chain(smaller, at_the_edge, as_zero_sum(draft), edits(draft, self.claim)):
                if self.spent >= most or self.failure[0] != settled:
                    break
                if edit.tiebreak is not draft.tiebreak or not hasattr(edit.tiebreak, "script"):
                    self.visit(edit, _SIMPLIFYING_WORK / 10)

    def visit(self, draft: Draft, work: float = _SHORT_WORK) -> None:
        """Examine one setup, unless it has been."""
        haul = self.haul
        haul.tried += draft.T != FAR
        key = draft.fingerprint
        if key in haul.seen and work == _SHORT_WORK:
            return
        try:
            setup = draft.quick_setup()
        except InputError:
            if not draft.kind.names:
                raise
            draft.frame.rule.programs(draft.frame.shape)  # in case the rule is what is at fault
            return  # a family need not be defined for every value
        margins = Margins(self.skipped, ties=not self.batch.sharp)
        is_short = work == _SHORT_WORK and not self.failure
        wary = len(self.fitting) < _WARY and is_short and bool(self.batch.far)
        tally = Tally(self.claim, margins=margins, habits=self.habits, wary=wary)
        # What fails in a short run's last phase mostly fails in a finished phase of another.
        last_phase = not is_short or len(haul.seen) % _LAST_PHASE_EVERY == 0
        world = draft.world(setup, ROUGH_BITS)
        is_free = is_short and setup.is_exact and draft.T <= _UNMETERED
        run_up = min(self.claim.since, _MOST_RUN_UP) * (1 if setup.is_exact else _IN_INTERVALS)
        allowed = work and work + run_up
        meter = None if is_free else _Meter(allowed, tally.quickly(world))
        examine(world, [tally], meter, drawn=True, last_phase=last_phase)
        self.dealer.compared |= {p for p, name in enumerate(COMPARATORS) if name in world.reads}
        # A large game counts for several examples, and for more if the predicate grows with it.
        extra = (
            draft.is_large * (len(draft.values) + tally.quickly(world).size) // _SIZE_PER_EXAMPLE
        )
        haul.tried += extra
        self.spent += 3 * (1 + extra) + (allowed - meter.left if meter else draft.T / 2)
        reached = meter.reached if meter else draft.T
        seen = not tally.unmet, min(tally.checked, reached + 1)
        haul.seen[key] = max(haul.seen.get(key, seen), seen)
        self._take_in(draft, tally, reached)
        if not tally.failure:
            self._take_in_margins(draft, margins, reached, leads=work <= _SHORT_WORK)

    def _take_in_margins(self, draft: Draft, margins: Margins, reached: int, leads: bool) -> None:
        leaders, haul = self.leaders, self.haul
        for site, (slack, t) in margins.items():
            if leads and (site not in leaders or slack <= leaders[site][0]):
                leaders[site] = slack, draft, t
            if (leads or self.batch.sharp) and 2 * t > reached > 4 and not draft.is_rooted:
                self.shrinking.append((slack, draft))
            if haul.nearest is None or slack < haul.nearest[0]:
                haul.nearest = slack, draft, t

    def _take_in(self, draft: Draft, tally: Tally, reached: int) -> None:
        haul, is_near = self.haul, draft.T != FAR
        if is_near:
            self.visited.append(draft)
        if tally.unmet:
            return
        if is_near:
            self.fitting.append(draft)
        if isinstance(tally.stuck, Imprecise):
            haul.unsettled += 1
        elif tally.stuck and not draft.is_large:  # a large game may be too much for the predicate
            haul.stuck = haul.stuck or str(tally.stuck)
        if tally.checked or not tally.stuck:
            haul.reach.add(draft, reached)
        if tally.checked:
            self.relevant += [draft] * is_near
            haul.engaged.add(max(draft.frame.shape))
        if case := tally.failure:
            rank = max(draft.frame.shape), int(case.now.t()) if case.now else 0, draft.complexity
            if self.failure is None or rank < self.failure[0]:
                self.failure = rank, draft, case
