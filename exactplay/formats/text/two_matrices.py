"""Two matrices in one source, each under the name of its player."""

import re

from exactplay.formats.reading import PAIRS, TWO_MATRICES, Reading
from exactplay.games.game import Game
from exactplay.support.errors import InputError

ROW_PLAYER = r"A|R|[AMPUu]_?1|(?i:row(?:[ _]player)?|player[ _]?(?:1|I|A))"
COLUMN_PLAYER = r"B|C|[AMPUu]_?2|(?i:col(?:umn)?(?:[ _]player)?|player[ _]?(?:2|II|B))"
_HEADING = (
    r"(?:^[ \t]*+(?:\S*> )?|(?<=[])}}][;,]) ?)"
    r"(?i:payoffs?[ _](?:matrix )?(?:(?:of|for|to) )?|matrix )?"
    r"(?:{})(?:['’]s)?(?i:[ _]payoffs?)?(?i: matrix)?"
    # The matrix opens a bracket or starts on the next line; `A: 1 2` is only a labelled row.
    r"(?:[ \t]*+(?::?=|:|<-)[ \t]*+(?=[\w.]*+[(\[{{])|[ \t]*+[=:]?[,;\t ]*+$)"
)
_HEADINGS = [re.compile(_HEADING.format(name), re.M) for name in (ROW_PLAYER, COLUMN_PLAYER)]
_NASHPY = re.compile(
    r"^(?:Bi matrix|Zero sum) game with payoff matrices:$"
    rf"|^(?:\w++ = )?(?:\w++\.)?Game\((?:{ROW_PLAYER}), ?(?:{COLUMN_PLAYER})\)$",
    re.MULTILINE,
)


def each_players_text(text: str) -> tuple[str, str] | None:
    """The text of each player's matrix, with its lines and columns where they were."""
    first = _HEADINGS[0].search(text)
    second = first and _HEADINGS[1].search(text, first.end())
    if not first or not second or re.search(r"[\[{]", text[: first.start()]):
        return None
    row, column = text[first.end() : second.start()].rstrip(",; "), text[second.end() :]
    # One line below a name may be a single labelled row.
    if not all(re.search(r"\d.*\n\D*+\d|[\])}]", part) for part in (row, column)):
        return None
    row = text[: first.start()] + _blank(first[0]) + row
    return _NASHPY.sub("", row), _NASHPY.sub("", _blank(text[: second.end()]) + column)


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
