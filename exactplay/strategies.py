"""Hypothesis strategies for testing your own code on small exact setups.

Numbers are small, so that ties and boundaries are common. Every draw is also among fewer than 100
options, which keeps Hypothesis from mixing in constants that it finds in the loaded modules.
"""

from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.games.families import rps
from exactplay.games.game import Game
from exactplay.hunting.draws import PAYOFFS, SHARES, STEPSIZES, WEIGHTS, Picks
from exactplay.numbers.convert import fraction

__all__ = ["games", "rps_games", "skew_games", "starts", "stepsizes", "tiebreaks"]

_SIZES = st.integers(3, 5)


def _exactly(count: int, elements: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
    return st.tuples(*[elements] * count)


def _size(draw: st.DrawFn, n: int | None) -> int:
    return draw(_SIZES) if n is None else n


_WEIGHTS = [st.sampled_from([*map(fraction, palette)]) for palette in WEIGHTS]
_PAYOFFS = st.sampled_from([*map(fraction, PAYOFFS)])


@st.composite
def rps_games(draw: st.DrawFn, n: int | None = None) -> Game:
    """Weighted RPS on n actions (by default 3 to 5), often with equal or balanced weights."""
    size = _size(draw, n)
    weights = list(draw(_exactly(size, draw(st.sampled_from(_WEIGHTS)))))
    if size % 2 == 0 and draw(st.integers(0, 2)) == 2:
        weights[1::2] = draw(st.permutations(weights[::2]))
    return rps(weights)


@st.composite
def skew_games(draw: st.DrawFn, n: int | None = None) -> Game:
    """Any game with A = −Aᵀ on n actions."""
    size = _size(draw, n)
    rows = [[Fraction(0)] * size for _ in range(size)]
    for i in range(size):
        for j in range(i):
            rows[i][j] = draw(_PAYOFFS)
            rows[j][i] = -rows[i][j]
    return Game(rows)


@st.composite
def games(draw: st.DrawFn, n: int | None = None, *, zero_sum: bool = True) -> Game:
    """A game with n rows and up to n columns; a bimatrix game unless `zero_sum`."""
    size = _size(draw, n)
    matrices = _exactly(size, _exactly(size - draw(st.integers(0, size // 2)), _PAYOFFS))
    return Game(draw(matrices), None if zero_sum else draw(matrices))


@st.composite
def starts(draw: st.DrawFn, n: int) -> tuple[Fraction, ...]:
    """A strategy on n actions: a vertex, or a point with a small denominator."""
    low, high = draw(st.sampled_from(SHARES))
    shares = list(draw(_exactly(n, st.integers(low, high))))
    if not any(shares):
        shares[draw(st.integers(0, min(n, 99) - 1))] = 1
    return tuple(Fraction(share, sum(shares)) for share in shares)


def stepsizes() -> st.SearchStrategy[Fraction]:
    """Constant stepsizes from 1/10 to 60."""
    return st.sampled_from([*map(fraction, STEPSIZES)])


def tiebreaks() -> st.SearchStrategy[Any]:
    """The named rules, and erratic ones; each can be passed to `run` as `tiebreak`."""
    erratic = st.lists(st.integers(0, 5), min_size=2, max_size=13).map(tuple).map(Picks)
    return st.sampled_from(list(FIXED_RULES)) | erratic
