"""Each kind of wrong verdict that the prover or a record could give, by an example of it."""

import io
import json
import math
import os
import threading
from collections import Counter, deque
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import numpy
import pytest

import exactplay as ep
from exactplay.claims.suite import load_suite
from exactplay.proving import coq
from exactplay.proving.attempt import PROVED, attempt
from exactplay.proving.lemmas import Lemmas

DATA = Path(__file__).parent / "data" / "verdicts"


def claims_of(name):
    return {claim.id: claim for claim in load_suite(DATA / f"{name}.py").claims}


def solver_alone(claim, n, suite=()):
    """What the prover makes of a claim when no run has looked at it."""
    return attempt(claim, n, Lemmas(0.1, suite).around(claim), met=True)


def test_a_phase_in_turn_may_move_far():
    claim = claims_of("alternating_gd_phase")["barely-moves"]
    assert not solver_alone(claim, 2).shown


def test_a_claim_that_reads_T_must_hold_of_the_phase_that_T_cuts():
    claim = claims_of("phase_reads_T")["before-horizon"]
    assert "that T cuts short" in solver_alone(claim, 3).reason
    assert ep.check("rps:20000000,1,1", claim, T=20000003)[0].verdict == "refuted"
    begun, ended = (lambda p: p.t <= p.T), (lambda p: p.end.t <= p.T)
    assert "finished" not in ep.prove(ep.claim("c", on="phase")(begun), n=3)[0].scope
    assert solver_alone(ep.claim("c", on="phase")(ended), 3).remarks == ["finished phases only"]


@pytest.mark.parametrize(
    ("name", "claim", "n"),
    [
        ("lemma_of_another_rule", "large", 4),
        ("one_row_family", "one-row", 2),
        ("phase_lemma_two_players", "on-rps", 3),
    ],
)
def test_a_lemma_does_not_stand_for_a_frame_that_is_only_like_its_own(name, claim, n):
    claims = claims_of(name)
    lemma = next(iter(claims.values()))
    ep.prove(lemma, n=n, seconds=0.2)
    tried = solver_alone(claims[claim], n, [lemma])
    assert not tried.shown


def test_a_lemma_is_proved_again_once_what_it_reads_has_changed():
    bound = SimpleNamespace(factor=1)
    lemma = ep.claim("lemma")(lambda s: s.y[0] <= bound.factor * s.a_max * s.t + 10**9)
    user = ep.claim("user", using=[lemma])(lambda s: s.y[0] <= 10**9)
    assert solver_alone(lemma, 3).shown and PROVED
    bound.factor = 0
    assert "it uses lemma, which was not proved" in solver_alone(user, 3).reason


def test_the_scope_says_where_the_dual_starts_and_what_a_phase_is():
    assert "y⁰ = 0" in ep.prove(claims_of("scope_omits_dual")["low"], n=3)[0].scope
    for options, words in [
        ({}, "phases by action from t₀"),
        ({"algo": "gd"}, "phases by region from round 1"),
        ({"games": "diagonal"}, "phases by supports from round 1"),
    ]:
        claim = ep.claim("c", on="phase", **options)(lambda p: p.t >= 1)
        assert words in ep.prove(claim, n=3)[0].scope


def test_one_call_of_best_response_is_one_tie(cli, tmp_path):
    noted = claims_of("one_choice_twice")["noted"]
    assert ep.check("rps:3", noted, algo=noted.rules[0], tiebreak="random:1")[0].verdict == "held"
    algo, out = f"{DATA / 'one_choice_twice.py'}:self_play", tmp_path / "optimum.json"
    found = json.loads(cli("search", "rps:3", "-T", 12, "--algo", algo, "--out", out, "--json").out)
    assert (found["regret"], found["evidence"]) == ("6", "certificate")
    assert "6 is the greatest Reg(12)" in ep.verify(out).reason


def test_a_rule_is_recorded_afresh_at_each_runs_size():
    limit = SimpleNamespace(k=3)

    @ep.rule
    def restricted(me):
        best = max(range(min(limit.k, me.n)), key=lambda i: me.y[i])
        return [int(i == best) for i in range(me.n)]

    regrets = []
    for limit.k in (3, 4, 5):
        run = ep.run("rps:5", algo=restricted, T=200)
        assert "restricted" in str(run.setup)
        regrets.append(run.regret)
    assert regrets == [396, 388, 28]


