"""NumPy's .npy files."""

import io
from math import prod
from tokenize import TokenError

import numpy
from numpy.lib import format as npy

from exactplay.formats.readers.objects import object_game
from exactplay.formats.reading import Reading, require_cells
from exactplay.games.game import Game
from exactplay.support.errors import InputError, quote


def npy_game(data: bytes, read: Reading) -> Game:
    """The game in a saved array. Its header is not trusted with memory, and no pickle is opened."""
    file = io.BytesIO(data)
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, by_column, kind = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(
            file
        )
    except (ValueError, TypeError, SyntaxError, TokenError) as error:
        raise InputError(f"this is not a readable .npy file: {quote(error, 80)}") from None
    if kind.kind not in "iuf":
        raise InputError(
            f"the array holds {quote(kind)}, and only integers and floats are read from .npy; "
            'save exact fractions with numpy.savetxt(..., fmt="%s")'
        )
    if min(shape, default=0) < 0 or len(data) - file.tell() != prod(shape) * kind.itemsize:
        raise InputError("the .npy file is cut short, or holds more than one array")
    require_cells(prod(shape))
    entries = numpy.frombuffer(file.read(), kind)
    return object_game(entries.reshape(shape, order="F" if by_column else "C"), read)
