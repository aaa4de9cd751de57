"""The two places where a pool's tasks run: loky's local processes, and a Dask cluster."""

import logging
import os
import re
import signal
import socket
import struct
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from types import ModuleType
from typing import Any

from exactplay.support.errors import InputError, InputNote, Undecided, quote
from exactplay.support.release import RELEASE

CONNECT_SECONDS = 10
_RECOUNT_SECONDS, _WATCH_SECONDS = 2, 0.25
_ADDRESS = re.compile(r"(?:(?:tcp|tls|ws|wss)://)?(?:([\w.-]+)|\[([\w:.%]+)\]):([0-9]{1,5})")
# Dask reads whatever answers as a message, whose length and content may then be anything.
_NOT_A_SCHEDULER = (struct.error, MemoryError, ValueError, TypeError, LookupError, AssertionError)
_NO_CONNECTION = (OSError, RuntimeError, CancelledError)


class Processes:
    """Local workers, replaced when one dies. They end with this process, however it ends."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._executor: Executor | None = None
        self._on_close = ExitStack()

    def size(self) -> int:
        """How many tasks can run at once."""
        return self._size

    def submit(self, function: Callable[..., bytes], *arguments: object) -> Future[bytes]:
        """Queue a call, on fresh workers if the last ones are gone."""
        if self._executor is not None:
            with suppress(BrokenExecutor):
                return self._executor.submit(function, *arguments)
        self.close()
        from multiprocessing import resource_tracker

        from loky import ProcessPoolExecutor

        workers = ProcessPoolExecutor(self._size, initializer=_settle_in, initargs=(os.getpid(),))
        self._on_close.callback(workers.shutdown, kill_workers=True)
        self._executor = workers
        if os.name == "posix":
            # Starting the tracker unblocks Ctrl-C, so it must not start along with the workers.
            resource_tracker.ensure_running()
        with _interrupts_held():
            return self._executor.submit(function, *arguments)

    def died(self, future: Future[bytes]) -> bool:
        """Whether a finished call was cut short by the death of a worker."""
        return isinstance(future.exception(), BrokenExecutor)

    def abandon(self, futures: Iterable[Future[bytes]]) -> None:
        """Let unwanted calls run out: loky cannot shut down cleanly past a cancelled one."""

    def close(self) -> None:
        """End the workers, busy or not."""
        self._on_close.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C. Workers started meanwhile inherit that, and so are safe as they load."""
    if os.name != "posix":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _settle_in(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Standard output carries the parent's results, so whatever a task prints goes to the other.
    os.dup2(2, 1)
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


class Cluster:
    """A connection to a Dask scheduler, which itself moves tasks off a worker that dies."""

    def __init__(self, address: str) -> None:
        _require_listener(address)
        try:
            import distributed
        except ImportError:
            raise InputError("a scheduler needs Dask: install exactplay[cluster]") from None
        self._address, self._dask = address, distributed
        self._workers, self._counted = -1, -float("inf")
        # The client logs a traceback for each failure that is reported here in one line.
        self._on_close = ExitStack()
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            self._on_close.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        connect: Any = distributed.Client
        try:
            # On a thread of its own, as this one may already run an event loop.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(_greet, distributed, address).result()
            self._client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (*_NO_CONNECTION, *_NOT_A_SCHEDULER) as error:
            self._on_close.close()
            raise InputError(f"no Dask scheduler answers at {address}: {_gist(error)}") from None
        self._executor: Executor = self._client.get_executor(pure=False)

    def size(self) -> int:
        """How many worker processes there are now, but at least one, so that work is queued."""
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            with self._connected():
                workers = len(self._client.nthreads())
            if not workers and self._workers:
                message = f"the scheduler at {self._address} has no workers; waiting for one"
                warnings.warn(message, InputNote, stacklevel=2)
            self._workers, self._counted = workers, time.monotonic()
        return max(1, self._workers)

    def submit(self, function: Callable[..., bytes], *arguments: object) -> Future[bytes]:
        """Queue a call."""
        with self._connected():
            return self._executor.submit(_on_release, _release(), function, *arguments)

    def died(self, future: Future[bytes]) -> bool:
        """Whether the scheduler gave up on a finished call, because its workers kept dying."""
        if future.cancelled():
            raise self._lost("it dropped a task")
        if isinstance(error := future.exception(), ImportError):
            raise InputError(f"the cluster at {self._address} lacks a module: {_gist(error)}")
        return isinstance(error, self._dask.KilledWorker)

    def abandon(self, futures: Iterable[Future[bytes]]) -> None:
        """Withdraw unwanted calls."""
        for future in futures if self._client.status == "running" else ():
            future.cancel()

    def close(self) -> None:
        """Disconnect, and leave the cluster running."""
        with self._on_close, suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        self._require_running()
        try:
            yield
        except _NO_CONNECTION as error:
            raise self._lost(_gist(error)) from None
        finally:
            # A client that closes meanwhile may fail in any way, and this is the real cause.
            self._require_running()

    def _require_running(self) -> None:
        if self._client.status != "running":
            raise self._lost("the connection closed")

    def _lost(self, cause: str) -> Undecided:
        return Undecided(f"lost the scheduler at {self._address}: {cause}")


def _release() -> str:
    return f"exactplay {RELEASE} on Python {sys.version_info[0]}.{sys.version_info[1]}"


def _on_release(release: str, function: Callable[..., bytes], *arguments: object) -> bytes:
    """Another release could misread a task, or have its answer misread, without any error."""
    if release != _release():
        raise InputError(f"a worker has {_release()}, but this is {release}")
    return function(*arguments)


def _require_listener(address: str) -> None:
    """Dask retries a refused connection until it times out; this says so at once."""
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match[3]) < 2**16:
        raise InputError(f"{quote(address)} is not a scheduler's address, such as tcp://HOST:8786")
    try:
        socket.create_connection((match[1] or match[2], int(match[3])), CONNECT_SECONDS).close()
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {_gist(error)}") from None


def _greet(dask: ModuleType, address: str) -> None:
    """A client waits for ever on a port that stays silent, such as the dashboard's."""
    import asyncio

    async def identity() -> object:
        security = dask.Security().get_connection_args("client")
        async with dask.rpc(address, connection_args=security) as server:
            return (await server.identity())["type"]

    kind = asyncio.run(asyncio.wait_for(identity(), CONNECT_SECONDS))
    if kind != "Scheduler":
        raise ConnectionError(f"that is the address of a {kind}")


def _gist(error: BaseException) -> str:
    text = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return text.splitlines()[0]
