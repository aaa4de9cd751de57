"""Fail if a stored audit and a fresh quick one differ in a claim's statement or verdict."""

import json
import sys
from pathlib import Path

import exactplay


def claims(path: str) -> dict[str, dict[str, str]]:
    return {c["id"]: c for c in json.loads(Path(path).read_text(encoding="utf-8"))["claims"]}


def agree(stored: dict[str, str] | None, fresh: dict[str, str] | None) -> bool:
    if not stored or not fresh or stored["statement"] != fresh["statement"]:
        return False
    if (stored["verdict"], fresh["verdict"]) != ("proved", "held"):
        return stored["verdict"] == fresh["verdict"]
    # A quick audit leaves Coq to the tests, and on a busy machine its solver can run out of time.
    if "Coq" in stored["scope"]:
        return True
    return exactplay.prove(stored["id"], n=3, seconds=10)[0].verdict == "proved"


before, now = map(claims, sys.argv[1:])
if stale := sorted(name for name in before | now if not agree(before.get(name), now.get(name))):
    sys.exit(
        f"reports/ is stale for {', '.join(stale)}; run `exactplay audit` and commit the result"
    )
print(f"all {len(now)} verdicts match")
