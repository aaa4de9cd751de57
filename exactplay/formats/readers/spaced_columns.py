"""Tables whose cells are divided by spaces, which pairs and labels may also hold."""

import re
from collections.abc import Sequence
from itertools import islice

from exactplay.formats.reading import MOST_COLUMNS
from exactplay.formats.tables.cells import (
    Row,
    is_failed_number,
    is_label,
    is_payoff,
    pair_in,
    payoff_count,
)
from exactplay.formats.tables.labels import are_names, is_player, is_title_word
from exactplay.formats.tables.markup import plain

# A no-break space inside a number groups thousands, and must not split it in two.
_CHARACTER = r"\S|(?<=\d)[\xa0\u2009\u202f](?=\d{3})"
_WORD = re.compile(rf'"([^"]*+)"(?!\S)|([(\[][-+−\d.,;/ e]++[)\]](?!\S)|(?:{_CHARACTER})++)')
_LOOSE_PAIR = re.compile(r"(?<!\S)[-+−\d./e]++\s?[,;]\s{0,3}[-+−\d./e]++(?!\S)")
_WORD_OR_PAIR = re.compile(_WORD.pattern.replace(r"|([(", rf"|({_LOOSE_PAIR.pattern}|[(", 1))
_WIDE_GAP = re.compile(r"\s{2,}|\t")
# What data frames print below their header.
_TYPE = re.compile(r"<\w{3,4}>|(?:U?Int|Float|[iuf])\d+|str|String\d*|Any|Rational\S*")


def words(line: str) -> list[str]:
    """The line's cells. `3, 3  0, 5` is two pairs, but `3, 3` is two numbers."""
    if line.isascii() and not re.search(r'[",;(\[]', line):
        return line.split(None, MOST_COLUMNS)
    return [word[2] or word[1] for word in _found_words(line)]


def _found_words(line: str) -> list[re.Match[str]]:
    pattern = _WORD_OR_PAIR if len(_LOOSE_PAIR.findall(line, 0, 1000)) > 1 else _WORD
    return list(islice(pattern.finditer(line), MOST_COLUMNS + 1))


def is_type_row(row: Row) -> bool:
    """Whether a row gives the columns' types."""
    types = row.filled
    sure = len(set(types)) < len(types) or any(cell[0] == "<" or "64" in cell for cell in types)
    return sure and all(map(_TYPE.fullmatch, types))


def with_labels_whole(rows: Sequence[Row], lines: dict[int, str]) -> list[Row]:
    """Rows in which a label of several words is one cell, and a blank corner is an empty one."""
    rows = _with_numbered_labels(rows)
    model = next((row.cells for row in reversed(rows) if is_payoff(row.cells[-1])), ())
    width = payoff_count(model)
    if not width:
        return list(rows)
    if len(model) > width:
        rows = [_with_one_label(row, width) for row in rows]
    else:
        width -= 1
    start = next((i for i, row in enumerate(rows) if payoff_count(row.cells[1:]) >= width > 0), 0)
    body = [row for row in rows[start:] if payoff_count(row.cells[1:]) >= width]
    # A line that names the index or a player may stand between the header and the rows.
    for index in range(start - 1, max(start - 3, -1), -1):
        header = _header(rows[index], lines, body, width)
        if header is not None:
            return [*rows[:index], header, *rows[index + 1 :]]
    return list(rows)


def _with_numbered_labels(rows: Sequence[Row]) -> list[Row]:
    """Join `Row 1`, `Row 2` down the side and `Col 1 Col 2` along the top."""
    word = rows[-1].cells[0]
    numbers = [row.cells[1] for row in rows if row.cells[0] == word and len(row.cells) > 2]
    down = is_label(word) and len(set(numbers)) == len(numbers) > 1
    down = down and all(map(str.isdigit, numbers))
    joined = []
    for row in rows:
        cells = list(row.cells)
        along = len(cells) >= 4 and len(cells) % 2 == 0 and is_label(cells[0])
        if along and len(set(cells[::2])) == 1 and all(map(str.isdigit, cells[1::2])):
            cells = [f"{cells[0]} {number}" for number in cells[1::2]]
        elif (down and cells[0] == word) or (
            len(cells) > 1 and is_player(" ".join(cells[:2])) and not is_payoff("".join(cells[2:3]))
        ):
            cells[:2] = [" ".join(cells[:2])]
        joined.append(row._replace(cells=cells))
    return joined


def _with_one_label(row: Row, width: int) -> Row:
    label = row.cells[:-width]
    if payoff_count(row.cells) != width or len(label) < 2 or not is_label(label[0]):
        return row
    if any(is_failed_number(word) or is_payoff(word) or pair_in(word) for word in label):
        return row
    if not is_label(label[-1]) or (is_title_word(label[0]) and not is_player(label[0])):
        return row
    player = label[:1] if is_player(label[0]) else []
    return row._replace(cells=[*player, " ".join(label[len(player) :]), *row.cells[-width:]])


def _header(row: Row, lines: dict[int, str], body: Sequence[Row], width: int) -> Row | None:
    """The row as a header over the last `width` columns, if its spacing or quotes show that."""
    line = lines[row.line]
    spaced = [plain(cell) for cell in _WIDE_GAP.split(line.strip())]
    cells = row.cells
    if '"' not in line and are_names(spaced) and len(spaced) - width in (0, 1) and spaced[1:]:
        cells = spaced
    if len(cells) != width:
        return None if cells is row.cells else row._replace(cells=cells)
    below = [lines[other.line] for other in body]
    quoted = line.count('"') == 2 * width and all(re.fullmatch('"[^"]*"[^"]*', b) for b in below)
    aligned = len(body) > 0 and all(_lines_up(line, other, width) for other in below[:20])
    return row._replace(cells=["", *cells] if quoted or aligned else cells)


def _lines_up(header: str, line: str, width: int) -> bool:
    """Whether the header is blank above the first cell, and its words stand over the others."""
    above, (first, *below) = ([word.span() for word in _found_words(t)] for t in (header, line))
    if above[0][0] < first[1] or len(above) != width or len(below) < width:
        return False
    columns = list(zip(above, below[-width:], strict=True))
    return any(all(top[edge] == cell[edge] for top, cell in columns) for edge in (0, 1))
