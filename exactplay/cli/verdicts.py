"""Printing verdicts, saving what backs them, and the exit status that they add up to."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from exactplay.claims.result import Result, Results
from exactplay.cli.options import LAST_SECONDS
from exactplay.cli.output import DONE, REFUTED, UNDECIDED, note, print_table
from exactplay.dynamics.setup import Setup
from exactplay.support.deadline import Deadline


def exit_status(results: Sequence[Result]) -> int:
    """A refutation outranks an undecided claim, and to have checked nothing is no success."""
    verdicts = {result.verdict for result in results}
    if "refuted" in verdicts:
        return REFUTED
    return DONE if Results(results).ok else UNDECIDED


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


def require_report(report: Path | None) -> None:
    """Refuse, before any long work, a name that the report cannot be written to."""
    if report:
        from exactplay.report.write import require_report_path

        require_report_path(report)


def concluded(
    results: Sequence[Result],
    out: Path | None,
    report: Path | None,
    line: str,
    suite: Path | None,
    deadline: Deadline,
    setup: Setup | None = None,
) -> int:
    """Write the files that were asked for, and give the exit status. `line` is the command."""

    def write(report: Path) -> int:
        from exactplay.report.write import write_report

        path = str(suite) if suite else None
        write_report(results, report, command=line, suite_path=path, setup=setup, saved=saved)
        return status

    def go_without(reason: str) -> int:
        note(f"note: {reason}, so {report} was not written")
        return status or UNDECIDED

    status = exit_status(results)
    saved = _save_certificates(results, out)
    last = deadline.later(LAST_SECONDS - 0.3)
    return last.run_or(lambda: write(report), go_without) if report else status


def _save_certificates(results: Sequence[Result], out: Path | None) -> dict[str, Path]:
    """The first certificate goes to `out`; any others go beside it, named by their claims."""
    saved: dict[str, Path] = {}
    if out is None:
        return saved
    backed = sorted((r for r in results if r.certificate), key=lambda result: not result.witness)
    if not backed:
        note(f"note: there is no witness or proof for every n, so {out} was not written")
    for result in backed:
        path = out.with_name(f"{out.stem}.{result.id}{out.suffix}") if saved else out
        result.save(saved.setdefault(result.id, path))
        note(f"wrote the certificate for {result.id} to {path}")
    return saved
