"""The drafts one small edit away from a given one: for climbing, and for simplifying."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import lcm
from random import Random
from typing import Any

from gmpy2 import mpq

from exactplay.claims.claim import Claim
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.hunting.draws import Draft, Numbers, pick, strategy_of
from exactplay.numbers.simplex import ONE

# Which part of a draft is edited: its field, and the places within that.
Part = tuple[str, tuple[int, ...]]
_FIELDS = {name: index for index, name in enumerate(Draft._fields)}
_FACTORS = (2, mpq(1, 2), 10, mpq(1, 10))
_RULES = tuple(FIXED_RULES)
_remembered = lru_cache(maxsize=4096)


def _parts_of(draft: Draft, claim: Claim) -> list[Part]:
    if claim.on == "game":
        return _parts(len(draft.values), (), False, False, False)
    rule, sizes = draft.frame.rule, tuple(map(len, draft.starts))
    eta, ties = rule.has_stepsize and not isinstance(draft.eta, str), rule.typical.ties
    return _parts(len(draft.values), sizes, bool(draft.duals), eta, ties and not claim.tiebreak)


@_remembered
def _parts(values: int, sizes: tuple[int, ...], duals: bool, eta: bool, ties: bool) -> list[Part]:
    parts: list[Part] = [("values", (i,)) for i in range(values)]
    parts += [("values", ())] * bool(values)
    for name in ("starts", "duals")[: 1 + duals]:
        parts += [(name, (player, i)) for player, n in enumerate(sizes) for i in range(n)]
    return parts + [("eta", ())] * 2 * eta + [("tiebreak", ())] * ties


def _options(draft: Draft, name: str, place: tuple[int, ...]) -> Sequence[Any]:
    """The choices for a part. The kind of game stays the same."""
    if name == "starts":
        return _moves(draft.starts[place[0]], place[1])
    if name == "values":
        return _numbers(draft.values[place[0]], draft.kind.positive) if place else _FACTORS
    if name == "duals":
        return _numbers(draft.duals[place[0]][place[1]], False)
    return _numbers(draft.eta, True) if name == "eta" else _RULES


def _changed(draft: Draft, name: str, place: tuple[int, ...], new: Any) -> Draft:
    old = getattr(draft, name)
    if name == "starts":
        new = strategy_of(new)
    elif name == "duals":
        new = _with(old[place[0]], place[1], new)
    elif name == "values" and not place:
        new = tuple([value * new for value in old])
    return Draft._make(_with(draft, _FIELDS[name], _with(old, place[0], new) if place else new))


def edits(draft: Draft, claim: Claim) -> Iterator[Draft]:
    """Every edit."""
    for part in dict.fromkeys(_parts_of(draft, claim)):
        yield from (_changed(draft, *part, option) for option in _options(draft, *part))


def edited(draft: Draft, claim: Claim, random: Random) -> Draft:
    """One edit, at random."""
    if not (parts := _parts_of(draft, claim)):
        return draft
    name, place = pick(random, parts)
    return _changed(draft, name, place, pick(random, _options(draft, name, place)))


@_remembered
def _numbers(value: Any, positive: bool) -> list[Any]:
    half = ONE / 2
    near = [value - 1, value + 1, value - half, value + half, value / 2, value * 2]
    numbers = dict.fromkeys([mpq(0), ONE, mpq(value // 1), *near])
    return [number for number in numbers if number != value and (number > 0 or not positive)]


@_remembered
def _moves(x: Numbers, i: int) -> list[tuple[int, ...]]:
    """Whole shares near those of a strategy: action i gains, loses, or gives to a neighbour."""
    unit = lcm(*[p.denominator for p in x])
    shares = [int(p * unit) for p in x]
    share = shares[i]
    options = [_with(shares, i, new) for new in (0, share - 1, share + 1) if 0 <= new != share]
    neighbours = (i - 1, (i + 1) % len(shares)) if share and len(shares) > 1 else ()
    options += [_with(_with(shares, i, share - 1), j, shares[j] + 1) for j in neighbours]
    return [option for option in (*options, tuple([s // 2 for s in shares])) if any(option)]


def _with(values: Sequence[Any], index: int, new: Any) -> tuple[Any, ...]:
    changed = [*values]
    changed[index] = new
    return tuple(changed)
