"""Values in mpmath."""

from fractions import Fraction

import mpmath

import exactplay as ep


def test_exact_values_are_rounded_at_mpmaths_precision():
    with mpmath.workdps(50):
        assert ep.to_mpmath(Fraction(1, 3)) == mpmath.mpf(1) / 3
        surd = ep.run("rps:3", algo="gd", eta="1/sqrt(T)", start=[0.3, 0.4, 0.3], T=2).regret
        assert abs(ep.to_mpmath(surd) - (1 + 2 * mpmath.sqrt(2)) / 10) < mpmath.mpf(10) ** -49
    game = ep.load_game("rps:1,1/4,3")
    assert ep.load_game(ep.to_mpmath(game)) == game


def test_an_interval_stays_an_enclosure():
    run = ep.run("rps:3", algo="hedge", start="1/2,1/3,1/6", T=5)
    enclosure = ep.to_mpmath(run.regret)
    assert isinstance(enclosure, mpmath.iv.mpf)
    low, high = (Fraction(float(end)) for end in (enclosure.a, enclosure.b))
    assert low <= run.regret.lo <= run.regret.hi <= high < low + Fraction(1, 10**12)
    assert isinstance(ep.to_mpmath(run.dual), mpmath.iv.matrix)
