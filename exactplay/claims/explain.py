"""Reading a predicate's result: how narrowly it holds, and why."""

from collections.abc import Iterator
from typing import Any

from exactplay.certificates.write import Fact
from exactplay.language.terms import RELATIONS, Term, Truth
from exactplay.numbers.ramp import at_start
from exactplay.numbers.text import approximate, show

OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "//": 2, "neg": 3, "**": 4}
_ATOM = 5
# Where a comparison stands among the connectives of a predicate.
Site = tuple[int, ...]


def margins(truth: Truth, site: Site = ()) -> Iterator[tuple[Site, Any, Truth]]:
    """Each inequality that a true result rests on: its place, its relative margin, and itself."""
    if truth.op == "implies":
        yield from margins(truth.args[1], site)
    elif truth.op in ("all", "any"):
        for index, part in enumerate(truth.args):
            yield from margins(part, (*site, index))
    elif truth.op in RELATIONS and truth.op not in ("==", "!="):
        left, right = (approximate(at_start(side.value)) for side in truth.args)
        # Against zero every margin is 100%, so there the distance itself has to do.
        size = max(abs(left), abs(right)) if left and right else 1 + abs(left + right)
        yield site, abs(left - right) / size, truth


def facts(truth: Truth, role: str) -> Iterator[Fact]:
    """The comparisons that settle a result, each turned so that it is true."""
    if truth.op in RELATIONS:
        left, right = truth.args
        relation = truth.op if truth.value else OPPOSITE[truth.op]
        values = (show(at_start(side.value)) for side in truth.args)
        yield Fact(role, text(left), relation, text(right), *values)
    elif truth.op == "implies":
        yield from facts(truth.args[0], "premise")
        yield from facts(truth.args[1], role)
    else:
        for part in truth.args:
            yield from facts(part, role)


def text(term: Term) -> str:
    """The expression behind a number, as certificates write it."""
    return _written(term)[0]


def _written(term: Term) -> tuple[str, int]:
    op, args = term.op, term.args
    if op == "leaf":
        return args[0] + "".join(f"[{_index(i)}]" for i in args[1:]), _ATOM
    if op == "number":
        shown = show(at_start(term.value))
        return shown, 2 if "/" in shown else 3 if shown.startswith("-") else _ATOM
    if op not in _BINDING:
        return f"{op}({', '.join(map(text, args))})", _ATOM
    binding = _BINDING[op]
    if op == "neg":
        return "-" + _within(args[0], binding + 1), binding
    left, right = _within(args[0], binding + (op == "**")), _within(args[1], binding + 1)
    return (f"{left} {op} {right}" if binding == 1 else f"{left}{op}{right}"), binding


def _within(term: Term, binding: int) -> str:
    written, own = _written(term)
    return written if own >= binding else f"({written})"


def _index(index: Any) -> str:
    return repr(index) if isinstance(index, str) else show(at_start(index))
