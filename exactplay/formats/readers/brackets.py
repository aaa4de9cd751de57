"""Bracketed text: JSON, Python, printed NumPy and sympy, MATLAB and Mathematica.

One lenient parser reads them all. The json module would lose unquoted fractions and the
place of a bad entry.
"""

import json
import re

from exactplay.formats.readers.objects import Misplaced, is_tuple, object_game
from exactplay.formats.reading import CUT_SHORT, MOST_COLUMNS, Reading, note, place
from exactplay.games.game import Game, require_size
from exactplay.support.errors import InputError, quote
from exactplay.support.limits import MAX_NESTING

_CALL = r"[\w.]{0,40}(?:[aA]rray|[mM]atrix|tensor|Game)\(|(?:(?:Matrix|Table)Form|Grid)\["
_WRAPPER = rf"(?:{_CALL})(?=\s*+(?:[\[({{]|[A-Z]{{2,3}},|\d++,|[\w.]++\())"
_JULIA_TYPE = r"(?:U?Int\d*|Float\d+|BigInt|Any|Real|Rational(?:\{\w+\})?)(?=\[(?![^][;]*,))"
_ASSIGNMENT = r"(?:\w++\s*+(?::?=|<-)\s*+)?"
_OPENING = re.compile(
    rf"{_ASSIGNMENT}(?={_WRAPPER}|{_JULIA_TYPE}|\{{|\(\s*+(?:[(\[{{]|{_CALL})"
    # Not R's [,1] or [1,], a label such as [a], or a table whose pairs have square brackets.
    r"|\[(?!,\d+\]|\d+,\]|[^\W\d_][\w ]*+\]|[^][\n]*+\][ \t]++\[[^][\n]*+\]))"
)
# What opens a matrix beyond doubt, even after lines or words of text.
_SURE_OPENING = re.compile(rf"{_WRAPPER}|\[\s*+\[|\{{\s*+[{{\"]|\[[-−\d\s.,/]*+[;\n]")
_MOST_TITLE_CHARACTERS = 1000
_CALL_OPTION = re.compile(
    r"(?:(?:dtype|device|requires_grad|grad_fn|weak_type|shape)\s*+=\s*+"
    r"(?:\([\d, ]*+\)|[\w.:'\"<>]++)"
    r"|QQ|ZZ|RR|RDF|SR)(?=\s*+[,)])"
)
_TOKEN = re.compile(
    r"""[^\S\n]*+(?P<comment>(?:\#|(?<![\d.])%|//).*+)?(?:JULIA_TYPE)?(?:
        (?P<mark>[][(){},;:\n]|\Z)
      | (?P<quoted>"(?:[^"\\\n]++|\\.)*+"|(?<![])}])'[^'\n]*+')
      | (?P<dots>\.\.\.|…)
      | (?=[^\d\s])(?:
            (?P<call>CALL)
          | -\([ ]*+(?P<negated>\d++/\d++)\)
        )
      | (?P<word>(?:[^][(){},;:\s/\#]++|(?<=\d)[ ]*+//?[ ]*+(?=[-+\d]))++|\S)
    )""".replace("JULIA_TYPE", _JULIA_TYPE).replace("CALL", _CALL),
    re.VERBOSE,
)
# Mathematica's 1.5`20.*^-3 and Julia's 1.5f-3, with their precisions, and Python's 1_000.
_OTHER_EXPONENT = re.compile(r"(?<=[\d.])(?:`[\d.]*+)?(?:\*\^|f)(?=-?\d++$)")
_NO_BEARING = re.compile(r"(?<=[\d.])`[\d.]*+$|(?<=\d)_(?=\d{3}(?!\d))")
_COLON, _LINE_END = re.compile(r"\s*+:"), re.compile(r"[ \t]*+\n")
_STATEMENT = re.compile(r"[\w.]++(?:[\[(].{0,40}?[\])])? *+(?:[-+*/:]?=|<-).*")
_JOINS_BLOCKS, _ROW_BY_ROW = re.compile(r";;++\s*+[^]\s]"), "write the matrix row by row"
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_OPENERS = (*_CLOSERS, "call")
_END = ""


class _Word(str):
    """A number or name that knows where it was written."""

    __slots__ = ("offset",)
    offset: int


class _List(list[object]):
    """A list that knows where it was written, and in which brackets."""

    offset: int
    opener = "["
    has_commas = False
    # Whether commas or spaces have divided its numbers so far.
    comma_divides: bool | None = None

    def holds_numbers(self) -> bool:
        return bool(self) and isinstance(self[0], _Word)


def _is_matrix(value: object) -> bool:
    rows = value if isinstance(value, _List) else ()
    return bool(rows) and all(
        isinstance(row, _List) and row.holds_numbers() and row.opener != "(" for row in rows
    )


