"""Fictitious Play: bounds on the value, improvement, cycling, and optimism."""

import json
from pathlib import Path
from typing import Any

from exactplay import (
    Setting,
    State,
    Term,
    Truth,
    all_of,
    any_of,
    below_root,
    claim,
    dot,
    maximum,
    minimum,
    run,
)

_SHAPLEY = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
# An audit's own search stops far short of the round where these choices break the bound.
_WORST_TIES = json.loads(Path(__file__).with_name("worst_ties.json").read_bytes())["choices"]


def _payoff(s: State) -> Term:
    return dot(s.x, s.payoffs(s.x2))


def _spread(values: Any) -> Term:
    return maximum(values) - minimum(values)


def _pure_starts(g: Setting) -> Truth:
    return all_of(any_of(p == 1 for p in start) for start in (g.start, g.start2))


@claim(source="Robinson's bounds", games="exactly-zero-sum")
def value_between_bounds(s: State) -> Truth:
    """The two best cumulative payoffs, over t, lie on either side of the value."""
    return all_of(-s.energy2 <= s.value * s.t, s.value * s.t <= s.energy)


@claim(source="Robinson's bounds", games="exactly-zero-sum")
def bounds_never_close(s: State) -> Truth:
    """Before it is divided by t, the distance between those two bounds never shrinks."""
    return s.next.energy + s.next.energy2 >= s.energy + s.energy2


@claim(source="the improvement principle", games="any", alternate="any")
def switches_improve(s: State) -> Truth:
    """Against the strategy just met, the row player's next action does no worse than this one."""
    return dot(s.next.x, s.payoffs(s.x2)) >= _payoff(s)


@claim(source="the improvement principle", games="any")
def regret_never_falls(s: State) -> Truth:
    """From round 1 on, neither player's regret under FP ever falls."""
    return all_of(s.next.row_regret >= s.row_regret, s.next.column_regret >= s.column_regret)


@claim(source="potential games", games="identical-interest", alternate=True)
def potential_rises_in_turn(s: State) -> Truth:
    """When players with one interest move in turn, their common payoff never falls."""
    return _payoff(s.next) >= _payoff(s)


@claim(source="potential games", games="identical-interest", expect="refuted")
def potential_rises_at_once(s: State) -> Truth:
    """When players with one interest move at once, their common payoff never falls."""
    return _payoff(s.next) >= _payoff(s)


@claim(
    source="Shapley's cycle",
    games=lambda: (_SHAPLEY, [*zip(*_SHAPLEY, strict=True)]),
    tiebreak="stay",
    given={"pure starts": _pure_starts, "different starts": lambda g: dot(g.start, g.start2) == 0},
)
def shapley_avoids_the_diagonal(s: State) -> Truth:
    """In Shapley's game the players never choose alike, so play cannot near the equilibrium."""
    return dot(s.x, s.x2) == 0


@claim(source="diagonal games", games="diagonal")
def diagonal_gain(s: State) -> Truth:
    """In a diagonal game, a round adds at most the largest entry to the sum of the energies."""
    gain = s.next.energy + s.next.energy2 - s.energy - s.energy2
    return gain <= maximum(s.A[i][i] for i in range(s.n))


@claim(
    source="Karlin's √T",
    games="diagonal",
    given={
        "A = I": lambda g: all_of(g.A[i][i] == 1 for i in range(g.n)),
        "pure starts": _pure_starts,
    },
    examples=[run("identity:3", tiebreak=f"script:{','.join(''.join(_WORST_TIES))}", T=1189)],
    expect="refuted",
)
def root_regret_with_constant_2(s: State) -> Truth:
    """On an identity matrix, Reg(T) ≤ 2√(T + 1) under every tiebreak."""
    return below_root(s.regret, 4 * (s.t + 1))


def _surprise(r: State) -> Term:
    return _spread(r.payoffs(r.next.x2) - r.payoffs(r.x2))


@claim(source="optimistic FP", algo="ofp", games="any", since=0)
def optimism_pays_for_surprise(s: State) -> Truth:
    """Optimistic FP's regret is at most round 0's, plus the spread of each change of payoffs."""
    surprises: Term = s.sum(_surprise)
    return s.row_regret <= _spread(s.payoffs(s.start2)) + surprises
