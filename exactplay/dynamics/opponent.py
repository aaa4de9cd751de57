"""A column player unlike the row player: another rule, fixed moves, or a function."""

import os
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from pathlib import Path

from exactplay.dynamics.starts import Strategy, read_strategy, vertex
from exactplay.dynamics.tiebreak import History
from exactplay.language.calling import place
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import plain, public
from exactplay.numbers.ramp import Ramp, pinned, round_of
from exactplay.numbers.text import is_interval, show
from exactplay.rules.catalogue import read_rule
from exactplay.rules.names import ANY, BUILT_IN
from exactplay.rules.rule import Rule
from exactplay.support.errors import InputError, describe, quote
from exactplay.support.limits import MAX_FILE_BYTES

_ITEM = r"\([^()]*\)|[^,()]+"
_KINDS = "a rule, repeat:1,3,2, or a file with a strategy on each line"


@dataclass(frozen=True)
class Moves:
    """The strategies of rounds 1, 2 and so on, which then begin again. `file` is their source."""

    strategies: tuple[Strategy, ...]
    file: str | None = None

    @cached_property
    def _stays(self) -> tuple[list[int], list[list[Number]]]:
        """Where each run of equal strategies ends, and its strategy in the engine's numbers."""
        x = self.strategies
        ends = [i for i in range(1, len(x) + 1) if i == len(x) or x[i] != x[i - 1]]
        return ends, [[*map(plain, x[end - 1])] for end in ends]

    def at(self, t: Number, _: object = None) -> list[Number]:
        """The strategy of round t ≥ 1. A span of rounds is cut to those that have it too."""
        (ends, played), place = self._stays, (round_of(t) - 1) % len(self.strategies)
        stay = bisect_right(ends, place)
        if type(t) is Ramp and ends[1:]:
            t.span.length = min(t.span.length, ends[stay] - place)
        return played[stay]

    def through(self, t: int) -> "Moves":
        """As much as rounds 1..t need."""
        return Moves(self.strategies[: max(t, 1)])

    @property
    def name(self) -> str:
        """What `--opponent` knows it by."""
        items = (
            str(x.index(1) + 1) if 1 in x else f"({','.join(map(show, x))})"
            for x in self.strategies
        )
        return self.file or f"repeat:{','.join(items)}"


class Reaction:
    """A function of the history. A run is replayed on demand, so each round is asked only once."""

    name = "function"

    def __init__(self, function: Callable[[History], object], n: int) -> None:
        self.function, self.n, self.answers = function, n, list[Strategy]()
        self.histories = History.of_players(2)

    def at(self, t: Number, before: Sequence[Sequence[Number]]) -> list[Number]:
        """The strategy of round t, given the two strategies of the round before."""
        if (now := round_of(pinned(t))) > len(self.answers):
            for history, x in (
                zip(self.histories, before, strict=True) if len(self.histories[0]) < now else ()
            ):
                played = [i for i, p in enumerate(x) if is_interval(p) or p]
                history.strategies.append(tuple(map(public, x)))
                history.extend(None if played[1:] else played[0], 1)
            self.answers.append(self._asked(now))
        return [*map(plain, self.answers[now - 1])]

    def _asked(self, t: int) -> Strategy:
        try:
            return _move(self.function(self.histories[1]), self.n, "its answer")
        except (Exception, SystemExit) as error:
            raise InputError(
                f"{place(self.function, error)}, in choosing round {t}: {describe(error)}"
            ) from error

    def through(self, t: int) -> Moves:
        """What it answered in rounds 1..t, which have been played."""
        return Moves(tuple(self.answers[:t]) or (vertex(0, self.n),))


Opponent = Rule | Moves | Reaction


def read_opponent(given: object, n: int, T: int, literal: bool = False) -> Opponent:
    """The opponent that a text or a Python value describes, with n actions, in a run up to T."""
    if isinstance(given, Rule | Moves) or names_a_rule(given):
        return given if isinstance(given, Moves) else read_rule(given)
    if isinstance(given, Reaction) or callable(given):
        return Reaction(given.function if isinstance(given, Reaction) else given, n)
    if given == ANY if isinstance(given, str) else False:
        raise InputError(f"only `search` takes the opponent any; give {_KINDS}")
    if isinstance(given, str) and given.startswith("repeat:"):
        return _repeated(given.removeprefix("repeat:").replace(" ", ""), n, literal)
    if isinstance(given, str | os.PathLike):
        moves = Moves(tuple(_lines(Path(given), n, literal)), os.fspath(given))
    elif isinstance(given, Iterable):
        moves = Moves(
            tuple(_move(x, n, f"the opponent's round {t}") for t, x in enumerate(given, 1))
        )
    else:
        raise InputError(f"unknown opponent {quote(given)}; give {_KINDS}")
    if (count := len(moves.strategies)) < max(T, 1):
        what = moves.file or "the opponent's list"
        if not count:
            raise InputError(f"{what} has no move")
        raise InputError(
            f"{what} ends after round {count}, but T is {show(T)}; its first is round 1"
        )
    return moves


def names_a_rule(given: object) -> bool:
    """Whether an opponent's text is the name of a rule."""
    return isinstance(given, str) and (given in BUILT_IN or ".py:" in given)


def _move(given: object, n: int, what: str) -> Strategy:
    """In Python, an action counts from 0."""
    if isinstance(given, Iterable):
        return read_strategy(given, n, what)
    if not isinstance(given, Integral):
        raise InputError(f"{what} is {quote(given)}; give an action, as an int, or a strategy")
    if not 0 <= int(given) < n:
        raise InputError(f"{what} is the action {given}, but the opponent's are 0 to {n - 1}")
    return vertex(int(given), n)


def _typed(text: str, n: int, what: str, literal: bool) -> Strategy:
    """In text, an action counts from 1."""
    if not re.fullmatch(r"-?[0-9]{1,9}", text):
        return read_strategy(text, n, what, literal)
    if not 1 <= int(text) <= n:
        raise InputError(f"{what} is the action {text}, but the opponent's are 1 to {n}")
    return vertex(int(text) - 1, n)


def _repeated(text: str, n: int, literal: bool) -> Moves:
    if ",".join(items := re.findall(_ITEM, text)) != text or not items:
        raise InputError(
            "repeat lists actions counted from 1, or strategies, as in repeat:1,3,(1/2,0,1/2)"
        )
    return Moves(
        tuple(_typed(x, n, f"entry {i} of repeat", literal) for i, x in enumerate(items, 1))
    )


def _lines(path: Path, n: int, literal: bool) -> Iterable[Strategy]:
    try:
        if not path.is_file():
            raise InputError(f"unknown opponent {quote(path)}; give {_KINDS}")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path} is larger than {MAX_FILE_BYTES // 2**20} MiB")
        content = path.read_bytes()
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(f"cannot read {path}: {describe(error)}") from None
    known: dict[str, Strategy] = {}
    for number, line in enumerate(text.splitlines(), 1):
        if row := _cells(line):
            what = f"{path}, line {number}: the strategy"
            known[row] = known.get(row) or _typed(row, n, what, literal)
            yield known[row]


def _cells(line: str) -> str:
    """A line's numbers with commas between them, without what a spreadsheet or an editor adds."""
    line = line.partition("#")[0].replace('"', "").strip()
    if line.startswith(("sep=", "```")):
        return ""
    line = line.replace(",", ".") if ";" in line else line
    return re.sub(r"\s*[,;]\s*|\s+", ",", line).rstrip(",")
