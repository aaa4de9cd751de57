"""The record of how one source was read, and the ways of telling a user so."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

from exactplay.games.families import family_game
from exactplay.games.game import Game, kind_of
from exactplay.numbers.parse import NumberReader
from exactplay.support.errors import InputError, InputNote, quote
from exactplay.support.limits import MAX_ACTIONS, MAX_CELLS, MAX_FORMATTED_CELLS

SINGLE, PAIRS, TWO_MATRICES = "one payoff per cell", "pairs of payoffs", "both players' payoffs"
CUT_SHORT = "hides entries; print the whole matrix, or save it as CSV"
# Room for two players' matrices, titles and labels.
MOST_ROWS = 2 * MAX_ACTIONS + 100
MOST_COLUMNS = MAX_ACTIONS + 100
# A "heading" is what a program prints to say how large the matrix is.
Role = Literal["title", "comment", "heading"]
_MOST_LABELS = 4
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


class Aside(NamedTuple):
    """Text that was taken for neither a payoff nor a label."""

    line: int
    text: str
    role: Role


class Reading(NumberReader):
    """Reads a source's numbers, and keeps whatever else it held for `checks.unused_text`."""

    def __init__(self, *, literal: bool) -> None:
        super().__init__(literal=literal)
        # Empty for a named family, of which there is nothing to say.
        self.layout = SINGLE
        # A table or a data frame may have margins, unlike a matrix or a game file.
        self.is_table = False
        self.asides: list[Aside] = []

    def family(self, text: str) -> Game | None:
        """The game that one line names, such as `rps:3`."""
        game = None if "\n" in text.strip() else family_game(text, literal=self.literal)
        if game:
            self.layout = ""
        return game

    def set_aside(self, line: int, text: str, role: Role = "comment") -> None:
        """The only way in which a reader may leave text out of the game."""
        if text.strip():
            self.asides.append(Aside(line, text.strip(), role))


@contextmanager
def announcing(say: Callable[[str], None]) -> Iterator[None]:
    """Pass `say` one line on each game that is read meanwhile, but never the same line twice."""
    said: set[str] = set()

    def say_once(line: str) -> None:
        if line not in said:
            said.add(line)
            say(line)

    token = _listener.set(say_once)
    try:
        yield
    finally:
        _listener.reset(token)


def announce(game: Game, read: Reading, source: str) -> None:
    """Tell whoever listens the game's shape, kind and labels."""
    if not (say := _listener.get()):
        return
    parts = [f"read {source} as a {kind_of(game)} game, {read.layout}"]
    sides = (("rows", game.row_labels), ("columns", game.column_labels))
    parts += [f"{side} {_few(labels)}" for side, labels in sides if labels] or ["no labels"]
    if game.title:
        parts.append(f"title {quote(game.title)}")
    if comments := sum(aside.role == "comment" for aside in read.asides):
        parts.append(f"{comments} comment{'s' * (comments > 1)} skipped")
    say("; ".join(parts))


def _few(labels: Sequence[str]) -> str:
    shown = [" ".join(label.split())[:20] for label in labels]
    return ", ".join(shown if len(shown) <= _MOST_LABELS else [*shown[:2], "…", shown[-1]])


def note(message: str) -> None:
    """Tell the user how their input was read."""
    warnings.warn(message, InputNote, stacklevel=2)


def place(text: str, offset: int) -> str:
    """The line and column of a character."""
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


def require_cells(cells: int, *, formatted: bool = False) -> None:
    """Refuse a table or a saved array that would take too much time and memory."""
    most = MAX_FORMATTED_CELLS if formatted else MAX_CELLS
    if cells > most:
        what = "a table of pairs or formatted numbers" if formatted else "a table or a saved array"
        raise InputError(
            f"{what} may have at most {most:,} cells; give a larger game to load_game as an array"
        )


def require_room(rows: int, columns: int, line: int) -> None:
    """Stop reading as soon as a table is too large to be a game."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise InputError(f"line {line}: a player may have at most {MAX_ACTIONS:,} actions")
