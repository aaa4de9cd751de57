"""The least regret for ever: a lasso, proved as a loop, and the table that excludes less."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from exactplay.certificates.tables import least_loop_certificate
from exactplay.certificates.write import NotCertified, loop_certificate
from exactplay.dynamics.run import Run
from exactplay.dynamics.setup import Setup
from exactplay.forever.result import Forever, improved
from exactplay.games.equilibria import solve
from exactplay.proving.rate import DEFAULT_SEGMENTS, proved_loop
from exactplay.search.budget import Budget, Limits, affordable_states
from exactplay.search.graph import graph_of
from exactplay.search.lasso import Lasso

# Where no bound can be kept the search never ends, so by default it gives up well within a minute.
_THRIFT = 5


def least_for_ever(setup: Setup, limits: Limits) -> Forever:
    """The least R such that some tiebreak keeps Reg(t) ≤ R in every round."""
    (graph, unit), solution = graph_of(setup), solve(setup.game)
    support = [share > 0 for share in (*solution.row, *solution.column)][: graph.actions]
    budget = Budget(setup.T, affordable_states(graph, Lasso.STATE_BYTES), *limits, _THRIFT)
    stopped = budget.spend_on(search := Lasso(graph, budget, support))
    regret = unit * search.regret
    # Every regret is a whole number of units.
    excluded = regret - unit if regret else None
    if search.tiebreak is None:
        stopped = f"{stopped}; it is not known whether any greater bound can be kept"
        return Forever("min", budget.states, stopped, excluded=excluded)
    found = Forever("min", budget.states, "its lasso is not confirmed", excluded=excluded)
    chosen = replace(setup, tiebreak=search.tiebreak)
    return improved(found, _confirmed(found, chosen, regret), budget.closing)


def _confirmed(found: Forever, setup: Setup, regret: Fraction) -> Iterator[Forever]:
    """The result with its loop, and then with the table too."""
    try:
        if (loop := proved_loop(setup, DEFAULT_SEGMENTS)) is None:
            raise NotCertified(f"it does not repeat within {DEFAULT_SEGMENTS:,} segments")
        certificate = loop_certificate(loop)
    except NotCertified as error:
        yield replace(found, stopped=f"the search found a lasso, but {error}")
        return
    if loop.gain or Run(replace(setup, T=loop.t)).regret != regret:
        raise RuntimeError(f"the search found {regret}, but its replay does not keep that")
    found = replace(found, stopped=None, regret=regret, tiebreak=str(setup.tiebreak))
    yield replace(found, certificate=certificate)
    with suppress(NotCertified):
        yield replace(found, certificate=least_loop_certificate(certificate, setup, regret))
