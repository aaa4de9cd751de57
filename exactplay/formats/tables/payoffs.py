"""The payoffs in a table's cells: one number in each, or a pair with one for each player."""

import re
from collections.abc import Sequence
from math import gcd

from exactplay.formats.reading import PAIRS, Reading, note
from exactplay.formats.tables.cells import (
    Grid,
    Row,
    is_grouped,
    is_number,
    pair_in,
    payoff_rows,
    ragged,
)
from exactplay.games.game import Game, require_size
from exactplay.support.errors import InputError, quote

_TWO_WAYS = re.compile(r"(0|[-−]?[1-9]\d{0,17}),(0|[1-9]\d{0,17})")
_QUOTIENT = re.compile(r"([-−]?\d{1,18})/([-−]?\d{1,18})")
_MAYBE_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}")
# Where these divide cells, spreadsheets in much of the world write decimal commas.
_GO_WITH_DECIMAL_COMMAS = ("\t", ";", " ")
_COMMON_DECIMALS = {0, 5, 25, 75, 125, 375, 625, 875}
_WRITE_EITHER = "write pairs as (3, 1) and decimals with a point"


def grid_game(grid: Grid, read: Reading, separator: str) -> Game:
    """The game in a table whose cells were divided by `separator`."""
    require_size(max(len(grid.body), len(grid.body[0].cells)))
    if _holds_pairs(grid, separator):
        read.layout = PAIRS
        matrices = [payoff_rows(rows, read) for rows in _each_players_rows(grid)]
    else:
        _require_clear_marks(grid, semicolons=separator == ";")
        matrices = [payoff_rows(grid.body, read)]
        _doubt_slashes(grid)
    return Game(
        *matrices, title=grid.title, row_labels=grid.row_labels, column_labels=grid.column_labels
    )


def _holds_pairs(grid: Grid, separator: str) -> bool:
    cells = [cell for row in grid.body for cell in row.cells]
    marked = [cell for cell in cells if "," in cell or ";" in cell]
    if any(pair_in(cell) and not is_number(cell) and not is_grouped(cell) for cell in marked):
        return True
    if len(marked) < len(cells) or all(map(_MAYBE_THOUSANDS.fullmatch, cells)):
        return False
    halves = [
        (int(m[1].replace("−", "-")), int(m[2])) for m in map(_TWO_WAYS.fullmatch, cells) if m
    ]
    return len(halves) == len(cells) and _pairs_not_decimals(grid, halves, separator)


def _pairs_not_decimals(grid: Grid, halves: Sequence[tuple[int, int]], separator: str) -> bool:
    """Choose a reading for a table whose every cell is like `3,5`, or refuse to."""
    firsts, seconds = zip(*halves, strict=True)
    doubt = _named(grid, grid.body[0].cells[0])
    indifferent = len(set(firsts)) == 1 or len(set(seconds)) == 1
    like_a_game = not indifferent and _like_two_players(halves)
    places = {len(str(second)) for second in seconds}
    like_decimals = (
        indifferent
        or set(seconds) <= _COMMON_DECIMALS
        or min(firsts) < 0
        or (len(places) == 1 and min(places) > len(str(max(firsts))))
    )
    if separator == ";" and like_decimals and not like_a_game:
        if not indifferent:
            note(f"{doubt} and the other cells were read as decimals; write pairs as (3, 1)")
        return False
    if separator in _GO_WITH_DECIMAL_COMMAS:
        likely = like_a_game or (separator != ";" and not like_decimals)
        pairs = likely and bool(grid.row_labels and grid.column_labels)
    else:
        pairs = like_a_game or not like_decimals
    if not pairs or len(grid.body) == 1:
        raise InputError(f"{doubt} may be a decimal or two payoffs; {_WRITE_EITHER}")
    note(f"{doubt} and the other cells were read as pairs of payoffs; write decimals with a point")
    return True


