"""The JSON Lines file of a sweep: one whole record a line, one writer, safe to resume."""

import json
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from io import BufferedRandom
from pathlib import Path

from exactplay.support.errors import InputError
from exactplay.support.files import writing

VERSION = 1
STATUSES = ("done", "refuted", "undecided", "error", "crashed")


@dataclass
class Journal:
    """Where a job's records go. `earlier` has the status of each index that is already there."""

    job: str
    send: Callable[[str], None]
    earlier: dict[int, str] = field(default_factory=dict)

    def add(self, index: int, fields: Mapping[str, object]) -> None:
        """Write one record through to the operating system."""
        self.send(
            json.dumps({"version": VERSION, "job": self.job, "index": index, **fields}) + "\n"
        )


@contextmanager
def open_journal(path: Path | None, job: str, size: int) -> Iterator[Journal]:
    """Append to `path`, after the records that it has of this job; with no path, print."""
    if path is None:
        yield Journal(job, partial(print, end="", flush=True))
        return
    if sys.platform == "win32":
        raise InputError("--out needs POSIX file locks; redirect standard output instead")
    import fcntl

    with writing(path):
        if path.exists() and not path.is_file():
            raise InputError(
                f"cannot write {path}: a sweep resumes from --out, so name a plain file"
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b")

    def append(line: str) -> None:
        # Past the buffer, so that a full disk fails here and not again on closing.
        rest = line.encode()
        with writing(path):
            while rest:
                rest = rest[os.write(file.fileno(), rest) :]

    with file:
        with writing(path):
            try:
                # The lock goes with the process, so a killed sweep leaves none behind.
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"another sweep is writing {path}") from None
            earlier = _recover(file, path, job, size)
        yield Journal(job, append, earlier)


def first_job(path: Path | None) -> str | None:
    """The job that a file's first record names, even if that record was cut short."""
    if path is None or not path.is_file():
        return None
    with writing(path), path.open("rb") as file:
        named = re.search(rb'"job": "([0-9a-f]+)"', file.read(4096))
    return named[1].decode() if named else None


def _recover(file: BufferedRandom, path: Path, job: str, size: int) -> dict[int, str]:
    """Read the finished records, and mend a last line that was cut short. Nothing else changes."""
    opening = json.dumps({"version": VERSION, "job": job})[:-1].encode()
    statuses: dict[int, str] = {}
    file.seek(0)
    kept, line = 0, b"\n"
    for number, line in enumerate(file, 1):
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            record = None
            # A power cut can leave zeros where the last bytes should be.
            torn = line.rstrip(b"\0")
            if not line.endswith(b"\n") and torn[: len(opening)] == opening[: len(torn)]:
                file.truncate(kept)
                return statuses
        if line.strip():
            if problem := _problem(record, job, size, statuses):
                raise InputError(f"{path}, line {number}: {problem}; choose another --out")
            statuses[record["index"]] = record["status"]
        kept += len(line)
    if not line.endswith(b"\n"):
        os.write(file.fileno(), b"\n")
    return statuses


def _problem(record: object, job: str, size: int, seen: Mapping[int, str]) -> str | None:
    if not isinstance(record, dict) or not {"version", "job", "index", "status"} <= record.keys():
        return "this is not a record of a sweep"
    if record["version"] != VERSION:
        return f"this record is not of format version {VERSION}"
    if record["job"] != job:
        return "this record is of a different job (other options, or a changed game or suite)"
    index = record["index"]
    if type(index) is not int or not 0 <= index < size or record["status"] not in STATUSES:
        return "this record is damaged"
    return f"setup {index} is recorded twice" if index in seen else None
