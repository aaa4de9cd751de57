"""Coq accepts our theorems and the engine's traces, and nothing that is not proved."""

import os
import shutil
import signal
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import psutil
import pytest

import exactplay as ep
import proofs_checks
from exactplay.proving import coq
from exactplay.proving.coq import available, check_theorems

pytestmark = pytest.mark.slow
SOURCES = Path(proofs_checks.__file__).with_name("coq")
THEOREMS = """greedy_window greedy_regret near_best_window fp_regret fp_regret_sharp gd_regret
    gd_regret_any_step mwu_regret fp_cycling fp_tie_adjacency fp_energy_growth fp_phase_length
    fp_tournament""".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def installed():
    if not available():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Coq is not installed")


def write(folder, files):
    for name, text in files.items():
        (folder / f"{name}.v").write_text(text, "utf-8")


def check_in(folder, names, **options):
    """The answers for references such as `File.v:name`, all from one call."""
    answers = check_theorems([f"{folder}/{name}" for name in names], **options)
    return dict(zip(names, answers.values(), strict=True))


# The engine's traces, against Definitions.v.

RUNS = {
    "fp_ties": ep.run("rps:3", tiebreak="random:1", T=14),
    "fp_weighted": ep.run("rps:1,5/2,1/3,2,1", start="1/2,0,1/3,0,1/6", tiebreak="last", T=14),
    "tournament": ep.run("rps:4", start="e3", tiebreak="tournament", T=10),
    "gd_small": ep.run("rps:1,2,3", algo="gd", eta="1/4", start="1/2,1/3,1/6", T=8),
    "gd_large": ep.run("rps:1,2,1,3", algo="gd", eta=3, start="0,2/5,1/5,2/5", T=10),
}


def listed(items):
    return f"[{'; '.join(map(str, items))}]"


def trace_module(name, run, last=None):
    """A Coq module with the run's tables, and `last`, if given, as its final strategy."""
    steps, game, eta = list(run.steps()), run.setup.game, run.setup.eta
    x, y = [step.x for step in steps], [*(step.y for step in steps), run.dual]
    if last:
        # The last dual vector follows suit, so that only the rule of the last round is broken.
        moves = (sum(entry * p for entry, p in zip(row, last, strict=True)) for row in game.A)
        x[-1], y[-1] = last, [v + eta * m for v, m in zip(y[-2], moves, strict=True)]
    n, T = len(game.weights), len(steps) - 1
    header = f"""Module {name}.
        Definition a := row {listed(game.weights)}.
        Definition x := table {listed(map(listed, x))}.
        Definition y := table {listed(map(listed, y))}.
        Lemma tables : consistent {n} a ({eta}) x y {T}. Proof. by_arithmetic. Qed."""
    rule = name.partition("_")[0]
    return header, f"run {n} a ({rule} {n}) ({eta}) x {T}", f"regret {n} a x {T}"


def confirmation(name, run, last=None, regret=None):
    header, is_run, its_regret = trace_module(name, run, last)
    steps, rule = list(run.steps())[1:], name.partition("_")[0]
    if rule == "gd":
        help_ = listed(max(v - p for v, p in zip(s.y, s.x, strict=True)) for s in steps)
    else:
        help_ = listed(step.action for step in steps) + "%nat"
    top = run.dual.index(max(run.dual))
    return f"""{header}
        Theorem verdict : {is_run} /\\ {its_regret} = {regret or run.regret}.
        Proof. split.
          - apply (trace_{rule} _ _ _ _ _ _ tables {help_}). by_arithmetic.
          - apply (trace_regret _ _ _ _ _ _ tables {top}). by_arithmetic.
        Qed. End {name}.\n"""


def doctored(run):
    """A final strategy that is not the run's: a hundredth of the way to the worst action for GD,
    and that action itself for FP."""
    step = list(run.steps())[-1]
    worst, share = step.y.index(min(step.y)), Fraction(1, 100) if run.setup.algo == "gd" else 1
    return [(1 - share) * p + share * (i == worst) for i, p in enumerate(step.x)]


def refutation(name, run):
    header, is_run, _ = trace_module(name, run, doctored(run))
    step = list(run.steps())[-1]
    if run.setup.algo == "gd":
        reason = f"trace_not_gd _ _ _ _ _ _ tables (row {listed(step.x)})"
    else:
        reason = f"trace_not_fp _ _ _ _ _ _ tables {step.y.index(min(step.y))} {step.action}"
    return f"""{header}
        Theorem verdict : ~ {is_run}. Proof. apply ({reason}). by_arithmetic. Qed. End {name}.\n"""


DOCTORED = {"fp_doctored": RUNS["fp_weighted"], "gd_doctored": RUNS["gd_small"]}
FP, GD = RUNS["fp_ties"], RUNS["gd_small"]
FORGERIES = {
    "WrongStrategy": confirmation("gd_forged", GD, last=doctored(GD)),
    "WrongRegret": confirmation("fp_forged", FP, regret=FP.regret + Fraction(1, 1000)),
    "WrongTiebreak": confirmation("tournament_forged", ep.run("rps:3", tiebreak="first", T=6)),
}


