"""One implication for the solver, split by cases on pure strategies where that helps."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exactplay.language.terms import FALSE, TRUE, Term, Truth, not_, term
from exactplay.language.vocabulary import any_of
from exactplay.proving.records import pieces
from exactplay.solver.formulas import TOP
from exactplay.solver.queries import Effort, Query
from exactplay.solver.unknowns import Unknown, unknown_of
from exactplay.support.z3_process import clock
from exactplay.symbolic.real import Real
from exactplay.symbolic.world import Place

# How long a query may take whole, before it is split by who plays what.
_UNSPLIT_SECONDS = 0.5
_BITS = term(0), term(1)
# What an assumption or a goal goes by: mostly a Fact.
Key = Any
Fixed = Mapping[Unknown, Term]


class Scene(NamedTuple):
    """The real rounds that an obligation's arbitrary one may be, and the places it speaks of."""

    rounds: Callable[[Real], Sequence[int]] = lambda _: ()
    places: Sequence[Place] = ()


class Means(NamedTuple):
    """How hard to try, and until when. `nonlinear` is the seconds for each of z3's own attempts."""

    effort: Effort
    deadline: float
    nonlinear: float = 0
    # Whether unknowns that others determine are put in terms of those.
    reduced: bool = False


@dataclass
class Outcome:
    """`shown`, by the queries in `settled`; or not, with the goals that `query`'s model breaks."""

    shown: bool
    used: set[Key] = field(default_factory=set)
    settled: list[tuple[str, Query, Sequence[str], bool]] = field(default_factory=list)
    # Each obligation that was shown, with the assumptions that it needed.
    premises: list[tuple["Obligation", set[Key]]] = field(default_factory=list)
    broken: list[Key] = field(default_factory=list)
    query: Query | None = None
    # Whether that model is one of the real formulas, and not only of their linear reading.
    real: bool = False

    def absorb(self, part: "Outcome") -> "Outcome":
        """Add a case that was shown."""
        self.used |= part.used
        self.settled += part.settled
        self.premises += part.premises
        return self


class _Prepared(NamedTuple):
    """A query with its switches. It has no `goals` if the translation alone has shown them."""

    query: Query
    assumed: dict[Key, str]
    goals: dict[Key, str]


