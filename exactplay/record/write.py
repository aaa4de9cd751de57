"""The fold that writes a tree out: as text for the screen, as LaTeX, or as a certificate's data."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from exactplay.numbers.text import show
from exactplay.record.tree import MAPS, OPPOSITE, Fold, Node, Slot

# How tightly an expression holds together.
# A Σ is open, in that it would take in whatever was added after it.
_LOOSE, _OPEN, _SUM, _PRODUCT, _POWER, _ATOM = range(6)
# A symbol with a superscript needs brackets before it takes a power.
SCRIPTED, SUMMED = _POWER, _SUM


class Text(NamedTuple):
    """An expression, and how tightly it holds together."""

    text: str
    binding: int = _ATOM


class _Writer(Fold[Text]):
    brackets = "({})"

    def within(self, node: Node, binding: int) -> str:
        """A node's text, in brackets if it is looser than its place requires."""
        text, own = self(node)
        return text if own >= binding else self.brackets.format(text)

    def listed(self, parts: Sequence[Node]) -> str:
        return ", ".join([self(part).text for part in parts])


# Takes a writer and a node.
Rule = Callable[..., Text]


def _form(template: str, binding: int = _ATOM, *places: int) -> Rule:
    """A template with a `{}` for each argument, which must hold together as `places` says."""
    return lambda w, node: Text(
        template.format(*map(w.within, node.args, [*places, _LOOSE, _LOOSE, _LOOSE])), binding
    )


def _call(opening: str, closing: str = ")") -> Rule:
    return lambda w, node: Text(opening + w.listed(node.args) + closing)


def _between(word: str, binding: int, place: int, nothing: str = "") -> Rule:
    def rule(w: _Writer, node: Node) -> Text:
        return Text(word.join([w.within(part, place) for part in node.args]) or nothing, binding)

    return rule


def _constant(_: _Writer, node: Node) -> Text:
    shown = str(node.data) if isinstance(node.data, bool) else show(node.data)
    is_signed = shown.startswith("-") or " " in shown
    return Text(shown, _SUM if is_signed else _ATOM if shown.isalnum() else _PRODUCT)


def _round(slot: Slot) -> Text:
    if not slot.place:
        return Text(show(slot.offset))
    moved = f"{slot.place} {'-+'[slot.offset > 0]} {abs(slot.offset)}"
    return Text(moved, _SUM) if slot.offset else Text(slot.place)


def _subscripted(_: _Writer, node: Node) -> Text:
    """`y[4]`, `memory['q'][t + 1]` or `A[2]`."""
    slot = node.data
    if slot.name == "t" and slot.place is not None:
        return _round(slot)
    name, _colon, detail = slot.name.partition(":")
    indices = [detail if detail.isdigit() else repr(detail)] * bool(detail)
    indices += [] if slot.place is None else [_round(slot).text]
    return Text(name + "".join(f"[{index}]" for index in indices))


def _entry(w: _Writer, node: Node) -> Text:
    return Text(f"{w.within(node.args[0], _ATOM)}[{node.data + 1}]")


class Data(_Writer):
    """The expressions that the verifier parses; docs/certificates.md has their grammar."""

    def _payoffs(self, node: Node) -> Text:
        return _call(("payoffs(", "payoffs2(")[node.data.player])(self, node)

    def _running(self, node: Node) -> Text:
        kind, end = node.data
        return _call(f"{kind}_before({_round(end).text}, ")(self, node)

    def _level(self, node: Node) -> Text:
        form = "log(sum(exp({0})))" if node.data == "softmax" else "max({0} - project({0}))"
        return _form(form, _ATOM, _SUM)(self, node)

    rules: Mapping[str, Rule] = {
        **{op: _form(f"{{}} {op} {{}}", _LOOSE, _SUM, _SUM) for op in OPPOSITE},
        **{op: _form(f"{{}} {op} {{}}", _SUM, _SUM, _PRODUCT) for op in "+-"},
        **{op: _form(f"{{}}{op}{{}}", _PRODUCT, _PRODUCT, _POWER) for op in ("*", "/", "//")},
        **{op: _call(f"{op}(") for op in (*MAPS, "abs", "positive", "exp", "log", "sqrt", "dot")},
        **{op: _call(f"{op}(") for op in ("sum", "max", "min", "where", "implies", "fault")},
        "**": _form("{}**{}", _POWER, _ATOM, _ATOM),
        "neg": _form("-{}", _SUM, _POWER),
        "constant": _constant,
        "silent": _form("True"),
        "input": _subscripted,
        "index": _entry,
        "vector": _call("[", "]"),
        "not": _call("not_("),
        "all": _call("all_of("),
        "any": _call("any_of("),
        "integer": _call("is_integer("),
        "best_response": lambda w, n: _call(f"{'their' if n.data else 'best'}_response(")(w, n),
        "payoffs": _payoffs,
        "running": _running,
        "level": _level,
    }


