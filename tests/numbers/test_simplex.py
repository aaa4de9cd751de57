"""The projection and its potential stay exact, whichever kind of number they are given."""

from fractions import Fraction

import pytest
from gmpy2 import mpq

from exactplay import run
from exactplay.numbers.arithmetic import RATIONAL
from exactplay.numbers.simplex import l2_energy


@pytest.mark.parametrize(
    ("y", "energy"), [([3, 0, 0], mpq(5, 2)), ([mpq(1, 3), 0, -5], mpq(-1, 18))], ids=str
)
def test_the_energy_is_rational_where_an_action_is_not_played(y, energy):
    assert type(l2_energy(y)) in RATIONAL
    assert l2_energy(y) == energy


def test_a_stepped_rule_has_exact_energies_at_the_vertices():
    played = run("rps:1,2,3", algo="ogd", eta="7/3", T=30, start="e1")
    assert {type(step.energy) for step in played.steps()} == {Fraction}
    assert played.to_json()["energy"] == "11/6"
