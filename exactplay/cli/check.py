"""`exactplay check`."""

import shlex
from collections.abc import Mapping
from typing import Annotated

from typer import Option

from exactplay.cli import options as o
from exactplay.cli.output import note, print_json, progress
from exactplay.cli.verdicts import concluded, print_results, require_report
from exactplay.dynamics.run import run
from exactplay.support.deadline import NEVER, Deadline


@o.with_timeout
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
    deadline: Deadline = NEVER,
) -> int:
    """Check claims on every step and phase of one run."""
    from exactplay.checking.check import about_other_rules, check, shared_rule
    from exactplay.claims.suite import load_suite

    require_report(report)
    loaded = load_suite(suite) if suite else None
    given = options._asdict()
    given["algo"] = options.algo or (loaded and shared_rule(claim, loaded))
    followed = run(**given, literal=literal)
    with progress("checking") as update:
        results = check(
            followed, claim, printed=printed, suite=loaded, progress=update, timeout=deadline
        )
    others = about_other_rules(followed.setup.rule, loaded) if loaded and not claim else []
    skipped = {one.id: " or ".join(rule.name for rule in one.rules) for one in others}
    if as_json:
        verdicts = {"claims": [result.to_json() for result in results], "skipped": skipped}
        print_json(followed.setup.to_json() | verdicts)
    else:
        print(followed.setup, end="\n\n" if results else "\n")
        if results:
            print_results(results, fold=not claim)
    if all(result.verdict == "not-applicable" for result in results):
        note("undecided: no claim applies to this run, so nothing was checked")
    _note_skipped(skipped)
    flags = [word for name in claim or () for word in ("--claim", name)]
    flags += ["--printed"] * printed + ["--suite", str(suite)] * bool(suite)
    line = f"exactplay check {followed.setup.arguments()} {shlex.join(flags)}".rstrip()
    return concluded(results, out, report, line, suite, deadline, followed.setup)


def _note_skipped(skipped: Mapping[str, str]) -> None:
    for rules in dict.fromkeys(skipped.values()):
        ids = [name for name, theirs in skipped.items() if theirs == rules]
        note(f"note: skipped {', '.join(ids)}: about {rules}, which --algo can choose")
