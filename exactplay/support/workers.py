"""One way to spread tasks: in this process, over local cores, or on a Dask cluster."""

import os
import pickle
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from typing import TypeVar

from exactplay.support.deadline import Deadline, OutOfTime
from exactplay.support.errors import Undecided
from exactplay.support.executors import Cluster, Processes
from exactplay.support.packing import pack, private_modules

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# How many outcomes per worker `map` may hold back behind a slow task.
_LEAD = 64
# How long after its deadline a task may still hand in what it has.
_GRACE_SECONDS = 0.5
# Solvers and Hypothesis keep global state, and a Dask worker may have many threads.
_ONE_AT_A_TIME = threading.Lock()


class WorkerLost(Undecided):
    """A task ended its worker's process, even when it ran alone."""

    def __str__(self) -> str:
        return "a worker process died, and died again when its task ran alone; out of memory?"


@dataclass(frozen=True)
class Pool:
    """Somewhere to run tasks; with no executor, that is here.

    Items are taken lazily, so they may be endless. A task whose worker dies is run again.
    """

    executor: Processes | Cluster | None = None

    @property
    def size(self) -> int:
        """How many tasks can run at once."""
        return self.executor.size() if self.executor else 1

    def map(
        self, task: Callable[[Item], Outcome], items: Iterable[Item]
    ) -> Generator[Outcome, None, None]:
        """The outcomes in the items' order. A task that fails raises in its turn."""
        if self.executor is None:
            yield from map(task, items)
            return
        held, due = {}, 0
        with closing(_finished(self.executor, task, items, _LEAD)) as finished:
            for index, _, future in finished:
                held[index] = future
                while due in held:
                    if (ready := held.pop(due)) is None:
                        raise WorkerLost
                    yield pickle.loads(ready.result())
                    due += 1

    def unordered(
        self, task: Callable[[Item], Outcome], items: Iterable[Item]
    ) -> Generator[tuple[Item, Outcome | WorkerLost], None, None]:
        """Each item with its outcome, as soon as that is known."""
        if self.executor is None:
            yield from ((item, task(item)) for item in items)
            return
        with closing(_finished(self.executor, task, items, sys.maxsize)) as finished:
            for _, item, future in finished:
                yield item, WorkerLost() if future is None else pickle.loads(future.result())

    def in_time(
        self,
        task: Callable[[Item], Outcome],
        items: Sequence[Item],
        deadline: Deadline,
        progress: Callable[[float, float], None] | None = None,
    ) -> dict[Item, Outcome]:
        """The outcome of each task that has one by the deadline."""
        done: dict[Item, Outcome] = {}

        def gather() -> None:
            with closing(self.unordered(partial(_by, deadline, task), items)) as finished:
                for item, outcome in finished:
                    if isinstance(outcome, WorkerLost):
                        raise outcome
                    done.update((item, one) for one in outcome)
                    if progress:
                        progress(len(done), len(items))

        with suppress(OutOfTime):
            deadline.later(_GRACE_SECONDS).run(gather)
        return done


def _by(deadline: Deadline, task: Callable[[Item], Outcome], item: Item) -> list[Outcome]:
    return deadline.run_or(lambda: [task(item)], lambda _: [])


def all_cores() -> int:
    """How many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def open_pool(
    workers: int | None = 1, scheduler: str | None = None, *, isolated: bool = False
) -> Iterator[Pool]:
    """`workers` local processes (None for all cores), or the Dask cluster at `scheduler`.

    A single worker is this process itself, unless tasks must be `isolated` from it.
    """
    size = workers or all_cores()
    if scheduler is None and size == 1 and not isolated:
        yield Pool()
        return
    executor = Processes(size) if scheduler is None else Cluster(scheduler)
    try:
        yield Pool(executor)
    finally:
        executor.close()


def _finished(
    executor: Processes | Cluster, task: Callable[[Item], object], items: Iterable[Item], lead: int
) -> Generator[tuple[int, Item, Future[bytes] | None], None, None]:
    """(index, item, future) as tasks end; no future means that the task kills its worker."""
    private = private_modules(sys.path[1:] if isinstance(executor, Cluster) else sys.path)
    packed_task = pack(task, private)
    waiting, taken = enumerate(items), 0
    running: dict[Future[bytes], tuple[int, Item]] = {}
    suspects: list[tuple[int, Item]] = []

    def start(index: int, item: Item) -> None:
        running[executor.submit(_call, packed_task, pack(item, private))] = index, item

    alone = False
    try:
        while True:
            size = executor.size()
            if not running and (alone := bool(suspects)):
                # A death takes innocent tasks with it, so each is tried again with no other.
                start(*suspects.pop(0))
            elif not suspects and not alone:
                oldest = next(iter(running.values()))[0] if running else taken
                room = min(2 * size - len(running), oldest + lead * size - taken)
                for entry in islice(waiting, max(room, 0)):
                    start(*entry)
                    taken += 1
            if not running:
                return
            done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
            for future in [future for future in running if future in done]:
                index, item = running.pop(future)
                if not executor.died(future):
                    yield index, item, future
                elif alone:
                    yield index, item, None
                else:
                    suspects.append((index, item))
    finally:
        executor.abandon(running)


_unpacked_task = lru_cache(maxsize=4)(pickle.loads)


def _call(task: bytes, item: bytes) -> bytes:
    with _ONE_AT_A_TIME:
        return pack(_unpacked_task(task)(pickle.loads(item)))
