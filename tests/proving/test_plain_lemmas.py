"""Lemmas as people first type them, and the scopes that their verdicts come with."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import exactplay as ep
from exactplay.claims.suite import load_suite
from exactplay.proving import prover

DATA = Path(__file__).parents[1] / "data"
WRONG = ("--suite", DATA / "wrong_verdicts.py", "--json")
by_id = {"ids": lambda claim: claim.id}


@pytest.mark.parametrize("claim", load_suite(DATA / "true_lemmas.py").claims, **by_id)
def test_true_lemmas_are_proved_without_help(claim):
    (result,) = ep.prove(claim, n=4 if claim.kind.symmetric else 3)
    assert result.verdict == "proved" and result.details["proof"][-1].startswith("the claim: ")


@pytest.mark.parametrize(
    ("name", "scope"),
    [
        *(
            (name, None)
            for name in ("phase-not-dominant", "through-value", "through-text", "rotated-sum")
        ),
        ("unplayed-is-worse", "every unplayed action is strictly worse"),
        ("at-least-ten", "from round 10"),
    ],
)
def test_no_false_proof_and_no_wide_scope(cli, name, scope):
    (entry,) = cli("prove", name, "--n", 3, *WRONG).json["claims"]
    assert entry["verdict"] == ("proved" if scope else "refuted") and (scope or "") in (
        entry["scope"] or ""
    )


@pytest.mark.parametrize(
    ("command", "t"),
    [
        ("search rps:1,30,1 -T 900 --claim phases-are-short", 32),
        ("search [[1,2,-1],[2,1,-1]] -T 100 --claim column-nonpositive", 1),
        ("check rps:3 --claim through-copy", 56),
        ("check rps:3 --algo gd --eta 1/2 -T 50 --claim indicator", 1),
    ],
)
def test_false_claims_are_refuted_where_they_fail(cli, command, t):
    found = cli(*command.split(), *WRONG).json
    assert found.get("claims", [found])[0]["witness"]["t"] == t


def test_a_search_names_the_one_rule_that_it_examined(cli):
    assert (
        "fp only"
        in cli("search", "rps:3", "-T", 50, "--claim", "plays-a-vertex", *WRONG).json["scope"]
    )


def test_a_scope_names_each_hypothesis():
    given = {"light weights": lambda g: g.a_max <= 1}
    claim = ep.claim("c", algo=("fp", "gd"), given=given, tiebreak="stay")(lambda s: s.a[0] <= 1)
    scope = ep.prove(claim, n=3)[0].scope
    assert all(part in scope for part in ("fp and gd", "the tiebreak stay", "given light weights"))


def test_the_verifier_shows_what_it_replayed_and_checks_the_hypotheses(tmp_path):
    reason = ep.verify(DATA / "mislabelled.json").reason
    assert "RPS with weights (1, 1, 1)" in reason and "does not follow last, tournament" in reason
    honest = ep.check("rps:3", "fp-tournament.printed")[0].witness.certificate
    for change in (
        {"tiebreak": "tournament"},
        {"algo": ["gd"]},
        {"games": "diagonal"},
        {"since": "5"},
    ):
        path = tmp_path / "c.json"
        path.write_text(json.dumps(honest | {"hypotheses": honest["hypotheses"] | change}))
        assert "does not meet the claim's hypothesis" in ep.verify(path).reason


def test_a_phase_that_never_ends_is_dealt_with_or_named():
    def scope(games, predicate):
        return ep.prove(ep.claim("c", on="phase", games=games)(predicate), n=3)[0].scope

    assert "finished" not in scope("rps", lambda p: p.end.action != p.action)
    assert "finished" not in scope("skew", lambda p: p.length >= 1)
    assert "finished phases only" in scope("skew", lambda p: p.end.action != p.action)


def test_the_last_phase_refutes_only_what_is_already_false():
    def verdict(predicate):
        return ep.check("rps:1,30,1", ep.claim("c", on="phase", given={})(predicate), T=200)[
            0
        ].verdict

    assert verdict(lambda p: p.end.t - p.t <= 50) == "refuted"
    assert verdict(lambda p: ep.all_of(p.end.action != p.action, p.length**2 <= 2500)) == "refuted"
    assert verdict(lambda p: ep.implies(p.t > 30, p.length > 500)) == "untested"


@pytest.mark.parametrize(
    ("predicate", "verdicts"),
    [
        (lambda s, j: ep.implies(j != s.action2, s.x2[j] == 0), ("held", "held")),
        (lambda s, i: ep.implies(i != s.action, s.x[i] == 0), ("held", "held")),
        (lambda s, j: s.x2[j - 1] + 1 > 1 - (j < 2), ("refuted", "held")),
        (lambda s, j: list(s.y2)[j] <= s.energy2, ("held", "held")),
        (lambda s, i, j: s.A[i][j] > -1, ("refuted", "refuted")),
        (lambda s, i: s.y[i] + s.y2[i] <= 100, ("undecided", "undecided")),
    ],
)
def test_an_index_covers_whoever_it_is_used_for(predicate, verdicts):
    claim = ep.claim("c", games="any")(predicate)
    wide, tall = "[[1,2,-1],[2,1,1]]", "[[1,2],[2,1],[0,-1]]"
    assert (
        tuple(ep.check(game, claim, T=9, start2="e2")[0].verdict for game in (wide, tall))[1:]
        == verdicts[1:]
    )
    assert ep.check(wide, claim, T=30)[0].verdict == verdicts[0]


TWO_PLAYERS = {
    "value": lambda s: s.energy >= s.value * s.t,
    "regrets": lambda s: s.row_regret + s.column_regret == s.regret,
    "gap": lambda s: s.gap >= 0,
    "B": lambda s: s.A[0][1] + s.B[0][1] == s.A[1][0] + s.B[1][0],
    "two ahead": lambda s: s.next.next.regret >= s.regret,
    "sum": lambda s: s.sum(lambda r: r.payoffs(r.x2)) == s.y,
    "max": lambda s: s.next.max(lambda r: r.energy) >= s.energy,
}


@pytest.mark.parametrize("name", TWO_PLAYERS)
def test_each_quantity_works_in_a_proof_and_in_a_certificate(name):
    true = ep.claim("true", games="zero-sum")(TWO_PLAYERS[name])
    assert ep.prove(true, n=2)[0].verdict == "proved"
    false = ep.claim("false", games="zero-sum", since=300)(lambda s: ep.not_(TWO_PLAYERS[name](s)))
    assert ep.check("[[2,-1,0],[-3,1,1]]", false, T=400)[0].verdict == "refuted"


def test_a_family_is_honoured():
    def family(predicate, **given):
        return ep.claim("c", games=lambda e: [[0, -1, -e], [1, 0, -e], [e, e, 0]], given=given)(
            predicate
        )

    rises = family(lambda s: s.next.y[2] >= s.y[2])
    assert ep.hunt(rises, examples=60).witness.setup.game.A[2][0] < 0
    kind = family(rises.predicate, small=lambda g: 0 < g.parameters.e < Fraction(1, 10**7))
    assert ep.prove(kind)[0].verdict == "proved" and ep.hunt(kind, examples=60).verdict == "held"
    assert ep.check("rps:3", rises)[0].verdict == "not-applicable"
    assert ep.check("[[0,-1,2],[1,0,2],[-2,-2,0]]", rises)[0].verdict == "refuted"


def test_a_failed_proof_says_what_is_missing(monkeypatch):
    monkeypatch.setattr(prover, "PLANS", prover.PLANS[:5])
    claim = ep.claim("c")(lambda s: ep.all_of(s.energy >= 0, s.t != 10**30))
    (result,) = ep.prove(claim, n=3, seconds=0.15)
    assert result.verdict == "undecided" and "carries t ≠ 1000" in result.note


def test_the_scope_owns_up_to_a_rule_that_can_raise():
    @ep.rule
    def dividing(me):
        return ep.best_response(me.y / (10**9 - me.t) ** 2)

    @ep.claim(games="skew", algo=dividing)
    def pure(s):
        return ep.maximum(s.x) == 1

    (result,) = ep.prove(pure, n=3)
    assert result.verdict == "proved" and "without an error" in result.scope


def test_the_action_of_a_later_phase_can_be_read():
    claim = ep.claim("moves-on", on="phase", window=lambda n: 2)(
        lambda p: p.window[1].action != p.action
    )
    assert ep.prove(claim, n=3)[0].verdict == "proved"
