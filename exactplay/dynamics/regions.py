"""The open regions of the dual space that Gradient Descent maps to a vertex or to an edge."""

from collections.abc import Sequence
from typing import NamedTuple

from exactplay.numbers.arithmetic import Number


class Region(NamedTuple):
    """P_i, or with `edge` the region P_i~i+1 between i and its successor; i counts from 0."""

    i: int
    edge: bool
    n: int

    def __str__(self) -> str:
        return f"P{self.i + 1}" + (f"~{(self.i + 1) % self.n + 1}" if self.edge else "")


def region_of(y: Sequence[Number], scale: int) -> Region | None:
    """The region that holds y/scale, if one does.

    P_i: yᵢ − yⱼ > 1 for all other j. P_i~i+1: |yᵢ − yᵢ₊₁| ≤ 1 and yᵢ + yᵢ₊₁ − 2yⱼ > 1.
    """
    n = len(y)
    first, *others = sorted(range(n), key=y.__getitem__, reverse=True)
    if not others or y[first] - y[others[0]] > scale:
        return Region(first, False, n)
    second = others[0]
    if n < 3 or y[first] + y[second] - 2 * y[others[1]] <= scale:
        return None
    for i, j in ((first, second), (second, first)):
        if (i + 1) % n == j:
            return Region(i, True, n)
    return None
