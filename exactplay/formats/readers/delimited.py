"""Delimited text: CSV, TSV, semicolon, Markdown and whitespace tables."""

import re
from collections.abc import Sequence

from exactplay.formats.readers.separators import SPACE, find_separator, split
from exactplay.formats.readers.sized import is_lrsnash, lrsnash_game, without_size
from exactplay.formats.readers.spaced_columns import is_type_row, with_labels_whole, words
from exactplay.formats.reading import SINGLE, Reading, note, require_cells, require_room
from exactplay.formats.tables.cells import Row, is_label, is_payoff, payoff_count, refuse_ellipses
from exactplay.formats.tables.layout import rows_game
from exactplay.formats.tables.markup import plain
from exactplay.formats.tables.number_formats import is_formatted
from exactplay.games.game import Game

# A spreadsheet's #DIV/0! or ####, and a lone # in a header's corner, are cells, not comments.
_COMMENT = re.compile(
    r"\s*+(?:%|//|#(?!#*+[,;]|#{2,}+[ \t]++[-\d]|N/A|[A-Z/0]++[!?])|\"?sep=.\"?$)"
)
_TRAILING_COMMENT = re.compile(r"(?<=[\d.]\s)\s*+(?:#|//)\s.*")
# A line on which a quoted label opens, and the line on which it closes.
_WRAPPED_CELL = re.compile(
    r'^(?:[^"\n]++|"[^"\n]*+"|(?<![^,;\t\n])"[^"\n]*+\n[^"\n]*+"(?![^,;\t\n]))++$', re.MULTILINE
)
_RULE = re.compile(r"(?=.*(?:---|===|___|:-|-\||[─━═]))[-=_+|:\s\u2500-\u257f]*+")
_BOX_SIDES = str.maketrans(dict.fromkeys("│┃║┆┊", "|"))
_FRAMED = re.compile(r"\s*+[\[⎡⎢⎣⎛⎜⎝]([^][(){};⎤⎥⎦⎞⎟⎠]*+)[\]⎤⎥⎦⎞⎟⎠],?\s*+")
_GAP = re.compile(r"(?<=\d)[,\s]++(?=[-+−\d])")


def table_game(text: str, read: Reading) -> Game:
    """The game in a table of text."""
    lines, comments, rules = _sorted_lines(text)
    lines = _without_prose(_without_divider(lines), read)
    separator = find_separator(list(lines.values()))
    rows = _split_lines(lines, separator)
    for number, comment in comments.items():
        if row := _numbered_row(comment, number, separator, rows):
            rows, lines[number] = sorted([*rows, row]), comment
        else:
            read.set_aside(number, comment)
    rows = without_size([row for row in rows[:3] if not is_type_row(row)] + rows[3:], read)
    if separator == SPACE and rows:
        if is_lrsnash(rows):
            return lrsnash_game(rows, read)
        rows = with_labels_whole(rows, lines)
    game = rows_game(rows, read, separator, _ruled_row(rows, rules))
    cut = all(not row.cells[-1] for row in rows) and separator != "|"
    if cut and game.shape[0] != game.shape[1]:
        note("every line ends with an empty cell; that column was left out")
    body, half = [lines[row.line] for row in rows[-game.shape[0] :]], game.shape[1] // 2
    if read.layout == SINGLE and _spaced_in_groups(body, 2):
        note("the numbers are spaced in twos, but each was read as a cell; write pairs as (3, 1)")
    elif half > 2 and _spaced_in_groups(body, half):
        note("a gap divides the columns into two blocks, which were read as one matrix")
    return game


def framed_rows(text: str, read: Reading) -> list[Row] | None:
    """The rows of a matrix that has brackets round each line, as Sage and sympy print it."""
    if not re.search(r"[\]⎦⎠],?\s*+\Z", text[-100:]):
        return None
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    start = next((i for i, (_, line) in enumerate(lines) if re.search(r"[\[⎡⎛]", line)), 0)
    inner = [(number, _FRAMED.fullmatch(line)) for number, line in lines[start:]]
    if len(inner) < 2 or not all(match for _, match in inner):
        return None
    rows = []
    for number, match in inner:
        if match and match[1].strip():
            rows.append(Row(number, split(match[1], "," if ", " in match[1] else SPACE, number)))
    if all(len(row.cells) == 1 for row in rows):
        rows = [row._replace(cells=row.cells[0].split(",")) for row in rows]
    for number, line in lines[:start]:
        read.set_aside(number, line, "comment" if _COMMENT.match(line) else "title")
    refuse_ellipses(rows)
    return rows


