"""`exactplay hunt`."""

import shlex
from typing import Annotated

from typer import Argument, Option

from exactplay.cli import options as o
from exactplay.cli.output import print_either, progress
from exactplay.cli.verdicts import concluded, require_report
from exactplay.support.deadline import NEVER, Deadline


@o.with_timeout
def command(
    claim: Annotated[str, Argument(metavar="ID", help="The claim to refute.")],
    seconds: Annotated[
        float | None, Option(metavar="S", help="Stop after this long; 20 without --examples.")
    ] = None,
    examples: Annotated[
        int | None, Option(metavar="N", help="Stop after this many setups, repeatably.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Seeds the draws.")] = 0,
    reach: Annotated[
        bool, Option("--reach", help="If it holds, say what was tried and what came closest.")
    ] = False,
    suite: o.Suite = None,
    out: o.CertificateOut = None,
    report: o.ReportOut = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
    deadline: Deadline = NEVER,
) -> int:
    """Search for a small counterexample to a claim."""
    from exactplay.hunting.hunt import hunt

    require_report(report)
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
            timeout=deadline,
        )
    is_brief = result.verdict == "held" and not reach
    brief = f"{result.id}: held {result.gist()}; not a proof"
    print_either(as_json, result.to_json(), brief if is_brief else result)
    given = {"--seconds": seconds, "--examples": examples, "--seed": seed, "--suite": suite}
    flags = [str(word) for pair in given.items() if pair[1] for word in pair]
    line = shlex.join(["exactplay", "hunt", claim, *flags])
    return concluded([result], out, report, line, suite, deadline)
