"""A run as users see it: lazy, replayed on demand, in public numbers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from exactplay.dynamics.engine import segments
from exactplay.dynamics.final_round import final_round
from exactplay.dynamics.regions import Region
from exactplay.dynamics.rounds import Round, Stretch, has_phases, opens_phase, stretches
from exactplay.dynamics.setup import Setup, read_setup
from exactplay.numbers.convert import public, ratio
from exactplay.numbers.text import bounds, brief, brief_vector, show
from exactplay.support.display import Summarised
from exactplay.support.errors import InputError

Vector = tuple[Any, ...]


def _vector(values: Iterable[Any]) -> Vector:
    return tuple(map(public, values))


class Step:
    """Round t of a run. Actions count from 0; names that end in 2 are the column player's."""

    def __init__(self, now: Round) -> None:
        self._now = now
        self.t: int = now.t()

    @property
    def x(self) -> Vector:
        """The strategy xᵗ."""
        return _vector(self._now.x(0))

    @property
    def y(self) -> Vector:
        """The dual vector yᵗ."""
        return _vector(self._now.y(0))

    @property
    def x2(self) -> Vector:
        """The column player's strategy."""
        return _vector(self._now.x(-1))

    @property
    def y2(self) -> Vector:
        """The column player's dual vector."""
        return _vector(self._now.y(-1))

    @property
    def action(self) -> int | None:
        """The action played, or None if the strategy is mixed."""
        return self._now.action(0)

    @property
    def tied(self) -> tuple[int, ...]:
        """The actions that FP's tiebreak chose among; empty if there was no tie."""
        return self._now.segment.tied[0]

    @property
    def energy(self) -> Any:
        """The algorithm's own energy at yᵗ: Ψ for fp, φ* for gd and pgd, log Σ exp for mwu."""
        return public(self._now.energy(0))

    @property
    def psi(self) -> Any:
        """Ψ(yᵗ) = max yᵢ."""
        return public(self._now.psi(0))

    @property
    def phi_star(self) -> Any:
        """φ*(yᵗ) = max ⟨x, yᵗ⟩ − ½‖x‖²."""
        return public(self._now.phi_star(0))

    @property
    def region(self) -> Region | None:
        """The region P_i or P_i~i+1 that holds yᵗ, if one does."""
        return self._now.region()

    @property
    def regret(self) -> Any:
        """Reg(t), the total over rounds 0..t."""
        return public(self._now.regret_through())

    def __repr__(self) -> str:
        now = self._now
        return f"Step(t={self.t}, x={brief_vector(now.x(0))}, y={brief_vector(now.y(0))})"


@dataclass(frozen=True)
class Phase:
    """A stay on one action (fp) or in one region (gd). The last, cut short, has no length."""

    k: int
    start: Step
    length: int | None


