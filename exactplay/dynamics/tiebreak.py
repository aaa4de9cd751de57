"""How a rule picks among tied best responses."""

import operator
import random
import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from exactplay.support.errors import InputError, quote

Tied = tuple[int, ...]
# Each takes the tied actions in ascending order, the action just played and the action count.
FIXED_RULES: dict[str, Callable[[Tied, int | None, int], int]] = {
    "first": lambda tied, previous, n: tied[0],
    "last": lambda tied, previous, n: tied[-1],
    "stay": lambda tied, previous, n: previous if previous in tied else tied[0],
    "tournament": lambda tied, previous, n: 0 if (tied[0], tied[-1]) == (0, n - 1) else tied[-1],
}


class History(Sequence[int | None]):
    """One player's actions in rounds 0..t−1, from 0; a mixed start appears as None.

    A tiebreak function also finds here `t`, `player` (0 is the row player) and `opponent`.
    An opponent's function finds those, and in `strategies` each round's whole strategy.
    """

    def __init__(self, player: int) -> None:
        self.player, self.t = player, 0
        self._other: History | None = None
        self._starts: list[int] = []
        self._actions: list[int | None] = []
        self.strategies: list[tuple[object, ...]] = []

    @classmethod
    def of_players(cls, count: int) -> list["History"]:
        """Empty ones, each of which has the other as its opponent."""
        histories = [*map(cls, range(count))]
        if count == 2:
            histories[0]._other, histories[1]._other = histories[::-1]
        return histories

    @property
    def opponent(self) -> "History":
        """The other player's history, which in symmetric learning is this one."""
        return self if self._other is None else self._other

    def extend(self, action: int | None, length: int) -> None:
        """Add some rounds."""
        if not self._actions or self._actions[-1] != action:
            self._starts.append(self.t)
            self._actions.append(action)
        self.t += length

    def __len__(self) -> int:
        return self.t

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[t] for t in range(self.t)[index]]
        return self._actions[bisect_right(self._starts, range(self.t)[index]) - 1]


@dataclass(frozen=True)
class Tiebreak:
    """A rule, as named on the command line, or a Python function."""

    name: str
    seed: int = 0
    script: tuple[int, ...] = ()
    function: Callable[[Tied, History], int] | None = None
    # A run is replayed on demand, so a function that is random or stateful is asked only once.
    answers: list[int] = field(default_factory=list, compare=False, repr=False)

    def __str__(self) -> str:
        if self.name == "script":
            return "script:" + ",".join(str(action + 1) for action in self.script)
        return f"random:{self.seed}" if self.name == "random" else self.name


def scripted(choices: Sequence[int]) -> Tiebreak:
    """The rule that makes these choices, counted from 0, and then takes the lowest action."""
    return Tiebreak("script", script=tuple(choices)) if choices else Tiebreak("first")


def read_tiebreak(rule: object) -> Tiebreak:
    """Parse `first`, `random:7`, `script:2,3,3` and the like, or wrap a function."""
    if isinstance(rule, Tiebreak):
        return Tiebreak(rule.name, rule.seed, rule.script, rule.function)
    if callable(rule):
        return Tiebreak("function", function=rule)
    text = str(rule).replace(" ", "")
    name, _, argument = text.partition(":")
    if text in FIXED_RULES:
        return Tiebreak(text)
    if name == "random" and re.fullmatch(r"-?[0-9]{1,100}", argument):
        return Tiebreak(name, seed=int(argument))
    if name == "script":
        items = argument.split(",") if argument else []
        if all(re.fullmatch(r"[1-9][0-9]{0,8}", item) for item in items):
            return scripted([int(item) - 1 for item in items])
        raise InputError(f"{quote(rule)}: a script lists actions counted from 1, as in script:2,3")
    known = ", ".join([*FIXED_RULES, "random:SEED", "script:2,3,3"])
    raise InputError(f"unknown tiebreak {quote(rule)}; choose from {known}")


class Choosing(Protocol):
    """What the engine asks of a tiebreak; see `Chooser`."""

    remembers: bool

    @property
    def steady(self) -> bool: ...
    def record(self, actions: Sequence[int | None], length: int) -> None: ...
    def choose(self, player: int, tied: Tied, previous: int | None, t: int) -> int: ...


class Chooser:
    """A rule in use during one pass over a run."""

    def __init__(self, rule: Tiebreak, sizes: Sequence[int]) -> None:
        self._rule, self._sizes, self._ties = rule, sizes, 0
        self.remembers = rule.function is not None
        self._random = random.Random(rule.seed) if rule.name == "random" else None
        self.histories = History.of_players(len(sizes)) if rule.function else []

    @property
    def steady(self) -> bool:
        """Whether the same tie, met again at once, is sure to be broken as it just was.

        Asking a steady tiebreak changes nothing, so the engine may ask it ahead of time.
        """
        rule = self._rule
        if rule.name == "script":
            # Spent, and long enough ago that no player's choice this round came from it.
            return self._ties >= len(rule.script) + len(self._sizes)
        return rule.name in FIXED_RULES

    def record(self, actions: Sequence[int | None], length: int) -> None:
        """Note what was played, for a function that looks back."""
        for history in self.histories:
            history.extend(actions[history.player], length)

    def choose(self, player: int, tied: Tied, previous: int | None, t: int) -> int:
        """Break the tie of round t."""
        rule, index = self._rule, self._ties
        if fixed := FIXED_RULES.get(rule.name):
            return fixed(tied, previous, self._sizes[player])
        self._ties += 1
        if self._random:
            return self._random.choice(tied)
        if rule.function:
            if index == len(rule.answers):
                answer = rule.function(tied, self.histories[player])
                if answer not in tied:
                    raise InputError(
                        f"at t = {t} the tiebreak function returned {quote(answer)}, "
                        f"which is not one of the tied indices {tied}"
                    )
                rule.answers.append(operator.index(answer))
            return rule.answers[index]
        action = rule.script[index] if index < len(rule.script) else tied[0]
        if action not in tied:
            raise InputError(
                f"script entry {index + 1} names action {action + 1}, but at t = {t} "
                f"the tied actions are {', '.join(str(i + 1) for i in tied)}"
            )
        return action
