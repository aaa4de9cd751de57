"""Findings: what an audit lets a suite say against a paper, and what rests on it."""

import json
import re
from dataclasses import replace
from itertools import combinations

import pytest

from exactplay import Audit, Finding, InputError, Result, Results, check, claim, run
from exactplay.auditing.audit import _size
from exactplay.auditing.findings import require_findings
from exactplay.auditing.reliance import Reliance
from exactplay.claims.suite import Suite, find_claims, load_suite
from exactplay.figures.diagram import lay_out
from exactplay.report.findings import formulas
from exactplay.report.formula import is_plain
from exactplay.report.opening import opening
from exactplay.report.write import write_audit

SUITE = '''"""A small paper."""
from exactplay import Finding, claim, run

@claim("level.printed", source="Lemma 1", examples=[run("rps:3", T=9)], latex=r"\\Delta = 0")
def level_printed(s):
    "Ψ never changes."
    return s.next.energy == s.energy

@claim(source="Theorem 2", main=True, any_state=True, latex=r"\\Delta \\ge 0")
def level(s):
    "Ψ never falls."
    return s.next.energy >= s.energy
'''
DECLARED = """
FINDINGS = [
    Finding("Theorem 2", "unproved", [level], "Prove it directly."),
    Finding("Lemma 1", "false", [level_printed, "level"], "Claim less.", place="page 3"),
]
CITES = {"Theorem 2": ["Lemma 1"]}
SUMMARY = "What is new is [[level]]."
"""


def audited(verdicts, *findings, **declared):
    results = Results(
        Result(claim(name)(lambda s: True), verdict, 1, scope="n = 3, fp")
        for name, verdict in verdicts.items()
    )
    suite = Suite(tuple(r.claim for r in results), "A paper", findings=findings, **declared)
    return Audit(suite, results, False)


def main_part(folder):
    return (folder / "audit.md").read_text("utf-8").partition("## The detail")[0]


@pytest.mark.parametrize(
    ("printed", "repair", "classes"),
    [
        ("refuted", "proved", ["false"]),
        ("held", "proved", ["unproved"]),
        ("undecided", "refuted", ["unproved"]),
        ("proved", "proved", []),
    ],
)
def test_false_needs_a_refutation_of_the_printed_form(printed, repair, classes, tmp_path):
    finding = Finding("Lemma 1", "false", ["a.printed", "a"], "Retract it.", text="It is wrong.")
    audit = audited({"a.printed": printed, "a": repair}, finding, summary=("All is lost.",))
    assert [entry["class"] for entry in audit.to_json()["findings"]] == classes
    write_audit(audit, tmp_path)
    for text in (main_part(tmp_path), (tmp_path / "erratum.tex").read_text("ascii")):
        for accusation in ("Retract it.", "It is wrong.", "All is lost."):
            assert (accusation in text) == (classes == ["false"])


@pytest.mark.parametrize(("repair", "roots"), [("proved", ["B", "Gap"]), ("held", ["Slip", "Gap"])])
def test_a_fault_travels_until_it_is_mended(repair, roots):
    audit = audited(
        {"s.printed": "refuted", "s": repair, "b.printed": "refuted", "t": "proved"},
        Finding("Slip", "false", ["s.printed", "s"], local=True),
        Finding("B", "false", ["b.printed"]),
        Finding("Gap", "unproved", ["t"]),
        Finding("Main", "unproved", ["t"]),
    )
    cites = {"B": ["Slip", "Gap", "Sound"], "Step": ["B"], "Main": ["Step", "B"], "Far": ["Sound"]}
    reliance = Reliance(cites.items(), audit.findings)
    assert reliance.roots == roots
    assert set(reliance.faults_behind("Main")) == {*roots, "B"}
    assert reliance.reached_by("B") == ["Step", "Main"]
    assert set(reliance.arrows) - {("Slip", "B")} == {("Gap", "B"), ("B", "Step"), ("Step", "Main")}


def test_boxes_do_not_overlap_and_arrows_point_down():
    arrows = [("A", "B"), ("B", "C"), ("D", "E"), ("E", "C"), ("A", "F")]
    diagram = lay_out(arrows, dict.fromkeys("ABCDEF", "false"), ["A"])
    assert len(diagram.boxes) == 6
    for one, other in combinations(diagram.boxes, 2):
        assert one.y != other.y or abs(one.x - other.x) > (one.width + other.width) / 2
    assert all(arrow[0][1] < arrow[-1][1] for arrow in diagram.arrows)
    assert len(diagram.arrows[-1]) == 4


