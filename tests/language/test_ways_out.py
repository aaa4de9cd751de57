"""Whatever takes a value out of a number is followed exactly, or leaves the verdict undecided."""

import copy
import math
import pickle
from fractions import Fraction

import numpy
import pytest

import exactplay as ep
from exactplay.proving.attempt import attempt
from exactplay.proving.prover import Surroundings

ARITHMETIC = "add sub mul truediv floordiv mod divmod pow"
# Every special method and public attribute, each of which has a use below or takes nothing out.
HARMLESS = {"__init__", "__new__", "__doc__", "__module__", "__slots__", "__annotations__"}
HARMLESS |= {
    "__orig_bases__",
    "__abstractmethods__",
    "__subclasshook__",
    "__firstlineno__",
    "__static_attributes__",
}
KNOWN = {
    ep.Term: f"{ARITHMETIC} {' '.join('r' + name for name in ARITHMETIC.split())} "
    "lt le gt ge eq ne "
    "pos neg abs floor ceil trunc round int index float bool hash repr format copy deepcopy "
    "reduce_ex getstate",
    ep.Vector: "add radd sub rsub mul rmul truediv rtruediv neg abs eq ne lt le gt ge hash copy "
    "pow deepcopy getitem reduce contains iter reversed len repr class_getitem",
}
KNOWN[ep.Truth] = KNOWN[ep.Term] + " and or xor rand ror rxor invert"
ATTRIBUTES = {ep.Term: {"value", "op", "args"}, ep.Vector: {"count", "index"}}
ATTRIBUTES[ep.Truth] = ATTRIBUTES[ep.Term]


@pytest.mark.parametrize("kind", KNOWN, ids=lambda kind: kind.__name__)
def test_there_is_no_way_out_that_is_not_listed_here(kind):
    own = {name for base in kind.__mro__[:-1] for name in vars(base)} - HARMLESS
    assert {name for name in own if name[:2] == "__"} == {f"__{n}__" for n in KNOWN[kind].split()}
    assert {name for name in own if name[0] != "_"} == ATTRIBUTES[kind]


def swallowing(s):
    try:
        return int(s.t) < 7
    except BaseException:
        return True


def dividing(s):
    try:
        return 1 / (s.t - 7) != 0
    except ZeroDivisionError:
        return False


def extending(s):
    items = [0, 0, 0]
    items += s.y
    return len(items) == 3 or s.t < 7


def _yes(condition):
    return condition is not False


# Each is false first at t = 7 of rps:3, where y = (0, -2, 2), and true before that.
FOLLOWED = {
    "value": lambda s: s.t.value < 7,
    "a truth's value": lambda s: (s.t < 7).value,
    "str": lambda s: str(s.t) != "7",
    "repr of a vector": lambda s: repr(s.y) != "(0, -2, 2)",
    "format": lambda s: f"{s.t}" != "7",
    "percent": lambda s: "%d" % s.t != "7",  # noqa: UP031
    "str of a truth": lambda s: str(s.t < 7) == "True",
    "hash": lambda s: hash(s.t) != 7,
    "set": lambda s: s.t not in {7, 8},
    "dict of vectors": lambda s: s.y not in {(0, -2, 2): 1},
    "int": lambda s: int(s.t / 7) < 1,
    "index": lambda s: len(range(s.t)) < 7,
    "truth as index": lambda s: [True, False][s.t >= 7],
    "copy": lambda s: copy.copy(s.t) < 7,
    "deepcopy": lambda s: copy.deepcopy([s.y, s])[1].t < 7,
    "floor": lambda s: math.floor(s.t / 7) < 1,
    "ceil": lambda s: math.ceil(s.t / 6) < 2,
    "trunc": lambda s: math.trunc(-s.t / 7) == 0,
    "divmod": lambda s: divmod(s.t, 7)[0] == 0,
    "swapped divmod": lambda s: divmod(6, s.t)[0] > 0,
    "swapped modulo": lambda s: 6 % s.t != 6,
    "swapped power": lambda s: 2**s.t < 128,
    "negative power": lambda s: s.t**-1 > Fraction(1, 7),
    "fraction on the left": lambda s: Fraction(7) > +s.t,
    "truth equals number": lambda s: (s.t < 7) == s.t / s.t,
    "truth times truth": lambda s: (s.t < 7) * (s.t > 0) > 0,
    "truth below truth": lambda s: (s.t >= 7) < (s.t > 0),
    "sum of truths": lambda s: sum([s.t > 6, s.t > 5]) < 2,
    "and, or, invert": lambda s: ~(s.t >= 7) & ((s.t > 0) | False),
    "xor": lambda s: True ^ (s.t >= 7),
    "tuple plus vector": lambda s: ep.maximum((s.t, 0, 0) + 0 * s.y) < 7,
    "list plus vector": lambda s: len([0, 0, 0] + s.y) == 3 and s.t < 7,  # noqa: RUF005
    "list += vector": extending,
    "slice times number": lambda s: ep.maximum(s.t * (s.x[1:] * 0 + 1)) < 7,
    "in a vector": lambda s: 7 not in s.x * s.t,
    "count": lambda s: (s.x * s.t).count(7) == 0,
    "numpy": lambda s: (numpy.array(s.x) * s.t < 7).all(),
    "numpy on the left": lambda s: numpy.int64(7) > s.t,
    "numpy ints": lambda s: numpy.array(s.x * s.t, dtype=int).max() < 7,
    "sorted": lambda s: sorted(s.x * s.t)[-1] < 7,
    "builtins": lambda s: all(p < 7 for p in [max(s.x * s.t), min(s.t, 9)]),
    "a swallowed error": swallowing,
    "a caught division": dividing,
}
REFUSED = {
    "op": lambda s: s.t.op == "number",
    "args": lambda s: not s.energy.args,
    "pickle": lambda s: pickle.loads(pickle.dumps(s.t)) < 7,
    "pickle of a view": lambda s: pickle.loads(pickle.dumps(s)).t < 7,
    "getstate": lambda s: s.t.__getstate__() is None,
    "round": lambda s: round(s.t) < 7,
    "format with digits": lambda s: f"{s.t:.0f}" != "7",
    "is": lambda s: (s.t < 7) is not False,
    "is, in a helper": lambda s: _yes(s.t < 7),
}


