"""A report as one HTML page, with no scripts and nothing to fetch."""

import re
from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from exactplay.figures.diagram import as_svg
from exactplay.report.document import Block, Heading, Line, Span
from exactplay.report.formula import mathml
from exactplay.report.inline import prose
from exactplay.support.display import plain

# A browser would break the line between a formula and its comma.
_PUNCTUATED = re.compile(r"<math(?:(?!</math>).)*</math>[,.;:)]+")
_TAGS = {"strong": "strong", "sub": "sub", "sup": "sup"}


def page(blocks: Sequence[Block]) -> str:
    """The page. Pictures are embedded, so it can be sent on its own."""
    title = next(block.text for block in blocks if isinstance(block, Heading))
    return _template().render(title=title, blocks=blocks)


def body(blocks: Sequence[Block]) -> str:
    """The blocks alone, to go into another page."""
    template = _template()
    return "".join(template.blocks["body"](template.new_context({"blocks": blocks})))


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("exactplay.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "line": _line,
        "plain": plain,
        "formula": lambda latex: _formula(latex, "block"),
        "svg": as_svg,
        "base64": lambda content: b64encode(content).decode(),
    }
    return environment.get_template("page.html")


def _line(line: Line) -> Markup:
    written = Markup().join(plain(p) if isinstance(p, str) else _span(p) for p in line)
    return Markup(_PUNCTUATED.sub(r'<span class="whole">\g<0></span>', str(written)))


def _span(span: Span) -> Markup:
    if span.style == "break":
        return Markup("<br>")
    if span.style == "math":
        return _formula(span.text, "inline")
    inner = Markup("<{0}>{1}</{0}>").format(_TAGS.get(span.style, "code"), plain(span.text))
    if span.style == "verdict":
        inner = Markup('<b class="verdict {}">{}</b>').format(span.text.split(",")[0], span.text)
    elif span.style == "link":
        inner = _line(prose(span.text))
    # The page holds its own certificates, and a link to a file would break once it is sent.
    if span.target.startswith("#"):
        return Markup('<a href="#{}">{}</a>').format(quote(span.target[1:]), inner)
    return inner


def _formula(latex: str, display: str) -> Markup:
    typeset = mathml(plain(latex), display)
    return Markup(typeset) if typeset else Markup("<code>{}</code>").format(plain(latex))
