"""Maps onto the simplex and their potentials, for exact numbers, ramps and intervals."""

from collections.abc import Sequence
from functools import reduce
from itertools import accumulate

from gmpy2 import mpq

from exactplay.numbers.arithmetic import RATIONAL, Number, Rational
from exactplay.numbers.convert import ratio
from exactplay.numbers.enclosed import shares
from exactplay.numbers.functions import BITS, enclosed
from exactplay.numbers.interval import Interval
from exactplay.numbers.ramp import at_start
from exactplay.numbers.text import is_interval
from exactplay.numbers.unreduced import is_long, over_one, shared

ZERO: Number = mpq(0)
ONE: Number = mpq(1)


def may_be_positive(value: Number) -> bool:
    """Whether a number that is not negative could be more than 0."""
    return bool((value.ends[1] if is_interval(value) else value) > 0)


def project(y: Sequence[Number]) -> list[Number]:
    """The strategy nearest to y."""
    if RATIONAL.issuperset(map(type, y)):
        return _project_rational(y)
    if is_long(y):
        tops, bottom = over_one(y)
        x = project_scaled(tops, bottom)
        if len(x) == 1:
            return [int(i in x) for i in range(len(y))]
        return shared([x.get(i) for i in range(len(y))], bottom * len(x))
    if bits := _precision(y):
        return _project_enclosed([enclosed(value, bits) for value in y])
    # The support is found for the first round; comparing with the level then keeps it.
    support = project_scaled([*map(at_start, y)], 1)
    level = ratio(sum(y[i] for i in support) - 1, len(support))
    return [value - level if value > level else ZERO for value in y]


def project_scaled(y: Sequence[Number], scale: int) -> dict[int, Number]:
    """The nearest strategy to y/scale, as numerators over scale × (the size of its support)."""
    order = sorted(range(len(y)), key=y.__getitem__, reverse=True)
    size, excess = 1, y[order[0]] - scale
    for i in order[1:]:
        if size * y[i] <= excess:
            break
        size, excess = size + 1, excess + y[i]
    return {order[0]: scale} if size == 1 else {i: size * y[i] - excess for i in order[:size]}


def _project_rational(y: Sequence[Rational]) -> list[Number]:
    size, excess = 0, -1
    for value in sorted(y, reverse=True):
        if size * value <= excess:
            break
        size, excess = size + 1, excess + value
    if size == 1:
        return [1 if value > excess else 0 for value in y]
    level = excess / mpq(size)
    return [value - level if value > level else 0 for value in y]


def _project_enclosed(y: Sequence[Interval]) -> list[Number]:
    # xᵢ = max(yᵢ − level, 0), and the level rises with every coordinate: no tie needs settling.
    low, high = (_level([value.endpoint(side) for value in y]) for side in (0, 1))
    level = Interval((low.ends[0], high.ends[1]), low.bits)
    x = [(value - level).larger(0) for value in y]
    played = [may_be_positive(p) for p in x]
    return [
        (ONE if sum(played) == 1 else p) if on else ZERO for p, on in zip(x, played, strict=True)
    ]


def _level(points: Sequence[Interval]) -> Interval:
    sums = accumulate(sorted(points, reverse=True))
    return reduce(Interval.larger, [(total - 1) / size for size, total in enumerate(sums, 1)])


def normalise(weights: Sequence[Number]) -> list[Number]:
    """The weights over their sum, or the uniform strategy if all are 0."""
    if RATIONAL.issuperset(map(type, weights)) and min(weights) >= 0 and (mass := sum(weights)):
        mass = mpq(mass)
        return [1 if w == mass else w / mass if w else 0 for w in weights]
    intervals = [weight for weight in weights if type(weight) is Interval]
    return (len(intervals) == len(weights) and shares(intervals)) or _normalise_mixed(weights)


def _normalise_mixed(weights: Sequence[Number]) -> list[Number]:
    """The same for weights of several kinds, or intervals that may be 0."""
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


def _share(weight: Number, rest: Number, total: Interval) -> Number:
    if not may_be_positive(weight):
        return ZERO
    weight = enclosed(weight, total.bits)
    return 1 / (1 + rest / weight) if weight.ends[0] > 0 else weight / total


def softmax(y: Sequence[Number], bits: int = BITS) -> list[Number]:
    """The strategy in proportion to exp y."""
    if not _precision(y) and all(value == y[0] for value in y):
        return [mpq(1, len(y))] * len(y)
    return normalise(_exponentials(y, bits)[1])


def _exponentials(y: Sequence[Number], bits: int) -> tuple[Interval, list[Interval]]:
    points = [enclosed(value, _precision(y) or bits) for value in y]
    shift = reduce(Interval.larger, points).endpoint(1)
    return shift, [(value - shift).exp() for value in points]


def log_sum_exp(y: Sequence[Number], bits: int = BITS) -> Number:
    """The potential of softmax."""
    shift, weights = _exponentials(y, bits)
    return shift + sum(weights[1:], weights[0]).log()


def l2_energy(y: Sequence[Number]) -> Number:
    """The potential of the projection: φ*(y) = max ⟨x, y⟩ − ½‖x‖²."""
    return sum(p * (value - ratio(p, 2)) for p, value in zip(project(y), y, strict=True))


def _precision(values: Sequence[Number]) -> int:
    return next((value.bits for value in values if is_interval(value)), 0)
