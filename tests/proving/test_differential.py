"""Random predicates, careless ones too: check, search, prove and a plain stepper never disagree."""

import copy
import random
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import plain
import pytest

import exactplay as ep
from exactplay.proving import prover
from exactplay.proving.attempt import attempt

T = 14
NUMBERS = ["s.t", "s.energy", "s.next.energy", "s.regret", "s.y[{i}]", "s.next.y[{i}]", "s.x[{i}]"]
NUMBERS += [
    "s.next.next.y[{i}]",
    "s.played[{i}]",
    "s.a_max",
    "{c}",
    "{c}",
    "max(s.y)",
    "min(s.next.y)",
]
NUMBERS += ["sum(s.x)", "sorted(s.y)[1]", "s.sum(lambda r: r.energy)", "s.max(lambda r: r.y[{i}])"]
MORE = ["({a} + {b})", "({a} - {b})", "{c}*{a}", "abs({a})", "max({a}, {b})", "copy.deepcopy({a})"]
MORE += ["({a} if {p} else {b})", "({a} + ({p}))", "({a} // 2)", "int({a})", "({a} * s.x[{i}])"]
TRUTHS = ["{a} <= {b}", "{a} < {b} + 9", "{a} != {b}", "{a} >= {b} - s.t*s.a_max", "{a} == {b}"]
CARELESS = [
    "(({p}) or ({q}))",
    "(({p}) and ({q}))",
    "(not ({p}))",
    "any([{p}, {q}])",
    "({p}) == ({q})",
]
CARELESS += [
    "{c} <= {a} <= {b} + 30",
    "str({a}) != '3'",
    "{a} not in {{2, 3}}",
    "({p}) >= s.x[{i}]",
]
TRUE = ["s.next.energy >= s.energy", "min(s.y) <= 0", "s.energy <= s.a_max * s.t", "max(s.x) == 1"]


def written(draw, forms, depth):
    parts = {"i": draw.randrange(3), "c": draw.randint(-2, 3)}
    form = draw.choice(forms)
    for name in "abpq":
        if f"{{{name}}}" in form:
            simple, deeper = (NUMBERS, MORE) if name in "ab" else (TRUTHS + TRUE, CARELESS)
            parts[name] = written(draw, simple + deeper * (depth > 0), depth - 1)
    return form.format(**parts)


def plain_states(weights, start, tiebreak):
    A = ep.rps(weights).A
    B = [[-entry for entry in row] for row in A]
    states, played = [], [Fraction(0)] * 3
    for now in plain.play(A, B, [start], T + 2, tiebreak=tiebreak):
        past = list(states)
        fields = {
            "t": now.t,
            "x": now.x[0],
            "y": now.y[0],
            "energy": max(now.y[0]),
            "played": played,
        }
        fields |= {
            "sum": lambda f, past=past: sum(map(f, past)),
            "max": lambda f, past=past: max(map(f, past)),
        }
        states.append(SimpleNamespace(**fields, regret=now.regret, a_max=Fraction(max(weights))))
        played = [a + b for a, b in zip(played, now.x[0], strict=True)]
        if past:
            past[-1].next = states[-1]
    return states[1 : T + 1]


def scripted(picks):
    remaining = list(picks)
    return lambda tied, *_: tied[remaining.pop(0) % len(tied) if remaining else 0]


SETUPS = [((1, 1, 1), (1, 0, 0)), ((1, 2, 3), (Fraction(1, 2), 0, Fraction(1, 2)))]
RUNS = {
    s: [plain_states(*s, scripted(picks)) for picks in product(range(2), repeat=6)] for s in SETUPS
}


@pytest.mark.parametrize("seed", range(8))
def test_nothing_disagrees(seed, monkeypatch):
    monkeypatch.setattr(prover, "PLANS", prover.PLANS[:4])
    monkeypatch.setattr("exactplay.proving.attempt.witness_from", lambda *_: None)
    draw, proved, refuted = random.Random(seed), 0, 0
    for index in range(14):
        source = written(draw, TRUTHS + CARELESS * 2, 1)
        source = source if index % 3 else f"({source}) or {draw.choice(TRUE)}"
        predicate = eval(f"lambda s: {source}", {"copy": copy})
        claim, false_somewhere = ep.claim("c")(predicate), False
        for (weights, start), runs in RUNS.items():
            firsts = [next((s.t for s in states if not predicate(s)), None) for states in runs]
            (checked,) = ep.check(ep.rps(weights), claim, start=start, T=T)
            assert (checked.witness and checked.witness.t) == firsts[0], source
            assert checked.verdict == ("refuted" if firsts[0] else "held"), source
            searched = ep.check_every_tiebreak(ep.rps(weights), claim, start=start, T=T)
            assert searched.verdict == ("refuted" if any(firsts) else "proved"), source
            false_somewhere |= any(firsts)
        # The solver is asked alone, since in `prove` the runs would shield it.
        shown = attempt(claim, 3, prover.Surroundings(0.5, lambda frame: []), met=True).shown
        assert not (shown and false_somewhere), source
        proved, refuted = proved + shown, refuted + false_somewhere
    assert proved and refuted
