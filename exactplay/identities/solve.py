"""From a program to an exact solution of it, with few terms and small numbers."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from time import process_time

import numpy as np
from gmpy2 import mpq

from exactplay.identities.faces import exposed_face, fewest_squares, narrowed
from exactplay.identities.numeric import Floats, Guess, cheapest, most_interior
from exactplay.identities.program import Block, Program
from exactplay.identities.rounding import LEAST_MARGIN, Equations, Solution

_MOST_FACES, _MOST_FOR_PATTERNS = 12, 10
# In each thinning, values below this are all about as dear.
_FLOORS = (1 / 2, 1 / 8, 1 / 30, 1 / 100, 1 / 100)
# The combinations whose squares a proof by hand would use.
_PATTERNS = [(1,), (1, -1), (1, 1), (1, 1, -1), (1, -1, 1), (1, -1, -1), (1, 1, -2), (1, -2, 1)]
_PATTERNS += [(2, -1, -1), (1, 1, -1, -1), (1, -1, 1, -1), (1, -1, -1, 1)]


class Solver:
    """`costs` tells how unwelcome each block is. The deadline is in CPU time."""

    def __init__(self, costs: Sequence[float], deadline: float) -> None:
        self.costs, self.deadline = costs, deadline

    def solve(self, program: Program) -> Solution | Guess | None:
        """An exact solution, or else the solver's reason to think that there is none."""
        if (whole := program.presolved()) is None or not whole.target:
            return whole and Solution([], {})
        if (first := self._first_guess(whole)).is_infeasible:
            return first
        if (found := self._sparsest(whole, first)) is None or found.is_neat:
            return found
        for plain in _with_plain_squares(whole, found):
            if not (guess := self._first_guess(plain)).is_infeasible:
                both = filter(None, (found, self._sparsest(plain, guess)))
                return min(both, key=lambda solution: solution.length)
        return found

    def _first_guess(self, program: Program) -> Guess:
        lengths = (np.diag([float(len(v)) for v in block.vectors]) for block in program.blocks)
        weights = [
            self.costs[b.origin] * own for b, own in zip(program.blocks, lengths, strict=True)
        ]
        return cheapest(program, weights, dict.fromkeys(program.free, 1), self.deadline)

    def _sparsest(self, program: Program, guess: Guess) -> Solution | None:
        """Dividing each cost by its value drives the small values to 0."""
        stages = [(program, guess)]
        for floor in _FLOORS:
            part, guess = stages[-1]
            pairs = zip(part.blocks, guess.matrices, strict=True)
            weights = [
                self.costs[block.origin] * _dearness(matrix, floor) for block, matrix in pairs
            ]
            free = {name: 1 / (abs(value) + floor) for name, value in guess.free.items()}
            if (guess := cheapest(part, weights, free, self.deadline)).is_infeasible:
                break
            stages.append(narrowed(part, guess))
        parts = fewest_squares(*stages[-1]), stages[-1][0], narrowed(*stages[0])[0], program
        return next(filter(None, map(self._exactly, parts)), None)

    def _exactly(self, whole: Program) -> Solution | None:
        """Restrict to the face that all solutions lie in, where an interior one can be rounded."""
        for _ in range(_MOST_FACES):
            if process_time() > self.deadline or not (program := whole.presolved()):
                return None
            if not (equations := Equations(program)).is_solvable:
                return None
            if equations.is_determined:
                return equations.solution(mpq)
            guess = most_interior(program, self.deadline)
            if guess.is_infeasible or guess.margin < -1e-4:
                return None
            if guess.share > LEAST_MARGIN and (found := equations.near(guess)):
                return found
            whole = exposed_face(program, guess)
            if [b.vectors for b in whole.blocks] == [b.vectors for b in program.blocks]:
                return None
        return None


def _dearness(matrix: Floats, floor: float) -> Floats:
    """A point that is hardly used is dear, and less so a direction."""
    values, vectors = np.linalg.eigh(matrix)
    directions: Floats = (vectors / (np.abs(values) + floor)) @ vectors.T
    return np.diag(1 / (np.abs(matrix.diagonal()) + floor)) + directions / 4


def _with_plain_squares(program: Program, found: Solution) -> Iterator[Program]:
    """With squares of a solution's points for its matrices; with its facts, and then all."""
    used = {(origin, place) for origin, _, vector in found.squares for place in vector}
    parts = [
        block.only([i for i, v in enumerate(block.vectors) if (block.origin, min(v)) in used])
        for block in program.blocks
    ]
    squares = [square for part in parts for square in _plain_squares(part)]
    yield program.with_blocks(squares)
    unused = (b for b, part in zip(program.blocks, parts, strict=True) if not part.vectors)
    yield program.with_blocks([*squares, *(block for block in unused if len(block.vectors) == 1)])


def _plain_squares(block: Block) -> Iterator[Block]:
    for pattern in _PATTERNS if len(block.vectors) <= _MOST_FOR_PATTERNS else _PATTERNS[:3]:
        for places in combinations(range(len(block.vectors)), len(pattern)):
            yield block.spanned_by([dict(zip(places, map(mpq, pattern), strict=True))])
