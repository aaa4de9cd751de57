"""Terms as text, in the arithmetic that certificates use."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from exactplay.language.terms import RELATIONS, Term, Truth
from exactplay.language.unknown import UNKNOWN
from exactplay.numbers.ramp import at_start
from exactplay.numbers.text import show

BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "//": 2, "neg": 3, "**": 4}
ATOM = 5
_WORDS = {"ite": "where", "all": "all_of", "any": "any_of", "not": "not_", "integer": "is_integer"}


class Text(NamedTuple):
    """An expression, and how tightly it holds together."""

    text: str
    binding: int

    def within(self, binding: int) -> str:
        """The text, in brackets if it is looser than its place requires."""
        return self.text if self.binding >= binding else f"({self.text})"


def constant(value: Any) -> Text:
    """A rational, or a truth."""
    shown = str(value) if isinstance(value, bool) else show(at_start(value))
    return Text(shown, 2 if "/" in shown else 3 if shown.startswith("-") else ATOM)


def infix(op: str, parts: Sequence[Text]) -> Text:
    """An operator between its operands."""
    binding = BINDING[op]
    if op == "neg":
        return Text("-" + parts[0].within(binding + 1), binding)
    left, right = parts[0].within(binding + (op == "**")), parts[1].within(binding + 1)
    return Text(f"{left} {op} {right}" if binding == 1 else f"{left}{op}{right}", binding)


def formula(op: str, parts: Sequence[Text]) -> Text:
    """A comparison, or a function of its arguments."""
    if op in RELATIONS:
        return Text(f" {op} ".join(part.within(1) for part in parts), 0)
    return Text(f"{_WORDS.get(op, op)}({', '.join(part.text for part in parts)})", ATOM)


def text(node: Term | Truth) -> str:
    """The expression behind a number or a truth."""
    return _written(node).text


def _written(node: Any) -> Text:
    op, args = node._op, node._args
    if op == "lazy":
        return _written(args[0]())
    if op == "leaf":
        return Text(args[0] + "".join(f"[{_index(i)}]" for i in args[1:]), ATOM)
    if op == "round" and node._value is UNKNOWN:
        return Text(args[0], ATOM if args[0].isidentifier() else 1)
    if op in ("number", "round", "constant", "silent"):
        return constant(node._value)
    if op == "entry":
        return Text(f"{args[0]}([{', '.join(map(text, args[1]))}])[{args[2] + 1}]", ATOM)
    parts = [_written(part) for part in args]
    return infix(op, parts) if op in BINDING else formula(op, parts)


def _index(index: Any) -> str:
    if type(index) is Term:
        return text(index)
    return repr(index) if isinstance(index, str) else show(at_start(index))
