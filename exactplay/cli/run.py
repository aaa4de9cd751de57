"""`exactplay run`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from exactplay.cli import options as o
from exactplay.cli.output import DONE, print_json, progress
from exactplay.dynamics.pace import watched
from exactplay.dynamics.run import run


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
) -> int:
    """Run a learning dynamic exactly and print its regret."""
    result = run(**options._asdict(), literal=literal)
    if plot:
        from exactplay.figures.plots import write_plot

        with progress("plotting") as update, watched(update):
            write_plot(result, plot)
    if trace:
        from exactplay.report.trace import write_trace

        with progress("writing the trace") as update:
            write_trace(result, trace, update)
    with progress("running") as update, watched(update):
        if as_json:
            print_json(result.to_json())
        else:
            print(result)
    return DONE
