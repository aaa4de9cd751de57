"""The drafts one small edit away from a given one: for climbing, and for simplifying."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm
from random import Random
from typing import Any

from exactplay.dynamics.setup import Strategy
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.hunting.draws import Draft

# Which part of a draft is edited: its field, and the place within that.
Part = tuple[str, int]


def _parts(draft: Draft, any_tiebreak: bool) -> list[Part]:
    parts = [("values", i) for i in range(len(draft.values))] + [("values", -1)] * bool(
        draft.values
    )
    parts += [
        (name, p) for name in ("starts", "duals") for p in range(len(getattr(draft, name)))
    ] * len(draft.starts[0])
    if draft.frame.rule.has_stepsize and not isinstance(draft.eta, str):
        parts += [("eta", 0)] * 2
    return parts + [("tiebreak", 0)] * (any_tiebreak and draft.frame.rule.typical.ties)


def _options(draft: Draft, name: str, place: int) -> Sequence[Any]:
    """What a field can become. The kind of game stays the same."""
    old = getattr(draft, name)
    if name == "tiebreak":
        return list(FIXED_RULES)
    if name == "eta":
        return [eta for eta in _numbers(old) if eta > 0]
    if name == "values" and place < 0:
        return [
            tuple(value * factor for value in old)
            for factor in (2, Fraction(1, 2), 10, Fraction(1, 10))
        ]
    if name == "values":
        new: Any = [v for v in _numbers(old[place]) if v > 0 or not draft.kind.positive]
    elif name == "starts":
        new = _strategies(old[place])
    else:
        new = (
            _with(old[place], i, v) for i, value in enumerate(old[place]) for v in _numbers(value)
        )
    return [_with(old, place, value) for value in new]


def edits(draft: Draft, *, any_tiebreak: bool) -> Iterator[Draft]:
    """Every edit."""
    for name, place in dict.fromkeys(_parts(draft, any_tiebreak)):
        yield from (draft._replace(**{name: option}) for option in _options(draft, name, place))


def edited(draft: Draft, random: Random, *, any_tiebreak: bool) -> Draft:
    """One edit, at random."""
    name, place = random.choice(_parts(draft, any_tiebreak))
    if name == "starts":
        shares = _shares(draft.starts[place])
        options = _moves(shares, random.randrange(len(shares)))
        new = _strategy(random.choice([option for option in options if any(option)]))
        return draft._replace(starts=_with(draft.starts, place, new))
    return draft._replace(**{name: random.choice(_options(draft, name, place))})


def _numbers(value: Fraction) -> list[Fraction]:
    half = Fraction(1, 2)
    near = [value - 1, value + 1, value - half, value + half, value / 2, value * 2]
    simple = [Fraction(0), Fraction(1), Fraction(value // 1)]
    return [number for number in dict.fromkeys([*simple, *near]) if number != value]


def _shares(x: Strategy) -> list[int]:
    unit = lcm(*(p.denominator for p in x))
    return [p.numerator * (unit // p.denominator) for p in x]


def _strategy(shares: Sequence[int]) -> Strategy:
    mass = sum(shares)
    return tuple([Fraction(share, mass) for share in shares])


def _moves(shares: Sequence[int], i: int) -> list[Sequence[int]]:
    share = shares[i]
    options = [_with(shares, i, new) for new in (0, share - 1, share + 1) if 0 <= new != share]
    neighbours = (i - 1, (i + 1) % len(shares)) if share and len(shares) > 1 else ()
    options += [_with(_with(shares, i, share - 1), j, shares[j] + 1) for j in neighbours]
    return [*options, [each // 2 for each in shares]]


def _strategies(x: Strategy) -> list[Strategy]:
    shares = _shares(x)
    options = (option for i in range(len(x)) for option in _moves(shares, i))
    return list(dict.fromkeys(_strategy(option) for option in options if any(option)))


def _with(values: Sequence[Any], index: int, new: Any) -> tuple[Any, ...]:
    changed = list(values)
    changed[index] = new
    return tuple(changed)
