"""Undoing cells that span others: a player's name beside the actions, and a label over a pair."""

import re
from collections.abc import Callable, Sequence

from exactplay.formats.reading import Reading, note
from exactplay.formats.tables.cells import Row, first_cells, is_label, is_number, payoff_count
from exactplay.formats.tables.labels import (
    are_names,
    counts,
    is_corner,
    is_player,
    is_prose,
    is_series,
)
from exactplay.support.errors import InputError, quote

_SECOND_PLAYER = re.compile(r"(?:p|player ?)(?:2|II|B|two)|col\w* player", re.IGNORECASE)


def without_player_name(rows: Sequence[Row], read: Reading) -> list[Row]:
    """The table less the row player's name, in a column, a cell or a line of its own."""
    names: list[tuple[int, str]] = []
    rows = _without_name_column(_without_name_cell(_without_name_line(rows, names), names), names)
    for line, name in dict(names).items():
        read.set_aside(line, name, "title")
    if any(_SECOND_PLAYER.fullmatch(name) for _, name in names):
        note(
            f"{quote(names[0][1])} chooses the row, and so gets the first or only payoff of a cell"
        )
    return rows


def _without_name_line(rows: Sequence[Row], names: list[tuple[int, str]]) -> list[Row]:
    lone = [i for i, row in enumerate(rows[:-1]) if len(row.filled) == 1]
    lone = [i for i in lone if i and i - 1 not in lone and is_label(rows[i].cells[0])]
    if len(lone) != 1 or rows[lone[0]].line == rows[-1].line:
        return list(rows)
    (index,) = lone
    (name, *blanks), above, below = rows[index].cells, rows[index - 1], rows[index + 1]
    # pandas prints the name of the index on a line below the header.
    names_index = not blanks and not above.cells[0] and len(above.cells) == len(below.cells)
    own_column = all(not row.cells[0] for row in rows[index + 1 :])
    if any(is_player(row.cells[0]) for row in rows[index + 1 :]):
        return list(rows)
    if not payoff_count(below.cells) or not (is_player(name) or names_index or own_column):
        return list(rows)
    if not is_player(name) and not own_column:
        note(f"line {rows[index].line}: read {quote(name)} as a name for the rows, not as a row")
    names.append((rows[index].line, name))
    return [*rows[:index], *rows[index + 1 :]]


def _without_name_cell(rows: list[Row], names: list[tuple[int, str]]) -> list[Row]:
    """A browser copies a cell that spans rows into the first of them only."""
    width = payoff_count(rows[-1].cells)
    body = [row for row in rows if payoff_count(row.cells) == width > 0]
    longer = [row for row in body if len(row.cells) == width + 2]
    if len(longer) != 1 or not all(map(is_label, longer[0].cells[:2])):
        return rows
    if len(body) < 2 or any(len(row.cells) != width + 1 for row in body if row is not longer[0]):
        return rows
    names.append((longer[0].line, longer[0].cells[0]))
    return [
        row.without(1)
        if row is longer[0] or (len(row.cells) == width + 2 and not any(row.cells[:2]))
        else row
        for row in rows
    ]


def _without_name_column(rows: list[Row], names: list[tuple[int, str]]) -> list[Row]:
    size = len(rows[-1].cells)
    start = _body_start(
        rows, lambda c: len(c) == size > 2 and bool(c[1]) and payoff_count(c) >= size - 2
    )
    body, header = rows[start:], rows[start - 1].cells if start else ()
    two_corners = len(header) == size and not any(header[:2]) and all(header[2:])
    if not body or not (two_corners or all(is_label(row.cells[1]) for row in body)):
        return rows
    given = _first_column_names(body)
    if len(given) > 1 or not all(map(is_label, given)) or (len(body) == 1 and not start):
        return rows
    names += [(line, name) for name, line in given.items()]
    return [
        row.without(1) if len(row.cells) == size and any(row.cells[1:]) else row for row in rows
    ]


def _first_column_names(body: Sequence[Row]) -> dict[str, int]:
    """Each name in the first column, with its line."""
    # A data frame that keeps its labels in a column has an index before them.
    if len(body) > 1 and counts(first_cells(body)) and is_label(body[0].cells[1]):
        return {}
    return {row.cells[0]: row.line for row in body if row.cells[0]}


def _body_start(rows: Sequence[Row], fits: Callable[[Sequence[str]], bool]) -> int:
    """The index from which every row's cells fit."""
    return next((i for i in range(len(rows), 0, -1) if not fits(rows[i - 1].cells)), 0)


def with_pairs_joined(rows: list[Row]) -> list[Row]:
    """Where the header has one label for every two numbers, join those numbers into pairs."""
    last = rows[-1].cells
    labelled = is_label(last[0])
    width = len(last) - labelled
    start = _body_start(rows, lambda cells: payoff_count(cells) == width)
    if width % 2 or not 0 < start < len(rows) or not all(map(is_number, last[labelled:])):
        return rows
    header, body = rows[start - 1], rows[start:]
    if (n := width // 2) == 1 or not are_names(header.cells):
        return rows
    labels = _merged_labels(header, n, labelled) or _unmerged_labels(header, body, n, labelled)
    if not labels:
        return rows
    note(f"line {header.line} has a label for every two numbers, so those were read as pairs")
    joined = [header._replace(cells=[""] * labelled + list(labels))]
    for row in body:
        firsts, seconds = row.cells[-width::2], row.cells[1 - width :: 2]
        pairs = [f"({a}; {b})" for a, b in zip(firsts, seconds, strict=True)]
        joined.append(row._replace(cells=[*row.cells[:-width], *pairs]))
    return rows[: start - 1] + joined


def _merged_labels(header: Row, n: int, labelled: bool) -> Sequence[str] | None:
    """The labels of n merged cells. Each is saved with a blank after it, or twice."""
    labels, seconds = header.cells[labelled::2], header.cells[labelled + 1 :: 2]
    merged = all(labels) and len(set(labels)) == n and (not any(seconds) or seconds == labels)
    if len(header.cells) != 2 * n + labelled or not merged:
        return None
    if all(map(is_player, labels)):
        raise InputError(
            f"line {header.line}: the players' matrices stand side by side; "
            "put one below the other, or write pairs as (3, 1)"
        )
    return labels


def _unmerged_labels(header: Row, body: list[Row], n: int, labelled: bool) -> list[str] | None:
    """The header's last n cells, if it is sure that they head the 2n columns."""
    cells = list(header.cells)
    while not cells[-1]:
        cells.pop()
    labels, corner = cells[-n:], cells[:-n]
    if len(labels) < n or len(corner) > labelled or not all(labels):
        return None
    same_actions = labels == first_cells(body)
    if same_actions or is_series(labels) or (corner and is_corner(corner[0])):
        return labels
    if is_prose(cells) or len(body) == 2 * n or is_corner(body[0].cells[0]):
        return None
    if not labelled and len(body) != n:
        note(f"read line {header.line} as a title; if it labels pairs, write those as (3, 1)")
        return None
    raise InputError(
        f"line {header.line} may be a title above {2 * n} columns, or the labels of {n} columns "
        "of pairs; start a title with #, or write pairs as (3, 1)"
    )
