"""`exactplay run`: known values, traces, long numbers, bad input and interruptions."""

import csv
import signal
import subprocess
import sys
import time
from fractions import Fraction

import plain
import pytest
import sympy

from exactplay import exact, load_game, run

GD = ("rps:3", "--algo", "gd", "--start", "0.3,0.4,0.3")
PROGRAM = (sys.executable, "-m", "exactplay", "run")
RULES = ("first", "last", "stay", "tournament")


@pytest.mark.parametrize(
    ("arguments", "regret"),
    [
        *((f"rps:3 --tiebreak {r}", n) for r, n in zip(RULES, (42, 30, 52, 2), strict=True)),
        *((f"rps:4 --tiebreak {r}", n) for r, n in zip(RULES, (54, 32, 64, 2), strict=True)),
        ("rps:0.1,0.2,0.3", "31/5"),
        ("rps:3 -T 1e12", 1333334),
        ("rps:1,1,1,2 -T 10^100", 2294),
        (" ".join(GD) + " --eta 10", 30),
        ("identity:2", 22),
        ("identity:3", 35),
        ("matching-pennies --algo gd --eta 1", 45),
    ],
)
def test_known_regrets(cli, arguments, regret):
    outcome = cli("run", *arguments.split(), "--json")
    assert (outcome.status, outcome.json["regret"], outcome.err) == (0, str(regret), "")


@pytest.mark.parametrize(
    ("T", "regret"), [("1e3", "264287/1350"), ("1e6", "5583289/1350"), ("1e9", "250280494/675")]
)
def test_wangs_game(cli, request, T, regret):
    game = request.path.parents[1] / "benchmarks" / "wang10.csv"
    assert cli("run", game, "-T", T, "--json").json["regret"] == regret


@pytest.mark.parametrize(
    ("eta", "regret"), [("0.3", "36.50609680663754"), ("1/sqrt(T)", "0.99789493519845")]
)
def test_known_regrets_of_small_steps(cli, eta, regret):
    text = cli("run", *GD, "--eta", eta, "--json").json["regret"]
    assert abs(sympy.sympify(text) - sympy.Rational(regret)) < sympy.Rational(1, 10**14)
    assert f"≈{regret[:-1]}" in cli("run", *GD, "--eta", eta).out


def test_a_shrinking_step_gives_a_narrow_interval(cli):
    document = cli("run", *GD, "--eta", "1/sqrt(t)", "-T", 5000, "--json").json
    low, high = map(Fraction, document["regret_bounds"])
    assert "regret" not in document
    assert 0 <= high - low < Fraction(1, 10**12)
    assert abs(low - Fraction("221.566203587259822552")) < Fraction(1, 10**18)


def test_each_player_has_a_regret_and_a_dual(cli):
    game, starts = load_game("shapley"), [[1, 0, 0], [0, 1, 0]]
    *_, last = plain.play(game.A, game.B, starts, 200)
    document = cli("run", "shapley", "--start2", "e2", "-T", 200, "--json").json
    for side, regret, dual in zip(("row", "column"), last.regrets, last.y_next, strict=True):
        assert document[f"{side}_regret"] == str(regret)
        assert document[f"{side}_dual"] == list(map(str, dual))
    assert document["regret"] == str(last.regret)
    assert "duality_gap" not in document


def test_equal_starts_give_the_symmetric_run(cli):
    alone = cli("run", "rps:1,2,3", "--json").json
    together = cli("run", "rps:1,2,3", "--start2", "e1", "--json").json
    assert (together["regret"], together["column_dual"]) == (alone["regret"], alone["dual"])


@pytest.mark.parametrize(
    ("name", "algo", "eta"),
    [("rps:1,2,3", "fp", 1), ("rps:3", "gd", Fraction(3, 2)), ("identity:3", "fp", 1)],
)
def test_a_trace_has_every_round_exactly(cli, tmp_path, name, algo, eta):
    path, game = tmp_path / "trace.csv", load_game(name)
    assert cli("run", name, "--algo", algo, "--eta", eta, "-T", 50, "--trace", path).status == 0
    suffixes = [""] if game.is_skew else ["", "_column"]
    rounds = plain.play(game.A, game.B, [[1, 0, 0]] * len(suffixes), 50, algo=algo, eta=eta)
    for row, expected in zip(csv.DictReader(path.read_text().splitlines()), rounds, strict=True):
        assert (row["t"], row["regret"]) == (str(expected.t), str(expected.regret))
        for p, suffix in enumerate(suffixes):
            assert [Fraction(row[f"x{i}{suffix}"]) for i in (1, 2, 3)] == expected.x[p]
            assert [Fraction(row[f"y{i}{suffix}"]) for i in (1, 2, 3)] == expected.y[p]
            if algo == "fp":
                assert row[f"tied{suffix}"].split() == [str(i + 1) for i in expected.tied[p]]
        if algo == "gd":
            assert row["region"] == (plain.region(expected.y[0]) or "")


