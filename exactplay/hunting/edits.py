"""The setups one small edit away from a given one: for climbing, and for simplifying."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import lcm

from exactplay.dynamics.setup import Setup, Strategy
from exactplay.dynamics.tiebreak import FIXED_RULES, read_tiebreak
from exactplay.games.families import rps
from exactplay.games.game import Game

Edit = Callable[[], Setup]


def complexity(setup: Setup) -> int:
    """How long the setup's numbers are; a witness is better for less."""
    game = setup.game
    numbers = [*(game.weights or sum(game.A, ())), *setup.start, *(setup.start2 or ())]
    numbers += [] if game.constant_sum == 0 else sum(game.B, ())
    numbers += [] if isinstance(setup.eta, str) else [setup.eta]
    unnamed_rule = setup.tiebreak.name not in FIXED_RULES
    return sum(abs(q.numerator) + q.denominator for q in numbers) + unnamed_rule


def edits(setup: Setup, *, any_rule: bool) -> list[Edit]:
    """Each edit as a function, since most will not be tried. The kind of game stays the same."""
    found = list(_game_edits(setup))
    found += [partial(replace, setup, start=x) for x in _strategies(setup.start)]
    found += [partial(replace, setup, start2=x) for x in _strategies(setup.start2 or ())]
    if setup.algo == "fp":
        rules = FIXED_RULES if any_rule else ()
        found += [partial(replace, setup, tiebreak=read_tiebreak(rule)) for rule in rules]
    elif not isinstance(setup.eta, str):
        found += [partial(replace, setup, eta=eta) for eta in _numbers(setup.eta) if eta > 0] * 2
    return found


def _numbers(value: Fraction) -> list[Fraction]:
    half = Fraction(1, 2)
    near = [value - 1, value + 1, value - half, value + half, value / 2, value * 2]
    return sorted({*near, Fraction(1), Fraction(value // 1)} - {value})


def _strategies(x: Strategy) -> Iterator[Strategy]:
    unit = lcm(*(p.denominator for p in x))
    shares = [int(p * unit) for p in x]
    options = [[share // 2 for share in shares]]
    for i, share in enumerate(shares):
        options += [_with(shares, i, new) for new in (0, share - 1, share + 1) if 0 <= new != share]
        options += [
            _with(_with(shares, i, share - 1), j, shares[j] + 1)
            for j in (i - 1, (i + 1) % len(x))
            if share and len(x) > 1
        ]
    return (tuple(Fraction(share, sum(new)) for share in new) for new in options if any(new))


def _with(values: Sequence[int], index: int, new: int) -> list[int]:
    changed = list(values)
    changed[index] = new
    return changed


def _game_edits(setup: Setup) -> Iterator[Edit]:
    game = setup.game
    if game.weights:
        for i, weight in enumerate(game.weights):
            yield from (partial(_reweighted, setup, i, new) for new in _numbers(weight) if new > 0)
        return
    for i, row in enumerate(game.A):
        for j, entry in enumerate(row[:i] if game.is_skew else row):
            for new in {entry - 1, entry + 1, Fraction(0)} - {entry}:
                yield partial(_repaid, setup, i, j, new)


def _reweighted(setup: Setup, i: int, new: Fraction) -> Setup:
    weights = list(setup.game.weights or ())
    weights[i] = new
    return replace(setup, game=rps(weights))


def _repaid(setup: Setup, i: int, j: int, new: Fraction) -> Setup:
    game, rows = setup.game, [list(row) for row in setup.game.A]
    rows[i][j] = new
    if game.is_skew:
        rows[j][i] = -new
    return replace(setup, game=Game(rows, None if game.constant_sum == 0 else game.B))
