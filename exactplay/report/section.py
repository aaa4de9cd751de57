"""One result as a section: the statement, its verdict, and whatever backs that."""

import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from exactplay.auditing.findings import FLAWS, repair_of
from exactplay.certificates.write import Certificate, certificate_text
from exactplay.claims.result import Result
from exactplay.report.document import (
    Block,
    Bullets,
    Formula,
    Line,
    Listing,
    Paragraph,
    Span,
    capital,
    counted,
    labelled,
)
from exactplay.report.evidence import evidence
from exactplay.report.inline import prose
from exactplay.report.proof import written_proof

_SIZES = re.compile(r"(every n|n = [0-9.]+(, [0-9.]+)*)(?=[,;]|$)")
_LONGEST_COMMAND = 2_000


@dataclass(frozen=True)
class Context:
    """What surrounds a section.

    `pictures` starts the path of each drawing, and None draws nothing. `certificates` has the file
    of each one that is saved, by its claim's id. The formulas in `shown` appear elsewhere.
    """

    results: Sequence[Result]
    suite_path: str | None
    pictures: str | None
    certificates: Mapping[str, Path]
    shown: frozenset[str] = frozenset()


def anchor(result: Result) -> str:
    """The name by which links find a result's section."""
    return f"claim-{result.id}"


def name_of(result: Result) -> str:
    """How a sentence refers to a result: by its place in the paper, if it has one."""
    return result.claim.source or result.id


def title_of(result: Result) -> str:
    """The heading of a result's section."""
    return f"{capital(result.claim.source)} ({result.id})" if result.claim.source else result.id


def short_scope(result: Result) -> str:
    """The sizes that a proof covers. The rest of its scope repeats the claim's hypotheses."""
    sizes = _SIZES.match(result.scope or "")
    return sizes[0] if sizes else result.scope or ""


def outcome(result: Result) -> str:
    """The verdict in a few words."""
    if result.verdict == "held":
        return f"held in {counted(result.checked, 'case')}, which is not a proof"
    if result.verdict != "proved" or not result.scope:
        return result.verdict
    return f"proved {'in Coq ' * ('coq' in result.details)}for {short_scope(result)}"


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
        parts.insert(0, "at a state that no run is known to reach")
    elif result.witness and result.claim.on == "game":
        parts.insert(0, f"by the game {result.witness.setup.game}")
    elif result.witness and result.claim.on != "loop":
        parts.insert(0, f"at t = {result.witness.t:,} on {result.witness.setup.game}")
    return "; ".join(filter(None, parts))


def verdict_line(result: Result) -> Line:
    """The verdict, then its scope or count."""
    text = support(result)
    return [Span("verdict", result.verdict), *prose(f" ({text})" if text else "")]


def section(result: Result, context: Context) -> Iterator[Block]:
    """Everything that a report says about one result, but for its heading and its commands."""
    claim, witness = result.claim, result.witness
    yield labelled("Statement", *prose(claim.statement))
    if claim.latex and claim.latex not in context.shown:
        yield Formula(claim.latex)
    if hypotheses := claim.hypotheses():
        name = "Examined for" if claim.contrary else "Hypotheses"
        yield labelled(name, *prose("; ".join(hypotheses) + "."))
    flawed = claim.flaw and result.verdict == "refuted"
    kind = f" It is classed as {FLAWS[claim.flaw or '']}." if flawed else ""
    yield labelled("Verdict", *verdict_line(result), f".{kind}")
    yield from _proof(result)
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
        yield labelled("Compare", name_link, f" ({outcome(repair)}).")


def _proof(result: Result) -> Iterator[Block]:
    if coq := result.details.get("coq"):
        judge = " says what follows. That it agrees with the statement is for the reader to judge."
        yield labelled("In Coq", Span("code", coq["theorem"]), judge)
        yield Listing(coq["statement"], language="coq")
    elif result.theorem:
        yield from written_proof(result.theorem)
    elif lines := result.details.get("proof"):
        yield Paragraph([Span("strong", "The proof uses:")])
        yield Bullets([prose(line) for line in lines])


def commands_for(result: Result, context: Context) -> list[str]:
    """The command that gives a refutation or a proof again, if there is one."""
    suite = f" --suite {shlex.quote(context.suite_path)}" if context.suite_path else ""
    witness, name = result.witness, shlex.quote(result.id)
    if not (witness and result.claim.finite):
        return [f"exactplay prove {name}{suite}{' --n all' * bool(result.theorem)}"]
    command = f"exactplay check {witness.setup.arguments()} --claim {name}{suite}"
    return [] if witness.bare else [command]


def reproduction(result: Result, context: Context) -> Iterator[Block]:
    """The commands and the certificate of one result among many."""
    if certificate := result.certificate:
        filed = context.certificates[result.id].as_posix()
        verifying = f"exactplay verify {shlex.quote(filed)}"
        yield from reproduce([*commands_for(result, context), verifying])
        limit = what_is_verified(is_proof=not result.witness)
        yield labelled("Certificate", Span("link", filed, filed), ". ", limit)
        yield shown_certificate(certificate)
    elif result.claim.contrary and result.verdict == "refuted":
        yield from reproduce(commands_for(result, context))


def reproduce(commands: Sequence[str]) -> Iterator[Block]:
    """The commands that are short enough to copy."""
    if short := [command for command in commands if len(command) <= _LONGEST_COMMAND]:
        yield Paragraph([Span("strong", "To reproduce:")])
        yield Listing("\n".join(short))
    if len(short) < len(commands):
        yield Paragraph(["The command for this run is too long to show; see the certificate."])


def what_is_verified(is_proof: bool) -> str:
    """What an accepted certificate shows, and what it leaves to the reader."""
    limit = "The verifier confirms the run and the comparisons; that they contradict the wording "
    if is_proof:
        limit = "The verifier derives each fact and checks each sum; that this matches the wording "
    return limit + "is for the reader to judge."


def shown_certificate(certificate: Certificate, file: str = "") -> Listing:
    """A certificate in full, folded away."""
    summary = f"The certificate in full, for exactplay verify {file}".rstrip()
    return Listing(certificate_text(certificate).rstrip(), summary, "json")