def audit_of(cli, tmp_path, source):
    (tmp_path / "paper.py").write_text(source, "utf-8")
    options = ("--suite", tmp_path / "paper.py", "--out", tmp_path, "--workers", 1)
    return cli("audit", "--quick", *options)


def test_a_users_findings_lead_the_report(cli, tmp_path):
    outcome = audit_of(cli, tmp_path, SUITE + DECLARED)
    assert outcome.status == 0
    said = " ".join(outcome.out.split())
    assert "but its printed proof rests on Lemma 1, which is false." in said
    assert "What is new is proved for n = 3." in said
    assert json.loads((tmp_path / "audit.json").read_text("utf-8"))["findings"] == [
        {"source": "Lemma 1", "class": "false", "claims": ["level.printed", "level"]},
        {"source": "Theorem 2", "class": "unproved", "claims": ["level"]},
    ]
    text = main_part(tmp_path)
    assert r"| $`\Delta = 0`$ | $`\Delta \ge 0`$ |" in text
    assert "Lemma 1 reaches Theorem 2." in text and "**Counterexample.**" in text
    assert (tmp_path / "audit.md").read_text("utf-8").count(r"\Delta = 0") == 1
    assert b">unproved<" in (tmp_path / "figures" / "rests-on.svg").read_bytes()


def test_the_erratum_says_under_which_hypotheses_a_result_stands(cli, tmp_path):
    (suite := tmp_path / "paper.py").write_text(SUITE + DECLARED, "utf-8")
    cli("audit", "--suite", suite, "--quick", "--out", tmp_path, "--workers", 1)
    assert re.search(r"Theorem 2 \(level\): fp; .*RPS", (tmp_path / "erratum.tex").read_text())


def test_an_unkind_reading_does_not_refute_a_main_theorem():
    printed = Result(claim("a.printed")(lambda s: True), "refuted")
    main = Result(claim("a", main=True)(lambda s: True), "proved", scope="every n, fp")
    news = {"wording": "The main theorem is true.", "false": "A main theorem is refuted as"}
    for kind, start in news.items():
        finding = Finding("Theorem 1", kind, ["a.printed", "a"])
        suite = Suite((printed.claim, main.claim), "A paper", findings=(finding,))
        assert opening(Audit(suite, Results([printed, main]), False))[0].startswith(start)


@pytest.mark.parametrize(
    ("main", "scope", "status"),
    [
        (True, "every n, fp", "true, new proof"),
        (True, "n = 3, fp", "unproved"),
        (False, "every n, fp", "unproved"),
    ],
)
def test_a_result_has_one_status_on_every_page(tmp_path, main, scope, status):
    lemma = Result(claim("l.printed")(lambda s: True), "undecided")
    theorem = Result(claim("a", main=main)(lambda s: True), "proved", scope=scope)
    findings = (Finding("L", "unproved", ["l.printed"]), Finding("Thm", "unproved", ["a"]))
    claims, cites = (lemma.claim, theorem.claim), (("Thm", ("L",)),)
    suite = Suite(claims, "A paper", findings=findings, cites=cites)
    write_audit(Audit(suite, Results([lemma, theorem]), False), tmp_path)
    text = (tmp_path / "audit.md").read_text("utf-8")
    assert set(re.findall(r"Thm(?:\]\(#finding-.\))?(?::| \|) \**([a-z, ]+)", text)) == {status}
    assert f">{status}<" in (tmp_path / "figures" / "rests-on.svg").read_text("utf-8")
    written = json.loads((tmp_path / "audit.json").read_text("utf-8"))["findings"]
    assert [one.get("status", one["class"]) for one in written if one["source"] == "Thm"] == [
        status
    ]


