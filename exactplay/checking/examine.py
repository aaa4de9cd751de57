"""Examining many claims in one pass over one run."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from exactplay.checking.cases import GAME, phase_case, step_spans
from exactplay.checking.hypotheses import unmet_given, unmet_hypothesis
from exactplay.checking.last_phase import first_failure, settled
from exactplay.checking.tables.chain import Link
from exactplay.checking.tables.pages import Page, Watcher, pages
from exactplay.checking.tables.rows import RunPoint
from exactplay.checking.tables.setting import RunWorld
from exactplay.checking.tables.sheet import PhaseSheet, Sheet
from exactplay.checking.tally import Tally
from exactplay.dynamics.pace import paced
from exactplay.dynamics.rounds import opens_phase
from exactplay.numbers.ramp import Ramp
from exactplay.support.errors import ExactplayError, Undecided

_ADVICE = "use a smaller T or fewer claims; `run`, `rate` and `prove` reach further"
_NO_ROUNDS: dict[object, tuple[int]] = {"t": (0,)}


def examine(
    world: RunWorld,
    tallies: Sequence[Tally],
    watcher: Watcher | None = None,
    *,
    drawn: bool = False,
    last_phase: bool = True,
) -> None:
    """Fill in the tallies from rounds 0..T.

    A `drawn` setup is one of many that are of the claim's kind; T or the watcher keeps it short.
    """
    watching = []
    for tally in tallies:
        claim = tally.claim
        try:
            if drawn and (world.setup.is_exact or claim.on != "phase"):
                tally.unmet = unmet_given(claim, world, tally.quickly(world))
            else:
                tally.unmet = unmet_hypothesis(claim, world)
        except Undecided as error:
            tally.stuck = error
        if tally.open and claim.on != "game":
            watching.append(tally)
        elif tally.open:
            _see_game(world, tally)
    try:
        if watching:
            _watch(world, watching, watcher, drawn, last_phase)
    except Undecided as error:
        for tally in watching:
            tally.stuck = error if tally.open else tally.stuck


def _see_game(world: RunWorld, tally: Tally) -> None:
    tally.see_rows(world, _NO_ROUNDS, 0, 1, lambda _: tally.see(GAME, world))


def _watch(
    world: RunWorld,
    tallies: Sequence[Tally],
    watcher: Watcher | None,
    drawn: bool,
    last_phase: bool,
) -> None:
    T, openings = world.setup.T, list[Link]()
    steps, phases = ([one for one in tallies if one.claim.on == on] for on in ("step", "phase"))
    run: Iterator[Page] = pages(world, watcher, bool(steps), bool(phases), drawn)
    for links, counts, is_last in run if drawn else paced(run, T, _ADVICE, _reached):
        if phases:
            openings = _see_new_phases(world, phases, openings, links)
        if not counts:
            is_last = see_steps(world, steps, links[0], T, watcher) is not None
        elif steps:
            _see_sheet(world, steps, links, counts)
        if is_last or not any(tally.open for tally in tallies):
            T = min(T, links[-1].segment.end - 1)
            break
    if last_phase:
        see_last_phase(world, phases, openings, T)
    if not any(tally.failure for tally in tallies):
        links[0].release()


def _reached(page: Page) -> int:
    return page.links[-1].segment.end


def _see_new_phases(
    world: RunWorld, tallies: Sequence[Tally], earlier: Sequence[Link], links: Sequence[Link]
) -> list[Link]:
    """Examine the windows that some links complete; the openings that later windows may need."""
    longest = max([world.window_size(tally.claim) for tally in tallies])
    # Earlier openings are cut loose, so that the links between them can be forgotten.
    kept = [Link(link.stretch, totals=link.totals) for link in earlier[-longest:]]
    fresh = [link for link in links if opens_phase(link.stretch)]
    see_phases(world, tallies, kept + fresh, len(fresh))
    return kept + fresh


def _see_sheet(
    world: RunWorld, tallies: Sequence[Tally], links: list[Link], counts: list[int]
) -> None:
    t, stop = links[0].segment.t, min(sum(counts), world.setup.T + 1 - links[0].segment.t)
    if sum(counts) == stop:
        with suppress(ExactplayError):  # a claim that needs the next round will meet the error
            links, counts = [*links, links[-1].following()], [*counts, 1]
    sheet = Sheet(world, links, counts)
    for tally in tallies:
        if tally.open and (first := max(0, tally.claim.since - t)) < stop:
            tally.see_rows(world, sheet, first, stop, partial(_see_step, tally, sheet))


def _see_step(tally: Tally, sheet: Sheet, row: int) -> None:
    point = sheet.point(row)
    counts = tally.step_counts(point, point.first - point.link.segment.t)
    tally.checked += counts


def see_steps(
    world: RunWorld, tallies: Sequence[Tally], link: Link, T: int, watcher: Watcher | None = None
) -> int | None:
    """Examine the steps of a stretch up to round T, by spans; say where a watcher stops it."""
    wanting, first = [tally for tally in tallies if tally.open], link.segment.t
    for k, span in step_spans(link.stretch, [T + 1, *(tally.claim.since for tally in wanting)]):
        if (t := first + k) > T:
            break
        point = RunPoint(world, link, Ramp((k, 1), span) if span.length > 1 else k)
        due = [tally for tally in wanting if t >= tally.claim.since and tally.open]
        counted = [tally for tally in due if tally.step_counts(point, k)]
        # Only now is it known how many rounds behave like the first.
        for tally in counted:
            tally.checked += span.length
        if watcher and watcher(t + span.length - 1, link.segment):
            return t
    return None


def see_phases(
    world: RunWorld, tallies: Sequence[Tally], openings: Sequence[Link], fresh: int = 1
) -> None:
    """Examine the windows of phases that the latest few openings complete."""
    sheet = PhaseSheet(world, openings)
    for tally in tallies:
        size = world.window_size(tally.claim)
        if fresh and tally.open and (stop := len(openings) - size) > 0:
            slowly = partial(_see_window, tally, sheet, size)
            tally.see_rows(world, sheet, max(0, stop - fresh), stop, slowly)


def _see_window(tally: Tally, sheet: PhaseSheet, size: int, row: int) -> None:
    tally.see(phase_case(sheet.links[row : row + size + 1]), sheet.world)


def see_last_phase(
    world: RunWorld, tallies: Sequence[Tally], openings: Sequence[Link], T: int
) -> None:
    """Examine, as far as they are known by round T, the windows that the run ends in."""
    for tally in tallies:
        ask = partial(tally.ask, world)
        for count in range(min(world.window_size(tally.claim), len(openings)), 0, -1):
            window, passed = openings[-count:], T + 1 - openings[-1].stretch.segment.t
            if tally.open and (answer := settled(ask, world, window, passed)) is not None:
                tally.checked += 1
                tally.failure = None if answer else first_failure(ask, world, window, passed)
