"""How time and memory grow with T, with n and with the number of workers."""

import re
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from measure import cpu_timed, duration, figure, require_same, walked, wall_timed
from modern import GAME

from exactplay import check, run

HORIZON_HEADER = ["work", "T", "time at T", "at 10 T", "factor", "peak memory at T", "at 10 T"]
SIZE_HEADER = ["time per phase", "n = 100", "n = 1000", "factor"]
SWEEP_HEADER = ["sweep", "one worker", "two", "times as fast"]
SWEEP = "run --game random-rps:5 --start random --algo gd --eta 1/2 -T 1e6 --brief --sample 250"
SWEEP_REPEATS = 5
WORK = {
    "FP, `rps:3`, by its pattern": (10, 5, lambda T: run("rps:3", T=T).regret),
    "FP, `rps:3`, phase by phase": (10, 3, lambda T: walked(run("rps:3", T=T))),
    "`check`, `rps:1,2,3`": (5, 1, lambda T: check("rps:1,2,3", T=T)),
    "`opgd`, 10×10": (3, 1, lambda T: run(GAME, algo="opgd", eta="1/100", T=T).regret),
}


def _time_and_memory(name, T):
    _, repeats, work = WORK[name]
    work(10)
    _, seconds = cpu_timed(lambda: work(T), repeats)
    return seconds, f"{_peak_kilobytes() / 2**10:.1f} MB"


def _peak_kilobytes():
    if sys.platform == "linux":
        # Here ru_maxrss starts from the parent's peak, which would hide a small growth.
        return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10


def horizon_rows():
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for name, (power, _, _) in WORK.items():
            (short, small), (long, large) = (
                fresh.submit(_time_and_memory, name, 10**p).result() for p in (power, power + 1)
            )
            times = [duration(short), duration(long), figure(long / short)]
            yield [name, f"10^{power}", *times, small, large]


def size_rows():
    check("rps:3", T=1)
    for name, work, options in (
        ("FP, `rps:n`, T = 10^5", walked, {"T": 10**5}),
        ("GD, `rps:n`, η = 1/2, T = 10^5", walked, {"T": 10**5, "algo": "gd", "eta": "1/2"}),
        ("`check`, `rps:n`, T = 100", check, {"T": 100}),
    ):
        costs = []
        for n in (100, 1000):
            prepared = run(f"rps:{n}", **options)
            _, count = walked(prepared)
            costs.append(cpu_timed(partial(work, prepared))[1] / count)
        yield [name, *map(duration, costs), figure(costs[1] / costs[0])]


def sweep_rows():
    command = [sys.executable, "-m", "exactplay", "sweep", *SWEEP.split(), "--workers"]
    # The two take turns, so that a slow spell of the machine falls on both.
    runs = [wall_timed([*command, workers]) for workers in "12" * SWEEP_REPEATS]
    (alone, one), (shared, two) = (min(runs[side::2], key=lambda run: run[1]) for side in (0, 1))
    require_same("the sweep", sorted(alone.splitlines()), sorted(shared.splitlines()))
    name = f"{len(alone.splitlines())} GD runs, whole process"
    yield [name, duration(one), duration(two), figure(one / two)]
