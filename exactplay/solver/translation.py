"""Terms as polynomials, and truths as SMT-LIB text in which every monomial is one symbol.

Whatever is no polynomial becomes a new unknown, whose axioms are its definition.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactplay.language.terms import RELATIONS, Term, Truth
from exactplay.language.unknown import UNKNOWN, NotSymbolic
from exactplay.language.vectors import Vector
from exactplay.solver import definitions
from exactplay.solver.polynomials import (
    ONE,
    Frozen,
    Monomial,
    Polynomial,
    combined,
    common_factor,
    constant_of,
    frozen,
    inverse,
    minus,
    product,
)
from exactplay.solver.unknowns import Unknown

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_SIGNS = {"-": (1, -1), "neg": (-1,)}


class Formula(NamedTuple):
    """Text, and the polynomials that it compares with 0."""

    text: str
    bases: frozenset[int] = frozenset()


TOP, BOTTOM = Formula("true"), Formula("false")


class Translator:
    """Translates terms, with some unknowns `fixed`, and if `reduced` the dependent ones."""

    def __init__(self, fixed: Mapping[Unknown, Any] | None = None, reduced: bool = False) -> None:
        self.fixed, self.reduced = fixed or {}, reduced
        self.unknowns: list[Any] = [None]
        self.names: list[str] = [""]
        self.positive: set[int] = set()
        # Each polynomial that is compared with 0, scaled so that its last weight is 1.
        self.bases: list[Frozen] = []
        # What was squared, and the vectors that were projected or maximised: see products.py.
        self.squared: dict[Frozen, None] = {}
        self.levels: list[tuple[int, Sequence[Polynomial], Sequence[Polynomial] | None]] = []
        self._numbers: dict[Unknown, int] = {}
        self._base_numbers: dict[Frozen, int] = {}
        self._base_texts: list[tuple[str, str]] = []
        self._symbols: dict[Monomial, str] = {}
        self._done: dict[int, tuple[Any, Any]] = {}
        self._defined: dict[Any, Any] = {}
        self._taken: set[str] = set()

    def is_zero(self, term: Term) -> bool:
        """Whether a term multiplies out to nothing."""
        return not self.polynomial(term)

    def number(self, unknown: Unknown) -> int:
        """An unknown's place in monomials."""
        if unknown not in self._numbers:
            index = self._numbers[unknown] = len(self.unknowns)
            name = "".join(c if c.isascii() and c.isalnum() else "_" for c in unknown.name)
            # Two unknowns with one name must stay two, and none may be a word of SMT-LIB.
            self.names.append(f"{name}.{index}" if name in self._taken or "_" not in name else name)
            self._taken.add(name)
            self.unknowns.append(unknown)
            if unknown.positive:
                self.positive.add(index)
        return self._numbers[unknown]

    def symbol(self, monomial: Monomial) -> str:
        """A monomial's name."""
        if monomial not in self._symbols:
            self._symbols[monomial] = "*".join([self.names[factor] for factor in monomial])
        return self._symbols[monomial]

    def polynomial(self, term: Term) -> Polynomial:
        """A number, multiplied out."""
        if (known := self._done.get(id(term))) is None:
            known = self._done[id(term)] = term, self._expanded(term)
        result: Polynomial = known[1]
        return result

    def _expanded(self, term: Term) -> Polynomial:
        op, args = term._op, term._args
        if term._value is not UNKNOWN and hasattr(term._value, "denominator"):
            return {(): mpq(term._value)} if term._value else {}
        if op == "variable":
            if args[0] in self.fixed:
                return self.polynomial(self.fixed[args[0]])
            if self.reduced and args[0].equals is not None:
                return self.polynomial(args[0].equals)
            return {(self.number(args[0]),): ONE}
        if op in ("+", "sum", "-", "neg"):
            signs = _SIGNS.get(op) or [1] * len(args)
            return combined(zip(signs, map(self.polynomial, args), strict=True))
        if op in ("*", "**"):
            factors = args if op == "*" else args[:1] * int(args[1]._value)
            result: Polynomial = {(): ONE}
            for index, factor in enumerate(factors):
                part = self.polynomial(factor)
                if index and len(part) > 0 and part == result and constant_of(part) is None:
                    self.squared[frozen(part)] = None
                if not (result := product(result, part) if index else part):
                    break
            return result
        if op == "/" and len(divisor := self.polynomial(args[1])) == 1:
            ((monomial, weight),) = divisor.items()
            if self.positive.issuperset(map(abs, monomial)):
                return product(self.polynomial(args[0]), {inverse(monomial): 1 / weight})
        if op == "ite" and (test := self.formula(args[0])) in (TOP, BOTTOM):
            return self.polynomial(args[1] if test == TOP else args[2])
        if op == "abs":
            return self._extreme("max", [args[0], -args[0]])
        if op in ("max", "min"):
            return self._extreme(op, args)
        return self.polynomial(self._defined_term(op, args))

    def _extreme(self, op: str, terms: Sequence[Term]) -> Polynomial:
        parts = [self.polynomial(term) for term in terms]
        gaps = [constant_of(minus(part, parts[0])) for part in parts]
        if None not in gaps:
            return parts[gaps.index(max(gaps) if op == "max" else min(gaps))]
        # A positive factor comes out, so that max(ηu) and η·max(u) are one number.
        factor = common_factor((m for part in parts for m in part), self.positive)
        size = max(abs(weight) for part in parts for weight in part.values())
        parts = [product(part, {inverse(factor): 1 / size}) for part in parts]
        key = op, frozenset(map(frozen, parts))
        if key not in self._defined:
            signs = [
                min(part.values(), default=0) > 0 and self._is_positive(part) for part in parts
            ]
            positive = any(signs) if op == "max" else all(signs)
            self._defined[key] = definitions.extreme(op, [*map(self.term, parts)], positive)
            if op == "max":
                ((index,),) = self.polynomial(self._defined[key])
                self.levels.append((index, parts, None))
        return product(self.polynomial(self._defined[key]), {factor: size})

    def _is_positive(self, part: Polynomial) -> bool:
        return all(self.positive.issuperset(map(abs, monomial)) for monomial in part)

    def term(self, polynomial: Polynomial) -> Term:
        """A term that translates to this polynomial."""
        term = Term(UNKNOWN, "polynomial", ())
        self._done[id(term)] = term, polynomial
        return term

    def _defined_term(self, op: str, args: Any) -> Term:
        if op == "ite":
            key = (self.formula(args[0]).text, *self._key(args[1:]))
            if key[1] == key[2]:
                return args[1]  # type: ignore[no-any-return]
            return self._once((op, key), lambda: definitions.choice(*args))  # type: ignore[no-any-return]
        if op in ("entry", "level"):
            name, vector = args[:2]
            block = self._once(
                (name, self._key(vector)), lambda: self._mapped(name, Vector(vector))
            )
            return block[-1 if op == "level" else args[2]]  # type: ignore[no-any-return]
        if op not in definitions.FUNCTIONS:
            raise NotSymbolic(f"the solver cannot follow {op}")
        defined: Term = self._once((op, self._key(args)), lambda: definitions.FUNCTIONS[op](*args))
        return defined

    def _mapped(self, name: str, vector: Vector) -> Sequence[Term]:
        block = definitions.MAPS[name](vector)
        if name != "normalise":
            *x, ((index,),) = map(self.polynomial, block)
            scores = [*map(self.polynomial, vector)]
            self.levels.append(
                (index, scores, x) if name == "project" else (index, [{}] * len(x), None)
            )
        return block

    def _key(self, terms: Sequence[Term]) -> tuple[Frozen, ...]:
        return tuple([frozen(self.polynomial(term)) for term in terms])

    def _once(self, key: Any, make: Callable[[], Any]) -> Any:
        if key not in self._defined:
            self._defined[key] = make()
        return self._defined[key]

    def formula(self, truth: Truth) -> Formula:
        """A truth as text."""
        if (known := self._done.get(id(truth))) is None:
            known = self._done[id(truth)] = truth, self._written(truth)
        result: Formula = known[1]
        return result

    def _written(self, truth: Truth) -> Formula:
        op, args = truth._op, truth._args
        if truth._value is not UNKNOWN:
            return TOP if truth._value else BOTTOM
        if op in RELATIONS:
            return self.compared(minus(*map(self.polynomial, args)), op)[0]
        if op == "integer":
            return self._is_whole(args[0])
        if op == "not":
            return negated(self.formula(args[0]))
        if op == "implies":
            given = self.formula(args[0])
            return TOP if given == BOTTOM else joined("or", [negated(given), self.formula(args[1])])
        return joined("and" if op == "all" else "or", map(self.formula, args))

    def _is_whole(self, term: Term) -> Formula:
        polynomial = self.polynomial(term)
        if (value := constant_of(polynomial)) is not None:
            return TOP if value.denominator == 1 else BOTTOM
        if any(factor < 0 for monomial in polynomial for factor in monomial):
            return self.formula(term == term // 1)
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


def joined(word: str, formulas: Any) -> Formula:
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


def number(value: Any) -> str:
    """A rational constant."""
    top, bottom = abs(value.numerator), value.denominator
    written = f"{top}.0" if bottom == 1 else f"(/ {top}.0 {bottom}.0)"
    return f"(- {written})" if value < 0 else written
