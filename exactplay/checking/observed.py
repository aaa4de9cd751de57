"""Supplying a predicate's quantities from an actual run."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from operator import methodcaller
from typing import Any

from gmpy2 import mpq

from exactplay.certificates.verifier.replay import MOST_AHEAD
from exactplay.checking.compiled import plain
from exactplay.checking.links import BeyondTheChain, Link, Running
from exactplay.claims.game_kinds import KINDS, Kind
from exactplay.claims.slots import OfRound, filled
from exactplay.dynamics.engine import segments
from exactplay.dynamics.rounds import PhaseStart, Round, Stretch, stretches
from exactplay.dynamics.run import Run, final
from exactplay.dynamics.setup import Setup, arena_of, constant_step, read_stepsize
from exactplay.games.equilibria import Solution, solve
from exactplay.games.game import nonzero_payoffs
from exactplay.language.terms import Term, leaf, note_branch, term
from exactplay.language.unknown import UNKNOWN, Unfollowed
from exactplay.language.vectors import Matrix, Vector
from exactplay.language.vocabulary import total
from exactplay.language.written import text
from exactplay.numbers.convert import ratio
from exactplay.numbers.ramp import Ramp, at_start, pinned

_MOST_SUMS = 2000


def _vector(values: Iterable[Any], name: str, *prefix: Any) -> Vector:
    return Vector([Term(v, "leaf", (name, *prefix, i)) for i, v in enumerate(values, 1)])


def _bare(value: Any) -> Any:
    return [*map(_bare, value)] if isinstance(value, tuple) else plain(value._value)


class RunWorld:
    """The fixed quantities of one run. `reads` collects every name that a predicate asked for."""

    def __init__(self, setup: Setup, bits: int = 0, kind: Kind = KINDS["any"]) -> None:
        self.setup, self.bits, self.kind = setup, bits, kind
        (self.n, self.n2), self.algo = setup.game.shape, setup.algo
        self.symmetric = setup.symmetric
        self.reads: set[str] = set()
        self.sums: dict[tuple[str, str], Running] = {}
        # The latest round that has been read. A search has no one past to play again.
        self.furthest, self.replayable = 0, True
        self._known: dict[str, Any] = {}
        self._summands: dict[int, tuple[Term, str]] = {}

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

    def stretches(self) -> Iterator[Stretch]:
        """The run, as far past its horizon as a predicate may look."""
        return stretches(self.setup, segments(self.setup, self.setup.T + MOST_AHEAD + 1, self.bits))

    def chain(self) -> Link:
        """The link of round 0."""
        if not self.replayable:
            raise BeyondTheChain("it sums over the past")
        rest = self.stretches()
        return Link(next(rest), rest)

    def read(self, name: str) -> Any:
        """One fixed quantity, computed once."""
        if name.startswith("parameter:"):
            values = self.kind.values_of(self.setup.game) or ()
            return term(values[self.kind.names.index(name.partition(":")[2])])
        if name not in self._known:
            self.reads.add(name)
            self._known[name] = self._compute(name)
        return self._known[name]

    def value(self, name: str) -> Any:
        """The same as plain numbers."""
        return _bare(self.read(name))

    def _compute(self, name: str) -> Any:
        setup, player = self.setup, -1 if name.endswith("2") else 0
        match name.removesuffix("2"):
            case "A" | "B":
                rows = enumerate(getattr(setup.game, name), 1)
                return Matrix(_vector(map(mpq, row), name, i) for i, row in rows)
            case "a" | "b" | "a_max" | "a_min" | "b_max" | "b_min":
                if not setup.game.weights:
                    raise TypeError(f"{name} needs an RPS game; declare games='rps', or use A")
                unit = self.read("eta")._value if name[0] == "b" else 1
                weights = [mpq(weight) for weight in setup.game.weights]
                if len(name) == 1:
                    return _vector([weight * unit for weight in weights], name)
                return leaf((max if name.endswith("max") else min)(weights) * unit, name)
            case "eta":
                if (eta := constant_step(setup)) is None:
                    raise TypeError(
                        "eta changes every round here; declare eta='constant' for this claim"
                    )
                return leaf(eta, name)
            case "T":
                return leaf(setup.T, name)
            case "start":
                return _vector(map(mpq, setup.starts[player]), name)
            case "dual":
                return _vector(map(mpq, setup.duals[player]), name.replace("dual", "y"), 0)
            case "equilibrium":
                return _vector(
                    map(mpq, self.solution.column if player else self.solution.row), name
                )
            case "value":
                return leaf(mpq(self.solution.value), name)
        # The row player's y¹ depends on no tie, and in a search any tiebreak will do.
        self.furthest, run = max(self.furthest, 1), stretches(setup, segments(setup, 2, self.bits))
        second = Round(list(run)[1], 0) if setup.alternate else Round(next(run), 1)
        if name == "first_y":
            return _vector(second.y(0), "y", 1)
        return leaf(second.energy(0), "energy", 1)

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
        if self._summands.get(id(summand), (None,))[0] is not summand:
            if len(self._summands) > _MOST_SUMS:
                self._summands.clear()
            self._summands[id(summand)] = summand, text(summand)
        if (key := (kind, self._summands[id(summand)][1])) not in self.sums:
            if len(self.sums) >= _MOST_SUMS:
                raise Unfollowed("a running sum's function must be the same in every round")

            def at(link: Link, k: Any) -> Any:
                return filled(summand, self, RunPoint(self, link, k))._value

            self.sums[key] = Running(kind, at, self.chain)
        return self.sums[key]


class RunPoint(dict[str, Any]):
    """One round, or a span of rounds if its number is a Ramp. Indexing it gives plain numbers."""

    __slots__ = ("_known", "_next", "first", "link", "now", "t", "world")

    def __init__(self, world: RunWorld, link: Link, k: Any) -> None:
        self.world, self.link, self.now = world, link, Round(link.stretch, k)
        self.t = k + link.stretch.segment.t
        self.first: int = at_start(self.t)
        self._known: dict[str, Any] = {}
        self._next: RunPoint | None = None

    def __missing__(self, name: str) -> Any:
        kind, twin, compute = _recipe(name)
        self.world.reads.add(kind)
        value = self[name] = self[twin] if twin and self.world.symmetric else compute(self.now)
        return value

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
            if (action := self[name]) is not None:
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
        value = self[f"{kind}:{detail}" if detail else kind]
        place = (OfRound(kind), *filter(None, [detail]), self.t)
        return _vector(value, *place) if isinstance(value, list) else leaf(value, *place)


@cache
def _recipe(name: str) -> tuple[str, str | None, Callable[[Round], Any]]:
    """A quantity's kind, the row player's one that it equals by symmetry, and its value."""
    kind, _, detail = name.partition(":")
    player, twin = (-1, name.replace("2", "", 1)) if kind.endswith("2") else (0, None)
    match kind.removesuffix("2"):
        case "x" | "y" | "played" | "energy" | "action" as method:
            return kind, twin, methodcaller(method, player)
        case "memory":
            return kind, twin, methodcaller("memory", player, detail)
        case "row_regret" | "column_regret":
            whose = 0 if kind == "row_regret" else -1
            return kind, None, lambda now: Round(now.stretch, now.k + 1).regret(whose)
    return kind, None, methodcaller("regret_through" if kind == "regret" else kind)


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
