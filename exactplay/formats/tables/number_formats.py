"""Numbers as a spreadsheet shows them: `$1,200`, `50%`, `(3)` and `1.200,50 €`."""

import re
from collections.abc import Sequence

from exactplay.formats.reading import note
from exactplay.formats.tables.cells import SPACE_IN_NUMBER, Row, Shown, is_grouped, named, shown
from exactplay.support.errors import InputError

WRITE_EITHER = "write pairs as (3, 1) and decimals with a point"
MAYBE_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}")
_FORMATTED = re.compile(r"[^-+0-9./eE]")
_DASHES = ("-", "–", "—", "−")


def is_formatted(cells: Sequence[str]) -> bool:
    """Whether the cells hold more than digits, signs, points, slashes and exponents."""
    return bool(_FORMATTED.search("".join(cells)))


def plain_rows(rows: Sequence[Row], separator: str) -> Sequence[Row]:
    """The rows with every number written plainly. All cells together decide what a mark means."""
    formatted = any(is_formatted(row.cells) for row in rows)
    if not formatted and not _points_may_group(rows, separator):
        return rows
    cells = dict.fromkeys(cell for row in rows for cell in row.cells)
    numbers = {cell: number for cell in cells if (number := shown(cell))}
    _require_one_unit(rows, numbers)
    _doubt_brackets(rows, numbers)
    _doubt_loose_comma(rows, numbers)
    mark = _grouping_mark(rows, numbers, separator)
    plain = {cell: _plain(number, mark) for cell, number in numbers.items()}
    accounting = any(number.unit or number.bracketed for number in numbers.values())
    if (mark or accounting) and (dashes := [dash for dash in _DASHES if dash in cells]):
        note(f"{named(rows, dashes[0])} was read as 0, as accounts write it")
        plain |= dict.fromkeys(dashes, "0")
    return [row._replace(cells=[plain.get(cell, cell) for cell in row.cells]) for row in rows]


def _points_may_group(rows: Sequence[Row], separator: str) -> bool:
    """With no separator the cells are a workbook's, which stores numbers without their format."""
    pointed = (cell for row in rows for cell in row.cells if "." in cell)
    first = next(pointed, "")
    return bool(separator and MAYBE_THOUSANDS.fullmatch(first)) and all(
        map(MAYBE_THOUSANDS.fullmatch, pointed)
    )


def _plain(number: Shown, mark: str) -> str:
    digits = re.sub(f"[{mark}{SPACE_IN_NUMBER}]", "", number.digits).replace(",", ".")
    percent = ("/100" if "e" in digits.lower() else "e-2") * (number.unit == "%")
    return "-" * number.negative + digits + percent


def _require_one_unit(rows: Sequence[Row], numbers: dict[str, Shown]) -> None:
    """Cells in another unit than the rest may be labels, or pieces of a number cut at a comma."""
    units = {n.unit: cell for cell, n in reversed(numbers.items()) if n.digits.strip("0.,")}
    if len(units) > 1:
        unit = max(units)
        other = units[min(units)]
        raise InputError(
            f"{named(rows, units[unit])} is in {unit}, and {other!r} is not; give all payoffs one "
            "unit, quote a cell that holds a comma, and leave the corner above any labels empty"
        )


def _doubt_brackets(rows: Sequence[Row], numbers: dict[str, Shown]) -> None:
    """Books also put brackets round a saddle point, or round the numbers of rows."""
    if not (bracketed := [cell for cell, number in numbers.items() if number.bracketed]):
        return
    edges = rows[0].cells, [row.cells[0] for row in rows]
    numbered = any(e[1:] and all(c == f"({i})" for i, c in enumerate(e, 1)) for e in edges)
    if numbered or any(n.negative and not n.bracketed for n in numbers.values()):
        raise InputError(
            f"{named(rows, bracketed[0])} may be a negative number, a label or a marked payoff; "
            "write negative numbers with a minus sign, and labels as text"
        )
    note(f"{named(rows, bracketed[0])} was read as negative, as accounts write it")


