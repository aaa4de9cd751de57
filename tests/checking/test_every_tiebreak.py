"""`search --claim` against trying every script."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactplay as ep
from exactplay import strategies
from exactplay.certificates.tables import Contradicted
from exactplay.checking import every_tiebreak
from exactplay.checking.tiebreak_proof import proof_certificate


def every_script(game, T, **setup):
    """Runs that together make every sequence of choices through round T + 1."""
    pending = [()]
    while pending:
        script = pending.pop()
        ties = []

        def rule(tied, history, script=script, ties=ties):
            ties.append(tied)
            return script[len(ties) - 1] if len(ties) <= len(script) else tied[0]

        list(ep.run(game, tiebreak=rule, T=T + 1, **setup).steps())
        made = (*script, *(tied[0] for tied in ties[len(script) :]))
        pending += [(*made[:i], a) for i in range(len(script), len(ties)) for a in ties[i][1:]]
        text = "script:" + ",".join(str(action + 1) for action in made)
        yield ep.run(game, tiebreak=text, T=T, **setup)


# Each looks at a different part of the past, and is false for some values of c only.
STEPS = [
    lambda s, c: s.energy != c + 1,
    lambda s, c: ep.not_(ep.all_of(s.t == 2 * c + 5, s.y[0] == s.y[1])),
    lambda s, c: ep.implies(s.y[1] == s.energy, s.played[0] != c + 2),
    lambda s, c: s.regret < 2 * c + 2 or s.next.action == s.action,
    lambda s, c: s.boundary_rounds != 3 * c + 4 or s.action != s.next.action or s.energy > 1,
]
PHASES = [
    lambda p, c: p.length != c + 2,
    lambda p, c: p.window[0].length + p.window[1].length != c + 6,
    lambda p, c: p.k != c // 2 or p.rises != c % 2,
    lambda p, c: p.t != c + 5 or p.window[1].end.energy > p.base_energy,
]


def is_certified(claim, setup):
    try:
        return "table" in proof_certificate(claim, setup)
    except Contradicted:
        return False


def agrees_with_brute_force(game, claim, T, certified=True, **setup):
    found = {ep.check(run, claim)[0].verdict for run in every_script(game, T, **setup)}
    expected = "refuted" if "refuted" in found else "proved" if "held" in found else "untested"
    if certified:
        assert is_certified(claim, ep.run(game, T=T, **setup).setup) == (expected != "refuted")
    return ep.check_every_tiebreak(game, claim, T=T, **setup).verdict == expected


@settings(max_examples=60)
@given(
    st.sampled_from(["rps:3", "rps:4", "rps:1,1,2", "rps:1,2,1,2"]),
    st.sampled_from(["e1", "e2"]),
    st.sampled_from(STEPS + PHASES),
    st.integers(0, 5),
    st.integers(0, 22),
)
def test_merging_states_loses_nothing(game, start, condition, c, T):
    kind = {"on": "phase", "window": lambda n: 2} if condition in PHASES else {"since": c}
    claim = ep.claim("c", **kind)(lambda view: condition(view, c))
    assert agrees_with_brute_force(game, claim, T, certified=condition in STEPS[:-1], start=start)


@settings(max_examples=15)
@given(strategies.games(2, zero_sum=False), st.integers(0, 3))
def test_two_players_with_their_own_ties(game, c):
    claim = ep.claim("c", games="any")(lambda s: s.regret != c or s.action2 == 0)
    assert agrees_with_brute_force(game, claim, 3, start2="e1")


def test_a_proof_states_its_scope(cli):
    outcome = cli("search", "rps:3", "-T", "60", "--claim", "fp-phase-window", "--json")
    assert (outcome.status, outcome.json["verdict"]) == (0, "proved")
    assert outcome.json["scope"].startswith(
        "fp only, this game and start, every tiebreak, up to T = 60"
    )


def test_a_refutation_is_a_script_with_a_certificate(tmp_path):
    claim = ep.claim("slow")(lambda s: s.regret < 24)
    assert ep.check("rps:3", claim, T=200)[0].verdict == "held"
    witness = ep.check_every_tiebreak("rps:3", claim, T=200).witness
    assert ep.run("rps:3", tiebreak=witness.to_json()["tiebreak"], T=witness.t).regret == 24
    witness.save(tmp_path / "c.json")
    assert ep.verify(tmp_path / "c.json")


def test_a_regret_bound_that_fails_late_is_refuted(monkeypatch):
    monkeypatch.setattr(every_tiebreak, "_PATIENCE", 100)
    claim = ep.claim("root", games="zero-sum")(lambda s: ep.below_root(s.regret, 4 * (s.t + 1)))
    result = ep.check_every_tiebreak("identity:3", claim, T=1300)
    assert result.verdict == "refuted" and result.witness.t <= 1251
    replay = ep.run("identity:3", tiebreak=result.witness.setup.tiebreak, T=result.witness.t)
    assert replay.regret**2 > 4 * (result.witness.t + 1)


@pytest.mark.parametrize("algo", ["fp", "ofp"])
def test_extreme_runs_that_refute_nothing_leave_the_search_to_go_on(monkeypatch, algo):
    monkeypatch.setattr(every_tiebreak, "_PATIENCE", 3)
    claim = ep.claim("loose", algo=algo)(lambda s: s.regret <= 2 * s.t + 2)
    assert ep.check_every_tiebreak("rps:3", claim, T=20).verdict == "proved"


def test_a_budget_gives_undecided(cli):
    outcome = cli("search", "rps:3", "--claim", "fp-regret", "--max-states", "50", "--json")
    assert (outcome.status, outcome.json["verdict"]) == (3, "undecided")


def test_a_claim_about_one_rule_is_not_refuted_by_another():
    assert ep.check_every_tiebreak("rps:3", "fp-tournament").verdict == "not-applicable"


def test_both_kinds_of_search_write_a_report(cli, tmp_path):
    cli("search", "rps:3", "-T", 30, "--report", tmp_path / "regret.tex")
    cli("search", "rps:3", "-T", 30, "--claim", "fp-cycling", "--report", tmp_path / "claim.md")
    assert "regret" in (tmp_path / "regret.tex").read_text()
    assert "every tiebreak, up to $`T = 30`$" in (tmp_path / "claim.md").read_text()
