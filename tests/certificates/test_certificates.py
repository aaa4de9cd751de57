"""The verifier: stored certificates stay valid, and every falsified one is turned away."""

import ast
import copy
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactplay as ep
from exactplay import strategies
from exactplay.certificates.export import verifier_source
from exactplay.certificates.verifier import files as verifier
from exactplay.certificates.write import regret_certificate

STORED = Path(__file__).parents[1] / "data" / "certificates"
FILES = sorted(STORED.glob("*.json"))
each_file = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)


def stored(name):
    return json.loads((STORED / f"v1-{name}.json").read_text(encoding="utf-8"))


def outcome_of(certificate, tmp_path):
    path = tmp_path / "changed.json"
    path.write_text(json.dumps(certificate))
    return verifier.verify_file(str(path))[:2]


def test_every_kind_is_stored():
    kinds = {json.loads(path.read_text(encoding="utf-8"))["kind"] for path in FILES}
    assert kinds == {"counterexample", "regret", "loop", "proof", "theorem"}


def test_the_verifier_runs_alone(tmp_path):
    (tmp_path / "verify.py").write_text(verifier_source(), "utf-8")
    # -S hides every installed package, and -O strips any assert.
    command = [sys.executable, "-I", "-S", "-O", "verify.py", *map(str, FILES)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout.count(": accepted")) == (0, len(FILES))


def test_no_name_in_the_exported_verifier_hides_another():
    names = []
    for node in ast.parse(verifier_source()).body:
        targets = [part for target in getattr(node, "targets", ()) for part in ast.walk(target)]
        names += (
            [node.name] if hasattr(node, "name") else [t.id for t in targets if hasattr(t, "id")]
        )
    assert len(names) == len(set(names)) > 50


def test_the_verifier_executes_nothing():
    tree = ast.parse(verifier_source())
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    assert not names & {"eval", "exec", "compile", "__import__"}


def leaves(value, place=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*place, key))
    else:
        yield place, value


def changed(certificate, place, new):
    target = certificate = copy.deepcopy(certificate)
    for key in place[:-1]:
        target = target[key]
    target[place[-1]] = new
    return certificate


OTHER = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "first": "last"}
OTHER |= {"last": "first", "fp": "gd", "gd": "fp", "1/sqrt(T)": "1/2"}
OTHER |= {"counterexample": "regret", "regret": "loop", "loop": "regret"}


def falsifications(certificate):
    for place, value in leaves(certificate):
        descriptive = place[0] in ("claim", "format") or place[-1] == "role" or value is None
        if (
            descriptive
            or (place[-1] == "tiebreak" and not certificate["choices"])
            or value == "script"
        ):
            continue
        # These say only how far the run may, and need, be replayed; more is not false.
        if place in (("setup", "T"), ("through",)) and certificate["kind"] == "counterexample":
            yield place, "-5"
        elif place[-1] == "T":
            yield place, str(int(value) - 2)
        elif place[-1] in ("left", "right"):
            yield place, f"{value} + 1"
        elif isinstance(value, int):
            yield place, value + 1
        elif "*sqrt" in value:
            yield place, "1/7"
        else:
            yield place, OTHER.get(value) or str(Fraction(value) + 1)


# A heavier a₂ or a₄ keeps that game's equilibrium, and no algorithm is run on it.
STILL_TRUE = {"v1-game": {("game", "rps", 1), ("game", "rps", 3), ("setup", "algo")}}


@pytest.mark.parametrize("path", sorted(STORED.glob("v1-*.json")), ids=lambda path: path.stem)
def test_each_falsified_field_is_rejected(path, tmp_path):
    certificate = json.loads(path.read_text(encoding="utf-8"))
    tried = {
        place: outcome_of(changed(certificate, place, new), tmp_path)
        for place, new in falsifications(certificate)
    }
    assert len(tried) > 15
    survivors = {place for place, (status, _) in tried.items() if status != 1}
    assert survivors == STILL_TRUE.get(path.stem, set())


@pytest.mark.parametrize(
    "path", [p for p in FILES if "theorem" not in p.stem], ids=lambda p: p.stem
)
def test_a_falsified_state_or_fact_is_rejected(path, tmp_path):
    certificate = json.loads(path.read_text(encoding="utf-8"))
    places = [("state", "y", 0), *[("facts", -1, "left_value")] * bool(certificate["facts"])]
    for place in places:
        assert outcome_of(changed(certificate, place, "12345"), tmp_path)[0] == 1


@pytest.mark.parametrize(
    ("place", "new", "reason"),
    [
        (("choices", 0), 3, "step t = 3: the rule first does not take 3"),
        (("choices", 0), 1, "step t = 3: action 1 is not among the tied"),
        (("choices",), [], "step t = 3: there is a tie"),
        (("choices",), [2, 2], "left over"),
        (("t",), "3", "step t = 3: x is"),
        (("game", "rps", 0), "2", "step t = "),
        (("facts", -1, "left_value"), "3", "step t = 4, fact 5: energy[4] is 2, not 3"),
        (("version",), 2, "version"),
        (("version",), 3, "version"),
    ],
)
def test_a_rejection_names_the_step(cli, tmp_path, place, new, reason):
    path = tmp_path / "c.json"
    path.write_text(json.dumps(changed(stored("step"), place, new)))
    outcome = cli("verify", path, "--json")
    assert (outcome.status, outcome.json["accepted"]) == (1, False)
    assert reason in outcome.json["reason"]


