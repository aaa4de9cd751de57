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
_FINE_STEPS = (mpq(1, 4), mpq(1, 32), mpq(1, 256))
_STRATEGIES = ("starts", "moves", "comparators")
_remembered = lru_cache(maxsize=4096)


def _parts_of(draft: Draft, claim: Claim) -> list[Part]:
    if claim.on == "game":
        return _parts(len(draft.values), (), False, False, False)
    rule, sizes = draft.frame.rule, tuple(map(len, draft.starts))
    eta, ties = rule.has_stepsize and not isinstance(draft.eta, str), rule.typical.ties
    parts = _parts(len(draft.values), sizes, bool(draft.duals), eta, ties and not claim.tiebreak)
    for name in _STRATEGIES[1:] if draft.moves or draft.comparators else ():
        # Moves that the run does not get to are left alone.
        strategies = enumerate(getattr(draft, name)[: draft.T + 2])
        parts = parts + [(name, (k, i)) for k, x in strategies for i in range(len(x))]
    return parts + [("moves", ())] * 2 * bool(draft.moves)


@_remembered
def _parts(values: int, sizes: tuple[int, ...], duals: bool, eta: bool, ties: bool) -> list[Part]:
    parts: list[Part] = [("values", (i,)) for i in range(values)]
    parts += [("values", ())] * bool(values)
    for name in ("starts", "duals")[: 1 + duals]:
        parts += [(name, (player, i)) for player, n in enumerate(sizes) for i in range(n)]
    return parts + [("eta", ())] * 2 * eta + [("tiebreak", ())] * ties


def _options(draft: Draft, name: str, place: tuple[int, ...], fine: bool) -> Sequence[Any]:
    """The choices for a part, with or without `fine` steps. The kind of game stays the same."""
    if name == "moves" and not place:
        return _sequences(draft.moves, draft.T)
    if name in _STRATEGIES:
        return _shares(getattr(draft, name)[place[0]], place[1], fine)
    if name == "values":
        return _numbers(draft.values[place[0]], draft.kind.positive, fine) if place else _FACTORS
    if name == "duals":
        return _numbers(draft.duals[place[0]][place[1]], False, fine)
    return _numbers(draft.eta, True, fine) if name == "eta" else _RULES


def _changed(draft: Draft, name: str, place: tuple[int, ...], new: Any) -> Draft:
    old = getattr(draft, name)
    if name in _STRATEGIES and place:
        new = strategy_of(new)
    elif name == "duals":
        new = _with(old[place[0]], place[1], new)
    elif name == "values" and not place:
        return scaled(draft, new)
    return Draft._make(_with(draft, _FIELDS[name], _with(old, place[0], new) if place else new))


def scaled(draft: Draft, factor: mpq) -> Draft:
    """The draft with all its payoffs multiplied."""
    return draft._replace(values=tuple([value * factor for value in draft.values]))


def edits(draft: Draft, claim: Claim) -> Iterator[Draft]:
    """Every edit, with those of single entries last, since they are the most."""
    if ("eta", ()) in (parts := dict.fromkeys(_parts_of(draft, claim))):
        for unit in {abs(value) for value in draft.values if value}:
            yield scaled(draft, 1 / unit)._replace(eta=draft.eta * unit)
    for part in sorted(parts, key=lambda part: (bool(part[1]), part[0] == "values")):
        yield from (_changed(draft, *part, option) for option in _options(draft, *part, True))


def edited(draft: Draft, claim: Claim, random: Random, fine: bool) -> Draft:
    """One edit, at random."""
    if not (parts := _parts_of(draft, claim)):
        return draft
    name, place = pick(random, parts)
    return _changed(draft, name, place, pick(random, _options(draft, name, place, fine)))


def simplest(low: mpq, high: mpq) -> mpq:
    """The fraction with the least denominator between two positive ones, ends included."""
    if (whole := -(-low // 1)) <= high:
        return mpq(whole)
    return whole - 1 + 1 / simplest(1 / (high - whole + 1), 1 / (low - whole + 1))


@_remembered
def _numbers(value: Any, positive: bool, fine: bool) -> list[Any]:
    half = ONE / 2
    near = [value - 1, value + 1, value - half, value + half, value / 2, value * 2]
    for step in _FINE_STEPS if fine and value else ():
        size, sign = abs(value), 1 if value > 0 else -1
        near.append(sign * simplest(size * (1 + step / 8), size * (1 + step)))
        near.append(sign * simplest(size * (1 - step), size * (1 - step / 8)))
    numbers = dict.fromkeys([mpq(0), ONE, mpq(value // 1), *near])
    return [number for number in numbers if number != value and (number > 0 or not positive)]


@_remembered
def _shares(x: Numbers, i: int, fine: bool) -> list[tuple[int, ...]]:
    """Whole shares near those of a strategy: action i gains, loses, or gives to a neighbour."""
    unit = lcm(*[p.denominator for p in x])
    shares = [int(p * unit) for p in x]
    share = shares[i]
    options = [_with(shares, i, new) for new in (0, share - 1, share + 1) if 0 <= new != share]
    neighbours = (i - 1, (i + 1) % len(shares)) if share and len(shares) > 1 else ()
    options += [_with(_with(shares, i, share - 1), j, shares[j] + 1) for j in neighbours]
    for unit in (3, 10) if fine else ():
        finer = [unit * s for s in shares]
        options += [_with(finer, i, new) for new in (finer[i] - 1, finer[i] + 1) if new >= 0]
        options.append(tuple([int(p * unit * len(x) + ONE / 2) for p in x]))
    options += [_with([0] * len(x), i, 1)] * fine
    return [option for option in (*options, tuple([s // 2 for s in shares])) if any(option)]


def _sequences(moves: tuple[Numbers, ...], T: int) -> list[tuple[Numbers, ...]]:
    """The opponent's moves cut short, turned by a round, or with one left out or doubled."""
    options = [moves[: T + 1], moves[: len(moves) // 2], moves[:-1], moves[1:]]
    options += [moves[1:] + moves[:1], moves[:1] + moves, moves + moves[-1:], moves * 2]
    return [option for option in options if option]


def _with(values: Sequence[Any], index: int, new: Any) -> tuple[Any, ...]:
    changed = [*values]
    changed[index] = new
    return tuple(changed)
