"""The verifier takes nothing on a theorem's word, and what it derives is true of real runs."""

import ast
import copy
import json
import subprocess
import sys
from functools import cache
from itertools import islice
from pathlib import Path

import pytest

import exactplay as ep
from exactplay.certificates.export import verifier_source
from exactplay.certificates.verifier import theorems
from exactplay.certificates.verifier.arithmetic import Refused, Rejected
from exactplay.certificates.verifier.certificate import establish
from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.forms import Form
from exactplay.certificates.verifier.identities import Case, Plan
from exactplay.certificates.verifier.theorems import theory_of
from exactplay.claims.suite import load_suite
from exactplay.identities.naming import Degrees
from exactplay.identities.offers import Offers
from exactplay.identities.prove import Theorem
from exactplay.identities.statement import frame_outline, frames_of, outline, said
from exactplay.identities.trial import about_points, faults, replays
from exactplay.support.errors import BrokenModel

DATA = Path(__file__).parents[1] / "data"
CLAIMS = {claim.id: claim for claim in load_suite(DATA / "euclidean_lemmas.py").claims}
ONE_STEP, SUMMED = "eg-nears-equilibrium-in-rps", "eg-residuals-add-up"


@cache
def _certificate(name):
    return Theorem(CLAIMS[name], 20).certificate()


def fresh(name):
    certificate = copy.deepcopy(_certificate(name))
    return certificate, certificate["frames"][0], certificate["frames"][0]["proofs"][-1]


def is_accepted(certificate):
    try:
        return bool(establish(certificate))
    except (Refused, Rejected):
        return False


@pytest.mark.parametrize("name", [ONE_STEP, "halfway-regret", "matching-regret"])
def test_each_altered_or_missing_term_is_caught(name):
    certificate, _, proof = fresh(name)
    assert is_accepted(certificate)
    for terms in proof["identities"].values():
        for index, term in enumerate(list(terms)):
            for times in ("1001/1000*({})", "-({})", "0*({})", "(t + 2)*({})"):
                terms[index] = term | {"times": times.format(term["times"])}
                assert not is_accepted(certificate)
            terms[index] = term
    for case in list(proof["identities"]):
        kept = proof["identities"].pop(case)
        assert not is_accepted(certificate)
        proof["identities"][case] = kept


@pytest.mark.parametrize(
    ("where", "key", "value"),
    [
        (0, "given", []),
        (0, "given", ["eta*sqrt(L_squared) <= 51/100"]),
        (0, "given", ["eta*sqrt(L_squared) >= 1/2"]),
        (0, "given", ["eta <= 1/2"]),
        (0, "given", ["any_of(eta*sqrt(L_squared) <= 1/2, eta > 0)"]),
        (0, "games", "any"),
        (0, "games", "identical-interest"),
        (0, "frames", []),
        (0, "version", 2),
        (0, "since", -1),
        (1, "algo", "pgd"),
        (1, "alternate", True),
        (1, "players", "any opponent"),
        (1, "eta", "1"),
        (1, "proofs", []),
        (1, "proofs", [None]),
        (1, "lemmas", [{"since": 0, "predicate": "1 <= 0"}]),
        (2, "potential", "0"),
        (2, "method", "direct"),
        (2, "first", 1),
        (2, "scale", ["-1"]),
        (2, "scale", ["0"]),
    ],
)
def test_an_altered_hypothesis_or_plan_is_caught(where, key, value):
    parts = fresh(SUMMED)
    parts[where][key] = value
    assert not is_accepted(parts[0])


def test_an_altered_claim_is_caught():
    certificate, frame, _ = fresh(SUMMED)
    true = frame["predicate"]
    for false in (true.replace("3/4", "4/5"), true.replace("<=", "<"), true.replace("<=", ">=")):
        frame["predicate"] = false
        assert false != true and not is_accepted(certificate)


@pytest.mark.parametrize(
    ("predicate", "is_true"),
    [
        ("sqrt(t - 1) >= 0", True),
        ("sqrt(t) < sqrt(t + 1)", True),
        ("sqrt(t + eta) <= sqrt(t) + sqrt(eta)", True),
        # What stands in for a root is positive even where the root is 0.
        ("sqrt(t - 1) > 0", False),
        ("sqrt(L_squared*eta) != 0", False),
        ("sqrt(t) < sqrt(t) + sqrt(L_squared*eta)", False),
        # Squaring would lose a sign, or make sense of what has none.
        ("sqrt(t) <= -2*sqrt(t)", False),
        ("sqrt(t) <= (1 - eta)*sqrt(t + 1)", False),
        ("sqrt(t) <= sqrt(t) - sqrt(eta)", False),
        ("sqrt(-t) <= sqrt(t)", False),
        ("sqrt(t) + sqrt(t) <= sqrt(2*t)", False),
        ("sqrt(t) + sqrt(eta) <= sqrt(t + eta)", False),
        ("0 <= sqrt(-t)*sqrt(-t) + 2*t", False),
        ("sqrt(t)*sqrt(eta) <= 0", False),
        ("0 <= -sqrt(t)*sqrt(eta)", False),
    ],
)
def test_roots_by_their_signs_alone(predicate, is_true):
    certificate, frame, _ = fresh(ONE_STEP)
    frame |= {"predicate": predicate, "proofs": [None]}
    assert is_accepted(certificate | {"since": 1}) == is_true


