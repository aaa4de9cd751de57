"""Sweeps and hunts on a real Dask cluster, bound to the loopback address."""

import json
import logging
import shutil
import signal
import socket
import subprocess
import sys

import pytest

from exactplay import InputNote, hunt
from exactplay.claims.suite import find_claims
from exactplay.support import executors
from exactplay.support.workers import open_pool
from exactplay.sweeps.job import read_job
from exactplay.sweeps.sweep import sweep

dask, distributed = map(pytest.importorskip, ["dask", "distributed"])

pytestmark = pytest.mark.slow
GAMES = [f"--game=rps:{n}" for n in range(3, 9)]
KILLING = """
import os, pathlib, signal
from exactplay import claim

@claim
def killing(s):
    mark = pathlib.Path({mark!r})
    if s.n == 5 and ({always} or not mark.exists()):
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return s.energy >= 0
"""


def local_cluster(workers):
    with dask.config.set({"distributed.scheduler.allowed-failures": 1}):
        return distributed.LocalCluster(
            host="127.0.0.1",
            n_workers=workers,
            threads_per_worker=2,
            dashboard_address=None,
            # Without a dashboard, the scheduler still serves its health checks somewhere.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        )


@pytest.fixture(scope="module")
def address():
    with local_cluster(2) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def suite(tmp_path):
    """A suite file with a module beside it, in a folder that a test may delete."""
    folder = tmp_path / "suite"
    folder.mkdir()
    (folder / "energy_cap.py").write_text("def cap(n):\n    return 10 - n\n")
    (folder / "capped.py").write_text(
        "import energy_cap, exactplay\n"
        "capped = exactplay.claim('capped')(lambda s: s.energy <= energy_cap.cap(s.n))\n"
    )
    yield folder / "capped.py"
    del sys.modules["energy_cap"]


def statuses(text):
    records = sorted(map(json.loads, text.splitlines()), key=lambda record: record["index"])
    return [record["status"] for record in records]


def test_a_cluster_writes_what_local_workers_write(cli, address):
    job = ("sweep", "run", "--game", "random-rps:4", "--start", "random", "--sample", 30)
    remote, local = cli(*job, "--scheduler", address), cli(*job)
    assert (remote.status, remote.err) == (0, "30 setups: 30 done\n")
    assert sorted(remote.out.splitlines()) == sorted(local.out.splitlines())


def test_a_suite_and_a_game_reach_workers_that_cannot_read_them(address, suite, tmp_path):
    game = suite.with_name("game.csv")
    game.write_text("0,-1,1\n1,0,-1\n-1,1,0\n")
    job = read_job("check", {"game": [str(game)], "T": ["10", "1000"]}, {"suite": suite})
    shutil.rmtree(suite.parent)
    sweep(job, tmp_path / "out.jsonl", scheduler=address)
    assert statuses((tmp_path / "out.jsonl").read_text()) == ["done", "refuted"]


def test_a_hunt_finds_the_same_witness_on_a_cluster(address, suite):
    (claim,) = find_claims("capped", suite)
    shutil.rmtree(suite.parent)
    remote, local = hunt(claim, examples=20, scheduler=address), hunt(claim, examples=20)
    assert remote.verdict == "refuted"
    assert remote.to_json() == local.to_json()


def test_hunt_takes_a_scheduler_on_the_command_line(cli, address):
    outcome = cli("hunt", "fp-cycling", "--examples", 20, "--scheduler", address, "--json")
    assert (outcome.status, outcome.json["verdict"], outcome.err) == (0, "held", "")


@pytest.mark.parametrize(("always", "status"), [(False, "done"), (True, "crashed")])
def test_a_worker_killed_in_mid_run_loses_no_other_setup(cli, address, tmp_path, always, status):
    mark, suite = tmp_path / "killed", tmp_path / "suite.py"
    suite.write_text(KILLING.format(mark=str(mark), always=always))
    outcome = cli("sweep", "check", *GAMES, "-T", 5, "--suite", suite, "--scheduler", address)
    assert statuses(outcome.out) == ["done", "done", status, "done", "done", "done"]
    assert mark.exists()


def test_workers_of_another_release_are_refused(cli, address, monkeypatch):
    monkeypatch.setattr(executors, "_release", lambda: "exactplay 0.0")
    outcome = cli("sweep", "run", "--game", "rps:3", "--scheduler", address)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.endswith("but this is exactplay 0.0\n")


def test_a_cluster_without_workers_is_noted():
    with (
        local_cluster(0) as cluster,
        open_pool(scheduler=cluster.scheduler_address) as pool,
        pytest.warns(InputNote, match="has no workers"),
    ):
        assert pool.size == 1


def waiting_sweep(cluster):
    """A process that has connected to a cluster with no workers."""
    job = ["sweep", "run", "--game", "rps:3", "--scheduler", cluster.scheduler_address]
    process = subprocess.Popen(
        [sys.executable, "-m", "exactplay", *job],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert "has no workers" in process.stderr.readline()
    return process


def test_losing_the_scheduler_ends_the_sweep_in_one_line():
    with local_cluster(0) as cluster:
        process = waiting_sweep(cluster)
    (line,) = process.communicate(timeout=120)[1].splitlines()
    assert process.returncode == 3 and "lost the scheduler" in line


def test_ctrl_c_on_a_cluster_leaves_no_traceback():
    with local_cluster(0) as cluster:
        process = waiting_sweep(cluster)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=120)[1].strip(), process.returncode) == ("", 130)


def test_a_workers_address_is_not_a_schedulers(cli, address):
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2)
        worker = min(client.nthreads())
    outcome = cli("sweep", "run", "--game", "rps:3", "--scheduler", worker)
    assert outcome.status == 2 and "the address of a Worker" in outcome.err


@pytest.mark.parametrize(
    "text", ["", "nonsense", "tcp://", "tcp://127.0.0.1", "127.0.0.1:99999", "a b:c", "ftp://:1"]
)
def test_a_malformed_address_is_bad_input(cli, text):
    outcome = cli("sweep", "run", "--game", "rps:3", "--scheduler", text)
    (line,) = outcome.err.splitlines()
    assert outcome.status == 2 and "not a scheduler's address" in line


@pytest.mark.parametrize(("listens", "cause"), [(False, "cannot reach"), (True, "no Dask")])
def test_a_port_with_no_scheduler_is_bad_input(cli, monkeypatch, tmp_path, listens, cause):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 1)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        where = ("--scheduler", f"127.0.0.1:{port.getsockname()[1]}")
        outcome = cli("sweep", "run", "--game", "rps:3", *where, "--out", tmp_path / "out.jsonl")
    (line,) = outcome.err.splitlines()
    assert outcome.status == 2 and cause in line
    assert not list(tmp_path.iterdir())
