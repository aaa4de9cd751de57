"""What every command prints with: JSON or a short table out, notes and progress on stderr."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from exactplay.support.display import two_columns

DONE, REFUTED, BAD_INPUT, UNDECIDED = 0, 1, 2, 3


def note(text: str) -> None:
    """One line on standard error."""
    print(" ".join(text.splitlines()), file=sys.stderr)


def print_json(document: object) -> None:
    """The one JSON document of a `--json` command."""
    print(json.dumps(document, indent=2))


def print_either(as_json: bool, document: object, summary: object) -> None:
    """A result's JSON or its text. Commands print before they save, so a bad path loses nothing."""
    if as_json:
        print_json(document)
    else:
        print(summary)


def print_fields(fields: Iterable[tuple[str, str]]) -> None:
    """Names and values in two columns."""
    print(two_columns(list(fields)))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A table whose last column wraps on a terminal. Cells are text, never markup."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    colours = {
        "refuted": "bold red",
        "proved": "bold green",
        "held": "green",
        "undecided": "yellow",
    }
    table = Table(box=None, pad_edge=False, header_style="bold")
    for name in header:
        table.add_column(name, no_wrap=name != header[-1], overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell, style=colours.get(cell, "")) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 10_000)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


@contextmanager
def progress(label: str) -> Iterator[Callable[[float, float], None]]:
    """Yield `update(done, total)`. Slow work is shown when standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from exactplay.cli.status import Task, shown

    with shown(task := Task(label)):
        yield task.update
