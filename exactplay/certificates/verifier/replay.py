"""The run that a certificate describes, played again from its rule's lines."""

import ast
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import Any

from exactplay.certificates.verifier.arithmetic import (
    ONE,
    ZERO,
    Json,
    Line,
    Refused,
    Rejected,
    Scalar,
    Vector,
    along,
    dot,
    enclose,
    first_value,
    is_zero,
    largest,
    precision,
    quotient,
    require,
    shown,
    size,
    vector,
    whole,
)
from exactplay.certificates.verifier.description import Description, Lines
from exactplay.certificates.verifier.expressions import Evaluator, Value, entry_of
from exactplay.certificates.verifier.history import KEPT_EVERY, History, Memory, Round
from exactplay.certificates.verifier.ratios import Ratio, eased
from exactplay.certificates.verifier.strategies import (
    TIEBREAKS,
    potential,
    pure,
    strategy,
)


class Turn(Evaluator):
    """One player's lines, with both players as they stand in `now`."""

    def __init__(self, run: "Replay", lines: Lines, player: int, now: Round, t: Scalar) -> None:
        super().__init__(run.digits, run.spend if run.is_costly else lambda *_: None)
        self.run, self.lines, self.player, self.now, self.t = run, lines, player, now, t
        self.known: Memory = {}

    def whose(self, who: str) -> int:
        return {"me": self.player, "other": len(self.now.x) - 1 - self.player}[who]

    def named(self, name: str, indices: Vector) -> Value:
        if name not in self.known:
            self.known[name] = (
                self.value(self.lines[name]) if name in self.lines else self.read(name)
            )
        value = self.known[name]
        for index in indices:
            value = entry_of(value, index)
        return value

    def read(self, name: str) -> Value:
        if name in ("eta", "t"):
            return self.run.step(self.now.t, self.player) if name == "eta" else self.t + ZERO
        if name == "move":
            return self.run.move(self.t)
        who, _, what = name.partition(".")
        p, now = self.whose(who), self.now
        if what == "payoff":
            return self.run.payoffs(p, now.x[-1 - p])
        return (now.memory[p] | {"x": now.x[p], "y": now.y[p], "start": self.run.starts[p]})[what]

    def special(self, name: str, arguments: Sequence[ast.expr]) -> Vector:
        require(name != "fault", f"the rule raises an error at t = {shown(first_value(self.t))}")
        (given,) = map(self.value, arguments)
        if name in ("me.payoffs", "other.payoffs"):
            return self.run.payoffs(self.whose(name.partition(".")[0]), given)
        p = self.whose({"best_response": "me", "their_response": "other"}[name])
        require(len(given) == len(self.now.x[p]), "a response has the wrong length", Refused)
        top = max(given) if precision(given) else largest(given)
        tied = [i for i, value in enumerate(given) if value is top or value == top]
        action = self.run.choose(p, tied, self.now.x[p], self.t) if tied[1:] else tied[0]
        return [ONE if i == action else ZERO for i in range(len(given))]


