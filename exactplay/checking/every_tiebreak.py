"""Deciding a claim on one game and start under every tiebreak rule, up to T.

Two branches are merged only if the predicate cannot tell them apart. Which facts about the past it
can see is learnt by watching what it reads, and the search starts over whenever it reads more.
"""

import heapq
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from itertools import count
from time import monotonic
from typing import Any, NamedTuple

from exactplay.checking.cases import window_size
from exactplay.checking.check import check_exact_run, needs_proof
from exactplay.checking.examine import Tally, see_phases, see_steps, unmet_hypothesis
from exactplay.checking.observed import RunWorld
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims
from exactplay.dynamics.branches import continuations
from exactplay.dynamics.engine import opening
from exactplay.dynamics.rounds import Stretch, first_stretch, opens_phase
from exactplay.dynamics.setup import Setup, read_setup
from exactplay.dynamics.tiebreak import scripted
from exactplay.numbers.text import brief
from exactplay.search.budget import read_count, read_seconds

DEFAULT_STATES = 500_000
_REMEMBERED = {"t", "played", "played2", "regret", "boundary_rounds", "k", "rises", "base_energy"}
_REMEMBERED |= {"regret_with"}
# The choices so far, newest first: (the latest picks, the earlier choices).
Choices = tuple[tuple[int, ...], "Choices"] | None


class _Node(NamedTuple):
    stretch: Stretch
    openings: tuple[Stretch, ...]
    choices: Choices


def check_every_tiebreak(
    game: Any,
    claim: ClaimRef,
    *,
    T: Any = 1000,
    start: Any = "e1",
    start2: Any = None,
    suite: SuiteRef = None,
    seconds: float | None = None,
    max_states: int | None = None,
    literal: bool = False,
    progress: Callable[[float, float], None] | None = None,
) -> Result:
    """Refute a claim about FP with a sequence of choices, or prove that none does by round T.

    >>> check_every_tiebreak("rps:3", "fp-cycling", T=30).verdict
    'proved'
    """
    (target,) = find_claims(claim, suite)
    setup = read_setup(game, start=start, start2=start2, T=T, literal=literal)
    if not target.finite:
        return needs_proof(target)
    if target.tiebreak:
        note = f"needs the tiebreak {target.tiebreak}, where a search tries them all"
        return Result(target, "not-applicable", note=note)
    if target.on == "game" or unmet_hypothesis(target, RunWorld(setup)):
        return check_exact_run(target, setup)
    most = read_count(max_states, "the limit on states") or DEFAULT_STATES
    search = _Search(target, setup, read_seconds(seconds), most, progress)
    try:
        while (result := search.run()) is None:
            pass
    except KeyboardInterrupt:
        result = search.unfinished("it was interrupted")
    return replace(result, details={"states": search.states})


class _Search:
    def __init__(
        self,
        claim: Claim,
        setup: Setup,
        seconds: float | None,
        max_states: int,
        progress: Callable[[float, float], None] | None,
    ) -> None:
        self.claim, self.setup, self.progress = claim, setup, progress
        self.deadline = None if seconds is None else monotonic() + seconds
        self.max_states, self.states, self.reached = max_states, 0, 0
        self.world = RunWorld(setup)

    def unfinished(self, reason: str) -> Result:
        note = f"no tiebreak refutes it before t = {brief(self.reached)}, but {reason}"
        return Result(self.claim, "undecided", note=note)

    def run(self) -> Result | None:
        """One pass in order of time; None if the predicate read something new."""
        T, tally, serial = self.setup.T, Tally(self.claim), count()
        remembered = self.world.reads & _REMEMBERED
        queue = [(0, next(serial), _Node(first_stretch(self.setup, opening(self.setup)), (), None))]
        seen: set[Hashable] = set()
        while queue:
            self.reached, _, node = heapq.heappop(queue)
            # Without t in the key, the earliest arrival has all the futures of the later ones.
            if (key := self.key(node, remembered)) in seen:
                continue
            seen.add(key)
            self.states += 1
            if self.states > self.max_states:
                return self.unfinished(f"the limit of {self.max_states:,} states was reached")
            if self.deadline is not None and monotonic() > self.deadline:
                return self.unfinished("the time limit was reached")
            if self.progress and self.states % 256 == 0:
                self.progress(1000 * self.reached // (T + 1), 1000)
            for child in self.children(node, tally):
                if tally.failure:
                    return self.refuted(child)
                if child.stretch.segment.t <= T:
                    heapq.heappush(queue, (child.stretch.segment.t, next(serial), child))
            if tally.stuck:
                return self.unfinished(str(tally.stuck))
            if self.world.reads & _REMEMBERED != remembered:
                return None
        if not tally.checked:
            return Result(self.claim, "untested", note="its condition comes up under no tiebreak")
        scope = f"this game and start, every tiebreak, up to T = {brief(T)}"
        return Result(self.claim, "proved", tally.checked, scope=scope)

    def children(self, node: _Node, tally: Tally) -> Iterator[_Node]:
        """Each way on from a node, examined just before it is yielded."""
        T, world, stretch = self.setup.T, self.world, node.stretch
        # Ending segments at T + 1 leaves the last one a successor, which step T reads.
        until = T + 1 + (stretch.segment.end > T)
        for segment in continuations(self.setup, stretch.segment, until):
            following, openings = stretch.then(segment), node.openings
            see_steps(world, [tally], stretch, following, T)
            if self.claim.on == "phase" and opens_phase(following) and segment.t <= T:
                size = window_size(self.claim, world.n)
                see_phases(world, [tally], (*openings, following))
                openings = (*openings, following)[-size:]
            picks = segment.picks()
            yield _Node(following, openings, (picks, node.choices) if picks else node.choices)

    def key(self, node: _Node, remembered: set[str]) -> Hashable:
        now = node.stretch.segment.t
        parts: list[Any] = [
            now if remembered & {"t", "regret_with"} else min(now, max(1, self.claim.since))
        ]
        for stretch in (node.stretch, *node.openings):
            segment, phase = stretch.segment, stretch.phase
            parts += [now - segment.t, *map(tuple, segment.y), *map(tuple, segment.x), not phase]
            if remembered & {"played", "played2"}:
                parts += map(tuple, stretch.played)
            if "regret" in remembered:
                parts.append(sum(stretch.earned))
            if "boundary_rounds" in remembered:
                parts.append(stretch.boundary_rounds)
            if phase:
                parts += [
                    getattr(phase, name)
                    for name in ("k", "rises", "base_energy")
                    if name in remembered
                ]
        return tuple(parts)

    def refuted(self, node: _Node) -> Result:
        choices: list[int] = []
        link = node.choices
        while link:
            choices += link[0][::-1]
            link = link[1]
        result = check_exact_run(self.claim, replace(self.setup, tiebreak=scripted(choices[::-1])))
        if result.verdict in ("refuted", "undecided"):
            return result
        return self.unfinished("a failure did not recur on replay; the predicate must be pure")
