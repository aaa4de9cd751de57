"""Reading games from names, files, pasted text and arrays.

A source passes through `text`, `readers`, `tables` and `checks`, which all write in one `Reading`.
"""

from exactplay.formats.load import load_game

__all__ = ["load_game"]
