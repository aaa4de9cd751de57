"""Many single rounds of an exact run as a table, with each column computed when it is first read.

`Round` defines the quantities. The common ones are tuned here, and tests hold the two equal.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate, repeat, zip_longest
from operator import add, mul, sub

from exactplay.checking.tables.chain import Link, Running
from exactplay.checking.tables.columns import SumKey, recipe
from exactplay.checking.tables.rows import OF_A_PHASE, RunPoint, of_a_phase, running_of
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.stage import MIXED
from exactplay.dynamics.rounds import Round
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import arena_of, constant_step
from exactplay.numbers.convert import plain
from exactplay.numbers.unreduced import is_long, unit
from exactplay.record.evaluate import Value
from exactplay.record.tree import Node

_COMBINED: dict[str, Callable[[Value, Value], Value]] = {"sum": add, "max": max, "min": min}


class Sheet(dict[str | SumKey, Sequence[Value]]):
    """The first `counts[i]` rounds of each link, which for a step's claims are consecutive."""

    __slots__ = ("_points", "_sums", "counts", "links", "parts", "world")

    def __init__(self, world: RunWorld, links: Sequence[Link], counts: Sequence[int]) -> None:
        self.world, self.links, self.counts = world, links, counts
        self.parts = [*zip([link.segment for link in links], counts, strict=True)]
        self._points: list[RunPoint] = []
        self._sums: dict[Running, list[Value]] = {}

    def point(self, row: int) -> RunPoint:
        """One row, for the predicate itself."""
        self._points = self._points or [RunPoint(self.world, *place) for place in self._rows()]
        return self._points[row]

    def _rows(self) -> list[tuple[Link, int]]:
        pairs = zip(self.links, self.counts, strict=True)
        return [(link, k) for link, count in pairs for k in range(count)]

    def __missing__(self, key: str | SumKey) -> Sequence[Value]:
        if not isinstance(key, str):
            column = self._running(key[0])[key[0].data.end.offset :]
        else:
            column = self[key[1:]][1:] if key[0] == "+" else self._column(key)
        self[key] = column
        return column

    def _column(self, name: str) -> Sequence[Value]:
        kind, detail, player, twin, compute = recipe(name)
        world = self.world
        world.reads.add(name.partition(":")[0])
        if twin and world.symmetric:
            return self[twin]
        if kind == "payoffs":
            return self._products(player, detail)
        if kind == "regret_with":
            raise LookupError("each row would cost a run, so only those that are needed are asked")
        if kind in _TUNED and (column := _TUNED[kind](self, player)):
            return column
        return [compute(Round(link.stretch, k)) for link, k in self._rows()]

    def _running(self, node: Node) -> Sequence[Value]:
        running = running_of(self.world, node)
        if running not in self._sums:
            combined, totals = _COMBINED[running.kind], [total := self.links[0].carried(running)]
            for k in range(sum(self.counts) - 1):
                entries = running.of_row(self, k)
                totals.append(total := tuple(map(combined, total, entries) if total else entries))
            for link, row in zip(self.links, accumulate(self.counts, initial=0), strict=False):
                link.totals[running] = totals[row]
            self._sums[running] = [*map(running.value, totals)]
        return self._sums[running]

    def _products(self, player: int, source: str) -> list[Value]:
        """Each product from the last, since few entries of a vector change in a round."""
        arena, column, size = arena_of(self.world.setup), [], len(self[source][0])
        if is_long(self[source][-1]):
            return [self.world.products(vector, player) for vector in self[source]]
        share, last, totals = unit(arena.denominator), [0] * size, [0] * arena.sizes[player]
        for vector in self[source]:
            change = {j: vector[j] - last[j] for j in range(size) if vector[j] != last[j]}
            column.append(totals := [*map(add, totals, arena.payoffs(player, change, share))])
            last = vector
        return column

    def _rounds(self, _: int) -> Sequence[int]:
        first = self.parts[0][0].t
        return range(first, first + sum(self.counts))

    def _actions(self, player: int) -> list[Value]:
        column: list[Value] = []
        for segment, count in self.parts:
            play = segment.x[player]
            column += [*play] * count if len(play) == 1 else [MIXED] * count
        return column

    def _strategies(self, player: int) -> list[Value]:
        column, nothing = [], [0] * len(self.parts[0][0].y[player])
        for segment, count in self.parts:
            x, share = nothing.copy(), unit(segment.x_scale)
            for i, p in segment.x[player].items():
                x[i] = p * share
            column += [x] * count
        return column

    def _numerators(self, player: int) -> list[Value]:
        column = []
        for segment, count in self.parts:
            column.append(y := segment.y[player])
            while count > 1:
                column.append(y := [*map(add, y, segment.v[player])])
                count -= 1
        return column

    def _units(self, _: int) -> list[Value]:
        """What each row's numerators are to be multiplied by."""
        column: list[Value] = []
        scale, share = 1, unit(1)
        for segment, count in self.parts:
            if segment.scale != scale:
                share = unit(scale := segment.scale)
            column += [share] * count
        return column

    def _duals(self, player: int) -> list[Value]:
        pairs = zip(self["numerators2" if player else "numerators"], self["units"], strict=True)
        return [y if type(share) is int else [a * share for a in y] for y, share in pairs]

    def _energies(self, player: int) -> list[Value] | None:
        setup, duals = self.world.setup, self["numerators2" if player else "numerators"]
        if setup.responses[player] == "best_response":
            return [max(y) * share for y, share in zip(duals, self["units"], strict=True)]
        if setup.leader != "project":
            return None
        # After round 0, x is the projection of y; so φ* = ⟨x, y − x/2⟩, which moves at ⟨x, v⟩.
        column: list[Value] = []
        for link, (segment, count) in zip(self.links, self.parts, strict=True):
            if segment.t:
                column += _projected_energies(segment, player, count)
            else:
                column.append(Round(link.stretch, 0).energy(player))
        return column

    def _regrets(self, _: int) -> list[Value] | None:
        if not self.world.symmetric:
            return [*map(add, self["row_regret"], self["column_regret"])]
        return self._regrets_of(0, 2)

    def _regrets_of(self, player: int, times: int = 1) -> list[Value] | None:
        """Where y is η times the total payoffs, the next round's gives the regret."""
        setup, (last, count) = self.world.setup, self.parts[-1]
        if setup.alternate or setup.dual or setup.dual2:
            return None
        factor, units = times / constant_step(setup, player), self["units"]
        best = [*map(max, self["numerators2" if player else "numerators"][1:])]
        best.append(max(map(add, last.y[player], [count * b for b in last.v[player]])))
        if units.count(units[0]) == len(units):
            best = [*map(mul, best, repeat(plain(units[0] * factor)))]
        else:
            best = [
                a * share * factor for a, share in zip(best, [*units[1:], units[-1]], strict=True)
            ]
        if setup.symmetric:
            return best
        incomes = [self.links[0].stretch.earned[player]]
        for segment, count in self.parts:
            each = sum([p * segment.v[player][i] for i, p in segment.x[player].items()])
            incomes += [each * (factor * unit(segment.x_scale * segment.scale))] * count
        return [*map(sub, best, [*accumulate(incomes)][1:])]

    def _played(self, player: int) -> list[Value]:
        column = [totals := list(self.links[0].stretch.played[player])]
        for x in self["x2" if player else "x"][:-1]:
            column.append(totals := [*map(add, totals, x)])
        return column

    def _boundary_rounds(self, _: int) -> list[int]:
        missing: list[int] = []
        for segment, count in self.parts:
            missing += [int(segment.t > 0 and len(segment.x[0]) < self.world.n)] * count
        return [*accumulate(missing[:-1], initial=self.links[0].stretch.boundary_rounds)]


