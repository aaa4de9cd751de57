"""Examining many claims in one pass over one run."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from exactplay.checking.cases import Case, phase_case, step_case, step_spans, step_view
from exactplay.checking.compiled import FAILS, HOLDS, SILENT
from exactplay.checking.last_phase import first_failure, settled
from exactplay.checking.links import Link
from exactplay.checking.margins import Margins
from exactplay.checking.observed import RunPoint, RunWorld
from exactplay.checking.shortcut import Habits, Shortcut
from exactplay.claims.claim import Claim, setting_for
from exactplay.claims.evaluation import evaluate
from exactplay.claims.scope import unmet_kind
from exactplay.claims.views import GameOnly, Setting
from exactplay.dynamics.pace import paced
from exactplay.dynamics.rounds import opens_phase
from exactplay.dynamics.segment import Segment
from exactplay.language.terms import Truth, engaged
from exactplay.numbers.ramp import Ramp
from exactplay.support.errors import ExactplayError, Undecided

_ADVICE = "use a smaller T; `run`, `rate` and `prove` reach further"
# Told the round that has been reached. If it answers True, the pass ends there.
Watcher = Callable[[int, Segment], bool | None]


@dataclass
class Tally:
    """What has been seen of one claim so far."""

    claim: Claim
    checked: int = 0
    unmet: str | None = None
    failure: Case | None = None
    stuck: Undecided | None = None
    margins: Margins | None = None
    habits: Habits = field(default_factory=Habits)
    shortcut: Shortcut | None = None

    @property
    def open(self) -> bool:
        """Whether further cases could still change the verdict."""
        return not (self.unmet or self.failure or self.stuck)

    def ask(self, world: RunWorld, view: Setting, t: int) -> Truth | None:
        """Evaluate the claim on a view of round t; None if that could not be decided."""
        world.kind = self.claim.kind
        try:
            result = evaluate(self.claim.predicate, view)
        except Undecided as error:
            self.stuck = error
            return None
        if self.margins is not None and result._value:
            self.margins.note(result, t)
        return result

    def answer(self, point: RunPoint) -> int:
        """FAILS, SILENT or HOLDS for a step. Only the predicate itself can say that it fails."""
        if self.shortcut is None:
            self.shortcut = Shortcut(self.claim, point.world, self.habits, self.margins)
        wants_terms = self.margins is not None and self.margins.terms_in == point.first
        if not wants_terms and (answer := self.shortcut(point)):
            return answer
        if (result := self.ask(point.world, step_view(point), point.first)) is None:
            return SILENT
        return (HOLDS if engaged(result) else SILENT) if result._value else FAILS

    def see(self, case: Case, world: RunWorld) -> None:
        """Examine one case."""
        if (result := self.ask(world, case.fresh(world), case.through)) is not None:
            self.checked += not result._value or engaged(result)
            self.failure = None if result._value else case


def unmet_hypothesis(claim: Claim, world: RunWorld) -> str | None:
    """The first hypothesis that the setup breaks, in words."""
    if kind := unmet_kind(claim, world.setup):
        return kind
    world.kind = claim.kind
    tests = claim.given.items()
    return next(
        (name for name, test in tests if not evaluate(test, setting_for(claim, world))._value), None
    )


def examine(
    world: RunWorld,
    tallies: Sequence[Tally],
    watcher: Watcher | None = None,
    *,
    metered: bool = False,
) -> None:
    """Fill in the tallies from rounds 0..T. A `metered` watcher limits the work itself."""
    for tally in tallies:
        try:
            tally.unmet = unmet_hypothesis(tally.claim, world)
        except Undecided as error:
            tally.stuck = error
        if tally.open and tally.claim.on == "game":
            tally.see(Case(None, 0, GameOnly), world)
    watching = [tally for tally in tallies if tally.open and tally.claim.on != "game"]
    try:
        if watching:
            links = _links(world)
            if not metered:
                links = paced(links, world.setup.T, _ADVICE, lambda link: link.stretch.segment.end)
            _watch(world, links, watching, watcher)
    except Undecided as error:
        for tally in watching:
            tally.stuck = error if tally.open else tally.stuck


def _watch(
    world: RunWorld, links: Iterator[Link], tallies: Sequence[Tally], watcher: Watcher | None
) -> None:
    T = world.setup.T
    steps = [tally for tally in tallies if tally.claim.on == "step"]
    phases = [tally for tally in tallies if tally.claim.on == "phase"]
    longest = max((tally.claim.window_size(world.n) for tally in phases), default=0)
    openings: deque[Link] = deque(maxlen=longest + 1)
    for link in links:
        if phases and opens_phase(link.stretch):
            openings.append(Link(link.stretch, totals=link.totals))
            see_phases(world, phases, list(openings))
        last = see_steps(world, steps, link, T, watcher)
        if last is not None or not any(tally.open for tally in tallies):
            T = min(T, link.stretch.segment.end - 1)
            break
    see_last_phase(world, phases, list(openings), T)


def _links(world: RunWorld) -> Iterator[Link]:
    link = world.chain()
    yield link
    while link.stretch.segment.end <= world.setup.T:
        for key, running in list(world.sums.items()):
            try:
                link.following().carried(running)
            except (ExactplayError, ArithmeticError, ValueError):
                del world.sums[key]  # its own claim will meet the error, and report it
        link = link.moved_on(())
        yield link


def see_steps(
    world: RunWorld, tallies: Sequence[Tally], link: Link, T: int, watcher: Watcher | None = None
) -> int | None:
    """Examine the steps of a stretch up to round T, by spans; say where a watcher stops it."""
    wanting, first = [tally for tally in tallies if tally.open], link.stretch.segment.t
    for k, span in step_spans(link.stretch, [T + 1, *(tally.claim.since for tally in wanting)]):
        if (t := first + k) > T:
            break
        point, counted = RunPoint(world, link, Ramp((k, 1), span) if span.length > 1 else k), []
        for tally in wanting:
            if t < tally.claim.since or tally.failure or tally.stuck:
                continue
            if (answer := tally.answer(point)) == HOLDS:
                counted.append(tally)
            elif answer == FAILS:
                tally.checked += 1
                tally.failure = step_case(link, k)
        # Only now is it known how many rounds behave like the first.
        for tally in counted:
            tally.checked += span.length
        if watcher and watcher(t + span.length - 1, link.stretch.segment):
            return t
    return None


def see_phases(world: RunWorld, tallies: Sequence[Tally], openings: Sequence[Link]) -> None:
    """Examine the windows of phases that the latest opening completes."""
    for tally in tallies:
        if tally.open and len(openings) > (size := tally.claim.window_size(world.n)):
            tally.see(phase_case(openings[-size - 1 :]), world)


def see_last_phase(
    world: RunWorld, tallies: Sequence[Tally], openings: Sequence[Link], T: int
) -> None:
    """Examine, as far as they are known by round T, the windows that the run ends in."""
    for tally in tallies:
        world.kind = tally.claim.kind
        for count in range(min(tally.claim.window_size(world.n), len(openings)), 0, -1):
            window, passed = openings[-count:], T + 1 - openings[-1].stretch.segment.t
            if tally.open and (answer := settled(tally.claim, world, window, passed)) is not None:
                tally.checked += 1
                tally.failure = (
                    None if answer else first_failure(tally.claim, world, window, passed)
                )
