"""A witness's rounds, as a table and as pictures. They come from the verifier's own replay."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

from gmpy2 import mpq

from exactplay.certificates.verifier.arithmetic import Interval, Root
from exactplay.certificates.verifier.replay import Replay, Round
from exactplay.claims.result import Witness
from exactplay.dynamics.run import Run
from exactplay.figures.figure import is_square
from exactplay.figures.samples import SHORT_RUN, Point
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.functions import enclosed
from exactplay.numbers.surd import inverse_root
from exactplay.numbers.text import approximate, show
from exactplay.report.document import Line, Picture, Pictures, Span, Table, listed
from exactplay.report.expression import energy_symbol, number, rounds_named, vector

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

    def table(self, mark: str) -> Table:
        """Every round of a short run; of a long one, its start and the rounds that matter."""
        times = list(range(self.first, min(self.last, self.first + _SHORT_TABLE) + 1))
        if times[-1] < self.last:
            t = self.witness.t
            near = {*times[:2], t - 1, t + 1, *self.marked, self.last}
            times = sorted(t for t in near if self.first <= t <= self.last)
        names = ["x^t", "y^t", f"{energy_symbol(self.setup.response)}(y^t)"][
            : 2 + bool(self.setup.response)
        ]
        if not self.setup.symmetric:
            names = ["x^t", "y^t", r"\tilde{x}^t", r"\tilde{y}^t"]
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
            rows.append([[show(t)], *([cell] for cell in self._cells(t)), remark])
        return Table([*([Span("math", name)] for name in ("t", *names)), []], rows, marked)

    def in_words(self) -> str:
        """For symmetric learning: the round that fails, and the later duals that are compared."""
        t = self.witness.t
        if t > _SHORT_TABLE and all(f.left.startswith("regret") for f in self.witness.violations):
            return f"Follow it to round {t:,}."
        x, y, *_ = self._cells(t)
        parts = [f"y^({t}) = {y}", f"x^({t}) = {x}"]
        parts += [f"y^({s}) = {list(self._cells(s))[1]}" for s in self.marked if s > t]
        return f"Then {listed(parts)}."

    def _cells(self, t: int) -> Iterator[str]:
        now = self._replay.at(t)
        for x, y in zip(now.x, now.y, strict=True):
            yield from (vector([show(_ours(value)) for value in values]) for values in (x, y))
        if self.setup.symmetric and self.setup.response:
            yield number(show(_ours(self._replay.energy(now.y[0]))))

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
            if n != 4 and not loop:
                drawings["Dual vector"] = partial(
                    draw_dual, setup=setup, points=points, marked=marked
                )
            drawings["Strategy"] = partial(draw_primal, setup=setup, points=points, marked=marked)
            span = f"Rounds {count(points[0].t)} to {count(points[-1].t)}"
            caption.append("The block's strategies" if loop else span)
            caption[0] += (
                ", from the diamond."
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
            corners = [now.t for now in self._replay.rounds[-_MOST_CORNERS:]]
            times = sorted({*corners, *(t for t in self.marked if t >= corners[0]), self.last})
        return [_point(self._replay.at(t)) for t in times]

    def _block(self) -> list[Point]:
        word = self.witness.certificate["word"]
        strategies = [dict(enumerate(float(mpq(p)) for p in piece["x"])) for piece in word]
        return [Point(k, [x], []) for k, x in enumerate([*strategies, strategies[0]])]


def _point(now: Round) -> Point:
    x = [{i: float(approximate(_ours(p))) for i, p in enumerate(play)} for play in now.x]
    return Point(now.t, x, [[approximate(_ours(value)) for value in y] for y in now.y])


def _ours(value: object) -> mpq | Number:
    """One of the verifier's numbers, in the toolkit's own type."""
    if isinstance(value, Interval):
        low, high = (enclosed(mpq(*end.as_integer_ratio())) for end in (value.low, value.high))
        return type(low)((low.ends[0], high.ends[1]), low.bits)
    if not isinstance(value, Root):
        return mpq(value)
    return inverse_root(value.d) * (mpq(value.b) * value.d) + mpq(value.a)
