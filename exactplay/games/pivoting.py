"""One optimal pair of a dense game, by the simplex method in whole numbers."""

import time
from collections.abc import Sequence

from gmpy2 import mpq, mpz


def vertex_strategies(
    payoffs: Sequence[Sequence[int]], deadline: float
) -> tuple[list[mpq], list[mpq]] | None:
    """Optimal strategies for whole payoffs, or None once the monotonic clock passes `deadline`.

    With payoffs shifted to be positive, it maximises Σy subject to Ay ≤ 1. The dual gives x.
    """
    m, n = len(payoffs), len(payoffs[0])
    shift = 1 - min(map(min, payoffs))
    tableau = [[mpz(entry + shift) for entry in row] + [mpz(1)] for row in payoffs]
    tableau.append([mpz(-1)] * n + [mpz(0)])
    # Variables 0..n−1 are y, and the rest are the rows' slacks.
    outside, basis = list(range(n)), list(range(n, n + m))
    divisor, stalled = mpz(1), False
    while improving := [j for j in range(n) if tableau[m][j] < 0]:
        if time.monotonic() > deadline:
            return None
        # Bland's rule cannot cycle, but it is slow, so it applies only while no progress is made.
        column = min(improving, key=(outside if stalled else tableau[m]).__getitem__)
        step, _, row = min(
            (mpq(line[n], line[column]), basis[i], i)
            for i, line in enumerate(tableau[:m])
            if line[column] > 0
        )
        divisor, stalled = _pivot(tableau, row, column, divisor), step == 0
        outside[column], basis[row] = basis[row], outside[column]
    amounts = dict(zip(outside, tableau[m], strict=False))
    x = [mpq(amounts.get(n + i, 0), tableau[m][n]) for i in range(m)]
    amounts = {variable: line[n] for variable, line in zip(basis, tableau, strict=False)}
    return x, [mpq(amounts.get(j, 0), tableau[m][n]) for j in range(n)]


def _pivot(tableau: list[list[int]], row: int, column: int, divisor: int) -> int:
    """Bareiss's step, whose divisions are exact. Returns the next step's divisor."""
    chosen = tableau[row]
    pivot = chosen[column]
    for i, line in enumerate(tableau):
        if i != row:
            factor = line[column]
            pairs = zip(line, chosen, strict=True)
            tableau[i] = [(a * pivot - factor * b) // divisor for a, b in pairs]
            tableau[i][column] = -factor
    chosen[column] = divisor
    return pivot
