"""The report of a whole audit: its conclusion, one table, and then the detail."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from exactplay.claims.result import Result
from exactplay.figures.figure import Figure
from exactplay.report.conclusion import conclusion
from exactplay.report.document import (
    BREAK,
    Block,
    Bullets,
    Heading,
    Line,
    Paragraph,
    Picture,
    Pictures,
    Span,
    Table,
    labelled,
    prose,
)
from exactplay.report.section import anchor, repair_of, support
from exactplay.support.errors import ExactplayError

if TYPE_CHECKING:
    from exactplay.auditing.audit import Audit

NOT_DRAWN = "No figures or pictures were drawn."
_CONVENTIONS = (
    "Rounds are t = 0, …, T and actions count from 1. A superscript is a round and a subscript an "
    "action. The row player maximises xᵀAy; in RPS, action i + 1 beats action i by the weight aᵢ.",
    "y⁰ = 0 and yᵗ⁺¹ = yᵗ + ηAxᵗ, with η = 1 for Fictitious Play (fp). The start x⁰ is given. "
    "After it, fp plays an action with the largest yᵢ, and Gradient Descent (gd) the strategy "
    "nearest to y. The greedy variant (pgd) plays the strategy nearest to xᵗ + ηAxᵗ.",
    "The energy of fp is Ψ(y) = max yᵢ. That of gd is φ*(y), the greatest ⟨x, y⟩ − ½‖x‖² over "
    "strategies x. Reg(T) adds both players' regrets over rounds 0 to T.",
    "Arithmetic is exact. A decimal marked ≈ or a figure is for display, and decides nothing.",
    "Proved means true over the stated scope and says nothing outside it. Held means true in the "
    "cases examined, which is not a proof. Refuted means false. Untested means that the "
    "statement's condition never came up, and undecided that a limit was reached.",
)


def conventions(readings: Sequence[str] = ()) -> Iterator[Block]:
    """The toolkit's conventions, then a suite's readings of its paper."""
    yield Heading(2, "Conventions", "conventions")
    yield Bullets([prose(text) for text in _CONVENTIONS])
    if readings:
        yield Heading(3, "How the paper is read", "readings")
        yield Bullets([prose(text) for text in readings])


def opening(audit: "Audit") -> list[str]:
    """The conclusion, then any surprise, then what a quick audit left out."""
    paragraphs = conclusion(audit.results)
    if audit.unexpected:
        found = ", ".join(f"{result.id} ({result.verdict})" for result in audit.unexpected)
        paragraphs.append(f"Not the verdict that the suite expects: {found}.")
    if audit.quick:
        paragraphs.append(" ".join(["This was a quick audit.", *audit.left_out, NOT_DRAWN]))
    return paragraphs


def overview(audit: "Audit", sections: Mapping[str, Sequence[Block]]) -> Iterator[Block]:
    """The whole report, given each result's section by its id."""
    suite, results = audit.suite, audit.results
    refuted = [result for result in results if result.verdict == "refuted"]
    parts = {
        "Verdicts": list(_table(results)),
        "Counterexamples": [block for result in refuted for block in sections[result.id]],
        "Figures": [
            block
            for figure in suite.figures
            if isinstance(figure, Figure) and not audit.quick
            for block in _figure(figure)
        ],
        "Other statements": [b for r in results if r.verdict != "refuted" for b in sections[r.id]],
    }
    parts = {name: blocks for name, blocks in parts.items() if blocks}
    yield Heading(1, f"Audit: {suite.title}")
    yield from (Paragraph(prose(text)) for text in opening(audit))
    if suite.citation:
        yield labelled("Source", suite.citation)
    links = [Span("link", name, f"#{_slug(name)}") for name in (*parts, "Conventions")]
    yield Paragraph([piece for link in links for piece in (" · ", link)][1:])
    for name, blocks in parts.items():
        yield Heading(2, name, _slug(name))
        yield from blocks
    yield from conventions(suite.readings)


def _slug(name: str) -> str:
    return name.lower().replace(" ", "-")


def _table(results: Sequence[Result]) -> Iterator[Block]:
    forms: dict[str, list[Result]] = {result.id: [] for result in results}
    for result in results:
        if result.claim.printed:
            forms[(repair_of(result, results) or result).id].append(result)
    heads = [result for result in results if forms[result.id] or not result.claim.printed]
    heads.sort(key=lambda result: (not result.claim.main, not forms[result.id]))
    header = ["Result", "As printed", "Repair, or statement", "Verdict and scope"]
    rows = [_row(result, forms[result.id]) for result in heads]
    if any(forms.values()):
        yield Paragraph(
            [
                "Main theorems come first, then results whose printed form was examined on its "
                "own. A dash means that there is no separate printed form. The last column is "
                "about the statement beside it, under the hypotheses that its link leads to."
            ]
        )
    else:
        header, rows = ["Result", "Statement", header[-1]], [[row[0], *row[2:]] for row in rows]
    yield Table([[name] for name in header], rows, wordy=True)


def _row(result: Result, forms: Sequence[Result]) -> list[Line]:
    name: list[str | Span] = [Span("link", result.id, f"#{anchor(result)}")]
    if result.claim.source:
        name = [Span("strong", result.claim.source), BREAK, *name]
    printed: list[str | Span] = []
    for form in forms:
        part = form.id.removeprefix(result.id).removesuffix("printed").strip(".")
        bare = "bare state" if form.witness and form.witness.bare else None
        flaw = form.claim.flaw if form.verdict == "refuted" else None
        remarks = ", ".join(filter(None, [f"({part})" if part else flaw, bare]))
        printed += [BREAK, Span("verdict", form.verdict, f"#{anchor(form)}"), f" {remarks}"]
    if result.claim.printed:
        return [name, printed[1:], ["No repair was examined."], ["—"]]
    verdict: Line = [Span("verdict", result.verdict), " ", *prose(support(result))]
    return [name, printed[1:] or ["—"], prose(result.claim.statement), verdict]


def _figure(figure: Figure) -> Iterator[Block]:
    from exactplay.figures.canvas import render
    from exactplay.figures.plots import drawing_of

    pictures = []
    for index, plot in enumerate(figure.plots, 1):
        try:
            svg = render([drawing_of(plot)])
        except ExactplayError as error:
            # The verdicts do not depend on a figure, so they are still worth writing.
            yield Paragraph([f"Plot {index} of {figure.name} was not drawn: {error}."])
        else:
            description = f"{plot.kind} plot: {plot.title or figure.name}"
            pictures.append(Picture(f"figures/{figure.name}-{index}.svg", description, svg))
    if pictures:
        yield Pictures(pictures, prose(figure.caption))
