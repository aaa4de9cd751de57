"""Excel workbooks (.xlsx): one sheet of payoffs, or two sheets named A and B."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from exactplay.formats.reading import Reading, note, require_room
from exactplay.formats.tables.cells import Row, is_payoff
from exactplay.formats.tables.layout import rows_game
from exactplay.formats.text.two_matrices import both_players, player_of
from exactplay.formats.text.unsupported import refuse_foreign_archive
from exactplay.games.game import Game
from exactplay.support.errors import InputError, quote
from exactplay.support.limits import MAX_COMPRESSION, MAX_FILE_BYTES, MAX_SHEET_CELLS

_ALWAYS_SAFE_BYTES = 2**20
_ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
# Bad XML is a SyntaxError. openpyxl trusts the rest, and fails wherever it first uses a bad value.
_CONTENT_ERRORS = (SyntaxError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError)
_LINE = re.compile(rb"<(?:\w++:)?(row|col)\b([^<>]*+)>")
_HIDDEN = re.compile(rb"""\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0["'])""")


class _Sheet(NamedTuple):
    rows: list[Row]
    # Which of its filled rows and columns cannot be seen, in words.
    hidden: str


def workbook_game(data: bytes, read: Reading) -> Game:
    """The game in the bytes of an .xlsx file."""
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, which have no bearing on values.
            warnings.simplefilter("ignore")
            every = _sheets(_unpacked(data))
    except InputError:
        raise
    except (*_ARCHIVE_ERRORS, *_CONTENT_ERRORS) as error:
        raise InputError(f"this is not a readable .xlsx workbook: {quote(error, 80)}") from None
    sheets = {
        name: sheet
        for name, sheet in every.items()
        if any(is_payoff(cell) for row in sheet.rows for cell in row.cells)
    } or {name: sheet for name, sheet in every.items() if sheet.rows}
    for name in every.keys() - sheets.keys():
        for row in every[name].rows:
            read.set_aside(row.line, " ".join(row.filled))
    players = {player_of(name): name for name in sheets}
    if len(sheets) == 2 and players.keys() == {0, 1}:
        first, second = (_sheet_game(players[i], sheets[players[i]], read) for i in (0, 1))
        return both_players(first, second, read=read)
    if not sheets:
        raise InputError("the workbook is empty")
    if len(sheets) > 1:
        raise InputError(
            f"several sheets hold numbers ({quote(', '.join(sheets), 80)}); keep one, "
            "or name two of them A and B for the two players"
        )
    return _sheet_game(*sheets.popitem(), read)


def _sheet_game(name: str, sheet: _Sheet, read: Reading) -> Game:
    if sheet.hidden:
        note(
            f"sheet {quote(name)} hides {sheet.hidden}; what is hidden was read like the rest, "
            "so delete it if it is not meant"
        )
    try:
        return rows_game(sheet.rows, read, separator="")
    except InputError as error:
        raise InputError(f"sheet {quote(name)}: {error}") from None


def _unpacked(data: bytes) -> io.BytesIO:
    """The archive without compression, so that no part can grow beyond its checked size."""
    limit = min(MAX_FILE_BYTES, max(_ALWAYS_SAFE_BYTES, MAX_COMPRESSION * len(data)))
    plain = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(plain, "w") as copy:
        refuse_foreign_archive(packed.namelist())
        if sum(part.file_size for part in packed.infolist()) > limit:
            raise InputError(f"the workbook unpacks to more than its limit of {limit:,} bytes")
        for part in packed.infolist():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unusual compression")
            with packed.open(part) as stream:
                content = stream.read(part.file_size)
            if b"<!ENTITY" in content.replace(b"\0", b""):
                raise ValueError("it defines XML entities")
            copy.writestr(part.filename, content)
    return plain


def _sheets(archive: io.BytesIO) -> dict[str, _Sheet]:
    # Only the second view tells an empty cell from a formula that was never calculated.
    values, formulas = (load_workbook(archive, read_only=True, data_only=v) for v in (True, False))
    sheets = {}
    for sheet in values.worksheets:
        rows = _rectangle(list(_rows(sheet, formulas[sheet.title])))
        sheets[sheet.title] = _Sheet(rows, _hidden(sheet, rows))
    return sheets


def _hidden(sheet: Worksheet, rows: list[Row]) -> str:
    if sheet.sheet_state != "visible":
        return "all of its cells"
    # A sheet that is opened only for reading does not keep this, so it is taken from the XML.
    with sheet._get_source() as source:
        lines = _LINE.findall(source.read())
    filled = {row.line for row in rows}
    used = {j for row in rows for j, cell in enumerate(row.cells, 1) if cell}
    names, line = [], 0
    for kind, attributes in lines:
        numbers = {k: int(v) for k, v in re.findall(rb"""\b(r|min|max)=["'](\d+)""", attributes)}
        line = numbers.get(b"r", line + (kind == b"row"))
        if not _HIDDEN.search(attributes):
            continue
        if kind == b"col":
            columns = sorted(j for j in used if numbers[b"min"] <= j <= numbers[b"max"])
            names += [f"column {get_column_letter(j)}" for j in columns]
        elif line in filled:
            names.append(f"row {line}")
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if names[5:] else "")


def _rows(values: Worksheet, formulas: Worksheet) -> Iterator[Row]:
    # The size that a sheet declares is often wrong.
    values.reset_dimensions()
    formulas.reset_dimensions()
    widest = 0
    both = zip(
        values.iter_rows(values_only=True), formulas.iter_rows(values_only=True), strict=True
    )
    for line, (shown, typed) in enumerate(both, 1):
        widest = max(widest, len(shown))
        require_room(line, widest, line)
        if line * widest > MAX_SHEET_CELLS:
            raise InputError(f"a sheet may span at most {MAX_SHEET_CELLS:,} cells")
        row = Row(line, ["" if value is None else str(value).strip() for value in shown])
        for index, (value, formula) in enumerate(zip(shown, typed, strict=True)):
            if value is None and formula is not None:
                raise InputError(
                    f"sheet {quote(values.title)}: {row.place(index)}: the formula has no saved "
                    "value; open the workbook in a spreadsheet program and save it"
                )
        if any(row.cells):
            yield row


def _rectangle(rows: list[Row]) -> list[Row]:
    """A sheet does not store the empty cells that end a row."""
    width = max((len(row.cells) for row in rows), default=0)
    return [Row(row.line, [*row.cells, *[""] * (width - len(row.cells))]) for row in rows]
