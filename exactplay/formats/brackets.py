"""Bracketed text: JSON, Python, printed NumPy and sympy, MATLAB and Mathematica.

One lenient parser reads them all. The json module would lose unquoted fractions and the
place of a bad entry.
"""

import json
import re
from typing import Any

from exactplay.formats.arrays import Misplaced, object_game
from exactplay.formats.cells import MOST_COLUMNS, place
from exactplay.games.game import Game, require_size
from exactplay.numbers.parse import NumberReader
from exactplay.support.errors import InputError, quote
from exactplay.support.limits import MAX_NESTING

_PREFIX = re.compile(
    r"(?:\w++\s*+(?::?=|<-)\s*+)?(?P<call>[\w.]*(?:array|[mM]atrix|tensor)\(\s*+)?"
)
_OPENING = re.compile(r"\{|\[(?!,\d+\])(?![^\W\d_][\w ]*+\])|\(\s*+[(\[]")
_CALL_END = re.compile(r"\s*+(?:,\s*+dtype\s*+=\s*+[\w.'\"<]++\s*+)?\)")
_TOKEN = re.compile(
    r"""(?:[^\S\n]++|(?:\#|(?<![\d.])%|//).*+)*+(?:
        (?P<mark>[][(){},;:\n]|\Z)
      | (?P<quoted>"(?:[^"\\\n]++|\\.)*+"|(?<![])}])'[^'\n]*+')
      | (?P<dots>\.\.\.|…)
      | [\w.]*(?:Fraction|Rational|mpq)\(\s*+(?P<top>-?\d++)\s*+,\s*+(?P<bottom>\d++)\s*+\)
      | (?P<word>(?:[^][(){},;:\s/\#]++|(?<=\d)[ ]*+//?[ ]*+(?=[-+\d]))++|\S)
    )""",
    re.VERBOSE,
)
_COLON, _LINE_END = re.compile(r"\s*+:"), re.compile(r"[ \t]*+\n")
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_END = ""


class _Word(str):
    """A number or name that knows where it was written."""

    offset: int


class _List(list[Any]):
    """A list that knows where it was written."""

    offset: int


def is_bracketed(text: str, start: int) -> bool:
    """Whether a bracket opens the text, perhaps after `A = numpy.array(`."""
    prefix = _PREFIX.match(text, start)
    return bool(prefix and _OPENING.match(text, prefix.end()))


def bracket_game(text: str, start: int, read: NumberReader) -> Game:
    """The game in bracketed text, or in MATLAB rows that lack their brackets."""
    try:
        return object_game(_Parser(text, start).document(), read)
    except Misplaced as error:
        where = place(text, getattr(error.culprit, "offset", start))
        raise InputError(f"{where}: {error}") from None


class _Parser:
    """Holds one token of look-ahead: `token` is a `_Word` or a plain mark."""

    def __init__(self, text: str, start: int) -> None:
        self.text, self.start, self.end = text, start, start
        self.token = _END

    def document(self) -> Any:
        prefix = _PREFIX.match(self.text, self.start)
        if not prefix or not is_bracketed(self.text, self.start):
            self._advance()
            return self._items(_END, 1)
        self.end = prefix.end()
        self._advance()
        value = self._value(0)
        if prefix["call"]:
            if not (closing := _CALL_END.match(self.text, self.start)):
                raise self._unexpected("')'")
            self.end = closing.end()
            self._advance()
        self._skip(";", "\n")
        if not self._at(_END):
            raise self._unexpected("nothing after the matrix")
        return value

    def _advance(self) -> None:
        match = _TOKEN.match(self.text, self.end)
        if match is None:
            raise self._error("cannot read what follows")
        kind = match.lastgroup or "mark"
        self.start, self.end = match.start(kind), match.end()
        if kind in ("mark", "dots"):
            self.token = "..." if kind == "dots" else match[kind]
            return
        word = match[kind]
        if kind == "bottom":
            word = f"{match['top']}/{word}"
        elif kind == "word":
            word = word.replace("//", "/")
        else:
            try:
                word = json.loads(word, strict=False) if word[0] == '"' else word[1:-1]
            except ValueError:
                raise self._error("a string has a bad escape") from None
        self.token = _Word(word)
        self.token.offset = self.start

    def _at(self, *marks: str) -> bool:
        return type(self.token) is str and self.token in marks

    def _skip(self, *marks: str) -> None:
        while self._at(*marks):
            self._advance()

    def _value(self, depth: int) -> Any:
        token, start = self.token, self.start
        if isinstance(token, _Word):
            self._advance()
            return token
        if token not in _CLOSERS:
            raise self._unexpected("a number or '['")
        if depth >= MAX_NESTING:
            raise self._error(f"brackets may be nested at most {MAX_NESTING} deep")
        self._advance()
        self._skip("\n")
        keyed = isinstance(self.token, _Word) and _COLON.match(self.text, self.end)
        if token == "{" and keyed:
            value: Any = self._fields(depth + 1)
        else:
            value = self._items(_CLOSERS[token], depth + 1)
            value.offset = start
        self._advance()
        return value

    def _fields(self, depth: int) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        while not self._at("}"):
            key = self.token
            if not isinstance(key, _Word):
                raise self._unexpected("a key or '}'")
            if key in fields:
                raise self._error(f"the key {quote(key)} appears twice")
            self._advance()
            self._skip("\n")
            if not self._at(":"):
                raise self._unexpected("':'")
            self._advance()
            self._skip("\n")
            value = self._value(depth)
            fields[key] = None if value in ("null", "None") else value
            self._skip(",", "\n")
        return fields

    def _items(self, closer: str, depth: int) -> _List:
        """A list. At MATLAB's row breaks, a list of numbers becomes a list of rows."""
        rows: list[_List] = []
        row = _List()
        commas: set[bool] = set()
        after_comma = False
        while not self._at(closer):
            numbers = bool(row) and isinstance(row[0], _Word)
            if self._at("...") and depth == 1 and (numbers or rows) and self._ends_line():
                self._advance()
            elif self._at(";") or (self._at("\n") and depth == 1 and numbers and not after_comma):
                if row and not numbers:
                    raise self._unexpected("',' between rows")
                rows += [row] if row else []
                require_size(len(rows))
                row, commas, after_comma = _List(), set(), False
            elif self._at(","):
                if after_comma or not row:
                    raise self._error("an entry is empty; write 0 if that is meant")
                after_comma = True
            elif not self._at("\n"):
                if not isinstance(self.token, _Word) and self.token not in _CLOSERS:
                    raise self._unexpected(repr(closer) if closer else "a number")
                if not row:
                    row.offset = self.start
                elif numbers and isinstance(self.token, _Word):
                    commas.add(after_comma)
                    if len(commas) > 1:
                        raise self._error("both commas and spaces divide this row; use one kind")
                if len(row) > MOST_COLUMNS:
                    require_size(len(row))
                row.append(self._value(depth))
                after_comma = False
                continue
            self._advance()
        return _List([*rows, row] if row else rows) if rows else row

    def _ends_line(self) -> bool:
        return bool(_LINE_END.match(self.text, self.end))

    def _unexpected(self, wanted: str) -> InputError:
        if self._at("..."):
            return self._error("'...' hides entries; print the whole array, or use numpy.savetxt")
        found = "the text ends" if self._at(_END) else f"found {quote(self.token)}"
        return self._error(f"expected {wanted}, but {found}")

    def _error(self, message: str) -> InputError:
        return InputError(f"{place(self.text, self.start)}: {message}")
