"""LaTeX: `pmatrix` and its kin, `array`, `tabular`, and the `game` of sgame."""

import re
from typing import NamedTuple

from exactplay.formats.checks.unused_text import TRANSPOSE
from exactplay.formats.reading import MOST_COLUMNS, Reading, note, place, require_room
from exactplay.formats.tables.cells import Grid, Row, is_label, refuse_ellipses
from exactplay.formats.tables.layout import rows_game
from exactplay.formats.tables.markup import DECIMAL_COMMA, plain
from exactplay.formats.tables.payoffs import grid_game
from exactplay.formats.text.two_matrices import both_players, player_of
from exactplay.games.game import Game
from exactplay.support.errors import InputError, quote

_COMMENT = re.compile(r"(?<![\\\d])%.*")
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_OPTION = r"(?:\[[^][]*+\])"
_BEGIN = re.compile(
    rf"\\begin\s*+\{{(?:(?P<matrix>[pbBvV]?(?:small|Nice)?[mM]atrix\*?)\}}(?:\[[lcr]\])?"
    rf"|(?P<table>array|tabular|longtable|tblr|NiceTabular|NiceArray)\}}{_OPTION}?\s*+{_GROUP}"
    rf"|(?P<wide>tabular[x*y])\}}\s*+{_GROUP}\s*+{_GROUP}"
    rf"|(?P<game>game)\}}(?P<size>\{{\d++\}}\{{\d++\}})(?P<names>{_OPTION}*+))"
    rf"|\\k?bordermatrix\s*+(?P<bordered>{_GROUP})"
)
# What sets a formula off from the prose, and from other formulas.
_BOUNDARY = re.compile(
    r"\$|\\[][()]|\\(?:begin|end)\{\w++\*?\}|\\q?quad\b"
    r"|(?<![_^{])\\text\{[^{}]*+\}|\n\n"
)
# What may stand round a matrix without changing its value, unlike a factor or a transpose.
_DECORATION = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?|centering|displaystyle|nonumber|[,;!\\ ])"
    r"|\\(?:label|tag)\{[^{}]*+\}|[][(){}&.,;\s]"
)
_LAYOUT = re.compile(
    rf"\\(?:begin|end)\{{\w++\*?\}}{_OPTION}?|\\(?:label|[hv]space\*?|ref|cite){_GROUP}"
    rf"|\\(?:setlength|renewcommand\*?|def|resizebox)\s*+(?:\\\w++|{_GROUP}){_GROUP}"
    rf"|\\(?:documentclass|usepackage){_OPTION}?{_GROUP}|\\(?:caption|centering|q?quad)\b"
    r"|\\[][()]|[${{}}]"
)
_NAME = re.compile(r"(?:\\?[^\W\d]\w*+|[{}(),:\s]|(?<=[_{])\w++|\^\{?\(\w++\))*+")
_ROW = re.compile(r"((?:[^\\]++|\\(?!\\|cr\b|tabularnewline))*+)(?:\\\\(?:\[[^][]*+\])?|\\\w++|\Z)")
_RULE = re.compile(
    rf"\\(?:hline|hdashline|(?:top|mid|bottom)rule)\b|\\(?:cline|hhline|cmidrule(?:\(\w++\))?){_GROUP}"
)
_LAST_SET_OFF = re.compile(r"[lcr]{2}\|+[lcr]\}$")
_SPAN = re.compile(
    rf"\\multi(?:column\s*+\{{(\d{{1,4}})\}}|row{_OPTION}?\s*+\{{[-\d.]++\}})"
    rf"\s*+(?:\*|{_GROUP})\s*+({_GROUP})"
)


class _Matrix(NamedTuple):
    begin: re.Match[str]
    inside: tuple[int, int]
    end: int


def is_latex(text: str) -> bool:
    """Whether the text has an environment or a bordered matrix, other than in a comment."""
    return "\\" in text and bool(re.search(r"^[^#%\n]*?\\(?:begin|k?bordermatrix)", text, re.M))


def latex_game(text: str, read: Reading) -> Game:
    """The game in the one matrix of a piece of LaTeX, or in the two called A and B."""
    for number, line in enumerate(text.split("\n"), 1):
        if comment := _COMMENT.search(line):
            read.set_aside(number, comment[0])
    text = _COMMENT.sub("", text)
    if DECIMAL_COMMA.search(text):
        text = text.replace("{,}", ".")
    first = _find(text, 0)
    if not first:
        raise InputError("found no pmatrix, bmatrix, matrix, array, tabular or game in this LaTeX")
    second = _find(text, first.end)
    if not second:
        if player_of(name := _name(text, 0, first, read)) == 1:
            read.set_aside(text.count("\n", 0, first.end) + 1, f"{name} =", "title")
        _require_nothing_after(text, first, read)
        return _game(text, first, read)
    names = _name(text, 0, first, read), _name(text, first.end, second, read)
    if {*map(player_of, names)} != {0, 1}:
        raise InputError(
            f"{place(text, second.begin.start())}: a second matrix may change its value; "
            "give one, or write A = and B = before the two players' matrices"
        )
    _require_nothing_after(text, second, read)
    matrices = (second, first) if player_of(names[0]) else (first, second)
    return both_players(*(_game(text, matrix, read) for matrix in matrices), read=read)


