"""What has to be shown for a claim to hold on every run with n actions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from exactplay.checking.cases import window_size
from exactplay.claims.claim import Claim, Predicate, call, evaluate, setting_for
from exactplay.claims.views import GameOnly, NoNextState, Setting, State, phase_window
from exactplay.language.terms import NotSymbolic, Term, Truth, term
from exactplay.language.vocabulary import FALSE, TRUE, Hint, all_of, any_of, implies, truth
from exactplay.proving.symbolic import (
    Opening,
    SymbolicPoint,
    SymbolicWorld,
    any_state,
    choices,
    define,
    variable,
)
from exactplay.support.errors import InputError


@dataclass(frozen=True)
class Obligation:
    """`assumed` implies `goal`. `spare` is true as well, and is added if it is needed.

    `role` is `claim`, or for an induction `base` or `step`, `order` for an impossible
    sequence of phases, or `fact` for one of arithmetic.
    """

    name: str
    role: str
    assumed: Sequence[Truth]
    goal: Truth
    spare: Sequence[Truth] = ()
    point: SymbolicPoint | None = None
    hints: Sequence[Truth] = ()


class Frame:
    """The obligations of one claim, for one algorithm and one n."""

    def __init__(self, claim: Claim, algo: str, n: int) -> None:
        self.claim, self.world = claim, SymbolicWorld(claim, algo, n)
        self.given = self._hypotheses(claim)
        # The facts of arithmetic that hints have drawn on, each an obligation of its own.
        self.rules: dict[tuple[Predicate, int], None] = {}

    def obligations(self, impossible: Callable[[Obligation], bool]) -> Iterator[Obligation]:
        """All of them. `impossible` is asked to rule out sequences of phases."""
        if self.claim.on == "game":
            view = GameOnly(self.world)
            known = [
                evaluate(lemma.predicate, view) for lemma in self.claim.using if not lemma.given
            ]
            goal = evaluate(self.claim.predicate, view)
            yield Obligation("claim", "claim", [self.given, *known], goal, hints=self._hints(view))
        elif self.claim.on == "step":
            yield from self._steps()
        elif self.world.algo != "fp":
            raise NotSymbolic("the solver follows the phases of fp only")
        else:
            yield from self._induction()
            for start in any_state(self.world):
                risen = start.energy > self.world.read("first_energy")
                assumed = [self.given, start.responds(), risen, self._known_at(start)]
                yield from self._phases([start], [], assumed, impossible)

    def _hypotheses(self, claim: Claim) -> Truth:
        return all_of(
            evaluate(test, setting_for(claim, self.world)) for test in claim.given.values()
        )

    def _hints(self, view: Setting) -> list[Truth]:
        """The claim's hints as formulas. They are true of all reals, so they fit anywhere."""
        hints = self.claim.hints
        if hints is None:
            return []
        given = list(call(hints, lambda: list(hints(view))))
        if not all(isinstance(hint, Hint) for hint in given):
            raise InputError(f"the hints of {self.claim.id} must come from @arithmetic functions")
        self.rules |= dict.fromkeys((hint.rule, len(hint.arguments)) for hint in given)
        return [_applied(hint.rule, hint.arguments) for hint in given]

    def _lemmas(self, point: SymbolicPoint, following: SymbolicPoint | None) -> Truth:
        """The claims in `using`, at this state or step, each under its own hypotheses."""
        known, state = [], State(self.world, point, following)
        for lemma in self.claim.using:
            try:
                view = GameOnly(self.world) if lemma.on == "game" else state
                said = evaluate(lemma.predicate, view)
            except NoNextState:
                continue
            in_time = TRUE if lemma.since <= 1 else point.t >= lemma.since
            known.append(implies(all_of(self._hypotheses(lemma), in_time), said))
        return all_of(known)

    def _invariant(self, point: SymbolicPoint) -> Truth:
        if not self.claim.invariant:
            return TRUE
        return evaluate(self.claim.invariant, State(self.world, point))

    def _known_at(self, point: SymbolicPoint) -> Truth:
        return all_of(self._lemmas(point, None), self._invariant(point))

    def _steps(self) -> Iterator[Obligation]:
        world, claim = self.world, self.claim
        if claim.since == 0:
            for action in [None, *range(world.n)] if world.algo == "fp" else [None]:
                opening = Opening(world, action)
                yield self._step("round0", "claim", opening, [], claim.predicate)
        yield from self._induction()
        for point in any_state(world):
            in_time = TRUE if claim.since <= 1 else point.t >= claim.since
            assumed = [self._known_at(point), in_time]
            yield self._step("claim", "claim", point, assumed, claim.predicate)

    def _induction(self) -> Iterator[Obligation]:
        world = self.world
        if not self.claim.invariant:
            return
        for first in choices(world, "first", world.first_y, term(1), world.start):
            assumed = [self.given, first.responds(), self._lemmas(first, None)]
            name, goal = _named("base", first), self._invariant(first)
            yield Obligation(name, "base", assumed, goal, [world.starts_properly], first)
        for point in any_state(world):
            yield self._step("step", "step", point, [self._known_at(point)], None)

    def _step(
        self,
        name: str,
        role: str,
        point: SymbolicPoint,
        assumed: list[Truth],
        predicate: Predicate | None,
    ) -> Obligation:
        """Whichever state follows, the predicate holds; or with none, the invariant does."""
        goals, hints = [], []
        for following in point.after("next"):
            known = [following.responds(point.action), self._lemmas(following, None)]
            if not isinstance(point, Opening):
                known.append(self._lemmas(point, following))
            view = State(self.world, point, following)
            goal = evaluate(predicate, view) if predicate else self._invariant(following)
            goals.append(implies(all_of(known), goal))
            if self.claim.on == "step":
                hints += self._hints(view)
        assumed = [self.given, point.responds(), *assumed]
        spare = [] if self.claim.any_state else point.run_facts()
        return Obligation(_named(name, point), role, assumed, all_of(goals), spare, point, hints)

    def _phases(
        self,
        starts: list[SymbolicPoint],
        lengths: list["_SymbolicPhase"],
        assumed: list[Truth],
        impossible: Callable[[Obligation], bool],
    ) -> Iterator[Obligation]:
        """Extend a sequence of phases in every possible way, until it fills the claim's window."""
        name = "-".join(str((start.action or 0) + 1) for start in starts)
        if len(lengths) == window_size(self.claim, self.world.n):
            view = phase_window(self.world, starts, lengths)
            goal, spare = evaluate(self.claim.predicate, view), starts[0].run_facts()
            yield Obligation(
                f"claim-{name}", "claim", assumed, goal, spare, hints=self._hints(view)
            )
            return
        start, phase = starts[-1], _SymbolicPhase(len(lengths))
        length = phase.read("length")
        # The action is a best response in a phase's first and last rounds.
        last = next(p for p in start.after("last", length - 1) if p.action == start.action)
        ends = {}
        for end in start.after("end", length):
            if end.action != start.action:
                ends[end] = all_of(
                    last.responds(), end.responds(start.action), self._lemmas(last, end)
                )
        for end, reached in ends.items():
            # Which action can follow seldom depends on more than the latest phase.
            risen = start.energy > self.world.read("first_energy")
            local = [self.given, start.responds(), risen, reached]
            if not impossible(
                Obligation(f"order-{name}-{(end.action or 0) + 1}", "order", local, FALSE)
            ):
                more = [*assumed, reached, self._known_at(end)]
                yield from self._phases([*starts, end], [*lengths, phase], more, impossible)


def rule_obligation(rule: Predicate, arity: int) -> Obligation:
    """A fact of arithmetic, for all real values of its arguments."""
    unknowns = [variable(f"number_{i}") for i in range(arity)]
    return Obligation(f"fact-{rule.__name__}", "fact", [], _applied(rule, unknowns))


def _applied(rule: Predicate, numbers: Sequence[Any]) -> Truth:
    return call(rule, lambda: truth(rule(*map(term, numbers))))


class _SymbolicPhase:
    """A phase of unknown length. Nothing is assumed about its place in the run."""

    def __init__(self, index: int) -> None:
        self._known: dict[str, Term] = {}
        self._index = index

    def read(self, name: str) -> Any:
        if name not in self._known:
            unknown = self._known[name] = variable(f"{name}_{self._index}")
            if name == "length":
                define([unknown], any_of(unknown == 1, unknown >= 2))
        return self._known[name]


def _named(name: str, point: SymbolicPoint) -> str:
    return name if point.action is None else f"{name}-{point.action + 1}"
