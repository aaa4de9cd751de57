"""Solving a program in floats, with Clarabel. What comes back is only ever a proposal."""

from collections.abc import Mapping, Sequence
from math import sqrt
from time import process_time
from typing import NamedTuple, TypeAlias

import clarabel
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from exactplay.identities.program import Program, Sparse

Floats: TypeAlias = NDArray[np.float64]
_TOLERANCE, _MOST_ITERATIONS = 1e-11, 80


class Guess(NamedTuple):
    """A matrix and a dual matrix for each block, the free numbers, and the equations' prices.

    The columns add up to `share` times the target, and no matrix has an eigenvalue below `margin`.
    """

    matrices: list[Floats]
    duals: list[Floats]
    free: dict[int, float]
    prices: dict[int, float]
    share: float = 1.0
    margin: float = 0.0
    is_infeasible: bool = False


class _Layout:
    """The matrices' upper triangles come first, then the free numbers, then further variables."""

    def __init__(self, program: Program, deadline: float) -> None:
        self.program, self.seconds = program, max(0, deadline - process_time())
        places = [(block, i, j) for block in program.blocks for i, j in block.places()]
        self.diagonal = np.array([i == j for _, i, j in places], dtype=float)
        self.scales = np.where(self.diagonal, 1, sqrt(2))
        columns = [block.entries[i][j] for block, i, j in places]
        columns += [*program.free.values(), program.target]
        self.rows = {row: k for k, row in enumerate(sorted({r for c in columns for r in c}))}
        table, self.count = self._matrix(columns), len(places)
        self.cones = table[:, : self.count] @ sparse.diags(self.scales, shape=(self.count,) * 2)
        self.free, self.target = table[:, self.count : -1], table[:, -1:]

    def _matrix(self, columns: Sequence[Sparse]) -> sparse.csc_matrix:
        values = [float(value) for column in columns for value in column.values()]
        rows = [self.rows[row] for column in columns for row in column]
        starts = np.cumsum([0, *map(len, columns)])
        return sparse.csc_matrix((values, rows, starts), shape=(len(self.rows), len(columns)))

    def solve(
        self, costs: Floats, equations: sparse.spmatrix, sides: Floats, signed: int
    ) -> tuple[Floats, Floats, str]:
        """After the matrices come `signed` variables that are not negative, and then free ones."""
        sizes = [len(block.vectors) for block in self.program.blocks] + [1] * signed
        cones = [clarabel.ZeroConeT(len(sides))]
        cones += [
            clarabel.PSDTriangleConeT(n) if n > 1 else clarabel.NonnegativeConeT(1) for n in sizes
        ]
        table = sparse.vstack([equations, -sparse.eye(self.count + signed, len(costs))], "csc")
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_iter, settings.time_limit = (
            False,
            _MOST_ITERATIONS,
            2 * self.seconds,
        )
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = _TOLERANCE
        settings.max_threads, settings.chordal_decomposition_enable = 1, False
        nothing, right = (
            sparse.csc_matrix((len(costs),) * 2),
            np.r_[sides, np.zeros(self.count + signed)],
        )
        try:
            found = clarabel.DefaultSolver(nothing, costs, table, right, cones, settings).solve()
        except BaseException as error:
            # A failed factorisation is a panic in Rust, and that has no class to import.
            if type(error).__name__ != "PanicException":
                raise
            return np.zeros(len(costs)), np.zeros(len(right)), "Infeasible"
        return np.nan_to_num(found.x), np.nan_to_num(found.z), str(found.status)

    def matrices(self, values: Floats) -> list[Floats]:
        entries, found = iter(values[: self.count] / self.scales), []
        for block in self.program.blocks:
            found.append(matrix := np.zeros((len(block.vectors),) * 2))
            for i, j in block.places():
                matrix[i, j] = matrix[j, i] = next(entries)
        return found

    def guess(self, values: Floats, free: Floats, duals: Floats, equations: int) -> Guess:
        named, prices = (
            zip(self.program.free, free, strict=True),
            zip(self.rows, duals, strict=False),
        )
        return Guess(
            self.matrices(values), self.matrices(duals[equations:]), dict(named), dict(prices)
        )


def cheapest(
    program: Program, costs: Sequence[Floats], free_costs: Mapping[int, float], deadline: float
) -> Guess:
    """The solution of least cost: Σ ⟨cost, X⟩ over the blocks, and Σ cost·|value| over the rest."""
    layout, count = _Layout(program, deadline), len(program.free)
    pairs = zip(program.blocks, costs, strict=True)
    own = (
        np.array([cost[place] for block, cost in pairs for place in block.places()]) * layout.scales
    )
    prices = np.r_[own, [free_costs[name] for name in program.free] * 2]
    equations = sparse.hstack([layout.cones, layout.free, -layout.free])
    values, duals, status = layout.solve(
        prices, equations, layout.target.toarray().ravel(), 2 * count
    )
    gains, losses = np.split(values[layout.count :], 2)
    guess = layout.guess(values, gains - losses, duals, len(layout.rows))
    return guess._replace(is_infeasible="Infeasible" in status)


def most_interior(program: Program, deadline: float) -> Guess:
    """The greatest margin, for any multiple of the target, with diagonal entries of mean 1.

    With the margin free this is strictly feasible, however tight the claim is.
    """
    layout = _Layout(program, deadline)
    diagonal, count = layout.diagonal, layout.count
    shift = sparse.csc_matrix((layout.cones @ diagonal)[:, None]) - layout.target
    size = diagonal.sum() + 1
    trace = np.r_[diagonal, 1, np.zeros(len(program.free)), size]
    equations = sparse.vstack(
        [sparse.hstack([layout.cones, -layout.target, layout.free, shift]), trace[None, :]]
    )
    costs, sides = np.zeros(len(trace)), np.r_[np.zeros(len(layout.rows)), size]
    costs[-1] = -1
    values, duals, status = layout.solve(costs, equations, sides, 1)
    margin = values[-1]
    guess = layout.guess(
        values[:count] + margin * diagonal, values[count + 1 : -1], duals, len(sides)
    )
    is_infeasible = (
        "Infeasible" in status or values[count] + margin < duals[len(sides) + count] * 1e-3
    )
    return guess._replace(share=values[count] + margin, margin=margin, is_infeasible=is_infeasible)
