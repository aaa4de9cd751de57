"""Asking z3 whether some formulas can hold together, the cheap and dependable way first."""

import re
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from fractions import Fraction
from math import prod

from gmpy2 import mpq

from exactplay.language.terms import Term, Truth
from exactplay.language.vectors import Vector
from exactplay.numbers.convert import fraction
from exactplay.solver.definitions import between_exponentials
from exactplay.solver.entries import Translator
from exactplay.solver.formulas import TOP, Formula
from exactplay.solver.polynomials import ONE, Monomial
from exactplay.solver.products import Pair, Products, sign_rule
from exactplay.solver.unknowns import Unknown
from exactplay.support.z3_process import Z3, clock

# True of any reals u and v with product m, and stated for both orders of the factors.
PRODUCT_FACTS = (
    "(=> (= {u} 0.0) (= {m} 0.0))",
    "(=> (= {u} 1.0) (= {m} {v}))",
    "(=> (and (> {u} 0.0) (> {v} 0.0)) (> {m} 0.0))",
    "(=> (and (<= {u} 1.0) (>= {v} 0.0)) (<= {m} {v}))",
)
SQUARE_FACTS = ("(>= {m} 0.0)", "(>= {m} (- (* 2.0 {u}) 1.0))")
# No one of z3's nonlinear procedures is best, so each gets a glance before any gets long.
_SUM = "(using-params simplify :som true)"
_METHODS = ("qfnra-nlsat", "smt", f"(then {_SUM} propagate-values solve-eqs {_SUM} smt)")
# On linear reals z3's older simplex is twice as fast, and no other theory needs its equalities.
_LINEAR_OPTIONS = (
    "(set-option :produce-unsat-cores true)(set-option :smt.arith.solver 2)"
    "(set-option :smt.arith.propagate_eqs false)"
)
_GLANCE, _MOST_ROUNDS, _MOST_BRANCHES = 0.15, 40, 8
_SAT, _UNSAT, _UNKNOWN = "sat", "unsat", "unknown"


class Effort(IntEnum):
    """How far to go in telling the solver about products."""

    LINEAR = 0
    PRODUCTS = 1
    NEW_PRODUCTS = 2