@pytest.mark.parametrize(
    ("line", "command"),
    [
        (20, ("run", "rps:3", "--algo", "hidden_state.py:fifty")),
        (9, ("run", "rps:3", "--algo", "hidden_state.py:last_five")),
        (31, ("check", "rps:3", "-T", "1e6", "--suite", "hidden_state.py")),
        (31, ("prove", "--n", 3, "--suite", "hidden_state.py")),
    ],
)
def test_hidden_state_is_refused_at_its_line(cli, monkeypatch, line, command):
    monkeypatch.chdir(DATA)
    done = cli(*command)
    assert done.status == 2 and f"hidden_state.py, line {line}" in done.err
    assert "`memory`" in done.err


STATES = {
    "nested": (lambda: {"a": [{"b": [0]}]}, lambda state: state["a"][0]["b"].append(1)),
    "attribute": (SimpleNamespace, lambda state: setattr(state, "n", getattr(state, "n", 0) + 1)),
    "array": (lambda: numpy.zeros(2, int), lambda state: state.__iadd__(1)),
    "counter": (count, next),
    "tally": (Counter, lambda state: state.update("a")),
    "queue": (deque, lambda state: state.append(0)),
    "local": (threading.local, lambda state: setattr(state, "n", getattr(state, "n", 0) + 1)),
    "text": (io.StringIO, lambda state: state.write("a")),
    "generator": (lambda: (i for i in range(10**9)), next),
}


@pytest.mark.parametrize("name", STATES)
def test_state_that_outlives_a_call_is_refused(name):
    make, change = STATES[name]
    state = make()

    def step(me):
        change(state)
        return ep.best_response(me.y)

    def predicate(s):
        change(state)
        return s.t > 0

    with pytest.raises(ep.InputError, match=r"test_verdicts\.py, line .*`memory`"):
        ep.run("rps:3", algo=ep.rule(step), T=5).regret  # noqa: B018
    with pytest.raises(ep.InputError, match="keeps something"):
        ep.check("rps:3", ep.claim("c")(predicate), T=5)


def test_a_rule_that_reads_what_no_snapshot_sees_is_caught_on_the_run(monkeypatch):
    monkeypatch.setenv("CALLS", "0")

    @ep.rule
    def fickle(me):
        os.environ["CALLS"] = str(calls := int(os.environ["CALLS"]) + 1)
        return ep.best_response(me.y if calls < 8 else -me.y)

    with pytest.raises(ep.InputError, match="it does something else"):
        ep.run("rps:3", algo=fickle, T=5000).regret  # noqa: B018


@pytest.mark.parametrize("square", [11, 43, 44, 83, 99, 106, 172])
def test_a_rounded_float_is_refused_however_short_it_prints(square):
    claim = ep.claim("c")(lambda s: (math.sqrt(square) * s.t) ** 2 != square * s.t**2)
    with pytest.raises(ep.InputError, match="may have been rounded"):
        ep.check("rps:3", claim)


def test_typed_numbers_are_exact():
    def typed(s):
        return (0.1 * s.t * 10 == s.t) & (1 / 4 * s.t * 4 == s.t) & (s.t * (0.1 + 0.2) == s.t * 0.3)

    assert ep.prove(ep.claim("c")(typed), n=3)[0].verdict == "proved"
    assert ep.check("rps:3", claims_of("fraction_power")["discount"], T=30)[0].verdict == "held"
    thirds = ep.claim("c")(lambda s: Fraction(1, 3) ** s.t * 3**s.t == 1)
    assert ep.check("rps:3", thirds, T=30)[0].verdict == "held"
    with pytest.raises(ep.InputError, match="may have been rounded"):
        ep.prove(suite=DATA / "float_sqrt.py", n=2)


SHARES, WIDE, LIMIT = numpy.array([0.1, 0.2, 0.7]), numpy.array([10**18, 2]), 1.0
SATURATED = math.tanh(20)


