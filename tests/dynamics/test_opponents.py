"""A column player of its own: runs, searches and certificates, against plain loops."""

import json
import subprocess
import sys
from fractions import Fraction as F
from itertools import product

import pytest
from plain import dot, project

import exactplay as ep

A = [[3, -1, -2], [-2, 2, 1]]
GAME, ETA = json.dumps(A), F(1, 5)
COLUMNS = [[-row[j] for row in A] for j in range(3)]


def pure(i, n):
    return [F(i == j) for j in range(n)]


def learner(algo, n):
    """Yields strategies, and is sent each one's payoffs."""
    x = kept = pure(0, n)
    y = [0] * n
    while True:
        u = yield x
        y = [a + b for a, b in zip(y, u, strict=True)]
        kept = project([p + ETA * b for p, b in zip(kept, u, strict=True)])
        ahead = project([p + ETA * b for p, b in zip(kept, u, strict=True)])
        x = {"fp": pure(y.index(max(y)), n), "pgd": kept, "opgd": ahead}[algo]


def repeating(actions):
    yield pure(0, 3)
    while True:
        for action in actions:
            yield pure(action, 3)


def plain_regrets(row, column, T):
    x, z, gains = next(row), next(column), ([], [])
    for _ in range(T + 1):
        u, v = [dot(line, z) for line in A], [dot(line, x) for line in COLUMNS]
        for own, play, payoffs in zip(gains, (x, z), (u, v), strict=True):
            own.append([payoff - dot(play, payoffs) for payoff in payoffs])
        x, z = row.send(u), column.send(v)
    return tuple(max(map(sum, zip(*own, strict=True))) for own in gains)


def step(*rules):
    return {"eta": ETA} if {"pgd", "opgd"} & {*rules} else {}


@pytest.mark.parametrize(
    ("algo", "opponent", "T", "regrets"),
    [
        ("fp", "pgd", 20, (6, F(241, 20))),
        ("pgd", "repeat:1,3,2", 30, (15, 1)),
        ("fp", "repeat:2,1", 100, (0, 305)),
    ],
)
def test_known_regrets(algo, opponent, T, regrets):
    assert ep.run(A, algo=algo, opponent=opponent, T=T, **step(algo, opponent)).regrets == regrets


@pytest.mark.parametrize("opponent", ["fp", "pgd", "opgd", (1,), (2, 2, 2, 0, 1, 1)])
@pytest.mark.parametrize("algo", ["fp", "pgd", "opgd"])
def test_runs_agree_with_plain_loops(algo, opponent):
    is_rule = isinstance(opponent, str)
    column = learner(opponent, 3) if is_rule else repeating(opponent)
    name = opponent if is_rule else f"repeat:{','.join(str(i + 1) for i in opponent)}"
    run = ep.run(A, algo=algo, opponent=name, T=150, **step(algo, opponent))
    assert run.regrets == plain_regrets(learner(algo, 2), column, 150)


def test_a_run_against_one_action_jumps():
    assert ep.run(A, opponent="repeat:2", T=10**30).regrets[0] == 1


def test_a_function_a_list_and_a_file_play_alike(tmp_path):
    (path := tmp_path / "moves.csv").write_bytes(
        b"sep=;\r\n0,5;0;0,5;\r\n2\r\n;;\r\n0 0 1 # last\r\n"
    )
    moves = [(F(1, 2), 0, F(1, 2)), 1, 2]
    for opponent in (path, moves, lambda past: moves[past.t - 1]):
        played = [now.x2 for now in ep.run(A, opponent=opponent, T=3).steps()]
        assert played == [(1, 0, 0), moves[0], (0, 1, 0), (0, 0, 1)]


@pytest.mark.parametrize(
    ("opponent", "lines", "words"),
    [
        ("repeat:1,4", "", "entry 2 of repeat is the action 4"),
        ("moves", "1\n\n1/2,1/2,1/2\n", "moves, line 3: the strategy must sum to 1"),
        ("moves", "1\n2\n", "moves ends after round 2, but T is 3"),
        ("any", "", "only `search` takes"),
    ],
)
def test_errors_give_their_place(cli, tmp_path, monkeypatch, opponent, lines, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "moves").write_text(lines)
    outcome = cli("run", GAME, "--opponent", opponent, "-T", 3)
    assert outcome.status == 2 and words in outcome.err


