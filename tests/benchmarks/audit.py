"""Audits here and in another checkout: `python tests/benchmarks/audit.py FOLDER`."""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from measure import duration, figure, require_same

HERE = Path(__file__).resolve().parents[2]
# The lemmas that these claims are `using` are proved too, whenever they were written.
FIRST_SUITE = """
from exactplay.claims.suite import load_suite
from proofs_checks import EDITIONS, FIGURES

FIRST = {claim["id"] for claim in EDITIONS[0]}
globals().update({claim.id: claim for claim in load_suite().claims if claim.id in FIRST})
"""


def timed(checkout, out, *options):
    """(elapsed seconds, each claim's verdict) of the whole command, on all cores."""
    words = [sys.executable, "-m", "exactplay", "audit", "--json", "--out", out, *options]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    began = perf_counter()
    output = subprocess.check_output(words, cwd=checkout, env=environment, text=True)
    return perf_counter() - began, {c["id"]: c["verdict"] for c in json.loads(output)["claims"]}


def refuted(verdicts):
    return {name: verdict == "refuted" for name, verdict in verdicts.items()}


def row(name, there, here):
    (before, theirs), (now, ours) = there, here
    require_same(name, refuted({claim: ours.get(claim) for claim in theirs}), refuted(theirs))
    counts = (f"{[*found.values()].count('proved')} of {len(found)}" for found in (theirs, ours))
    return [name, duration(before), duration(now), figure(before / now), *counts]


def rows(other, scratch):
    (first := scratch / "first.py").write_text(FIRST_SUITE, "utf-8")
    full = timed(other, scratch)
    yield row("`audit`, the first edition's claims", full, timed(HERE, scratch, "--suite", first))
    yield row("`audit`, each one's own claims", full, timed(HERE, scratch))
    yield row("`audit --quick`", *(timed(where, scratch, "--quick") for where in (other, HERE)))


if __name__ == "__main__":
    print("| work | there | here | times as fast | proved there | proved here |")
    print("| --- " * 6 + "|")
    with TemporaryDirectory() as folder:
        for cells in rows(Path(sys.argv[1]).resolve(), Path(folder)):
            print(f"| {' | '.join(cells)} |", flush=True)
