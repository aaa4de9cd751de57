"""A game as the engine wants it: sparse integer columns over one denominator."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import zip_longest
from math import lcm
from operator import mul
from typing import TypeVar

from exactplay.games.game import Game, nonzero_payoffs, row_payoffs
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.ramp import Ramp, ramp
from exactplay.numbers.unreduced import is_long, over_one, shared

# Whole weights give whole payoffs.
Weight = TypeVar("Weight", int, Number)


class Arena:
    """`columns[p][j]` lists (i, payoff·denominator): what p's action i earns against action j.

    There is one player when learning is symmetric, and the opponent of p is always −1 − p.
    """

    def __init__(self, game: Game, symmetric: bool) -> None:
        tables = [row_payoffs(game)]
        if not symmetric:
            tables.append({(j, i): v for (i, j), v in nonzero_payoffs(game)[1].items()})
        self.sizes = sizes = game.shape[: len(tables)]
        self.denominator = unit = lcm(*{v.denominator for table in tables for v in table.values()})
        self.columns: list[list[list[tuple[int, int]]]] = []
        for player, table in enumerate(tables):
            columns: list[list[tuple[int, int]]] = [[] for _ in range(sizes[-1 - player])]
            for (i, j), v in table.items():
                columns[j].append(
                    (i, int(v) if unit == 1 else int(unit // v.denominator * v.numerator))
                )
            self.columns.append(columns)

    def payoffs(
        self, player: int, against: Mapping[int, Weight], factor: Weight = 1
    ) -> list[Weight]:
        """factor · denominator · (what each action earns against a sparse vector)."""
        totals: list[Weight] = [0] * self.sizes[player]
        columns = self.columns[player]
        for j, weight in against.items():
            weight = weight * factor
            for i, value in columns[j]:
                totals[i] += weight * value
        return totals

    def products(self, player: int, against: Sequence[Number]) -> list[Number]:
        """`payoffs` against a dense vector, which may hold ramps."""
        if Ramp in map(type, against):
            span = next(value.span for value in against if type(value) is Ramp)
            powers = zip_longest(*[v.c if type(v) is Ramp else (v,) for v in against], fillvalue=0)
            totals = zip(*[self.products(player, part) for part in powers], strict=True)
            return [ramp(list(coefficients), span) for coefficients in totals]
        if is_long(against):
            tops, bottom = over_one(against)
            return shared(self.payoffs(player, {j: p for j, p in enumerate(tops) if p}), bottom)
        if self._is_dense:
            return [sum(map(mul, row, against)) for row in self._rows[player]]
        return self.payoffs(player, dict(enumerate(against)))

    @cached_property
    def _is_dense(self) -> bool:
        return 4 * sum(map(len, self.columns[0])) >= self.sizes[0] * self.sizes[-1]

    @cached_property
    def _rows(self) -> list[list[tuple[int, ...]]]:
        units = [
            [self.payoffs(p, {j: 1}) for j in range(self.sizes[-1 - p])]
            for p in range(len(self.sizes))
        ]
        return [list(zip(*columns, strict=True)) for columns in units]

    def velocities(self, x: Sequence[Mapping[int, Number]], factor: Number) -> list[list[Number]]:
        """`payoffs` for every player, against the other's entry of `x`."""
        first = self.payoffs(0, x[-1], factor)
        return [first] if len(x) == 1 else [first, self.payoffs(1, x[0], factor)]
