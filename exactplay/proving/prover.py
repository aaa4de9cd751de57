"""Finding a proof for one frame: ever more help is tried, and what helped is proved too."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from exactplay.claims.claim import Claim, Frame
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup
from exactplay.language.terms import Term
from exactplay.proving.facts import RISEN, Fact, fact_of, general_facts
from exactplay.proving.guesses import guesses, states_of
from exactplay.proving.induction import Induction
from exactplay.proving.obligation import Key, Means, Obligation, Outcome
from exactplay.proving.records import Records
from exactplay.record.tree import Slot, given
from exactplay.solver.queries import Effort
from exactplay.support.errors import ExactplayError
from exactplay.support.z3_process import clock
from exactplay.symbolic.world import SymbolicWorld

_PATIENT_SECONDS = 60


class Plan(NamedTuple):
    """One way to try. `help` is `none`, `general`, `suite` or `guessed`, each with those before."""

    depth: int
    help: str
    effort: Effort = Effort.PRODUCTS
    nonlinear: bool = False
    reduced: bool = False
    loose: bool = False


_WIDE = Effort.NEW_PRODUCTS
PLANS = (
    *(Plan(0, "none"), Plan(1, "none"), Plan(0, "general", reduced=True), Plan(0, "general")),
    *(Plan(1, "general"), Plan(1, "general", reduced=True), Plan(0, "none", _WIDE)),
    *(Plan(1, "none", _WIDE), Plan(0, "general", _WIDE), Plan(1, "general", _WIDE)),
    *(Plan(0, "none", nonlinear=True), Plan(1, "guessed"), Plan(0, "suite"), Plan(1, "suite")),
    *(Plan(2, "general"), Plan(0, "general", _WIDE, reduced=True), Plan(3, "general")),
    *(
        Plan(1, "none", nonlinear=True),
        Plan(0, "general", nonlinear=True),
        Plan(1, "general", nonlinear=True),
    ),
)
# The cheapest, for a claim of which no proof is expected.
BRIEF = PLANS[:6]
# Those whose models tend to be real, and so may lead to a witness.
REFUTING = tuple(plan for plan in PLANS if plan.help == "none" and plan.effort != _WIDE)
_OF_HELPERS = tuple(plan for plan in PLANS if plan.help in ("none", "general") and plan.depth < 2)
# In units of `seconds`: what a plan gets at first and if that was too little, and what all get.
_GLANCE, _SECOND_LOOK, _ALL = 0.6, 5, 14


Learnt = dict[tuple[str, str], tuple[Plan, set[str]]]


@dataclass
class Proof:
    """How one fact was shown."""

    plan: Plan
    outcome: Outcome


class Failure(NamedTuple):
    """Where one way to show a fact stopped."""

    fact: Fact
    plan: Plan
    obligation: Obligation
    outcome: Outcome


@dataclass
class Surroundings:
    """What a prover is given. `learnt` has the plan and helpers that worked at another size."""

    seconds: float
    setups: Callable[[Frame], Sequence[Setup]]
    lemmas: Sequence[Claim] = ()
    # Proves a lemma in one frame of the claim.
    holds: Callable[[Claim, Frame], bool] = lambda lemma, frame: False
    learnt: Learnt = field(default_factory=dict)
    # The ways to try on the claim, if not all.
    plans: Sequence[Plan] = ()


class Prover:
    """Proves one claim in one frame. `proofs` then has each fact that the proof rests on."""

    def __init__(self, claim: Claim, frame: Frame, surroundings: Surroundings) -> None:
        self.claim, self.around, self.world = claim, surroundings, SymbolicWorld(claim, frame)
        self.fact, self.records = (
            fact_of(claim, self.world.n),
            Records(self.world, lambda: self._successors),
        )
        self.induction = Induction(self.records, self.fact)
        self.proofs: dict[Fact, Proof] = {}
        self.failures: list[Failure] = []
        self.failed: set[Fact] = set()
        # A claim in `using` is proved once it has been needed, and an invariant before the claim.
        self.declared = [fact_of(lemma, self.world.n) for lemma in claim.using]
        self.invariant = claim.invariant and Fact("the given invariant", claim.invariant)
        self._side: Outcome = Outcome(True)

    @cached_property
    def general(self) -> list[Fact]:
        """The general facts that could bear on the claim."""
        stated = [self.fact, *self.declared, *filter(None, [self.invariant])]
        reads = set().union(*(self.records.statement(fact).reads for fact in stated))
        return list(general_facts(self.world, reads))

    @cached_property
    def _risen(self) -> list[Fact]:
        return [RISEN] * (RISEN in general_facts(self.world, set()))

    def content(self) -> Hashable:
        """All that the claim's truth in this frame depends on, as it stands now."""
        claim, fact, world, kind = self.claim, self.fact, self.world, self.claim.kind
        statements = [self.records.statement(fact, opening) for opening in {False, not fact.since}]
        said = [(one.recorded.says, one.recorded.fault, one.given) for one in statements]
        games = (
            kind.tables(
                world.frame.shape, [Term(given(Slot(f"parameter:{n}"))) for n in kind.names]
            )
            if kind.name == "family"
            else ()
        )
        payoffs = [(cell, entry._node) for table in games for cell, entry in table.items()]
        setting = (fact.on, fact.since, fact.window, claim.any_state, kind.name, world.frame.shape)
        if fact.on == "game":
            return (*setting, *said, *payoffs)
        programs = [(*p.initial.items(), *p.outputs.items()) for p in world.programs]
        play = (
            world.frame[2:],
            world.frame.rule.has_stepsize,
            claim.eta == ROOT_OF_HORIZON,
            claim.opponent,
            claim.dual,
            claim.tiebreak,
        )
        return (*setting, *said, *payoffs, *programs, play)

    def prove(self) -> bool:
        """Whether the claim was shown."""
        plans = self.around.plans or PLANS
        if self.invariant and not self.establish(self.invariant, plans):
            return False
        shown = self.establish(self.fact, plans)
        if shown:
            self.proofs[self.fact].outcome.absorb(self._side)
        return shown

    def establish(self, fact: Fact, plans: Sequence[Plan]) -> bool:
        """Try what worked before; then each plan briefly, and again if it ran out of time."""
        key, unit = (self.world.frame.rule.name, fact.words), self.around.seconds
        patient, learnt = _PATIENT_SECONDS * min(unit, 1), self.around.learnt.get(key)
        if learnt and self._follow(fact, learnt[0], patient, learnt[1]):
            return True
        end, waiting, hopeless = clock() + _ALL * unit, self._schedule(fact, plans, patient), set()
        for plan, seconds in waiting:
            if plan[:2] in hopeless or clock() > end:
                continue
            began, earlier = clock(), len(self.failures)
            if self._follow(fact, plan, seconds):
                self.around.learnt[key] = (
                    plan,
                    {used.words for used in self.proofs[fact].outcome.used},
                )
                return True
            is_real = any(one.fact is fact and one.outcome.real for one in self.failures[earlier:])
            if is_real and plan.help != "guessed" and not plan.loose:
                hopeless.add(plan[:2])
            elif clock() - began > seconds and seconds < _SECOND_LOOK * unit:
                waiting.append((plan, _SECOND_LOOK * unit))
        self.failed.add(fact)
        return False

    def _schedule(
        self, fact: Fact, plans: Sequence[Plan], patient: float
    ) -> list[tuple[Plan, float]]:
        """The plans that suit a fact, in order, each with its seconds."""
        claim = self.claim
        if fact.on == "game" or claim.any_state:
            plans = [plan for plan in plans if not plan.depth]
        # What served for another rule is the best guess for this one.
        served = [
            plan for (_, words), (plan, _) in self.around.learnt.items() if words == fact.words
        ]
        plans = sorted(plans, key=lambda plan: plan not in served)
        if fact.window > 1 and any(lemma.on == "phase" for lemma in self.declared):
            plans = [Plan(0, "none", loose=True), *plans]
        # What the claim's author has prepared for deserves to be seen through.
        prepared = (
            plans[:2] if any((claim.hints, claim.invariant, claim.using, claim.contrary)) else ()
        )
        return [
            (plan, patient if plan in prepared else _GLANCE * self.around.seconds)
            for plan in sorted(plans, key=lambda plan: plan.depth < fact.depth)
            if fact.on == "step" or not plan.reduced
        ]

    def _helpers(self, fact: Fact, help: str) -> list[Fact]:
        ours = fact in (self.fact, self.invariant)
        helpers = (
            [*self.declared, *[self.invariant] * (self.invariant in self.proofs)] if ours else []
        )
        if fact.on == "phase" and fact is not RISEN:
            # Play moves within a phase of GD, and only these say how far.
            helpers += self._risen or [helper for helper in self.general if helper.across]
        if help != "none":
            helpers += self.general if ours else self.general[: self.general.index(fact)]
        if help == "suite":
            helpers += self._lemmas
        return [helper for helper in dict.fromkeys(helpers) if helper and helper not in self.failed]

    @cached_property
    def _lemmas(self) -> list[Fact]:
        facts = []
        for lemma in self.around.lemmas:
            try:
                self.records.statement(fact := fact_of(lemma, self.world.n))
                facts += [fact] * ("regret_with" not in self.records.statement(fact).reads)
            except ExactplayError:
                continue  # that is for the lemma's own proof to report
        return facts

    def _follow(self, fact: Fact, plan: Plan, seconds: float, only: set[str] | None = None) -> bool:
        """Assume the helpers, and prove those that were needed; drop any that cannot be."""
        while True:
            helpers = self._helpers(fact, plan.help)
            if only is not None and plan.help != "guessed":
                helpers = [
                    h for h in helpers if h.words in only or h in self._helpers(fact, "none")
                ]
            elif plan.help == "suite" and not any(h in self._lemmas for h in helpers):
                return False
            if plan.help == "guessed":
                outcome = self._with_guesses(fact, helpers, seconds, only)
            else:
                outcome = self._shown([fact], plan, helpers, (), seconds)
            if not outcome.shown:
                return False
            if all(self._is_true(used) for used in helpers if used in outcome.used):
                self.proofs[fact] = Proof(plan, outcome)
                return True

    def _shown(
        self,
        goals: Sequence[Fact],
        plan: Plan,
        helpers: Sequence[Fact],
        peers: Sequence[Fact],
        seconds: float,
    ) -> Outcome:
        nonlinear = min(seconds, self.around.seconds) * plan.nonlinear
        means = Means(plan.effort, clock() + seconds, nonlinear, plan.reduced)
        whole = Outcome(True)
        obligations = self.induction.obligations(goals, plan.depth, helpers, peers)
        for obligation in (
            [self.induction.by_lemmas(goals[0], helpers)] if plan.loose else obligations
        ):
            part = obligation.check(means)
            if not part.shown and not part.real and obligation.name.startswith("round"):
                # The step is shown, and no invariant can help with the first rounds.
                limit = max(self.around.seconds, seconds / 10)
                part = obligation.check(Means(_WIDE, clock() + limit))
                part = (
                    part
                    if part.shown
                    else obligation.check(Means(plan.effort, clock() + 3 * limit, limit))
                )
            if not part.shown:
                self.failures.append(Failure(goals[0], plan, obligation, part))
                return part
            whole.absorb(part)
        whole.used -= set(goals)
        return whole

    def _is_true(self, helper: Fact) -> bool:
        if helper in self.proofs or helper in self.failed:
            return helper not in self.failed
        if helper.claim is None:
            return self.establish(helper, _OF_HELPERS)
        if not self.around.holds(helper.claim, self.world.frame):
            self.failed.add(helper)
        return helper not in self.failed

    def _with_guesses(
        self, fact: Fact, helpers: Sequence[Fact], seconds: float, only: set[str] | None
    ) -> Outcome:
        """Keep the guesses that are inductive together, then prove just those that are needed."""
        states = states_of(self.around.setups(self.world.frame), self.world.kind)
        guessed = (
            guesses(self.world, self.records.statement(self.fact), states, only) if states else []
        )
        kept = self._inductive([*[fact] * (fact.on == "step"), *guessed], helpers, 3 * seconds)
        plan, peers = Plan(1, "guessed"), [guess for guess in kept if guess is not fact]
        if fact in kept:
            whole = self._shown([fact], plan, helpers, peers, seconds)
        else:
            tries = (
                self._shown([fact], Plan(k, "guessed"), [*helpers, *peers], (), seconds)
                for k in (0, 1)
            )
            whole = (
                next((outcome for outcome in tries if outcome.shown), Outcome(False))
                if peers
                else Outcome(False)
            )
        done = {fact}
        while whole.shown and (needed := next((g for g in peers if g in whole.used - done), None)):
            if not (part := self._shown([needed], plan, helpers, kept, seconds)).shown:
                return part
            done.add(needed)
            whole.absorb(part)
        return whole

    def _inductive(
        self, facts: Sequence[Fact], helpers: Sequence[Fact], seconds: float
    ) -> list[Fact]:
        """The largest part of some guesses that holds in round 1 and that each step keeps."""
        dropped: set[Fact] = set()
        means = Means(Effort.PRODUCTS, clock() + seconds)
        for obligation in reversed(
            list(self.induction.obligations(facts, 1, helpers)) if facts else []
        ):
            while not (outcome := obligation.check(means, dropped)).shown:
                if not outcome.broken:
                    return []
                dropped.update(outcome.broken)
        return [fact for fact in facts if fact not in dropped]

    def side(
        self, build: Callable[[Sequence[Fact]], Obligation | None], without: Collection[Key] = ()
    ) -> bool:
        """Show something about phases that the claim's own proof does not."""
        proved = [fact for fact in self.proofs if fact is not self.fact]
        helpers = dict.fromkeys([*self.declared, *self._risen, *proved])
        obligation = build([helper for helper in helpers if helper not in self.failed])
        outcome = obligation and obligation.check(Means(Effort.PRODUCTS, clock() + 10), without)
        if not outcome or not outcome.shown or not all(map(self._is_true, outcome.used)):
            return False
        (self.proofs[self.fact].outcome if self.fact in self.proofs else self._side).absorb(outcome)
        return True

    @cached_property
    def _successors(self) -> Mapping[int, set[int]]:
        """For each action, those that the next phase can have."""
        (obligation, pairs), possible = (
            self.induction.order([*self.declared, *self._risen]),
            set[Key](),
        )
        means = Means(Effort.LINEAR, clock() + _PATIENT_SECONDS)
        while (outcome := obligation.check(means, possible)).broken:
            possible.update(outcome.broken)
        if not self.side(lambda helpers: obligation, possible):
            possible = set(pairs)
        return {
            i: {j for j in range(self.world.n) if (i, j) in possible} for i in range(self.world.n)
        }

    def outcomes(self) -> list[Outcome]:
        """How each fact that the proof rests on was shown, but for the lemmas."""
        return [self.proofs[fact].outcome for fact in self.used() if fact in self.proofs]

    def used(self) -> Iterator[Fact]:
        """The facts that the claim's proof rests on, each after those that it needs."""
        seen: set[Fact] = set()

        def visit(fact: Fact) -> Iterator[Fact]:
            if fact not in seen:
                seen.add(fact)
                for helper in (
                    sorted(self.proofs[fact].outcome.used, key=lambda f: f.words)
                    if fact in self.proofs
                    else ()
                ):
                    yield from visit(helper)
                yield fact

        return visit(self.fact)
