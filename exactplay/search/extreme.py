"""The greatest and the least regret of a rule over every tiebreak rule."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactplay.dynamics.opponent import Reaction
from exactplay.dynamics.replayable import with_fixed_moves
from exactplay.dynamics.rounds import sought_regret
from exactplay.dynamics.run import Run, final
from exactplay.dynamics.setup import Setup, read_setup
from exactplay.dynamics.tiebreak import FIXED_RULES, read_tiebreak, scripted
from exactplay.numbers.convert import fraction, public
from exactplay.numbers.text import brief, show
from exactplay.rules.names import ANY
from exactplay.rules.rule import built_in_named
from exactplay.search.budget import Budget, Limits, Spent, affordable_states
from exactplay.search.general import General, choices_of
from exactplay.search.graph import Graph, graph_of, has_graph
from exactplay.search.greatest import Greatest
from exactplay.search.least import Least
from exactplay.search.script import Script, TooLongToScript
from exactplay.support.deadline import OutOfTime
from exactplay.support.display import EVIDENCE, Summarised
from exactplay.support.errors import InputError, Undecided

_SHOWN_SCRIPT = 60
_TRIAL_BEAM, _TRIAL_RECORDS = 10, 32


@dataclass(frozen=True)
class Extreme(Summarised):
    """A run with extreme Reg(T). Unless `optimal`, it is the best found and `stopped` says why.

    `choices` has one action, counted from 0, for each tie. Where regret never falls, `curve` lists,
    for the goal max, (0, Reg(0)) and each (T′, regret) at which the greatest regret rises; and for
    min, `cycle` tells that the run goes on into a cycle that keeps its regret constant for ever.
    """

    goal: str
    regret: Fraction
    optimal: bool
    choices: tuple[int, ...] = field(repr=False)
    run: Run = field(repr=False, compare=False)
    states: int
    curve: tuple[tuple[int, Fraction], ...] = field(repr=False)
    cycle: bool
    stopped: str | None
    is_certified: bool = field(default=False, repr=False, compare=False)
    # Against any opponent: the same run, with the opponent's actions among the choices at ties.
    _searched: Run | None = field(default=None, repr=False, compare=False)

    @property
    def searched(self) -> Run:
        """The run as its certificate has it."""
        return self._searched or self.run

    @property
    def opponent(self) -> str | None:
        """Against any opponent, its actions, as in `repeat:1,3,2`. The regret is then the row's."""
        opponent = self.run.setup.opponent
        return opponent.name if self._searched and opponent else None

    @property
    def ranges_over(self) -> str:
        """What was searched, in words."""
        return "any tiebreak rule" + " and any pure actions of the opponent" * bool(self.opponent)

    @property
    def evidence(self) -> str | None:
        """What backs `optimal`: the `search`, or a `certificate` once `verify` has checked one."""
        return ("certificate" if self.is_certified else "search") if self.optimal else None

    @property
    def tiebreak(self) -> str:
        """The rule that replays the run, such as `script:2,3,3`."""
        return str(self.run.setup.tiebreak)

    def to_json(self) -> dict[str, object]:
        """The JSON values that `search` and `sweep search` have in common."""
        return {
            "regret": show(self.regret),
            "optimal": self.optimal,
            "evidence": self.evidence,
            "stopped": self.stopped,
            "cycle": self.cycle,
            "states": self.states,
            "tiebreak": self.tiebreak,
        } | ({"moves": self.opponent} if self.opponent else {})

    def _summary(self) -> list[tuple[str, str]]:
        extreme, bound = ("greatest", "a lower") if self.goal == "max" else ("least", "an upper")
        verdict = f"not known; this is {bound} bound on the {extreme} regret"
        if self.evidence:
            verdict = f"yes, the {extreme} under {self.ranges_over}; {EVIDENCE[self.evidence]}"
        script = self.tiebreak
        if len(script) > _SHOWN_SCRIPT:
            script = f"{script[:_SHOWN_SCRIPT].rpartition(',')[0]},… ({len(self.choices):,} ties)"
        rows = [("row " * bool(self.opponent) + "regret", brief(self.regret)), ("optimal", verdict)]
        rows += [("opponent", self.opponent)] if self.opponent else []
        if self.cycle:
            rows.append(("cycle", "gains no energy, so this regret can be kept for ever"))
        rows += [("tiebreak", script)] * self.run.setup.ties
        return [*rows, ("states", f"{self.states:,}")]


def extreme_by(setup: Setup, goal: str, width: int | None, limits: Limits) -> Extreme:
    """The extreme Reg(T) of a setup, by the method that suits it."""
    return (_by_graph if has_graph(setup) else _in_general)(setup, goal, width, limits)


def read_searched(game: object, instead: str, opponent: object = None, **options: Any) -> Setup:
    """A setup whose tiebreaks can be searched. `instead` is the command for any other."""
    is_any = isinstance(opponent, str) and opponent == ANY
    setup = read_setup(game, opponent=built_in_named(ANY) if is_any else opponent, **options)
    if isinstance(setup.opponent, Reaction):
        raise InputError(
            "a search merges runs with different histories, so it cannot ask a function"
        )
    # Numbers that double in length each round stay exact as far as all actions can be tried.
    is_exact = setup.is_exact or (is_any and instead == "run" and not setup.irrational)
    if not setup.ties or not is_exact:
        lacks = "does not stay exact" if setup.ties else "has no ties"
        raise InputError(f"{setup.algo} {lacks}, so there is nothing to search; use {instead}")
    return setup


