"""An equation that gives one player's matrix from the other's, such as `B = A` or `B = -A.T`."""

import re
from itertools import islice
from typing import NamedTuple

from exactplay.formats.reading import SINGLE, TWO_MATRICES, Reading, note
from exactplay.formats.text.console import has_output
from exactplay.formats.text.two_matrices import COLUMN_PLAYER, NASHPY, ROW_PLAYER, player_of
from exactplay.games.game import Game, with_payoffs
from exactplay.support.errors import InputError, quote

_NAME = rf"(?:{ROW_PLAYER}|{COLUMN_PLAYER})"
_FLIP = (
    r"\.T\b|\.transpose\(\)|\.?['′]|ᵀ|\^(?:[Tt⊤]|\\top|\\intercal)(?![a-z])"
    r"|\^\{(?:\\!)?(?:[Tt⊤]|\\top|\\intercal|\\(?:math|text)?\w\w++ ?(?:T|\{T\}))\}"
)
_FLIPPING_CALL = r"(?:(?:np|numpy)\.)?(?:[Tt]ranspose|t)[(\[]"
_TERM = (
    rf"(?:\d{{0,18}} ?[-−] ?)?(?:(?:{_FLIPPING_CALL}|(?:np\.)?copy\(){_NAME}[)\]]"
    rf"|(?:\\(?:mathbf|bm|boldsymbol)\{{{_NAME}\}}|{_NAME})(?:{_FLIP})?)(?:\.copy\(\))?"
)
_EQUALS = r"[ &]*+(?::?=|<-)[ &]*+"
_EQUATION = re.compile(
    rf"(?:^|(?<=[;,$&>])|(?<=\\[\[(\\])|(?<=quad)|(?<=[ {{]and\}})|(?<= \}})|\b(?:and|with|where) )"
    rf"[ \t]*+(?P<left>{_TERM})(?P<first>{_EQUALS})(?P<right>{_TERM})"
    rf"(?:(?P<chain>{_EQUALS})|(?=[ \t]*+(?:$|[;,$#%]|\.(?!\w)|\\[])\\]|\\q?quad|\\end)))",
    re.MULTILINE,
)
_GAME_OF_ONE = re.compile(
    rf"^(?:>>> )?(?:\w++ = )?(?:\w++\.)?Game\((?P<left>{ROW_PLAYER}), ?(?P<right>{_TERM})\)$",
    re.MULTILINE,
)
_COMMENTED = re.compile(r"#|(?<![\\\d])%|(?<!\d)//")
_MOST = 20


class Relation(NamedTuple):
    """Each player's matrix is the other's, perhaps transposed, perhaps taken from a constant."""

    line: int
    text: str
    # The player whose matrix is written out.
    given: int
    transposed: bool
    taken_from: int | None


def without_relation(text: str) -> tuple[str, Relation | None]:
    """The text less its one relation, with every line in its place."""
    if "=" not in text and "<-" not in text and "Game(" not in text:
        return text, None
    # What a console printed may be either matrix, so there the command only gets a note.
    if has_output(text):
        return text, None
    found = [match for match in islice(_EQUATION.finditer(text), _MOST) if _relates(match)]
    found += [m for m in _GAME_OF_ONE.finditer(text) if _player(m["right"]) == 0]
    if len(found) != 1:
        return text, None
    (match,) = found
    left, right = match["left"], match["right"]
    plain, changed = (left, right) if _is_plain(left) else (right, left)
    start, kept = match.start(), ""
    if match.groupdict().get("chain"):
        # In `A = B = …` the plain name stays, to head the matrix.
        start, kept = match.start("left"), f"{plain} = "
    rest = text[:start] + kept.rjust(match.end() - start) + text[match.end() :]
    defined = [
        bool(re.search(rf"\b(?:{p})\}}?{_EQUALS}", rest)) for p in (ROW_PLAYER, COLUMN_PLAYER)
    ]
    constant = re.match(r"(\d*) ?[-−]", changed)
    return NASHPY.sub("", rest), Relation(
        line=text.count("\n", 0, start) + 1,
        text=match[0].strip(" \t="),
        given=int(defined == [False, True]),
        transposed=bool(re.search(f"{_FLIP}|{_FLIPPING_CALL}", changed)),
        taken_from=int(constant[1] or 0) if constant else None,
    )


def _relates(match: re.Match[str]) -> bool:
    """Whether an equation is between the two players, is solved for one, and is no comment."""
    terms = match["left"], match["right"]
    before = match.string[match.string.rfind("\n", 0, match.start()) + 1 : match.start()]
    differ = _player(terms[0]) != _player(terms[1])
    return differ and any(map(_is_plain, terms)) and not _COMMENTED.search(before)


def _player(term: str) -> int | None:
    name = re.search(rf"(?<![^\W\d]){_NAME}(?![A-Za-z\d])", term)
    return player_of(name[0]) if name else None


def _is_plain(term: str) -> bool:
    return not re.search(f"[-−]|{_FLIP}|{_FLIPPING_CALL}", term)


def related(game: Game, relation: Relation, read: Reading) -> Game:
    """The game whose second matrix the relation gives. If both were given, it must hold."""
    where = f"line {relation.line}: {quote(relation.text)}"
    if relation.transposed and game.shape[0] != game.shape[1]:
        raise InputError(f"{where} needs a square matrix")
    other = tuple(zip(*game.A, strict=True)) if relation.transposed else game.A
    if relation.taken_from is not None:
        other = tuple(tuple(relation.taken_from - entry for entry in row) for row in other)
    if read.layout != SINGLE:
        if other != game.B:
            raise InputError(f"{where} contradicts the two players' payoffs; remove one of them")
        return game
    read.layout = TWO_MATRICES
    if relation.given or other != game.B:
        note(
            f"{where} was followed, to get the {('column', 'row')[relation.given]} player's payoffs"
        )
    return with_payoffs(game, *((other, game.A) if relation.given else (game.A, other)))