def matrix_start(text: str, start: int) -> int | None:
    """Where a bracketed matrix opens: at `start`, after `A =`, or after a title."""
    if opening := _OPENING.match(text, start):
        return opening.end()
    opening = _SURE_OPENING.search(text, start, start + _MOST_TITLE_CHARACTERS)
    if not opening or re.search(r"[#%]|//", text[start : opening.start()].rpartition("\n")[2]):
        return None
    return opening.start()


def bracket_game(text: str, start: int, read: Reading) -> Game:
    """The game in bracketed text, or in MATLAB rows that lack their brackets."""
    *lines, beside = text[:start].split("\n")
    if beside.strip() and not beside.rstrip().endswith(("=", ":", "<-")):
        raise InputError(
            f"{place(text, start)}: {quote(beside.strip())} before the matrix may change its "
            "value; work any factor or transpose in, and leave other text out"
        )
    for number, line in enumerate([*lines, beside.replace("<-", "=")], 1):
        read.set_aside(number, line, "comment" if line.lstrip()[:1] in "#%/" else "title")
    try:
        return object_game(_Parser(text, start, read).document(), read)
    except Misplaced as error:
        where = place(text, getattr(error.culprit, "offset", start))
        raise InputError(f"{where}: {error}") from None


class _Parser:
    """Holds one token of look-ahead: `token` is a `_Word` or a plain mark."""

    def __init__(self, text: str, start: int, read: Reading) -> None:
        self.text, self.start, self.end, self.read = text, start, start, read
        self.token, self.line = _END, text.count("\n", 0, start) + 1
        self.calls = 0

    def document(self) -> object:
        self._advance()
        if self._at("call") or _OPENING.match(self.text, self.start):
            value = self._value(0)
        else:
            return self._items(_END, 1)
        self._skip(";", ",", "\n")
        if self._at("{") and isinstance(value, dict):
            return self._more_records(value)
        if statement := _STATEMENT.match(self.text, self.start):
            raise self._error(
                f"{quote(statement[0])} follows the matrix, and cannot be followed; give one "
                "matrix, two named A and B, or one and a relation such as B = -A.T"
            )
        if not self._at(_END):
            raise self._unexpected("nothing after the matrix, such as a factor or a transpose")
        return value

    def _more_records(self, first: object) -> list[object]:
        """JSON Lines has an object on each line."""
        records = [first]
        while not self._at(_END):
            records.append(self._value(0))
            require_size(len(records))
            self._skip("\n")
        return records

    def _advance(self) -> None:
        match = _TOKEN.match(self.text, self.end)
        if match is None:
            raise self._error("cannot read what follows")
        kind = match.lastgroup or "mark"
        self.start, self.end = match.start(kind), match.end()
        if comment := match["comment"]:
            self._leave_out(comment)
        word = match[kind]
        if kind in ("mark", "dots", "call"):
            self.token = {"mark": word, "dots": "...", "call": "call"}[kind]
            self.line += word == "\n"
            return
        if kind == "negated":
            word = f"-{word}"
        elif kind == "quoted":
            try:
                word = json.loads(word, strict=False) if word[0] == '"' else word[1:-1]
            except ValueError:
                raise self._error("a string has a bad escape") from None
        elif not word.isdigit():
            word = _NO_BEARING.sub("", _OTHER_EXPONENT.sub("e", word.replace("//", "/")))
        self.token = _Word(word)
        self.token.offset = self.start

    def _leave_out(self, comment: str) -> None:
        # In Mathematica, // applies a function, and in Python it divides.
        if re.fullmatch(
            r"//\s*+(?:Transpose|Inverse|Reverse|Minus|[\d.]++)(?:\s*+//.*)?\s*+", comment
        ):
            raise self._error(f"{quote(comment)} changes the matrix; work it in")
        self.read.set_aside(self.line, comment)

    def _at(self, *marks: str) -> bool:
        return type(self.token) is str and self.token in marks

    def _skip(self, *marks: str) -> None:
        while self._at(*marks):
            self._advance()

    def _value(self, depth: int) -> object:
        token, start = self.token, self.start
        if isinstance(token, _Word):
            self._advance()
            return token
        if token not in _OPENERS:
            raise self._unexpected("a number or '['")
        if depth + self.calls >= MAX_NESTING:
            raise self._error(f"brackets may be nested at most {MAX_NESTING} deep")
        if token == "call":
            return self._call(depth)
        self._advance()
        self._skip("\n")
        keyed = isinstance(self.token, _Word) and _COLON.match(self.text, self.end)
        if token == "{" and keyed:
            value: dict[str, object] | _List = self._fields(depth + 1)
        else:
            value = self._items(_CLOSERS[token], depth + 1)
            value.offset, value.opener = start, token
        self._advance()
        # Round brackets round a whole matrix only group it.
        if token == "(" and not depth and isinstance(value, _List) and len(value) == 1:
            return value[0] if _is_matrix(value[0]) else value
        return value

    def _call(self, depth: int) -> object:
        """What `array(...)` wraps. Several arguments are rows, or the matrices of a `Game`."""
        name, arguments = self._source(), _List()
        arguments.offset, arguments.opener = self.start, "(" if name.endswith("Game(") else "["
        self.calls += 1
        self._advance()
        self._skip("\n")
        while not self._at(_CLOSERS[name[-1]]):
            if option := _CALL_OPTION.match(self.text, self.start):
                is_whole = re.match(r"dtype.*(?:int|long|bool)", option[0])
                if is_whole and re.search(r"\.\d*[1-9]|\d/\d", self.text[: self.start]):
                    note(f"{option[0]} was not applied, so the entries keep their fractions")
                self.end = option.end()
                self._advance()
            elif self._at(*_OPENERS):
                arguments.append(self._value(depth))
            else:
                raise self._unexpected(f"a list of rows or the end of {name}…{_CLOSERS[name[-1]]}")
            self._skip(",", "\n")
        self.calls -= 1
        self._advance()
        if name.endswith("NormalFormGame(") and len(arguments) == 1 and _is_matrix(arguments[0]):
            note("one matrix was read as a zero-sum game; to QuantEcon it is a symmetric one")
        return arguments[0] if len(arguments) == 1 else arguments

    def _fields(self, depth: int) -> dict[str, object]:
        fields: dict[str, object] = {}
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
        rows = _List()
        while True:
            row = self._row(closer, depth, is_later=bool(rows))
            if self._at(closer):
                return _List([*rows, row]) if rows and row else rows or row
            if row and not row.holds_numbers() and not (len(row) > 1 and is_tuple(row[0])):
                raise self._unexpected("',' between rows")
            rows += [row] if row else []
            require_size(len(rows))
            if closer and _JOINS_BLOCKS.match(self.text, self.start):
                raise self._error(f"to Julia ';;' starts a new column or matrix; {_ROW_BY_ROW}")
            self._advance()

    def _row(self, closer: str, depth: int, *, is_later: bool) -> _List:
        """The items up to the closing bracket or a row break."""
        row, after_comma = _List(), False
        while not self._at(closer, ";"):
            numbers = depth == 1 and row.holds_numbers()
            if self._at("\n") and numbers and not after_comma:
                break
            if self._at("...") and (numbers or (depth == 1 and is_later)) and self._ends_line():
                self._advance()
            elif self._at(","):
                if after_comma or not row:
                    raise self._error("an entry is empty; write 0 if that is meant")
                after_comma = row.has_commas = True
            elif not self._at("\n"):
                self._require_item(row, after_comma, closer)
                row.append(self._value(depth))
                after_comma = False
                continue
            self._advance()
        return row

    def _require_item(self, row: _List, after_comma: bool, closer: str) -> None:
        """Refuse the token unless it can open the row's next item."""
        if not isinstance(self.token, _Word) and self.token not in _OPENERS:
            raise self._unexpected(repr(closer) if closer else "a number")
        if not row:
            row.offset = self.start
        elif isinstance(row[0], _Word) and isinstance(self.token, _Word):
            if row.comma_divides not in (None, after_comma):
                raise self._error("both commas and spaces divide this row; use one kind")
            row.comma_divides = after_comma
        elif isinstance(row[-1], _List) and not after_comma:
            self._doubt_neighbour(row[-1], closer)
        if len(row) > MOST_COLUMNS:
            require_size(len(row))

    def _doubt_neighbour(self, before: _List, closer: str) -> None:
        """Two lists on one line with only a space between them need not be two rows."""
        if before.opener != "[" or "\n" in self.text[before.offset : self.start]:
            return
        if closer == ")":
            raise self._error(
                "two matrices stand side by side, as Sage prints a tuple; "
                "put one below the other, headed 'A =' and 'B ='"
            )
        if ";" in self.text[before.offset : self.start]:
            raise self._error(f"to MATLAB and Julia these blocks stand side by side; {_ROW_BY_ROW}")
        if before.has_commas:
            note("lists divided only by a space were read as rows; to Julia they are columns")

    def _ends_line(self) -> bool:
        return bool(_LINE_END.match(self.text, self.end))

    def _unexpected(self, wanted: str) -> InputError:
        if self._at("..."):
            return self._error(f"'...' {CUT_SHORT}")
        found = "the text ends" if self._at(_END) else f"found {quote(self._source())}"
        return self._error(f"expected {wanted}, but {found}")

    def _source(self) -> str:
        return self.text[self.start : self.end]

    def _error(self, message: str) -> InputError:
        return InputError(f"{place(self.text, self.start)}: {message}")
