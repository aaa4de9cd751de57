"""Rows and columns that sum up the others. Arithmetic finds them, and labels confirm it."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactplay.formats.reading import SINGLE, Reading, note
from exactplay.formats.tables.cells import is_label
from exactplay.formats.tables.labels import is_series
from exactplay.games.game import Entries, Game, nonzero_payoffs, row_payoffs, without_actions
from exactplay.support.errors import InputError, quote

_TOTAL = re.compile(
    r"^(?:[Σ∑Ø⌀]|all|overall|avg|tot|som|moy)\W*+$|^$|\bmeans?$"
    r"|\b(?:totaa?l|sum|s[ou]m[ma]|gesamt"
    r"|insgesamt|averag|mittel|durchschn|moyenne|m[eé]di[ao]\b|promedio|gemiddeld|razem|celkem"
    r"|yhteens|összes|toplam|итог|всего|сумм|средн)|[合总總小]\s?[计計]|^計$|平均|합계|평균",
    re.IGNORECASE,
)
_SURE = re.compile(
    r"(?:grand |sub-?)?totals?|sum"
    r"|(?:row|col(?:umn)?)s?'?[-_. ]*(?:m(?:in|ax)(?:s|im(?:um|a))?\.?|sums?|totals?|means?)"
    r"|m(?:in|ax)(?:imum|ima|\.)? (?:of|in|per|over|by) .*|m(?:ini?max|axi?min)",
    re.IGNORECASE,
)
_LIKELY = re.compile(
    r"\b(?:min|max|\w*m(?:in|ax)im\w+|mean|av(?:g|erage)|worst|best|security|total|sum|expected"
    r"|value|prob(?:s|abilit\w+)?|ev|(?:low|high|small|larg)est|guarantee\w*"
    r"|median|std|sd|st(?:d|andard)?[ ._]?dev\w*|var(?:iance)?)\b",
    re.IGNORECASE,
)
_KEPT = "was read as an action; delete it if it sums up the others"
_ZERO = Fraction(0)
_MOST_SUMMARIES = 3
_DOUBLE_NOISE = Fraction(1, 10**12)


class _Side(NamedTuple):
    """The rows of a game, or its columns."""

    game: Game
    player: int
    tables: Sequence[Entries]

    @property
    def labels(self) -> Sequence[str]:
        return (self.game.row_labels, self.game.column_labels)[self.player] or ()

    @property
    def size(self) -> int:
        return self.game.shape[self.player]

    def payoff(self, table: Entries, action: int, against: int) -> Fraction:
        return table.get((against, action) if self.player else (action, against), _ZERO)

    def across(self, actions: Sequence[int]) -> Iterator[list[Fraction]]:
        """These actions' payoffs, against one action of the other player at a time."""
        for table in self.tables:
            for against in range(self.game.shape[1 - self.player]):
                yield [self.payoff(table, action, against) for action in actions]

    def name(self, action: int) -> str:
        side, last = ("row", "column")[self.player], action == self.size - 1
        if not self.labels:
            return f"{side} {action + 1}"
        label = quote(self.labels[action])
        return f"the last {side}, {label}," if last else f"the {side} {label}"


class _Summary(NamedTuple):
    action: int
    kind: str
    # In how many places it differs from all that it sums up, which is unlikely to be chance.
    evidence: int


def without_summaries(game: Game, read: Reading) -> Game:
    """The game less what is surely a total or a mean. What may be one gets a note or an error."""
    if not read.is_table:
        return game
    sides = _sides(game, read)
    found = [_summaries(side) for side in sides]
    dropped = [_settle(side, found, literal=read.literal) for side in sides]
    if any(dropped):
        # A grand total may have counted another summary among the actions.
        return without_summaries(without_actions(game, *dropped), read)
    for side in sides:
        _doubt_labels(side, literal=read.literal)
    return game


def _sides(game: Game, read: Reading) -> list[_Side]:
    tables = [row_payoffs(game)] if read.layout == SINGLE else nonzero_payoffs(game)
    return [_Side(game, player, tables) for player in (0, 1)]


def _summaries(side: _Side) -> list[_Summary]:
    """The last few actions, or else the first, if each is the sum or the mean of the rest."""
    actions = range(side.size)
    ends = [(actions[-k:], actions[:-k]) for k in range(_MOST_SUMMARIES, 0, -1)]
    candidates = []
    for edge, rest in [*ends, (actions[:1], actions[1:])]:
        found = [summary for a in edge if rest[1:] and (summary := _summary(side, a, rest))]
        if len(found) == len(edge):
            candidates.append(found)
    named = [found for found in candidates if all(_is_named(side, s.action) for s in found)]
    return next(iter(named or candidates), [])


