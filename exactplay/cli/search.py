"""`exactplay search`: the greatest or least regret over every tiebreak rule."""

import shlex
from typing import Annotated, Any

from typer import Option

from exactplay.certificates.write import regret_certificate, save_certificate
from exactplay.checking.every_tiebreak import check_every_tiebreak
from exactplay.cli.options import (
    Algo,
    Alternate,
    CertificateOut,
    Dual,
    Dual2,
    GameText,
    Horizon,
    Json,
    Literal,
    ReportOut,
    Start,
    Start2,
    Suite,
)
from exactplay.cli.output import DONE, UNDECIDED, note, print_either, progress
from exactplay.cli.verdicts import exit_status, save_certificates
from exactplay.numbers.text import show
from exactplay.search.extreme import Extreme, extreme_regret, outcome_fields
from exactplay.support.errors import InputError

Goal = Annotated[str, Option("--goal", metavar="max|min", help="The greatest regret or the least.")]
Seconds = Annotated[
    str | None, Option("--seconds", metavar="S", help="Stop searching after this long.")
]
MaxStates = Annotated[
    str | None,
    Option("--max-states", metavar="N", help="Stop after N states; the default fits in 2 GB."),
]
Beam = Annotated[
    str | None,
    Option("--beam", metavar="WIDTH", help="Keep this many states a round, for a bound; try 10."),
]
ClaimId = Annotated[
    str | None, Option("--claim", metavar="ID", help="Decide this claim under every tiebreak.")
]


def command(
    game: GameText,
    start: Start = None,
    start2: Start2 = None,
    horizon: Horizon = "1000",
    algo: Algo = None,
    alternate: Alternate = False,
    dual: Dual = None,
    dual2: Dual2 = None,
    goal: Goal = "max",
    seconds: Seconds = None,
    max_states: MaxStates = None,
    beam: Beam = None,
    claim: ClaimId = None,
    suite: Suite = None,
    out: CertificateOut = None,
    report: ReportOut = None,
    literal: Literal = False,
    as_json: Json = False,
) -> int:
    """Find the greatest or least regret of Fictitious Play over every tiebreak rule.

    With --claim, look instead for a tiebreak that refutes the claim.
    """
    if report:
        from exactplay.report import write

        write.require_report_path(report)
    flags = {"--start": start, "--start2": start2, "-T": horizon, "--beam": beam}
    flags |= (
        {"--claim": claim, "--suite": str(suite) if suite else None} if claim else {"--goal": goal}
    )
    words = [word for pair in flags.items() if pair[1] for word in map(str, pair)]
    line = shlex.join(["exactplay", "search", game, *words, *["--literal"] * literal])
    shared: dict[str, Any] = {"start": start, "start2": start2, "T": horizon, "literal": literal}
    shared |= {"seconds": seconds, "max_states": max_states}
    if claim is not None:
        shared |= {"algo": algo, "alternate": alternate, "dual": dual, "dual2": dual2}
        if beam is not None:
            raise InputError("a beam skips tiebreaks, so it cannot decide a claim; drop --beam")
        with progress(f"searching for a refutation of {claim}") as update:
            result = check_every_tiebreak(game, claim, suite=suite, progress=update, **shared)
        print_either(as_json, result.to_json(), result)
        save_certificates([result], out)
        if report:
            write.write_report([result], report, command=line, suite_path=flags["--suite"])
        return exit_status([result])
    with progress("searching") as update:
        found = extreme_regret(game, goal=goal, beam=beam, progress=update, **shared)
    print_either(as_json, _document(found), found)
    if out:
        save_certificate(regret_certificate(found.run), out)
        note(f"wrote {out}: it shows that this regret is attained, not that it is optimal")
    if report:
        write.write_search_report(found, report, command=line)
    if found.optimal:
        return DONE
    advice = "try --beam 10 for a good bound, or use a smaller T or a larger budget"
    if beam is not None:
        advice = "a wider beam may do better, and a narrower one gets further in the same budget"
    note(f"undecided: {found.stopped}; {advice}")
    return UNDECIDED


def _document(found: Extreme) -> dict[str, Any]:
    return {
        "goal": found.goal,
        **outcome_fields(found),
        "choices": [action + 1 for action in found.choices],
        "curve": [[t, show(regret)] for t, regret in found.curve],
    }
