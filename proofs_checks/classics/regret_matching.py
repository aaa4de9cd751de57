"""Regret Matching+: against anyone its regret is of order √T, but its play need not settle."""

from fractions import Fraction

from exactplay import State, Term, Truth, Vector, below_root, claim, dot, maximum, minimum, run

_ANY_GAME = {"source": "the regret of RM+", "algo": "rm+", "games": "any", "opponent": "any"}
_UNSETTLING = [[-3, 0, 3], [0, -3, 4], [0, 0, -1]]


def _regrets(s: State) -> Vector:
    """What each action would have gained in this round."""
    payoffs = s.payoffs(s.x2)
    return payoffs - dot(s.x, payoffs)


def _square(vector: Vector) -> Term:
    return dot(vector, vector)


def _squares_before(s: State) -> Term:
    squares: Term = s.sum(lambda r: _square(_regrets(r)))
    return squares


@claim(**_ANY_GAME, since=0)
def clipped_regrets_dominate(s: State) -> Truth:
    """The clipped regrets R are never below the true ones."""
    return minimum(s.memory.R - s.sum(_regrets)) >= 0


@claim(**_ANY_GAME, since=0)
def clipped_regrets_grow_slowly(s: State) -> Truth:
    """‖R‖² is at most the sum of ‖r‖² over the rounds so far."""
    return _square(s.memory.R) <= _squares_before(s)


@claim(**_ANY_GAME, since=0)
def regret_matching_bound(s: State) -> Truth:
    """The row player's regret over the rounds so far is at most the
    square root of the sum of ‖r‖²."""
    return below_root(maximum(s.sum(_regrets)), _squares_before(s))


@claim(
    source="the last iterate of RM+",
    algo="rm+",
    games=lambda: _UNSETTLING,
    since=300,
    examples=[run(_UNSETTLING, algo="rm+", T=300)],
    expect="refuted",
    remark="A finite run cannot refute convergence itself, only a rate such as this one.",
)
def last_iterate_settles(s: State) -> Truth:
    """On [[−3,0,3],[0,−3,4],[0,0,−1]], the strategies' own gap is below 1/10 from round 300 on."""
    return s.gap < Fraction(1, 10)
