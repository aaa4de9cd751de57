"""Rounding a solution in floats so that the equations hold exactly, and checking it by LDLᵀ."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from exactplay.identities.numeric import Guess
from exactplay.identities.program import Program, Sparse, combined

LEAST_MARGIN, _NEAT = 1e-7, 4
_DENOMINATORS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 64, 120, 1024, 10**4, 10**6, 10**8)
# The place of the constant in an equation.
_SIDE = -1


class Solution(NamedTuple):
    """Each block as positive multiples of squares of combinations, and the free numbers."""

    squares: list[tuple[int, mpq, Sparse]]
    free: dict[int, mpq]

    @property
    def numbers(self) -> list[mpq]:
        """All that a reader would meet."""
        shares = (c for _, _, vector in self.squares for c in vector.values())
        return [*(weight for _, weight, _ in self.squares), *shares, *self.free.values()]

    @property
    def is_neat(self) -> bool:
        """Whether they are all short."""
        return all(number.denominator <= _NEAT for number in self.numbers)

    @property
    def length(self) -> int:
        """About how much there is to read."""
        return sum(2 + len(str(abs(number))) for number in self.numbers)


class Equations:
    """A program's equations, each solved for one unknown; if it can be, an entry of a matrix."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.places = [(k, i, j) for k, b in enumerate(program.blocks) for i, j in b.places()]
        columns = [
            combined((1 + (i != j), program.blocks[k].entries[i][j])) for k, i, j in self.places
        ]
        self.rank = [
            -float(i != j) - (len(program.blocks[k].vectors) > 1) for k, i, j in self.places
        ]
        self.rank += [0.5] * len(program.free)
        rows: dict[int, Sparse] = {row: {_SIDE: -value} for row, value in program.target.items()}
        for unknown, column in enumerate([*columns, *program.free.values()]):
            for row, value in column.items():
                rows.setdefault(row, {})[unknown] = value
        # Each unknown in terms of those that are solved for later, or never.
        self.solved: dict[int, Sparse] = {}
        self.is_solvable = all(map(self._take_in, sorted(rows.values(), key=len)))
        self.is_determined = len(self.solved) == len(self.rank)

    def _take_in(self, row: Sparse) -> bool:
        while known := [unknown for unknown in row if unknown in self.solved]:
            row = combined((1, row), *((row[unknown], self.solved[unknown]) for unknown in known))
        if not (unknowns := row.keys() - {_SIDE}):
            return not row
        pivot = min(unknowns, key=lambda unknown: (self.rank[unknown], -abs(row[unknown]), unknown))
        self.solved[pivot] = combined((-1 / row[pivot], row))
        return True

    def near(self, guess: Guess) -> Solution | None:
        """The solution with the coarsest rounding of the unknowns that are left."""
        values = [guess.matrices[k][i, j] for k, i, j in self.places] + [*guess.free.values()]

        def rounded(denominator: int, unknown: int) -> mpq:
            return mpq(round(values[unknown] / guess.share * denominator), denominator)

        # Without a margin only luck can help, and that comes with small numbers or not at all.
        denominators = _DENOMINATORS if guess.margin > LEAST_MARGIN else _DENOMINATORS[:8]
        return next(filter(None, (self.solution(partial(rounded, d)) for d in denominators)), None)

    def solution(self, chosen: Callable[[int], mpq]) -> Solution | None:
        """With these values for the unknowns that are left; None unless each matrix is then PSD."""
        values = {u: chosen(u) for u in range(len(self.rank)) if u not in self.solved}
        values[_SIDE] = mpq(1)
        for pivot, row in reversed(self.solved.items()):
            values[pivot] = sum((c * values[u] for u, c in row.items() if u != pivot), mpq(0))
        matrices: list[list[Sparse]] = [[{} for _ in b.vectors] for b in self.program.blocks]
        for unknown, (k, i, j) in enumerate(self.places):
            if values[unknown]:
                matrices[k][i][j] = matrices[k][j][i] = values[unknown]
        squares = []
        for block, matrix in zip(self.program.blocks, matrices, strict=True):
            for weight, row in as_squares(matrix):
                if weight < 0:
                    return None
                vector = combined(*((c, block.vectors[i]) for i, c in row.items()))
                squares.append((block.origin, weight, vector))
            if any(matrix):
                return None
        free = {name: values[u] for u, name in enumerate(self.program.free, len(self.places))}
        return Solution(squares, {name: value for name, value in free.items() if value})


def as_squares(matrix: list[Sparse]) -> Iterator[tuple[mpq, Sparse]]:
    """LDLᵀ: takes multiples of squares out of a symmetric matrix, until its diagonal is 0."""
    while pivots := [i for i, row in enumerate(matrix) if i in row]:
        i = min(pivots, key=lambda i: (len(matrix[i]), -abs(matrix[i][i])))
        weight, row = matrix[i][i], combined((1 / matrix[i][i], matrix[i]))
        for j, share in row.items():
            matrix[j] = combined((1, matrix[j]), (-weight * share, row))
        yield weight, row
