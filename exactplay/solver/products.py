"""Finding the products and squares that a linear proof needs.

The solver treats each monomial as an unknown of its own. What it is told about them is only this:
a product has the sign that its two factors give it, and a square is not negative.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from gmpy2 import mpq

from exactplay.solver.entries import Level, Translator
from exactplay.solver.formulas import Formula, joined, negated
from exactplay.solver.polynomials import (
    ONE,
    Frozen,
    Monomial,
    Polynomial,
    combined,
    frozen,
    minus,
    product,
    splits,
    value_at,
)

Pair = tuple[Frozen, Frozen]
Values = Mapping[Monomial, mpq]
_MOST_PER_ROUND, _MOST_WIDENING, _HIGHEST_DEGREE = 400, 1500, 6
_SIGNS = (">", ">=", "<", "<=")


def sign_rule(translator: Translator, pair: Pair) -> Formula:
    """The sign of a product, as its factors give it."""
    p, q = map(dict, pair)
    both = product(p, q)
    if p == q:
        zero, other = translator.compared(p, "==", "!=")
        weak, strict, none = translator.compared(both, ">=", ">", "<=")
        return joined("and", [weak, joined("or", [zero, strict]), joined("or", [other, none])])
    left, right, result = (
        dict(zip(_SIGNS, translator.compared(factor, *_SIGNS), strict=True))
        for factor in (p, q, both)
    )
    cases = []
    for a, b, c in (">>>", "<<>", "><<", "<><"):
        for weakly in ("=", ""):
            premises = [negated(left[a + weakly]), negated(right[b + weakly])]
            cases.append(joined("or", [*premises, result[c + weakly]]))
    return joined("and", cases)


def _sign(value: mpq) -> int:
    return int(value > 0) - int(value < 0)


def _alone(monomial: Monomial) -> Frozen:
    return ((monomial, ONE),)


class Products:
    """Proposes pairs of factors for one query, each pair once."""

    def __init__(
        self, translator: Translator, monomials: Collection[Monomial], bases: set[int]
    ) -> None:
        self.monomials, self.translator = monomials, translator
        self.used: set[Pair] = set()
        # The comparisons and products that the query came with; later ones are our own.
        self.bases = [self.translator.bases[index] for index in sorted(bases)]
        self.given = {monomial for monomial in monomials if len(monomial) > 1}

    def _new(self, pairs: Iterable[Pair], most: int) -> list[Pair]:
        found = []
        for pair in pairs:
            if pair[0] and pair[1] and pair not in self.used and pair[::-1] not in self.used:
                self.used.add(pair)
                found.append(pair)
                if len(found) == most:
                    break
        return found

    def standard(self) -> list[Pair]:
        """Why no strategy beats a maximum, and why a projection is nearest and moves least."""
        return self._new(((frozen(p), frozen(q)) for p, q in self._standard()), _MOST_WIDENING)

    def _standard(self) -> Iterator[tuple[Polynomial, Polynomial]]:
        levels = [entry for entry in self.translator.levels if (entry[0],) in self.monomials]
        yield from self._nothing_beats(levels)
        yield from _projections_move_less([(scores, own) for _, scores, own in levels if own])

    def _nothing_beats(self, levels: Sequence[Level]) -> Iterator[tuple[Polynomial, Polynomial]]:
        translator = self.translator
        multiplied = {factor for monomial in self.given for factor in monomial}
        vectors = {
            id(u.strategy): u.strategy
            for i in sorted(multiplied)
            if (u := translator.unknowns[i]).strategy
        }
        strategies = [[*map(translator.polynomial, x)] for x in vectors.values()]
        for index, scores, own in levels:
            level: Polynomial = {(index,): ONE}
            gaps = [minus(score, level) for score in scores]
            gaps = [*map(minus, gaps, own)] if own else gaps
            for z in [*strategies, *([own] if own and own not in strategies else [])]:
                if len(z) == len(gaps):
                    yield from zip(z, gaps, strict=True)
                    yield combined([*((1, p) for p in z), (-1, {(): ONE})]), level

    def violated(self, values: Values) -> list[Pair]:
        """Products and squares of known monomials whose signs are wrong in a model."""
        return self._new(self._wrong_squares(values), 60) + self._new(
            self._wrong_products(values), _MOST_PER_ROUND
        )

    def _wrong_products(self, values: Values) -> Iterator[Pair]:
        partners = _partners(values)
        alone = [_alone(m) for m in partners if m and m in values and len(partners[m]) > 1]
        factors = [
            f
            for f in dict.fromkeys([*alone, *self.bases])
            if all(len(partners[m]) > 1 for m, _ in f if m)
        ]
        signs = {f: _sign(value_at(f, values)) for f in factors}
        by_last: dict[Monomial, list[Frozen]] = defaultdict(list)
        for factor in factors:
            by_last[factor[-1][0]].append(factor)
        for p in factors:
            allowed = set.intersection(*(partners[m] for m, _ in p if m))
            for q in (q for last in sorted(allowed) for q in by_last[last]):
                if all(m in allowed and m in values for m, _ in q):
                    both = value_at(product(dict(p), dict(q)).items(), values)
                    if _sign(both) != signs[p] * signs[q]:
                        yield p, q

    def _wrong_squares(self, values: Values) -> Iterator[Pair]:
        roots = [dict(_alone(m[::2])) for m in values if m and m[::2] == m[1::2]]
        forms: list[Polynomial] = [
            {(): ONE},
            *roots,
            *(dict(f) for f in self.translator.squared if len(f) > 1),
        ]
        own = [(form, _value(product(form, form), values)) for form in forms]
        known = [(form, square) for form, square in own if square is not None]
        for (u, uu), (v, vv) in combinations(known, 2):
            uv = _value(product(u, v), values)
            if uv is not None and uv * uv > uu * vv:
                # (u − c·v)² is least at c = uv/vv, and a simple c near that is likelier to serve.
                best = Fraction(int(uv.numerator), int(uv.denominator)) / (Fraction(str(vv)) or 1)
                for c in (_sign(uv), *(best.limit_denominator(d) for d in (1, 2, 4, 12))):
                    if uu - 2 * mpq(c) * uv + mpq(c) ** 2 * vv < 0 and c:
                        form = frozen(combined([(1, u), (-mpq(c), v)]))
                        yield form, form
                        break

    def widening(self, values: Values, equations: bool) -> list[Pair]:
        """Multiples of comparisons that reach a product of the query; these add monomials."""
        return self._new(self._multiples(values, equations), _MOST_WIDENING)

    def _multiples(self, values: Values, equations: bool) -> Iterator[Pair]:
        partners = _partners(self.given)
        for p in sorted(self.bases, key=len):
            degree = max(len(m) for m, _ in p)
            if len(p) > 1 and (not equations or value_at(p, values) == 0):
                for q in sorted(set().union(*(partners[m] for m, _ in p if m)) - {()}):
                    if degree + len(q) <= _HIGHEST_DEGREE:
                        yield p, _alone(q)
        squares: Sequence[Frozen] = (
            []
            if equations
            else [
                f
                for f in self.translator.squared
                if _value(product(dict(f), dict(f)), values) is not None
            ]
        )
        for u, v in combinations(squares[:24], 2):
            for sign in (1, -1):
                form = frozen(combined([(1, dict(u)), (sign, dict(v))]))
                yield form, form


def _projections_move_less(
    projections: Sequence[tuple[Sequence[Polynomial], Sequence[Polynomial]]],
) -> Iterator[tuple[Polynomial, Polynomial]]:
    for (y, x), (other_y, other_x) in combinations(projections, 2):
        for parts in zip(x, other_x, y, other_y, strict=True) if len(x) == len(other_x) else ():
            move = minus(*parts[:2])
            yield move, move
            lag = minus(minus(*parts[2:]), move)
            if len(lag) < 12:
                yield lag, lag


def _partners(monomials: Iterable[Monomial]) -> dict[Monomial, set[Monomial]]:
    """For each factor of some monomials, the other factors that make one of them with it."""
    partners: dict[Monomial, set[Monomial]] = defaultdict(set)
    for monomial in monomials:
        for left, right in splits(monomial) if len(monomial) > 1 else [(monomial, ())]:
            partners[left].add(right)
    return partners


def _value(polynomial: Polynomial, values: Values) -> mpq | None:
    return value_at(polynomial.items(), values) if values.keys() >= polynomial.keys() else None
