"""What a predicate is handed: a setting, a state or a phase.

The views only name things. A World and its Points supply them, from a run or for the solver.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NoReturn, Protocol, Self

from exactplay.language.terms import Term
from exactplay.language.unknown import Unfollowed, escaped
from exactplay.language.vectors import Action, Played, Vector
from exactplay.support.errors import InputError, unknown_name


class Source(Protocol):
    """Anything that supplies quantities by name."""

    def read(self, name: str) -> Any: ...


class World(Source, Protocol):
    """The quantities that stay fixed over a run. `memory` has each player's names and lengths."""

    @property
    def n(self) -> int: ...
    @property
    def n2(self) -> int: ...
    @property
    def algo(self) -> str: ...
    @property
    def memory(self) -> Sequence[Mapping[str, int | None]]: ...
    @property
    def parameters(self) -> Collection[str]: ...
    def payoffs(self, against: Vector, player: int) -> Vector: ...
    def step(self, x: Vector) -> Vector: ...


class Point(Source, Protocol):
    """The quantities of one round."""

    def following(self) -> "Point": ...
    def running(self, kind: str, summand: Term) -> Term: ...


_NO_NEXT = "there is no next state here, or none so far ahead; a phase has `end` instead"


class NoNextState(InputError):
    """The predicate looked one round ahead, where only a single state was on offer."""


def _fetched(fetch: Callable[..., Any], *arguments: Any) -> Any:
    # What fails on a run may not fail for the solver, so the predicate must not catch it.
    try:
        return fetch(*arguments)
    except Exception as error:
        raise escaped(error) from error.__cause__


class _Read:
    """An attribute that is fetched from one of the view's sources."""

    def __init__(self, source: str) -> None:
        self.source = source

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, view: Any, owner: type | None = None) -> Any:
        return self if view is None else _fetched(vars(view)[self.source].read, self.name)


def _fixed() -> Any:
    return _Read("_world")


def _current() -> Any:
    return _Read("_point")


def _of_phase() -> Any:
    return _Read("_phase")


