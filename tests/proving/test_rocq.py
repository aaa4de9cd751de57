"""Rocq 9's names. Its programs are played by Coq 8, behind a `rocq` that prints as Rocq does."""

import shutil

import pytest

from exactplay.proving.coq import available, check_theorems

ROCQ = """#!/bin/sh
PATH='{path}'
case $1 in compile) program=coqc;; dep) program=coqdep;; check) program=coqchk;; *) exit 1;; esac
shift
$program "$@" || exit
for about in axiom*.out; do
  [ -f $about ] || continue
  sed -i -e 's/Constant Coq\\./Constant Stdlib./' \\
    -e '/^Expands to/a Declared in library Some.Library, line 2, characters 6-13' $about
done
"""
FILES = {
    "Real": """Require Import Classical_Prop.
        Theorem it (P : Prop) : P \\/ ~ P. Proof. apply classic. Qed.""",
    "Twin": """Module Stdlib. Module Logic. Module Classical_Prop. Axiom classic : False.
        End Classical_Prop. End Logic. End Stdlib.
        Theorem it : False. Proof. exact Stdlib.Logic.Classical_Prop.classic. Qed.""",
}


@pytest.mark.slow
def test_rocq_alone_accepts_its_librarys_axioms_and_no_twin(tmp_path, monkeypatch):
    if not (coqc := shutil.which("coqc")):
        pytest.skip("Coq is not installed")
    (tmp_path / "rocq").write_text(ROCQ.format(path=f"{coqc.removesuffix('coqc')}:/usr/bin:/bin"))
    (tmp_path / "rocq").chmod(0o755)
    for name, text in FILES.items():
        (tmp_path / f"{name}.v").write_text(text)
    monkeypatch.setenv("PATH", str(tmp_path))
    real, twin = check_theorems([f"{tmp_path}/{name}.v:it" for name in FILES]).values()
    assert available()
    assert real.accepted, real.reason
    assert not twin.accepted and "Classical_Prop.classic" in twin.reason
