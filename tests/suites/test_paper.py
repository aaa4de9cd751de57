"""The paper's suite: it covers the paper, finds its errors, and its checkers can fail."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pytest

import exactplay as ep
from exactplay.checking.examine import examine
from exactplay.checking.tables import setting as observed
from exactplay.checking.tables import sheet
from exactplay.checking.tables.setting import RunWorld
from exactplay.checking.tally import Tally
from exactplay.claims.suite import load_suite
from exactplay.dynamics.engine import opening, segments
from exactplay.dynamics.rounds import Round
from proofs_checks.notions import LARGE_STEP

CLAIMS = {claim.id: claim for claim in load_suite().claims}
STANDING = [claim for claim in CLAIMS.values() if claim.finite and not claim.printed]
# The paper numbers 34 items on one counter; the other six are definitions and a remark.
RESULTS = sorted(set(range(1, 35)) - {3, 5, 9, 14, 19, 23})
SHARED = Path(__file__).resolve().parents[3] / "shared"
by_id = {"ids": lambda claim: claim.id}


def cited(claim):
    if claim.source.startswith(("new", "the ", "text")):
        return set()
    kinds = "(?:Lemma|Proposition|Theorem|Corollary)"
    return {int(number) for number in re.findall(rf"{kinds} (\d+)", claim.source)}


def test_all_28_numbered_results_have_a_claim():
    assert len(RESULTS) == 28
    assert set().union(*map(cited, CLAIMS.values())) == set(RESULTS)


@pytest.mark.skipif(not SHARED.is_dir(), reason="the paper's source is not here")
def test_the_numbering_is_the_papers_own():
    kinds = "prop|proposition|lem|lemma|theorem|corollary|definition|define|remark"
    opening = rf"\\begin\{{(?:restatable\}}\s*(?:\[.*\])?\s*\{{)?({kinds})\}}"
    items = re.findall(opening, (SHARED / "paper.tex").read_text())
    numbers = [i for i, kind in enumerate(items, 1) if not kind.startswith(("def", "remark"))]
    assert numbers == RESULTS
    assert set(re.findall(r"^\| `([\w-]+)` \|", (SHARED / "claims.md").read_text(), re.M)) <= set(
        CLAIMS
    )


def test_every_printed_form_has_a_repair():
    printed = [name for name, claim in CLAIMS.items() if claim.printed]
    assert printed and all(name.partition(".")[0] in CLAIMS for name in printed)


def gd(start, eta):
    return {"algo": "gd", "start": start, "eta": eta}


@pytest.mark.parametrize(
    ("name", "game", "setup", "t", "sides"),
    [
        ("fp-tournament", "rps:3", {}, 4, ("2", "1")),
        ("gd-interior-energy", "rps:1,1,2", gd("e1", "1/10"), 1, ("-53/300", "-4/25")),
        ("gd-regions", "rps:3", gd("1/5,1/5,3/5", 5), 2, None),
        ("gd-vertex-exit", "rps:1,3,1,4", gd("1/6,1/3,1/3,1/6", 3), 1, ("1", "1")),
        ("gd-vertex-exit", "rps:1,3,1,2", gd("3/10,3/10,1/10,3/10", 4), 1, ("4/5", "1")),
        ("gd-edge-exit.fall", "rps:1,1,2", gd("e1", 3), 4, ("-15/2", "-9")),
        ("gd-edge-exit.fall", "rps:3", gd("1/5,1/5,3/5", 3), 2, None),
        ("gd-edge-exit.equality", "rps:1,2,2", gd("3/4,1/4,0", 4), 2, None),
        ("gd-edge-exit.otherwise", "rps:3", gd("1/12,1/6,3/4", 3), 2, None),
        ("gd-edge-exit", "rps:3", gd("1/5,1/5,3/5", 3), 2, None),
        ("equilibrium-kernel", "rps:1,1,1,2", {}, 0, None),
        ("interior-equilibrium", "rps:1,1,1,2", {}, 0, ("0", "0")),
        ("duality-gap", "rps:3", {}, 1, ("2", "1")),
    ],
)
def test_known_counterexamples_break_the_printed_form_only(name, game, setup, t, sides):
    printed, repair = ep.check(game, [f"{name}.printed", name.partition(".")[0]], T=30, **setup)
    assert (printed.verdict, printed.witness.t) == ("refuted", t)
    assert repair.verdict != "refuted"
    if sides:
        (fact,) = printed.witness.violations
        assert (fact.left_value, fact.right_value) == sides


def test_the_experiment_holds_for_pgd_and_fails_for_gd():
    for name, verdict in [("large-step-wins", "held"), ("large-step-wins.printed", "refuted")]:
        (result,) = ep.check(CLAIMS[name].examples[0], name)
        assert result.verdict == verdict
    assert result.witness.violations[0].left_value == "30"
    (note,) = dict(load_suite().notes)["A question about Figure 7"]
    small = ep.run("rps:3", algo="gd", start="0.3,0.4,0.3", eta="1/sqrt(T)", T=1000).regret
    assert f"is 30 with η = 10, and about {float(small):.3f} with" in note


@pytest.mark.parametrize("claim", [c for c in CLAIMS.values() if not c.finite], **by_id)
def test_no_finite_run_refutes_a_claim_about_all_time(claim):
    for example in claim.examples or [ep.run("rps:3", algo=claim.algo[0], T=5)]:
        assert ep.check(example, claim)[0].verdict == "undecided"
    assert ep.hunt(claim).verdict == "undecided"


@pytest.mark.parametrize(
    ("name", "n", "t"),
    [
        ("fp-tournament", 3, 4),
        ("gd-interior-energy", 3, 1),
        ("gd-regions", 3, 1),
        ("gd-vertex-exit", 4, 1),
        ("gd-edge-exit", 3, 1),
        ("equilibrium-kernel", 2, 0),
        ("interior-equilibrium", 4, 0),
    ],
)
def test_hunt_finds_the_least_witness_from_nothing(name, n, t):
    witness = ep.hunt(f"{name}.printed", examples=4000).witness
    assert (witness.setup.game.shape[0], witness.t) == (n, t)


@pytest.mark.parametrize(
    "claim", [c for c in CLAIMS.values() if c.printed and "-exit" in c.id and c.examples], **by_id
)
def test_the_witnesses_against_the_exits_have_the_large_step_that_they_serve(claim):
    in_use = replace(claim, given=LARGE_STEP)
    assert ep.check(claim.examples[0], in_use)[0].verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize("claim", [c for c in STANDING if c.id != "large-step-wins"], **by_id)
def test_hunt_leaves_standing_claims_standing(claim):
    assert ep.hunt(claim, examples=250 if claim.window else 60).verdict == "held"


def shifted(segment, change):
    y = [[value + change(i, segment) * segment.scale for i, value in enumerate(segment.y[0])]]
    return segment._replace(y=y) if segment.t else segment


def rotated(segment):
    n = len(segment.y[0])
    return segment._replace(x=[{(i + 1) % n: p for i, p in segment.x[0].items()}])


DOCTORS = [
    lambda s: shifted(s, lambda i, s: 900 * s.t),
    lambda s: shifted(s, lambda i, s: -9 * s.t),
    lambda s: shifted(s, lambda i, s: (i * s.t) % 3),
    lambda s: s._replace(y=[[max(s.y[0])] * len(s.y[0])], v=[[0] * len(s.y[0])]),
    lambda s: s if len(s.x[0]) == 2 else shifted(s, lambda i, s: 50 * i),
    lambda s: rotated(s) if s.t % 2 else s,
    lambda s: s._replace(x=[{0: 1, 1: 1, 2: 1}], x_scale=3) if len(s.x[0]) > 1 else s,
    lambda s: s._replace(x=[{0: 1, 1: 1}], x_scale=2) if s.t == 1 and s.scale > 1 else s,
]
HONEST_RUNS = [
    ep.run("rps:3", T=60),
    ep.run("rps:3", tiebreak="tournament", T=60),
    ep.run("rps:1,2,3", algo="gd", start="1/7,2/7,4/7", eta=9, T=60),
    ep.run("rps:1,2,3", algo="gd", start="1/7,2/7,4/7", eta="1/3", T=60),
    ep.run("rps:3", algo="gd", start="0.3,0.4,0.3", eta="1/sqrt(T)", T=9),
    ep.run("rps:3", algo="gd", start="0.3,0.4,0.3", eta=10, T=60),
    *CLAIMS["large-step-wins"].examples,
]


def fails_on(claim, run):
    tally = Tally(claim)
    examine(RunWorld(run.setup), [tally])
    return tally.failure is not None


# The doctors write plain numbers, which the intervals of mwu cannot hold.
UNDOCTORED = ("gd-energy-max", "gd-interior-energy", "mwu-regret")
ON_RUNS = [c for c in STANDING if c.on != "game" and c.id not in UNDOCTORED]


@pytest.mark.parametrize("claim", ON_RUNS, **by_id)
def test_each_checker_fails_on_a_doctored_run(claim, monkeypatch):
    assert not any(fails_on(claim, run) for run in HONEST_RUNS[:-1])

    def caught(doctor, run):
        def rest(setup, first, until, bits):
            return map(doctor, islice(segments(setup, until, bits), 1, None))

        monkeypatch.setattr(observed, "opening", lambda *a: doctor(opening(*a)))
        monkeypatch.setattr(observed, "follow", rest)
        return fails_on(claim, run)

    assert any(caught(doctor, run) for run in HONEST_RUNS for doctor in DOCTORS)


@pytest.mark.parametrize("name", ["gd-energy-max", "gd-interior-energy"])
def test_the_energy_checkers_fail_on_a_doctored_energy(name, monkeypatch):
    monkeypatch.delitem(sheet._TUNED, "energy")

    monkeypatch.setattr(Round, "phi_star", lambda now, player: now.psi(player) + 1)
    assert any(fails_on(CLAIMS[name], run) for run in HONEST_RUNS)


@pytest.mark.parametrize("name", ["equilibrium-kernel", "interior-equilibrium"])
def test_the_game_checkers_fail_on_a_doctored_equilibrium(name, monkeypatch):
    uniform = ep.solve("rps:4")
    monkeypatch.setattr("exactplay.checking.tables.setting.solution_of", lambda game: uniform)
    assert fails_on(CLAIMS[name], ep.run("rps:1,1,1,2"))
