"""A predicate's record as one Python expression on plain numbers, so only a failure needs terms.

The code reads row k of a table: `table["y"][k]` is y in that round, and `table["+y"][k]` in the
next. What depends on the setting alone is computed once for a run.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from gmpy2 import mpq

from exactplay.checking.expression import Expression, Graph
from exactplay.checking.margins import Site
from exactplay.claims.evaluation import Recorded
from exactplay.claims.slots import nodes
from exactplay.language.terms import ARITHMETIC, RELATIONS, Term, engaged, raised
from exactplay.language.unknown import UNKNOWN
from exactplay.numbers import functions, simplex
from exactplay.numbers.convert import plain
from exactplay.numbers.extremes import largest, least

# The bitwise `or` of two answers that are not FAILS is their conjunction.
FAILS, SILENT, HOLDS = 0, 1, 3
# `make(world, note)` gives the function of a table and a row.
Make = Callable[[Any, Any], Callable[[Any, int], Any]]
_ROUNDED = {"exp", "log", "sqrt", "softmax"}
_CALLED = {"/": "divide", "//": "floor", "**": "raised"}
_WORDS: dict[str, Any] = {"divide": ARITHMETIC["/"], "floor": ARITHMETIC["//"], "raised": raised}
_WORDS |= {name: getattr(functions, name) for name in ("exp", "log", "sqrt")}
_WORDS |= {name: getattr(simplex, name) for name in ("project", "softmax", "normalise")}
_LONGEST_UNROLLED = 50


@dataclass(frozen=True, eq=False)
class RunningColumn:
    """The key of a table's column of running sums, maxima or minima, so many rows ahead."""

    kind: str
    summand: Term
    ahead: int


def compile_predicate(
    recorded: Recorded, exact: bool, skipped: int | None = None, round_key: str = "t"
) -> Make:
    """Code that gives FAILS, SILENT or HOLDS, or None where the predicate would raise.

    With `skipped`, it also calls `note` on each inequality that it finds true, as `Margins` does.
    """
    lowering = _Lowering(recorded, exact, skipped, round_key)
    fault, says = lowering.truth(recorded.fault, None), lowering.answer(recorded.says, ())
    return lowering.finished(lowering.choice(fault, lowering.of("None"), says))


def compile_number(number: Term, exact: bool) -> Make:
    """Code that gives a term's value."""
    lowering = _Lowering(number, exact)
    return lowering.finished(lowering.number(number))


