"""A certificate's expressions and numbers, as a reader would write them."""

import ast
import re
from collections.abc import Iterator, Sequence

from exactplay.numbers.text import abbreviate
from exactplay.report.document import Span

_RELATIONS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_NAMES = {
    "A": "A_{{{0},{1}}}",
    "B": "B_{{{0},{1}}}",
    "a": "a_{{{0}}}",
    "b": r"\eta a_{{{0}}}",
    "a_max": r"a_{{\max}}",
    "a_min": r"a_{{\min}}",
    "b_max": r"\eta a_{{\max}}",
    "b_min": r"\eta a_{{\min}}",
    "eta": r"\eta",
    "T": "T",
    "start": "x^{{0}}_{{{0}}}",
    "equilibrium": "x^{{*}}_{{{0}}}",
    "x": "x^{{{0}}}_{{{1}}}",
    "y": "y^{{{0}}}_{{{1}}}",
    "x2": r"\tilde{{x}}^{{{0}}}_{{{1}}}",
    "y2": r"\tilde{{y}}^{{{0}}}_{{{1}}}",
    "played": r"\sum_{{s<{0}}} x^{{s}}_{{{1}}}",
    "played2": r"\sum_{{s<{0}}} \tilde{{x}}^{{s}}_{{{1}}}",
    "energy": "{energy}(y^{{{0}}})",
    "energy2": r"{energy}(\tilde{{y}}^{{{0}}})",
    "regret": r"\mathrm{{Reg}}({0})",
    "regret_with": r"\mathrm{{Reg}}_{{\eta = {0}}}({1})",
    "phase_length": r"\tau_{{{0}}}",
    "base_energy": r"\gamma_{{0}}",
}
_BY_ROUND = ("x", "y", "played", "energy", "regret")
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LONGEST = 600
_UNUSUAL = re.compile(r"_before\(|project\(|softmax\(|normalise\(|memory")


def energy_symbol(response: str | None) -> str:
    """The LaTeX name of the energy that belongs to a response."""
    return r"\Psi" if response == "best_response" else r"\phi^{*}"


def comparison(left: str, relation: str, right: str, energy: str) -> Span:
    """`y[2][1] > 1` with the round as superscript and the action as subscript."""
    if len(left) + len(right) > _LONGEST or _UNUSUAL.search(left + " " + right):
        sides = [side if len(side) <= 80 else side[:79] + "…" for side in (left, right)]
        return Span("code", f" {relation} ".join(sides))
    sides = [_latex(ast.parse(side, mode="eval").body, energy)[0] for side in (left, right)]
    return Span("math", f" {_RELATIONS[relation]} ".join(sides))


def side(expression: str, energy: str) -> Span:
    """One side of a comparison that `comparison` can typeset."""
    return Span("math", _latex(ast.parse(expression, mode="eval").body, energy)[0])


def rounds_named(expression: str) -> Iterator[int]:
    """The rounds whose quantities an expression reads."""
    return map(int, re.findall(rf"\b(?:{'|'.join(_BY_ROUND)})2?\[([0-9]+)\]", expression))


def number(shown: str) -> str:
    """An exact value for a table: itself if it is short, else a decimal marked ≈."""
    text = re.sub(r"(?<![0-9/])1\*sqrt|\*sqrt", "√", abbreviate(shown))
    return re.sub(r"([0-9]+/[0-9]+)√", r"(\1)√", re.sub(r"[()]", "", text)).replace("-", "−")


def vector(values: Sequence[str], most: int = 8) -> str:
    """Exact values in brackets, with the middle of a long vector left out."""
    if len(values) > most:
        return f"({', '.join(map(number, values[: most - 2]))}, …, {number(values[-1])})"
    return f"({', '.join(map(number, values))})"


def _latex(node: ast.expr, energy: str) -> tuple[str, int]:
    """The formula, and how tightly it holds together."""

    def within(part: ast.expr, binding: int) -> str:
        text, own = _latex(part, energy)
        return text if own >= binding else rf"\left( {text} \right)"

    match node:
        case ast.Constant(value=value):
            return str(value).replace("sqrt(T)", r"\sqrt{T}"), _ATOM
        case ast.UnaryOp(operand=operand):
            return f"-{within(operand, _PRODUCT)}", _SUM
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
            sign = "+" if isinstance(op, ast.Add) else "-"
            return f"{within(left, _SUM)} {sign} {within(right, _PRODUCT)}", _SUM
        case ast.BinOp(left=left, op=ast.Mult(), right=right):
            if ast.dump(left) == ast.dump(right):
                return f"{within(left, _ATOM)}^{{2}}", _POWER
            first, second = within(left, _PRODUCT), within(right, _PRODUCT)
            dot = r"\cdot" if re.match(r"[0-9]|\\frac", second) else r"\,"
            return f"{first} {dot} {second}", _PRODUCT
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            return f"{within(left, _ATOM)}^{{{within(right, _SUM)}}}", _POWER
        case ast.BinOp(left=left, op=op, right=right):
            quotient = rf"\frac{{{within(left, _SUM)}}}{{{within(right, _SUM)}}}"
            if isinstance(op, ast.FloorDiv):
                return rf"\left\lfloor {quotient} \right\rfloor", _POWER
            return quotient, _POWER
        case ast.Call(func=ast.Name(id="sum"), args=terms):
            if len(terms) < 2:
                return _latex(terms[0], energy) if terms else ("0", _ATOM)
            return " + ".join(within(term, _PRODUCT) for term in terms), _SUM
        case ast.Call(func=ast.Name(id="abs"), args=[inner]):
            return rf"\left| {within(inner, _SUM)} \right|", _POWER
        case ast.Call(func=ast.Name(id="sqrt"), args=[inner]):
            return rf"\sqrt{{{within(inner, _SUM)}}}", _POWER
        case ast.Call(func=ast.Name(id=name), args=terms):
            return rf"\{name}({', '.join(within(term, _SUM) for term in terms)})", _POWER
    indices: list[str] = []
    while isinstance(node, ast.Subscript):
        indices.insert(0, within(node.slice, _SUM))
        node = node.value
    name = ast.unparse(node)
    if name not in _NAMES:
        arguments = f"({', '.join(indices)})" if indices else ""
        return rf"\text{{{name.replace('_', ' ')}}}{arguments}", _POWER
    text = _NAMES[name].format(*indices, energy=energy)
    if name.startswith("played"):
        return text, _SUM
    # ηa is a product, and whatever has a superscript needs brackets before it takes a power.
    return text, _PRODUCT if text.startswith(r"\eta ") else _POWER if "^" in text else _ATOM