def _summary(side: _Side, action: int, rest: range) -> _Summary | None:
    places = max(_places(value) for (value,) in side.across([action]))
    # What was saved as it was shown is rounded. With few decimals many a row would fit by chance.
    finer = places > min(1, max(map(_places, next(side.across(rest)))))
    rounded = places < 15 and (finer or _is_named(side, action))
    half = Fraction(1, 2 * 10**places) if rounded else _ZERO
    slacks = (half * len(rest), 2 * half) if places > 1 else (_ZERO, half)
    for kind, count, slack in zip(("sum", "mean"), (1, len(rest)), slacks, strict=True):
        evidence = 0
        for value, *others in side.across([action, *rest]):
            noise = _DOUBLE_NOISE * max(map(abs, others)) * (places >= 15)
            if abs(value - sum(others, _ZERO) / count) > slack + noise:
                break
            evidence += value not in others
        else:
            return _Summary(action, kind, evidence)
    return None


def _places(value: Fraction) -> int:
    """How many decimals a number has, or 15 if it has more or no end of them."""
    return next((k for k in range(15) if 10**k % value.denominator == 0), 15)


def _is_named(side: _Side, action: int) -> bool:
    """Whether its label says so. Where other labels do too, such words are only names."""
    if len(side.labels) < 2 or not _TOTAL.search(side.labels[action], 0, 100):
        return False
    return not _TOTAL.search(side.labels[0 if action else 1], 0, 100)


def _settle(side: _Side, found: list[list[_Summary]], *, literal: bool) -> list[int]:
    """The actions to leave out."""
    ours = found[side.player]
    if not literal and all(_is_named(side, summary.action) for summary in ours):
        for action, kind, _ in ours:
            what = f"{side.name(action)} is the {kind} of the others"
            note(f"{what}, and was left out (--literal keeps it)")
        return [summary.action for summary in ours]
    for summary in () if literal else ours:
        _doubt_unnamed(side, summary, found)
    return []


def _doubt_unnamed(side: _Side, summary: _Summary, found: list[list[_Summary]]) -> None:
    """Ask where the table's shape or labels agree with the arithmetic, and else only tell."""
    action, kind, evidence = summary
    what, labels = f"{side.name(action)} is the {kind} of the others", side.labels
    other = side._replace(player=1 - side.player)
    if not labels:
        if evidence >= 3 and action:
            note(f"{what}, but {_KEPT}")
        return
    theirs = {summary.action for summary in found[other.player]}
    actions = [label for i, label in enumerate(other.labels) if i not in theirs]
    if labels[action] in actions or not is_label(labels[action]):
        return
    rest = [label for i, label in enumerate(labels) if i != action]
    stands_out = (
        is_series(rest)
        or rest == actions
        or not is_label(rest[0])
        or labels[action] in other.labels
        # An action that mixes two others evenly is common in textbooks.
        or (len(rest) == other.size and (kind == "sum" or evidence > 2))
    )
    if not is_series(labels) and evidence >= (2 if stands_out else 4):
        raise InputError(f"{what}; delete it, or pass --literal if it is an action")
    # One equal pair of payoffs makes the last action of a 3×3 skew game the sum of the others.
    if evidence >= 3 or not (is_series(labels) or (side.size == 3 and side.game.is_skew)):
        note(f"{what}, but {_KEPT}")


def _doubt_labels(side: _Side, *, literal: bool) -> None:
    """A margin of minima or maxima is no action, but an action may be called `Max`."""
    labels = side.labels
    for action, label in enumerate(labels):
        name, last = label.rstrip(":"), action == side.size - 1
        named = label and _is_named(side, action)
        # Further statistics may follow a mean, and hide it from the search at the table's edge.
        adds_up = named and action > 1 and _summary(side, action, range(action))
        if not action or not (adds_up or _SURE.fullmatch(name) or _LIKELY.search(name)):
            numbered = last and labels[0][-1:].isdigit() and is_series(labels[:-1])
            if last and not is_series(labels) and (numbered or named or _ends_in_extremes(side)):
                note(f"{side.name(action)} {_KEPT}")
            continue
        # Where the first action is `Min` or `Best`, such words are only names.
        odd = not _LIKELY.search(labels[0])
        repeats = action > 1 and all(v[-1] in v[:-1] for v in side.across(range(action + 1)))
        sure = _SURE.fullmatch(name) or (odd and repeats) or adds_up
        if sure and not literal:
            raise InputError(
                f"{side.name(action)} looks like a summary of the others, not an action; "
                "delete it or rename it"
            )
        if odd and last:
            note(f"{side.name(action)} {_KEPT}")


def _ends_in_extremes(side: _Side) -> bool:
    """Whether the last entries are each line's least or greatest, and too many for chance."""
    if min(side.game.shape) < 3 or len({v for (v,) in side.across([side.size - 1])}) < 2:
        return False
    return any(
        all(v[-1] == pick(v[:-1]) for v in side.across(range(side.size))) for pick in (min, max)
    )
