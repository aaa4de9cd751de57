"""Drafts with a smaller game than a given one: an action fewer, or one matrix for two."""

from collections.abc import Iterator, Sequence
from random import Random

from exactplay.claims.game_kinds import KINDS, Table
from exactplay.hunting.draws import Draft, Numbers, uniform

# For each player, the actions that stay.
Kept = Sequence[Sequence[int]]


def as_zero_sum(draft: Draft) -> Iterator[Draft]:
    """With B = −A, where the kind of game allows that."""
    if draft.kind.name in ("any", "zero-sum"):
        kind = KINDS["exactly-zero-sum"]
        yield draft._replace(kind=kind, values=draft.values[: kind.count(draft.frame.shape)])


def without_an_action(draft: Draft, random: Random) -> Iterator[Draft]:
    """In a random order: each action left out for both players, and for either alone."""
    (m, n), kind = draft.frame.shape, draft.kind
    pairs: list[tuple[int | None, int | None]] = [(i, i) for i in range(min(m, n))]
    if not kind.square:
        pairs += [(i, None) for i in range(m)] + [(None, j) for j in range(n)]
    random.shuffle(pairs)
    for pair in () if kind.name == "family" else pairs:
        kept = [
            [i for i in range(size) if i != out] for size, out in zip((m, n), pair, strict=True)
        ]
        if min(map(len, kept)) >= kind.fewest:
            yield _restricted(draft, kept)


def _restricted(draft: Draft, kept: Kept) -> Draft:
    kind, (rows, columns) = draft.kind, kept
    shape = len(rows), len(columns)

    def part(table: Table) -> Table:
        return {
            (k, m): table.get((i, j), 0) for k, i in enumerate(rows) for m, j in enumerate(columns)
        }

    if kind.positive:  # a weight for each action
        values = tuple(draft.values[i] for i in rows)
    else:
        values = kind.parameters(shape, *map(part, kind.tables(draft.frame.shape, draft.values)))
    return draft._replace(
        frame=draft.frame._replace(shape=shape),
        values=values,
        starts=tuple(map(_strategy, draft.starts, kept)),
        duals=tuple(tuple(y[i] for i in own) for y, own in zip(draft.duals, kept, strict=False)),
        moves=tuple(_strategy(x, columns) for x in draft.moves),
        comparators=tuple(map(_strategy, draft.comparators, kept)),
    )


def _strategy(x: Numbers, kept: Sequence[int]) -> Numbers:
    mass = sum(x[i] for i in kept)
    return tuple(x[i] / mass for i in kept) if mass else uniform(len(kept))
