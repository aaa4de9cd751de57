"""The part of an audit that an author reads: what to change, what rests on it, and why."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from exactplay.auditing.findings import PROVED_ANEW, STATUSES, VERDICT_OF, Judged
from exactplay.auditing.reliance import Reliance
from exactplay.claims.result import Result
from exactplay.figures.diagram import lay_out
from exactplay.report.brief import brief_witness
from exactplay.report.document import (
    Block,
    Change,
    Graph,
    Heading,
    Line,
    Paragraph,
    Span,
    Table,
    capital,
    labelled,
    listed,
)
from exactplay.report.inline import prose
from exactplay.report.section import anchor, outcome

if TYPE_CHECKING:
    from exactplay.auditing.audit import Audit

_MEANINGS = {
    "false": "a counterexample meets every hypothesis, on the kindest reading that still serves "
    "the authors' later proofs",
    PROVED_ANEW: "the printed proof has a gap, and a machine has checked another for every n",
    "unproved": "the argument has a gap, but the statement is not refuted",
    "wording": "a slip or an ambiguity, whose intended reading is true",
}
_STANDS = " the full audit proves the result without the fault, over a stated scope."
_UNSUPPORTED = "The suite expects this to be false, but this audit did not refute it."


def with_verdicts(text: str, results: Sequence[Result]) -> list[str | Span]:
    """A suite's prose, in which [[id]] becomes that claim's verdict and a link to it."""
    by_id = {result.id: result for result in results}
    line: list[str | Span] = []
    for index, piece in enumerate(VERDICT_OF.split(text)):
        line += [_linked(by_id[piece])] if index % 2 else prose(piece)
    return line


def _linked(result: Result) -> Span:
    return Span("link", outcome(result), f"#{anchor(result)}")


def changes(audit: "Audit") -> Iterator[Block]:
    """One line for each finding."""
    rows: list[list[Line]] = [
        [
            [Span("link", capital(one.source), f"#finding-{index}")],
            [Span("verdict", one.status)],
            with_verdicts(one.finding.change if _is_upheld(one) else _UNSUPPORTED, audit.results),
        ]
        for index, one in enumerate(audit.findings, 1)
    ]
    yield Table([["Result"], ["Status"], ["Change"]], rows, wordy=True)
    used = [kind for kind in STATUSES if any(one.status == kind for one in audit.findings)]
    key = [(Span("strong", f"{capital(kind)}:"), f" {_MEANINGS[kind]}. ") for kind in used]
    yield Paragraph([piece for pair in key for piece in pair])


def _is_upheld(one: Judged) -> bool:
    return one.kind == one.finding.kind


def rests_on(audit: "Audit") -> Iterator[Block]:
    """The root causes and all that they reach, if any proof cites a faulty result."""
    reliance = Reliance(audit.suite.cites, audit.findings)
    if not reliance.arrows:
        return
    names = {name for arrow in reliance.arrows for name in arrow}
    statuses = {name: _status(name, audit) for name in names}
    citing = {source for source, _ in reliance.arrows}
    reach = " ".join(
        f"{capital(root)} reaches "
        f"{listed([name for name in reliance.reached_by(root) if name not in citing])}."
        for root in reliance.roots
    )
    yield Heading(2, "What rests on what", "rests-on")
    yield Graph(lay_out(reliance.arrows, statuses, reliance.roots), "figures/rests-on.svg", reach)
    text = "An arrow leads to a printed proof that uses the result, and a heavy box is a root "
    text += f"cause. {reach} A fault whose repair serves the later proofs is left out. "
    stands: list[str | Span] = [Span("strong", "Stands:"), _STANDS]
    yield Paragraph([text, *stands * ("stands" in statuses.values())])


def _status(name: str, audit: "Audit") -> str:
    if one := next((one for one in audit.findings if one.source == name), None):
        return one.status
    verdicts = {result.verdict for result in audit.results if result.claim.source == name}
    return "stands" if verdicts == {"proved"} else "no finding"


def formulas(one: Judged) -> tuple[str, str]:
    """What is printed and what replaces it; by default, the `latex` of its claims."""
    if not _is_upheld(one):
        return "", ""
    printed = [r.claim.latex for r in one.results if r.claim.printed]
    standing = [r.claim.latex for r in one.standing if printed]
    return (
        one.finding.printed or next(filter(None, printed), ""),
        one.finding.replacement or next(filter(None, standing), ""),
    )


def finding(one: Judged, index: int, results: Sequence[Result]) -> Iterator[Block]:
    """Where it is, the correction, the reading taken, and a counterexample if it is false."""
    declared, (printed, replacement) = one.finding, formulas(one)
    place = f", {declared.place}" if declared.place else ""
    yield Heading(3, f"{capital(one.source)}{place}: {one.status}", f"finding-{index}")
    if not _is_upheld(one):
        yield Paragraph([_UNSUPPORTED])
        return
    if not printed and one.kind == "false" and one.refutation:
        yield labelled("As printed", *prose(one.refutation.claim.statement))
    if printed or replacement:
        yield Change(printed, replacement)
    if declared.text:
        yield Paragraph(with_verdicts(declared.text, results))
    if declared.reading:
        yield labelled("Reading", *with_verdicts(declared.reading, results))
    if one.kind == "false" and one.refutation:
        yield from brief_witness(one.refutation)
    if declared.uses:
        yield labelled("Later uses", *with_verdicts(declared.uses, results))
    said = VERDICT_OF.findall(f"{declared.text} {declared.reading} {declared.uses}")
    for result in one.standing:
        if result.id not in said:
            statement = prose(result.claim.statement)
            yield labelled("Also checked", *statement, " (", _linked(result), ")")
