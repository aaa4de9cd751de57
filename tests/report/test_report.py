"""What a report says, and which files it writes."""

import json
import re
import shlex

import pytest

from exactplay import (
    Audit,
    Result,
    Results,
    audit,
    below_root,
    check,
    claim,
    extreme_regret,
    implies,
    prove,
    verify,
)
from exactplay.certificates.write import NotCertified
from exactplay.claims.suite import Suite, load_suite
from exactplay.report.conclusion import conclusion
from exactplay.report.evidence import reasons
from exactplay.report.expression import number
from exactplay.report.formula import is_plain
from exactplay.report.write import write_audit, write_report, write_search_report

SUITE = '''"""A small paper."""
from exactplay import Figure, Plot, claim, run

@claim("level.printed", source="Lemma 1", flaw="slip", examples=[run("rps:3", T=9)])
def level_printed(s):
    "Ψ never changes."
    return s.next.energy == s.energy

@claim(source="Lemma 1", main=True, any_state=True)
def level(s):
    "Ψ never falls."
    return s.next.energy >= s.energy

FIGURES = [
    Figure("growth", "How regret grows.", [Plot("regret", run("rps:3", T=30))]),
    Figure("broken", "Unseen.", [Plot("regret", run("rps:3", T=30), bound=lambda T: 1 / T)]),
]
'''


def result(name, verdict, *, checked=0, scope=None, **options):
    return Result(claim(name, **options)(lambda s: True), verdict, checked, scope=scope)


def reported(results, tmp_path):
    write_report(results, tmp_path / "r.md", command="exactplay", suite_path=None)
    return (tmp_path / "r.md").read_text(encoding="utf-8")


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def test_the_conclusion_keeps_proved_and_held_apart():
    assert conclusion(
        [
            result("a.printed", "refuted", source="Lemma 2", flaw="gap"),
            result("a", "held", checked=5),
            result("b.i.printed", "refuted", source="Lemma 3", flaw="slip"),
            result("b", "proved"),
            result("c", "undecided"),
            result("one", "proved", scope="n = 3", source="Theorem 1", main=True),
            result("two", "held", checked=1200, source="Theorem 2", main=True),
        ]
    ) == [
        "Neither main theorem is refuted. Theorem 1 (one) is proved (n = 3). Theorem 2 (two) held "
        "in the 1,200 cases examined, and is not proved. Each verdict is on the statement as this "
        "report words it.",
        "Of the 5 statements meant to stand, 2 are proved, each over a stated scope; 2 held in the "
        "cases examined but are not proved; 1 is undecided (c).",
        "Of the 2 statements taken as printed, 2 are refuted. Of the 2 repairs, 1 is proved over a "
        "stated scope; 1 held in the cases examined but is not proved.",
        "False as printed, through a gap in the proof: Lemma 2.",
        "False as printed, through a slip of the pen: Lemma 3.",
    ]


@pytest.mark.parametrize(
    ("verdict", "printed", "opening"),
    [
        ("refuted", "held", "A main theorem is refuted. main is refuted."),
        ("proved", "refuted", "A main theorem is refuted as printed. main.printed is refuted."),
        ("undecided", "held", "No main theorem is refuted, but not every one was decided."),
    ],
)
def test_bad_news_about_a_main_theorem_comes_first(verdict, printed, opening):
    results = [result("main", verdict, main=True), result("main.printed", printed)]
    assert conclusion(results)[0].startswith(opening)


def test_numbers_are_exact_or_marked():
    assert number("-1/2 + 3/10*sqrt(10)") == "−1/2 + (3/10)√10"
    assert number("1*sqrt(2)") == "√2"
    assert number(f"1/{3 * 10**40}") == "≈3.333333333333333e−41"


def test_every_formula_of_the_paper_is_typeset():
    formulas = [c.latex for c in load_suite().claims if c.latex]
    assert formulas
    assert [latex for latex in formulas if not is_plain(latex)] == []


