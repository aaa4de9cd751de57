"""What a search may spend, and how it reports its progress."""

import gc
from collections.abc import Callable
from fractions import Fraction
from time import monotonic, time
from typing import NamedTuple, Protocol

from exactplay.numbers.parse import exact, whole
from exactplay.numbers.text import brief
from exactplay.search.graph import Graph
from exactplay.support.deadline import NEVER, Deadline, OutOfTime
from exactplay.support.errors import InputError

Progress = Callable[[float, float], None]

_DEFAULT_BYTES = 3 * 2**29
_REPORT_SECONDS = 0.1
_MAX_SECONDS = 10**9
# After a timeout or Ctrl-C, a search has so long to finish and confirm what it has.
LAST_SECONDS = 1.2


class Limits(NamedTuple):
    """`seconds` and `max_states` limit the search itself, and `deadline` all that follows too."""

    seconds: float | None = None
    max_states: int | None = None
    progress: Progress | None = None
    deadline: Deadline = NEVER


class Search(Protocol):
    """A search that can be stopped anywhere, and still says what it has."""

    pruned: bool

    def explore(self) -> None:
        """Go on until it is complete."""


class Spent(Exception):
    """A budget ran out. The message names it."""


def affordable_states(graph: Graph, overhead: int) -> int:
    """How many states fit in about 1.5 GB, if a search adds `overhead` bytes to each one's gaps."""
    return states_of_size(overhead + graph.actions * (40 + graph.bits // 7))


def states_of_size(size: int) -> int:
    """How many states of this many bytes fit in about 1.5 GB."""
    return max(1, _DEFAULT_BYTES // size)


class Budget:
    """Counts states and watches the clock, raising `Spent` at a limit.

    Without `max_states`, no more than `affordable` states, divided by `thrift`, are held at once.
    """

    def __init__(
        self,
        horizon: int,
        affordable: int,
        seconds: float | None,
        max_states: int | None,
        progress: Progress | None,
        deadline: Deadline = NEVER,
        thrift: int = 1,
    ) -> None:
        self.states = self.reached = 0
        self._fixed, self._thrift = max_states is not None, thrift
        self._allowed = affordable // thrift if max_states is None else max_states
        self._limit = self._allowed
        self._progress, self._horizon = progress, horizon
        self._seconds, self._began = seconds, monotonic()
        self._alarm, self._deadline = self._began, deadline

    def spend_on(self, search: Search) -> str | None:
        """Run a search, and say why it is incomplete if it is."""
        # The collector would go through every state again and again, and find nothing to free.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            self._deadline.run(search.explore)
        except (Spent, OutOfTime) as reason:
            return str(reason)
        except KeyboardInterrupt:
            self._deadline = Deadline(time())
            return "the search was interrupted"
        finally:
            if was_collecting:
                gc.enable()
        return "the beam left out some states" if search.pruned else None

    @property
    def closing(self) -> Deadline:
        """By when the work that follows the search must end."""
        return self._deadline.later(LAST_SECONDS)

    def restart(self, affordable: int) -> None:
        """Count afresh, for a method that can hold this many states. The clock runs on."""
        self.states = self.reached = 0
        self._limit = self._allowed = self._allowed if self._fixed else affordable // self._thrift

    def count_state(self, count: int = 1) -> None:
        """Pay for one more state, or several."""
        if self.states + count > self._limit:
            self.states = max(self.states, self._limit)
            kind = "limit" if self._fixed else "default limit"
            raise Spent(f"the {kind} of {self._allowed:,} states was reached")
        self.states += count

    def forget_all_but(self, held: int) -> None:
        """Note that only this many states are still in memory."""
        if not self._fixed:
            self._limit = self.states + self._allowed - held

    def check_clock(self) -> None:
        """Stop if time is up, and now and then report `reached`, the round the search is at."""
        if (now := monotonic()) < self._alarm:
            return
        self._alarm = now + _REPORT_SECONDS
        if self._seconds is not None:
            if now - self._began >= self._seconds:
                raise Spent(f"the limit of {self._seconds:g} s was reached")
            self._alarm = min(self._alarm, self._began + self._seconds)
        if self._progress:
            self._progress(self.reached / max(self._horizon, 1), 1)


def read_count(value: object, what: str) -> int | None:
    """A positive count, if one is given."""
    if value is None:
        return None
    if not (count := whole(value, what)):
        raise InputError(f"{what} must be at least 1")
    return count


def read_seconds(value: object) -> float | None:
    """A positive time limit, if one is given."""
    if value is None:
        return None
    try:
        seconds = exact(value, literal=True)
    except InputError as error:
        raise InputError(f"seconds: {error}") from None
    if seconds <= 0:
        raise InputError(f"seconds must be positive, not {brief(seconds)}")
    return float(min(seconds, Fraction(_MAX_SECONDS)))
