"""How narrowly a predicate's inequalities hold. This steers a hunt, and decides nothing."""

from collections.abc import Iterator

from exactplay.claims.predicates import Recorded
from exactplay.numbers.ramp import Ramp, at_start
from exactplay.numbers.spectral import settled
from exactplay.numbers.text import approximate
from exactplay.record.evaluate import Evaluation, Value
from exactplay.record.tree import Node

# Where a comparison stands among the connectives of a predicate.
Site = tuple[int, ...]
_UNSEEN = (float("inf"), 0)


class Margins(dict[Site, tuple[float, int]]):
    """Each inequality's least relative slack, with its round. `skipped` levels are actions."""

    def __init__(self, skipped: int, terms_in: int | None = None, ties: bool = True) -> None:
        """Without `ties`, equal sides are passed over: 0 ≤ 0 would hide every near miss."""
        self.skipped, self.terms_in, self.ties = skipped, terms_in, ties
        # The narrowest of those that came with their terms, as those of round `terms_in` must.
        self.closest: tuple[float, Node, Evaluation] | None = None

    def note(self, said: Recorded, t: int) -> None:
        """Take in a true answer."""
        for site, comparison in inequalities(said.says):
            if said.values(comparison):
                left, right = map(said.values, comparison.args)
                self.note_sides(site[self.skipped :], left, right, t)
                slack = _slack(left, right)
                if self.terms_in is not None and (self.closest is None or slack < self.closest[0]):
                    self.closest = slack, comparison, said.values

    def note_sides(self, site: Site, left: Value, right: Value, t: Value) -> bool:
        """Take in one true inequality, and say that it is true."""
        least = self.get(site, _UNSEEN)[0]
        if least and (slack := _slack(left, right)) < least and (slack or self.ties):
            self[site] = slack, at_start(t)
        return True


def _slack(left: Value, right: Value) -> float:
    try:
        a = float(left.c[0] if type(left) is Ramp else left)
        b = float(right.c[0] if type(right) is Ramp else right)
    except (TypeError, OverflowError):
        a, b = (approximate(settled(at_start(side))) for side in (left, right))
    if a and b:
        return abs(1 - a / b if -1 < a / b < 1 else 1 - b / a)
    # Against zero every margin is 100%, so there the distance itself has to do.
    return abs(a + b) / (1 + abs(a + b))


def inequalities(truth: Node, site: Site = ()) -> Iterator[tuple[Site, Node]]:
    """Those that a truth asserts, as against those that it assumes."""
    if truth.op == "implies":
        yield from inequalities(truth.args[1], site)
    elif truth.op in ("all", "any"):
        for index, part in enumerate(truth.args):
            yield from inequalities(part, (*site, index))
    elif truth.op in ("<", "<=", ">", ">="):
        yield site, truth
