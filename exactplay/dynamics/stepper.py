"""Any rule, from its program: a round at a time, and in one jump wherever strategies stand still.

To jump, the program is run once on ramps, which stand for all the rounds ahead together.
"""

from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import add, mul
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactplay.dynamics.drift import Memories, Vector, change, drifted, moved
from exactplay.dynamics.fidelity import numbers_seen
from exactplay.dynamics.segment import Memory, Segment, assemble
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.dynamics.tiebreak import Choosing, Tied
from exactplay.numbers import functions
from exactplay.numbers.arithmetic import RATIONAL
from exactplay.numbers.convert import plain
from exactplay.numbers.enclosed import combined
from exactplay.numbers.extremes import largest
from exactplay.numbers.interval import Imprecise, Interval
from exactplay.numbers.ramp import Ramp, Span
from exactplay.numbers.simplex import may_be_positive
from exactplay.numbers.surd import Surd
from exactplay.numbers.text import brief_vector, is_interval
from exactplay.numbers.unreduced import FRACTIONS, is_long, terms_of, tidied
from exactplay.rules.moves import Move, Row, Seen, move
from exactplay.support.errors import ExactplayError, Undecided
from exactplay.support.limits import FIRST_BITS, GOOD_BITS

# Bits beyond those that are still good would be wasted, so the precision falls in such steps.
_SPARE_BITS = 64
# Values that double in length each round stay exact up to this many bits; in a rough pass, fewer.
_LONGEST_EXACT, _LONGEST_ROUGH = 2**16, 2**10
_PLAIN_ROUNDS = 4
# Fractions are reduced after this many segments, and one more for so many bits of their length.
_TIDIED_AFTER, _BITS_PER_SEGMENT = 16, 64


class Position(NamedTuple):
    """Round t, and how its ties were broken: (player, tied, pick) for each."""

    t: Any
    x: Sequence[Vector]
    y: Sequence[Vector]
    memory: Memories
    ties: tuple[tuple[int, Tied, int], ...] = ()


class _Unforeseen(Exception):
    """A look ahead met a tie that the tiebreak has yet to be asked about."""


