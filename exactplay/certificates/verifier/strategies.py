"""Strategies, the maps that give them, and the named rules and tiebreaks."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate

from exactplay.certificates.verifier.arithmetic import (
    ONE,
    ZERO,
    Interval,
    Scalar,
    Vector,
    dot,
    enclose,
    first_value,
    is_zero,
    largest,
    precision,
    quotient,
    require,
)

TIEBREAKS: dict[str, Callable[[list[int], int | None, int], int | None]] = {
    "first": lambda tied, before, n: min(tied),
    "last": lambda tied, before, n: max(tied),
    "stay": lambda tied, before, n: before if before in tied else min(tied),
    "tournament": lambda tied, before, n: 0 if 0 in tied and n - 1 in tied else max(tied),
}
_STEP, _REGRET = "eta*me.payoff", "(me.payoff - dot(me.x, me.payoff))"
_TRIAL = "project(other.x + eta*other.payoff)"
# For each name, what `initial` and `lines` would say in a certificate that brought its own rule.
NAMED_RULES: dict[str, tuple[dict[str, str], dict[str, str]]] = {
    "fp": ({}, {"next.x": "best_response(me.y)"}),
    "gd": ({}, {"next.x": "project(me.y)"}),
    "pgd": ({}, {"next.x": f"project(me.x + {_STEP})"}),
    "mwu": ({}, {"next.x": "softmax(me.y)"}),
    "ofp": ({}, {"next.x": "best_response(me.y + me.payoff)"}),
    "ogd": ({}, {"next.x": f"project(me.y + {_STEP})"}),
    "omwu": ({}, {"next.x": f"softmax(me.y + {_STEP})"}),
    "hedge": (
        {"next.w": "me.start"},
        {"next.w": f"me.w*exp({_STEP})", "next.x": "normalise(next.w)"},
    ),
    "opgd": (
        {"next.p": "me.start"},
        {"next.p": f"project(me.p + {_STEP})", "next.x": f"project(next.p + {_STEP})"},
    ),
    "eg": ({}, {"next.x": f"project(me.x + eta*me.payoffs({_TRIAL}))"}),
    "rm": (
        {"next.R": "0*me.x"},
        {"next.R": f"me.R + {_REGRET}", "next.x": "normalise(positive(next.R))"},
    ),
    "rm+": (
        {"next.R": "0*me.x"},
        {"next.R": f"positive(me.R + {_REGRET})", "next.x": "normalise(next.R)"},
    ),
    "prm+": (
        {"next.R": "0*me.x"},
        {
            "next.R": f"positive(me.R + {_REGRET})",
            "next.x": f"normalise(positive(next.R + {_REGRET}))",
        },
    ),
}
# The opponent of a search: every action is tied, so the choices are its moves.
ANY_ACTION: tuple[dict[str, str], dict[str, str]] = {}, {"next.x": "best_response(0*me.x)"}
WITHOUT_STEPSIZE = ("any", "fp", "ofp", "rm", "rm+", "prm+")


def strategy(x: Vector, n: int, name: str) -> Vector:
    """x, unless it is certainly no strategy."""
    if precision(x):
        excess = enclose(sum(x, -ONE), 30).signs()
        possible = 0 in excess and all(max(enclose(p, 30).signs()) >= 0 for p in x)
    else:
        possible = all(p >= 0 for p in x) and sum(x) == 1
    require(len(x) == n and possible, f"{name} is not a strategy")
    return x


def support(x: Sequence[Scalar]) -> list[int]:
    return [i for i, p in enumerate(x) if not is_zero(p) and p > 0]


def pure(x: Sequence[Scalar]) -> int | None:
    played = support(x)
    return played[0] if len(played) == 1 else None


def _level(y: Vector) -> Scalar:
    sums = accumulate(y)
    return largest([(total - 1) / Fraction(count) for count, total in enumerate(sums, 1)])


def project(y: Vector) -> Vector:
    """The strategy nearest to y: what is left of y above a level, which makes the sum 1."""
    if digits := precision(y):
        # The level rises with every coordinate, so the ends of y give its ends.
        ends = zip(*((p.low, p.high) for p in (enclose(value, digits) for value in y)), strict=True)
        low, high = (_level([Interval(e, e, digits) for e in sorted(s)[::-1]]) for s in ends)
        level: Scalar = Interval(enclose(low, digits).low, enclose(high, digits).high, digits)
    else:
        kept = sorted(y, key=first_value)
        total = sum(kept, ZERO)
        while first_value(kept[0]) <= first_value(level := quotient(total - 1, len(kept))):
            total -= kept.pop(0)
    x = [largest([value - level, ZERO]) for value in y]
    alone = sum(not is_zero(p) for p in x) == 1
    return [p if is_zero(p) or not alone else ONE for p in x]


def normalise(weights: Vector) -> Vector:
    require(all(weight >= 0 for weight in weights), "a weight is negative")
    total = sum(weights, ZERO)
    if total == 0:
        return [Fraction(1, len(weights))] * len(weights)
    played = [weight for weight in weights if not is_zero(weight)]
    if len(played) == 1:
        return [w if is_zero(w) else ONE for w in weights]
    if not precision(played) or not all(enclose(weight, 30).low > 0 for weight in played):
        return [w if is_zero(w) else quotient(w, total) for w in weights]
    # Each weight occurs once in its share, so the intervals widen no more than they must.
    before, after = ([*accumulate(side, initial=ZERO)] for side in (weights, weights[::-1]))
    parts = zip(weights, before, after[-2::-1], strict=False)
    return [w if is_zero(w) else quotient(ONE, quotient(a + b, w) + 1) for w, a, b in parts]


def exponentials(y: Vector, digits: int) -> tuple[Interval, Vector]:
    """A shift, and exp(y − shift)."""
    top = enclose(largest(y), digits).high
    shift = Interval(top, top, digits)
    return shift, [enclose(value - shift, digits).rising("exp") for value in y]


def potential(response: str | None, y: Vector, digits: int) -> Scalar:
    """The energy that belongs to a map from y to a strategy."""
    require(response is not None, "this rule has no energy")
    if response == "best_response":
        return largest(y)
    if response == "project":
        x = project(y)
        return dot(x, y) - quotient(dot(x, x), 2)
    shift, weights = exponentials(y, digits)
    return shift + enclose(sum(weights), digits).rising("ln")


def region(y: Vector) -> tuple[int, ...] | None:
    top = y.index(max(y))
    for ends in ((top,), (top, (top + 1) % len(y)), ((top - 1) % len(y), top)):
        rest = [value for j, value in enumerate(y) if j not in ends]
        if all(sum(y[i] - value for i in ends) > 1 for value in rest):
            return ends if y[top] - min(y[i] for i in ends) <= 1 else None
    return None