class Query:
    """Assertions, with the axioms of every unknown that they mention. More can be added later."""

    def __init__(
        self,
        assertions: Iterable[Truth],
        fixed: Mapping[Unknown, Term] | None = None,
        reduced: bool = False,
    ) -> None:
        self.translator = Translator(fixed, reduced)
        self._exponentials: list[tuple[int, Term]] = []
        self.bases: set[int] = set()
        self.monomials: dict[Monomial, None] = {}
        self.values: dict[Monomial, mpq] = {}
        # The switches that the latest refutation needed, and those that the latest model has on.
        self.core: set[str] = set()
        self.on: set[str] = set()
        self.multiplied = 0
        self._switches: list[str] = []
        self._lines: list[str] = []
        self._lemmas: list[str] = []
        self._asserted: set[str] = set()
        self._z3, self._sent = Z3(), (0, 0, 0, 0)
        self._products: Products | None = None
        for truth in [*assertions, *(axiom for unknown in fixed or () for axiom in unknown.axioms)]:
            self.add(truth)

    def add(self, truth: Truth) -> None:
        """Assert a formula."""
        self._assert(self.translator.formula(truth), self._lines)

    def switch(self, truth: Truth) -> str:
        """The name of a formula, which a check may assume and a model will give a value."""
        formula, name = self.translator.formula(truth), f"switch_{len(self._switches)}"
        self._switches.append(name)
        self._assert(Formula(f"(= {name} {formula.text})", formula.bases), self._lines)
        return name

    def _assert(self, formula: Formula, lines: list[str], own: bool = False) -> None:
        if formula == TOP or formula.text in self._asserted:
            return
        self._asserted.add(formula.text)
        lines.append(f"(assert {formula.text})")
        for base in sorted(formula.bases - self.bases):
            self.bases.add(base)
            for monomial, _ in self.translator.bases[base]:
                self._mention(monomial, own)
            self._assert(self.translator.cancelled(base), self._lemmas, own)

    def _mention(self, monomial: Monomial, own: bool = False) -> None:
        if not monomial or monomial in self.monomials:
            return
        self.monomials[monomial] = None
        translator, m = self.translator, self.translator.symbol(monomial)
        if len(monomial) == 1:
            return self._introduce(monomial[0])
        for u in dict.fromkeys(monomial):
            self._mention((u,))
            at = monomial.index(u)
            rest = monomial[:at] + monomial[at + 1 :]
            facts: Sequence[str] = PRODUCT_FACTS[:2] if translator.unknowns[u].vertex else ()
            if len(monomial) == 2 and not any(translator.unknowns[i].vertex for i in monomial):
                facts = (() if own else PRODUCT_FACTS) + SQUARE_FACTS * (rest == (u,))
            if facts:
                self._mention(rest, own)
                names = {"u": translator.names[u], "v": translator.symbol(rest), "m": m}
                self._lemmas += [f"(assert {fact.format(**names)})" for fact in facts]
        if translator.positive.issuperset(monomial):
            self._lemmas.append(f"(assert (> {m} 0.0))")
        return None

    def _introduce(self, index: int) -> None:
        translator = self.translator
        unknown, name = translator.unknowns[index], translator.names[index]
        if unknown.positive:
            self._lines.append(f"(assert (> {name} 0.0))")
        if unknown.whole and unknown.name == "floor":
            self._lines.append(f"(assert (is_int {name}))")
        for axiom in unknown.axioms:
            self.add(axiom)
        if unknown.power is not None:
            for other, power in list(self._exponentials):
                rival = translator.unknowns[other]
                mine, theirs = (translator.term({(i,): ONE}) for i in (index, other))
                self.add(
                    between_exponentials(
                        mine, unknown.power, theirs, power, rival.place == unknown.place
                    )
                )
            self._exponentials.append((index, unknown.power))

    @property
    def vertices(self) -> list[Vector]:
        """The pure strategies that stand in products; fixing one of them simplifies the query."""
        found = [self.translator.unknowns[i] for m in self.monomials if len(m) > 1 for i in m]
        return list({id(u.strategy): u.strategy for u in found if u.vertex and u.strategy}.values())

    @property
    def is_exact(self) -> bool:
        """Whether a model of the linear reading is one of the real formulas too."""
        unknowns = self.translator.unknowns
        return all(sum(not unknowns[i].vertex for i in m) < 2 for m in self.monomials)

    def is_faithful(self) -> bool:
        """Whether, in the latest model, each monomial is the product of its factors."""
        return all(value == prod(self.values[i,] for i in m) for m, value in self.values.items())

    def text(self, assumed: Sequence[str] = (), linear: bool = True) -> str:
        """The declarations and assertions, with monomials as unknowns or as real products."""
        lines = [f"(declare-const {name} Bool)" for name in self._switches]
        for monomial in sorted(self.monomials, key=len):
            name = self.translator.symbol(monomial)
            real = f"(define-fun {name} () Real (* {name.replace('*', ' ')}))"
            lines.append(real if monomial[1:] and not linear else f"(declare-const {name} Real)")
        lines += [*self._lines, *self._lemmas * linear, *(f"(assert {a})" for a in assumed)]
        return "\n".join(lines) + "\n"

    def _unsent(self) -> str:
        switches, monomials, lines, lemmas = self._sent if self._z3.is_live else (0, 0, 0, 0)
        parts = [] if self._z3.is_live else [_LINEAR_OPTIONS]
        parts += [f"(declare-const {name} Bool)" for name in self._switches[switches:]]
        symbols = map(self.translator.symbol, list(self.monomials)[monomials:])
        parts += [f"(declare-const {name} Real)" for name in symbols]
        self._sent = len(self._switches), len(self.monomials), len(self._lines), len(self._lemmas)
        return "\n".join([*parts, *self._lines[lines:], *self._lemmas[lemmas:]])

    def linearly(
        self, seconds: float, effort: Effort = Effort.LINEAR, assumed: Sequence[str] = ()
    ) -> str:
        """`unsat` is final. `sat` only says that no more is known to tell the solver."""
        deadline, branches = clock() + seconds, 0
        for _ in range(_MOST_ROUNDS):
            if (left := deadline - clock()) <= 0:
                return _UNKNOWN
            check = f"(check-sat-assuming ({' '.join(assumed)}))"
            status = (self._z3.ask(self._unsent() + check, left) or _UNKNOWN).strip()
            if status == _UNSAT:
                self.core = set(
                    re.findall(
                        r"switch_\d+", self._z3.ask("(get-unsat-core)", 5) or " ".join(assumed)
                    )
                )
            if status != _SAT or not self._read_values(self._z3, list(self.monomials)):
                return _UNSAT if status == _UNSAT else _UNKNOWN
            if branches < _MOST_BRANCHES and self._branch_on_whole_numbers():
                branches += 1
            elif effort == Effort.LINEAR or self.is_exact or not self._multiply(effort):
                break
        return _SAT

    def _branch_on_whole_numbers(self) -> bool:
        unknowns, before = self.translator.unknowns, len(self._lines)
        for (index, *more), value in (pair for pair in self.values.items() if pair[0]):
            if not more and unknowns[index].whole and value.denominator != 1:
                number = self.translator.term({(index,): ONE})
                self.add((number <= int(value // 1)) | (number >= int(value // 1) + 1))
        return len(self._lines) > before

    def _multiply(self, effort: Effort) -> bool:
        products = self._products = self._products or Products(
            self.translator, self.monomials, self.bases
        )
        pairs: list[Pair] = products.standard() + products.violated(self.values)
        for equations in (True, False) if effort > Effort.PRODUCTS else ():
            pairs = pairs or products.widening(self.values, equations)
        for pair in pairs:
            self._assert(sign_rule(self.translator, pair), self._lemmas, own=True)
        self.multiplied += len(pairs)
        return bool(pairs)

    def exactly(self, seconds: float, assumed: Sequence[str] = ()) -> str:
        """Ask z3's nonlinear procedures: each briefly, and then for its share of `seconds`."""
        share, text = seconds / len(_METHODS), self.text(assumed, linear=False)
        for limit in (_GLANCE, share) if share > _GLANCE else (min(_GLANCE, seconds),):
            for method in _METHODS:
                check = f"(check-sat-using {method})"
                try:
                    status = ((z3 := Z3()).ask(text + check, limit) or _UNKNOWN).strip()
                except RuntimeError:
                    continue  # a method that does not apply
                if status == _UNSAT:
                    self.core = set(assumed)
                    return status
                if status == _SAT and self._read_values(
                    z3, [m for m in self.monomials if not m[1:]]
                ):
                    return status
        return _UNKNOWN

    def _read_values(self, z3: Z3, monomials: Sequence[Monomial]) -> bool:
        found = z3.values([*map(self.translator.symbol, monomials), *self._switches])
        if found is None:
            return False
        self.values = {(): ONE} | dict(zip(monomials, found, strict=False))
        self.on = {s for s, v in zip(self._switches, found[len(monomials) :], strict=False) if v}
        return True

    def value(self, term: Term, default: int = 0) -> Fraction:
        """A polynomial's value in the latest model; `default` stands for what that leaves out."""
        total = mpq(0)
        for monomial, weight in self.translator.polynomial(term).items():
            for factor in monomial:
                value = self.values.get(
                    (abs(factor),), mpq(default or abs(factor) in self.translator.positive)
                )
                weight = weight * value if factor > 0 else weight / (value or 1)
            total += weight
        return fraction(total)


def find_values(
    formulas: Sequence[Truth], terms: Sequence[Term], seconds: float
) -> tuple[str, list[Fraction] | None]:
    """Whether the formulas can hold, and if so with what values of these terms."""
    query = Query(formulas)
    status = query.linearly(seconds) if query.is_exact else query.exactly(seconds)
    return status, [query.value(term) for term in terms] if status == _SAT else None
