"""Maximum and minimum over every kind of internal number."""

from collections.abc import Sequence
from typing import Any


def largest(values: Sequence[Any]) -> Any:
    """The maximum. Intervals and solver terms give theirs without settling a comparison."""
    for best in values:
        if hasattr(best, "larger"):
            for value in values:
                best = best if value is best else best.larger(value)
            return best
    return max(values)
