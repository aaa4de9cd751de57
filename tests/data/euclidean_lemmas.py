"""Lemmas of the kinds that papers on gradient methods prove, each beside a false neighbour.

A lemma is a function of a constant. It is true at the first value, and false at the second.
"""

from fractions import Fraction as F

from exactplay import (
    below_root,
    best_response,
    claim,
    dot,
    maximum,
    minimum,
    norm,
    positive,
    project,
    rule,
    sqrt,
)

ANYONE = {"games": "any", "opponent": "any", "since": 0}
ZERO_SUM = {"games": "exactly-zero-sum", "since": 0}
NEAR, FAR = F(99, 100), F(101, 100)


def pair(true, false, bound=None, **options):
    """`bound` is the largest ηL, or a function that gives it from the constant."""

    def both(lemma):
        name = lemma.__name__.replace("_", "-")
        for c, suffix, expect in ((true, "", "proved"), (false, ".false", "refuted")):
            most = bound(c) if callable(bound) else bound
            given = {f"ηL ≤ {most}": lambda g, most=most: g.eta * g.L <= most} if most else {}
            stated = claim(name + suffix, given=given, expect=expect, statement=name, **options)
            globals()[name + suffix] = stated(lambda s, c=c: lemma(s, c))

    return both


def sq(v):
    return dot(v, v)


def step(s):
    return s.eta * s.payoffs(s.x2)


def step2(s):
    return s.eta * s.payoffs2(s.x)


def distance(s, x, z):
    return sq(x - s.equilibrium) + sq(z - s.equilibrium2)


def far(s):
    return distance(s, s.x, s.x2)


def at_first(s):
    return distance(s, s.start, s.start2)


def trial(s):
    return project(s.x + step(s))


def trial2(s):
    return project(s.x2 + step2(s))


def residual(s):
    return sq(trial(s) - s.x) + sq(trial2(s) - s.x2)


def move(s):
    return sq(s.next.x - s.x) + sq(s.next.x2 - s.x2)


def regret(s):
    return s.sum(lambda r: dot(r.comparator - r.x, step(r)))


@rule(memory={"before": lambda me: me.start})
def reflected(me):
    """A step against the other player's reflection."""
    against = 2 * me.other.x - me.other.before
    new, me.before = project(me.x + me.eta * me.payoffs(against)), me.x
    return new


@rule(memory={"last": lambda me: me.payoff})
def forward_reflected(me):
    """The latest payoff counts twice, less the one before."""
    new, me.last = project(me.x + me.eta * (2 * me.payoff - me.last)), me.payoff
    return new


@rule
def halfway(me):
    """Half of a step of pgd."""
    return (me.x + project(me.x + me.eta * me.payoff)) / 2


@rule(memory="q")
def queue(me):
    """A best response to payoffs that are clipped at 0 as they are summed."""
    me.q = positive(me.q + me.payoff)
    return best_response(me.q)


@pair(1, FAR, algo="eg", **ZERO_SUM)
def eg_descent_with_the_norm(s, c):
    return far(s.next) <= far(s) - (c - s.eta**2 * s.L**2) * residual(s)


@pair(F(3, 4), F(76, 100), F(1, 2), algo="eg", **ZERO_SUM)
def eg_residuals_add_up(s, c):
    return c * s.sum(residual) <= at_first(s)


@pair(F(3, 4), F(3), F(1, 2), algo="eg", games="exactly-zero-sum")
def eg_best_iterate(s, c):
    return s.min(residual) <= at_first(s) / (c * s.t)


@pair(1, FAR, lambda c: c, algo="eg", games="zero-sum", since=0)
def eg_stays_near_in_constant_sum(s, c):
    return far(s) <= at_first(s)


@pair(1, NEAR, algo="eg", games="any", since=0)
def eg_second_step_is_short(s, c):
    return norm(s.next.x - trial(s)) <= c * s.eta * s.L * norm(trial2(s) - s.x2)


@pair(1, F(1, 4), 1, algo="eg", games="exactly-zero-sum")
def eg_gap_of_the_average(s, c):
    row, column = s.sum(trial) / s.t, s.sum(trial2) / s.t
    gap = maximum(s.payoffs(column)) + maximum(s.payoffs2(row))
    return gap <= 2 * c / (s.eta * s.t)


@pair(1, FAR, lambda c: c, algo="eg", games="rps", since=0)
def eg_nears_equilibrium_in_rps(s, c):
    return norm(s.next.x - s.equilibrium) <= norm(s.x - s.equilibrium)


