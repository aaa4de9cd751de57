"""Forms as the expressions that a certificate holds, and the powers of η that make them alike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction

from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.forms import Atom, Form, Monomial, Part, Terms, times, unknown
from exactplay.certificates.verifier.points import PAYOFF_SUM
from exactplay.certificates.verifier.statements import Reading
from exactplay.certificates.verifier.window import Play, Window, label_of

_DEGREES = {"eta": -1, "L": 1, "a_max": 1, "lam": 1}


def signed_sum(terms: Iterable[tuple[Fraction, str]]) -> str:
    """A sum with its positive terms first. Each has a number, and what `product` gives."""
    ordered = sorted(terms, key=lambda term: term[0] < 0)
    texts = [f"{'-+'[value > 0]} {product(abs(value), text)}" for value, text in ordered]
    return " ".join(texts).removeprefix("+ ") or "0"


def product(value: Fraction, text: str) -> str:
    """A number times a text of factors, which may be empty or begin with a division."""
    joint = "*" * bool(text and text[0] != "/")
    return text if value == 1 and joint else f"{value}{joint}{text}"


class Names:
    """The expressions for a window's forms."""

    def __init__(self, window: Window) -> None:
        self.window = window

    def __call__(self, form: Form) -> str:
        if form.space is not None and not form.terms:
            return f"0*start{'2' * form.space}"
        if form.space is None:
            return signed_sum(
                (v, self._term(m, self._number(part))) for (m, part), v in form.terms.items()
            )
        return signed_sum(self._vector_terms(form))

    def _vector_terms(self, form: Form) -> Iterator[tuple[Fraction, str]]:
        """With y and the like by name, and each matrix applied just once, where that is shorter."""
        for name, whole in self.compounds():
            ((first, value), *_) = whole.terms.items()
            share = form.terms.get(first, 0) / value
            if share and len((rest := form - whole * Form.of(share)).terms) + 1 < len(form.terms):
                yield share, name
                form = rest
        groups: dict[tuple[Monomial, str], Terms] = {}
        for (monomial, (i, word)), value in form.terms.items():
            if word:
                groups.setdefault((monomial, word[0]), {})[(), (i, word[1:])] = value
            else:
                yield value, self._term(monomial, self.atom((i, word)))
        for (monomial, matrix), terms in groups.items():
            lead = min(terms.values(), key=lambda value: (abs(value), value < 0))
            inner = Form(terms, self.window.spaces[matrix == "A"]) * Form.of(1 / lead)
            yield lead, self._term(monomial, f"payoffs{'2' * (matrix == 'B')}({self(inner)})")

    def compounds(self) -> list[tuple[str, Form]]:
        """The vectors of the window's rounds that are sums of several terms, the latest first."""
        return [
            (self._labelled(label_of(name, player), k), vector)
            for k, holdings in reversed([*enumerate(self.window.rounds, self.window.earliest)])
            for player, own in enumerate(holdings)
            for name, vector in own.items()
            if vector.space is not None and len(vector.terms) > 1
        ]

    def _term(self, monomial: Monomial, part: str) -> str:
        above = [self._power(name, power) for name, power in monomial if power > 0]
        below = "".join(f"/{self._power(name, -power)}" for name, power in monomial if power < 0)
        return "*".join(filter(None, [*above, part])) + below

    def _power(self, name: str, power: int) -> str:
        if name == "L":
            name, power = ("sqrt(L_squared)", power) if power % 2 else ("L_squared", power // 2)
        text = f"({self(self.window.signs.divisors[name])})" if name[0] == "/" else name
        return text if power == 1 else f"{text}**{power}"

    def _labelled(self, label: str, k: int | None) -> str:
        moved = f"t {'-+'[k > 0]} {abs(k)}" if k else "t"
        return label.replace("{}", str(k) if self.window.is_opening else moved, 1)

    def _number(self, part: Part) -> str:
        if part and isinstance(part[0], str):
            return self._labelled(*part)
        return f"dot({self.atom(part[0])}, {self.atom(part[1])})" if part else ""

    def atom(self, atom: Atom) -> str:
        """A point, with its matrices."""
        point = self.window.points[atom[0]]
        inner = self(point.of) if point.of and not point.label else ""
        if point.made_by == "spread":
            text = f"(0*start{'2' * point.space} + {inner})"
        else:
            text = (
                self._labelled(point.label, point.round)
                if point.label
                else f"{point.made_by}({inner})"
            )
        for matrix in reversed(atom[1]):
            text = f"payoffs{'2' * (matrix == 'B')}({text})"
        return text


class Degrees:
    """How many times a quantity grows with the payoffs. A power of `unit` undoes that.

    The unit is η, or for a rule without one 1/λ if the claim has a root. It only guides the search.
    """

    def __init__(self, play: Play, has_root: bool) -> None:
        self.play, self._of_labels = play, dict[str, int | None]()
        self.unit = unknown("eta") if play.eta != "1" else unknown("lam", -has_root)

    def undoing(self, degree: int | None) -> Form:
        """The power of the unit that goes with a degree."""
        ((monomial, _),) = self.unit.terms
        return Form.of(1, times((), monomial, degree or 0))

    def of_form(self, window: Window, form: Form) -> int | None:
        """That of most of its terms; a term with a vector outweighs any without."""
        votes = Counter[int]()
        for monomial, part in form.terms:
            is_known = self.play.eta == "1" or "lam" not in dict(monomial)
            if is_known and (own := self.of_part(window, part)) is not None:
                degree = own + sum(_DEGREES.get(name, 0) * power for name, power in monomial)
                votes[degree] += 100 if part else 1
        return max(votes, key=votes.__getitem__, default=None)

    def of_part(self, window: Window, part: Part) -> int | None:
        """That of an atom, an inner product or an unknown number."""
        if not part or isinstance(part[0], str):
            return self._of_label(part[0]) if part else 0
        if not isinstance(part[0], int):
            left, right = (self.of_part(window, atom) for atom in part)
            return None if left is None or right is None else left + right
        if (point := window.points[part[0]]).mass:
            return len(part[1])
        own = self.of_form(window, point.of) if point.of else self._of_label(point.label or "")
        return None if own is None else own + len(part[1])

    def _of_label(self, label: str) -> int | None:
        """A free quantity has the degree of what a round adds to it."""
        if "{}" not in label:
            return 1 if label == PAYOFF_SUM[0] or self.play.eta == "1" else 0
        if label not in self._of_labels:
            self._of_labels[label], window = None, Window(self.play, 0, 0)
            total = label.replace("min_before", "sum_before").replace("max_before", "sum_before")
            later = Reading(window, 0).value(parse(total.replace("{}", "t + 1", 1)))
            self._of_labels[label] = self.of_form(window, later) or 0
        return self._of_labels[label]

    def rest(self, window: Window, monomial: Monomial, part: Part) -> Monomial:
        """What a term's monomial has besides the power of the unit that goes with its part."""
        ((own, _),) = self.undoing(self.of_part(window, part)).terms
        return times(monomial, own, -1)
