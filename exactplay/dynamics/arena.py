"""A game as the engine wants it: sparse integer columns over one denominator."""

from collections.abc import Mapping, Sequence
from math import lcm
from typing import Any

from exactplay.games.game import Game, nonzero_payoffs


def _is_zero(value: Any) -> bool:
    # An interval or a ramp cannot say, and need not.
    return hasattr(value, "denominator") and not value


class Arena:
    """`columns[p][j]` lists (i, payoff·denominator): what p's action i earns against action j.

    There is one player when learning is symmetric, and the opponent of p is always −1 − p.
    """

    def __init__(self, game: Game, symmetric: bool) -> None:
        row, column = nonzero_payoffs(game)
        tables = [row] if symmetric else [row, {(j, i): v for (i, j), v in column.items()}]
        self.sizes = game.shape[: len(tables)]
        self.denominator = lcm(*(v.denominator for table in tables for v in table.values()))
        self.columns: list[list[list[tuple[int, int]]]] = []
        for player, table in enumerate(tables):
            columns: list[list[tuple[int, int]]] = [[] for _ in range(self.sizes[-1 - player])]
            for (i, j), value in table.items():
                columns[j].append((i, value.numerator * (self.denominator // value.denominator)))
            self.columns.append(columns)

    def payoffs(self, player: int, against: Mapping[int, Any], factor: Any = 1) -> list[Any]:
        """factor · denominator · (what each action earns against a sparse vector)."""
        totals: list[Any] = [0] * self.sizes[player]
        columns = self.columns[player]
        for j, weight in against.items():
            weight = weight * factor
            for i, value in columns[j]:
                totals[i] += weight * value
        return totals

    def products(self, player: int, against: Sequence[Any]) -> list[Any]:
        """`payoffs` against a dense vector."""
        return self.payoffs(player, {j: p for j, p in enumerate(against) if not _is_zero(p)})

    def velocities(self, x: Sequence[Mapping[int, Any]], factor: Any) -> list[list[Any]]:
        """`payoffs` for every player, against the other's entry of `x`."""
        return [self.payoffs(player, x[-1 - player], factor) for player in range(len(x))]
