"""Hunts refute lemmas that fail only where a bound is tight, and shrink what they find."""

from fractions import Fraction as F
from pathlib import Path

import pytest

import exactplay as ep
from exactplay.claims.suite import load_suite
from exactplay.hunting.draws import Dealer
from exactplay.hunting.edge import Edges
from exactplay.hunting.hunt import _Hunt

HARD = {c.id: c for c in load_suite(Path(__file__).parents[1] / "data" / "hard_lemmas.py").claims}
TEXTBOOK = Path(__file__).resolve().parents[3] / "shared" / "lemmas" / "textbook.py"


@pytest.fixture
def unimproved(monkeypatch):
    monkeypatch.setattr(_Hunt, "improve", lambda self: None)


@pytest.mark.parametrize(
    "name",
    [
        "eg-one-percent-too-long",
        "eg-with-one-stepsize",
        "gd-smoother-by-a-percent",
        "opgd-stays-near",
    ],
)
def test_a_tight_lemma_is_refuted(name, unimproved):
    assert ep.hunt(HARD[name], examples=3000).verdict == "refuted"


def test_a_large_witness_loses_the_actions_that_it_does_not_need(unimproved):
    witness = ep.hunt(HARD["one-norm-within-four-lengths"], examples=6000).witness
    assert witness.setup.game.shape == (17, 2)


@pytest.mark.parametrize(("strict", "least"), [(False, F(3, 7)), (True, F(3, 7) * F(999, 1000))])
def test_the_stepsize_goes_to_the_edge_of_given(strict, least):
    given = {"": lambda g: g.eta * g.L < F(6, 7) if strict else g.eta * g.L <= F(6, 7)}
    dealer = Dealer(claim := ep.claim("c", algo="gd", games="diagonal", given=given)(bool), "edge")
    draft = dealer.draft(dealer.frame(2), 5)._replace(values=(F(1), F(2)), eta=F(5))
    eta = Edges(claim, dealer.random).moved(draft).eta
    assert least <= eta <= F(3, 7) and (eta < F(3, 7)) == strict


@pytest.mark.slow
@pytest.mark.skipif(not TEXTBOOK.exists(), reason="the outside lemmas are not here")
def test_textbook_lemmas_get_their_verdicts(unimproved):
    for claim in load_suite(TEXTBOOK).claims:
        found = ep.hunt(claim, examples=3000 if claim.expect else 600)
        assert found.verdict == (claim.expect or "held"), claim.id
