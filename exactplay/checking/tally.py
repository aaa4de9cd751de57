"""What has been seen of one claim, and examining one more of its cases."""

from collections.abc import Callable
from dataclasses import dataclass, field

from exactplay.checking.cases import Case, ask, step_case
from exactplay.checking.margins import Margins
from exactplay.checking.quick import ASK, HOLDS, Habits, Shortcut, round_key
from exactplay.checking.tables.columns import Table
from exactplay.checking.tables.rows import RunPoint
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.claim import Claim
from exactplay.claims.predicates import Recorded
from exactplay.numbers.ramp import at_start
from exactplay.support.errors import Undecided

# The predicate itself is asked again each time that the count of cases has grown by this factor.
_SPREAD = 8


@dataclass(slots=True)
class Tally:
    """What has been seen of one claim so far."""

    claim: Claim
    checked: int = 0
    unmet: str | None = None
    failure: Case | None = None
    stuck: Undecided | None = None
    margins: Margins | None = None
    habits: Habits = field(default_factory=Habits)
    shortcut: Shortcut | None = None
    # Whether every case goes to the predicate itself, in case its record leaves something out.
    wary: bool = False
    due: int = _SPREAD**2

    @property
    def open(self) -> bool:
        """Whether further cases could still change the verdict."""
        return not (self.unmet or self.failure or self.stuck)

    def ask(self, world: RunWorld, table: Table | None) -> Recorded:
        """Call the predicate itself."""
        return ask(self.claim, self.habits.user(self.claim.predicate), world, table)

    def quickly(self, world: RunWorld) -> Shortcut:
        """The claim's compiled code for this run."""
        self.shortcut = self.shortcut or Shortcut(self.claim, world, self.habits, self.margins)
        return self.shortcut

    def answers(self, world: RunWorld, table: Table, first: int, stop: int) -> list[int]:
        """SILENT, HOLDS or ASK, for rows of a table."""
        if self.wary:
            return [ASK] * (stop - first)
        answers = self.quickly(world).over(table, first, stop)
        if self.margins is None:
            if self.checked >= self.due:
                self.due, answers[0] = self.checked * _SPREAD, ASK
            return answers
        if (wanted := self.margins.terms_in) is None:
            return answers
        rounds = table[round_key(self.claim, world)][first:stop]
        return [ASK if at_start(t) == wanted else a for a, t in zip(answers, rounds, strict=True)]

    def counts(
        self, world: RunWorld, table: Table | None, case: Callable[[], Case], t: int
    ) -> bool:
        """Ask the predicate itself of round t. Whether it held there, and said something."""
        try:
            said = self.ask(world, table)
        except Undecided as error:
            self.stuck = error
            return False
        if not said.holds:
            self.checked, self.failure = self.checked + 1, case()
            return False
        if self.margins is not None:
            self.margins.note(said, t)
        return said.counts

    def step_counts(self, point: RunPoint, k: int) -> bool:
        """The same for the steps from round k of a stretch, by compiled code if it can."""
        if answer := self.answers(point.world, point, 0, 1)[0]:
            return answer == HOLDS
        return self.counts(point.world, point, lambda: step_case(point.link, k), point.first)

    def see(self, case: Case, world: RunWorld) -> None:
        """Examine one case by the predicate itself."""
        counts = self.counts(world, case.table(world), lambda: case, case.through)
        self.checked += counts

    def see_rows(
        self, world: RunWorld, table: Table, first: int, stop: int, slowly: Callable[[int], None]
    ) -> None:
        """Examine some rows in order; `slowly` takes each that the code does not pass."""
        if all(answers := self.answers(world, table, first, stop)):
            self.checked += answers.count(HOLDS)
            return
        for row, answer in enumerate(answers, first):
            if answer:
                self.checked += answer == HOLDS
                continue
            slowly(row)
            if not self.open:
                return