def _one_hot(s):
    x = numpy.zeros(s.n)
    x[s.action] = 1
    return s.x == x


def _halving(s):
    weights = numpy.array([1.0, 2.0])
    weights /= 4
    return weights[0] * s.t * 4 == s.t * abs(-LIMIT)


@pytest.mark.parametrize(
    ("predicate", "t"),
    [
        (lambda s: s.t < 5 if SHARES[0] <= 0.1 and (SHARES <= 0.1).any() else True, 5),
        (lambda s: s.t * WIDE[0] < 10**20, 100),
        (lambda s: s.t * WIDE[1] < 200, 100),
        (lambda s: s.t < 7 or not (s.n / 3).is_integer() or f"{1 / 3:.1f}" != "0.3", 7),
        (lambda s: s.t * float(s.n) < 9 * numpy.eye(2)[0][0], 3),
        (_one_hot, None),
        (_halving, None),
    ],
)
def test_numpy_and_plain_floats_mean_what_they_do_in_python(predicate, t):
    (result,) = ep.check("rps:3", ep.claim("c")(predicate), T=120)
    assert (result.verdict, result.witness and result.witness.t) == ("refuted" if t else "held", t)


@pytest.mark.parametrize(
    "predicate",
    [
        lambda s: SATURATED * s.t < s.t,
        lambda s: numpy.tanh(20) * s.t < s.t,
        lambda s: numpy.array([1 - 1 / 10**20])[0] * s.t < s.t,
    ],
)
def test_a_float_that_was_rounded_to_a_short_one_is_refused(predicate):
    with pytest.raises(ep.InputError, match="may have been rounded"):
        ep.check("rps:3", ep.claim("c")(predicate), T=3)


@pytest.mark.parametrize("size", [None, 8])
def test_a_cache_may_gain_results_but_not_change_them(size):
    class Table:
        @cached_property
        def weights(self):
            return [1, 2]

    table, listed = Table(), lru_cache(size)(lambda n: [n])
    pure = ep.claim("c")(lambda s: s.t * table.weights[0] * listed(s.action)[0] >= 0)
    assert ep.check("rps:3", pure, T=20)[0].verdict == "held"
    for box in (lambda: listed(0), lambda: table.weights):
        with pytest.raises(ep.InputError, match="a cached result keeps something"):
            ep.check("rps:3", ep.claim("c")(lambda s, box=box: box().append(0) or s.t > 0), T=20)


def test_a_parameter_may_have_any_name():
    rises = claims_of("greek_parameter")["rises"]
    assert (ep.prove(rises)[0].verdict, ep.check("rps:3", rises)[0].verdict) == ("proved", "held")
    family = lambda α, β, _, is_int: [[α, β], [_, is_int]]  # noqa: E731
    alike = ep.claim("c", on="game", games=family)(lambda g: g.A[1][0] == g.parameters._)
    assert ep.prove(alike)[0].verdict == "proved"


def test_a_game_is_of_a_family_if_any_parameters_that_meet_given_produce_it():
    for sign in (1, -1):
        given = {"sign": lambda g, sign=sign: sign * g.parameters.a > 0}
        claim = ep.claim("c", games=lambda a: [[a * a, 0], [0, 1]], given=given)
        assert ep.check("diag:4,1", claim(lambda s: s.t < 5))[0].witness.t == 5
    assert ep.check("diag:4,1", claims_of("family_two_roots")["neg"])[0].witness.t == 5
    never = ep.claim("c", games=lambda a: [[a * a, 0], [0, 1]], given={"far": _far})
    assert ep.check("diag:4,1", never(lambda s: s.t < 5))[0].verdict == "not-applicable"


def _far(g):
    return g.parameters.a > g.payoffs(g.start2)[0]


def test_each_proof_and_optimum_says_what_backs_it():
    for result, evidence, words in [
        (ep.prove("fp-cycling", n=3)[0], "solver", "solver's word"),
        (ep.check_every_tiebreak("rps:3", "fp-cycling", T=20), "search", "search's word"),
        (ep.rate("rps:3"), "certificate", "certificate that verify checked"),
    ]:
        assert result.to_json()["evidence"] == evidence and words in str(result)
    assert ep.extreme_regret("rps:3", T=20).evidence == "search"
    assert ep.extreme_regret("rps:3", T=2000, max_states=5).evidence is None
    assert ep.check("rps:3", "fp-cycling")[0].to_json()["evidence"] is None