class Run(Summarised):
    """One run of a learning dynamic. Nothing is computed until it is asked for."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup

    @cached_property
    def _finish(self) -> tuple[Round, int]:
        return final_round(self.setup)

    @property
    def regret(self) -> Any:
        """Reg(T), both players' together: exact, or an interval with `lo` and `hi`."""
        return public(self._finish[0].total_regret())

    @property
    def regrets(self) -> tuple[Any, Any]:
        """The row player's regret and the column player's."""
        return public(self._finish[0].regret(0)), public(self._finish[0].regret(-1))

    @property
    def dual(self) -> Vector:
        """y^(T+1); the row player's if two players learn."""
        return _vector(self._finish[0].y(0))

    @property
    def energy(self) -> Any:
        """The algorithm's own energy at y^(T+1)."""
        return public(self._finish[0].energy(0))

    @property
    def duality_gap(self) -> Any:
        """The gap of the average strategies, Reg(T)/(T + 1); None unless the sum is constant."""
        if self.setup.game.constant_sum is None:
            return None
        return public(ratio(self._finish[0].total_regret(), self.setup.T + 1))

    def steps(self) -> Iterator[Step]:
        """Rounds 0..T, one at a time."""
        for stretch in walk(self):
            for k in range(stretch.segment.length):
                yield Step(Round(stretch, k))

    def segments(self) -> Iterator[tuple[Step, int]]:
        """(first step, length) for each run of rounds with the same strategies and ties."""
        for stretch in walk(self):
            yield Step(Round(stretch, 0)), stretch.segment.length

    def phases(self) -> Iterator[Phase]:
        """FP's phases from t₀, the first rise of energy; GD's from t = 1."""
        if not has_phases(self.setup):
            raise InputError("phases are defined for symmetric, exact runs of fp and gd")
        current = None
        for stretch in walk(self):
            if stretch.phase and opens_phase(stretch):
                if current:
                    yield Phase(current.k, current.start, stretch.segment.t - current.start.t)
                current = Phase(stretch.phase.k, Step(Round(stretch, 0)), None)
        if current:
            yield current

    def to_json(self) -> dict[str, Any]:
        """The results as JSON values. In an interval run, their names end in `_bounds`."""
        end, setup = self._finish[0], self.setup
        total = end.total_regret()
        values = {"regret": total, "row_regret": end.regret(0), "column_regret": end.regret(-1)}
        if setup.symmetric:
            values |= {"dual": end.y(0), "energy": end.energy(0)}
        else:
            values |= {"row_dual": end.y(0), "column_dual": end.y(1)}
        if setup.game.constant_sum is not None:
            values["duality_gap"] = ratio(total, setup.T + 1)
        write, suffix = (show, "") if setup.is_exact else (bounds, "_bounds")
        return {"game": setup.game.spec, **setup.options()} | {
            name + suffix: list(map(write, value)) if isinstance(value, list) else write(value)
            for name, value in values.items()
        }

    def _summary(self) -> list[tuple[str, str]]:
        end = self._finish[0]
        rows = [("run", str(self.setup)), ("regret", brief(end.total_regret()))]
        if self.setup.symmetric:
            rows += [("dual", brief_vector(end.y(0))), ("energy", brief(end.energy(0)))]
        else:
            rows += [("row regret", brief(end.regret(0))), ("column regret", brief(end.regret(1)))]
        if self.setup.game.constant_sum is not None:
            rows.append(("duality gap", brief(ratio(end.total_regret(), self.setup.T + 1))))
        return rows

    def __repr__(self) -> str:
        return f"<Run: {self.setup}>"


def precision(run: Run) -> int:
    """The bits that an interval run needs; 0 for an exact run."""
    return 0 if run.setup.is_exact else run._finish[1]


def final(run: Run) -> Round:
    """Round T + 1 in internal numbers, good for its duals and regrets alone."""
    return run._finish[0]


def walk(run: Run) -> Iterator[Stretch]:
    """The stretches of rounds 0..T."""
    return stretches(run.setup, segments(run.setup, run.setup.T + 1, precision(run)))


def run(
    game: Any,
    *,
    algo: str = "fp",
    start: Any = "e1",
    start2: Any = None,
    tiebreak: Any = "first",
    eta: Any = 1,
    T: Any = 1000,
    literal: bool = False,
) -> Run:
    """Set up a run of `fp`, `gd`, `pgd` or `mwu` over rounds 0..T.

    >>> run("rps:3", T=1000).regret
    Fraction(42, 1)
    """
    options = {"start": start, "start2": start2, "tiebreak": tiebreak, "eta": eta, "T": T}
    return Run(read_setup(game, algo=algo, literal=literal, **options))


def as_run(subject: Any, options: dict[str, Any]) -> Run:
    """A run as it is, or the run of a game with `run`'s options."""
    if not isinstance(subject, Run):
        return run(subject, **options)
    if options:
        raise InputError("a run already has its setup; pass a game to give options")
    return subject
