"""Any game of a kind and shape, with any stepsize and any starts."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from exactplay.claims.claim import Claim
from exactplay.claims.game_kinds import Shape, Table
from exactplay.claims.slots import SlotWorld
from exactplay.dynamics.setup import ROOT_OF_HORIZON
from exactplay.language.primitives import project
from exactplay.language.terms import Term, term
from exactplay.language.unknown import UNKNOWN, NotSymbolic
from exactplay.language.vectors import Matrix, Vector
from exactplay.language.vocabulary import all_of, dot, maximum, minimum, total
from exactplay.rules.rule import Rule
from exactplay.solver.unknowns import define, strategy, variable, variables


class Frame(NamedTuple):
    """One of the cases that a claim covers, each of which is proved by itself."""

    rule: Rule
    shape: Shape
    alternate: bool
    symmetric: bool

    def __str__(self) -> str:
        size = f"n = {self.shape[0]}" if self.symmetric else "{}×{}".format(*self.shape)
        return f"{self.rule.name}{' in turn' * self.alternate} at {size}"


def frames(claim: Claim, n: int) -> list[Frame]:
    """The cases in which the longer side of the game is n."""
    found = []
    for shape in claim.kind.shapes(n):
        for rule in claim.rules[:1] if claim.on == "game" else claim.rules:
            for order in (False,) if claim.on == "game" else claim.orders:
                found.append(Frame(rule, shape, order, claim.is_symmetric(order)))
    return found


def opaque(value: Any) -> Term:
    """A constant that is not computed with, so that dividing by it cannot raise."""
    return Term(UNKNOWN, "sum", (term(value),))


class SymbolicWorld:
    """The unknowns are the entries of ηA, which keeps a step from multiplying three of them."""

    def __init__(self, claim: Claim, frame: Frame) -> None:
        self.claim, self.frame, self.kind = claim, frame, claim.kind
        rule, (self.n, self.n2) = frame.rule, frame.shape
        self.sizes = frame.shape[: 1 if frame.symmetric else 2]
        self.players = range(len(self.sizes))
        self.programs = [
            rule.program(*s) for s in (frame.shape, frame.shape[::-1])[: len(self.sizes)]
        ]
        responses = {p.response if p.has_energy else None for p in self.programs}
        self.response = responses.pop() if len(responses) == 1 else None
        self.leader = self.response if all(p.is_leader for p in self.programs) else None
        self.slots = SlotWorld(
            frame.shape, rule, claim.kind, claim.kind.name == "rps", bool(self.response)
        )
        self.algo, self.memory, self.parameters = rule.name, self.slots.memory, claim.kind.names
        stepped = rule.has_stepsize and claim.on != "game"
        self.eta = variable("eta", positive=True) if stepped else term(1)
        self.T = variable("T", whole=True)
        define([self.T], self.T >= 0)
        if claim.eta == ROOT_OF_HORIZON and stepped:
            define([self.T], self.eta * self.eta * self.T == 1)
            define([self.eta], self.eta <= 1)
        names = self.kind.names or [f"b_{i + 1}" for i in range(self.kind.count(frame.shape))]
        self.unknowns = [variable(name, positive=self.kind.positive) for name in names]
        # What the kind's parameters are, unscaled.
        self.values = (
            self.unknowns
            if self.kind.names or not stepped
            else [u / self.eta for u in self.unknowns]
        )
        self.tables = self.kind.tables(frame.shape, self.values)
        self.starts = [
            strategy(name, n) for name, n in zip(("start", "start2"), self.sizes, strict=False)
        ]
        self.duals = [
            variables(name, n) if claim.dual == "any" else Vector([opaque(0)] * n)
            for name, n in zip(("dual", "dual2"), self.sizes, strict=False)
        ]
        # y¹ is left free unless the start is mentioned: most claims are easier that way.
        self.first_y = variables("first_y", self.n)
        self.starts_properly = self.first_y == self.duals[0] + self.step(self.starts[-1])
        define(self.starts[-1], self.starts_properly)
        self._known: dict[str, Any] = {}

    def read(self, name: str) -> Any:
        """One fixed quantity."""
        if name not in self._known:
            self._known[name] = self._make(name)
        return self._known[name]

    def _make(self, name: str) -> Any:
        kind, _, detail = name.partition(":")
        player = -1 if kind.endswith("2") else 0
        match kind.removesuffix("2"):
            case "eta" | "T" | "first_y":
                return getattr(self, name)
            case "start" | "dual" as vector:
                return getattr(self, f"{vector}s")[player]
            case "parameter":
                return self.unknowns[self.kind.names.index(detail)]
            case "first_energy":
                return self.energy(self.first_y)
            case "A" | "B":
                table, columns = self.tables[name == "B"], range(self.n2)
                return Matrix(Vector(table.get((i, j), 0) for j in columns) for i in range(self.n))
            case "equilibrium":
                return self._solution[player]
            case "value":
                return self.value
        weights = Vector(self.unknowns if name[0] == "b" else self.values)
        return (
            weights if len(name) == 1 else (maximum if name.endswith("max") else minimum)(weights)
        )

    def energy(self, y: Vector) -> Term:
        """The potential of the rule's response."""
        if self.response == "best_response":
            return maximum(y)
        level = Term(UNKNOWN, "level", (self.response, y))
        if self.response == "softmax":
            return level
        # On the support yᵢ = xᵢ + level, so ⟨x, y⟩ − ½‖x‖² comes to this.
        x = project(y)
        return dot(x, x) / 2 + level

    @cached_property
    def constant(self) -> Term | None:
        """What the two payoffs add up to, if that is the same in every cell."""
        if self.kind.name != "zero-sum" and "zero-sum" not in self.kind.within:
            return None
        return total(table.get((0, 0), 0) for table in self.tables)

    @cached_property
    def value(self) -> Term:
        """The row player's value; `guarantees` says what that means."""
        if self.constant is None:
            raise NotSymbolic("only a constant-sum game has a value; declare games='zero-sum'")
        if self.kind.symmetric:
            return opaque(0)
        value = variable("scaled_value")
        units = [
            [Vector(int(i == j) for i in range(n)) for j in range(n)] for n in self.frame.shape
        ]
        define(
            [value],
            *(
                self.guarantees(p, x, term(1), value / self.eta)
                for p in (0, 1)
                for x in units[1 - p]
            ),
        )
        return value / self.eta

    def guarantees(self, player: int, against: Vector, mass: Term, value: Term) -> Any:
        """The minimax theorem: against any mixture, some action earns at least the value."""
        own = self.constant - value if player and self.constant is not None else value
        return maximum(self.payoffs(against, -player)) >= own * mass

    @cached_property
    def _solution(self) -> list[Vector]:
        """Optimal strategies that leave out only worse actions, after Goldman and Tucker."""
        sizes = self.frame.shape[: 1 if self.kind.symmetric else 2]
        pair = [
            strategy(name, n)
            for name, n in zip(("equilibrium", "equilibrium2"), sizes, strict=False)
        ]
        for player, x in enumerate(pair):
            own = self.constant - self.value if player and self.constant is not None else self.value
            pairs = zip(x, self.payoffs(pair[-1 - player], -player), strict=True)
            optimal = all_of(((p > 0) & (u <= own)) | (u < own) for p, u in pairs)
            define([p for y in pair for p in y], optimal)
        return pair

    def payoffs(self, against: Sequence[Any], player: int) -> Vector:
        """What each of a player's actions earns."""
        second = player != 0
        table: Table = self.tables[second]
        rows: list[list[Term]] = [[] for _ in range(self.frame.shape[second])]
        for cell, entry in table.items():
            rows[cell[second]].append(entry * against[cell[not second]])
        return Vector(total(row) if row else opaque(0) for row in rows)

    def step(self, x: Sequence[Any], player: int = 0) -> Vector:
        """η times that."""
        return self.payoffs(x, player) * self.eta
