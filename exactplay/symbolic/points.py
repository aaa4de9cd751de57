"""Rounds whose numbers are unknowns, linked by the rule's own program.

An arbitrary point stands for every state of every run, and possibly more.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

from exactplay.language.escapes import NotSymbolic
from exactplay.language.terms import TRUE, Term, Truth, not_, term
from exactplay.language.vectors import Vector, operand
from exactplay.language.vocabulary import all_of, any_of, dot, implies, maximum, total, where
from exactplay.numbers.extremes import largest
from exactplay.record.evaluate import Value
from exactplay.record.tree import FAULT, ZERO, Node, Running, Slot, Substitution, entries, make
from exactplay.rules.program import MOVE
from exactplay.solver.unknowns import Meaning, define, strategy, sums_to, variable, variables
from exactplay.symbolic.real import Real, When
from exactplay.symbolic.world import SymbolicWorld

# A player's dual vector in a round, from the strategies that it has seen; None if it is the usual.
Dual = Callable[[int, Sequence[Vector]], Vector | None]


def later(when: When, rounds: int) -> When:
    """So many rounds on."""
    return lambda real: None if (t := when(real)) is None else t + rounds


class SymbolicPoint:
    """A round. Its totals cover the rounds before it, and are unknowns unless it has a `past`."""

    def __init__(
        self, world: SymbolicWorld, label: str, when: When, past: "SymbolicPoint | None" = None
    ) -> None:
        self.world, self.label, self._when, self.past = world, label, when, past
        self.x: list[Vector] = []
        self.y: list[Vector] = []
        self.memory: list[dict[str, Node]] = []
        self.known: dict[str | Node, Node] = {}
        self._next: SymbolicPoint | None = None
        self.is_opening = False

    def when(self, real: Real) -> int | None:
        """The real round that it stands for."""
        return self._when(real)

    def meaning(self, quantity: str | Node, player: int = 0) -> Meaning:
        """That round's quantity."""
        if player and isinstance(quantity, str):
            quantity = "{}2{}{}".format(*quantity.partition(":"))
        return lambda real: real.read(quantity, self.when(real))

    @cached_property
    def t(self) -> Term:
        """The round's number."""
        if self.past:
            return self.past.t + 1
        t = variable(f"{self.label}_t", self.when, positive=True, whole=True)
        define([t], (t == 1) | (t >= 2))
        return t

    @cached_property
    def played(self) -> list[Vector]:
        """Each learner's sum of strategies."""
        if self.past:
            return [before + x for before, x in zip(self.past.played, self.past.x, strict=True)]
        sums = [
            variables(f"{self.label}_played{p + 1}", n, self.meaning("played", p))
            for p, n in enumerate(self.world.sizes)
        ]
        for counts in sums:
            define(counts, all_of(c >= 0 for c in counts))
            sums_to(counts, self.t)
        return sums

    @cached_property
    def earned(self) -> list[Term]:
        """η times each learner's payoffs. In symmetric learning that is ⟨x, Ax⟩ = 0."""
        world = self.world
        if world.frame.symmetric:
            return [term(0)]
        if self.past:
            return [e + self.past.income(p) * world.eta for p, e in enumerate(self.past.earned)]

        def scaled(real: Real) -> Value:
            both = real.read("earned", self.when(real))
            return both and [payoff * real.values(world.eta._node) for payoff in both]

        row, column = variables(f"{self.label}_earned", 2, scaled)
        return [
            row,
            column if world.constant is None else world.constant * world.eta * self.t - row,
        ]

    @cached_property
    def boundary_rounds(self) -> Term:
        """How many rounds from round 1 on were not interior."""
        if not self.past:
            return variable(
                f"{self.label}_boundary_rounds", self.meaning("boundary_rounds"), whole=True
            )
        counted: Term = where(any_of(p == 0 for p in self.past.x[0]), 1, 0)
        return self.past.boundary_rounds + (0 if self.past.is_opening else counted)

    def income(self, player: int) -> Term:
        """A player's payoff in this round."""
        return dot(self.x[player], self.world.payoffs(self.x[-1 - player], player))

    def regret(self, player: int) -> Term:
        """The best total payoff of one action through this round, less what was earned."""
        world, player = self.world, player % len(self.x)
        # In turn, the column player's y holds the payoffs of x¹ to xᵗ, so x⁰ is the one to add.
        against = world.starts[0] if world.frame.alternate and player else self.x[-1 - player]
        best = maximum(self.y[player] - world.duals[player] + world.step(against, player))
        if world.frame.symmetric:
            return best / world.eta
        return (best - self.earned[player] - self.income(player) * world.eta) / world.eta

    def read(self, quantity: str | Node) -> Node:
        """One quantity of the round, or a running sum that ends before it."""
        if isinstance(quantity, Node):
            quantity = make("running", quantity.args, Running(quantity.data.kind, Slot("t", "t")))
        if quantity not in self.known:
            found = self._running(quantity) if isinstance(quantity, Node) else self._named(quantity)
            self.known[quantity] = found if isinstance(found, Node) else operand(found)
        return self.known[quantity]

    def _named(self, name: str) -> object:
        kind, _, detail = name.partition(":")
        player = -1 if kind.endswith("2") else 0
        match kind.removesuffix("2"):
            case "x" | "y" | "played" as vector:
                return getattr(self, vector)[player]
            case "t" | "boundary_rounds":
                return getattr(self, name)
            case "memory":
                return self.memory[player][detail]
            case "energy":
                return self.world.energy(self.y[player])
            case "regret":
                return self.regret(0) + self.regret(-1)
            case "row_regret" | "column_regret":
                return self.regret(0 if name == "row_regret" else -1)
            case "gap":
                best = (maximum(self.world.payoffs(self.x[-1 - p], p)) for p in (0, -1))
                return total(best) - self.income(0) - self.income(-1)
        raise NotSymbolic(f"the solver cannot follow {kind}; speak of x and y")

    def _running(self, node: Node) -> Node:
        kind, (summand,) = node.data.kind, node.args
        if self.is_opening:
            return make("vector", (ZERO,) * node.size) if node.size else ZERO
        if not self.past:
            return _unknown_like(node, f"{self.label}_{kind}", self.meaning(node))
        value = self.world.filled(summand, [self.past, self])
        if self.past.is_opening:
            return value
        if not node.size:
            return make(kind, (self.past.read(node), value))
        pairs = zip(entries(self.past.read(node)), entries(value), strict=True)
        return make("vector", tuple([make(kind, pair) for pair in pairs]))

    @property
    def energy(self) -> Term:
        """The row player's."""
        return Term(self.read("energy"))

    def following(self) -> "SymbolicPoint":
        """The next round, under whichever tiebreak the claim allows."""
        if self._next is None:
            self._next = SymbolicPoint(self.world, f"{self.label}n", later(self.when, 1), self)
            self._next.move_on_from(
                self, lambda p, _: self.world.first_y if self.is_opening and not p else None
            )
        return self._next

    def move_on_from(self, before: "SymbolicPoint", dual: Dual) -> None:
        """Play the rule once."""
        world = self.world
        self.x, self.y, self.memory = x, y, memory = [*before.x], [*before.y], [*before.memory]
        for movers in [[p] for p in world.players] if world.frame.alternate else [world.players]:
            for p in movers:
                y[p] = dual(p, x) or y[p] + world.step(x[-1 - p], p)
            seen = [_Seen(self, [*x], [*y], [*memory], before.x, p) for p in movers]
            for p, fill in zip(movers, seen, strict=True):
                if (program := world.programs[p]).strategy.data == MOVE:
                    x[p] = strategy(f"{self.label}_x2", len(x[p]), self.meaning("x", p))
                    continue
                memory[p] = {
                    name: _like(fill(node), program.initial[name])
                    for name, node in program.memory.items()
                }
                x[p] = Vector(_like(fill(program.strategy), x[p]._node))
                if program.response is None:
                    # A rule that leaves the simplex ends its run with an error.
                    x[p], formula = (
                        strategy(f"{self.label}_x", len(x[p]), self.meaning("x", p)),
                        x[p],
                    )
                    define(x[p], x[p] == formula)


