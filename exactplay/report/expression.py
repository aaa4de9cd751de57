"""A certificate's expressions and numbers, as a reader would write them."""

import re
from collections.abc import Iterator, Sequence

from exactplay.claims.result import Witness
from exactplay.numbers.text import abbreviate
from exactplay.record.write import LATEX_SIGNS, Latex
from exactplay.report.document import Span

_BY_ROUND = ("x", "y", "played", "energy", "regret")
_LONGEST, _DIGITS_OF_AN_ENTRY = 600, 8


def energy_symbol(response: str | None) -> str:
    """The LaTeX name of the energy that belongs to a response."""
    return r"\Psi" if response == "best_response" else r"\phi^{*}"


def letter(name: str) -> str:
    """The LaTeX for a name in a rule. An italic u is the payoff vector."""
    return name if len(name) == 1 and name != "u" else rf"\text{{{name.replace('_', ' ')}}}"


def comparison(left: str, relation: str, right: str, witness: Witness) -> Span:
    """`y[2][1] > 1` with the round as superscript and the action as subscript."""
    if len(left) + len(right) > _LONGEST or not {left, right} <= witness._sides.keys():
        sides = [side if len(side) <= 80 else side[:79] + "…" for side in (left, right)]
        return Span("code", f" {relation} ".join(sides))
    return Span(
        "math", f" {LATEX_SIGNS[relation]} ".join(side(s, witness).text for s in (left, right))
    )


def side(expression: str, witness: Witness) -> Span:
    """One side of a comparison that `comparison` can typeset."""
    return Span(
        "math", Latex(energy_symbol(witness.setup.response))(witness._sides[expression]).text
    )


def rounds_named(expression: str) -> Iterator[int]:
    """The rounds whose quantities an expression reads."""
    return map(int, re.findall(rf"\b(?:{'|'.join(_BY_ROUND)})2?\[([0-9]+)\]", expression))


def number(shown: str, digits: int = 16) -> str:
    """An exact value for a table: itself if it is short, else a decimal marked ≈."""
    text = re.sub(r"(?<![0-9/])1\*sqrt|\*sqrt", "√", abbreviate(shown, digits))
    return re.sub(r"([0-9]+/[0-9]+)√", r"(\1)√", re.sub(r"[()]", "", text)).replace("-", "−")


def vector(values: Sequence[str], most: int = 8) -> str:
    """Exact values in brackets, with the middle of a long vector left out."""
    kept = values if len(values) <= most else [*values[: most - 2], None, values[-1]]
    return f"({', '.join('…' if v is None else number(v, _DIGITS_OF_AN_ENTRY) for v in kept)})"
