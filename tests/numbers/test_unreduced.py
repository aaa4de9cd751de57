"""Fractions that are not reduced compute as those that are, and so do runs that hold them."""

import operator
from fractions import Fraction as F

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

import exactplay as ep
from exactplay.dynamics import stepper
from exactplay.numbers import unreduced
from exactplay.numbers.simplex import project
from exactplay.numbers.unreduced import Unreduced, lowest, tidied

LONG = st.builds(
    lambda top, bottom, common: Unreduced(mpz(top * common), mpz(bottom * common)),
    *(st.integers(-9, 9), st.integers(1, 12), st.sampled_from([1, 6, 7**200])),
)
ANY = LONG | st.integers(-3, 3) | st.fractions(-3, 3, max_denominator=6).map(mpq)
NAMES = "add sub mul truediv floordiv lt le eq ne ge gt"


@pytest.mark.parametrize("name", NAMES.split())
@given(LONG, ANY, st.booleans())
def test_arithmetic(name, a, b, swapped):
    apply, pair = getattr(operator, name), (b, a) if swapped else (a, b)
    if "div" in name and not pair[1]:
        with pytest.raises(ZeroDivisionError):
            apply(*pair)
    else:
        assert lowest(apply(*pair)) == apply(*map(lowest, pair))


@given(st.lists(ANY, min_size=1, max_size=5))
def test_vectors(values):
    plain = [*map(lowest, values)]
    assert [*map(lowest, tidied(values))] == plain
    assert [*map(lowest, project(values))] == project(plain)
    assert [*map(hash, values)] == [*map(hash, plain)]


@ep.rule(memory={"before": lambda me: me.x, "total": lambda me: 0})
def heavy(me):
    step = me.eta * me.payoff - (me.x - me.before) / 2
    me.before, me.total = me.x, me.total + me.x[0] / (me.t + 1)
    return ep.project(me.x + step)


def seen(algo, **options):
    game = ep.Game([[3, -1, F(-2, 3)], [-2, 2, 1]], [[0, 1, 2], [2, -1, 0]])
    run = ep.run(game, algo=algo, eta="1/7", T=60, **options)
    path = ep.claim("c", algo=algo, games="any", alternate="any", dual="any")(
        lambda s: s.sum(lambda r: ep.norm(r.next.x - r.x) ** 2) + s.gap + s.t / 9 <= 7 - s.x[0]
    )
    steps = [(s.x, s.y2, s.regret, s.energy, s.gap, s.memory) for s in run.steps()]
    return run.to_json(), steps, ep.check(run, path)[0].to_json()


@pytest.mark.filterwarnings("ignore:.*does not read y")
@pytest.mark.parametrize("options", [{}, {"alternate": True}, {"dual": (0, F(1, 3))}], ids=str)
@pytest.mark.parametrize("algo", ["gd", "pgd", "ogd", "opgd", heavy], ids=str)
def test_a_run_is_the_same_whether_or_not_it_reduces(algo, options, monkeypatch):
    monkeypatch.setattr(unreduced, "SHORT_BITS", 10**9)
    reduced = seen(algo, **options)
    monkeypatch.setattr(unreduced, "SHORT_BITS", 0)
    monkeypatch.setattr(stepper, "_TIDIED_AFTER", 2)
    assert seen(algo, **options) == reduced
    assert reduced[2]["verdict"] == "refuted"
