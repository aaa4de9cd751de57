"""Finding the title, the labels and the payoffs in rows of cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from exactplay.formats.cells import (
    Row,
    is_failed_number,
    is_label,
    is_number,
    note,
    payoff_rows,
    ragged,
)
from exactplay.games.game import Game, require_size
from exactplay.numbers.parse import NumberReader
from exactplay.support.errors import InputError, quote

# What people and programs write above the row labels.
_CORNER = re.compile(
    r"|#|unnamed: 0|id|idx|index|actions?|strateg(?:y|ies)|rows?|names?|labels?|\D.*[\\/].*",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(?:grand )?totals?:?|sum:?", re.IGNORECASE)
_NAME_THEM = "delete it if it holds labels, or else give the table text labels or brackets"


@dataclass(frozen=True)
class Grid:
    """A table taken apart."""

    title: str | None
    row_labels: Sequence[str] | None
    column_labels: Sequence[str] | None
    body: Sequence[Row]

    def game(self, read: NumberReader) -> Game:
        """The zero-sum game with these payoffs."""
        require_size(max(len(self.body), len(self.body[0].cells)))
        matrix = payoff_rows(self.body, read)
        if self.column_labels is None:
            _doubt_numbering(self.body[0].cells, len(matrix) - 1, self, "row")
        if self.row_labels is None:
            _doubt_numbering(_first_cells(self.body), len(matrix[0]) - 1, self, "column")
        _doubt_two_blocks(self.body)
        _doubt_labels(self.row_labels or (), self.column_labels or ())
        return Game(
            matrix, title=self.title, row_labels=self.row_labels, column_labels=self.column_labels
        )


def find_grid(rows: Sequence[Row]) -> Grid:
    """Take a table apart. What is not surely a title or a label counts as a payoff."""
    rows = [row for row in rows if any(row.cells)]
    if all(is_label(cell) for row in rows for cell in row.cells if cell):
        raise InputError("there are no payoffs in it")
    rows = _without_margins(rows)
    start = 0
    while start + 1 < len(rows) and _is_title(rows[start], rows[start + 1 :]):
        start += 1
    title = " ".join(filter(None, rows[0].cells)).lstrip("# ") if start else None
    first, *rest = rows = _without_margins(rows[start:])
    if rest and _is_short_header(first, rest):
        if is_number(rest[0].cells[0]):
            note(f"read line {first.line} as column labels and the first column as row labels")
        return _labelled(title, first.cells, rest, row_labels=True)
    if rest and len(first.cells) == len(rest[0].cells):
        if _has_corner(first, rest):
            return _labelled(title, first.cells[1:], rest, row_labels=True)
        if all(map(is_label, first.cells)):
            return _labelled(title, first.cells, rest, row_labels=False)
        _refuse_doubtful_corner(first)
    return _labelled(title, None, rows, row_labels=bool(rest) and _has_text_labels(rows))


def _labelled(
    title: str | None, header: Sequence[str] | None, rows: Sequence[Row], *, row_labels: bool
) -> Grid:
    if not row_labels:
        return Grid(title, None, header, rows)
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise ragged(row, rows[0])
    return Grid(title, _first_cells(rows), header, [row.without(1) for row in rows])


def _without_margins(rows: Sequence[Row]) -> list[Row]:
    """Drop the columns on either side that are empty throughout."""
    spans = [[index for index, cell in enumerate(row.cells) if cell] for row in rows]
    left, right = min(span[0] for span in spans), max(span[-1] for span in spans)
    return [Row(row.line, row.cells[left : right + 1], row.skipped + left) for row in rows]


def _is_title(row: Row, rest: Sequence[Row]) -> bool:
    filled = [cell for cell in row.cells if cell]
    words, numbers = sum(map(is_label, filled)), sum(map(is_number, filled))
    if not words or numbers > words or any(map(is_failed_number, filled[:1])):
        return False
    width = sum(map(bool, rest[-1].cells))
    below = [cell for cell in rest[0].cells if cell]
    if all(map(is_label, below)):
        return not numbers or len(filled) != width
    if numbers:
        # A payoff row with a slip in it must reach the error that names the slip.
        fits = len(row.cells) == len(rest[-1].cells) and len(filled) >= width - 1
        return is_label(filled[0]) and not fits and not is_label(below[0])
    spans_table = len(row.cells) == len(rest[-1].cells) and filled[-1] != "="
    if spans_table and (len(filled) > 1 or (not row.cells[0] and rest[-1].cells[0])):
        return False
    if len(filled) == width:
        return len(filled) > 1 and filled[-1] == "="
    return not _is_short_header(row, rest) and (len(filled) == 1 or len(filled) == len(row.cells))


def _is_short_header(first: Row, rest: Sequence[Row]) -> bool:
    """Whether this is a header with no corner cell, as R saves it and pandas prints it."""
    width = len(first.cells)
    if width + 1 != len(rest[0].cells) or not all(first.cells):
        return False
    if _has_text_labels(rest):
        return _are_names(first.cells) or _label_each_other(first.cells, _first_cells(rest), True)
    if _are_names(first.cells):
        # Otherwise the words of a title could take the first column of payoffs for labels.
        return _counts(_first_cells(rest)) and width > 1 and 1 < len(rest) != width + 1
    return _label_each_other(first.cells, _first_cells(rest), False)


def _has_corner(first: Row, rest: Sequence[Row]) -> bool:
    """Whether the first row and the first column both hold labels."""
    corner, *header = first.cells
    if not header or is_number(corner) or is_failed_number(corner):
        return False
    text_rows, known = _has_text_labels(rest), bool(_CORNER.fullmatch(corner))
    if _are_names(header):
        return text_rows or not corner or (known and _counts(_first_cells(rest)))
    if text_rows:
        return known and (not corner or _label_each_other(header, _first_cells(rest), True))
    return (known or is_label(corner)) and _label_each_other(header, _first_cells(rest), False)


def _refuse_doubtful_corner(first: Row) -> None:
    if not first.cells[0] and all(map(is_number, first.cells[1:])):
        raise InputError(
            f"{first.place(0)}: the cell is empty; write 0 if that is meant, or, if the first "
            "row and column are labels, make them text or number them 1, 2, 3, ..."
        )


def _label_each_other(header: Sequence[str], side: Sequence[str], side_is_text: bool) -> bool:
    if list(header) == list(side) and len(set(header)) == len(header) > 1:
        return True
    return _counts(header) and (side_is_text or (len(side) > 1 and _counts(side)))


def _are_names(cells: Sequence[str]) -> bool:
    return any(cells) and not any(
        is_failed_number(cell) or (not is_label(cell) and re.search(r"\d", cell)) for cell in cells
    )


def _has_text_labels(rows: Sequence[Row]) -> bool:
    return all(len(row.cells) > 1 and is_label(row.cells[0]) for row in rows)


def _first_cells(rows: Sequence[Row]) -> list[str]:
    return [row.cells[0] for row in rows]


def _counts(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(i) for i, cell in enumerate(cells, first)) for first in (0, 1))


def _doubt_labels(rows: Sequence[str], columns: Sequence[str]) -> None:
    for side, labels in (("row", rows), ("column", columns)):
        if labels and _TOTAL.fullmatch(labels[-1]):
            last = f"the last {side}, {quote(labels[-1])},"
            raise InputError(f"{last} looks like a sum; delete it or rename it")
    if list(rows) != list(columns) and sorted(rows) == sorted(columns):
        note("rows and columns name the same actions in different orders, and were not reordered")


def _doubt_numbering(cells: Sequence[str], others: int, grid: Grid, side: str) -> None:
    """A first row or column that counts up may be an unmarked index, as pandas writes one."""
    if len(cells) < 2 or not others or not _counts(cells):
        return
    from_zero, square_without = cells[0] == "0" and len(cells) > 2, len(cells) == others
    doubt = f"{grid.body[0].place(0)}: the first {side} counts {cells[0]}, {cells[1]}, ..."
    if from_zero and square_without:
        raise InputError(f"{doubt} and the rest is square; {_NAME_THEM}")
    top, left = grid.body[0].cells, _first_cells(grid.body)
    mirrored = [cell.lstrip("-−") for cell in top] == [cell.lstrip("-−") for cell in left]
    if square_without or (from_zero and not (mirrored and list(top) != left)):
        note(f"{doubt} and was read as payoffs; delete it if it holds labels")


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
            f"separate cells with spaces and start with the line '{half} {width}'"
        )
    note(f"{doubt}, which were read as one matrix")
