"""What a predicate is handed: a setting, a state, a step or a phase.

The views only name things. A World and its Points supply them, from a run or for the solver.
"""

from collections.abc import Sequence
from typing import Any, Protocol

from exactplay.language.terms import Term
from exactplay.language.vocabulary import Vector
from exactplay.support.errors import InputError


class Source(Protocol):
    """Anything that supplies quantities by name."""

    def read(self, name: str) -> Any: ...


class World(Source, Protocol):
    """The quantities that stay fixed over a run."""

    n: int
    algo: str

    def payoffs(self, against: Sequence[Any], player: int) -> Vector: ...
    def step(self, x: Sequence[Any]) -> Vector: ...


class NoNextState(InputError):
    """The predicate looked one round ahead, where only a single state was on offer."""


class _Read:
    """An attribute that is fetched from the view's source on first use."""

    def __init__(self, source: str) -> None:
        self.source = source

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, view: Any, owner: type | None = None) -> Any:
        if view is None:
            return self
        value = view.__dict__[self.name] = getattr(view, self.source).read(self.name)
        return value


def _fixed() -> Any:
    return _Read("_world")


def _current() -> Any:
    return _Read("_point")


def _of_phase() -> Any:
    return _Read("_phase")


class Setting:
    """The game and the setup. Hypotheses see this much; docs/claims-api.md defines each name."""

    A: Sequence[Vector] = _fixed()
    a: Vector = _fixed()
    a_max: Term = _fixed()
    a_min: Term = _fixed()
    b: Vector = _fixed()
    b_max: Term = _fixed()
    b_min: Term = _fixed()
    eta: Term = _fixed()
    T: Term = _fixed()
    start: Vector = _fixed()
    first_y: Vector = _fixed()
    first_energy: Term = _fixed()
    equilibrium: Vector = _fixed()

    def __init__(self, world: World) -> None:
        self._world, self.n, self.algo = world, world.n, world.algo

    def others(self, *actions: int) -> list[int]:
        """Every action but these, which may run off either end of the cycle."""
        left_out = {i % self.n for i in actions}
        return [j for j in range(self.n) if j not in left_out]

    def payoffs(self, x2: Sequence[Any]) -> Vector:
        """A·x2: what each action of the row player earns."""
        return self._world.payoffs(x2, 0)

    def step(self, x: Sequence[Any]) -> Vector:
        """ηA·x: how the dual vector moves against x."""
        return self._world.step(x)

    def payoffs2(self, x: Sequence[Any]) -> Vector:
        """Bᵀ·x: what each action of the column player earns."""
        return self._world.payoffs(x, -1)


class GameOnly(Setting):
    """A setting for claims about a game, which may not depend on how it is played."""

    def __init__(self, world: World) -> None:
        self._world, self.n = world, world.n

    def __getattribute__(self, name: str) -> Any:
        if name in ("algo", "eta", "step", "T", "start", "b") or name.startswith(("b_", "first_")):
            raise TypeError(f"{name} belongs to a run, so a claim on a game cannot use it")
        return super().__getattribute__(name)


class State(Setting):
    """Round t. Names that end in 2 are the column player's, the same in symmetric learning."""

    t: Term = _current()
    x: Vector = _current()
    y: Vector = _current()
    action: Any = _current()
    energy: Term = _current()
    played: Vector = _current()
    x2: Vector = _current()
    y2: Vector = _current()
    action2: Any = _current()
    energy2: Term = _current()
    played2: Vector = _current()
    regret: Term = _current()
    boundary_rounds: Term = _current()

    def __init__(self, world: World, point: Source, following: Source | None = None) -> None:
        super().__init__(world)
        self._point = point
        self._next = None if following is None else State(world, following)

    @property
    def next(self) -> "State":
        """Round t + 1."""
        if self._next is None:
            raise NoNextState("only the predicate of a step has a next state, and only one")
        return self._next

    def regret_with(self, *, eta: str) -> Term:
        """Reg(t) of the same setup under another stepsize."""
        regret: Term = self._point.read(f"regret_with:{eta}")
        return regret


class Phase(State):
    """A finished phase, seen from its first round."""

    k: Term = _of_phase()
    length: Term = _of_phase()
    base_energy: Term = _of_phase()
    rises: Term = _of_phase()

    def __init__(self, world: World, start: Source, end: Source, phase: Source) -> None:
        super().__init__(world, start)
        self._phase = phase
        self.end = State(world, end)
        self.window: tuple[Phase, ...] = (self,)


def phase_window(world: World, starts: Sequence[Source], phases: Sequence[Source]) -> Phase:
    """The first of some consecutive phases, with all of them as its `window`."""
    views = tuple(Phase(world, *parts) for parts in zip(starts, starts[1:], phases, strict=False))
    views[0].window = views
    return views[0]