@pytest.mark.parametrize(
    ("place", "new"),
    [
        (("format",), "other"),
        (("game",), {}),
        (("game", "rps"), ["1"] * 6000),
        (("game", "rps", 0), "1e999999999"),
        (("game", "rps", 0), "1/0"),
        (("game", "rps", 0), 1.0),
        (("facts", 0, "left"), "__import__('os').getcwd()"),
        (("facts", 0, "left"), "((9**64)**64)**64**64"),
        (("facts", 0, "left"), "(" * 9999),
        (("facts", 0, "left"), "1+" * 50_000 + "1"),
        (("facts", 0, "left"), "y[4][0]"),
        (("facts",), None),
        (("facts", 0, "left"), "a_max2"),
        (("facts", 0, "left"), "A[9][9] + 1"),
        (("game", "A"), [["0"]]),
        (("optimal",), True),
    ],
    ids=lambda value: str(value)[:20],
)
def test_malformed_content_is_refused(tmp_path, place, new):
    assert outcome_of(changed(stored("step"), place, new), tmp_path)[0] == 2


def test_an_endless_replay_is_refused(tmp_path):
    certificate = stored("root")
    certificate["setup"] |= {"T": "1" + "0" * 40, "eta": "1/100"}
    certificate["through"] = certificate["setup"]["T"]
    assert outcome_of(certificate, tmp_path) == (2, ["checking it would take too long"])


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b"\xff\x00", b"[" * 10**6, b" " * (2**25 + 1), b'{"format": 1, "format": 2}'],
    ids=range(6),
)
def test_a_malformed_file_gets_one_line(cli, tmp_path, content):
    (tmp_path / "c.json").write_bytes(content)
    outcome = cli("verify", tmp_path / "c.json")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


JUNK = st.recursive(
    st.none() | st.integers(-2, 9) | st.sampled_from(["", "0", "2", "x"]), st.lists, max_leaves=3
)


@given(st.data(), st.sampled_from(FILES), JUNK)
def test_no_damage_crashes_the_verifier(data, path, junk):
    certificate = json.loads(path.read_text(encoding="utf-8"))
    place = data.draw(st.sampled_from([place for place, _ in leaves(certificate)]))
    place = place[: data.draw(st.integers(1, len(place)))]
    try:
        lines = verifier.establish(changed(certificate, place, junk))
    except (verifier.Refused, verifier.Rejected) as error:
        lines = [str(error)]
    assert all(lines)


@settings(max_examples=40)
@given(st.data(), st.sampled_from(["fp", "gd", "pgd"]), st.integers(1, 40))
def test_the_verifier_replays_as_the_engine_does(data, algo, T):
    game = data.draw(
        strategies.rps_games() | strategies.skew_games() | strategies.games(zero_sum=False)
    )
    setup = {"start": data.draw(strategies.starts(game.shape[0])), "algo": algo, "T": T}
    if algo == "fp":
        setup["tiebreak"] = data.draw(strategies.tiebreaks())
    else:
        setup["eta"] = data.draw(strategies.stepsizes() | st.just("1/sqrt(T)"))
    run = ep.run(game, **setup)
    assert regret_certificate(run)["facts"][0]["left_value"] == ep.show(run.regret)


def test_the_verifier_can_be_exported(cli, tmp_path):
    assert cli("verify", "--export", tmp_path / "verify.py").status == 0
    assert (tmp_path / "verify.py").read_text("utf-8") == verifier_source()


def test_a_regret_certificate_must_be_about_the_regret_of_a_run(tmp_path):
    certificate = stored("regret")
    padded = {"left": "regret[12]" + " " * 500 + "+ 1000 - regret[12]", "left_value": "1000"}
    fact = certificate["facts"][0] | padded | {"right": "1000", "right_value": "1000"}
    assert outcome_of(certificate | {"facts": [fact]}, tmp_path)[0] == 1
    assert outcome_of(certificate | {"bare": {"y": ["500", "0"]}}, tmp_path)[0] == 1
    _, lines = outcome_of(certificate | {"facts": [*certificate["facts"], fact]}, tmp_path)
    assert "result: regret[12] + 1000 - regret[12] == 1000, since 1000 == 1000" in lines


def test_a_loop_cannot_freeze_a_stepsize_that_depends_on_the_horizon(tmp_path):
    certificate = stored("loop")
    certificate["game"]["rps"] = [str(42 * int(weight)) for weight in certificate["game"]["rps"]]
    certificate["setup"]["eta"], certificate["facts"] = "1/7", []
    assert outcome_of(certificate, tmp_path)[0] == 0
    certificate["setup"]["eta"] = "1/sqrt(T)"
    assert outcome_of(certificate, tmp_path) == (1, ["a loop needs an eta that is free of T"])
