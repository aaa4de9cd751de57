"""z3 in a process of its own, so that no call outlasts its limit or Ctrl-C, whatever z3 does.

Limits are in CPU time, so that a busy machine gives the same answers.
"""

import atexit
import json
import os
import re
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from time import thread_time

from gmpy2 import mpq

# How long z3 may take to notice that it is interrupted.
GRACE_SECONDS = 1.5
_READING_SECONDS = 10
# Each context takes megabytes. glibc would hand them back, and fault them in again for the next.
_KEEP_MEMORY = {
    "MALLOC_ARENA_MAX": "1",
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
}
_SERVE = "from exactplay.support.z3_server import serve; serve()"
_local = threading.local()
_Expression = str | list["_Expression"]


def clock() -> float:
    """The CPU seconds of this thread, and of z3 on its behalf."""
    return thread_time() + getattr(_local, "seconds", 0.0)


class _Server:
    """The process that runs z3 for one thread."""

    def __init__(self) -> None:
        self._owner = os.getpid()
        self._process = subprocess.Popen(
            [sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}\n{_SERVE}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=_KEEP_MEMORY | os.environ,
            text=True,
            start_new_session=True,
        )
        atexit.register(self.stop)

    @property
    def is_usable(self) -> bool:
        """Whether it is running, and was not inherited through a fork."""
        return self._owner == os.getpid() and self._process.poll() is None

    def exchange(self, request: str) -> str:
        """Its line in reply. If none comes, as after Ctrl-C, it is stopped."""
        reply, requests, replies = "", self._process.stdin, self._process.stdout
        try:
            if requests and replies:
                with suppress(OSError):
                    print(request, file=requests, flush=True)
                    reply = replies.readline()
        finally:
            if not reply:
                self.stop()
        return reply

    def stop(self) -> None:
        """End it, busy or not."""
        # Leaving the block closes the pipes and waits for the process.
        with suppress(OSError), self._process:
            self._process.kill()


class Z3:
    """One conversation in SMT-LIB. Starting another on the same thread ends it."""

    @property
    def is_live(self) -> bool:
        """Whether z3 still remembers what it has been told."""
        return getattr(_local, "speaker", None) is self and _local.server.is_usable

    def ask(self, commands: str, seconds: float) -> str | None:
        """What z3 prints; None if it had to be stopped, after which it has forgotten everything."""
        fresh = not self.is_live
        if fresh and not (hasattr(_local, "server") and _local.server.is_usable):
            _local.server = _Server()
        _local.speaker = self
        reply = _local.server.exchange(json.dumps([fresh, commands, seconds, GRACE_SECONDS]))
        failed, output, spent = json.loads(reply) if reply else (True, None, seconds)
        _local.seconds = getattr(_local, "seconds", 0.0) + spent
        if failed and (output is None or re.search("cancel|timeout|memory", output)):
            _local.server.stop()
            return None
        if output is None:
            _local.speaker = None
            return None
        if failed:
            raise RuntimeError(f"z3: {output[:300]}")
        return str(output)

    def values(self, names: Sequence[str]) -> list[mpq | bool] | None:
        """The rationals and truths of the latest model; an algebraic number is rounded."""
        request = f"(get-value ({' '.join(names)} true))"
        reply = self.ask(request, _READING_SECONDS)
        if reply and "root-obj" in reply:
            decimals = "(set-option :pp.decimal {})"
            reply = self.ask(
                decimals.format("true") + request + decimals.format("false"), _READING_SECONDS
            )
        return [_value(pair[1]) for pair in _parsed(reply)[:-1]] if reply else None


def _parsed(text: str) -> _Expression:
    stack: list[list[_Expression]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    return stack[0][0]


def _value(item: _Expression) -> mpq | bool:
    if isinstance(item, str):
        return item == "true" if item.isalpha() else mpq(item.rstrip("?").removesuffix(".0"))
    if item[0] == "/":
        return _value(item[1]) / _value(item[2])
    return -_value(item[1])
