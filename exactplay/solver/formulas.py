"""Comparisons of polynomials as SMT-LIB text, in which every monomial is one symbol."""

from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from exactplay.record.evaluate import RELATIONS
from exactplay.solver.polynomials import (
    ONE,
    Frozen,
    Monomial,
    Polynomial,
    common_factor,
    constant_of,
    frozen,
    inverse,
    product,
)
from exactplay.solver.unknowns import Unknown

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


class Formula(NamedTuple):
    """Text, and the polynomials that it compares with 0."""

    text: str
    bases: frozenset[int] = frozenset()


TOP, BOTTOM = Formula("true"), Formula("false")


class Symbols:
    """Numbers and names the unknowns, and the polynomials that are compared with 0."""

    def __init__(self) -> None:
        # An inverse has the negative of its unknown's number, so none has the number 0.
        self.unknowns, self.names = [Unknown("")], [""]
        self.positive: set[int] = set()
        # Each polynomial that is compared with 0, scaled so that its last weight is 1.
        self.bases: list[Frozen] = []
        self._numbers: dict[Unknown, int] = {}
        self._base_numbers: dict[Frozen, int] = {}
        self._base_texts: list[tuple[str, str]] = []
        self._symbols: dict[Monomial, str] = {}

    def number(self, unknown: Unknown) -> int:
        """An unknown's place in monomials."""
        if unknown not in self._numbers:
            index = self._numbers[unknown] = len(self.unknowns)
            name = "".join(c if c.isascii() and c.isalnum() else "_" for c in unknown.name)
            # With its number, no name is another's or a word of SMT-LIB.
            self.names.append(f"{name}.{index}")
            self.unknowns.append(unknown)
            if unknown.positive:
                self.positive.add(index)
        return self._numbers[unknown]

    def symbol(self, monomial: Monomial) -> str:
        """A monomial's name."""
        if monomial not in self._symbols:
            self._symbols[monomial] = "*".join([self.names[factor] for factor in monomial])
        return self._symbols[monomial]

    def is_whole(self, polynomial: Polynomial) -> Formula:
        """That a polynomial with no inverses is an integer."""
        index = self.base(frozen(polynomial))
        return Formula("(is_int (- {} {}))".format(*self._base_texts[index]), frozenset([index]))

    def compared(self, polynomial: Polynomial, *relations: str) -> list[Formula]:
        """A polynomial against 0, in each of these ways."""
        items = sorted(polynomial.items())
        # An inverse is negative, so it sorts before every monomial but the constant.
        if any(monomial and monomial[0] < 0 for monomial, _ in items[:2]):
            factor = tuple([f for f in common_factor(polynomial, self.positive) if f < 0])
            polynomial = product(polynomial, {inverse(factor): ONE})
            items = sorted(polynomial.items())
        if (value := constant_of(polynomial)) is not None:
            return [TOP if RELATIONS[relation](value, 0) else BOTTOM for relation in relations]
        lead = items[-1][1]
        index = self.base(tuple(items if lead == 1 else [(m, w / lead) for m, w in items]))
        bases = frozenset([index])
        return [
            Formula(self.atom(index, r if lead > 0 else _MIRRORED[r]), bases) for r in relations
        ]

    def cancelled(self, base: int) -> Formula:
        """That a numbered polynomial keeps its sign without a positive common factor."""
        whole = dict(self.bases[base])
        if not (factor := common_factor(whole, self.positive)):
            return TOP
        rest = product(whole, {inverse(factor): ONE})
        pairs = zip([self.atom(base, r) for r in "<>"], self.compared(rest, *"<>"), strict=True)
        return joined(
            "and", [Formula(f"(= {atom} {same.text})", same.bases) for atom, same in pairs]
        )

    def base(self, polynomial: Frozen) -> int:
        """The number of a polynomial that is compared with 0."""
        if (index := self._base_numbers.get(polynomial)) is None:
            index = self._base_numbers[polynomial] = len(self.bases)
            self.bases.append(polynomial)
            parts = [
                self.symbol(m) if w == 1 else f"(* {number(w)} {self.symbol(m)})"
                for m, w in polynomial
                if m
            ]
            left = parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"
            self._base_texts.append((left, number(-polynomial[0][1] * (not polynomial[0][0]))))
        return index

    def atom(self, base: int, relation: str) -> str:
        """A numbered polynomial against 0."""
        sides = " ".join(self._base_texts[base])
        if relation in ("==", "!="):
            return f"(= {sides})" if relation == "==" else f"(not (= {sides}))"
        return f"({relation} {sides})"


def negated(formula: Formula) -> Formula:
    """The opposite."""
    if formula in (TOP, BOTTOM):
        return BOTTOM if formula == TOP else TOP
    return Formula(f"(not {formula.text})", formula.bases)


def joined(word: str, formulas: Iterable[Formula]) -> Formula:
    """`and` or `or`, leaving out whatever is already decided."""
    neutral, decisive = (TOP, BOTTOM) if word == "and" else (BOTTOM, TOP)
    parts = {}
    for formula in formulas:
        if formula.text == decisive.text:
            return decisive
        if formula.text != neutral.text:
            parts[formula.text] = formula
    if len(parts) < 2:
        return next(iter(parts.values()), neutral)
    return Formula(
        f"({word} {' '.join(parts)})", frozenset().union(*[f.bases for f in parts.values()])
    )


def number(value: mpq) -> str:
    """A rational constant."""
    top, bottom = abs(value.numerator), value.denominator
    written = f"{top}.0" if bottom == 1 else f"(/ {top}.0 {bottom}.0)"
    return f"(- {written})" if value < 0 else written
