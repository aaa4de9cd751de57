"""Fail if two audits differ in a claim's statement, verdict or scope: STORED FRESH [SUITE]."""

import json
import sys
from pathlib import Path

import exactplay


def verdicts(path: str) -> dict[str, tuple[str, ...]]:
    claims = json.loads(Path(path).read_text(encoding="utf-8"))["claims"]
    return {c["id"]: (c["verdict"], c["scope"], c["statement"]) for c in claims}


def with_more_time(name: str) -> tuple[str, ...]:
    (result,) = exactplay.prove(name, n="3..6", suite=suite, seconds=10)
    return result.verdict, result.scope, result.claim.statement


stored, fresh = map(verdicts, sys.argv[1:3])
suite = sys.argv[3] if sys.argv[3:] else None
# The solver's limits are by the clock, so a busy machine can miss a proof.
for name in stored.keys() & fresh.keys():
    if stored[name][0] == "proved" and fresh[name] != stored[name]:
        fresh[name] = with_more_time(name)
stale = sorted(name for name in stored.keys() | fresh.keys() if stored.get(name) != fresh.get(name))
if stale:
    sys.exit(
        f"reports/ is stale for {', '.join(stale)}; run `exactplay audit` and commit the result"
    )
print(f"all {len(fresh)} verdicts match")
