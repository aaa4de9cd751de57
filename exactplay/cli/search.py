"""`exactplay search`: the greatest or least regret over every tiebreak rule."""

import os
import shlex
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from exactplay.cli.options import (
    Algo,
    Alternate,
    CertificateOut,
    Dual,
    Dual2,
    Eta,
    Eta2,
    GameText,
    Horizon,
    Json,
    Literal,
    Opponent,
    ReportOut,
    Start,
    Start2,
    Suite,
    with_timeout,
)
from exactplay.cli.output import DONE, UNDECIDED, note, print_either, print_json, progress
from exactplay.dynamics.setup import Setup
from exactplay.forever.any_horizon import extreme_regret
from exactplay.numbers.parse import is_endless
from exactplay.numbers.text import show
from exactplay.search.budget import LAST_SECONDS
from exactplay.search.extreme import Extreme
from exactplay.support.deadline import NEVER, Deadline, OutOfTime
from exactplay.support.errors import InputError

if TYPE_CHECKING:
    from exactplay.claims.result import Result
    from exactplay.forever.result import Forever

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


@with_timeout
def command(
    game: GameText,
    start: Start = None,
    start2: Start2 = None,
    horizon: Horizon = "1000",
    algo: Algo = None,
    eta: Eta = "1",
    alternate: Alternate = False,
    dual: Dual = None,
    dual2: Dual2 = None,
    opponent: Opponent = None,
    eta2: Eta2 = None,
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
    deadline: Deadline = NEVER,
) -> int:
    """Find the greatest or least regret of a rule with ties, over every tiebreak.

    With -T inf, find FP's least regret for ever, or its worst limit of Reg(T)²/T.
    With --claim, look instead for a tiebreak that refutes the claim.
    """
    if (claim is not None or report) and is_endless(horizon):
        raise InputError("--claim and --report need a finite T; -T inf is for extreme regret")
    # A search has no use for NumPy's linear algebra, whose threads spin for a while as it loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if report:
        from exactplay.report import write

        write.require_report_path(report)
    flags = {"--algo": algo, "--start": start, "--start2": start2, "--dual": dual, "--dual2": dual2}
    flags |= {"--eta": None if eta == "1" else eta, "-T": horizon, "--beam": beam}
    flags |= {"--opponent": opponent, "--eta2": eta2}
    flags |= (
        {"--claim": claim, "--suite": str(suite) if suite else None} if claim else {"--goal": goal}
    )
    words = [word for pair in flags.items() if pair[1] for word in map(str, pair)]
    words += ["--alternate"] * alternate + ["--literal"] * literal
    line = shlex.join(["exactplay", "search", game, *words])
    setup: dict[str, Any] = {"start": start, "start2": start2, "T": horizon, "literal": literal}
    setup |= {"algo": algo, "eta": eta, "alternate": alternate, "dual": dual, "dual2": dual2}
    setup |= {"opponent": opponent, "eta2": eta2}
    if claim is not None:
        from exactplay.checking.every_tiebreak import decide, read_search
        from exactplay.cli.verdicts import exit_status

        if beam is not None:
            raise InputError("a beam skips tiebreaks, so it cannot decide a claim; drop --beam")
        target, chosen = read_search(game, claim, suite, **setup)
        with progress(f"searching for a refutation of {claim}") as update:
            result = decide(target, chosen, seconds, max_states, update, deadline)
        result, remark = _save_verdict(result, chosen, out, deadline) if out else (result, None)
        print_either(as_json, result.to_json(), result)
        if remark:
            note(remark)
        if report:
            write.write_report([result], report, command=line, suite_path=flags["--suite"])
        return exit_status([result])
    budgets: dict[str, Any] = {"seconds": seconds, "max_states": max_states, "beam": beam}
    found = _searched(game, goal, as_json, timeout=deadline, **budgets, **setup)
    if not isinstance(found, Extreme):
        return _tell_for_ever(found, out, as_json)
    found, remark = _save_extreme(found, out, deadline) if out else (found, None)
    print_either(as_json, _document(found), found)
    if remark:
        note(remark)
    if report:
        write.write_search_report(found, report, command=line)
    if found.optimal:
        return DONE
    advice = "try --beam 10 for a good bound, or use a smaller T or a larger budget"
    if beam is not None:
        advice = "a wider beam may do better, and a narrower one gets further in the same budget"
    note(f"undecided: {found.stopped}; {advice}")
    return UNDECIDED


