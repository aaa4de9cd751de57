"""The command line: arguments in, one library call, output out."""

import os
import sys
import warnings
from importlib import import_module
from typing import Any, NoReturn

import typer

from exactplay.cli.output import BAD_INPUT, UNDECIDED, note
from exactplay.formats.reading import announcing
from exactplay.support.errors import ExactplayError, InputNote, Undecided

# Each lives in the module of its name, as `command`, and is imported only when it is wanted.
COMMANDS = (
    "audit",
    "run",
    "check",
    "claims",
    "hunt",
    "search",
    "prove",
    "rate",
    "solve",
    "verify",
    "sweep",
)
INTERRUPTED, CLOSED_PIPE = 130, 141


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

    @app.callback()
    def about() -> None:
        """Run Fictitious Play and Gradient Descent exactly, and check lemmas about them.

        Exit status: 0 nothing refuted, 1 refuted or rejected, 2 bad input, 3 undecided.
        """

    for name in [name for name in COMMANDS if [name] == arguments[:1]] or COMMANDS:
        app.command(name)(import_module(f"exactplay.cli.{name}").command)
    return app


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    note(f"note: {message}")


def execute(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    if arguments == ["--version"]:
        from importlib.metadata import version

        print(f"exactplay {version('exactplay')}")
        return 0
    with warnings.catch_warnings(), announcing(note):
        warnings.simplefilter("default", InputNote)
        warnings.showwarning = _show_warning
        try:
            app = _application(arguments)
            status = app(arguments or ["--help"], prog_name="exactplay", standalone_mode=False)
        except Undecided as error:
            note(f"undecided: {error}")
            return UNDECIDED
        except ExactplayError as error:
            note(f"error: {error}")
            return BAD_INPUT
        except (KeyboardInterrupt, typer.Abort):
            return INTERRUPTED
        except Exception as error:
            # typer does not export its usage errors' base class, so they are told by shape.
            if not hasattr(error, "format_message"):
                raise
            note(f"error: {error.format_message()}")
            return BAD_INPUT
    return int(status or 0)


def main() -> NoReturn:
    """The `exactplay` program."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    sys.set_int_max_str_digits(0)
    try:
        status = execute(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        status = CLOSED_PIPE
    except SystemExit as stop:
        # typer turns a closed pipe into status 1, which here would mean "refuted".
        if not isinstance(stop.__context__, BrokenPipeError):
            raise
        status = CLOSED_PIPE
    if status == CLOSED_PIPE:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.exit(status)
