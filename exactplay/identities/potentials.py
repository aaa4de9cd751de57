"""The quadratic forms in a round's state among which a potential is sought."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations_with_replacement

from gmpy2 import mpq

from exactplay.certificates.verifier.arithmetic import Refused
from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.forms import Form, times
from exactplay.certificates.verifier.identities import Case
from exactplay.certificates.verifier.statements import Reading
from exactplay.dynamics.setup import ROOT_OF_HORIZON
from exactplay.identities.naming import Degrees, Names, signed_sum
from exactplay.identities.offers import Offers
from exactplay.identities.program import Sparse, combined
from exactplay.identities.rounding import as_squares
from exactplay.numbers.convert import fraction


class Potentials:
    """Each unknown is the factor of a weight times an inner product, or times a number."""

    def __init__(self, case: Case, degrees: Degrees, is_rich: bool) -> None:
        """`case` is the claim in any one round."""
        window, self.names = case.window, Names(case.window)
        state = [
            v for own in window.at(0) for name, v in own.items() if name != "y" or _reads_y(case)
        ]
        players = range(len(window.at(0)))
        state += [window.payoffs(1 - p, window.at(0)[p]["x"]) for p in players]
        if any(not part for _, part in case.slack.terms) and not _has_an_anchor(case):
            # A bound by a constant is paid for by the distance to an equilibrium, if there is one.
            with suppress(Refused):
                state += [window.equilibrium(p) for p in players]
        offers = Offers(case, degrees, [case.slack, *state], is_rich)
        kept = [atom for atom in offers.atoms if "argmax" not in self.names.atom(atom) or is_rich]
        self.vectors = [offers.vector(atom) for atom in kept]
        for whole in (v for v in state if len(v.terms) > 1 and v.space is not None):
            # y reads better than what it was a round before, and spans the same.
            (monomial, atom), *_ = whole.terms
            if atom in kept and offers.vector(atom).terms.keys() == {(monomial, atom)}:
                self.vectors[kept.index(atom)] = whole
        parts = {part for form in offers.wanted if form.space is None for _, part in form.terms}
        unknowns = sorted(part for part in parts if part and isinstance(part[0], str))
        self.numbers = [
            degrees.undoing(degrees.of_part(window, p)) * Form.of(1, (), p) for p in unknowns
        ]
        elapsed = [(("eta", 2), ("t", 1))] * (window.play.eta == ROOT_OF_HORIZON)
        rests = offers.rests | {times(rest, share) for rest in offers.rests for share in elapsed}
        self.numbers += [Form.of(1, rest) for rest in sorted(rests)]
        varying = Offers(
            case, degrees, [Form({t: v for t, v in case.slack.terms.items() if t[1]})], False
        )
        self.weights = [Form.of(1, rest) for rest in sorted(varying.rests)]
        pairs = combinations_with_replacement(range(len(kept)), 2)
        products = [(i, j) for i, j in pairs if self.vectors[i].space == self.vectors[j].space]
        self.unknowns: list[tuple[int, int, int | None]] = [
            (w, i, j) for w in range(len(self.weights)) for i, j in products
        ]
        self.unknowns += [
            (w, i, None)
            for w in range(len(self.weights))
            for i in range(len(self.numbers))
            if i < len(unknowns) or not w
        ]

    def parts_in(self, case: Case, k: int) -> tuple[list[Form], list[Form]]:
        """The vectors, and each unknown's form, in round k of a case's window."""
        reading = Reading(case.window, k)
        vectors, numbers, weights = (
            [reading.value(parse(self.names(form))) for form in forms]
            for forms in (self.vectors, self.numbers, self.weights)
        )
        return vectors, [
            weights[w] * (numbers[i] if j is None else case.window.inner(vectors[i], vectors[j]))
            for w, i, j in self.unknowns
        ]

    def text(self, values: Mapping[int, mpq]) -> str:
        """A potential, with its squares completed where that is shorter."""
        terms: list[tuple[mpq, str]] = []
        for w, weight in enumerate(self.weights):
            own = {
                self.unknowns[u][1:]: value
                for u, value in values.items()
                if self.unknowns[u][0] == w
            }
            matrix: list[Sparse] = [{} for _ in self.vectors]
            for (i, j), value in own.items():
                if j is not None:
                    matrix[i][j] = matrix[j][i] = value if i == j else value / 2
            plain = [*self._products(matrix)]
            squares = [(c, self._dot(row, row)) for c, row in as_squares(matrix)]
            found = min(
                plain, [*squares, *self._products(matrix)], key=lambda found: len(str(found))
            )
            found += [
                (value, self.names(self.numbers[i])) for (i, j), value in own.items() if j is None
            ]
            factor = "" if (text := self.names(weight)) == "1" else f"{text}*"
            terms += [(value, (factor + text).removesuffix("*1")) for value, text in found]
        return signed_sum((fraction(value), "" if text == "1" else text) for value, text in terms)

    def _products(self, matrix: list[Sparse]) -> Iterator[tuple[mpq, str]]:
        for i, row in enumerate(matrix):
            if later := {j: value * (1 + (j > i)) for j, value in row.items() if j >= i}:
                lead = later[min(later)]
                yield lead, self._dot({i: mpq(1)}, combined((1 / lead, later)))

    def _dot(self, *rows: Sparse) -> str:
        sums = ([Form.of(fraction(c)) * self.vectors[i] for i, c in row.items()] for row in rows)
        return f"dot({', '.join(self.names(sum(parts[1:], parts[0])) for parts in sums)})"


def _has_an_anchor(case: Case) -> bool:
    """Whether the claim has a fixed strategy of its own, or is about any opponent."""
    sides = ast.unparse(case.goal.inequality.low) + ast.unparse(case.goal.inequality.high)
    is_named = "comparator" in sides or "equilibrium" in sides
    return is_named or bool(case.plan.loose) or case.theory.play.any_opponent


def _reads_y(case: Case) -> bool:
    return any(".y" in ast.unparse(line) for line in case.theory.play.lines.values())
