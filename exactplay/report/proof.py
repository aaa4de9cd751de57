"""A proof for every n, typeset."""

from collections.abc import Iterator
from itertools import groupby

from exactplay.certificates.write import Certificate
from exactplay.identities.written import Sentence, written
from exactplay.record.write import Latex
from exactplay.report.document import Block, Bullets, Line, Paragraph, Span, labelled
from exactplay.report.expression import energy_symbol
from exactplay.report.inline import prose

_NOTATION = (
    "A superscript is a round, and a tilde marks the column player. Π is the projection onto the "
    "simplex, a star marks an equilibrium, and a hat the comparator."
)


def written_proof(certificate: Certificate) -> Iterator[Block]:
    """Its sentences as paragraphs, and the terms of each sum as a list."""
    yield labelled("Proof", *prose(_NOTATION))
    for is_item, sentences in groupby(written(certificate), lambda sentence: sentence.item):
        lines = [*map(_typeset, sentences)]
        yield from [Bullets(lines)] if is_item else map(Paragraph, lines)


def _typeset(sentence: Sentence) -> Line:
    latex, line = Latex(energy_symbol(None)), list[str | Span]()
    for piece in sentence.pieces:
        line += prose(piece) if isinstance(piece, str) else [Span("math", latex(piece).text)]
    return line
