"""Maps onto the simplex and their potentials, for exact numbers, ramps and intervals."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from gmpy2 import mpq

from exactplay.numbers.arithmetic import RATIONAL
from exactplay.numbers.convert import ratio
from exactplay.numbers.extremes import largest
from exactplay.numbers.functions import BITS, enclosed
from exactplay.numbers.ramp import at_start
from exactplay.numbers.text import is_interval

ZERO, ONE = mpq(0), mpq(1)


def may_be_positive(value: Any) -> bool:
    """Whether a number that is not negative could be more than 0."""
    return bool((value.ends[1] if is_interval(value) else value) > 0)


def project(y: Sequence[Any]) -> list[Any]:
    """The strategy nearest to y."""
    if RATIONAL.issuperset(map(type, y)):
        return _project_rational(y)
    if bits := _precision(y):
        return _project_enclosed([enclosed(value, bits) for value in y])
    # The support is found for the first round; comparing with the level then keeps it.
    order = sorted(range(len(y)), key=lambda i: at_start(y[i]), reverse=True)
    size, excess = 1, y[order[0]] - 1
    while size < len(y) and size * at_start(y[order[size]]) > at_start(excess):
        excess += y[order[size]]
        size += 1
    level = ratio(excess, size)
    return [value - level if value > level else ZERO for value in y]


def _project_rational(y: Sequence[Any]) -> list[Any]:
    size, excess = 0, -1
    for value in sorted(y, reverse=True):
        if size * value <= excess:
            break
        size, excess = size + 1, excess + value
    if size == 1:
        return [1 if value > excess else 0 for value in y]
    level = excess / mpq(size)
    return [value - level if value > level else 0 for value in y]


def _project_enclosed(y: Sequence[Any]) -> list[Any]:
    # xᵢ = max(yᵢ − level, 0), and the level rises with every coordinate: no tie needs settling.
    low, high = (_level([value.endpoint(side) for value in y]) for side in (0, 1))
    level = type(low)((low.ends[0], high.ends[1]), low.bits)
    x = [(value - level).larger(0) for value in y]
    played = [may_be_positive(p) for p in x]
    return [
        (ONE if sum(played) == 1 else p) if on else ZERO for p, on in zip(x, played, strict=True)
    ]


def _level(points: Sequence[Any]) -> Any:
    sums = accumulate(sorted(points, reverse=True))
    return largest([(total - 1) / size for size, total in enumerate(sums, 1)])


def normalise(weights: Sequence[Any]) -> list[Any]:
    """The weights over their sum, or the uniform strategy if all are 0."""
    if RATIONAL.issuperset(map(type, weights)) and min(weights) >= 0 and (mass := sum(weights)):
        mass = mpq(mass)
        return [1 if w == mass else w / mass if w else 0 for w in weights]
    if all(map(is_interval, weights)):
        from exactplay.numbers.enclosed import shares

        if enclosures := shares(weights):
            return enclosures
    if any(weight < 0 for weight in weights):
        raise ValueError("normalise needs weights that are not negative; use positive")
    support = [i for i, weight in enumerate(weights) if may_be_positive(weight)]
    if not support:
        return [mpq(1, len(weights))] * len(weights)
    total = sum(weights[i] for i in support)
    if total > 0 and len(support) == 1:
        return [ONE if i == support[0] else ZERO for i in range(len(weights))]
    if not is_interval(total):
        return [ratio(weight, total) for weight in weights]
    # Written so that each weight appears once; weight / total would double the width each round.
    before = list(accumulate(weights, initial=ZERO))
    after = list(accumulate(reversed(weights), initial=ZERO))[::-1]
    return [_share(w, before[i] + after[i + 1], total) for i, w in enumerate(weights)]


def _share(weight: Any, rest: Any, total: Any) -> Any:
    if not may_be_positive(weight):
        return ZERO
    weight = enclosed(weight, total.bits)
    return 1 / (1 + rest / weight) if weight.ends[0] > 0 else weight / total


def softmax(y: Sequence[Any], bits: int = BITS) -> list[Any]:
    """The strategy in proportion to exp y."""
    if not _precision(y) and all(value == y[0] for value in y):
        return [mpq(1, len(y))] * len(y)
    return normalise(_exponentials(y, bits)[1])


def _exponentials(y: Sequence[Any], bits: int) -> tuple[Any, list[Any]]:
    points = [enclosed(value, _precision(y) or bits) for value in y]
    shift = largest(points).endpoint(1)
    return shift, [(value - shift).exp() for value in points]


def log_sum_exp(y: Sequence[Any], bits: int = BITS) -> Any:
    """The potential of softmax."""
    shift, weights = _exponentials(y, bits)
    return shift + sum(weights[1:], weights[0]).log()


def l2_energy(y: Sequence[Any]) -> Any:
    """The potential of the projection: φ*(y) = max ⟨x, y⟩ − ½‖x‖²."""
    return sum(p * (value - ratio(p, 2)) for p, value in zip(project(y), y, strict=True))


def _precision(values: Sequence[Any]) -> int:
    return next((value.bits for value in values if is_interval(value)), 0)
