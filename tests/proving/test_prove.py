"""`prove` and `rate`, and the ways in which a proof must not go through."""

from dataclasses import replace
from fractions import Fraction
from unittest.mock import patch

import cvc5
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactplay as ep
from exactplay import strategies
from exactplay.claims.suite import load_suite
from exactplay.proving import prover
from exactplay.proving.prove import Terms, prove_on
from exactplay.support.workers import Pool

CLAIMS = {claim.id: claim for claim in load_suite().claims}
PROVED = [
    *("fp-energy-growth", "fp-straight-run", "gd-regions", "gd-interior-energy"),
    *("gd-first-vertex", "gd-energy-max", "gd-vertex-exit", "gd-edge-exit", "gd-energy-growth"),
    *("fp-cycling", "fp-tie-adjacency", "fp-tournament", "gd-cycling", "three-point"),
    *("fp-phase-length", "fp-phase-window", "fp-regret", "gd-regret", "gd-least-gain"),
    *("gd-boundary", "dual-subspace", "interior-equilibrium", "equilibrium-kernel"),
    *("conjugate", "ftrl-regret-energy", "fp-regret-energy", "fp-regret-phases", "skew-gradient"),
]


def second_opinion(path, milliseconds):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", str(milliseconds))
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    answer = ""
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager())
    return answer.strip()


@pytest.mark.slow
def test_the_suite_is_proved_and_cvc5_agrees(cli, tmp_path):
    outcome = cli("prove", *PROVED, "--n", 3, "--smtlib", tmp_path, "--workers", 1, "--json")
    for entry in outcome.json["claims"]:
        assert entry["verdict"] == "proved" and entry["scope"].startswith("n = 3")
    files = sorted(tmp_path.glob("*.smt2"))
    assert {path.name.partition(".")[0] for path in files} >= set(PROVED) - {"three-point"}
    # cvc5 does not finish some of the nonlinear queries.
    answers = [second_opinion(path, 500) for path in files]
    assert "sat" not in answers and answers.count("unsat") > len(answers) * 2 // 3


def test_the_solver_refutes_the_printed_forms():
    printed = [c for c in CLAIMS.values() if c.printed and c.id != "large-step-wins.printed"]
    for result in prove_on(Pool(), printed, Terms([3, 4], 3)):
        assert result.verdict == (result.claim.expect or "refuted"), result.id


@pytest.mark.parametrize(
    ("name", "conclusion"),
    [
        ("fp-phase-growth", {"gain": "2", "ratio": "4", "short_phases": [[2, "2"], [4, "2"]]}),
        ("gd-cycling", {"skipped": [2, 4]}),
    ],
)
def test_loops_refute_for_ever(cli, tmp_path, name, conclusion):
    outcome = cli(
        "prove", f"{name}.printed", "--out", tmp_path / "c.json", "--workers", 1, "--json"
    )
    (entry,) = outcome.json["claims"]
    assert (outcome.status, entry["verdict"]) == (1, "refuted")
    assert conclusion.items() <= entry["witness"]["loop"].items()
    assert "for ever" in ep.verify(tmp_path / "c.json").reason


def test_a_loop_that_breaks_a_hypothesis_refutes_nothing():
    strict = replace(CLAIMS["fp-phase-growth.printed"], given={"odd": lambda g: g.n % 2 == 1})
    assert ep.prove(strict)[0].verdict == "undecided"


def verdict(claim):
    # Where every plan must fail, the first few stand for the rest.
    with patch.object(prover, "PLANS", prover.PLANS[:5]):
        (result,) = prove_on(Pool(), [claim], Terms([3], 0.5, reach=False))
    return result


def test_impossible_hypotheses_prove_nothing():
    never = {"never": lambda g: ep.all_of(g.a[0] > g.a[1], g.a[1] > g.a[0])}
    assert verdict(ep.claim("c", given=never)(lambda s: s.energy < 0)).verdict == "untested"
    assert verdict(ep.claim("c")(lambda s: ep.implies(s.t < 0, False))).verdict == "untested"
    assert verdict(ep.claim("c")(lambda s: None)).verdict == "untested"


def test_a_false_hint_proves_nothing():
    wrong = ep.arithmetic(lambda u: u * u < 0)
    claim = ep.claim("c", hints=lambda s: [wrong(s.t)])(lambda s: s.t <= 10**30)
    assert verdict(claim).verdict == "undecided"


def test_a_hint_is_proved_again_once_a_variable_that_it_reads_has_changed():
    least = [0]
    square = ep.arithmetic(lambda u: u * u >= least[0])
    claim = ep.claim("c", hints=lambda s: [square(s.t - s.t)])(lambda s: s.x[0] <= s.t)
    assert verdict(claim).verdict == "proved"
    least[0] = 1
    assert verdict(claim).verdict == "undecided"


def test_a_hint_is_proved_for_as_many_numbers_as_it_is_given():
    true_of_one = ep.arithmetic(lambda *u: ep.total(u) ** 2 <= ep.dot(u, u))
    claim = ep.claim("c", hints=lambda s: [true_of_one(s.t, s.t)])(lambda s: s.t <= 10**30)
    assert verdict(claim).verdict == "undecided"


