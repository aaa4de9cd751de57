"""The report of a whole audit: a short part for authors, and then the detail, folded away."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from exactplay.claims.result import Result
from exactplay.figures.figure import Figure, Plot
from exactplay.report.brief import brief_witness
from exactplay.report.definitions import definitions, meanings, rules_played, written_by
from exactplay.report.document import (
    BREAK,
    Block,
    Bullets,
    Fold,
    Heading,
    Line,
    Paragraph,
    Picture,
    Pictures,
    Span,
    Table,
    capital,
    labelled,
    listed,
)
from exactplay.report.findings import changes, finding, formulas, rests_on, with_verdicts
from exactplay.report.inline import prose
from exactplay.report.markdown import markdown
from exactplay.report.opening import opening
from exactplay.report.section import (
    Context,
    anchor,
    name_of,
    outcome,
    reproduction,
    section,
    title_of,
)
from exactplay.support.errors import ExactplayError
from exactplay.support.release import RELEASE

if TYPE_CHECKING:
    from exactplay.auditing.audit import Audit

Drawn = Mapping[tuple[str, int], bytes | str]
_BACKING = {
    "coq": "Coq",
    "certificate": "a certificate that a separate program verifies",
    "search": "a complete search, with no certificate",
    "solver": "a solver alone, with no certificate",
}


def overview(audit: "Audit", certificates: str, drawn: Drawn) -> Iterator[Block]:
    """The whole report. `certificates` is the folder that holds them."""
    yield Heading(1, f"Audit: {audit.suite.title}")
    yield from _main_part(audit, drawn)
    yield from _detail(audit, certificates, drawn)
    yield written_by()


def erratum(audit: "Audit") -> Iterator[Block]:
    """The main part alone. Only findings make it a list of corrections."""
    kind = "Corrections to" if audit.findings else "Statements checked in"
    yield Heading(1, f"{kind} “{audit.suite.title}”")
    yield from (main := list(_main_part(audit, {})))
    rounded = " A decimal marked ≈ is for display." * ("≈" in markdown(main))
    yield labelled("How this was checked", " ".join(_checks(audit.results)) + rounded)
    if audit.findings and not audit.suite.notation:
        yield from _settings(audit.results)


def _checks(results: Sequence[Result]) -> Iterator[str]:
    yield f"exactplay {RELEASE} replayed, exactly, each counterexample that has a certificate."
    if bare := [name_of(r) for r in results if r.verdict == "refuted" and not r.certificate]:
        yield f"There is none for {listed(bare)}."
    if proofs := Counter(r.evidence for r in results if r.verdict == "proved"):
        kinds = [f"{proofs[kind]} by {words}" for kind, words in _BACKING.items() if proofs[kind]]
        yield f"Proofs cover only the sizes named, and were checked by machine: {listed(kinds)}."
    yield "The readings, the statuses and the arguments in words were not checked by machine."
    yield "The full audit has each statement as it was checked, with its hypotheses."


def _settings(results: Sequence[Result]) -> Iterator[Block]:
    """The hypotheses of what stands, where the suite has no notation to fix its setting."""
    sources: dict[str, list[str]] = {}
    for result in results:
        if result.ok and (hypotheses := "; ".join(result.claim.hypotheses())):
            sources.setdefault(hypotheses, []).append(title_of(result))
    if sources:
        yield Paragraph(["What is marked proved or held was checked under these hypotheses only."])
        yield Bullets([prose(f"{', '.join(names)}: {under}.") for under, names in sources.items()])


def _main_part(audit: "Audit", drawn: Drawn) -> Iterator[Block]:
    suite, results = audit.suite, audit.results
    yield from (Paragraph(with_verdicts(text, results)) for text in opening(audit))
    if suite.citation:
        yield labelled("Source", suite.citation)
    body = [*_body(audit, drawn)]
    if suite.notation:
        yield Heading(2, "Notation", "notation")
        yield from (Paragraph(with_verdicts(text, results)) for text in suite.notation)
    else:
        statements = " ".join(r.claim.statement + " ".join(r.claim.hypotheses()) for r in results)
        yield from definitions(rules_played(results), markdown(body) + statements)
    yield from body


def _body(audit: "Audit", drawn: Drawn) -> Iterator[Block]:
    suite, results = audit.suite, audit.results
    if audit.findings:
        yield Heading(2, "What to change", "changes")
        yield from changes(audit)
        yield from rests_on(audit)
        yield Heading(2, "Findings", "findings")
    else:
        yield Heading(2, "Verdicts", "verdicts")
        yield _table(results)
    for index, one in enumerate(audit.findings, 1):
        yield from finding(one, index, results)
        for figure in _figures(audit) if drawn else ():
            if figure.name == one.finding.figure:
                yield from _shown(figure, drawn)
    yield from _counterexamples(audit)
    for title, paragraphs in suite.notes:
        yield Heading(2, title)
        yield from (Paragraph(with_verdicts(text, results)) for text in paragraphs)


def _counterexamples(audit: "Audit") -> Iterator[Block]:
    """Refutations that no finding shows. Where there are findings, printed forms are theirs."""
    shown = [one.refutation for one in audit.findings if one.kind == "false"]
    left = [
        result
        for result in audit.results
        if result.verdict == "refuted" and result not in shown
        if not (audit.suite.findings and result.claim.printed) or result in audit.unexpected
    ]
    if left:
        yield Heading(2, "Counterexamples", "counterexamples")
    for result in left:
        yield Heading(3, title_of(result))
        if audit.findings:
            yield labelled("Statement", *prose(result.claim.statement))
        yield from brief_witness(result)


def _table(results: Sequence[Result]) -> Table:
    rows: list[list[Line]] = []
    for result in sorted(results, key=lambda result: not result.claim.main):
        name: Line = [Span("link", result.id, f"#{anchor(result)}")]
        if result.claim.source:
            name = [Span("strong", capital(result.claim.source)), BREAK, *name]
        scope = prose(outcome(result).removeprefix(result.verdict))
        rows.append(
            [name, [Span("verdict", result.verdict), *scope], prose(result.claim.statement)]
        )
    return Table([["Result"], ["Verdict"], ["Statement"]], rows, wordy=True)


def _detail(audit: "Audit", certificates: str, drawn: Drawn) -> Iterator[Block]:
    suite, results = audit.suite, audit.results
    shown = frozenset(latex for one in audit.findings for latex in formulas(one))
    filed = {result.id: Path(certificates, f"{result.id}.json") for result in results}
    context = Context(results, suite.path, None, filed, shown)
    yield Heading(2, "The detail", "detail")
    yield meanings(results)
    if suite.readings:
        yield Fold(["How the source is read"], [Bullets([prose(text) for text in suite.readings])])
    placed = {one.finding.figure for one in audit.findings}
    figures = [figure for figure in _figures(audit) if figure.name not in placed]
    if figures and drawn:
        yield Fold(["Figures"], [block for figure in figures for block in _shown(figure, drawn)])
    groups = {"Statements": [result for result in results if not result.claim.printed]}
    groups["Printed forms, each on one reading"] = [r for r in results if r.claim.printed]
    for name, group in groups.items():
        folds = [
            Fold(
                [Span("verdict", result.verdict), f" {_subject(result, audit)}"],
                [
                    *section(result, context),
                    *_bearing(result, audit),
                    *reproduction(result, context),
                ],
                anchor(result),
            )
            for result in group
        ]
        if folds:
            yield Fold([f"{name} ({len(folds)})"], folds)


def _subject(result: Result, audit: "Audit") -> str:
    """What a verdict is on, which may not be the paper's result as it was meant."""
    claim = result.claim
    if not (claim.source and audit.suite.findings):
        return title_of(result)
    faulted = {r.claim.source for one in audit.findings for r in one.results if r.claim.printed}
    upheld = [one.refutation for one in audit.findings if one.kind == "false"]
    if not claim.printed:
        form = "replacement for {}" if claim.source in faulted else "{}"
    else:
        form = "{} as printed" if result in upheld else "strict reading of {}"
    return f"{form.format(claim.source)} ({result.id})"