def _like(node: Node, model: Node) -> Node:
    """A path that only raises gives one unknown, where a vector of them may be needed."""
    return node if node.size == model.size else make("vector", (node,) * model.size)


def _unknown_like(model: Node, name: str, meaning: Meaning) -> Node:
    return operand(variables(name, model.size, meaning) if model.size else variable(name, meaning))


class _Seen(Substitution):
    """Says a player's program of what that player sees, in choosing a round."""

    def __init__(
        self,
        point: SymbolicPoint,
        x: Sequence[Vector],
        y: Sequence[Vector],
        memory: Sequence[dict[str, Node]],
        before: Sequence[Vector],
        player: int,
    ) -> None:
        super().__init__(lambda _, node: self._supplied(node))
        self.point, self.world, self.x, self.y, self.memory, self.before = (
            point,
            point.world,
            x,
            y,
            memory,
            before,
        )
        self.players = player, point.world.players[-1 - player]

    def _supplied(self, node: Node) -> Node:
        world = self.world
        if node is FAULT:
            return variable("fault")._node
        if node.op == "payoffs":
            return world.payoffs(Vector(self(node.args[0])), self.players[node.data.player])._node
        if node.op == "best_response":
            return self._best_response(node)._node
        who, _, what = node.data.name.partition(".")
        if not what:
            return (world.eta if who == "eta" else self.point.t)._node
        p = self.players[who != "me"]
        if what == "payoff":
            return world.payoffs(self.x[-1 - p], p)._node
        own = {"x": self.x, "y": self.y, "start": world.starts}
        return own[what][p]._node if what in own else self.memory[p][what]

    def _best_response(self, node: Node) -> Vector:
        y, player = Vector(self(node.args[0])), self.players[node.data or 0]
        is_played = node is self.world.programs[self.players[0]].strategy and not node.data
        meaning = self.point.meaning("x", player) if is_played else partial(_clear_best, y)
        x, top = strategy(f"{self.point.label}_x", len(y), meaning, vertex=True), maximum(y)
        tied, allowed = [score == top for score in y], _ALLOWED[self.world.claim.tiebreak]
        define(
            x,
            *(
                implies(p == 1, tied[i] & allowed(i, tied, self.before[player]))
                for i, p in enumerate(x)
            ),
        )
        return x