def _product(dot: str, thin: str) -> Rule:
    """Factors stand side by side after a whole number or η, unless the next is a numeral."""

    def rule(w: _Writer, node: Node) -> Text:
        left, right = (w.within(part, _PRODUCT) for part in node.args)
        # After `A·x`, a further factor would read as part of what A is applied to.
        left = w.brackets.format(left) if _ends_in_payoffs(node.args[0]) else left
        is_coefficient = re.fullmatch(r"[0-9]*(η|\\eta)?", left)
        is_numeral = re.match(r"[0-9]|\\frac", right)
        # `ηmax(y)` would read as one word.
        is_word = not thin and left.endswith("η") and re.match("[a-z]{2}", right)
        sign = thin if (is_coefficient or thin) and not is_numeral and not is_word else dot
        return Text(left + sign + right, _PRODUCT)

    return rule


def _ends_in_payoffs(node: Node) -> bool:
    return node.op == "payoffs" or (node.op == "*" and _ends_in_payoffs(node.args[1]))


def _inner(square: str, pair: str) -> Rule:
    return lambda w, node: (_form(square, _POWER) if node.args[0] is node.args[1] else _form(pair))(
        w, node
    )


def _root(length: str, otherwise: Rule) -> Rule:
    def rule(w: _Writer, node: Node) -> Text:
        (square,) = node.args
        if square.op == "dot" and square.args[0] is square.args[1]:
            return _form(length)(w, square)
        return Text("L") if square.data == Slot("L_squared") else otherwise(w, node)

    return rule


def _sum(of_vector: str) -> Rule:
    return lambda w, node: (
        _form(of_vector) if node.args[0].size else _between(" + ", _SUM, _PRODUCT)
    )(w, node)


SIGNS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠"}
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Plain(_Writer):
    """Mathematics on one line. Rounds count from 0, and actions from 1."""

    def _input(self, node: Node) -> Text:
        name, _, detail = node.data.name.partition(":")
        text, binding = _subscripted(self, node)
        text = text.replace(" - ", " − ")
        if name.startswith(("memory", "parameter")):
            text = text.replace(f"{name}[{detail!r}]", detail + "2" * name.endswith("2"))
        return (
            Text("L²", _POWER)
            if name == "L_squared"
            else Text("η" if text == "eta" else text, binding)
        )

    def _running(self, node: Node) -> Text:
        kind, end = node.data
        sign = "Σ" if kind == "sum" else kind
        return _call(f"{sign}(r < {_round(end).text}: ")(self, node)

    def _power(self, node: Node) -> Text:
        exponent = str(node.args[1].data).translate(_SUPERSCRIPTS)
        return Text(self.within(node.args[0], _ATOM) + exponent, _POWER)

    rules: Mapping[str, Rule] = {
        **Data.rules,
        **{op: _form(f"{{}} {sign} {{}}", _LOOSE, _SUM, _SUM) for op, sign in SIGNS.items()},
        "-": _form("{} − {}", _SUM, _SUM, _PRODUCT),
        "*": _product("·", ""),
        "//": _form("⌊{}/{}⌋", _ATOM, _PRODUCT, _POWER),
        "**": _power,
        "neg": _form("−{}", _SUM, _PRODUCT),
        "abs": _form("|{}|"),
        "sqrt": _root("‖{}‖", _form("√{}", _POWER, _ATOM)),
        "project": _call("Π("),
        "dot": _inner("‖{}‖²", "⟨{}, {}⟩"),
        "sum": _sum("sum({})"),
        "constant": lambda w, n: Text((t := _constant(w, n)).text.replace("-", "−"), t.binding),
        "input": _input,
        "payoffs": lambda w, n: _form(("A·{}", "Bᵀ·{}")[n.data.player], _PRODUCT, _POWER)(w, n),
        "running": _running,
        "fault": _form("undefined"),
    }


LATEX_SIGNS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}
# {0} is the round, {1} what follows the colon in a slot's name, and {2} the energy's symbol.
_SYMBOLS = {
    **{name: name for name in ("a", "T")},
    **{name: name + "_{{{1}}}" for name in "AB"},
    **{f"a_{end}": rf"a_{{{{\{end}}}}}" for end in ("max", "min")},
    **{f"b_{end}": rf"\eta a_{{{{\{end}}}}}" for end in ("max", "min")},
    "b": r"\eta a",
    "eta": r"\eta",
    "L_squared": "L^{{2}}",
    "comparator": r"\hat{{x}}",
    "comparator2": r"\hat{{\tilde{{x}}}}",
    "λ": r"\lambda",
    "Φ": r"\Phi({0})",
    "D": "D({0})",
    "q": "q_{{{1}}}",
    "start": "x^{{0}}",
    "start2": r"\tilde{{x}}^{{0}}",
    "equilibrium": "x^{{*}}",
    "equilibrium2": r"\tilde{{x}}^{{*}}",
    "x": "x^{{{0}}}",
    "y": "y^{{{0}}}",
    "x2": r"\tilde{{x}}^{{{0}}}",
    "y2": r"\tilde{{y}}^{{{0}}}",
    "played": r"\sum_{{s<{0}}} x^{{s}}",
    "played2": r"\sum_{{s<{0}}} \tilde{{x}}^{{s}}",
    "memory": "{1}^{{{0}}}",
    "memory2": r"\tilde{{{1}}}^{{{0}}}",
    "energy": "{2}(y^{{{0}}})",
    "energy2": r"{2}(\tilde{{y}}^{{{0}}})",
    "regret": r"\mathrm{{Reg}}({0})",
    "regret_with": r"\mathrm{{Reg}}_{{\eta = {1}}}({0})",
    "phase_length": r"\tau_{{{0}}}",
    "base_energy": r"\gamma_{{0}}",
}


