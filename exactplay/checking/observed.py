"""Supplying a predicate's quantities from an actual run."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from exactplay.dynamics.engine import segments
from exactplay.dynamics.rounds import PhaseStart, Round, first_stretch
from exactplay.dynamics.run import Run, final
from exactplay.dynamics.setup import Setup, arena_of, constant_step, read_setup
from exactplay.games.equilibria import solve
from exactplay.language.terms import Term, leaf, note_branch, term
from exactplay.language.vocabulary import Vector, total
from exactplay.numbers.ramp import pinned


def _vector(values: Iterable[Any], name: str, *prefix: Any) -> Vector:
    return Vector([Term(v, "leaf", (name, *prefix, i)) for i, v in enumerate(values, 1)])


class RunWorld:
    """The fixed quantities of one run. `reads` collects every name that a predicate asked for."""

    def __init__(self, setup: Setup, bits: int = 0) -> None:
        self.setup, self.bits = setup, bits
        self.n, self.algo = setup.game.shape[0], setup.algo
        self.reads: set[str] = set()
        self._known: dict[str, Any] = {}

    def read(self, name: str) -> Any:
        """One fixed quantity, computed once."""
        if name not in self._known:
            self.reads.add(name)
            self._known[name] = self._compute(name)
        return self._known[name]

    def _compute(self, name: str) -> Any:
        setup = self.setup
        match name:
            case "A":
                return [_vector(map(mpq, row), "A", i) for i, row in enumerate(setup.game.A, 1)]
            case "a" | "b" | "a_max" | "a_min" | "b_max" | "b_min":
                if not setup.game.weights:
                    raise TypeError(f"{name} needs an RPS game; declare games='rps', or use A")
                unit = self.read("eta").value if name[0] == "b" else 1
                weights = [mpq(weight) for weight in setup.game.weights]
                if len(name) == 1:
                    return _vector([weight * unit for weight in weights], name)
                return leaf((max if name.endswith("max") else min)(weights) * unit, name)
            case "eta":
                return leaf(self._eta(), name)
            case "T":
                return leaf(setup.T, name)
            case "start":
                return _vector(map(mpq, setup.start), name)
            case "equilibrium":
                return _vector(map(mpq, solve(setup.game).row), name)
        second = Round(first_stretch(setup, next(segments(setup, 1, self.bits))), 1)
        if name == "first_y":
            return _vector(second.y(0), "y", 1)
        return leaf(second.energy(0), "energy", 1)

    def _eta(self) -> Any:
        if (eta := constant_step(self.setup)) is None:
            raise TypeError("eta changes every round here; declare eta='constant' for this claim")
        if self.setup.is_exact:
            return eta
        from exactplay.dynamics.enclosed import step_at

        return step_at(self.setup, 0, self.bits)

    def step(self, x: Sequence[Any]) -> Vector:
        """ηA·x."""
        return Vector(self.payoffs(x, 0) * self.read("eta"))

    def payoffs(self, against: Sequence[Any], player: int) -> Vector:
        """The sparse product of a player's payoffs with a vector."""
        arena = arena_of(self.setup)
        rows: list[list[Term]] = [[] for _ in range(arena.sizes[player])]
        transposed = player != 0 and not self.setup.symmetric
        for j, (column, weight) in enumerate(zip(arena.columns[player], against, strict=True)):
            for i, value in column:
                where = ("B", j + 1, i + 1) if transposed else ("A", i + 1, j + 1)
                rows[i].append(Term(mpq(value, arena.denominator), "leaf", where) * weight)
        return Vector([total(row) if row else term(0) for row in rows])


class RunPoint:
    """The quantities of one round, or of a span of rounds if its number is a Ramp."""

    def __init__(self, world: RunWorld, now: Round) -> None:
        self.world, self.now, self.t = world, now, now.t()

    def read(self, name: str) -> Any:
        """One quantity of the round."""
        now, t = self.now, self.t
        self.world.reads.add(name.partition(":")[0])
        player = -1 if name.endswith("2") else 0
        match name.removesuffix("2"):
            case "t":
                return Term(t, "number", ())
            case "x" | "y" | "played" as kind:
                return _vector(getattr(now, kind)(player), name, t)
            case "energy":
                return leaf(now.energy(player), name, t)
            case "regret":
                return leaf(now.regret_through(), name, t)
            case "boundary_rounds":
                return leaf(now.boundary_rounds(), name, t)
            case "action":
                if (action := now.action(player)) is not None:
                    note_branch(leaf(1, name.replace("action", "x"), t, action + 1) == 1)
                return action
        return self._regret_with(name.partition(":")[2])

    def _regret_with(self, eta: str) -> Term:
        setup = self.world.setup
        asked = read_setup(setup.game, algo=setup.algo, eta=eta, T=int(pinned(self.t)))
        other = replace(setup, eta=asked.eta, T=asked.T)
        return leaf(
            final(Run(other)).total_regret(), "regret_with", other.options()["eta"], other.T
        )


class RunPhase:
    """The quantities of one finished phase."""

    def __init__(self, world: RunWorld, start: PhaseStart, end: PhaseStart) -> None:
        self.world, self.start, self.end = world, start, end

    def read(self, name: str) -> Term:
        """One quantity of the phase."""
        start, end = self.start, self.end
        self.world.reads.add(name)
        if name == "length":
            return leaf(end.segment.t - start.segment.t, "phase_length", start.k)
        if name == "rises":
            return leaf(end.rises, name, end.k)
        return term(start.k) if name == "k" else leaf(start.base_energy, name)
