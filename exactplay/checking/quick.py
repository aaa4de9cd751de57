"""Answering with compiled code, which is made for each combination of actions that comes up."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import repeat
from typing import NamedTuple

from exactplay.checking.margins import Margins, inequalities
from exactplay.checking.tables.columns import TROUBLE, Table, key_of, reading
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.claim import Claim, view_of
from exactplay.claims.predicates import Predicate, Recorded, record
from exactplay.language.calling import UserFunction
from exactplay.record.compile import Maker, Target, compiled
from exactplay.record.evaluate import Evaluation, Value
from exactplay.record.tree import FALSE, TRUE, Node, constant, make, nodes, speaks

# Only the predicate itself can say that it fails, so ASK also stands for that, and for an error.
ASK, SILENT, HOLDS = 0, 1, 2
# Compiling costs about as much as this many calls of a predicate, and follows so many paths.
_WORTHWHILE, _MOST_PATHS = 3, 64
_SIZE_OF_ASKING = 150
OfRow = Callable[[Table, int], int]


class Compiled(NamedTuple):
    """Code, if any could be made; the operations that an answer may take; the actions it is for."""

    make: Maker | None
    size: int
    actions: tuple[str, ...]


@dataclass
class Habits:
    """What is learnt of one claim, for many runs to share.

    It must not outlive a call: the variables that a predicate reads may be changed between two.
    """

    user: Callable[[Predicate], UserFunction] = field(default_factory=lambda: cache(UserFunction))
    # For each case: how often it has come up, and in the end its code.
    code: dict[Hashable, int | Compiled] = field(default_factory=dict)
    # For each sort of run, the columns of the actions that it has been seen to read.
    actions: dict[Hashable, tuple[str, ...]] = field(default_factory=dict)

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Habits, ()


class _ReadsMore(Exception):
    """The predicate read an action that its cases were not yet told apart by."""


class Shortcut:
    """One claim on one run.

    Margins must not depend on what was compiled before, so with them it compiles at once.
    """

    def __init__(
        self, claim: Claim, world: RunWorld, habits: Habits, margins: Margins | None
    ) -> None:
        self.claim, self.world, self.habits, self.margins = claim, world, habits, margins
        setup, skipped = world.setup, None if margins is None else margins.skipped
        self.sort = (
            setup.game.shape,
            setup.rule,
            bool(setup.game.weights),
            setup.is_exact,
            setup.response,
            skipped,
        )
        self.ready: dict[Hashable, OfRow] = {}
        self.size = 0

    def over(self, table: Table, first: int, stop: int) -> list[int]:
        """The answers for some rows of a table."""
        ready, count, self.world.kind = self.ready, stop - first, self.claim.kind
        try:
            columns = [table[key][first:stop] for key in self.habits.actions.get(self.sort, ())]
            cases = zip(*columns, strict=False) if columns else repeat((), count)
            answers = [
                (ready.get(case) or self._prepared(case, table, k))(table, k)
                for k, case in enumerate(cases, first)
            ]
        except _ReadsMore:
            return self.over(table, first, stop)
        except TROUBLE:
            return [ASK] * count
        # A column that looks ahead may run out before the last rows.
        return answers + [ASK] * (count - len(answers))

    def meets(self, test: Predicate) -> bool | None:
        """The answer for one of the claim's `given`; None if the test itself has to be asked."""
        code, world, self.world.kind = self.habits.code, self.world, self.claim.kind
        try:
            if (key := (self.sort, test)) not in code:
                code[key] = 0
                said = record(
                    self.habits.user(test),
                    self.claim.setting(world.stage_for(self.claim)),
                    None,
                    _MOST_PATHS,
                )
                root = make("where", (said.fault, constant(None), said.says))
                code[key] = Compiled(compiled([root], self._target()), 0, ())
            maker = None if isinstance(entry := code[key], int) else entry.make
            return maker(world, None)(None, 0) if maker else None
        except TROUBLE:
            return None

    def _prepared(self, case: Hashable, table: Table, k: int) -> OfRow:
        habits, margins = self.habits, self.margins
        actions = habits.actions.get(self.sort, ())
        if isinstance(entry := habits.code.get(key := (self.sort, actions, case), 1), int):
            if margins is None and entry < _WORTHWHILE:
                habits.code[key] = entry + 1
                return _ask_the_predicate
            entry = habits.code[key] = self._for_row(actions, table, k)
        if entry.actions != actions:
            habits.actions[self.sort] = entry.actions
            raise _ReadsMore
        self.ready[case] = _ask_the_predicate  # and so it stays, if the setting cannot be read
        self.size = max(self.size, entry.size)
        if entry.make:
            self.ready[case] = entry.make(self.world, margins is not None and margins.note_sides)
        return self.ready[case]

    def _for_row(self, known: tuple[str, ...], table: Table, k: int) -> Compiled:
        """The code for a row's actions."""
        claim, world, actions, unread = self.claim, self.world, dict.fromkeys(known), set()

        def action(_: Evaluation, node: Node) -> Value:
            if node.op != "input" or node.data.place != "t" or node.data.name[:6] != "action":
                return None
            actions[key := key_of(node.data)] = None
            unread.add(key)
            value = table[key][k]
            unread.remove(key)
            return value

        try:
            view = view_of(claim.on, world.stage_for(claim), world.window_size(claim))
            said = record(self.habits.user(claim.predicate), view, Evaluation(action), _MOST_PATHS)
            found = self._compiled(said, tuple(actions))
        except TROUBLE:
            found = Compiled(None, _SIZE_OF_ASKING, tuple(actions))
        if unread and len(actions) == len(known):
            raise LookupError("this row cannot tell its actions, though another may")
        return found

    def _compiled(self, said: Recorded, actions: tuple[str, ...]) -> Compiled:
        ask, silent, holds = map(constant, (ASK, SILENT, HOLDS))
        answer = (
            holds
            if (speaking := speaks(said.says)) is TRUE
            else make("where", (speaking, holds, silent))
        )
        answer = make("where", (said.says, answer, ask))
        answer = answer if said.fault is FALSE else make("where", (said.fault, ask, answer))
        notes: dict[Node, str] = {}
        if self.margins is not None:
            at, skipped = round_key(self.claim, self.world), self.margins.skipped
            for site, node in inequalities(said.says):
                notes.setdefault(node, f"note({site[skipped:]}, {{}}, {{}}, table[{at!r}][k])")

        @cache
        def is_fixed(node: Node) -> bool:
            if node.op == "input":
                return node.data.place is None
            return node.op != "running" and node not in notes and all(map(is_fixed, node.args))

        size = sum([node.size or 1 for node in nodes(answer) if not is_fixed(node)])
        return Compiled(
            compiled([answer], self._target()._replace(is_fixed=is_fixed, notes=notes)),
            size,
            actions,
        )

    def _target(self) -> Target:
        read, is_exact = partial(reading, self.claim.kind), self.world.setup.is_exact
        return Target(read, "world, note", "table, k", has_intervals=not is_exact)


def round_key(claim: Claim, world: RunWorld) -> str:
    """The column of the round that a margin is put down to: for phases, where the window ends."""
    return "+" * (world.window_size(claim) if claim.on == "phase" else 0) + "t"


def _ask_the_predicate(table: Table, k: int) -> int:
    return ASK
