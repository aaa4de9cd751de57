"""A proof for every n, typeset."""

from collections.abc import Iterator
from itertools import groupby

from exactplay.certificates.write import Certificate
from exactplay.identities.written import Sentence, written
from exactplay.record.write import Latex
from exactplay.report.document import Block, Bullets, Line, Paragraph, Span, labelled
from exactplay.report.expression import energy_symbol
from exactplay.report.inline import prose

# Each is given only if the proof has its sign.
_NOTATION = {
    "^": "A superscript is a round.",
    r"\tilde": "A tilde marks the column player.",
    r"\Pi": "Π is the projection onto the simplex.",
    "*": "A star marks an equilibrium.",
    r"\hat": "A hat marks the comparator.",
}


def written_proof(certificate: Certificate) -> Iterator[Block]:
    """Its sentences as paragraphs, and the terms of each sum as a list."""
    typeset = [(sentence.item, _typeset(sentence)) for sentence in written(certificate)]
    signs = "".join(span.text for _, line in typeset for span in line if isinstance(span, Span))
    used = [text for sign, text in _NOTATION.items() if sign in signs]
    yield labelled("Proof", *prose(" ".join(used)))
    for is_item, group in groupby(typeset, lambda pair: pair[0]):
        lines = [line for _, line in group]
        yield from [Bullets(lines)] if is_item else map(Paragraph, lines)


def _typeset(sentence: Sentence) -> Line:
    latex, line = Latex(energy_symbol(None)), list[str | Span]()
    for piece in sentence.pieces:
        line += prose(piece) if isinstance(piece, str) else [Span("math", latex(piece).text)]
    return line
