"""Tables of one row: a round, a span of rounds that behave alike, or a window of phases."""

from collections.abc import Sequence
from functools import lru_cache, partial

from exactplay.checking.tables.chain import Link, Running
from exactplay.checking.tables.columns import SumKey, reading, recipe
from exactplay.checking.tables.setting import RunWorld
from exactplay.dynamics.rounds import PhaseStart, Round
from exactplay.language.escapes import Unfollowed
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.ramp import Ramp, pinned, round_of
from exactplay.record.compile import Maker, Target, compiled
from exactplay.record.evaluate import Value
from exactplay.record.tree import Node, make

_MOST_SUMS = 2000


class RunPoint(dict[str | SumKey, tuple[Value]]):
    """One round, or a span of rounds if its number is a Ramp."""

    __slots__ = ("_next", "first", "link", "now", "world")

    def __init__(self, world: RunWorld, link: Link, k: Number) -> None:
        self.world, self.link, self.now = world, link, Round(link.stretch, k)
        self.first = link.segment.t + (k if type(k) is int else round_of(k))
        self._next: RunPoint | None = None

    def __missing__(self, key: str | SumKey) -> tuple[Value]:
        if not isinstance(key, str):
            point = self
            for _ in range(key[0].data.end.offset):
                point = point.following()
            column = (point.running(key[0]),)
        elif key[0] == "+":
            column = self.following()[key[1:]]
        else:
            (kind, detail, player, twin, compute), world = recipe(key), self.world
            world.reads.add(key.partition(":")[0])
            if twin and world.symmetric:
                column = self[twin]
            elif kind == "payoffs":
                column = (world.products(self[detail][0], player),)
            else:
                column = (compute(self.now),)
        self[key] = column
        return column

    def following(self) -> "RunPoint":
        """The next round. A span is cut to the rounds whose next is in the same stretch."""
        if self._next is None:
            k = self.now.k
            if left := self.now.segment.length - 1 - round_of(k):
                if type(k) is Ramp:
                    k.span.length = min(k.span.length, left)
                self._next = RunPoint(self.world, self.link, k + 1)
            else:
                pinned(k)
                self._next = RunPoint(self.world, self.link.following(), 0)
            self.world.furthest = max(self.world.furthest, self._next.first)
        return self._next

    def running(self, node: Node) -> Value:
        """A sum, maximum or minimum over the rounds before this one."""
        running = running_of(self.world, node)
        if (value := running.value(self.link.total(running, self.now.k))) is None:
            raise ValueError(f"round 0 has no rounds before it to take the {running.kind}imum of")
        return value


def running_of(world: RunWorld, node: Node) -> Running:
    """The one object that stands for a running sum on a run, whichever round it ends before."""
    kind, (summand,) = node.data.kind, node.args
    # A family's parameters are known by name, and another family may use the same names.
    if (key := (kind, summand, id(world.kind))) not in world.sums:
        if len(world.sums) >= _MOST_SUMS:
            raise Unfollowed("a running sum's function must be the same in every round")
        of_row, games = _code(summand, world.setup.is_exact)(world), world.kind

        def at(link: Link, k: Number) -> Sequence[Number]:
            asking, world.kind = world.kind, games
            try:
                return of_row(RunPoint(world, link, k), 0)  # type: ignore[no-any-return]
            finally:
                world.kind = asking

        world.sums[key] = Running(kind, node.size, at, of_row, world.chain)
    return world.sums[key]


@lru_cache(_MOST_SUMS)
def _code(summand: Node, is_exact: bool) -> Maker:
    target = Target(partial(reading, None), "world", "table, k", has_intervals=not is_exact)
    return compiled([summand if summand.size else make("vector", (summand,))], target)


class Window(dict[str | SumKey, tuple[Value]]):
    """Consecutive phases, by their first rounds. If the last has not ended, `length` stands for its
    length, and nothing after it is known."""

    def __init__(
        self, world: RunWorld, openings: Sequence[Link], length: Number | None = None
    ) -> None:
        self.world, self.length = world, length
        self.points = [RunPoint(world, link, 0) for link in openings]
        self.starts = [link.stretch.phase for link in openings if link.stretch.phase]

    def __missing__(self, key: str | SumKey) -> tuple[Value]:
        if isinstance(key, str):
            value = self._quantity(key.lstrip("+"), len(key) - len(key.lstrip("+")))
        else:
            j = key[0].data.end.offset
            value = self.points[j].running(key[0]) if j < len(self.points) else None
        self[key] = column = (value,)
        return column

    def _quantity(self, name: str, j: int) -> Value:
        self.world.reads.add(name.partition(":")[0])
        if j >= len(self.points):
            is_end = name == "t" and j == len(self.points) and self.length is not None
            return self.length + self.points[-1].first if is_end else None  # type: ignore[operator]
        if name not in OF_A_PHASE:
            return self.points[j][name][0]
        if name in ("k", "base_energy") or self.starts[j + 1 :]:
            return of_a_phase(name, *self.starts[j : j + 2])
        return self.length if name == "length" else None


OF_A_PHASE = ("k", "base_energy", "length", "rises")


def of_a_phase(name: str, start: PhaseStart, end: PhaseStart | None = None) -> Value:
    """One of those quantities; the last two need the start of the next phase."""
    if name in ("k", "base_energy"):
        return getattr(start, name)
    return end and (end.rises if name == "rises" else end.segment.t - start.segment.t)
