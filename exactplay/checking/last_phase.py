"""The phase that has not ended: its start is known, and its length is at least what has passed."""

from collections.abc import Sequence

from exactplay.checking.cases import Case, unfinished_window
from exactplay.checking.links import Link
from exactplay.checking.observed import RunWorld
from exactplay.claims.claim import Claim
from exactplay.claims.evaluation import record
from exactplay.dynamics.loop import NO_HORIZON
from exactplay.dynamics.rounds import Round
from exactplay.language.terms import engaged
from exactplay.language.unknown import UNKNOWN
from exactplay.numbers.ramp import Ramp, Span
from exactplay.support.errors import ExactplayError

_MOST_SPANS = 40


def settled(claim: Claim, world: RunWorld, openings: Sequence[Link], least: int) -> bool | None:
    """The claim's answer if it is the same for any longer last phase and any sequel."""
    answers, length = set(), least
    for _ in range(_MOST_SPANS):
        span = Span(NO_HORIZON - length)
        view = unfinished_window(
            world, openings, claim.window_size(world.n), Ramp((length, 1), span)
        )
        try:
            said, fault = record(claim.predicate, view)
        except ExactplayError:
            return None  # it may be the guess at the future that is at fault
        if (
            said._value is UNKNOWN
            or fault._value is not False
            or (said._value and not engaged(said))
        ):
            return None
        answers.add(bool(said._value))
        if len(answers) > 1:
            return None
        if (length := length + span.length) >= NO_HORIZON:
            return answers.pop()
    return None


def first_failure(claim: Claim, world: RunWorld, openings: Sequence[Link], passed: int) -> Case:
    """The case in which the last phase has only just lasted long enough to settle the claim."""
    low, high = 0, passed
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (
            (low, middle) if settled(claim, world, openings, middle) is False else (middle, high)
        )
    size, through = claim.window_size(world.n), openings[-1].stretch.segment.t + high - 1
    now = Round(openings[0].stretch, 0)
    return Case(now, through, lambda new: unfinished_window(new, openings, size, high), (), True)
