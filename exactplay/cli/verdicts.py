"""Printing verdicts, saving what backs them, and the exit status that they add up to."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from exactplay.claims.result import Result
from exactplay.cli.output import DONE, REFUTED, UNDECIDED, note, print_table


def exit_status(results: Sequence[Result]) -> int:
    """A refutation outranks an undecided claim."""
    verdicts = {result.verdict for result in results}
    return REFUTED if "refuted" in verdicts else UNDECIDED if "undecided" in verdicts else DONE


def print_results(results: Sequence[Result], *, fold: bool = False) -> None:
    """A line per claim, or with `fold` one for all that do not apply; then the evidence."""
    aside = [result for result in results if fold and result.verdict == "not-applicable"]
    rows = [(r.id, r.verdict, r.gist()) for r in results if len(aside) < 2 or r not in aside]
    if len(aside) > 1:
        needs = Counter((result.note or "").removeprefix("needs ") for result in aside)
        reasons = "; ".join(
            f"{count} need{'s' * (count == 1)} {need}" for need, count in needs.most_common()
        )
        rows.append((f"{len(aside)} others", "not-applicable", reasons))
    print_table(("claim", "verdict", "detail"), rows)
    for result in results:
        if result.witness:
            print(f"\n{result}")
        elif steps := result.details.get("proof"):
            heading = f"Proof of {result.id}" if result.theorem else f"{result.id} rests on"
            print(f"\n{heading}", *steps, sep="\n  ")


def save_certificates(results: Sequence[Result], out: Path | None) -> None:
    """The first certificate goes to `out`; any others go beside it, named by their claims."""
    if out is None:
        return
    backed = sorted((r for r in results if r.certificate), key=lambda result: not result.witness)
    if not backed:
        note(f"note: there is no witness, so {out} was not written")
    for index, result in enumerate(backed):
        path = out.with_name(f"{out.stem}.{result.id}{out.suffix}") if index else out
        result.save(path)
        note(f"wrote the certificate for {result.id} to {path}")