def test_numbers_of_over_4300_digits_print_and_parse(cli, tmp_path):
    arguments = (*GD, "--eta", "1e-100", "-T", 50)
    text = cli("run", *arguments, "--json", "--trace", tmp_path / "t.csv").json["regret"]
    game, start = load_game("rps:3"), [Fraction(n, 10) for n in (3, 4, 3)]
    *_, last = plain.play(game.A, game.B, [start], 50, algo="gd", eta=Fraction(1, 10**100))
    assert min(map(len, text.split("/"))) > 4300
    assert exact(text) == last.regret
    assert text in (tmp_path / "t.csv").read_text().splitlines()[-1]
    assert str(run(game, algo="gd", start=start, eta="1e-100", T=50).regret) == text
    assert len(cli("run", *arguments).out) < 600


def test_weights_and_horizons_of_over_4300_digits(cli):
    weight = "1" + "0" * 5000
    scaled = cli("run", f"rps:{weight},{weight},{weight}", "--json").json
    assert scaled["regret"] == "42" + "0" * 5000
    endless = cli("run", "rps:3", "--tiebreak", "tournament", "-T", "1e5000", "--json").json
    assert (endless["regret"], endless["T"]) == ("2", weight)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rps:3 --start 0.3,0.3,0.3", "must sum to 1, but sums to 9/10"),
        ("rps:3 --start 1/2,1/2", "2 entries"),
        ("rps:3 --start 2,-1,0", "negative"),
        ("rps:3 --start e4", "e1 to e3"),
        ("rps:3 --start middle", "not a number"),
        ("identity:2 --start2 e3", "start2"),
        ("rps:1,0,1", "weight 2 is 0"),
        ("rps:1,-2,1", "weight 2 is -2"),
        ("rps:2", "at least 3"),
        ("[[0,1],[1]]", "ragged"),
        ("missing.csv", "no file"),
        ("rps:3 --algo gd --eta 0", "positive"),
        ("rps:3 --algo gd --eta -1", "positive"),
        ("rps:3 --algo gd --eta nan", "not finite"),
        ("rps:3 --algo gd --eta 1/0", "divides by zero"),
        ("rps:3 --algo gd --eta 1/sqrt(T) -T 0", "at least 1"),
        ("rps:3 --eta 2", "fp has no stepsize"),
        ("rps:3 --algo newton", "unknown algorithm"),
        ("rps:3 --tiebreak best", "unknown tiebreak"),
        ("rps:3 --tiebreak random:x", "unknown tiebreak"),
        ("rps:3 --tiebreak script:0", "counted from 1"),
        ("rps:3 --tiebreak script:1", "the tied actions are 2, 3"),
        ("rps:3 -T -1", "whole number"),
        ("rps:3 -T 2.5", "whole number"),
        ("rps:3 -T 1e99999", "limit"),
        ("rps:3 --trace .", "cannot write"),
        ("rps:3 --colour", "--colour"),
        ("", "GAME"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, cause):
    outcome = cli("run", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    (line,) = outcome.err.splitlines()
    assert line.startswith("error: ") and cause in line


def test_a_trace_that_fails_leaves_the_old_file(cli, tmp_path):
    path = tmp_path / "trace.csv"
    path.write_text("old")
    assert cli("run", "rps:3", "--tiebreak", "script:2,3,3", "--trace", path).status == 2
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("trace.csv", "old")]


@pytest.mark.parametrize(
    "arguments",
    ["rps:3 --tiebreak random:1", "diag:3,5,7", "rps:3 --algo pgd", "rps:3 --algo mwu"],
)
def test_a_run_that_cannot_finish_says_so(cli, monkeypatch, arguments):
    monkeypatch.setenv("EXACTPLAY_MAX_SECONDS", "0.05")
    outcome = cli("run", *arguments.split(), "-T", "1e30")
    assert (outcome.status, outcome.out) == (3, "")
    (line,) = outcome.err.splitlines()
    assert "cannot be reached within 0.05 s" in line and "EXACTPLAY_MAX_SECONDS" in line


@pytest.mark.parametrize("limit", ["soon", "0", "nan"])
def test_the_time_limit_must_be_a_positive_number(cli, monkeypatch, limit):
    monkeypatch.setenv("EXACTPLAY_MAX_SECONDS", limit)
    outcome = cli("run", "rps:3")
    assert outcome.status == 2 and "positive number of seconds" in outcome.err


def test_ctrl_c_leaves_no_traceback_and_no_file(tmp_path):
    command = [*PROGRAM, "rps:3", "-T", "1e7", "--trace", tmp_path / "trace.csv"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(f.stat().st_size for f in tmp_path.iterdir()):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out, err.strip()) == (130, b"", b"")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [["--json"], ["-T", "1e6", "--trace", "/dev/stdout"]])
def test_a_closed_pipe_ends_quietly(options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*PROGRAM, "rps:3", *options], **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 141)
