"""The unknown vectors of a proof for every dimension, and all that is known of each."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache

from exactplay.certificates.verifier.arithmetic import Refused, require
from exactplay.certificates.verifier.forms import MOST_TERMS, Atom, Form, Signs, times, unknown

# For each kind of game, the transposes of A and of B-transposed where they are known: a sign, and
# one of the two.
_OPPOSED, _SKEW = {"A": (-1, "B"), "B": (-1, "A")}, {"A": (-1, "A")}
TRANSPOSES: dict[str, dict[str, tuple[int, str]]] = {
    **{"any": {}, "zero-sum": {}, "exactly-zero-sum": _OPPOSED, "diagonal": _OPPOSED},
    **{"identical-interest": {"A": (1, "B"), "B": (1, "A")}, "skew": _SKEW, "rps": _SKEW},
}
PAYOFF_SUM = ("payoff_sum", None)
# Each fact: an expression that is never negative. p is what `made_by` makes of v, and q is a
# strategy times m, or for `positive` any vector with no negative entry.
FACTS = {
    "nearest": "dot(v - p, m*p - q)",
    "responds": "dot(v, m*p - q)",
    "clipped": "dot(p - v, q)",
    "balanced": "dot(v, q - dot(p, q))",
    "square": "dot(p, p)",
    "bounded": "q*dot(p, p) - dot(v, v)",
    "paired": "m*dot(p, p) + m*dot(q, q) - 2*dot(v, q)",
    "aligned": "dot(p, q)",
    "short": "m**2 - dot(p, p)",
    "pure": "dot(p, p) - 1",
    "one": "1",
}


@dataclass
class Point:
    """A vector: free, or what a map makes of the form `of`. `mass` is the sum of its entries.

    Only a point with no negative entry has a mass. A `label` has {} where its `round` goes.
    """

    space: int
    made_by: str = ""
    of: Form | None = None
    mass: Form | None = None
    label: str | None = None
    round: int | None = None


class Points:
    """The row player's vectors are in space 0; the column player's too, if the game is square."""

    def __init__(self, games: str, signs: Signs) -> None:
        self.games, self.signs, self.transposes = games, signs, TRANSPOSES[games]
        self.is_skew = self.transposes is _SKEW
        self.spaces = (0, 0) if self.is_skew or games == "diagonal" else (0, 1)
        self.points: list[Point] = []
        self._made: dict[Hashable, Form] = {}
        self._pair = cache(self._product)

    def made(self, key: Hashable, point: Point) -> Form:
        """The point that has this key, which is this one if there is none yet."""
        if key not in self._made:
            require(len(self.points) < 2000, "it has too many points", Refused)
            self._made[key] = self.form_of((len(self.points), ""), point.space)
            self.points.append(point)
        return self._made[key]

    @staticmethod
    def form_of(atom: Atom, space: int) -> Form:
        return Form(Form.of(1, (), atom).terms, space)

    def point_of(self, vector: Form) -> Point | None:
        """The point that a vector is, if it is just one."""
        for (monomial, (index, word)), value in (
            vector.terms.items() if vector.space is not None else ()
        ):
            if len(vector.terms) == value == 1 and not monomial and not word:
                return self.points[index]
        return None

    def mapped(self, name: str, v: Form, tie: Hashable = None) -> Form:
        """A map of a vector. Each `tie` is broken by itself."""
        if v.space is None:
            raise Refused(f"it applies {name} to a number")
        is_defined = name != "normalise" or self.is_nonnegative(v)
        require(is_defined, "it normalises a vector that may have a negative entry", Refused)
        mass = None if name == "positive" else Form.of(1)
        return self.made((name, v.key, tie), Point(v.space, name, v, mass))

    def spread(self, value: Form, space: int) -> Form:
        """The vector that has a number in every entry."""
        total = Form({}, space)
        for (monomial, part), factor in value.terms.items():
            point = Point(space, "spread", Form.of(1, (), part))
            total += self.made(("spread", space, part), point) * Form.of(factor, monomial)
        return total

    def payoffs(self, player: int, against: Form) -> Form:
        require(against.space == self.spaces[1 - player], "payoffs: wrong player", Refused)
        matrix = "B" if player and not self.is_skew else "A"
        terms = {(m, (i, matrix + word)): v for (m, (i, word)), v in against.terms.items()}
        return Form(terms, self.spaces[player])

    def inner(self, u: Form, v: Form) -> Form:
        require(None is not u.space == v.space, "it mixes the vectors of the two players", Refused)
        require(len(u.terms) * len(v.terms) <= MOST_TERMS, "it is too long", Refused)
        return Form.gathered(
            ((times(times(ours, theirs), monomial), part), a * b * c)
            for (ours, left), a in u.terms.items()
            for (theirs, right), b in v.terms.items()
            for (monomial, part), c in self._pair(left, right).terms.items()
        )

    def _product(self, left: Atom, right: Atom) -> Form:
        """An inner product, in one form for all those that the kind of game makes equal."""
        for (i, ours), (j, theirs) in ((left, right), (right, left)):
            one, mass = self.points[i], None if theirs else self.points[j].mass
            if mass and one.of and one.made_by == "spread" and not ours:
                return one.of * mass
            if mass and one.mass and ours == "B" and self.games == "zero-sum":
                return Form.of(1, (), PAYOFF_SUM) * one.mass * mass - self._pair((i, ""), (j, "A"))
        if not self.transposes:
            return Form.of(1, (), (min(left, right), max(left, right)))
        (part, sign), (other, other_sign) = sorted(
            [self._moved(left, right), self._moved(right, left)]
        )
        return Form.of(0 if part == other and sign != other_sign else sign, (), part)

    def _moved(self, left: Atom, right: Atom) -> tuple[tuple[Atom, Atom], int]:
        sign, word = 1, right[1]
        for matrix in left[1]:
            sign, word = sign * self.transposes[matrix][0], self.transposes[matrix][1] + word
        return ((left[0], ""), (right[0], word)), sign

    def _shares(self, v: Form) -> list[tuple[Point, Form]] | None:
        """Each point of a vector with its factor, unless one is negative or has a matrix."""
        factors: dict[Atom, Form] = {}
        for (monomial, atom), value in v.terms.items():
            factors[atom] = factors.get(atom, Form({})) + Form.of(value, monomial)
        if v.space is None or any(word for _, word in factors):
            return None
        shares = [(self.points[i], factor) for (i, _), factor in factors.items()]
        return shares if all(self.signs.is_nonnegative(f) for _, f in shares) else None

    def is_nonnegative(self, v: Form) -> bool:
        shares = self._shares(v)
        return shares is not None and all(p.mass or p.made_by == "positive" for p, _ in shares)

    def mass(self, v: Form) -> Form | None:
        """The m for which a vector is known to be m times a strategy."""
        if (shares := self._shares(v)) is None or not all(point.mass for point, _ in shares):
            return None
        return sum((factor * point.mass for point, factor in shares if point.mass), Form({}))

    def is_strategy(self, v: Form) -> bool:
        mass = self.mass(v)
        return mass is not None and not self.signs.cleared(mass - Form.of(1)).terms

    def premises(self, name: str, arguments: list[Form]) -> dict[str, Form | None] | None:
        """What the letters of a fact stand for; None unless the fact is true of its arguments."""
        p, q = (*arguments, Form({}), Form({}))[:2]
        point = self.point_of(p) or Point(0)
        made_by, letters = point.made_by, {"p": p, "q": q, "v": point.of, "m": None}
        match name, len(arguments):
            case "nearest" | "clipped", 2 if made_by == "positive":
                holds, letters["m"] = self.is_nonnegative(q), Form.of(1)
            case "nearest" | "responds", 2:
                letters["m"] = mass = self.mass(q)
                makers = (
                    ["project"] if name == "nearest" else ["best_response", "argmax", "equilibrium"]
                )
                holds = made_by in makers and mass is not None
            case "bounded" | "bounded2", 3 if (step := arguments[2]).is_plain:
                letters["v"] = step * self.payoffs(name.endswith("2"), p)
                holds = self.signs.is_nonnegative(q - step * step * unknown("L", 2))
            case "paired" | "paired2", 2:
                letters |= {"v": self.payoffs(name.endswith("2"), p), "m": unknown("L")}
                holds = True
            case "aligned", 2:
                holds = self.is_nonnegative(p) and self.is_nonnegative(q)
            case "short", 1:
                letters["m"] = mass = self.mass(p)
                holds = mass is not None
            case asked:
                needs = {("balanced", 2): ["normalise"], ("pure", 1): ["best_response", "argmax"]}
                holds = asked in (("square", 1), ("one", 0)) or made_by in needs.get(asked, ())
        return letters if holds else None
