"""Reading certificate files, and reporting on them."""

import json
import sys
from typing import NamedTuple

from exactplay.certificates.verifier.arithmetic import Json, Refused, Rejected, require, whole
from exactplay.certificates.verifier.certificate import establish

MAX_BYTES = 32 * 2**20


class Outcome(NamedTuple):
    """An exit status, with what is established or why nothing is.

    `optimal` tells that a table was accepted, so that the result covers every tiebreak.
    """

    status: int
    lines: list[str]
    optimal: bool = False


def verify_file(path: str) -> Outcome:
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        require(len(data) <= MAX_BYTES, f"the file is over {MAX_BYTES // 2**20} MiB", Refused)
        certificate = json.loads(data, parse_int=whole, object_pairs_hook=_unique)
        return Outcome(0, establish(certificate), "table" in certificate)
    except Rejected as error:
        return Outcome(1, [str(error)])
    except Refused as error:
        return Outcome(2, [str(error)])
    except OSError as error:
        return Outcome(2, [f"cannot read it: {error.strerror}"])
    except (ValueError, RecursionError):
        return Outcome(2, ["it is not valid JSON, or is nested too deeply"])


def _unique(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    # A reader would see the first of two equal keys, and a parser the last.
    require(len(dict(pairs)) == len(pairs), "a key appears twice", Refused)
    return dict(pairs)


def report(path: str, status: int, lines: list[str]) -> str:
    """One file's outcome, with anything unprintable from the file taken out."""
    word = ("accepted", "rejected", "refused")[status]
    rows = [f"{path}: {word}", *lines] if status == 0 else [f"{path}: {word}: {lines[0]}"]
    return "\n  ".join("".join(c if c.isprintable() else "?" for c in row) for row in rows)


def main(paths: list[str]) -> int:
    worst = 0 if paths else 2
    if not paths:
        print(sys.modules["__main__"].__doc__, file=sys.stderr)
    for path in paths:
        status, lines, _ = verify_file(path)
        text = report(path, status, lines).encode("ascii", "backslashreplace").decode()
        print(text, file=sys.stderr if status == 2 else sys.stdout)
        worst = max(worst, status)
    return worst
