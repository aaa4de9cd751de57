"""No call to the solver outlasts its limit or Ctrl-C."""

import signal
from itertools import combinations

import pytest

from exactplay.support import z3_process
from exactplay.support.z3_process import Z3, clock

# Too many pigeons, and no time limit that z3 itself would keep.
PIGEONS = range(14)
HOPELESS = "".join(f"(declare-const p{i} Int)(assert (< 0 p{i} 14))" for i in PIGEONS)
HOPELESS += (
    "".join(f"(assert (not (= p{i} p{j})))" for i, j in combinations(PIGEONS, 2)) + "(check-sat)"
)


def test_a_call_that_overruns_is_ended(monkeypatch):
    monkeypatch.setattr(z3_process, "GRACE_SECONDS", 0)
    assert Z3().ask(HOPELESS, 0.2) is None
    monkeypatch.undo()
    assert Z3().ask("(assert false)(check-sat)", 5).strip() == "unsat"


def test_an_interrupted_call_is_charged_and_forgotten():
    z3, before = Z3(), clock()
    assert z3.ask(HOPELESS, 0.2) is None and not z3.is_live
    assert clock() > before + 0.2
    assert z3.ask("(check-sat)", 5).strip() == "sat"


def test_options_end_with_their_conversation():
    usual = Z3().ask("(get-option :smt.arith.solver)", 5)
    assert Z3().ask("(set-option :smt.arith.solver 2)(get-option :smt.arith.solver)", 5) != usual
    assert Z3().ask("(get-option :smt.arith.solver)", 5) == usual


def test_ctrl_c_ends_the_call_and_the_process():
    z3, before = Z3(), signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.5)
    try:
        with pytest.raises(KeyboardInterrupt):
            z3.ask(HOPELESS, 600)
    finally:
        signal.signal(signal.SIGALRM, before)
    assert not z3.is_live