@pair(1, F(2), algo="eg", **ZERO_SUM)
def eg_descent_by_young(s, c):
    back = sq(s.next.x - trial(s)) + sq(s.next.x2 - trial2(s))
    return far(s.next) <= far(s) - (1 - s.eta * s.L / c) * (residual(s) + back)


def tangent(s):
    """The squared length of the payoffs, less the normal that the last projection took off."""
    ours = s.next.x - s.x + step(s.next) - s.eta * s.payoffs(trial2(s))
    return sq(ours) + sq(s.next.x2 - s.x2 + step2(s.next) - s.eta * s.payoffs2(trial(s)))


@pair(1, F(11, 10), lambda c: c, algo="eg", **ZERO_SUM)
def eg_residual_never_rises(s, c):
    return tangent(s.next) <= tangent(s)


@pair(F(1, 2), F(3, 4), lambda c: c, algo="opgd", **ZERO_SUM)
def opgd_social_regret(s, c):
    other = s.sum(lambda r: dot(r.comparator2 - r.x2, step2(r)))
    first = s.eta**2 * (sq(s.payoffs(s.start2)) + sq(s.payoffs2(s.start)))
    room = sq(s.comparator - s.start) + sq(s.comparator2 - s.start2)
    return 2 * (regret(s) + other) <= room + 2 * first


@pair(F(1, 4), F(1), lambda c: c, algo="opgd", **ZERO_SUM)
def opgd_path_length(s, c):
    return s.sum(move) <= 4 * (
        at_first(s) + sq(s.eta * s.payoffs(s.start2)) + sq(s.eta * s.payoffs2(s.start))
    )


@pair(1, F(3, 2), algo="opgd", **ANYONE)
def opgd_regret_less_its_path(s, c):
    surprise = sq(s.eta * s.payoffs(s.start2)) + s.sum(lambda r: sq(step(r.next) - step(r)))
    path = s.sum(lambda r: sq(r.next.x - r.next.memory.p))
    return 2 * regret(s.next) <= sq(s.comparator - s.start) + surprise - c * path


def og_potential(s):
    now, then = s.next, s.next.next
    moved = sq(then.memory.p - now.memory.p) + sq(then.memory2.p - now.memory2.p)
    pushed = s.eta * (s.payoffs(then.memory2.p) - s.payoffs(now.x2))
    pushed2 = s.eta * (s.payoffs2(then.memory.p) - s.payoffs2(now.x))
    ours = sq(then.memory.p - now.memory.p + 2 * pushed)
    return moved + ours + sq(then.memory2.p - now.memory2.p + 2 * pushed2)


@pair(F(1, 4), F(1), lambda c: c, algo="opgd", **ZERO_SUM)
def opgd_last_iterate_potential(s, c):
    return og_potential(s.next) <= og_potential(s)


@pair(F(1, 3), F(3, 4), lambda c: c, algo=reflected, **ZERO_SUM)
def reflected_stays_bounded(s, c):
    first = sq(s.eta * s.payoffs(s.start2)) + sq(s.eta * s.payoffs2(s.start))
    return far(s) <= 2 * (at_first(s) + first)


def frb_potential(s):
    change, change2 = step(s) - s.eta * s.memory.last, step2(s) - s.eta * s.memory2.last
    return far(s) + 2 * dot(change, s.x - s.equilibrium) + 2 * dot(change2, s.x2 - s.equilibrium2)


@pair(F(1, 2), F(6, 10), lambda c: c, algo=forward_reflected, **ZERO_SUM)
def forward_reflected_descent(s, c):
    return frb_potential(s.next.next) + move(s.next) / 2 <= frb_potential(s.next) + move(s) / 2


@pair(1, NEAR, algo="gd", games="any", opponent="any")
def gd_is_stable(s, c):
    return norm(s.next.x - s.x) <= c * norm(step(s))


@pair(1, F(3, 4), algo="gd", **ANYONE)
def gd_regret(s, c):
    later = regret(s.next) - dot(s.comparator - s.start, s.eta * s.payoffs(s.start2))
    return 2 * later <= sq(s.comparator) + c * s.next.sum(lambda r: sq(step(r))) + slack_of_round_0(
        s
    )


def slack_of_round_0(s):
    first = s.eta * s.payoffs(s.start2)
    x = project(first)
    return 2 * dot(x - s.comparator, first) - sq(x) - sq(first)


