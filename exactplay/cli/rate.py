"""`exactplay rate`."""

from typing import Annotated, Any

from typer import Option

from exactplay.cli import options as o
from exactplay.cli.output import DONE, UNDECIDED, note, print_either, progress
from exactplay.dynamics.run import run
from exactplay.proving.rate import DEFAULT_SEGMENTS, rate


def command(
    game: o.GameText,
    algo: o.Algo = None,
    start: o.Start = None,
    start2: o.Start2 = None,
    tiebreak: o.Tiebreak = "first",
    eta: o.Eta = "1",
    T: o.Horizon = "1000",
    alternate: o.Alternate = False,
    dual: o.Dual = None,
    dual2: o.Dual2 = None,
    max_segments: Annotated[
        int, Option(min=1, metavar="N", help="How far to look for a repeating word.")
    ] = DEFAULT_SEGMENTS,
    out: o.CertificateOut = None,
    literal: o.Literal = False,
    as_json: o.Json = False,
) -> int:
    """Prove the limit of Reg(T)²/T for one game, start and rule."""
    options: dict[str, Any] = {"start": start, "start2": start2, "tiebreak": tiebreak, "eta": eta}
    options |= {"T": T, "alternate": alternate, "dual": dual, "dual2": dual2}
    followed = run(game, algo=algo, literal=literal, **options)
    with progress("looking for a loop"):
        result = rate(followed, max_segments=max_segments)
    print_either(as_json, result.to_json(), result)
    if out and result.certificate:
        result.save(out)
    elif out:
        note(f"note: nothing was proved, so {out} was not written")
    return DONE if result.verdict == "proved" else UNDECIDED
