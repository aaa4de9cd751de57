"""A report as Markdown, in the dialect that GitHub shows."""

import re
from collections.abc import Sequence
from html import escape
from urllib.parse import quote

from exactplay.report.document import (
    Block,
    Bullets,
    Change,
    Fold,
    Formula,
    Graph,
    Heading,
    Line,
    Paragraph,
    Pictures,
    Span,
    Table,
)
from exactplay.report.formula import is_plain
from exactplay.support.display import plain

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
# The colon of :// and the dot of www. are escaped too, or GitHub would make a link of them.
_SPECIAL = re.compile(r"[\\`*_\[\]|$~#@<>&]|:(?=//)|(?<=www)\.|!$")
# In a table a bar ends the cell, and anywhere an angle bracket could open a tag.
_MATH_WORDS = {r"\|": r"\Vert ", "|": r"\vert ", "<": r"\lt ", ">": r"\gt "}


def markdown(blocks: Sequence[Block]) -> str:
    """The text. Pictures are linked by their paths, and are not part of it."""
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(level, text, anchor):
            target = f'<a id="{anchor}"></a>\n\n' if anchor else ""
            return f"{target}{'#' * level} {_text(text)}"
        case Paragraph(line):
            return _opening(line)
        case Bullets(items):
            return "\n".join(f"- {_opening(item)}" for item in items)
        case Formula(latex):
            latex = plain(latex)
            return _fenced(_math(latex), "math") if is_plain(latex) else _fenced(latex, "text")
        case Table():
            return _table(block)
        case Pictures(pictures, caption):
            images = (f"![{_text(p.description)}]({quote(p.path)})" for p in pictures)
            return "\n".join(images) + f"\n\n{_opening(caption)}"
        case Change():
            names, formulas = zip(*block.sides, strict=True)
            row = [[Span("math", plain(latex))] for latex in formulas]
            return _table(Table([[name] for name in names], [row]))
        case Graph(_, path, description):
            return f"![{_text(description)}]({quote(path)})"
        case Fold(summary, blocks, anchor):
            words = "".join(piece if isinstance(piece, str) else piece.text for piece in summary)
            target = f'<a id="{anchor}"></a>\n\n' if anchor else ""
            return _folded(words, target + markdown(blocks).rstrip())
    listing = _fenced(block.text, block.language)
    return _folded(block.summary, listing) if block.summary else listing


def _folded(summary: str, text: str) -> str:
    return f"<details><summary>{escape(plain(summary))}</summary>\n\n{text}\n\n</details>"


def _table(table: Table) -> str:
    rows = [[_line(cell).strip() for cell in row] for row in (table.header, *table.rows)]
    for index in table.marked:
        rows[index + 1][-1] = f"**{rows[index + 1][-1]}**"
    rows.insert(1, ["---"] * len(table.header))
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _opening(line: Line) -> str:
    """A line that begins a block, where a dash or a numeral would start a list."""
    return re.sub(r"^([0-9]*)([-+=.)])", r"\1\\\2", _line(line).strip())


def _line(line: Line) -> str:
    return "".join(_text(piece) if isinstance(piece, str) else _span(piece) for piece in line)


def _span(span: Span) -> str:
    if span.style == "math" and is_plain(span.text):
        return f"$`{_math(span.text)}`$"
    text = _text(span.text).strip()
    if span.style == "break":
        return "<br>"
    if span.style in ("strong", "verdict"):
        text = f"**{text}**"
    elif span.style != "link":
        tag = "code" if span.style == "math" else span.style
        text = f"<{tag}>{text}</{tag}>"
    return f"[{text}]({quote(span.target, safe='/#')})" if span.target else text


def _text(text: str) -> str:
    return _SPECIAL.sub(lambda match: _ENTITIES.get(match[0], "\\" + match[0]), plain(text))


def _math(latex: str) -> str:
    return re.sub(r"\\\||[|<>]", lambda match: _MATH_WORDS[match[0]], latex).strip()


def _fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"
