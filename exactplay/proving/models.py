"""From a solver's model to a witness that the checker and the verifier have confirmed."""

from collections.abc import Iterator
from fractions import Fraction

from exactplay.checking.cases import Case, step_case
from exactplay.checking.check import check_exact_run
from exactplay.checking.examine import Tally, unmet_hypothesis
from exactplay.checking.observed import RunWorld
from exactplay.checking.witness import refutation
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.dynamics.branches import continuations
from exactplay.dynamics.rounds import first_stretch
from exactplay.dynamics.segment import single_round
from exactplay.dynamics.setup import Setup, arena_of, constant_step, read_setup
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.games.game import Game
from exactplay.proving.obligations import Frame
from exactplay.proving.smtlib import Script
from exactplay.proving.solver import Failure, Model, Solver
from exactplay.support.errors import InputError

_ROUNDS_TO_TRY = 30
# What a state tells on its own; anything else needs the run that led to it.
_HISTORY = {"t", "played", "played2", "boundary_rounds", "first_y", "first_energy", "start", "T"}


def witness_from(frame: Frame, solver: Solver, failure: Failure) -> Result | None:
    """A refutation on a run if one is at hand, else at the bare state, else nothing."""
    claim, world = frame.claim, frame.world
    if world.algo not in ("fp", "gd") or failure.model is None or claim.contrary:
        return None
    models = [failure.model]
    if failure.obligation.point is not None:
        at_once = [failure.obligation.point.t <= 1, world.starts_properly]
        if reached := solver.decide(Script([*failure.formulas, *at_once]), 1).model:
            models.insert(0, reached)
    for result in (result for model in models for result in on_runs(frame, model)):
        if result.verdict == "refuted":
            return result
    if claim.on != "step":
        return None
    y = [failure.model.get(f"y_{i + 1}", Fraction(0)) for i in range(world.n)]
    return next(filter(None, (_bare(claim, s, y) for s in _setups(frame, failure.model))), None)


def on_runs(frame: Frame, model: Model) -> Iterator[Result]:
    """What `check` says on short runs with the model's game, stepsize and start."""
    for setup in _setups(frame, model) if frame.world.algo in ("fp", "gd") else ():
        yield check_exact_run(frame.claim, setup)


def _setups(frame: Frame, model: Model) -> Iterator[Setup]:
    world, n = frame.world, frame.world.n
    eta = model.get("eta", Fraction(1))
    rows = [[Fraction(0)] * n for _ in range(n)]
    for (i, j), entry in world.entries.items():
        rows[i][j] = model.get(entry.args[0], Fraction(1)) / eta
        rows[j][i] = -rows[i][j]
    shares = [max(model.get(f"start_{i + 1}", Fraction(i == 0)), Fraction(0)) for i in range(n)]
    rules = [world.rule] if world.rule else list(FIXED_RULES) if world.algo == "fp" else ["first"]
    for rule in rules:
        try:
            start = [share / sum(shares) for share in shares]
            yield read_setup(
                Game(rows), algo=world.algo, start=start, tiebreak=rule, eta=eta, T=_ROUNDS_TO_TRY
            )
        except (InputError, ZeroDivisionError):
            return  # Rounding an algebraic model can leave it outside what a setup allows.


def _bare(claim: Claim, setup: Setup, y: list[Fraction]) -> Result | None:
    if unmet_hypothesis(claim, RunWorld(setup)) or claim.tiebreak:
        return None
    # A round 0 that plays nothing carries y into round 1 unchanged.
    nothing = single_round(arena_of(setup), constant_step(setup), 0, [[0] * len(y)], [y])
    for now in continuations(setup, nothing, 2):
        for after in continuations(setup, now, 3):
            stretch = first_stretch(setup, now)
            case: Case = step_case(stretch, stretch.then(after), 0)._replace(bare=(now, after))
            tally, world = Tally(claim), RunWorld(setup)
            unmet_hypothesis(claim, world)
            tally.see(case, world)
            if tally.failure and not world.reads & _HISTORY and claim.since <= 1:
                return refutation(claim, setup, case, 1)
    return None
