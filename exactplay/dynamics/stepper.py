"""Any rule, from its program: a round at a time, and in one jump wherever strategies stand still.

To jump, the program is run once on ramps, which stand for all the rounds ahead together.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactplay.dynamics.segment import Memory, Segment
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.dynamics.tiebreak import Choosing, Tied
from exactplay.numbers import functions
from exactplay.numbers.convert import ratio
from exactplay.numbers.extremes import largest
from exactplay.numbers.ramp import Ramp, Span
from exactplay.numbers.simplex import ONE, ZERO, may_be_positive
from exactplay.numbers.surd import Surd
from exactplay.numbers.text import brief_vector, is_interval
from exactplay.rules.execution import Row, Scope, number_words
from exactplay.rules.program import STRATEGY
from exactplay.support.errors import ExactplayError, Undecided

FIRST_BITS, MOST_BITS = 256, 2**16
# A pass is abandoned for a finer one as soon as the duals are known less well than this.
_GOOD_BITS = 96
# Values that double in length each round stay exact up to this many bits; in a rough pass, fewer.
_LONGEST_EXACT, _LONGEST_ROUGH = 2**16, 2**10
_RATIONAL = type(ZERO)


class Position(NamedTuple):
    """Round t, and how its ties were broken: (player, tied, pick) for each."""

    t: Any
    x: Sequence[Row]
    y: Sequence[Row]
    memory: Sequence[Mapping[str, Any]]
    ties: tuple[tuple[int, Tied, int], ...] = ()


class _Unforeseen(Exception):
    """A look ahead met a tie that the tiebreak has yet to be asked about."""


class Stepper:
    """Plays one setup's rule. `bits` is the precision, for a run that may need intervals."""

    def __init__(self, setup: Setup, bits: int, chooser: Choosing) -> None:
        self.setup, self.bits, self.chooser = setup, bits or FIRST_BITS, chooser
        self.arena, self.programs = arena_of(setup), setup.programs
        self.players = range(len(self.programs))
        self.words, denominator = number_words(self.bits), self.arena.denominator
        self.unit = 1 if denominator == 1 else mpq(1, denominator)
        # A round's payoffs are wanted several times: (the other's strategy, its payoffs).
        self.latest: list[tuple[Any, Row]] = [(None, Row()) for _ in self.players]
        self.constant, self.may_enclose = constant_step(setup), not setup.is_exact

    def opening(self) -> Segment:
        """Round 0."""
        x, y = (
            [Row(map(mpq, v)) for v in given] for given in (self.setup.starts, self.setup.duals)
        )
        now = Position(0, x, y, [{} for _ in x])
        memory = []
        for player, program in enumerate(self.programs):
            scope = self._scope(program.initial, player, now, 0, None)
            memory.append(self._evaluated(scope, program.memory, 0))
        return self._segment(self._rounded(now._replace(memory=memory)), 1, None)

    def follow(self, last: Segment, until: int) -> Iterator[Segment]:
        """The segments after `last`, up to but not including round `until`."""
        now, ahead = _position(last), None
        self.chooser.record([last.action(p) for p in self.players], last.length)
        while now.t + 1 < until:
            now = self._rounded(ahead or self._advance(now, asking=True))
            length, drift, ahead = self._stay(now, until - now.t)
            segment = self._segment(now, length, drift)
            yield segment
            if self.chooser.remembers:
                self.chooser.record([segment.action(p) for p in self.players], length)
            now = _position(segment) if length > 1 else now

    def _stay(self, now: Position, most: int) -> tuple[int, Any, Position | None]:
        """How many rounds are like this one, how memory moves, and the next round if known."""
        if most == 1 or is_interval(now.y[0][0]) or (self.may_enclose and _has_interval(now)):
            return 1, None, None
        try:
            after = self._advance(now, asking=False)
            if after.x != now.x or after.ties != now.ties:
                return 1, None, None if after.ties else after
            drift = [
                {q: new[q] - old[q] for q in old}
                for old, new in zip(now.memory, after.memory, strict=True)
            ]
            span = Span(most - 1)
            return (span.length + 1 if self._glides(now, drift, span) else 2), drift, None
        except (_Unforeseen, ExactplayError):
            return 1, None, None  # the round itself will ask, or raise

    def _glides(self, now: Position, drift: Any, span: Span) -> bool:
        """Whether each round of the span, once that is shortened, leads to another just like it."""
        k, speeds = Ramp((0, 1), span), self._speeds(now)
        y = [dual + v * k for dual, v in zip(now.y, speeds, strict=True)]
        moving = Position(now.t + k, now.x, y, _drifted(now.memory, drift, k))
        after = self._advance(moving, asking=False)
        expected = (now.x, _drifted(now.memory, drift, k + 1))
        pairs = zip(_numbers((after.x, after.memory)), _numbers(expected), strict=True)
        return after.ties == now.ties and all(
            type(d := a - b) is not Ramp and d == 0 for a, b in pairs
        )

    def _advance(self, now: Position, asking: bool) -> Position:
        """The next round. Unless `asking`, only a tiebreak that cannot notice is consulted."""
        x, y, memory = list(now.x), list(now.y), list(now.memory)
        ties: list[tuple[int, Tied, int]] = []
        respond = partial(self._respond, now, ties, asking)
        for movers in [[p] for p in self.players] if self.setup.alternate else [self.players]:
            for p in movers:
                y[p] = y[p] + self._step(p, x[-1 - p], now.t)
            seen = Position(now.t, tuple(x), y, tuple(memory))
            for p in movers:
                program = self.programs[p]
                scope = self._scope(program.lines, p, seen, now.t + 1, respond)
                memory[p] = self._evaluated(scope, [*program.memory, "x"], now.t + 1)
                x[p] = memory[p].pop("x")  # type: ignore[attr-defined]
                if program.response is None and (problem := _off_simplex(x[p])):
                    raise self._error(scope, now.t + 1, problem)
        return Position(now.t + 1, x, y, memory, tuple(ties))

    def _scope(self, lines: Any, player: int, seen: Position, t: Any, respond: Any) -> Scope:
        def read(name: str) -> Any:
            who, _, what = name.partition(".")
            if not what:
                if name.endswith("_response"):
                    return partial(respond, player if name[0] == "b" else self.players[-1 - player])
                return self._eta(seen.t) if name == "eta" else t + ZERO
            p = player if who == "me" else self.players[-1 - player]
            if what in ("x", "y"):
                return getattr(seen, what)[p]
            if what == "payoff":
                return self._payoffs(p, seen.x[-1 - p])
            if what == "payoffs":
                return partial(self._payoffs, p)
            return Row(map(mpq, self.setup.starts[p])) if what == "start" else seen.memory[p][what]

        return Scope(lines, self.words, read)

    def _evaluated(self, scope: Scope, names: Any, t: Any) -> dict[str, Any]:
        try:
            return {name: scope[STRATEGY if name == "x" else f"next.{name}"] for name in names}
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, ExactplayError):
                raise
            raise self._error(scope, t, str(error)) from None

    def _error(self, scope: Scope, t: Any, problem: str) -> Exception:
        from exactplay.rules.blame import blame

        return _Unforeseen() if type(t) is Ramp else blame(self.setup.rule, scope, t, problem)

    def _respond(self, now: Position, ties: list[Any], asking: bool, player: int, y: Row) -> Row:
        top = max(y) if any(map(is_interval, y)) else largest(y)
        tied = tuple([i for i, score in enumerate(y) if score is top or score == top])
        action = tied[0]
        if len(tied) > 1:
            if not asking and not self.chooser.steady:
                raise _Unforeseen
            action = self.chooser.choose(player, tied, _action(now.x[player]), now.t + 1)
            ties.append((player, tied, action))
        return Row([ONE if i == action else ZERO for i in range(len(y))])

    def _payoffs(self, player: int, against: Row) -> Row:
        if self.latest[player][0] is not against:
            sparse = {j: p for j, p in enumerate(against) if type(p) is not _RATIONAL or p}
            totals = self.arena.payoffs(player, sparse, self.unit)
            self.latest[player] = against, Row([ZERO if type(v) is int else v for v in totals])
        return self.latest[player][1]

    def _step(self, player: int, against: Row, t: Any) -> Row:
        payoffs: Any = self._payoffs(player, against)
        return payoffs if self.constant == 1 else payoffs * self._eta(t)  # type: ignore[no-any-return]

    def _speeds(self, now: Position) -> list[Row]:
        return [self._step(p, now.x[-1 - p], now.t) for p in self.players]

    def _eta(self, t: Any) -> Any:
        if self.constant is not None:
            return self.constant
        return functions.enclosed(mpq(1, t + 1), self.bits).sqrt()

    def _rounded(self, now: Position) -> Position:
        """The position in intervals, once exact values are impossible or too long."""
        if not self.may_enclose:
            return now
        if not is_interval(now.y[0][0]) and not self.setup.irrational:
            longest = _LONGEST_EXACT if self.bits >= FIRST_BITS else _LONGEST_ROUGH
            if max(map(_length, _numbers((now.x, now.memory)))) <= longest:
                return now

        def around(value: Any) -> Any:
            if type(value) is Row:
                return Row(map(around, value))
            return functions.enclosed(value, self.bits)

        x = [Row(around(p) if may_be_positive(p) else ZERO for p in play) for play in now.x]
        y = list(map(around, now.y))
        if not all(
            value.narrower_than(_GOOD_BITS * min(self.bits, FIRST_BITS) // FIRST_BITS)
            for value in _numbers(y)
        ):
            from exactplay.numbers.interval import Imprecise

            error = Imprecise(f"{self.bits}-bit intervals grow too wide by t = {now.t}")
            error.t = now.t
            raise error
        memory = [{name: around(value) for name, value in kept.items()} for kept in now.memory]
        return Position(now.t, x, y, memory, now.ties)

    def _segment(self, now: Position, length: int, drift: Any) -> Segment:
        x = [{i: p for i, p in enumerate(play) if may_be_positive(p)} for play in now.x]
        tied = {player: actions for player, actions, pick in now.ties if pick in x[player]}
        memory = Memory(now.memory, drift, tuple([pick for _, _, pick in now.ties]))
        each = [tied.get(p, ()) for p in self.players]
        return Segment(now.t, length, x, 1, now.y, self._speeds(now), 1, each, memory)


def _position(segment: Segment) -> Position:
    """A segment's last round."""
    k, memory = segment.length - 1, segment.memory
    if memory is None:
        raise Undecided("this rule cannot go on from a state that has no memory")
    x = [
        Row(ratio(play[i], 1) if i in play else ZERO for i in range(len(y)))
        for play, y in zip(segment.x, segment.y, strict=True)
    ]
    y = [Row(y) + Row(v) * k if k else Row(y) for y, v in zip(segment.y, segment.v, strict=True)]
    return Position(
        segment.t + k, x, y, _drifted(memory.values, memory.drift, k) if k else memory.values
    )


def _drifted(memory: Sequence[Mapping[str, Any]], drift: Any, k: Any) -> list[dict[str, Any]]:
    return [{q: kept[q] + d[q] * k for q in kept} for kept, d in zip(memory, drift, strict=True)]


def _numbers(nested: Any) -> Iterator[Any]:
    for item in nested.values() if isinstance(nested, dict) else nested:
        if isinstance(item, list | tuple | dict):
            yield from _numbers(item)
        else:
            yield item


def _has_interval(now: Position) -> bool:
    return any(map(is_interval, _numbers((now.x, now.y, now.memory))))


def _length(value: Any) -> int:
    if isinstance(value, Surd):
        return max(_length(value.a), _length(value.b))
    return int(value.denominator.bit_length() + abs(value.numerator).bit_length() // 8)


def _action(x: Row) -> int | None:
    played = [i for i, p in enumerate(x) if type(p) is not _RATIONAL or p]
    return played[0] if len(played) == 1 else None


def _off_simplex(x: Row) -> str | None:
    """Why a vector is certainly no strategy."""
    high = [p.endpoint(1) if is_interval(p) else p for p in x]
    low = [p.endpoint(0) if is_interval(p) else p for p in x]
    least: Any = sum(low)
    most: Any = sum(high)
    if is_interval(least):
        least, most = least.endpoint(0), most.endpoint(1)
    if any(p < 0 for p in high) or least > 1 or most < 1:
        if any(type(p) is Ramp for p in x):
            return "it leaves the simplex"
        return f"it returns {brief_vector(x)}, which is not a strategy"
    return None