class Stepper:
    """Plays one setup's rule. `bits` is the precision, for a run that may need intervals."""

    def __init__(self, setup: Setup, bits: int, chooser: Choosing) -> None:
        self.setup, self.bits, self.chooser = setup, bits or FIRST_BITS, chooser
        self.arena, self.programs = arena_of(setup), setup.programs
        self.players = range(len(self.programs))
        self.moves = [move(p.memory, p.strategy) for p in self.programs]
        self.starts = [list(map(plain, start)) for start in setup.starts]
        self.unit = 1 if (denominator := self.arena.denominator) == 1 else mpq(1, denominator)
        # A round's payoffs are wanted several times: the strategies, and what `facing` gave.
        self.latest: list[Any] = [[None] * len(self.players)] * 3
        self.steps = [plain(constant_step(setup, p)) for p in self.players]
        self.may_enclose, self.first_bits = not setup.is_exact, self.bits

    def opening(self) -> Segment:
        """Round 0."""
        x, y = self.starts, [list(map(plain, dual)) for dual in self.setup.duals]
        (u, _), memory = self.facing(x, 0), []
        for p, program in enumerate(self.programs):
            seen: Seen = (p, self.players[-1 - p], x, y, u, [{}, {}], 0, self._eta(0, p))
            (kept,) = self._called(move(program.initial), seen)
            memory.append({name: _each(plain, value) for name, value in kept.items()})
        return self._segment(self._rounded(Position(0, x, y, memory)), 1, None)

    def resume(self, last: Segment) -> Position:
        """A segment's last round, of which the tiebreak is told."""
        k, kept = last.length - 1, last.memory
        if kept is None:
            raise Undecided("this rule cannot go on from a state that has no memory")
        self._record(last)
        pairs = zip(last.x, last.y, strict=True)
        x = [[play.get(i, 0) for i in range(len(y))] for play, y in pairs]
        if not k:
            return Position(last.t, x, last.y, kept.values)
        return Position(last.t + k, x, moved(last.y, last.v, k), drifted(*kept[:2], k))

    def follow(self, last: Segment, until: int) -> Iterator[Segment]:
        """The segments after `last`, up to but not including round `until`."""
        now, ahead, untidy = self.resume(last), None, _TIDIED_AFTER
        while now.t + 1 < until:
            now = ahead or self._advance(now, asking=True)
            if self.may_enclose:
                now = self._rounded(now)
            elif not (untidy := untidy - 1):
                now = _tidied(now)
                longest = max(map(_length, _numbers(now.x, now.memory)))
                untidy = _TIDIED_AFTER + longest // _BITS_PER_SEGMENT
            length, drift, ahead = self._stay(now, until - now.t)
            segment = self._segment(now, length, drift)
            if k := length - 1:
                y, memory = moved(now.y, segment.v, k), drifted(now.memory, drift, k)
                now = Position(now.t + k, now.x, y, memory)
            yield segment
            self._record(segment)

    def _record(self, segment: Segment) -> None:
        if self.chooser.remembers:
            self.chooser.record([segment.action(p) for p in self.players], segment.length)

    def _stay(self, now: Position, most: int) -> tuple[int, Any, Position | None]:
        """How many rounds are like this one, how memory moves, and the next round if known."""
        if most == 1 or is_interval(now.y[0][0]):
            return 1, None, None
        length, drift, last = 1, None, now
        try:
            # Most stays are short, and a plain round costs far less than one on ramps.
            while length < _PLAIN_ROUNDS:
                after = self._advance(last, asking=False)
                if after.x != now.x or after.ties != now.ties:
                    return length, drift, after
                # The same lists, so that their payoffs are not computed again.
                after = assemble(Position, (after.t, now.x, *after[2:]))
                step = change(last.memory, after.memory)
                if drift is not None and step != drift:
                    return length, drift, after
                length, drift, last = length + 1, step, after
                if length == most:
                    return length, drift, None
            if self._glides(last, drift, span := Span(most - length)):
                length += span.length
        except (_Unforeseen, ExactplayError):
            pass  # the round itself will ask, or raise
        return length, drift, None

    def _glides(self, now: Position, drift: Any, span: Span) -> bool:
        """Whether each round of the span, once that is shortened, leads to another just like it."""
        k, speeds = Ramp((0, 1), span), self.facing(now.x, 0)[1]
        moving = Position(now.t + k, now.x, moved(now.y, speeds, k), drifted(now.memory, drift, k))
        after = self._advance(moving, asking=False)
        found = _numbers(after.x, change(moving.memory, after.memory))
        return (
            after.ties == now.ties
            and Ramp not in map(type, found)
            and (found == _numbers(now.x, drift))
        )

    def _advance(self, now: Position, asking: bool) -> Position:
        """The next round. Unless `asking`, only a tiebreak that cannot notice is consulted."""
        t, x, y, memory, _ = now
        self._now, self._asking = now, asking
        self._ties: tuple[tuple[int, Tied, int], ...] = ()
        (u, v), eta = self.facing(x, t), self._eta(t, 0)
        row = [*map(add, y[0], v[0])]
        if len(x) == 1:
            kept, play = self.move((0, 0, x, y := [row], u, memory, t + 1, eta))
            return assemble(Position, (t + 1, [play], y, [kept], self._ties))
        if self.setup.alternate:
            kept, play = self.move((0, 1, x, [row, y[1]], u, memory, t + 1, eta))
            x, memory = [play, x[1]], [kept, memory[1]]
            u, v = self.facing(x, t)
        y = [row, [*map(add, y[1], v[1])]]
        if not self.setup.alternate:
            kept, play = self.move((0, 1, x, y, u, memory, t + 1, eta))
        eta = eta if self.setup.eta2 is None else self._eta(t, 1)
        kept2, play2 = self.move((1, 0, x, y, u, memory, t + 1, eta))
        return assemble(Position, (t + 1, [play, play2], y, [kept, kept2], self._ties))

    def move(self, seen: Seen) -> tuple[Any, ...]:
        """One player's new memory and strategy."""
        result = self._called(self.moves[seen[0]], seen)
        response = self.programs[seen[0]].response
        if response is None and (problem := _off_simplex(result[1])):
            raise self._error(seen, problem)
        return result

    def _called(self, code: Move, seen: Seen) -> tuple[Any, ...]:
        try:
            return code(self, seen)
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, ExactplayError):
                raise
            raise self._error(seen, str(error)) from None

    def _error(self, seen: Seen, problem: str) -> Exception:
        if type(seen[6]) is Ramp:
            return _Unforeseen()
        source = numbers_seen(self.setup, seen, lambda scores: None)
        return self.setup.originals[seen[0]].blame(source, seen[6], problem)

    def respond(self, player: int, scores: Vector) -> list[int]:
        """A best response."""
        top = max(scores) if any(map(is_interval, scores)) else largest(scores)
        tied = tuple([i for i, score in enumerate(scores) if score is top or score == top])
        action, now = tied[0], self._now
        if len(tied) > 1:
            if not self._asking and not self.chooser.steady:
                raise _Unforeseen
            action = self.chooser.choose(player, tied, action_of(now.x[player]), now.t + 1)
            self._ties += ((player, tied, action),)
        return self.vertex(player, action)

    def given_move(self, t: Any) -> list[Any]:
        """The strategy of an opponent who has no rule."""
        return self.setup.opponent.at(t, self._now.x)  # type: ignore[union-attr]

    def vertex(self, player: int, action: int) -> list[int]:
        """The strategy that plays one action."""
        x = [0] * self.arena.sizes[player]
        x[action] = 1
        return x

    def payoffs(self, player: int, against: Vector) -> Vector:
        """What each action earns against any vector."""
        unit, columns = self.unit, self.arena.columns[player]
        if is_long(against):
            products = self.arena.products(player, against)
            return products if type(unit) is int else [*map(mul, products, repeat(unit))]
        totals: list[Any] = [0] * self.arena.sizes[player]
        for j, weight in enumerate(against):
            if type(weight) not in RATIONAL or weight:
                weight = weight if type(unit) is int else weight * unit
                for i, value in columns[j]:
                    totals[i] += weight * value
        return totals

    def facing(self, x: Sequence[Vector], t: Any) -> tuple[list[Vector], list[Vector]]:
        """Each player's payoffs against the other's strategy in round t, and what y gains."""
        before, u, v = self.latest
        if x is not before:
            u, v = [*u], [*v]
            for p in self.players:
                # Where η changes, so do the lists that hold the strategies, in every round.
                if (against := x[-1 - p]) is not before[-1 - p]:
                    enclosed = self.may_enclose and self._enclosed_payoffs(p, against)
                    u[p] = v[p] = enclosed or self.payoffs(p, against)
                    if type(eta := self._eta(t, p)) is not int or eta != 1:
                        v[p] = [*map(mul, u[p], repeat(eta))]
            self.latest = [x, u, v]
        return u, v

    def _enclosed_payoffs(self, player: int, against: Vector) -> Vector | None:
        if not all(is_interval(p) or not p for p in against):
            return None
        arena = self.arena
        totals = combined(against, arena.columns[player], arena.sizes[player], self.bits)
        return totals if arena.denominator == 1 else [total * self.unit for total in totals]

    def _eta(self, t: Any, player: int) -> Any:
        if (eta := self.steps[player]) is not None:
            return eta
        return functions.enclosed(mpq(1, t + 1), self.bits).sqrt()

    def _rounded(self, now: Position) -> Position:
        """The position in intervals, once exact values are impossible or too long."""
        if not self.may_enclose:
            return now
        if not is_interval(now.y[0][0]) and not self.setup.irrational:
            longest = _LONGEST_EXACT if self.bits >= FIRST_BITS else _LONGEST_ROUGH
            if max(map(_length, _numbers(now.x, now.memory))) <= longest:
                return now

        good = min((v.good_bits() for dual in now.y for v in dual if is_interval(v)), default=None)
        if good is not None:
            if good < GOOD_BITS * min(self.first_bits, FIRST_BITS) // FIRST_BITS:
                error = Imprecise(f"{self.first_bits}-bit intervals grow too wide by t = {now.t}")
                error.t = now.t
                raise error
            if FIRST_BITS <= good <= self.bits - 2 * _SPARE_BITS:
                self.bits -= _SPARE_BITS
        bits = self.bits

        def around(value: Any) -> Any:
            if type(value) is not Interval:
                return functions.enclosed(value, bits)
            return value if value.bits == bits else Interval(value.ends, bits)

        x = [[around(p) if may_be_positive(p) else 0 for p in play] for play in now.x]
        memory = [{q: _each(around, value) for q, value in kept.items()} for kept in now.memory]
        return Position(now.t, x, [[*map(around, dual)] for dual in now.y], memory, now.ties)

    def _segment(self, now: Position, length: int, drift: Any) -> Segment:
        t, x, y, memory, ties = now
        sparse, speeds = [*map(support, x)], self.facing(x, t)[1]
        tied: list[Tied] = [()] * len(x)
        picks: tuple[int, ...] = ()
        for player, actions, pick in ties:
            tied[player] = actions if pick in sparse[player] else tied[player]
            picks += (pick,)
        kept = assemble(Memory, (memory, drift, picks))
        return assemble(Segment, (t, length, sparse, 1, y, speeds, 1, tied, kept))


