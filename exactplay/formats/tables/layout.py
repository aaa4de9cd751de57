"""Finding the title, the labels and the payoffs in rows of cells."""

import re
from collections.abc import Sequence

from exactplay.formats.reading import Reading, note
from exactplay.formats.tables.ambiguities import doubt_layout
from exactplay.formats.tables.cells import (
    Grid,
    Row,
    first_cells,
    is_failed_number,
    is_label,
    is_number,
    is_payoff,
    pair_in,
    payoff_count,
    ragged,
    refuse_ellipses,
    shown,
)
from exactplay.formats.tables.labels import (
    are_names,
    could_be_labels,
    counts,
    is_corner,
    is_player,
    is_prose,
    is_saved_index,
    is_series,
    is_title_word,
)
from exactplay.formats.tables.markup import plain
from exactplay.formats.tables.merged_cells import with_pairs_joined, without_player_name
from exactplay.formats.tables.payoffs import grid_game
from exactplay.games.game import Game
from exactplay.support.errors import InputError, quote

_CAPTION = re.compile(r"(?:fig(?:ure)?|table|source|notes?)\b", re.IGNORECASE)


def rows_game(rows: Sequence[Row], read: Reading, separator: str, ruled: int | None = None) -> Game:
    """The game in a table. `ruled` is the index of a row that a rule marks as the header."""
    header = None if ruled is None else rows[ruled]
    rows = [row for row in rows if any(row.cells)]
    if all(is_label(cell) for row in rows for cell in row.filled):
        raise InputError("there are no payoffs in it")
    refuse_ellipses(rows)
    rows = _without_margins(_without_caption(rows, read))
    rows = with_pairs_joined(_without_margins(without_player_name(rows, read)))
    start = 0
    while start + 1 < len(rows) and _is_title(rows[start], rows[start + 1 :]):
        read.set_aside(rows[start].line, _text(rows[start]), "title")
        start += 1
    titles = [text.lstrip("# ") for text in map(_text, rows[:start]) if not is_player(text)]
    rows = _without_old_indices(_without_margins(rows[start:]))
    marked = header is not None and (header.line, _text(header)) == (rows[0].line, _text(rows[0]))
    if separator == " " and not rows[0].cells[0]:
        # Here the corner is empty because the header lines up with the other columns.
        marked |= all(map(could_be_labels, (rows[0].cells[1:], first_cells(rows[1:]))))
    grid = _grid(next(iter(titles), None), rows, marked)
    if grid.column_labels:
        _set_corner_aside(rows[0], len(grid.column_labels), read, separator)
    grid = _with_default_labels(grid)
    doubt_layout(grid)
    read.is_table = True
    return grid_game(grid, read, separator)


def _grid(title: str | None, rows: list[Row], ruled: bool) -> Grid:
    """Take a table apart. What is not surely a label counts as a payoff."""
    first, *rest = rows
    if rest and is_label(first.cells[0]) and _hides_a_row(first, rest):
        raise InputError(
            f"line {first.line}: {quote(_text(first))} holds a row of payoffs; "
            "give that row a line of its own, or give every row a label"
        )
    if rest and _is_short_header(first, rest):
        if is_number(rest[0].cells[0]) and not is_series(first.cells):
            note(f"read line {first.line} as column labels and the first column as row labels")
        return _labelled(title, first.cells, rest, row_labels=True)
    if rest and len(first.cells) == len(rest[0].cells):
        if _has_corner(first, rest, ruled):
            return _labelled(title, first.cells[1:], rest, row_labels=True)
        if all(_is_name(cell, rest[-1]) for cell in first.cells) or (
            ruled and _is_numeric_header(first, rest)
        ):
            return _labelled(title, first.cells, rest, row_labels=False)
        _doubt_corner(first, rest)
    return _labelled(title, None, rows, row_labels=_has_text_labels(rows) and bool(rest))


def _without_old_indices(rows: list[Row]) -> list[Row]:
    """A data frame gains a column of numbers each time that it is saved and read again."""
    while rows[1:] and len(rows[0].cells) > 2 and counts(first_cells(rows[1:])):
        corner, name = rows[0].cells[:2]
        # R calls it X, which only the same count tells from an action.
        again = name == "X" and all(row.cells[1:2] == row.cells[:1] for row in rows[1:])
        if not is_corner(corner) or not (is_saved_index(name) or (again and rows[3:])):
            break
        rows = [row.without(1) for row in rows]
        rows[0] = rows[0]._replace(cells=["", *rows[0].cells[1:]])
    return rows


def _with_default_labels(grid: Grid) -> Grid:
    """Take 0, 1, 2, … beside a square matrix for the header or the index that pandas writes."""
    body, top, side = grid.body, grid.body[0].cells, first_cells(grid.body)
    if top[0] != "0" or min(len(top), len(side)) < 3:
        return grid
    if not (grid.column_labels or grid.row_labels) and len(side) == len(top) + 1 and counts(top):
        found, grid = "row", Grid(body[1:], grid.title, None, top)
    elif not grid.row_labels and len(top) == len(side) + 1 and counts(side):
        header = grid.column_labels and grid.column_labels[1:]
        found, grid = "column", _labelled(grid.title, header, body, row_labels=True)
    else:
        return grid
    note(
        f"{body[0].place(0)}: the first {found} counts 0, 1, ... and the rest is square, so it "
        "was read as labels; if it holds payoffs, give the matrix in brackets"
    )
    return grid


