"""Titles and comments: one that could bear on the payoffs gets a note or an error."""

import re
from collections.abc import Sequence

from exactplay.formats.reading import CUT_SHORT, PAIRS, SINGLE, Aside, Reading, note
from exactplay.formats.text.two_matrices import player_of
from exactplay.games.game import Game
from exactplay.support.errors import InputError, quote

_LONGEST = 2000
_SHAPE = re.compile(r"\b(\d{1,9})(?: rows)? ?(?:[x×]|-?by-?|\\times) ?(\d{1,9})\b|\((\d), (\d)\)$")
_PRINTED_SHAPE = re.compile(r"(\d{1,9})\D+(\d{1,9})")
_OMITTED = re.compile(r"\d (?:more|omitted) (?:row|col|var)|max\.print|(?:rows?|columns?) omitted")
_NUMBER = r"[-+−]?\.?\d[\d./]*+(?:[eE][-+]?\d++)?"
_NUMBERS = re.compile(rf"(?<![\w.]){_NUMBER}(?:[\s,;|&()\[\]]++{_NUMBER})*+")
TRANSPOSE = re.compile(
    r"\^\W{0,3}(?:T\b|t\b|top|intercal|(?:math|text)\w*+\W?T)"
    r"|[ᵀ⊤]|\.T\b|\bt\(|\w['′]\s*+(?:=|$)|[Tt]ranspos"
)
_HANGING_OPERATOR = re.compile(
    r"(?:\w\s*+[*×·]|=\s*+[-−]|=\s*+\(?[\d./]++\)?)$"
    r"|^(?:[-−]|[\d./]++ ?\*?)\s*+[^\W\d]\w*+\s*+="
)
_ARITHMETIC = re.compile(
    r"\b(?:multipl(?:y|ie)|divide|(?:re)?scal(?:e|ing)|factor\b|negat(?:e|ive of)|subtract"
    r"|per ?cent|units of)"
    r"|\b(?:hundred|thousand|[mb]illion)s?\b|\bin (?:halves|thirds|quarters|\w+ths)\b"
    r"|\b(?:times|x|by|over|add|plus|minus|in|of) ?\$?10+s?\b"
    r"|\b(?:times|x|by|over|add|plus|minus) \d|\bx\d\d|\w ?[*×·÷^] ?\w|[(=] ?[-−][a-z]|\(%\)"
    r"|^[-−/]$|(?<![\d.,])000s?\b|10[⁻¹²³⁴-⁹]|\b(?:tsd|tausend|mio|mrd|mill?(?:e|i?e|ie?r|on)s?\b)"
    r"|(?<!\w)[km][€$£]|[€$£] ?(?:[km]|mm|bn)\b|\bin %|[千万]|тыс",
    re.IGNORECASE,
)
_IN_UNITS = re.compile(r"[(\[].*(?:000|10\^|10[¹²³⁴-⁹]|thousand|illion|%).*[)\]]$", re.IGNORECASE)
_DATE = re.compile(r"\b\d{1,4}([-./])\d\d?\1\d{1,4}T?|\d\d?:\d\d(?::\d\d)?")
# Numbers that only name something: a year, `P1`, `Table 2.1`, `Game 2 of 3`, `2-player`.
_NAMING = re.compile(
    r"\b(?:19|20)\d\d\b|\b\d++-[^\W\d]++|^\W*+\d\d?[.)] "
    r"|\b[^\W\d]++[.,:]? ?[#{]?\d++(?:\.\d++)*+\w*+(?:(?:, | of | and )\d++)*+"
)
_ROW, _COLUMN = r"\b(?:row|player (?:1|I))\b", r"\b(?:col(?:umn)?|player (?:2|II))\b"
_LOSING = r"\b(?:loss|loses|cost|pays|minimi[sz])"
_NOT_ROW_PAYOFFS = re.compile(
    rf"(?!.*{_ROW})(?:.*\b(?:loss|losses|costs?)\b"
    r"|(?=.*payoff).*\b(?:column player|player (?:2|II))\b)"
    # A player's name, and soon after it a word that belongs to the other side.
    rf"|.*{_ROW}(?:(?!{_COLUMN}).){{0,30}}{_LOSING}"
    rf"|.*\b(?:loss|cost)\w* (?:of|to|for) (?:the )?{_ROW}"
    rf"|.*{_COLUMN}(?:(?!{_ROW}).){{0,30}}maximi[sz]",
    re.IGNORECASE,
)
_NOT_ZERO_SUM = re.compile(
    r"(?!.*(?:zero.?sum|skew|anti)).*\b(?:symmetric|(?:identical|common|same|shared).(?:interest|payoff|matrix)"
    r"|both players (?:get|receive|earn)|coordination|team game|dilemma|stag.hunt)",
    re.IGNORECASE,
)
_RELATION = re.compile(r"[^\s=](?<!\bsep)\s*+(?:=|<-)\s*+[^\s=]")
_ZERO_SUM = re.compile(r"\bB ?= ?[-−] ?A(?![\w'^]|\.\w)")


