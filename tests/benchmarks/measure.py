"""Clocks, and the guard that stops a comparison of unequal work."""

import subprocess
from collections import deque
from time import perf_counter, process_time

from exactplay.dynamics.engine import segments
from exactplay.dynamics.rounds import Round, first_stretch


def cpu_timed(work, repeats=1):
    """(result, the least CPU seconds of some repeats)."""
    seconds = []
    for _ in range(repeats):
        began = process_time()
        result = work()
        seconds.append(process_time() - began)
    return result, min(seconds)


def wall_timed(command, repeats=1):
    """(standard output, the least elapsed seconds) of a whole process."""
    seconds = []
    for _ in range(repeats):
        began = perf_counter()
        output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        seconds.append(perf_counter() - began)
    return output, min(seconds)


def require_same(what, ours, theirs):
    if ours != theirs:
        raise SystemExit(f"{what}: not the same work, as {ours} differs from {theirs}")


def walked(run):
    """(regret, segments) of a symmetric run, through every segment and with no leap."""
    setup = run.setup
    ((count, last),) = deque(enumerate(segments(setup, setup.T + 1), 1), maxlen=1)
    return Round(first_stretch(setup, last), last.length).total_regret(), count


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size or unit == "µs":
            return f"{figure(seconds / size)} {unit}"


def figure(value):
    """To three significant digits."""
    return f"{float(f'{value:.3g}'):,g}"
