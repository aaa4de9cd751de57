"""How much work a file may ask for. A unit is about one operation on short numbers."""

from collections.abc import Sequence
from math import isqrt

from exactplay.certificates.verifier.arithmetic import Refused, Scalar, require, size
from exactplay.certificates.verifier.ratios import Ratio

# Of the order of a minute, and of an hour. A very long run must be cheap per round.
MAX_WORK, MAX_WORK_OF_RUN = 12_000_000, 1_000_000_000
LONG_RUN, MAX_WORK_OF_LONG_RUN = 10**10, 100_000


class Budget:
    """It grows as a replay gets on, so that only a hopeless one is refused, and early."""

    def __init__(self, through: int) -> None:
        self.through, self.spent = through, 0
        self.least = self.limit = MAX_WORK if through <= LONG_RUN else MAX_WORK_OF_LONG_RUN

    def spend(self, values: Sequence[Scalar], times: int = 1) -> None:
        for value in values:
            units = size(value) // 2000
            is_quick = isinstance(value, Ratio)
            self.spent += times * (1 + (units // 2 + units**2 // 100 if is_quick else units**2))
        require(self.spent <= self.limit, "checking it would take too long", Refused)

    def reach(self, t: int) -> None:
        """Allow for the next step. Even with jumps, the work up to round t grows like √t."""
        share = isqrt(MAX_WORK_OF_RUN**2 * t // self.through)
        self.limit = max(self.least, min(self.spent + MAX_WORK, share))

    def finish(self) -> None:
        """Allow for the facts, which may sum over the run several times."""
        self.limit = 20 * self.spent + self.least
