"""Setups that resemble the worst case of a program without a solution, for a hunt to start from."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from gmpy2 import mpq
from scipy.linalg import helmert

from exactplay.certificates.verifier.forms import Atom
from exactplay.claims.claim import Claim, Frame
from exactplay.claims.game_kinds import KINDS
from exactplay.dynamics.setup import ROOT_OF_HORIZON
from exactplay.hunting.draws import Draft, Numbers, strategy_of
from exactplay.identities.numeric import Floats
from exactplay.identities.search import WorstCase

_DIMENSIONS, _GRAIN, _ROUNDS = (1, 2, 3), 240, 6


def seeds(claim: Claim, frame: Frame, worst: WorstCase) -> Iterator[Draft]:
    """The worst case lives in no simplex, so it is drawn small round the uniform strategy."""
    kind = KINDS["skew"] if claim.kind.name == "rps" else claim.kind
    for d in (
        _DIMENSIONS if kind.is_within(claim.kind) and not kind.names and not kind.positive else ()
    ):
        picture = _Picture(worst, d)
        A, B = picture.matrix("A"), picture.matrix("B").T
        sign = {"any": 0, "identical-interest": 1}.get(kind.name, -1)
        # Each of the two is known on some directions only.
        A = (
            A + sign * B - sign * B @ np.linalg.pinv(A, 1e-3) @ A
            if sign and not kind.symmetric
            else A
        )
        cells = (
            (A - A.T)[np.triu_indices(d + 1, 1)] / 2
            if kind.symmetric
            else np.r_[A.ravel(), B.ravel()]
        )
        shape = d + 1, d + 1
        values = [mpq(Fraction(v).limit_denominator(_GRAIN)) for v in cells][: kind.count(shape)]
        values[-1] *= kind.name != "zero-sum"
        starts = tuple(picture.strategies(name)[0] for name in ("x", "x2")[: 2 - frame.symmetric])
        moves = tuple(picture.strategies("x2")[1:] or starts[1:]) if claim.opponent else ()
        comparators = tuple(picture.strategies(name)[0] for name in ("comparator", "comparator2"))
        eta = ROOT_OF_HORIZON if claim.eta == ROOT_OF_HORIZON else mpq(1)
        play = starts, (), claim.tiebreak or "first", eta, claim.since + _ROUNDS, moves, comparators
        yield Draft(frame._replace(shape=shape), kind, tuple(values), *play)


class _Picture:
    """Each vector in the d directions that matter most, as a direction within a simplex."""

    def __init__(self, worst: WorstCase, d: int) -> None:
        offers, self.window, self.n = worst.offers, worst.offers.window, d + 1
        self.at: dict[Atom, Floats] = {}
        for space in set(self.window.spaces):
            own = {a: v for a in offers.atoms if (v := offers.vector(a)).space == space}
            products = (
                [self.window.inner(u, v).terms.items() for v in own.values()] for u in own.values()
            )
            gram = [
                [sum(c * worst.values.get(term, 0) for term, c in p) for p in row]
                for row in products
            ]
            values, vectors = np.linalg.eigh(
                np.array(gram, dtype=float).reshape(len(own), len(own))
            )
            points = vectors * np.sqrt(values.clip(0))
            is_strategy = [bool(self.window.points[i].mass and not word) for i, word in own]
            points[is_strategy] -= points[is_strategy].mean(axis=0) if any(is_strategy) else 0
            directions = np.linalg.svd(points)[2][:d] if own else np.zeros((0, 0))
            self.at |= dict(
                zip(own, points @ directions.T @ helmert(d + 1)[: len(directions)], strict=True)
            )
        self.reach = max((np.abs(point).max() for point in self.at.values()), default=0) or 1

    def matrix(self, name: str) -> Floats:
        """The linear map that best fits the differences of the payoffs."""
        pairs = [
            (v, self.at[i, name + word])
            for (i, word), v in self.at.items()
            if (i, name + word) in self.at
        ]
        if not pairs:
            return np.zeros((self.n, self.n))
        given, images = (np.array(side) for side in zip(*pairs, strict=True))
        fitted: Floats = np.linalg.lstsq(
            given - given.mean(0), images - images.mean(0), rcond=1e-3
        )[0].T
        return fitted

    def strategies(self, name: str) -> list[Numbers]:
        """Those of this name, round by round; the uniform one if there is none."""
        labels = (name, f"{name}[{{}}]", name.replace("x", "start"))
        found = [
            v
            for (i, word), v in self.at.items()
            if not word and self.window.points[i].label in labels
        ]
        shares = [_GRAIN * (1 + v / self.reach / 2) for v in found or [np.zeros(self.n)]]
        return [strategy_of(tuple(map(round, own))) for own in shares]
