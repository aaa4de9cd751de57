"""Supplying a predicate's quantities from an actual run."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache, partial
from operator import methodcaller
from typing import Any, NamedTuple, NoReturn

from gmpy2 import mpq

from exactplay.checking.compiled import Make, RunningColumn, compile_number
from exactplay.checking.links import BeyondTheChain, Link, Running
from exactplay.claims.game_kinds import KINDS, Kind
from exactplay.claims.slots import OfRound, filled
from exactplay.dynamics.engine import follow, opening
from exactplay.dynamics.rounds import PhaseStart, Round, Stretch, first_stretch
from exactplay.dynamics.run import Run, final
from exactplay.dynamics.setup import Setup, arena_of, constant_step, read_stepsize
from exactplay.games.equilibria import Solution, solve
from exactplay.games.game import nonzero_payoffs
from exactplay.language.terms import Term, leaf, note_branch, term
from exactplay.language.unknown import UNKNOWN, Unfollowed
from exactplay.language.vectors import Matrix, Vector
from exactplay.language.vocabulary import total
from exactplay.language.written import text
from exactplay.numbers.convert import plain, ratio
from exactplay.numbers.ramp import Ramp, at_start, pinned
from exactplay.support.limits import MOST_AHEAD

_MOST_SUMS = 2000


def _vector(values: Iterable[Any], name: str, *prefix: Any) -> Vector:
    return Vector([Term(v, "leaf", (name, *prefix, i)) for i, v in enumerate(values, 1)])


# Certificates name these as quantities of rounds 0 and 1.
_PLACES = {"dual": ("y", 0), "dual2": ("y2", 0), "first_y": ("y", 1), "first_energy": ("energy", 1)}


def _plain(values: Iterable[Any]) -> list[Any]:
    return [int(v) if v.denominator == 1 else mpq(v) for v in values]


class RunWorld(dict[str, Any]):
    """The fixed quantities of one run; indexing it gives plain numbers.

    `reads` collects every name that a predicate asked for.
    """

    def __init__(self, setup: Setup, bits: int = 0, kind: Kind = KINDS["any"]) -> None:
        self.setup, self.bits, self.kind = setup, bits, kind
        (self.n, self.n2), self.symmetric = setup.game.shape, setup.symmetric
        self.reads: set[str] = set()
        self.sums: dict[tuple[str, str, int], Running] = {}
        # The latest round that has been read. A search has no one past to play again.
        self.furthest, self.replayable = 0, True
        self._known: dict[str, Any] = {}
        self._opening: Stretch | None = None

    @property
    def algo(self) -> str:
        """The rule's name."""
        return self.setup.algo

    @property
    def parameters(self) -> Sequence[str]:
        """The names of the parameters of the claim's family."""
        return self.kind.names

    @cached_property
    def memory(self) -> list[Any]:
        """The length of each of each learner's memories."""
        return [
            self.setup.rule.memory_lengths(*sizes)
            for sizes in ((self.n, self.n2), (self.n2, self.n))
        ]

    @cached_property
    def solution(self) -> Solution:
        """The game's value and optimal strategies."""
        return solve(self.setup.game)

    @property
    def opening(self) -> Stretch:
        """Round 0."""
        self._opening = self._opening or first_stretch(self.setup, opening(self.setup, self.bits))
        return self._opening

    def chain(self, phases: bool = True) -> Link:
        """The link of round 0. The run goes as far past its horizon as a predicate may look."""
        if not self.replayable:
            raise BeyondTheChain("it sums over the past")
        setup, first = self.setup, self.opening
        rest = follow(setup, first.segment, setup.T + MOST_AHEAD + 1, bits=self.bits)
        return Link(first, rest, (), phases)

    def read(self, name: str) -> Any:
        """One fixed quantity, as terms."""
        if name.startswith("parameter:"):
            return term(self[name])
        if name not in self._known:
            value, place = self[name], _PLACES.get(name, (name,))
            if name in ("A", "B"):
                value = Matrix(_vector(row, name, i) for i, row in enumerate(value, 1))
            else:
                value = _vector(value, *place) if isinstance(value, list) else leaf(value, *place)
            self._known[name] = value
        return self._known[name]

    def __missing__(self, name: str) -> Any:
        if name.startswith("parameter:"):  # each claim has its own
            values = self.kind.values_of(self.setup.game) or ()
            return plain(mpq(values[self.kind.names.index(name.partition(":")[2])]))
        self.reads.add(name)
        value = self[name] = self._compute(name)
        return value

    def _compute(self, name: str) -> Any:
        setup, player = self.setup, -1 if name[-1] == "2" else 0
        if name[0] in "ab" and not setup.game.weights:
            raise TypeError(f"{name} needs an RPS game; declare games='rps', or use A")
        match name.removesuffix("2"):
            case "a":
                return _plain(setup.game.weights or ())
            case "a_max" | "a_min":
                return (max if name == "a_max" else min)(self["a"])
            case "b":
                return [weight * self["eta"] for weight in self["a"]]
            case "b_max" | "b_min":
                return self["a" + name[1:]] * self["eta"]
            case "eta":
                if (eta := constant_step(setup)) is None:
                    raise TypeError(
                        "eta changes every round here; declare eta='constant' for this claim"
                    )
                return plain(eta)
            case "A" | "B":
                return [*map(_plain, getattr(setup.game, name))]
            case "T":
                return setup.T
            case "start" | "dual":
                return _plain((setup.starts if name[0] == "s" else setup.duals)[player])
            case "equilibrium":
                return _plain(self.solution.column if player else self.solution.row)
            case "value":
                return plain(mpq(self.solution.value))
        # The row player's y¹ depends on no tie, and in a search any tiebreak will do.
        self.furthest, first = max(self.furthest, 1), self.opening
        second = Round(first, 1)
        if setup.alternate:
            second = Round(first.then(next(follow(setup, first.segment, 2, bits=self.bits))), 0)
        return second.y(0) if name == "first_y" else second.energy(0)

    def step(self, x: Vector) -> Vector:
        """ηA·x."""
        return Vector(self.payoffs(x, 0) * self.read("eta"))

    def payoffs(self, against: Vector, player: int) -> Vector:
        """The sparse product of a player's payoffs with a vector; its terms are made on demand."""
        values = [entry._value for entry in against]
        if any(value is UNKNOWN for value in values):
            return Vector(
                self._payoff(against, player, i) for i in range(self.setup.game.shape[player])
            )
        return Vector(
            [
                Term(value, "lazy", (partial(self._payoff, against, player, i), against))
                for i, value in enumerate(self.products(values, player))
            ]
        )

    def products(self, values: Sequence[Any], player: int) -> list[Any]:
        """The values of that product."""
        arena = arena_of(self.setup)
        totals = arena.products(player, values)
        return totals if arena.denominator == 1 else [ratio(v, arena.denominator) for v in totals]

    def _payoff(self, against: Vector, player: int, i: int) -> Term:
        game, name = self.setup.game, "B" if player and not self.setup.symmetric else "A"
        cells = [(j, i) if name == "B" else (i, j) for j in range(len(against))]
        table = nonzero_payoffs(game)[name == "B"]
        pairs = [
            (cell, weight) for cell, weight in zip(cells, against, strict=True) if cell in table
        ]
        parts = [leaf(mpq(table[r, c]), name, r + 1, c + 1) * weight for (r, c), weight in pairs]
        return total(parts) if parts else term(0)

    def running(self, kind: str, summand: Term) -> Running:
        """The one object that stands for a running sum, however often it is written out."""
        # A family's parameters are known by name, and another family may use the same names.
        if (key := (kind, _written(_Itself(summand)), id(self.kind))) not in self.sums:
            if len(self.sums) >= _MOST_SUMS:
                raise Unfollowed("a running sum's function must be the same in every round")
            try:
                of_row = _code(_Itself(summand), self.setup.is_exact)(self, None)
            except Exception:
                of_row = _uncompiled

            def at(link: Link, k: Any) -> Any:
                try:
                    return of_row(RunPoint(self, link, k), 0)
                except Exception:  # the record itself says what is wrong
                    return filled(summand, self, RunPoint(self, link, k))._value

            self.sums[key] = Running(kind, at, of_row, self.chain)
        return self.sums[key]


class _Itself:
    """A term as the key of a cache."""

    def __init__(self, term: Term) -> None:
        self.term = term

    def __hash__(self) -> int:
        return id(self.term)

    def __eq__(self, other: Any) -> bool:
        return self.term is other.term


@lru_cache(_MOST_SUMS)
def _written(summand: _Itself) -> str:
    return text(summand.term)


@lru_cache(_MOST_SUMS)
def _code(summand: _Itself, exact: bool) -> Make:
    return compile_number(summand.term, exact)


def _uncompiled(table: Any, k: int) -> NoReturn:
    raise LookupError("there is no code for this summand")


class RunPoint(dict[Any, Any]):
    """One round, or a span of rounds if its number is a Ramp. It is also a table of one row."""

    __slots__ = ("_known", "_next", "first", "link", "now", "t", "world")

    def __init__(self, world: RunWorld, link: Link, k: Any) -> None:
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
        return _vector(value, *place) if isinstance(value, list) else leaf(value, *place)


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

    def __init__(self, world: RunWorld, start: PhaseStart, end: Any) -> None:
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
