"""The pool of local processes: order, laziness, deaths and interruptions."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from itertools import count, islice

import psutil
import pytest

from exactplay import InputError
from exactplay.support.workers import Pool, WorkerLost, open_pool

SLEEPERS = """
import pathlib, sys, time
from exactplay.support.workers import open_pool

def sleep(name):
    pathlib.Path(folder, name).touch()
    time.sleep(600)

folder = sys.argv[1]
try:
    with open_pool(2) as pool:
        list(pool.map(sleep, "ab"))
except KeyboardInterrupt:
    sys.exit(130)
"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.005)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def pool():
    with open_pool(2) as opened:
        yield opened


def test_one_worker_is_this_process_unless_isolated():
    with open_pool(1) as here, open_pool(1, isolated=True) as apart:
        assert list(here.map(lambda _: os.getpid(), [0])) == [os.getpid()]
        assert list(apart.map(lambda _: os.getpid(), [0])) != [os.getpid()]
        assert (here.size, apart.size) == (1, 1)
    assert list(Pool().unordered(abs, [-1, -2])) == [(-1, 1), (-2, 2)]


def test_map_keeps_the_order_of_endless_items(pool):
    for _ in range(2):
        with closing(pool.map(lambda n: n * n, count())) as squares:
            assert list(islice(squares, 300)) == [n * n for n in range(300)]
    assert list(pool.map(abs, [])) == []


def held_until_the_last(folder, last):
    """A task whose item 0 cannot end before item `last` has begun."""

    def task(n):
        (folder / str(n)).touch()
        deadline = time.monotonic() + 120
        while n == 0 and not (folder / str(last)).exists() and time.monotonic() < deadline:
            time.sleep(0.005)
        return n, n > 0 or (folder / str(last)).exists()

    return task


def test_a_slow_task_does_not_hold_up_the_other_workers(pool, tmp_path):
    outcomes = pool.map(held_until_the_last(tmp_path, 50), range(51))
    assert list(outcomes) == [(n, True) for n in range(51)]


def test_map_runs_only_so_far_ahead_of_a_slow_task(pool, tmp_path):
    items = count()
    with closing(pool.map(held_until_the_last(tmp_path, 127), items)) as outcomes:
        assert next(outcomes) == (0, True)
    assert next(items) == 128


def test_unordered_gives_outcomes_as_they_come(pool, tmp_path):
    finished = list(pool.unordered(held_until_the_last(tmp_path, 20), range(21)))
    assert finished[0] == (1, (1, True))
    assert sorted(finished) == [(n, (n, True)) for n in range(21)]


def test_an_error_is_raised_in_its_turn(pool):
    def task(n):
        if n == 3:
            raise InputError("three")
        return n

    outcomes = pool.map(task, range(9))
    assert list(islice(outcomes, 3)) == [0, 1, 2]
    with pytest.raises(InputError, match="three"):
        next(outcomes)


def test_a_task_whose_worker_is_killed_is_run_again(pool, tmp_path):
    def task(n):
        if n == 5 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return n

    assert list(pool.map(task, range(20))) == list(range(20))
    assert (tmp_path / "killed").exists()


def test_only_the_task_that_kills_its_worker_is_blamed(pool):
    def task(n):
        return os._exit(1) if n == 4 else n

    outcomes = dict(pool.unordered(task, range(12)))
    assert isinstance(outcomes.pop(4), WorkerLost)
    assert outcomes == {n: n for n in range(12) if n != 4}
    with pytest.raises(WorkerLost, match="worker process died"):
        list(pool.map(task, [3, 4]))


@pytest.fixture
def sleepers(tmp_path):
    """A program, in a process group of its own, whose two workers sleep."""
    with subprocess.Popen(
        [sys.executable, "-c", SLEEPERS, tmp_path],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        yield process
        process.kill()


def test_no_worker_outlives_a_killed_parent(sleepers, tmp_path):
    wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
    children = psutil.Process(sleepers.pid).children(recursive=True)
    sleepers.kill()
    wait_until(lambda: all(map(has_ended, children)))
    assert len(children) >= 2


@pytest.mark.parametrize("moment", ["loading", "working"])
def test_ctrl_c_ends_every_worker_without_a_traceback(sleepers, tmp_path, moment):
    parent = psutil.Process(sleepers.pid)
    if moment == "loading":
        # Two of the children only keep track of resources.
        wait_until(lambda: len(parent.children()) > 2)
    else:
        wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
    children = parent.children()
    os.killpg(sleepers.pid, signal.SIGINT)
    assert (sleepers.communicate(timeout=120)[1], sleepers.returncode) == (b"", 130)
    wait_until(lambda: all(map(has_ended, children)))
