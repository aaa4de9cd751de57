"""A researcher's own file of claims: everything works on it, and mistakes point to their line."""

import subprocess
import sys

import pytest

import exactplay as ep

SUITE = '''\
from exactplay import claim

@claim
def too_bold(s):
    """A step gains less than the largest weight."""
    return s.next.energy - s.energy < s.a_max

@claim
def modest(s):
    """A step gains at most the largest weight."""
    return s.next.energy - s.energy <= s.a_max

@claim
def plain(s):
    """The spread is below 6."""
    if s.t > 2 and max(s.y) - min(s.y) >= 6:
        return False
    return True
'''


@pytest.fixture
def suite(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(SUITE)
    return path


def verdicts(outcome):
    return [entry["verdict"] for entry in outcome.json["claims"]]


def test_every_command_takes_a_suite(cli, suite, tmp_path):
    own = ("--suite", suite, "--json")
    assert verdicts(cli("check", "rps:3", *own)) == ["refuted", "held", "refuted"]
    assert verdicts(cli("prove", "--n", 3, *own)) == ["refuted", "proved", "refuted"]
    assert cli("hunt", "plain", *own).json["verdict"] == "refuted"
    assert cli("search", "rps:3", "--claim", "modest", "-T", 50, *own).json["verdict"] == "proved"
    audited = cli("audit", "--quick", "--out", tmp_path / "report", *own)
    assert (audited.status, verdicts(audited)) == (1, ["refuted", "proved", "refuted"])


def test_plain_python_still_shows_both_sides(suite):
    witness = ep.check("rps:3", "plain", suite=suite)[0].witness
    (fact,) = witness.violations
    assert (fact.relation, fact.right) == (">=", "6") and int(fact.left_value) >= 6


def test_a_hunt_is_repeatable_whatever_the_workers(suite, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, second = (ep.hunt("plain", suite=suite, examples=900, seed=5, workers=w) for w in (1, 2))
    assert first.witness.certificate == second.witness.certificate
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]


def test_an_empty_hunt_reports_its_setups_and_closest_call(cli, suite):
    outcome = cli("hunt", "modest", "--suite", suite, "--examples", 200, "--workers", 1, "--json")
    assert (outcome.status, outcome.json["verdict"], outcome.json["witness"]) == (0, "held", None)
    assert outcome.json["met_hypotheses"] == outcome.json["setups"] > 100
    assert outcome.json["closest"]["left"] == outcome.json["closest"]["right"]


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("@claim\ndef c(s):\n    return s.energi > 0", 5, "did you mean energy"),
        ("@claim\ndef c(s)\n    return True", 4, "expected ':'"),
        ("import nothing_like_this", 3, "ModuleNotFoundError"),
        ("@claim(algo='sgd')\ndef c(s):\n    return True", 3, "choose from fp"),
        ("@claim(agol='fp')\ndef c(s):\n    return True", 3, "agol"),
        ("@claim\ndef c(s):\n    return s.energy", 3, "expected a truth value"),
        ("@claim\ndef c(s):\n    return s.t / (s.t - 1) > 0", 5, "division by zero"),
        ("@claim\ndef c(s):\n    return s.regret < 3 * math.sqrt(s.t)", 5, "below_root"),
        ("@claim\ndef c(s):\n    return s.regret < s.t ** 0.5", 5, "below_root"),
        ("@claim\ndef c(s):\n    return s.regret < math.sqrt(2) * s.t", 5, "may have been rounded"),
        ("@claim(on='phase')\ndef c(p):\n    return p.next.t > 0", 5, "next state"),
        ("@claim(on='game')\ndef c(g):\n    return g.b_max == g.a_max", 5, "belongs to a run"),
        ("@claim(on='phase', since=5)\ndef c(p):\n    return True", 3, "since has no meaning"),
        ("@claim\ndef c(s):\n    return s.y < s.x", 5, "no order"),
        ("@claim\ndef c(s):\n    return (p > 0 for p in s.x)", 3, "generator"),
    ],
)
@pytest.mark.parametrize("command", [("check", "rps:3"), ("hunt", "c", "--workers", 1)], ids=str)
def test_a_mistake_is_reported_at_its_line(cli, tmp_path, command, body, line, cause):
    path = tmp_path / "broken.py"
    path.write_text(f"import math\nfrom exactplay import claim\n{body}\n")
    outcome = cli(*command, "--suite", path)
    assert outcome.status == 2 and outcome.err.count("\n") == 1
    assert f"broken.py, line {line}:" in outcome.err and cause in outcome.err


