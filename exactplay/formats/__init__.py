"""Reading games from names, files, pasted text and arrays."""

from exactplay.formats.load import load_game

__all__ = ["load_game"]
