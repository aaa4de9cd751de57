"""Small facts about real numbers. As hints, they carry the proofs of the regret bounds."""

from exactplay import Term, Truth, all_of, any_of, arithmetic, below_root, implies


@arithmetic
def scaling(factor: Term, low: Term, high: Term) -> Truth:
    """A factor that is not negative keeps an inequality."""
    return implies(all_of(factor >= 0, low <= high), factor * low <= factor * high)


@arithmetic
def zero_product(u: Term, v: Term) -> Truth:
    """A product with a zero factor is zero."""
    return implies(any_of(u == 0, v == 0), u * v == 0)


@arithmetic
def square(u: Term) -> Truth:
    """A square is not negative."""
    return u**2 >= 0


@arithmetic
def under_root(rate: Term, value: Term, room: Term, less: Term, more: Term) -> Truth:
    """value ≤ √(rate·room) survives a smaller value and more room."""
    before = all_of(rate > 0, below_root(value, rate * room), less <= value, room <= more)
    return implies(before, below_root(less, rate * more))


@arithmetic
def lap_paid(energy: Term, gain: Term, budget: Term) -> Truth:
    """If a lap gains at most `gain` and spends `energy` of the budget, energy² ≤ 2·gain·budget
    is restored at its end. The first laps, with energy ≤ 2·gain, need no earlier bound."""
    earlier = any_of(energy <= 2 * gain, below_root(energy - gain, 2 * gain * (budget - energy)))
    known = all_of(gain > 0, budget >= 0, energy <= budget, earlier)
    return implies(known, below_root(energy, 2 * gain * budget))
