"""`solve` for a game in any form that `load_game` reads."""

from exactplay.formats.load import load_game
from exactplay.games import equilibria


def solve(game: object, *, literal: bool = False) -> equilibria.Solution:
    """The exact value and optimal strategies of a zero- or constant-sum game.

    >>> solve("[[0,-1,0],[0,0,-1],[0,1,-1]]").value
    Fraction(-1, 3)
    """
    return equilibria.solve(load_game(game, literal=literal))
