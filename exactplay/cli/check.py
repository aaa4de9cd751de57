"""`exactplay check`."""

import shlex
from typing import Annotated

from typer import Option

from exactplay.cli import options as o
from exactplay.cli.output import note, print_json, progress
from exactplay.cli.verdicts import exit_status, print_results, save_certificates
from exactplay.dynamics.run import run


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
) -> int:
    """Check claims on every step and phase of one run."""
    from exactplay.checking.check import check

    if report:
        from exactplay.report.write import require_report_path, write_report

        require_report_path(report)
    followed = run(**options._asdict(), literal=literal)
    with progress("checking") as update:
        results = check(followed, claim, printed=printed, suite=suite, progress=update)
    if not results:
        note(f"note: the suite has no claim about {followed.setup.algo}; choose another --algo")
    if as_json:
        print_json(followed.setup.to_json() | {"claims": [result.to_json() for result in results]})
    else:
        print(f"{followed.setup}\n")
        print_results(results, fold=not claim)
    save_certificates(results, out)
    if report:
        flags = [word for name in claim or () for word in ("--claim", name)]
        flags += ["--printed"] * printed + ["--suite", str(suite)] * bool(suite)
        line = f"exactplay check {followed.setup.arguments()} {shlex.join(flags)}".rstrip()
        write_report(results, report, command=line, suite_path=str(suite) if suite else None)
    return exit_status(results)
