"""Choosing the engine for a setup: a tuned loop where the rule has one, else the stepper."""

from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING

from exactplay.dynamics.fp import follow_fp
from exactplay.dynamics.gd import follow_gd, follow_pgd
from exactplay.dynamics.segment import Segment, single_round
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.dynamics.tiebreak import Chooser, Choosing
from exactplay.rules.rule import BuiltIn

if TYPE_CHECKING:
    from exactplay.dynamics.stepper import Stepper

_PROJECTING = {"lazy projection": follow_gd, "greedy projection": follow_pgd}


def opening(setup: Setup, bits: int = 0) -> Segment:
    """Round 0. `bits` is the precision, for a run that may need intervals."""
    if not setup.accelerator:
        return _stepper(False)(setup, bits, Chooser(setup.tiebreak, ())).opening()
    return single_round(arena_of(setup), constant_step(setup), 0, setup.starts, setup.duals)


def follow(
    setup: Setup, last: Segment, until: int, chooser: Choosing | None = None, bits: int = 0
) -> Iterator[Segment]:
    """The segments after `last`, up to but not including round `until`."""
    played = _played(setup, last, until, chooser, bits)
    if all(isinstance(rule, BuiltIn) for rule in setup.learners):
        return played
    from exactplay.dynamics.fidelity import compared

    return compared(setup, last, played)


def _played(
    setup: Setup, last: Segment, until: int, chooser: Choosing | None, bits: int
) -> Iterator[Segment]:
    arena = arena_of(setup)
    if setup.accelerator in _PROJECTING:
        return _PROJECTING[setup.accelerator](arena, constant_step(setup), last, until)
    chooser = chooser or Chooser(setup.tiebreak, arena.sizes)
    if setup.accelerator:
        return follow_fp(arena, chooser, last, until)
    is_affine = (
        setup.is_exact and not setup.opponent and all(program.affine for program in setup.programs)
    )
    return _stepper(is_affine)(setup, bits, chooser).follow(last, until)


@cache
def _stepper(is_affine: bool) -> "type[Stepper]":
    # Most commands need neither, and start sooner without them.
    from exactplay.dynamics.stepper import Stepper
    from exactplay.dynamics.straight import Straight

    return Straight if is_affine else Stepper


def segments(setup: Setup, until: int, bits: int = 0) -> Iterator[Segment]:
    """Rounds 0 to until − 1."""
    first = opening(setup, bits)
    return chain([first], follow(setup, first, until, bits=bits))