def _sorted_lines(text: str) -> tuple[dict[int, str], dict[int, str], list[int]]:
    """Content and comments by their line numbers, and the numbers of the rules."""
    lines: dict[int, str] = {}
    comments: dict[int, str] = {}
    rules = []
    if '"' in text:
        text = _WRAPPED_CELL.sub(_unwrapped, text)
    for number, line in enumerate(text.split("\n"), 1):
        if _COMMENT.match(line):
            comments[number] = line
        elif _RULE.fullmatch(line):
            rules.append(number)
        elif line.strip():
            if ("#" in line or "//" in line) and (comment := _TRAILING_COMMENT.search(line)):
                line, comments[number] = line[: comment.start()], comment[0]
            lines[number] = line if line.isascii() else line.translate(_BOX_SIDES)
            require_room(len(lines), 0, number)
    return lines, comments, rules


def _split_lines(lines: dict[int, str], separator: str) -> list[Row]:
    rows, cells = [], 0
    for number, line in lines.items():
        rows.append(row := Row(number, split(line, separator, number)))
        cells += len(row.cells)
        require_cells(cells, formatted=is_formatted(row.cells[1:]) and is_payoff(row.cells[1]))
    return rows


def _without_divider(lines: dict[int, str]) -> dict[int, str]:
    """One bar may set the row labels off from payoffs that only spaces divide."""
    halves = [line.split("|", 2) for line in lines.values() if "|" in line]
    once = all(len(parts) == 2 and len(words(parts[0])) <= 1 for parts in halves)
    if halves and once and payoff_count(words(halves[-1][1])) > 1:
        return {number: line.replace("|", " ") for number, line in lines.items()}
    return lines


def _without_prose(lines: dict[int, str], read: Reading) -> dict[int, str]:
    """Below a table with bars on both sides, a line without any is not part of it."""
    barred = [n for n, line in lines.items() if line.lstrip()[0] == line.rstrip()[-1] == "|"]
    prose = [n for n, line in lines.items() if barred and n > barred[-1]]
    if any("|" in lines[n] or not is_label(lines[n].strip()) for n in prose):
        return lines
    for number in prose:
        read.set_aside(number, plain(lines.pop(number)))
    return lines


def _numbered_row(comment: str, number: int, separator: str, rows: Sequence[Row]) -> Row | None:
    """A line such as `#2 pick,-2,4` is a row, not a comment, where the other rows have labels."""
    if not re.match(r"\s*+#\d", comment) or not rows:
        return None
    cells, last = split(comment, separator, number), rows[-1].cells
    fits = payoff_count(cells) == payoff_count(last) > 0 and not is_payoff(last[0])
    only_header = not payoff_count(last) and payoff_count(cells) >= len(last) - 1 > 0
    return Row(number, cells) if fits or only_header else None


def _ruled_row(rows: Sequence[Row], rules: Sequence[int]) -> int | None:
    """The index of the row above the only rule inside the table."""
    inside = [rule for rule in rules if rows and rows[0].line < rule < rows[-1].line]
    # A border above and below, with a rule between two rows, rules every row alike.
    if len(inside) != 1 or (len(rows) == 2 and len(rules) > 1):
        return None
    return sum(row.line < inside[0] for row in rows) - 1


def _spaced_in_groups(lines: Sequence[str], size: int) -> bool:
    """Whether in every line the gap after each `size` numbers is clearly wider than the others."""
    for line in lines:
        gaps = [len(gap.expandtabs(4)) + 2 * gap.count(", ") for gap in _GAP.findall(line)]
        between = gaps[size - 1 :: size]
        del gaps[size - 1 :: size]
        if not between or len(gaps) != (size - 1) * (len(between) + 1):
            return False
        if min(between) < max(gaps) + 2:
            return False
    return True


def _unwrapped(match: re.Match[str]) -> str:
    """The line with its label in one piece, then a blank line so that later numbers still hold."""
    return match[0].replace("\n", " ") + "\n" * match[0].count("\n")