class _Lowering(Graph):
    """Says each term and truth in Python."""

    def __init__(
        self, roots: Any, exact: bool, skipped: int | None = None, round_key: str = "t"
    ) -> None:
        super().__init__()
        used = {node._args[0] if node._op == "entry" else node._op for node in nodes(roots)}
        self.exact = exact and used.isdisjoint(_ROUNDED)
        self.skipped, self.round_key = skipped, round_key
        self.done: dict[Any, Any] = {}
        # For each vector that is read or computed whole: its entries, and its column.
        self.entries: dict[Expression, tuple[Expression, int]] = {}
        self.columns: dict[Expression, str] = {}

    def finished(self, root: Expression) -> Make:
        extremes = {} if self.exact else {"max": largest, "min": least}
        make: Make = self.function(root, "world, note", "table, k", _WORDS | extremes)
        return make

    def cell(self, key: Any) -> Expression:
        written = repr(key) if isinstance(key, str) else self.constant(key).form
        self.columns[cell := self.of(f"table[{written}][k]", varies=True)] = key
        return cell

    def entry(self, vector: Expression, index: int) -> Expression:
        self.entries[entry := self.of(f"{{}}[{index}]", vector)] = vector, index
        return entry

    def vector(self, terms: Sequence[Term]) -> Expression:
        """The vector itself where these are its first entries, as they mostly are all of them."""
        parts = [*map(self.number, terms)]
        whole = self.entries.get(parts[0], (None,))[0] if parts else None
        if whole and all(self.entries.get(part) == (whole, i) for i, part in enumerate(parts)):
            return self.of(f"{{}}[:{len(parts)}]", whole)
        return self.of("[" + ", ".join(["{}"] * len(parts)) + "]", *parts)

    def number(self, node: Any) -> Expression:
        if id(node) not in self.done:
            known = node._value is not UNKNOWN
            self.done[id(node)] = self.constant(plain(node._value)) if known else self._number(node)
        number: Expression = self.done[id(node)]
        return number

    def _number(self, node: Any) -> Expression:
        op, args = node._op, node._args
        if op == "round":
            return self.cell("+" * args[1] + "t")
        if op == "leaf":
            name = ":".join(part for part in args if isinstance(part, str))
            at = next((part._args[1] for part in args if type(part) is Term), None)
            value = self.of(f"world[{name!r}]") if at is None else self.cell("+" * at + name)
            for index in (part for part in args if type(part) is int):
                value = self.entry(value, index - 1)
            return value
        if op == "entry":
            if (key := (args[0], id(args[1]))) not in self.done:
                self.done[key] = self._mapped(args[0], self.vector(args[1]), len(args[1]))
            return self.entry(self.done[key], args[2])
        if op == "ite":
            return self.choice(self.truth(args[0], None), *map(self.number, args[1:]))
        if op.endswith("_before"):
            return self.cell(RunningColumn(op[:3], args[1], args[0]._args[1]))
        return self._arithmetic(op, args)

    def _mapped(self, name: str, vector: Expression, size: int) -> Expression:
        if not name.startswith("payoffs"):
            return self.of(f"{name}({{}})", vector)
        if vector.form.startswith("{}[:") and (key := self.columns.get(vector.parts[0])):
            # As a column it is computed once for all the claims.
            quantity = key.lstrip("+")
            return self.cell(f"{key.removesuffix(quantity)}{name}:{size}:{quantity}")
        return self.of(f"world.products({{}}, {-(name == 'payoffs2')})", vector)

    def _arithmetic(self, op: str, args: Any) -> Expression:
        parts, last = [*map(self.number, args)], args[-1]._value if args else UNKNOWN
        is_constant = hasattr(type(last), "denominator") and last != 0
        if op == "/" and is_constant:
            return self.of("({} * {})", parts[0], self.constant(plain(1 / mpq(last))))
        if op == "**" and last == 2:
            return self.of("({} * {})", parts[0], parts[0])
        if op in ("max", "min") and self.exact and len(parts) == 2:
            return self.choice(
                self.of("({} >= {})" if op == "max" else "({} <= {})", *parts), *parts
            )
        if op in ("+", "-", "*") or (op == "sum" and 0 < len(parts) < _LONGEST_UNROLLED):
            return self.joined("+" if op == "sum" else op, parts)
        if op in ("max", "min", "sum"):
            return self.of(f"{op}({{}})", self.vector(args))
        call = (
            "(-{})" if op == "neg" else f"{_CALLED.get(op, op)}({', '.join(['{}'] * len(parts))})"
        )
        return self.of(call, *parts)

    def truth(self, node: Any, site: Site | None) -> Expression:
        """Whether it holds. A `site` is given where a margin would count."""
        site = None if self.skipped is None else site
        if (id(node), site) not in self.done:
            self.done[id(node), site] = self._truth(node, site)
        truth: Expression = self.done[id(node), site]
        return truth

    def _truth(self, node: Any, site: Site | None) -> Expression:
        op, args = node._op, node._args
        if node._value is not UNKNOWN:
            return self.of(str(bool(node._value)))
        if op in RELATIONS:
            sides = [*map(self.number, args)]
            holds = self.of(f"({{}} {op} {{}})", *sides)
            if site is None or op in ("==", "!="):
                return holds
            noted = f"note({site[self.skipped :]}, {{}}, {{}}, table[{self.round_key!r}][k])"
            return self.joined("and", [holds, self.of(noted, *sides, varies=True)])
        if op == "integer":
            return self.of("({} == floor({}, 1))", *[self.number(args[0])] * 2)
        if op == "not":
            return self.of("(not {})", self.truth(args[0], None))
        if op == "implies":
            return self.choice(
                self.truth(args[0], None), self.truth(args[1], site), self.of("True")
            )
        parts = [self.truth(p, None if site is None else (*site, i)) for i, p in enumerate(args)]
        # In one flat chain, each part can use all that those before it computed.
        word = "and" if op == "all" else "or"
        flat = (p.parts if p.form.startswith(f"({{}} {word} ") else [p] for p in parts)
        return self.joined(word, [*dict.fromkeys(chain.from_iterable(flat))])

    def answer(self, node: Any, site: Site) -> Expression:
        """FAILS, SILENT or HOLDS, as `engaged` would have it on a run."""
        op, args, of = node._op, node._args, self.of
        if node._value is not UNKNOWN:
            return of(str((HOLDS if engaged(node) else SILENT) if node._value else FAILS))
        if self._always_speaks(node):
            return self.choice(self.truth(node, site), of(str(HOLDS)), of(str(FAILS)))
        if op == "implies":
            return self.choice(
                self.truth(args[0], None), self.answer(args[1], site), of(str(SILENT))
            )
        parts = [self.answer(part, (*site, i)) for i, part in enumerate(args)]
        merged = self.joined("|", parts)
        if op == "all":
            return self.joined("and", [*parts, merged])
        spoken = [of(f"({{}} == {HOLDS} and {HOLDS})", part) for part in parts]
        return self.joined("or", [*spoken, merged])

    def _always_speaks(self, node: Any) -> bool:
        if node._value is not UNKNOWN:
            return not node._value or engaged(node)
        if node._op in ("all", "any"):
            return (any if node._op == "all" else all)(map(self._always_speaks, node._args))
        return bool(node._op != "implies")
