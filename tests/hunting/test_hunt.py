"""A hunt reaches far enough to refute what a short one would pass, and says how far it went."""

from pathlib import Path

import pytest

import exactplay as ep
from exactplay.checking.quick import Habits
from exactplay.claims.suite import load_suite
from exactplay.hunting.climb import Batch, Climb
from exactplay.hunting.hunt import _Hunt

FALSE = load_suite(Path(__file__).parents[1] / "data" / "false_lemmas.py").claims


@pytest.mark.parametrize("claim", FALSE, ids=lambda claim: claim.id)
def test_false_lemmas_are_refuted(claim, monkeypatch):
    monkeypatch.setattr(_Hunt, "improve", lambda self: None)
    assert ep.hunt(claim, examples=6000).verdict == "refuted"


def test_a_few_examples_still_go_far():
    assert ep.hunt(ep.claim("c")(lambda s: s.t != 100_000), examples=300).verdict == "refuted"


def test_held_states_its_reach(capsys):
    claim = ep.claim("c", games="zero-sum")(lambda s: s.regret >= 0)
    ep.as_test(claim, examples=120)()
    printed = capsys.readouterr().out
    assert all(part in printed for part in ("n = 2..10", "wide and tall", "T up to", "never drawn"))


def test_the_solver_meets_a_narrow_hypothesis():
    given = {"odd weights": lambda g: (g.a[0] == 17) & (g.a[1] * 3 == g.a[2] + 100)}
    witness = ep.hunt(ep.claim("c", given=given)(lambda s: s.energy < 1), examples=60).witness
    assert witness.setup.game.weights[0] == 17


def test_a_claim_on_games_counts_each_game_once():
    claim = ep.claim("c", on="game", games=lambda: [[1, 0], [0, 1]])(lambda g: g.value > 0)
    assert ep.hunt(claim, examples=50).details["setups"] == 1


def test_a_short_run_is_given_the_work_to_reach_a_claim_that_begins_late():
    claim = ep.claim("c", tiebreak="tournament", since=400)(lambda s: s.t >= 400)
    climb = Climb(claim, Batch([3], [5], "late", 20), Habits())
    climb.draw(20)
    assert {cases for _, cases in climb.haul.seen.values()} == {5}
