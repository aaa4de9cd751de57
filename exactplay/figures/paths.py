"""Drawing where a run goes: its dual vector in the plane, and its strategy in the simplex."""

from bisect import bisect_right
from cmath import rect
from collections.abc import Collection, Sequence
from itertools import combinations
from math import pi

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from exactplay.dynamics.setup import Setup
from exactplay.figures.canvas import ALERT, COLOURS, FAINT, INK, Scale, count, label
from exactplay.figures.figure import is_square
from exactplay.figures.samples import SHORT_RUN, Point

# Points of the plane are complex numbers. No edge of this tetrahedron hides another.
_TETRAHEDRON = (-0.08 + 1j, -0.98 - 0.42j, 0.3 - 0.88j, 1 - 0.1j)
_SQUARE = (0j, 1 + 0j, 1 + 1j, 1j)
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MOST_NUMBERED, _MOST_ROWS, _MOST_COLUMNS = 7, 100, 400


def draw_dual(
    axes: Axes, setup: Setup, points: Sequence[Point], marked: Collection[int] = ()
) -> None:
    """The dual vector, seen along (1, …, 1), which no strategy depends on."""
    n = setup.game.shape[0]
    shifted = [[[value - y[-1] for value in y] for y in point.y] for point in points]
    scale = Scale(value for duals in shifted for y in duals for value in y)
    if is_square(setup):
        places = [complex(scale(row[0]), scale(column[0])) for row, column in shifted]
        axes.set_xlabel(scale.name("row player's y₁ − y₂"))
        axes.set_ylabel(scale.name("column player's y₁ − y₂"))
        _trace(axes, points, places, marked)
        return
    spokes = _polygon(n)
    places = [sum(scale(v) * u for v, u in zip(y[0], spokes, strict=True)) + 0j for y in shifted]
    reach = (1.6 if len(points) <= _MOST_NUMBERED else 1.25) * max(
        max(abs(p.real), abs(p.imag)) for p in places
    ) or 1.0
    if n == 3 and setup.leader in ("best_response", "project"):
        simplex = 0.0 if setup.ties else min(scale(1) if scale.power >= 0 else 1e9, 1e9)
        reach = reach if scale.power else max(reach, 1.9 * simplex)
        _shade(axes, spokes, simplex, reach)
    else:
        _name_spokes(axes, spokes, reach)
    _trace(axes, points, places, marked)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.locator_params(nbins=5)
    axes.set_xlabel(scale.name(f"{_whose(setup)}y, projected"))


def _name_spokes(axes: Axes, spokes: Sequence[complex], reach: float) -> None:
    for i, spoke in enumerate(spokes if len(spokes) <= 12 else []):
        _line(axes, [0j, spoke * reach * 0.84], color=FAINT, linewidth=0.5)
        _write(axes, spoke * reach * 0.93, _indexed("y", i))


def _shade(axes: Axes, spokes: Sequence[complex], simplex: float, reach: float) -> None:
    """Tint the region that leads to each vertex, and grey the strips that lead to an edge."""
    far = 4 * reach
    for i, spoke in enumerate(spokes):
        after, before = spokes[(i + 1) % 3], spokes[i - 1]
        tip, next_tip = spoke * simplex, after * simplex
        cone = [tip, tip - far * after, tip + far * spoke, tip - far * before]
        _fill(axes, cone, to_rgba(COLOURS[i], 0.13))
        if simplex < reach:
            name = _indexed("P" if simplex else "e", i)
            _write(axes, _to_frame(spoke) * reach * 0.91, name, COLOURS[i])
        if 0 < simplex < reach:
            strip = [tip, next_tip, next_tip - far * before, tip - far * before]
            _fill(axes, strip, to_rgba(FAINT, 0.3))


def _to_frame(direction: complex) -> complex:
    return direction / max(abs(direction.real), abs(direction.imag))


def draw_primal(
    axes: Axes, setup: Setup, points: Sequence[Point], marked: Collection[int] = ()
) -> None:
    """The strategy: in a square, triangle or tetrahedron, or else action by action over time."""
    n = setup.game.shape[0]
    if is_square(setup):
        _line(axes, [*_SQUARE, 0j], color=FAINT, linewidth=0.7)
        places = [complex(*(x.get(0, 0.0) for x in point.x)) for point in points]
        axes.set(xlabel="row player's x₁", ylabel="column player's x₁", aspect="equal")
        _trace(axes, points, places, marked)
        return
    if n not in (3, 4):
        _timeline(axes, setup, points)
        return
    corners = _polygon(3) if n == 3 else _TETRAHEDRON
    for i, j in combinations(range(n), 2):
        hidden = (i, j) == (1, 3)
        _line(
            axes, [corners[i], corners[j]], color=FAINT, linewidth=0.7, ls="--" if hidden else "-"
        )
    names = setup.game.row_labels
    for i, corner in enumerate(corners):
        name = label(names[i], 12) if names else _indexed("e", i)
        _write(axes, corner + (0.17j if corner.imag > 0 else -0.19j), name)
    places = [sum(p * corners[i] for i, p in point.x[0].items()) + 0j for point in points]
    axes.set(xlim=(-1.2, 1.2), ylim=(-1.2 if n == 4 else -0.9, 1.3), aspect="equal")
    axes.set(xticks=[], yticks=[], frame_on=False, xlabel="" if setup.symmetric else "row player")
    _trace(axes, points, places, marked)


