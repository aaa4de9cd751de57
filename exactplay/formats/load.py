"""The one entry point that turns whatever a user has into a Game."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from exactplay.formats.checks.rounding import note_if_nearly_skew
from exactplay.formats.reading import Reading, announce
from exactplay.formats.text.encoding import read_bytes, tidy
from exactplay.games.families import FAMILIES
from exactplay.games.game import Game
from exactplay.support.errors import InputError, quote

_LOOKS_INLINE = re.compile(r"\n|\\begin|\\k?bordermatrix|^NFG\s|^(?!.*\.\w{2,4}$).*[\[{(;]")
# `Game.spec` can be read in only one way, and sweeps and certificates pass games on as that.
_SPEC = re.compile(r'(?:\[\[|\{"A":)(?:[-\d .,":B[\]}]|/(?!/))*+')
_ONLY_NUMBERS = re.compile(r"[-+−0-9eE./,\s]*")


def load_game(source: object, *, literal: bool = False) -> Game:
    """Read a game from a family name, a path, `-` (standard input), pasted text or an array.

    `literal` keeps long decimals as written (see `exact`), and rows that add up like totals.

    >>> load_game("[0 -1 1; 1 0 -1; -1 1 0]") == load_game("rps:3")
    True
    """
    if isinstance(source, Game):
        return source
    read = Reading(literal=literal)
    if isinstance(source, str) and (game := read.family(source)):
        return game
    # The readers have many patterns to compile, which a family's name should not wait for.
    from exactplay.formats.checks.summaries import without_summaries
    from exactplay.formats.readers.brackets import bracket_game
    from exactplay.formats.readers.objects import object_game

    path = _path(source)
    if path is not None or (isinstance(source, str) and source == "-"):
        name = "standard input" if path is None else " ".join(path.splitlines())
        with _pointing_to_show(f"{name}: "):
            game = _content_game(read_bytes(path), read)
    elif not isinstance(source, str):
        game, name = without_summaries(object_game(source, read), read), ""
    elif _SPEC.fullmatch(text := tidy(source)):
        game, name = bracket_game(text, 0, read), ""
    elif _LOOKS_INLINE.search(text):
        with _pointing_to_show(""):
            game, name = _content_game(text, read), "the text"
    else:
        raise InputError(_unknown(source))
    if name and read.layout:
        announce(game, read, name)
    read.report()
    note_if_nearly_skew(game)
    return game


def _path(source: object) -> str | None:
    if isinstance(source, os.PathLike):
        return os.fsdecode(source)
    if not isinstance(source, str) or source == "-":
        return None
    path = os.path.expanduser(source) if source[:2] == "~/" else source
    return path if os.path.exists(path) else None


def _content_game(content: str | bytes, read: Reading) -> Game:
    from exactplay.formats.choose_reader import content_game

    return content_game(content, read)


@contextmanager
def _pointing_to_show(prefix: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        refusal = InputError(f"{prefix}{error}")
        refusal.add_note("`exactplay show GAME` prints a game as it is read")
        raise refusal from None


def _unknown(source: str) -> str:
    if not source.strip():
        return f"no game was given; use a file, an inline matrix or one of {FAMILIES}"
    if _ONLY_NUMBERS.fullmatch(source):
        return f"{quote(source)} is not a game; write a matrix as [[0,-1],[1,0]] or RPS as rps:3"
    examples = {example.partition(":")[0]: example for example in FAMILIES.split(", ")[::-1]}
    name = re.split(r"[^a-z_ -]", source[:40].lower())[0].strip()
    close = [] if re.search(r"\.[a-z]", source) else get_close_matches(name, examples, 1)
    if close:
        return f"{quote(source)} is neither a file nor a family; did you mean {examples[close[0]]}?"
    return f"there is no file {quote(source, 200)}, and the named games are {FAMILIES}"
