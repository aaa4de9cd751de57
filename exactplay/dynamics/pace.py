"""Stopping early, with advice, when a request cannot finish in any reasonable time."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import log
from operator import attrgetter
from time import process_time
from typing import TypeVar

from exactplay.numbers.text import brief
from exactplay.support.errors import InputError, Undecided

Item = TypeVar("Item")
LIMIT_VARIABLE = "EXACTPLAY_MAX_SECONDS"
DEFAULT_LIMIT = 3600.0
_PATIENCE = 1.0
Watcher = Callable[[float, float], None]
_WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class TooLong(Undecided):
    """The work is forecast to exceed the time limit."""


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    """Meanwhile, tell `watcher(t, T)` how far any paced walk has got."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


def paced(
    items: Iterable[Item], T: int, advice: str, reached: Callable[[Item], int] = attrgetter("end")
) -> Iterator[Item]:
    """Pass segments or stretches on, and raise TooLong if reaching T is forecast to take too long.

    Time is modelled as a power of t. The forecast can only withhold an answer, never change one.
    """
    limit, began = _limit(), process_time()
    marks: list[tuple[float, float]] = []
    next_mark, watcher = 8, _WATCHER.get()
    for count, item in enumerate(items):
        yield item
        if watcher and not count % 64:
            watcher(reached(item), T)
        if count < next_mark or reached(item) >= T:
            continue
        next_mark += next_mark // 4
        spent = process_time() - began
        marks.append((log(reached(item)), log(spent + 1e-6)))
        if spent < min(_PATIENCE, limit) or len(marks) < 7:
            continue
        (then, cost_then), (now, cost_now) = marks[-7], marks[-1]
        power = min(3.0, (cost_now - cost_then) / max(now - then, 1e-9))
        if cost_now + power * (log(T) - now) > log(limit):
            raise TooLong(
                f"T = {brief(T)} cannot be reached within {limit:g} s at this pace "
                f"(stopped at t = {brief(reached(item))}); {advice}, or raise {LIMIT_VARIABLE}"
            )


def _limit() -> float:
    try:
        limit = float(os.environ.get(LIMIT_VARIABLE, DEFAULT_LIMIT))
    except ValueError:
        limit = 0.0
    if not limit > 0:
        raise InputError(f"{LIMIT_VARIABLE} must be a positive number of seconds")
    return limit
