"""What has to be shown for some facts to hold on every run of one frame.

With depth 0 they must follow from any one state. With depth k they must hold in the first k
rounds, or phases, and then in any that follows k in which they hold.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Protocol, Self, TypeVar

from exactplay.language.terms import FALSE, Term, Truth, term
from exactplay.language.vocabulary import all_of
from exactplay.proving.facts import SUMS_OF_STEPS, Fact
from exactplay.proving.obligation import Obligation, Scene
from exactplay.proving.records import Records
from exactplay.solver.unknowns import Unknown, unknown_of
from exactplay.symbolic.phases import LoosePhase, SymbolicPhase, any_phase, first_phase
from exactplay.symbolic.points import SymbolicPoint, arbitrary, opening
from exactplay.symbolic.real import Real
from exactplay.symbolic.world import Place

Facts = Sequence[Fact]


class _Followed(Protocol):
    def following(self) -> Self: ...


Link = TypeVar("Link", bound=_Followed)


def _chain(first: Link, length: int) -> list[Link]:
    chain = [first]
    while len(chain) < length:
        chain.append(chain[-1].following())
    return chain


def _windows(phases: Sequence[SymbolicPhase], size: int) -> list[list[Place]]:
    """Each so many consecutive phases, with the round that ends them."""
    starts = range(len(phases) - size + 1)
    return [[*phases[j : j + size], phases[j + size - 1].end] for j in starts]


def _places(phases: Sequence[SymbolicPhase]) -> list[Place]:
    return [place for phase in phases for place in (phase, phase.start, phase.end)]


class Induction:
    """Builds obligations. `helpers` are taken as known everywhere, and `peers` one step back."""

    def __init__(self, records: Records, claim: Fact) -> None:
        self.records, self.world, self.claim = records, records.world, claim
        self.now, self.opening = arbitrary(self.world, "now"), opening(self.world)

    @cached_property
    def given(self) -> Truth:
        """The claim's hypotheses."""
        return Truth(self.world.filled(self.records.given(self.claim)))

    def obligations(
        self, goals: Facts, depth: int, helpers: Facts, peers: Facts = ()
    ) -> Iterator[Obligation]:
        """The step comes first, since it is the likelier to fail."""
        peers, name, said = [*goals, *peers], "step" if depth else "claim", self.records.said
        if goals[0].on == "game":
            known = {h: said(h, (), goal=False) for h in helpers if h.on == "game"}
            wanted = {fact: said(fact, (), goal=True) for fact in goals}
            yield Obligation(
                "claim",
                [self.given],
                known,
                wanted,
                self.records.hints(goals[0], ()),
                Scene(lambda _: [1]),
            )
        elif goals[0].on == "step":
            yield self._of_rounds(name, _chain(self.now, depth + 1), goals, helpers, peers)
            for t in range(min(1, *(fact.since for fact in goals)), depth + 1):
                due = [fact for fact in goals if t or not fact.since]
                yield self._of_rounds(f"round{t}", _chain(self.opening, t + 1), due, helpers, peers)
        else:
            phases = _chain(any_phase(self.world), depth + goals[0].window)
            yield self._of_phases(name, phases, goals, helpers, peers)
            for k in range(depth):
                yield self._from_the_first_phase(k, goals, helpers, peers)

    def _of_rounds(
        self, name: str, rounds: Sequence[SymbolicPoint], goals: Facts, helpers: Facts, peers: Facts
    ) -> Obligation:
        """The goals hold in the last of these rounds."""
        records = self.records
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
        hinted = () if self.claim.on != "step" else rounds if self.claim in goals else rounds[:-1]
        hints = [hint for point in hinted for hint in records.hints(self.claim, [point])]
        wanted = {fact: records.said(fact, [rounds[-1]], goal=True) for fact in goals}
        sums = SUMS_OF_STEPS[self.world.frame.alternate]
        solved = (sums, self._counted) if sums in helpers and rounds[0] is self.now else None
        return Obligation(name, always, known, wanted, hints, Scene(Real.rounds, later), solved)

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
        return self.records.said(fact, [point], goal=False)

    def by_lemmas(self, goal: Fact, helpers: Facts) -> Obligation:
        """A window of phases, from lemmas on phases and on its first round alone."""
        phases: list[SymbolicPhase] = _chain(LoosePhase(self.now), goal.window)
        known = {helper: self._known(helper, [self.now]) for helper in helpers}
        known |= self._known_of_phases([h for h in helpers if h.on == "phase"], phases)
        wanted = {goal: self.records.said(goal, _windows(phases, goal.window)[0], goal=True)}
        return Obligation(
            "claim", [self.given], known, wanted, (), Scene(Real.openings, _places(phases))
        )

    def _known(self, helper: Fact, rounds: Sequence[SymbolicPoint]) -> Truth:
        """A helper, wherever it reads nothing beyond these rounds."""
        if helper.on != "step":
            return self.records.said(helper, (), goal=False) if helper.on == "game" else all_of()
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

    def _from_the_first_phase(
        self, k: int, goals: Facts, helpers: Facts, peers: Facts
    ) -> Obligation:
        world = self.world
        start, begins, rounds = self.opening.following(), [world.starts_properly], Real.openings
        if world.phase_kind == "action":
            # t₀ is the first round whose energy is above that of round 1.
            start, level = self.now.following(), Term(world.read("first_energy"))
            begins, rounds = (
                [self.now.energy <= level, start.energy > level],
                Real.before_the_first_phase,
            )
        obligation = self._of_phases(
            f"phase{k}", _chain(first_phase(start), k + goals[0].window), goals, helpers, peers
        )
        always = [*obligation.always, *begins]
        return replace(obligation, always=always, scene=obligation.scene._replace(rounds=rounds))

    def _of_phases(
        self,
        name: str,
        phases: Sequence[SymbolicPhase],
        goals: Facts,
        helpers: Facts,
        peers: Facts = (),
        cut: bool = False,
    ) -> Obligation:
        """The goals hold of the window that ends these finished phases."""
        records, known = self.records, self._known_of_phases(helpers, phases)
        for peer in peers:
            known[peer] = all_of(
                records.said(peer, w, goal=False) for w in _windows(phases[:-1], peer.window)
            )
        always = [self.given, *(phase.lasts & phase.ends for phase in phases)]
        hinted = _windows(phases, self.claim.window) if self.claim in goals else ()
        hints = [hint for window in hinted for hint in records.hints(self.claim, window)]
        wanted = {
            f: records.said(f, _windows(phases, f.window)[-1], goal=True, cut=cut) for f in goals
        }
        return Obligation(name, always, known, wanted, hints, Scene(Real.openings, _places(phases)))

    def _known_of_phases(
        self, helpers: Facts, phases: Sequence[SymbolicPhase], finished: bool = True
    ) -> dict[Fact, Truth]:
        """The helpers, in each of the rounds that these phases have names for."""
        known, done = {}, phases if finished else phases[:-1]
        for helper in helpers:
            if helper.on != "phase":
                known[helper] = all_of(self._known_of_rounds(helper, phases[0].start, done))
                continue
            windows = _windows(done, helper.window)
            # What reads only a phase's start holds of the next one too, finished or not.
            if helper.claim is None and self.records.statement(helper).is_of_the_start:
                windows = [
                    [start] for start in (*(p.start for p in phases), *[phases[-1].end] * finished)
                ]
            known[helper] = all_of(self.records.said(helper, w, goal=False) for w in windows)
        return known

    def _known_of_rounds(
        self, helper: Fact, start: SymbolicPoint, phases: Sequence[SymbolicPhase]
    ) -> Iterator[Truth]:
        yield self._known(helper, [start.past, start] if start.past else [start])
        for phase in phases:
            yield self._known(helper, [phase.last, phase.end])
            if self.world.response != "best_response":
                yield self._known(helper, _chain(phase.start, 2))
            if helper.across:
                yield helper.across(phase.start, phase.last)

    def order(self, helpers: Facts) -> tuple[Obligation, Mapping[tuple[int, int], Truth]]:
        """For each two actions, that no phase on the first is followed by one on the second."""
        phase, actions = any_phase(self.world), range(self.world.n)
        pairs = {
            (i, j): ~((phase.start.x[0][i] == 1) & (phase.end.x[0][j] == 1))
            for i in actions
            for j in actions
        }
        always, known = (
            [self.given, phase.lasts, phase.ends],
            self._known_of_phases(helpers, [phase]),
        )
        return Obligation(
            "order", always, known, pairs, (), Scene(Real.openings, _places([phase]))
        ), pairs

    def every_phase_ends(self, helpers: Facts) -> Obligation | None:
        """That no phase goes on for ever, where that can be asked."""
        phase = any_phase(self.world)
        if (for_ever := phase.never_ends()) is None:
            return None
        known, scene = (
            self._known_of_phases(helpers, [phase], False),
            Scene(partial(Real.before_the_end, count=1), [phase.start]),
        )
        return Obligation("ends", [self.given, for_ever], known, {"ends": FALSE}, (), scene)

    def unfinished(self, count: int, helpers: Facts) -> Obligation:
        """The claim holds where phase `count` of its window never ends, whatever the rest is."""
        phases = _chain(any_phase(self.world), count)
        rest = [any_phase(self.world) for _ in range(self.claim.window - count + 1)]
        always = [self.given, *(phase.lasts & phase.ends for phase in phases[:-1])]
        always += [] if (for_ever := phases[-1].never_ends()) is None else [for_ever]
        goal = self.records.said(self.claim, [*phases, *rest], goal=True, cut=True)
        scene = Scene(partial(Real.before_the_end, count=count), _places(phases))
        return Obligation(
            f"unfinished{count}",
            always,
            self._known_of_phases(helpers, phases, False),
            {"": goal},
            (),
            scene,
        )

    def cut_by_the_horizon(self, helpers: Facts) -> Obligation:
        """A claim that reads T holds of a window that has begun by T, though it ends later."""
        phases = _chain(any_phase(self.world), self.claim.window)
        return self._of_phases("cut", phases, [self.claim], helpers, cut=True)
