"""Answering for a step with compiled code, once the same actions have come up often enough."""

from collections import Counter
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

from exactplay.certificates.verifier.replay import MOST_AHEAD
from exactplay.checking.compiled import FAILS, compiled
from exactplay.checking.margins import Margins
from exactplay.checking.observed import RunPoint, RunWorld
from exactplay.claims.claim import Claim
from exactplay.claims.evaluation import record
from exactplay.claims.slots import SlotPoint, SlotWorld
from exactplay.claims.views import State

# Compiling costs about as much as this many calls of a predicate, and follows so many paths.
_WORTHWHILE, _MOST_PATHS = 6, 64
_CODE: WeakKeyDictionary[Claim, dict[Any, Any]] = WeakKeyDictionary()
Place = tuple[int, str]


class _Acting(SlotPoint):
    """Slots for everything but the actions, which are those of a real round."""

    point: RunPoint
    asked: dict[Place, None]

    def read(self, name: str) -> Any:
        if not name.startswith("action"):
            return super().read(name)
        self.asked[self.offset, name] = None
        return _at(self.point, self.offset, name)

    def following(self) -> Any:
        later: Any = super().following()
        later.point, later.asked = self.point, self.asked
        return later


def _at(point: RunPoint, offset: int, name: str) -> Any:
    while offset:
        point, offset = point.following(), offset - 1
    return point[name]


class Habits:
    """Which actions a claim reads, and how often each case has come up. Many runs can share one."""

    def __init__(self) -> None:
        self.asked: dict[Place, None] = {}
        self.seen: Counter[Any] = Counter()


class Shortcut:
    """One claim on one run. It answers FAILS whenever the predicate itself has to be asked."""

    def __init__(
        self, claim: Claim, world: RunWorld, habits: Habits, margins: Margins | None
    ) -> None:
        self.claim, self.world, self.habits, self.margins = claim, world, habits, margins
        setup = world.setup
        self.kind = (setup.game.shape, setup.rule, bool(setup.game.weights), margins is None)
        self.ready: dict[Any, Callable[[RunPoint], int]] = {}

    def __call__(self, point: RunPoint) -> int:
        try:
            key = (
                tuple([_at(point, *place) for place in asked])
                if (asked := self.habits.asked)
                else ()
            )
            return (self.ready.get(key) or self._prepared(key, point))(point)
        except Exception:
            return FAILS

    def _prepared(self, key: Any, point: RunPoint) -> Callable[[RunPoint], int]:
        habits, code = self.habits, _CODE.setdefault(self.claim, {})
        habits.seen[self.kind, key] += 1
        if habits.seen[self.kind, key] < _WORTHWHILE:
            return _ask_the_predicate
        if (case := (self.kind, tuple(habits.asked), key)) not in code:
            code[case] = self._compiled(point)
        make, asked = code[case]
        if not asked.keys() <= habits.asked.keys():
            habits.asked |= asked
            self.ready.clear()
            return _ask_the_predicate
        self.ready[key] = _ask_the_predicate  # and so it stays, if the setting cannot be read
        if make:
            self.world.kind = self.claim.kind
            self.ready[key] = make(
                self.world,
                self.world.setup.is_exact,
                self.margins is not None and self.margins.note_sides,
            )
        return self.ready[key]

    def _compiled(self, point: RunPoint) -> tuple[Any, dict[Place, None]]:
        setup, margins = self.world.setup, self.margins
        slots = SlotWorld(
            setup.game.shape, setup.rule, self.claim.kind, self.kind[2], bool(setup.response)
        )
        now = _Acting(slots, "t")
        now.point, now.asked = point, {}
        try:
            said = record(self.claim.predicate, State(slots, now, MOST_AHEAD), _MOST_PATHS)
            return compiled(*said, None if margins is None else margins.skipped), now.asked
        except Exception:
            return None, {}


def _ask_the_predicate(point: RunPoint) -> int:
    return FAILS