def test_a_forgotten_return_is_untested_not_held():
    assert ep.check("rps:3", ep.claim("c")(lambda s: None))[0].verdict == "untested"


def test_a_short_decimal_is_exact():
    claim = ep.claim("c")(lambda s: s.a[0] * 3 == 0.3)
    assert ep.check("rps:0.1,1,1", claim, T=3)[0].verdict == "held"


def test_a_claim_as_a_pytest_test_prints_its_witness(suite):
    test_file = suite.with_name("test_mine.py")
    test_file.write_text(
        "import exactplay, mine\n"
        "test_bold = exactplay.as_test(mine.too_bold)\n"
        "test_modest = exactplay.as_test(mine.modest, examples=50)\n"
    )
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test_file.name]
    done = subprocess.run(command, cwd=suite.parent, capture_output=True, text=True)
    assert "1 failed, 1 passed" in done.stdout
    assert "fp on rps:" in done.stdout and "left side" in done.stdout


def test_notebook_tables_keep_text_as_text():
    results = ep.check("rps:3", ep.claim("c", statement="<b>x</b>")(lambda s: s.energy < 2))
    assert "&lt;b&gt;" in results._repr_html_() and "<b>" not in results._repr_html_()
    assert "42" in ep.run("rps:3")._repr_html_()


def test_an_example_outside_a_proofs_scope_still_refutes_in_an_audit(tmp_path):
    (tmp_path / "small.py").write_text(
        "from exactplay import claim, run\n"
        "small = claim('small', examples=[run('rps:9', T=3)])(lambda s: s.n < 9)\n"
    )
    assert ep.audit(tmp_path / "small.py", quick=True).results[0].verdict == "refuted"


def test_a_hunt_counts_each_setup_once():
    # Unit weights and a vertex start allow just n setups for each n.
    assert ep.hunt("fp-tournament", examples=600).details["met_hypotheses"] <= sum(range(3, 11))


def test_the_order_of_alternatives_does_not_change_the_count():
    claim = ep.claim("c")(lambda s: ep.any_of(ep.implies(s.t < 0, False), s.t >= 0))
    assert ep.check("rps:3", claim, T=60)[0].checked == 60


@pytest.mark.parametrize(
    ("top", "body", "status"),
    [
        ("sys.exit(0)", "pass", 2),
        ("", "sys.exit(0)", 2),
        ("", "sys.exit(1)", 2),
        ("", "raise GeneratorExit", 2),
        ("", "raise MemoryError", 3),
        ("CITATION = None", "pass", 2),
        ("print('hello')", "print('again')", 0),
    ],
)
def test_a_suite_cannot_fake_a_status_or_spoil_json(cli, tmp_path, top, body, status):
    path = tmp_path / "loud.py"
    path.write_text(
        f"import sys\nfrom exactplay import claim\n{top}\n"
        f"@claim\ndef c(s):\n    {body}\n    return True\n"
    )
    outcome = cli("check", "rps:3", "-T", 3, "--suite", path, "--json")
    assert outcome.status == status
    assert outcome.err.count("\n") == 1 if status else verdicts(outcome) == ["held"]


def test_a_full_disk_is_not_a_refutation():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "exactplay", "run", "rps:3"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.count("\n") == 1


def test_classics_stand_in_where_the_paper_says_little(cli):
    out = cli("check", "[[1,0],[0,2]]", "-T", 20).out
    assert "diagonal-gain" in out and out.count("not-applicable") == 1
    assert "diagonal-gain" not in cli("check", "rps:3", "-T", 20).out
