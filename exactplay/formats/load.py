"""The one entry point that turns whatever a user has into a Game."""

import json
from typing import Any

from exactplay.games.families import family_game
from exactplay.games.game import Game


def load_game(source: Any, *, literal: bool = False) -> Game:
    """Read a game from a family name, an inline matrix or nested lists."""
    if isinstance(source, Game):
        return source
    if isinstance(source, str):
        return family_game(source, literal=literal) or Game(json.loads(source, parse_float=str))
    return Game(source)
