"""Tables of states: accepted when they bound every tiebreak, and only then."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import exactplay as ep
from exactplay.certificates import tables
from exactplay.certificates.verifier.arithmetic import Refused, Rejected
from exactplay.certificates.verifier.certificate import establish
from exactplay.certificates.write import regret_certificate

STORED = Path(__file__).parents[1] / "data" / "certificates"
each_table = pytest.mark.parametrize("name", ["max", "min", "rule", "proof"])


def stored(name):
    return json.loads((STORED / f"v2-{name}.json").read_text(encoding="utf-8"))


@each_table
def test_no_entry_can_be_removed_changed_or_repeated(name):
    certificate = stored(name)
    table = certificate["table"]
    assert len(table) > 5 and establish(certificate)
    for i, (t, regret, state) in enumerate(table):
        others = [[str(int(t) + d), regret, state] for d in (-1, 1)]
        others += [[t, str(Fraction(regret) + d), state] for d in (-1, 1)]
        for rows in ([], [table[i]] * 2, *([row] for row in others)):
            with pytest.raises(Rejected, match="the table"):
                establish(certificate | {"table": [*table[:i], *rows, *table[i + 1 :]]})


@pytest.mark.parametrize("name", ["max", "min", "rule"])
def test_a_table_does_not_serve_the_other_goal(name):
    certificate = stored(name)
    with pytest.raises(Rejected):
        establish(certificate | {"goal": {"max": "min", "min": "max"}[certificate["goal"]]})


@pytest.mark.parametrize("setup", [{}, {"dual": "1,0,0"}], ids=str)
@pytest.mark.parametrize(("goal", "other"), [("max", "min"), ("min", "max")])
def test_no_table_makes_a_lesser_run_optimal(goal, other, setup):
    best, worst = (ep.extreme_regret("rps:3", T=25, goal=g, **setup) for g in (goal, other))
    with pytest.raises(Rejected, match=r"another tiebreak gives|not closed"):
        establish(tables.optimum_certificate(best) | regret_certificate(worst.run))
    with pytest.raises(tables.Contradicted):
        tables.optimum_certificate(replace(worst, goal=goal))


@pytest.mark.parametrize("order", [[2, 1, 3, 4, 5, 6], [4, 5, 6, 1, 2, 3], [1] * 6, [1, 2, 3]])
def test_a_false_symmetry_is_rejected(order):
    certificate = stored("max")
    with pytest.raises(Rejected, match="a symmetry"):
        establish(certificate | {"symmetries": [*certificate["symmetries"], order]})


@pytest.mark.parametrize("change", [{"alternate": True}, {"dual": ["0", "0", "-1"]}], ids=str)
def test_gaps_do_not_serve_where_regret_can_fall(change):
    found = ep.extreme_regret("identity:3", T=8, **change)
    table = {key: stored("max")[key] for key in ("goal", "symmetries", "table")}
    with pytest.raises(Rejected, match="plain fp only"):
        establish(regret_certificate(found.run) | table)


@pytest.mark.parametrize(
    ("predicate", "error", "reason"),
    [
        ("energy[t + 1] == energy[t]", Rejected, "is false at t"),
        ("energy[t + 1] >= energy[t] - t", Rejected, "not closed"),
        ("energy[t + 1] >= energy[t] - played[t][1]", Rejected, "not closed"),
        ("energy[t + 1] >= energy[t - 1]", Refused, "no others"),
        ("energy[t + 1] >= energy[1]", Refused, "no others"),
        ("boundary_rounds[t] >= 0", Refused, "keep track"),
        ("sum_before(t, 1) >= 0", Refused, "running sums"),
        ("energy[t + 1]", Refused, "not a comparison"),
    ],
)
def test_a_proof_is_of_its_own_predicate(predicate, error, reason):
    with pytest.raises(error, match=reason):
        establish(stored("proof") | {"predicate": predicate})


@pytest.mark.parametrize(
    "flags",
    [
        "identity:3 -T 30",
        "identity:3 -T 30 --goal min",
        "rps:1,1,1,2 -T 200 --goal min",
        "rps:3 -T 100000",
        "shapley -T 20 --start 1/2,1/3,1/6",
        "rps:3 -T 20 --algo ofp",
        "rps:3 -T 20 --claim fp-cycling",
        "rps:1,2,3 -T 15 --claim dual-subspace",
    ],
)
def test_the_command_certifies_what_it_completes(cli, tmp_path, flags):
    assert cli("search", *flags.split(), "--out", tmp_path / "c.json").status == 0
    assert cli("verify", tmp_path / "c.json", "--json").json["optimal"] is True


@pytest.mark.parametrize(
    ("flags", "limit", "reason"),
    [
        (["--beam", "2"], {}, "the search is incomplete"),
        ([], {"MOST_STATES": 10}, "at most 10 states"),
        ([], {"MAX_BYTES": 3000}, "the file would be over"),
    ],
)
def test_otherwise_it_certifies_the_run_and_says_why(
    cli, tmp_path, monkeypatch, flags, limit, reason
):
    for name, value in limit.items():
        monkeypatch.setattr(tables, name, value)
    outcome = cli("search", "identity:3", "-T", 30, *flags, "--out", tmp_path / "c.json")
    assert "not that it is optimal" in outcome.err and reason in outcome.err
    verification = ep.verify(tmp_path / "c.json")
    assert verification and not verification.optimal and "not shown" in verification.reason


def test_a_claim_that_no_table_covers_is_said_to_be_so(cli, tmp_path):
    out = tmp_path / "c.json"
    outcome = cli("search", "rps:3", "-T", 30, "--claim", "fp-phase-window", "--out", out)
    assert (outcome.status, out.exists()) == (0, False)
    assert "cannot be certified" in outcome.err and "phases" in outcome.err
