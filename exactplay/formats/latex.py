"""LaTeX: `pmatrix` and its kin, `array` and `tabular`."""

import re

from exactplay.formats.cells import MOST_COLUMNS, Row, payoff_rows, place, require_room
from exactplay.formats.grid import find_grid
from exactplay.games.game import Game
from exactplay.numbers.parse import NumberReader
from exactplay.support.errors import InputError

_COMMENT = re.compile(r"(?<![\\\d])%.*")
_BEGIN = re.compile(
    r"\\begin\s*+\{(?:(?P<matrix>[pbBvV]?(?:small)?matrix\*?)\}(?:\[[lcr]\])?"
    r"|(?P<table>array|tabular)\}(?:\[\w\])?\s*+\{(?:[^{}]|\{[^{}]*+\})*+\})"
)
# What may stand round a matrix without changing its value, unlike a factor or a transpose.
_DECORATION = re.compile(
    r"\\(?:begin|end)\{\w++\*?\}(?:\[\w++!?\])?|\\(?:label|caption)\{[^{}]*+\}"
    r"|\\(?:left|right|[bB]igg?[lr]?|centering|displaystyle|q?quad|[][(),;!])|[][()$&.,;\s]"
)
_ROW = re.compile(r"((?:[^\\]++|\\(?!\\|cr\b))*+)(?:\\\\(?:\[[^][]*+\])?|\\cr\b|\Z)")
_SPACING = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|displaystyle|[,;:! ])|\\(?:h?phantom|cline)\{[^{}]*+\}|[$~]"
)
_STYLE = re.compile(r"\\(?:text(?:bf|it|rm)?|math(?:bf|rm|it))\{([^{}]*+)\}")
_ARGUMENT = r"\s*+(\d|\{[^{}]*+\})"
_FRACTION = re.compile(rf"([-+−]?)\s*+\\(?:[dtcs]|nice)?frac{_ARGUMENT}{_ARGUMENT}")


def latex_game(text: str, read: NumberReader) -> Game:
    """The game in the one matrix of a piece of LaTeX."""
    text = _COMMENT.sub("", text)
    begin = _BEGIN.search(text)
    if not begin:
        raise InputError("found no pmatrix, bmatrix, matrix, array or tabular in this LaTeX")
    ending = f"\\end{{{begin['matrix'] or begin['table']}}}"
    end = text.find(ending, begin.end())
    if end < 0:
        raise InputError(f"{place(text, begin.start())}: {ending} is missing")
    before, after = text[: begin.start()].rpartition("=")[2], text[end + len(ending) :]
    for extra, offset in ((before, begin.start()), (after, end + len(ending))):
        if _DECORATION.sub("", extra):
            raise InputError(
                f"{place(text, offset)}: the text beside the matrix may change its value; "
                "give one matrix, with any factor or transpose worked in"
            )
    rows = _rows(text, begin.end(), end)
    return Game(payoff_rows(rows, read)) if begin["matrix"] else find_grid(rows).game(read)


def _rows(text: str, start: int, end: int) -> list[Row]:
    rows: list[Row] = []
    line = text.count("\n", 0, start) + 1
    for count, match in enumerate(_ROW.finditer(text, start, end)):
        content = _SPACING.sub(" ", match[1])
        first = line + content.count("\n", 0, len(content) - len(content.lstrip()))
        cells = content.split("&", MOST_COLUMNS)
        require_room(count, len(cells), first)
        if content.strip():
            rows.append(Row(first, [_plain(cell, first, j) for j, cell in enumerate(cells, 1)]))
        line += match[0].count("\n")
    return rows


def _plain(cell: str, line: int, column: int) -> str:
    """A cell as it would be typed outside LaTeX."""
    cell = _STYLE.sub(r"\1", cell).replace("{-}", "-").strip()
    if "," in cell and re.fullmatch(r"[-+−\d\s{},]+", cell):
        raise InputError(
            f"line {line}, column {column}: the comma may be a decimal mark, group thousands or "
            'divide two payoffs; use a decimal point, or {"A": ..., "B": ...}'
        )
    if cell[:1] + cell[-1:] == "{}":
        cell = cell[1:-1].strip()
    if fraction := _FRACTION.fullmatch(cell):
        top, bottom = (part.strip("{}").strip() for part in fraction.groups()[1:])
        if fraction[1] in ("-", "−"):
            top = top[1:] if top[:1] in ("-", "−") else f"-{top}"
        return f"{top}/{bottom}"
    return re.sub(r"^([-+−])\s+", r"\1", cell)
