"""Running a job: every setup that has no record yet, written out as it finishes."""

from collections import Counter
from collections.abc import Callable, Container, Iterator
from contextlib import closing
from pathlib import Path

from exactplay.dynamics.setup import Setup
from exactplay.support.deadline import NEVER, Deadline
from exactplay.support.errors import ExactplayError
from exactplay.support.workers import WorkerLost, open_pool
from exactplay.sweeps.earlier import as_begun
from exactplay.sweeps.grid import Grid, Point
from exactplay.sweeps.job import Job
from exactplay.sweeps.journal import open_journal
from exactplay.sweeps.work import failure


def sweep(
    job: Job,
    out: Path | None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float, float], None] | None = None,
    deadline: Deadline = NEVER,
) -> tuple[Counter[str], int]:
    """Finish the job. Returns how many records have each status, and how many were there before."""
    job = as_begun(job, out)
    with (
        # Even one worker is a process of its own, so that its crash can be recorded.
        open_pool(workers, scheduler, isolated=True) as pool,
        open_journal(out, job.fingerprint, job.grid.size) as journal,
        closing(pool.unordered(job.work, _pending(job.grid, journal.earlier))) as finished,
    ):
        statuses = Counter(journal.earlier.values())
        # Only the wait is interrupted, so that no record is left half written.
        while done := deadline.run_or(lambda: next(finished, None), lambda _: None):
            (index, point, _), outcome = done
            fields = failure(outcome) if isinstance(outcome, WorkerLost) else outcome
            journal.add(index, {"command": job.work.command, **point, **fields})
            statuses[str(fields["status"])] += 1
            if progress:
                progress(statuses.total(), job.grid.size)
    return statuses, len(journal.earlier)


def _pending(
    grid: Grid, recorded: Container[int]
) -> Iterator[tuple[int, Point, Setup | ExactplayError]]:
    """Setups are read here, so that no worker needs a game's file."""
    for index, place in grid.places():
        if index not in recorded:
            point = grid.point(index, place)
            try:
                yield index, point, grid.setup(point)
            except ExactplayError as error:
                yield index, point, error