def _doubt_loose_comma(rows: Sequence[Row], numbers: dict[str, Shown]) -> None:
    """A comma at a cell's edge only divides cells if one follows every cell but a row's last."""
    if not (cell := next((cell for cell in numbers if "," in (cell[0], cell[-1])), None)):
        return
    if not all(before[-1:] == "," for row in rows for before in row.cells[:-1]):
        problem = f"has a comma that may divide two cells or make a pair; {WRITE_EITHER}"
        raise InputError(f"{named(rows, cell)} {problem}")
    row = next(row for row in rows if cell in row.cells)
    if len(row.cells) == 2:
        note(f"line {row.line}: read the comma as dividing two cells, not as making a pair")


def _grouping_mark(rows: Sequence[Row], numbers: dict[str, Shown], separator: str) -> str:
    """The comma or point that groups thousands in this table, if either does."""
    # A cell that shows each mark to be decimal, to group, or to be either.
    decimal: dict[str, str] = {}
    grouping: dict[str, str] = {}
    either: dict[str, str] = {}
    for cell, number in reversed(numbers.items()):
        marks = re.findall("[.,]", number.digits.rstrip(","))
        if MAYBE_THOUSANDS.fullmatch(number.digits):
            either[marks[0]] = cell
        elif marks[1:] and is_grouped(number.digits):
            grouping[marks[0]] = cell
            decimal |= {marks[-1]: cell} if marks[-1] != marks[0] else {}
        else:
            decimal |= dict.fromkeys(marks, cell)
    if spaced := [c for c, n in numbers.items() if re.search(r"\d\s\d", n.digits) and not n.unit]:
        note(f"{named(rows, spaced[0])} was read as one number, with its thousands set apart")
    if separator == "&" and "," in decimal and not grouping:
        raise InputError(
            f"{named(rows, decimal[','])} has a comma that may be a decimal mark or divide two "
            "payoffs; use a decimal point, or write every cell as a pair"
        )
    for mark in sorted(either.keys() - decimal.keys() - grouping.keys()):
        groups = _groups(rows, numbers, either[mark], separator, mixed=bool(decimal))
        (grouping if groups else decimal)[mark] = either[mark]
    if len(decimal) > 1 or len(grouping) > 1 or decimal.keys() & grouping.keys():
        mark = "." if separator == ";" else ","
        cell = decimal.get(mark) or grouping.get(mark) or min(grouping.values())
        raise InputError(
            f"{named(rows, cell)} mixes with another decimal mark in this table; use only one"
        )
    return "".join(grouping)


def _groups(
    rows: Sequence[Row], numbers: dict[str, Shown], cell: str, separator: str, *, mixed: bool
) -> bool:
    """Whether the mark in a cell such as `1,200` groups thousands, where no other cell says."""
    number, digits = numbers[cell], [number.digits for number in numbers.values()]
    mark, money = number.digits[-4], number.unit not in ("", "%")
    whole = {len(text) for text in digits if text.isdigit()}
    # A format with three decimals gives them to every number, and any other drops a last zero.
    padded = bool(whole) and any(MAYBE_THOUSANDS.fullmatch(d) and d[-1] == "0" for d in digits)
    large = max(whole, default=0) == 3
    dollars = any(sign in number.unit for sign in "$£¥")
    # Semicolons, and a currency after the number, go with decimal commas.
    european = separator == ";" or (money and cell.rstrip(")").endswith(number.unit))
    usual = "," if european and not dollars else "."
    both = f"{number.digits}0 or {number.digits.replace(mark, '')}"
    if mark == usual and not (mixed and (money or padded)):
        if money or (padded and large):
            note(f"{named(rows, cell)} was read as a decimal, not as thousands; write {both}")
        return False
    if money or padded or large or separator in (",", "&"):
        if not dollars:
            note(f"{named(rows, cell)} was read as thousands, not as a decimal; write {both}")
        return True
    if mixed:
        return False
    raise InputError(f"{named(rows, cell)} may be a decimal or thousands; write {both}")
