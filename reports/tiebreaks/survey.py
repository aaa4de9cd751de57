"""The games of the atlas, and what `exactplay sweep search -T inf` finds in them."""

import json
import subprocess
import sys
from fractions import Fraction
from itertools import chain, combinations, groupby, permutations, product
from math import gcd
from typing import NamedTuple

from exactplay import solve

NAMED = "first", "last", "stay", "tournament"


class Tournament(NamedTuple):
    """`least` has a record for each pure start, and `support` counts the equilibrium's actions."""

    matrix: list
    support: int
    least: list


class Rps(NamedTuple):
    """`named` has the limit of Reg²/T under each named tiebreak, or None if it is not proved."""

    weights: tuple
    least: dict
    worst: dict
    named: list


def tournaments(most):
    """For n = 1, 2, …, most: one matrix from each class of isomorphic tournaments."""
    classes = [[[0]]]
    for n in range(1, most + 1):
        if n > 1:
            grown = product(classes, product((1, -1), repeat=n - 1))
            forms = {_canonical(_extended(matrix, signs)) for matrix, signs in grown}
            classes = [[*map(list, form)] for form in sorted(forms, reverse=True)]
        yield classes


def _extended(matrix, signs):
    rows = [[*row, sign] for row, sign in zip(matrix, signs, strict=True)]
    return [*rows, [*(-sign for sign in signs), 0]]


def _canonical(matrix):
    """The greatest relabelling that puts the actions in order of their wins."""
    ranked = sorted(range(len(matrix)), key=lambda i: -sum(matrix[i]))
    groups = [permutations([*same]) for _, same in groupby(ranked, lambda i: sum(matrix[i]))]
    orders = ([*chain(*parts)] for parts in product(*groups))
    return max(tuple(tuple(matrix[i][j] for j in order) for i in order) for order in orders)


def signs_of(matrix):
    """The entries above the diagonal, row by row."""
    cells = groupby(combinations(range(len(matrix)), 2), key=lambda cell: cell[0])
    return " ".join("".join("+" if matrix[i][j] > 0 else "-" for i, j in row) for _, row in cells)


def weightings(n, heaviest):
    """Weights with no common factor, and of each one's rotations only the least."""
    for weights in product(range(1, heaviest + 1), repeat=n):
        if gcd(*weights) == 1 and all(weights <= weights[k:] + weights[:k] for k in range(n)):
            yield weights


def sweep(task, games, options, out, workers):
    """For each game, its records in order. A sweep that was cut short resumes from `out`."""
    command = [sys.executable, "-m", "exactplay", "sweep", task, *options, "--out", str(out)]
    command += ["--workers", str(workers)] if workers else []
    command += chain.from_iterable(("--game", game) for game in games)
    # Status 3 says that some are undecided, and the atlas shows those as such.
    if subprocess.run(command, check=False).returncode not in (0, 3):
        sys.exit(f"the sweep into {out} failed")
    records = sorted(map(json.loads, out.read_text().splitlines()), key=lambda r: r["index"])
    if failed := [record for record in records if "error" in record]:
        sys.exit(f"{failed[0]['game']}: {failed[0]['error']}")
    return [[*same] for _, same in groupby(records, key=lambda record: record["game"])]


def survey_tournaments(most, folder, workers):
    """The least regret for ever in each tournament, from each pure start."""
    for n, matrices in enumerate(tournaments(most), 1):
        games = [json.dumps(matrix, separators=(",", ":")) for matrix in matrices]
        options = ["-T", "inf", "--goal", "min", *(f"--start=e{i + 1}" for i in range(n))]
        found = sweep("search", games, options, folder / f"tournaments-{n}.jsonl", workers)
        for matrix, records in zip(matrices, found, strict=True):
            yield Tournament(matrix, sum(share > 0 for share in solve(matrix).row), records)


def survey_rps(heaviest, folder, workers):
    """Both extremes from e1. `heaviest` gives the greatest weight for each number of actions."""
    every = [weights for n, top in heaviest.items() for weights in weightings(n, top)]
    games = ["rps:" + ",".join(map(str, weights)) for weights in every]
    options = ["-T", "inf", "--goal", "min", "--goal", "max"]
    found = sweep("search", games, options, folder / "rps.jsonl", workers)
    options = ["--max-segments", "30000", *(f"--tiebreak={name}" for name in NAMED)]
    rates = sweep("rate", games, options, folder / "named.jsonl", workers)
    for weights, (least, worst), named in zip(every, found, rates, strict=True):
        limits = [record["limit"] and Fraction(record["limit"]) for record in named]
        yield Rps(weights, least, worst, limits)
