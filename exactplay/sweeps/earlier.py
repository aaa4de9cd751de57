"""Recognising a file that an earlier release began for the same job."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from exactplay.support.errors import ExactplayError
from exactplay.support.files import writing
from exactplay.sweeps.job import PLAIN_DIGITS, Job
from exactplay.sweeps.journal import first_job

Record = Mapping[str, object]
_OUTCOMES = ("status", "regret", "regret_bounds", "optimal", "verdict", "limit")


def as_begun(job: Job, path: Path | None) -> Job:
    """The job as the file knows it."""
    if path is None or not (recorded := first_job(path)):
        return job
    # A short fingerprint of a user's rule hashed a text that is written no more, so runs must tell.
    is_outdated = len(recorded) == PLAIN_DIGITS < len(job.fingerprint)
    if is_outdated and _gives(job, [*_records(path)]):
        return replace(job, fingerprint=recorded)
    return next((earlier for earlier in job.earlier if earlier.fingerprint == recorded), job)


def _records(path: Path) -> Iterator[Record]:
    """Those that can be read; the journal says what is wrong with any other."""
    with writing(path), path.open("rb") as file:
        for line in file:
            with suppress(ValueError, RecursionError):
                yield from [record] if isinstance(record := json.loads(line), dict) else ()


def _gives(job: Job, records: list[Record]) -> bool:
    """Whether all are of the job's setups, and the first, middle and last come out the same."""
    by_index, grid = {str(record.get("index")): record for record in records}, job.grid
    points = [(i, grid.point(i, place)) for i, place in grid.places() if str(i) in by_index]
    for index, point in points:
        if not ({"command": job.work.command} | point).items() <= by_index[str(index)].items():
            return False
    for index, point in (points[k] for k in {0, len(points) // 2, len(points) - 1} if points):
        with suppress(ExactplayError):
            if _gist(job.work((index, point, grid.setup(point)))) != _gist(by_index[str(index)]):
                return False
    return len(points) == len(by_index)


def _gist(record: Record) -> list[object]:
    claims = listed if isinstance(listed := record.get("claims"), list) else []
    verdicts = [(c.get("id"), c.get("verdict")) for c in claims if isinstance(c, dict)]
    return [*map(record.get, _OUTCOMES), *verdicts]
