"""Run learning dynamics in games exactly, and machine-check lemmas about them.

The names below are the whole public API. Everything else may change between releases.
"""

from exactplay.formats import load_game
from exactplay.games.families import rps
from exactplay.games.game import Game
from exactplay.numbers.convert import to_numpy, to_sympy
from exactplay.numbers.parse import exact
from exactplay.numbers.text import show
from exactplay.support.errors import ExactplayError, InputError, InputNote, Undecided

__all__ = [
    "ExactplayError",
    "Game",
    "InputError",
    "InputNote",
    "Undecided",
    "exact",
    "load_game",
    "rps",
    "show",
    "to_numpy",
    "to_sympy",
]
