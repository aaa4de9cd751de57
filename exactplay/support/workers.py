"""One way to spread tasks: in this process, over local cores, or on a Dask cluster."""

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from exactplay.support.errors import InputError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Pool:
    """Somewhere to run tasks; with no executor, that is here."""

    executor: Executor | None = None
    size: int = 1

    def map(
        self, task: Callable[[Item], Outcome], items: Iterable[Item]
    ) -> Generator[Outcome, None, None]:
        """The outcomes in the items' order. Items are taken lazily, so they may be endless."""
        if self.executor is None:
            yield from map(task, items)
            return
        waiting = iter(items)
        ahead = islice(waiting, 2 * self.size)
        running: deque[Future[Outcome]] = deque(self.executor.submit(task, i) for i in ahead)
        try:
            while running:
                outcome = running.popleft().result()
                running.extend(self.executor.submit(task, item) for item in islice(waiting, 1))
                yield outcome
        finally:
            for future in running:
                future.cancel()


def all_cores() -> int:
    """How many cores this process may use."""
    affinity: Any = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def open_pool(workers: int | None = 1, scheduler: str | None = None) -> Iterator[Pool]:
    """`workers` local processes (None for all cores), or the Dask cluster at `scheduler`."""
    size = workers or all_cores()
    if scheduler:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask: install exactplay[cluster]") from None
        with Client(scheduler) as client:  # type: ignore[no-untyped-call]
            yield Pool(client.get_executor(pure=False), max(1, sum(client.nthreads().values())))
    elif size == 1:
        yield Pool()
    else:
        from loky import ProcessPoolExecutor

        executor = ProcessPoolExecutor(size, initializer=_leave_interrupts_to_parent)
        try:
            yield Pool(executor, size)
        finally:
            executor.shutdown(kill_workers=True)


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
