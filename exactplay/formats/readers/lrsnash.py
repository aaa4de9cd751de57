"""The bimatrix text of lrsnash: `m n`, then the row player's matrix, then the column player's."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from exactplay.formats.reading import TWO_MATRICES, Reading, note
from exactplay.formats.tables.cells import Row, payoff_rows
from exactplay.games.game import Game, require_size
from exactplay.support.errors import InputError

_SIZES = re.compile(r"[1-9][0-9]{0,17} [1-9][0-9]{0,17}")


def is_lrsnash(rows: Sequence[Row]) -> bool:
    """Whether the first line gives sizes, and is not the first row of a two-column table."""
    if len(rows) < 2 or not _SIZES.fullmatch(" ".join(rows[0].cells)):
        return False
    m, n = map(int, rows[0].cells)
    complete = sum(len(row.cells) for row in rows[1:]) == 2 * m * n
    if any(len(row.cells) != 2 for row in rows):
        return complete or len(rows[1].cells) == n != 2 or _stands_apart(rows)
    return _stands_apart(rows) or (complete and m > 1 and n == 2)


def lrsnash_game(rows: Sequence[Row], read: Reading) -> Game:
    """The game in rows that start with its sizes. Line breaks after them do not matter."""
    m, n = map(int, rows[0].cells)
    require_size(max(m, n))
    found = sum(len(row.cells) for row in rows[1:])
    if found != 2 * m * n:
        raise InputError(
            f"line {rows[0].line}: the sizes {m} {n} call for {2 * m * n} payoffs, of both "
            f"players, but {found} follow; for one matrix, leave out the sizes and blank lines"
        )
    if not _stands_apart(rows) and all(len(row.cells) == 2 for row in rows):
        note(
            f"read line {rows[0].line} as the sizes of an lrsnash game; "
            "if it holds payoffs, separate the cells with commas"
        )
    values: list[Fraction] = []
    for row in rows[1:]:
        for index, cell in enumerate(row.cells):
            if "," in cell:
                raise InputError(f"{row.place(index)}: lrsnash numbers have no commas")
        values += payoff_rows([row], read)[0]
    read.layout = TWO_MATRICES
    both = [values[start : start + n] for start in range(0, found, n)]
    return Game(both[:m], both[m:])


def _stands_apart(rows: Sequence[Row]) -> bool:
    """Whether a blank line follows the first row, other than in a double-spaced table."""
    gaps = [after.line - row.line for row, after in pairwise(rows)]
    sizes_fit = int(rows[0].cells[1]) == 2 and len(rows) == 2 * int(rows[0].cells[0]) + 1
    return gaps[0] > 1 and (len(set(gaps)) > 1 or sizes_fit)
