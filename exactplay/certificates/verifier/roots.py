"""The square roots in an inequality, such as norms, and what stands in for them in an identity.

√P·√Q is the least of (λQ + P/λ)/2 over λ > 0, and (√P + √Q)² that of (1 + λ)P + (1 + 1/λ)Q. So a
bound by either follows from the same bound for every λ.
"""

import ast
from fractions import Fraction

from exactplay.certificates.verifier.arithmetic import Refused, require
from exactplay.certificates.verifier.forms import Form, Part, Signs, unknown

_ROOT, _UNIT = "root", Form.of(1)


def is_plainly_nonnegative(node: ast.expr) -> bool:
    """Whether an expression is made of squares and of what is never negative."""
    match node:
        case ast.Call(func=ast.Name(id="dot"), args=[left, right]):
            return ast.dump(left) == ast.dump(right)
        case ast.Call(func=ast.Name(id="sum" | "sum_before"), args=parts):
            return all(map(is_plainly_nonnegative, parts))
        case ast.BinOp(left=left, op=ast.Add() | ast.Mult() | ast.Div() | ast.Pow(), right=right):
            return is_plainly_nonnegative(left) and is_plainly_nonnegative(right)
        case ast.Name(id=name):
            return name in ("eta", "t", "T", "L_squared")
    return isinstance(node, ast.Constant)


class Roots:
    """Those of one inequality, each as √P·√Q. `method` tells how they were done away with."""

    def __init__(self, signs: Signs) -> None:
        self.signs, self.method, self.are_real = signs, "", True
        self._radicands: dict[Part, tuple[Form, Form]] = {}

    @property
    def is_exact(self) -> bool:
        """Whether the slack has the sign of the inequality's own, and no λ."""
        return self.method in ("", "squares")

    def of(self, square: Form, other: Form = _UNIT) -> Form:
        """√square·√other, as an unknown number."""
        require(square.space is None, "it takes the root of a vector", Refused)
        keys = {(p.key, q.key): part for part, (p, q) in self._radicands.items()}
        part = keys.get((square.key, other.key), (_ROOT, len(keys)))
        self._radicands[part] = square, other
        return Form.of(1, (), part)

    def product(self, left: Form, right: Form) -> Form:
        """Two forms multiplied, which may each be a multiple of one root."""
        if self._radicands and not (left.is_plain or right.is_plain):
            match self._multiples(left), self._multiples(right):
                case [(a, square)], [(b, other)]:
                    return a * b * (square if square.key == other.key else self.of(square, other))
        return left * right

    def _multiples(self, form: Form) -> list[tuple[Form, Form]] | None:
        """Each c and P, if a form is a sum of terms c·√P in which no P can be negative."""
        found = []
        for part, factor in _factors(form).items():
            square, other = self._radicands.get(part, (_UNIT, _UNIT))
            if (part and part not in self._radicands) or other is not _UNIT:
                return None
            found.append((factor, square))
        return found if self.are_real else None

    def _squares(self, side: Form) -> list[Form] | None:
        """The square of each term, if no term can be negative."""
        terms = self._multiples(side)
        if terms is None or not all(self.signs.is_nonnegative(c) for c, _ in terms):
            return None
        return [c * c * square for c, square in terms]

    def slack(self, low: Form, high: Form) -> Form:
        """A form without roots. If it is not negative for any λ, then `low` is at most `high`."""
        slack, lam, per_lam = high - low, unknown("lam"), unknown("lam", -1)
        if not self._radicands:
            return slack
        match None if low.is_plain else self._squares(low), self._squares(high):
            case [lesser], [greater]:
                self.method = "squares"
                return greater - lesser
            case [lesser], [one, other]:
                self.method = "sum"
                return (_UNIT + lam) * one + (_UNIT + per_lam) * other - lesser
        # A bound for every λ shows that the root is real, unless its factor is 0.
        is_signed = self.signs.is_nonnegative if self.are_real else self.signs.is_positive
        match [pair for pair in _factors(slack).items() if pair[0] in self._radicands]:
            case [(part, factor)] if is_signed(factor) and (
                self.are_real or len(self._radicands) == 1
            ):
                square, other = self._radicands[part]
                self.method = "root" if other is _UNIT else "product"
                bound = (lam * other + per_lam * square) * Form.of(Fraction(1, 2))
                return slack + factor * (bound - Form.of(1, (), part))
        raise Refused("its roots are neither one product on the greater side, nor √P ≤ √Q + √R")

    def difference(self, low: Form, high: Form) -> Form:
        """A form without roots that is not negative if `low` is at most `high`."""
        slack = self.slack(low, high)
        require(self.is_exact, "its roots cannot be assumed", Refused)
        return slack


def _factors(form: Form) -> dict[Part, Form]:
    """The plain factor of each part, in the order of their first terms."""
    factors: dict[Part, Form] = {}
    for (monomial, part), value in form.terms.items():
        factors[part] = factors.get(part, Form({})) + Form.of(value, monomial)
    return factors
