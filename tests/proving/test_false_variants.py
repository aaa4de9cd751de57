"""Is the checking any good? Every spoilt claim must be refuted, and none proved."""

from functools import partial

import false_variants
import pytest

import exactplay as ep
from exactplay.claims.suite import load_suite
from exactplay.hunting.hunt import fitting_setups
from exactplay.proving import prover
from exactplay.proving.attempt import attempt
from exactplay.proving.prover import Surroundings

pytestmark = pytest.mark.slow
VARIANTS = load_suite(false_variants).claims
each_variant = pytest.mark.parametrize("variant", VARIANTS, ids=lambda claim: claim.id)


def test_there_are_at_least_twenty():
    assert len(VARIANTS) >= 20


@each_variant
def test_hunt_refutes(variant):
    result = ep.hunt(variant, examples=4000)
    assert result.verdict == "refuted"
    assert ep.check(ep.Run(result.witness.setup), variant)[0].verdict == "refuted"


@each_variant
def test_the_solver_alone_does_not_prove(variant, monkeypatch):
    # Every plan fails, slowly, so one of each sort stands for the rest.
    plans = (prover.Plan(0, "general"), prover.Plan(1, "general"))
    monkeypatch.setattr(prover, "PLANS", plans)
    around = Surroundings(0.5, partial(fitting_setups, variant))
    assert not all(attempt(variant, n, around, met=True).shown for n in (3, 4))
