"""Walking a run and handing each step and each finished phase to the claims that want it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from exactplay.checking.observed import RunPhase, RunPoint, RunWorld
from exactplay.claims.claim import Claim
from exactplay.claims.views import Phase, Setting, State, phase_window
from exactplay.dynamics.rounds import Round, Stretch
from exactplay.dynamics.segment import Segment
from exactplay.numbers.ramp import Ramp, Span


class Case(NamedTuple):
    """One place where a claim is examined. `fresh` rebuilds its view on plain numbers.

    `bare` holds the segments of a state that was set up directly, with no run before it.
    """

    now: Round | None
    through: int
    fresh: Callable[[RunWorld], Setting]
    bare: Sequence[Segment] = ()


def step_view(world: RunWorld, stretch: Stretch, following: Stretch, k: int, span: Span) -> State:
    """The steps from round k of a stretch on, as many as the span allows."""
    at = Ramp((k, 1), span) if span.length > 1 else k
    after = Round(stretch, at + 1) if k + 1 < stretch.segment.length else Round(following, 0)
    return State(world, RunPoint(world, Round(stretch, at)), RunPoint(world, after))


def step_case(stretch: Stretch, following: Stretch, k: int) -> Case:
    """The single step from round k of a stretch."""
    now = Round(stretch, k)
    return Case(now, now.t() + 1, lambda world: step_view(world, stretch, following, k, Span(1)))


def step_spans(stretch: Stretch, breaks: Sequence[int]) -> Iterator[tuple[int, Span]]:
    """Cover a stretch's steps with spans. The consumer may shorten each before asking for the next.

    The last step leaves the segment, so it stands alone; no span runs across a round in `breaks`.
    """
    k, first, length = 0, stretch.segment.t, stretch.segment.length
    while k < length:
        stops = [length - 1, *(t - first for t in breaks if t - first > k)]
        span = Span(max(1, min(stops) - k))
        yield k, span
        k += span.length


def window_size(claim: Claim, n: int) -> int:
    """How many consecutive phases the claim looks at."""
    return max(1, claim.window(n)) if claim.window else 1


def phase_case(openings: Sequence[Stretch]) -> Case:
    """The phases between consecutive opening stretches, as one window."""

    def fresh(world: RunWorld) -> Phase:
        starts = [stretch.phase for stretch in openings if stretch.phase]
        phases = [RunPhase(world, *pair) for pair in pairwise(starts)]
        return phase_window(world, [RunPoint(world, Round(s, 0)) for s in openings], phases)

    return Case(Round(openings[0], 0), openings[-1].segment.t, fresh)
