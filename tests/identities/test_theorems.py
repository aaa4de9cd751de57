"""Lemmas are proved for every n, and their false neighbours are not."""

import shutil
import subprocess
from fractions import Fraction as F
from functools import cache
from pathlib import Path

import pytest

import exactplay as ep
from exactplay.claims.suite import load_suite
from exactplay.hunting.hunt import hunt_from
from exactplay.identities.prove import Theorem

LEMMAS = Path(__file__).parents[1] / "data" / "euclidean_lemmas.py"
SHARED = Path(__file__).resolve().parents[3] / "shared" / "lemmas"
CLAIMS = {claim.id: claim for claim in load_suite(LEMMAS).claims}
TRUE = [name for name in CLAIMS if not name.endswith(".false")]
ANYONE = {"games": "any", "opponent": "any", "since": 0}
QUICK = {"eg-descent-with-the-norm", "pgd-ascends-in-turn", "matching-regret", "be-the-leader"}
QUICK |= {"gd-regret", "halfway-regret", "pgd-regret-at-the-horizon", "pgd-ascends-at-once"}
QUICK |= {"pgd-by-the-triangle"}
EACH = [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in TRUE]


def sq(v):
    return ep.dot(v, v)


def for_every_n(claim):
    return ep.prove(claim, n="all")[0]


@cache
def proof_of(name):
    return for_every_n(CLAIMS[name])


@pytest.mark.parametrize("name", EACH)
def test_a_lemma_is_proved_and_its_certificate_accepted(name, tmp_path):
    result = proof_of(name)
    assert (result.verdict, result.evidence) == ("proved", "certificate")
    assert result.scope.startswith("every n")
    result.save(tmp_path / "proof.json")
    assert ep.verify(tmp_path / "proof.json")


@pytest.mark.parametrize("name", EACH)
def test_its_false_neighbour_has_no_identity_even_with_no_run_to_warn(name):
    with pytest.raises(ep.Undecided, match="no identity was found"):
        Theorem(CLAIMS[f"{name}.false"], 0.8).certificate()


@pytest.mark.skipif(not SHARED.is_dir(), reason="the outside lemmas are not here")
def test_the_textbook():
    true = [c for c in load_suite(SHARED / "textbook.py").claims if c.expect != "refuted"]
    true += [c for c in load_suite(SHARED / "momentum.py").claims if c.id == "short-steps"]
    results = ep.prove(true)
    assert [(r.verdict, r.scope[:7]) for r in results] == [("proved", "every n")] * 7
    assert len(results["eg-nears-equilibrium"].details["proof"]) <= 10


@pytest.mark.parametrize(
    ("options", "predicate"),
    [
        # True from round 1, when x is the projection of y.
        ({"algo": "gd", **ANYONE}, lambda s: sq(s.next.x - s.x) <= sq(s.step(s.x2))),
        ({"algo": "fp", **ANYONE}, lambda s: sq(s.x) >= 1),
        # These fail only far out.
        ({"algo": "pgd", **ANYONE}, lambda s: s.sum(lambda r: sq(r.next.x - r.x)) <= 10**9),
        ({"algo": "fp", **ANYONE}, lambda s: s.row_regret <= 10**12 * (1 + s.L**2)),
        ({"algo": "gd", "games": "any"}, lambda s: sq(s.x) >= F(1, 10**6)),
        ({"algo": "pgd", **ANYONE}, lambda s: ep.implies(s.t > 10**15, sq(s.next.x - s.x) <= 0)),
        ({"algo": "gd", "games": "any"}, lambda s: s.t <= 10**15),
        # True if B = −A, or of symmetric learning.
        ({"algo": "fp", "games": "zero-sum"}, lambda s: s.energy + s.energy2 >= 0),
        ({"algo": "gd", "games": "skew", "alternate": True}, lambda s: sq(s.x - s.x2) <= 0),
        ({"algo": "gd", "games": "skew", "dual": "any"}, lambda s: ep.dot(s.played, s.y) <= 0),
        # Two ties between the same scores may be broken differently.
        ({"algo": "fp", "games": "skew", "opponent": "any"}, lambda s: sq(s.x - s.x2) <= 0),
    ],
)
def test_what_is_nearly_true_has_no_identity(options, predicate):
    with pytest.raises(ep.Undecided, match="no identity was found"):
        Theorem(ep.claim("c", **options)(predicate), 1).certificate()


def test_a_lemma_or_an_invariant_is_proved_before_it_is_used():
    def claimed(lemma):
        regret = CLAIMS["halfway-regret.false"].predicate
        used = ep.claim("lemma", algo=CLAIMS["halfway-regret"].algo, **ANYONE)(lemma or regret)
        return ep.claim("c", algo=used.algo, using=[used], invariant=regret, **ANYONE)(regret)

    with pytest.raises(ep.Undecided):
        Theorem(claimed(None), 2).certificate()

    step = ep.claim("step", algo="gd", games="any", opponent="any")(
        lambda s: sq(s.next.x - s.x) <= sq(s.step(s.x2))
    )
    weaker = ep.claim("c", algo="gd", games="any", opponent="any", using=[step])(
        lambda s: sq(s.next.x - s.x) <= 2 * sq(s.step(s.x2))
    )
    result = for_every_n(weaker)
    assert result.verdict == "proved" and "by (1)" in "".join(result.details["proof"])


def test_a_claim_on_entries_says_which_line_kept_it_from_every_n():
    def first_is_a_share(s):
        share = s.x[0]
        return share <= 1

    line = f"{__file__}, line {first_is_a_share.__code__.co_firstlineno + 1} reads single entries"
    claim = ep.claim(first_is_a_share)
    result = for_every_n(claim)
    assert result.verdict == "undecided" and line in result.note
    result = ep.prove(claim)[0]
    assert (result.verdict, result.evidence) == ("proved", "solver") and line in result.note


def test_a_rule_with_exponentials_is_named_as_the_reason():
    result = for_every_n(ep.claim("c", algo="hedge", games="any")(lambda s: sq(s.x) <= 1))
    assert result.verdict == "undecided" and "hedge.py" in result.note


def test_hypotheses_that_nothing_meets_prove_nothing():
    given = {"never": lambda g: sq(g.start) >= 2}
    claim = ep.claim("c", algo="pgd", given=given, **ANYONE)(lambda s: sq(s.x) <= 0)
    assert for_every_n(claim).verdict == "untested"


def test_the_worst_case_of_a_program_leads_to_a_witness():
    claim = CLAIMS["pgd-drifts-slowly.false"]
    with pytest.raises(ep.Undecided):
        (theorem := Theorem(claim, 2)).certificate()
    assert hunt_from(claim, theorem.seeds(), 0).verdict == "refuted"


def test_the_command_writes_the_proof_in_each_format(cli, tmp_path):
    names = ["eg-descent-with-the-norm", "matching-regret", "gd-regret", "pgd-regret-by-the-norm"]
    for suffix, sign in ((".md", r"\langle"), (".html", "<math"), (".tex", r"\langle")):
        report = tmp_path / f"proof{suffix}"
        done = cli("prove", *names, "--suite", LEMMAS, "--report", report, "--workers", 1)
        assert done.status == 0 and "is the projection of" in done.out
        assert "is the projection of" in report.read_text() and sign in report.read_text()
    fragment = report.read_text()
    assert r"\texttt{$\backslash" not in fragment
    if shutil.which("pdflatex"):
        preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
        (tmp_path / "paper.tex").write_text(f"{preamble}\n{fragment}\\end{{document}}")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
