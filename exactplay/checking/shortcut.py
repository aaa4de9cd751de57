"""Answering with compiled code, which is made for each combination of actions that comes up."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import repeat
from typing import Any

from exactplay.checking.compiled import Make, compile_predicate
from exactplay.checking.margins import Margins
from exactplay.checking.observed import RunWorld
from exactplay.claims.claim import Claim, setting_for
from exactplay.claims.evaluation import Predicate, record
from exactplay.claims.slots import SlotPoint, SlotWorld
from exactplay.claims.views import Setting, State, phase_window
from exactplay.support.limits import MOST_AHEAD

# Compiling costs about as much as this many calls of a predicate, and follows so many paths.
_WORTHWHILE, _MOST_PATHS = 8, 64
_SIZE_OF_ASKING = 150
Answer = int | None


@dataclass
class Habits:
    """What is learnt of one claim, for many runs to share.

    It must not outlive a call: the variables that a predicate reads may be changed between two.
    """

    # For each case: how often it has come up, and in the end its code.
    code: dict[Any, Any] = field(default_factory=dict)
    # For each shape and rule, the columns of the actions that it has been seen to read.
    asked: dict[Any, tuple[str, ...]] = field(default_factory=dict)


class _ReadsMore(Exception):
    """The predicate read an action that its cases were not yet told apart by."""


class _Acting(SlotPoint):
    """Slots for everything but the actions, which are those of a real row."""

    action_in: Callable[[str], Any]

    def read(self, name: str) -> Any:
        if name.startswith("action"):
            return self.action_in("+" * self.offset + name)
        return super().read(name)

    def following(self) -> Any:
        later: Any = super().following()
        later.action_in = self.action_in
        return later


class Shortcut:
    """One claim on one run. It answers None wherever the predicate itself has to be asked.

    Margins must not depend on what was compiled before, so with them it compiles at once.
    """

    def __init__(
        self, claim: Claim, world: RunWorld, habits: Habits, margins: Margins | None
    ) -> None:
        self.claim, self.world, self.margins = claim, world, margins
        setup, skipped = world.setup, None if margins is None else margins.skipped
        weighted = bool(setup.game.weights)
        self.kind = (setup.game.shape, setup.rule, weighted, setup.is_exact, skipped)
        self.code, self.asked = habits.code, habits.asked
        self.ready: dict[Any, Callable[[Any, int], Answer]] = {}
        # The operations that an answer may take.
        self.size = 0

    def over(self, table: Any, first: int, stop: int) -> list[Answer]:
        """The answers for some rows of a table."""
        ready, rows, self.world.kind = self.ready, range(first, stop), self.claim.kind
        try:
            columns = [table[key][first:stop] for key in self.asked.get(self.kind, ())]
            cases = zip(*columns, strict=False) if columns else repeat((), len(rows))
            answers = [
                (ready.get(case) or self._prepared(case, table, k))(table, k)
                for k, case in enumerate(cases, first)
            ]
            # A column that looks ahead may run out before the last rows.
            return answers + [None] * (len(rows) - len(answers))
        except _ReadsMore:
            return self.over(table, first, stop)
        except Exception:
            return [None] * len(rows)

    def hypothesis(self, test: Predicate) -> Answer:
        """The answer for one of the claim's `given`."""
        if (key := (self.kind, test)) not in self.code:
            self.code[key] = self._compiled(test, partial(setting_for, self.claim), None)
        try:
            self.world.kind = self.claim.kind
            answer: Answer = self.code[key](self.world, None)(None, 0)
        except Exception:
            return None
        return answer

    def _prepared(self, case: Any, table: Any, k: int) -> Callable[[Any, int], Answer]:
        asked, margins = self.asked.get(self.kind, ()), self.margins
        entry = self.code.get(key := (self.kind, asked, case), 1)
        if type(entry) is int:
            if margins is None and entry < _WORTHWHILE:
                self.code[key] = entry + 1
                return _ask_the_predicate
            entry = self.code[key] = self._for_row(asked, table, k)
        make, reads = entry
        if reads != asked:
            self.asked[self.kind] = reads
            raise _ReadsMore
        self.ready[case] = _ask_the_predicate  # and so it stays, if the setting cannot be read
        self.size = max(self.size, make.size if make else _SIZE_OF_ASKING)
        if make:
            self.ready[case] = make(self.world, margins is not None and margins.note_sides)
        return self.ready[case]

    def _for_row(self, asked: tuple[str, ...], table: Any, k: int) -> tuple[Any, tuple[str, ...]]:
        """The code for a row's actions, and the actions that tell cases apart."""
        claim, reads, unread = self.claim, dict.fromkeys(asked), []
        last = round_key(claim, self.world.n)
        size = last.count("+")

        def action_in(key: str) -> Any:
            reads[key] = None
            try:
                return table[key][k]
            except Exception:
                unread.append(key)
                raise

        def view(slots: SlotWorld) -> Setting:
            if claim.on == "game":
                return setting_for(claim, slots)
            points = [_Acting(slots, "t")]
            points[0].action_in = action_in
            for _ in range(size):
                points.append(points[-1].following())
            return (
                phase_window(slots, points, points) if size else State(slots, points[0], MOST_AHEAD)
            )

        make = self._compiled(claim.predicate, view, self.kind[-1], last)
        if unread and len(reads) == len(asked):
            raise LookupError("this row cannot tell its actions, though another may")
        return make, tuple(reads)

    def _compiled(
        self,
        predicate: Predicate,
        view: Callable[[SlotWorld], Setting],
        skipped: int | None,
        last: str = "t",
    ) -> Make | None:
        shape, rule, weighted, exact, _ = self.kind
        slots = SlotWorld(shape, rule, self.claim.kind, weighted, bool(self.world.setup.response))
        try:
            recorded = record(predicate, view(slots), _MOST_PATHS)
            return compile_predicate(recorded, exact, skipped, last)
        except Exception:
            return None


def round_key(claim: Claim, n: int) -> str:
    """The column of the round that a margin is put down to: for phases, where the window ends."""
    return "+" * (claim.window_size(n) if claim.on == "phase" else 0) + "t"


def _ask_the_predicate(table: Any, k: int) -> Answer:
    return None
