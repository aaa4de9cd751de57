"""Tiebreaks that last: a lasso's choices as a short text, and guesses at a long run's pattern."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from exactplay.dynamics.engine import segments
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.tiebreak import FIXED_RULES, Tiebreak, Tied, scripted

_MOST_SEGMENTS = 20_000
# A best run opens and closes in ways of its own, so it is read up to each of these eighths.
_EIGHTHS = 4, 6, 7


class Tie(NamedTuple):
    """One player's tie, with the action that it had just played, and its choice."""

    player: int
    tied: Tied
    previous: int | None
    choice: int


def repeating(prefix: Sequence[int], word: Sequence[int]) -> Tiebreak:
    """The shortest way to write these choices, and then the word over and over."""
    choices, start = [*prefix, *word], len(prefix)
    periods = (p for p in range(1, len(word)) if not len(word) % p and word[p:] == word[:-p])
    period = next(periods, len(word))
    while word and start and choices[start - 1] == choices[start - 1 + period]:
        start -= 1
    return scripted(choices[:start], choices[start : start + period])


def guesses_from(setup: Setup) -> Iterator[Tiebreak]:
    """Tiebreaks that may go on as this run does. Each is a guess, and may not even fit the ties."""
    ties = list(_ties(setup))
    choices = [tie.choice for tie in ties]
    for end in (len(ties) * eighths // 8 for eighths in _EIGHTHS):
        if period := _period(ties[:end]):
            yield repeating(choices[: end - period], choices[end - period : end])
        yield from _tabulated(ties[end // 2 : end], choices[: end // 2], len(setup.starts))


def _ties(setup: Setup) -> Iterator[Tie]:
    previous: list[int | None] = []
    for segment in islice(segments(setup, setup.T + 1), _MOST_SEGMENTS):
        actions = [segment.action(player) for player in range(len(setup.starts))]
        for player, tied in enumerate(segment.tied):
            if tied:
                yield Tie(player, tied, previous[player], next(iter(segment.x[player])))
        previous = actions


def _period(ties: Sequence[Tie]) -> int:
    """The shift under which the last ties match the longest, or 0 if none matches."""
    best, longest = 0, 0
    for period in range(1, len(ties)):
        pairs = zip(reversed(ties), islice(reversed(ties), period, None), strict=False)
        matched = next((k for k, (a, b) in enumerate(pairs) if a != b), len(ties) - period)
        if matched > longest:
            best, longest = period, matched
        if 2 * longest > len(ties):
            break
    return best


def _tabulated(ties: Sequence[Tie], prefix: Sequence[int], players: int) -> Iterator[Tiebreak]:
    """The commonest choice at each tie, from the start and after a prefix."""
    tables: list[dict[tuple[Tied, int], int]] = [{} for _ in range(players)]
    for (player, tied, previous, choice), _ in Counter(ties).most_common():
        if previous is not None:
            tables[player].setdefault((tied, previous), choice)
    unlike_stay = [
        tuple(sorted(item for item in table.items() if FIXED_RULES["stay"](*item[0], 0) != item[1]))
        for table in tables
    ]
    yield scripted((), tables=unlike_stay)
    yield scripted(prefix, tables=unlike_stay)