def account_for(game: Game, read: Reading) -> None:
    """Refuse or note whatever was set aside but may change what the game is."""
    for labels in (game.row_labels, game.column_labels):
        if labels and len(labels) > 1 and all(map(_IN_UNITS.search, labels)):
            note(
                f"the labels, such as {quote(labels[0])}, may give a factor, which was not applied"
            )
        if labels and read.layout == SINGLE and _come_in_twos(labels):
            note(
                f"{quote(labels[0])} and {quote(labels[1])} were read as two actions; "
                "if they are the two players' payoffs, write those as a pair in one cell"
            )
    doubts = [(aside, doubt) for aside in read.asides if (doubt := _doubt(aside, game, read))]
    if doubts:
        (line, text, role), doubt = min(doubts)
        more = f" (and {len(doubts) - 1:,} more likewise)" if doubts[1:] else ""
        note(f"line {line}: the {role} {quote(text)} {doubt}{more}")


def _come_in_twos(labels: Sequence[str]) -> bool:
    """Whether each two labels share a word, and differ as all the others do."""
    words = [frozenset(re.findall(r"[^\W_]+", label)) for label in labels]
    twos = [*zip(words[::2], words[1::2], strict=False)]
    is_alike = len({(a - b, b - a) for a, b in twos}) == 1 and all(a & b for a, b in twos)
    return is_alike and len(labels) == 2 * len(twos) > 2


def _doubt(aside: Aside, game: Game, read: Reading) -> str | None:
    """What to note about an aside. It is an error instead where the game is likely to be wrong."""
    text, where = aside.text[:_LONGEST], f"line {aside.line}: {quote(aside.text)}"
    if _OMITTED.search(text):
        raise InputError(f"{where} {CUT_SHORT}")
    found = "{}×{}".format(*game.shape)
    if aside.role == "heading":
        if (size := _PRINTED_SHAPE.search(text)) and not _fits(size, game):
            raise InputError(f"{where} gives another size than the {found} payoffs that were found")
        return None
    if (size := _SHAPE.search(text)) and not _fits(size, game):
        return f"may give another size than the {found} that was read"
    text = _DATE.sub("", _SHAPE.sub("", text))
    width = max(2, game.shape[1] * (2 if read.layout == PAIRS else 1))
    longest = max((len(re.findall(_NUMBER, run)) for run in _NUMBERS.findall(text)), default=0)
    if aside.role == "title" and (fault := _title_fault(text, holds_row=longest >= width)):
        raise InputError(f"{where} {fault}")
    return _bearing(text, read, holds_row=longest >= width)


def _title_fault(text: str, *, holds_row: bool) -> str | None:
    """Why a title is likely to be part of the matrix."""
    if holds_row:
        return "holds a row of payoffs; give that row a line of its own"
    if _HANGING_OPERATOR.search(text):
        return "puts a factor or sign on the matrix; work it in"
    if TRANSPOSE.search(text) and (text[-1] in "=:" or len(text.split()) == 1):
        return "says that this is a transpose; give the matrix itself"
    return None


def _bearing(text: str, read: Reading, *, holds_row: bool) -> str | None:
    """How a title or a comment might bear on the payoffs."""
    if holds_row:
        return "looks like a row of payoffs, and was left out"
    if TRANSPOSE.search(text):
        return "speaks of a transpose, which was not applied"
    if _ARITHMETIC.search(text) or re.search(r"\d", _NAMING.sub("", text)):
        return "holds a number or an operation, which was not applied"
    if _RELATION.search(_ZERO_SUM.sub("", text) if read.layout == SINGLE else text):
        return "holds an assignment or a relation, which was not followed"
    if read.layout != SINGLE:
        return None
    if _NOT_ROW_PAYOFFS.match(text) or (player_of(text) == 1 and text[-1] == "="):
        return "suggests otherwise, but the numbers were read as what the row player gains"
    if _NOT_ZERO_SUM.match(text):
        return "suggests otherwise, but one matrix is read as zero-sum; add B = A or B = A.T"
    return None


def _fits(size: re.Match[str], game: Game) -> bool:
    """Whether a stated size is the game's. A data frame may count its labels as a column."""
    rows, columns = (int(number) for number in size.groups() if number)
    return game.shape in ((rows, columns), (rows, columns - bool(game.row_labels)))
