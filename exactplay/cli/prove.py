"""`exactplay prove`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from exactplay.cli import options as o
from exactplay.cli.output import print_json, progress
from exactplay.cli.verdicts import exit_status, print_results, save_certificates
from exactplay.proving.prove import DEFAULT_SECONDS, prove


def command(
    claims: Annotated[
        list[str] | None, Argument(metavar="[ID]...", help="By default, the whole suite.")
    ] = None,
    n: Annotated[
        str | None,
        Option(
            "--n",
            metavar="3..8",
            help="The numbers of actions, or all; by default what of 3..8 fits in a minute.",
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
    workers: o.Workers = None,
    as_json: o.Json = False,
) -> int:
    """Prove claims for all weights and all T, with a solver."""
    with progress("proving") as update:
        results = prove(
            claims,
            n=n,
            suite=suite,
            smtlib=smtlib,
            seconds=seconds,
            workers=workers,
            progress=update,
        )
    if as_json:
        print_json({"claims": [result.to_json() for result in results]})
    else:
        print_results(results)
    save_certificates(results, out)
    return exit_status(results)
