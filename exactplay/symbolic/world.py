"""Any game of a kind and shape, with any stepsize and any starts."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Protocol

from exactplay.claims.claim import Claim, Frame
from exactplay.claims.stage import Stage
from exactplay.dynamics.rounds import phase_kind
from exactplay.dynamics.setup import ROOT_OF_HORIZON
from exactplay.language.escapes import NotSymbolic, Unfollowed
from exactplay.language.roots import SQUARED_NORM
from exactplay.language.terms import Term, Truth, made, term
from exactplay.language.vectors import Vector, operand
from exactplay.language.vocabulary import all_of, dot, maximum, minimum, project, total
from exactplay.record.evaluate import Value
from exactplay.record.tree import FAULT, Node, Substitution, slots
from exactplay.rules.program import energy_map, given_moves, leader_map
from exactplay.solver.unknowns import Meaning, define, strategy, variable, variables
from exactplay.symbolic.real import Real


class Place(Protocol):
    """A symbolic round or phase. `known` has each quantity that was read of it."""

    known: dict[str | Node, Node]

    def read(self, quantity: str | Node) -> Node: ...
    def when(self, real: Real) -> int | None: ...


def _of_the_setting(name: str) -> Meaning:
    return lambda real: real.world[name]


class SymbolicWorld:
    """The unknowns are the entries of ηA, which keeps a step from multiplying three of them."""

    def __init__(self, claim: Claim, frame: Frame) -> None:
        self.claim, self.frame, self.kind = claim, frame, claim.kind
        (self.n, self.n2), self.sizes = frame.shape, frame.shape[: 2 - frame.symmetric]
        self.players = range(len(self.sizes))
        self.programs = frame.rule.programs(frame.shape, frame.symmetric)
        self.learners = self.programs[:1] if claim.opponent else self.programs
        self.response, self.leader = energy_map(self.learners), leader_map(self.programs)
        if claim.opponent:
            if read := self.programs[0].reads_of_the_other:
                raise NotSymbolic(
                    f"the rule reads the other player's {min(read)}, and an opponent may have any"
                )
            self.programs, self.leader = (self.programs[0], given_moves(self.n2)), None
        self.phase_kind = phase_kind(frame.symmetric, self.leader)
        self.stage = Stage(
            frame.shape, frame.rule, self.kind.names, self.kind.name == "rps", bool(self.response)
        )
        self.known: dict[str, Node] = {}
        self.speaks_of_the_norm, self._bounded = False, set[tuple[Node, int]]()
        self._products: dict[tuple[Node, bool], Vector] = {}
        self._make_game(frame.rule.has_stepsize and claim.on != "game")
        self._make_starts()

    def _make_game(self, stepped: bool) -> None:
        self.eta = variable("eta", _of_the_setting("eta"), positive=True) if stepped else term(1)
        self.T = variable("T", _of_the_setting("T"), whole=True)
        define([self.T], self.T >= 0)
        if self.claim.eta == ROOT_OF_HORIZON and stepped:
            define([self.T], self.eta * self.eta * self.T == 1)
            define([self.eta], self.eta <= 1)
        is_scaled = stepped and not self.kind.names

        def meaning(i: int, real: Real) -> Value:
            return real.parameters[i] * (real.world["eta"] if is_scaled else 1)

        names = self.kind.names or [f"b_{i + 1}" for i in range(self.kind.count(self.frame.shape))]
        self.unknowns = [
            variable(name, partial(meaning, i), positive=self.kind.positive)
            for i, name in enumerate(names)
        ]
        # What the kind's parameters are, unscaled.
        self.values = [u / self.eta for u in self.unknowns] if is_scaled else self.unknowns
        self.tables = self.kind.tables(self.frame.shape, self.values)

    def _make_starts(self) -> None:
        learners = [*zip(("", "2"), self.sizes, strict=False)]
        self.starts = [strategy(f"start{p}", n, _of_the_setting(f"start{p}")) for p, n in learners]
        self.duals = [Vector([0] * n) for n in self.sizes]
        if self.claim.dual == "any":
            self.duals = [
                variables(f"dual{p}", n, _of_the_setting(f"dual{p}")) for p, n in learners
            ]
        # y¹ is left free unless the start is mentioned: most claims are easier that way.
        self.first_y = variables("first_y", self.n, _of_the_setting("first_y"))
        self.starts_properly = self.first_y == self.duals[0] + self.step(self.starts[-1])
        define(self.starts[-1], self.starts_properly)

    def filled(self, node: Node, places: Sequence[Place] = ()) -> Node:
        """A record, said of this world. `places` has the round or phase for each offset."""

        def supplied(fill: Substitution, node: Node) -> Node:
            if node.op == "payoffs":
                return self._bounded_payoffs(Vector(fill(node.args[0])), node.data.player)._node
            if node.op == "running":
                end: Place = places[node.data.end.offset]
                return end.read(node)
            if node is FAULT:
                raise Unfollowed(
                    "the function given to a running sum raises an error in some round"
                )
            if node.op != "input":
                raise NotSymbolic("a claim cannot break a tie; speak of maximum(y)")
            name, place, offset = node.data
            return places[offset].read(name) if place else self.read(name)

        self.speaks_of_the_norm |= SQUARED_NORM.data in slots(node)
        return Substitution(supplied)(node)

    def read(self, name: str) -> Node:
        """One fixed quantity."""
        if name not in self.known:
            self.known[name] = operand(self._make(name))
        return self.known[name]

    def _make(self, name: str) -> object:
        kind, _, detail = name.partition(":")
        player = -1 if kind.endswith("2") else 0
        match kind.removesuffix("2"):
            case "eta" | "T" | "first_y" | "value":
                return getattr(self, name)
            case "start" | "dual" as vector:
                return getattr(self, f"{vector}s")[player]
            case "parameter":
                return self.unknowns[self.kind.names.index(detail)]
            case "first_energy":
                return self.energy(self.first_y)
            case "A" | "B":
                return [
                    self.tables[kind == "B"].get((int(detail) - 1, j), 0) for j in range(self.n2)
                ]
            case "comparator":
                return strategy(name, self.frame.shape[player], _of_the_setting(name))
            case "L_squared":
                return self._squared_norm / (self.eta * self.eta)
            case "equilibrium":
                return self._solution[player]
        weights = Vector(self.unknowns if name[0] == "b" else self.values)
        return (
            weights if len(name) == 1 else (maximum if name.endswith("max") else minimum)(weights)
        )

    @cached_property
    def _squared_norm(self) -> Term:
        """(ηL)². It is known only to lie between each row's or column's square and their sum."""

        def meaning(real: Real) -> Value:
            return real.world["L_squared"] * real.values((self.eta * self.eta)._node)

        bound, squares = variable("scaled_norm", meaning), []
        for player, n in enumerate(self.frame.shape):
            for table in self.tables:
                lines = [
                    [v * self.eta for cell, v in table.items() if cell[player] == i]
                    for i in range(n)
                ]
                squares.append([total(v * v for v in line) for line in lines])
        define([bound], *(bound >= square for line in squares for square in line))
        define([bound], bound <= maximum(map(total, squares[:2])))
        return bound

    def _bounded_payoffs(self, against: Vector, player: int) -> Vector:
        """A product that a claim forms. If it speaks of L, the solver may use ‖Av‖ ≤ L‖v‖."""
        if (against._node, player) not in self._bounded and self.speaks_of_the_norm:
            self._bounded.add((against._node, player))
            step = self.step(against, player)
            define(
                [self._squared_norm], dot(step, step) <= self._squared_norm * dot(against, against)
            )
        return self.payoffs(against, player)

    def energy(self, y: Vector) -> Term:
        """The potential of the rule's response."""
        if self.response == "best_response":
            return maximum(y)
        level = Term(made("level", y._node, data=self.response))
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
            return term(0)
        scaled = variable(
            "scaled_value", lambda real: real.world["value"] * real.values(self.eta._node)
        )
        for player, n in enumerate(reversed(self.frame.shape)):
            units = (Vector(int(i == j) for i in range(n)) for j in range(n))
            define(
                [scaled], *(self.guarantees(player, x, term(1), scaled / self.eta) for x in units)
            )
        return scaled / self.eta

    def guarantees(self, player: int, against: Vector, mass: Term, value: Term) -> Truth:
        """The minimax theorem: against any mixture, some action earns at least the value."""
        own = self.constant - value if player and self.constant is not None else value
        return maximum(self.payoffs(against, player)) >= own * mass

    @cached_property
    def _solution(self) -> list[Vector]:
        """Optimal strategies that leave out only worse actions, after Goldman and Tucker."""
        names = ("equilibrium", "equilibrium2")[: 2 - self.kind.symmetric]
        pair = [
            strategy(name, n, _of_the_setting(name))
            for name, n in zip(names, self.frame.shape, strict=False)
        ]
        for player, x in enumerate(pair):
            own = self.constant - self.value if player and self.constant is not None else self.value
            pairs = zip(x, self.payoffs(pair[-1 - player], player), strict=True)
            optimal = all_of(((p > 0) & (u <= own)) | (u < own) for p, u in pairs)
            define([p for y in pair for p in y], optimal)
        return pair

    def payoffs(self, against: Vector, player: int) -> Vector:
        """What each of a player's actions earns."""
        if (key := (against._node, second := player != 0)) not in self._products:
            rows: list[list[Term]] = [[] for _ in range(self.frame.shape[second])]
            weights = [*against]
            for cell, entry in self.tables[second].items():
                rows[cell[second]].append(entry * weights[cell[not second]])
            self._products[key] = Vector(map(total, rows))
        return self._products[key]

    def step(self, x: Vector, player: int = 0) -> Vector:
        """η times that."""
        return self.payoffs(x, player) * self.eta
