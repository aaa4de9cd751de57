"""How duals and memory move while the strategies stand still."""

from collections.abc import Mapping, Sequence
from typing import Any

from exactplay.rules.moves import Row

Vector = Sequence[Any]
Memories = Sequence[Mapping[str, Any]]


def moved(vectors: Sequence[Vector], speeds: Sequence[Vector], k: Any) -> list[Vector]:
    """Each player's vector, k rounds on."""
    later: list[Vector] = []
    for p, vector in enumerate(vectors):
        later.append(_along([*vector], speeds[p], k))
    return later


def drifted(memory: Memories, drift: Any, k: Any) -> Memories:
    """Each player's memory, k rounds on."""
    later: list[dict[str, Any]] = []
    for p, kept in enumerate(memory):
        later.append(new := {})
        for q, value in kept.items():
            d = drift[p][q]
            new[q] = _along(Row(value), d, k) if type(value) is Row else value + d * k
    return later


def _along(copy: list[Any], speeds: Vector, k: Any) -> Vector:
    # On a few entries, a loop takes half the time of a comprehension.
    for i, speed in enumerate(speeds):
        if speed:
            copy[i] += speed * k
    return copy


def change(before: Memories, after: Memories) -> Memories:
    """What each player's memory has gained."""
    return [{q: new[q] - old[q] for q in old} for old, new in zip(before, after, strict=True)]
