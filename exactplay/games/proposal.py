"""Strategies for a large game: a float LP proposes the supports, and exact algebra fills them in.

Nothing here is trusted. `equilibria.solve` puts every proposal to the exact best-response test.
"""

import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import TypeVar

import numpy
from gmpy2 import mpq
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog

from exactplay.games.lifting import solve_near

# Shares that the equations leave free are rounded to these grids, coarse first for short fractions.
_GRIDS = (10**4, 10**7, 10**12)
_MOST_EQUATION_CELLS = 2000**2
Floats = NDArray[numpy.float64]
Answer = TypeVar("Answer")


def proposed_strategies(
    payoffs: Mapping[tuple[int, int], int], shape: tuple[int, int], skew: bool, deadline: float
) -> Iterator[tuple[list[mpq], list[mpq]]]:
    """Pairs that are likely to be optimal with the largest supports, for whole payoffs."""
    if not payoffs:
        return
    largest = max(map(abs, payoffs.values()))
    cells = tuple(numpy.fromiter(chain.from_iterable(payoffs), numpy.int32).reshape(-1, 2).T)
    A = sparse.csr_array(([payoff / largest for payoff in payoffs.values()], cells), shape=shape)
    widest = _widest_in_floats(A, skew, deadline)
    if widest is None:
        return
    x, y = widest
    # There each action has either a share or a shortfall, and the other is only noise.
    gains, losses = A @ y, A.T @ x
    rows, columns = _by_share(x, gains.max() - gains), _by_share(y, losses - losses.min())
    if not 0 < len(rows) * len(columns) <= _MOST_EQUATION_CELLS:
        return
    block = [[payoffs.get((i, j), 0) for j in columns] for i in rows]
    transposed = list(zip(*block, strict=True))
    for grid in _GRIDS:
        column = _equalising(block, columns, y, grid, deadline)
        row = column if skew else _equalising(transposed, rows, x, grid, deadline)
        if row and column:
            yield row, column


def _by_share(shares: Floats, shortfalls: Floats) -> list[int]:
    """The actions played, largest share first, as those best absorb the others' rounding."""
    return [int(i) for i in numpy.argsort(-shares, kind="stable") if shares[i] > shortfalls[i]]


def _equalising(
    block: Sequence[Sequence[int]], support: list[int], shares: Floats, grid: int, deadline: float
) -> list[mpq] | None:
    """An exact strategy near `shares` that gives every line of the block the same payoff."""
    equations = [[a - b for a, b in zip(line, block[0], strict=True)] for line in block]
    exact = solve_near(equations, [round(float(shares[i]) * grid) for i in support], deadline)
    if exact is None or min(exact) <= 0:
        return None
    total, played = sum(exact), dict(zip(support, exact, strict=True))
    return [played.get(i, 0) / total for i in range(len(shares))]


def _widest_in_floats(
    A: sparse.csr_array, skew: bool, deadline: float
) -> tuple[Floats, Floats] | None:
    """Maximise a margin t such that each action's share plus its shortfall is at least t."""
    m, n = A.shape
    # The unknowns are the shares, their shortfalls, the value and t. In a skew game the players
    # share one strategy, and the value is 0.
    if skew:
        payoffs, signs, totals = A, numpy.zeros(m), numpy.ones((1, m))
    else:
        payoffs = sparse.bmat([[None, A], [-A.T, None]])
        signs, totals = numpy.repeat([-1, 1], [m, n]), numpy.repeat(numpy.eye(2), [m, n], axis=1)
    size = len(signs)
    each, zeros = sparse.identity(size), numpy.zeros((size, 1))
    answer = _interruptibly(
        lambda: linprog(
            [0] * (2 * size + 1) + [-1],
            A_ub=sparse.hstack([-each, -each, zeros, zeros + 1]),
            b_ub=zeros,
            A_eq=sparse.bmat([[payoffs, each, signs[:, None], zeros], [totals, None, None, None]]),
            b_eq=[0] * size + [1] * len(totals),
            bounds=[(0, None)] * (2 * size) + [(None, None), (0, None)],
            options={"time_limit": max(0.0, deadline - time.monotonic()), "presolve": False},
        ),
        deadline,
    )
    return (answer.x[:m], answer.x[size - n : size]) if answer and answer.success else None


def _interruptibly(work: Callable[[], Answer], deadline: float) -> Answer | None:
    """The result, or None at the deadline. Compiled code ignores Ctrl-C, so it gets a thread."""
    results = []
    worker = threading.Thread(target=lambda: results.append(work()), daemon=True)
    worker.start()
    worker.join(min(deadline - time.monotonic(), threading.TIMEOUT_MAX))
    return results[0] if results else None
