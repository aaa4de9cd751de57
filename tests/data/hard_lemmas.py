"""False neighbours of textbook lemmas, which small random games seldom refute."""

from fractions import Fraction as F

from exactplay import all_of, claim, dot, log, maximum, minimum, norm, project, rule

ANYONE = {"games": "any", "opponent": "any", "since": 0}
ZERO_SUM = {"games": "exactly-zero-sum", "since": 0}
IN_UNIT = {"0 ≤ A ≤ 1": lambda g: all_of((v >= 0) & (v <= 1) for row in g.A for v in row)}


@rule(memory={"before": lambda me: me.start}, stepsize=True)
def reflected(me):
    """Reflected gradient: the payoffs are taken at 2x − x_before."""
    guess = 2 * me.other.x - me.other.before
    me.before = me.x
    return project(me.x + me.eta * me.payoffs(guess))


def square(v):
    return dot(v, v)


def step(s):
    return s.eta * s.payoffs(s.x2)


def distance(s):
    return square(s.x - s.equilibrium) + square(s.x2 - s.equilibrium2)


def movement(s):
    return square(s.next.x - s.x) + square(s.next.x2 - s.x2)


def apart(s, r):
    return square(s.memory.p - r.x) + square(s.memory2.p - r.x2)


def kept_distance(s):
    return square(s.memory.p - s.equilibrium) + square(s.memory2.p - s.equilibrium2)


def regret(s):
    return s.sum(lambda r: dot(r.comparator - r.x, step(r)))


def up_to(bound):
    return {f"ηL ≤ {bound}": lambda g: g.eta * g.L <= bound}


@claim(algo="eg", given=up_to(F(101, 100)), **ZERO_SUM)
def eg_one_percent_too_long(s):
    return distance(s.next) <= distance(s)


@claim(algo="eg", given=up_to(F(1001, 1000)), games="skew", since=0)
def eg_too_long_in_skew_games(s):
    return distance(s.next) <= distance(s)


@claim(algo="eg", given={"ηL = 51/50": lambda g: g.eta * g.L == F(51, 50)}, **ZERO_SUM)
def eg_with_one_stepsize(s):
    return distance(s.next) <= distance(s)


@claim(algo="eg", given=up_to(1), **ZERO_SUM)
def eg_nears_strictly(s):
    return (movement(s) == 0) | (distance(s.next) < distance(s))


@claim(algo="eg", given=up_to(F(1, 2)), **ZERO_SUM)
def eg_gains_its_movement(s):
    return distance(s.next) <= distance(s) - F(61, 100) * movement(s)


@claim(algo="opgd", given=up_to(F(3, 5)), **ZERO_SUM)
def opgd_stays_near(s):
    return kept_distance(s) <= 4 * (
        square(s.start - s.equilibrium) + square(s.start2 - s.equilibrium2)
    )


@claim(algo="opgd", given=up_to(F(1, 4)), games="exactly-zero-sum")
def opgd_potential_with_longer_steps(s):
    now, then = s.next, s.next.next
    before = kept_distance(now) + apart(now, s) / 16
    after = kept_distance(then) + apart(then, now) / 16
    return after <= before - F(15, 16) * (apart(then, now) + apart(now, now))


@claim(algo="opgd", **ANYONE)
def opgd_variation_less_a_percent(s):
    surprise = square(s.eta * s.payoffs(s.start2)) + s.sum(lambda r: square(step(r.next) - step(r)))
    return 2 * regret(s.next) <= square(s.comparator - s.start) + F(99, 100) * surprise


@claim(algo="pgd", **ANYONE)
def pgd_regret_less_a_percent(s):
    squares = s.sum(lambda r: square(step(r)))
    return 2 * regret(s) <= square(s.comparator - s.start) + F(99, 100) * squares


@claim(algo="pgd", **ANYONE)
def pgd_distance_less_a_percent(s):
    squares = s.sum(lambda r: square(step(r)))
    return 2 * regret(s) <= F(99, 100) * square(s.comparator - s.start) + squares


@claim(algo="pgd", **ANYONE)
def pgd_moves_less_than_its_norm(s):
    return norm(s.next.x - s.x) <= F(99, 100) * s.eta * s.L


@claim(algo="pgd", given=up_to(F(1, 10)), **ZERO_SUM)
def pgd_spirals_slowly(s):
    growth = 1 + F(99, 100) * (s.eta * s.L) ** 2
    return (minimum(s.equilibrium) * minimum(s.equilibrium2) == 0) | (
        distance(s.next) <= growth * distance(s)
    )


@claim(algo="pgd", games="identical-interest", since=0, given=up_to(F(21, 20)))
def pgd_climbs_a_potential(s):
    gain = dot(s.next.x, s.payoffs(s.next.x2)) - dot(s.x, s.payoffs(s.x2))
    return s.eta * gain >= movement(s) / 2


@claim(algo="gd", games="any", opponent="any")
def gd_smoother_by_a_percent(s):
    return s.next.energy - s.energy <= dot(s.x, step(s)) + F(99, 200) * square(step(s))


@claim(algo="gd", games="any")
def gd_is_never_thinner_than_a_24th(s):
    return square(s.x) >= F(1, 24)


@claim(algo="pgd", **ANYONE)
def one_norm_within_four_lengths(s):
    return norm(s.next.x - s.x, 1) <= 4 * norm(s.next.x - s.x)


@claim(algo="gd", given=IN_UNIT, **ANYONE)
def gd_steps_are_short_in_any_dimension(s):
    return (s.t == 0) | (square(s.next.x - s.x) <= 4 * s.eta**2)


@claim(algo="fp", given=IN_UNIT, **ANYONE)
def fp_has_root_regret(s):
    return s.row_regret**2 <= 100 * (s.t + 1)


@claim(algo="fp", given=IN_UNIT, **ANYONE)
def fp_loses_at_most_three_quarters(s):
    return s.row_regret <= F(3, 4) * s.t + 5


@claim(algo="hedge", given=IN_UNIT | {"uniform": lambda g: g.start == F(1, g.n)}, **ANYONE)
def hedge_with_a_ninth(s):
    return regret(s) <= log(s.n) + s.eta**2 * s.t / 9


@claim(algo="hedge", given=IN_UNIT | {"uniform": lambda g: g.start == F(1, g.n)}, **ANYONE)
def hedge_forgets_the_dimension(s):
    return regret(s) <= F(5, 2) + s.eta**2 * s.t / 8


@claim(algo="rm+", **ANYONE)
def rm_plus_less_a_percent(s):
    squares = s.sum(lambda r: square(step(r) - dot(r.x, step(r))))
    return square(s.memory.R) <= F(99, 100) * squares


@claim(algo="rm+", given=IN_UNIT, **ANYONE)
def rm_plus_has_bounded_regret(s):
    return maximum(s.memory.R) <= 8


@claim(algo=reflected, given=up_to(F(3, 5)), **ZERO_SUM)
def reflected_stays_near(s):
    return distance(s) <= 9 * (square(s.start - s.equilibrium) + square(s.start2 - s.equilibrium2))
