"""`exactplay hunt`."""

from typing import Annotated

from typer import Argument, Option

from exactplay.claims.hunt import hunt
from exactplay.cli import options as o
from exactplay.cli.output import print_json, progress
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
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> int:
    """Search for a small counterexample to a claim."""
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
    save_certificates([result], out)
    if as_json:
        print_json(result.to_json())
    else:
        print(result)
    return exit_status([result])
