"""One result as a section: the statement, its verdict, and whatever backs that."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from exactplay.certificates.write import Certificate, certificate_text
from exactplay.claims.result import Result, Witness
from exactplay.report.document import (
    Block,
    Formula,
    Heading,
    Line,
    Listing,
    Paragraph,
    Span,
    counted,
    labelled,
    prose,
)
from exactplay.report.evidence import evidence

FLAWS = {"slip": "a slip of the pen", "gap": "a gap in the proof"}
_LONGEST_COMMAND = 2_000


@dataclass(frozen=True)
class Context:
    """What surrounds a section.

    `pictures` starts the path of each drawing, and None draws nothing. With `certificates`, that
    folder holds them; without it they are shown in place.
    """

    results: Sequence[Result]
    suite_path: str | None
    pictures: str | None
    certificates: str | None = None


def anchor(result: Result) -> str:
    """The name by which links find a result's section."""
    return f"claim-{result.id}"


def name_of(result: Result) -> str:
    """How a sentence refers to a result: by its place in the paper, if it has one."""
    return result.claim.source or result.id


def repair_of(result: Result, results: Sequence[Result]) -> Result | None:
    """The result on `X`, for `X.printed` or `X.part.printed`."""
    standing = {other.id: other for other in results if not other.claim.printed}
    name = result.id if result.claim.printed else ""
    while name := name.rpartition(".")[0]:
        if name in standing:
            return standing[name]
    return None


def support(result: Result) -> str:
    """What a verdict rests on. Only `proved` is ever worded as a proof."""
    parts = [result.scope, result.note]
    if result.verdict == "held":
        count = f"in {counted(result.checked, 'case')} examined, which is not a proof"
        remarks = (result.note or "").split("; ")
        parts = [count, result.scope, *(text for text in remarks if text != "not proved")]
    elif result.verdict == "refuted" and result.claim.contrary:
        # The note only repeats the contrary, which has a paragraph of its own.
        parts = ["its contrary is proved", result.scope]
    elif result.witness and result.witness.bare:
        parts.insert(0, "at a bare state, which no run is known to reach")
    elif result.witness and result.claim.on == "game":
        parts.insert(0, f"by the game {result.witness.setup.game}")
    elif result.witness and result.claim.on != "loop":
        parts.insert(0, f"at t = {result.witness.t:,} on {result.witness.setup.game}")
    return "; ".join(filter(None, parts))


def verdict_line(result: Result) -> Line:
    """The verdict, then its scope or count."""
    text = support(result)
    return [Span("verdict", result.verdict), *prose(f" ({text})" if text else "")]


def section(result: Result, context: Context, level: int) -> Iterator[Block]:
    """Everything that a report says about one result."""
    claim, witness = result.claim, result.witness
    title = f"{claim.source} ({claim.id})" if claim.source else claim.id
    yield Heading(level, title[0].upper() + title[1:] if claim.source else title, anchor(result))
    yield labelled("As printed" if claim.printed else "Statement", *prose(claim.statement))
    if claim.latex:
        yield Formula(claim.latex)
    if hypotheses := claim.hypotheses():
        name = "Examined for" if claim.contrary else "Hypotheses"
        yield labelled(name, *prose("; ".join(hypotheses) + "."))
    flawed = claim.flaw and result.verdict == "refuted"
    kind = f" It is classed as {FLAWS[claim.flaw or '']}." if flawed else ""
    yield labelled("Verdict", *verdict_line(result), f".{kind}")
    if claim.contrary:
        yield labelled("Contrary statement", *prose(claim.contrary))
    if claim.remark:
        yield labelled("Remark", *prose(claim.remark))
    if call := result.details.get("closest"):
        sides = ", with sides {left} and {right}, in {setup}.".format(**call)
        yield labelled("Nearest to failing", Span("code", call["comparison"]), sides)
    if witness:
        stem = None if context.pictures is None else context.pictures + result.id
        yield from evidence(witness, claim.on, stem)
    if repair := repair_of(result, context.results):
        name_link = Span("link", repair.id, f"#{anchor(repair)}")
        yield labelled("Repair", *prose(repair.claim.statement))
        if repair.claim.latex:
            yield Formula(repair.claim.latex)
        yield Paragraph(
            ["The verdict on the repair, ", name_link, ", is ", *verdict_line(repair), "."]
        )
    if witness or (claim.contrary and result.verdict == "refuted"):
        yield from _reproduction(result, context)


def _reproduction(result: Result, context: Context) -> Iterator[Block]:
    suite = f" --suite {shlex.quote(context.suite_path)}" if context.suite_path else ""
    witness, name = result.witness, shlex.quote(result.id)
    if witness and result.claim.finite:
        commands = (
            [] if witness.bare else [f"check {witness.setup.arguments()} --claim {name}{suite}"]
        )
    else:
        commands = [f"prove {name}{suite}"]
    filed = f"{context.certificates}/{result.id}.json" if witness and context.certificates else None
    commands += [f"verify {shlex.quote(filed)}"] if filed else []
    yield from reproduce([f"exactplay {command}" for command in commands])
    if witness:
        yield from _certificate(witness, filed)


def reproduce(commands: Sequence[str]) -> Iterator[Block]:
    """The commands that are short enough to copy."""
    if short := [command for command in commands if len(command) <= _LONGEST_COMMAND]:
        yield Paragraph([Span("strong", "To reproduce:")])
        yield Listing("\n".join(short))
    if len(short) < len(commands):
        yield Paragraph(["The command for this run is too long to show; see the certificate."])


def _certificate(witness: Witness, filed: str | None) -> Iterator[Block]:
    limit = "The verifier confirms the run and the comparisons; that they contradict the wording "
    limit += "is for the reader to judge."
    where: Line = [Span("link", filed, filed), ". "] if filed else []
    yield labelled("Certificate", *where, limit)
    yield shown_certificate(witness.certificate)


def shown_certificate(certificate: Certificate) -> Listing:
    """A certificate in full, folded away."""
    summary = "The certificate in full, for exactplay verify"
    return Listing(certificate_text(certificate).rstrip(), summary)