@pytest.mark.parametrize("goal", [max, min])
@pytest.mark.parametrize("algo", ["pgd", "opgd"])
def test_a_search_agrees_with_trying_every_sequence(algo, goal):
    sequences = product(range(3), repeat=4)
    regrets = [plain_regrets(learner(algo, 2), repeating(moves), 4)[0] for moves in sequences]
    found = ep.extreme_regret(A, algo=algo, eta=ETA, opponent="any", T=4, goal=goal.__name__)
    assert found.regret == goal(regrets) == found.run.regrets[0]


def test_regret_matching_is_searched_while_it_stays_exact():
    runs = (ep.run(A, algo="rm+", opponent=moves, T=3) for moves in product(range(3), repeat=3))
    found = ep.extreme_regret(A, algo="rm+", opponent="any", T=3)
    assert found.regret == max(run.regrets[0] for run in runs)
    with pytest.raises(ep.InputError, match="grow too long"):
        ep.extreme_regret("rps:1,2,3", algo="rm+", opponent="any", T=60, beam=1)


@pytest.mark.parametrize(("algo", "regret"), [("fp", "10"), ("pgd", "53/10"), ("opgd", "46/5")])
def test_the_worst_opponent_is_certified(cli, tmp_path, algo, regret):
    path, eta = tmp_path / "worst.json", step(algo).get("eta", 1)
    options = "--algo", algo, "--eta", eta, "--opponent", "any", "-T", 7
    assert cli("search", GAME, *options, "--out", path, "--json").json["regret"] == regret
    assert f"so {regret} is the greatest row Reg(7)" in cli("verify", path).out
    certificate = json.loads(path.read_text())
    path.write_text(json.dumps(certificate | {"table": certificate["table"][1:]}))
    assert cli("verify", path).status == 1


def test_an_altered_witness_is_rejected_by_the_exported_verifier(cli, tmp_path):
    @ep.claim(algo="pgd", games="any", opponent="any", given={"": lambda g: g.eta * g.L <= 1})
    def stays_near(s):
        return ep.norm(s.comparator - s.x) + s.x2[1] <= 2

    run = ep.run(A, algo="pgd", eta=ETA, opponent="repeat:2", T=3)
    certificate = ep.check(run, stays_near)[0].witness.certificate
    setup, needs = certificate["setup"], certificate["hypotheses"]
    changes = [
        {},
        {"comparator": ["1", "0"]},
        {"comparator": ["-1", "2"]},
        {"setup": setup | {"opponent": ["3"]}},
        {"setup": setup | {"opponent": [["0", "2", "-1"]]}},
        {"hypotheses": needs | {"opponent": "same"}},
        {"game": {"A": [["3", "-1", "-20"], ["-2", "2", "1"]]}},
    ]
    cli("verify", "--export", script := tmp_path / "verify.py")
    for change in changes:
        (path := tmp_path / "witness.json").write_text(json.dumps(certificate | change))
        done = subprocess.run([sys.executable, "-I", script, path], capture_output=True)
        assert done.returncode == bool(change), (change, done.stdout)


def test_traces_and_sweeps_carry_the_opponent(cli, tmp_path):
    cli("run", GAME, "--opponent", "opgd", "-T", 2, "--trace", trace := tmp_path / "trace.csv")
    header, first, *_ = trace.read_text().splitlines()
    assert "memory_p3_column" in header and first.endswith(",opgd")
    grid = "--opponent", "pgd", "--opponent", "repeat:2,1", "--eta", ETA, "-T", 20, "--workers", 1
    records = map(json.loads, cli("sweep", "run", "--game", GAME, *grid).out.splitlines())
    assert {r["opponent"]: r["row_regret"] for r in records} == {"pgd": "6", "repeat:2,1": "0"}


def test_a_witness_past_the_end_of_a_file_says_so(tmp_path):
    (path := tmp_path / "moves.txt").write_text("1\n2\n")
    anyone = {"games": "any", "opponent": "any"}
    ahead = ep.claim("ahead", **anyone)(lambda s: s.next.x2[0] <= s.x2[0])
    within = ep.claim("within", **anyone)(lambda s: s.x2[0] == 0)
    past, inside = ep.check("rps:3", [ahead, within], opponent=path, T=2)
    assert past.verdict == inside.verdict == "refuted" and inside.note is None
    assert past.gist().startswith("at t = 2") and "ends after round 2" in past.gist()


@pytest.mark.parametrize("answer", [1.0, None])
def test_an_opponent_who_answers_neither_an_action_nor_a_strategy(answer):
    with pytest.raises(ep.InputError, match="give an action, as an int, or a strategy"):
        ep.run("rps:3", opponent=lambda _: answer, T=3).to_json()
