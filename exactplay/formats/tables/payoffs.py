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
    named,
    pair_in,
    payoff_rows,
    ragged,
    shown,
)
from exactplay.formats.tables.number_formats import MAYBE_THOUSANDS, WRITE_EITHER, plain_rows
from exactplay.games.game import Game, require_size
from exactplay.support.errors import InputError

_TWO_WAYS = re.compile(r"(0|[-−]?[1-9]\d{0,17}),(0|[1-9]\d{0,17})")
_QUOTIENT = re.compile(r"([-−]?\d{1,18})/([-−]?\d{1,18})")
# Where these divide cells, spreadsheets in much of the world write decimal commas.
_GO_WITH_DECIMAL_COMMAS = ("\t", ";", " ")
_SAMPLE_ROWS = 50
_COMMON_DECIMALS = {0, 5, 25, 75, 125, 375, 625, 875}


def grid_game(grid: Grid, read: Reading, separator: str) -> Game:
    """The game in a table whose cells were divided by `separator`."""
    require_size(max(len(grid.body), len(grid.body[0].cells)))
    if _holds_pairs(grid, separator):
        read.layout = PAIRS
        matrices = [
            payoff_rows(plain_rows(rows, "pair"), read) for rows in _each_players_rows(grid)
        ]
    else:
        matrices = [payoff_rows(plain_rows(grid.body, separator), read)]
        _doubt_slashes(grid)
    return Game(
        *matrices, title=grid.title, row_labels=grid.row_labels, column_labels=grid.column_labels
    )


def _holds_pairs(grid: Grid, separator: str) -> bool:
    if not any(mark in "".join(row.cells) for row in grid.body for mark in ",;"):
        return False
    cells = [cell for row in grid.body for cell in row.cells]
    marked = [cell for cell in cells if "," in cell or ";" in cell]
    sure = (cell for cell in set(marked) if not is_number(cell) and not is_grouped(cell))
    if any(map(pair_in, sure)):
        return not _is_account(set(cells))
    if len(marked) < len(cells) or all(map(MAYBE_THOUSANDS.fullmatch, cells)):
        return False
    halves = [
        (int(m[1].replace("−", "-")), int(m[2])) for m in map(_TWO_WAYS.fullmatch, cells) if m
    ]
    return len(halves) == len(cells) and _pairs_not_decimals(grid, halves, separator)


def _is_account(cells: set[str]) -> bool:
    """Whether `(1,200)` is a loss: only some cells have brackets, and all commas are of one use."""
    numbers = [number for cell in cells if (number := shown("0" if cell == "-" else cell))]
    if len(numbers) < len(cells) or all(number.bracketed for number in numbers):
        return False
    commas = [number.digits for number in numbers if "," in number.digits]
    cents = all(re.search(r",\d\d$", number.digits) for number in numbers if number.digits != "0")
    return all(map(is_grouped, commas)) or (cents and not all(map(pair_in, cells)))


def _pairs_not_decimals(grid: Grid, halves: Sequence[tuple[int, int]], separator: str) -> bool:
    """Choose a reading for a table whose every cell is like `3,5`, or refuse to."""
    firsts, seconds = zip(*halves, strict=True)
    doubt = named(grid.body, grid.body[0].cells[0])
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
        raise InputError(f"{doubt} may be a decimal or two payoffs; {WRITE_EITHER}")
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
            f"{named(grid.body, first.cells[0])} may be a row of two cells or one pair of "
            "payoffs; divide all cells in the same way, or write pairs as (3, 1)"
        )
    players: tuple[list[Row], list[Row]] = [], []
    for row in grid.body:
        pairs = [pair for pair in map(pair_in, row.cells) if pair]
        if len(pairs) < len(row.cells):
            single = next(cell for cell in row.cells if not pair_in(cell))
            raise InputError(
                f"{named(grid.body, single)} is not a pair of payoffs, as "
                f"other cells are; {WRITE_EITHER}"
            )
        if len(pairs) != len(first.cells):
            raise ragged(row, first)
        for rows, cells in zip(players, zip(*pairs, strict=True), strict=True):
            rows.append(row._replace(cells=cells))
    return players


def _doubt_slashes(grid: Grid) -> None:
    """Some books write a pair as 3/1."""
    halves = []
    for row in grid.body[:_SAMPLE_ROWS]:
        for cell in row.cells:
            if not (match := _QUOTIENT.fullmatch(cell.replace("−", "-"))):
                return
            halves.append((int(match[1]), int(match[2])))
    unusual = any(bottom < 0 or gcd(top, bottom) > 1 for top, bottom in halves)
    wholes = {bottom for _, bottom in halves}
    if len(wholes) > 1 and (unusual or 1 in wholes or _like_two_players(halves)):
        note(
            f"{named(grid.body, grid.body[0].cells[0])} and the other cells were read as "
            "fractions; write pairs of payoffs as (3, 1)"
        )
