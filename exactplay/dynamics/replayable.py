"""A setup whose opponent is written out, so that a command line or a certificate can repeat it."""

from dataclasses import replace

from exactplay.dynamics.engine import segments
from exactplay.dynamics.opponent import Moves, Reaction
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.starts import vertex
from exactplay.dynamics.tiebreak import scripted


def with_fixed_moves(setup: Setup, through: int) -> Setup:
    """The same rounds up to `through`, with moves in place of a function or a search's choices."""
    if isinstance(setup.opponent, Reaction):
        return replace(setup, opponent=setup.opponent.through(through))
    if not setup.is_against_any:
        return setup
    n, moves, picks = setup.game.shape[1], [], list[int]()
    for segment in segments(setup, max(through, 1) + 1):
        if segment.t:
            # The opponent moves last, so of a round's picks the last is its own.
            moves += [vertex(segment.action(1) or 0, n)] * segment.length
            picks += segment.picks()[: -1 if n > 1 else None] * segment.length
    return replace(setup, opponent=Moves(tuple(moves)), eta2=None, tiebreak=scripted(picks))