def _set_corner_aside(header: Row, width: int, read: Reading, separator: str) -> None:
    """The corner may give units, and so may a title that has as many words as there are columns."""
    if separator == " " and is_prose(header.cells):
        read.set_aside(header.line, _text(header), "title")
    elif len(header.cells) > width and is_label(header.cells[0]) and not is_corner(header.cells[0]):
        read.set_aside(header.line, header.cells[0], "title")


def _text(row: Row) -> str:
    return plain(" ".join(row.filled))


def _without_caption(rows: list[Row], read: Reading) -> list[Row]:
    """A last line of words is a caption if it says so, or stands below pairs as on Wikipedia."""
    while len(rows) > 2 and not any(map(pair_in, rows[-1].cells)):
        last, above = rows[-1], rows[-2].cells[-1]
        words = len(_text(last).split()) > 1 and is_label(_text(last))
        may_be_a_row = not all(last.cells) or any(_text(last) in row.cells for row in rows[:3][:-1])
        below_pairs = words and pair_in(above) and not may_be_a_row
        if payoff_count(last.cells) > 1 or payoff_count(last.cells) == len(rows[-2].cells) - 1:
            break
        if not (below_pairs or (words and _CAPTION.match(_text(last)))):
            break
        read.set_aside(last.line, _text(last))
        rows = rows[:-1]
    return rows


def _labelled(
    title: str | None, header: Sequence[str] | None, rows: Sequence[Row], *, row_labels: bool
) -> Grid:
    if not row_labels:
        return Grid(rows, title, None, header)
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise ragged(row, rows[0])
    return Grid([row.without(1) for row in rows], title, first_cells(rows), header)


def _without_margins(rows: Sequence[Row]) -> list[Row]:
    """Drop the columns on either side that are empty throughout."""
    left = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    right = max(next(i for i in reversed(range(len(row.cells))) if row.cells[i]) for row in rows)
    if not left and all(len(row.cells) <= right + 1 for row in rows):
        return list(rows)
    return [Row(row.line, row.cells[left : right + 1], row.skipped + left) for row in rows]


def _is_title(row: Row, rest: Sequence[Row]) -> bool:
    """The row's words decide where they can; otherwise, how it sits above the rest."""
    filled = row.filled
    if filled[-1] == "=" and len(filled) == 2:
        return True
    words, numbers = sum(map(is_label, filled)), sum(map(is_payoff, filled))
    if not words or numbers > words or is_failed_number(filled[0]):
        return False
    if words > 1 and not are_names(filled) and is_title_word(filled[0]):
        return True
    return _sits_like_a_title(row, rest, has_numbers=numbers > 0)


def _sits_like_a_title(row: Row, rest: Sequence[Row], *, has_numbers: bool) -> bool:
    filled, below, width = row.filled, rest[0].filled, len(rest[-1].filled)
    if len(filled) > 1 and not row.cells[0] and below == [rest[0].cells[0]] and rest[0].cells[1:]:
        # This is the header, and below it is a row whose payoffs are missing.
        return False
    if all(map(is_label, below)):
        return not has_numbers or len(filled) != width
    if len(filled) == 1 and not rest[0].cells[0] and rest[-1].cells[0]:
        return True
    if has_numbers:
        # A payoff row with a slip in it must reach the error that names the slip.
        fits = len(row.cells) == len(rest[-1].cells) and len(filled) >= width - 1
        return is_label(filled[0]) and not fits and not is_label(below[0])
    return not _could_be_header(row, rest)


def _could_be_header(row: Row, rest: Sequence[Row]) -> bool:
    """Whether a row of words has the shape of the labels of the columns below it."""
    filled = row.filled
    spans_table = len(row.cells) == len(rest[-1].cells) and filled[-1] != "="
    if spans_table and (len(filled) > 1 or (not row.cells[0] and rest[-1].cells[0])):
        return True
    if len(filled) == len(rest[-1].filled):
        return len(filled) == 1 or filled[-1] != "="
    return _is_short_header(row, rest) or 1 < len(filled) < len(row.cells)


def _hides_a_row(first: Row, rest: Sequence[Row]) -> bool:
    width = len(rest[0].cells)
    return payoff_count(first.cells) == width == payoff_count(rest[0].cells) > 1


def _is_short_header(first: Row, rest: Sequence[Row]) -> bool:
    """Whether this is a header with no corner cell, as R saves it and pandas prints it."""
    names, side = first.cells, first_cells(rest)
    if len(names) + 1 != len(rest[0].cells) or not all(names):
        return False
    if is_corner(side[0]) and not is_series(side) and counts(rest[0].cells[1:]):
        return False
    if _has_text_labels(rest):
        return are_names(names) or _label_each_other(names, side, True)
    if not are_names(names):
        return _label_each_other(names, side, False)
    return _heads_numbered_rows(first, rest)


