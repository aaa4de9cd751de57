"""How a suite declares its figures. Nothing is computed or drawn until a report wants it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import SupportsFloat

from exactplay.dynamics.run import Run
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.support.errors import InputError, quote

MOST_DUAL_ACTIONS = 64
_NEEDS = {
    "dual": f"3 to {MOST_DUAL_ACTIONS} actions, or two players with 2 each",
    "primal": "",
    "regret": "",
    "band": "fp in a zero- or constant-sum game",
    "float": "fp under first, last, stay or tournament, or gd or pgd with a rational eta",
}


@dataclass(frozen=True)
class Plot:
    """One panel, of the kind `dual`, `primal`, `regret`, `band` or `float`.

    `regret` and `band` also take several runs, by label, and a `bound`: a function of T to draw
    beside them. `log` makes time logarithmic, and regret too if it has a wide range.
    """

    kind: str
    runs: Run | Mapping[str, Run]
    title: str = ""
    _: KW_ONLY
    bound: Callable[[int], SupportsFloat] | None = None
    log: bool = False

    def __post_init__(self) -> None:
        if self.kind not in _NEEDS:
            raise InputError(f"unknown plot {quote(self.kind)}; choose from {', '.join(_NEEDS)}")
        runs = list(self.runs.values()) if isinstance(self.runs, Mapping) else [self.runs]
        if not runs or not all(isinstance(run, Run) for run in runs):
            raise InputError("a plot takes a run, or runs by label, as made by exactplay.run")
        if self.kind not in ("regret", "band") and (len(runs) > 1 or self.bound or self.log):
            raise InputError(f"a {self.kind} plot takes one run, and neither bound nor log")
        if not fits(self.kind, runs[0].setup):
            raise InputError(f"a {self.kind} plot needs {_NEEDS[self.kind]}")


@dataclass(frozen=True)
class Figure:
    """Plots under one caption. A suite lists its figures in `FIGURES`; `name` names their files."""

    name: str
    caption: str
    plots: Sequence[Plot]

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,99}", self.name):
            raise InputError(f"the name {quote(self.name)} may hold only letters, digits, - and _")
        plots = self.plots if isinstance(self.plots, Sequence) else ()
        if not plots or not all(isinstance(plot, Plot) for plot in plots):
            raise InputError("a figure takes a list of plots, as made by exactplay.Plot")


def fits(kind: str, setup: Setup) -> bool:
    """Whether a run can be drawn in this way."""
    if kind == "dual":
        return 3 <= setup.game.shape[0] <= MOST_DUAL_ACTIONS or is_square(setup)
    if kind == "band":
        plain = bool(setup.accelerator and setup.ties) and not setup.dual and not setup.dual2
        return plain and setup.game.constant_sum is not None
    if kind == "float":
        steady = bool(setup.accelerator) and not isinstance(setup.eta, str)
        steady = steady and not setup.dual and not setup.dual2
        return steady and setup.tiebreak.name in FIXED_RULES
    return True


def is_square(setup: Setup) -> bool:
    """Two players with two actions each, whose strategies together fill a square."""
    return not setup.symmetric and setup.game.shape == (2, 2)


def require_figures(figures: Sequence[object]) -> None:
    """Refuse a suite's `FIGURES` unless it lists figures with different names."""
    names = [figure.name.lower() for figure in figures if isinstance(figure, Figure)]
    if len(names) < len(figures):
        raise InputError("FIGURES lists figures, as made by exactplay.Figure")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two figures have the name {repeated[0]}")
