"""Supplying the quantities of one round, or one phase, of an actual run."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from operator import methodcaller
from typing import TYPE_CHECKING, Any, NamedTuple

from exactplay.checking.compiled import RunningColumn
from exactplay.checking.links import Link
from exactplay.claims.slots import OfRound
from exactplay.dynamics.rounds import PhaseStart, Round
from exactplay.dynamics.run import Run, final
from exactplay.dynamics.setup import read_stepsize
from exactplay.language.terms import Term, leaf, note_branch
from exactplay.language.unknown import UNKNOWN
from exactplay.language.vectors import Vector
from exactplay.numbers.ramp import Ramp, at_start, pinned

if TYPE_CHECKING:
    from exactplay.checking.observed import RunWorld


def leaves(values: Iterable[Any], name: str, *prefix: Any) -> Vector:
    """A vector of a run's quantities, named as certificates name them."""
    return Vector([Term(v, "leaf", (name, *prefix, i)) for i, v in enumerate(values, 1)])


class RunPoint(dict[Any, Any]):
    """One round, or a span of rounds if its number is a Ramp. It is also a table of one row."""

    __slots__ = ("_known", "_next", "first", "link", "now", "t", "world")

    def __init__(self, world: "RunWorld", link: Link, k: Any) -> None:
        self.world, self.link, self.now = world, link, Round(link.stretch, k)
        self.t = t = k + link.segment.t
        self.first: int = t if type(t) is int else at_start(t)
        self._known: dict[str, Any] = {}
        self._next: RunPoint | None = None

    def __missing__(self, key: Any) -> Any:
        if type(key) is RunningColumn:
            point = self
            for _ in range(key.ahead):
                point = point.following()
            return (point.running(key.kind, key.summand)._value,)
        if key[0] == "+":
            column = self.following()[key[1:]]
        else:
            (kind, twin, player, compute), world = recipe(key), self.world
            world.reads.add(key.partition(":")[0])
            if twin and world.symmetric:
                column = self[twin]
            elif kind == "payoffs":
                column = (world.products(self[compute[1]][0][: compute[0]], player),)
            else:
                column = (compute(self.now),)
        self[key] = column
        return column

    def __bool__(self) -> bool:
        return True

    def following(self) -> "RunPoint":
        """The next round. A span is cut to the rounds whose next is in the same stretch."""
        if self._next is None:
            k = self.now.k
            if left := self.now.segment.length - 1 - at_start(k):
                if type(k) is Ramp:
                    k.span.length = min(k.span.length, left)
                self._next = RunPoint(self.world, self.link, k + 1)
            else:
                pinned(k)
                self._next = RunPoint(self.world, self.link.following(), 0)
            self.world.furthest = max(self.world.furthest, self._next.first)
        return self._next

    def running(self, kind: str, summand: Term) -> Term:
        """A sum, maximum or minimum over the rounds before this one."""
        value = self.link.total(self.world.running(kind, summand), self.now.k)
        if value is None and kind != "sum":
            raise ValueError(f"round 0 has no rounds before it to take the {kind}imum of")
        return Term(0 if value is None else value, f"{kind}_before", (self._round(), summand))

    def _round(self) -> Term:
        return Term(self.t, "round", ())

    def read(self, name: str) -> Any:
        """One quantity of the round."""
        if name.startswith("action"):
            if (action := self[name][0]) is not None:
                note_branch(leaf(1, name.replace("action", "x"), self.t, action + 1) == 1)
            return action
        if name not in self._known:
            kind, _, detail = name.partition(":")
            self.world.reads.add(kind)
            self._known[name] = self._round() if name == "t" else self._leaves(kind, detail)
        return self._known[name]

    def _leaves(self, kind: str, detail: str) -> Any:
        if kind == "regret_with":
            other = replace(self.world.setup, eta=read_stepsize(detail), T=int(pinned(self.t)))
            if not other.rule.has_stepsize:
                raise TypeError(f"{other.algo} has no stepsize")
            regret = final(Run(other)).total_regret()
            return leaf(regret, OfRound(kind), other.options()["eta"], other.T)
        (value,) = self[f"{kind}:{detail}" if detail else kind]
        place = (OfRound(kind), *filter(None, [detail]), self.t)
        return leaves(value, *place) if isinstance(value, list) else leaf(value, *place)


class Recipe(NamedTuple):
    """How a column is made. For `payoffs`, `compute` is the size and the column multiplied."""

    kind: str
    # The row player's column that it equals in symmetric learning.
    twin: str | None
    player: int
    compute: Any


@cache
def recipe(name: str) -> Recipe:
    """The recipe for a column such as `y2`, `memory:q` or `payoffs:3:played`."""
    whose, _, detail = name.partition(":")
    kind, player = whose.removesuffix("2"), -whose.endswith("2")
    twin = kind + name.removeprefix(whose) if player else None
    compute: Any = methodcaller("regret_through" if kind == "regret" else kind)
    match kind:
        case "x" | "y" | "played" | "energy" | "action":
            compute = methodcaller(kind, player)
        case "memory":
            compute = methodcaller("memory", player, detail)
        case "row_regret" | "column_regret":
            compute = partial(_regret_through, 0 if kind == "row_regret" else -1)
        case "payoffs":
            size, _, source = detail.partition(":")
            compute = int(size), source
            twin = twin or ((theirs := recipe(source).twin) and f"{kind}:{size}:{theirs}")
    return Recipe(kind, twin, player, compute)


def _regret_through(player: int, now: Round) -> Any:
    return Round(now.stretch, now.k + 1).regret(player)


class RunPhase:
    """The quantities of one phase. If it has not ended, `end` is the least that it can last."""

    def __init__(self, world: "RunWorld", start: PhaseStart, end: Any) -> None:
        self.world, self.start, self.end = world, start, end

    def read(self, name: str) -> Term:
        """One quantity of the phase."""
        start, end = self.start, self.end
        self.world.reads.add(name)
        if name == "k":
            return Term(start.k, "round", ())
        if name != "length" and not self.world.setup.response:
            raise TypeError(f"{name} needs an energy, and {self.world.algo} has none")
        if name == "base_energy":
            return leaf(start.base_energy, name)
        if not isinstance(end, PhaseStart):
            return (
                leaf(end, OfRound("phase_so_far"), start.k)
                if name == "length"
                else leaf(UNKNOWN, name)
            )
        if name == "length":
            return leaf(end.segment.t - start.segment.t, OfRound("phase_length"), start.k)
        return leaf(end.rises, OfRound(name), end.k)
