"""The command line: arguments in, one library call, output out."""

import gc
import os
import sys
import traceback
import warnings
from contextlib import nullcontext, suppress
from importlib import import_module
from typing import NoReturn

import typer

from exactplay.cli.output import BAD_INPUT, UNDECIDED, note, progress
from exactplay.formats.reading import announcing
from exactplay.support.errors import ExactplayError, InputNote, Undecided, describe
from exactplay.support.release import RELEASE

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
    "show",
    "verify",
    "sweep",
)
INTERRUPTED, CLOSED_PIPE = 130, 141
_YOUNG_OBJECTS = 50_000


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

    @app.callback()
    def about() -> None:
        """Run learning dynamics in games exactly, and check lemmas about them.

        Exit status: 0 nothing refuted, 1 refuted or rejected, 2 bad input, 3 undecided.
        """

    for name in [name for name in COMMANDS if [name] == arguments[:1]] or COMMANDS:
        app.command(name)(import_module(f"exactplay.cli.{name}").command)
    return app


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    note(f"note: {message}")


def execute(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    if arguments == ["--version"]:
        print(f"exactplay {RELEASE}")
        return 0
    with warnings.catch_warnings(), announcing(note):
        warnings.simplefilter("default", InputNote)
        warnings.showwarning = _show_warning
        try:
            # Nothing may be drawn over a game that is still being typed.
            with nullcontext() if "-" in arguments else progress("working"):
                app = _application(arguments)
                status = app(arguments or ["--help"], prog_name="exactplay", standalone_mode=False)
        except Undecided as error:
            note(f"undecided: {error}")
            return UNDECIDED
        except ExactplayError as error:
            # `show` need not point to itself.
            hints = getattr(error, "__notes__", ()) if arguments[0] != "show" else ()
            note(f"error: {error}" + "".join(f" ({hint})" for hint in hints))
            return BAD_INPUT
        except (KeyboardInterrupt, typer.Abort):
            return INTERRUPTED
        except BaseException as error:
            return _crashed(error)
    return int(status or 0)


def _crashed(error: BaseException) -> int:
    """One line for whatever else went wrong. Statuses 0 and 1 are verdicts, so never those."""
    # typer turns a closed pipe into an exit with status 1.
    if isinstance(error, BrokenPipeError) or isinstance(error.__context__, BrokenPipeError):
        return CLOSED_PIPE
    if isinstance(error, MemoryError):
        note("undecided: out of memory")
        return UNDECIDED
    # typer does not export its usage errors' base class, so they are told by shape.
    usage = getattr(error, "format_message", None)
    note(f"error: {usage() if usage else describe(error)}")
    if os.environ.get("EXACTPLAY_TRACEBACK"):
        traceback.print_exception(error)
    return BAD_INPUT


def main() -> NoReturn:
    """The `exactplay` program."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Loading makes many objects and little garbage, and the usual limit looks for it far too often.
    gc.set_threshold(_YOUNG_OBJECTS)
    sys.set_int_max_str_digits(0)
    try:
        status = execute(sys.argv[1:])
        sys.stdout.flush()
    except OSError as error:
        status = CLOSED_PIPE if isinstance(error, BrokenPipeError) else BAD_INPUT
        if status == BAD_INPUT:
            with suppress(OSError):
                note(f"error: cannot write the output: {error.strerror}")
    # What could not be written must not be tried again at exit, which would change the status.
    if status in (CLOSED_PIPE, BAD_INPUT):
        with suppress(OSError):
            sys.stdout.flush()
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()  # spares a last search for garbage
    sys.exit(status)
