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
from time import process_time, thread_time
from typing import Any

from gmpy2 import mpq

# How long z3 may take to notice that it is interrupted.
GRACE_SECONDS = 1.5
_READING_SECONDS, _WATCH_SECONDS = 10, 0.01
# Each context takes megabytes. glibc would hand them back, and fault them in again for the next.
_KEEP_MEMORY = {
    "MALLOC_ARENA_MAX": "1",
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
}
_local = threading.local()


def clock() -> float:
    """The CPU seconds of this thread, and of z3 on its behalf."""
    return thread_time() + getattr(_local, "seconds", 0.0)


class Z3:
    """One conversation in SMT-LIB. Starting another on the same thread ends it."""

    def __init__(self) -> None:
        self._process: Any = None

    @property
    def is_live(self) -> bool:
        """Whether z3 still remembers what it has been told."""
        return getattr(_local, "speaker", None) is self and self._process.poll() is None

    def ask(self, commands: str, seconds: float) -> str | None:
        """What z3 prints; None if it had to be stopped, after which it has forgotten everything."""
        fresh = not self.is_live
        if fresh:
            self._process, _local.speaker = _running(), self
        try:
            request = json.dumps([fresh, commands, seconds, GRACE_SECONDS])
            self._process.stdin.write(request + "\n")
            self._process.stdin.flush()
            reply = self._process.stdout.readline()
        except BaseException as error:
            _stop(self._process)
            if not isinstance(error, OSError):
                raise
            reply = ""
        failed, output, spent = json.loads(reply) if reply else (True, None, seconds)
        _local.seconds = getattr(_local, "seconds", 0.0) + spent
        if failed and (output is None or re.search("cancel|timeout|memory", output)):
            _stop(self._process)
            return None
        if output is None:
            _local.speaker = None
            return None
        if failed:
            raise RuntimeError(f"z3: {output[:300]}")
        return str(output)

    def values(self, names: Sequence[str]) -> list[Any] | None:
        """The rationals and truths of the latest model; an algebraic number is rounded."""
        request = f"(get-value ({' '.join(names)} true))"
        reply = self.ask(request, _READING_SECONDS)
        if reply and "root-obj" in reply:
            decimals = "(set-option :pp.decimal {})"
            reply = self.ask(
                decimals.format("true") + request + decimals.format("false"), _READING_SECONDS
            )
        return [_value(item) for _, item in _parsed(reply)[:-1]] if reply else None


def _parsed(text: str) -> Any:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    return stack[0][0]


def _value(item: Any) -> Any:
    if isinstance(item, str):
        return item == "true" if item.isalpha() else mpq(item.rstrip("?").removesuffix(".0"))
    if item[0] == "/":
        return _value(item[1]) / _value(item[2])
    return -_value(item[1])


def _running() -> Any:
    started: Any = getattr(_local, "process", (None, None))
    owner, process = started
    if owner != os.getpid() or process.poll() is not None:
        process = subprocess.Popen(
            [sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}\n{_SERVE}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=_KEEP_MEMORY | os.environ,
            text=True,
            start_new_session=True,
        )
        _local.process = os.getpid(), process
        atexit.register(_stop, process)
    return process


def _stop(process: Any) -> None:
    process.kill()
    process.wait()
    with suppress(OSError):
        process.stdin.close()
    process.stdout.close()


_SERVE = "from exactplay.support.z3_process import serve; serve()"


def serve() -> None:
    """Answer requests until the input ends. A call that ignores an interrupt ends the process."""
    from queue import SimpleQueue

    try:
        import z3
    except ImportError as error:
        for _ in sys.stdin:
            print(json.dumps([True, str(error), 0]), flush=True)
        return
    requests: SimpleQueue[str] = SimpleQueue()

    def watch(context: Any, done: threading.Event, deadline: float, grace: float) -> None:
        while not done.wait(max(deadline - process_time(), _WATCH_SECONDS)):
            if (late := process_time() - deadline) > grace:
                os._exit(1)
            if late > 0:
                z3.Z3_interrupt(context.ref())

    def work() -> None:
        context: Any = None
        while True:
            fresh, commands, seconds, grace = json.loads(requests.get())
            if fresh:
                # Neither its context nor its options may make one query depend on another.
                context = None
                z3.reset_params()
                context = z3.Context()
            began, done = process_time(), threading.Event()
            watcher = threading.Thread(target=watch, args=(context, done, began + seconds, grace))
            watcher.start()
            try:
                reply = False, z3.Z3_eval_smtlib2_string(context.ref(), commands)
            except Exception as error:
                reply = True, str(error)
            done.set()
            watcher.join()
            spent = process_time() - began
            # What z3 says after an interrupt is not trusted.
            print(json.dumps([*(reply if spent <= seconds else (False, None)), spent]), flush=True)

    def work_or_end() -> None:
        try:
            work()
        finally:
            os._exit(1)

    threading.Thread(target=work_or_end, daemon=True).start()
    for line in sys.stdin:
        requests.put(line)
    os._exit(0)
