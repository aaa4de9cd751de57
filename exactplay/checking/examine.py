"""Examining many claims in one pass over one run."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from exactplay.checking.blocks import Block, Watcher, blocks
from exactplay.checking.cases import Case, step_case, step_spans
from exactplay.checking.compiled import FAILS, HOLDS
from exactplay.checking.last_phase import first_failure, settled
from exactplay.checking.links import Link
from exactplay.checking.observed import RunWorld
from exactplay.checking.points import RunPoint
from exactplay.checking.sheet import PhaseSheet, Sheet
from exactplay.checking.shortcut import Shortcut
from exactplay.checking.tally import Tally
from exactplay.claims.claim import Claim, setting_for
from exactplay.claims.evaluation import evaluate
from exactplay.claims.scope import unmet_kind
from exactplay.claims.views import GameOnly
from exactplay.dynamics.pace import paced
from exactplay.dynamics.rounds import opens_phase
from exactplay.numbers.ramp import Ramp
from exactplay.support.errors import Undecided

_ADVICE = "use a smaller T; `run`, `rate` and `prove` reach further"
_NO_ROUNDS = {"t": (0,)}


def unmet_hypothesis(claim: Claim, world: RunWorld) -> str | None:
    """The first hypothesis that the setup breaks, in words."""
    return unmet_kind(claim, world.setup) or _unmet_given(claim, world, None)


def _unmet_given(claim: Claim, world: RunWorld, shortcut: Shortcut | None) -> str | None:
    world.kind = claim.kind
    for name, test in claim.given.items():
        if (met := shortcut and shortcut.hypothesis(test)) is None:
            met = evaluate(test, setting_for(claim, world))._value
        if not met:
            return name
    return None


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
            if drawn and world.setup.is_exact:
                tally.unmet = _unmet_given(claim, world, tally.quickly(world))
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
    tally.see_rows(world, _NO_ROUNDS, 0, 1, lambda _: tally.see(Case(None, 0, GameOnly), world))


def _watch(
    world: RunWorld,
    tallies: Sequence[Tally],
    watcher: Watcher | None,
    drawn: bool,
    last_phase: bool,
) -> None:
    T = world.setup.T
    steps = [tally for tally in tallies if tally.claim.on == "step"]
    phases = [tally for tally in tallies if tally.claim.on == "phase"]
    longest = max([tally.claim.window_size(world.n) for tally in phases]) if phases else 0
    openings: list[Link] = []
    run: Iterator[Block] = blocks(world, watcher, bool(steps), bool(phases), drawn)
    for links, counts, is_last in run if drawn else paced(run, T, _ADVICE, _reached):
        if phases:
            # Earlier openings are cut loose, so that the links between them can be forgotten.
            kept = [Link(link.stretch, totals=link.totals) for link in openings[-longest:]]
            fresh = [link for link in links if opens_phase(link.stretch)]
            see_phases(world, phases, openings := kept + fresh, len(fresh))
        if not counts:
            is_last = see_steps(world, steps, links[0], T, watcher) is not None
        elif steps:
            _see_sheet(world, steps, links, counts)
        if is_last or not any(tally.open for tally in tallies):
            T = min(T, links[-1].segment.end - 1)
            break
    if phases and last_phase:
        see_last_phase(world, phases, openings, T)
    if not any(tally.failure for tally in tallies):
        links[0].release()


def _reached(block: Block) -> int:
    return block.links[-1].segment.end


def _see_sheet(
    world: RunWorld, tallies: Sequence[Tally], links: list[Link], counts: list[int]
) -> None:
    t, stop = links[0].segment.t, min(sum(counts), world.setup.T + 1 - links[0].segment.t)
    if sum(counts) == stop:
        with suppress(Exception):  # a claim that needs the next round will meet the error
            links, counts = [*links, links[-1].following()], [*counts, 1]
    sheet = Sheet(world, links, counts)
    for tally in tallies:
        if tally.open and (first := max(0, tally.claim.since - t)) < stop:
            tally.see_rows(world, sheet, first, stop, partial(tally.see_step, sheet))


def see_steps(
    world: RunWorld, tallies: Sequence[Tally], link: Link, T: int, watcher: Watcher | None = None
) -> int | None:
    """Examine the steps of a stretch up to round T, by spans; say where a watcher stops it."""
    wanting, first = [tally for tally in tallies if tally.open], link.segment.t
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
        if watcher and watcher(t + span.length - 1, link.segment):
            return t
    return None


def see_phases(
    world: RunWorld, tallies: Sequence[Tally], openings: Sequence[Link], fresh: int = 1
) -> None:
    """Examine the windows of phases that the latest few openings complete."""
    sheet = PhaseSheet(world, openings)
    for tally in tallies:
        size = tally.claim.window_size(world.n)
        if fresh and tally.open and (stop := len(openings) - size) > 0:
            slowly = partial(tally.see_window, sheet, size)
            tally.see_rows(world, sheet, max(0, stop - fresh), stop, slowly)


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
