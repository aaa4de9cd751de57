"""What one cell of a table is: a number, a label, or a mistake that has a name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactplay.formats.reading import CUT_SHORT
from exactplay.numbers.parse import MINUS_SIGNS, NumberReader
from exactplay.support.errors import InputError, quote

_SIGN = "[-+{}]?".format("".join(map(chr, MINUS_SIGNS)))
_DECIMAL = rf"{_SIGN}(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE]{_SIGN}[0-9]++)?"
_NUMBER = re.compile(rf"\s*+{_DECIMAL}(?:\s*+/\s*+{_DECIMAL})?\s*+")
_POINTED = _DECIMAL.replace("[.,]", "[.]")
_CURRENCY = (
    r"[A-Z]{0,2}\$|[€£¥₹₩₽₺₪￥円元]|kr\.?|zł|Kč"
    r"|USD|EUR|GBP|JPY|CHF|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL"
)
_EXACT = rf"(?:{_SIGN}[$€£])?{_POINTED}(?:\s*+/\s*+{_POINTED}|[%€])?"
# After a bare comma, a leading zero can only belong to a decimal or to thousands.
_PAIR = re.compile(rf"({_EXACT})\s*+,(?!0\d)\s*+({_EXACT})|([^;]++);([^;]++)")
_MONTH = (
    "(?:jan|ene|gen|f[eé][bv]|m[aä]r|mrz|a[pvb]r|ma[yig]|ju[nil]|giu|lug|aug|a[og][oû]|se[pt]"
    "|o[ckut]t|nov|d[eéi][czs])[a-zéû]{0,6}\\.?"
)
_DATE = re.compile(
    rf"\d{{1,2}}[-./ ]{{1,2}}{_MONTH}(?:[-./ ]\d{{2,4}})?|{_MONTH}[-./ ]\d{{1,4}}(?:,? \d{{4}})?"
    r"|\d{1,4}([-./])\d{1,2}\1\d{1,4}(?:[ T][\d:.]+)?|\d{1,2}月\d{1,2}日|0\d/\d\d?|\d\d?/0\d",
    re.IGNORECASE,
)
_NO_VALUE = re.compile(
    r"[-+]?(?:nan|inf|infinity)|n/?a|<na>|null|none|#[a-z/0]+[!?]|#n/a|=.*|.*sqrt\W.*",
    re.IGNORECASE,
)
_LABEL = re.compile(r"(?![-+.\d]).*[^\W\d_]|\d.*[^\W\d_]{2}|\[,\d+\]|\[\d+,\]|#\d|\d+[:)]$")
SPACE_IN_NUMBER = r"'’_\s"
# India groups by twos above the first thousand.
_GROUPS = (
    rf"[1-9]\d{{0,2}}(?P<mark>[.,{SPACE_IN_NUMBER}])(?:\d{{3}}(?P=mark)|\d\d,)*\d{{3}}"
    r"(?:(?!(?P=mark))[.,]\d++)?"
)
_GROUPED = re.compile(_SIGN + _GROUPS)
_EDGE = rf"(?:[-+()%\s]|{_CURRENCY})"
_SHOWN = re.compile(
    rf"({_EDGE}{{0,30}})(?P<digits>{_GROUPS}|(?=[\d.,]){_DECIMAL}|)({_EDGE}{{0,30}})"
)
_UNIT = re.compile(f"%|{_CURRENCY}")
_PLAIN_ROW = re.compile(r"(?:-?[0-9]++(?:[./][0-9]++)?(?:e[-+][0-9]++)?(?: (?!$)|$))++")
_MOST_KNOWN = 250_000
_ELLIPSIS = re.compile(r"\.{2,3}|[…⋮⋯⋱]|\\[lcvd]?dots")


class Row(NamedTuple):
    """The cells on one line, and how many cells of that line lie before them."""

    line: int
    cells: Sequence[str]
    skipped: int = 0

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]

    def place(self, index: int) -> str:
        """Where a cell is, as a spreadsheet would count."""
        return f"line {self.line}, column {self.skipped + index + 1}"

    def without(self, count: int) -> "Row":
        """This row less its first cells."""
        return Row(self.line, self.cells[count:], self.skipped + count)


@dataclass(frozen=True)
class Grid:
    """A table taken apart."""

    body: Sequence[Row]
    title: str | None = None
    row_labels: Sequence[str] | None = None
    column_labels: Sequence[str] | None = None


class Shown(NamedTuple):
    """A number taken out of its format."""

    digits: str
    unit: str
    negative: bool
    bracketed: bool


def shown(cell: str) -> Shown | None:
    """The parts of a decimal, which may have groups of thousands, a unit or brackets."""
    if len(cell) > 200 or not (match := _SHOWN.fullmatch(cell.translate(MINUS_SIGNS))):
        return None
    before, digits, after = match[1], match["digits"], match[4]
    units = _UNIT.findall(before + after)
    signs = "".join(_UNIT.sub("", f"{before}0{after}").split())
    if units[1:] or "%" in before:
        return None
    if not digits:
        return Shown("0", units[0], False, False) if units and signs == "-0" else None
    if signs not in ("0", "+0", "-0", "(0)"):
        return None
    return Shown(digits, "".join(units), signs[0] in "-(", signs == "(0)")


def named(rows: Sequence[Row], cell: str) -> str:
    """A cell, after the place where it first stands."""
    row = next(row for row in rows if cell in row.cells)
    return f"{row.place(row.cells.index(cell))}: {quote(cell)}"


def first_cells(rows: Sequence[Row]) -> list[str]:
    """The first column."""
    return [row.cells[0] for row in rows]


def is_number(cell: str) -> bool:
    """Whether a cell has the form of a number, in any format that is not also a pair's."""
    if _NUMBER.fullmatch(cell):
        return True
    number = shown(cell)
    # Without a unit, `100 200` may be two cells.
    if not number or (" " in number.digits and not number.unit):
        return False
    return not (number.bracketed and _PAIR.fullmatch(cell[1:-1].strip()))


