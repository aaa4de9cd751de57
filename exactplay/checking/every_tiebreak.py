"""Deciding a claim on one game and start under every tiebreak rule, up to T.

Two branches are merged only if the predicate cannot tell them apart. Which facts about the past it
can see is learnt by watching what it reads, and the search starts over whenever it reads more.
"""

import heapq
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from exactplay.checking.check import check_one, needs_proof
from exactplay.checking.comparators import Trials
from exactplay.checking.examine import see_last_phase, see_phases, see_steps
from exactplay.checking.hypotheses import unmet_hypothesis
from exactplay.checking.quick import Habits
from exactplay.checking.tables.chain import BeyondTheChain, Link, Running, Total
from exactplay.checking.tables.setting import RunWorld
from exactplay.checking.tally import Tally
from exactplay.claims.claim import Claim
from exactplay.claims.game_kinds import Family
from exactplay.claims.result import Result
from exactplay.claims.scope import EQUILIBRIUM, restricted, unmet_kind
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims
from exactplay.dynamics.branches import continuations
from exactplay.dynamics.engine import opening
from exactplay.dynamics.rounds import Stretch, first_stretch, opens_phase
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.tiebreak import scripted
from exactplay.numbers.text import brief
from exactplay.rules.names import DEFAULT
from exactplay.search.budget import Limits, read_count, read_seconds
from exactplay.search.extreme import extreme_runs, read_searched
from exactplay.search.general import Choices, unwound
from exactplay.search.graph import has_graph
from exactplay.support.deadline import NEVER, Deadline, OutOfTime, Timeout
from exactplay.support.errors import Undecided

DEFAULT_STATES = 500_000
_REGRETS = {"regret", "row_regret", "column_regret"}
_REMEMBERED = {"t", "played", "played2", "boundary_rounds", "k", "rises", "base_energy"}
_REMEMBERED |= {"regret_with", *_REGRETS}
# A search that has made this many states pauses to try the runs of extreme regret.
_PATIENCE = 2000
# What each of those may spend: seconds, and states where regret can fall and they come slowly.
_TRIAL_SECONDS, _TRIAL_STATES = 30, 20_000
_GRACE_SECONDS = 1


class _Node(NamedTuple):
    stretch: Stretch
    totals: dict[Running, Total]
    openings: tuple[Link, ...]
    choices: Choices


def check_every_tiebreak(
    game: object,
    claim: ClaimRef,
    *,
    T: object = 1000,
    start: object = None,
    start2: object = None,
    suite: SuiteRef = None,
    seconds: float | None = None,
    max_states: int | None = None,
    literal: bool = False,
    progress: Callable[[float, float], None] | None = None,
    algo: object = None,
    timeout: Timeout = None,
    **options: object,
) -> Result:
    """Refute a claim with a sequence of choices at ties, or prove that none does by round T.

    The rule is by default the first of the claim's that has ties. `options` are those of `run`.

    >>> check_every_tiebreak("rps:3", "fp-cycling", T=30).verdict
    'proved'
    """
    options |= {"algo": algo, "start": start, "start2": start2, "T": T, "literal": literal}
    deadline = Deadline.after(timeout)
    target, setup = read_search(game, claim, suite, **options)
    return decide(target, setup, seconds, max_states, progress, deadline)


def read_search(
    game: object, claim: ClaimRef, suite: SuiteRef, algo: object = None, **options: Any
) -> tuple[Claim, Setup]:
    """The claim, and the setup whose tiebreaks are to be searched."""
    (target,) = find_claims(claim, suite)
    tied = (rule for rule in target.rules if rule.typical.ties or options.get("opponent"))
    return target, read_searched(game, "check", algo=algo or next(tied, DEFAULT), **options)


def decide(
    target: Claim,
    setup: Setup,
    seconds: object,
    max_states: object,
    progress: Callable[[float, float], None] | None,
    deadline: Deadline = NEVER,
) -> Result:
    """The verdict under every tiebreak, within the budgets."""
    deadline = deadline.sooner(Deadline.after(read_seconds(seconds)))
    limits = Limits(None, read_count(max_states, "the limit on states"), progress, deadline)
    # A search that is under way stops first, and says how far it got.
    return deadline.later(_GRACE_SECONDS).run_or(
        lambda: _decided(target, setup, limits), lambda why: Result(target, "undecided", note=why)
    )


