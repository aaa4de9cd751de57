"""The bounds for near-best play: they hold, their constants matter, and how much they give away."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import iv

import exactplay as ep
from exactplay import strategies
from exactplay.proving import prover
from proofs_checks import greedy
from proofs_checks.greedy import fp_regret_sharp, gd_regret_any_step, near_best_window


def test_the_solver_proves_them_for_three_actions():
    results = ep.prove([near_best_window, fp_regret_sharp, gd_regret_any_step], n=3)
    assert [result.verdict for result in results] == ["proved"] * 3


def window_with_stride(algo, stride):
    def holds(s, m):
        def ceiling(y):
            return ep.maximum(y[m + 1 + j] - j * stride(s) for j in range(s.n - 1))

        return ceiling(s.next.y) <= ep.maximum(ceiling(s.y), s.y[m] + stride(s))

    return ep.claim("shorter-stride", algo=algo)(holds)


@pytest.mark.parametrize(
    "spoilt",
    [
        window_with_stride("fp", lambda s: s.b_max * Fraction(9, 10)),
        window_with_stride("gd", lambda s: s.b_max),
        replace(
            gd_regret_any_step,
            id="no-constant",
            predicate=lambda s: ep.below_root(s.eta * s.regret / 2, 2 * s.n * s.b_max**2 * s.t),
        ),
    ],
    ids=["fp-stride", "gd-stride", "gd-constant"],
)
def test_a_smaller_constant_is_refuted(spoilt):
    assert ep.hunt(spoilt, examples=2000).verdict == "refuted"


@pytest.mark.slow
def test_the_invariant_does_not_prove_a_bound_below_a_real_run(monkeypatch):
    monkeypatch.setattr(prover, "PLANS", prover.PLANS[:5])
    # Reg(T)²/T tends to 8/3 on rps:3 under `stay`, but short runs keep under this bound.
    too_good = replace(
        fp_regret_sharp,
        id="too-good",
        predicate=lambda s: ep.below_root(s.regret - 6 * s.a_max, 2 * s.a_max**2 * s.t),
    )
    assert ep.check("rps:3", too_good, tiebreak="stay", T=2000)[0].verdict == "refuted"
    assert ep.prove(too_good, n=3, seconds=0.5)[0].verdict != "proved"


def least_window_slack(game, delta, **setup):
    """The least of U + G − max y, over the longest window that opens in each round."""
    b = setup.get("eta", 1) * max(game.weights)
    gain = (len(game.weights) - 2) * (b + delta)
    tops = [max(step.y) for step in ep.run(game, T=60, **setup).steps()]
    slack = []
    for s, top in enumerate(tops):
        bound = max(top, b + delta)
        slack.append(bound + gain - max(tops[s : s + 1 + (bound - delta) // b]))
    return min(slack)


@given(st.data(), strategies.rps_games(), strategies.tiebreaks(), strategies.stepsizes())
def test_whole_windows_gain_at_most_g(data, game, tiebreak, eta):
    start = data.draw(strategies.starts(len(game.weights)))
    assert least_window_slack(game, 0, start=start, tiebreak=tiebreak) >= 0
    assert least_window_slack(game, 1, algo="gd", start=start, eta=eta) >= 0


def test_fp_attains_the_window_bound():
    assert least_window_slack(ep.rps(3), 0, tiebreak="stay") == 0


@pytest.mark.parametrize("n", range(3, 10))
def test_unit_weights_reach_one_nth_of_the_bound_squared(n):
    found = ep.rate(ep.rps(n), tiebreak="stay")
    assert (found.verdict, found.limit) == ("proved", Fraction(8 * (n - 2), n))


def enclosed(value):
    return iv.mpf(int(value.numerator)) / int(value.denominator)


@pytest.mark.parametrize("eta", [Fraction(1, 300), Fraction(1, 10), Fraction(1), Fraction(5)])
@pytest.mark.parametrize("game", ["rps:3", "rps:1,2,3", "rps:1,2,1,2", "rps:1,3,1,3,1"])
def test_the_mwu_bound_holds_by_a_separate_calculation(game, eta):
    weights = ep.load_game(game).weights
    n, b = len(weights), eta * max(weights)
    for step in ep.run(game, algo="mwu", eta=eta, T=150).steps():
        d = enclosed(b) + iv.log(enclosed(max(1, b * (step.t + 1))))
        gain = (n - 2) * (d + 1) + 1
        bound = (iv.sqrt(2 * gain * enclosed(b) * step.t) + 2 * gain + d) * 2 / enclosed(eta)
        assert enclosed(step.regret.hi).b <= bound.a


def test_the_sweep_for_large_games_gives_each_ceiling():
    same = ep.claim("same", algo="gd")(
        lambda s: ep.all_of(u == greedy._ceiling(s, m) for m, u in enumerate(greedy._ceilings(s)))
    )
    weights = ",".join(str(1 + i * i % 5) for i in range(14))
    assert ep.check(f"rps:{weights}", same, algo="gd", eta="3/2", T=150)[0].checked == 150
