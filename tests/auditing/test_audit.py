"""Claims are decided side by side, and no proof outlives a lemma that fails."""

import pytest

import exactplay as ep
from exactplay.claims.suite import Suite
from exactplay.proving import prover


def verdicts(*claims, **options):
    found = ep.audit(Suite(claims, "A paper"), quick=True, **options)
    return [result.verdict for result in found.results]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_proof_falls_with_its_lemma(workers):
    lemma = ep.claim("lemma")(lambda s: s.t <= 3)
    user = ep.claim("user", using=[lemma])(lambda s: s.t <= 10**31)
    true = ep.claim("true")(lambda s: s.t >= 1)
    assert verdicts(user, true, lemma, workers=workers) == ["held", "proved", "refuted"]


def test_a_lemma_outside_the_suite_is_proved_too(monkeypatch):
    monkeypatch.setattr(prover, "PLANS", prover.PLANS[:2])
    true, false = ep.claim("true")(lambda s: s.t >= 1), ep.claim("false")(lambda s: s.t <= 10**30)
    users = [ep.claim(f"on-{c.id}", using=[c])(c.predicate) for c in (true, false)]
    assert verdicts(*users) == ["proved", "held"]


def test_a_claim_that_is_expected_to_hold_can_still_be_proved():
    claim = ep.claim("c", expect="held")(lambda s: s.t >= 1)
    found = ep.audit(Suite((claim,), "A paper"))
    assert found.results[0].verdict == "proved" and not found.unexpected


def test_expecting_held_does_not_make_a_false_claim_hold():
    false = ep.claim("false", expect="held")(lambda s: s.next.energy - s.energy < s.a_max)
    (result,) = ep.audit(Suite((false,), "one claim")).results
    assert result.verdict == "refuted"
