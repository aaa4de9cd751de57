"""Which reader a file or a piece of text needs."""

import re

from exactplay.formats.checks.summaries import without_summaries
from exactplay.formats.checks.unused_text import account_for
from exactplay.formats.readers.brackets import bracket_game, matrix_start
from exactplay.formats.readers.delimited import framed_rows, table_game
from exactplay.formats.readers.latex import is_latex, latex_game
from exactplay.formats.readers.nfg import nfg_game
from exactplay.formats.reading import Reading
from exactplay.formats.tables.cells import Grid, is_number
from exactplay.formats.tables.payoffs import grid_game
from exactplay.formats.text.console import scaled, without_console
from exactplay.formats.text.constructors import without_constructors
from exactplay.formats.text.encoding import decode, encoding_hint, tidy
from exactplay.formats.text.relations import related, without_relation
from exactplay.formats.text.two_matrices import both_players, each_players_text
from exactplay.formats.text.unsupported import refuse_foreign_text
from exactplay.formats.text.wrapped_columns import rejoined
from exactplay.games.game import Game
from exactplay.support.errors import InputError, quote

_FIRST_CONTENT = re.compile(r"(?:\s*+(?:#|%|//).*+)*+\s*+")


def content_game(content: str | bytes, read: Reading) -> Game:
    """The game in a file's bytes or in pasted text, with all else that they hold accounted for."""
    game = _game(content, read)
    account_for(game, read)
    return without_summaries(game, read)


def _game(content: str | bytes, read: Reading) -> Game:
    """Content decides the format, so a wrong or missing file extension does no harm."""
    if isinstance(content, str):
        return _text_game(content, read)
    if content.startswith(b"PK\x03\x04"):
        from exactplay.formats.readers.workbook import workbook_game

        return workbook_game(content, read)
    if content.startswith(b"\x93NUMPY"):
        from exactplay.formats.readers.npy import npy_game

        return npy_game(content, read)
    text = tidy(decode(content))
    try:
        return _text_game(text, read)
    except InputError as error:
        raise InputError(f"{error}{encoding_hint(content)}") from None


def _text_game(text: str, read: Reading) -> Game:
    start = _content_start(text)
    if game := read.family(text[start:]):
        return game
    if re.compile(r"NFG\s+\d").match(text, start):
        return nfg_game(text, start, read)
    refuse_foreign_text(text)
    text, relation = without_relation(without_constructors(text))
    if is_latex(text):
        game = latex_game(text, read)
    else:
        game, *others = (_matrix_game(part, read) for part in each_players_text(text))
        game = both_players(game, *others, read=read) if others else game
    return related(game, relation, read) if relation else game


def _matrix_game(text: str, read: Reading) -> Game:
    """The game in one table or one pair of brackets, as it was typed or as a program printed it."""
    text, factor = without_console(text, read)
    start = _content_start(text)
    content = text[start:].rstrip()
    if rows := framed_rows(text, read):
        game = grid_game(Grid(rows), read, " ")
    elif (opening := matrix_start(text, start)) is not None:
        game = bracket_game(text, opening, read)
    elif "\n" not in content and ";" in content:
        if all(is_number(piece) for piece in re.findall("[^;]+", content)):
            raise InputError(
                f"a semicolon in {quote(content)} may end a row or a cell; "
                "use brackets, as in [1 2; 3 4] or [[1, 2]]"
            )
        game = bracket_game(text, start, read)
    else:
        game = table_game(rejoined(text), read)
    return game if factor is None else scaled(game, factor)


def _content_start(text: str) -> int:
    skipped = _FIRST_CONTENT.match(text)
    return skipped.end() if skipped else 0
