"""A run as users see it: lazy, replayed on demand, in public numbers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exactplay.dynamics.engine import segments
from exactplay.dynamics.final_round import Ending, ending
from exactplay.dynamics.regions import Region
from exactplay.dynamics.rounds import Round, Stretch, has_phases, opens_phase, stretches
from exactplay.dynamics.setup import Setup, read_setup
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import Public, public, ratio
from exactplay.numbers.functions import enclosed
from exactplay.numbers.text import bounds, brief, brief_vector, show
from exactplay.rules.names import DEFAULT
from exactplay.support.deadline import Deadline, Timeout
from exactplay.support.display import Summarised
from exactplay.support.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Vector = tuple[Public, ...]
Results = dict[str, Number | list[Number]]


def _vector(values: Iterable[Number]) -> Vector:
    return tuple(map(public, values))


class Step:
    """Round t of a run. Actions count from 0; names that end in 2 are the column player's."""

    def __init__(self, now: Round) -> None:
        self._now = now
        self.t = int(now.t())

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
        """The actions that the tiebreak chose among; empty if there was no tie."""
        return self._now.segment.tied[0]

    @property
    def energy(self) -> Public:
        """The rule's energy at yᵗ: Ψ for a best response, φ* for a projection, or log Σ exp."""
        return public(self._now.energy(0))

    @property
    def psi(self) -> Public:
        """Ψ(yᵗ) = max yᵢ."""
        return public(self._now.psi(0))

    @property
    def phi_star(self) -> Public:
        """φ*(yᵗ) = max ⟨x, yᵗ⟩ − ½‖x‖²."""
        return public(self._now.phi_star(0))

    @property
    def region(self) -> Region | None:
        """The region P_i or P_i~i+1 that holds yᵗ, if one does."""
        return self._now.region()

    @property
    def regret(self) -> Public:
        """Reg(t), the total over rounds 0..t."""
        return public(self._now.regret_through())

    @property
    def gap(self) -> Public:
        """What the two players together could gain by leaving this round's strategies."""
        return public(self._now.gap())

    @property
    def memory(self) -> dict[str, Public]:
        """What the row player's rule remembers, by name."""
        return self._memory(0)

    @property
    def action2(self) -> int | None:
        """The column player's action."""
        return self._now.action(-1)

    @property
    def tied2(self) -> tuple[int, ...]:
        """The actions that the column player's tiebreak chose among."""
        return self._now.segment.tied[len(self._now.segment.x) - 1]

    @property
    def energy2(self) -> Public:
        """The column player's energy."""
        return public(self._now.energy(-1))

    @property
    def psi2(self) -> Public:
        """Ψ of the column player's dual vector."""
        return public(self._now.psi(-1))

    @property
    def phi_star2(self) -> Public:
        """φ* of the column player's dual vector."""
        return public(self._now.phi_star(-1))

    @property
    def memory2(self) -> dict[str, Public]:
        """What the column player's rule remembers."""
        return self._memory(-1)

    @property
    def regrets(self) -> tuple[Public, Public]:
        """The row player's regret and the column player's, over rounds 0..t."""
        after = Round(self._now.stretch, self._now.k + 1)
        return public(after.regret(0)), public(after.regret(-1))

    def _memory(self, player: int) -> dict[str, Public]:
        kept = {q: self._now.memory(player, q) for q in self._now.setup.programs[player].memory}
        return {name: _vector(v) if isinstance(v, list) else public(v) for name, v in kept.items()}

    def __repr__(self) -> str:
        now = self._now
        return f"Step(t={self.t}, x={brief_vector(now.x(0))}, y={brief_vector(now.y(0))})"


@dataclass(frozen=True)
class Phase:
    """A stay on one action, region or support. The last, cut short, has no length."""

    k: int
    start: Step
    length: int | None


