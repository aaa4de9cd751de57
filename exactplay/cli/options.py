"""The arguments that several commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Argument, Option

from exactplay.games.families import FAMILIES
from exactplay.rules.names import BUILT_IN
from exactplay.support.deadline import Deadline

# After its deadline, a command has so long to print and save what it has.
LAST_SECONDS = 1.7
ALGORITHMS = f"{', '.join(BUILT_IN)}, or your own: mine.py:NAME."
GameText = Annotated[
    str,
    Argument(
        metavar="GAME", help=f"{FAMILIES}, an inline matrix, a file, or - for standard input."
    ),
]
Algo = Annotated[str | None, Option("--algo", metavar="NAME", help=ALGORITHMS)]
Start = Annotated[
    str | None,
    Option(
        "--start",
        metavar="X",
        help="e2, uniform or 0.3,0.4,0.3; by default e1, or uniform for rm, rm+ and prm+.",
    ),
]
Alternate = Annotated[
    bool,
    Option("--alternate", help="The row player moves first, and the column player sees that move."),
]
Dual = Annotated[str | None, Option("--dual", metavar="Y", help="y⁰, a prior belief: 0,1/2,-1.")]
Dual2 = Annotated[str | None, Option("--dual2", metavar="Y", help="The column player's y⁰.")]
Opponent = Annotated[
    str | None,
    Option(
        "--opponent",
        metavar="WHO",
        help="The column player: a rule, repeat:1,3,2, a file of strategies or, in search, any.",
    ),
]
Eta2 = Annotated[str | None, Option("--eta2", metavar="E", help="The opponent's own stepsize.")]
Start2 = Annotated[
    str | None,
    Option("--start2", metavar="X", help="The column player's start; makes two players learn."),
]
Tiebreak = Annotated[
    str,
    Option(
        "--tiebreak",
        metavar="RULE",
        help="first, last, stay, tournament, random:SEED, script:2,3,3, repeat:2,3 or a table.",
    ),
]
Eta = Annotated[str, Option("--eta", metavar="E", help="10, 0.3, 3/10, 1/sqrt(T) or 1/sqrt(t).")]
Horizon = Annotated[str, Option("-T", metavar="N", help="The last round: 1000, 1e12 or 10^100.")]
Literal = Annotated[
    bool,
    Option("--literal", help="Keep long decimals as written, and rows that add up like totals."),
]
Json = Annotated[bool, Option("--json", help="Print one JSON document.")]
Suite = Annotated[
    Path | None,
    Option("--suite", metavar="F.py", help="Take the claims from this file, or classics."),
]
CertificateOut = Annotated[
    Path | None, Option("--out", metavar="CERT", help="Write a certificate to this file.")
]
ReportOut = Annotated[
    Path | None, Option("--report", metavar="FILE", help="Write a report: .html, .md or .tex.")
]
Workers = Annotated[
    int | None, Option("--workers", min=1, help="Local processes; all cores by default.")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]


class RunOptions(NamedTuple):
    """What a command line says of a run, under the names that `exactplay.run` takes."""

    game: GameText
    algo: Algo = None
    start: Start = None
    start2: Start2 = None
    tiebreak: Tiebreak = "first"
    eta: Eta = "1"
    T: Horizon = "1000"
    alternate: Alternate = False
    dual: Dual = None
    dual2: Dual2 = None
    opponent: Opponent = None
    eta2: Eta2 = None


def with_timeout(command: Callable[..., int]) -> Callable[..., int]:
    """Show typer `--timeout` in place of the command's `deadline`, and end whatever outlasts it."""
    option = Option("--timeout", metavar="S", help="Stop after this long, and say what is known.")
    shown = Parameter(
        "timeout", Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[float | None, option]
    )
    own = [one for one in signature(command).parameters.values() if one.name != "deadline"]

    @wraps(command)
    def timed(timeout: float | None, **given: object) -> int:
        deadline = Deadline.after(timeout)
        return deadline.later(LAST_SECONDS).run(lambda: command(deadline=deadline, **given))

    vars(timed)["__signature__"] = Signature([*own, shown])
    return timed


def with_run_options(command: Callable[..., int]) -> Callable[..., int]:
    """Show typer each field of `RunOptions` in place of the command's first parameter."""
    shared, (_, *own) = signature(RunOptions).parameters, signature(command).parameters.values()

    @wraps(command)
    def gathered(**given: object) -> int:
        options = RunOptions._make(given.pop(name) for name in shared)
        return command(options, **given)

    vars(gathered)["__signature__"] = Signature([*shared.values(), *own])
    return gathered
