"""Choosing what to draw: for a suite's plot, and for any one run."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes

from exactplay.dynamics.run import Run
from exactplay.figures.band import regret_band
from exactplay.figures.canvas import Drawing, Panels, label, render, side_by_side
from exactplay.figures.curves import draw_drift, draw_regret
from exactplay.figures.figure import Plot, fits
from exactplay.figures.float_run import drift
from exactplay.figures.paths import draw_dual, draw_primal, say_if_cut
from exactplay.figures.samples import Point, path
from exactplay.support.errors import InputError, Undecided
from exactplay.support.files import replacing

FORMS = ("png", "svg", "pdf")
_SUITE_STATES = 200_000
# A run's own plot gets the band and the float run only where they cost next to nothing.
_RUN_STATES, _BAND_ROUNDS, _FEW_ACTIONS = 5_000, 10**4, 8


def titled(title: str, drawing: Drawing) -> Drawing:
    """The drawing, under a title."""

    def draw(axes: Axes) -> None:
        drawing(axes)
        axes.set_title(label(title))

    return draw


def drawing_of(plot: Plot) -> Drawing:
    """What a suite's plot shows."""
    runs = plot.runs if isinstance(plot.runs, Mapping) else {"": plot.runs}
    run = next(iter(runs.values()))
    if plot.kind in ("dual", "primal"):
        return titled(plot.title, partial(_draw_path, plot.kind, run, path(run)))
    if plot.kind == "float":
        return titled(plot.title, partial(draw_drift, drift=drift(run.setup)))
    band = regret_band(run.setup, _SUITE_STATES) if plot.kind == "band" else None
    draw = partial(draw_regret, runs=runs, band=band, bound=plot.bound, log=plot.log)
    return titled(plot.title, draw)


def write_plot(run: Run, target: Path) -> None:
    """Draw every kind of plot that fits the run, side by side."""
    if (form := target.suffix.lower().removeprefix(".")) not in FORMS:
        raise InputError(f"cannot plot to {target}: its name must end in .png, .svg or .pdf")
    drawings, title = _panels(run)
    content = render(drawings, form, title)
    with replacing(target) as scratch:
        scratch.write_bytes(content)


def run_figure(run: Run) -> Panels:
    """What `write_plot` draws, as a figure."""
    return side_by_side(*_panels(run))


def _panels(run: Run) -> tuple[list[Drawing], str]:
    setup, points = run.setup, path(run)
    drawings = [
        titled(title, partial(_draw_path, kind, run, points))
        for kind, title in (("dual", "Dual vector"), ("primal", "Strategy"))
        if fits(kind, setup)
    ]
    small, band = max(setup.game.shape) <= _FEW_ACTIONS, None
    if small and fits("band", setup) and 0 < setup.T <= _BAND_ROUNDS:
        with suppress(Undecided):
            band = regret_band(setup, _RUN_STATES)
    runs = {"this run" if band else "": run}
    drawings.append(titled("Regret", partial(draw_regret, runs=runs, band=band)))
    if small and fits("float", setup):
        with suppress(Undecided):
            if (inexact := drift(setup)).parts is not None:
                drawings.append(titled("In floating point", partial(draw_drift, drift=inexact)))
    return drawings, f"{setup.game.title}: {setup}" if setup.game.title else str(setup)


def _draw_path(kind: str, run: Run, points: list[Point], axes: Axes) -> None:
    (draw_dual if kind == "dual" else draw_primal)(axes, run.setup, points)
    say_if_cut(axes, run.setup, points)
