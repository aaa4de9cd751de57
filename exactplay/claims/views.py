"""What a predicate is handed: a setting, a state or a phase.

A view holds no numbers. It names slots, which a run or the solver's model fills.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, partial
from typing import Any, NoReturn, Self

from exactplay.claims.stage import MIXED, Stage, any_action
from exactplay.language.escapes import Unfollowed, escaped
from exactplay.language.paths import (
    Recording,
    explore,
    fails_if,
    merged,
    note_norm,
    note_one_size,
    outcomes,
    recording,
    seen,
)
from exactplay.language.roots import SQUARED_NORM
from exactplay.language.terms import Term, made
from exactplay.language.vectors import Action, Matrix, Played, Vector, operand, wrapped
from exactplay.record.tree import ZERO, Running, Slot, given, make, nodes, slots
from exactplay.support.errors import InputError, unknown_name

_NO_NEXT = "there is no next state here: a sum sees only r and r.next, and a phase has `end`"
Summand = Callable[["State"], object]


class NoNextState(InputError):
    """The predicate looked one round ahead, where only a single state was on offer."""


class _Quantity:
    """An attribute that is a slot: of the setting, or of the view's own round."""

    def __init__(self, is_fixed: bool) -> None:
        self.is_fixed = is_fixed

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, view: "State | None", owner: type | None = None) -> object:
        if view is None:
            return self
        return view._read(Slot(self.name) if self.is_fixed else view._slot(self.name))


def _fixed() -> Any:
    return _Quantity(is_fixed=True)


def _current() -> Any:
    return _Quantity(is_fixed=False)


