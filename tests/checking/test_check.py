"""`check` and `claims`: verdicts, counts, and jumping over spans of rounds."""

import math
import operator
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactplay as ep
from exactplay import strategies
from exactplay.numbers.ramp import Ramp, Span
from exactplay.support.limits import MOST_AHEAD


def verdicts(outcome):
    return {entry["id"]: entry for entry in outcome.json["claims"]}


def test_the_main_job(cli):
    outcome = cli("check", "rps:1,2,3", "-T", "10000", "--json")
    found = verdicts(outcome)
    assert outcome.status == 0
    assert found.pop("fp-tournament")["verdict"] == "not-applicable"
    assert {entry["verdict"] for entry in found.values()} == {"held"}
    assert found["fp-energy-growth"]["checked"] == 10001
    phases = list(ep.run("rps:1,2,3", T=10000).phases())
    assert found["fp-phase-length"]["checked"] == len(phases) - 1
    assert "proved" not in cli("check", "rps:1,2,3").out


def test_a_refutation_shows_t_the_state_and_both_sides(cli):
    outcome = cli("check", "rps:3", "--claim", "fp-tournament", "--printed", "--json")
    witness = verdicts(outcome)["fp-tournament.printed"]["witness"]
    assert outcome.status == 1
    assert (witness["t"], witness["y"]) == (4, ["-3", "1", "2"])
    (failed,) = witness["failed"]
    assert (failed["left_value"], failed["relation"], failed["right_value"]) == ("2", "==", "1")


def test_a_condition_that_never_comes_up_is_untested():
    assert ep.check("rps:3", "fp-cycling", tiebreak="tournament")[0].verdict == "untested"


@pytest.mark.parametrize(
    ("game", "setup", "name", "hypothesis"),
    [
        ("rps:1,1,1,2", {}, "fp-phase-growth", "balanced"),
        ("identity:3", {}, "fp-cycling", "symmetric"),
        ("rps:3", {"start2": "e1"}, "fp-regret", "symmetric"),
        ("shapley", {}, "duality-gap", "constant-sum"),
        ("rps:3", {}, "gd-regions", "gd"),
        ("rps:3", {"algo": "gd", "eta": "1/sqrt(t)", "T": 5}, "gd-regions", "constant"),
        ("rps:3", {"algo": "gd", "eta": 10, "start": "0.3,0.4,0.3"}, "gd-regret", "1/γ"),
    ],
)
def test_a_broken_hypothesis_is_named(game, setup, name, hypothesis):
    (result,) = ep.check(game, name, **setup)
    assert result.verdict == "not-applicable" and hypothesis in result.note


@pytest.mark.parametrize("algo", ["fp", "gd", "pgd"])
@pytest.mark.parametrize("game", ["identity:3", '{"A": [[2,0,1],[0,1,3]], "B": [[1,3,2],[3,2,0]]}'])
def test_the_duality_gap_holds_for_two_players(game, algo):
    (result,) = ep.check(game, "duality-gap", algo=algo, T=40)
    assert (result.verdict, result.checked) == ("held", 41)


def test_intervals_never_guess_an_equation(cli):
    outcome = cli("check", "rps:3", "--algo", "mwu", "-T", "20", "--json")
    found = verdicts(outcome)
    assert (outcome.status, found["duality-gap"]["verdict"]) == (3, "undecided")
    assert found["ftrl-regret-energy"]["verdict"] == "held"


def test_a_failure_that_the_verifier_cannot_replay_is_undecided(monkeypatch):
    monkeypatch.setattr("exactplay.certificates.verifier.budget.MAX_WORK", 2)
    (result,) = ep.check("rps:3", ep.claim("false")(lambda s: s.t < 50))
    assert result.verdict == "undecided" and "fails at t = 50" in result.note


def test_a_hopeless_horizon_is_undecided_but_keeps_its_refutations(cli, monkeypatch):
    monkeypatch.setenv("EXACTPLAY_MAX_SECONDS", "0.2")
    names = ["--claim", "fp-regret", "--claim", "fp-tournament.printed"]
    found = verdicts(cli("check", "rps:3", "-T", "10^30", *names, "--json"))
    assert found["fp-regret"]["verdict"] == "undecided" and "prove" in found["fp-regret"]["note"]
    assert found["fp-tournament.printed"]["verdict"] == "refuted"


def test_an_unknown_id_gets_one_line(cli):
    outcome = cli("check", "rps:3", "--claim", "fp-cyclin")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err == "error: unknown claim 'fp-cyclin'; did you mean fp-cycling?\n"


def test_claims_lists_sources_and_statements(cli):
    listed = cli("claims", "--json").json["claims"]
    assert len(listed) > 50 and all(c["id"] and c["source"] and c["statement"] for c in listed)
    assert "Lemma 10" in cli("claims", "fp-cycling").out


