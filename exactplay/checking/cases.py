"""The places in a run where a claim is examined: steps, and windows of phases."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from exactplay.checking.links import Link
from exactplay.checking.observed import RunWorld
from exactplay.checking.points import RunPhase, RunPoint
from exactplay.claims.slots import SlotPoint
from exactplay.claims.views import Phase, Point, Setting, Source, State, phase_window
from exactplay.dynamics.rounds import Round, Stretch
from exactplay.dynamics.segment import Segment
from exactplay.numbers.ramp import Span
from exactplay.support.limits import MOST_AHEAD

# Up to so many rounds are quicker one at a time than as ramps.
_FEW_ROUNDS = 5


class Case(NamedTuple):
    """One place where a claim is examined. `fresh` rebuilds its view on plain numbers.

    `bare` holds the segments of a state that was set up directly, with no run before it. An
    `unfinished` case has unknowns, for what follows a phase that has not ended.
    """

    now: Round | None
    through: int
    fresh: Callable[[RunWorld], Setting]
    bare: Sequence[Segment] = ()
    unfinished: bool = False


def step_view(point: RunPoint) -> State:
    """The step from a round."""
    return State(point.world, point, MOST_AHEAD)


def step_case(link: Link, k: int) -> Case:
    """The single step from round k of a stretch."""
    now = Round(link.stretch, k)
    return Case(now, now.t() + 1, lambda world: step_view(RunPoint(world, link, k)))


def step_spans(stretch: Stretch, breaks: Sequence[int]) -> Iterator[tuple[int, Span]]:
    """Cover a stretch's steps with spans. The consumer may shorten each before asking for the next.

    No span runs across a round in `breaks`.
    """
    k, first, length = 0, stretch.segment.t, stretch.segment.length
    while k < length:
        span = Span(1)
        if length - k > _FEW_ROUNDS:
            span.length = min([length, *(t - first for t in breaks if t - first > k)]) - k
        yield k, span
        k += span.length


def phase_case(openings: Sequence[Link]) -> Case:
    """The phases between consecutive openings, as one window."""

    def fresh(world: RunWorld) -> Phase:
        return phase_window(world, *_finished(world, openings))

    return Case(Round(openings[0].stretch, 0), openings[-1].stretch.segment.t, fresh)


def unfinished_window(world: RunWorld, openings: Sequence[Link], size: int, length: Any) -> Phase:
    """A window in which the last opening's phase has this length, and all after it is unknown."""
    starts, phases = _finished(world, openings)
    last: Any = openings[-1].stretch.phase
    phases.append(RunPhase(world, last, length))
    unknown = [SlotPoint(world, f"end{index}") for index in range(2 * size)]
    unknown[0].known["t"] = starts[-1].read("t") + phases[-1].read("length")
    missing = size - len(phases)
    return phase_window(
        world, [*starts, *unknown[: missing + 1]], [*phases, *unknown[size:][:missing]]
    )


def _finished(world: RunWorld, openings: Sequence[Link]) -> tuple[list[Point], list[Source]]:
    starts = [link.stretch.phase for link in openings if link.stretch.phase]
    points: list[Point] = [RunPoint(world, link, 0) for link in openings]
    return points, [RunPhase(world, *pair) for pair in pairwise(starts)]
