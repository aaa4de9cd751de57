"""Tables that could be taken apart in another way. Each gets a note or an error."""

import re
from collections.abc import Sequence
from itertools import pairwise, product

from exactplay.formats.reading import note
from exactplay.formats.tables.cells import Grid, Row, first_cells
from exactplay.formats.tables.labels import could_be_labels, counts, is_series
from exactplay.support.errors import InputError, quote

_ENDS_IN_A_PAYOFF = re.compile(r"(.*?[\s:=])[(\[]?[-+−]?[\d.][-+−\d.,;/ ]*+[)\]]?")
_OF_A_PLAYER = re.compile(r"(?:^|[\W_])(?:u|p|player|payoff)[_ ]?([12])\b", re.IGNORECASE)
_LONG_FORM = re.compile(r"(?:i|row\w*),(?:j|col\w*),(?:v|x|val\w*|payoff\w*|entry|u\d?)(?:,.*)?")


def doubt_layout(grid: Grid) -> None:
    """Look for an index or a second matrix among what was taken for payoffs."""
    body = grid.body
    if any(len(row.cells) != len(body[0].cells) for row in body):
        return
    _doubt_empty_corner(grid)
    _doubt_swallowed_payoffs(grid)
    doubt_long_form(grid)
    if grid.column_labels is None:
        _doubt_numbering(body[0].cells, len(body) - 1, grid, "row")
    if grid.row_labels is None:
        _doubt_numbering(first_cells(body), len(body[0].cells) - 1, grid, "column")
        _doubt_named_index(grid)
    _doubt_two_blocks(body)
    if (
        list(body[0].cells) == [str(len(body) - 1), "2"]
        and len(body) > 2
        and not grid.column_labels
    ):
        note(f"line {body[0].line} may give the size of the rest, but was read as payoffs")
    doubt_labels(grid.row_labels or (), grid.column_labels or ())


def _doubt_empty_corner(grid: Grid) -> None:
    """Where a row and a column both sum up the others, the cell that they share is often empty."""
    last, rows, columns = grid.body[-1], grid.row_labels, grid.column_labels
    alone = not last.cells[-1] and sum(row.cells.count("") for row in grid.body) == 1
    if rows and columns and alone:
        raise InputError(
            f"{last.place(len(last.cells) - 1)}: the cell is empty; write 0 if that is meant, or "
            f"delete the last row, {quote(rows[-1])}, and the last column, {quote(columns[-1])}, "
            "if they sum up the others"
        )


def _doubt_swallowed_payoffs(grid: Grid) -> None:
    """In `U: 3, -1` another mark than the table's divides the label from the first payoff."""
    found = [_ENDS_IN_A_PAYOFF.fullmatch(label[:200]) for label in grid.row_labels or ()]
    stems = {match[1].strip() for match in found if match}
    if len(stems) < max(2, len(found)):
        return
    doubt = f"line {grid.body[0].line}: every row label ends in a number"
    if all(stem[-1:] in ":=" for stem in stems):
        raise InputError(f"{doubt}; divide labels from payoffs as the payoffs are divided")
    note(f"{doubt}, which was not read as a payoff")


def doubt_long_form(grid: Grid) -> None:
    """One line for each cell, as (row, column, payoff), is a table of numbers but not a matrix."""
    if grid.row_labels or len(grid.body[0].cells) not in (3, 4):
        return
    keys = [tuple(row.cells[:2]) for row in grid.body]
    rows, columns = map(set, zip(*keys, strict=True))
    sizes_fit = len(keys) == len(rows) * len(columns) and min(len(rows), len(columns)) > 1
    complete = sizes_fit and set(keys) == set(product(rows, columns))
    indexed = (
        complete and counts(sorted(rows, key=_by_size)) and counts(sorted(columns, key=_by_size))
    )
    doubt = "the first two columns look like a row and a column, with one line for each cell"
    header = grid.column_labels
    if header and (
        _LONG_FORM.fullmatch(",".join(header).lower()) or (indexed and not is_series(header))
    ):
        raise InputError(f"{doubt}; pivot this long format into a matrix")
    if indexed:
        note(f"{doubt}, but were read as payoffs")


def _by_size(cell: str) -> tuple[int, str]:
    return len(cell), cell