def test_a_counterexample_can_be_followed_and_reproduced(cli, tmp_path):
    arguments = ("check", "rps:3", "--claim", "fp-tournament", "--printed")
    assert cli(*arguments, "--report", tmp_path / "r.md").status == 1
    text = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert (
        "| 3 | (0, 1, 0) | (−2, 1, 1) | 1 |  |\n| 4 | (0, 0, 1) | (−3, 1, 2) | 2 | **← fails"
        in text
    )
    assert "\\Psi(y^{4}) = \\Psi(y^{1})" in text
    assert "the left side is **2** and the right side is **1**" in text
    assert "**not-applicable** (needs the tiebreak tournament)" in text
    pictures = re.findall(r"!\[.*\]\((.*)\)", text)
    assert sorted(files_in(tmp_path)) == [*pictures, "r.md"]
    commands = re.findall(r"^exactplay (check .*)", text, re.MULTILINE)
    assert [cli(*shlex.split(command)).status for command in commands] == [1, 1]
    (tmp_path / "c.json").write_text(re.search(r"```json\n(.*?)```", text, re.DOTALL)[1], "utf-8")
    assert verify(tmp_path / "c.json")


def test_a_hunt_that_finds_nothing_is_not_called_a_proof(cli, tmp_path):
    arguments = ("hunt", "fp-cycling", "--examples", 20, "--workers", 1)
    assert cli(*arguments, "--report", tmp_path / "r.md").status == 0
    text = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert "cases examined, which is not a proof;" in text
    assert "exactplay hunt fp-cycling --examples 20\n" in text
    assert "**proved**" not in text


def test_a_long_run_shows_its_ends_and_marks_rounded_values(tmp_path):
    wins = claim("wins", algo="gd")(
        lambda s: implies(s.t == s.T, lambda: s.regret < s.regret_with(eta="1/sqrt(T)"))
    )
    text = reported(check("rps:3", wins, algo="gd", start="0.3,0.4,0.3", eta=10, T=50), tmp_path)
    rounds = re.findall(r"^\| ([0-9]+|…) \|", text, re.MULTILINE)
    assert rounds == ["0", "1", "…", "49", "50", "51"]
    assert "and the right side is **≈0." in text


def test_irrational_iterates_and_two_players(tmp_path):
    never = claim("never", algo="gd", games="any")(lambda s: s.y[0] < 0)
    text = reported(check("matching-pennies", never, algo="gd", eta="1/sqrt(T)", T=8), tmp_path)
    assert r"$`\eta = 1/\sqrt{T}`$ for $`T = 8`$" in text
    assert "| ((1/4)√2, −(1/4)√2) | " in text
    assert "A tilde marks the column player" in text


def test_a_claim_about_a_game_shows_no_iterates(tmp_path):
    text = reported(check("rps:1,1,1,2", "interior-equilibrium.printed"), tmp_path)
    assert "| **4** | −2 | 0 | 1 | 0 |" in text
    assert "Ax^{*} = (0, -1/5, 0, -1/5)`$, and no equilibrium uses an action" in text
    assert "y^t" not in text


def test_a_loop_shows_its_block(tmp_path):
    text = reported(prove("fp-phase-growth.printed"), tmp_path)
    assert "| rounds | 4 | 2 | 10 | 2 | 22 | 2 | 46 |" in text
    assert text.index("<details>") < text.index("288k")
    assert "becomes 4h + k" in text
    assert "exactplay prove fp-phase-growth.printed" in text
    assert "exactplay check" not in text


def test_a_proved_contrary_is_shown_with_its_instance(tmp_path):
    (found,) = prove("gd-least-gain.printed", n=3)
    text = reported([found], tmp_path)
    assert "**refuted** (its contrary is proved; " in text
    assert "| True here |" in text
    assert "What fails" not in text
    assert "exactplay check" not in text