def _searched(game: str, goal: str, as_json: bool, **options: Any) -> "Extreme | Forever":
    try:
        with progress("searching") as update:
            return extreme_regret(game, goal=goal, progress=update, **options)
    except OutOfTime as error:
        if as_json:
            print_json({"goal": goal, "regret": None, "optimal": False, "stopped": str(error)})
        raise


def _tell_for_ever(found: "Forever", out: Path | None, as_json: bool) -> int:
    print_either(as_json, {"goal": found.goal, **found.to_json()}, found)
    if out and found.certificate:
        found.save(out)
        more = ", and that it is optimal" if found.evidence == "certificate" else " only"
        note(f"wrote {out}: it shows what this tiebreak attains for ever{more}")
    elif out:
        note(f"note: no tiebreak was found, so {out} was not written")
    if found.optimal:
        return DONE
    note(f"undecided: {found.stopped}")
    return UNDECIDED


def _save_extreme(found: Extreme, out: Path, deadline: Deadline) -> tuple[Extreme, str]:
    """Write the strongest certificate that fits, and say what it shows."""
    from exactplay.certificates.tables import optimum_certificate
    from exactplay.certificates.write import NotCertified, regret_certificate, save_certificate

    reason = "the search is incomplete"
    if found.optimal:
        try:
            with progress("certifying") as update:
                save_certificate(deadline.run(lambda: optimum_certificate(found, update)), out)
            shows = "this regret is attained, and that it is optimal"
            return replace(found, is_certified=True), f"wrote {out}: it shows that {shows}"
        except NotCertified as error:
            reason = f"the table of states does not fit: {error}"
        except OutOfTime as error:
            reason = f"{error} while drawing up the table of states"
        except KeyboardInterrupt:
            reason = "drawing up the table of states was interrupted"
    try:
        attained = deadline.later(LAST_SECONDS).run(lambda: regret_certificate(found.searched))
        save_certificate(attained, out)
    except (NotCertified, OutOfTime) as error:
        return found, f"note: {out} was not written, because {error}"
    shows = "this regret is attained, not that it is optimal"
    return found, f"wrote {out}: it shows that {shows}; {reason}"


def _save_verdict(
    result: "Result", setup: Setup, out: Path, deadline: Deadline
) -> tuple["Result", str]:
    """Write what backs a verdict, or say why there is nothing."""
    from exactplay.certificates.write import NotCertified, save_certificate
    from exactplay.checking.tiebreak_proof import proof_certificate

    if result.witness:
        result.witness.save(out)
        return result, f"wrote the certificate for {result.id} to {out}"
    if result.verdict != "proved":
        return result, f"note: there is no witness, so {out} was not written"
    try:
        with progress("certifying") as update:
            proof = deadline.run(lambda: proof_certificate(result.claim, setup, update))
        save_certificate(proof, out)
    except (NotCertified, OutOfTime) as error:
        return result, f"note: this proof cannot be certified, so {out} was not written: {error}"
    remark = f"wrote {out}: it shows that {result.id} holds under every tiebreak"
    return replace(result, evidence="certificate"), remark


def _document(found: Extreme) -> dict[str, Any]:
    return {
        "goal": found.goal,
        **found.to_json(),
        **({"opponent": found.opponent} if found.opponent else {}),
        "choices": [action + 1 for action in found.choices],
        "curve": [[t, show(regret)] for t, regret in found.curve],
    }
