"""One learner against anyone: FP's regret can be linear, unlike that of pgd and Hedge."""

from fractions import Fraction

from exactplay import (
    State,
    Term,
    Truth,
    below_root,
    claim,
    dot,
    implies,
    log,
    maximum,
    minimum,
    norm,
    run,
)

_IDENTITY, _LEANING = [[1, 0], [0, 1]], (Fraction(3, 4), Fraction(1, 4))
_LED = {
    "source": "FP against an alternating opponent",
    "games": lambda: _IDENTITY,
    "opponent": "any",
    "examples": [run(_IDENTITY, start2=_LEANING, opponent="repeat:2,1", T=500)],
}
_ANYONE = {"games": "any", "opponent": "any", "since": 0}
_DESCENT = {"source": "online gradient descent", "algo": "pgd", **_ANYONE}


@claim(
    **_LED,
    given={"the opponent starts at (3/4, 1/4)": lambda g: g.start2 == _LEANING},
    expect="held",
)
def alternation_costs_linear_regret(s: State) -> Truth:
    """On the 2×2 identity, against 2, 1, 2, 1 and so on, FP's regret is at least t/2 − 1/4."""
    strays = s.sum(lambda r: abs(r.next.x2[1] - (r.t + 1) % 2))
    return implies(strays == 0, s.row_regret >= s.t / 2 - Fraction(1, 4))


@claim(**_LED, expect="refuted")
def root_regret_against_anyone(s: State) -> Truth:
    """On the 2×2 identity, FP's regret is at most 10√(t + 1) whatever the opponent does."""
    return below_root(s.row_regret, 100 * (s.t + 1))


def _gain(s: State) -> Term:
    """η times what the comparator would have gained in this round."""
    return dot(s.comparator - s.x, s.step(s.x2))


def _squared_step(s: State) -> Term:
    return norm(s.step(s.x2)) ** 2


def _distance(s: State) -> Term:
    return norm(s.comparator - s.x) ** 2


@claim(**_DESCENT)
def descent_step(s: State) -> Truth:
    """One round's regret is paid for by the approach to the comparator, and the squared step."""
    return 2 * _gain(s) <= _distance(s) - _distance(s.next) + _squared_step(s)


@claim(**_DESCENT)
def descent_regret_bound(s: State) -> Truth:
    """Against any p, the regret of pgd is at most ‖p − x⁰‖²/2η plus η/2 times the sum of ‖u‖²."""
    bound: Term = norm(s.comparator - s.start) ** 2 + s.sum(_squared_step)
    gained: Term = s.sum(_gain)
    return 2 * gained <= bound


def _squared_spread(s: State) -> Term:
    step = s.step(s.x2)
    return (maximum(step) - minimum(step)) ** 2


@claim(
    source="the regret of Hedge",
    algo="hedge",
    **_ANYONE,
    given={"a uniform start": lambda g: g.start == Fraction(1, g.n)},
    examples=[run(_IDENTITY, algo="hedge", start="uniform", opponent="repeat:2,1", T=50)],
    expect="held",
)
def hedge_regret_bound(s: State) -> Truth:
    """Hedge's regret is at most log n/η plus η/8 times the sum of (max u − min u)²."""
    gained: Term = s.sum(_gain)
    spreads: Term = s.sum(_squared_spread)
    bound: Term = log(s.n) + spreads / 8
    return gained <= bound
