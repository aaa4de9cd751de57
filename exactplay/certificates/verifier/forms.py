"""Formal sums, which stand for a number or a vector in every dimension at once; and their signs."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement
from math import comb, isqrt
from typing import Any, TypeAlias

from exactplay.certificates.verifier.arithmetic import Refused, require

# A product of unknown numbers, none of them negative, each with its power.
Monomial: TypeAlias = tuple[tuple[str, int], ...]
# The number of a point, and the matrices that have been applied to it, the last one first.
Atom: TypeAlias = tuple[int, str]
# In a vector, an atom. In a number: () for 1, a pair of atoms for their inner product, or a label
# and a round for an unknown of either sign.
Part: TypeAlias = tuple[Any, ...]
Terms: TypeAlias = dict[tuple[Monomial, Part], Fraction]
MOST_TERMS, _MOST_BITS = 50_000, 20_000


@lru_cache(maxsize=4096)
def times(left: Monomial, right: Monomial, power: int = 1) -> Monomial:
    """One monomial times a power of another."""
    powers = dict(left)
    for name, own in right:
        powers[name] = powers.get(name, 0) + own * power
    require(all(abs(p) <= 64 for p in powers.values()), "huge power", Refused)
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


class Form:
    """A sum of terms. `space` tells whose vector it is, and is None for a number."""

    def __init__(self, terms: Terms, space: int | None = None) -> None:
        self.terms, self.space = terms, space

    @staticmethod
    def of(value: Fraction | int, monomial: Monomial = (), part: Part = ()) -> "Form":
        return Form({(monomial, part): Fraction(value)} if value else {})

    @staticmethod
    def gathered(
        terms: Iterable[tuple[tuple[Monomial, Part], Fraction]], space: int | None = None
    ) -> "Form":
        total: Terms = {}
        for key, value in terms:
            total[key] = total[key] + value if key in total else value
        return Form({key: value for key, value in total.items() if value}, space)

    @property
    def is_plain(self) -> bool:
        """Whether it is a polynomial in η, L, t and the like."""
        return self.space is None and not any(part for _, part in self.terms)

    @property
    def key(self) -> tuple[object, ...]:
        return self.space, frozenset(self.terms.items())

    def __add__(self, other: "Form") -> "Form":
        require(self.space == other.space, "it mixes the vectors of the two players", Refused)
        return Form.gathered([*self.terms.items(), *other.terms.items()], self.space)

    def __neg__(self) -> "Form":
        return Form({key: -value for key, value in self.terms.items()}, self.space)

    def __sub__(self, other: "Form") -> "Form":
        return self + -other

    def __mul__(self, other: "Form") -> "Form":
        factor, rest = (self, other) if self.is_plain else (other, self)
        require(factor.is_plain, "it is not linear in inner products", Refused)
        require(len(factor.terms) * len(rest.terms) <= MOST_TERMS, "it is too long", Refused)
        bits = (abs(a.numerator * a.denominator).bit_length() for a in factor.terms.values())
        require(max(bits, default=0) <= _MOST_BITS, "overlong number", Refused)
        products = (
            ((times(ours, theirs), part), a * b)
            for (ours, _), a in factor.terms.items()
            for (theirs, part), b in rest.terms.items()
        )
        return Form.gathered(products, rest.space)

    def inverse(self) -> "Form":
        """Of a single plain term."""
        (((monomial, _), value),) = self.terms.items()
        return Form.of(1 / value, times((), monomial, -1))


def unknown(name: str, power: int = 1) -> Form:
    return Form.of(1, ((name, power),) if power else ())


class Signs:
    """Tells whether a plain form is positive, from t ≥ `first` and from bounds on monomials.

    A divisor that is no monomial becomes an unknown of its own, whose name starts with `/`.
    """

    def __init__(self, first: int) -> None:
        self.first, self.divisors = first, dict[str, Form]()
        # For a monomial, a number that it does not exceed, and whether it may reach that.
        self.caps: dict[Monomial, tuple[Fraction, bool]] = {}

    def assume(self, slacks: Iterable[tuple[Form, bool]]) -> None:
        """Take in each hypothesis that bounds one term by another, and what follows from two."""
        for slack, is_strict in slacks:
            if slack.is_plain and len(slack.terms) == 2:
                ((low, _), a), ((high, _), b) = sorted(slack.terms.items(), key=lambda t: t[1])
                ratio = times(low, high, -1)
                is_defined = all(_is_never_zero(name) or p < 0 for name, p in high)
                if a < 0 < b and is_defined and all(_is_never_zero(n) or p > 0 for n, p in ratio):
                    self._cap(ratio, b / -a, not is_strict)
        for monomial, (cap, is_met) in list(self.caps.items()):
            root = Fraction(isqrt(cap.numerator), isqrt(cap.denominator))
            if root**2 == cap and not any(power % 2 for _, power in monomial):
                self._cap(tuple((name, power // 2) for name, power in monomial), root, is_met)
        require(len(self.caps) <= 40, "it has too many hypotheses", Refused)
        for one, other in combinations_with_replacement(list(self.caps.items()), 2):
            cap, is_met = one[1][0] * other[1][0], one[1][1] and other[1][1]
            self._cap(product := times(one[0], other[0]), cap, is_met)
            self._cap(times(product, product), cap**2, is_met)

    def _cap(self, monomial: Monomial, cap: Fraction, is_met: bool) -> None:
        self.caps[monomial] = min((cap, is_met), self.caps.get(monomial, (cap, is_met)))

    def factor(self, divisor: Form) -> Form:
        """A divisor as a single term."""
        is_known = divisor.is_plain and (self.is_positive(divisor) or self.is_positive(-divisor))
        require(is_known, "it divides by a number that is not plainly positive", Refused)
        (monomial, _), lead = min(divisor.terms.items())
        common = Form.of(abs(lead), tuple(pair for pair in monomial if _is_never_zero(pair[0])))
        common = common if self.is_positive(divisor) else -common
        if (rest := divisor * common.inverse()).key == Form.of(1).key:
            return common
        names = (name for name, known in self.divisors.items() if known.key == rest.key)
        self.divisors[name := next(names, f"/{len(self.divisors)}")] = rest
        return common * unknown(name)

    def expanded(self, form: Form) -> Form:
        """With each divisor that has come to be a factor written out."""
        for name, divisor in reversed(self.divisors.items()):
            symbol = ((name, 1),)
            while held := {k: v for k, v in form.terms.items() if dict(k[0]).get(name, 0) > 0}:
                lower = {(times(m, symbol, -1), part): v for (m, part), v in held.items()}
                form = form - Form(held, form.space) + Form(lower, form.space) * divisor
        return form

    def clearing(self, form: Form) -> Form:
        """The product of its divisors."""
        least = {
            name: min([0, *(dict(m).get(name, 0) for m, _ in form.terms)]) for name in self.divisors
        }
        return Form.of(1, times((), tuple(least.items()), -1))

    def cleared(self, form: Form) -> Form:
        """A positive multiple without divisors. One divisor may hold another."""
        while any(name[0] == "/" for monomial, _ in form.terms for name, _ in monomial):
            form = self.expanded(form * self.clearing(form))
        return form

    def is_nonnegative(self, form: Form) -> bool:
        return any(True for _ in self._surpluses(form))

    def is_positive(self, form: Form) -> bool:
        return any(self._surpluses(form))

    def _surpluses(self, form: Form) -> Iterator[bool]:
        """For each way in which the positive terms pay for the others, whether some is left."""
        if not form.is_plain:
            return
        for polynomial in (form := self.cleared(form), self._from_first(form)):
            left = {m: value for (m, _), value in polynomial.terms.items() if value > 0}
            debts = [(m, -value) for (m, _), value in polynomial.terms.items() if value < 0]
            spare: list[Monomial] = []
            if all(self._is_paid(*debt, left, spare) for debt in debts):
                spare += [monomial for monomial, value in left.items() if value]
                yield any(all(_is_never_zero(name) for name, _ in m) for m in spare)

    def _is_paid(
        self, owed: Monomial, debt: Fraction, left: dict[Monomial, Fraction], spare: list[Monomial]
    ) -> bool:
        for monomial, funds in left.items():
            cap, is_met = self.caps.get(times(owed, monomial, -1), (None, True))
            if cap is not None and debt * cap <= funds:
                left[monomial] -= debt * cap
                spare += [monomial] * (not is_met)
                return True
        return False

    def _from_first(self, form: Form) -> Form:
        """With t counted from its least value, as the unknown s."""
        terms = []
        for (monomial, part), value in form.terms.items():
            power = dict(monomial).get("t", 0)
            for k in range(power + 1):
                shifted = times(times(monomial, (("t", 1),), -power), (("s", 1),), k)
                terms.append(((shifted, part), value * comb(power, k) * self.first ** (power - k)))
        return Form.gathered(terms)


def _is_never_zero(name: str) -> bool:
    return name in ("eta", "lam", "a_max") or name[0] == "/"
