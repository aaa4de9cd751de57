"""The phase that has not ended: its start is known, and its length is at least what has passed."""

from collections.abc import Callable, Sequence

from exactplay.checking.cases import Case, phase_case
from exactplay.checking.tables.chain import Link
from exactplay.checking.tables.rows import Window
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.predicates import Recorded
from exactplay.dynamics.pattern import NO_HORIZON
from exactplay.numbers.ramp import Ramp, Span
from exactplay.support.errors import ExactplayError

_MOST_SPANS = 40
Ask = Callable[[Window], Recorded]


def settled(ask: Ask, world: RunWorld, openings: Sequence[Link], least: int) -> bool | None:
    """A claim's answer if it is the same for any longer last phase and any sequel."""
    answers, length = set(), least
    for _ in range(_MOST_SPANS):
        span = Span(NO_HORIZON - length)
        try:
            said = ask(Window(world, openings, Ramp((length, 1), span)))
            if said.values(said.fault) is not False or said.holds is None or not said.counts:
                return None
        except ExactplayError:
            return None  # it may be the guess at the future that is at fault
        answers.add(said.holds)
        if len(answers) > 1:
            return None
        if (length := length + span.length) >= NO_HORIZON:
            return answers.pop()
    return None


def first_failure(ask: Ask, world: RunWorld, openings: Sequence[Link], passed: int) -> Case:
    """The case in which the last phase has only just lasted long enough to settle the claim."""
    low, high = 0, passed
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (
            (low, middle) if settled(ask, world, openings, middle) is False else (middle, high)
        )
    return phase_case(openings, high)
