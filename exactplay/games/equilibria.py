"""Exact equilibria of zero-sum and constant-sum games."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from gmpy2 import gcd, lcm, mpq, mpz

from exactplay.games.game import Game, row_payoffs
from exactplay.games.minimax import Strategies, optimal_strategies
from exactplay.numbers.convert import fraction
from exactplay.numbers.simplex import normalise
from exactplay.support.deadline import Deadline, Timeout
from exactplay.support.errors import InputError, Undecided
from exactplay.support.limits import SOLVE_SECONDS


@dataclass(frozen=True)
class Solution:
    """The row player's value, and an optimal strategy for each player.

    Every action is either played or strictly worse than the value. So no equilibrium plays an
    action that these leave out, and `interior` says whether any equilibrium has full support.
    """

    value: Fraction
    row: tuple[Fraction, ...]
    column: tuple[Fraction, ...]
    interior: bool


def solve(game: Game, *, seconds: float = SOLVE_SECONDS, timeout: Timeout = None) -> Solution:
    """Solve a zero-sum or constant-sum game, or raise `Undecided` after `seconds`.

    >>> solve(Game([[0, -1, 0], [0, 0, -1], [0, 1, -1]])).value
    Fraction(-1, 3)
    """
    if game.constant_sum is None:
        raise InputError(
            f"only zero-sum and constant-sum games can be solved, and in {game} "
            "the two payoffs do not add up to the same number in every cell; "
            "for the equilibria of a general-sum game, use Gambit (gambit-enummixed)"
        )
    return Deadline.after(timeout).run(lambda: _solved(game, seconds))


def _solved(game: Game, seconds: float) -> Solution:
    for row, column in _candidates(game, seconds):
        value = _confirmed_value(game, row, column)
        if value is not None:
            played = tuple(map(fraction, row))
            against = played if column is row else tuple(map(fraction, column))
            return Solution(fraction(value), played, against, all(row) and all(column))
    raise Undecided("the solver's answer failed the exact best-response test")


def _candidates(game: Game, seconds: float) -> Iterator[Strategies]:
    """Pairs of strategies to test, the cheapest to find first."""
    if game.weights:
        strategy = _rps_strategy([mpq(a.numerator, a.denominator) for a in game.weights])
        yield strategy, strategy
        return
    rows, columns = game.shape
    yield [mpq(1, rows)] * rows, [mpq(1, columns)] * columns
    entries = row_payoffs(game)
    diagonal = [entries.get((i, i), 0) for i in range(rows)]
    if rows == columns == len(entries) and min(diagonal) > 0:
        inverses = [mpq(entry.denominator, entry.numerator) for entry in diagonal]
        yield normalise(inverses), normalise(inverses)
    yield from optimal_strategies(game, seconds)


def _confirmed_value(game: Game, row: Sequence[mpq], column: Sequence[mpq]) -> mpq | None:
    """The value, if each player's best responses are exactly the actions played; else None."""
    if any(min(strategy) < 0 or sum(strategy) != 1 for strategy in (row, column)):
        return None
    # Sums of whole numbers need no gcd, which would dominate when denominators are long.
    x, y = _whole_multiple(row), _whole_multiple(column)
    gains, losses = [mpz(0)] * len(x), [mpz(0)] * len(y)
    for (i, j), entry in row_payoffs(game).items():
        top, bottom = entry.as_integer_ratio()
        payoff = top if bottom == 1 else mpq(top, bottom)
        gains[i] += payoff * y[j]
        losses[j] += payoff * x[i]
    best, least = max(gains), min(losses)
    if any((gain == best) != (share > 0) for gain, share in zip(gains, x, strict=True)):
        return None
    if any((loss == least) != (share > 0) for loss, share in zip(losses, y, strict=True)):
        return None
    return mpq(best) / sum(y)


def _rps_strategy(a: Sequence[mpq]) -> list[mpq]:
    """The equilibrium of weighted RPS, from (Ax)ᵢ = aᵢ₋₁xᵢ₋₁ − aᵢxᵢ₊₁."""
    n = len(a)
    x = [mpq(0)] * n
    # Steps of two reach every action if n is odd, and one parity class if it is even.
    for start in (0,) if n % 2 else (0, 1):
        cycle = [i % n for i in range(start, 2 * n if n % 2 else n, 2)]
        *shares, growth = _shares_along(a, cycle, mpq(1), 0)
        if growth > 1:
            continue
        if growth < 1:
            # Unbalanced: close the cycle by making each skipped action lose by one same margin.
            first = _shares_along(a, cycle, mpq(0), 1)[-1] / (1 - growth)
            shares = _shares_along(a, cycle, first, 1)[:-1]
        for i, share in zip(cycle, _whole_multiple(shares), strict=True):
            x[i] = mpq(share)
    return normalise(x)


def _shares_along(a: Sequence[mpq], cycle: Sequence[int], first: mpq, margin: int) -> list[mpq]:
    """Once round the cycle, keeping (Ax)ᵢ₊₁ = −margin. The last share is the first's again."""
    shares = [first]
    for i in cycle:
        shares.append((a[i] * shares[-1] + margin) / a[(i + 1) % len(a)])
    return shares


def _whole_multiple(vector: Sequence[mpq]) -> list[int]:
    """The smallest whole vector in the same direction."""
    scale = lcm(*(entry.denominator for entry in vector))
    scaled = [entry.numerator * (scale // entry.denominator) for entry in vector]
    common = gcd(*scaled)
    return [entry // common for entry in scaled]
