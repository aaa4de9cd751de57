"""A run's stretches as a chain that is followed on demand, with the user's running sums."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from exactplay.dynamics.rounds import Stretch
from exactplay.numbers.convert import ratio
from exactplay.numbers.extremes import largest
from exactplay.numbers.ramp import Ramp, Span, at_start
from exactplay.support.errors import Undecided


class BeyondTheChain(Undecided):
    """A predicate looked further ahead, or further back, than a search had prepared for."""


@dataclass(frozen=True, eq=False)
class Running:
    """A sum, maximum or minimum over rounds. `at(link, k)` is what a round contributes."""

    kind: str
    at: Callable[["Link", Any], Any]
    # The chain from round 0, for a sum that is first asked for when the past is gone.
    restart: Callable[[], "Link"]


class _Piece(NamedTuple):
    """Rounds from k on, over which the summand is one polynomial that is monotone if need be."""

    k: int
    length: int
    before: Any
    coefficients: Sequence[Any]


class Link:
    """One stretch. `totals` has each running sum over the rounds before it; None is empty."""

    __slots__ = ("_next", "_pieces", "_rest", "previous", "stretch", "totals")

    def __init__(self, stretch: Stretch, rest: Iterable[Stretch] = (), totals: Any = ()) -> None:
        self.stretch, self._rest = stretch, iter(rest)
        self.totals: dict[Running, Any] = dict(totals)
        self.previous: Link | None = None
        self._next: Link | Exception | None = None
        self._pieces: dict[Running, list[_Piece]] = {}

    def following(self) -> "Link":
        """The next link."""
        if self._next is None:
            try:
                self._next = link = Link(next(self._rest), self._rest)
                link.previous = self
            except StopIteration:
                self._next = BeyondTheChain("it looks too far ahead")
            except Exception as error:
                self._next = error  # each claim that needs the next round must see it
        if isinstance(self._next, Exception):
            raise self._next
        return self._next

    def moved_on(self, sums: Sequence[Running]) -> "Link":
        """The next link, with these sums carried over so that this one can be forgotten."""
        link = self.following()
        for running in sums:
            link.carried(running)
        link.previous = None
        return link

    def carried(self, running: Running) -> Any:
        """A running sum over the rounds before this stretch."""
        if running not in self.totals:
            t, earlier = self.stretch.segment.t, self.previous
            if t and not earlier:
                earlier = running.restart()
                while earlier.stretch.segment.end < t:
                    earlier = earlier.moved_on([running])
            self.totals[running] = earlier and earlier.total(running, t - earlier.stretch.segment.t)
        return self.totals[running]

    def total(self, running: Running, k: Any) -> Any:
        """A running sum over the rounds before round k of the stretch."""
        if k == 0:
            return self.carried(running)
        pieces, last = self._pieces.setdefault(running, []), at_start(k) - 1
        while not pieces or pieces[-1].k + pieces[-1].length <= last:
            pieces.append(self._piece(running, pieces[-1] if pieces else None))
        piece = pieces[bisect_right(pieces, last, key=lambda piece: piece.k) - 1]
        if type(k) is Ramp:
            k.span.length = min(k.span.length, piece.k + piece.length - last)
        return _through(running.kind, piece, k - piece.k)

    def _piece(self, running: Running, last: _Piece | None) -> _Piece:
        k = last.k + last.length if last else 0
        before = _through(running.kind, last, last.length) if last else self.carried(running)
        span = Span(self.stretch.segment.length - k)
        value = running.at(self, Ramp((k, 1), span) if span.length > 1 else k)
        if type(value) is not Ramp or span.length == 1:
            return _Piece(k, span.length, before, [at_start(value)])
        if running.kind != "sum":
            # The comparison cuts the span to where the summand keeps its direction.
            _ = _polynomial(value.c, Ramp((1, 1), span)) >= value
        return _Piece(k, span.length, before, value.c)


def _polynomial(coefficients: Sequence[Any], k: Any) -> Any:
    value = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        value = k * value + coefficient
    return value


def _through(kind: str, piece: _Piece, count: Any) -> Any:
    """The running value once the first `count` rounds of a piece, at least one, are in."""
    c, earlier = piece.coefficients, [] if piece.before is None else [piece.before]
    if kind != "sum":
        sign = 1 if kind == "max" else -1
        return sign * largest([sign * v for v in (*earlier, c[0], _polynomial(c, count - 1))])
    # Newton's formula: the d-th difference of the first values counts C(count, d + 1) times.
    values, choose, total = [_polynomial(c, k) for k in range(len(c))], count, sum(earlier)
    for d in range(len(c)):
        total = choose * values[0] + total
        values, choose = (
            [b - a for a, b in pairwise(values)],
            ratio(choose * (count - d - 1), d + 2),
        )
    return total
