"""Putting together a wide matrix that a program printed a few columns at a time."""

import re
from itertools import pairwise

from exactplay.support.errors import InputError

_COLUMNS = re.compile(r"^ *+Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:? *+$", re.MULTILINE)


def rejoined(text: str) -> str:
    """The text with every later block of columns moved up beside the first."""
    if _COLUMNS.search(text):
        return _numbered_blocks(text.split("\n"))
    return _labelled_blocks(text)


def _numbered_blocks(lines: list[str]) -> str:
    """MATLAB and Octave head each block with `Columns 1 through 6`."""
    headings = [(i, found) for i, line in enumerate(lines) if (found := _COLUMNS.match(line))]
    ends = [i for i, _ in headings[1:]] + [len(lines)]
    rows: list[int] = []
    done = 0
    for (start, heading), end in zip(headings, ends, strict=True):
        first, last = int(heading[1]), int(heading[2] or heading[1])
        block = [i for i in range(start + 1, end) if lines[i].strip()]
        rows = rows or block
        widths = {len(lines[i].split()) for i in block}
        whole = first == done + 1 and len(block) == len(rows) and widths == {last - done}
        if not whole or len(headings) == 1:
            raise InputError(
                f"line {start + 1}: the blocks of columns do not make a whole matrix; "
                "paste all of them, or save the matrix with writematrix"
            )
        lines[start], done = "", last
        if block is not rows:
            for row, i in zip(rows, block, strict=True):
                lines[row], lines[i] = f"{lines[row]} {lines[i]}", ""
    return "\n".join(lines)


def _labelled_blocks(text: str) -> str:
    """R and pandas give each block a header of its own, and repeat the row labels."""
    lines = [line.rstrip().removesuffix("  \\") for line in text.split("\n")]
    filled = [i for i, line in enumerate(lines) if line]
    if not (height := _block_height([lines[i] for i in filled])):
        return text
    blocks = [filled[start : start + height] for start in range(0, len(filled), height)]
    # A header is blank above the row labels.
    margins = [_margin([lines[i] for i in block]) for block in blocks]
    sides = [[lines[i][:cut].strip() for i in b] for b, cut in zip(blocks, margins, strict=True)]
    names = [tuple(lines[block[0]].split()) for block in blocks]
    same_rows = all(a == b for a, b in pairwise(sides)) and not sides[0][0] and all(sides[0][1:])
    if not same_rows or len(set(names)) < len(names):
        return text
    for block, cut in zip(blocks[1:], margins[1:], strict=True):
        width = max(len(lines[i]) for i in blocks[0])
        for row, i in zip(blocks[0], block, strict=True):
            lines[row], lines[i] = f"{lines[row]:{width}} {lines[i][cut:]}", ""
    return "\n".join(lines)


def _block_height(lines: list[str]) -> int:
    """How many lines lie between a row's label and its return, or 0 if it does not return."""
    if len(lines) < 4 or not lines[0].startswith(" "):
        return 0
    first_words = [line.split(None, 1)[0] for line in lines]
    return first_words.index(first_words[1], 3) - 1 if first_words[1] in first_words[3:] else 0


def _margin(block: list[str]) -> int:
    """How many characters the row labels take: up to the last gap before the header starts."""
    indent = len(block[0]) - len(block[0].lstrip())
    gaps = (i for i in range(indent - 1, 0, -1) if all(line[i : i + 1] == " " for line in block))
    return next(gaps, 0)
