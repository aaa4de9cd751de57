"""The worst rate: tiebreaks read off an exact search, and the greatest limit proved for one."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from exactplay.certificates.tables import is_about_rps, worst_loop_certificate
from exactplay.certificates.write import NotCertified, loop_certificate
from exactplay.dynamics.joint_loop import JointLoop
from exactplay.dynamics.loop import Loop
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.tiebreak import FIXED_RULES, Tiebreak, read_tiebreak, scripted
from exactplay.forever.result import Forever, improved
from exactplay.proving.rate import proved_loop
from exactplay.search.budget import Budget, Limits, affordable_states
from exactplay.search.extreme import opening_actions
from exactplay.search.graph import Graph, Trail, graph_of
from exactplay.search.greatest import Greatest
from exactplay.search.lasting import guesses_from
from exactplay.search.script import Script
from exactplay.support.errors import InputError

_HORIZON, _THRIFT = 10**7, 32
# A longer loop takes so long to verify that it is sought only as a last resort.
_SEGMENTS, _MOST_SEGMENTS = 30_000, 130_000
# Reg²/T must rise by this factor, as T grows fourfold and then fourfold again, to suggest over √T.
_RISE, _FEWEST_ROUNDS = Fraction(9, 8), 64


def worst_rate(setup: Setup, limits: Limits) -> Forever:
    """The greatest limit of Reg(T)²/T that is found, and a proof that it is optimal if one is."""
    graph, unit = graph_of(replace(setup, T=_HORIZON))
    budget = Budget(_HORIZON, affordable_states(graph, Greatest.STATE_BYTES), *limits, _THRIFT)
    search = Greatest(graph, budget, None)
    # A search that is stopped is still exact for the rounds that it has left behind.
    T = max(budget.reached - 1, 0) if budget.spend_on(search) else _HORIZON
    rises = [rise for rise in search.rises if rise[0] <= T]
    stopped = "no tiebreak that was tried is proved to repeat"
    found = Forever("max", budget.states, stopped, reached=(T, unit * rises[-1][1]))
    found = replace(found, outgrows_root=_outgrows_root(rises, T))
    better = _proved(found, setup, graph, search.record(len(rises) - 1))
    return improved(found, better, budget.closing)


def _proved(found: Forever, setup: Setup, graph: Graph, worst: Trail) -> Iterator[Forever]:
    """The result with its best loop, and then with a table that shows it to be the worst."""
    script = Script(graph, opening_actions(setup))
    script.follow(worst, 0)
    guesses = guesses_from(replace(setup, T=worst[0], tiebreak=scripted(script.choices())))
    rules = [*map(read_tiebreak, FIXED_RULES), *guesses]
    loops = sorted(_loops(setup, rules, _SEGMENTS), key=_rank)
    for loop in loops or _loops(setup, [read_tiebreak("stay")], _MOST_SEGMENTS):
        try:
            certificate = loop_certificate(loop)
        except NotCertified:
            continue
        found = replace(found, limit=loop.limit, tiebreak=str(loop.setup.tiebreak))
        stopped = "this limit is proved, but not that no other tiebreak has a greater one"
        yield replace(found, stopped=stopped, certificate=certificate)
        with suppress(NotCertified):
            certificate = worst_loop_certificate(certificate)
            found = replace(found, stopped=None, certificate=certificate, outgrows_root=False)
            yield replace(found, by_argument=is_about_rps(certificate))
        return


def _loops(setup: Setup, rules: Iterable[Tiebreak], segments: int) -> Iterator[Loop | JointLoop]:
    for rule in dict.fromkeys(rules):
        # A guessed word may come to name an action that is not tied.
        with suppress(InputError):
            loop = proved_loop(replace(setup, tiebreak=rule), segments)
            if loop and loop.limit is not None:
                yield loop


def _rank(loop: Loop | JointLoop) -> tuple[Fraction, bool, int]:
    """The greatest limit first, then a regret that grows at all, then the simplest rule."""
    text = str(loop.setup.tiebreak)
    return -(loop.limit or Fraction(0)), not loop.gain, len(text) * (text not in FIXED_RULES)


def _outgrows_root(rises: Sequence[tuple[int, int]], T: int) -> bool:
    """Whether the greatest Reg²/T keeps rising. Each is taken at the last rise of the regret."""
    lasts = [rises[bisect_right(rises, T // share, key=lambda r: r[0]) - 1] for share in (16, 4, 1)]
    early, middle, late = (Fraction(regret**2, t + 1) for t, regret in lasts)
    return T >= _FEWEST_ROUNDS and late > _RISE * middle > _RISE**2 * early
