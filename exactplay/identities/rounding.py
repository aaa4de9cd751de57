"""From a program to an exact solution of it, with few terms and small numbers."""

from collections.abc import Callable, Iterator, Sequence
from time import monotonic
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from exactplay.identities.faces import exposed_face, support
from exactplay.identities.numeric import Guess, cheapest, most_interior
from exactplay.identities.program import Program, Sparse, combined

_THINNINGS, _MOST_FACES, _LEAST_MARGIN = 3, 12, 1e-7
_DENOMINATORS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 64, 120, 1024, 10**4, 10**6, 10**8)
# The place of the constant in an equation.
_SIDE = -1


class Solution(NamedTuple):
    """Each block as positive multiples of squares of combinations, and the free numbers."""

    squares: list[tuple[int, mpq, Sparse]]
    free: dict[int, mpq]


def solve(program: Program, costs: Sequence[float], deadline: float) -> Solution | Guess | None:
    """An exact solution, or else the solver's reason to think that there is none, if it has one.

    `costs` tells how unwelcome each block is.
    """
    if (whole := program.presolved()) is None:
        return None
    if not whole.target:
        return Solution([], {})
    weights = [costs[block.origin] * np.eye(len(block.vectors)) for block in whole.blocks]
    first = cheapest(whole, weights, dict.fromkeys(whole.free, 1), max(0, deadline - monotonic()))
    if first.is_infeasible:
        return first
    for smaller in _thinned(whole, first, costs, deadline):
        if found := _exactly(smaller, deadline):
            return found
    return None


def _thinned(program: Program, guess: Guess, costs: Sequence[float], deadline: float) -> Iterator[Program]:
    """Ever larger parts of a program. Dividing each cost by its value drives the small ones to 0."""
    stages = [(program, guess)]
    for _ in range(_THINNINGS - 1):
        part, guess = stages[-1]
        weights = [
            costs[block.origin] * np.linalg.inv(matrix + np.eye(len(matrix)) / 4)
            for block, matrix in zip(part.blocks, guess.matrices, strict=True)
        ]
        free = {name: 1 / (abs(value) + 1 / 4) for name, value in guess.free.items()}
        stages.append((part, cheapest(part, weights, free, max(0, deadline - monotonic()))))
    yield support(*stages[-1], is_tight=True)
    yield support(*stages[-1], is_tight=False)
    yield support(*stages[0], is_tight=False)
    yield program


def _exactly(program: Program | None, deadline: float) -> Solution | None:
    """Restrict to the face that all solutions lie in, where one is interior and can be rounded."""
    for _ in range(_MOST_FACES):
        if not (program := program and program.presolved()) or monotonic() > deadline:
            return None
        equations = _Equations(program)
        if not equations.is_solvable:
            return None
        if equations.is_determined:
            return equations.solution(lambda _: mpq(0))
        guess = most_interior(program, deadline - monotonic())
        if guess.is_infeasible or guess.margin < -1e-4:
            return None
        if guess.share > _LEAST_MARGIN and (found := equations.near(guess)):
            return found
        smaller = exposed_face(program, guess)
        if [b.vectors for b in smaller.blocks] == [b.vectors for b in program.blocks]:
            return None
        program = smaller
    return None


class _Equations:
    """A program's equations, each solved for one unknown; if it can be, an entry of a matrix."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.places = [(k, i, j) for k, b in enumerate(program.blocks) for i, j in b.places()]
        columns = [combined((1 + (i != j), program.blocks[k].entries[i][j])) for k, i, j in self.places]
        self.rank = [-(i != j) - (len(program.blocks[k].vectors) > 1) for k, i, j in self.places]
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
        for d in _DENOMINATORS if guess.margin > _LEAST_MARGIN else _DENOMINATORS[:8]:
            if found := self.solution(lambda u, d=d: mpq(round(values[u] / guess.share * d), d)):  # type: ignore[misc]
                return found
        return None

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
