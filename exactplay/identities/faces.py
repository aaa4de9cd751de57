"""Reading a smaller program off a solution in floats. A wrong reading only loses the proof."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from gmpy2 import mpq
from scipy.linalg import qr

from exactplay.identities.numeric import Floats, Guess
from exactplay.identities.program import Block, Program, Sparse

# A value counts as 0 below this share of the largest; a dual outweighs it by this factor.
_NEGLIGIBLE, _CLEARLY = 1e-5, 1e3
# How far an entry of a face may be from a fraction, by the largest denominator that is tried.
_ROUNDINGS = ((4, 4e-3), (16, 5e-4), (64, 3e-5), (1024, 1e-7))


def simple(value: float) -> mpq | None:
    """The fraction that a float is surprisingly near, if there is one."""
    for denominator, distance in _ROUNDINGS:
        if abs((near := Fraction(value).limit_denominator(denominator)) - value) < distance:
            return mpq(near)
    return None


def _null_vectors(directions: Floats) -> Iterator[tuple[int, Sparse]]:
    """Those rows of the echelon form of some directions that are simple, each with its pivot."""
    if count := len(directions):
        pivots = qr(directions, mode="r", pivoting=True)[1][:count]
        for pivot, row in zip(
            pivots, np.linalg.solve(directions[:, pivots], directions), strict=True
        ):
            if None not in (rounded := [*map(simple, row)]):
                yield int(pivot), {i: value for i, value in enumerate(rounded) if value}


def _without(block: Block, directions: Floats) -> Block:
    """Only the matrices that send these directions to 0."""
    null = dict(_null_vectors(directions))
    basis = [
        {i: mpq(1)} | {pivot: -row[i] for pivot, row in null.items() if i in row}
        for i in range(len(block.vectors))
        if i not in null
    ]
    return block.spanned_by(basis) if null else block


def exposed_face(program: Program, guess: Guess) -> Program:
    """Without the directions that the dual solution shows to be 0 in every solution."""
    largest = max((np.abs(dual).max() for dual in guess.duals), default=0)
    blocks = []
    for block, matrix, dual in zip(program.blocks, guess.matrices, guess.duals, strict=True):
        values, directions = np.linalg.eigh(dual)
        sizes = np.abs(np.einsum("ik,ij,jk->k", directions, matrix, directions))
        is_exposed = (values > _CLEARLY * sizes) & (values > _NEGLIGIBLE * largest)
        blocks.append(_without(block, directions.T[is_exposed]))
    return program.with_blocks(blocks)


def narrowed(program: Program, guess: Guess) -> tuple[Program, Guess]:
    """Only the multipliers, points and free numbers that a solution uses; and that solution."""
    used = [np.flatnonzero(matrix.diagonal() > _NEGLIGIBLE) for matrix in guess.matrices]
    blocks = (block.only(kept.tolist()) for block, kept in zip(program.blocks, used, strict=True))
    matrices = [
        m[np.ix_(kept, kept)] for m, kept in zip(guess.matrices, used, strict=True) if len(kept)
    ]
    values = {name: value for name, value in guess.free.items() if abs(value) > _NEGLIGIBLE}
    smaller = program.with_blocks(blocks)._replace(
        free={name: program.free[name] for name in values}
    )
    return smaller, guess._replace(matrices=matrices, free=values)


def fewest_squares(program: Program, guess: Guess) -> Program:
    """Only the matrices that have the null vectors of a solution's."""
    pairs = zip(program.blocks, map(np.linalg.eigh, guess.matrices), strict=True)
    return program.with_blocks(
        _without(b, vectors.T[values < _NEGLIGIBLE]) for b, (values, vectors) in pairs
    )
