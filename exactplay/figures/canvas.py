"""Matplotlib, set up so that the same drawing always gives the same bytes."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from math import log10
from typing import TypeAlias

import matplotlib.style
from gmpy2 import mpq
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from exactplay.numbers.text import decimal
from exactplay.support.display import plain

Drawing = Callable[[Axes], None]
_Value: TypeAlias = mpq | Fraction | float
# Okabe and Ito's colours, which stay distinct for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
INK, FAINT, ALERT = "#222222", "#888888", "#c81e1e"
_PANEL_INCHES = (3.4, 3.2)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "svg.hashsalt": "exactplay",
    "pdf.fonttype": 42,
    # A user's $ stays a dollar sign.
    "text.parse_math": False,
}
_NO_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "svg": {"Creator": None, "Date": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
}


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


class Panels(Figure):
    """A figure that a notebook shows without pyplot."""

    def content(self, form: str) -> bytes:
        """The figure as a png, svg or pdf file."""
        with _styled(), io.BytesIO() as file:
            self.savefig(file, format=form, dpi=170, metadata=_NO_METADATA[form])
            return file.getvalue()

    def _repr_png_(self) -> bytes:
        return self.content("png")


def side_by_side(drawings: Sequence[Drawing], title: str) -> Panels:
    """A figure with a panel for each drawing."""
    with _styled():
        width, height = _PANEL_INCHES
        size = (width * len(drawings), height + 0.3 * bool(title))
        figure = Panels(figsize=size, layout="constrained")
        for index, draw in enumerate(drawings, 1):
            draw(figure.add_subplot(1, len(drawings), index))
        if title:
            figure.suptitle(label(title, 40 * len(drawings)), fontsize=10)
    return figure


def render(drawings: Sequence[Drawing], form: str = "svg", title: str = "") -> bytes:
    """The drawings side by side, as the content of a png, svg or pdf file."""
    return side_by_side(drawings, title).content(form)


def label(text: str, width: int = 36) -> str:
    """A user's text, cut to two lines that fit."""
    return "\n".join(textwrap.wrap(plain(text), width, max_lines=2, placeholder=" …"))


def count(t: int) -> str:
    """A round's number, short at any size."""
    return f"{t:,}" if t < 10**10 else f"≈{decimal(t, 3)}"


def magnitude(value: _Value) -> float:
    """log₁₀ of a positive rational, even one beyond the range of a float."""
    number = mpq(value)
    return log10(int(number.numerator)) - log10(int(number.denominator))


class Scale:
    """Places exact values on an axis: by their logarithm, or in a unit that keeps them finite."""

    def __init__(self, values: Iterable[_Value], log: bool = False) -> None:
        largest = max((abs(mpq(value)) for value in values), default=0)
        power = int(magnitude(largest)) if largest and not log else 0
        self.log, self.power = log, power if abs(power) > 5 else 0
        self._unit = mpq(10) ** self.power

    def __call__(self, value: _Value) -> float:
        if self.log:
            return magnitude(value) if value > 0 else float("nan")
        return float(mpq(value) / self._unit)

    def name(self, text: str) -> str:
        """An axis label, with the unit if there is one."""
        return f"{text}, in units of {_power_of_ten(self.power)}" if self.power else text

    def dress(self, axis: Axis, text: str) -> None:
        """Label an axis and its ticks."""
        axis.set_label_text(self.name(text))
        axis.set_major_locator(MaxNLocator(5, integer=self.log, steps=[1, 2, 5, 10]))
        if self.log:
            axis.set_major_formatter(FuncFormatter(lambda power, _: _power_of_ten(power)))


def _power_of_ten(power: float) -> str:
    if power != int(power) and abs(power) < 300:
        return f"{10**power:.3g}"
    return "10" + str(int(power)).translate(_RAISED)