def test_without_findings_nobody_is_called_wrong(cli, tmp_path):
    assert audit_of(cli, tmp_path, SUITE.replace("main=True, ", "")).status == 0
    assert json.loads((tmp_path / "audit.json").read_text("utf-8"))["findings"] == []
    erratum = (tmp_path / "erratum.tex").read_text("ascii")
    assert "Statements checked in" in erratum and "Corrections" not in erratum
    assert "false" not in main_part(tmp_path).lower()
    assert "**Counterexample.**" in main_part(tmp_path)


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ('FINDINGS = ["Lemma 1"]', "FINDINGS lists findings"),
        ('FINDINGS = [Finding("L", "wrong", [level])]', "unknown class"),
        ('FINDINGS = [Finding("L", "false", "level")]', "takes a list of claims"),
        ('FINDINGS = [Finding("L", "false", ["absent"])]', "which is not a claim"),
        ('FINDINGS = [Finding("L", "false", [level])] * 2', "two findings"),
        ('FINDINGS = [Finding("L", "false", [level], figure="f")]', "not in FIGURES"),
        ('SUMMARY = "[[absent]]"', "which is not a claim"),
        ('CITES = {"A": ["B"], "B": ["A"]}', "goes round in a circle"),
        ('CITES = {"A": [level]}', "may hold only text"),
    ],
)
def test_bad_declarations_are_refused_first(cli, tmp_path, declared, message):
    outcome = audit_of(cli, tmp_path, f"{SUITE}\n{declared}\n")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("kind", "heading"), [("false", "Lemma 1 as printed"), ("wording", "strict reading of Lemma 1")]
)
def test_headings_and_the_account_of_checks_claim_no_more_than_is_so(tmp_path, kind, heading):
    printed, repair = (claim(name, source="Lemma 1")(lambda s: True) for name in ("a.printed", "a"))
    results = Results([Result(printed, "refuted"), Result(repair, "proved", evidence="solver")])
    suite = Suite((printed, repair), "A paper", findings=(Finding("Lemma 1", kind, [printed]),))
    write_audit(Audit(suite, results, False), tmp_path)
    text = (tmp_path / "audit.md").read_text("utf-8")
    assert f"refuted {heading} (a.printed)" in text and "proved replacement for Lemma 1" in text
    erratum = (tmp_path / "erratum.tex").read_text("ascii")
    assert "There is none for Lemma 1." in erratum and "1 by a solver alone" in erratum
    assert "approx" not in erratum


def test_the_coq_statement_is_shown_beside_its_claim(tmp_path):
    audit = audited({"a": "proved"})
    coq = {"theorem": "T.v:a", "statement": "forall n : nat,\nn <= S n"}
    results = Results([replace(audit.results[0], details={"coq": coq})])
    write_audit(replace(audit, results=results), tmp_path)
    assert f"```coq\n{coq['statement']}\n```" in (tmp_path / "audit.md").read_text("utf-8")


def test_a_strict_violation_is_preferred_to_a_tie():
    (target,) = find_claims("gd-vertex-exit.printed")
    tie = run("rps:1,3,1,2", algo="gd", start="3/10,3/10,1/10,3/10", eta=5, T=5)
    found = [check(example, target)[0] for example in (tie, *target.examples)]
    (fact,) = min(found, key=_size).witness.violations
    assert (fact.left_value, fact.right_value) == ("4/5", "1")


def test_the_papers_findings_fit_its_claims():
    suite = load_suite()
    require_findings(suite)
    results = Results(Result(c, "refuted" if c.printed else "proved") for c in suite.claims)
    findings = Audit(suite, results, False).findings
    assert all(is_plain(latex) for one in findings for latex in formulas(one) if latex)
    # No paper is called wrong on a reading that its own claim admits to be unkind.
    unkind = {c.id for c in suite.claims if "not the kindest" in (c.remark or "")}
    assert unkind and not unkind & {one.refutation.id for one in findings if one.kind == "false"}
    assert all(c.remark.startswith("Tests ") for c in suite.claims if c.printed)
    cited = {name for _, names in suite.cites for name in names}
    assert all(f.uses for f in suite.findings if f.source in cited)
    reliance = Reliance(suite.cites, findings)
    assert reliance.faults_behind("Theorem 11") == ["Lemma 13", "Corollary 22"]
    assert "Lemma 28 (iii)" in reliance.faults_behind("Theorem 17")
    assert reliance.reached_by("Proposition 18 (ii)") == ["Proposition 7"]
    with pytest.raises(InputError, match="not a claim"):
        require_findings(replace(suite, claims=suite.claims[:1]))