def _clear_best(y: Vector, real: Real) -> Value:
    """A run does not tell which of its picks went to a choice that was not played."""
    best = (scores := real.values(y._node)) and [int(s == largest(scores)) for s in scores]
    return best if best and sum(best) == 1 else None


def _first(i: int, tied: Sequence[Truth], before: Vector) -> Truth:
    return not_(any_of(tied[:i]))


def _last(i: int, tied: Sequence[Truth], before: Vector) -> Truth:
    return not_(any_of(tied[i + 1 :]))


def _stay(i: int, tied: Sequence[Truth], before: Vector) -> Truth:
    can_stay = any_of(tie & (p == 1) for tie, p in zip(tied, before, strict=True))
    return (before[i] == 1) | (~can_stay & _first(i, tied, before))


def _tournament(i: int, tied: Sequence[Truth], before: Vector) -> Truth:
    ends = tied[0] & tied[-1]
    return (ends & (i == 0)) | (~ends & _last(i, tied, before))


# Given that action i is among the tied, whether each tiebreak would take it.
_ALLOWED: dict[str | None, Callable[[int, Sequence[Truth], Vector], Truth]] = {
    None: lambda i, tied, before: TRUE,
    **{"first": _first, "last": _last, "stay": _stay, "tournament": _tournament},
}


def opening(world: SymbolicWorld) -> SymbolicPoint:
    """Round 0, whose strategies are given."""
    point = SymbolicPoint(world, "round0", lambda _: 0)
    point.is_opening, point.x, point.y = True, world.starts, world.duals
    point.t = point.boundary_rounds = term(0)
    point.played = [Vector([0] * n) for n in world.sizes]
    point.earned = [term(0)] * len(world.sizes)
    for p, program in enumerate(world.programs):
        fill = _Seen(point, point.x, point.y, [], point.x, p)
        point.memory.append({name: fill(node) for name, node in program.initial.items()})
    return point


def arbitrary(
    world: SymbolicWorld, label: str, when: When = lambda real: real.now, dual: Dual | None = None
) -> SymbolicPoint:
    """Any round t ≥ 1: what the rule makes of any dual vector, last strategy and memory."""
    before, point = (
        SymbolicPoint(world, f"{label}_before", later(when, -1)),
        SymbolicPoint(world, label, when),
    )
    for p, n in enumerate(world.sizes):
        before.x.append(strategy(f"{before.label}_x{p + 1}", n, before.meaning("x", p)))
        before.y.append(variables(f"{before.label}_y{p + 1}", n, before.meaning("y", p)))
        kept = world.programs[p].initial.items()
        before.memory.append(
            {q: _unknown_like(v, q, before.meaning(f"memory:{q}", p)) for q, v in kept}
        )
    own = [
        variables(f"{label}_y{'2' * p}", n, point.meaning("y", p))
        for p, n in enumerate(world.sizes)
    ]
    point.move_on_from(before, dual or (lambda p, _: own[p]))
    return point