def case_of(claim, name="any round", depth=1, now=None, frame=None):
    frame = frame or frames_of(claim)[0]
    parts = {"lemmas": [], "predicate": said(claim, frame, claim.predicate)}
    theory = theory_of(outline(claim), frame_outline(claim, frame) | parts)
    return Case(name, theory, theory.goals[0], Plan("direct", max(1, depth), depth), now)


@pytest.mark.parametrize(
    "fact",
    [
        "nearest(x[t - 1], comparator)",
        "nearest(x2[t], comparator2)",
        "nearest(x[t], 2*comparator - start)",
        "nearest(x[t], y[t])",
        "nearest2(x[t], comparator)",
        "responds(x[t], comparator)",
        "clipped(x[t], comparator)",
        "balanced(x[t], y[t])",
        "aligned(x[t], y[t])",
        "short(y[t])",
        "pure(x[t])",
        "bounded(x2[t], 1, eta)",
        "bounded(x2[t], L_squared*eta, eta)",
        "known(1, t)",
        "known(1, t - 1)",
        "dot(x[t], x[t])",
    ],
)
def test_a_fact_that_does_not_follow_is_none(fact):
    claim = ep.claim("c", algo="gd", games="any", opponent="any")(lambda s: ep.dot(s.x, s.y) <= 0)
    case = case_of(claim)
    assert case.fact(parse("nearest(x[t], comparator)")) and case.fact(parse(fact)) is None


@pytest.mark.parametrize(
    "expression",
    [
        "sum_before(t, t)",
        "sum_before(t, dot(x[r - 1], x[r]))",
        "sum_before(t, dot(loose[1], x[r]))",
        "sum_before(t, 1/r)",
        "x[0]",
        "x[2*t]",
        "1/(t - 1)",
        "1/L_squared",
        "dot(x[t], x2[t])",
        "y2[t]",
        "equilibrium",
    ],
)
def test_what_has_no_one_meaning_is_refused(expression):
    claim = ep.claim("c", algo="gd", games="any", opponent="any")(lambda s: ep.dot(s.x, s.y) <= 0)
    with pytest.raises(Refused):
        case_of(claim).value(parse(expression))


def everything(s):
    column = ep.dot(s.played2, s.next.x2) + ep.dot(s.payoffs2(s.payoffs(s.x2)), s.comparator2)
    return s.regret + s.next.gap + column + ep.dot(s.y, s.next.x) <= s.sum(lambda r: r.gap)


RULES = ["fp", "gd", "pgd", "eg", "opgd", "ogd", "ofp", "rm", "rm+", "prm+"]
RULES += [CLAIMS[name].rules[0] for name in ("reflected-stays-bounded", "halfway-regret")]
KINDS = ["any", "zero-sum", "exactly-zero-sum", "identical-interest", "skew", "rps", "diagonal"]


@pytest.mark.parametrize("index", range(len(RULES)))
def test_every_fact_on_offer_is_true_of_real_runs(index):
    rule, tried = RULES[index], 0
    for k in range(3):
        options = {"alternate": k == 1 and rule != "eg", "opponent": None}
        options["opponent"] = "any" if k == 2 and rule is not RULES[-2] else None
        games, dual = KINDS[(3 * index + k) % len(KINDS)], ("zero", "any")[(index + k) % 2]
        claim = ep.claim("c", algo=rule, games=games, dual=dual, **options)(everything)
        (frame,) = frames_of(claim)
        for case in (case_of(claim, depth=k % 2), case_of(claim, "round 0", 0, 0)):
            offers = Offers(case, Degrees(case.theory.play, False), [case.target], False)
            terms = [{"fact": offer.text([(0, Form.of(1))])} for offer in offers]
            facts = [*dict.fromkeys(about_points(terms))][index % 5 :: 5]
            for run in islice(replays(claim, frame, f"{index}"), 1):
                assert [*faults(case, facts, run)] == []
                tried += len(facts)
    assert tried > 30


def test_a_window_that_misplays_the_rule_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(theorems, "NAMED_RULES", {"pgd": ({}, {"next.x": "project(me.x)"})})
    still = ep.claim("c", algo="pgd")(lambda s: ep.dot(s.next.x - s.x, s.next.x - s.x) <= 0)
    with pytest.raises(BrokenModel):
        Theorem(still, 5).certificate()


def test_the_exported_verifier_needs_only_the_standard_library(tmp_path):
    (tmp_path / "verify.py").write_text(verifier_source(), encoding="utf-8")
    false, _, proof = fresh(SUMMED)
    proof["identities"]["step"].pop()
    (tmp_path / "false.json").write_text(json.dumps(false))
    for path, status in (
        (DATA / "certificates" / "v3-theorem.json", 0),
        (tmp_path / "false.json", 1),
    ):
        command = [sys.executable, "-I", "-S", tmp_path / "verify.py", path]
        done = subprocess.run(command, capture_output=True, text=True)
        assert (done.returncode, "in every round t >= 0" in done.stdout) == (status, not status)


def test_no_two_of_the_verifiers_modules_share_a_name():
    names = [
        target.id if isinstance(node, ast.Assign) else node.name
        for node in ast.parse(verifier_source()).body
        if isinstance(node, ast.Assign | ast.FunctionDef | ast.ClassDef)
        for target in (ast.walk(node.targets[0]) if isinstance(node, ast.Assign) else [node])
        if target is node or isinstance(target, ast.Name)
    ]
    assert len(names) == len(set(names)) > 100
