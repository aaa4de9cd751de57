"""A matrix that was meant to be skew, and was rounded when it was written down."""

from fractions import Fraction
from functools import cache

from exactplay.formats.reading import note
from exactplay.games.game import Game, row_payoffs
from exactplay.numbers.text import brief

_ZERO = Fraction(0)


def note_if_nearly_skew(game: Game) -> None:
    """Say so if only rounding keeps the game from being skew. It is never changed."""
    if game.shape[0] != game.shape[1] or game.is_skew:
        return
    entries = row_payoffs(game)
    largest = cache(lambda: max(abs(entry) for entry in entries.values()))
    # No entry exceeds the largest numerator, which is much quicker to find.
    bound = cache(lambda: max(abs(entry.numerator) for entry in entries.values()))
    example = None
    for (i, j), entry in entries.items():
        mirror = entries.get((j, i), _ZERO)
        if gap := abs(entry + mirror):
            size = max(abs(entry), abs(mirror))
            few_decimals = 100 * gap <= size and 100 * gap <= 1
            single_noise = 10**6 * gap <= size
            if gap.denominator == 1:
                return
            tiny = all(10**12 * gap <= scale() for scale in (bound, largest))
            if not (few_decimals or single_noise or tiny):
                return
            example = example or (i + 1, j + 1, gap)
    if example and game.constant_sum == 0:
        i, j, gap = example
        note(
            f"the matrix is skew only up to rounding: entries ({i},{j}) and ({j},{i}) miss "
            f"cancelling by {brief(gap)}; write exact fractions to get symmetric learning"
        )