def _bearing(result: Result, audit: "Audit") -> Iterator[Block]:
    """A verdict is on one wording, so the status of the paper's result is put beside it."""
    links: list[str | Span] = []
    for index, one in enumerate(audit.findings, 1):
        if result in one.results:
            links += [Span("link", capital(one.source), f"#finding-{index}"), f": {one.status}. "]
    if links:
        yield labelled("Status in the paper", *links)
    elif result.claim.printed and result.verdict == "refuted" and audit.suite.findings:
        yield labelled("Status in the paper", "No finding is drawn from this.")


def _figures(audit: "Audit") -> list[Figure]:
    return [figure for figure in audit.suite.figures if isinstance(figure, Figure)]


def plots_of(audit: "Audit") -> dict[tuple[str, int], Plot]:
    """What the report shows, by figure and number."""
    figures = [] if audit.quick else _figures(audit)
    return {(f.name, index): plot for f in figures for index, plot in enumerate(f.plots, 1)}


def draw(plot: Plot) -> bytes | str:
    """A plot as SVG, or why it was not drawn: the verdicts are still worth writing."""
    from exactplay.figures.canvas import render
    from exactplay.figures.plots import drawing_of

    try:
        return render([drawing_of(plot)])
    except ExactplayError as error:
        return str(error)


def _shown(figure: Figure, drawn: Drawn) -> Iterator[Block]:
    pictures = []
    for index, plot in enumerate(figure.plots, 1):
        if isinstance(svg := drawn[figure.name, index], str):
            yield Paragraph([f"Plot {index} of {figure.name} was not drawn: {svg}."])
        else:
            description = f"{plot.kind} plot: {plot.title or figure.name}"
            pictures.append(Picture(f"figures/{figure.name}-{index}.svg", description, svg))
    if pictures:
        yield Pictures(pictures, prose(figure.caption))
