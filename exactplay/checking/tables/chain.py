"""A run's stretches as a chain that is followed on demand, with the user's running sums."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from exactplay.dynamics.rounds import Stretch
from exactplay.dynamics.segment import Segment
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import ratio
from exactplay.numbers.extremes import largest
from exactplay.numbers.ramp import Ramp, Span, at_start, round_of
from exactplay.record.evaluate import Value
from exactplay.support.errors import ExactplayError, Undecided

# A running sum's entries, of which a number has one; None before any round is in.
Total = tuple[Number, ...] | None


class BeyondTheChain(Undecided):
    """A predicate looked further ahead, or further back, than a search had prepared for."""


@dataclass(frozen=True, eq=False)
class Running:
    """A sum, maximum or minimum over rounds. `at(link, k)` has the entries that a round adds."""

    kind: str
    # Its length if it is a vector, else 0.
    size: int
    at: Callable[["Link", Number], Sequence[Number]]
    # The same from a row of a table.
    of_row: Callable[..., Sequence[Number]]
    # The chain from round 0, for a sum that is first asked for when the past is gone.
    restart: Callable[[], "Link"]

    def value(self, total: Total) -> Value:
        """A total as a predicate sees it."""
        entries = total or ((0,) * (self.size or 1) if self.kind == "sum" else None)
        return entries and (list(entries) if self.size else entries[0])


class _Piece(NamedTuple):
    """Rounds from k on, over which each entry is one polynomial that is monotone if need be."""

    k: int
    length: int
    before: Total
    polynomials: Sequence[Sequence[Number]]


class Link:
    """One segment, and on demand its stretch.

    `totals` has each running sum over the rounds before it.
    """

    __slots__ = ("_next", "_pieces", "_rest", "_stretch", "phases", "previous", "segment", "totals")

    def __init__(
        self,
        stretch: Stretch,
        rest: Iterable[Segment] = (),
        totals: Mapping[Running, Total] | None = None,
        phases: bool = True,
    ) -> None:
        self._stretch: Stretch | None = stretch
        self.segment, self._rest, self.phases = stretch.segment, iter(rest), phases
        self.totals = dict(totals or {})
        self.previous: Link | None = None
        self._next: Link | ExactplayError | None = None
        self._pieces: dict[Running, list[_Piece]] | None = None

    @property
    def stretch(self) -> Stretch:
        """The segment with the totals before it."""
        if (stretch := self._stretch) is None:
            link = self
            while (stretch := link._stretch) is None:
                link = link.previous  # type: ignore[assignment]
            while link is not self:
                link = link._next  # type: ignore[assignment]
                stretch = link._stretch = stretch.then(link.segment, self.phases)
        return stretch

    def following(self) -> "Link":
        """The next link."""
        if (link := self._next) is None:
            try:
                link = Link.__new__(Link)
                link.segment = next(self._rest)
                link._rest, link.phases, link.previous = self._rest, self.phases, self
                link._stretch = link._next = link._pieces = None
                link.totals = {}
            except StopIteration:
                link = BeyondTheChain("it looks too far ahead")
            except ExactplayError as error:
                link = error  # each claim that needs the next round must see it
            self._next = link
        if isinstance(link, ExactplayError):
            raise link
        return link

    def moved_on(self, sums: Sequence[Running]) -> "Link":
        """The next link, with these sums carried over so that this one can be forgotten."""
        link = self.following()
        for running in sums:
            link.carried(running)
        link._stretch = link.stretch
        earlier: Link | None = link
        while earlier is not None:  # links that point both ways would wait for the collector
            earlier.previous, earlier = None, earlier.previous
        return link

    def release(self) -> None:
        """Let the links from here on be freed at once; a stretch not yet made then cannot be."""
        link: Link | ExactplayError | None = self
        while type(link) is Link:
            link.previous, link = None, link._next

    def carried(self, running: Running) -> Total:
        """A running sum over the rounds before this stretch."""
        links = [self]
        while running not in (link := links[-1]).totals and link.previous:
            links.append(link.previous)
        if running not in link.totals:
            earlier = running.restart() if (t := link.segment.t) else None
            while earlier and earlier.segment.end < t:
                earlier = earlier.moved_on([running])
            link.totals[running] = (
                earlier.total(running, t - earlier.segment.t) if earlier else None
            )
        for earlier, link in pairwise(reversed(links)):
            link.totals[running] = earlier.total(running, earlier.segment.length)
        return self.totals[running]

    def total(self, running: Running, k: Number) -> Total:
        """A running sum over the rounds before round k of the stretch."""
        if k == 0:
            return self.carried(running)
        self._pieces = self._pieces or {}
        pieces, last = self._pieces.setdefault(running, []), round_of(k) - 1
        while not pieces or pieces[-1].k + pieces[-1].length <= last:
            pieces.append(self._piece(running, pieces[-1] if pieces else None))
        piece = pieces[bisect_right(pieces, last, key=lambda piece: piece.k) - 1]
        if type(k) is Ramp:
            k.span.length = min(k.span.length, piece.k + piece.length - last)
        return _through(running.kind, piece, k - piece.k)

    def _piece(self, running: Running, last: _Piece | None) -> _Piece:
        k = last.k + last.length if last else 0
        before = _through(running.kind, last, last.length) if last else self.carried(running)
        span = Span(self.segment.length - k)
        values = running.at(self, Ramp((k, 1), span) if span.length > 1 else k)
        for value in values if running.kind != "sum" else ():
            if type(value) is Ramp and span.length > 1:
                # The comparison cuts the span to where the summand keeps its direction.
                _ = _polynomial(value.c, Ramp((1, 1), span)) >= value
        polynomials = [
            v.c if type(v) is Ramp and span.length > 1 else [at_start(v)] for v in values
        ]
        return _Piece(k, span.length, before, polynomials)


def _polynomial(coefficients: Sequence[Number], k: Number) -> Number:
    value = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        value = k * value + coefficient
    return value


def _through(kind: str, piece: _Piece, count: Number) -> Total:
    """The running value once the first `count` rounds of a piece, at least one, are in."""
    entries = enumerate(piece.polynomials)
    return tuple([_taken_in(kind, (piece.before or ())[i : i + 1], c, count) for i, c in entries])


def _taken_in(kind: str, earlier: Sequence[Number], c: Sequence[Number], count: Number) -> Number:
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
