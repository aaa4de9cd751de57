"""Two matrices in one source, each under the name of its player."""

import re

from exactplay.formats.reading import PAIRS, TWO_MATRICES, Reading
from exactplay.games.game import Game
from exactplay.support.errors import InputError

_EITHER = (
    r"(?:[AMPUu]|\\?[Pp]i|(?i:payoffs?))_?(?:{number}|\{{{number}\}})|[Uu]_[{letters}]"
    r"|(?i:(?:[A-Z]_|payoffs?_)?(?:{side})(?:[ _]player)?|p{number}"
    r"|player[ _]?(?:{number}|{words}))(?i:_payoffs?)?|[{letters}]"
)
ROW_PLAYER = _EITHER.format(number=1, letters="AR", side="row", words="I|A|one")
COLUMN_PLAYER = _EITHER.format(number=2, letters="BC", side="column|col", words="II|B|two")
_HEADING = (
    r"(?:^[ \t]*+(?:\S*> )?|(?<=[])}}][;,]) ?)"
    r"(?i:payoffs?[ _](?:matrix )?(?:(?:of|for|to) )?|matrix )?"
    r"(?:{})(?:['’]s)?(?i:[ _]payoffs?)?(?i: matrix)?"
    # The matrix opens a bracket or starts on the next line; `A: 1 2` is only a labelled row.
    r"(?:[ \t]*+(?::?=|:|<-)[ \t]*+(?![ABRC]\[)(?=[\w.]*+[(\[{{])|[ \t]*+[=:]?[,;\t ]*+$)"
)
_HEADINGS = [re.compile(_HEADING.format(name), re.M) for name in (ROW_PLAYER, COLUMN_PLAYER)]
NASHPY = re.compile(
    r"^(?:Bi matrix|Zero sum) game with payoff matrices:$"
    rf"|^(?:>>> )?(?:\w++ = )?(?:\w++\.)?Game\((?:{ROW_PLAYER})(?:, ?(?:{COLUMN_PLAYER}))?\)$",
    re.MULTILINE,
)


def player_of(name: str) -> int | None:
    """0 for a name of the row player's matrix, and 1 for one of the column player's."""
    return next((i for i, heading in enumerate(_HEADINGS) if heading.fullmatch(name)), None)


def each_players_text(text: str) -> list[str]:
    """The text of each player's matrix, the row player's first, or of the only matrix.

    Lines and columns stay where they were.
    """
    row, column = (heading.search(text) for heading in _HEADINGS)
    if not row or not column:
        return [text if column or not row else NASHPY.sub(_unless_two, text)]
    first, second = sorted((row, column), key=re.Match.start)
    upper, lower = text[first.end() : second.start()].rstrip(",; "), text[second.end() :]
    # One line below a name may be a single labelled row.
    whole = all(re.search(r"\d.*\n\D*+\d|[\])}]", part) for part in (upper, lower))
    if not whole or re.search(r"[\[{]", text[: first.start()]):
        return [text]
    parts = [text[: first.start()] + _blank(first[0]) + upper, _blank(text[: second.end()]) + lower]
    return [NASHPY.sub("", part) for part in parts[:: 1 if first is row else -1]]


def _unless_two(call: re.Match[str]) -> str:
    return call[0] if "," in call[0] else ""


def both_players(*games: Game, read: Reading) -> Game:
    """The game in which each player gets the payoffs of one of two matrices."""
    row, column = games
    if read.layout in (PAIRS, TWO_MATRICES):
        raise InputError("there is a matrix for each player, so each cell must hold one payoff")
    labels = (row.row_labels, column.row_labels), (row.column_labels, column.column_labels)
    if any(ours and theirs and ours != theirs for ours, theirs in labels):
        raise InputError(
            "the two players' matrices have different labels; "
            "give both the same rows and the same columns, in the same order"
        )
    read.layout = TWO_MATRICES
    rows, columns = (ours or theirs for ours, theirs in labels)
    return Game(row.A, column.A, title=row.title, row_labels=rows, column_labels=columns)


def _blank(text: str) -> str:
    return "\n" * text.count("\n") + " " * len(text.rpartition("\n")[2])
