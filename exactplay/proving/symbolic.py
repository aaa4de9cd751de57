"""Supplying a predicate's quantities as solver variables.

The variables describe every state of every run, and possibly more, so what holds for them holds
for runs. Each variable carries its axioms, which join a query only if the variable does.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

from exactplay.claims.claim import Claim
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.language.terms import UNKNOWN, NotSymbolic, Term, Truth, term
from exactplay.language.vocabulary import (
    TRUE,
    Vector,
    all_of,
    any_of,
    dot,
    maximum,
    total,
)


def variable(name: str) -> Term:
    """A real unknown."""
    return Term(UNKNOWN, "variable", (name, []))


def variables(name: str, n: int) -> Vector:
    """Unknowns name_1 to name_n."""
    return Vector(variable(f"{name}_{i + 1}") for i in range(n))


def define(unknowns: Sequence[Term], *axioms: Truth) -> None:
    """Tie axioms to variables."""
    for unknown in unknowns:
        unknown.args[1].extend(axioms)


def _strategy(name: str, n: int) -> Vector:
    x = variables(name, n)
    define(x, all_of(p >= 0 for p in x), total(x) == 1)
    return x


class SymbolicWorld:
    """Any game of the claim's kind on n actions, any stepsize and any start.

    The unknowns are the entries of ηA, which keeps a step from multiplying three of them.
    """

    def __init__(self, claim: Claim, algo: str, n: int) -> None:
        self.n, self.algo, self.rule, self.rps = n, algo, claim.tiebreak, claim.games == "rps"
        self.eta = term(1) if algo == "fp" else variable("eta")
        if algo != "fp":
            define([self.eta], self.eta > 0)
        cells = [((i + 1) % n, i) for i in range(n)] if self.rps else combinations(range(n), 2)
        self.entries = {
            (i, j): variable(f"b_{j + 1}" if self.rps else f"B_{i + 1}_{j + 1}") for i, j in cells
        }
        for entry in self.entries.values() if self.rps else ():
            define([entry], entry > 0)
        self.first_y, self.start = variables("first_y", n), _strategy("start", n)
        # y¹ is left free unless the start is mentioned: most claims are easier that way.
        self.starts_properly = self.first_y == self.step(self.start)
        define(self.start, self.starts_properly)
        # Some round t ≥ 1.
        self.t, self.y, self.played = variable("t"), variables("y", n), variables("played", n)
        define([self.t], any_of(self.t >= 2, all_of(self.t == 1, self.y == self.first_y)))
        define(self.played, all_of(c >= 0 for c in self.played), total(self.played) == self.t)
        self._known: dict[str, Any] = {}

    def read(self, name: str) -> Any:
        """One fixed quantity."""
        if name not in self._known:
            self._known[name] = self._make(name)
        return self._known[name]

    def _make(self, name: str) -> Any:
        n = self.n
        if name in ("eta", "start", "first_y"):
            return getattr(self, name)
        if name == "T":
            return variable("T")
        if name == "first_energy":
            return SymbolicPoint(self, "first", self.first_y, term(1), self.start).read("energy")
        if name == "equilibrium":
            # A strictly complementary one, which every skew game has (Goldman and Tucker).
            x = _strategy("equilibrium", n)
            pairs = zip(x, self.step(x), strict=True)
            define(x, *(any_of(all_of(p > 0, v == 0), all_of(p == 0, v < 0)) for p, v in pairs))
            return x
        if name == "A":
            units = [[int(i == j) for i in range(n)] for j in range(n)]
            columns = [self.payoffs(unit, 0) for unit in units]
            return [Vector(row) for row in zip(*columns, strict=True)]
        if not self.rps:
            raise TypeError(f"{name} needs an RPS game; declare games='rps', or use A")
        if len(name) == 1:
            return Vector((self.entries if name == "b" else self._unscaled).values())
        weights, extreme = self.read(name[0]), variable(name)
        if self.algo == "fp" and name[0] == "a":
            return self.read("b" + name[1:])
        bounds = (extreme >= w if name.endswith("max") else extreme <= w for w in weights)
        define([extreme], *bounds, any_of(extreme == w for w in weights))
        return extreme

    @cached_property
    def _unscaled(self) -> dict[tuple[int, int], Term]:
        if self.algo == "fp":
            return self.entries
        unscaled = {(i, j): variable(f"A_{i + 1}_{j + 1}") for i, j in self.entries}
        for cell, entry in unscaled.items():
            define([entry], entry * self.eta == self.entries[cell])
        return unscaled

    def payoffs(self, against: Sequence[Any], player: int) -> Vector:
        """A·against."""
        return self._times(self._unscaled, against)

    def step(self, x: Sequence[Any]) -> Vector:
        """ηA·x."""
        return self._times(self.entries, x)

    def _times(self, entries: dict[tuple[int, int], Term], x: Sequence[Any]) -> Vector:
        rows: list[list[Term]] = [[] for _ in range(self.n)]
        for (i, j), entry in entries.items():
            for row, weight, signed in ((i, term(x[j]), entry), (j, term(x[i]), -entry)):
                if weight.value is UNKNOWN or weight.value != 0:
                    rows[row].append(signed * weight)
        return Vector(total(row) if row else term(0) for row in rows)


class SymbolicPoint:
    """A state of the run. For FP, the action is fixed and `responds` says that it may be played."""

    def __init__(
        self,
        world: SymbolicWorld,
        label: str,
        y: Vector,
        t: Term,
        played: Vector,
        action: int | None = None,
    ) -> None:
        self.world, self.label, self.action = world, label, action
        self.y, self.t, self.played = y, t, played

    @cached_property
    def level(self) -> Term:
        """What GD's projection subtracts from y."""
        return variable(f"{self.label}_level")

    @cached_property
    def x(self) -> Vector:
        """The strategy."""
        n, algo = self.world.n, self.world.algo
        if algo == "fp":
            return Vector(term(int(i == self.action)) for i in range(n))
        x = _strategy(f"{self.label}_x", n)
        if algo == "gd":
            gaps = [value - self.level for value in self.y]
            kkt = (
                any_of(all_of(p == gap, p > 0), all_of(p == 0, gap <= 0))
                for p, gap in zip(x, gaps, strict=True)
            )
            define([*x, self.level], total(x) == 1, *kkt)
        elif algo == "mwu":
            # Of the exponentials, only their being positive is used.
            weights = variables(f"{self.label}_exp", n)
            define(
                x,
                *(all_of(w > 0, p * total(weights) == w) for p, w in zip(x, weights, strict=True)),
            )
        return x

    @cached_property
    def energy(self) -> Term:
        """The energy. Of mwu's, only that it exceeds max y is assumed; of pgd's, nothing."""
        if self.world.algo == "fp":
            return maximum(self.y) if self.action is None else self.y[self.action]
        if self.world.algo == "gd":
            # On the support yᵢ = xᵢ + level, so ⟨x, y⟩ − ½‖x‖² comes to this.
            return dot(self.x, self.x) / 2 + self.level
        energy = variable(f"{self.label}_energy")
        if self.world.algo == "mwu":
            define([energy], energy > maximum(self.y))
        return energy

    @cached_property
    def regret(self) -> Term:
        """Reg(t), which is 2·max y^(t+1) over η."""
        scaled = 2 * maximum(self.y + self.world.step(self.x))
        if self.world.algo == "fp":
            return scaled
        regret = variable(f"{self.label}_regret")
        define([regret], regret * self.world.eta == scaled)
        return regret

    @cached_property
    def boundary_rounds(self) -> Term:
        """An unknown about which nothing is assumed."""
        return variable(f"{self.label}_boundary_rounds")

    def read(self, name: str) -> Any:
        """One quantity of the state."""
        name = name.removesuffix("2")
        if name.startswith("regret_with") or (name == "action" and self.world.algo != "fp"):
            raise NotSymbolic(
                f"the solver cannot follow {name.partition(':')[0]}; speak of x and y"
            )
        return getattr(self, name)

    def responds(self, previous: int | None = None) -> Truth:
        """For FP: the action is a best response, and one that the claim's tiebreak could pick."""
        i, y, n, rule = self.action, self.y, self.world.n, self.world.rule
        if i is None:
            return TRUE
        rivals = [j for j in range(n) if j != i]
        if rule is None or (rule == "stay" and previous is None):
            return all_of(y[i] >= y[j] for j in rivals)
        ties = (
            tuple(sorted((i, *rest))) for size in range(n) for rest in combinations(rivals, size)
        )
        return any_of(
            all_of(y[j] == y[i] if j in tied else y[j] < y[i] for j in rivals)
            for tied in ties
            if FIXED_RULES[rule](tied, previous, n) == i
        )

    def after(self, label: str, rounds: Any = 1) -> Iterator["SymbolicPoint"]:
        """The state after this strategy is played for some rounds; for FP, one for each action."""
        y = self.y + self.world.step(self.x) * rounds
        return choices(self.world, label, y, self.t + rounds, self.played + self.x * rounds)

    def run_facts(self) -> list[Truth]:
        """What else is true of every run, but is left out at first because it slows the solver."""
        world = self.world
        return [world.starts_properly, self.y == world.step(self.played)]


