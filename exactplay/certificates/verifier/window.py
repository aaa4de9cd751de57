"""A few rounds of a rule as forms: the first rounds of a run, or any rounds in a row."""

import ast
from collections.abc import Sequence
from typing import NamedTuple

from exactplay.certificates.verifier.arithmetic import Refused, require
from exactplay.certificates.verifier.formal import Formal
from exactplay.certificates.verifier.forms import Form, Signs, unknown
from exactplay.certificates.verifier.points import Point, Points

_MOST_ROUNDS = 12
# One player's x, y and memories.
Holding = dict[str, Form]


class Play(NamedTuple):
    """The runs that a proof is about. `eta` is 1, constant or 1/sqrt(T)."""

    initial: dict[str, ast.expr]
    lines: dict[str, ast.expr]
    games: str
    symmetric: bool
    alternate: bool
    any_opponent: bool
    any_dual: bool
    eta: str
    # The map that always gives the strategy, if there is one.
    response: str | None
    # Whether y is to be written in terms of the strategies played, which costs further points.
    counts_play: bool = False
    # The forms that the hypotheses make positive or, if the flag is not set, never negative.
    slacks: Sequence[tuple[Form, bool]] = ()
    # Those of x and the memories that are a strategy in every round.
    strategies: frozenset[str] = frozenset()


class Window(Points):
    """With a `depth`, round k is t + k for any t ≥ `first`, and round -depth is any state."""

    def __init__(self, play: Play, first: int = 0, depth: int | None = None) -> None:
        super().__init__(play.games, Signs(first))
        self.signs.assume(play.slacks)
        self.play, self.is_opening, self.earliest = play, depth is None, -(depth or 0)
        self.eta = Form.of(1) if play.eta == "1" else unknown("eta")
        self.choices: dict[int, list[Form]] = {}
        self.rounds: list[list[Holding]] = []

    def time(self, k: int) -> Form:
        return Form.of(k) if self.is_opening else unknown("t") + Form.of(k)

    def whose(self, player: int) -> int:
        return 0 if self.play.symmetric else player

    def free(self, label: str, k: int | None, space: int | None, mass: Form | None = None) -> Form:
        """A vector or a number of which nothing is known but its mass."""
        if space is None:
            return Form.of(1, (), (label, k))
        return self.made((label, k), Point(space, mass=mass, label=label, round=k))

    def fixed_strategy(self, name: str, player: int) -> Form:
        return self.free(name + "2" * player, None, self.spaces[player], Form.of(1))

    def start(self, player: int) -> Form:
        return self.fixed_strategy("start", self.whose(player))

    def dual(self, player: int) -> Form:
        space = self.spaces[player := self.whose(player)]
        return (
            self.free("dual" + "2" * player, None, space) if self.play.any_dual else Form({}, space)
        )

    def equilibrium(self, player: int) -> Form:
        is_solved = self.games not in ("any", "identical-interest")
        require(is_solved, "only a constant-sum game has an equilibrium here", Refused)
        # In a skew game each player's optimal strategy answers itself.
        pair = [
            self.fixed_strategy("equilibrium", p)
            for p in ([player] * 2 if self.is_skew else (0, 1))
        ]
        for p, x in enumerate(pair):
            if point := self.point_of(x):
                point.made_by, point.of = "equilibrium", self.payoffs(p, pair[1 - p])
        return pair[player]

    def played(self, player: int, k: int) -> Form:
        """The sum of a player's strategies before round k."""
        player, known = self.whose(player), self.is_learner(player) <= ("x" in self.play.strategies)
        total, label = Form({}, self.spaces[player]), f"played{'2' * player}[{{}}]"
        if not self.is_opening:
            mass = self.time(self.earliest) if known else None
            total = self.free(label, self.earliest, self.spaces[player], mass)
        return sum((self.at(r)[player]["x"] for r in range(self.earliest, k)), total)

    def is_learner(self, player: int) -> bool:
        return not (player and self.play.any_opponent)

    def at(self, k: int) -> list[Holding]:
        """Round k, for each player who differs from the other."""
        require(0 <= k - self.earliest <= _MOST_ROUNDS, "it reads a round too far off", Refused)
        if not self.rounds:
            self.rounds.append(self._opening() if self.is_opening else self._any_state())
        while (last := self.earliest + len(self.rounds) - 1) < k:
            self.rounds.append(self._after(self.rounds[-1], last))
        return self.rounds[k - self.earliest]

    def _opening(self) -> list[Holding]:
        players = range(2 - self.play.symmetric)
        now = [
            {"x": self.start(p)} | ({"y": self.dual(p)} if self.is_learner(p) else {})
            for p in players
        ]
        return [now[p] | self._outputs(self.play.initial, p, now, 0) for p in players]

    def _any_state(self) -> list[Holding]:
        k, now = self.earliest, []
        for p, first in enumerate(Window(self.play).at(0)):
            is_strategy = self.play.strategies if self.is_learner(p) else {"x"}
            now.append(
                {
                    name: self.free(
                        label_of(name, p), k, v.space, Form.of(1) if name in is_strategy else None
                    )
                    for name, v in first.items()
                    if name != "y"
                }
            )
        for p in filter(self.is_learner, range(len(now))):
            if not self.play.counts_play:
                now[p]["y"] = self.free(label_of("y", p), k, self.spaces[p])
                continue
            met = self.played(1 - p, k)
            met += now[0]["x"] - self.start(0) if p and self.play.alternate else Form({}, met.space)
            now[p]["y"] = self.dual(p) + self.eta * self.payoffs(p, met)
        return now

    def _after(self, before: list[Holding], k: int) -> list[Holding]:
        """In alternation the column player sees the row player's new strategy."""
        now = list(before)
        for movers in [[0], [1]] if self.play.alternate else [[*range(len(now))]]:
            for p in filter(self.is_learner, movers):
                now[p] = now[p] | {"y": now[p]["y"] + self.eta * self.payoffs(p, now[-1 - p]["x"])}
            seen = list(now)
            for p in movers:
                now[p] = now[p] | self._outputs(self.play.lines, p, seen, k + 1)
        return now

    def _outputs(self, lines: dict[str, ast.expr], p: int, seen: list[Holding], k: int) -> Holding:
        if not self.is_learner(p):
            return (
                {"x": self.free("x2[{}]", k, self.spaces[1], Form.of(1))}
                if lines is self.play.lines
                else {}
            )
        turn = _FormalTurn(self, lines, p, seen, k)
        outputs = {name[5:]: turn.named(name, []) for name in lines if name.startswith("next.")}
        for name, value in outputs.items():
            was = seen[p].get(name, value)
            require(name != "y" and was.space == value.space, "a memory changes its kind", Refused)
            if (point := self.point_of(value)) and (point.label or "choice").startswith("choice"):
                point.label, point.round = label_of(name, p), k
        return outputs


