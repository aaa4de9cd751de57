"""The same run in double precision, as a plain script would do it: only ever drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isfinite
from typing import NamedTuple

from exactplay.dynamics.engine import segments
from exactplay.dynamics.run import Run
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.support.errors import Undecided

_MOST_WORK, _MOST_ROUNDS = 200_000, 2_000


class Drift(NamedTuple):
    """A float run beside the exact one, which is cut to the same length.

    `parts` is the first round in which the two play different sets of actions, if there is one.
    """

    exact: Run
    regrets: list[float]
    parts: int | None


def drift(setup: Setup) -> Drift:
    """Follow a run that fits a `float` plot, for as long as that is cheap."""
    rows, columns = setup.game.shape
    setup = replace(setup, T=min(setup.T, _MOST_ROUNDS, _MOST_WORK // (rows * columns)))
    try:
        supports, regrets = zip(*_rounds(setup), strict=True)
    except OverflowError:
        raise Undecided("the run does not fit in double precision") from None
    exact = (
        (t, [set(x) for x in segment.x])
        for segment in segments(setup, setup.T + 1)
        for t in range(segment.t, segment.end)
    )
    return Drift(Run(setup), list(regrets), next((t for t, s in exact if s != supports[t]), None))


def _rounds(setup: Setup) -> Iterator[tuple[list[set[int]], float]]:
    game, eta = setup.game, float(setup.eta)
    x = [list(map(float, start)) for start in setup.starts]
    sides = (game.A, list(zip(*game.B, strict=True)))[: len(x)]
    tables = [[list(map(float, row)) for row in side] for side in sides]
    y, earned = [[0.0] * len(play) for play in x], [0.0] * len(x)
    for _ in range(setup.T + 1):
        payoffs = [[_dot(row, x[-1 - p]) for row in table] for p, table in enumerate(tables)]
        y = [_moved(dual, v, eta) for dual, v in zip(y, payoffs, strict=True)]
        earned = [sofar + _dot(play, v) for sofar, play, v in zip(earned, x, payoffs, strict=True)]
        if not eta or not all(isfinite(value / eta) for dual in y for value in dual):
            raise OverflowError
        each = [max(dual) / eta - got for dual, got in zip(y, earned, strict=True)]
        yield [{i for i, p in enumerate(play) if p} for play in x], each[0] + each[-1]
        x = [_next_strategy(setup, *player) for player in zip(x, y, payoffs, strict=True)]


def _dot(left: Sequence[float], right: Sequence[float]) -> float:
    # sum() rounds differently from Python 3.12 on, which would change the figure.
    total = 0.0
    for a, b in zip(left, right, strict=True):
        total += a * b
    return total


def _moved(point: Sequence[float], v: Sequence[float], eta: float) -> list[float]:
    return [a + eta * b for a, b in zip(point, v, strict=True)]


def _next_strategy(setup: Setup, x: list[float], y: list[float], v: list[float]) -> list[float]:
    if not setup.ties:
        return _project(y if setup.leader else _moved(x, v, float(setup.eta)))
    top, previous = max(y), x.index(1) if 1 in x else None
    tied = tuple(i for i, value in enumerate(y) if value == top)
    action = FIXED_RULES[setup.tiebreak.name](tied, previous, len(y))
    return [float(i == action) for i in range(len(y))]


def _project(y: list[float]) -> list[float]:
    level, total = float("-inf"), 0.0
    for size, value in enumerate(sorted(y, reverse=True), 1):
        total += value
        level = max(level, (total - 1) / size)
    return [max(value - level, 0.0) for value in y]