def _like_two_players(halves: Sequence[tuple[int, int]]) -> bool:
    """Whether both get the same payoffs in some order, or payoffs with a constant sum."""
    firsts, seconds = zip(*halves, strict=True)
    return sorted(firsts) == sorted(seconds) or len(set(map(sum, halves))) == 1


def _each_players_rows(grid: Grid) -> tuple[list[Row], list[Row]]:
    first = grid.body[0]
    labelled = grid.row_labels and grid.column_labels
    if len(first.cells) == 1 and first.cells[0][:1] not in "([" and not labelled:
        raise InputError(
            f"{_named(grid, first.cells[0])} may be a row of two cells or one pair of "
            "payoffs; divide all cells in the same way, or write pairs as (3, 1)"
        )
    players: tuple[list[Row], list[Row]] = [], []
    for row in grid.body:
        pairs = [pair for pair in map(pair_in, row.cells) if pair]
        if len(pairs) < len(row.cells):
            single = next(cell for cell in row.cells if not pair_in(cell))
            raise InputError(
                f"{_named(grid, single)} is not a pair of payoffs, as "
                f"other cells are; {_WRITE_EITHER}"
            )
        if len(pairs) != len(first.cells):
            raise ragged(row, first)
        for rows, cells in zip(players, zip(*pairs, strict=True), strict=True):
            rows.append(row._replace(cells=cells))
    return players


def _require_clear_marks(grid: Grid, *, semicolons: bool) -> None:
    """Refuse commas and points that could be something other than decimal marks."""
    marked = [
        cell
        for row in grid.body
        for cell in row.cells
        if ("," in cell or "." in cell) and is_number(cell)
    ]
    commas = [cell for cell in marked if "," in cell and cell[-1] != ","]
    points = [cell for cell in marked if "." in cell]
    # Semicolons go with decimal commas, so there it is the point that may group thousands.
    unusual = points if semicolons else commas
    if commas and points:
        problem = "mixes with the other decimal mark in this table; use only one, and no grouping"
        raise InputError(f"{_named(grid, unusual[0])} {problem}")
    if unusual and all(map(_MAYBE_THOUSANDS.fullmatch, unusual)):
        either = f"{unusual[0]}0 or {re.sub('[.,]', '', unusual[0])}"
        raise InputError(
            f"{_named(grid, unusual[0])} may be a decimal or thousands; write {either}"
        )
    if loose := [cell for cell in marked if "," in (cell[0], cell[-1])]:
        _doubt_loose_comma(grid, loose[0])


def _doubt_loose_comma(grid: Grid, cell: str) -> None:
    """A comma at a cell's edge only divides cells if one follows every cell but a row's last."""
    if not all(before[-1:] == "," for row in grid.body for before in row.cells[:-1]):
        problem = f"has a comma that may divide two cells or make a pair; {_WRITE_EITHER}"
        raise InputError(f"{_named(grid, cell)} {problem}")
    row = next(row for row in grid.body if cell in row.cells)
    if len(row.cells) == 2:
        note(f"line {row.line}: read the comma as dividing two cells, not as making a pair")


def _named(grid: Grid, cell: str) -> str:
    """A cell, after the place where it first stands."""
    row = next(row for row in grid.body if cell in row.cells)
    return f"{row.place(row.cells.index(cell))}: {quote(cell)}"


def _doubt_slashes(grid: Grid) -> None:
    """Some books write a pair as 3/1."""
    halves = []
    for row in grid.body:
        for cell in row.cells:
            if not (match := _QUOTIENT.fullmatch(cell.replace("−", "-"))):
                return
            halves.append((int(match[1]), int(match[2])))
    unusual = any(bottom < 0 or gcd(top, bottom) > 1 for top, bottom in halves)
    wholes = {bottom for _, bottom in halves}
    if len(wholes) > 1 and (unusual or 1 in wholes or _like_two_players(halves)):
        note(
            f"{_named(grid, grid.body[0].cells[0])} and the other cells were read as "
            "fractions; write pairs of payoffs as (3, 1)"
        )
