"""Is the checking any good? Every spoilt claim must be refuted, and none proved."""

import false_variants
import pytest

import exactplay as ep
from exactplay.claims.suite import load_suite
from exactplay.proving.prove import prove_on
from exactplay.support.workers import Pool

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
def test_the_solver_alone_does_not_prove(variant):
    (result,) = prove_on(Pool(), [variant], [3, 4], seconds=0.15, reach=False)
    assert result.verdict in ("refuted", "undecided")