# Each takes a step and a number, in a way that Fractions and claims' terms both follow.
CONDITIONS = [
    lambda s, c: s.y[0] != -c,
    lambda s, c: s.t != 7 * c + 3,
    lambda s, c: s.y[0] * s.y[1] != -c * c,
    lambda s, c: (s.t - 9 * c) ** 2 > 2,
    lambda s, c: (s.y[1] + c) ** 3 + s.t != c * s.y[2],
    lambda s, c: abs(s.y[1] - s.y[2]) != c if s.t % 2 else None,
    lambda s, c: max(s.y) - min(s.y) < 3 * c or s.t // 3 < c,
    lambda s, c: s.y[2] / (s.t + 1) != Fraction(-1, c),
    lambda s, c: math.ceil(s.y[0] / 4) != -c and s.regret <= 4 * c,
    lambda s, c: None if s.y[0] < 0 else s.energy < 2 * c,
]


@given(st.data(), st.sampled_from(CONDITIONS), st.integers(1, 12), st.sampled_from(["fp", "gd"]))
def test_spans_give_the_answer_of_going_round_by_round(data, condition, c, algo):
    game = data.draw(strategies.rps_games())
    start = data.draw(strategies.starts(game.shape[0]))
    run = ep.run(game, algo=algo, start=start, eta=3 if algo == "gd" else 1, T=150)
    answers = [condition(step, c) for step in run.steps()][1:]
    (result,) = ep.check(run, ep.claim("c", algo=algo)(lambda s: condition(s, c)))
    if False in answers:
        assert (result.verdict, result.witness.t) == ("refuted", answers.index(False) + 1)
    else:
        assert result.checked == answers.count(True)


RELATIONS = st.sampled_from([operator.lt, operator.le, operator.gt, operator.ge, operator.eq])
POLYNOMIALS = st.builds(
    lambda low, top: [*low, top],
    st.lists(st.integers(-30, 30), min_size=1, max_size=1)
    | st.lists(st.integers(-30, 30), min_size=1, max_size=3),
    st.integers(-3, 3).filter(bool),
)


@settings(max_examples=600)
@given(POLYNOMIALS, RELATIONS, POLYNOMIALS | st.integers(-9, 9).map(lambda value: [value]))
def test_a_ramp_keeps_its_answer_over_the_span_that_it_leaves(left, relation, right):
    span = Span(40)
    answer = relation(Ramp(left, span), Ramp(right, span) if right[1:] else right[0])
    sides = (
        [sum(a * k**p for p, a in enumerate(c)) for k in range(span.length)] for c in (left, right)
    )
    assert set(map(relation, *sides)) == {answer}


def test_a_single_bad_round_deep_in_a_segment_is_found():
    (result,) = ep.check("rps:1,1,1,2", ep.claim("c")(lambda s: s.t != 10**20 + 7), T="10^21")
    assert (result.verdict, result.witness.t) == ("refuted", 10**20 + 7)


def test_claims_are_checked_in_a_quadratic_field():
    results = ep.check("rps:3", algo="gd", eta="1/sqrt(T)", start="0.3,0.4,0.3", T=30, printed=True)
    assert results["gd-small-steps"].verdict == results["gd-closed-form"].verdict == "held"
    (result,) = ep.check(
        "rps:1,1,2", "gd-interior-energy.printed", algo="gd", eta="1/sqrt(T)", T=50
    )
    assert "sqrt(2)" in result.witness.violations[0].left_value


@pytest.mark.parametrize("function", [ep.check, ep.rate])
def test_options_beside_a_run_are_refused_and_not_ignored(function):
    with pytest.raises(ep.InputError, match="already has its setup"):
        function(ep.run("rps:3"), tiebreak="stay")


def test_a_printed_form_asked_for_twice_is_listed_once(tmp_path):
    suite = tmp_path / "suite.py"
    suite.write_text(
        "from exactplay import claim\n"
        "a = claim('a')(lambda s: s.t > 0)\n"
        "b = claim('a.printed')(lambda s: s.t > 0)\n"
    )
    results = ep.check("rps:3", ["a", "a.printed"], printed=True, suite=suite, T=5)
    assert [result.id for result in results] == ["a", "a.printed"]


def test_a_failure_as_far_ahead_as_allowed_is_certified():
    def far(s):
        for _ in range(MOST_AHEAD):
            s = s.next
        return s.y[0] > 100

    assert ep.check("rps:3", ep.claim(far), T=1)[0].verdict == "refuted"


def test_max_in_a_running_sum_does_not_branch():
    claim = ep.claim("c")(lambda s: s.sum(lambda r: max(r.next.y) - max(r.y)) == s.energy)
    assert ep.check("rps:9", claim, T=30)[0].checked == 30


def test_a_family_follows_a_variable_that_is_changed_between_calls():
    scale = [1]
    claim = ep.claim("c", games=lambda p: [[scale[0] * p, 0], [0, 1]])(
        lambda s: s.parameters.p == 6
    )
    assert ep.check([[6, 0], [0, 1]], claim, T=3)[0].verdict == "held"
    scale[0] = 2
    assert ep.check([[6, 0], [0, 1]], claim, T=3)[0].verdict == "refuted"
