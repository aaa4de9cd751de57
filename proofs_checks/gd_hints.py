"""Hints about Gradient Descent's projection and step, shared by several proofs."""

from collections.abc import Iterator
from typing import Any

from exactplay import State, Term, maximum, total
from proofs_checks.algebra import scaling, square, zero_product


def level(s: State) -> Term:
    """What GD's projection subtracts from y."""
    return maximum(s.y - s.x)


def projection_hints(s: State, other: State) -> Iterator[Any]:
    """Why ⟨x, y⟩ = ‖x‖² + level, and why x scores no more than that at another state."""
    for p, y, new_x, new_y in zip(s.x, s.y, other.x, other.y, strict=True):
        yield zero_product(p, y - p - level(s))
        yield scaling(p, new_y - new_x, level(other))
        yield square(new_x - p)
    for state in (s, other):
        yield zero_product(total(s.x) - 1, level(state))


def stride_hints(s: State) -> Iterator[Any]:
    """How far a step moves each coordinate of y, in an RPS game."""
    for i in range(s.n):
        yield zero_product(s.b[i], s.x[i] + s.x[i + 1] - 1)
        for p in (s.x[i], s.x[i + 1]):
            yield scaling(p, 2, s.b[i])
