"""A sweep's file: resuming it, and refusing one that is not this job's to write."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from exactplay import InputError
from exactplay.sweeps.journal import open_journal

PROGRAM = (sys.executable, "-m", "exactplay", "sweep")
SMALL = ("sweep", "run", "--game", "rps:3", "--game", "rps:4", "-T", 9, "--workers", 1, "--out")
# The command that wrote data/sweep-v1.jsonl. Neither may ever change.
VERSION_1 = (
    "sweep run --game rps:1,2,3 --game random-rps:4 --game random-skew:3 --algo fp --algo gd "
    "--start e2 --start random --tiebreak random --eta random -T 20 --sample 14 --seed 5"
)
GATED = """
import pathlib, time
from exactplay import claim

@claim
def gated(s):
    while s.n > 5 and not pathlib.Path({gate!r}).exists():
        time.sleep(0.01)
    return s.energy >= 0
"""


def test_a_version_1_file_resumes(cli, tmp_path):
    lines = (Path(__file__).parents[1] / "data" / "sweep-v1.jsonl").read_text().splitlines(True)
    path = tmp_path / "old.jsonl"
    path.write_text("".join(lines[::2]) + lines[1][:70])
    outcome = cli(*VERSION_1.split(), "--out", path)
    assert (outcome.status, outcome.err) == (0, f"14 setups: 14 done; 7 already in {path}\n")
    resumed = path.read_text().splitlines(True)
    assert resumed[:7] == lines[::2]
    now = sorted(map(json.loads, resumed), key=lambda record: record["index"])
    for new, old in zip(now, map(json.loads, lines), strict=True):
        assert new.items() >= old.items()


def test_a_version_1_sweep_of_check_resumes_with_the_claims_that_it_began_with(cli, tmp_path):
    lines = (
        (Path(__file__).parents[1] / "data" / "sweep-v1-check.jsonl").read_text().splitlines(True)
    )
    path = tmp_path / "old.jsonl"
    path.write_text("".join(lines[::2]))
    job = "sweep check --game rps:3 --game rps:1,2,3 --algo fp --algo gd --printed -T 6 --workers 1"
    assert f"2 already in {path}" in cli(*job.split(), "--out", path).err
    now = sorted(map(json.loads, path.read_text().splitlines()), key=lambda r: r["index"])
    for new, old in zip(now, map(json.loads, lines), strict=True):
        assert new["job"] == old["job"]
        assert [c["id"] for c in new["claims"]] == [c["id"] for c in old["claims"]]


def test_a_released_sweep_of_a_users_own_rule_resumes(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1] / "data")
    lines = Path("sweep-v1-own-rule.jsonl").read_text().splitlines(True)
    (path := tmp_path / "old.jsonl").write_text("".join(lines[::2]))
    job = "sweep run --game rps:3 --game rps:1,2,3 --algo own_rule.py:momentum --eta 1/2 --eta 1/3"
    assert "2 already in" in cli(*job.split(), "-T", 4, "--workers", 1, "--out", path).err
    now = sorted(map(json.loads, path.read_text().splitlines()), key=lambda r: r["index"])
    for new, old in zip(now, map(json.loads, lines), strict=True):
        assert new.items() >= old.items()


def test_a_cut_at_any_byte_loses_and_repeats_nothing(tmp_path):
    path = tmp_path / "out.jsonl"

    def finish():
        with open_journal(path, "job", 3) as journal:
            for index in sorted({0, 1, 2} - journal.earlier.keys()):
                journal.add(index, {"status": "done", "note": "√"})
            return len(journal.earlier)

    finish()
    whole = path.read_bytes()
    for cut in range(len(whole) + 1):
        path.write_bytes(whole[:cut])
        assert finish() == whole[:cut].count(b"}")
        assert path.read_bytes() == whole
    path.write_bytes(whole[:90] + bytes(50))
    assert (finish(), path.read_bytes()) == (1, whole)


def test_a_finished_sweep_is_left_alone_and_keeps_its_exit_status(cli, tmp_path):
    path = tmp_path / "new" / "out.jsonl"
    assert cli(*SMALL, path, "--start", "1,0,0").status == 2
    before = path.read_bytes()
    again = cli(*SMALL, path, "--start", "1,0,0")
    assert (again.status, again.out, path.read_bytes()) == (2, "", before)
    assert "2 already in" in again.err


def assert_refused(cli, arguments, path, cause):
    before = path.read_bytes()
    outcome = cli(*arguments)
    (line,) = [line for line in outcome.err.splitlines() if not line.startswith("read ")]
    assert outcome.status == 2 and cause in line
    assert path.read_bytes() == before


def test_other_options_make_a_different_job(cli, tmp_path):
    path = tmp_path / "out.jsonl"
    cli(*SMALL, path)
    path.write_bytes(path.read_bytes()[:-9])
    for change in [
        "-T 10",
        "--game rps:5",
        "--tiebreak last",
        "--brief",
        "--sample 2",
        "--literal",
    ]:
        assert_refused(cli, [*SMALL, path, *change.split()], path, "different job")
    assert_refused(cli, ["sweep", "rate", *SMALL[2:], path], path, "different job")
    assert cli(*SMALL, path, "--workers", 2, "--algo", "fp").status == 0


def test_a_changed_game_file_makes_a_different_job(cli, tmp_path):
    path, game = tmp_path / "out.jsonl", tmp_path / "game.csv"
    arguments = ("sweep", "run", "--game", game, "--workers", 1, "--out", path)
    game.write_text("1,2\n3,0\n")
    cli(*arguments)
    game.write_text("1, 2.0\n3, 0\n")
    assert cli(*arguments).status == 0
    game.write_text("1,2\n3,1\n")
    assert_refused(cli, arguments, path, "different job")


@pytest.mark.parametrize("changed", ["suite.py", "floor_of_energy.py"])
def test_a_changed_suite_makes_a_different_job(cli, tmp_path, changed, request):
    request.addfinalizer(lambda: sys.modules.pop("floor_of_energy"))
    path, suite = tmp_path / "out.jsonl", tmp_path / "suite.py"
    (tmp_path / "floor_of_energy.py").write_text("def floor():\n    return 0\n")
    suite.write_text(
        "import exactplay, floor_of_energy\n"
        "high = exactplay.claim('high')(lambda s: s.energy >= floor_of_energy.floor())\n"
    )
    arguments = ("sweep", "check", *SMALL[2:], path, "--suite", suite)
    assert [cli(*arguments).status for _ in range(2)] == [0, 0]
    with (tmp_path / changed).open("a") as file:
        file.write("LIMIT = 3\n")
    assert_refused(cli, arguments, path, "different job")


RECORD = '{"version": 1, "job": "job", "index": 0, "status": "done"}\n'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("my notes", "line 1: this is not a record"),
        ("a,b\n1,2\n", "line 1: this is not a record"),
        ("[1, 2]\n", "line 1: this is not a record"),
        ('{"version": 1, "job": "other", "ind', "line 1: this is not a record"),
        (RECORD[:30] + "\n" + RECORD, "line 1: this is not a record"),
        (RECORD.replace("1", "2"), "not of format version 1"),
        (RECORD.replace("0", "7"), "damaged"),
        (RECORD + RECORD, "line 2: setup 0 is recorded twice"),
    ],
)
def test_a_foreign_or_damaged_file_is_refused_and_untouched(tmp_path, content, cause):
    path = tmp_path / "out.jsonl"
    path.write_text(content)
    with pytest.raises(InputError, match=cause), open_journal(path, "job", 3):
        pass
    assert path.read_text() == content


def test_a_folder_is_no_place_for_records(cli, tmp_path):
    outcome = cli(*SMALL, tmp_path)
    assert outcome.status == 2 and "name a plain file" in outcome.err


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_a_running_sweep_keeps_others_out_and_resumes_once_stopped(cli, tmp_path, stop):
    path, suite, gate = (tmp_path / name for name in ("out.jsonl", "suite.py", "gate"))
    suite.write_text(GATED.format(gate=str(gate)))
    job = ["check", *(f"--game=rps:{n}" for n in range(3, 9)), "-T", "5", "--suite", suite]
    with subprocess.Popen(
        [*PROGRAM, *job, "--workers", "2", "--out", path],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            while process.poll() is None and not (
                path.exists() and path.read_text().count("\n") > 2
            ):
                time.sleep(0.01)
            assert_refused(cli, ["sweep", *job, "--out", path], path, "another sweep is writing")
        finally:
            (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        err = process.communicate(timeout=120)[1]
    if stop == signal.SIGINT:
        assert (process.returncode, err.strip()) == (130, b"")
    before = path.read_text()
    gate.touch()
    assert "6 done; 3 already in" in cli("sweep", *job, "--out", path).err
    assert path.read_text().startswith(before)
    assert sorted(json.loads(line)["index"] for line in path.read_text().splitlines()) == [
        *range(6)
    ]


def test_a_closed_pipe_ends_the_sweep_quietly():
    command = [*PROGRAM, "run", "--game", "random-rps:3", "--sample", "1e9"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert json.loads(process.stdout.readline())["status"] == "done"
        process.stdout.close()
        assert (process.stderr.read(), process.wait(120)) == (b"", 141)