class Opening(SymbolicPoint):
    """Round 0, whose strategy is given and not read off y⁰ = 0."""

    def __init__(self, world: SymbolicWorld, action: int | None) -> None:
        zero = Vector([term(0)] * world.n)
        super().__init__(world, "opening", zero, term(0), zero, action)
        self.x = world.start
        if world.algo in ("fp", "gd"):
            self.energy = term(0 if world.algo == "fp" else Fraction(-1, 2 * world.n))

    def responds(self, previous: int | None = None) -> Truth:
        """For FP: the start is this vertex, or with no action, is mixed."""
        if self.world.algo != "fp":
            return TRUE
        return all_of(p < 1 for p in self.x) if self.action is None else self.x[self.action] == 1

    def run_facts(self) -> list[Truth]:
        """Nothing more is known."""
        return []


def choices(
    world: SymbolicWorld, label: str, y: Vector, t: Term, played: Vector
) -> Iterator[SymbolicPoint]:
    """The states with this dual vector: one for each action in FP, else just one."""
    for action in range(world.n) if world.algo == "fp" else [None]:
        yield SymbolicPoint(world, label, y, t, played, action)


def any_state(world: SymbolicWorld) -> Iterator[SymbolicPoint]:
    """Every state that a round t ≥ 1 can have."""
    return choices(world, "now", world.y, world.t, world.played)
