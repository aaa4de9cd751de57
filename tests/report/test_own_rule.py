"""A report on a user's rule can be sent as it is; and a check of nothing is no success."""

import json
import re
from fractions import Fraction

import pytest

import exactplay as ep
from exactplay.report.definitions import definitions
from exactplay.report.document import Formula
from exactplay.report.formula import is_plain
from exactplay.report.markdown import markdown
from exactplay.rules.catalogue import read_rule
from exactplay.rules.names import BUILT_IN

MINE = '''
from fractions import Fraction
from exactplay import claim, dot, project, rule

@rule(memory={"before": lambda me: me.start})
def drag(me, c=Fraction(1, 3)):
    """A projected step that is pulled back towards the last strategy but one."""
    point = me.x + me.eta * me.payoff + c * (me.before - me.x)
    me.before = me.x
    return project(point)

@claim(algo=drag, games="any", source="Lemma 1")
def small_first(s):
    """The first action has at most 9/10."""
    return s.x[0] <= Fraction(9, 10)

@claim(algo=drag, games="any", source="Lemma 2")
def short(s):
    """A step is no longer than the push behind it."""
    push = s.eta * s.payoffs(s.x2) + (s.memory.before - s.x) / 3
    return dot(s.next.x - s.x, s.next.x - s.x) <= dot(push, push)
'''
OTHER = '\n@claim(algo="gd")\ndef idle(s):\n    return s.t >= 0\n'
FOREIGN = r"\b(fp|gd|pgd|RPS|Fictitious|Gradient|paper|[Ee]nergy)\b"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE, "utf-8")
    (tmp_path / "two.py").write_text(MINE + OTHER, "utf-8")
    (tmp_path / "game.csv").write_text("3,0\n1,2\n", "utf-8")
    return tmp_path


def test_a_refutation_leads_and_its_commands_work(cli, folder):
    options = ("--suite", "mine.py", "--claim", "small-first", "-T", 9, "--out", "c.json")
    assert cli("check", "game.csv", *options, "--report", "r.md").status == 1
    text = (folder / "r.md").read_text("utf-8")
    assert text.index("# Lemma 1 (small-first): refuted") < text.index("What fails")
    assert "pulled back towards" in text and "c = 1/3" in text
    assert r"\text{before}^{t+1} = x^{t}" in text and r"x^{t+1} = \Pi(" in text
    assert not re.search(FOREIGN, text) and text.count("To reproduce") == 1
    for needed in ("mine.py", "c.json"):
        assert f"- <code>{needed}</code>: " in text
    assert "exactplay verify c.json" in text and cli("verify", "c.json").status == 0


def test_a_proof_defines_its_rule_and_latex_gets_its_certificate(cli, folder):
    assert cli("prove", "short", "--suite", "mine.py", "--report", "r.tex").status == 0
    text = (folder / "r.tex").read_text("ascii")
    assert "pulled back towards" in text and not re.search(FOREIGN, text)
    assert not re.search("dual vector|stepsize", text)
    assert cli("verify", "r.short.json").status == 0


def test_a_zero_sum_witness_gives_both_players_payoffs(cli, folder):
    options = ("--suite", "mine.py", "--claim", "small-first", "-T", 9, "--report", "r.md")
    assert cli("check", "[[3,2],[1,0]]", *options).status == 1
    text = (folder / "r.md").read_text("utf-8")
    assert "B = -A" in text and "symmetric" not in text


@pytest.mark.parametrize("name", BUILT_IN)
def test_each_built_in_rule_is_typeset_without_naming_another(name):
    rule = read_rule(name)
    blocks = list(definitions({rule: rule.typical}, ""))
    formulas = [block.latex for block in blocks if isinstance(block, Formula)]
    assert formulas[-1].startswith("x^{t+1} = ") and all(map(is_plain, formulas))
    assert not set(re.findall(r"[a-z+]+", markdown(blocks))) & (set(BUILT_IN) - {name})


def test_a_suite_about_one_rule_is_checked_on_that_rule(cli, folder):
    found = json.loads(cli("check", "game.csv", "--suite", "mine.py", "-T", 9, "--json").out)
    assert found["algo"] == "mine.py:drag:c=1/3" and len(found["claims"]) == 2
    assert ep.check("game.csv", suite="mine.py", T=9)["short"].verdict == "held"


@pytest.mark.parametrize("options", [("two.py",), ("mine.py", "--algo", "fp")])
def test_checking_nothing_is_undecided_and_says_why(cli, folder, options):
    outcome = cli("check", "rps:3", "--suite", *options)
    assert outcome.status == 3 and "nothing was checked" in outcome.err
    assert "skipped small-first, short: about" in outcome.err


@pytest.mark.parametrize("command", ["check rps:3 --claim", "hunt --examples 9", "prove --n 3"])
def test_a_claim_that_says_nothing_is_no_success(cli, folder, command):
    (folder / "mute.py").write_text(MINE + OTHER.replace("return ", ""), "utf-8")
    outcome = cli(*command.split(), "idle", "--suite", "mute.py")
    assert outcome.status == 3 and "untested" in outcome.out


def test_a_vector_takes_a_power_and_a_number_asks_for_memory():
    squared = ep.rule(lambda me: ep.normalise(me.x**2))
    *_, last = ep.run("rps:3", algo=squared, start="1/4,1/4,1/2", T=1).steps()
    assert last.x[2] == Fraction(2, 3)
    with pytest.raises(ep.ExactplayError, match="keep the power in its memory"):
        ep.run("rps:3", algo=ep.rule(lambda me: ep.project(me.y * Fraction(1, 2) ** me.t)))


def test_held_is_one_line_unless_its_reach_is_asked_for(cli, folder):
    hunt = ("hunt", "short", "--suite", "mine.py", "--examples", 20, "--workers", 1)
    assert len(cli(*hunt).out.splitlines()) == 1
    assert "never drawn" in cli(*hunt, "--reach").out