class Replay(Description):
    """The run that a certificate describes, for rounds up to `through`."""

    def __init__(self, certificate: Json, eta: str, through: int) -> None:
        super().__init__(certificate, eta, through)
        require(isinstance(certificate["choices"], list), "choices must be a list", Refused)
        self.choices, self.ties, self.is_long = certificate["choices"], 0, False
        self.agreeing, self.rounds = list(TIEBREAKS), History(self.again)
        self.latest: list[tuple[Vector | None, Vector]] = [(None, [])] * 2
        self.play()

    def payoffs(self, player: int, against: Vector) -> Vector:
        if self.latest[player][0] is not against:
            require(len(against) == self.sizes[-1 - player], "payoffs: wrong length", Refused)
            totals: Vector = [ZERO] * self.sizes[player]
            for j, p in enumerate(against):
                for i, value in [] if is_zero(p) else self.game.columns[player].get(j, []):
                    self.spend([p])
                    totals[i] += value * p
            self.latest[player] = against, totals
        return self.latest[player][1]

    def choose(self, player: int, tied: list[int], before: Vector, t: Scalar) -> int:
        require(not isinstance(t, Line), "a jump stops at a tie")
        where = f"step t = {shown(t)}"
        require(self.ties < len(self.choices), f"{where}: there is a tie, but no choice is left")
        action, self.ties = whole(self.choices[self.ties]) - 1, self.ties + 1
        require(action in tied, f"{where}: action {shown(action + 1)} is not among the tied")
        takes = {rule: TIEBREAKS[rule](tied, pure(before), len(before)) for rule in self.agreeing}
        self.agreeing = [rule for rule, taken in takes.items() if taken == action]
        if self.tiebreak != "script":
            obeyed = self.takes(self.ties - 1, player, tied, pure(before)) == action
            require(obeyed, f"{where}: the rule {self.tiebreak[:100]} does not take {action + 1}")
        return action

    def takes(self, index: int, player: int, tied: list[int], before: int | None) -> int | None:
        """What the tiebreak chooses at the tie of this index, unless it is just `script`."""
        if self.written:
            return self.written.takes(index, player, tied, before)
        return TIEBREAKS[self.tiebreak](tied, before, self.sizes[player])

    def play(self) -> None:
        now = self.opening()
        self.keep(now)
        while now.t < self.through:
            self.budget.reach(now.t)
            met, after = self.ties, self.advance(now)
            # A jump is dear to try on long numbers, and seldom succeeds.
            is_due = not self.is_long or now.t % KEPT_EVERY < 4
            steady = now.t and met == self.ties and self.has_constant_steps and is_due
            if steady and not any(map(precision, after.x + after.y)) and after.x == now.x:
                now = self.glide(now, after)
            else:
                now = self.keep(after)
        left_over = f"choices are left over after round {shown(self.through)}"
        require(self.ties == len(self.choices), left_over)
        self.budget.finish()

    def keep(self, now: Round) -> Round:
        self.rounds.append(now := self.settled(now), self.ties)
        return now

    def settled(self, now: Round) -> Round:
        """A round with its long numbers rounded, if the file says so, or else made quick to add."""
        self.spend([value for y in now.y for value in y], 2)
        if now.t >= self.rounded_from:
            rounded = _mapped(lambda v: enclose(v, self.digits) if size(v) > 500 else v, now[1:7])
            return Round(now.t, *rounded)
        if now.t % KEPT_EVERY == KEPT_EVERY - 1:
            return Round(now.t, *_mapped(self.eased, now[1:7]))
        return now

    def eased(self, value: Scalar) -> Scalar:
        quick: Scalar = eased(value)
        self.is_long |= isinstance(quick, Ratio)
        return quick

    def again(self, before: Round, t: int, ties: int) -> Round:
        self.ties = ties
        return self.settled(self.advance(self.later(before, t - 1 - before.t)))

    def opening(self) -> Round:
        zeros: list[Vector] = [[ZERO] * n for n in self.sizes]
        players = range(len(zeros))
        payoffs = [self.payoffs(p, self.starts[-1 - p]) for p in players]
        now = Round(
            0, self.starts, self.duals, [{} for _ in zeros], payoffs, zeros, [ZERO] * len(zeros)
        )
        if "bare" in self.certificate:
            require(len(zeros) == 1 and self.leader, "a bare state needs a symmetric map of y")
            y = vector(self.certificate["bare"]["y"])
            require(len(y) == self.sizes[0] and self.through, "the bare state does not fit")
            return self.advance(now._replace(x=zeros, y=[y], payoffs=zeros))
        return now._replace(memory=[self.outputs(self.initial[p], p, now, 0) for p in players])

    def outputs(self, lines: Lines, player: int, now: Round, t: Scalar) -> Memory:
        turn = Turn(self, lines, player, now, t)
        return {name[5:]: turn.named(name, []) for name in lines if name.startswith("next.")}

    def advance(self, now: Round) -> Round:
        """The next round. In alternation the column player sees the row player's new strategy."""
        x, y, memory, players = list(now.x), list(now.y), list(now.memory), range(len(now.x))
        for movers in [[0], [1]] if self.alternate else [players]:
            for p in movers:
                y[p] = along(y[p], self.payoffs(p, x[-1 - p]), self.step(now.t, p))
            seen = Round(now.t, list(x), y, list(memory), [], [], [])
            for p in movers:
                memory[p] = self.outputs(self.lines[p], p, seen, now.t + 1)
                if self.responses[p] is None:
                    strategy(
                        memory[p]["x"], self.sizes[p], f"x at t = {shown(first_value(now.t) + 1)}"
                    )
                new = memory[p].pop("x")
                require(len(new) == self.sizes[p], "a strategy has the wrong length", Refused)
                x[p] = x[p] if all(a is b for a, b in zip(new, x[p], strict=True)) else new
        if isinstance(now.t, Line):
            return now._replace(x=x, memory=memory)
        payoffs = [self.payoffs(p, x[-1 - p]) for p in players]
        return Round(now.t + 1, x, y, memory, payoffs, *self.totals(now, 1))

    def glide(self, now: Round, after: Round) -> Round:
        """`after` repeats `now`. Find how many more rounds do, by playing them all at once."""
        reach = [self.through - now.t]
        try:
            drift = _mapped(lambda new, old: new - old, after.memory, now.memory)
            moving = self.later(now._replace(drift=drift), k := Line(ZERO, ONE, reach))
            stepped = self.advance(moving)
            expected = _mapped(lambda old, d: old + d * (k + 1), now.memory, drift)
            misses: list[Scalar] = []
            _mapped(
                lambda a, b: misses.append(a - b), [stepped.x, stepped.memory], [now.x, expected]
            )
        except Rejected:
            return self.keep(after)
        if reach[0] == 1 or not all(map(is_zero, misses)):
            return self.keep(after)
        self.rounds.append(after := after._replace(drift=drift), self.ties)
        return self.later(after, reach[0] - 1)

    def totals(self, now: Round, steps: Scalar) -> tuple[list[Vector], Vector]:
        sides = list(zip(now.x, now.payoffs, now.played, now.earned, strict=True))
        played = [along(before, x, steps) for x, _, before, _ in sides]
        return played, [before + dot(x, payoffs) * steps for x, payoffs, _, before in sides]

    def later(self, now: Round, steps: Scalar) -> Round:
        """A later round of the same stay."""
        if is_zero(steps):
            return now
        y = [along(y, now.payoffs[p], self.step(now.t, p) * steps) for p, y in enumerate(now.y)]
        memory = _mapped(lambda old, d: old + d * steps, now.memory, now.drift)
        return Round(
            now.t + steps, now.x, y, memory, now.payoffs, *self.totals(now, steps), now.drift
        )

    def at(self, t: Any) -> Round:
        first = t.a if isinstance(t, Line) else t
        replayed = self.rounds[0].t <= first <= self.through and first == int(first)
        require(
            replayed and (not isinstance(t, Line) or t.b == 1),
            f"t = {shown(first)} is not replayed",
        )
        index = bisect_right(times := self.rounds.times, first)
        if isinstance(t, Line):
            end = times[index] if index < len(times) else self.through + 1
            t.reach[0] = min(t.reach[0], int(end - first))
            t = first if t.reach[0] == 1 else t
        start = self.rounds[index - 1]
        return self.later(start, (t if isinstance(t, Line) else int(t)) - start.t)

    def energy(self, y: Vector, player: int = 0) -> Scalar:
        return potential(self.responses[player], y, self.digits)

    def sought(self, t: Scalar) -> Scalar:
        """The regret that a search goes by: against any opponent, the row player's."""
        return self.regret(t, 0 if self.is_against_any else None)

    def regret(self, t: Scalar, player: int | None = None) -> Scalar:
        """By its definition, over rounds 0..t; with no player, both players' together."""
        if player is None:
            return self.regret(t, 0) + self.regret(t, len(self.sizes) - 1)
        played, earned = self.totals(self.at(t), 1)
        if "bare" in self.certificate:
            now = self.at(t)
            return quotient(largest(along(now.y[0], now.payoffs[0], self.eta)), self.eta)
        return largest(self.payoffs(player, played[-1 - player])) - earned[player]


def _mapped(apply: Callable[..., object], *nested: Any) -> Any:
    if isinstance(nested[0], dict):
        return {name: _mapped(apply, *(part[name] for part in nested)) for name in nested[0]}
    if isinstance(nested[0], list | tuple):
        return [_mapped(apply, *parts) for parts in zip(*nested, strict=True)]
    return apply(*nested)