def is_grouped(cell: str) -> bool:
    """Whether a cell has the form of a number with thousands separators."""
    return bool(_GROUPED.fullmatch(cell))


def pair_in(cell: str) -> tuple[str, str] | None:
    """The two numbers in `3, 1` or `3; 1`, with or without brackets."""
    if cell[:1] + cell[-1:] in ("()", "[]"):
        cell = cell[1:-1].strip()
    if not (match := _PAIR.fullmatch(cell)):
        return None
    first, second = (half.strip() for half in match.groups() if half)
    return (first, second) if is_number(first) and is_number(second) else None


def is_payoff(cell: str) -> bool:
    """Whether a cell is a number or a pair of them."""
    return is_number(cell) or pair_in(cell) is not None


def payoff_count(cells: Sequence[str]) -> int:
    """How many cells at the end of a row are payoffs."""
    if _PLAIN_ROW.fullmatch(" ".join(cells[1:])) and " " not in "".join(cells):
        return len(cells) - (not is_payoff(cells[0]))
    others = {cell for cell in set(cells) if not is_payoff(cell)}
    if not others:
        return len(cells)
    return next(i for i, cell in enumerate(reversed(cells)) if cell in others)


def is_failed_number(cell: str) -> bool:
    """Whether a cell is what a number becomes by accident: a date, NaN or a formula's error."""
    return bool(_DATE.fullmatch(cell) or _NO_VALUE.fullmatch(cell))


def is_label(cell: str) -> bool:
    """Whether a cell is surely a name, and not a damaged number."""
    return bool(_LABEL.match(cell)) and not is_payoff(cell) and not is_failed_number(cell)


def payoff(cell: str, read: NumberReader) -> Fraction:
    """A cell's value, once its format has been taken off."""
    if cell.removeprefix("-").replace(".", "", 1).isdecimal():
        return read(cell)
    if not cell:
        raise InputError("the cell is empty; write 0 if that is meant")
    if _DATE.fullmatch(cell):
        raise InputError(
            f"{quote(cell)} is a date, which is what a spreadsheet makes of a fraction such "
            "as 1/3; format the cell as text and type it again, or type =1/3"
        )
    if _NUMBER.fullmatch(cell):
        return read(cell.replace(",", "."))
    if cell.count(",") > 1 and all(map(is_number, cell.strip("()[]").split(","))):
        raise InputError(f"{quote(cell)} holds more than two payoffs; a game has two players")
    return read(cell)


def payoff_rows(rows: Sequence[Row], read: NumberReader) -> list[list[Fraction]]:
    """The values in rows of equal length, or an error that says where one is wrong."""
    matrix = []
    # Most large games repeat a few short numbers, which need not be read each time.
    known: dict[str, Fraction] = {}
    for row in rows:
        values: list[Fraction] = []
        try:
            for cell in row.cells:
                if (value := known.get(cell)) is None:
                    value = payoff(cell, read)
                    if len(known) < _MOST_KNOWN and len(cell) < 8 and "e" not in cell.lower():
                        known[cell] = value
                values.append(value)
        except InputError as error:
            raise InputError(f"{row.place(len(values))}: {error}") from None
        if len(values) != len(rows[0].cells):
            raise ragged(row, rows[0])
        matrix.append(values)
    return matrix


def refuse_ellipses(rows: Sequence[Row]) -> None:
    """Refuse a table that a program or an author shortened."""
    for row in rows:
        text = " ".join(row.cells)
        if text.isascii() and ".." not in text and "dots" not in text:
            continue
        dots = [cell for cell in set(row.cells) if _ELLIPSIS.fullmatch(cell)]
        if dots and (row is not rows[0] or any(map(is_payoff, row.cells))):
            where = row.place(min(map(row.cells.index, dots)))
            raise InputError(f"{where}: {quote(min(dots))} {CUT_SHORT}")


def ragged(row: Row, model: Row) -> InputError:
    """The error for a row whose length differs from another's."""
    return InputError(
        f"{row.place(min(len(row.cells), len(model.cells)))}: ragged matrix: this row has "
        f"{len(row.cells)} entries and line {model.line} has {len(model.cells)}"
    )
