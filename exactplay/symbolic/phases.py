"""Consecutive phases of unknown lengths."""

from typing import Any

from exactplay.dynamics.rounds import phase_kind
from exactplay.language.terms import FALSE, TRUE, Term, Truth, not_
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import all_of, any_of, iff, implies, total, where
from exactplay.solver.unknowns import define, variable, variables
from exactplay.symbolic.points import SymbolicPoint, arbitrary
from exactplay.symbolic.world import SymbolicWorld, opaque


class SymbolicPhase:
    """A phase from `start` to `last`. `lasts` says so much, and `ends` that the next is another."""

    def __init__(self, start: SymbolicPoint, k: Term, base_energy: Term, rises: Term) -> None:
        world, label = start.world, f"{start.label}_last"
        self.world, self.start, self.k, self.base_energy, self.earlier_rises = (
            world,
            start,
            k,
            base_energy,
            rises,
        )
        self.length = length = variable(f"{start.label}_length", positive=True, whole=True)
        define([length], (length == 1) | (length >= 2))
        pure = world.response == "best_response"
        more = [x * (length - 1) if pure else variables(f"{label}_more", len(x)) for x in start.x]
        duals = [y + world.step(more[-1 - p], p) for p, y in enumerate(start.y)]
        self.last = last = arbitrary(world, label, duals)
        facts = [self._alike(start, last)]
        if pure:
            last.x = start.x
            last.earned = [
                e + start.income(p) * world.eta * (length - 1) for p, e in enumerate(start.earned)
            ]
        else:
            for counts, x in zip(more, start.x, strict=True):
                unplayed = (
                    implies(self._leaves_out(i, p), counts[i] == 0) for i, p in enumerate(x)
                )
                facts += [
                    all_of(c >= 0 for c in counts),
                    total(counts) == length - 1,
                    all_of(unplayed),
                ]
            facts.append(implies(length >= 2, self._alike(start, start.following())))
            facts.append(
                implies(length == 1, all_of(a == b for a, b in zip(start.x, last.x, strict=True)))
            )
        last.t = start.t + length - 1
        last.played = [before + counts for before, counts in zip(start.played, more, strict=True)]
        self.end = last.following()
        self.lasts, self.ends = all_of(facts), not_(self._alike(last, self.end))

    def read(self, name: str) -> Any:
        """One quantity of the phase."""
        if name != "rises":
            return getattr(self, name)
        return self.earlier_rises + where(self.end.read("energy") > self.start.read("energy"), 1, 0)

    def following(self) -> "SymbolicPhase":
        """The next phase."""
        rises = self.read("rises") if self.world.response else opaque(0)
        return SymbolicPhase(self.end, self.k + 1, self.base_energy, rises)

    def never_ends(self) -> Truth | None:
        """What must hold of a phase that goes on for ever, if that is known."""
        world, x = self.world, self.start.x
        if world.leader != "best_response":
            return None
        # No other action may gain on the one that is played.
        gains = [(p, world.payoffs(x[-1 - p], p)) for p in world.players]
        return all_of(
            implies(q == 1, all_of(v <= u[i] for v in u))
            for p, u in gains
            for i, q in enumerate(x[p])
        )

    def _by_regions(self) -> bool:
        return phase_kind(self.world.frame.symmetric, self.world.leader) == "region"

    def _alike(self, one: SymbolicPoint, other: SymbolicPoint) -> Truth:
        if self._by_regions():
            return all_of(map(iff, regions(one.y[0]), regions(other.y[0])))
        pairs = (
            pair for both in zip(one.x, other.x, strict=True) for pair in zip(*both, strict=True)
        )
        return all_of(iff(p > 0, q > 0) for p, q in pairs)

    def _leaves_out(self, i: int, share: Term) -> Truth:
        if not self._by_regions():
            return share == 0
        n, inside = self.world.n, regions(self.start.y[0])
        touching = {i, n + i, n + (i - 1) % n}
        return any_of(region for index, region in enumerate(inside) if index not in touching)


class LoosePhase(SymbolicPhase):
    """A phase of which nothing is said but its length, which is all that lemmas on phases need."""

    def __init__(self) -> None:
        self.lasts = self.ends = TRUE

    @classmethod
    def starting(cls, start: SymbolicPoint) -> "LoosePhase":
        """The phase from this round to an arbitrary one."""
        phase, world = cls(), start.world
        phase.world, phase.start, phase.last, phase.end = (
            world,
            start,
            start,
            arbitrary(world, f"{start.label}e"),
        )
        if world.response == "project":
            # Its definition has many cases, and the lemmas have said what matters of it.
            phase.end.unexplained["energy"] = variable(f"{phase.end.label}_energy")
        phase.length = variable(f"{start.label}_length", positive=True)
        phase.k, phase.base_energy, phase.earlier_rises = map(
            variable, ("k", "base_energy", "rises")
        )
        return phase

    def following(self) -> SymbolicPhase:
        return self.starting(self.end)


def regions(y: Vector) -> list[Truth]:
    """Whether y is in each P_i, and then in each P_i~i+1."""
    n = len(y)
    vertices = [all_of(y[i] - y[i + j] > 1 for j in range(1, n)) for i in range(n)]
    edges = [
        all_of(
            y[i] - y[i + 1] <= 1,
            y[i + 1] - y[i] <= 1,
            (y[i] + y[i + 1] - 2 * y[i + j] > 1 for j in range(2, n)),
        )
        for i in range(n)
    ]
    return vertices + (edges if n > 2 else [FALSE] * n)


def any_phase(world: SymbolicWorld) -> SymbolicPhase:
    """Any phase of any run."""
    k, rises = variable("k", whole=True), variable("rises", whole=True)
    define([k, rises], rises >= 0, rises <= k)
    return SymbolicPhase(arbitrary(world, "now"), k, variable("base_energy"), rises)


def first_phase(start: SymbolicPoint) -> SymbolicPhase:
    """Phase 0, if it begins in this round."""
    base_energy = start.read("energy") if start.world.response else opaque(0)
    return SymbolicPhase(start, opaque(0), base_energy, opaque(0))
