"""Claims about any opponent, any comparator, and norms."""

import operator
from fractions import Fraction as F
from random import Random

import pytest
import sympy

import exactplay as ep
from exactplay.proving.attempt import attempt
from exactplay.proving.prover import Surroundings

ANYONE = {"algo": "pgd", "games": "any", "opponent": "any", "since": 0}
RELATIONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


def on_a_game(game, predicate):
    return ep.check(game, ep.claim("c", on="game", games="any")(predicate), T=0)[0].verdict


def comparing(relation, a, b, c):
    return lambda g: relation(a * ep.norm(g.A[0]) + c, b * ep.norm(g.A[1]))


@pytest.mark.parametrize("relation", RELATIONS)
def test_sums_of_norms_compare_as_their_values_do(relation):
    random, vectors = Random(str(relation)), [(1, 1), (2, 2), (3, 4), (0, 0), (1, 2)]
    for _ in range(25):
        (u, v), (a, b, c) = random.choices(vectors, k=2), random.choices((-2, -1, 0, 1, 2, 5), k=3)
        truth = relation(a * sympy.Matrix(u).norm() + c, b * sympy.Matrix(v).norm())

        assert on_a_game([u, v], comparing(relation, a, b, c)) == ("held" if truth else "refuted")


def test_the_other_two_norms():
    def both(g):
        return (ep.norm(g.A[0], 1) == 7) & (ep.norm(g.A[0], "inf") == 4)

    assert on_a_game([[3, -4], [0, 0]], both) == "held"


def test_the_operator_norm_is_exact_at_equality():
    large = [[(-1) ** (i + j) for j in range(30)] for i in range(30)]
    assert on_a_game(large, lambda g: g.L == 30) == "held"
    assert on_a_game(large, lambda g: g.L < 30) == "refuted"
    assert on_a_game(ep.Game([[1, 0], [0, 1]], [[3, 4], [0, 0]]), lambda g: g.L == 5) == "held"
    # The golden ratio lies between neighbouring quotients of Fibonacci numbers.
    low, high = (F(int(sympy.fibonacci(k + 1)), int(sympy.fibonacci(k))) for k in (201, 202))
    assert on_a_game([[1, 1], [0, 1]], lambda g: (low < g.L) & (high > g.L)) == "held"
    assert on_a_game([[1, 1], [0, 1]], lambda g: low >= g.L) == "refuted"


def test_vertices_stand_for_every_comparator_only_in_a_convex_claim():
    def result(predicate):
        return ep.check("identity:2", ep.claim("c", **ANYONE)(predicate), algo="pgd", T=3)[0]

    assert "every comparator" in result(lambda s: ep.norm(s.comparator - s.x) <= 2).note
    assert "these comparators only" in result(lambda s: ep.norm(s.comparator) >= F(1, 2)).note
    witness = result(lambda s: ep.norm(s.comparator2) >= 1).witness
    assert witness.certificate["comparator2"] == ["1/2", "1/2"]


def test_a_claim_about_one_rule_is_not_applied_to_an_opponent():
    claim = ep.claim("c", games="any")(lambda s: s.column_regret >= 0)
    assert ep.check("identity:2", claim, opponent="repeat:1,2")[0].verdict == "not-applicable"


def test_an_opponent_who_may_be_anyone_has_no_memory():
    @ep.rule(memory="m")
    def nosy(me):
        me.m = me.payoff
        return ep.project(me.x + me.payoffs(me.other.m))

    with pytest.raises(ep.InputError, match="the other player's memory m"):
        ep.claim("c", algo=nosy, opponent="any")(lambda s: s.t >= 0)


@pytest.mark.parametrize(
    ("options", "predicate"),
    [
        ({"algo": "fp", "since": 1}, lambda s: s.action2 is not None),
        ({"algo": "fp", "since": 1}, lambda s: s.next.column_regret >= s.column_regret),
        ({}, lambda s: ep.maximum(s.comparator) == 1),
        ({}, lambda s: s.comparator == s.comparator2),
        ({}, lambda s: ep.norm(s.payoffs(s.x2)) <= F(99, 100) * s.L),
        ({}, lambda s: ep.maximum(ep.norm(row) ** 2 for row in (*s.A, *s.B)) >= s.L**2),
    ],
)
def test_the_solver_alone_proves_no_false_claim(options, predicate, monkeypatch):
    claim = ep.claim("c", **ANYONE | options)(predicate)
    assert not attempt(claim, 2, Surroundings(0.3, lambda frame: []), met=True).shown


def test_the_regret_bound_of_gradient_descent_is_proved():
    (result,) = ep.prove("descent-regret-bound", suite="classics", n=2)
    assert result.verdict == "proved"
    assert "any opponent" in result.scope and "every comparator" in result.scope


def test_a_hypothesis_that_the_comparators_tried_do_not_meet_leaves_a_claim_untested():
    given = {"inside": lambda g: (g.comparator[0] > F(1, 10)) & (g.comparator[0] < F(1, 5))}
    claim = ep.claim("c", algo="pgd", games="any", given=given)(lambda s: s.x[0] >= 2)
    (result,) = ep.check("matching-pennies", claim, algo="pgd", eta="1/100", T=1)
    assert result.verdict == "untested" and "these comparators only" in result.note
    assert ep.check("matching-pennies", claim, algo="gd", T=1)[0].verdict == "not-applicable"
