"""From a solver's model back to a setup."""

from collections.abc import Sequence
from fractions import Fraction

from exactplay.dynamics.opponent import Moves
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup
from exactplay.dynamics.starts import Strategy, vertex
from exactplay.dynamics.tiebreak import read_tiebreak
from exactplay.language.vectors import Vector
from exactplay.solver.queries import Query
from exactplay.support.errors import InputError
from exactplay.symbolic.world import SymbolicWorld


def strategy_in(model: Query, x: Vector) -> Strategy:
    """The strategy nearest to a model's, which may be rounded or leave some entries open."""
    shares = [max(model.value(p), Fraction(0)) for p in x]
    return tuple(p / sum(shares) for p in shares) if any(shares) else vertex(0, len(shares))


def setup_from(
    world: SymbolicWorld, model: Query, T: int, moves: Sequence[Vector] = ()
) -> Setup | None:
    """The setup that a model describes, unless rounding has left it outside what one allows."""
    claim, frame = world.claim, world.frame
    values, eta = [model.value(value) for value in world.values], model.value(world.eta)
    if eta <= 0 or (claim.kind.positive and min(values) <= 0):
        return None
    start, *second = (strategy_in(model, x) for x in world.starts)
    duals = (tuple(map(model.value, y)) for y in world.duals)
    dual, dual2, *_ = *(y if any(y) else None for y in duals), None, None
    T = int(model.value(world.T, default=T))
    try:
        game = claim.kind.game(frame.shape, values)
    except InputError:
        return None
    rooted = claim.eta == ROOT_OF_HORIZON and frame.rule.has_stepsize
    stepsize = ROOT_OF_HORIZON if rooted else eta
    tiebreak = read_tiebreak(claim.tiebreak or "first")
    played = tuple(strategy_in(model, x) for x in moves or world.starts[1:])
    return Setup(
        game,
        frame.rule,
        start,
        next(iter(second), None),
        tiebreak,
        stepsize,
        max(T, rooted),
        frame.alternate,
        dual,
        dual2,
        Moves(played) if claim.opponent else None,
    )
