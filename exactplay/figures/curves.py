"""Drawing regret against time."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import SupportsFloat

from gmpy2 import mpq
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from exactplay.dynamics.run import Run
from exactplay.figures.band import Band
from exactplay.figures.canvas import ALERT, COLOURS, FAINT, INK, Scale, count, label
from exactplay.figures.float_run import Drift
from exactplay.figures.samples import Sample, last_regret, regret_curve, sample_times
from exactplay.support.errors import InputError, describe

_LONGEST_LINEAR, _WIDE_RANGE = 10**5, 200


def draw_regret(
    axes: Axes,
    runs: Mapping[str, Run],
    *,
    band: Band | None = None,
    bound: Callable[[int], SupportsFloat] | None = None,
    log: bool = False,
) -> None:
    """Reg(t) of each run, by label. A long run gets a logarithmic time axis."""
    T = max(run.setup.T for run in runs.values())
    log = (log and T > 1) or T > _LONGEST_LINEAR
    curves = [regret_curve(run, log) for run in runs.values()]
    ends = [
        [last_regret(run)] if curve[-1][0] < run.setup.T else []
        for run, curve in zip(runs.values(), curves, strict=True)
    ]
    limit = _sampled(bound, sample_times(T, log)) if bound else []
    values = [v for part in (*curves, *ends, limit, *(band or ())) for _, v in part]
    across, up = Scale([T], log), Scale(values, log and _is_wide(values))

    def placed(samples: Sequence[Sample]) -> tuple[list[float], list[float]]:
        return [across(t) for t, _ in samples], [up(value) for _, value in samples]

    keys: list[tuple[Artist, str]] = []
    if limit:
        keys.append((axes.plot(*placed(limit), "--", color=INK)[0], "bound"))
    if band:
        times, heights = placed([*_stairs(band.greatest, log), *_stairs(band.least, log)[::-1]])
        (area,) = axes.fill(times, heights, facecolor="#dddddd", edgecolor=FAINT, linewidth=0.6)
        keys.append((area, "range over all tiebreaks"))
    for index, (name, curve, end) in enumerate(zip(runs, curves, ends, strict=True)):
        colour, dot = COLOURS[index % len(COLOURS)], "o" if len(curve) == 1 else ""
        keys.append((axes.plot(*placed(curve), color=colour, marker=dot)[0], label(name, 30)))
        if end:
            (mark,) = axes.plot(*placed(end), "o", color=colour, markersize=4)
            keys.append((mark, f"Reg(T); the line stops\nat t = {count(curve[-1][0])}"))
    across.dress(axes.xaxis, "round t")
    up.dress(axes.yaxis, "Reg(t)")
    if not up.log and min(values) >= 0:
        axes.set_ylim(0, 1.08 * up(max(values)) or 1)
    _legend(axes, keys)


def draw_drift(axes: Axes, drift: Drift) -> None:
    """The exact regret beside what double precision makes of it."""
    exact = regret_curve(drift.exact, log=False)
    up = Scale([*drift.regrets, *(value for _, value in exact)])
    (inexact,) = axes.plot([up(value) for value in drift.regrets], color=COLOURS[1])
    (true,) = axes.plot([t for t, _ in exact], [up(v) for _, v in exact], color=COLOURS[0])
    keys = [(inexact, "double precision"), (true, "exact")]
    if drift.parts is not None:
        place = [drift.parts], [up(drift.regrets[drift.parts])]
        (mark,) = axes.plot(*place, "o", color=ALERT, fillstyle="none")
        keys.append((mark, f"first different play, t = {drift.parts:,}"))
    Scale([]).dress(axes.xaxis, "round t")
    up.dress(axes.yaxis, "Reg(t)")
    _legend(axes, keys)


def _is_wide(values: Sequence[mpq]) -> bool:
    """Whether the values suit a logarithmic axis."""
    least = min(filter(None, values), default=0)
    return bool(least >= 0 and max(values) > _WIDE_RANGE * least)


def _stairs(samples: Sequence[Sample], log: bool) -> list[Sample]:
    ends = [t for t, _ in [*samples[1:], samples[-1]]]
    corners = [(at, v) for (t, v), end in zip(samples, ends, strict=True) for at in (t, end)]
    return [(max(t, int(log)), value) for t, value in corners]


def _sampled(bound: Callable[[int], SupportsFloat], times: Sequence[int]) -> list[Sample]:
    try:
        return [(t, Fraction(float(bound(t)))) for t in times]
    except Exception as error:
        raise InputError(f"the bound gave no number: {describe(error)}") from error


def _legend(axes: Axes, keys: Sequence[tuple[Artist, str]]) -> None:
    if keys := [key for key in keys if key[1]]:
        # Room above the curves keeps the legend off them.
        low, high = axes.get_ylim()
        lines = sum(1 + text.count("\n") for _, text in keys)
        axes.set_ylim(low, high + (high - low) * 0.085 * min(lines, 6))
        axes.legend(*zip(*keys, strict=True), loc="upper left", borderaxespad=0.2, labelspacing=0.3)
