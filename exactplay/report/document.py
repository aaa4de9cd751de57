"""A report before it has a format. Every string here is text: only a writer adds markup."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from exactplay.figures.diagram import Diagram

Style = Literal["math", "code", "strong", "verdict", "link", "sub", "sup", "break"]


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
    language: str = "sh"


@dataclass(frozen=True)
class Change:
    """A printed formula beside its replacement, both in LaTeX. Either may be empty."""

    printed: str
    replacement: str

    @property
    def sides(self) -> list[tuple[str, str]]:
        """The name and formula of each side that it has."""
        sides = [("Printed", self.printed), ("Replacement", self.replacement)]
        return [(name, latex) for name, latex in sides if latex]


@dataclass(frozen=True)
class Graph:
    """A diagram, with the path of its picture relative to the report."""

    diagram: Diagram
    path: str
    description: str


@dataclass(frozen=True)
class Fold:
    """Blocks that are hidden until asked for, and left out of LaTeX. The summary has no maths."""

    summary: Line
    blocks: Sequence["Block"]
    anchor: str = ""


Block = Heading | Paragraph | Bullets | Formula | Table | Pictures | Listing | Change | Graph | Fold


def unfolded(blocks: Iterable[Block]) -> Iterator[Block]:
    """Every block, however deeply it is folded."""
    for block in blocks:
        yield from unfolded(block.blocks) if isinstance(block, Fold) else [block]


def capital(text: str) -> str:
    """The text, fit to open a sentence."""
    return text[:1].upper() + text[1:]


def listed(items: Sequence[str]) -> str:
    """`a`, `a and b`, `a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def labelled(name: str, *line: str | Span) -> Paragraph:
    """A paragraph that opens with its name in bold."""
    return Paragraph([Span("strong", f"{name}."), " ", *line])


def counted(number: int, noun: str) -> str:
    """`1 case`, `1,200 cases`."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
