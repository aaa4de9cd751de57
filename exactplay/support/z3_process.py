"""z3 in a process of its own, so that no call outlasts its limit or Ctrl-C, whatever z3 does."""

import atexit
import json
import os
import re
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from gmpy2 import mpq

# How long z3 may take to notice its own time limit.
GRACE_SECONDS = 1.5
_READING_SECONDS = 10
_local = threading.local()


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
            request = json.dumps([fresh, commands, seconds + GRACE_SECONDS])
            self._process.stdin.write(request + "\n")
            self._process.stdin.flush()
            reply = self._process.stdout.readline()
        except BaseException as error:
            _stop(self._process)
            if not isinstance(error, OSError):
                raise
            reply = ""
        if not reply:
            _stop(self._process)
            return None
        failed, output = json.loads(reply)
        if failed and re.search("cancel|timeout|memory", output):
            _stop(self._process)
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
    """Answer requests until the input ends. A call that overruns ends the process."""
    from queue import SimpleQueue

    requests: SimpleQueue[tuple[bool, str, threading.Event]] = SimpleQueue()

    def work() -> None:
        context = None
        while True:
            fresh, commands, done = requests.get()
            try:
                import z3

                # A fresh context keeps one query's outcome from depending on those before it.
                context = z3.Context() if fresh or context is None else context
                reply = False, z3.Z3_eval_smtlib2_string(context.ref(), commands)
            except Exception as error:
                reply = True, str(error)
            done.set()
            print(json.dumps(reply), flush=True)

    def watch(done: threading.Event, seconds: float) -> None:
        if not done.wait(seconds):
            os._exit(1)

    with suppress(ImportError):
        import z3  # noqa: F401  (before any clock starts)
    threading.Thread(target=work, daemon=True).start()
    for line in sys.stdin:
        fresh, commands, seconds = json.loads(line)
        requests.put((fresh, commands, done := threading.Event()))
        threading.Thread(target=watch, args=(done, seconds), daemon=True).start()
    os._exit(0)
