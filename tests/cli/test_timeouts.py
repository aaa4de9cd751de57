"""Work that would never end is ended, and what was found before that is kept."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

import exactplay as ep
from exactplay.support.deadline import Deadline, OutOfTime

SUITE = """
from exactplay import claim

@claim
def false(s):
    return s.energy < 1

@claim
def endless(s):
    while True:
        try:
            sum(range(100))
        except Exception:
            pass

@claim(given={"it answers": endless.predicate})
def endless_hypothesis(s):
    return s.t >= 0

@claim
def true(s):
    return s.t >= 1
"""
FOUR_ACTIONS = "[[0,-1,-1,0],[1,0,-1,1],[1,1,0,-1],[0,-1,1,0]]"
LONG_RUN = ["rps:1,2,3", "--algo", "opgd", "--eta", "1/1000", "-T", 50_000]


@pytest.fixture
def suite(tmp_path):
    (path := tmp_path / "endless.py").write_text(SUITE)
    return path


def spin():
    for _ in count():
        pass


def verdicts(outcome):
    return {one["id"]: one["verdict"] for one in outcome.json["claims"]}


def test_a_deadline_ends_a_loop_on_any_thread():
    with pytest.raises(OutOfTime, match=r"0\.05 s"):
        Deadline.after(0.05).run(spin)
    with ThreadPoolExecutor(1) as thread, pytest.raises(OutOfTime):
        thread.submit(Deadline.after(0.05).run, spin).result()


def test_a_deadline_ends_a_wait():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as child:
        assert Deadline.after(0.05).run_or(child.wait, str).startswith("the time limit")
        child.kill()


def test_an_outer_deadline_is_not_taken_for_an_inner_one():
    with pytest.raises(OutOfTime, match=r"0\.05 s"):
        Deadline.after(0.05).run(lambda: Deadline.after(500).run_or(spin, str))


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), "soon", True])
def test_a_bad_timeout(timeout):
    with pytest.raises(ep.InputError, match="positive number"):
        ep.check("rps:3", timeout=timeout)


def test_check_keeps_a_refutation_and_claims_nothing_of_the_rest(cli, suite):
    chosen = ["--claim", "false", "--claim", "true", "--suite", suite, "--tiebreak", "random:1"]
    outcome = cli("check", "rps:3", "-T", "1e13", *chosen, "--timeout", 0.9, "--json")
    assert (outcome.status, verdicts(outcome)) == (1, {"false": "refuted", "true": "undecided"})


@pytest.mark.parametrize("name", ["endless", "endless-hypothesis"])
@pytest.mark.parametrize("limit", ["--seconds", "--timeout"])
def test_a_hunt_ends_inside_a_call(cli, suite, name, limit):
    outcome = cli("hunt", name, "--suite", suite, limit, 0.2, "--workers", 1, "--json")
    assert (outcome.status, outcome.json["verdict"]) == (3, "undecided")


def test_a_hunt_that_is_cut_short_has_not_held(suite):
    result = ep.hunt("true", suite=suite, timeout=2)
    assert (result.verdict, result.checked > 0) == ("undecided", True)


@pytest.mark.slow
@pytest.mark.parametrize(("sizes", "workers"), [("3", 1), ("all", 2)])
def test_prove_keeps_what_it_has(cli, suite, sizes, workers):
    options = ["--n", sizes, "--workers", workers, "--timeout", 15, "--json"]
    outcome = cli("prove", "false", "true", "endless", "--suite", suite, *options)
    assert verdicts(outcome) == {"false": "refuted", "true": "proved", "endless": "undecided"}
    assert outcome.status == 1


def test_an_audit_that_is_cut_short_writes_no_report(cli, suite, tmp_path):
    options = ["--out", tmp_path / "out", "--workers", 1, "--timeout", 0.5, "--json"]
    outcome = cli("audit", "--suite", suite, *options)
    assert verdicts(outcome)["endless"] == "undecided"
    assert outcome.status in (1, 3) and not (tmp_path / "out").exists()


def test_run_says_how_far_it_got(cli, tmp_path):
    outcome = cli("run", *LONG_RUN, "--timeout", 0.5, "--trace", tmp_path / "t.csv", "--json")
    assert (outcome.status, outcome.json["verdict"]) == (3, "undecided")
    assert outcome.json["reached"] < 50_000 and not [*tmp_path.iterdir()]
    with pytest.raises(ep.Undecided, match="time limit"):
        ep.run("rps:1,2,3", algo="opgd", eta="1/1000", T=50_000, timeout=0.1)


def test_a_sweep_records_nothing_of_what_it_did_not_finish(cli, tmp_path):
    out = tmp_path / "sweep.jsonl"
    outcome = cli("sweep", "run", "--game", *LONG_RUN, "--out", out, "--timeout", 0.5)
    assert outcome.status == 3 and "1 undecided" in outcome.err
    assert not [*map(json.loads, out.read_text().splitlines() if out.exists() else ())]


def test_verify_neither_accepts_nor_rejects(cli, tmp_path):
    ep.check("rps:3", "fp-tournament.printed")[0].save(path := tmp_path / "c.json")
    outcome = cli("verify", path, "--timeout", 1e-9, "--json")
    assert (outcome.status, outcome.json["accepted"]) == (3, False)


@pytest.mark.parametrize(
    ("words", "key"),
    [
        ("identity:3 -T 3000", "regret"),
        ("rps:3 --alternate -T 500 --goal min", "regret"),
        ("rps:2,2,2,3 -T inf --goal min", "excluded"),
        (f"{FOUR_ACTIONS} -T inf --max-states 1e9", "reached"),
    ],
)
def test_a_search_gives_what_it_has(cli, words, key):
    outcome = cli("search", *words.split(), "--timeout", 0.2, "--json")
    assert (outcome.status, outcome.json["optimal"]) == (3, False) and outcome.json[key]


def test_a_search_with_no_time_to_finish_its_run(cli, monkeypatch):
    monkeypatch.setattr("exactplay.search.budget.LAST_SECONDS", 0.05)
    outcome = cli("search", "rps:3", "-T", "1e14", "--timeout", 0.1, "--json")
    assert (outcome.status, outcome.json["regret"]) == (3, None) and "at least" in outcome.err


@pytest.mark.parametrize("name", ["endless", "endless-hypothesis"])
@pytest.mark.parametrize("limit", ["seconds", "timeout"])
def test_a_search_for_a_refutation_ends_inside_a_call(suite, name, limit):
    result = ep.check_every_tiebreak("rps:3", name, suite=suite, **{limit: 0.1})
    assert result.verdict == "undecided" and "time limit" in result.note


def test_rate_is_undecided(cli):
    outcome = cli("rate", "rps:5,3,4,3,1", "--max-segments", 10**9, "--timeout", 0.1, "--json")
    assert (outcome.status, outcome.json["limit"]) == (3, None)
    assert "time limit" in outcome.json["note"]


def test_a_failure_is_confirmed_before_other_claims_use_up_the_time(monkeypatch):
    monkeypatch.setattr("exactplay.checking.witness._GRACE_SECONDS", 0)
    monkeypatch.setenv("EXACTPLAY_MAX_SECONDS", "1e30")
    false, true = ep.claim("false")(lambda s: s.t < 5), ep.claim("true")(lambda s: s.t > 0)
    results = ep.check("rps:3", [false, true], tiebreak="random:1", T=10**13, timeout=3)
    assert [result.verdict for result in results] == ["refuted", "undecided"]
