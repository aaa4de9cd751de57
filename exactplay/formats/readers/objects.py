"""Games from Python objects: lists, mappings, NumPy, sympy, mpmath, pandas, Nashpy, QuantEcon.

None of those libraries is imported here; their objects are told by what they can do.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeGuard

from exactplay.formats.readers.frames import frame, saved_frame
from exactplay.formats.reading import PAIRS, TWO_MATRICES, Reading, note
from exactplay.formats.text.two_matrices import player_of
from exactplay.games.game import Game, require_size
from exactplay.support.errors import InputError, quote

if TYPE_CHECKING:
    from numpy import ndarray

# Each field's accepted keys, in lower case. The last ones are pandas' "split" layout.
_FIELDS = {
    "A": ("a", "matrix", "payoffs", "payoff", "data"),
    "B": ("b",),
    "title": ("title", "name"),
    "row_labels": ("row_labels", "labels", "index"),
    "column_labels": ("column_labels", "labels", "columns"),
}
_BOTH_PLAYERS = 'give both players\' payoffs as {"A": ..., "B": ...}, or pairs as (3, 1)'
_SINGLE_PRECISION_DIGITS = 6
_Matrix = list[list[Fraction]]


class Misplaced(InputError):
    """An error about one row or cell, so that a reader of text can add where that was."""

    def __init__(self, message: str, culprit: object = None) -> None:
        super().__init__(message)
        self.culprit = culprit


def object_game(source: object, read: Reading) -> Game:
    """The game in a matrix of any library, or in a mapping with the keys "A" and "B"."""
    if hasattr(source, "payoff_matrices"):
        return Game(*(_matrix(payoffs, read) for payoffs in source.payoff_matrices))
    if hasattr(source, "payoff_profile_array"):
        source, read.layout = source.payoff_profile_array.tolist(), PAIRS
    found = frame(_rows(source), source.index, source.columns) if _is_frame(source) else None
    if found := found or saved_frame(source):
        read.is_table = True
        rows, row_labels, column_labels = found
        return Game(*_matrices(rows, read), row_labels=row_labels, column_labels=column_labels)
    if isinstance(source, Mapping):
        return _mapping_game(source, read)
    return Game(*_matrices(source, read))


def is_tuple(value: object) -> bool:
    """Whether a value is a tuple, or a list that was written in round brackets."""
    return isinstance(value, tuple) or getattr(value, "opener", None) == "("


def _matrices(source: object, read: Reading) -> list[_Matrix]:
    """One matrix, or two from a matrix of pairs or from the tuple (A, B)."""
    rows = _rows(source)
    require_size(len(rows))
    if _is_three_deep(rows):
        cells = [cell for row in rows for cell in row]
        # Two rows of pairs nest just as two matrices of two columns do, so the tuples must tell.
        pairs = all(_is_list(cell) and len(cell) == 2 for cell in cells)
        told = len(rows) != 2 or read.layout == PAIRS
        if not told and (is_tuple(rows) or not pairs) and not any(map(is_tuple, cells)):
            read.layout = TWO_MATRICES
            return [_matrix(matrix, read) for matrix in rows]
        if pairs and (told or (all(map(is_tuple, cells)) and not is_tuple(rows))):
            read.layout = PAIRS
            return [_matrix([[cell[k] for cell in row] for row in rows], read) for k in (0, 1)]
    return [_matrix(rows, read)]


def _is_three_deep(rows: Sequence[object]) -> TypeGuard[Sequence[Sequence[Sequence[object]]]]:
    return len(rows) > 0 and all(_is_list(row) and len(row) and _is_list(row[0]) for row in rows)


def _mapping_game(source: Mapping[object, object], read: Reading) -> Game:
    fields: dict[str, Any] = {}
    ignored = []
    for key, value in source.items():
        names = _names(key, source)
        if any(name in fields for name in names):
            raise Misplaced(f"the key {quote(key)} repeats an earlier one", key)
        if not names and _is_list(value) and any(map(_is_list, value)):
            raise Misplaced(f"{quote(key)} is not a known key; {_BOTH_PLAYERS}", key)
        if not names:
            ignored.append(key)
        elif value is not None:
            fields.update(dict.fromkeys(names, value))
    if "A" not in fields and ignored and all(_is_list(source[key]) for key in ignored):
        raise InputError("each key may name a row or a column; give a list of rows")
    if "A" not in fields:
        raise InputError('the key "A", for the row player\'s payoffs, is missing')
    fields = {name: _field(name, value, read) for name, value in fields.items()}
    game = Game(**fields)
    read.is_table = "columns" in source
    if "B" in fields:
        read.layout = TWO_MATRICES
    if ignored:
        note(f"ignored these keys: {quote(', '.join(map(str, ignored)), 100)}")
    return game


def _names(key: object, source: Mapping[object, object]) -> list[str]:
    """The fields that a key stands for."""
    word, value = str(key).strip(), source[key]
    # `player1` may hold a name, and `C` is the column player only beside `R`.
    is_matrix = _is_list(value) and any(map(_is_list, value)) and (word != "C" or "R" in source)
    if is_matrix and (player := player_of(word)) is not None:
        return ["AB"[player]]
    return [name for name, keys in _FIELDS.items() if word.lower() in keys]


def _field(name: str, value: object, read: Reading) -> object:
    """The value as `Game` takes it under that name."""
    if name in ("A", "B"):
        return _matrix(value, read)
    if name == "title":
        if not isinstance(value, str):
            raise Misplaced("the title must be text", value)
        return str(value)
    if not _is_list(value) or any(map(_is_list, value)):
        raise Misplaced(f"{name} must be a list of names", value)
    return value


def _matrix(source: object, read: Reading) -> _Matrix:
    rows = _rows(source)
    require_size(len(rows))
    matrix: _Matrix = []
    for i, row in enumerate(rows, 1):
        if not _is_list(row):
            raise Misplaced(f"row {i} is not a list; write a matrix as [[0, -1], [1, 0]]", row)
        require_size(len(row))
        if matrix and len(row) != len(matrix[0]):
            sizes = f"row {i} has {len(row)} entries and row 1 has {len(matrix[0])}"
            raise Misplaced(f"ragged matrix: {sizes}", row)
        matrix.append([_entry(cell, i, j, read) for j, cell in enumerate(row, 1)])
    return matrix


def _entry(cell: object, i: int, j: int, read: Reading) -> Fraction:
    try:
        if cell is None or (isinstance(cell, str) and not cell):
            raise InputError("the cell is empty; write 0 if that is meant")
        return read(cell)
    except InputError as error:
        problem = f"a list is not a payoff; {_BOTH_PLAYERS}" if _is_list(cell) else str(error)
        where = "" if hasattr(cell, "offset") else f"row {i}, column {j}: "
        raise Misplaced(where + problem, cell) from None


def _rows(source: Any) -> Sequence[Any]:
    shape = getattr(source, "shape", None)
    if hasattr(source, "rows") and hasattr(source, "cols") and shape is None:
        shape = source.rows, source.cols
    if not isinstance(shape, tuple):
        if not _is_list(source):
            kind = "text" if isinstance(source, str) else type(source).__name__
            raise Misplaced(f"a payoff matrix is a list of rows, not {kind}", source)
        return source
    # A 2×n×2 array may be two matrices or two rows of pairs.
    if len(shape) == 3 and (shape[0] == 2) != (shape[2] == 2):
        require_size(max(shape))
        return [_rows(layer) for layer in source]
    if len(shape) != 2:
        raise InputError(f"a payoff matrix has 2 dimensions, not {len(shape)}; {_BOTH_PLAYERS}")
    require_size(max(shape))
    return _array_rows(source, *shape)


def _array_rows(source: Any, height: int, width: int) -> Sequence[object]:
    if _is_frame(source):
        # Column by column, so that no integer or float32 is widened to a double.
        columns = [_scalars(source.iloc[:, j].to_numpy()) for j in range(width)]
        return list(zip(*columns, strict=True))
    if hasattr(source, "toarray"):
        source = source.toarray()
    if getattr(getattr(source, "dtype", None), "kind", None) != "f":
        return source.tolist() if hasattr(source, "tolist") else _rows(None)
    flat = _scalars(source)
    return [flat[i * width : (i + 1) * width] for i in range(height)]


def _scalars(array: "ndarray") -> list[object]:
    """An array's entries in their own precision: `tolist` would turn float32 0.1 into 0.1000…1."""
    values = list(array.flat)
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        digits = _SINGLE_PRECISION_DIGITS * array.dtype.itemsize // 4
        if any(len(str(v).partition("e")[0].replace(".", "").strip("-0")) > digits for v in values):
            note(f"{array.dtype} entries were read as they print, and some look rounded")
    return values


def _is_frame(source: object) -> TypeGuard[Any]:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def _is_list(value: object) -> TypeGuard[Sequence[object]]:
    if isinstance(value, str | bytes | bytearray):
        return False
    return isinstance(value, Sequence) or getattr(value, "ndim", 0) > 0
