"""Which mark divides a table's cells, and the cells of one line."""

import csv
import re
from collections.abc import Sequence

from exactplay.formats.readers.spaced_columns import words
from exactplay.formats.reading import MOST_COLUMNS, require_room
from exactplay.formats.tables.cells import is_grouped, is_label, is_number, is_payoff, payoff_count
from exactplay.formats.tables.labels import is_player, is_series
from exactplay.formats.tables.markup import has_markup, plain
from exactplay.support.errors import InputError

SPACE = " "
_BRACKETED_PAIR = re.compile(r"[(\[][-+−\d\s.,;/e]{3,200}+[)\]]")
_ENDS_IN_A_NUMBER = re.compile(r"\s\W?[\d.,/]++$")
_SAMPLE_LINES, _SAMPLE_WIDTH = 20, 2000


def find_separator(lines: Sequence[str]) -> str:
    """The separator that leaves the most digits inside well-formed numbers."""
    lines = lines[-_SAMPLE_LINES:]
    sample = [line.strip()[:_SAMPLE_WIDTH] for line in lines]
    present = [mark for mark in "\t;|," if any(mark in line.strip().rstrip(mark) for line in lines)]
    tabs = {line.strip().count("\t") for line in lines}
    # Between regular tabs, a space is inside a cell: `1 1/2` must not become two payoffs.
    if (len(tabs) != 1 or tabs == {0}) and not any(_is_regular(sample, mark) for mark in present):
        present.append(SPACE)

    def digits_in_numbers(mark: str) -> int:
        total = 0
        for line in sample:
            try:
                cells = split(line, mark, 0)
            except InputError:
                continue
            payoffs = list(filter(is_payoff, cells))
            # Between spaces, a lone `3,-1` is rather two cells of another table than a pair.
            if mark == SPACE and len(payoffs) == 1 and payoffs[0][0] not in "([":
                payoffs = list(filter(is_number, payoffs))
            elif mark in ";\t" and cells[1:]:
                payoffs = [cell for cell in cells if is_payoff(cell) or is_grouped(cell)]
            total += sum(sum(map(str.isdigit, cell)) for cell in payoffs)
        return total

    return max(present, key=digits_in_numbers)


def _is_regular(lines: Sequence[str], mark: str) -> bool:
    """Whether the mark gives rows of equally many payoffs, whatever digits the labels hold."""
    try:
        rows = [split(line.strip(mark), mark, 0) for line in lines]
    except InputError:
        return False
    width = max(map(payoff_count, rows))
    body = [row for row in rows if payoff_count(row) == width]
    others = [row for row in rows if payoff_count(row) < width]
    return (
        min(width, len(body)) > 1
        and _has_only_labels_beside(body, width)
        and all(payoff_count(words(cell)) < 2 for row in others for cell in row)
        and all(not cell or is_label(cell) or is_payoff(cell) for row in others for cell in row)
    )


def _has_only_labels_beside(body: Sequence[Sequence[str]], width: int) -> bool:
    """Whether all that stands before the last `width` cells of each row is a label."""
    labels = [cell for row in body for cell in row[:-width] if cell and not is_player(cell)]
    # `Row 1` is a label among others like it, but `U 3` is a label and a payoff.
    nearest = [row[-width - 1] for row in body if len(row) > width]
    numbered = [cell for cell in nearest if _ENDS_IN_A_NUMBER.search(cell) and not is_player(cell)]
    return all(map(is_label, labels)) and (not numbered or is_series(numbered))


def split(line: str, separator: str, number: int) -> list[str]:
    """The cells of the line with this number, in plain text."""
    if separator == SPACE:
        cells = words(line)
    elif '"' not in line and _BRACKETED_PAIR.search(line):
        hidden = _BRACKETED_PAIR.sub(lambda pair: pair[0].replace(separator, "\0"), line)
        cells = [cell.replace("\0", separator) for cell in hidden.split(separator, MOST_COLUMNS)]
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
    cells = [cell.strip("'") if cell[:1] == "'" else cell for cell in map(str.strip, cells)]
    return list(map(plain, cells)) if has_markup(line) else cells
