"""Choosing the engine for a setup."""

from collections.abc import Iterator
from itertools import chain

from exactplay.dynamics.fp import Choosing, follow_fp
from exactplay.dynamics.gd import follow_gd, follow_pgd
from exactplay.dynamics.segment import Segment, single_round
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.dynamics.tiebreak import Chooser


def opening(setup: Setup) -> Segment:
    """Round 0 of an exact run."""
    zeros = [[0] * len(start) for start in setup.starts]
    return single_round(arena_of(setup), constant_step(setup), 0, setup.starts, zeros)


def follow(
    setup: Setup, last: Segment, until: int, chooser: Choosing | None = None
) -> Iterator[Segment]:
    """The segments of an exact run after `last`, up to but not including round `until`."""
    arena = arena_of(setup)
    if setup.algo == "fp":
        return follow_fp(arena, chooser or Chooser(setup.tiebreak, arena.sizes), last, until)
    engine = follow_gd if setup.algo == "gd" else follow_pgd
    return engine(arena, constant_step(setup), last, until)


def segments(setup: Setup, until: int, bits: int = 0) -> Iterator[Segment]:
    """Rounds 0 to until − 1. `bits` is the precision, for a run that needs intervals."""
    if not setup.is_exact:
        from exactplay.dynamics.enclosed import follow_enclosed

        return follow_enclosed(setup, bits, until)
    first = opening(setup)
    return chain([first], follow(setup, first, until))
