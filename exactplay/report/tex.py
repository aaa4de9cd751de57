"""A report as LaTeX: a whole document, or a fragment for one that loads amsmath and amssymb."""

from collections.abc import Sequence
from itertools import pairwise

from exactplay.figures.diagram import HEIGHT, Diagram
from exactplay.report.document import (
    Block,
    Bullets,
    Change,
    Formula,
    Graph,
    Heading,
    Line,
    Listing,
    Paragraph,
    Span,
    Table,
)
from exactplay.report.formula import is_plain
from exactplay.report.inline import prose
from exactplay.report.tex_text import tex_code, tex_text
from exactplay.support.display import plain

_HEADER = "% Written by exactplay. It needs the packages amsmath and amssymb."
_PREAMBLE = r"""% Written by exactplay. Compile it with pdflatex.
\documentclass[10pt]{article}
\usepackage[a4paper,hmargin=16mm,vmargin=14mm,footskip=7mm]{geometry}
\usepackage{amsmath,amssymb}
\makeatletter
\renewcommand{\section}{\@startsection{section}{1}{0pt}{-10pt}{2pt}{\large\bfseries}}
\renewcommand{\subsection}{\@startsection{subsection}{2}{0pt}{-7pt}{1pt}{\bfseries}}
\makeatother
\renewenvironment{center}{\par\smallskip\centering}{\par\smallskip}
\setlength{\emergencystretch}{3em}
\linespread{0.96}
\raggedbottom
\begin{document}"""
_WRAPPERS = {
    "strong": "textbf",
    "verdict": "textbf",
    "sub": "textsubscript",
    "sup": "textsuperscript",
}
# Characters in a row that fit the text width; a longer table gets wrapping columns.
_ROOM = 78
# More columns than this hold single numbers, which cannot wrap.
_MOST_WRAPPED = 10


def fragment(blocks: Sequence[Block]) -> str:
    """The text, without the pictures and the folded listings."""
    return "\n\n".join([_HEADER, *filter(None, map(_block, blocks))]) + "\n"


def document(blocks: Sequence[Block]) -> str:
    """A complete document, titled by the first block. It needs no other file."""
    parts = [_PREAMBLE]
    for block in blocks:
        if isinstance(block, Heading) and block.level == 1:
            parts.append(_environment("center", [rf"\Large {tex_text(block.text)}"]))
        elif isinstance(block, Heading):
            parts.append(_block(Heading(block.level - 1, block.text)))
        else:
            parts.append(_block(block))
    return "\n\n".join([*filter(None, parts), r"\end{document}"]) + "\n"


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
            return _rows(block) if block.wordy else _table(block)
        case Change():
            return _change(block)
        case Graph(diagram):
            return _environment("center", [_picture(diagram)])
    return ""


def _change(change: Change) -> str:
    """The two sides share a line if they fit on one."""
    sides = [
        rf"\mbox{{\textit{{{name}:}}\enspace {_span(Span('math', plain(latex)))}}}"
        for name, latex in change.sides
    ]
    return r"{\raggedright\smallskip\noindent " + r"\qquad ".join(sides) + r"\par}"


def _rows(table: Table) -> str:
    """A wordy table with each row a paragraph of its own, so that it can run over pages."""
    shares = (25, 12, 61)
    return "\n".join(
        r"\noindent"
        + r"\hfill".join(
            rf"\parbox[t]{{0.{share}\linewidth}}{{\small\raggedright\strut {_line(cell)}\strut}}"
            for share, cell in zip(shares, row, strict=True)
        )
        + r"\par"
        for row in table.rows
    )


def _picture(diagram: Diagram) -> str:
    unit, top = min(0.6, 450 / diagram.width), diagram.height
    lines = [rf"\setlength{{\unitlength}}{{{unit:.2f}pt}}\scriptsize"]
    lines.append(rf"\begin{{picture}}({diagram.width},{top})")
    for arrow in diagram.arrows:
        for (x, y), (u, v) in pairwise(arrow):
            lines.append(
                rf"\qbezier({x},{top - y})({(x + u) / 2},{top - (y + v) / 2})({u},{top - v})"
            )
        lines.append(rf"\put({arrow[-1][0]},{top - arrow[-1][1]}){{\vector(0,-1){{0}}}}")
    for box in diagram.boxes:
        words = rf"\shortstack{{{tex_text(box.name)}\\\tiny {tex_text(box.status)}}}"
        frame = rf"\linethickness{{{1.4 if box.heavy else 0.3}pt}}\framebox({box.width},{HEIGHT})"
        lines.append(rf"\put({box.x - box.width / 2},{top - box.y - HEIGHT}){{{frame}{{{words}}}}}")
    return "\n".join([*lines, r"\end{picture}"])


def _table(table: Table) -> str:
    rows = [table.header, *table.rows]
    widths = [max(map(_width, column)) + 3 for column in zip(*rows, strict=True)]
    columns = "l" * len(widths)
    if sum(widths) > _ROOM and len(widths) <= _MOST_WRAPPED:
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
    if span.style == "link":
        return _line(prose(span.text))
    return "; " if span.style == "break" else tex_code(span.text)
