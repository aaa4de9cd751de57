"""The search against an enumeration, round by round, of every dual that any rule can reach."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product
from operator import add
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from exactplay import extreme_regret
from exactplay.certificates.tables import optimum_certificate
from exactplay.dynamics.run import Run
from exactplay.dynamics.tiebreak import FIXED_RULES, read_tiebreak
from exactplay.games.game import Game
from exactplay.search import greatest, packed
from exactplay.search.symmetry import symmetries

ENTRIES = st.sampled_from([(0, 1), (-1, 0, 1), (-2, -1, 0, 0, 1, 3), (0, 1, Fraction(-1, 2))])
HORIZONS = st.sampled_from([14, 9, 5, 2, 1, 0])


@st.composite
def skew_matrices(draw):
    n, entries = draw(st.integers(1, 5)), st.sampled_from(draw(ENTRIES))
    if draw(st.booleans()):
        by_distance = [draw(entries) for _ in range(n)]
        half = [[by_distance[i - j] for j in range(n)] for i in range(n)]
    else:
        half = [[draw(entries) * (i > j) for j in range(n)] for i in range(n)]
    return [[half[i][j] - half[j][i] for j in range(n)] for i in range(n)]


@st.composite
def matrices(draw):
    m, n = draw(st.integers(1, 3)), draw(st.integers(1, 4))
    entries = st.sampled_from(draw(ENTRIES))
    if draw(st.booleans()):
        by_distance = [draw(entries) for _ in range(n)]
        return [[by_distance[(i - j) % n] for j in range(n)] for i in range(m)]
    return [[draw(entries) for _ in range(n)] for _ in range(m)]


def strategies(n):
    vertices = st.integers(0, n - 1).map(lambda i: vertex(i, n))
    weights = st.lists(st.integers(0, 2), min_size=n, max_size=n).filter(any)
    return vertices | weights.map(lambda w: [Fraction(k, sum(w)) for k in w])


@st.composite
def setups(draw):
    """(game, starts), with one start where learning is symmetric."""
    if draw(st.booleans()):
        A = draw(skew_matrices())
        learners = draw(st.integers(1, 2 if len(A) < 4 else 1))
        return Game(A), [draw(strategies(len(A))) for _ in range(learners)]
    A, total = draw(matrices()), draw(st.sampled_from([0, 1, Fraction(-2, 3)]))
    B = [[total - entry for entry in row] for row in A]
    if draw(st.booleans()):
        entries = st.sampled_from(draw(ENTRIES))
        B = draw(st.sampled_from([A, A[::-1], [[draw(entries) for _ in row] for row in A]]))
    game = Game(A, B)
    return game, [draw(strategies(size)) for size in game.shape]


def vertex(i, n):
    return [int(i == k) for k in range(n)]


def reachable_regrets(game, starts, T):
    """For each t up to T, the set of values that Reg(t) can take."""
    tables = [game.A, list(zip(*game.B, strict=True))][: len(starts)]

    def play(duals, earned, plays):
        payoffs = [[dot(row, plays[-1 - p]) for row in table] for p, table in enumerate(tables)]
        after = tuple(tuple(map(add, y, u)) for y, u in zip(duals, payoffs, strict=True))
        return after, earned + sum(map(dot, plays, payoffs))

    def best(y):
        return [vertex(i, len(y)) for i in range(len(y)) if y[i] == max(y)]

    layer, regrets = {play([[0] * len(start) for start in starts], 0, starts)}, []
    for t in range(T + 1):
        if t:
            layer = {play(y, earned, x) for y, earned in layer for x in product(*map(best, y))}
        regrets.append({max(y[0]) + max(y[-1]) - earned for y, earned in layer})
    return regrets


def dot(a, b):
    return sum(p * q for p, q in zip(a, b, strict=True) if q)


def search(game, starts, T, **options):
    start2 = starts[1] if len(starts) == 2 else None
    return extreme_regret(game, start=starts[0], start2=start2, T=T, **options)


def ties_of(found):
    steps = list(found.run.steps())[1:]
    duals = [[s.y] if found.run.setup.symmetric else [s.y, s.y2] for s in steps]
    return sum(y.count(max(y)) > 1 for both in duals for y in both)


@settings(max_examples=70)
@given(setups(), HORIZONS, st.sampled_from([63, 63, 18]))
def test_the_maximum_and_its_whole_curve(setup, T, word):
    worst = [max(values) for values in reachable_regrets(*setup, T)]
    curve = [(t, r) for t, r in enumerate(worst) if t == 0 or r > worst[t - 1]]
    # A short word overflows on the way, and a short window and small chunks are soon full.
    with (
        patch.multiple(greatest, _CROWD=0, _WORTH_ARRAYS=0),
        patch.multiple(packed, WORD_BITS=word, _WINDOW=3, _CHUNK_CELLS=200),
    ):
        in_arrays = search(*setup, T)
    for found in (search(*setup, T), in_arrays):
        assert (found.regret, found.optimal, list(found.curve)) == (worst[-1], True, curve)
        assert len(found.choices) == ties_of(found)
    assert optimum_certificate(found)["goal"] == "max"


@settings(max_examples=70)
@given(setups(), HORIZONS)
def test_the_minimum_and_its_cycle(setup, T):
    found = search(*setup, T, goal="min")
    assert (found.regret, found.optimal) == (min(reachable_regrets(*setup, T)[-1]), True)
    assert len(found.choices) == ties_of(found)
    assert optimum_certificate(found)["goal"] == "min"
    if found.cycle:
        assert search(*setup, 200, goal="min").regret == found.regret


@settings(max_examples=40)
@given(
    setups(),
    HORIZONS,
    st.sampled_from(["max", "min"]),
    st.sampled_from([{"beam": 1}, {"beam": 2}, {"max_states": 1}, {"max_states": 6}]),
)
def test_a_limited_search_is_attained_and_honest(setup, T, goal, limit):
    regrets = reachable_regrets(*setup, T)
    found = search(*setup, T, goal=goal, **limit)
    assert found.regret in regrets[-1]
    assert all(regret in regrets[t] for t, regret in found.curve)
    assert len(found.choices) == ties_of(found)
    pick = {"max": max, "min": min}[goal]
    plain = [Run(replace(found.run.setup, tiebreak=read_tiebreak(r))).regret for r in FIXED_RULES]
    assert found.regret == pick(found.regret, *plain, *(regrets[-1] if found.optimal else ()))


@given(skew_matrices())
def test_all_symmetries_of_a_skew_matrix_are_found(A):
    actions = range(len(A))
    assert symmetries(A, same_labels=True) == [
        p
        for p in permutations(actions)
        if all(A[p[i]][p[j]] == A[i][j] for i in actions for j in actions)
    ]


@given(matrices())
def test_all_symmetries_of_a_matrix_are_found(A):
    rows, columns = range(len(A)), range(len(A[0]))
    assert symmetries(A, same_labels=False) == [
        (*p, *(len(A) + j for j in q))
        for p, q in product(permutations(rows), permutations(columns))
        if all(A[p[i]][q[j]] == A[i][j] for i in rows for j in columns)
    ]


def test_a_large_group_gives_way_to_a_subgroup():
    identity = [vertex(i, 9) for i in range(9)]
    group = set(symmetries(identity, same_labels=False))
    assert len(group) == 120
    assert all(tuple(p[a] for a in q) in group for p in group for q in group)
