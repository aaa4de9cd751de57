"""Every tiebreak of any rule, a round at a time. An entry stands where the next round has a tie."""

import ast
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from exactplay.certificates.verifier.arithmetic import (
    ZERO,
    Json,
    Line,
    Refused,
    Rejected,
    Root,
    Scalar,
    Vector,
    number,
    precision,
    require,
    shown,
)
from exactplay.certificates.verifier.closure import Arrival, Space
from exactplay.certificates.verifier.history import Round
from exactplay.certificates.verifier.predicates import Predicate
from exactplay.certificates.verifier.replay import Replay

Lookahead = tuple[Round, ...]


class Branching(Replay):
    """A rule whose ties are broken in every way. `at` sees only the rounds in `window`."""

    def __init__(self, certificate: Json) -> None:
        super().__init__(certificate | {"choices": []}, certificate["setup"]["eta"], 0)
        require(self.has_constant_steps, "a table needs a constant eta", Refused)
        self.through = self.T
        self.window: Lookahead = (self.rounds[0],)
        self.picks: list[int] = []
        self.met: list[list[int]] = []

    def choose(self, player: int, tied: list[int], before: Vector, t: Scalar) -> int:
        require(not isinstance(t, Line), "a jump stops at a tie")
        self.met.append(tied)
        self.picks += tied[:1] * (len(self.picks) < len(self.met))
        return self.picks[len(self.met) - 1]

    def successors(self, now: Round) -> list[Round]:
        found, scripts = [], [list[int]()]
        while scripts:
            script = scripts.pop()
            self.picks, self.met = list(script), []
            found.append(after := self.advance(now))
            self.spend([value for y in after.y for value in y], 12)
            for depth in range(len(script), len(self.met)):
                scripts += [[*self.picks[:depth], pick] for pick in self.met[depth][1:]]
        return found

    def keep(self, now: Round) -> Round:
        """No run is stored but its round 0."""
        return now if self.rounds.times else super().keep(now)

    def at(self, t: Any) -> Round:
        return self.window[int(t - self.window[0].t)]


class RoundSpace(Space):
    """A state has all that the rule can read, in each round of a window of 1 + `ahead` rounds."""

    # How many players' duals the future can depend on.
    ahead, duals = 0, 2

    def __init__(self, run: Branching) -> None:
        self.run = run

    def judge(self, t: int) -> None:
        """Reject the run in the window if it breaks the bound in round t."""
        raise NotImplementedError

    def past(self, t: int) -> tuple[Scalar, list[Scalar | Vector]]:
        """An entry's regret, and what else of the rounds up to t the bound depends on."""
        raise NotImplementedError

    def skip(self, window: Lookahead, following: Lookahead) -> Lookahead:
        """The next window that has to be judged, given that no tie leads to the following one."""
        return following

    def read(self, regret: str) -> Scalar:
        return number(regret)

    def opening(self) -> Iterator[Arrival]:
        windows: list[Lookahead] = [(self.run.rounds[0],)]
        for _ in range(self.ahead):
            windows = [(*w, after) for w in windows for after in self.run.successors(w[-1])]
        for window in windows:
            yield from self.until_a_tie(window)

    def onward(self, arrival: Arrival) -> Iterator[Arrival]:
        for window in arrival.node:
            yield from self.until_a_tie(window)

    def until_a_tie(self, window: Lookahead) -> Iterator[Arrival]:
        while True:
            self.run.window, t = window, window[0].t
            self.judge(t)
            if t == self.run.T:
                return
            following = [(*window[1:], after) for after in self.run.successors(window[-1])]
            if following[1:]:
                regret, values = self.past(t)
                for now in window:
                    kept = [memory[name] for memory in now.memory for name in sorted(memory)]
                    values += [*now.x, *now.y[: self.duals], *kept]
                yield Arrival(t, regret, " ".join(map(exact_text, values)), following)
                return
            window = self.skip(window, following[0])

    def shortfalls(self) -> list[Vector]:
        """How far each action's total payoff trails the best. It settles how regret goes on."""
        played, _ = self.run.totals(self.run.window[0], 1)
        totals = [self.run.payoffs(p, played[-1 - p]) for p in range(len(played))]
        return [[max(each) - value for value in each] for each in totals]


class RegretSpace(RoundSpace):
    """Regret may fall, so only runs in one round are compared: t is part of the state."""

    def __init__(self, run: Branching, sign: int, bound: Scalar) -> None:
        super().__init__(run)
        self.sign, self.bound = sign, bound
        reads_other = any("other.y" in ast.unparse(tree) for tree in run.lines[0].values())
        self.duals = 1 if run.is_against_any and not reads_other else 2

    def judge(self, t: int) -> None:
        if t == self.run.T and ((regret := self.run.sought(t)) - self.bound) * self.sign > 0:
            side = "more" if self.sign > 0 else "less"
            raise Rejected(f"another tiebreak gives {side} regret, {shown(regret)}")

    def skip(self, window: Lookahead, following: Lookahead) -> Lookahead:
        (now,), (after,) = window, following
        stays = now.t and not precision([p for x in after.x for p in x]) and after.x == now.x
        return (self.run.glide(now, after),) if stays else following

    def past(self, t: int) -> tuple[Scalar, list[Scalar | Vector]]:
        return self.run.sought(t), [t, *self.shortfalls()[: 2 - self.run.is_against_any]]


class ClaimSpace(RoundSpace):
    """Unless t is read, the earliest arrival at a state has all the futures of the later ones."""

    def __init__(self, run: Branching, predicate: str, since: int) -> None:
        super().__init__(run)
        self.predicate, self.since = Predicate(run, predicate), since
        self.ahead = self.predicate.ahead
        nodes = (node for lines in run.lines for tree in lines.values() for node in ast.walk(tree))
        names = self.predicate.reads | {getattr(node, "id", "") for node in nodes}
        self.timed = not names.isdisjoint(("t", "move"))

    def judge(self, t: int) -> None:
        if t >= self.since and not self.predicate.holds(t):
            raise Rejected(f"under some tiebreak the predicate is false at t = {shown(t)}")

    def past(self, t: int) -> tuple[Scalar, list[Scalar | Vector]]:
        run, reads = self.run, self.predicate.reads
        values: list[Scalar | Vector] = [t if self.timed else min(t, self.since)]
        if reads & {"played", "played2"}:
            values += run.window[0].played
        whose = {"regret": None, "row_regret": 0, "column_regret": len(run.sizes) - 1}
        if regrets := [run.regret(t, player) for name, player in whose.items() if name in reads]:
            values += [*regrets, *self.shortfalls()]
        return ZERO, values


def exact_text(value: object) -> str:
    """A number or a vector. Different values have different texts."""
    if isinstance(value, list):
        return ",".join(map(exact_text, value))
    if isinstance(value, Root):
        sign = "-" if value.b < 0 else "+"
        return f"{value.a} {sign} {abs(value.b)}*sqrt({value.d})" if value.b else str(value.a)
    require(isinstance(value, Fraction | int), "a table needs exact numbers", Refused)
    return str(value)