def _timeline(axes: Axes, setup: Setup, points: Sequence[Point]) -> None:
    n, rounds = setup.game.shape[0], points[-1].t + 1
    rows, columns = min(n, _MOST_ROWS), min(rounds, _MOST_COLUMNS)
    times, cells = [point.t for point in points], [[0.0] * columns for _ in range(rows)]
    for column in range(columns):
        point = points[bisect_right(times, column * rounds // columns) - 1]
        for i, p in point.x[0].items():
            cells[i * rows // n][column] += p
    scale = Scale([rounds])
    extent = (0, scale(rounds), 0.5, n + 0.5)
    image = axes.imshow(
        cells, "Blues", vmin=0, aspect="auto", interpolation="none", origin="lower", extent=extent
    )
    axes.figure.colorbar(image, ax=axes, label="probability")
    scale.dress(axes.xaxis, "round t")
    axes.set_ylabel(f"{_whose(setup)}action")
    axes.locator_params(axis="y", integer=True, min_n_ticks=1)


def say_if_cut(axes: Axes, setup: Setup, points: Sequence[Point]) -> None:
    """Say under the drawing that it stops short of T, if it does."""
    if points[-1].t < setup.T:
        cut = f"only rounds 0 to {count(points[-1].t)} are drawn"
        axes.set_xlabel(f"{axes.get_xlabel()}\n{cut}".strip())


def _trace(
    axes: Axes, points: Sequence[Point], places: Sequence[complex], marked: Collection[int]
) -> None:
    short = points[-1].t - points[0].t <= SHORT_RUN
    # Dots would merge into a blot on a path that hardly moves.
    cramped = len(points) > _MOST_NUMBERED and max(abs(p - places[0]) for p in places) < 0.4
    dots = "." if short and not cramped else ""
    width = 0.9 if dots else 0.6
    _line(axes, places, color=COLOURS[0], linewidth=width, marker=dots, markersize=3.5)
    _line(axes, places[:1], color=INK, marker="D", markersize=4.5, zorder=4)
    rounds: dict[complex, list[str]] = {}
    for point, place in zip(points, places, strict=True):
        if point.t in marked:
            _line(axes, [place], color=ALERT, marker="o", markersize=9, fillstyle="none", zorder=5)
        if point.t in marked or (marked and len(points) <= _MOST_NUMBERED):
            spot = complex(round(place.real, 6), round(place.imag, 6))
            rounds.setdefault(spot, []).append(count(point.t))
    middle = sum(places) / len(places)
    for spot, numbers in rounds.items():
        # Away from the path, but in a simplex inwards, clear of the vertices' names.
        away = (spot - middle if axes.get_frame_on() else -spot) or 1j
        offset = away / abs(away) * 10
        axes.annotate(
            ", ".join(numbers),
            (spot.real, spot.imag),
            (offset.real, offset.imag),
            textcoords="offset points",
            ha="left" if offset.real > 4 else "right" if offset.real < -4 else "center",
            va="center",
            fontsize=8,
            zorder=6,
            bbox={"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.7, "linewidth": 0},
        )


def _polygon(n: int) -> list[complex]:
    return [rect(1, pi / 2 + 2 * pi * i / n) for i in range(n)]


def _whose(setup: Setup) -> str:
    return "" if setup.symmetric else "row player's "


def _indexed(letter: str, i: int) -> str:
    return letter + str(i + 1).translate(_LOWERED)


def _line(axes: Axes, places: Sequence[complex], **style: object) -> None:
    (line,) = axes.plot([p.real for p in places], [p.imag for p in places])
    line.update(style)


def _fill(axes: Axes, places: Sequence[complex], colour: tuple[float, ...]) -> None:
    axes.fill([p.real for p in places], [p.imag for p in places], facecolor=colour, linewidth=0)


def _write(axes: Axes, place: complex, text: str, colour: str = INK) -> None:
    axes.text(place.real, place.imag, text, color=colour, ha="center", va="center", fontsize=10)