@pytest.fixture(scope="module")
def ours(installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ours")
    shutil.copytree(SOURCES, folder, dirs_exist_ok=True)
    proofs = [confirmation(*item) for item in RUNS.items()]
    proofs += [refutation(*item) for item in DOCTORED.items()]
    proofs += ["Definition mwu_runs := mwu_run_exists."]
    files = {"Engine": "".join(proofs), **FORGERIES}
    write(folder, {name: f"Require Import Traces.\n{text}" for name, text in files.items()})
    names = [f"Theorems.v:{name}" for name in THEOREMS]
    names += [f"Engine.v:{name}.verdict" for name in [*RUNS, *DOCTORED]]
    names += ["Engine.v:mwu_runs"]
    names += [f"{file}.v:{text.split()[1]}verdict" for file, text in FORGERIES.items()]
    return check_in(folder, names)


@pytest.mark.parametrize("name", THEOREMS)
def test_our_theorems_rest_on_the_reals_alone(ours, name):
    answer = ours[f"Theorems.v:{name}"]
    assert answer.accepted, answer.reason
    assert answer.statement.startswith("forall (n : nat) (a : vector)")
    assert "rps n a ->" in answer.statement


def test_every_theorem_is_in_the_list():
    lines = (SOURCES / "Theorems.v").read_text("utf-8").splitlines()
    assert {line.split()[1] for line in lines if line.startswith("Theorem")} == set(THEOREMS)


@pytest.mark.parametrize("name", RUNS)
def test_a_trace_is_a_run_with_the_same_regret(ours, name):
    answer = ours[f"Engine.v:{name}.verdict"]
    assert answer.accepted, answer.reason
    assert answer.statement.startswith("run ")
    assert "".join(answer.statement.split()).endswith(f"={RUNS[name].regret}")


def test_mwu_has_runs(ours):
    answer = ours["Engine.v:mwu_runs"]
    assert answer.accepted, answer.reason
    assert "run n a (mwu n) eta x T" in answer.statement


@pytest.mark.parametrize("name", DOCTORED)
def test_a_doctored_trace_is_proved_not_to_be_a_run(ours, name):
    answer = ours[f"Engine.v:{name}.verdict"]
    assert answer.accepted, answer.reason
    assert answer.statement.startswith("~ run ")


@pytest.mark.parametrize("file", FORGERIES)
def test_a_forged_confirmation_fails(ours, file):
    (answer,) = (answer for name, answer in ours.items() if name.startswith(file))
    # It has to fail at the forged fact, and not through a slip in the script.
    lemma = "trace_regret" if file == "WrongRegret" else "apply (trace_"
    line = 2 + FORGERIES[file].partition(lemma)[0].count("\n")
    assert not answer.accepted
    assert f'{file}.v", line {line},' in answer.reason
    assert "No applicable tactic" in answer.reason


# A user's own files.

USER = {
    "Base": "Definition double n := n + n. Lemma gap : 1 = 2. Admitted.",
    "Mine": """Require Import Base.
        Theorem fine : forall n, double n = n + n. Proof. reflexivity. Qed.
        Module Inner. Theorem θ' : True. Proof. exact I. Qed. End Inner.
        Theorem admitted : False. Admitted.
        Theorem borrowed : 2 = 1. Proof. symmetry. exact gap. Qed.
        Axiom classic : False.
        Theorem assumed : 1 = 2. Proof. destruct classic. Qed.
        Module Type Proved. Parameter it : False. End Proved.
        Module Sealed : Proved. Lemma it : False. Admitted. End Sealed.
        Definition statement : Prop := False.
        Definition number := 3.
        Unset Guard Checking. Fixpoint unguarded (n : nat) : False := unguarded n.
        Set Guard Checking.
        #[bypass_check(positivity)] Inductive liar : Prop := lie : (liar -> False) -> liar.
        Theorem negative : False.
        Proof. assert (H : liar -> False) by (intros l; case l; auto). exact (H (lie H)). Qed.
        Unset Universe Checking. Definition U := Type. Definition u : U := U.
        Set Universe Checking.
        Theorem circular : u = u. Proof. reflexivity. Qed.""",
    "Classical_Prop": "Axiom classic : False. Theorem twin : False. Proof. exact classic. Qed.",
    "Nested": """Require Coq.Logic.Classical_Prop.
        Module Coq. Module Logic. Module Classical_Prop. Axiom classic : False.
        End Classical_Prop. End Logic. End Coq.
        Theorem twin : False. Proof. exact Nested.Coq.Logic.Classical_Prop.classic. Qed.""",
    "Library": """Require Import Coq.Logic.ProofIrrelevance.
        Theorem other (P : Prop) (p q : P) : p = q. Proof. apply proof_irrelevance. Qed.""",
    "Inlined": """Module Type T. Parameter Inline f : nat -> False. End T.
        Module F (X : T). Definition g := X.f 0. End F.
        Unset Guard Checking. Module M. Fixpoint f (n : nat) : False := f n. End M.
        Set Guard Checking. Module N := F M.
        Theorem hidden : False. Proof. exact N.g. Qed.""",
    "Broken": "Theorem wrong : 1 = 2. Proof. reflexivity. Qed.",
    "OnBroken": "Require Broken. Theorem easy : True. Proof. exact I. Qed.",
    "not-a-module": "Theorem easy : True. Proof. exact I. Qed.",
}
REFUSED = {
    "Mine.v:admitted": "not proved or checked: Mine.admitted",
    "Mine.v:borrowed": "Base.gap",
    "Mine.v:assumed": "Mine.classic",
    "Mine.v:Sealed.it": "Sealed.it",
    "Mine.v:statement": "not a proof of a Prop",
    "Mine.v:number": "not a proof of a Prop",
    "Mine.v:missing": "Mine.v has no theorem missing",
    "Mine.v:gap": "Mine.v has no theorem gap",
    "Mine.v:unguarded": "assumed to be guarded",
    "Mine.v:negative": "assumed to be positive",
    "Mine.v:circular": "unsafe hierarchy",
    "Classical_Prop.v:twin": "not proved or checked: Classical_Prop.classic",
    "Nested.v:twin": "Classical_Prop.classic",
    "Library.v:other": "proof_irrelevance",
    "Inlined.v:hidden": "coqchk failed",
    "Broken.v:wrong": 'Broken.v", line 1',
    "OnBroken.v:easy": 'Broken.v", line 1',
    "Absent.v:easy": "there is no file",
    "not-a-module.v:easy": "file name",
    "Mine.v": "not of the form",
    "Mine.v:fine. Check I": "not of the form",
}


@pytest.fixture(scope="module")
def theirs(installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a user's: folder")
    write(folder, USER)
    answers = check_in(folder, ["Mine.v:fine", "Mine.v:Inner.θ'", *REFUSED])
    assert {path.name for path in folder.iterdir()} == {f"{name}.v" for name in USER}
    return answers


def test_a_sound_theorem_is_accepted_among_unsound_ones(theirs):
    assert theirs["Mine.v:fine"] == coq.Checked(True, "forall n : nat, double n = n + n")
    assert theirs["Mine.v:Inner.θ'"] == coq.Checked(True, "True")


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_not_proved_is_refused(theirs, name):
    assert not theirs[name].accepted
    assert REFUSED[name] in theirs[name].reason


def test_a_stale_compiled_file_is_not_trusted(installed, tmp_path):
    write(tmp_path, {"One": "Theorem it : 1 = 1. Proof. reflexivity. Qed."})
    subprocess.run(["coqc", "-R", ".", "Checked", "One.v"], cwd=tmp_path, check=True)
    assert check_in(tmp_path, ["One.v:it"])["One.v:it"].accepted
    write(tmp_path, {"One": "Theorem it : 1 = 2. Admitted."})
    os.utime(tmp_path / "One.v", (0, 0))
    assert not check_in(tmp_path, ["One.v:it"])["One.v:it"].accepted


ENDLESS = {"Slow": "Theorem it : True. Proof. do 100000 (do 100000 idtac). exact I. Qed."}


def test_a_timeout_is_refused_and_stops_coq(installed, tmp_path):
    write(tmp_path, ENDLESS)
    answer = check_in(tmp_path, ["Slow.v:it"], seconds=1)["Slow.v:it"]
    assert answer == coq.Checked(False, reason="Coq did not finish within 1 s")
    assert "coqc" not in [child.name() for child in psutil.Process().children()]


def test_ctrl_c_gives_no_answer_and_stops_coq(installed, tmp_path):
    write(tmp_path, ENDLESS)
    script = f"""import signal, {coq.__name__} as coq
signal.signal(signal.SIGINT, signal.default_int_handler)
print(coq.check_theorems(["Slow.v:it"], seconds=60))"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with psutil.Popen([sys.executable, "-c", script], cwd=tmp_path, text=True, **pipes) as python:
        compilers = []
        while not compilers and python.poll() is None:
            time.sleep(0.3)
            compilers = [child for child in python.children() if child.name() == "coqc"]
        python.send_signal(signal.SIGINT)
        out, err = python.communicate()
    assert out == "" and "KeyboardInterrupt" in err
    assert not psutil.wait_procs(compilers, timeout=5)[1]


def test_without_coq_the_answer_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    (answer,) = check_theorems([f"{SOURCES}/Theorems.v:fp_regret"]).values()
    assert not available() and not answer.accepted
    assert "apt install coq" in answer.reason


CORNER = """
from fractions import Fraction
from exactplay import claim

@claim(games=lambda e: [[e, 0], [0, 1]], coq="Weak.v:weak")
def corner(s):
    return s.A[0][0] != Fraction(7919, 677)
"""


def test_a_theorem_that_says_less_does_not_prove_a_false_claim(installed, tmp_path):
    write(tmp_path, {"Weak": "Theorem weak : True. Proof. exact I. Qed."})
    (suite := tmp_path / "corner.py").write_text(CORNER, "utf-8")
    assert ep.prove(suite=suite, n="all")[0].verdict == "refuted"
    assert ep.audit(suite).results[0].verdict == "refuted"
