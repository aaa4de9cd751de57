"""Gambit's strategic-form files, in both the payoff and the outcome variant."""

import re
from fractions import Fraction

from exactplay.formats.reading import PAIRS, Reading, place
from exactplay.games.game import Game, require_size
from exactplay.support.errors import InputError, quote

_TOKEN = re.compile(r'[\s,]*+("(?:[^"\\]++|\\.)*+"|[{}"]|[^\s,{}"]*+)', re.DOTALL)
_Payoffs = tuple[Fraction, Fraction]


def nfg_game(text: str, start: int, read: Reading) -> Game:
    """The two-player game in the text of an .nfg file."""
    tokens = _Tokens(text, start, read)
    for allowed in (("NFG",), ("1",), ("R", "D")):
        tokens.expect(*allowed)
    title = tokens.string()
    players = len(tokens.strings())
    if players != 2:
        raise InputError(f"this game has {players} players; only two-player games can be read")
    tokens.expect("{")
    labels = [tokens.strings(), tokens.strings()] if tokens.next == "{" else []
    m, n = map(len, labels) if labels else (tokens.count(), tokens.count())
    require_size(max(m, n))
    tokens.expect("}")
    if tokens.next.startswith('"'):
        tokens.string()
    outcomes = _outcomes(tokens) if tokens.next == "{" else None
    if 2 * m * n > len(text):
        raise tokens.error(f"the file is too short for the {m}×{n} game that it declares")
    cells = [_cell(tokens, outcomes) for _ in range(m * n)]
    if tokens.next:
        raise tokens.unexpected(f"the end of a {m}×{n} game")
    read.layout = PAIRS
    # The row changes fastest.
    A, B = ([[cell[player] for cell in cells[i::m]] for i in range(m)] for player in (0, 1))
    rows, columns = labels or (None, None)
    return Game(A, B, title=title or None, row_labels=rows, column_labels=columns)


def _outcomes(tokens: "_Tokens") -> list[_Payoffs]:
    outcomes = [(Fraction(0), Fraction(0))]
    tokens.expect("{")
    while tokens.expect("{", "}") == "{":
        tokens.string()
        outcomes.append((tokens.payoff(), tokens.payoff()))
        tokens.expect("}")
    return outcomes


def _cell(tokens: "_Tokens", outcomes: list[_Payoffs] | None) -> _Payoffs:
    if outcomes is None:
        return tokens.payoff(), tokens.payoff()
    return outcomes[tokens.count(most=len(outcomes) - 1)]


class _Tokens:
    """The file's tokens, with `next` as look-ahead; it is empty at the end."""

    def __init__(self, text: str, start: int, read: Reading) -> None:
        self._text, self._read = text, read
        self._matches = _TOKEN.finditer(text, start)
        self.next, self._offset = "", start
        self._take()

    def expect(self, *allowed: str) -> str:
        if self.next not in allowed:
            raise self.unexpected(" or ".join(map(repr, allowed)))
        return self._take()

    def string(self) -> str:
        if len(self.next) < 2 or self.next[0] != '"':
            raise self.unexpected("a name between quotes")
        return self._take()[1:-1].replace('\\"', '"')

    def strings(self) -> list[str]:
        self.expect("{")
        names = []
        while self.next != "}":
            names.append(self.string())
            require_size(len(names))
        self._take()
        return names

    def count(self, most: int | None = None) -> int:
        if not re.fullmatch("[0-9]{1,100}", self.next):
            raise self.unexpected("a number of actions" if most is None else "an outcome's number")
        if most is not None and int(self.next) > most:
            raise self.error(f"there is no outcome {self.next}; the file lists {most}")
        return int(self._take())

    def payoff(self) -> Fraction:
        if not self.next:
            raise self.unexpected("another payoff")
        try:
            value = self._read(self.next)
        except InputError as error:
            raise self.error(str(error)) from None
        self._take()
        return value

    def unexpected(self, wanted: str) -> InputError:
        found = f"found {quote(self.next)}" if self.next else "the file ends"
        return self.error(f"expected {wanted}, but {found}")

    def error(self, message: str) -> InputError:
        return InputError(f"{place(self._text, self._offset)}: {message}")

    def _take(self) -> str:
        taken, match = self.next, next(self._matches, None)
        self.next, self._offset = (match[1], match.start(1)) if match else ("", len(self._text))
        return taken