def extreme_runs(setup: Setup, limits: Limits) -> Iterator[Setup]:
    """Runs that a bound on the regret is likeliest to fail on. Each search gets the `limits`."""
    if not has_graph(setup):
        for goal in ("max", "min"):
            yield _in_general(setup, goal, _TRIAL_BEAM, limits).searched.setup
        return
    graph, _ = graph_of(setup)
    for kind, width in ((Greatest, _TRIAL_BEAM), (Least, _TRIAL_BEAM), (Greatest, None)):
        budget = Budget(setup.T, affordable_states(graph, kind.STATE_BYTES), *limits)
        search = kind(graph, budget, width)
        with suppress(Spent):
            search.explore()
        trails = [search.best]
        if isinstance(search, Greatest) and width is None:
            # A bound that grows with t may fail only on a run that is overtaken later.
            trails = [*map(search.record, range(len(search.rises))[-_TRIAL_RECORDS:])]
        for trail in trails:
            script = Script(graph, opening_actions(setup))
            script.follow(trail, search.loop)
            yield replace(setup, tiebreak=scripted(script.choices()))


def _in_general(setup: Setup, goal: str, width: int | None, limits: Limits) -> Extreme:
    budget = Budget(setup.T, General.affordable(setup), *limits)
    search = General(setup, budget, width, sign=1 if goal == "max" else -1)
    stopped = budget.spend_on(search)
    finish = partial(_replayed, setup, goal, search, budget, stopped)
    return _in_time(finish, budget, f"the search got to t = {brief(budget.reached)}")


def _in_time(finish: Callable[[], Extreme], budget: Budget, known: str) -> Extreme:
    try:
        return budget.closing.run(finish)
    except OutOfTime as error:
        raise OutOfTime(
            f"{error} before a whole run was confirmed by replay; {known}; use a smaller T"
        ) from None


def _replayed(
    setup: Setup, goal: str, search: General, budget: Budget, stopped: str | None
) -> Extreme:
    rules = [scripted(search.choices()), *map(read_tiebreak, FIXED_RULES if stopped else ())]
    runs = [Run(replace(setup, tiebreak=rule)) for rule in rules]
    best = (max if goal == "max" else min)(runs, key=lambda run: sought_regret(final(run)))
    choices = choices_of(best.setup)
    run = Run(replace(setup, tiebreak=scripted(choices)))
    regret = sought_regret(final(run))
    if not stopped and regret != search.regret:
        raise RuntimeError(f"the search found {search.regret}, but its replay {brief(regret)}")
    found = Extreme(
        goal, public(regret), not stopped, choices, run, budget.states, (), False, stopped
    )
    if not setup.is_against_any:
        return found
    fixed = with_fixed_moves(run.setup, setup.T)
    return replace(found, choices=fixed.tiebreak.script, run=Run(fixed), _searched=run)


def _by_graph(setup: Setup, goal: str, width: int | None, limits: Limits) -> Extreme:
    graph, unit = graph_of(setup)
    kind = Greatest if goal == "max" else Least
    budget = Budget(setup.T, affordable_states(graph, kind.STATE_BYTES), *limits)
    search = kind(graph, budget, width)
    stopped = budget.spend_on(search)
    finish = partial(_retraced, setup, graph, unit, search, budget.states, stopped)
    known = f"the search got to t = {brief(budget.reached)}"
    if goal == "max" or not search.pruned:
        known += f", and the regret sought is at least {brief(unit * search.regret)}"
    return _in_time(finish, budget, known)


def _retraced(
    setup: Setup,
    graph: Graph,
    unit: Fraction,
    search: Greatest | Least,
    states: int,
    stopped: str | None,
) -> Extreme:
    try:
        script, retraced = _best_script(graph, setup, search, optimal=stopped is None)
        choices = script.choices()
    except TooLongToScript as excess:
        found = f"the search points to regret {brief(unit * search.regret)}, but "
        raise Undecided(
            f"{'' if stopped else found}a run to T = {brief(setup.T)} has {excess}, "
            "too many to script and confirm by replay; use a smaller T"
        ) from None
    units = script.position.regret if stopped else search.regret
    regret = fraction(unit * units)
    run = Run(replace(setup, tiebreak=scripted(choices)))
    if run.regret != regret:
        raise RuntimeError(f"the search found {brief(regret)}, but its replay {brief(run.regret)}")
    curve = search.curve(units) if isinstance(search, Greatest) else []
    return Extreme(
        goal="max" if isinstance(search, Greatest) else "min",
        regret=regret,
        optimal=stopped is None,
        choices=run.setup.tiebreak.script,
        run=run,
        states=states,
        curve=tuple((t, fraction(unit * level)) for t, level in curve),
        cycle=retraced and search.loop > 0,
        stopped=stopped,
    )


def opening_actions(setup: Setup) -> tuple[int | None, ...]:
    """Each learner's action in round 0, or None if its start is mixed."""
    return tuple(start.index(1) if 1 in start else None for start in setup.starts)


def _best_script(
    graph: Graph, setup: Setup, search: Greatest | Least, *, optimal: bool
) -> tuple[Script, bool]:
    """The search's run, finished by a fixed rule; or, with False, a fixed rule that beats it."""
    opening = opening_actions(setup)
    searched = Script(graph, opening)
    searched.follow(search.best, search.loop)
    if optimal:
        searched.finish("first")
        return searched, True
    plain = {rule: Script(graph, opening) for rule in FIXED_RULES}
    for rule, script in plain.items():
        script.finish(rule)
    pick = max if isinstance(search, Greatest) else min
    rule = pick(plain, key=lambda name: plain[name].position.regret)
    searched.finish(rule)
    best = pick(searched, plain[rule], key=lambda script: script.position.regret)
    return best, best is searched
