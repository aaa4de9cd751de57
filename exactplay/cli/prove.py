"""`exactplay prove`."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from exactplay.cli import options as o
from exactplay.cli.output import print_json, progress
from exactplay.cli.verdicts import concluded, print_results, require_report
from exactplay.proving.prove import DEFAULT_SECONDS, prove
from exactplay.support.deadline import NEVER, Deadline


@o.with_timeout
def command(
    claims: Annotated[
        list[str] | None, Argument(metavar="[ID]...", help="By default, the whole suite.")
    ] = None,
    n: Annotated[
        str | None,
        Option(
            "--n",
            metavar="3..8",
            help="The numbers of actions, or all; by default all, or else a minute's worth.",
        ),
    ] = None,
    smtlib: Annotated[
        Path | None, Option(metavar="DIR", help="Write each proved query here, as SMT-LIB.")
    ] = None,
    seconds: Annotated[
        float,
        Option(
            metavar="S",
            help="The time limit on each nonlinear query; the other limits grow with it.",
        ),
    ] = DEFAULT_SECONDS,
    suite: o.Suite = None,
    out: o.CertificateOut = None,
    report: o.ReportOut = None,
    workers: o.Workers = None,
    as_json: o.Json = False,
    deadline: Deadline = NEVER,
) -> int:
    """Prove claims for all games of their kind and all T; if it can, for every n."""
    require_report(report)
    with progress("proving") as update:
        results = prove(
            claims,
            n=n,
            suite=suite,
            smtlib=smtlib,
            seconds=seconds,
            workers=workers,
            progress=update,
            timeout=deadline,
        )
    if as_json:
        print_json({"claims": [result.to_json() for result in results]})
    else:
        print_results(results)
    given = {"--n": n, "--seconds": seconds != DEFAULT_SECONDS and seconds, "--suite": suite}
    flags = [str(word) for pair in given.items() if pair[1] for word in pair]
    line = shlex.join(["exactplay", "prove", *(claims or ()), *flags])
    return concluded(results, out, report, line, suite, deadline)
