"""A report before it has a format. Every string here is text: only a writer adds markup."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Style = Literal["math", "code", "strong", "verdict", "link", "sub", "sup", "break"]
# The way that statements write P_i~i+1, a_min and y^(T+1).
_SCRIPTS = re.compile(
    r"(?<=\b[A-Za-z])_([a-z0-9]{1,3}(?:[+~][a-z0-9]{1,3})*)(?![\w(])|(?<=\w)\^\(([\w+−-]{1,9})\)"
)


@dataclass(frozen=True)
class Span:
    """A piece of a line. `math` holds LaTeX; a `link` or `verdict` may have a target."""

    style: Style
    text: str = ""
    target: str = ""


Line = Sequence[str | Span]
BREAK = Span("break")


@dataclass(frozen=True)
class Heading:
    """Level 1 is the report's title."""

    level: int
    text: str
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    """Running text."""

    line: Line


@dataclass(frozen=True)
class Bullets:
    """A list."""

    items: Sequence[Line]


@dataclass(frozen=True)
class Formula:
    """Displayed LaTeX, which may be a user's."""

    latex: str


@dataclass(frozen=True)
class Table:
    """`marked` numbers the rows that fail. A `wordy` table holds sentences rather than numbers."""

    header: Sequence[Line]
    rows: Sequence[Sequence[Line]]
    marked: Sequence[int] = ()
    wordy: bool = False


@dataclass(frozen=True)
class Picture:
    """An SVG drawing, with the path of its file relative to the report."""

    path: str
    description: str
    svg: bytes


@dataclass(frozen=True)
class Pictures:
    """Drawings under one caption."""

    pictures: Sequence[Picture]
    caption: Line


@dataclass(frozen=True)
class Listing:
    """Verbatim text. One with a `summary` is folded away, and left out of LaTeX."""

    text: str
    summary: str = ""


Block = Heading | Paragraph | Bullets | Formula | Table | Pictures | Listing


def prose(text: str) -> list[str | Span]:
    """A sentence about mathematics, with its typed subscripts and superscripts set as such."""
    line: list[str | Span] = []
    for index, piece in enumerate(_SCRIPTS.split(text)):
        if piece:
            line.append((piece, Span("sub", piece), Span("sup", piece))[index % 3])
    return line


def labelled(name: str, *line: str | Span) -> Paragraph:
    """A paragraph that opens with its name in bold."""
    return Paragraph([Span("strong", f"{name}."), " ", *line])


def counted(number: int, noun: str) -> str:
    """`1 case`, `1,200 cases`."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
