"""Linear equations in whole numbers, solved exactly by Dixon's p-adic lifting.

Elimination over the rationals is slow because its numbers grow. This eliminates once modulo a
prime, in machine words, and then gains one base-p digit of the solution with each product.
"""

import time
from collections.abc import Sequence

import numpy
from gmpy2 import isqrt, mpq, mpz
from numpy.typing import NDArray

# A row of MAX_ACTIONS products of two residues still fits in 63 bits.
_PRIME = 2**25 - 39
# Residues are machine words, and all other entries are whole numbers of any length.
Residues = NDArray[numpy.int64]
Wholes = NDArray[numpy.object_]


def solve_near(
    equations: Sequence[Sequence[int]], guess: Sequence[int], deadline: float
) -> list[mpq] | None:
    """A solution of `equations` · z = 0 that keeps `guess` in the unknowns that are free.

    Earlier unknowns are solved for first. None once the monotonic clock passes `deadline`.
    The prime may hide an equation's independence, rarely, so the caller must test the result.
    """
    matrix = numpy.array(equations, dtype=object)
    found = _independent_part((matrix % _PRIME).astype(numpy.int64), deadline)
    if found is None:
        return None
    rows, columns, inverse = found
    solution = numpy.array(guess, dtype=object)
    solution[columns] = 0
    solved = _lifted(matrix[rows][:, columns], inverse, -matrix[rows].dot(solution), deadline)
    if solved is None:
        return None
    solution[columns] = solved
    return [mpq(entry) for entry in solution]


def _independent_part(
    residues: Residues, deadline: float
) -> tuple[list[int], list[int], Residues] | None:
    """The rows and columns of a largest block that is invertible modulo p, and its inverse."""
    rows: list[int] = []
    columns: list[int] = []
    unused = numpy.ones(len(residues), dtype=bool)
    for column in range(residues.shape[1]):
        if time.monotonic() > deadline:
            return None
        candidates = numpy.flatnonzero(unused & (residues[:, column] != 0))
        if not len(candidates):
            continue
        # Gauss-Jordan in place: each cleared column makes room for a column of the inverse.
        row, factors = int(candidates[0]), residues[:, column].copy()
        residues[:, column] = 0
        residues[row, column] = 1
        residues[row] = residues[row] * pow(int(factors[row]), -1, _PRIME) % _PRIME
        factors[row] = 0
        touched = numpy.flatnonzero(factors)
        change = numpy.outer(factors[touched], residues[row])
        residues[touched] = (residues[touched] - change) % _PRIME
        unused[row] = False
        rows.append(row)
        columns.append(column)
    return rows, columns, residues[rows][:, columns]


def _lifted(block: Wholes, inverse: Residues, target: Wholes, deadline: float) -> list[mpq] | None:
    """The solution of block · z = target."""
    fits_words = numpy.abs(block).sum(axis=1).max(initial=0) * _PRIME < 2**63
    factors = block.astype(numpy.int64) if fits_words else block
    digits, modulus, rest = numpy.zeros(len(block), dtype=object), mpz(1), target
    steps = 1
    while True:
        for _ in range(steps):
            if time.monotonic() > deadline:
                return None
            digit = inverse.dot((rest % _PRIME).astype(numpy.int64)) % _PRIME
            rest = (rest - factors.dot(digit).astype(object)) // _PRIME
            digits, modulus = digits + digit.astype(object) * modulus, modulus * _PRIME
        numerators, denominator = _fractions(digits, modulus)
        if numerators and (block.dot(numerators) == target * denominator).all():
            return [mpq(numerator, denominator) for numerator in numerators]
        if not len(block):
            return []
        steps *= 2


def _fractions(residues: Wholes, modulus: int) -> tuple[list[int], int]:
    """Short numerators over one short denominator with these residues; none if there are none."""
    bound, denominator = isqrt(modulus // 2), mpz(1)
    for residue in residues:
        # Euclid's algorithm, stopped half-way, finds the factor that the denominator lacks.
        a, b, previous, factor = modulus, residue * denominator % modulus, 0, 1
        while b > bound:
            a, b, previous, factor = b, a % b, factor, previous - a // b * factor
        denominator *= abs(factor)
        if denominator > bound:
            return [], denominator
    half = modulus // 2
    return [(residue * denominator + half) % modulus - half for residue in residues], denominator