def _find(text: str, start: int) -> _Matrix | None:
    begin = _BEGIN.search(text, start)
    if not begin:
        return None
    if begin["bordered"]:
        return _Matrix(begin, (begin.start("bordered") + 1, begin.end() - 1), begin.end())
    ending = f"\\end{{{begin['matrix'] or begin['table'] or begin['wide'] or begin['game']}}}"
    end = text.find(ending, begin.end())
    if end < 0:
        raise InputError(f"{place(text, begin.start())}: {ending} is missing")
    return _Matrix(begin, (begin.end(), end), end + len(ending))


def _is_formula(matrix: _Matrix) -> bool:
    begin = matrix.begin
    return bool(begin["matrix"] or begin["bordered"] or "rray" in (begin["table"] or ""))


def _name(text: str, start: int, matrix: _Matrix, read: Reading) -> str:
    """What the matrix is said to equal. Any other mathematics before it is refused."""
    offset = matrix.begin.start()
    if not _is_formula(matrix):
        _set_prose_aside(text, start, offset, read)
        return ""
    boundaries = [found.span() for found in _BOUNDARY.finditer(text, start, offset)]
    if start:
        # What follows the first matrix, up to a comma or a new line of the formula, is its own.
        cut = re.compile(rf"{_BOUNDARY.pattern}|,|\\\\|\n").search(text, start, offset)
        _require_decoration(text, start, cut.start() if cut else start)
        boundaries = boundaries or [cut.span() if cut else (start, start)]
    opened = boundaries[-1][1] if boundaries else start
    _set_prose_aside(text, start, opened, read)
    name, equals, _ = text[opened:offset].rpartition("=")
    _require_decoration(text, opened + len(name + equals), offset)
    transposed, name = TRANSPOSE.search(name), _DECORATION.sub("", plain(name.strip()))
    if transposed or not _NAME.fullmatch(name):
        what = "a transpose" if transposed else "an expression"
        raise InputError(
            f"{place(text, opened)}: {quote(name.strip())} is {what}, which may change its value; "
            "give the matrix itself"
        )
    return re.sub("[{}:]", "", name)


def _require_nothing_after(text: str, matrix: _Matrix, read: Reading) -> None:
    closed = matrix.end
    if _is_formula(matrix):
        boundary = _BOUNDARY.search(text, matrix.end)
        closed = boundary.start() if boundary else len(text)
        _require_decoration(text, matrix.end, closed)
    _set_prose_aside(text, closed, len(text), read)


def _require_decoration(text: str, start: int, end: int) -> None:
    if _DECORATION.sub("", text[start:end]):
        raise InputError(
            f"{place(text, start)}: {quote(text[start:end].strip())} beside the matrix may change "
            "its value; give one matrix, with any factor or transpose worked in"
        )


def _set_prose_aside(text: str, start: int, end: int, read: Reading) -> None:
    for number, line in enumerate(text[start:end].split("\n"), text.count("\n", 0, start) + 1):
        read.set_aside(number, _LAYOUT.sub(" ", line).strip(" .,"))


def _game(text: str, matrix: _Matrix, read: Reading) -> Game:
    begin = matrix.begin
    rows, ruled = _rows(text, *matrix.inside)
    if begin["game"]:
        line = text.count("\n", 0, begin.start()) + 1
        read.set_aside(line, begin["size"], "heading")
        read.set_aside(line, re.sub(r"[][$~]", " ", begin["names"]))
    if begin["game"] or begin["bordered"]:
        ruled = 0 if rows and not rows[0].cells[0] else ruled
    if (
        begin["matrix"]
        and rows
        and all(not is_label(row.cells[0]) and row.cells[0] for row in rows)
    ):
        refuse_ellipses(rows)
        game = grid_game(Grid(rows), read, "&")
    else:
        game = rows_game(rows, read, "&", ruled)
    if _LAST_SET_OFF.search(begin[0].replace(" ", "")) and not game.column_labels:
        note("a rule sets the last column off, but it was read as payoffs; delete it if it is not")
    return game


def _rows(text: str, start: int, end: int) -> tuple[list[Row], int | None]:
    """The rows, and the index of the one above the only rule between rows."""
    rows: list[Row] = []
    ruled = []
    line = text.count("\n", 0, start) + 1
    for count, match in enumerate(_ROW.finditer(text, start, end)):
        content = re.sub(r"(?<!\\)\$", "", _RULE.sub(" ", match[1])).replace("~", " ")
        first = line + content.count("\n", 0, len(content) - len(content.lstrip()))
        cells = re.split(r"(?<!\\)&|\\>", content, maxsplit=MOST_COLUMNS)
        require_room(count, len(cells), first)
        if content.strip():
            if rows and _RULE.search(match[1]):
                ruled.append(len(rows) - 1)
            rows.append(Row(first, [part for cell in cells for part in _spanned(cell)]))
            require_room(count, len(rows[-1].cells), first)
        line += match[0].count("\n")
    return rows, ruled[0] if len(ruled) == 1 and len(rows) > 2 else None


def _spanned(cell: str) -> list[str]:
    """The cell in plain text, then an empty one for each further column that it spans."""
    cell, columns = " ".join(cell.split()), 1
    while span := _SPAN.fullmatch(cell):
        cell, columns = span[2][1:-1].strip(), max(columns, int(span[1] or 1))
    return [re.sub(r"^([-+−])\s+", r"\1", plain(cell)), *[""] * (columns - 1)]