def test_a_bare_state_is_not_passed_off_as_a_run(tmp_path):
    low = claim("low", any_state=True)(lambda s: s.energy > -1)
    (found,) = audit(Suite((low,), "Low"), quick=True).results
    assert found.witness.bare
    text = reported([found], tmp_path)
    assert "No run is known to reach this state." in text
    assert "x^{0} =" not in text
    assert "exactplay check" not in text
    assert "No run is known" in conclusion([found, result("other", "held")])[0]


@pytest.mark.parametrize(
    "predicate",
    [
        lambda s: below_root(s.regret, s.a_max),
        lambda s: below_root(s.regret / 2 - s.a_max, s.a_max * 2),
        lambda s: below_root(-s.regret, -s.a_max),
    ],
)
def test_the_sign_that_goes_with_a_root_is_not_given_as_a_reason(predicate):
    violations = check("rps:3", claim("root")(predicate))[0].witness.violations
    assert len(violations) == 2
    assert reasons(violations) == violations[:1]
    assert violations[0].left.endswith("**2")


def test_a_search_is_called_complete_only_if_it_is(tmp_path):
    write_search_report(extreme_regret("rps:3", T=200), tmp_path / "r.md", command="exactplay")
    assert "greatest Reg(200) under any tiebreak rule is 24" in (tmp_path / "r.md").read_text(
        "utf-8"
    )
    cut = extreme_regret("rps:5", T=200, max_states=3)
    write_search_report(cut, tmp_path / "r.tex", command="exactplay")
    text = (tmp_path / "r.tex").read_text("ascii")
    assert "only a lower bound on the greatest regret" in text
    assert "any tiebreak rule" not in text


def test_an_audit_writes_its_own_files_and_repeats_them(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper.py").write_text(SUITE, "utf-8")
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports" / "sweep.md").write_text("mine")
    outcome = cli("audit", "--suite", "paper.py", "--workers", 1)
    assert outcome.status == 0
    assert "A main theorem is refuted as printed." in outcome.out
    assert outcome.out.endswith("refuted  level.printed\n")
    first = files_in(tmp_path / "reports")
    assert sorted(first) == [
        *("audit.html", "audit.json", "audit.md", "certificates/level.printed.json"),
        *("erratum.tex", "figures/growth-1.svg", "sweep.md"),
    ]
    assert first["sweep.md"] == b"mine"
    assert b"Plot 1 of broken was not drawn" in first["audit.md"]
    assert b"--claim level.printed --suite paper.py" in first["audit.md"]
    again = cli("audit", "--suite", "paper.py", "--workers", 2, "--json")
    assert again.json["findings"] == [
        {"source": "Lemma 1", "class": "false", "claims": ["level.printed", "level"]}
    ]
    assert again.json == json.loads(first["audit.json"])
    assert files_in(tmp_path / "reports") == first


def test_a_quick_audit_with_a_surprise(cli, tmp_path):
    suite = tmp_path / "paper.py"
    suite.write_text(SUITE.replace('flaw="slip"', 'expect="held"'), "utf-8")
    outcome = cli("audit", "--suite", suite, "--out", tmp_path / "out", "--quick", "--workers", 1)
    assert outcome.status == 1
    assert "Not the verdict that the suite expects: level.printed (refuted)." in outcome.out
    assert "No plots were drawn." in " ".join(outcome.out.split())
    assert not (tmp_path / "out" / "figures").exists()


def test_a_rejected_certificate_leaves_the_old_report(tmp_path):
    results = check("rps:3", "fp-tournament.printed")
    found = Audit(Suite((results[0].claim,), "A paper"), Results(results), True)
    write_audit(found, tmp_path)
    before = files_in(tmp_path)
    results[0].witness.certificate["facts"][-1]["left_value"] = "3"
    with pytest.raises(NotCertified, match="did not accept"):
        write_audit(found, tmp_path)
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(
    "arguments",
    ["check rps:3 --report r.pdf", "hunt fp-cycling --report file/r.md", "audit --out file"],
)
def test_a_bad_destination_is_refused_first(cli, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    outcome = cli(*arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("error: cannot")
