"""Each fact's predicate, called once on slots, and then stated of any symbolic round or phase."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from exactplay.claims.evaluation import Predicate, Recorded, record
from exactplay.claims.slots import SlotPoint, filled, nodes
from exactplay.claims.views import GameOnly, Setting, State, phase_window
from exactplay.language.calling import call
from exactplay.language.paths import Expedition, choose, explore
from exactplay.language.terms import FALSE, TRUE, Truth, term, truth
from exactplay.language.unknown import UNKNOWN
from exactplay.language.vocabulary import Hint, all_of, implies
from exactplay.proving.facts import Fact
from exactplay.support.errors import InputError
from exactplay.symbolic.world import SymbolicWorld

_MOST_AHEAD = 6
Successors = Callable[[], Mapping[int, set[int]]]


class Statement(NamedTuple):
    """A fact on slots. `ahead` is how many rounds past its own it reads."""

    recorded: Recorded
    given: Truth
    reads: set[str]
    places: set[str]
    ahead: int


class _Pure(SlotPoint):
    """A round in which a best response is played, so that there always is an action."""

    previous: "_Pure | None" = None
    successors: Successors | None = None

    def read(self, name: str) -> Any:
        if not name.startswith("action"):
            return super().read(name)
        options = [p == 1 for p in self.read(name.replace("action", "x"))]
        if self.previous and self.successors:
            # Orders that are proved impossible are not worth a path.
            possible = self.successors()[self.previous.read(name)] or range(len(options))
            options = [option if i in possible else FALSE for i, option in enumerate(options)]
        return choose(options)


class Records:
    """The statements of one frame."""

    def __init__(self, world: SymbolicWorld, successors: Successors) -> None:
        self.world, self.successors = world, successors
        self._statements: dict[tuple[Fact, bool], Statement] = {}
        self._hints: dict[Fact, list[Truth]] = {}
        # The facts of arithmetic that hints have drawn on, each an obligation of its own.
        self.arithmetic: dict[tuple[Predicate, int], None] = {}

    def _view(self, fact: Fact, opening: bool) -> Setting:
        slots = self.world.slots
        kind = _Pure if self.world.response == "best_response" and not opening else SlotPoint
        if fact.on == "game":
            return GameOnly(slots)
        if fact.on == "step":
            return State(slots, kind(slots, "t"), _MOST_AHEAD)
        starts: list[Any] = [kind(slots, f"t{j}") for j in range(fact.window + 1)]
        if kind is _Pure and self.world.frame.symmetric and fact.window > 1:
            for before, start in pairwise(starts):
                start.previous, start.successors = before, self.successors
        return phase_window(slots, starts, [SlotPoint(slots, f"k{j}") for j in range(fact.window)])

    def given(self, fact: Fact) -> Truth:
        """A fact's hypotheses. Our own claim's are assumed, and a lemma's must be shown."""
        setting = (GameOnly if fact.on == "game" else Setting)(self.world.slots)
        tests = [record(test, setting) for test in fact.given.values()]
        ours = fact.claim is self.world.claim
        return all_of(test.assumption if ours else test.goal for test in tests)

    def statement(self, fact: Fact, opening: bool = False) -> Statement:
        """A fact's record; that of round 0 allows for a mixed start."""
        opening = opening and self.world.response == "best_response"
        if (fact, opening) not in self._statements:
            recorded = record(fact.predicate, self._view(fact, opening))
            given = self.given(fact)
            parts = list(nodes((*recorded, given)))
            rounds = [node for node in nodes_outside_sums((*recorded,)) if node._op == "round"]
            reads = {node._args[0] for node in parts if node._op == "leaf"}
            places, ahead = (
                {r._args[2] for r in rounds},
                max((r._args[1] for r in rounds), default=0),
            )
            self._statements[fact, opening] = Statement(recorded, given, reads, places, ahead)
        return self._statements[fact, opening]

    def said(self, fact: Fact, places: Mapping[str, Any], *, goal: bool) -> Truth:
        """The fact at a round, or of a window of phases, under its own hypotheses."""
        point = places.get("t") or places.get("t0")
        statement = self.statement(fact, bool(point and point.is_opening))
        premises = (
            [] if fact.claim is self.world.claim else [filled(statement.given, self.world, None)]
        )
        if fact.on == "step" and fact.since > 1:
            premises.append(places["t"].t >= fact.since)
        if point and "T" in statement.reads:
            premises.append(places.get(f"t{fact.window}", point).t <= self.world.T)
        body = statement.recorded.goal if goal else statement.recorded.assumption
        return implies(all_of(premises), filled(body, self.world, places))

    def hints(self, fact: Fact, places: Mapping[str, Any]) -> list[Truth]:
        """A claim's hints as formulas. They are true of all reals, so they fit anywhere."""
        if not fact.hints:
            return []
        point = places.get("t")
        key = Fact("", fact.predicate) if point and point.is_opening else fact
        if key not in self._hints:
            self._hints[key] = list(self._recorded_hints(fact, fact.hints, key is not fact))
        together: Truth = filled(Truth(UNKNOWN, "all", tuple(self._hints[key])), self.world, places)
        return [together]

    def _recorded_hints(self, fact: Fact, hints: Any, opening: bool) -> Iterator[Truth]:
        view = self._view(fact, opening)
        paths = call(hints, lambda: explore(lambda: list(hints(view)), TRUE, Expedition()))
        if all(path.error for path in paths):
            call(hints, lambda: _raise(paths[0].error))
        for path in paths:
            if not all(isinstance(hint, Hint) for hint in path.outcome or ()):
                raise InputError(f"the hints of {fact.words} must come from @arithmetic functions")
            self.arithmetic |= dict.fromkeys((h.rule, len(h.arguments)) for h in path.outcome or ())
            yield implies(path.condition, all_of(applied(*hint) for hint in path.outcome or ()))


def _raise(error: Any) -> None:
    raise error


def applied(rule: Predicate, numbers: Sequence[Any]) -> Truth:
    """A fact of arithmetic, said of particular numbers."""
    return call(rule, lambda: truth(rule(*map(term, numbers))))


def nodes_outside_sums(root: Any) -> Iterator[Any]:
    """A record's nodes, but for the slots of a running sum's own round."""
    return (node for node in nodes(root) if node._op != "round" or node._args[2] != "r")


def pieces(
    goal: Truth, premises: tuple[Truth, ...] = ()
) -> Iterator[tuple[tuple[Truth, ...], Truth]]:
    """The conclusions that a goal joins with `and`, each with its premises."""
    if goal._value is UNKNOWN and goal._op == "all":
        for part in goal._args:
            yield from pieces(part, premises)
    elif goal._op == "implies" and goal._value is not True:
        yield from pieces(goal._args[1], (*premises, goal._args[0]))
    elif goal._value is not True:
        yield premises, goal
