"""A two-player game with exact payoffs."""

import json
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod

from exactplay.numbers.parse import NumberReader
from exactplay.numbers.text import brief, show
from exactplay.support.display import html_table, plain
from exactplay.support.errors import InputError
from exactplay.support.limits import MAX_ACTIONS

Matrix = tuple[tuple[Fraction, ...], ...]
Entries = Mapping[tuple[int, int], Fraction]
_ZERO = Fraction(0)
_MOST_SHOWN = 20


class Game:
    """The row player gets xᵀAy and the column player xᵀBy, where B = −A unless given.

    Only non-zero payoffs are stored, so a large sparse game stays cheap.

    >>> Game([[0, -1], [1, 0]]).is_skew
    True
    """

    def __init__(
        self,
        A: Sequence[Sequence[object]],
        B: Sequence[Sequence[object]] | None = None,
        *,
        title: str | None = None,
        row_labels: Sequence[str] | None = None,
        column_labels: Sequence[str] | None = None,
    ) -> None:
        self.shape, self._row = _sparse(A)
        self._given_column: Entries | None = None
        if B is not None:
            shape, self._given_column = _sparse(B)
            if shape != self.shape:
                sizes = ("×".join(map(str, size)) for size in (self.shape, shape))
                raise InputError("the players' payoffs differ in shape: {} and {}".format(*sizes))
        self.title = title
        self.row_labels = _labels(row_labels, self.shape[0], "row")
        self.column_labels = _labels(column_labels, self.shape[1], "column")
        self._family: str | None = None

    @cached_property
    def A(self) -> Matrix:
        """The row player's payoffs."""
        return self._dense(self._row)

    @cached_property
    def B(self) -> Matrix:
        """The column player's payoffs."""
        return self._dense(self._column)

    @cached_property
    def _column(self) -> Entries:
        if self._given_column is None:
            return {cell: -value for cell, value in self._row.items()}
        return self._given_column

    @cached_property
    def constant_sum(self) -> Fraction | None:
        """What the two payoffs add up to, if that is the same in every cell."""
        if self._given_column is None:
            return _ZERO
        cells = self._row.keys() | self._column.keys()
        sums = {self._row.get(cell, _ZERO) + self._column.get(cell, _ZERO) for cell in cells}
        if len(cells) < prod(self.shape):
            sums.add(_ZERO)
        return sums.pop() if len(sums) == 1 else None

    @cached_property
    def is_skew(self) -> bool:
        """Whether the game is zero-sum with A = −Aᵀ, so that learning can be symmetric."""
        return (
            self.shape[0] == self.shape[1]
            and self.constant_sum == 0
            and all(_cancel(a, self._row.get((j, i), _ZERO)) for (i, j), a in self._row.items())
        )

    @cached_property
    def weights(self) -> tuple[Fraction, ...] | None:
        """The weights a₁..aₙ if the matrix is weighted RPS, whatever it was called."""
        n = self.shape[0]
        if n < 3 or len(self._row) != 2 * n or not self.is_skew:
            return None
        weights = tuple(self._row.get(((i + 1) % n, i), _ZERO) for i in range(n))
        return weights if min(weights) > 0 else None

    @cached_property
    def spec(self) -> str:
        """Text that the command line reads back as this game."""
        if self._family:
            return self._family
        if self.weights:
            unweighted = set(self.weights) == {1}
            return f"rps:{len(self.weights) if unweighted else ','.join(map(show, self.weights))}"
        if self.constant_sum == 0:
            return _inline(self.A)
        return f'{{"A":{_inline(self.A)},"B":{_inline(self.B)}}}'

    def _dense(self, entries: Entries) -> Matrix:
        rows, columns = map(range, self.shape)
        return tuple(tuple(entries.get((i, j), _ZERO) for j in columns) for i in rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Game):
            return NotImplemented
        return (self.shape, self._row, self._column) == (other.shape, other._row, other._column)

    def __hash__(self) -> int:
        return hash((self.shape, frozenset(self._row.items())))

    def __str__(self) -> str:
        """A short name for tables and titles."""
        if (self._family or self.weights or prod(self.shape) <= 25) and len(self.spec) <= 60:
            return self.spec
        return "a {}×{} game".format(*self.shape)

    def __repr__(self) -> str:
        return f"<Game {self}>"

    def _repr_html_(self) -> str:
        title = [("title", plain(self.title))] if self.title else []
        return html_table([*title, ("game", kind_of(self))]) + html_table(payoff_table(self))


def kind_of(game: Game) -> str:
    """The shape and the sum, as in `3×3 zero-sum`."""
    total = game.constant_sum
    kind = "general" if total is None else "constant" if total else "zero"
    return "{}×{} {}-sum".format(*game.shape, kind)


