"""Boxes and arrows, laid out in rows so that every arrow points down."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from itertools import pairwise

from exactplay.support.display import plain

HEIGHT = 40
_ROW, _GAP, _LETTER, _LONGEST = 64, 12, 7.6, 40
_FILLS = {"false": "#fbdfdd", "unproved": "#fcf0cd", "true": "#d6f2dc", "stands": "#d6f2dc"}
Spot = tuple[float, float]
# A place in a row: the name of a box, or the two ends of an arrow that passes; then the row.
Slot = tuple[tuple[str, ...], int]


@dataclass(frozen=True)
class Box:
    """A name over a status; `x` is its middle and `y` its top. A `heavy` box has a thick edge."""

    name: str
    status: str
    heavy: bool
    x: float
    y: float
    width: float


@dataclass(frozen=True)
class Diagram:
    """Each arrow is a path of straight pieces. Lengths are in pixels, from the top left."""

    boxes: Sequence[Box]
    arrows: Sequence[Sequence[Spot]]
    width: float
    height: float


def lay_out(
    arrows: Sequence[tuple[str, str]], statuses: Mapping[str, str], heavy: Sequence[str]
) -> Diagram:
    """Place each box just above the highest one that it points to. There must be no cycle."""
    paths = _paths(arrows)
    slots = list(dict.fromkeys(slot for path in paths for slot in path))
    widths: dict[Slot, float] = {
        (names, row): _width(names[0], statuses[names[0]]) if len(names) == 1 else 0
        for names, row in slots
    }
    top = max(row for _, row in slots)
    xs = _across(paths, widths, top)
    half = max(abs(x) + widths[slot] / 2 for slot, x in xs.items()) + 2
    at = {slot: (round(x + half), (top - slot[1]) * _ROW + 2) for slot, x in xs.items()}
    boxes = [
        Box(_short(name), statuses[name], name in heavy, *at[slot], widths[slot])
        for slot in slots
        for name, *passing in [slot[0]]
        if not passing
    ]
    lines = [
        [(x, y + drop) for x, y in map(at.__getitem__, path) for drop in (0, HEIGHT)][1:-1]
        for path in paths
    ]
    return Diagram(boxes, lines, round(2 * half), top * _ROW + HEIGHT + 4)


def _paths(arrows: Sequence[tuple[str, str]]) -> list[list[Slot]]:
    """The slots that each arrow runs through."""

    @cache
    def level(name: str) -> int:
        return max((level(head) + 1 for tail, head in arrows if tail == name), default=0)

    # An arrow that passes a row gets a place of its own there, so it never crosses a box.
    paths: list[list[Slot]] = []
    for tail, head in arrows:
        between = [((tail, head), row) for row in range(level(tail) - 1, level(head), -1)]
        paths.append([((tail,), level(tail)), *between, ((head,), level(head))])
    return paths


def _across(paths: list[list[Slot]], widths: Mapping[Slot, float], top: int) -> dict[Slot, float]:
    """The middle of each slot. Each row is centred, and ordered like what its slots point to."""
    links = [link for path in paths for link in pairwise(path)]
    xs: dict[Slot, float] = {}
    for row in range(top + 1):
        wanted = {}
        for slot in (slot for slot in widths if slot[1] == row):
            below = [xs[lower] for upper, lower in links if upper == slot]
            wanted[slot] = sum(below) / len(below) if below else 0
        edge = -sum(widths[slot] + _GAP for slot in wanted) / 2
        for slot in sorted(wanted, key=wanted.__getitem__):
            xs[slot] = edge + (widths[slot] + _GAP) / 2
            edge += widths[slot] + _GAP
    return xs


def _short(name: str) -> str:
    return plain(name if len(name) <= _LONGEST else f"{name[: _LONGEST - 1]}…")


def _width(name: str, status: str) -> float:
    return round(_LETTER * max(len(_short(name)), 0.85 * len(status)) + 16)


def as_svg(diagram: Diagram) -> bytes:
    """The diagram as a picture. A box is tinted by its status."""
    width, height = diagram.width, diagram.height
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" '
        'text-anchor="middle">',
        '<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" '
        'orient="auto"><path d="M0 0 8 4 0 8z" fill="#57606a"/></marker>',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
    ]
    for arrow in diagram.arrows:
        points = " ".join(f"{x},{y}" for x, y in arrow)
        parts.append(
            f'<polyline points="{points}" fill="none" stroke="#57606a" marker-end="url(#tip)"/>'
        )
    for box in diagram.boxes:
        fill = _FILLS.get(box.status.split(",")[0], "#eceef1")
        parts += [
            f'<rect x="{box.x - box.width / 2}" y="{box.y}" width="{box.width}" height="{HEIGHT}" '
            f'rx="5" fill="{fill}" stroke="#1c2024" stroke-width="{2.5 if box.heavy else 0.5}"/>',
            f'<text x="{box.x}" y="{box.y + 17}" font-size="14">{escape(box.name)}</text>',
            f'<text x="{box.x}" y="{box.y + 32}" font-size="12">{escape(box.status)}</text>',
        ]
    return "\n".join([*parts, "</svg>\n"]).encode()
