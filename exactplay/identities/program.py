"""A semidefinite program over the rationals, and its restriction to a face."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

# Rationals by place; a place that is missing has 0.
Sparse: TypeAlias = dict[int, mpq]


def combined(*parts: tuple[mpq | int, Mapping[int, mpq]]) -> Sparse:
    """A linear combination."""
    total: Sparse = {}
    for factor, part in parts:
        for place, value in part.items() if factor else ():
            total[place] = total.get(place, 0) + factor * value
    return {place: value for place, value in total.items() if value}


class Block(NamedTuple):
    """A PSD matrix X, which adds Σᵢⱼ Xᵢⱼ·entries[i][j] to the equations; 1×1 for a multiplier.

    `vectors` spans what is left of the block that had the number `origin`.
    """

    origin: int
    entries: Sequence[Sequence[Sparse]]
    vectors: Sequence[Sparse]

    @staticmethod
    def whole(origin: int, entries: Sequence[Sequence[Sparse]]) -> "Block":
        """A block that is not yet restricted."""
        return Block(origin, entries, [{i: mpq(1)} for i in range(len(entries))])

    def places(self) -> Iterator[tuple[int, int]]:
        """The upper triangle, column by column."""
        return ((i, j) for j in range(len(self.vectors)) for i in range(j + 1))

    def spanned_by(self, basis: Sequence[Sparse]) -> "Block":
        """Only the matrices whose columns are combinations of these."""
        entries = [
            [
                combined(*((a * b, self.entries[i][j]) for i, a in u.items() for j, b in v.items()))
                for v in basis
            ]
            for u in basis
        ]
        vectors = [combined(*((c, self.vectors[i]) for i, c in u.items())) for u in basis]
        return Block(self.origin, entries, vectors)

    def only(self, kept: Sequence[int]) -> "Block":
        """Only the matrices that are 0 outside these rows and columns."""
        entries = [[self.entries[i][j] for j in kept] for i in kept]
        return Block(self.origin, entries, [self.vectors[i] for i in kept])


class Program(NamedTuple):
    """Find matrices and free numbers whose columns add up to the target."""

    blocks: Sequence[Block]
    free: Mapping[int, Sparse]
    target: Sparse

    def with_blocks(self, blocks: Iterable[Block]) -> "Program":
        """The same equations for other blocks."""
        return self._replace(blocks=[block for block in blocks if block.vectors])

    def presolved(self) -> "Program | None":
        """Without what an equation plainly forces to be 0; None if one plainly cannot be met."""
        program = self
        while True:
            signs = program._signs()
            if any(_sign(v) not in signs.get(row, ()) for row, v in self.target.items()):
                return None
            closed = {row for row, s in signs.items() if len(s) == 1 and row not in self.target}
            blocks = [
                block.only([i for i, row in enumerate(block.entries) if closed.isdisjoint(row[i])])
                for block in program.blocks
            ]
            if [b.vectors for b in blocks] == [b.vectors for b in program.blocks]:
                return program
            program = program.with_blocks(blocks)

    def _signs(self) -> dict[int, set[int]]:
        """The signs that the terms of each equation may have."""
        signs: dict[int, set[int]] = {}
        columns = [(column, False) for column in self.free.values()]
        columns += [(b.entries[i][j], i == j) for b in self.blocks for i, j in b.places()]
        for column, is_signed in columns:
            for row, value in column.items():
                signs.setdefault(row, set()).update([_sign(value)] if is_signed else (1, -1))
        return signs


def _sign(value: mpq) -> int:
    return 1 if value > 0 else -1
