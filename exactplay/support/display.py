"""One description of a result, for both a terminal and a notebook."""

import re
from collections.abc import Iterable, Sequence
from html import escape

# What may back a `proved` or an `optimal`: its name in JSON, and its words on the screen.
EVIDENCE = {
    "certificate": "backed by a certificate that verify checked",
    "coq": "backed by Coq's kernel",
    "solver": "on the solver's word",
    "search": "on the search's word",
}
# A notebook would typeset whatever a user wrote between two dollar signs.
NO_MATHJAX = 'class="tex2jax_ignore mathjax_ignore"'


class Summarised:
    """Gives a result `str()` and a Jupyter table, from its rows of (name, value)."""

    def _summary(self) -> list[tuple[str, str]]:
        raise NotImplementedError

    def __str__(self) -> str:
        return two_columns(self._summary())

    def _repr_html_(self) -> str:
        return html_table(self._summary())


def two_columns(rows: Sequence[tuple[str, str]]) -> str:
    """Names and values, aligned."""
    width = max(len(name) for name, _ in rows)
    return "\n".join(f"{name:<{width}}  {value}" for name, value in rows)


def html_table(rows: Iterable[Sequence[str]]) -> str:
    """Rows of plain text, each headed by its first cell."""
    lines = []
    for head, *cells in rows:
        tagged = [("th", head), *(("td", cell) for cell in cells)]
        inner = "".join(f'<{t} style="text-align:left">{escape(c)}</{t}>' for t, c in tagged)
        lines.append(f"<tr>{inner}</tr>")
    return f"<table {NO_MATHJAX}>{''.join(lines)}</table>"


def plain(text: str) -> str:
    """Text on one line, with control characters replaced."""
    return "".join(c if c.isprintable() else "\ufffd" for c in re.sub(r"\s+", " ", text))
