"""What has to be shown for some facts to hold on every run of one frame.

With depth 0 they must follow from any one state. With depth k they must hold in the first k
rounds, or phases, and then in any that follows k in which they hold.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from exactplay.claims.slots import filled
from exactplay.dynamics.rounds import phase_kind
from exactplay.language.terms import FALSE, Term, Truth, term
from exactplay.language.vocabulary import all_of
from exactplay.proving.facts import SUMS_OF_STEPS, Fact
from exactplay.proving.obligation import Obligation
from exactplay.proving.records import Records
from exactplay.solver.unknowns import Unknown, unknown_of
from exactplay.symbolic.phases import LoosePhase, SymbolicPhase, any_phase, first_phase
from exactplay.symbolic.points import SymbolicPoint, arbitrary, opening


def _chain(first: Any, length: int) -> list[Any]:
    chain = [first]
    while len(chain) < length:
        chain.append(chain[-1].following())
    return chain


def _window(phases: Sequence[SymbolicPhase]) -> dict[str, Any]:
    places: dict[str, Any] = {f"t{len(phases)}": phases[-1].end}
    for j, phase in enumerate(phases):
        places |= {f"t{j}": phase.start, f"k{j}": phase}
    return places


class Induction:
    """Builds obligations. `helpers` are taken as known everywhere, and `peers` one step back."""

    def __init__(self, records: Records, claim: Fact) -> None:
        self.records, self.world, self.claim = records, records.world, claim
        self.now, self.opening = arbitrary(self.world, "now"), opening(self.world)

    @cached_property
    def given(self) -> Truth:
        """The claim's hypotheses."""
        given: Truth = filled(self.records.given(self.claim), self.world, None)
        return given

    def obligations(
        self, goals: Sequence[Fact], depth: int, helpers: Sequence[Fact], peers: Sequence[Fact] = ()
    ) -> Iterator[Obligation]:
        """The step comes first, since it is the likelier to fail."""
        peers = [*goals, *peers]
        if goals[0].on == "game":
            known = {h: self.records.said(h, {}, goal=False) for h in helpers if h.on == "game"}
            wanted = {fact: self.records.said(fact, {}, goal=True) for fact in goals}
            yield Obligation("claim", [self.given], known, wanted, self.records.hints(goals[0], {}))
        elif goals[0].on == "step":
            yield self.of_rounds(
                "step" if depth else "claim", _chain(self.now, depth + 1), goals, helpers, peers
            )
            for t in range(min(1, *(fact.since for fact in goals)), depth + 1):
                due = [fact for fact in goals if t or not fact.since]
                yield self.of_rounds(f"round{t}", _chain(self.opening, t + 1), due, helpers, peers)
        else:
            window = goals[0].window
            yield self.of_phases(
                "step" if depth else "claim",
                any_phase(self.world),
                depth + window,
                goals,
                helpers,
                peers,
            )
            for k in range(depth):
                yield self._from_the_first_phase(k, goals, helpers, peers)

    def of_rounds(
        self, name: str, rounds: Sequence[SymbolicPoint], goals: Any, helpers: Any, peers: Any
    ) -> Obligation:
        """The goals hold in the last of these rounds."""
        records, at = self.records, rounds[-1]
        ahead = max(records.statement(fact).ahead for fact in goals)
        later = _chain(rounds[0], len(rounds) + ahead + 1)
        known = {}
        for helper in helpers:
            # A suite's lemma may speak of the step that a claim's regret already includes.
            reach = len(rounds) + max(ahead, bool(helper.claim and self.claim in goals))
            known[helper] = self._known(helper, later[:reach])
        known |= {peer: all_of(self._at(peer, point) for point in rounds[:-1]) for peer in peers}
        always = [self.given, *self._by_definition(later[: len(rounds) + ahead])]
        always += [self.world.starts_properly] * rounds[0].is_opening
        hinted = rounds if self.claim in goals else rounds[:-1]
        hints = (
            [h for p in hinted for h in records.hints(self.claim, {"t": p})]
            if self.claim.on == "step"
            else []
        )
        wanted = {fact: records.said(fact, {"t": at}, goal=True) for fact in goals}
        sums = SUMS_OF_STEPS[self.world.frame.alternate]
        solved = (sums, self._counted) if sums in helpers and rounds[0] is self.now else None
        return Obligation(name, always, known, wanted, hints, solved)

    @cached_property
    def _counted(self) -> dict[Unknown, Term]:
        """The dual vectors that `SUMS_OF_STEPS` gives."""
        world, now, formulas = self.world, self.now, dict[Unknown, Term]()
        for p in world.players[: 1 if world.frame.alternate else 2]:
            steps = world.duals[p] + world.step(now.played[-1 - p], p)
            formulas |= dict(zip(map(unknown_of, now.y[p]), steps, strict=True))
        return formulas

    def _at(self, fact: Fact, point: SymbolicPoint) -> Truth:
        if point.is_opening and fact.since:
            return all_of()
        return self.records.said(fact, {"t": point}, goal=False)

    def by_lemmas(self, goal: Fact, helpers: Sequence[Fact]) -> Obligation:
        """A window of phases, from lemmas on phases and on its first round alone."""
        phases = _chain(LoosePhase.starting(self.now), goal.window)
        known = {helper: self._known(helper, [self.now]) for helper in helpers}
        known |= self.known_of_phases([h for h in helpers if h.on == "phase"], phases)
        return Obligation(
            "claim",
            [self.given],
            known,
            {goal: self.records.said(goal, _window(phases), goal=True)},
        )

    def _known(self, helper: Fact, rounds: Sequence[SymbolicPoint]) -> Truth:
        """A helper, wherever it reads nothing beyond these rounds."""
        if helper.on != "step":
            return self.records.said(helper, {}, goal=False) if helper.on == "game" else all_of()
        ahead = self.records.statement(helper).ahead
        return all_of(self._at(helper, point) for point in rounds[: max(0, len(rounds) - ahead)])

    def _by_definition(self, rounds: Sequence[SymbolicPoint]) -> Iterator[Truth]:
        world = self.world
        if "value" in self.records.statement(self.claim).reads:
            for point, p in ((point, p) for point in rounds for p in world.players):
                yield world.guarantees(p, point.x[-1 - p], term(1), world.value)
                yield world.guarantees(p, point.played[-1 - p], point.t, world.value)
            for p in world.players:
                yield world.guarantees(
                    p, rounds[-1].following().played[-1 - p], rounds[-1].t + 1, world.value
                )

    def _from_the_first_phase(self, k: int, goals: Any, helpers: Any, peers: Any) -> Obligation:
        world = self.world
        if phase_kind(world.frame.symmetric, world.leader) != "action":
            start, begins = self.opening.following(), [world.starts_properly]
        else:
            # t₀ is the first round whose energy is above that of round 1.
            start, level = self.now.following(), world.read("first_energy")
            begins = [self.now.read("energy") <= level, start.read("energy") > level]
        return self.of_phases(
            f"phase{k}", first_phase(start), k + goals[0].window, goals, helpers, peers, begins
        )

    def of_phases(
        self,
        name: str,
        first: SymbolicPhase,
        count: int,
        goals: Any,
        helpers: Any,
        peers: Any = (),
        begins: Any = (),
    ) -> Obligation:
        """The goals hold of the window that ends these finished phases."""
        records, phases = self.records, _chain(first, count)
        known = self.known_of_phases(helpers, phases)
        for peer in peers:
            earlier = [phases[j : j + peer.window] for j in range(count - peer.window)]
            known[peer] = all_of(records.said(peer, _window(w), goal=False) for w in earlier)
        always = [self.given, *begins, *(phase.lasts & phase.ends for phase in phases)]
        windows = [
            _window(phases[j : j + self.claim.window]) for j in range(count - self.claim.window + 1)
        ]
        hints = (
            [h for w in windows for h in records.hints(self.claim, w)]
            if self.claim in goals
            else []
        )
        wanted = {
            fact: records.said(fact, _window(phases[-fact.window :]), goal=True) for fact in goals
        }
        return Obligation(name, always, known, wanted, hints)

    def known_of_phases(
        self, helpers: Sequence[Fact], phases: Sequence[SymbolicPhase], finished: bool = True
    ) -> dict[Fact, Truth]:
        """The helpers, in each of the rounds that these phases have names for."""
        known, done = {}, phases if finished else phases[:-1]
        for helper in helpers:
            if helper.on == "phase":
                # What reads only a phase's start holds of the next one too, finished or not.
                windows = [
                    _window(done[j : j + helper.window])
                    for j in range(len(done) - helper.window + 1)
                ]
                if helper.claim is None and self.records.statement(helper).places == {"t0"}:
                    starts = [phase.start for phase in phases] + [phases[-1].end] * finished
                    windows = [{"t0": start} for start in starts]
                known[helper] = all_of(self.records.said(helper, w, goal=False) for w in windows)
                continue
            said = [
                self._known(
                    helper,
                    [phases[0].start.past, phases[0].start]
                    if phases[0].start.past
                    else [phases[0].start],
                )
            ]
            for phase in done:
                said.append(self._known(helper, [phase.last, phase.end]))
                if self.world.response != "best_response":
                    said.append(self._known(helper, _chain(phase.start, 2)))
                if helper.across:
                    said.append(helper.across(phase.start, phase.last))
            known[helper] = all_of(said)
        return known

    def order(self, helpers: Sequence[Fact]) -> tuple[Obligation, Mapping[Any, Truth]]:
        """For each two actions, that no phase on the first is followed by one on the second."""
        phase, actions = any_phase(self.world), range(self.world.n)
        pairs = {
            (i, j): ~((phase.start.x[0][i] == 1) & (phase.end.x[0][j] == 1))
            for i in actions
            for j in actions
        }
        always = [self.given, phase.lasts, phase.ends]
        return Obligation("order", always, self.known_of_phases(helpers, [phase]), pairs), pairs

    def every_phase_ends(self, helpers: Sequence[Fact]) -> Obligation | None:
        """That no phase goes on for ever, where that can be asked."""
        phase = any_phase(self.world)
        if (for_ever := phase.never_ends()) is None:
            return None
        known = self.known_of_phases(helpers, [phase], finished=False)
        return Obligation("ends", [self.given, for_ever], known, {"ends": FALSE})

    def unfinished(self, count: int, helpers: Sequence[Fact]) -> Obligation:
        """The claim holds where phase `count` of its window never ends, whatever the rest is."""
        phases = _chain(any_phase(self.world), count)
        rest = [any_phase(self.world) for _ in range(self.claim.window - count + 1)]
        places = _window([*phases, *rest]) | {f"t{count}": rest[0].start}
        always = [self.given, *(phase.lasts & phase.ends for phase in phases[:-1])]
        always += [] if (for_ever := phases[-1].never_ends()) is None else [for_ever]
        goal = self.records.said(self.claim, places, goal=True)
        return Obligation(
            f"unfinished{count}", always, self.known_of_phases(helpers, phases, False), {"": goal}
        )