class Latex(_Writer):
    """Mathematics for a report, with the round as superscript and the action as subscript."""

    brackets = r"\left( {} \right)"

    def __init__(self, energy: str) -> None:
        self.done, self.energy = {}, energy

    def _input(self, node: Node) -> Text:
        name, _, detail = node.data.name.partition(":")
        when = _round(node.data)
        if name == "t":
            return when
        if name not in _SYMBOLS:
            at = "" if node.data.place is None else f"({when.text})"
            return Text(rf"\text{{{(detail or name).replace('_', ' ')}}}{at}", _POWER)
        detail = detail.replace("sqrt(T)", r"\sqrt{T}").replace("_", " ")
        is_word = name.startswith("memory") and not re.fullmatch("[A-Za-z]", detail)
        detail = rf"\text{{{detail}}}" if is_word else detail
        text = _SYMBOLS[name].format(when.text, detail, self.energy)
        # ηa is a product, and whatever has a superscript needs brackets before it takes a power.
        loosest = _OPEN if "played" in name else _PRODUCT if name[:2] in ("b", "b_") else _POWER
        return Text(text, loosest if "^" in text or loosest < _POWER else _ATOM)

    def _entry(self, node: Node) -> Text:
        (vector,), i = node.args, node.data + 1
        if vector.op != "input":
            return Text(f"{self.within(vector, _ATOM)}_{{{i}}}", _POWER)
        text, binding = self(vector)
        is_row = vector.data.name[:2] in ("A:", "B:")
        return Text(f"{text[:-1]},{i}}}" if is_row else f"{text}_{{{i}}}", binding)

    def _constant(self, node: Node) -> Text:
        text, binding = _constant(self, node)
        text = re.sub(r"\*sqrt\(([0-9]+)\)", r"\\sqrt{\1}", text)
        text = re.sub(r"([0-9]+)/([0-9]+)", r"\\frac{\1}{\2}", text)
        return Text(re.sub("True|False", r"\\text{\g<0>}", text), binding)

    def _running(self, node: Node) -> Text:
        kind, end = node.data
        summand = self.within(node.args[0], _PRODUCT)
        return Text(rf"\{kind}_{{r<{_round(end).text}}} {summand}", _OPEN)

    rules: Mapping[str, Rule] = {
        **{
            op: _form(f"{{}} {sign} {{}}", _LOOSE, _OPEN, _OPEN) for op, sign in LATEX_SIGNS.items()
        },
        **{op: Data.rules[op] for op in ("+", "-", "vector")},
        **{op: _call(rf"\{op}(") for op in ("max", "min", "exp", "log")},
        **{op: _call(rf"\text{{{op}}}(") for op in ("softmax", "normalise", "level")},
        "fault": _form(r"\text{{undefined}}"),
        "*": _product(r" \cdot ", r" \, "),
        "/": _form(r"\frac{{{}}}{{{}}}", _POWER),
        "//": _form(r"\left\lfloor \frac{{{}}}{{{}}} \right\rfloor", _POWER),
        "**": _form("{}^{{{}}}", _POWER, _ATOM),
        "neg": _form("-{}", _SUM, _PRODUCT),
        "abs": _form(r"\left| {} \right|"),
        "sqrt": _root(r"\| {} \|", _form(r"\sqrt{{{}}}", _POWER)),
        "positive": _form("[{}]^{{+}}", _POWER),
        "project": _call(r"\Pi("),
        "best_response": _call(r"\text{best response}("),
        "dot": _inner(r"\| {} \|^{{2}}", r"\langle {}, {} \rangle"),
        "sum": _sum(r"\langle \mathbf{{1}}, {} \rangle"),
        "where": _form(r"({1} \text{{ if }} {0} \text{{ else }} {2})"),
        "implies": _form(r"{} \implies {}", _LOOSE, _SUM, _SUM),
        "all": _between(r" \text{ and } ", _LOOSE, _SUM, r"\text{True}"),
        "any": _between(r" \text{ or } ", _LOOSE, _SUM, r"\text{False}"),
        "not": _form(r"\text{{not }} {}", _LOOSE, _SUM),
        "integer": _form(r"{} \text{{ is whole}}", _LOOSE, _SUM),
        "silent": _form(r"\text{{True}}"),
        "constant": _constant,
        "input": _input,
        "index": _entry,
        "payoffs": lambda w, n: _form(("A {}", r"B^{{\top}} {}")[n.data.player], _PRODUCT, _POWER)(
            w, n
        ),
        "running": _running,
    }


def text(node: Node) -> str:
    """A node as the screen shows it."""
    return Plain()(node).text
