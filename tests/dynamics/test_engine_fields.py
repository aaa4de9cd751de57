"""Runs that leave the rationals: Q(√T) against sympy, and intervals against plain mpmath."""

from fractions import Fraction
from functools import total_ordering

import mpmath
import plain
import pytest
import sympy
from gmpy2 import mpq, mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from exactplay import Undecided, run, strategies, to_sympy
from exactplay.dynamics.rounds import Round
from exactplay.dynamics.run import precision, walk
from exactplay.numbers.surd import Surd

RATIONALS = st.fractions(-9, 9, max_denominator=7)
GAMES = [
    ("rps:3", "0.3,0.4,0.3", None),
    ("rps:1,2,3", "e1", None),
    ("rps:1,1,1,2", "1/2,1/4,1/4,0", None),
    ("matching-pennies", "e1", "1/3,2/3"),
    ("shapley", "e1", "e2"),
    ("[[2,-1,0],[-3,1,1]]", "uniform", "e3"),
]


@total_ordering
class Expanded:
    """A sympy number that is multiplied out after each operation, so that == is equality."""

    def __init__(self, value):
        self.value = sympy.expand(getattr(value, "value", value))

    def __add__(self, other):
        return Expanded(self.value + Expanded(other).value)

    def __mul__(self, other):
        return Expanded(self.value * Expanded(other).value)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other):
        return self + -1 * other

    def __truediv__(self, count):
        return Expanded(self.value / count)

    def __eq__(self, other):
        return (self - other).value == 0

    def __lt__(self, other):
        return bool((self - other).value < 0)


def starts_of(setup):
    return [start for start in (setup.start, setup.start2) if start]


@pytest.mark.parametrize(("algo", "T"), [("gd", 18), ("gd", 9), ("pgd", 7)])
@pytest.mark.parametrize(("game", "start", "start2"), GAMES)
def test_a_step_of_one_over_root_T_is_exact(game, start, start2, algo, T):
    ours = run(game, algo=algo, eta="1/sqrt(T)", start=start, start2=start2, T=T)
    game, eta = ours.setup.game, Expanded(1 / sympy.sqrt(T))
    rounds = list(plain.play(game.A, game.B, starts_of(ours.setup), T, algo=algo, eta=eta))
    for step, expected in zip(ours.steps(), rounds, strict=True):
        assert [expected.x[0], expected.x[-1]] == [list(step.x), list(step.x2)]
        assert [expected.y[0], expected.y[-1]] == [list(step.y), list(step.y2)]
        assert expected.regret == step.regret
    assert rounds[-1].regret == ours.regret == sympy.sympify(ours.to_json()["regret"])
    assert plain.phi_star(rounds[-1].y_next[0]) == ours.energy


def test_long_stays_at_a_vertex_are_jumped_in_the_field():
    ours = run("rps:4,5,6", algo="gd", eta="1/sqrt(T)", T=60)
    game, eta = ours.setup.game, Expanded(1 / sympy.sqrt(60))
    *_, last = plain.play(game.A, game.B, [ours.setup.start], 60, algo="gd", eta=eta)
    assert last.y_next[0] == list(ours.dual)
    assert max(length for _, length in ours.segments()) > 2


@given(st.tuples(*[RATIONALS] * 4), st.sampled_from([2, 3, 10]))
def test_surd_arithmetic_agrees_with_sympy(parts, d):
    p, q = (Surd(mpq(a), mpq(b), mpz(d)) for a, b in (parts[:2], parts[2:]))
    left, right = to_sympy(p), to_sympy(q)
    assert to_sympy(p - q) == left - right
    assert to_sympy(p * q) == sympy.expand(left * right)
    assert (p < q, p == q) == (bool(left < right), left == right)
    if q:
        assert sympy.expand(to_sympy(p / q) * right) == left
        assert p // q == sympy.floor(to_sympy(p / q))


def softmax(y):
    weights = [mpmath.exp(value) for value in y]
    return [weight / sum(weights) for weight in weights]


def real(value):
    return mpmath.mpf(value.numerator) / value.denominator


def assert_encloses(interval, value):
    # The reference is rounded too, some 200 digits beyond the intervals' own width.
    slack = mpmath.mpf(10) ** -280
    assert real(interval.lo) - slack <= mpmath.mpmathify(value) <= real(interval.hi) + slack
    assert interval.hi - interval.lo < Fraction(1, 10**20)


def assert_run_encloses_mpmath(ours):
    setup = ours.setup
    with mpmath.workdps(400):
        A, B, starts = (
            [[real(entry) for entry in row] for row in matrix]
            for matrix in (setup.game.A, setup.game.B, starts_of(setup))
        )

        def eta(t):
            if not isinstance(setup.eta, str):
                return real(setup.eta)
            return 1 / mpmath.sqrt(t + 1 if setup.eta == "1/sqrt(t)" else setup.T)

        respond = softmax if setup.algo == "mwu" else plain.project
        rounds = list(plain.play(A, B, starts, setup.T, algo=setup.algo, eta=eta, respond=respond))
        for step, expected in zip(ours.steps(), rounds, strict=True):
            pairs = zip((*step.y, *step.y2), (*expected.y[0], *expected.y[-1]), strict=True)
            for interval, value in pairs:
                assert_encloses(interval, value)
        last, y = rounds[-1], rounds[-1].y_next[0]
        assert_encloses(ours.regret, last.regret)
        assert_encloses(ours.regrets[1], last.regrets[-1])
        entropic = mpmath.log(sum(map(mpmath.exp, y)))
        assert_encloses(ours.energy, entropic if setup.algo == "mwu" else plain.phi_star(y))


INEXACT = [("gd", "1/sqrt(t)"), ("pgd", "1/sqrt(t)"), ("mwu", "1/sqrt(t)")]
INEXACT += [("mwu", "1/sqrt(T)"), ("mwu", "1/2")]


@pytest.mark.parametrize(("algo", "eta"), INEXACT)
@pytest.mark.parametrize(("game", "start", "start2"), GAMES)
def test_intervals_enclose_a_high_precision_run(game, start, start2, algo, eta):
    assert_run_encloses_mpmath(run(game, algo=algo, eta=eta, start=start, start2=start2, T=30))


@settings(max_examples=40)
@given(strategies.rps_games() | strategies.skew_games(), st.sampled_from(INEXACT), st.data())
def test_intervals_enclose_runs_with_ties_and_boundaries(game, kind, data):
    start = data.draw(strategies.starts(game.shape[0]))
    assert_run_encloses_mpmath(run(game, algo=kind[0], eta=kind[1], start=start, T=12))


def test_precision_is_raised_when_intervals_grow_wide():
    ours = run("rps:3", algo="pgd", eta="1/sqrt(t)", start="0.33,0.34,0.33", T=350)
    assert precision(ours) > 256
    assert_run_encloses_mpmath(ours)


def test_a_boundary_that_intervals_cannot_see_is_not_guessed():
    # y¹ = (0, 1, −1/3) projects exactly to e2, but its entries are rounded.
    ours = run("rps:1,1,1/3", algo="gd", eta="1/sqrt(t)", T=1)
    with pytest.raises(Undecided, match="whether round 1 plays a vertex"):
        _ = list(ours.steps())[1].action
    # y¹ = (0, 1/3, −1/3) projects to (1/3, 2/3, 0), with the third action just on the level.
    *_, last = walk(run("rps:1/3,1,1/3", algo="gd", eta="1/sqrt(t)", T=1))
    count = Round(last, 1).boundary_rounds()
    assert (count.lo, count.hi) == (0, 1)
