"""The same work here and in another checkout: `python tests/benchmarks/beside.py FOLDER [WORD]`.

With a word, such as `hunt`, only the rows whose names hold it are timed.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from measure import duration, figure, require_same

HERE = Path(__file__).resolve().parents[2]
FIRST_CLAIMS = [
    claim["id"]
    for claim in json.loads((HERE / "proofs_checks/first_edition.json").read_bytes())
    if not claim["id"].endswith(".printed") and "fp" in (claim["algo"] or ["fp"])
]
PROGRAM = """
import random, time
import exactplay as ep
claims, draw, pieces = {claims}, random.Random(1).randint, 1
dense = ep.Game([[draw(-100, 100) for _ in range(100)] for _ in range(100)])
def verdicts(*game, **options):
    results = ep.check(*game, claims, **options)
    return [result.verdict for result in results], max(result.checked for result in results)
def hunted(claim):
    global pieces
    result = ep.hunt(claim)
    pieces = result.details["setups"]
    return result.verdict
# A hunt may ask z3, which has a process of its own.
clock = time.perf_counter if {is_hunt} else time.process_time
verdicts("rps:3", T=3), ep.run("rps:3", algo="gd").regret
began = clock()
outcome = {work}
print((clock() - began) / pieces, outcome)
"""
HUNTED = (
    *("fp-regret", "fp-cycling", "fp-phase-length", "gd-regret", "gd-cycling"),
    *("gd-small-steps", "dual-nonpositive", "duality-gap", "equilibrium-kernel"),
)
# Each row's work, and how many turns each side takes. The first three rows never leap.
WORK = {
    "FP, `rps:3`, random ties, T = 10^9": (
        "ep.run('rps:3', tiebreak='random:1', T=10**9).regret",
        5,
    ),
    "FP, random 100×100, T = 10^5": ("ep.run(dense, T=10**5).regret", 5),
    "GD, `rps:3`, η = 0.01, T = 2000": (
        "hash(ep.run('rps:3', algo='gd', eta='0.01', start='0.3,0.4,0.3', T=2000).regret)",
        5,
    ),
    "`check`, `rps:5`, `tournament`, T = 10^4": (
        "verdicts('rps:5', tiebreak='tournament', T=10**4)",
        5,
    ),
    "`check`, `rps:1,2,3`, T = 10^5": ("verdicts('rps:1,2,3', T=10**5)", 3),
    "`check`, random 100×100, T = 1000": ("verdicts(dense, T=1000)", 1),
    **{f"`hunt {claim}`, per setup": (f"hunted({claim!r})", 1) for claim in HUNTED},
}


def timed(checkout, work):
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    program = PROGRAM.format(claims=FIRST_CLAIMS, work=work, is_hunt="hunted" in work)
    words = [sys.executable, "-c", program]
    output = subprocess.check_output(words, cwd=checkout, env=environment, text=True)
    seconds, outcome = output.split(maxsplit=1)
    return float(seconds), outcome


def rows(other, word=""):
    for name, (work, turns) in WORK.items():
        if word in name:
            runs = [timed(checkout, work) for checkout in (other, HERE) * turns]
            (before, theirs), (now, ours) = min(runs[::2]), min(runs[1::2])
            require_same(name, ours, theirs)
            yield [name, duration(before), duration(now), figure(before / now)]


if __name__ == "__main__":
    print("| work | there | here | times as fast |\n| --- | --- | --- | --- |")
    for cells in rows(Path(sys.argv[1]).resolve(), *sys.argv[2:]):
        print(f"| {' | '.join(cells)} |", flush=True)
