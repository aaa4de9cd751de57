"""Text that starts with its size, `n` or `m n`: one matrix, or two as lrsnash takes them."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import prod

from exactplay.formats.reading import TWO_MATRICES, Reading, note
from exactplay.formats.tables.cells import Row, payoff_rows
from exactplay.games.game import Game, require_size
from exactplay.support.errors import InputError

_SIZES = re.compile(r"[1-9][0-9]{0,17} [1-9][0-9]{0,17}")


def without_size(rows: list[Row], read: Reading) -> list[Row]:
    """The rows less a first one that is just the size of the rest, and cannot be one of them."""
    if len(rows) < 3 or not all(re.fullmatch(r"[1-9]\d{0,3}", size) for size in rows[0].filled):
        return rows
    sizes, (_, *rest) = list(map(int, rows[0].filled)), rows
    widths = {len(row.cells) for row in rest}
    if len(sizes) in (1, 2) and len(rest) == sizes[0] and widths == {sizes[-1]} != {len(sizes)}:
        read.set_aside(rows[0].line, f"{sizes[0]}×{sizes[-1]}", "heading")
        return rest
    if sizes == [len(rest[0].cells)] != [1] and all(map(str.isdecimal, rest[0].cells)):
        profiles = prod(int(count[:9]) for count in rest[0].cells[:99])
        if sum(len(row.cells) for row in rest[1:]) == sizes[0] * profiles:
            raise InputError(
                "this is GameTracer's .gam format; save it as Gambit's .nfg, or as two matrices"
            )
    return rows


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
            f"players, but {found} follow; for one matrix, give each row a line"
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
