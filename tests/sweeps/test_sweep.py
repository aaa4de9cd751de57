"""`exactplay sweep`: its grids and samples, its four commands, and its failures."""

import json
from fractions import Fraction

import pytest
import sympy

from exactplay import load_game, run
from exactplay.cli import execute
from exactplay.sweeps.job import read_job

GRID = "--game rps:3 --game rps:1,2,3 --algo gd --eta 1/10 --eta 1 -T 30 -T 1e2"
SAMPLE = "--game random-rps:4 --game random-zero-sum:2x3 --start random --tiebreak random -T 50"
TROUBLE = """
import os
from exactplay import claim

print("loaded")

@claim
def troubled(s):
    print("examined")
    if s.n == 4:
        os._exit(1)
    return 1 // (s.n - 5) < 5
"""


def records(outcome):
    return sorted(map(json.loads, outcome.out.splitlines()), key=lambda record: record["index"])


def points(axes, **options):
    grid = read_job("run", axes, {}, **options).grid
    return [grid.point(*place) for place in grid.places()]


def test_each_record_is_what_run_gives(cli):
    outcome = cli("sweep", "run", *GRID.split())
    assert (outcome.status, outcome.err) == (0, "8 setups: 8 done\n")
    found = records(outcome)
    assert [(r["game"], r["eta"], r["T"]) for r in found] == [
        (game, eta, T)
        for game in ("rps:3", "rps:1,2,3")
        for eta in ("1/10", "1")
        for T in ("30", "1e2")
    ]
    for r in found:
        alone = cli("run", r["game"], "--algo", "gd", "--eta", r["eta"], "-T", r["T"], "--json")
        assert all(r[name] == value for name, value in alone.json.items() if name != "T")
        assert (r["version"], r["status"]) == (1, "done")


def test_the_number_of_workers_changes_only_the_order(cli):
    arguments = ("sweep", "run", *SAMPLE.split(), "--sample", 25, "--seed", 3, "--workers")
    one, three = (cli(*arguments, workers).out.splitlines() for workers in (1, 3))
    assert sorted(one) == sorted(three) and len(set(one)) == 25
    for r in map(json.loads, one):
        replay = run(r["game"], start=r["start"], tiebreak=r["tiebreak"], T=r["T"])
        assert str(replay.regret) == r["regret"]


def test_stepsizes_go_with_gd_and_rules_with_fp():
    axes = {"game": ["rps:3"] * 2, "algo": ["fp", "gd"], "eta": ["1", "2"], "tiebreak": ["last"]}
    found = [(p["algo"], p.get("tiebreak"), p.get("eta")) for p in points(axes)]
    assert found == [("fp", "last", None), ("gd", None, "1"), ("gd", None, "2")]


def test_a_sample_of_a_grid_has_no_repeats_and_follows_its_seed():
    axes = {"game": ["rps:3", "rps:4", "rps:5"], "T": [str(T) for T in range(10)]}
    whole, sample = points(axes), points(axes, sample="12", seed=1)
    assert len({whole.index(point) for point in sample}) == 12
    assert sample == points(axes, sample="12", seed=1) != points(axes, sample="12", seed=2)
    assert sorted(map(whole.index, points(axes, sample="99"))) == list(range(30))


def test_a_whole_grid_draws_once_for_each_game():
    axes = {"game": ["rps:4", "random-rps:4"], "start": ["random"], "T": ["10", "20", "30"]}
    drawn = [(point["game"], point["start"]) for point in points(axes)]
    assert drawn == [drawn[0]] * 3 + [drawn[3]] * 3 and drawn[0][1] != drawn[3][1]
    assert points(axes, seed=1) != points(axes)


def test_random_values_are_of_the_kind_asked_for():
    games = ["random-rps:5", "random-skew:4", "random-zero-sum:2x3"]
    axes = {"algo": ["gd"], "start": ["random"], "start2": ["random"], "eta": ["random"]}
    rps, skew, general = (
        [run(p.pop("game"), **p).setup for p in points(axes | {"game": [game]}, sample="20")]
        for game in games
    )
    assert {len(s.game.weights) for s in rps} == {5}
    assert {(s.game.is_skew, s.game.shape) for s in skew} == {(True, (4, 4))}
    assert {(s.game.constant_sum, s.game.shape) for s in general} == {(0, (2, 3))}
    assert all(len({s.game for s in setups}) == 20 for setups in (rps, skew, general))
    assert all(Fraction(1, 10) <= s.eta <= 10 for s in rps) and len({s.eta for s in rps}) > 9


def test_brief_bounds_enclose_the_regret(cli):
    losing = '{"A":[[1,0],[0,1]],"B":[[1,0],[0,1]]}'
    steps = ("--eta", "0.3", "--eta", "1/sqrt(T)", "--eta", "1/sqrt(t)", "-T", 20, "--algo", "gd")
    for r in records(cli("sweep", "run", "--game", "rps:3", "--game", losing, *steps, "--brief")):
        low, high = map(sympy.Rational, r["regret_bounds"])
        regret = run(r["game"], algo="gd", eta=r["eta"], T=20).regret
        ends = (regret.lo, regret.hi) if r["eta"] == "1/sqrt(t)" else (regret, regret)
        assert low <= ends[0] <= ends[1] <= high <= low + sympy.Rational(2, 10**9)


