"""The same work here and in another checkout: `python tests/benchmarks/beside.py FOLDER`."""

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
claims, draw = {claims}, random.Random(1).randint
dense = ep.Game([[draw(-100, 100) for _ in range(100)] for _ in range(100)])
def verdicts(*game, **options):
    return [result.verdict for result in ep.check(*game, claims, **options)]
verdicts("rps:3", T=3)
seconds = []
for _ in range({repeats}):
    began = time.process_time()
    outcome = {work}
    seconds.append(time.process_time() - began)
print(min(seconds), outcome)
"""
# The rules of the first three rows never leap, so each is a walk.
WORK = {
    "FP, `rps:3`, random ties, T = 10^9": "ep.run('rps:3', tiebreak='random:1', T=10**9).regret",
    "FP, random 100×100, T = 10^5": "ep.run(dense, T=10**5).regret",
    "GD, `rps:3`, η = 0.01, T = 2000": (
        "hash(ep.run('rps:3', algo='gd', eta='0.01', start='0.3,0.4,0.3', T=2000).regret)"
    ),
    "`check`, `rps:5`, `tournament`, T = 3000": "verdicts('rps:5', tiebreak='tournament', T=3000)",
    "`check`, `rps:1,2,3`, T = 10^5": "verdicts('rps:1,2,3', T=10**5)",
    "`check`, random 100×100, T = 15": "verdicts(dense, T=15)",
    "`hunt fp-regret`, 600 setups": "ep.hunt('fp-regret', examples=600).verdict",
}


def timed(checkout, work):
    program = PROGRAM.format(claims=FIRST_CLAIMS, work=work, repeats=3 if "run(" in work else 1)
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    words = [sys.executable, "-c", program]
    output = subprocess.check_output(words, cwd=checkout, env=environment, text=True)
    seconds, outcome = output.split(maxsplit=1)
    return float(seconds), outcome


def rows(other):
    for name, work in WORK.items():
        (before, theirs), (now, ours) = timed(other, work), timed(HERE, work)
        require_same(name, ours, theirs)
        yield [name, duration(before), duration(now), figure(before / now)]


if __name__ == "__main__":
    print("| work | there | here | times as fast |\n| --- | --- | --- | --- |")
    for cells in rows(Path(sys.argv[1]).resolve()):
        print(f"| {' | '.join(cells)} |", flush=True)