def _heads_numbered_rows(first: Row, rest: Sequence[Row]) -> bool:
    """The words of a title must not take the first column of payoffs for labels."""
    names, side = first.cells, first_cells(rest)
    if len(names) == 1 or len(rest) == 1 or (is_prose(names) and not is_series(names)):
        return False
    square_as_payoffs = len(rest) == len(names) + 1
    if counts(side) and (is_series(names) or not square_as_payoffs):
        return True
    if is_series(names) or counts(side) or (could_be_labels(side) and not square_as_payoffs):
        raise InputError(
            f"line {first.line} may be a title above {len(names) + 1} columns of payoffs, or the "
            f"labels of {len(names)} beside a column of row labels; start a title with #, or put "
            "the word 'index' before the labels"
        )
    if len(set(side)) == len(side) and all(map(str.isdigit, side)):
        note(f"read line {first.line} as a title; if it holds labels, put 'index' before them")
    return False


def _has_corner(first: Row, rest: Sequence[Row], ruled: bool) -> bool:
    """Whether the first row and the first column both hold labels."""
    (corner, *header), side = first.cells, first_cells(rest)
    if not header or is_payoff(corner) or is_failed_number(corner):
        return False
    text_rows = _has_text_labels(rest)
    known = _has_corner_word(first, side)
    if are_names(header):
        return text_rows or not corner or (known and len(set(side)) == len(side))
    # Numbers head columns of pairs, and Blotto's pairs head columns of numbers.
    unlike = all(_is_sure_pair(cell) != _is_sure_pair(rest[-1].cells[-1]) for cell in header)
    prices = all(_is_price(cell, rest[-1]) for cell in header)
    if (known and (ruled or unlike or prices)) or (text_rows and unlike):
        return True
    if text_rows:
        return known and (not corner or _label_each_other(header, side, True))
    return (known or is_label(corner)) and _label_each_other(header, side, False)


def _has_corner_word(first: Row, side: Sequence[str]) -> bool:
    """Whether the first cell is blank, a word such as `index`, or the only name of a player."""
    corner, *header = first.cells
    lone_player = is_player(corner) and not any(map(is_player, [*header, *side]))
    return (is_corner(corner) or lone_player) and not is_series(first.cells)


def _is_sure_pair(cell: str) -> bool:
    return pair_in(cell) is not None and cell[0] in "(["


def _is_price(cell: str, payoffs: Row) -> bool:
    """Whether a cell has a unit, which the payoffs in a row lack."""
    price, *others = map(shown, [cell, *payoffs.cells[1:]])
    return bool(price and price.unit) and not any(other and other.unit for other in others)


def _is_name(cell: str, payoffs: Row) -> bool:
    """Whether a cell is a label, or one such as `10 EUR` that no piece of a number could be."""
    return is_label(cell) or (cell[-1:].isalpha() and _is_price(cell, payoffs))


def _is_numeric_header(first: Row, rest: Sequence[Row]) -> bool:
    """Markdown demands a header, so some people put the first row of payoffs there."""
    cells = first.cells
    if not all(map(is_number, cells)):
        return False
    square_without, distinct = len(rest) == len(cells), len(set(cells)) == len(cells)
    labels = (distinct and square_without) or (could_be_labels(cells) and len(rest) > len(cells))
    if could_be_labels(cells) and not labels and len(rest) > 1:
        raise InputError(
            f"line {first.line} is ruled off as a header, but may be the first row of payoffs; "
            "give the columns text labels"
        )
    if not (labels and could_be_labels(cells)):
        read_as = "column labels" if labels else "payoffs, though it is ruled off as a header"
        note(f"read line {first.line} as {read_as}")
    return labels


def _doubt_corner(first: Row, rest: Sequence[Row]) -> None:
    corner, *header = first.cells
    if not header or not all(map(is_number, header)):
        return
    if not corner:
        raise InputError(
            f"{first.place(0)}: the cell is empty; write 0 if that is meant, or, if the first "
            "row and column are labels, make them text or number them 1, 2, 3, ..."
        )
    if not _has_text_labels([first, *rest]) or is_series(first_cells([first, *rest])):
        return
    doubt = f"line {first.line} may hold column labels or payoffs"
    if is_corner(corner) or is_player(corner):
        raise InputError(f"{doubt}; for labels leave its first cell empty, or else rename that")
    telling = counts(header) or len(rest) == len(header) or is_series(first_cells(rest))
    if telling and len(header) > 1 and (counts(header) or could_be_labels(header)):
        note(f"{doubt}, and was read as payoffs; for labels, leave its first cell empty")


def _label_each_other(header: Sequence[str], side: Sequence[str], side_is_text: bool) -> bool:
    if list(header) == list(side) and len(set(header)) == len(header) > 1:
        return True
    return counts(header) and (side_is_text or (len(side) > 1 and counts(side)))


def _has_text_labels(rows: Sequence[Row]) -> bool:
    return all(len(row.cells) > 1 and _is_name(row.cells[0], row) for row in rows)
