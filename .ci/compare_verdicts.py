"""Fail if two audits differ in a claim's statement, verdict or scope."""

import json
import sys
from pathlib import Path


def verdicts(path: str) -> dict[str, tuple[str, ...]]:
    claims = json.loads(Path(path).read_text(encoding="utf-8"))["claims"]
    return {c["id"]: (c["verdict"], c["scope"], c["statement"]) for c in claims}


stored, fresh = map(verdicts, sys.argv[1:])
stale = sorted(name for name in stored.keys() | fresh.keys() if stored.get(name) != fresh.get(name))
if stale:
    sys.exit(
        f"reports/ is stale for {', '.join(stale)}; run `exactplay audit` and commit the result"
    )
print(f"all {len(fresh)} verdicts match")
