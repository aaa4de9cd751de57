"""The public search over tiebreaks, up to a round T or for ever."""

from typing import TYPE_CHECKING, Any

from exactplay.numbers.parse import is_endless
from exactplay.search.budget import LAST_SECONDS, Limits, Progress, read_count, read_seconds
from exactplay.search.extreme import Extreme, extreme_by, read_searched
from exactplay.support.deadline import Deadline, Timeout
from exactplay.support.errors import InputError, quote

if TYPE_CHECKING:
    from exactplay.forever.result import Forever

_SPARE_SECONDS = 0.3


def extreme_regret(
    game: object,
    *,
    T: object = 1000,
    goal: str = "max",
    start: object = None,
    start2: object = None,
    seconds: object = None,
    max_states: object = None,
    beam: object = None,
    progress: Progress | None = None,
    literal: bool = False,
    algo: object = None,
    eta: object = 1,
    alternate: bool = False,
    dual: object = None,
    dual2: object = None,
    opponent: object = None,
    eta2: object = None,
    timeout: Timeout = None,
) -> "Extreme | Forever":
    """The greatest (`max`) or least (`min`) Reg(T) of a rule with ties, over every tiebreak.

    With `opponent="any"`, it is the row player's, over every sequence of pure actions too.
    A budget, a `beam` that prunes, a `timeout` or Ctrl-C gives the best run found, with `optimal`
    false; or raises `Undecided`, if there is no time to finish that run.
    With `T="inf"`, it is plain FP's least regret for ever, or its worst limit of Reg(T)²/T.
    `progress(done, total)` is called now and then.

    >>> extreme_regret("rps:3", T=200).regret
    Fraction(24, 1)
    """
    if goal not in ("max", "min"):
        raise InputError(f"unknown goal {quote(goal)}; choose max or min")
    deadline, most = Deadline.after(timeout), read_count(max_states, "the limit on states")
    limits = Limits(read_seconds(seconds), most, progress, deadline)
    width = read_count(beam, "the beam width")
    options: dict[str, Any] = {
        "algo": algo,
        "eta": eta,
        "alternate": alternate,
        "dual": dual,
        "dual2": dual2,
    }
    options |= {"opponent": opponent, "eta2": eta2}
    options |= {"start": start, "start2": start2, "literal": literal}
    # A search stops at the deadline by itself. This is for whatever comes before one.
    overall = deadline.later(LAST_SECONDS + _SPARE_SECONDS)
    return overall.run(lambda: _searched(game, T, goal, width, limits, options))


def _searched(
    game: object, T: object, goal: str, width: int | None, limits: Limits, options: dict[str, Any]
) -> "Extreme | Forever":
    if not is_endless(T):
        setup = read_searched(game, "run", T=T, **options)
        return extreme_by(setup, goal, width, limits)
    from exactplay.forever.least import least_for_ever
    from exactplay.forever.scope import read_covered
    from exactplay.forever.worst import worst_rate

    if width is not None:
        raise InputError("-T inf takes no beam; limit it by seconds or by states")
    if limits.seconds:
        # Here proving the tiebreak's loop can take longer than the search, so both are limited.
        deadline = limits.deadline.sooner(Deadline.after(limits.seconds))
        limits = limits._replace(seconds=None, deadline=deadline)
    search = worst_rate if goal == "max" else least_for_ever
    return search(read_covered(game, **options), limits)