def action_of(x: Vector) -> int | None:
    """The action that a strategy is sure to play."""
    played = support(x)
    return next(iter(played)) if len(played) == 1 else None


def support(x: Vector) -> dict[int, Any]:
    """A strategy's probabilities by action, without those that are surely 0."""
    return {i: p for i, p in enumerate(x) if (type(p) not in RATIONAL and is_interval(p)) or p}


def _tidied(now: Position) -> Position:
    """The same round, with each vector over its least denominator."""
    memory = [
        {q: Row(tidied(v)) if type(v) is Row else tidied([v])[0] for q, v in kept.items()}
        for kept in now.memory
    ]
    return Position(now.t, [*map(tidied, now.x)], [*map(tidied, now.y)], memory, now.ties)


def _each(apply: Any, value: Any) -> Any:
    return Row(map(apply, value)) if type(value) is Row else apply(value)


def _numbers(vectors: Sequence[Vector], memory: Memories) -> list[Any]:
    numbers = [value for vector in vectors for value in vector]
    for kept in memory:
        for value in kept.values():
            numbers += value if type(value) is Row else (value,)
    return numbers


def _length(value: Any) -> int:
    if isinstance(value, Surd):
        return max(_length(value.a), _length(value.b))
    top, bottom = terms_of(value)
    return int(bottom.bit_length() + top.bit_length() // 8)


def _off_simplex(x: Vector) -> str | None:
    """Why a vector is certainly no strategy."""
    if FRACTIONS.issuperset(map(type, x)) and min(x) >= 0 and sum(x) == 1:
        return None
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
