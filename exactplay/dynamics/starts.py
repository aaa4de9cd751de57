"""Strategies and dual vectors as users give them."""

import re
from fractions import Fraction
from typing import Any

from exactplay.numbers.parse import exact
from exactplay.numbers.text import brief, show
from exactplay.support.errors import InputError

Strategy = tuple[Fraction, ...]


def strategy_text(strategy: Strategy) -> str:
    """`e2` for a vertex, else the probabilities."""
    return f"e{strategy.index(1) + 1}" if 1 in strategy else ",".join(map(show, strategy))


def vertex(action: int, n: int) -> Strategy:
    """The strategy that plays one action, counted from 0."""
    return tuple(Fraction(i == action) for i in range(n))


def _vector(given: Any, n: int, what: str, literal: bool, example: str) -> Strategy:
    values = given.strip().lower().strip("()[]").split(",") if isinstance(given, str) else given
    try:
        vector = tuple(exact(value, literal=literal) for value in values)
    except (InputError, TypeError) as error:
        raise InputError(f"{what}: {error}; give {example}") from None
    if len(vector) != n:
        raise InputError(f"{what} has {len(vector)} entries, but there are {n} actions")
    return vector


def read_dual(given: object, n: int, what: str, literal: bool) -> Strategy | None:
    """None if it is 0."""
    vector = () if given is None else _vector(given, n, what, literal, "numbers, as in 0,1/2,-1")
    return vector if any(vector) else None


def read_strategy(start: object, n: int, what: str, literal: bool = False) -> Strategy:
    """`e2`, `uniform`, or the probabilities. `what` names it in an error."""
    if isinstance(start, str):
        text = start.strip().lower()
        if text == "uniform":
            return (Fraction(1, n),) * n
        if pure := re.fullmatch(r"e_?([0-9]{1,9})", text):
            if not 1 <= int(pure[1]) <= n:
                raise InputError(f"{what} {text} is not among the vertices e1 to e{n}")
            return vertex(int(pure[1]) - 1, n)
    strategy = _vector(start, n, what, literal, "e2, uniform or 0.3,0.4,0.3")
    if min(strategy) < 0:
        raise InputError(f"{what} has a negative entry, {brief(min(strategy))}")
    if sum(strategy) != 1:
        total = show(sum(strategy))
        raise InputError(f"{what} must sum to 1, but sums to {total[:60]}{'…' * (len(total) > 60)}")
    return strategy
