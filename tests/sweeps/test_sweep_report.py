"""The report on GD's stepsizes agrees with its command, its records and its script."""

import json
import re
import shlex
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import exactplay as ep

REPORT = Path(__file__).parents[2] / "reports" / "gd-stepsizes.md"


def test_the_command_writes_the_records(cli, tmp_path):
    command = re.search(r"^exactplay (sweep .*?[^\\])$", REPORT.read_text(), re.M | re.S)[1]
    lines = REPORT.with_suffix(".jsonl").read_text().splitlines(keepends=True)
    path = tmp_path / "records.jsonl"
    # The shortest runs are done afresh; the others would take a minute.
    path.write_text("".join(line for line in lines if '"T": "1e3"' not in line))
    outcome = cli(*shlex.split(command.replace("\\\n", "")), "--out", path)
    assert outcome.err.startswith("300 setups: 300 done; 200 already")
    assert sorted(path.read_text().splitlines(keepends=True)) == sorted(lines)


def test_the_tables_come_from_the_records():
    printed = subprocess.check_output([sys.executable, REPORT.with_suffix(".py")], encoding="utf-8")
    summary, details = printed.split("\n\n")
    assert summary in REPORT.read_text() and details in REPORT.read_text()


def test_every_record_is_under_half_of_the_bound():
    records = list(map(json.loads, REPORT.with_suffix(".jsonl").read_text().splitlines()))
    assert len(records) == 300
    for record in records:
        weights, eta = ep.load_game(record["game"]).weights, Fraction(record["eta"])
        b = eta * max(weights)
        gain = (len(weights) - 2) * (b + 1)
        excess = eta * Fraction(record["regret_bounds"][1]) - 2 * gain - b - 1
        assert excess <= 0 or excess**2 <= 2 * gain * b * Fraction(record["T"])