@pytest.mark.parametrize(
    "claim",
    [
        ep.claim("a", since=40)(lambda s: s.next.regret > s.regret),
        ep.claim("b", on="phase")(lambda p: ep.implies(p.t > 40, p.end.regret < 0)),
        ep.claim("c", on="phase", window=lambda n: 2)(
            lambda p: ep.implies(p.t > 40, p.end.boundary_rounds == p.window[1].end.boundary_rounds)
        ),
    ],
)
def test_different_states_do_not_share_a_variable(claim):
    assert ep.check("rps:3", claim)[0].verdict == "refuted"
    assert verdict(claim).verdict != "proved"


def test_a_float_cannot_settle_an_identity():
    def nearly(n):
        x = sympy.Symbol("x")
        return x / 3, 0.3333333333333333 * x

    with pytest.raises(ep.InputError, match="float"):
        verdict(ep.claim(on="identity")(nearly))


def test_a_false_lemma_proves_nothing():
    lemma = ep.claim("lemma")(lambda s: s.t <= 10**30)
    result = verdict(ep.claim("c", using=[lemma])(lambda s: s.t <= 10**31))
    assert result.verdict == "undecided" and "lemma" in result.note


def test_a_lemma_must_cover_every_run_of_its_user():
    for changes in ({"algo": "gd"}, {"games": "skew"}):
        with pytest.raises(ep.InputError, match="not about every run"):
            ep.claim("c", using=[CLAIMS["fp-cycling"]], **changes)(lambda s: True)


def test_a_lemma_counts_only_under_its_own_hypotheses():
    lemma = ep.claim("light", given={"a ≤ 1": lambda g: g.a_max <= 1})(lambda s: s.a[0] <= 1)
    assert verdict(ep.claim("c", using=[lemma])(lambda s: s.a[0] <= 1)).verdict == "refuted"


@pytest.mark.parametrize(
    ("invariant", "reason"), [(lambda s: False, "t = 1"), (lambda s: s.t <= 10**30, "not kept")]
)
def test_a_false_invariant_proves_nothing(invariant, reason):
    result = verdict(ep.claim("c", invariant=invariant)(lambda s: s.t <= 10**30))
    assert result.verdict == "undecided" and reason in result.note


def test_round_zero_is_covered():
    assert verdict(ep.claim("c", since=0)(lambda s: s.t >= 1)).verdict == "refuted"
    assert verdict(ep.claim("c")(lambda s: s.t >= 1)).verdict == "proved"


def test_an_unreachable_state_refutes_only_a_claim_about_any_state():
    claim = ep.claim("c")(lambda s: ep.minimum(s.y) <= 1000 * s.a_max)
    on_runs = verdict(claim)
    assert on_runs.verdict in ("proved", "undecided")
    anywhere = verdict(replace(claim, any_state=True))
    assert anywhere.verdict == "refuted" and anywhere.witness.bare


def test_plain_python_is_followed_down_every_path():
    def plain(s):
        if s.next.action == s.action and max(s.y) > 0:
            return s.next.energy == s.energy
        return sorted(s.next.y)[-1] >= s.energy or s.t < 0

    assert verdict(ep.claim(plain)).verdict == "proved"


def test_a_false_identity_is_not_proved():
    def broken(n):
        left, right = CLAIMS["three-point"].predicate(n)
        return left, -right

    assert verdict(ep.claim(on="identity")(broken)).verdict == "undecided"


@pytest.mark.parametrize("sizes", ["1..4", "8..3", "x", "3..99"])
def test_bad_sizes_get_one_line(cli, sizes):
    outcome = cli("prove", "fp-cycling", "--n", sizes)
    assert outcome.status == 2 and outcome.err.count("\n") == 1


@pytest.mark.parametrize(
    ("game", "limits"), [("rps:3", "16/9 8/3 0"), ("rps:4", "3 4 0"), ("rps:1,2,3", "4 8 0")]
)
def test_rates(cli, game, limits):
    for rule, limit in zip(["first", "stay", "tournament"], limits.split(), strict=True):
        outcome = cli("rate", game, "--tiebreak", rule, "--json")
        assert (outcome.status, outcome.json["verdict"], outcome.json["limit"]) == (
            0,
            "proved",
            limit,
        )


@settings(max_examples=15)
@given(strategies.rps_games(3), st.sampled_from(["first", "last", "stay"]))
def test_a_proved_limit_matches_a_huge_run(game, rule):
    result = ep.rate(game, tiebreak=rule, max_segments=3000)
    if result.verdict == "proved":
        ratio = ep.run(game, tiebreak=rule, T="10^40").regret ** 2 / 10**40
        assert abs(ratio - result.limit) < Fraction(1, 10**9)
    else:
        assert result.limit is None


def test_without_a_pattern_there_is_only_an_estimate(cli):
    outcome = cli("rate", "rps:3", "--tiebreak", "random:1", "--json")
    assert (outcome.status, outcome.json["verdict"], outcome.json["limit"]) == (
        3,
        "undecided",
        None,
    )
    assert 0.45 < outcome.json["estimated_exponent"] < 0.55


def test_a_claim_that_is_false_for_mwu_alone_is_refuted():
    false = ep.claim("false", algo=("fp", "mwu"))(lambda s: s.energy <= ep.maximum(s.y))
    assert ep.prove(false, n=3)[0].witness.setup.algo == "mwu"
    assert ep.hunt(false, examples=60).witness.setup.algo == "mwu"


def test_a_proof_does_not_speak_for_a_changing_stepsize():
    general = ep.claim("general", algo="gd", eta="any")(lambda s: ep.minimum(s.x) >= 0)
    assert "all constant η" in ep.prove(general, n=3)[0].scope
