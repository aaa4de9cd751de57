"""What a row or column of cells looks like: an index, the names of actions, or a sentence."""

import re
from collections.abc import Sequence
from itertools import pairwise

from exactplay.formats.tables.cells import is_failed_number, is_label

# What pandas and R call an index that has become a column.
_SAVED_INDEX = re.compile(r"Unnamed: 0(?:\.\d+)*|index|level_0|\.\.\.1")
# What people and programs write above the row labels.
_CORNER = re.compile(
    rf"|#|{_SAVED_INDEX.pattern}|id|idx|actions?|strateg(?:y|ies)|rows?|col(?:umn)?s?|names?|labels?"
    r"|\D.*[\\/].*",
    re.IGNORECASE,
)
_PLAYER = re.compile(r"(?:(?:row|col\w*) )?player(?: ?\w{1,3})?:?|p[12]", re.IGNORECASE)
_TITLE_WORD = re.compile(
    r"game|matrix|payoffs?|table|example|dilemma|pennies|player|the|of|for", re.IGNORECASE
)


def is_corner(cell: str) -> bool:
    """Whether a header's first cell says that the column below it holds labels."""
    return bool(_CORNER.fullmatch(cell))


def is_saved_index(cell: str) -> bool:
    """Whether a column's name says that it was once a data frame's index."""
    return bool(_SAVED_INDEX.fullmatch(cell))


def is_player(cell: str) -> bool:
    """Whether a cell names a player, and not an action."""
    return bool(_PLAYER.fullmatch(cell))


def are_names(cells: Sequence[str]) -> bool:
    """Whether none of the cells could be a payoff, whole or damaged."""
    return any(cells) and not any(
        is_failed_number(cell) or (not is_label(cell) and re.search(r"\d", cell)) for cell in cells
    )


def is_series(cells: Sequence[str]) -> bool:
    """Whether the cells are names of one make, as L, M, R or V1, V2, V3 are."""
    stems = {re.sub(r"\d+", "0", cell) if len(cell) > 1 else cell.isalpha() for cell in cells}
    return len(stems) == 1 and len(set(cells)) == len(cells) > 1 and are_names(cells)


def is_prose(cells: Sequence[str]) -> bool:
    """Whether the cells read as a title that was cut at its spaces or commas."""
    words = " ".join(cells).split()
    sentence = words[0][0].isupper() and any(cell[:1].islower() for cell in cells[1:])
    introduces = words[-1][-1] in ":=" and words[0][-1] != ":"
    return sentence or introduces or any(map(is_title_word, words))


def is_title_word(word: str) -> bool:
    """Whether a word is common in titles and rare in the names of actions."""
    return bool(_TITLE_WORD.fullmatch(word))


def counts(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(i) for i, cell in enumerate(cells, first)) for first in (0, 1))


def could_be_labels(cells: Sequence[str]) -> bool:
    """Whether the cells rise or fall from one unsigned number to the next, as prices would."""
    if len(cells) < 2 or not all(re.fullmatch(r"[0-9]{1,9}(?:\.[0-9]{1,9})?", c) for c in cells):
        return False
    steps = list(pairwise(map(float, cells)))
    return all(a < b for a, b in steps) or all(a > b for a, b in steps)
