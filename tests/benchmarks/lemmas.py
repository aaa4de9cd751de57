"""How many of the stored lemmas get their right verdict: `python tests/benchmarks/lemmas.py`."""

from collections import Counter
from pathlib import Path
from time import perf_counter

import exactplay as ep
from exactplay.claims.suite import load_suite

DATA = Path(__file__).parents[1] / "data"


def tally(title, claims, decide):
    verdicts, longest = Counter(), 0
    for claim in claims:
        began = perf_counter()
        verdicts[verdict := decide(claim).verdict] += 1
        longest = max(longest, perf_counter() - began)
        if verdict not in ("proved", "refuted"):
            print(f"  {claim.id}: {verdict}", flush=True)
    print(f"{title}: {dict(verdicts)}, the longest in {longest:.1f} s", flush=True)


if __name__ == "__main__":
    pairs = load_suite(DATA / "euclidean_lemmas.py").claims
    for expected in ("proved", "refuted"):
        chosen = [claim for claim in pairs if claim.expect == expected]
        tally(f"prove, to be {expected}", chosen, lambda claim: ep.prove(claim, n="all")[0])
    hard = load_suite(DATA / "hard_lemmas.py").claims
    tally("hunt, to be refuted", hard, lambda claim: ep.hunt(claim, workers=None))
