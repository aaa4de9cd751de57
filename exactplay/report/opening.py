"""The first screen of an audit: whether the main results stand, why not, and what is new."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from exactplay.auditing.findings import CLASSES, VERDICT_OF
from exactplay.auditing.reliance import Reliance
from exactplay.report.conclusion import conclusion, main_news, main_results
from exactplay.report.document import capital, counted, listed
from exactplay.report.section import name_of, outcome

if TYPE_CHECKING:
    from exactplay.auditing.audit import Audit

NOT_DRAWN = "No plots were drawn."


def opening(audit: "Audit") -> list[str]:
    """Paragraphs, in which [[id]] stands for a verdict.

    The suite's own summary was written for the verdicts that it expects, so a surprise hides it.
    """
    if audit.findings:
        paragraphs = list(filter(None, [" ".join(_main(audit))]))
    else:
        paragraphs = conclusion(audit.results)
    if audit.unexpected:
        found = ", ".join(f"{result.id} ({result.verdict})" for result in audit.unexpected)
        paragraphs.append(f"Not the verdict that the suite expects: {found}.")
    elif all(one.kind == one.finding.kind for one in audit.findings):
        paragraphs += audit.suite.summary
    if audit.findings:
        tally = Counter(one.status for one in audit.findings)
        classes = "; ".join(f"{count} {status}" for status, count in tally.items())
        paragraphs.append(f"The audit has {counted(len(audit.findings), 'finding')}: {classes}.")
    if audit.quick:
        paragraphs.append(" ".join(["This was a quick audit.", *audit.left_out, NOT_DRAWN]))
    return paragraphs


def spelt_out(text: str, audit: "Audit") -> str:
    """A paragraph for a terminal, with the verdicts written in."""
    return VERDICT_OF.sub(lambda name: outcome(audit.results[name[1]]), text)


def _main(audit: "Audit") -> Iterator[str]:
    # A printed form counts against a theorem only if a finding calls it false.
    upheld = [one.refutation for one in audit.findings if one.kind == "false"]
    main = [r for r in main_results(audit.results) if not r.claim.printed or r in upheld]
    reliance = Reliance(audit.suite.cites, audit.findings)
    if main:
        yield main_news(main)
    for result in main:
        name = name_of(result) + " as printed" * result.claim.printed
        verb = "" if result.verdict == "held" else "is "
        text = f"{capital(name) if result.claim.source else name} {verb}{outcome(result)}"
        grounds = [
            f"on {listed(names)}, which {'are' if len(names) > 1 else 'is'} {kind}"
            for kind in CLASSES
            if (names := [r for r in reliance.faults_behind(name) if reliance.faults[r] == kind])
        ]
        if grounds:
            text += ", but" if result.verdict == "proved" else ", and"
            text += f" its printed proof rests {', and '.join(grounds)}"
        yield f"{text}."
    if any(result.claim.source and not result.claim.printed for result in main):
        yield "The full audit shows each theorem in the form in which the machine checked it."