@pair(1, F(1, 4), algo="pgd", **ANYONE)
def pgd_regret_by_the_norm(s, c):
    return s.row_regret <= c / s.eta + c * s.eta * s.L**2 * (s.t + 1) / 2


@pair(2, F(1, 4), algo="pgd", games="any", opponent="any", eta="1/sqrt(T)")
def pgd_regret_at_the_horizon(s, c):
    return s.sum(lambda r: dot(r.comparator - r.x, r.payoffs(r.x2))) <= c * (2 + s.L**2) / 4 * sqrt(
        s.T
    )


@pair(1, FAR, algo="pgd", games="identical-interest", alternate=True, since=0)
def pgd_ascends_in_turn(s, c):
    return dot(s.next.x, step(s.next)) - dot(s.x, step(s)) >= c * move(s)


@pair(1, F(3, 2), algo="pgd", games="identical-interest", since=0)
def pgd_ascends_at_once(s, c):
    return dot(s.next.x, step(s.next)) - dot(s.x, step(s)) >= (1 - s.eta * s.L / (2 * c)) * move(s)


@pair(1, NEAR, algo="pgd", **ZERO_SUM)
def pgd_drifts_slowly(s, c):
    return far(s.next) <= far(s) + c * (sq(step(s)) + sq(step2(s)))


@pair(1, FAR, algo=halfway, **ANYONE)
def halfway_regret(s, c):
    return c * regret(s) <= sq(s.comparator - s.start) + s.sum(lambda r: sq(step(r))) / 2


@pair(0, F(1, 100), algo="fp", **ANYONE)
def be_the_leader(s, c):
    ahead = s.next.sum(lambda r: dot(r.next.x, r.payoffs(r.x2)))
    return ahead >= maximum(s.next.y) + c * s.t


@pair(1, NEAR, algo="fp", **ANYONE)
def leader_pays_for_switching(s, c):
    return s.row_regret <= c * s.next.sum(lambda r: dot(r.next.x - r.x, r.payoffs(r.x2)))


@pair(1, FAR, algo="ogd", games="any", opponent="any")
def ogd_is_stable(s, c):
    return c * sq(s.next.next.x - s.next.x) <= sq(2 * step(s.next) - step(s))


@pair(32, F(1, 10), F(1, 4), algo="opgd", **ZERO_SUM)
def opgd_path_is_bounded(s, c):
    return s.sum(lambda r: sq(r.next.x - r.x) + sq(r.next.x2 - r.x2)) <= c


def regrets(s):
    payoffs = s.payoffs(s.x2)
    return payoffs - dot(s.x, payoffs)


@pair(1, NEAR, algo=("rm+", "rm"), **ANYONE)
def matching_grows_slowly(s, c):
    return sq(positive(s.memory.R)) <= c * s.sum(lambda r: sq(regrets(r)))


@pair(1, NEAR, algo="rm+", **ANYONE)
def matching_regret(s, c):
    return below_root(maximum(s.sum(regrets)), c * s.sum(lambda r: sq(regrets(r))))


@pair(0, F(1, 100), algo=queue, **ANYONE)
def queue_dominates(s, c):
    return minimum(s.memory.q - s.y) >= c * s.t


@pair(1, NEAR, algo="eg", games="any", since=0)
def eg_second_step_in_the_joint_norm(s, c):
    second = sq(s.next.x - trial(s)) + sq(s.next.x2 - trial2(s))
    return sqrt(second) <= c * s.eta * s.L * sqrt(sq(s.x - trial(s)) + sq(s.x2 - trial2(s)))


@pair(1, NEAR, 1, algo="eg", **ZERO_SUM)
def eg_stays_in_a_ball(s, c):
    return sqrt(far(s)) <= c * sqrt(at_first(s))


@pair(1, NEAR, algo="eg", games="any", since=0)
def eg_moves_by_two_steps(s, c):
    first, other = norm(trial(s) - s.x), norm(trial2(s) - s.x2)
    return norm(s.next.x - s.x) <= first + c * s.eta * s.L * other


@pair(1, NEAR, algo="pgd", **ANYONE)
def pgd_by_the_triangle(s, c):
    return norm(s.next.x - s.comparator) <= norm(s.x - s.comparator) + c * norm(step(s))


@pair(1, NEAR, algo="pgd", **ANYONE)
def pgd_by_cauchy_schwarz(s, c):
    ahead = s.comparator - s.next.x
    return dot(s.payoffs(s.x2), ahead) <= c * norm(s.next.x - s.x) * norm(ahead) / s.eta
