"""Writing what a predicate built as SMT-LIB text, which is exactly what the solver is given."""

from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from exactplay.language.terms import UNKNOWN, Term, Truth

_NAMES = {"all": "and", "any": "or", "implies": "=>", "==": "=", "!=": "distinct"}
_NAMES |= {"neg": "-", "sum": "+", "integer": "is_int"}


class Script:
    """Declarations and assertions, with the axioms of every variable that they mention."""

    def __init__(self, assertions: Iterable[Truth]) -> None:
        self.variables: dict[str, None] = {}
        self._names: dict[str, str] = {}
        self._lines: dict[str, None] = {}
        self._written: dict[int, tuple[Any, str]] = {}
        self._pending = list(assertions)
        for assertion in self._pending:  # grows as variables bring in their axioms
            self.assert_all([self.write(assertion)])
        declarations = [f"(declare-const {name} Real)" for name in self.variables]
        self.text = "\n".join([*declarations, *self._lines]) + "\n"

    def file(self, comment: str) -> str:
        """A complete file, to which a solver should answer unsat."""
        return f"; {comment}\n(set-logic ALL)\n{self.text}(check-sat)\n"

    def assert_all(self, formulas: Iterable[str]) -> None:
        """Add formulas that are already written out."""
        self._lines |= {f"(assert {formula})": None for formula in formulas if formula != "true"}

    def name_for(self, expression: str, *, opaque: bool = False) -> str:
        """A variable equal to the expression; or if `opaque`, one that only stands in for it."""
        if expression not in self._names:
            name = self._names[expression] = f"part_{len(self._names)}"
            self.variables[name] = None
            self.assert_all([] if opaque else [f"(= {name} {expression})"])
        return self._names[expression]

    def write(self, node: Term | Truth) -> str:
        """One number or formula."""
        if id(node) not in self._written:
            self._written[id(node)] = node, self._render(node)
        return self._written[id(node)][1]

    def _render(self, node: Term | Truth) -> str:
        op, args = node.op, node.args
        if node.value is not UNKNOWN:
            return str(node.value).lower() if isinstance(node, Truth) else number(node.value)
        if op == "variable":
            # Two variables with one name must stay two, or their axioms could contradict.
            name = f"{args[0]}_{len(self.variables)}x" if args[0] in self.variables else args[0]
            self.variables[name] = None
            self._pending += args[1]
            return str(name)
        parts = [self.write(arg) for arg in args]
        if op == "ite":
            return self.name_for(f"(ite {' '.join(parts)})")
        if op == "abs":
            op, parts = "max", [parts[0], f"(- {parts[0]})"]
        if op in ("max", "min"):
            best, relation = parts[0], ">=" if op == "max" else "<="
            for part in parts[1:]:
                best = self.name_for(f"(ite ({relation} {best} {part}) {best} {part})")
            return best if len(parts) > 1 else self.name_for(best)
        if op == "**":
            op, parts = "*", parts[:1] * int(args[1].value)
        if len(parts) == 1 and op in ("all", "any", "sum", "*"):
            return parts[0]
        return f"({_NAMES.get(op, op)} {' '.join(parts)})"


def number(value: Any) -> str:
    """A rational constant."""
    top, bottom = abs(mpq(value).numerator), mpq(value).denominator
    written = f"{top}.0" if bottom == 1 else f"(/ {top}.0 {bottom}.0)"
    return f"(- {written})" if value < 0 else written
