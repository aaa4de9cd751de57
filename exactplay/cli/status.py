"""The line on a terminal that tells what a slow command is doing.

It is plain text, because loading a library for it would slow every quick command.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from time import monotonic
from typing import TextIO

from exactplay.support.display import plain

_QUIET_SECONDS, _TICK_SECONDS = 1.0, 0.2
_CELLS, _USUAL_COLUMNS = 20, 80


class Task:
    """Some work, and how much of it is done if that is known."""

    def __init__(self, label: str) -> None:
        self.label = plain(label)
        self._share: tuple[float, float] = 0, 0

    def update(self, done: float, total: float) -> None:
        """Note how far it has got."""
        self._share = done, total

    def __str__(self) -> str:
        done, total = self._share
        if not total:
            return self.label
        share = min(done, total) / total
        return f"{self.label} [{'#' * int(share * _CELLS):<{_CELLS}}] {int(100 * share)}%"


_tasks: list[Task] = []


@contextmanager
def shown(task: Task) -> Iterator[None]:
    """Show a task, in place of any that it is part of, whenever the terminal has been quiet."""
    _tasks.append(task)
    try:
        if _tasks[1:]:
            yield
        else:
            with _Line().drawn():
                yield
    finally:
        _tasks.pop()


class _Line:
    def __init__(self) -> None:
        self._terminal, self._width, self._is_mid_line = sys.stderr.fileno(), 0, False
        self._lock, self._finished = threading.RLock(), threading.Event()
        self._began = self._written = monotonic()

    @contextmanager
    def drawn(self) -> Iterator[None]:
        out, err = _Stream(sys.stdout, self), _Stream(sys.stderr, self)
        drawing = threading.Thread(target=self._draw, daemon=True)
        drawing.start()
        try:
            with redirect_stdout(out), redirect_stderr(err):
                yield
        finally:
            self._finished.set()
            drawing.join()
            self._put("")

    def write(self, stream: TextIO, text: str) -> int:
        """Write other output, with the line out of its way."""
        with self._lock:
            if text and stream.isatty():
                self._put("")
                self._written, self._is_mid_line = monotonic(), text[-1:] != "\n"
            return stream.write(text)

    def _draw(self) -> None:
        while not self._finished.wait(_TICK_SECONDS):
            with self._lock:
                if monotonic() - self._written >= _QUIET_SECONDS and not self._is_mid_line:
                    self._put(f"{_tasks[-1]}  {monotonic() - self._began:.0f} s")

    def _put(self, text: str) -> None:
        if text or self._width:
            with suppress(OSError):
                # A line that wrapped could not be taken back.
                text = text[: (os.get_terminal_size(self._terminal).columns or _USUAL_COLUMNS) - 1]
                line, self._width = f"\r{text:<{self._width}}\r", len(text)
                os.write(self._terminal, line.encode("ascii", "replace"))


class _Stream:
    def __init__(self, stream: TextIO, line: _Line) -> None:
        self._stream, self._line = stream, line

    def write(self, text: str) -> int:
        return self._line.write(self._stream, text)

    def flush(self) -> None:
        self._stream.flush()

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)
