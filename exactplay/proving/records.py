"""Each fact's predicate, called once on slots, and then stated of any symbolic round or phase."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextvars import Context
from functools import cache, partial
from itertools import accumulate
from typing import NamedTuple

from exactplay.checking.tables.rows import OF_A_PHASE
from exactplay.claims.claim import view_of
from exactplay.claims.predicates import Predicate, Recorded, record
from exactplay.claims.stage import Stage, any_action
from exactplay.claims.views import GameOnly, Setting
from exactplay.language.calling import UserFunction
from exactplay.language.paths import Path, Recording, choose, explore, outcomes
from exactplay.language.terms import Term, Truth, number
from exactplay.language.vocabulary import Hint, all_of, implies, on_every_path
from exactplay.proving.facts import Fact
from exactplay.record.tree import FALSE, SILENT, TRUE, Node, Slot, Substitution, given, make, slots
from exactplay.support.errors import InputError
from exactplay.symbolic.points import SymbolicPoint
from exactplay.symbolic.world import Place, SymbolicWorld

_MOST_AHEAD = 6
Successors = Callable[[], Mapping[int, set[int]]]


class Statement(NamedTuple):
    """A fact on slots. `ahead` is how many rounds, or phases, past its own it reads."""

    recorded: Recorded
    given: Node
    reads: set[str]
    ahead: int

    @property
    def is_of_the_start(self) -> bool:
        """Whether it reads no more of a phase than its first round."""
        return not self.ahead and self.reads.isdisjoint(OF_A_PHASE)


class Records:
    """The statements of one frame."""

    def __init__(self, world: SymbolicWorld, successors: Successors) -> None:
        self.world, self.successors = world, successors
        self._statements: dict[tuple[Fact, bool], Statement] = {}
        self._hints: dict[tuple[Fact, bool], Node] = {}
        self._said: dict[Hashable, Truth] = {}
        # The facts of arithmetic that hints have drawn on, with their names; each must be proved.
        self.arithmetic: dict[Node, str] = {}

    def _stage(self, fact: Fact) -> Stage:
        """The model gives any opponent a dual vector, for its own facts; no claim may read that."""
        hidden = self.world.claim.hidden - (set() if fact.claim else {"y2", "dual2"})
        return self.world.stage._replace(hidden=hidden)

    def _view(self, fact: Fact, opening: bool) -> Setting:
        stage = self._stage(fact)
        if self.world.response == "best_response" and not opening:
            is_ordered = self.world.frame.symmetric and fact.window > 1
            stage = stage._replace(unknown_action=partial(self._pure_action, is_ordered))
        return view_of(fact.on, stage, fact.window, _MOST_AHEAD)

    def _pure_action(
        self, is_ordered: bool, stage: Stage, slot: Slot, plays: Sequence[Node]
    ) -> int:
        """A best response is played, so there always is an action."""
        if slot.name == "action2" and self.world.claim.opponent:
            return any_action(stage, slot, plays)
        if is_ordered and slot.offset:
            # Orders that are proved impossible, apart from this recording, are not worth a path.
            before = stage.action(slot._replace(offset=slot.offset - 1))
            possible = Context().run(self.successors)[before] or range(len(plays))
            plays = [play if i in possible else FALSE for i, play in enumerate(plays)]
        return choose(plays)

    def given(self, fact: Fact) -> Node:
        """A fact's hypotheses. Our own claim's are assumed, and a lemma's must be shown."""
        setting = (GameOnly if fact.on == "game" else Setting)(self._stage(fact))
        tests = [record(UserFunction(test), setting) for test in fact.given.values()]
        ours = fact.claim is self.world.claim
        return make("all", tuple([test.assumption if ours else test.goal for test in tests]))

    def statement(self, fact: Fact, opening: bool = False) -> Statement:
        """A fact's record; that of round 0 allows for a mixed start."""
        opening = opening and self.world.response == "best_response"
        if (fact, opening) not in self._statements:
            said, hypotheses = (
                record(UserFunction(fact.predicate), self._view(fact, opening)),
                self.given(fact),
            )
            read = slots(said.says, said.fault, hypotheses)
            ahead = max((slot.offset for slot in read if slot.place == "t"), default=0)
            names = {slot.name.partition(":")[0] for slot in read}
            self._statements[fact, opening] = Statement(said, hypotheses, names, ahead)
        return self._statements[fact, opening]

    def said(self, fact: Fact, places: Sequence[Place], *, goal: bool, cut: bool = False) -> Truth:
        """The fact at a round, or of a window of phases and its end, under its own hypotheses.

        A window must end by T, unless it is one that T may `cut`.
        """
        if (key := (fact, goal, cut, *places)) not in self._said:
            statement, world = self.statement(fact, _is_opening(places)), self.world
            premises = [] if fact.claim is world.claim else [Truth(world.filled(statement.given))]
            if fact.on == "step" and fact.since > 1:
                premises.append(Term(places[0].read("t")) >= fact.since)
            if places and "T" in statement.reads:
                premises.append(Term(places[0 if cut else -1].read("t")) <= world.T)
            body = statement.recorded.goal if goal else statement.recorded.assumption
            self._said[key] = implies(all_of(premises), self.filled(body, places))
        return self._said[key]

    def filled(self, node: Node, places: Sequence[Place]) -> Truth:
        """A record at some places. A single round stands for those after it too."""
        if len(places) == 1 and isinstance(point := places[0], SymbolicPoint):
            ahead = max((slot.offset for slot in slots(node) if slot.place == "t"), default=0)
            places = [*accumulate(range(ahead), lambda now, _: now.following(), initial=point)]
        return Truth(self.world.filled(node, places))

    def hints(self, fact: Fact, places: Sequence[Place]) -> list[Truth]:
        """A claim's hints as formulas. They are true of all reals, so they fit anywhere."""
        if not fact.hints:
            return []
        if (key := (fact, _is_opening(places))) not in self._hints:
            self._hints[key] = self._recorded_hints(fact, UserFunction(fact.hints), key[1])
        return [self.filled(self._hints[key], places)]

    def _recorded_hints(self, fact: Fact, user: UserFunction, opening: bool) -> Node:
        view, general = self._view(fact, opening), cache(_of_any_numbers)

        def hinted() -> list[tuple[Predicate, list[Node]]]:
            hints = [*user(view)]
            if not all(isinstance(hint, Hint) for hint in hints):
                raise InputError(f"the hints of {fact.words} must come from @arithmetic functions")
            return [(hint.rule, [*map(number, hint.arguments)]) for hint in hints]

        def every_path() -> list[Path[list[tuple[Predicate, list[Node]]]]]:
            outcomes(paths := explore(hinted, own=Recording()))  # which raises if they all do
            return paths

        parts = []
        for path in user.use(every_path):
            instances = []
            for rule, numbers in path.outcome or ():
                self.arithmetic[said := general(rule, len(numbers))] = rule.__name__
                instances.append(applied(said, numbers))
            parts.append(make("implies", (path.condition, make("all", tuple(instances)))))
        return make("all", tuple(parts))


def _is_opening(places: Sequence[Place]) -> bool:
    return bool(places) and isinstance(places[0], SymbolicPoint) and places[0].is_opening


def _of_any_numbers(rule: Predicate, count: int) -> Node:
    """A fact of arithmetic, with a slot for each of its numbers."""
    user, numbers = UserFunction(rule), [Term(given(Slot("u", "", i))) for i in range(count)]
    said = partial(on_every_path, partial(user, *numbers))
    return user.use(lambda: outcomes(explore(said, own=Recording()))[0])


def applied(fact: Node, numbers: Sequence[Node]) -> Node:
    """A fact of arithmetic, said of particular numbers."""
    return Substitution(lambda _, node: numbers[node.data.offset] if node.op == "input" else None)(
        fact
    )


def pieces(goal: Node, premises: tuple[Node, ...] = ()) -> Iterator[tuple[tuple[Node, ...], Node]]:
    """The conclusions that a goal joins with `and`, each with its premises."""
    if goal.op == "all":
        for part in goal.args:
            yield from pieces(part, premises)
    elif goal.op == "implies":
        yield from pieces(goal.args[1], (*premises, goal.args[0]))
    elif goal not in (TRUE, SILENT):
        yield premises, goal
