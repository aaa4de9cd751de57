"""Moving a draft to the edge of a claim's `given`, where a bound with a wrong limit fails."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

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
from exactplay.record.tree import OPPOSITE, Node, make, nodes, slots

_OF_THE_STEP = {"eta", "b", "b_max", "b_min"}
_OF_THE_GAME = {"A", "B", "L_squared", "a", "a_max", "a_min"}
# An edge is sought between 2⁻¹⁶ and 2¹⁶, to within a factor of 1.00001.
_OCTAVES, _HALVINGS = 16, 22
_NEAR = mpq(2001, 2000)
_MOST_PATHS, _MOST_COMPARISONS = 64, 40


class Edges:
    """Finds by bisection where one of the comparisons in `given` turns round."""

    def __init__(self, claim: Claim, random: Random) -> None:
        self.claim, self.random = claim, random
        self._known: dict[Stage, tuple[Node, list[Node], list[Node]]] = {}

    def moved(self, draft: Draft) -> Draft:
        """The draft with its payoffs scaled, and then its η set, as far as `given` bounds them."""
        if not self.claim.given or draft.kind.names:
            return draft
        try:
            setup = draft.quick_setup()
            given, of_the_game, of_the_step = self._recorded(RunWorld(setup).stage_for(self.claim))
            if factor := self._edge(lambda c: scaled(draft, c).quick_setup(), of_the_game):
                setup = (draft := scaled(draft, factor)).quick_setup()
            if draft.frame.rule.has_stepsize and not isinstance(draft.eta, str):
                eta = self._edge(partial(_with_stepsize, setup), of_the_step, given)
                return draft._replace(eta=eta or draft.eta)
        except TROUBLE:  # this only proposes; examining the draft reports what is wrong
            pass
        return draft

    def _recorded(self, stage: Stage) -> tuple[Node, list[Node], list[Node]]:
        """All of `given`; its comparisons on payoffs without η; and those with η."""
        if stage not in self._known:
            self._known[stage] = make("all", ()), [], []  # and so it stays, if recording fails
            tests = map(UserFunction, self.claim.given.values())
            setting = self.claim.setting(stage)
            given = make("all", tuple([record(t, setting, None, _MOST_PATHS).goal for t in tests]))
            of_the_game, of_the_step = list[Node](), list[Node]()
            for node in (node for node in nodes(given) if node.op in OPPOSITE):
                names = {slot.name.partition(":")[0] for slot in slots(node)}
                if names & (_OF_THE_STEP | _OF_THE_GAME):
                    (of_the_step if names & _OF_THE_STEP else of_the_game).append(node)
            self._known[stage] = given, of_the_game, of_the_step
        return self._known[stage]

    def _edge(
        self, setup_at: Callable[[mpq], Setup], comparisons: list[Node], given: Node | None = None
    ) -> mpq | None:
        """A simple number at or beside the lowest or the highest place where a comparison turns."""
        if not 0 < len(comparisons) <= _MOST_COMPARISONS:
            return None
        orders = [make("<", comparison.args) for comparison in comparisons]

        def answers(truths: list[Node], at: mpq) -> list[object]:
            return [*map(values_in(RunWorld(setup_at(at), 0, self.claim.kind)), truths)]

        near, far = self.random.sample((-float(_OCTAVES), float(_OCTAVES)), 2)
        if (first := answers(orders, mpq(2**near))) == answers(orders, mpq(2**far)):
            return None
        for _ in range(_HALVINGS):
            middle = (near + far) / 2
            is_same = answers(orders, mpq(2**middle)) == first
            near, far = (middle, far) if is_same else (near, middle)
        low, high = sorted((mpq(2**near), mpq(2**far)))
        beside = simplest(low / _NEAR, low), simplest(high, high * _NEAR)
        wanted = [given] if given else comparisons
        return next((c for c in (simplest(low, high), *beside) if all(answers(wanted, c))), None)


def _with_stepsize(setup: Setup, eta: mpq) -> Setup:
    return replace(setup, eta=eta)
