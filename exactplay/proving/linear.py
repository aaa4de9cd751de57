"""A linear weakening of a query: multiply out, and treat each product as a new unknown.

If the weakened query is unsatisfiable, so is the real one. Linear arithmetic is decided quickly
and in the same way every time, which cannot be said of the nonlinear kind.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from exactplay.language.terms import UNKNOWN, Term, Truth
from exactplay.proving.smtlib import Script, number

Polynomial = dict[tuple[str, ...], Any]
# True of any reals u and v with product m, and stated for both orders of the factors.
PRODUCT_FACTS = (
    "(=> (= {u} 0.0) (= {m} 0.0))",
    "(=> (= {u} 1.0) (= {m} {v}))",
    "(=> (and (> {u} 0.0) (> {v} 0.0)) (> {m} 0.0))",
    "(=> (and (<= {u} 1.0) (>= {v} 0.0)) (<= {m} {v}))",
)
SQUARE_FACTS = ("(>= {m} 0.0)", "(>= {m} (- (* 2.0 {u}) 1.0))")
_MOST_TERMS = 20_000


class TooLarge(Exception):
    """Multiplying out would give too many terms to be of use."""


class LinearScript(Script):
    """The assertions with every product of unknowns replaced by a name such as `|u*v|`."""

    def __init__(self, assertions: Iterable[Truth]) -> None:
        self._expanded: dict[int, tuple[Term, Polynomial]] = {}
        super().__init__(assertions)

    def _render(self, node: Term | Truth) -> str:
        if isinstance(node, Truth):
            return super()._render(node)
        parts = []
        for factors, weight in self._polynomial(node).items():
            name = self._product(factors) if factors else None
            parts.append(name if name and weight == 1 else _scaled(weight, name))
        return f"(+ {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else "0.0"

    def _product(self, factors: tuple[str, ...]) -> str:
        if len(factors) == 1:
            return factors[0]
        name = f"|{'*'.join(factors)}|"
        if name not in self.variables:
            self.variables[name] = None
            if len(factors) == 2:
                facts = PRODUCT_FACTS + (SQUARE_FACTS if factors[0] == factors[1] else ())
                for u, v in (factors, factors[::-1]):
                    self.assert_all(fact.format(u=u, v=v, m=name) for fact in facts)
        return name

    def _polynomial(self, node: Term) -> Polynomial:
        if id(node) not in self._expanded:
            self._expanded[id(node)] = node, self._expand(node)
        return self._expanded[id(node)][1]

    def _expand(self, node: Term) -> Polynomial:
        op, args = node.op, node.args
        if node.value is not UNKNOWN:
            return {(): mpq(node.value)} if node.value else {}
        if op in ("+", "sum", "-", "neg"):
            signs = {"-": [1, -1], "neg": [-1]}.get(op, [1] * len(args))
            parts = zip(signs, map(self._polynomial, args), strict=True)
            return _collect((f, sign * w) for sign, part in parts for f, w in part.items())
        if op == "/" and args[1].value is not UNKNOWN:
            return {f: weight / args[1].value for f, weight in self._polynomial(args[0]).items()}
        if op == "/":
            return {
                (
                    self.name_for(f"(/ {self.write(args[0])} {self.write(args[1])})", opaque=True),
                ): mpq(1)
            }
        if op in ("*", "**"):
            product: Polynomial = {(): mpq(1)}
            for factor in args if op == "*" else args[:1] * int(args[1].value):
                product = _multiply(product, self._polynomial(factor))
            return product
        return {(super()._render(node),): mpq(1)}


def _scaled(weight: Any, name: str | None) -> str:
    return f"(* {number(weight)} {name})" if name else number(weight)


def _multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > _MOST_TERMS:
        raise TooLarge
    return _collect(
        (tuple(sorted(f + g)), a * b) for f, a in left.items() for g, b in right.items()
    )


def _collect(terms: Iterable[tuple[tuple[str, ...], Any]]) -> Polynomial:
    sums: Polynomial = defaultdict(int)
    for factors, weight in terms:
        sums[factors] += weight
    return {factors: weight for factors, weight in sums.items() if weight}
