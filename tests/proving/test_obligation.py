"""The short cuts round the solver skip no case."""

import pytest

from exactplay import dot, implies
from exactplay.proving.obligation import Means, Obligation
from exactplay.solver.queries import Effort
from exactplay.solver.unknowns import strategy, variable, variables
from exactplay.support.z3_process import clock


def shown(assumptions, goals, always=()):
    return Obligation("o", always, assumptions, goals).check(Means(Effort.PRODUCTS, clock() + 30))


@pytest.mark.parametrize("played", [(0,), (1, 3), (0, 2, 4), (0, 1, 2, 3, 4)])
def test_every_action_that_can_be_played_is_a_case(played):
    x, u, v = strategy("x", 5, vertex=True), variables("u", 5), variable("v")
    only = {"only": sum(x[i] for i in played) == 1}
    # Only a product shows that the goal holds, so each action needs its own query.
    goal = implies(v >= 1, dot(x, u) * v >= dot(x, u))
    outcome = shown(only, {"": goal}, [u[i] >= 0 for i in played])
    assert outcome.shown and (outcome.used == {"only"} or len(played) == 5)
    for spoilt in played:
        assert not shown(only, {"": goal}, [u[i] >= 0 for i in played if i != spoilt]).shown


def test_a_goal_is_evident_only_if_it_is_its_own_assumption():
    u, v = variable("u"), variable("v")
    outcome = shown({"a": u >= v}, {"a": 2 * (u + 1) >= 2 * v + 2, "b": u - u == 0})
    assert outcome.shown and outcome.used == {"a"}
    assert not shown({"a": u >= v}, {"a": u > v}).shown
    assert not shown({"a": u >= v}, {"a": u >= v, "b": u >= 0}).shown
