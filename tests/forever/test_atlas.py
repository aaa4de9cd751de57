"""The atlas of tiebreaks agrees with its command, and with the search."""

import random
import re
import runpy
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

import exactplay as ep

FOLDER = Path(__file__).parents[2] / "reports" / "tiebreaks"
PAGE = (FOLDER / "README.md").read_text(encoding="utf-8")
TOURNAMENT = r"^\| (\d) \| `([-+ ]+)` \| \d \| (\d) \| ([\d ]+) \|$"


def test_there_are_as_many_tournaments_as_are_known():
    tournaments = runpy.run_path(str(FOLDER / "survey.py"))["tournaments"]
    assert [*map(len, tournaments(6))] == [1, 1, 2, 4, 12, 56]
    assert len(re.findall(TOURNAMENT, PAGE, re.M)) == 1 + 2 + 4 + 12 + 56 + 456
    assert "| 5 | 12 | 0 | 7 | 5 | 0 |\n| 6 | 56 | 0 | 18 | 38 | 0 |" in PAGE


def test_some_rows_are_what_the_search_finds():
    draw = random.Random(0)
    for n, signs, worst, starts in draw.sample(re.findall(TOURNAMENT, PAGE, re.M), 8):
        A = [[0] * int(n) for _ in range(int(n))]
        for (i, j), sign in zip(
            combinations(range(int(n)), 2), signs.replace(" ", ""), strict=True
        ):
            A[i][j], A[j][i] = (1, -1) if sign == "+" else (-1, 1)
        start = f"e{starts.split().index(worst) + 1}"
        assert ep.extreme_regret(A, T="inf", goal="min", start=start).regret == int(worst)


@pytest.mark.slow
def test_the_command_writes_the_rows(tmp_path):
    command = [sys.executable, FOLDER / "atlas.py", "--quick", "--workers", "1", "--out", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    written = (tmp_path / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|.*`.*\|$", written, re.M)
    assert len(rows) == 6 and all(row in PAGE for row in rows)
    assert "<svg" in (tmp_path / "atlas.svg").read_text(encoding="utf-8")
