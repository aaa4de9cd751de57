"""Time limits that hold wherever the work is: in a user's function, a wait or a solver's call."""

import ctypes
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from numbers import Real
from types import FrameType
from typing import Self, TypeVar

from exactplay.support.errors import InputError, Undecided, quote

Outcome = TypeVar("Outcome")
# Work that swallows an interruption, or is importing a module, is interrupted again this soon.
_AGAIN_SECONDS = 0.2
_LONGEST = 10**9
# gmpy2 would turn an interruption of these into another error, and Python would print it.
_CALLED_FROM_C = {"Fraction.numerator", "Fraction.denominator"}
_CALLED_FROM_C |= {f"Weak{kind}Dictionary.__init__.<locals>.remove" for kind in ("Key", "Value")}


class OutOfTime(Undecided):
    """A deadline has passed."""


class _TimeUp(BaseException):
    """Like Ctrl-C it is no Exception, so nothing on its way out takes it for an answer."""


@dataclass(frozen=True)
class Deadline:
    """A time by the clock, which means the same in any process; and the limit that set it."""

    at: float = inf
    seconds: float = inf

    @classmethod
    def after(cls, timeout: "Timeout") -> "Deadline":
        """So many seconds from now. None is never."""
        if timeout is None or isinstance(timeout, Deadline):
            return timeout or cls()
        if not isinstance(timeout, Real) or isinstance(timeout, bool) or not float(timeout) > 0:
            raise InputError(f"the timeout is a positive number of seconds, not {quote(timeout)}")
        return cls(time.time() + float(timeout), float(timeout))

    @property
    def left(self) -> float:
        """The seconds until then."""
        return max(0.0, self.at - time.time())

    @property
    def reason(self) -> str:
        """What to say of work that it ended."""
        if self.seconds == inf:
            return "the work was interrupted"
        return f"the time limit of {self.seconds:g} s was reached"

    def later(self, grace: float) -> Self:
        """The same limit, with a little longer for finishing off."""
        return replace(self, at=self.at + grace)

    def sooner(self, other: "Deadline") -> "Deadline":
        """Whichever comes first."""
        return self if self.at <= other.at else other

    def run(self, work: Callable[[], Outcome]) -> Outcome:
        """What the work gives, or OutOfTime. What it leaves half done must not be used further."""
        if self.left > _LONGEST:
            return work()
        alarm = _Alarm(self)
        try:
            try:
                alarm.start()
                return work()
            finally:
                alarm.stop()
        except _TimeUp:
            alarm.stop()  # in case that was what it interrupted
            if self.left:
                raise
            raise OutOfTime(self.reason) from None

    def run_or(self, work: Callable[[], Outcome], otherwise: Callable[[str], Outcome]) -> Outcome:
        """What the work gives, or else what `otherwise` makes of the reason."""
        try:
            return self.run(work)
        except OutOfTime as error:
            return otherwise(str(error))


Timeout = float | Deadline | None
NEVER = Deadline()


class _Alarm:
    """Interrupts the thread that made it: by a signal, which also ends a wait, if it can."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline, self._thread = deadline, threading.get_ident()
        self._done, self._watcher = threading.Event(), threading.Thread(target=self._watch)
        self._imports = self._imports_under_way()
        is_main = threading.current_thread() is threading.main_thread()
        # By default this signal is ignored, so one that comes too late does no harm.
        self._signal = getattr(signal, "SIGURG", None) if is_main else None
        self._handler = self._signal and signal.getsignal(self._signal)

    def start(self) -> None:
        if not self._deadline.left:
            raise _TimeUp
        if self._signal:
            signal.signal(self._signal, _interrupt)
        self._watcher.start()

    def stop(self) -> None:
        self._done.set()
        if self._watcher.is_alive():
            self._watcher.join()
        if self._signal:
            signal.signal(self._signal, self._handler or signal.SIG_DFL)

    def _watch(self) -> None:
        while not self._done.wait(self._deadline.left or _AGAIN_SECONDS):
            # A module that was left half imported might never load again.
            if self._deadline.left or self._imports_under_way() > self._imports:
                continue
            if self._signal:
                signal.pthread_kill(self._thread, self._signal)
            else:
                thread, error = ctypes.c_ulong(self._thread), ctypes.py_object(_TimeUp)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)

    def _imports_under_way(self) -> int:
        frames = traceback.walk_stack(sys._current_frames()[self._thread])
        return sum(frame.f_code.co_name == "_find_and_load" for frame, _ in frames)


def _interrupt(_: int, frame: FrameType | None) -> None:
    if not frame or frame.f_code.co_qualname not in _CALLED_FROM_C:
        raise _TimeUp