def payoff_table(game: Game) -> list[list[str]]:
    """The labels and both payoffs as text. A large game has … for its later actions."""
    rows, columns = (
        [plain(labels[i]) if labels else str(i + 1) for i in range(min(count, _MOST_SHOWN))]
        for labels, count in zip((game.row_labels, game.column_labels), game.shape, strict=True)
    )

    def pair(i: int, j: int) -> str:
        a = game._row.get((i, j), _ZERO)
        b = -a if game._given_column is None else game._given_column.get((i, j), _ZERO)
        return f"{brief(a)}, {brief(b)}"

    table = [["", *columns]]
    table += [[name, *(pair(i, j) for j in range(len(columns)))] for i, name in enumerate(rows)]
    table += [["…"] * len(table[0])] * (game.shape[0] > _MOST_SHOWN)
    return [line + ["…"] * (game.shape[1] > _MOST_SHOWN) for line in table]


def sparse_bimatrix(shape: tuple[int, int], row: Entries, column: Entries | None) -> Game:
    """A game from its non-zero payoffs; with none for the column player, a zero-sum one."""
    game = Game.__new__(Game)
    vars(game).update(vars(_EMPTY), shape=shape, _row=row, _given_column=column)
    return game


def with_payoffs(game: Game, *matrices: Sequence[Sequence[object]]) -> Game:
    """A game with this one's title and labels, and other payoffs."""
    return Game(
        *matrices, title=game.title, row_labels=game.row_labels, column_labels=game.column_labels
    )


def without_actions(game: Game, rows: Sequence[int], columns: Sequence[int]) -> Game:
    """The game less some rows and columns."""
    kept = [
        [i for i in range(count) if i not in gone]
        for count, gone in zip(game.shape, (rows, columns), strict=True)
    ]
    given = [game.A] if game._given_column is None else [game.A, game.B]
    smaller = Game(
        *([[m[i][j] for j in kept[1]] for i in kept[0]] for m in given), title=game.title
    )
    smaller.row_labels, smaller.column_labels = (
        labels and tuple(labels[i] for i in side)
        for labels, side in zip((game.row_labels, game.column_labels), kept, strict=True)
    )
    return smaller


def weighted_cycle(weights: Sequence[Fraction]) -> Game:
    """RPS from three or more weights that are known to be positive."""
    n, row = len(weights), {}
    for i, weight in enumerate(weights):
        row[(i + 1) % n, i], row[i, (i + 1) % n] = weight, -weight
    game = sparse_bimatrix((n, n), row, None)
    game.weights, game.is_skew = tuple(weights), True
    return game


def named(game: Game, family: str) -> Game:
    """Mark a game with the family name that the command line knows it by."""
    game._family = family
    return game


def row_payoffs(game: Game) -> Entries:
    """The row player's non-zero payoffs, by (row, column)."""
    return game._row


def nonzero_payoffs(game: Game) -> tuple[Entries, Entries]:
    """The row player's and the column player's non-zero payoffs, by (row, column)."""
    return game._row, game._column


def require_size(actions: int) -> None:
    """Refuse a game with more actions than the limit."""
    if actions > MAX_ACTIONS:
        raise InputError(f"a player may have at most {MAX_ACTIONS:,} actions")


def _sparse(rows: Sequence[Sequence[object]]) -> tuple[tuple[int, int], Entries]:
    try:
        widths = [len(row) for row in rows]
    except TypeError:
        raise InputError("a payoff matrix is a list of rows, each a list of numbers") from None
    if not widths or not widths[0]:
        raise InputError("the payoff matrix is empty")
    require_size(max(len(widths), widths[0]))
    # One int for each column serves all rows, which matters in a large game.
    entries, read, columns = {}, NumberReader(), list(range(widths[0]))
    for i, row in enumerate(rows):
        if isinstance(row, str):
            raise InputError(f"row {i + 1} is text, not a list of numbers")
        if widths[i] != widths[0]:
            raise InputError(
                f"ragged matrix: row {i + 1} has {widths[i]} entries and row 1 has {widths[0]}"
            )
        for j, cell in zip(columns, row, strict=True):
            try:
                value = cell if isinstance(cell, Fraction) else read(cell)
            except InputError as error:
                raise InputError(f"row {i + 1}, column {j + 1}: {error}") from None
            if value:
                entries[i, j] = value
    read.report()
    return (len(widths), widths[0]), entries


def _cancel(a: Fraction, b: Fraction) -> bool:
    """Whether a + b = 0, several times as fast as Fraction's own arithmetic."""
    return a.numerator == -b.numerator and a.denominator == b.denominator


def _labels(labels: Sequence[str] | None, count: int, side: str) -> tuple[str, ...] | None:
    if labels is not None and len(labels) != count:
        raise InputError(f"{len(labels)} {side} labels were given for {count} {side}s")
    return None if labels is None else tuple(map(str, labels))


def _inline(matrix: Matrix) -> str:
    def cell(value: Fraction) -> str:
        return show(value) if value.denominator == 1 else json.dumps(show(value))

    return "[" + ",".join("[" + ",".join(map(cell, row)) + "]" for row in matrix) + "]"


_EMPTY = Game([[0]])