def _decided(target: Claim, setup: Setup, limits: Limits) -> Result:
    if not target.finite:
        return needs_proof(target)
    if target.tiebreak:
        note = f"needs the tiebreak {target.tiebreak}, where a search tries them all"
        return Result(target, "not-applicable", note=note)
    if target.on == "game" or unmet_kind(target, setup):
        return check_one(target, setup)
    trials, results = Trials(target, setup), []
    for comparators in trials:
        search = _Search(target, RunWorld(setup, 0, target.kind, comparators), limits)
        results.append(result := search.verdict())
        if result.verdict in ("refuted", "undecided"):
            return result
        trials.reads |= search.world.reads
    result = max(results, key=lambda one: (one.checked, one.verdict != "not-applicable"))
    if result.verdict != "proved" or not trials.words:
        return result
    if trials.stand_for_all:
        return replace(result, note=trials.words)
    return replace(result, verdict="held", note=trials.words, evidence=None)


class _Search:
    def __init__(self, claim: Claim, world: RunWorld, limits: Limits) -> None:
        self.claim, self.world, self.setup = claim, world, world.setup
        _, max_states, self.progress, self.deadline = limits
        self.max_states, self.states, self.reached = max_states or DEFAULT_STATES, 0, 0
        self.trial_states = (
            max_states if has_graph(self.setup) else min(_TRIAL_STATES, self.max_states)
        )
        self.world.replayable, self.habits = False, Habits()
        # How many stretches ahead the predicate has been seen to look.
        self.depth = 1

    def verdict(self) -> Result:
        if unmet := unmet_hypothesis(self.claim, self.world):
            return Result(self.claim, "not-applicable", note=f"needs {unmet}")
        try:
            while (result := self.deadline.run(self.run)) is None:
                pass
        except OutOfTime as reason:
            result = self.unfinished(str(reason))
        except KeyboardInterrupt:
            result = self.unfinished("it was interrupted")
        return replace(result, details={"states": self.states})

    def unfinished(self, reason: str) -> Result:
        note = f"no tiebreak refutes it before t = {brief(self.reached)}, but {reason}"
        return Result(self.claim, "undecided", note=note)

    def run(self) -> Result | None:
        """One pass in order of time; None if the predicate read something new."""
        world, serial = self.world, count()
        tally = Tally(self.claim, habits=Habits(self.habits.user))
        remembered, sums = world.reads & _REMEMBERED, len(world.sums)
        root = _Node(first_stretch(self.setup, opening(self.setup)), {}, (), None)
        queue, seen = [(0, next(serial), root)], set[Hashable]()
        while queue:
            self.reached, _, node = heapq.heappop(queue)
            # Without t in the key, the earliest arrival has all the futures of the later ones.
            if (key := self.key(node, remembered)) in seen:
                continue
            seen.add(key)
            if result := self.interruption():
                return result
            for future in self.futures(node.stretch.segment, self.depth):
                child = self.examined(node, future, tally)
                if tally.failure:
                    return self.refuted(node, future)
                if child:
                    heapq.heappush(queue, (child.stretch.segment.t, next(serial), child))
            if world.reads & _REMEMBERED != remembered or len(world.sums) != sums:
                return None
            if tally.stuck:
                self.depth += 1
                return (
                    None
                    if isinstance(tally.stuck, BeyondTheChain)
                    else self.unfinished(str(tally.stuck))
                )
        if not tally.checked:
            return Result(self.claim, "untested", note="its condition comes up under no tiebreak")
        return Result(self.claim, "proved", tally.checked, scope=self.scope(), evidence="search")

    def interruption(self) -> Result | None:
        """Count one more state. A verdict, if a budget has run out or a trial has refuted it."""
        self.states += 1
        if self.states > self.max_states:
            return self.unfinished(f"the limit of {self.max_states:,} states was reached")
        if self.progress and self.states % 256 == 0:
            self.progress(1000 * self.reached // (self.setup.T + 1), 1000)
        return self.by_extremes() if self.states == _PATIENCE else None

    def by_extremes(self) -> Result | None:
        """A refutation by a run of extreme regret, which is found far sooner than all runs are."""
        if not self.world.reads & {"energy", "energy2", "rises", *_REGRETS}:
            return None
        left = _TRIAL_SECONDS if self.deadline == NEVER else self.deadline.left / 4
        with suppress(Undecided):
            for setup in extreme_runs(self.setup, Limits(left, self.trial_states, self.progress)):
                if (
                    result := check_one(self.claim, setup, self.world.comparators)
                ).verdict == "refuted":
                    return result
        return None

    def scope(self) -> str:
        setup = self.setup
        fixed = (
            "this game" + ", η" * setup.rule.has_stepsize + ", y⁰" * bool(setup.dual or setup.dual2)
        )
        turns = " moving in turn" * setup.alternate
        parts = [
            f"{setup.algo} only{turns}",
            f"{fixed} and start",
            "every tiebreak",
            f"up to T = {brief(setup.T)}",
        ]
        if setup.opponent:
            pure = "every sequence of pure actions of the opponent"
            parts.append(pure if setup.is_against_any else f"against {setup.opponent.name}")
        remarks = ["the last phase as far as it is known"] * (self.claim.on == "phase")
        remarks += [EQUILIBRIUM] * any(name.startswith("equilibrium") for name in self.world.reads)
        if kind := isinstance(self.claim.kind, Family) and self.claim.kind:
            values = zip(kind.names, kind.values_of(setup.game) or (), strict=True)
            remarks += [f"{name} = {brief(value)}" for name, value in values]
        return restricted(self.claim, parts, remarks)

    def futures(self, last: Segment, depth: int) -> Iterator[list[Segment]]:
        """Each way in which the next few segments can go."""
        for segment in continuations(self.setup, last, max(self.setup.T, last.end) + 1):
            for rest in self.futures(segment, depth - 1) if depth > 1 else [[]]:
                yield [segment, *rest]

    def examined(self, node: _Node, future: list[Segment], tally: Tally) -> _Node | None:
        """Examine a node's stretch as it leads to one future, and go on if the run does."""
        T, world, openings = self.setup.T, self.world, node.openings
        link = Link(node.stretch, future, node.totals)
        following = link.following().stretch
        if self.claim.on == "step":
            see_steps(world, [tally], link, T)
        if following.segment.t > T:
            see_last_phase(world, [tally] * (self.claim.on == "phase"), openings, T)
            return None
        if not tally.open:
            return None
        known = node.totals if node.stretch.segment.t else world.sums.values()
        user = self.habits.user(self.claim.predicate)
        totals = user.use(lambda: link.moved_on(list(known)).totals) if known else {}
        if self.claim.on == "phase" and opens_phase(following):
            openings = (*openings, Link(following, totals=totals))
            see_phases(world, [tally], openings)
            openings = openings[-world.window_size(self.claim) :]
        picks = following.segment.picks()
        return _Node(following, totals, openings, (picks, node.choices) if picks else node.choices)

    def key(self, node: _Node, remembered: set[str]) -> Hashable:
        setup, now = self.setup, node.stretch.segment.t
        timed = remembered & {"t", "regret_with"} or any(p.reads_the_time for p in setup.programs)
        parts: list[object] = [now if timed else min(now, max(1, self.claim.since))]
        places: list[_Node | Link] = [node, *node.openings]
        for place in places:
            parts += [now - place.stretch.segment.t, *place.totals.values()]
            parts += _state(place.stretch) + _past(place.stretch, remembered)
        return tuple(parts)

    def refuted(self, node: _Node, future: list[Segment]) -> Result:
        choices = unwound(node.choices) + [a for segment in future for a in segment.picks()]
        result = check_one(
            self.claim, replace(self.setup, tiebreak=scripted(choices)), self.world.comparators
        )
        if result.verdict in ("refuted", "undecided"):
            return result
        return self.unfinished("a failure did not recur on replay; the predicate must be pure")


def _state(stretch: Stretch) -> list[object]:
    """What decides how play goes on."""
    segment = stretch.segment
    parts: list[object] = [*map(tuple, segment.y), segment.scale, not stretch.phase]
    parts += [tuple(x.items()) for x in segment.x]
    for kept in segment.memory.values if segment.memory else ():
        parts += [tuple(v) if isinstance(v, list) else v for v in kept.values()]
    return parts


def _past(stretch: Stretch, remembered: set[str]) -> list[object]:
    """As much of the rounds before it as the predicate has been seen to read."""
    parts: list[object] = []
    regrets = remembered & _REGRETS
    # In alternation the dual does not tell the total payoffs, so the strategies played must.
    if remembered & {"played", "played2"} or (regrets and stretch.setup.alternate):
        parts += map(tuple, stretch.played)
    if regrets:
        parts += [sum(stretch.earned)] if regrets == {"regret"} else stretch.earned
    if "boundary_rounds" in remembered:
        parts.append(stretch.boundary_rounds)
    if stretch.phase:
        parts += [
            getattr(stretch.phase, n) for n in ("k", "rises", "base_energy") if n in remembered
        ]
    return parts
