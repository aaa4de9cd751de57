"""How a rule picks among tied best responses."""

import operator
import random
import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

from exactplay.support.errors import InputError, quote

Tied = tuple[int, ...]
Table = tuple[tuple[tuple[Tied, int], int], ...]
"""Entries ((tied actions, action just played), choice)."""

_ACTION = "[1-9][0-9]{0,8}"
_ENTRY = rf"((?:{_ACTION}\+)+{_ACTION})@({_ACTION})=({_ACTION})"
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
    """A rule, as named on the command line, or a Python function.

    One named `script` makes those choices, and then repeats its `word`, or looks each tie up in
    its `tables` (one, or one for each player), or else takes the lowest action.
    """

    name: str
    seed: int = 0
    script: tuple[int, ...] = ()
    function: Callable[[Tied, History], int] | None = None
    word: tuple[int, ...] = ()
    tables: tuple[Table, ...] = ()
    # A run is replayed on demand, so a function that is random or stateful is asked only once.
    answers: list[int] = field(default_factory=list, compare=False, repr=False)

    def __str__(self) -> str:
        if self.name != "script":
            return f"random:{self.seed}" if self.name == "random" else self.name
        tables = "/".join(
            ",".join(f"{_listed(tied, '+')}@{last + 1}={pick + 1}" for (tied, last), pick in table)
            for table in self.tables
        )
        parts = {"script": _listed(self.script), "repeat": _listed(self.word)}
        written = [f"{name}:{text}" for name, text in parts.items() if text]
        return ",".join(written + [f"table:{tables}"] * bool(self.tables))

    def choice(self, index: int, player: int, tied: Tied, previous: int | None, n: int) -> int:
        """What a named rule or a script takes at the run's tie of this index, from 0."""
        if index < len(self.script):
            return self.script[index]
        if self.word:
            return self.word[(index - len(self.script)) % len(self.word)]
        if self.tables:
            kept = FIXED_RULES["stay"](tied, previous, n)
            return self._lookups[-1 if player else 0].get((tied, previous), kept)
        return FIXED_RULES["first" if self.name == "script" else self.name](tied, previous, n)

    def require_fit(self, sizes: Sequence[int]) -> None:
        """Refuse a table that learners with so many actions could never consult."""
        if len(self.tables) > len(sizes):
            raise InputError("the tiebreak has a table for each player, but there is one learner")
        limits = sizes if len(self.tables) > 1 else [max(sizes)]
        for table, n in zip(self.tables, limits, strict=False):
            if (last := max((max(*tied, was) for (tied, was), _ in table), default=0)) >= n:
                raise InputError(f"the tiebreak's table names action {last + 1}, out of {n}")

    @cached_property
    def settles(self) -> bool:
        """Whether, after its script, it keeps to a choice for as long as the tie lasts."""
        return not self.word and all(
            table.get((tied, pick), pick) == pick
            for table in self._lookups
            for (tied, _), pick in table.items()
        )

    @cached_property
    def _lookups(self) -> list[dict[tuple[Tied, int | None], int]]:
        return [dict(table) for table in self.tables]


def scripted(
    choices: Sequence[int], word: Sequence[int] = (), tables: Sequence[Table] = ()
) -> Tiebreak:
    """The rule that makes these choices, counted from 0, and goes on as `Tiebreak` says."""
    name = "script" if choices or word or tables else "first"
    return Tiebreak(name, script=tuple(choices), word=tuple(word), tables=tuple(tables))


def read_tiebreak(rule: object) -> Tiebreak:
    """Parse `first`, `random:7`, `script:2,3,repeat:1,2` and the like, or wrap a function."""
    if isinstance(rule, Tiebreak):
        return replace(rule, answers=[])
    if callable(rule):
        return Tiebreak("function", function=rule)
    text = str(rule).replace(" ", "")
    name, _, argument = text.partition(":")
    if text in FIXED_RULES:
        return Tiebreak(text)
    if name == "random" and re.fullmatch(r"-?[0-9]{1,100}", argument):
        return Tiebreak(name, seed=int(argument))
    if name not in ("script", "repeat", "table"):
        known = ", ".join([*FIXED_RULES, "random:SEED, script:2,3,3, repeat:2,3, table:1+2@1=2"])
        raise InputError(f"unknown tiebreak {quote(rule)}; choose from {known}")
    head, *ending = re.split(r"(?:^|,)(repeat|table):", text, maxsplit=1)
    script = _actions(listed, rule) if (listed := head.partition(":")[2]) else ()
    if ending and ending[0] == "table":
        return scripted(script, tables=[_table(part) for part in ending[1].split("/", 1)])
    return scripted(script, _actions(ending[1], rule) if ending else ())


def _actions(text: str, rule: object, separator: str = ",") -> tuple[int, ...]:
    items = text.split(separator)
    if not all(re.fullmatch(_ACTION, item) for item in items):
        raise InputError(
            f"{quote(rule)}: a script lists actions counted from 1, "
            "as in script:2,3 or script:2,repeat:3,1"
        )
    return tuple(int(item) - 1 for item in items)


def _table(text: str) -> Table:
    table: dict[tuple[Tied, int], int] = {}
    for entry in text.split(",") if text else ():
        if not (parts := re.fullmatch(_ENTRY, entry)):
            raise InputError(
                f"{quote(entry)}: a table's entry is TIE@LAST=CHOICE, as in table:1+2@1=2"
            )
        tied = tuple(sorted(_actions(parts[1], entry, "+")))
        key, pick = (tied, int(parts[2]) - 1), int(parts[3]) - 1
        if pick not in tied or len(set(tied)) < len(tied):
            raise InputError(f"{quote(entry)}: a tie lists each action once, the choice among them")
        if table.setdefault(key, pick) != pick:
            raise InputError(f"{quote(entry)}: the table already has another choice for this")
    return tuple(table.items())


def _listed(actions: Sequence[int], separator: str = ",") -> str:
    return separator.join(str(action + 1) for action in actions)


class Choosing(Protocol):
    """What the engine asks of a tiebreak; see `Chooser`."""

    remembers: bool

    @property
    def steady(self) -> bool: ...
    def record(self, actions: Sequence[int | None], length: int) -> None: ...
    def choose(self, player: int, tied: Tied, previous: int | None, t: int) -> int: ...


class Chooser:
    """A rule in use during one pass over a run, which has had so many `ties` already."""

    def __init__(self, rule: Tiebreak, sizes: Sequence[int], ties: int = 0) -> None:
        self._rule, self._sizes, self._ties = rule, sizes, ties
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
            spent = not rule.script or self._ties >= len(rule.script) + len(self._sizes)
            return spent and rule.settles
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
        action = rule.choice(index, player, tied, previous, self._sizes[player])
        if action not in tied:
            later = index - len(rule.script)
            part, place = ("script", index) if later < 0 else ("repeat", later % len(rule.word))
            raise InputError(
                f"{part} entry {place + 1} names action {action + 1}, but at t = {t} "
                f"the tied actions are {_listed(tied, ', ')}"
            )
        return action