class _View:
    def __getattr__(self, name: str) -> NoReturn:
        raise unknown_name(name, [] if name[0] == "_" else self._names())

    def _names(self) -> list[str]:
        return dir(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce_ex__(self, protocol: object) -> NoReturn:
        raise escaped(Unfollowed("a state of a run cannot be pickled"))


class Names(_View):
    """A rule's memories, or a family's parameters."""

    def __init__(self, read: Callable[[str], object], names: Collection[str]) -> None:
        self.__read, self.__known = read, names

    def __getattr__(self, name: str) -> Any:
        if name not in self.__known:
            raise escaped(unknown_name(name, [] if name[0] == "_" else self.__known))
        return self.__read(name)


class Setting(_View):
    """The game and the setup. Hypotheses see this much; docs/claims-api.md defines each name."""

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
    comparator: Vector = _fixed()
    comparator2: Vector = _fixed()

    def __init__(self, stage: Stage) -> None:
        self._stage = stage

    def _read(self, slot: Slot) -> Any:
        return wrapped(seen(self._stage.node(slot)))

    @cached_property
    def n(self) -> int:
        """The row player's number of actions."""
        note_one_size()
        return self._stage.shape[0]

    @cached_property
    def n2(self) -> int:
        """The column player's."""
        note_one_size()
        return self._stage.shape[1]

    @cached_property
    def A(self) -> Sequence[Vector]:
        """The row player's payoffs."""
        return self._matrix("A")

    @cached_property
    def B(self) -> Sequence[Vector]:
        """The column player's."""
        return self._matrix("B")

    def _matrix(self, name: str) -> Matrix:
        length = self._stage.length(1)
        return Matrix(Vector(given(Slot(f"{name}:{i + 1}"), length)) for i in range(self.n))

    @property
    def L(self) -> Term:
        """The operator norm of the payoffs: the larger of A's and B's."""
        note_norm()
        return Term(make("sqrt", (SQUARED_NORM,)))

    @property
    def algo(self) -> str:
        """The rule's name."""
        return self._stage.rule.name

    @property
    def parameters(self) -> Names:
        """The parameters of the claim's own family of games, by name."""
        return Names(lambda name: self._read(Slot(f"parameter:{name}")), self._stage.parameters)

    def others(self, *actions: int) -> list[int]:
        """Every action of the row player but these, which may run off either end of the cycle."""
        return _others(self.n, actions)

    def others2(self, *actions: int) -> list[int]:
        """The same for the column player."""
        return _others(self.n2, actions)

    def payoffs(self, x2: Iterable[object]) -> Vector:
        """A·x2: what each action of the row player earns."""
        return self._payoffs(0, Vector(x2))

    def step(self, x: Iterable[object]) -> Vector:
        """ηA·x: how the dual vector moves against x."""
        return self.payoffs(x).__rmul__(self.eta)

    def payoffs2(self, x: Iterable[object]) -> Vector:
        """Bᵀ·x: what each action of the column player earns."""
        return self._payoffs(1, Vector(x))

    def _payoffs(self, player: int, against: Vector) -> Vector:
        if against._node.size != (size := self._stage.shape[1 - player]):
            raise ValueError(f"the other player has {size} actions, not {len(against)}")
        return Vector(made("payoffs", against._node, data=self._stage.length(player)))

    def _names(self) -> list[str]:
        own = [f"parameters.{name}" for name in self._stage.parameters]
        return [*dir(self), *own, *(f"memory.{name}" for name in self._stage.rule.memory)]


def _others(n: int, actions: Sequence[int]) -> list[int]:
    for index in actions:
        if type(index) is Action:
            index.sizes.add(n)
        if type(index) is Played and index.size != n:
            raise TypeError("others is for the row player's actions, and others2 for the column's")
    left_out = {int(i) % n for i in actions}
    return [j for j in range(n) if j not in left_out]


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

    def __init__(self, stage: Stage, ahead: int = 0, place: str = "t", offset: int = 0) -> None:
        """`ahead` is how many rounds further the predicate may look."""
        self._stage, self._ahead, self._place, self._offset = stage, ahead, place, offset

    def _slot(self, name: str) -> Slot:
        return Slot(name, self._place, self._offset)

    @property
    def action(self) -> Any:
        """The action played, or None if the strategy is mixed."""
        return self._action("action", self.n)

    @property
    def action2(self) -> Any:
        """The column player's."""
        return self._action("action2", self.n2)

    def _action(self, name: str, size: int) -> int | None:
        if (action := self._stage.action(self._slot(name))) == MIXED:
            return None
        return action if self.n == self.n2 else Played(action, size)

    @property
    def next(self) -> "State":
        """Round t + 1."""
        if not self._ahead:
            raise escaped(NoNextState(_NO_NEXT))
        return State(self._stage, self._ahead - 1, self._place, self._offset + 1)

    @property
    def memory(self) -> Names:
        """What the rule remembers, by name, as it stood when it chose this round's strategy."""
        return self._memory("memory")

    @property
    def memory2(self) -> Names:
        """The column player's."""
        return self._memory("memory2")

    def _memory(self, whose: str) -> Names:
        return Names(
            lambda name: self._read(self._slot(f"{whose}:{name}")), self._stage.rule.memory
        )

    def sum(self, function: Summand) -> Any:
        """The sum of a function of a state, over the rounds before t."""
        return self._running("sum", function)

    def max(self, function: Summand) -> Any:
        """Its maximum over the rounds before t."""
        return self._running("max", function)

    def min(self, function: Summand) -> Any:
        """Its minimum over the rounds before t."""
        return self._running("min", function)

    def _running(self, kind: str, function: Summand) -> object:
        around, end = recording() or Recording(), self._slot("t")
        own = Recording(around.values, branches=around.branches, has_norms=around.has_norms)
        each = partial(function, State(self._stage._replace(unknown_action=any_action), 1, "r"))
        paths = explore(lambda: operand(each()), own=own)
        around.sized_at = own.sized_at if around.sized_at is None else around.sized_at
        if len({node.size for node in outcomes(paths)}) > 1:
            raise escaped(Unfollowed("a running sum must add up things of one length"))
        summand = merged(paths, lambda node: node)
        is_nested = any(node.op == "running" for node in nodes(summand))
        if is_nested or {slot.place for slot in slots(summand)} - {None, "r"}:
            raise escaped(
                Unfollowed("a running sum can use its own round and the setting, no more")
            )
        if kind != "sum" and not self._offset:
            fails_if(make("==", (given(end), ZERO)))
        return wrapped(made("running", summand, data=Running(kind, end)))

    def regret_with(self, *, eta: str) -> Term:
        """Reg(t) of the same setup under another stepsize."""
        regret: Term = self._read(self._slot(f"regret_with:{eta}"))
        return regret


class Phase(State):
    """A phase, seen from its first round. Its slots count phases where a state's count rounds."""

    k: Term = _current()
    length: Term = _current()
    base_energy: Term = _current()
    rises: Term = _current()

    def __init__(self, stage: Stage, size: int = 1, offset: int = 0) -> None:
        """The first of `size` consecutive phases, which are its `window`."""
        super().__init__(stage, offset=offset)
        self.end = State(stage, offset=offset + 1)
        self.window: tuple[Phase, ...] = (self, *(Phase(stage, 1, j) for j in range(1, size)))
