"""The places in a run where a claim is examined: steps, and windows of phases."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from exactplay.checking.tables.chain import Link
from exactplay.checking.tables.columns import Table, values_in
from exactplay.checking.tables.rows import RunPoint, Window
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.claim import Claim, view_of
from exactplay.claims.predicates import Recorded, record
from exactplay.dynamics.rounds import Round, Stretch
from exactplay.dynamics.segment import Segment
from exactplay.language.calling import UserFunction
from exactplay.numbers.ramp import Span

# Up to so many rounds are quicker one at a time than as ramps.
_FEW_ROUNDS = 5


class Case(NamedTuple):
    """One place where a claim is examined. `table` gives its numbers afresh.

    `bare` holds the segments of a state that was set up directly, with no run before it.
    """

    now: Round | None
    through: int
    table: Callable[[RunWorld], Table | None]
    bare: Sequence[Segment] = ()


GAME = Case(None, 0, lambda _: None)


def ask(claim: Claim, user: UserFunction, world: RunWorld, table: Table | None) -> Recorded:
    """Call a claim's predicate on the first row of a table."""
    view = view_of(claim.on, world.stage_for(claim), world.window_size(claim))
    return record(user, view, values_in(world, table))


def step_case(link: Link, k: int) -> Case:
    """The single step from round k of a stretch."""
    now = Round(link.stretch, k)
    return Case(now, link.segment.t + k + 1, partial(RunPoint, link=link, k=k))


def phase_case(openings: Sequence[Link], passed: int | None = None) -> Case:
    """The phases between consecutive openings; and the last, if some of it has `passed`."""
    through = openings[-1].segment.t + (passed - 1 if passed else 0)
    return Case(
        Round(openings[0].stretch, 0), through, partial(Window, openings=openings, length=passed)
    )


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
