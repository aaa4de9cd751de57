"""Rounds whose numbers are unknowns, linked by the rule's own program.

An arbitrary point stands for every state of every run, and possibly more.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

from exactplay.claims.slots import filled
from exactplay.language import primitives, vocabulary
from exactplay.language.terms import TRUE, Term, Truth, not_, term
from exactplay.language.unknown import UNKNOWN, NotSymbolic
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import (
    all_of,
    any_of,
    dot,
    implies,
    maximum,
    minimum,
    total,
    where,
)
from exactplay.language.written import text
from exactplay.rules.execution import Scope, entrywise
from exactplay.rules.program import STRATEGY
from exactplay.solver.unknowns import define, strategy, sums_to, variable, variables
from exactplay.symbolic.world import SymbolicWorld, opaque

_WORDS: dict[str, Any] = {
    "vector": Vector,
    "fault": lambda: variable("fault"),
    "where": entrywise(where, Vector),
    "max": maximum,
    "min": minimum,
    "sum": total,
    "not_": not_,
    "abs": abs,
    "divide": entrywise(lambda a, b: opaque(a) / b, Vector),
    "floor_divide": entrywise(lambda a, b: opaque(a) // b, Vector),
    "power": entrywise(lambda base, power: term(base) ** power, Vector),
    **{name: getattr(vocabulary, name) for name in ("all_of", "any_of", "implies", "is_integer")},
    **{name: getattr(vocabulary, name) for name in ("exp", "log", "sqrt")},
    **{name: getattr(primitives, name) for name in ("project", "softmax", "normalise", "positive")},
}


class SymbolicPoint:
    """A round. Its totals cover the rounds before it, and are unknowns unless it has a `past`."""

    def __init__(
        self, world: SymbolicWorld, label: str, past: "SymbolicPoint | None" = None
    ) -> None:
        self.world, self.label, self.past = world, label, past
        self.x: list[Vector] = []
        self.y: list[Vector] = []
        self.memory: list[dict[str, Any]] = []
        self._sums: dict[tuple[str, str], Term] = {}
        self._next: SymbolicPoint | None = None
        self.is_opening = False
        # Quantities that stand for any number, without their definitions.
        self.unexplained: dict[str, Term] = {}

    @cached_property
    def t(self) -> Term:
        """The round's number."""
        if self.past:
            return self.past.t + 1
        t = variable(f"{self.label}_t", positive=True, whole=True)
        define([t], (t == 1) | (t >= 2))
        return t

    @cached_property
    def played(self) -> list[Vector]:
        """Each learner's sum of strategies."""
        if self.past:
            return [before + x for before, x in zip(self.past.played, self.past.x, strict=True)]
        sums = [variables(f"{self.label}_played{p + 1}", n) for p, n in enumerate(self.world.sizes)]
        for counts in sums:
            define(counts, all_of(c >= 0 for c in counts))
            sums_to(counts, self.t)
        return sums

    @cached_property
    def earned(self) -> list[Term]:
        """η times each learner's payoffs. In symmetric learning that is ⟨x, Ax⟩ = 0."""
        world = self.world
        if world.frame.symmetric:
            return [opaque(0)]
        if self.past:
            return [e + self.past.income(p) * world.eta for p, e in enumerate(self.past.earned)]
        row = variable(f"{self.label}_earned")
        if world.constant is None:
            return [row, variable(f"{self.label}_earned2")]
        return [row, world.constant * world.eta * self.t - row]

    @cached_property
    def boundary_rounds(self) -> Term:
        """How many rounds from round 1 on were not interior."""
        if not self.past:
            return variable(f"{self.label}_boundary_rounds", whole=True)
        counted: Term = where(any_of(p == 0 for p in self.past.x[0]), 1, 0)
        return self.past.boundary_rounds + (0 if self.past.is_opening else counted)

    def income(self, player: int) -> Term:
        """A player's payoff in this round."""
        return dot(self.x[player], self.world.payoffs(self.x[-1 - player], player))

    def regret(self, player: int) -> Term:
        """The best total payoff of one action through this round, less what was earned."""
        world, player = self.world, player % len(self.x)
        totals = self.y[player] - world.duals[player]
        if world.frame.alternate and player:
            # This y holds the payoffs of x¹ to xᵗ, so that of x⁰ is the one to add.
            totals = totals + world.step(world.starts[0], player)
        else:
            totals = totals + world.step(self.x[-1 - player], player)
        earned = (
            opaque(0)
            if world.frame.symmetric
            else self.earned[player] + self.income(player) * world.eta
        )
        return (maximum(totals) - earned) / world.eta

    def read(self, name: str) -> Any:
        """One quantity of the round."""
        if name in self.unexplained:
            return self.unexplained[name]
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

    def running(self, kind: str, summand: Term) -> Term:
        """A sum, maximum or minimum over the rounds before this one."""
        if (key := (kind, text(summand))) not in self._sums:
            if self.past:
                value = filled(summand, self.world, self.past)
                if not self.past.is_opening:
                    combine = {"sum": total, "max": maximum, "min": minimum}[kind]
                    value = combine(self.past.running(kind, summand), value)
            else:
                value = opaque(0) if self.is_opening else variable(f"{self.label}_{kind}")
            self._sums[key] = value
        return self._sums[key]

    def following(self) -> "SymbolicPoint":
        """The next round, under whichever tiebreak the claim allows."""
        if self._next is None:
            self._next = SymbolicPoint(self.world, f"{self.label}n", self)
            self._next.move_on_from(self, [self.world.first_y] if self.is_opening else [])
        return self._next

    def move_on_from(self, before: "SymbolicPoint", given_y: Sequence[Vector]) -> None:
        """Play the rule once. A dual vector that is given stands for the one reached."""
        world = self.world
        x, y, memory = list(before.x), list(before.y), list(before.memory)
        for movers in [[p] for p in world.players] if world.frame.alternate else [world.players]:
            for p in movers:
                y[p] = given_y[p] if p < len(given_y) else y[p] + world.step(x[-1 - p], p)
            read = partial(self._input, list(x), list(y), list(memory), before.x)
            for p in movers:
                program = world.programs[p]
                scope = Scope(program.lines, _WORDS, partial(read, p))
                memory[p] = {name: _as_terms(scope[f"next.{name}"]) for name in program.memory}
                x[p] = scope[STRATEGY]
                if program.response is None:
                    # A rule that leaves the simplex ends its run with an error.
                    x[p], formula = strategy(f"{self.label}_x", len(x[p])), x[p]
                    define(x[p], x[p] == formula)
        self.x, self.y, self.memory = x, y, memory

    def _input(self, x: Any, y: Any, memory: Any, before: Any, player: int, name: str) -> Any:
        world, (who, _, what) = self.world, name.partition(".")
        other = world.players[-1 - player]
        if name.endswith("_response"):
            return partial(self._best_response, before[player if name[0] == "b" else other])
        if not what:
            return world.eta if name == "eta" else self.t
        p = player if who == "me" else other
        payoffs: Callable[[Vector], Vector] = partial(world.payoffs, player=p)
        known = {"x": x[p], "y": y[p], "start": world.starts[p], "payoffs": payoffs} | memory[p]
        return payoffs(x[-1 - p]) if what == "payoff" else known[what]

    def _best_response(self, before: Vector, y: Vector) -> Vector:
        x, top = strategy(f"{self.label}_x", len(y), vertex=True), maximum(y)
        tied = [score == top for score in y]
        allowed = _ALLOWED[self.world.claim.tiebreak]
        define(x, *(implies(p == 1, tied[i] & allowed(i, tied, before)) for i, p in enumerate(x)))
        return x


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


