"""The other side of `z3_process`: a line of JSON in, z3's answer and its CPU time out."""

import json
import os
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue
from threading import Event, Thread
from time import process_time
from types import ModuleType
from typing import Any

_WATCH_SECONDS = 0.01


def serve() -> None:
    """Answer requests until the input ends. A call that ignores an interrupt ends the process."""
    try:
        import z3
    except ImportError as error:
        for _ in sys.stdin:
            print(json.dumps([True, str(error), 0]), flush=True)
        return
    requests: SimpleQueue[str] = SimpleQueue()
    # Whatever fails in a thread, the caller must not be left waiting for an answer.
    threading.excepthook = lambda _: os._exit(1)
    Thread(target=_work, args=(z3, requests), daemon=True).start()
    for line in sys.stdin:
        requests.put(line)
    os._exit(0)


def _work(z3: ModuleType, requests: SimpleQueue[str]) -> None:
    context: Any = None
    while True:
        fresh, commands, seconds, grace = json.loads(requests.get())
        if fresh:
            # Neither its context nor its options may make one query depend on another.
            context = None
            z3.reset_params()
            context = z3.Context()
        began, done = process_time(), Event()
        watcher = Thread(target=_watch, args=(context.interrupt, done, began + seconds, grace))
        watcher.start()
        try:
            reply = False, z3.Z3_eval_smtlib2_string(context.ref(), commands)
        except z3.Z3Exception as error:
            reply = True, str(error)
        done.set()
        watcher.join()
        spent = process_time() - began
        # What z3 says after an interrupt is not trusted.
        print(json.dumps([*(reply if spent <= seconds else (False, None)), spent]), flush=True)


def _watch(interrupt: Callable[[], None], done: Event, deadline: float, grace: float) -> None:
    while not done.wait(max(deadline - process_time(), _WATCH_SECONDS)):
        if (late := process_time() - deadline) > grace:
            os._exit(1)
        if late > 0:
            interrupt()
