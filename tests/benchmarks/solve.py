"""`solve` against SciPy's float LP on large games: `python tests/benchmarks/solve.py`."""

import sys
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy
from measure import cpu_timed, duration, figure, require_same, wall_timed
from scipy.optimize import linprog

from exactplay import solve

HEADER = ["game", "float LP", "solve", "times as long", "whole command, from CSV"]
REPEATS = 3


def blotto(soldiers, other_soldiers, fields):
    """Fields won less fields lost, for every way to place each side's soldiers."""
    own, other = (
        numpy.array([way for way in product(range(n + 1), repeat=fields) if sum(way) == n])
        for n in (soldiers, other_soldiers)
    )
    return numpy.sign(own[:, None] - other[None]).sum(axis=2)


GAMES = {
    "Blotto, 10 soldiers, 4 fields": blotto(10, 10, 4),
    "the same, won by a majority of fields": numpy.sign(blotto(10, 10, 4)),
    "Blotto, 10 against 8": blotto(10, 8, 4),
    "random 200×200": numpy.random.default_rng(0).integers(-9, 10, (200, 200)),
}


def float_value(A):
    m, n = A.shape
    worst_case = numpy.hstack([-A.T, numpy.ones((n, 1))])
    bounds = [(0, None)] * m + [(None, None)]
    return -linprog([0] * m + [-1], worst_case, [0] * n, [[1] * m + [0]], [1], bounds).fun


def compare(name, A):
    rough, baseline = cpu_timed(lambda: float_value(A), REPEATS)
    solution, seconds = cpu_timed(lambda: solve(A), REPEATS)
    require_same(name, round(float(solution.value), 6), round(rough, 6))
    with TemporaryDirectory() as folder:
        path = Path(folder, "game.csv")
        numpy.savetxt(path, A, "%d", ",")
        _, command = wall_timed([sys.executable, "-m", "exactplay", "solve", path], REPEATS)
    ratio = figure(seconds / baseline)
    return [name, duration(baseline), duration(seconds), ratio, duration(command)]


def rows():
    return (compare(name, A) for name, A in GAMES.items())


if __name__ == "__main__":
    for cells in [HEADER, ["---"] * len(HEADER), *rows()]:
        print(f"| {' | '.join(cells)} |", flush=True)
