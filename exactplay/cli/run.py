"""`exactplay run`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Option

from exactplay.cli import options as o
from exactplay.cli.output import DONE, UNDECIDED, note, print_either, print_json, progress
from exactplay.dynamics.pace import Watcher, watched
from exactplay.dynamics.run import run
from exactplay.numbers.text import brief
from exactplay.support.deadline import NEVER, Deadline


@o.with_timeout
@o.with_run_options
def command(
    options: o.RunOptions,
    trace: Annotated[
        Path | None, Option(metavar="F.csv", help="Write every round, exactly, to this file.")
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="F", help="Draw the run to this file: .png, .svg or .pdf.")
    ] = None,
    literal: o.Literal = False,
    as_json: o.Json = False,
    deadline: Deadline = NEVER,
) -> int:
    """Run a learning dynamic exactly and print its regret."""
    result, reached = run(**options._asdict(), literal=literal), 0

    @contextmanager
    def stage(label: str) -> Iterator[Watcher]:
        def watch(t: float, T: float) -> None:
            nonlocal reached
            reached = max(reached, int(t))
            update(t, T)

        with progress(label) as update, watched(watch):
            yield watch

    def play() -> int:
        if plot:
            from exactplay.figures.plots import write_plot

            with stage("plotting"):
                write_plot(result, plot)
        if trace:
            from exactplay.report.trace import write_trace

            with stage("writing the trace") as update:
                write_trace(result, trace, update)
        with stage("running"):
            shown = result.to_json() if as_json else str(result)
        print_either(as_json, shown, shown)
        return DONE

    def stop(reason: str) -> int:
        note(f"undecided: {reason}, at about t = {brief(reached)}")
        if as_json:
            print_json(result.setup.to_json() | {"verdict": "undecided", "reached": reached})
        return UNDECIDED

    return deadline.run_or(play, stop)