def doubt_labels(rows: Sequence[str], columns: Sequence[str]) -> None:
    """Labels that are missing, repeat or differ in order may show another layout."""
    if len(rows) % 2 == 0 and rows and (not any(rows[1::2]) or not any(rows[::2])):
        raise InputError(
            "only every second row has a label, so two rows may be one action's payoffs for the "
            "two players; write pairs as (3, 1), or label every row"
        )
    if len(columns) >= 4 and len(set(columns)) <= len(columns) // 2:
        raise InputError(
            "the column labels repeat, so the columns may hold pairs or two matrices side by "
            "side; write pairs as (3, 1), or give each column its own label"
        )
    players = [found[1] for found in map(_OF_A_PLAYER.search, columns) if found]
    in_turn = len(players) == len(columns) > 0 and players == ["1", "2"] * (len(columns) // 2)
    if in_turn and list(rows) != list(columns):
        note("the columns seem to name players, but were read as actions; write pairs as (3, 1)")
    for side, labels in (("row", rows), ("column", columns)):
        if "" in labels or len(set(labels)) < len(labels):
            note(f"some {side} labels are empty or repeat")
    if list(rows) != list(columns) and sorted(rows) == sorted(columns):
        note("rows and columns name the same actions in different orders, and were not reordered")


def _doubt_numbering(cells: Sequence[str], others: int, grid: Grid, side: str) -> None:
    """A first row or column that counts up may be an unmarked index, as pandas writes one."""
    if len(cells) < 2 or not others or not counts(cells):
        return
    from_zero, square_without = cells[0] == "0", len(cells) == others
    doubt = f"{grid.body[0].place(0)}: the first {side} counts {cells[0]}, {cells[1]}, ..."
    top, left = grid.body[0].cells, first_cells(grid.body)
    mirrored = [cell.lstrip("-−") for cell in top] == [cell.lstrip("-−") for cell in left]
    if from_zero:
        telling = len(cells) + others > 3 and not (mirrored and list(top) != left)
    else:
        # Many a 3×3 example starts with the row 1, 2, 3.
        example = others == 2 and list(top) == list(cells) and not grid.row_labels
        telling = len(cells) > 3 or (len(cells) == 3 and not example)
    if square_without or telling:
        note(f"{doubt} and was read as payoffs; delete it if it is a header or an index")


def _doubt_named_index(grid: Grid) -> None:
    """Under a header, a first column of numbers may be the row player's bids or prices."""
    header, side = grid.column_labels, first_cells(grid.body)
    if len(grid.body[0].cells) < 2 or len(set(side)) < len(side) or counts(side):
        return
    if _steps_evenly(side, grid):
        note(
            f"{grid.body[0].place(0)}: the first column steps {side[0]}, {side[1]}, ... and was "
            "read as payoffs; delete it if it holds labels"
        )
    if not header:
        return
    odd_corner = is_series(header[1:]) and not is_series(header)
    doubt = f"{grid.body[0].place(0)}: the column {quote(header[0])} may hold row labels or payoffs"
    if odd_corner and could_be_labels(side):
        raise InputError(
            f"{doubt}; for labels leave its heading empty, and for payoffs label the rows"
        )
    if odd_corner or (could_be_labels(side) and len(side) != len(header) and not is_series(header)):
        note(f"{doubt}, and was read as payoffs; for labels, leave its heading empty")


def _steps_evenly(side: Sequence[str], grid: Grid) -> bool:
    """Whether a column is like 10, 20, 30, a run of years, or the 1., 2., 3. of a list."""
    if all(cell.endswith(".") for cell in side) and not grid.body[0].cells[-1].endswith("."):
        return len(side) > 1 and counts([cell[:-1] for cell in side])
    if len(side) < 3 or not all(cell.isdecimal() and len(cell) < 10 for cell in side):
        return False
    steps = {b - a for a, b in pairwise(map(int, side))}
    return len(steps) == 1 and min(steps) > 0 and (len(side) > 3 or int(side[0]) >= 5)


def _doubt_two_blocks(body: Sequence[Row]) -> None:
    """One gap, half-way down, may divide the two players' matrices."""
    steps = [after.line - row.line for row, after in pairwise(body)]
    half, width = len(body) // 2, len(body[0].cells)
    gaps = [index + 1 for index, step in enumerate(steps) if step > min(steps)]
    if len(body) % 2 or gaps != [half]:
        return
    doubt = f"line {body[half].line}: a gap divides the table into two {half}×{width} blocks"
    if len(body) != width:
        raise InputError(
            f"{doubt}; remove it for one matrix, or for two players' matrices "
            "put 'A =' above the first and 'B =' above the second"
        )
    note(f"{doubt}, which were read as one matrix")
