"""The fold that expands a tree for the solver: a number into a polynomial, a vector into a list.

Whatever is no polynomial becomes a new unknown, whose axioms are its definition.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import repeat
from typing import Any, NoReturn, TypeVar

from gmpy2 import mpq

from exactplay.language.escapes import NotSymbolic
from exactplay.language.terms import Term, Truth
from exactplay.language.vectors import Vector
from exactplay.record.evaluate import ON_NUMBERS
from exactplay.record.tree import MAPS, OPPOSITE, Fold, Node, fresh
from exactplay.solver import definitions
from exactplay.solver.formulas import BOTTOM, TOP, Formula, Symbols, joined, negated
from exactplay.solver.polynomials import (
    ONE,
    Frozen,
    Polynomial,
    combined,
    common_factor,
    constant_of,
    frozen,
    inverse,
    minus,
    product,
)
from exactplay.solver.unknowns import Unknown, variable

# The sort of its node tells whether it is a Polynomial, a list of them, or a Formula.
Expanded = Any
Rule = Callable[["Translator", Node], Expanded]
# The number of a maximum or a level, the scores below it, and their projection if it is that.
Level = tuple[int, Sequence[Polynomial], Sequence[Polynomial] | None]
Defined = TypeVar("Defined")


def _each(apply: Callable[..., Polynomial]) -> Rule:
    return lambda fold, node: fold.entrywise(partial(apply, fold), node, node.args)


def _reduced(apply: Callable[["Translator", list[Polynomial]], Polynomial]) -> Rule:
    return lambda fold, n: apply(fold, fold(n.args[0]) if n.args[0].size else [*map(fold, n.args)])


def _summed(parts: Sequence[Polynomial]) -> Polynomial:
    return combined(zip(repeat(1), parts))


def _function(op: str) -> Rule:
    return _each(lambda fold, *parts: fold.function(op, parts))


def _unsupplied(_: "Translator", node: Node) -> NoReturn:
    raise NotSymbolic(f"the solver cannot follow {node.op.replace('_', ' ')} here")


class Translator(Symbols, Fold[Expanded]):
    """Expands trees, with some unknowns `fixed`, and if `reduced` the dependent ones."""

    def __init__(self, fixed: Mapping[Unknown, Term] | None = None, reduced: bool = False) -> None:
        super().__init__()
        self.done, self.fixed, self.reduced = {}, fixed or {}, reduced
        # What was squared, and the vectors that were projected or maximised: see products.py.
        self.squared: dict[Frozen, None] = {}
        self.levels: list[Level] = []
        self._defined: dict[Hashable, Expanded] = {}

    def polynomial(self, term: Term) -> Polynomial:
        """A number, multiplied out."""
        expanded: Polynomial = self(term._node)
        return expanded

    def formula(self, truth: Truth) -> Formula:
        """A truth as text."""
        written: Formula = self(truth._node)
        return written

    def term(self, polynomial: Polynomial) -> Term:
        """A term that expands to this polynomial."""
        self.done[node := fresh(None)] = polynomial
        return Term(node)

    def entrywise(
        self, apply: Callable[..., Polynomial], node: Node, args: Sequence[Node]
    ) -> Expanded:
        """A function of numbers, for each entry if the node is a vector."""
        if not node.size:
            return apply(*map(self, args))
        return [*map(apply, *(self(arg) if arg.size else [self(arg)] * node.size for arg in args))]

    def _constant(self, node: Node) -> Expanded:
        if isinstance(value := node.data, bool):
            return TOP if value else BOTTOM
        return {(): mpq(value)} if value else {}

    def _input(self, node: Node) -> Polynomial:
        if not isinstance(unknown := node.data, Unknown):
            _unsupplied(self, node)
        if unknown in self.fixed:
            return self.polynomial(self.fixed[unknown])
        if self.reduced and unknown.equals is not None:
            return self.polynomial(unknown.equals)
        return {(self.number(unknown),): ONE}

    def _product(self, left: Polynomial, right: Polynomial) -> Polynomial:
        if left == right and constant_of(left) is None:
            self.squared[frozen(left)] = None
        return product(left, right)

    def _power(self, base: Polynomial, exponent: Polynomial) -> Polynomial:
        return reduce(self._product, [base] * int(exponent.get((), 0)) or [{(): ONE}])

    def _quotient(self, top: Polynomial, bottom: Polynomial) -> Polynomial:
        if len(bottom) == 1 and self._is_positive(bottom):
            ((monomial, weight),) = bottom.items()
            return product(top, {inverse(monomial): 1 / weight})
        return self.function("/", (top, bottom))

    def function(self, op: str, parts: Sequence[Polynomial]) -> Polynomial:
        """One of `definitions.FUNCTIONS`, which at constants may have a rational value."""
        if None not in (values := [*map(constant_of, parts)]):
            with suppress(ArithmeticError, ValueError):
                if hasattr(value := ON_NUMBERS[op](*values), "denominator"):
                    return {(): mpq(value)} if value else {}
        return self.polynomial(self._once(op, parts, definitions.FUNCTIONS[op]))

    def _once(
        self, name: Hashable, parts: Sequence[Polynomial], define: Callable[..., Defined]
    ) -> Defined:
        if (key := (name, *map(frozen, parts))) not in self._defined:
            self._defined[key] = define(*map(self.term, parts))
        defined: Defined = self._defined[key]
        return defined

    def _extreme(self, parts: Sequence[Polynomial], op: str = "max") -> Polynomial:
        if all(constant_of(minus(part, parts[0])) is not None for part in parts):
            return (max if op == "max" else min)(parts, key=lambda part: part.get((), 0))
        # A positive factor comes out, so that max(ηu) and η·max(u) are one number.
        factor = common_factor((m for part in parts for m in part), self.positive)
        size = max(abs(weight) for part in parts for weight in part.values())
        parts = [product(part, {inverse(factor): 1 / size}) for part in parts]
        if (key := (op, frozenset(map(frozen, parts)))) not in self._defined:
            signs = [min(p.values(), default=0) > 0 and self._is_positive(p) for p in parts]
            positive = any(signs) if op == "max" else all(signs)
            self._defined[key] = definitions.extreme(op, [*map(self.term, parts)], positive)
            if op == "max":
                ((index,),) = self.polynomial(self._defined[key])
                self.levels.append((index, parts, None))
        return product(self.polynomial(self._defined[key]), {factor: size})

    def _is_positive(self, part: Polynomial) -> bool:
        """Whether each of its monomials is."""
        return all(self.positive.issuperset(map(abs, monomial)) for monomial in part)

    def _where(self, node: Node) -> Expanded:
        test, *branches = node.args
        if (written := self(test)) in (TOP, BOTTOM):
            return self.entrywise(dict, node, [branches[written == BOTTOM]])

        def chosen(*pair: Polynomial) -> Polynomial:
            if pair[0] == pair[1]:
                return pair[0]
            return self.polynomial(
                self._once(written.text, pair, partial(definitions.choice, Truth(test)))
            )

        return self.entrywise(chosen, node, branches)

    def _mapped(self, name: str, scores: list[Polynomial]) -> list[Polynomial]:
        """The entries of a map's value, and then its level if it has one."""

        def defined(*terms: Term) -> list[Polynomial]:
            block = [*map(self.polynomial, definitions.MAPS[name](Vector(terms)))]
            if name != "normalise":
                *x, ((index,),) = block
                self.levels.append(
                    (index, scores, x) if name == "project" else (index, [{}] * len(x), None)
                )
            return block

        return self._once(name, scores, defined)

    def _implies(self, node: Node) -> Formula:
        given = self(node.args[0])
        return TOP if given == BOTTOM else joined("or", [negated(given), self(node.args[1])])

    def _is_whole(self, node: Node) -> Formula:
        polynomial = self(node.args[0])
        if (value := constant_of(polynomial)) is not None:
            return TOP if value.denominator == 1 else BOTTOM
        if any(factor < 0 for monomial in polynomial for factor in monomial):
            return self.formula((term := Term(node.args[0])) == term // 1)
        return self.is_whole(polynomial)

    rules: Mapping[str, Rule] = {
        **{op: _function(op) for op in ("//", "exp", "log", "sqrt")},
        **dict.fromkeys(OPPOSITE, lambda f, n: f.compared(minus(*map(f, n.args)), n.op)[0]),
        **dict.fromkeys(MAPS, lambda f, n: f._mapped(n.op, f(n.args[0]))[: n.size]),
        **dict.fromkeys(("payoffs", "best_response", "running"), _unsupplied),
        "+": _each(lambda _, *parts: _summed(parts)),
        "-": _each(lambda _, left, right: minus(left, right)),
        "neg": _each(lambda _, part: minus({}, part)),
        "*": _each(_product),
        "/": _each(_quotient),
        "**": _each(_power),
        "abs": _each(lambda fold, part: fold._extreme([part, minus({}, part)])),
        "positive": _each(lambda fold, part: fold._extreme([part, {}])),
        "sum": _reduced(lambda _, parts: _summed(parts)),
        "max": _reduced(_extreme),
        "min": _reduced(partial(_extreme, op="min")),
        "dot": lambda fold, node: _summed([*map(fold._product, *map(fold, node.args))]),
        "level": lambda fold, node: fold._mapped(node.data, fold(node.args[0]))[-1],
        "vector": lambda fold, node: [*map(fold, node.args)],
        "index": lambda fold, node: fold(node.args[0])[node.data],
        "where": _where,
        "constant": _constant,
        "input": _input,
        "fault": lambda fold, _: fold.polynomial(variable("fault")),
        "silent": lambda *_: TOP,
        "integer": _is_whole,
        "not": lambda fold, node: negated(fold(node.args[0])),
        "all": lambda fold, node: joined("and", map(fold, node.args)),
        "any": lambda fold, node: joined("or", map(fold, node.args)),
        "implies": _implies,
    }
