"""`exactplay verify`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from exactplay.cli import options as o
from exactplay.cli.output import BAD_INPUT, DONE, REFUTED, UNDECIDED, note, print_json, progress
from exactplay.support.deadline import NEVER, Deadline
from exactplay.support.errors import InputError
from exactplay.support.files import write_text

_GRAVITY = (DONE, UNDECIDED, REFUTED, BAD_INPUT)


@o.with_timeout
def command(
    certificates: Annotated[list[str] | None, Argument(metavar="CERT...")] = None,
    export: Annotated[
        Path | None, Option(metavar="verify.py", help="Write out the stand-alone verifier.")
    ] = None,
    as_json: o.Json = False,
    deadline: Deadline = NEVER,
) -> int:
    """Re-check certificates with the independent verifier."""
    from exactplay.certificates.export import verifier_source
    from exactplay.certificates.verifier import files as verifier

    if export:
        write_text(export, verifier_source())
    if not certificates:
        if export:
            return DONE
        raise InputError("name at least one certificate")
    outcomes = []
    for path in certificates:
        with progress(f"verifying {path}"):
            work = partial(verifier.verify_file, path)
            outcomes.append((path, *deadline.run_or(work, lambda why: (UNDECIDED, [why], False))))
    for path, status, lines, _ in outcomes:
        if status == BAD_INPUT:
            note(f"error: {verifier.report(path, status, lines)}")
        elif status == UNDECIDED:
            note(f"{path}: undecided: {lines[0]}")
        elif not as_json:
            print(verifier.report(path, status, lines))
    worst = max((status for _, status, _, _ in outcomes), key=_GRAVITY.index)
    if as_json:
        each = [
            {
                "file": path,
                "accepted": status == DONE,
                "optimal": optimal,
                "reason": "; ".join(lines),
            }
            for path, status, lines, optimal in outcomes
        ]
        reasons = [entry["reason"] for entry in each if entry["accepted"] == (worst == DONE)]
        overall = {"accepted": worst == DONE, "optimal": all(entry["optimal"] for entry in each)}
        print_json(overall | {"reason": "\n".join(map(str, reasons)), "files": each})
    return worst
