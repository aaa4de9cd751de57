"""Moving a draft to the edge of a claim's `given`, where a bound with a wrong limit fails."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import starmap
from random import Random
from typing import NamedTuple

from gmpy2 import mpq

from exactplay.checking.tables.columns import TROUBLE, values_in
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.claim import Claim
from exactplay.claims.predicates import record
from exactplay.claims.stage import Stage
from exactplay.dynamics.setup import Setup
from exactplay.hunting.draws import Draft
from exactplay.hunting.edits import scaled, simplest
from exactplay.language.calling import UserFunction
from exactplay.numbers.simplex import ONE
from exactplay.record.tree import OPPOSITE, Node, make, nodes, slots

_OF_THE_STEP = {"eta", "b", "b_max", "b_min"}
_OF_THE_GAME = {"A", "B", "L_squared", "a", "a_max", "a_min"}
# An edge is sought between 2⁻¹⁶ and 2¹⁶, to within a factor of 1.00001.
_OCTAVES, _HALVINGS = 16, 22
_NEAR = mpq(2001, 2000)
_MOST_PATHS, _MOST_COMPARISONS = 64, 12


class _Bounds(NamedTuple):
    """The hypotheses that bound a scale, and those of their comparisons that it may turn round."""

    tests: list[Node]
    orders: list[Node]


class Edges:
    """Finds by bisection where one of the comparisons in `given` turns round."""

    def __init__(self, claim: Claim, random: Random) -> None:
        self.claim, self.random = claim, random
        self._known: dict[Stage, list[_Bounds]] = {}

    def moved(self, draft: Draft) -> Draft:
        """The draft with its payoffs scaled, and then its η set, as far as `given` bounds them."""
        if not self.claim.given or draft.kind.names:
            return draft
        with suppress(*TROUBLE):  # this only proposes; examining the draft reports what is wrong
            setup = draft.quick_setup()
            of_the_game, of_the_step = self._bounds(RunWorld(setup).stage_for(self.claim))
            if factor := self._edge(lambda c: scaled(draft, c).quick_setup(), ONE, of_the_game):
                setup = (draft := scaled(draft, factor)).quick_setup()
            if draft.frame.rule.has_stepsize and not isinstance(draft.eta, str):
                eta = self._edge(lambda c: replace(setup, eta=c), draft.eta, of_the_step)
                return draft._replace(eta=eta or draft.eta)
        return draft

    def _bounds(self, stage: Stage) -> list[_Bounds]:
        """Those on the payoffs without η, and those on η."""
        if stage not in self._known:
            self._known[stage] = game, step = [_Bounds([], []), _Bounds([], [])]
            for test in map(UserFunction, self.claim.given.values()):
                goal = record(test, self.claim.setting(stage), None, _MOST_PATHS).goal
                for node in (node for node in nodes(goal) if node.op in OPPOSITE):
                    if _reads(node, _OF_THE_STEP | _OF_THE_GAME):
                        bounds = step if _reads(node, _OF_THE_STEP) else game
                        bounds.orders.append(make("<", node.args))
                if _reads(goal, _OF_THE_STEP | _OF_THE_GAME):
                    (step if _reads(goal, _OF_THE_STEP) else game).tests.append(goal)
        return self._known[stage]

    def _edge(self, setup_at: Callable[[mpq], Setup], now: mpq, bounds: _Bounds) -> mpq | None:
        """A simple number at or beside the lowest or the highest edge, unless `now` is at one."""

        def answers(at: mpq, truths: list[Node] = bounds.orders) -> list[object]:
            return [*map(values_in(RunWorld(setup_at(at), 0, self.claim.kind)), truths)]

        if not 0 < len(bounds.orders) <= _MOST_COMPARISONS:
            return None
        if answers(now / _NEAR) != answers(now * _NEAR) and all(answers(now, bounds.tests)):
            return None
        near, far = self.random.sample((-float(_OCTAVES), float(_OCTAVES)), 2)
        if (first := answers(mpq(2**near))) == answers(mpq(2**far)):
            return None
        for _ in range(_HALVINGS):
            middle = (near + far) / 2
            near, far = (middle, far) if answers(mpq(2**middle)) == first else (near, middle)
        low, high = sorted((mpq(2**near), mpq(2**far)))
        spans = (low, high), (low / _NEAR, low), (high, high * _NEAR)
        return next((c for c in starmap(simplest, spans) if all(answers(c, bounds.tests))), None)


def _reads(node: Node, names: set[str]) -> bool:
    return any(slot.name.partition(":")[0] in names for slot in slots(node))
