"""A report as a LaTeX fragment, for any document that loads amsmath and amssymb."""

from collections.abc import Sequence

from exactplay.report.document import (
    Block,
    Bullets,
    Formula,
    Heading,
    Line,
    Listing,
    Paragraph,
    Span,
    Table,
)
from exactplay.report.formula import is_plain
from exactplay.report.tex_text import tex_code, tex_text
from exactplay.support.display import plain

_HEADER = "% Written by exactplay. It needs the packages amsmath and amssymb."
_WRAPPERS = {
    "strong": "textbf",
    "verdict": "textbf",
    "sub": "textsubscript",
    "sup": "textsuperscript",
}
# Characters in a row that fit the text width; a longer table gets wrapping columns.
_ROOM = 78


def fragment(blocks: Sequence[Block]) -> str:
    """The text, without the pictures and the folded listings."""
    return "\n\n".join([_HEADER, *filter(None, map(_block, blocks))]) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(level, text):
            return rf"\{'sub' * min(level - 1, 1)}section*{{{tex_text(text)}}}"
        case Paragraph(line):
            return rf"\smallskip\noindent {_line(line)}"
        case Bullets(items):
            return _environment("itemize", [rf"\item {_line(item)}" for item in items])
        case Formula(latex) if is_plain(plain(latex)):
            return rf"\[ {plain(latex)} \]"
        case Formula(text) | Listing(text, ""):
            lines = [tex_code(line) + r"\par" for line in text.splitlines()]
            return _environment("flushleft", [r"\small", *lines])
        case Table():
            return _table(block)
    return ""


def _table(table: Table) -> str:
    rows = [table.header, *table.rows]
    widths = [max(map(_width, column)) + 3 for column in zip(*rows, strict=True)]
    columns = "l" * len(widths)
    if sum(widths) > _ROOM:
        # A third of the room is shared equally, so that a narrow column keeps its digits.
        shares = [200 * width // (3 * sum(widths)) + 33 // len(widths) for width in widths]
        columns = "".join(rf"p{{\dimexpr\linewidth*{share}/100-2\tabcolsep}}" for share in shares)
    cell = r"\raggedright {}" if "p" in columns else "{}"
    lines = [" & ".join(cell.format(_line(c)) for c in row) + r" \tabularnewline" for row in rows]
    lines.insert(1, r"\hline")
    tabular = [rf"\begin{{tabular}}{{{columns}}}", *lines, r"\end{tabular}"]
    spacing = r"\small\renewcommand{\arraystretch}{1.35}\setlength{\tabcolsep}{4pt}"
    return _environment("center", [spacing, *tabular])


def _width(cell: Line) -> int:
    """A rough count of printed characters; a formula's source is about twice as long."""
    return sum(
        len(p) if isinstance(p, str) else len(p.text) // (2 if p.style == "math" else 1)
        for p in cell
    )


def _environment(name: str, lines: Sequence[str]) -> str:
    return "\n".join([rf"\begin{{{name}}}", *lines, rf"\end{{{name}}}"])


def _line(line: Line) -> str:
    return "".join(tex_text(piece) if isinstance(piece, str) else _span(piece) for piece in line)


def _span(span: Span) -> str:
    if span.style == "math" and is_plain(span.text):
        return rf"\({span.text}\)"
    if span.style in _WRAPPERS:
        return rf"\{_WRAPPERS[span.style]}{{{tex_text(span.text)}}}"
    return "; " if span.style == "break" else tex_code(span.text)
