"""The one entry point that turns whatever a user has into a Game."""

import os
import re
from difflib import get_close_matches
from fractions import Fraction
from functools import cache
from typing import Any

from exactplay.formats.arrays import object_game
from exactplay.formats.brackets import bracket_game, is_bracketed
from exactplay.formats.cells import is_number, note
from exactplay.formats.decode import decode, read_bytes, tidy
from exactplay.formats.latex import latex_game
from exactplay.formats.nfg import nfg_game
from exactplay.formats.table import table_game
from exactplay.formats.workbook import workbook_game
from exactplay.games.families import FAMILIES, family_game
from exactplay.games.game import Game, row_payoffs
from exactplay.numbers.parse import NumberReader
from exactplay.numbers.text import brief
from exactplay.support.errors import InputError, quote

_ZERO = Fraction(0)
_FIRST_CONTENT = re.compile(r"(?:\s*+(?:#|%|//).*+)*+\s*+")
_LOOKS_INLINE = re.compile(r"\n|\\begin|^NFG\s|^(?!.*\.\w{2,4}$).*[\[{(;]")
_ONLY_NUMBERS = re.compile(r"[-+−0-9eE./,\s]*")


def load_game(source: Any, *, literal: bool = False) -> Game:
    """Read a game from a family name, a path, `-` (standard input), pasted text or an array.

    `literal` keeps long decimals as written; see `exact`.

    >>> load_game("[0 -1 1; 1 0 -1; -1 1 0]") == load_game("rps:3")
    True
    """
    if isinstance(source, Game):
        return source
    if isinstance(source, str) and (game := _family(source, literal)):
        return game
    read = NumberReader(literal=literal)
    if isinstance(source, os.PathLike):
        game = _file_game(os.fsdecode(source), read, literal)
    elif not isinstance(source, str):
        game = object_game(source, read)
    elif source == "-":
        game = _file_game(None, read, literal)
    elif os.path.exists(path := os.path.expanduser(source) if source[:2] == "~/" else source):
        game = _file_game(path, read, literal)
    elif _LOOKS_INLINE.search(text := tidy(source)):
        game = _text_game(text, read, literal)
    else:
        raise InputError(_unknown(source))
    read.report()
    _note_if_nearly_skew(game)
    return game


def _family(text: str, literal: bool) -> Game | None:
    return None if "\n" in text.strip() else family_game(text, literal=literal)


def _file_game(path: str | None, read: NumberReader, literal: bool) -> Game:
    try:
        data = read_bytes(path)
        if data.startswith(b"PK\x03\x04"):
            return workbook_game(data, read)
        return _text_game(tidy(decode(data)), read, literal)
    except InputError as error:
        name = "standard input" if path is None else " ".join(path.splitlines())
        raise InputError(f"{name}: {error}") from None


def _text_game(text: str, read: NumberReader, literal: bool) -> Game:
    """Content decides the format, so a wrong or missing file extension does no harm."""
    skipped = _FIRST_CONTENT.match(text)
    start = skipped.end() if skipped else 0
    content = text[start:].rstrip()
    if re.match(r"NFG\s+\d", content):
        return nfg_game(text, start, read)
    if re.match(r"EFG\s+\d", content):
        raise InputError("this is an extensive-form game; export it from Gambit as .nfg")
    if "\\begin" in content:
        return latex_game(text, read)
    if is_bracketed(text, start):
        return bracket_game(text, start, read)
    if game := _family(content, literal):
        return game
    if "\n" not in content and ";" in content:
        if all(is_number(piece) for piece in re.findall("[^;]+", content)):
            raise InputError(
                f"a semicolon in {quote(content)} may end a row or a cell; "
                "use brackets, as in [1 2; 3 4] or [[1, 2]]"
            )
        return bracket_game(text, start, read)
    return table_game(text, read)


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


def _note_if_nearly_skew(game: Game) -> None:
    if game.shape[0] != game.shape[1] or game.is_skew:
        return
    entries = row_payoffs(game)
    largest = cache(lambda: max(abs(entry) for entry in entries.values()))
    example = None
    for (i, j), entry in entries.items():
        mirror = entries.get((j, i), _ZERO)
        if gap := abs(entry + mirror):
            size = max(abs(entry), abs(mirror))
            few_decimals = 100 * gap <= size and 100 * gap <= 1
            single_noise = 10**6 * gap <= size
            if gap.denominator == 1:
                return
            if not (few_decimals or single_noise or 10**12 * gap <= largest()):
                return
            example = example or (i + 1, j + 1, gap)
    if example and game.constant_sum == 0:
        i, j, gap = example
        note(
            f"the matrix is skew only up to rounding: entries ({i},{j}) and ({j},{i}) miss "
            f"cancelling by {brief(gap)}; write exact fractions to get symmetric learning"
        )