def _projected_energies(segment: Segment, player: int, count: int) -> list[Value]:
    y, v, scale, x_scale = segment.y[player], segment.v[player], segment.scale, segment.x_scale
    overlap = square = drift = 0
    for i, p in segment.x[player].items():
        overlap, square, drift = overlap + p * y[i], square + p * p, drift + p * v[i]
    share = unit(2 * x_scale * x_scale * scale)
    first, step = 2 * x_scale * overlap - scale * square, 2 * x_scale * drift
    return [(first + k * step) * share for k in range(count)] if step else [first * share] * count


_TUNED: dict[str, Callable[[Sheet, int], Sequence[Value] | None]] = {
    "t": Sheet._rounds,
    "action": Sheet._actions,
    "x": Sheet._strategies,
    "numerators": Sheet._numerators,
    "units": Sheet._units,
    "y": Sheet._duals,
    "energy": Sheet._energies,
    "regret": Sheet._regrets,
    "row_regret": lambda sheet, _: sheet._regrets_of(0),
    "column_regret": lambda sheet, _: sheet._regrets_of(0 if sheet.world.symmetric else -1),
    "played": Sheet._played,
    "boundary_rounds": Sheet._boundary_rounds,
}


# These are tuned for consecutive rounds.
_CONSECUTIVE = {"regret", "row_regret", "column_regret", "played", "boundary_rounds"}


class PhaseSheet(Sheet):
    """A row for the opening of each of some consecutive phases."""

    __slots__ = ()

    def __init__(self, world: RunWorld, openings: Sequence[Link]) -> None:
        super().__init__(world, openings, [1] * len(openings))

    def _column(self, name: str) -> Sequence[Value]:
        starts = [link.stretch.phase for link in self.links if link.stretch.phase]
        self.world.reads.add(name)
        if name == "t":
            return [start.segment.t for start in starts]
        if name in OF_A_PHASE:
            return [of_a_phase(name, *pair) for pair in zip_longest(starts, starts[1:])]
        if name.removesuffix("2") in _CONSECUTIVE:
            return [recipe(name).compute(Round(link.stretch, 0)) for link in self.links]
        return super()._column(name)

    def _running(self, node: Node) -> Sequence[Value]:
        running = running_of(self.world, node)
        return [running.value(link.carried(running)) for link in self.links]
