"""A witness's rounds, as a table and as pictures. They come from the verifier's own replay."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from gmpy2 import mpq

from exactplay.certificates.verifier.arithmetic import Interval, Root
from exactplay.certificates.verifier.history import Round
from exactplay.certificates.verifier.replay import Replay
from exactplay.claims.result import Witness
from exactplay.dynamics.run import Run
from exactplay.figures.figure import is_square
from exactplay.figures.samples import SHORT_RUN, Point
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.functions import enclosed
from exactplay.numbers.surd import inverse_root
from exactplay.numbers.text import approximate, show
from exactplay.report.document import Line, Picture, Pictures, Span, Table, listed
from exactplay.report.expression import energy_symbol, letter, number, rounds_named, vector

_SHORT_TABLE, _MOST_NAMED, _MOST_CORNERS = 10, 6, 150
# Far enough to tell bounded, logarithmic and √T growth apart.
_LOOP_HORIZON = 10**12


class Iterates:
    """The rounds that a witness's certificate covers."""

    def __init__(self, witness: Witness) -> None:
        certificate = witness.certificate
        self.witness, self.setup = witness, witness.setup
        self.first, self.last = int(witness.bare), int(certificate["through"])
        self._replay = Replay(certificate, certificate["setup"]["eta"], self.last)
        sides = [side for fact in witness.violations for side in (fact.left, fact.right)]
        named = {t for side in sides for t in rounds_named(side) if witness.t < t <= self.last}
        self.marked = sorted({witness.t, *named})[:_MOST_NAMED]
        said, programs = " ".join(sides), self.setup.programs
        self._is_leader = all(program.is_leader for program in programs)
        self._shows_energy = self._is_leader or "energy" in said
        self._shows_dual = self._shows_energy or any(program.reads_dual for program in programs)
        self._shows_dual |= bool(re.search(r"\by2?\[|regret", said))

    def table(self, mark: str) -> Table:
        """Every round of a short run; of a long one, its start and the rounds that matter."""
        times = list(range(self.first, min(self.last, self.first + _SHORT_TABLE) + 1))
        if times[-1] < self.last:
            t = self.witness.t
            near = {*times[:2], t - 1, t + 1, *self.marked, self.last}
            times = sorted(t for t in near if self.first <= t <= self.last)
        names = list(self._cells(times[0]))
        rows: list[list[Line]] = []
        marked = []
        for before, t in zip([self.first - 1, *times], times, strict=False):
            if t > before + 1:
                rows.append([["…"], *[[]] * (len(names) + 1)])
            if t in self.marked:
                marked.append(len(rows))
            remark = (
                [f"← {mark if t == self.witness.t else 'compared'}"] if t in self.marked else []
            )
            rows.append([[show(t)], *([cell] for cell in self._cells(t).values()), remark])
        return Table([*([Span("math", name)] for name in ("t", *names)), []], rows, marked)

    def in_words(self) -> str:
        """For symmetric learning: the round that fails, and the later duals that are compared."""
        t = self.witness.t
        if t > _SHORT_TABLE and all(f.left.startswith("regret") for f in self.witness.violations):
            return f"Follow it to round {t:,}."
        cells = self._cells(t)
        duals_first = sorted(cells, key=lambda name: name != "y^t")
        parts = [(name, t, cells[name]) for name in duals_first if "(" not in name]
        for s in self.marked:
            later = self._cells(s) if s > t else {}
            shown = ["y^t"] if self._is_leader else later
            parts += [(name, s, later[name]) for name in later if name in shown and "(" not in name]
        return f"Then {listed([f'{_at(name, s)} = {cell}' for name, s, cell in parts])}."

    def _cells(self, t: int) -> dict[str, str]:
        """What a reader needs of a round, by its name in LaTeX."""
        now, cells = self._replay.at(t), {}
        for player, mark in enumerate(["{}", r"\tilde{{{}}}"][: len(now.x)]):
            values = {"x": now.x[player], **({"y": now.y[player]} if self._shows_dual else {})}
            for name, value in (values | now.memory[player]).items():
                shown = [show(_ours(v)) for v in (value if isinstance(value, list) else [value])]
                cell = vector(shown) if isinstance(value, list) else number(shown[0])
                cells[f"{mark.format(letter(name))}^t"] = cell
        if self.setup.symmetric and self.setup.response and self._shows_energy:
            energy = number(show(_ours(self._replay.energy(now.y[0]))))
            cells[f"{energy_symbol(self.setup.response)}(y^t)"] = energy
        return cells

    def pictures(self, stem: str) -> Iterator[Pictures]:
        """The run in the plane, where it has few enough actions; for a loop, also its regret."""
        from exactplay.figures.canvas import Drawing, count, render
        from exactplay.figures.curves import draw_regret
        from exactplay.figures.paths import draw_dual, draw_primal
        from exactplay.figures.plots import titled

        setup, n = self.setup, self.setup.game.shape[0]
        drawings: dict[str, Drawing] = {}
        caption = []
        if n in (3, 4) or is_square(setup):
            loop = "word" in self.witness.certificate
            points, marked = (self._block(), []) if loop else (self._points(), self.marked)
            if n != 4 and not loop and self._shows_dual:
                drawings["Dual vector"] = partial(
                    draw_dual, setup=setup, points=points, marked=marked
                )
            drawings["Strategy"] = partial(draw_primal, setup=setup, points=points, marked=marked)
            span = f"Rounds {count(points[0].t)} to {count(points[-1].t)}"
            caption.append("The block's strategies" if loop else span)
            caption[0] += (
                "; a diamond marks the first."
                + " Numbers are rounds; those marked in the table are circled." * (not loop)
            )
        if "word" in self.witness.certificate:
            runs = {"": Run(replace(setup, T=_LOOP_HORIZON))}
            drawings["Regret"] = partial(draw_regret, runs=runs)
            caption.append("The regret is that of the whole run, with time on a logarithmic axis.")
        pictures = [
            Picture(f"{stem}.{title.split()[0].lower()}.svg", title, render([titled(title, draw)]))
            for title, draw in drawings.items()
        ]
        if pictures:
            yield Pictures(pictures, [" ".join(caption)])

    def _points(self) -> list[Point]:
        times: Collection[int] = range(self.first, self.last + 1)
        if self.last > SHORT_RUN:
            corners = self._replay.rounds.times[-_MOST_CORNERS:]
            times = sorted({*corners, *(t for t in self.marked if t >= corners[0]), self.last})
        return [_point(self._replay.at(t)) for t in times]

    def _block(self) -> list[Point]:
        word = self.witness.certificate["word"]
        strategies = [dict(enumerate(float(mpq(p)) for p in piece["x"])) for piece in word]
        return [Point(k, [x], []) for k, x in enumerate([*strategies, strategies[0]])]


def _at(name: str, t: int) -> str:
    """A column's name, as prose writes it for one round."""
    return re.sub(r"\\text|[{}]|t$", "", name) + f"({t})"


def _point(now: Round) -> Point:
    x = [{i: float(approximate(_ours(p))) for i, p in enumerate(play)} for play in now.x]
    return Point(now.t, x, [[approximate(_ours(value)) for value in y] for y in now.y])


def _ours(value: Any) -> mpq | Number:
    """One of the verifier's numbers, in the toolkit's own type."""
    if isinstance(value, Interval):
        low, high = (enclosed(mpq(*end.as_integer_ratio())) for end in (value.low, value.high))
        return type(low)((low.ends[0], high.ends[1]), low.bits)
    if not isinstance(value, Root):
        return mpq(value.numerator, value.denominator)
    return inverse_root(value.d) * (mpq(value.b) * value.d) + mpq(value.a)
