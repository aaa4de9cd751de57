"""Certificates for ever: a loop under a written tiebreak, and a table that bounds all others."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import exactplay as ep
from exactplay.certificates import tables
from exactplay.certificates.verifier.arithmetic import Refused, Rejected
from exactplay.certificates.verifier.certificate import establish
from exactplay.certificates.write import NotCertified

STORED = Path(__file__).parents[1] / "data" / "certificates"
each_goal = pytest.mark.parametrize("goal", ["min", "max"])


def stored(goal):
    """Of rps:2,3,4."""
    return json.loads((STORED / f"v3-forever-{goal}.json").read_text(encoding="utf-8"))


def test_the_exported_verifier_accepts_them(cli, tmp_path):
    cli("verify", "--export", verifier := tmp_path / "verify.py")
    files = [STORED / f"v3-forever-{goal}.json" for goal in ("min", "max")]
    printed = subprocess.check_output([sys.executable, "-I", verifier, *files], encoding="utf-8")
    assert "so 16, which this tiebreak keeps, is the least regret for ever" in printed
    assert "512/27" in printed and "under no tiebreak is the upper limit" in printed


@each_goal
def test_no_entry_can_be_removed_or_changed(goal):
    certificate = stored(goal)
    table = certificate["table"]
    assert len(table) > 10 and establish(certificate)
    for i, (t, regret, state) in [*enumerate(table)][:: len(table) // 10]:
        for rows in ([], *([[t, str(int(regret) + d), state]] for d in (-2, 2))):
            with pytest.raises(Rejected, match="the table"):
                establish(certificate | {"table": [*table[:i], *rows, *table[i + 1 :]]})


@each_goal
def test_a_loop_does_not_serve_the_other_goal(goal):
    with pytest.raises(Rejected):
        establish(stored(goal) | {"goal": {"max": "min", "min": "max"}[goal]})


@each_goal
@pytest.mark.parametrize("rule", ["first", "stay", "last"])
def test_no_table_makes_a_lesser_loop_optimal(goal, rule):
    loop, best = ep.rate("rps:2,3,4", tiebreak=rule).certificate, stored(goal)
    with pytest.raises(Rejected):
        establish(loop | {key: best[key] for key in ("goal", "symmetries", "table")})


@pytest.mark.parametrize(
    ("game", "eager"),
    [
        ("rps:3", "table:1+2@1=2,2+3@2=3,1+3@3=1"),
        ("rps:4", "table:1+2@1=2,2+3@2=3,3+4@3=4,1+4@4=1"),
        ("[[0,-1,1,1],[1,0,-1,1],[-1,1,0,1],[-1,-1,-1,0]]", "table:1+2@1=2,2+3@2=3,1+3@3=1"),
    ],
)
def test_no_table_of_rates_closes_for_a_lesser_loop(monkeypatch, game, eager):
    monkeypatch.setattr(tables, "_SHARE_FOR_RATES", 2000)
    for rule in ("first", eager):
        loop = ep.rate(game, tiebreak=rule).certificate
        with pytest.raises(NotCertified):
            tables.worst_loop_certificate(loop)


def test_a_loop_that_keeps_more_than_the_least_is_not_optimal():
    loop = ep.rate("rps:3", tiebreak="script:2,table:1+2@1=2,2+3@2=3,1+3@3=1")
    assert loop.loop.gain == 0 and ep.Run(loop.setup).regret == 4
    claimed = loop.certificate | {"goal": "min", "symmetries": []}
    with pytest.raises(Rejected, match="not closed"):
        establish(claimed | {"table": []})
    with pytest.raises(tables.Contradicted):
        tables.least_loop_certificate(loop.certificate, loop.setup, Fraction(4))


def test_the_word_must_fit_beyond_the_rounds_that_are_replayed():
    certificate = ep.rate("rps:3", tiebreak="repeat:3,1,2").certificate
    replayed = ",".join(map(str, certificate["choices"]))
    for rule in (f"script:{replayed},repeat:1", f"script:{replayed},table:", f"script:{replayed}"):
        with pytest.raises(Rejected, match="wrong action"):
            establish(certificate | {"setup": certificate["setup"] | {"tiebreak": rule}})
    with pytest.raises(Rejected, match="does not use up"):
        rule = "repeat:" + "3,1,2," * 50 + "1"
        establish(certificate | {"setup": certificate["setup"] | {"tiebreak": rule}})


@pytest.mark.parametrize("rule", ["repeat:x", "table:1+2", "repeat:1,script:2", "sometimes", 7])
def test_a_malformed_tiebreak(rule):
    certificate = stored("min")
    with pytest.raises((Refused, Rejected)):
        establish(certificate | {"setup": certificate["setup"] | {"tiebreak": rule}})