@dataclass(eq=False)
class Obligation:
    """`always`, which opens with the claim's `given`, and some `assumptions` imply the `goals`."""

    name: str
    always: Sequence[Truth]
    assumptions: Mapping[Key, Truth]
    goals: Mapping[Key, Truth]
    hints: Sequence[Truth] = ()
    scene: Scene = field(default_factory=Scene)
    # An assumption, with the formulas that it gives for some unknowns.
    solved: tuple[Key, Fixed] | None = None
    _prepared: dict[Hashable, _Prepared] = field(default_factory=dict, init=False)

    def check(self, means: Means, without: Collection[Key] = ()) -> Outcome:
        """Try to show the goals, leaving out some of them and of the assumptions."""
        if means.reduced and self.solved:
            outcome = self._with(means, without, self.solved[1])
            outcome.used.add(self.solved[0])
        else:
            outcome = self._with(means, without, {})
        outcome.premises = [(self, set(outcome.used))]
        return outcome

    def _with(self, means: Means, without: Collection[Key], fixed: Fixed) -> Outcome:
        wanted = [key for key in self.goals if key not in without]
        prepared = self._prepare(fixed, means.reduced)
        query, assumed, goals = prepared
        if not goals:
            return Outcome(True, set(assumed), [(self.name, query, (), True)])
        switches = [switch for key, switch in assumed.items() if key not in without]
        switches.append(query.switch(any_of(not_(self.goals[key]) for key in wanted)))
        blocks, left = query.vertices, means.deadline - clock()
        if blocks:
            status = query.linearly(min(left, _UNSPLIT_SECONDS), Effort.LINEAR, switches)
        else:
            status = query.linearly(left, means.effort, switches)
        if status == "unsat":
            return self._settled(prepared, switches)
        real = status == "sat" and (query.is_exact or query.is_faithful())
        if blocks and not real and left > 0:
            return self._by_cases(means, without, fixed, switches, status)
        if means.nonlinear and not real:
            return self._nonlinearly(means, without, fixed, wanted)
        broken = [key for key in wanted if goals[key] not in query.on] if status == "sat" else []
        return Outcome(False, broken=broken, query=query if broken else None, real=real)

    def _prepare(self, fixed: Fixed, reduced: bool) -> _Prepared:
        if (
            key := (reduced, *((u, id(value)) for u, value in fixed.items()))
        ) not in self._prepared:
            self._prepared[key] = self._translated(Query([], fixed, reduced))
        return self._prepared[key]

    def _translated(self, query: Query) -> _Prepared:
        written = query.translator.formula
        # Multiplied out, a goal is often true, or just what is known of the round before.
        left = [key for key, goal in self.goals.items() if written(goal) != TOP]
        if all(
            written(self.goals[key]) == written(self.assumptions.get(key, TRUE)) for key in left
        ):
            query.add(FALSE)
            return _Prepared(query, dict.fromkeys(left, ""), {})
        for truth in (*self.always, *self.hints):
            query.add(truth)
        assumed = {name: query.switch(truth) for name, truth in self.assumptions.items()}
        goals = {name: query.switch(truth) for name, truth in self.goals.items()}
        return _Prepared(query, assumed, goals)

    def _settled(self, prepared: _Prepared, switches: Sequence[str]) -> Outcome:
        query, assumed, _ = prepared
        used = {key for key, switch in assumed.items() if switch in query.core}
        return Outcome(True, used, [(self.name, query, switches, True)])

    def _by_cases(
        self,
        means: Means,
        without: Collection[Key],
        fixed: Fixed,
        switches: Sequence[str],
        status: str,
    ) -> Outcome:
        query = (prepared := self._prepare(fixed, means.reduced)).query
        blocks = sorted(query.vertices, key=lambda x: unknown_of(x[0]).serial)
        # Each case is a new translation, so this query lists the plays that it allows, if few.
        plays: list[list[int]] = []
        while status == "sat" and len(plays) <= len(blocks[0]):
            plays.append(play := [[query.value(p) == 1 for p in x].index(True) for x in blocks])
            other = any_of(x[i] == 0 for x, i in zip(blocks, play, strict=True))
            switches = [*switches, query.switch(other)]
            left = min(means.deadline - clock(), _UNSPLIT_SECONDS)
            status = query.linearly(left, Effort.LINEAR, switches)
        whole = self._settled(prepared, switches) if status == "unsat" else Outcome(True)
        if status != "unsat":
            # The actions of models come first, since a failure is likeliest there.
            actions = [*(play[0] for play in plays), *range(len(blocks[0]))]
            blocks, plays = blocks[:1], [[action] for action in dict.fromkeys(actions)]
        for play in plays:
            case = {
                unknown_of(p): _BITS[i == action]
                for x, action in zip(blocks, play, strict=True)
                for i, p in enumerate(x)
            }
            if not (part := self._with(means, without, {**fixed, **case})).shown:
                return part
            whole.absorb(part)
        return whole

    def _nonlinearly(
        self, means: Means, without: Collection[Key], fixed: Fixed, wanted: Sequence[Key]
    ) -> Outcome:
        used = {key for key in self.assumptions if key not in without}
        known = [*self.always, *(truth for key, truth in self.assumptions.items() if key in used)]
        whole = Outcome(True, used)
        for key in wanted:
            for premises, goal in pieces(self.goals[key]._node):
                formulas = [*known, *map(Truth, premises), not_(Truth(goal))]
                query, left = Query([*formulas, *self.hints], fixed), means.deadline - clock()
                if linear := query.linearly(min(left, means.nonlinear), Effort.PRODUCTS) == "unsat":
                    status = "unsat"
                else:
                    query = Query(formulas, fixed)
                    status = query.exactly(means.nonlinear) if left > 0 else "unknown"
                if status != "unsat":
                    sat = status == "sat"
                    return Outcome(
                        False, broken=[key] * sat, query=query if sat else None, real=sat
                    )
                whole.settled.append((self.name, query, (), linear))
        return whole
