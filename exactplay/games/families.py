"""The games that have names: `rps:3`, `identity:3`, `shapley` and the like."""

from collections.abc import Sequence
from fractions import Fraction

from exactplay.games.game import Game, named, require_size, sparse_bimatrix, weighted_cycle
from exactplay.numbers.parse import NumberReader, whole
from exactplay.numbers.text import brief, show
from exactplay.support.errors import InputError, quote

FAMILIES = "rps:3, rps:1,2,3, identity:3, diag:1,2,3, matching-pennies, shapley"


def rps(weights: int | Sequence[object]) -> Game:
    """Rock-Paper-Scissors on n actions, where action i + 1 beats action i by the weight aᵢ.

    >>> rps(3) == rps([1, 1, 1])
    True
    """
    n = weights if isinstance(weights, int) else len(weights)
    require_size(n)
    if n < 3:
        raise InputError(f"RPS needs at least 3 actions, not {n}")
    values, read = [], NumberReader()
    for i, weight in enumerate(map(read, [1] * n if isinstance(weights, int) else weights)):
        if weight <= 0:
            raise InputError(f"RPS weights must be positive, but weight {i + 1} is {brief(weight)}")
        values.append(weight)
    read.report()
    return weighted_cycle(values)


def family_game(text: str, *, literal: bool = False) -> Game | None:
    """The game that `text` names, or None if it is not the name of a family."""
    name, colon, arguments = text.strip().partition(":")
    name = name.lower()
    if name == "matching-pennies" and not colon:
        return named(Game([[1, -1], [-1, 1]]), name)
    if name == "shapley" and not colon:
        row = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
        return named(Game(row, list(zip(*row, strict=True))), name)
    if not colon or name not in {"rps", "identity", "diag"}:
        return None
    if name == "identity" or (name == "rps" and "," not in arguments):
        n = whole(arguments, f"the size of {name}")
        require_size(n)
        return rps(n) if name == "rps" else _diagonal([Fraction(1)] * n, f"identity:{n}")
    require_size(arguments.count(",") + 1)
    read = NumberReader(literal=literal)
    try:
        values = [read(item) for item in arguments.split(",")]
    except InputError as error:
        raise InputError(f"in {quote(text)}: {error}") from None
    read.report()
    return (
        rps(values) if name == "rps" else _diagonal(values, f"diag:{','.join(map(show, values))}")
    )


def _diagonal(values: Sequence[Fraction], family: str) -> Game:
    if not values:
        raise InputError("a game needs at least 1 action")
    entries = {(i, i): v for i, v in enumerate(values) if v}
    return named(sparse_bimatrix((len(values), len(values)), entries, None), family)
