"""What has been seen of one claim, and examining one more of its cases."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from exactplay.checking.cases import Case, phase_case, step_case, step_view
from exactplay.checking.compiled import FAILS, HOLDS, SILENT
from exactplay.checking.margins import Margins
from exactplay.checking.observed import RunWorld
from exactplay.checking.points import RunPoint
from exactplay.checking.sheet import PhaseSheet, Sheet
from exactplay.checking.shortcut import Answer, Habits, Shortcut, round_key
from exactplay.claims.claim import Claim
from exactplay.claims.evaluation import evaluate
from exactplay.claims.views import Setting
from exactplay.language.terms import Truth, engaged
from exactplay.numbers.ramp import at_start
from exactplay.support.errors import Undecided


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

    @property
    def open(self) -> bool:
        """Whether further cases could still change the verdict."""
        return not (self.unmet or self.failure or self.stuck)

    def ask(self, world: RunWorld, view: Setting, t: int) -> Truth | None:
        """Evaluate the claim on a view of round t; None if that could not be decided."""
        world.kind = self.claim.kind
        try:
            result = evaluate(self.claim.predicate, view)
        except Undecided as error:
            self.stuck = error
            return None
        if self.margins is not None and result._value:
            self.margins.note(result, t)
        return result

    def quickly(self, world: RunWorld) -> Shortcut:
        """The claim's compiled code for this run."""
        self.shortcut = self.shortcut or Shortcut(self.claim, world, self.habits, self.margins)
        return self.shortcut

    def answers(self, world: RunWorld, table: Any, first: int, stop: int) -> list[Answer]:
        """SILENT or HOLDS for rows of a table. Only the predicate itself can say that it fails."""
        if self.wary:
            return [None] * (stop - first)
        answers = self.quickly(world).over(table, first, stop)
        if self.margins is None or self.margins.terms_in is None:
            return answers
        rounds = table[round_key(self.claim, world.n)][first:stop]
        pairs = zip(answers, rounds, strict=True)
        return [None if at_start(t) == self.margins.terms_in else answer for answer, t in pairs]

    def answer(self, point: RunPoint) -> int:
        """FAILS, SILENT or HOLDS for a step."""
        if answer := self.answers(point.world, point, 0, 1)[0]:
            return answer
        if (result := self.ask(point.world, step_view(point), point.first)) is None:
            return SILENT
        return (HOLDS if engaged(result) else SILENT) if result._value else FAILS

    def see(self, case: Case, world: RunWorld) -> None:
        """Examine one case by the predicate itself."""
        if (result := self.ask(world, case.fresh(world), case.through)) is not None:
            self.checked += not result._value or engaged(result)
            self.failure = None if result._value else case

    def see_step(self, sheet: Sheet, row: int) -> None:
        """Examine the step from a single round."""
        point = sheet.point(row)
        self.checked += (answer := self.answer(point)) != SILENT
        if answer == FAILS:
            self.failure = step_case(point.link, point.now.k)

    def see_window(self, sheet: PhaseSheet, size: int, row: int) -> None:
        """Examine the window of phases that opens in a row."""
        self.see(phase_case(sheet.links[row : row + size + 1]), sheet.world)

    def see_rows(
        self, world: RunWorld, table: Any, first: int, stop: int, slowly: Callable[[int], None]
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
