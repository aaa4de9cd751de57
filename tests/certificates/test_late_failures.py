"""A failure far out, where the numbers are long, is certified like any other."""

import operator
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import exactplay as ep
from exactplay.certificates.verifier.arithmetic import Interval, Rejected, Root, Unsettled, enclose
from exactplay.certificates.verifier.certificate import establish
from exactplay.certificates.verifier.ratios import Ratio, eased, lowest
from exactplay.certificates.verifier.replay import Replay


@ep.rule(memory="q")
def forgetful(me):
    me.q = Fraction(999, 1000) * me.q + me.payoff
    return ep.best_response(me.q)


def failing_at(t, predicate, game="rps:1,3,3", **setup):
    late = ep.claim("late", algo=setup["algo"], games="any")(
        lambda s: ep.implies(s.t == t, predicate(s))
    )
    (result,) = ep.check(game, late, T=t, **setup)
    assert (result.verdict, result.witness.t) == ("refuted", t)
    return result.certificate


def test_hedge_is_replayed_with_intervals_as_narrow_as_the_engines():
    setup = {"algo": "hedge", "start": "uniform", "start2": "uniform"}
    certificate = failing_at(300, lambda s: s.x[0] < 0.5, "[[1,1],[0,0]]", **setup)
    assert int(certificate["intervals"]["digits"]) <= 100


def test_an_interval_too_wide_for_exp_asks_for_more_digits():
    with pytest.raises(Unsettled):
        Interval(Decimal(0), Decimal(10**30), 50).rising("exp")


def test_ratios_agree_with_fractions():
    draw = random.Random(0)
    for _ in range(200):
        a, b = (Fraction(draw.randint(-9, 9) * 7**800 + 1, 6**700) for _ in "ab")
        b = draw.choice([a, b, -a, Fraction(draw.randint(1, 9), 4)])
        assert isinstance(eased(a), Ratio)
        for name in ("add", "sub", "mul", "truediv", "lt", "le", "eq", "ne", "gt"):
            apply = getattr(operator, name)
            for pair in ((eased(a), b), (a, eased(b)), (eased(a), eased(b))):
                assert lowest(apply(*pair)) == apply(a, b)
        assert eased(a) * Root(1, 1, 2) == Root(a, a, 2)
        assert enclose(eased(a) + 1, 30).low <= a + 1


def test_forgotten_rounds_are_played_again_as_they_were():
    setup = {"algo": "opgd", "eta": "1/1000", "start": "1/2,1/3,1/6"}
    certificate = failing_at(500, lambda s: s.x[0] > 1, "rps:1,2,3", **setup)
    replay = Replay(certificate, "1/1000", 500)
    assert len(replay.rounds.kept) < 300 and replay.is_long
    steps = list(ep.run("rps:1,2,3", T=500, **setup).steps())
    for t in (499, 300, 257, 321, 320, 3):
        assert [lowest(p) for p in replay.at(t).x[0]] == list(steps[t].x)


def test_ties_are_broken_alike_when_rounds_are_played_again():
    def total(s):
        return s.sum(lambda r: r.x[0] * r.t) < 0

    setup = {"algo": "ofp", "tiebreak": "random:1"}
    assert len(failing_at(900, total, "rps:3", **setup)["choices"]) > 100


def test_a_long_value_that_is_slightly_wrong_is_rejected():
    certificate = failing_at(400, lambda s: s.memory.q[0] > 10**6, algo=forgetful)
    fact = certificate["facts"][-1]
    top, bottom = map(int, fact["left_value"].split("/"))
    assert bottom > 10**1000
    fact["left_value"] = f"{top + 1}/{bottom}"
    with pytest.raises(Rejected):
        establish(certificate)


def test_a_value_too_long_to_write_is_given_by_bounds(monkeypatch):
    monkeypatch.setattr("exactplay.certificates.write._LONGEST_NUMBER", 100)
    certificate = failing_at(200, lambda s: s.memory.q[0] > 10**6, algo=forgetful)
    assert certificate["facts"][-1]["left_value"].startswith("[")


def test_the_budget_grows_with_the_run(monkeypatch):
    monkeypatch.setattr("exactplay.certificates.verifier.budget.MAX_WORK", 20_000)
    certificate = failing_at(600, lambda s: s.x[0] > 1, algo=forgetful)
    assert Replay(certificate, "1", 600).budget.spent > 40_000