def label_of(name: str, player: int) -> str:
    two = "2" * player
    return f"{name}{two}[{{}}]" if name in ("x", "y") else f"memory{two}[{name!r}][{{}}]"


def with_strategies(play: Play) -> Play:
    """With what is a strategy in round 0, and in each round after one in which all those are."""
    names, opening = None, Window(play)
    kept = {name for name in opening.at(0)[0] if _is_strategy_in(opening, 0, name)} - {"y"}
    while kept != names:
        window = Window(play := play._replace(strategies=(names := frozenset(kept))), 0, 0)
        kept = {name for name in names if _is_strategy_in(window, 1, name)}
    return play


def _is_strategy_in(window: Window, k: int, name: str) -> bool:
    return all(window.is_strategy(own[name]) for own in window.at(k) if name in own)


class _FormalTurn(Formal):
    """One player's lines, in choosing round k."""

    def __init__(
        self, window: Window, lines: dict[str, ast.expr], player: int, seen: list[Holding], k: int
    ) -> None:
        self.known = {"eta": window.eta, "t": window.time(k)}
        super().__init__(window, self.known)
        self.window, self.seen, self.k = window, seen, k
        self.lines = lines
        self.players = {"me": player, "other": 1 - player}

    def named(self, name: str, indices: Sequence[ast.expr]) -> Form:
        who, _, what = name.partition(".")
        if name in self.lines and name not in self.known:
            self.known[name] = self.value(self.lines[name])
        elif who in self.players and not indices:
            window, p = self.window, self.players[who]
            if what == "payoff":
                return window.payoffs(p, self.seen[window.whose(1 - p)]["x"])
            own = self.seen[window.whose(p)] | {"start": window.start(p)}
            require(what in own, "an opponent who may be anyone has no y and no memory", Refused)
            return own[what]
        return super().named(name, indices)

    def special(self, name: str, arguments: Sequence[ast.expr]) -> Form:
        window = self.window
        match name, arguments:
            case "me.payoffs" | "other.payoffs", [against]:
                return window.payoffs(self.players[name.partition(".")[0]], self.value(against))
            case "best_response" | "their_response", [scores]:
                v, made = self.value(scores), window.choices.setdefault(self.k, [])
                made.append(window.mapped("best_response", v, (self.k, len(made))))
                window.points[-1].label, window.points[-1].round = (
                    f"choice[{len(made)}][{{}}]",
                    self.k,
                )
                return made[-1]
        return super().special(name, arguments)
