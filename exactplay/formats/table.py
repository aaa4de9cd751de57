"""Delimited text: CSV, TSV, semicolon, Markdown and whitespace tables."""

import csv
import re
from collections.abc import Sequence

from exactplay.formats.cells import MOST_COLUMNS, Row, is_number, note, require_room
from exactplay.formats.grid import Grid, find_grid
from exactplay.formats.lrsnash import is_lrsnash, lrsnash_game
from exactplay.games.game import Game
from exactplay.numbers.parse import NumberReader
from exactplay.support.errors import InputError, quote

# A spreadsheet's #DIV/0! or ####, and a lone # in a header's corner, are cells, not comments.
_COMMENT = re.compile(
    r"\s*+(?:%|//|#(?!#*+[,;]|#{2,}+[ \t]++[-\d]|N/A|[A-Z/0]++[!?])|\"?sep=.\"?$)"
)
_TRAILING_COMMENT = re.compile(r"(?<=[\d.]\s)\s*+(?:#|//)\s.*")
# A line on which a quoted label opens, and the line on which it closes.
_WRAPPED_CELL = re.compile(
    r'^(?:[^"\n]++|"[^"\n]*+"|(?<![^,;\t\n])"[^"\n]*+\n[^"\n]*+"(?![^,;\t\n]))++$', re.MULTILINE
)
_RULE = re.compile(r"(?=.*(?:---|===|:-|-\|))[-=+|:\s]*+")
# A no-break space inside a number groups thousands, and must not split it in two.
_WORD = re.compile(r'"([^"]*+)"(?!\S)|((?:\S|(?<=\d)[\xa0\u2009\u202f](?=\d{3}))++)')
_PAIR = re.compile(r"[-−]?(?:0|[1-9]\d*),(?:0|[1-9]\d*)")
_MAYBE_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}")
_SPACE = " "
_SAMPLE_LINES, _SAMPLE_WIDTH = 20, 2000


def table_game(text: str, read: NumberReader) -> Game:
    """The game in a table of text."""
    lines = _content_lines(text)
    separator = _separator([line for _, line in lines[-_SAMPLE_LINES:]])
    rows = [Row(number, _split(line, separator, number)) for number, line in lines]
    if separator == _SPACE and is_lrsnash(rows):
        return lrsnash_game(rows, read)
    grid = find_grid(rows)
    require_clear_marks(grid, semicolons=separator == ";")
    game = grid.game(read)
    cut = all(not row.cells[-1] for row in rows) and separator != "|"
    if cut and game.shape[0] != game.shape[1]:
        note("every line ends with an empty cell; that column was left out")
    return game


def _content_lines(text: str) -> list[tuple[int, str]]:
    lines: list[tuple[int, str]] = []
    if '"' in text:
        text = _WRAPPED_CELL.sub(_unwrapped, text)
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not _COMMENT.match(line) and not _RULE.fullmatch(line):
            commented = "#" in line or "//" in line
            lines.append((number, _TRAILING_COMMENT.sub("", line) if commented else line))
            require_room(len(lines), 0, number)
    return lines


def _unwrapped(match: re.Match[str]) -> str:
    """The line with its label in one piece, then a blank line so that later numbers still hold."""
    return match[0].replace("\n", " ") + "\n" * match[0].count("\n")


def _separator(lines: Sequence[str]) -> str:
    """The separator that leaves the most digits inside well-formed numbers."""
    sample = [line.strip()[:_SAMPLE_WIDTH] for line in lines]
    present = [mark for mark in "\t;|," if any(mark in line.strip().rstrip(mark) for line in lines)]
    tabs = {line.strip().count("\t") for line in lines}
    # Between regular tabs, a space is inside a cell: `1 1/2` must not become two payoffs.
    if len(tabs) != 1 or tabs == {0}:
        present.append(_SPACE)

    def digits_in_numbers(mark: str) -> int:
        total = 0
        for line in sample:
            try:
                cells = _split(line, mark, 0)
            except InputError:
                continue
            total += sum(sum(map(str.isdigit, cell)) for cell in cells if is_number(cell))
        return total

    return max(present, key=digits_in_numbers)


def _split(line: str, separator: str, number: int) -> list[str]:
    if separator == _SPACE:
        if line.isascii() and '"' not in line:
            cells = line.split(None, MOST_COLUMNS)
        else:
            words = zip(_WORD.finditer(line), range(MOST_COLUMNS + 1), strict=False)
            cells = [word[2] or word[1] for word, _ in words]
    elif '"' not in line:
        cells = line.split(separator, MOST_COLUMNS)
    else:
        require_room(0, line.count(separator) // 2, number)
        line = re.sub(rf'" ++(?={re.escape(separator)}|$)', '"', line)
        try:
            cells = next(
                csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            raise InputError(f"line {number}: cannot read a quoted cell: {error}") from None
    require_room(0, len(cells), number)
    # A leading apostrophe is how a spreadsheet user keeps 1/3 from becoming a date.
    return [cell.strip().strip("'") for cell in cells]


def require_clear_marks(grid: Grid, *, semicolons: bool) -> None:
    """Refuse commas and points that could be something other than decimal marks."""
    marked = [
        (row, index, cell)
        for row in grid.body
        for index, cell in enumerate(row.cells)
        if ("," in cell or "." in cell) and is_number(cell)
    ]
    commas = [item for item in marked if "," in item[2]]
    points = [item for item in marked if "." in item[2]]
    # Semicolons go with decimal commas, so there it is the point that may group thousands.
    unusual = points if semicolons else commas
    if commas and points:
        row, index, cell = unusual[0]
        problem = "mixes with the other decimal mark in this table; use only one, and no grouping"
    elif unusual and all(_MAYBE_THOUSANDS.fullmatch(cell) for _, _, cell in unusual):
        row, index, cell = unusual[0]
        problem = f"may be a decimal or thousands; write {cell}0 or {re.sub('[.,]', '', cell)}"
    elif not semicolons and all(_PAIR.fullmatch(c) for row in grid.body for c in row.cells):
        row, index, cell = grid.body[0], 0, grid.body[0].cells[0]
        problem = 'may be a decimal or two payoffs; use a decimal point, or {"A": ..., "B": ...}'
    else:
        return
    raise InputError(f"{row.place(index)}: {quote(cell)} {problem}")