def solver_alone(predicate):
    around = Surroundings(0.5, lambda frame: [])
    return attempt(ep.claim("c")(predicate), 3, around, met=True)


@pytest.mark.parametrize("name", FOLLOWED)
def test_what_is_followed_fails_where_it_should(name):
    (result,) = ep.check("rps:3", ep.claim("c")(FOLLOWED[name]), T=100)
    assert (result.verdict, result.witness.t) == ("refuted", 7)


@pytest.mark.parametrize("name", FOLLOWED)
def test_the_solver_alone_proves_none_of_them(name, monkeypatch):
    monkeypatch.setattr("exactplay.proving.prover.PLANS", ep.proving.prover.PLANS[:2])
    monkeypatch.setattr("exactplay.proving.attempt.witness_from", lambda *_: None)
    assert not solver_alone(FOLLOWED[name]).shown


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_refused_is_undecided_at_its_line(name):
    claim = ep.claim("c")(REFUSED[name])
    for result in (*ep.check("rps:3", claim), *ep.prove(claim, n=3), ep.hunt(claim, examples=9)):
        assert result.verdict == "undecided" and "test_ways_out.py, line" in result.note


def test_a_predicate_that_keeps_its_own_history_is_not_proved():
    seen = []

    def remembering(s):
        seen.append(1)
        return s.t > 0 if len(seen) < 10**6 else False

    with pytest.raises(ep.InputError, match="seen keeps something"):
        solver_alone(remembering)


def test_a_verdict_does_not_depend_on_its_neighbours():
    def meddling(s):
        s.n, s.energy = 1, 0
        return s.t > 0

    claims = [
        ep.claim("m")(meddling),
        *(ep.claim(f"c{i}")(p) for i, p in enumerate(FOLLOWED.values())),
    ]
    claims.append(ep.claim("low")(lambda s: s.energy < s.n))
    together = ep.check("rps:3", claims, T=100)
    alone = [ep.check("rps:3", claim, T=100)[0] for claim in claims]
    assert [r.to_json() for r in together] == [r.to_json() for r in alone]


def test_a_slice_of_a_matrix_compares_by_its_entries():
    claim = ep.claim("rows", games="any")(lambda s: s.A[1:] + s.A[:1] == [[0, 1], [2, 0]])
    assert ep.check("[[2,0],[0,1]]", claim, T=2)[0].verdict == "held"
    assert ep.check("[[3,0],[0,1]]", claim, T=2)[0].verdict == "refuted"


def test_a_vector_is_not_unequal_to_a_number():
    with pytest.raises(ep.InputError, match="two readings"):
        ep.check("rps:3", ep.claim("support")(lambda s: s.x != 0), T=2)
