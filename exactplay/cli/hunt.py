"""`exactplay hunt`."""

import shlex
from typing import Annotated

from typer import Argument, Option

from exactplay.cli import options as o
from exactplay.cli.output import print_either, progress
from exactplay.cli.verdicts import exit_status, save_certificates


def command(
    claim: Annotated[str, Argument(metavar="ID", help="The claim to refute.")],
    seconds: Annotated[
        float | None, Option(metavar="S", help="Stop after this long; 20 without --examples.")
    ] = None,
    examples: Annotated[
        int | None, Option(metavar="N", help="Stop after this many setups, repeatably.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Seeds the draws.")] = 0,
    suite: o.Suite = None,
    out: o.CertificateOut = None,
    report: o.ReportOut = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> int:
    """Search for a small counterexample to a claim."""
    from exactplay.hunting.hunt import hunt

    if report:
        from exactplay.report.write import require_report_path, write_report

        require_report_path(report)
    with progress(f"hunting {claim}") as update:
        result = hunt(
            claim,
            seconds=seconds,
            examples=examples,
            seed=seed,
            suite=suite,
            workers=workers,
            scheduler=scheduler,
            progress=update,
        )
    print_either(as_json, result.to_json(), result)
    save_certificates([result], out)
    if report:
        given = {"--seconds": seconds, "--examples": examples, "--seed": seed, "--suite": suite}
        flags = [str(word) for pair in given.items() if pair[1] for word in pair]
        line = shlex.join(["exactplay", "hunt", claim, *flags])
        write_report([result], report, command=line, suite_path=str(suite) if suite else None)
    return exit_status([result])