class Run(Summarised):
    """One run of a learning dynamic. Nothing is computed until it is asked for."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup

    @cached_property
    def _whole(self) -> Ending:
        return ending(self.setup, averages=True)

    @cached_property
    def _end(self) -> Ending:
        quicker = self.setup.symmetric and self.setup.is_exact and "_whole" not in vars(self)
        return ending(self.setup, averages=False) if quicker else self._whole

    @property
    def regret(self) -> Public:
        """Reg(T), both players' together: exact, or an interval with `lo` and `hi`."""
        return public(self._end.after.total_regret())

    @property
    def regrets(self) -> tuple[Public, Public]:
        """The row player's regret and the column player's."""
        return public(self._end.after.regret(0)), public(self._end.after.regret(-1))

    @property
    def dual(self) -> Vector:
        """y^(T+1); the row player's if two players learn."""
        return _vector(self._end.after.y(0))

    @property
    def energy(self) -> Public:
        """The algorithm's own energy at y^(T+1)."""
        return public(self._end.after.energy(0))

    @property
    def dual2(self) -> Vector:
        """The column player's y^(T+1)."""
        return _vector(self._end.after.y(-1))

    @property
    def energy2(self) -> Public:
        """The column player's energy there."""
        return public(self._end.after.energy(-1))

    @property
    def duality_gap(self) -> Public:
        """The gap of the average strategies, Reg(T)/(T + 1); None unless the sum is constant."""
        if self.setup.game.constant_sum is None:
            return None
        return public(ratio(self._end.after.total_regret(), self.setup.T + 1))

    @property
    def averages(self) -> tuple[Vector, Vector]:
        """Each player's average strategy over rounds 0..T."""
        return _vector(self._average(0)), _vector(self._average(-1))

    @property
    def last_gap(self) -> Public:
        """The gap of round T's own strategies."""
        return public(self._end.last.gap())

    def _average(self, player: int) -> list[Number]:
        after = self._whole.after
        return [after.like_y(ratio(share, self.setup.T + 1)) for share in after.played(player)]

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
        """Symmetric FP's phases from t₀, the first rise of energy; any others from t = 1."""
        if not has_phases(self.setup):
            raise InputError("phases are defined for runs that stay exact")
        current = None
        for stretch in walk(self):
            if stretch.phase and opens_phase(stretch):
                if current:
                    yield Phase(current.k, current.start, stretch.segment.t - current.start.t)
                current = Phase(stretch.phase.k, Step(Round(stretch, 0)), None)
        if current:
            yield current

    def plot(self) -> "Figure":
        """The panels of `exactplay run --plot`, as a matplotlib figure."""
        from exactplay.figures.plots import run_figure

        return run_figure(self)

    def to_pandas(self, *, exact: bool = False) -> "DataFrame":
        """The columns of `exactplay run --trace`, by round: doubles, or the exact values."""
        from exactplay.report.trace import trace_frame

        return trace_frame(self, exact=exact)

    def _results(self) -> Results:
        last, end, _ = self._whole
        setup, total = self.setup, end.total_regret()
        values: Results = {
            "regret": total,
            "row_regret": end.regret(0),
            "column_regret": end.regret(-1),
        }
        if setup.symmetric:
            values |= {"dual": end.y(0)} | ({"energy": end.energy(0)} if setup.response else {})
        else:
            values |= {"row_dual": end.y(0), "column_dual": end.y(1)}
        if setup.game.constant_sum is not None:
            values["duality_gap"] = ratio(total, setup.T + 1)
        if setup.symmetric:
            values["average"] = self._average(0)
        else:
            values |= {"row_average": self._average(0), "column_average": self._average(1)}
        return values | {"last_gap": last.gap()}

    def to_json(self) -> dict[str, Any]:
        """The results as JSON values. In an interval run, their names end in `_bounds`."""
        results, end = self._results(), self._whole.after
        suffix = "_bounds" * end.is_enclosed()

        def write(value: Number | list[Number]) -> object:
            if isinstance(value, list):
                return list(map(write, value))
            return bounds(enclosed(end.like_y(value))) if suffix else show(value)

        return self.setup.to_json() | {name + suffix: write(v) for name, v in results.items()}

    def _summary(self) -> list[tuple[str, str]]:
        hidden = (
            ("row_regret", "column_regret") if self.setup.symmetric else ("row_dual", "column_dual")
        )
        return [("run", str(self.setup))] + [
            (name.replace("_", " "), brief_vector(v) if isinstance(v, list) else brief(v))
            for name, v in self._results().items()
            if name not in hidden
        ]

    def __repr__(self) -> str:
        return f"<Run: {self.setup}>"


def precision(run: Run) -> int:
    """The bits that an interval run needs; 0 for an exact run."""
    return 0 if run.setup.is_exact else run._end.bits


def final(run: Run) -> Round:
    """Round T + 1 in internal numbers, good for its duals and regrets alone."""
    return run._end.after


def last_round(run: Run) -> Round:
    """Round T in internal numbers."""
    return run._end.last


def walk(run: Run) -> Iterator[Stretch]:
    """The stretches of rounds 0..T."""
    return stretches(run.setup, segments(run.setup, run.setup.T + 1, precision(run)))


def run(
    game: object,
    *,
    algo: object = DEFAULT,
    start: object = None,
    start2: object = None,
    tiebreak: object = "first",
    eta: object = 1,
    T: object = 1000,
    alternate: bool = False,
    dual: object = None,
    dual2: object = None,
    opponent: object = None,
    eta2: object = None,
    literal: bool = False,
    timeout: Timeout = None,
) -> Run:
    """Set up a run of a built-in rule, or of your own, over rounds 0..T.

    With a `timeout` it is played at once, and raises `Undecided` if it does not end in time.

    >>> run("rps:3", T=1000).regret
    Fraction(42, 1)
    """
    options = {"start": start, "start2": start2, "tiebreak": tiebreak, "eta": eta, "T": T}
    options |= {"dual": dual, "dual2": dual2, "opponent": opponent, "eta2": eta2}
    followed = Run(read_setup(game, algo=algo, alternate=alternate, literal=literal, **options))
    if timeout is not None:
        Deadline.after(timeout).run(lambda: followed._whole)
    return followed


def as_run(subject: object, options: dict[str, Any]) -> Run:
    """A run as it is, or the run of a game with `run`'s options."""
    if not isinstance(subject, Run):
        return run(subject, **options)
    if options:
        raise InputError("a run already has its setup; pass a game to give options")
    return subject
