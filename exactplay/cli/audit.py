"""`exactplay audit`."""

import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from exactplay.cli import options as o
from exactplay.cli.output import DONE, REFUTED, UNDECIDED, note, print_json, progress
from exactplay.support.deadline import NEVER, Deadline
from exactplay.support.display import plain

if TYPE_CHECKING:
    from exactplay.auditing.audit import Audit

_WIDEST = 100


@o.with_timeout
def command(
    suite: o.Suite = None,
    out: Annotated[Path, Option(metavar="DIR", help="Write the report here.")] = Path("reports"),
    quick: Annotated[
        bool, Option("--quick", help="Do less, draw no plots, and say what was left out.")
    ] = False,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
    deadline: Deadline = NEVER,
) -> int:
    """Decide every claim of a suite and write a report."""
    from exactplay.auditing.audit import audit_on
    from exactplay.auditing.findings import require_findings
    from exactplay.claims.suite import load_suite
    from exactplay.figures.figure import require_figures
    from exactplay.report.write import require_folder, write_audit
    from exactplay.support.workers import open_pool

    loaded = load_suite(suite)
    require_figures(loaded.figures)
    require_findings(loaded)
    require_folder(out)
    with open_pool(workers, scheduler) as pool:
        with progress("auditing") as update:
            found = audit_on(pool, loaded, quick, update, deadline)
        with progress("writing the report"):
            files = deadline.run_or(lambda: write_audit(found, out, pool), lambda _: [])
    if as_json:
        print_json(found.to_json())
    else:
        _print_summary(found, is_whole=bool(files))
    if not files:
        note(f"undecided: {deadline.reason}, so no report was written")
        return REFUTED if any(r.verdict != "undecided" for r in found.unexpected) else UNDECIDED
    note(f"wrote {out / files[0]} and {len(files) - 1} more files; each certificate was verified")
    return REFUTED if found.unexpected else DONE


def _print_summary(found: "Audit", is_whole: bool) -> None:
    from exactplay.auditing.findings import STATUSES
    from exactplay.claims.claim import VERDICTS
    from exactplay.report.opening import opening, spelt_out

    width = max(40, min(_WIDEST, shutil.get_terminal_size((_WIDEST, 0)).columns))
    wrapper = textwrap.TextWrapper(width, break_on_hyphens=False, break_long_words=False)
    # What was found cannot be summed up from some of the verdicts.
    about = [spelt_out(text, found) for text in opening(found)] if is_whole else []
    for paragraph in (found.suite.title, *about):
        print(wrapper.fill(plain(paragraph)), end="\n\n")
    if found.findings and is_whole:
        sources = {k: [one.source for one in found.findings if one.status == k] for k in STATUSES}
        _print_groups(sources, "; ", wrapper)
        print("\nThe verdict on each claim, as it is worded:")
    ids = {v: [r.id for r in found.results if r.verdict == v] for v in VERDICTS}
    _print_groups(ids, ", ", wrapper)


def _print_groups(groups: dict[str, list[str]], joint: str, wrapper: textwrap.TextWrapper) -> None:
    indent = 2 + max(len(label) for label, names in groups.items() if names)
    for label, names in groups.items():
        if names:
            wrapper.initial_indent, wrapper.subsequent_indent = label.ljust(indent), " " * indent
            print(wrapper.fill(plain(joint.join(names))))
