"""`exactplay rate`."""

from typing import Annotated

from typer import Option

from exactplay.cli import options as o
from exactplay.cli.output import DONE, UNDECIDED, note, print_either, progress
from exactplay.dynamics.run import run
from exactplay.proving.rate import DEFAULT_SEGMENTS, rate
from exactplay.support.deadline import NEVER, Deadline


@o.with_timeout
@o.with_run_options
def command(
    options: o.RunOptions,
    max_segments: Annotated[
        int, Option(min=1, metavar="N", help="How far to look for a repeating pattern.")
    ] = DEFAULT_SEGMENTS,
    out: o.CertificateOut = None,
    literal: o.Literal = False,
    as_json: o.Json = False,
    deadline: Deadline = NEVER,
) -> int:
    """Prove the limit of Reg(T)²/T for one game, start and rule."""
    followed = run(**options._asdict(), literal=literal)
    with progress("looking for a loop"):
        result = rate(followed, max_segments=max_segments, timeout=deadline)
    print_either(as_json, result.to_json(), result)
    if out and result.certificate:
        result.save(out)
    elif out:
        note(f"note: nothing was proved, so {out} was not written")
    return DONE if result.verdict == "proved" else UNDECIDED
