"""Words and tables as tiebreaks: read, followed, and leapt over."""

import random
from fractions import Fraction

import pytest
from plain import last_round, random_zero_sum

import exactplay as ep
from exactplay.dynamics import final_round
from exactplay.dynamics.tiebreak import read_tiebreak


def random_table(draw, n):
    ties = [(i, j) for i in range(1, n + 1) for j in range(i + 1, n + 1)]
    keys = [(tie, last) for tie in ties for last in range(1, n + 1) if draw.random() < 0.7]
    return ",".join(f"{i}+{j}@{last}={draw.choice((i, j))}" for (i, j), last in keys)


@pytest.mark.parametrize(
    "text",
    ["repeat:3,1,2", "script:2,repeat:1", "table:1+2@1=2", "script:3,table:1+2+3@2=3/2+3@1=2"],
)
def test_a_tiebreak_is_written_as_it_is_read(text):
    assert str(read_tiebreak(text)) == text


@pytest.mark.parametrize(
    "text",
    [
        *("repeat:", "repeat:0", "repeat:1,,2", "repeat:1,script:2", "repeat:1,table:1+2@1=2"),
        *("table:1@1=1", "table:1+2=1", "table:1+2@1=3", "table:1+1@1=1"),
        *("table:1+2@1=1,2+1@1=2", "table:1+2@1=2/1+2@1=2/1+2@1=2"),
    ],
)
def test_a_bad_tiebreak(text):
    with pytest.raises(ep.InputError, match=r"script lists|entry is|a tie lists|another choice"):
        ep.run("rps:3", tiebreak=text)


@pytest.mark.parametrize("text", ["table:3+4@1=4", "table:1+2@4=1", "table:1+2@1=2/1+2@1=1"])
def test_a_table_must_fit_the_learners(text):
    with pytest.raises(ep.InputError, match="table"):
        ep.run("rps:3", tiebreak=text)


def test_a_word_that_stops_fitting_the_ties():
    with pytest.raises(ep.InputError, match="repeat entry 1 names action 3, but at t = 12"):
        _ = ep.run("rps:3", tiebreak="repeat:3", T=10**30).regret


def test_runs_that_leap_end_as_a_plain_loop_does(monkeypatch):
    draw, leaps, leap = random.Random(5), [], final_round.leap
    monkeypatch.setattr(final_round, "leap", lambda *given: leaps.append(given) or leap(*given))
    for _ in range(60):
        A, learners = random_zero_sum(draw)
        B = [[-a for a in row] for row in A]
        if learners == 2 and draw.random() < 0.4:
            B = [[draw.randint(-1, 1) for _ in row] for row in A]
        sizes = [len(A), len(A[0])][:learners]
        tables = "/".join(random_table(draw, n) for n in sizes)
        rule, T = draw.choice([f"table:{tables}"] * 3 + ["stay", "last"]), draw.randint(150, 300)
        starts = {"start2": "e1"} if learners == 2 else {}
        run = ep.run(ep.Game(A, B), tiebreak=rule, T=T, **starts)
        expected = last_round(A, B, learners, T, rule)
        assert run.regrets == (expected.regrets[0], expected.regrets[-1]), (A, B, rule, T)
    assert len(leaps) >= 5


@pytest.mark.parametrize(
    ("game", "rule", "limit"),
    [
        ("rps:2,3,4", "script:3,2,3,3,repeat:2,3,1", 0),
        ("rps:2,3,4", "script:3,2,3,3,2,repeat:2,1", Fraction(512, 27)),
        ("rps:3", "table:1+2@1=2,2+3@2=3,1+3@3=1", 0),
        ("rps:3", "table:1+2@1=1", Fraction(8, 3)),
    ],
)
def test_run_check_and_rate_take_them(game, rule, limit):
    assert ep.rate(game, tiebreak=rule).limit == limit
    assert abs(ep.run(game, tiebreak=rule, T=10**40).regret ** 2 / 10**40 - limit) * 10**15 < 1
    rises = ep.claim("rises")(lambda s: s.next.energy >= s.energy)
    assert ep.check(game, rises, tiebreak=rule, T=200)[0].verdict == "held"
    loaded = ep.load_game(game)
    expected = last_round(loaded.A, loaded.B, 1, 700, rule).regret
    assert ep.run(game, tiebreak=rule, T=700).regret == expected
