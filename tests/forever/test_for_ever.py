"""The search for ever, against plain loops and against trying every tiebreak."""

import random
from fractions import Fraction
from itertools import product

import pytest
from plain import last_round, random_zero_sum

import exactplay as ep
from exactplay.forever import least, worst

DOMINATED = "[[0,-1,-1,0],[1,0,-1,1],[1,1,0,-1],[0,-1,1,0]]"
TOURNAMENT = "[[0,-1,-1,-1],[1,0,-1,1],[1,1,0,-1],[1,-1,1,0]]"


def regrets_by(A, learners, T, bound):
    """Reg(T) of each run from e1 that stays within the bound, trying every choice in each round."""

    def played(y, z, i, j):
        row = tuple(value + line[j] for value, line in zip(y, A, strict=True))
        return row, tuple(value - a for value, a in zip(z, A[i], strict=True))

    def best(y):
        return [i for i, value in enumerate(y) if value == max(y)]

    states = {played([0] * len(A), [0] * len(A[0]), 0, 0)}
    for _ in range(T):
        states = {
            played(y, z, i, j)
            for y, z in states
            if max(y) + max(z) <= bound
            for i, j in product(best(y), best(z))
            if learners == 2 or i == j
        }
    return {max(y) + max(z) for y, z in states if max(y) + max(z) <= bound}


def for_ever(game, goal, learners=1, **options):
    options |= {"start2": "e1"} if learners == 2 else {}
    return ep.extreme_regret(game, T="inf", goal=goal, **options)


@pytest.mark.parametrize(
    ("game", "regret"),
    {"rps:3": 2, "rps:4": 2, "rps:1,2,3": 2, "rps:2,3,4": 16, DOMINATED: 2, TOURNAMENT: 4}.items(),
)
def test_the_least_regret(game, regret):
    found = for_ever(game, "min")
    assert (found.regret, found.optimal, found.evidence) == (regret, True, "certificate")
    assert ep.run(game, tiebreak=found.tiebreak, T=10**100).regret == regret


def test_the_least_regret_is_kept_and_no_less_can_be():
    draw, positive = random.Random(1), 0
    for _ in range(40):
        A, learners = random_zero_sum(draw)
        found = for_ever(A, "min", learners, max_states=500)
        if not found.optimal:
            continue
        B, T = [[-a for a in row] for row in A], int(found.certificate["setup"]["T"])
        assert last_round(A, B, learners, T + 60, found.tiebreak).regret == found.regret, A
        assert not regrets_by(A, learners, T, found.regret - 1), A
        positive += found.regret > 2
    assert positive > 5


def test_scaled_shifted_and_mixed():
    thirds = [[Fraction(a, 3) + 5 for a in row] for row in ep.rps([2, 3, 4]).A]
    whole = for_ever("rps:2,3,4", "min", 2).regret
    assert (
        for_ever(ep.Game(thirds, [[1 - a for a in row] for row in thirds]), "min").regret
        == whole / 3
    )
    found = for_ever("rps:3", "min", start="2/3,1/3,0")
    assert found.regret == ep.extreme_regret("rps:3", T=500, goal="min", start="2/3,1/3,0").regret


def test_where_every_bound_fails_only_those_tried_are_excluded(cli, tmp_path):
    options = ["-T", "inf", "--goal", "min", "--max-states", 60, "--out", tmp_path / "c", "--json"]
    outcome = cli("search", "rps:1,2,1,2", *options)
    found = outcome.json
    assert (outcome.status, found["optimal"]) == (3, False)
    assert found["regret"] is found["tiebreak"] is None and not (tmp_path / "c").exists()
    assert int(found["excluded"]) >= 8 and "unbounded" not in outcome.out + outcome.err
    assert not regrets_by(ep.load_game("rps:1,2,1,2").A, 1, 2000, int(found["excluded"]))


@pytest.mark.parametrize(
    ("game", "limit"),
    {"rps:3": "8/3", "rps:4": "4", "rps:1,2,3": "8", "rps:2,3,4": "512/27"}.items(),
)
def test_the_worst_rate(game, limit):
    found = for_ever(game, "max", max_states=2000)
    assert (found.limit, found.evidence) == (Fraction(limit), "certificate")
    assert ep.rate(game, tiebreak=found.tiebreak).limit == found.limit


@pytest.mark.parametrize("game", ["rps:1,2,4", "rps:3,3,4", "rps:1,1,2,2"])
def test_no_exact_search_beats_a_rate_that_is_called_the_worst(game):
    found, T = for_ever(game, "max", max_states=2000), 10**6
    assert found.optimal
    assert abs(ep.extreme_regret(game, T=T).regret ** 2 / T - found.limit) < Fraction(1, 5)


def test_the_worst_rate_is_zero_in_unbalanced_rps_and_where_regret_is_bounded():
    for game in ("rps:1,2,1,2", "[[0,1,1],[-1,0,1],[-1,-1,0]]"):
        found = for_ever(game, "max", max_states=500)
        assert (found.limit, found.evidence) == (0, "certificate")


def test_a_search_that_is_stopped_is_exact_as_far_as_it_says():
    found = for_ever(DOMINATED, "max", max_states=300)
    T, regret = found.reached
    assert T > 20 and regret == max(regrets_by(ep.load_game(DOMINATED).A, 1, T, 10**6))
    assert (found.limit, found.optimal, found.outgrows_root) == (Fraction(8, 3), False, False)


def test_a_very_long_phase_is_not_for_ever():
    found = ep.extreme_regret("[[0,1],[1e-4100,0]]", start2="e2", T="inf", goal="min")
    assert "too long" in found.stopped and found.regret is None and found.excluded < 1
    assert "≤ 0.999" in str(found)


def test_the_argument_for_rps_is_cited_only_where_it_is_used():
    assert "argument" in str(ep.extreme_regret("rps:3", T="inf"))
    found = ep.extreme_regret("[[0,1],[0,-1],[-1,0]]", start="e2", start2="e2", T="inf")
    assert found.optimal and "argument" not in str(found)


def test_faster_growth_is_only_suggested(cli):
    outcome = cli("search", "identity:3", "-T", "inf", "--max-states", 100_000)
    assert outcome.status == 3 and "suggests, with no proof, that it outgrows √T" in outcome.out


@pytest.mark.parametrize(
    ("module", "stage", "evidence"),
    [
        (least, "proved_loop", None),
        (least, "least_loop_certificate", "search"),
        (worst, "worst_loop_certificate", None),
    ],
)
def test_an_interruption_keeps_what_is_proved(monkeypatch, module, stage, evidence):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(module, stage, interrupt)
    found = for_ever("rps:3", "min" if module is least else "max", max_states=500)
    assert found.evidence == evidence
    assert (found.tiebreak is None) == (stage == "proved_loop")


@pytest.mark.parametrize(
    "words",
    [
        *("shapley", "[[0,sqrt(2)],[1,0]]", "rps:3 --algo gd", "rps:3 --algo ofp"),
        *("rps:3 --alternate", "rps:3 --dual 1,0,0", "rps:3 --opponent any"),
        *("rps:3 --opponent repeat:1,2", "rps:3 --beam 3", "rps:3 --claim fp-cycling"),
    ],
)
def test_what_is_not_covered(cli, words):
    outcome = cli("search", *words.split(), "-T", "inf")
    assert (outcome.status, outcome.out) == (2, "") and "-T inf" in outcome.err