def test_check_reports_verdicts_and_witnesses(cli):
    claims = ("--claim", "fp-tournament.printed", "--claim", "fp-cycling")
    outcome = cli("sweep", "check", "--game", "rps:3", "--game", "rps:1,2,3", *claims, "-T", 40)
    assert outcome.status == 1
    assert [r["status"] for r in records(outcome)] == ["refuted", "done"]
    for r in records(outcome):
        assert r["claims"] == cli("check", r["game"], *claims, "-T", 40, "--json").json["claims"]


def test_search_takes_goals_and_budgets(cli):
    games = ("--game", "rps:3", "--game", "identity:3", "--goal", "max", "--goal", "min")
    outcome = cli("sweep", "search", *games, "-T", 200, "--max-states", 300)
    most, least, cut_short, _ = records(outcome)
    assert (most["regret"], least["regret"], most["optimal"]) == ("24", "2", True)
    assert run("rps:3", tiebreak=most["tiebreak"], T=200).regret == 24
    assert (cut_short["status"], cut_short["optimal"], outcome.status) == ("undecided", False, 3)


def test_rate_gives_limits(cli):
    rules = ("--tiebreak", "first", "--tiebreak", "tournament")
    found = records(cli("sweep", "rate", "--game", "rps:3", *rules, "--max-segments", 500))
    assert [(r["verdict"], r["limit"]) for r in found] == [("proved", "16/9"), ("proved", "0")]


def test_a_setup_that_fails_is_recorded_and_the_rest_go_on(cli, monkeypatch):
    monkeypatch.setenv("EXACTPLAY_MAX_SECONDS", "0.5")
    games = ("--game", "rps:3", "--game", "diag:3,5,7", "--game", "identity:2")
    outcome = cli("sweep", "run", *games, "--start", "1,0,0", "-T", "1e40")
    done, hopeless, misfit = records(outcome)
    assert done["regret"] == str(run("rps:3", T="1e40").regret)
    assert hopeless["status"] == "undecided" and "cannot be reached" in hopeless["error"]
    assert misfit["status"] == "error" and "start has 3 entries" in misfit["error"]
    assert (outcome.status, outcome.err) == (2, "3 setups: 1 done, 1 undecided, 1 error\n")


@pytest.mark.parametrize("workers", [1, 2])
def test_a_suite_that_crashes_raises_or_prints_spoils_no_other_record(capfd, tmp_path, workers):
    (tmp_path / "suite.py").write_text(TROUBLE)
    games = [f"--game=rps:{n}" for n in (3, 4, 5, 6)]
    options = ["--suite", str(tmp_path / "suite.py"), "-T", "3", f"--workers={workers}"]
    assert execute(["sweep", "check", *games, *options]) == 2
    found = records(capfd.readouterr())
    assert [r["status"] for r in found] == ["done", "crashed", "error", "done"]
    assert "suite.py, line 12: ZeroDivisionError" in found[2]["error"]


def test_a_game_file_is_read_once_and_named_as_typed(cli, tmp_path):
    path = tmp_path / "game.csv"
    path.write_text("1,-1,0\n-2,1,3\n")
    (record,) = records(cli("sweep", "run", "--game", path, "--workers", 1))
    assert (record["game"], record["regret"]) == (str(path), str(run(load_game(path)).regret))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run", "at least one --game"),
        ("walk --game rps:3", "choose from run, check, search, rate"),
        ("run --game rps:3 --game rps:2", "at least 3"),
        ("run --game random-rps:2", "at least 3"),
        ("run --game random-rps:3x4", "not a random game"),
        ("run --game random", "not a random game"),
        ("run --game random-skew:99999", "at most 5,000"),
        ("run --game rps:3 --algo newton", "unknown algorithm"),
        ("run --game rps:3 --eta 2", "--eta needs --algo gd"),
        ("run --game rps:3 --algo gd --tiebreak last", "--tiebreak needs --algo fp"),
        ("run --game rps:3 --algo gd --eta 1 --eta 0", "positive"),
        ("run --game rps:3 --tiebreak best", "unknown tiebreak"),
        ("run --game rps:3 -T random", "not a number"),
        ("run --game rps:3 --sample 0", "--sample must be from 1"),
        ("run --game rps:3 --workers 0", "--workers"),
        ("run --game rps:3 --goal min", "does not take --goal"),
        ("search --game rps:3 --algo gd", "does not take --algo"),
        ("search --game rps:3 --goal most", "unknown goal"),
        ("search --game rps:3 --beam wide", "--beam"),
        ("check --game rps:3 --claim fp-cycle", "did you mean fp-cycling"),
        ("check --game rps:3 --suite missing.py", "cannot read the suite"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(cli, tmp_path, arguments, cause):
    outcome = cli("sweep", *arguments.split(), "--out", tmp_path / "out.jsonl")
    (line,) = outcome.err.splitlines()
    assert outcome.status == 2 and cause in line
    assert not list(tmp_path.iterdir())