WEAK = """
from exactplay import claim

@claim(coq="Weak.v:weak")
def true_one(s):
    return s.next.energy >= s.energy

@claim(coq="Weak.v:weak")
def false_one(s):
    return s.n < 6 or s.t < 3
"""


@pytest.mark.skipif(not coq.available(), reason="needs Coq")
def test_a_false_claim_beside_a_weak_theorem_is_refuted(tmp_path):
    (tmp_path / "Weak.v").write_text("Theorem weak : True. Proof. exact I. Qed.\n")
    (tmp_path / "weak.py").write_text(WEAK)
    true, false = ep.prove(suite=tmp_path / "weak.py", n="all")
    assert (true.verdict, true.evidence, false.verdict) == ("proved", "coq", "refuted")


def test_a_search_takes_a_rule_that_remembers_a_single_number():
    @ep.rule(memory={"count": 0})
    def counting(me):
        me.count = me.count + 1
        return ep.best_response(me.y)

    assert ep.extreme_regret("rps:3", algo=counting, T=12).regret == 6


@pytest.mark.parametrize(
    "predicate",
    [
        lambda s: s.t >= 0 if math.fabs(1 - 1e-17) >= 1 else s.t < 0,
        lambda s: numpy.min([1, 1 - 1e-17]) >= 1,
        lambda s: s.t >= 0 if math.sqrt(2) ** 2 > 2 else s.t < 0,
        lambda s: s.t * (1 - 1e-400) >= s.t,
        lambda s: s.t * (0.4375000000000000000001 - 7 / 16) <= 0,
    ],
)
def test_what_is_made_of_a_rounded_literal_is_refused(predicate):
    with pytest.raises(ep.InputError, match="may have been rounded"):
        ep.check("rps:3", ep.claim("c")(predicate), T=3)


@pytest.mark.parametrize(
    "predicate",
    [
        lambda s: s.t <= s.t * min(1, 1 - 1e-17),
        lambda s: s.t <= s.t * min(Fraction(1), 1 - 1e-17),
        lambda s: s.t <= s.t * sorted([1.0, 1 - 1e-17])[0],
        lambda s: s.t >= s.t * max(1, 1 + 1e-17),
        lambda s: s.t <= s.t * math.floor(1 - 1e-17),
        lambda s: s.t <= s.t * int(1 - 1e-17),
        lambda s: s.t <= s.t * Fraction(1 - 1e-17),
        lambda s: (s.t > 0) & (1 - 1e-17 in [1, 2]),
        lambda s: s.t * divmod(1, 0.1)[0] <= 9 * s.t,
        lambda s: s.t * round(0.5 + 1e-17) <= 0,
        lambda s: s.t * round(2.675, 2) <= 2.67 * s.t,
        lambda s: s.t <= 0 if pow(1 - 1e-17, 2) < 1 else s.t >= 0,
    ],
)
def test_decimals_that_tie_as_floats_are_told_apart(predicate):
    assert ep.check("rps:3", ep.claim("c")(predicate), T=3)[0].verdict == "refuted"


@pytest.mark.slow
def test_a_late_failure_under_a_falling_stepsize_is_found_and_no_scope_covers_it(monkeypatch):
    def same_step(s):
        first, second = s.next.y - s.y, s.next.next.y - s.next.y
        return ep.dot(first, s.payoffs(s.next.x2)) <= ep.dot(second, s.payoffs(s.x2))

    monkeypatch.setattr("exactplay.hunting.hunt._Hunt.improve", lambda self: None)
    late = ep.claim("c", algo="gd", games="any", eta="any", since=60)(same_step)
    assert ep.hunt(late, examples=300).witness.setup.eta == "1/sqrt(t)"
    far = ep.claim("c", algo="gd", games="any", eta="any", since=10**7)(same_step)
    assert "but not η = 1/√t" in ep.prove(far, n="all")[0].scope
