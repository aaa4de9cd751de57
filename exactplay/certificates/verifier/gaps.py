"""Every tiebreak of Fictitious Play, where a state is how far each action trails its player's best.

A best response gains regret only as it is overtaken, so regret never falls; and an edge, which
holds one choice until the next tie or change of leader, gains in its last round alone.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import lcm, prod
from typing import Any

from exactplay.certificates.verifier.arithmetic import (
    Json,
    Refused,
    Rejected,
    Scalar,
    number,
    require,
    shown,
    whole,
)
from exactplay.certificates.verifier.closure import Arrival, Space
from exactplay.certificates.verifier.replay import Replay


def has_gaps(run: Replay) -> bool:
    """Whether each round plays a best response to the sum of the payoffs so far."""
    no_prior = all(value == 0 for dual in run.duals for value in dual)
    return run.leader == "best_response" and run.eta is not None and no_prior and not run.alternate


class GapSpace(Space):
    """Gaps and regrets are counted in units of 1/`scale`. The column player's gaps come last."""

    def __init__(self, run: Replay, sign: int, bound: Scalar, symmetries: Json) -> None:
        self.sign, self.T, self.latest, first = sign, run.T, 0, run.regret(0)
        sizes, opening = run.sizes, run.rounds[0].payoffs
        self.players = [range(sizes[0]), range(sizes[0], sum(sizes))][: len(sizes)]
        # What action i earns against action j, both numbered along the one row of gaps.
        cells = {
            (own[i], other[j]): value
            for p, (own, other) in enumerate(zip(self.players, self.players[::-1], strict=True))
            for j, column in run.game.columns[p].items()
            for i, value in column
        }
        gaps = [max(payoffs) - value for payoffs in opening for value in payoffs]
        # A number that is not a fraction has no denominator, so such a file is refused here.
        values: list[Any] = [*cells.values(), *gaps, first, bound]
        self.scale = lcm(*(value.denominator for value in values))
        *units, self.first, self.bound = (int(value * self.scale) for value in values)
        self.cells, self.root = dict(zip(cells, units, strict=False)), units[len(cells) :]
        require(isinstance(symmetries, list), "symmetries must be a list", Refused)
        self.symmetries = [*map(self.symmetry, symmetries)]
        bits = self.T.bit_length() + max(map(int.bit_length, [self.scale, *self.cells.values()]))
        self.cost = (4 + len(gaps) * (5 + len(symmetries)) // 12) * (1 + (bits // 2000) ** 2)
        self.closing: dict[tuple[int, ...], list[int]] = {}

    def symmetry(self, listed: Json) -> list[int]:
        self.charge(len(self.cells) + len(self.root))
        order = [whole(action) - 1 for action in listed]
        images = [action for own in self.players for action in sorted(order[own.start : own.stop])]
        permutes = images == [*range(len(self.root))] and len(order) == len(images)
        require(permutes, "a symmetry does not permute each player's actions")
        keeps = all(self.cells.get((order[i], order[j])) == a for (i, j), a in self.cells.items())
        require(keeps, "a symmetry changes the payoffs")
        return order

    def read(self, regret: str) -> Scalar:
        value: Any = number(regret) * self.scale
        return int(value) if value.denominator == 1 else Fraction(value)

    def opening(self) -> Iterator[Arrival]:
        return self.arrive(0, self.first, self.root)

    def onward(self, arrival: Arrival) -> Iterator[Arrival]:
        t, regret, _, gaps = arrival
        for _, rounds, gain, after in self.edges(gaps):
            if not rounds or t + rounds > self.T:
                self.stays(regret)
            else:
                yield from self.arrive(t + rounds, regret + gain, after)

    def edges(self, gaps: list[int]) -> Iterator[tuple[tuple[int, ...], int, int, list[int]]]:
        """Each choice, its rounds (0 if it holds for ever), its gain, and the gaps after it."""
        tied = [[action for action in own if not gaps[action]] for own in self.players]
        self.charge(self.cost * prod(map(len, tied)))
        for move in product(*tied):
            closing, rounds = self.closing.get(move) or self.speeds(move), 0
            for action, (gap, speed) in enumerate(zip(gaps, closing, strict=True)):
                if gap <= speed and action not in move:
                    rounds = 1
                elif speed > 0 and (not rounds or gap < rounds * speed):
                    rounds = -(-gap // speed)
            after, gain = [gap - rounds * v for gap, v in zip(gaps, closing, strict=True)], 0
            for own in self.players:
                if lead := -min(after[own.start : own.stop]):
                    after[own.start : own.stop] = [after[action] + lead for action in own]
                    gain += lead
            # A symmetric learner stands for both players.
            yield move, rounds, gain * 2 // len(move), after

    def speeds(self, move: tuple[int, ...]) -> list[int]:
        """How fast each action gains on the one that its player has chosen."""
        self.charge(len(self.root))
        self.closing[move] = [
            self.cells.get((action, other), 0) - self.cells.get((chosen, other), 0)
            for own, chosen, other in zip(self.players, move, move[::-1], strict=True)
            for action in own
        ]
        return self.closing[move]

    def arrive(self, t: int, regret: int, gaps: list[int]) -> Iterator[Arrival]:
        self.latest = max(self.latest, t)
        if t == self.T or (self.sign > 0 and regret > self.bound):
            self.stays(regret)
        # For the least regret, a run that has reached the bound is of no more concern.
        if t < self.T and (self.sign > 0 or regret < self.bound):
            least = min([gaps, *([gaps[action] for action in p] for p in self.symmetries)])
            yield Arrival(t, regret, " ".join(map(str, least)), least)

    def stays(self, regret: int) -> None:
        """Some run has this regret in round T, or for the greatest regret, at least this."""
        if self.sign * regret > self.sign * self.bound:
            value, side = shown(Fraction(regret, self.scale)), "more" if self.sign > 0 else "less"
            raise Rejected(f"another tiebreak gives {side} regret, {value}")
