"""Examining many claims in one pass over one run."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from exactplay.checking.cases import (
    Case,
    phase_case,
    step_case,
    step_spans,
    step_view,
    window_size,
)
from exactplay.checking.observed import RunWorld
from exactplay.claims.claim import Claim, evaluate, per_action, setting_for, unmet_kind
from exactplay.claims.explain import Site, margins
from exactplay.claims.views import GameOnly, Setting
from exactplay.dynamics.engine import segments
from exactplay.dynamics.pace import paced
from exactplay.dynamics.rounds import Stretch, opens_phase, stretches
from exactplay.language.terms import Truth
from exactplay.language.vocabulary import engaged
from exactplay.support.errors import Undecided

_ADVICE = "use a smaller T; `run`, `rate` and `prove` reach further"


@dataclass
class Tally:
    """What has been seen of one claim so far."""

    claim: Claim
    checked: int = 0
    unmet: str | None = None
    failure: Case | None = None
    stuck: Undecided | None = None
    # Given a dict, it is filled with the least margin that each inequality has had.
    margins: dict[Site, tuple[Any, Truth]] | None = None

    @property
    def open(self) -> bool:
        """Whether further cases could still change the verdict."""
        return not (self.unmet or self.failure or self.stuck)

    def ask(self, view: Setting) -> Truth | None:
        """Evaluate the claim on a view; None if that could not be decided."""
        try:
            result = evaluate(self.claim.predicate, view)
        except Undecided as error:
            self.stuck = error
            return None
        if self.margins is not None and result.value:
            # A claim about each action i has the same inequalities for every i.
            skipped = int(per_action(self.claim.predicate))
            for site, margin, comparison in margins(result):
                known = self.margins.get(site[skipped:])
                if known is None or margin < known[0]:
                    self.margins[site[skipped:]] = margin, comparison
        return result

    def see(self, case: Case, world: RunWorld) -> None:
        """Examine one case."""
        if (result := self.ask(case.fresh(world))) is not None:
            self.checked += not result.value or engaged(result)
            self.failure = None if result.value else case


def unmet_hypothesis(claim: Claim, world: RunWorld) -> str | None:
    """The first hypothesis that the setup breaks, in words."""
    if kind := unmet_kind(claim, world.setup):
        return kind
    setting = setting_for(claim, world)
    return next(
        (name for name, test in claim.given.items() if not evaluate(test, setting).value), None
    )


def examine(world: RunWorld, tallies: Sequence[Tally]) -> None:
    """Fill in the tallies from rounds 0..T of the world's run."""
    setup = world.setup
    for tally in tallies:
        try:
            tally.unmet = unmet_hypothesis(tally.claim, world)
        except Undecided as error:
            tally.stuck = error
        if tally.open and tally.claim.on == "game":
            tally.see(Case(None, 0, GameOnly), world)
    watching = [tally for tally in tallies if tally.open and tally.claim.on != "game"]
    if not watching:
        return
    # Step T reads x^(T+1), so the run is followed one round past its horizon.
    run = paced(segments(setup, setup.T + 2, world.bits), setup.T, _ADVICE)
    try:
        _watch(world, watching, stretches(setup, run))
    except Undecided as error:
        for tally in watching:
            tally.stuck = error if tally.open else tally.stuck


def _watch(world: RunWorld, tallies: Sequence[Tally], run: Iterable[Stretch]) -> None:
    T = world.setup.T
    longest = max(window_size(tally.claim, world.n) for tally in tallies)
    openings: deque[Stretch] = deque(maxlen=longest + 1)
    last = None
    for stretch in run:
        if last is not None:
            see_steps(world, tallies, last, stretch, T)
        if opens_phase(stretch) and stretch.segment.t <= T:
            openings.append(stretch)
            see_phases(world, tallies, list(openings))
        if not any(tally.open for tally in tallies):
            return
        last = stretch
    if last is not None:
        see_steps(world, tallies, last, last, T)


def see_steps(
    world: RunWorld, tallies: Sequence[Tally], stretch: Stretch, following: Stretch, T: int
) -> None:
    """Examine every step of a stretch up to round T, a span at a time."""
    wanting = [tally for tally in tallies if tally.claim.on == "step" and tally.open]
    if not wanting:
        return
    for k, span in step_spans(stretch, [T + 1, *(tally.claim.since for tally in wanting)]):
        t = stretch.segment.t + k
        if t > T:
            return
        view = step_view(world, stretch, following, k, span)
        counted = []
        for tally in wanting:
            if t < tally.claim.since or not tally.open or (result := tally.ask(view)) is None:
                continue
            if not result.value:
                tally.checked += 1
                tally.failure = step_case(stretch, following, k)
            elif engaged(result):
                counted.append(tally)
        # Only now is it known how many rounds behave like the first.
        for tally in counted:
            tally.checked += span.length


def see_phases(world: RunWorld, tallies: Sequence[Tally], openings: Sequence[Stretch]) -> None:
    """Examine the windows of phases that the latest opening completes."""
    for tally in tallies:
        if tally.claim.on == "phase" and tally.open:
            size = window_size(tally.claim, world.n) + 1
            if len(openings) >= size:
                tally.see(phase_case(openings[-size:]), world)
