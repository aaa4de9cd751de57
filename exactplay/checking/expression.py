"""Writing a graph of Python expressions as a function, in which no part is computed twice."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

_CHOICE = "({1} if {0} else {2})"
_SHORT_CIRCUITS = ("({} and {}", "({} or {}")


@dataclass(frozen=True, eq=False, slots=True)
class Expression:
    """Text with a `{}` for each part. What does not vary is computed by the outer function."""

    form: str
    parts: tuple["Expression", ...]
    varies: bool


class Graph:
    """Expressions that are written alike are one."""

    def __init__(self) -> None:
        self._made: dict[Any, Expression] = {}
        self._constants: dict[str, Any] = {}

    def of(self, form: str, *parts: Expression, varies: bool = False) -> Expression:
        """An expression whose parts are all evaluated, from left to right."""
        if (form, parts) not in self._made:
            varies = varies or any(part.varies for part in parts)
            self._made[form, parts] = Expression(form, parts, varies)
        return self._made[form, parts]

    def constant(self, value: Any) -> Expression:
        """Any object."""
        is_rational = hasattr(type(value), "denominator")
        if type(value) is int and abs(value) < 2**60:
            return self.of(f"({value})")
        if (key := value if is_rational else (id(value),)) not in self._made:
            self._constants[name := f"c{len(self._constants)}"] = value
            self._made[key] = self.of(name)
        return self._made[key]

    def joined(self, operator: str, parts: Sequence[Expression]) -> Expression:
        """The parts with an operator between them, which may be `and` or `or`."""
        form = "(" + f" {operator} ".join(["{}"] * len(parts)) + ")"
        return self.of(form, *parts) if parts[1:] else parts[0]

    def choice(self, test: Expression, then: Expression, otherwise: Expression) -> Expression:
        """One branch or the other."""
        if test.form in ("True", "False"):
            return then if test.form == "True" else otherwise
        return self.of(_CHOICE, test, then, otherwise)

    def function(self, root: Expression, outer: str, inner: str, words: dict[str, Any]) -> Any:
        """The function of the `outer` parameters that gives one of the `inner` ones.

        Its `size` counts the operations in the inner one.
        """
        writer = _Writer(root)
        body = writer.written(root, writer.inner)
        lines = [*writer.lines, f"return lambda {inner}: {body}"]
        names = words | self._constants
        exec(compile("\n ".join([f"def make({outer}):", *lines]), "<predicate>", "exec"), names)
        names["make"].size = sum(node.varies for node in writer.uses)
        return names["make"]


class _Writer:
    """`inner` and `outer` have the names of what is sure to have been computed by this point."""

    def __init__(self, root: Expression) -> None:
        self.uses, waiting = Counter([root]), [root]
        while waiting:
            for part in waiting.pop().parts:
                self.uses[part] += 1
                waiting += [part] * (self.uses[part] == 1)
        self.inner: dict[Expression, str] = {}
        self.outer: dict[Expression, str] = {}
        self.lines: list[str] = []
        self.count = 0

    def written(self, node: Expression, known: dict[Expression, str]) -> str:
        if name := known.get(node) or self.outer.get(node):
            return name
        if not node.parts and "[" not in node.form:
            return node.form
        self.count += 1
        # Each branch writes out again what it shares with the others, and that can explode.
        if self.count > 8 * len(self.uses) + 2000:
            raise OverflowError("the predicate is quicker to ask than to compile")
        name = f"v{self.count}"
        if known is self.inner and not node.varies:
            self.lines.append(f"{name} = {self._filled(node, self.outer)}")
            self.outer[node] = name
            return name
        text = self._filled(node, known)
        if self.uses[node] < 2:
            return text
        known[node] = name
        return f"({name} := {text})"

    def _filled(self, node: Expression, known: dict[Expression, str]) -> str:
        texts, certain = [], 0
        for index, part in enumerate(node.parts):
            texts.append(self.written(part, known))
            certain = certain if index else len(known)
            # A later part of an `and` or `or` runs only after all before it.
            is_last = index == len(node.parts) - 1
            if node.form == _CHOICE or (is_last and node.form.startswith(_SHORT_CIRCUITS)):
                while len(known) > certain:
                    known.popitem()
        if node.form == "({} + {})" == node.parts[0].form and self.uses[node.parts[0]] < 2:
            texts[0] = texts[0].removeprefix("(").removesuffix(")")  # Python nests only so deep
        return node.form.format(*texts)