def _as_terms(value: Any) -> Any:
    return (
        value
        if isinstance(value, Vector) or getattr(value, "_value", 0) is UNKNOWN
        else opaque(value)
    )


def opening(world: SymbolicWorld) -> SymbolicPoint:
    """Round 0, whose strategies are given."""
    point = SymbolicPoint(world, "round0")
    point.is_opening, point.x, point.y = True, world.starts, world.duals
    point.t = point.boundary_rounds = opaque(0)
    point.played = [Vector([opaque(0)] * n) for n in world.sizes]
    point.earned = [opaque(0)] * len(world.sizes)
    nothing: list[dict[str, Any]] = [{} for _ in world.sizes]
    for p, program in enumerate(world.programs):
        read = partial(point._input, point.x, point.y, nothing, point.x, p)
        scope = Scope(program.initial, _WORDS, read)
        point.memory.append({name: _as_terms(scope[f"next.{name}"]) for name in program.memory})
    return point


def arbitrary(world: SymbolicWorld, label: str, y: Sequence[Vector] = ()) -> SymbolicPoint:
    """Any round t ≥ 1: what the rule makes of any dual vector, last strategy and memory."""
    before, point = SymbolicPoint(world, f"{label}_before"), SymbolicPoint(world, label)
    for p, n in enumerate(world.sizes):
        before.x.append(strategy(f"{before.label}_x{p + 1}", n))
        before.y.append(variables(f"{before.label}_y{p + 1}", n))
        lengths = world.memory[p].items()
        before.memory.append(
            {q: variables(q, size) if size else variable(q) for q, size in lengths}
        )
    own = [variables(f"{label}_y{'2' * p}", n) for p, n in enumerate(world.sizes)]
    point.move_on_from(before, y or own)
    return point
