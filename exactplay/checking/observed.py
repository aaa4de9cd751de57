"""Supplying the quantities that belong to an actual run as a whole."""

from collections.abc import Sequence
from functools import cached_property, lru_cache, partial
from typing import Any, NoReturn

from gmpy2 import mpq

from exactplay.checking.compiled import Make, compile_number
from exactplay.checking.links import BeyondTheChain, Link, Running
from exactplay.checking.points import RunPoint, leaves
from exactplay.claims.game_kinds import KINDS, Kind
from exactplay.claims.slots import filled
from exactplay.dynamics.engine import follow, opening
from exactplay.dynamics.rounds import Round, Stretch, first_stretch
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.games.equilibria import Solution, solve
from exactplay.games.game import nonzero_payoffs
from exactplay.language.terms import Term, leaf, term
from exactplay.language.unknown import UNKNOWN, Unfollowed
from exactplay.language.vectors import Matrix, Vector
from exactplay.language.vocabulary import total
from exactplay.language.written import text
from exactplay.numbers.convert import plain, ratio
from exactplay.support.limits import MOST_AHEAD

_MOST_SUMS = 2000


# Certificates name these as quantities of rounds 0 and 1.
_PLACES = {"dual": ("y", 0), "dual2": ("y2", 0), "first_y": ("y", 1), "first_energy": ("energy", 1)}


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
                value = Matrix(leaves(row, name, i) for i, row in enumerate(value, 1))
            else:
                value = leaves(value, *place) if isinstance(value, list) else leaf(value, *place)
            self._known[name] = value
        return self._known[name]

    def __missing__(self, name: str) -> Any:
        if name.startswith("parameter:"):  # each claim has its own
            values = self.kind.values_of(self.setup.game) or ()
            return plain(values[self.kind.names.index(name.partition(":")[2])])
        self.reads.add(name)
        value = self[name] = self._compute(name)
        return value

    def _compute(self, name: str) -> Any:
        setup, player = self.setup, -1 if name[-1] == "2" else 0
        if name[0] in "ab" and not setup.game.weights:
            raise TypeError(f"{name} needs an RPS game; declare games='rps', or use A")
        match name.removesuffix("2"):
            case "a":
                return [*map(plain, setup.game.weights or ())]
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
                return [[*map(plain, row)] for row in getattr(setup.game, name)]
            case "T":
                return setup.T
            case "start" | "dual":
                return [*map(plain, (setup.starts if name[0] == "s" else setup.duals)[player])]
            case "equilibrium":
                return [*map(plain, self.solution.column if player else self.solution.row)]
            case "value":
                return plain(self.solution.value)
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