class _View:
    def __getattr__(self, name: str) -> Any:
        raise unknown_name(name, [] if name[0] == "_" else self._names())

    def _names(self) -> list[str]:
        return dir(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __reduce_ex__(self, protocol: Any) -> NoReturn:
        raise escaped(Unfollowed("a state of a run cannot be pickled"))


class Names(_View):
    """A rule's memories, or a family's parameters."""

    def __init__(self, source: Source, prefix: str, names: Collection[str]) -> None:
        self._source, self._prefix, self._known = source, prefix, names

    def __getattr__(self, name: str) -> Any:
        if name[0] == "_" or name not in self._known:
            raise escaped(unknown_name(name, [] if name[0] == "_" else self._known))
        return _fetched(self._source.read, f"{self._prefix}:{name}")


class Setting(_View):
    """The game and the setup. Hypotheses see this much; docs/claims-api.md defines each name."""

    A: Sequence[Vector] = _fixed()
    B: Sequence[Vector] = _fixed()
    a: Vector = _fixed()
    a_max: Term = _fixed()
    a_min: Term = _fixed()
    b: Vector = _fixed()
    b_max: Term = _fixed()
    b_min: Term = _fixed()
    eta: Term = _fixed()
    T: Term = _fixed()
    start: Vector = _fixed()
    start2: Vector = _fixed()
    dual: Vector = _fixed()
    dual2: Vector = _fixed()
    first_y: Vector = _fixed()
    first_energy: Term = _fixed()
    equilibrium: Vector = _fixed()
    equilibrium2: Vector = _fixed()
    value: Term = _fixed()

    def __init__(self, world: World) -> None:
        self._world, self.n, self.n2 = world, world.n, world.n2

    @property
    def algo(self) -> str:
        """The rule's name."""
        return self._world.algo

    @property
    def parameters(self) -> Any:
        """The parameters of the claim's own family of games, by name."""
        return Names(self._world, "parameter", self._world.parameters)

    def others(self, *actions: int) -> list[int]:
        """Every action of the row player but these, which may run off either end of the cycle."""
        return _others(self.n, actions)

    def others2(self, *actions: int) -> list[int]:
        """The same for the column player."""
        return _others(self.n2, actions)

    def payoffs(self, x2: Sequence[Any]) -> Vector:
        """A·x2: what each action of the row player earns."""
        return self._world.payoffs(_sized(x2, self.n2), 0)

    def step(self, x: Sequence[Any]) -> Vector:
        """ηA·x: how the dual vector moves against x."""
        moved: Vector = _fetched(self._world.step, _sized(x, self.n2))
        return moved

    def payoffs2(self, x: Sequence[Any]) -> Vector:
        """Bᵀ·x: what each action of the column player earns."""
        return self._world.payoffs(_sized(x, self.n), -1)

    def _names(self) -> list[str]:
        own = [f"parameters.{name}" for name in self._world.parameters]
        return [*dir(self), *own, *(f"memory.{name}" for name in self._world.memory[0])]


def _others(n: int, actions: Sequence[int]) -> list[int]:
    for index in actions:
        if type(index) is Action:
            index.sizes.add(n)
        if type(index) is Played and index.size != n:
            raise TypeError("others is for the row player's actions, and others2 for the column's")
    left_out = {int(i) % n for i in actions}
    return [j for j in range(n) if j not in left_out]


def _sized(values: Sequence[Any], size: int) -> Vector:
    vector = values if type(values) is Vector else Vector(values)
    if len(vector) != size:
        raise ValueError(f"the other player has {size} actions, not {len(vector)}")
    return vector


_OF_A_RUN = ("algo", "eta", "step", "T", "start", "start2", "dual", "dual2", "b")


class GameOnly(Setting):
    """A setting for claims about a game, which may not depend on how it is played."""

    def __getattribute__(self, name: str) -> Any:
        if name in _OF_A_RUN or name.startswith(("b_", "first_")):
            raise TypeError(f"{name} belongs to a run, so a claim on a game cannot use it")
        return super().__getattribute__(name)


class State(Setting):
    """Round t. Names that end in 2 are the column player's, the same in symmetric learning."""

    t: Term = _current()
    x: Vector = _current()
    y: Vector = _current()
    energy: Term = _current()
    played: Vector = _current()
    x2: Vector = _current()
    y2: Vector = _current()
    energy2: Term = _current()
    played2: Vector = _current()
    regret: Term = _current()
    row_regret: Term = _current()
    column_regret: Term = _current()
    gap: Term = _current()
    boundary_rounds: Term = _current()

    def __init__(self, world: World, point: Point, ahead: int = 0) -> None:
        """`ahead` is how many rounds further the predicate may look."""
        super().__init__(world)
        self._point, self._ahead = point, ahead

    @property
    def action(self) -> Any:
        """The action played, or None if the strategy is mixed."""
        return self._action("action", self.n)

    @property
    def action2(self) -> Any:
        """The column player's."""
        return self._action("action2", self.n2)

    def _action(self, name: str, size: int) -> Any:
        action = _fetched(self._point.read, name)
        return action if action is None or self.n == self.n2 else Played(action, size)

    @property
    def next(self) -> "State":
        """Round t + 1."""
        if not self._ahead:
            raise escaped(NoNextState(_NO_NEXT))
        return State(self._world, _fetched(self._point.following), self._ahead - 1)

    @property
    def memory(self) -> Any:
        """What the rule remembers, by name, as it stood when it chose this round's strategy."""
        return Names(self._point, "memory", self._world.memory[0])

    @property
    def memory2(self) -> Any:
        """The column player's."""
        return Names(self._point, "memory2", self._world.memory[-1])

    def sum(self, function: Callable[["State"], Any]) -> Any:
        """The sum of a function of a state, over the rounds before t."""
        return self._running("sum", function)

    def max(self, function: Callable[["State"], Any]) -> Any:
        """Its maximum over the rounds before t."""
        return self._running("max", function)

    def min(self, function: Callable[["State"], Any]) -> Any:
        """Its minimum over the rounds before t."""
        return self._running("min", function)

    def _running(self, kind: str, function: Callable[["State"], Any]) -> Any:
        from exactplay.claims.slots import summand_of

        summand = _fetched(summand_of, function, self._world)
        if isinstance(summand, Vector):
            return Vector(_fetched(self._point.running, kind, entry) for entry in summand)
        return _fetched(self._point.running, kind, summand)

    def regret_with(self, *, eta: str) -> Term:
        """Reg(t) of the same setup under another stepsize."""
        regret: Term = _fetched(self._point.read, f"regret_with:{eta}")
        return regret


class Phase(State):
    """A phase, seen from its first round."""

    k: Term = _of_phase()
    length: Term = _of_phase()
    base_energy: Term = _of_phase()
    rises: Term = _of_phase()

    def __init__(self, world: World, start: Point, end: Point, phase: Source) -> None:
        super().__init__(world, start)
        self._phase = phase
        self.end = State(world, end)
        self.window: tuple[Phase, ...] = (self,)


def phase_window(world: World, starts: Sequence[Point], phases: Sequence[Source]) -> Phase:
    """The first of some consecutive phases, with all of them as its `window`."""
    views = tuple(Phase(world, *parts) for parts in zip(starts, starts[1:], phases, strict=False))
    views[0].window = views
    return views[0]
