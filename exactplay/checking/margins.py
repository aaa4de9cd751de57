"""How narrowly a predicate's inequalities hold. This steers a hunt, and decides nothing."""

from collections.abc import Iterator
from typing import Any

from exactplay.language.terms import Truth
from exactplay.numbers.ramp import Ramp, at_start
from exactplay.numbers.text import approximate

# Where a comparison stands among the connectives of a predicate.
Site = tuple[int, ...]
_UNSEEN = (float("inf"), 0)


class Margins(dict[Site, tuple[float, int]]):
    """Each inequality's least relative slack, with its round. `skipped` levels are actions."""

    def __init__(self, skipped: int, terms_in: int | None = None) -> None:
        self.skipped, self.terms_in = skipped, terms_in
        # The narrowest of those that came with their terms, as those of round `terms_in` must.
        self.closest: tuple[float, Truth] | None = None

    def note(self, result: Truth, t: int) -> None:
        """Take in a true result."""
        for site, comparison in _inequalities(result, ()):
            left, right = (side._value for side in comparison._args)
            self.note_sides(site[self.skipped :], left, right, t)
            if self.terms_in is not None:
                slack = _slack(left, right)
                if self.closest is None or slack < self.closest[0]:
                    self.closest = slack, comparison

    def note_sides(self, site: Site, left: Any, right: Any, t: Any) -> bool:
        """Take in one true inequality, and say that it is true."""
        least = self.get(site, _UNSEEN)[0]
        if least and (slack := _slack(left, right)) < least:
            self[site] = slack, at_start(t)
        return True


def _slack(left: Any, right: Any) -> float:
    try:
        a = float(left.c[0] if type(left) is Ramp else left)
        b = float(right.c[0] if type(right) is Ramp else right)
    except (TypeError, OverflowError):
        a, b = approximate(at_start(left)), approximate(at_start(right))
    if a and b:
        return abs(1 - a / b if -1 < a / b < 1 else 1 - b / a)
    # Against zero every margin is 100%, so there the distance itself has to do.
    return abs(a + b) / (1 + abs(a + b))


def _inequalities(truth: Truth, site: Site) -> Iterator[tuple[Site, Truth]]:
    if truth._op == "implies":
        yield from _inequalities(truth._args[1], site)
    elif truth._op in ("all", "any"):
        for index, part in enumerate(truth._args):
            yield from _inequalities(part, (*site, index))
    elif truth._op in ("<", "<=", ">", ">="):
        yield site, truth
