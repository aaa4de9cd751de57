"""`exactplay check`."""

import shlex
from typing import Annotated

from typer import Option

from exactplay.cli import options as o
from exactplay.cli.output import note, print_json, progress
from exactplay.cli.verdicts import concluded, print_results, require_report
from exactplay.dynamics.run import run
from exactplay.support.deadline import NEVER, Deadline


@o.with_timeout
@o.with_run_options
def command(
    options: o.RunOptions,
    claim: Annotated[
        list[str] | None, Option(metavar="ID", help="Check only this claim; may be repeated.")
    ] = None,
    printed: Annotated[
        bool, Option("--printed", help="Add the forms that the paper prints.")
    ] = False,
    suite: o.Suite = None,
    out: o.CertificateOut = None,
    report: o.ReportOut = None,
    literal: o.Literal = False,
    as_json: o.Json = False,
    deadline: Deadline = NEVER,
) -> int:
    """Check claims on every step and phase of one run."""
    from exactplay.checking.check import check

    require_report(report)
    followed = run(**options._asdict(), literal=literal)
    with progress("checking") as update:
        results = check(
            followed, claim, printed=printed, suite=suite, progress=update, timeout=deadline
        )
    if not results:
        note(f"note: the suite has no claim about {followed.setup.algo}; choose another --algo")
    if as_json:
        print_json(followed.setup.to_json() | {"claims": [result.to_json() for result in results]})
    else:
        print(f"{followed.setup}\n")
        print_results(results, fold=not claim)
    flags = [word for name in claim or () for word in ("--claim", name)]
    flags += ["--printed"] * printed + ["--suite", str(suite)] * bool(suite)
    line = f"exactplay check {followed.setup.arguments()} {shlex.join(flags)}".rstrip()
    return concluded(results, out, report, line, suite, deadline)
