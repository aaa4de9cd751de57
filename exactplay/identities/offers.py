"""The facts and squares that one case of a proof may use."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial, reduce
from itertools import combinations, product
from operator import mul
from typing import NamedTuple

from exactplay.certificates.verifier.arithmetic import Refused
from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.formal import fact_of
from exactplay.certificates.verifier.forms import Atom, Form, Monomial, times, unknown
from exactplay.certificates.verifier.identities import Case
from exactplay.identities.naming import Degrees, Names

ONE = Form.of(1)
# Given some vectors with their factors, the text of a fact about that combination.
Text = Callable[[Sequence[tuple[int, Form]]], str]


class Offer(NamedTuple):
    """A fact as a 1×1 matrix, or the matrix of a family; each is `factor` times its text."""

    entries: Sequence[Sequence[Form]]
    text: Text
    factor: Form = ONE
    # How unwelcome it is in a written proof.
    cost: float = 1


class Offers:
    """`is_rich` adds the payoffs of every point, and the simplex's own facts."""

    def __init__(self, case: Case, degrees: Degrees, wanted: Sequence[Form], is_rich: bool) -> None:
        """`wanted` has the target, and the vectors and numbers that a potential may be made of."""
        self.case, self.window, self.degrees, self.is_rich = case, case.window, degrees, is_rich
        self.names = Names(case.window)
        self.stated = [*self._stated()]
        self.wanted = [*wanted, *(fact for _, fact in self.stated)]
        numbers = (term for form in wanted if form.space is None for term in form.terms)
        self.rests = {(), *(degrees.rest(self.window, *term) for term in numbers)}
        self.rests |= {_with_t(m, k) for m in self.rests for k in range(dict(m).get("t", 0))}
        self.weighs_vectors = any(part and ("lam", 1) in m for m, part in case.slack.terms)
        if self.weighs_vectors:
            # The bound on the operator norm brings its own factors of ηL.
            ((step, _),) = (degrees.unit * unknown("L")).terms
            self.rests |= {times(m, step, -dict(m).get("L", 0)) for m in self.rests}

    def __iter__(self) -> Iterator[Offer]:
        facts = [self._single(fact, partial(str, text)) for text, fact in self.stated]
        facts += [
            self._single(fact, partial(self._call, name, *arguments))
            for name, *arguments in self._about_points()
            if (fact := fact_of(self.window, name, arguments)) and fact.terms
        ]
        for offer, weight in product([*facts, *self._families()], self._weights()):
            entries = (
                [[weight * entry for entry in row] for row in offer.entries]
                if weight is not ONE
                else offer.entries
            )
            yield Offer(entries, offer.text, weight * offer.factor, offer.cost * len(weight.terms))

    def _single(self, fact: Form, text: Callable[[], str]) -> Offer:
        factor = self.degrees.undoing(self.degrees.of_form(self.window, fact))
        return Offer([[factor * fact]], lambda _: text(), factor)

    def _call(self, name: str, *arguments: Form) -> str:
        return f"{name}({', '.join(map(self.names, arguments))})"

    def _weights(self) -> Iterator[Form]:
        """Numbers that are not negative, and that span the target's factors."""
        signs = self.window.signs
        since = unknown("t") - Form.of(signs.first)
        for rest in sorted(self.rests):
            shifted = [since] * dict(rest).get("t", 0)
            yield reduce(mul, shifted, Form.of(1, _with_t(rest, 0))) if rest else ONE
            for ratio, (cap, _) in signs.caps.items():
                if ratio and times(rest, ratio) in self.rests:
                    yield Form.of(cap, rest) - Form.of(1, times(rest, ratio))

    def _stated(self) -> Iterator[tuple[str, Form]]:
        """The hypotheses, the premises and the lemmas that can be used here."""
        case, theory = self.case, self.case.theory
        texts = [f"given({k + 1})" for k in range(len(theory.given))]
        texts += [f"premise({k + 1})" for k in range(len(case.goal.inequality.premises))]
        rounds = range(self.window.earliest, case.now + 1 + (case.name == "step"))
        moments = [self.names(self.window.time(k)) for k in rounds]
        texts += [f"known({k + 1}, {t})" for k in range(len(theory.goals)) for t in moments]
        extremes = {part for _, part in case.slack.terms if part and "_before" in str(part[0])[:10]}
        texts += [f"mean({self.names(Form.of(1, (), part))})" for part in sorted(extremes)]
        for text in texts:
            with suppress(Refused):
                if fact := case.fact(parse(text)):
                    yield text, fact

    @cached_property
    def atoms(self) -> list[Atom]:
        """The vectors that the squares are made of."""
        window = self.window
        derived = [(i, point.of) for i, point in enumerate(window.points) if point.of]
        found = {(i, "") for i, _ in derived}
        for form in [*self.wanted, *(of for _, of in derived)]:
            for _, part in form.terms:
                found.update([part] if form.space is not None else self._halves(part))
        found |= {(i, word[k:]) for i, word in found for k in range(len(word) + 1)}
        if self.is_rich:
            found |= {(i, m) for i, _ in found for m in self._matrices(window.points[i].space)}
        return sorted(found)

    def _matrices(self, space: int) -> str:
        """Those that can be applied to a vector."""
        pairs = zip("AB"[: 2 - self.window.is_skew], reversed(self.window.spaces), strict=False)
        return "".join(matrix for matrix, own in pairs if own == space)

    def _halves(self, part: tuple[object, ...]) -> list[Atom]:
        """The atoms whose product a part is, with any matrices shared out between the two."""
        match part:
            case ((int(i), ""), (int(j), str(word))) if word and self.window.transposes:
                cuts = {len(word) // 2, (len(word) + 1) // 2}
                moved = [self.window.transposes[matrix][1] for matrix in word]
                return [a for k in cuts for a in ((i, "".join(moved[:k][::-1])), (j, word[k:]))]
            case ((int(i), str(ours)), (int(j), str(theirs))):
                return [(i, ours), (j, theirs)]
        return []

    def vector(self, atom: Atom) -> Form:
        """An atom, times the power of the unit that goes with it."""
        window, (i, word) = self.window, atom
        space = window.spaces[word[0] == "B"] if word else window.points[i].space
        return self.degrees.undoing(self.degrees.of_part(window, atom)) * window.form_of(
            atom, space
        )

    def _about_points(self) -> Iterator[tuple[str, *tuple[Form, ...]]]:
        window = self.window
        points = [window.form_of(a, window.points[a[0]].space) for a in self.atoms if not a[1]]
        signed = [q for q in points if window.is_nonnegative(q)]
        for p, q in product(points, signed):
            if p.space == q.space:
                is_cone = (point := window.point_of(p)) and point.made_by == "positive"
                yield from (
                    (name, p, q) for name in (["clipped"] if is_cone else ["nearest", "responds"])
                )
        for p in signed:
            yield "nearest", p, Form({}, p.space)
            yield from (("balanced", p, v) for u in self._spread_with(p) for v in (u, -u))
        if self.is_rich or any(not part for form in self.wanted for _, part in form.terms):
            yield from (("aligned", p, q) for p, q in combinations(signed, 2) if p.space == q.space)
            yield from ((name, p) for p in signed for name in ("short", "pure"))
        yield ("one",)

    def _spread_with(self, p: Form) -> Iterator[Form]:
        """The vectors whose product with p is subtracted from every entry of some vector."""
        window = self.window
        spread = {
            part for q in window.points if q.made_by == "spread" and q.of for _, part in q.of.terms
        }
        for v in map(self.vector, self.atoms if spread else ()):
            if v.space == p.space and {part for _, part in window.inner(p, v).terms} <= spread:
                yield v

    def _families(self) -> Iterator[Offer]:
        window, vectors = self.window, {atom: self.vector(atom) for atom in self.atoms}
        for space in sorted(set(window.spaces)):
            own = [v for v in vectors.values() if v.space == space]
            # What stands in for a root is beaten by a square of vectors, some of them times λ.
            lams = [Form.of(1, m) for m in sorted(sorted(self.rests), key=len) if ("lam", 1) in m]
            weighed = own if self.weighs_vectors else [*filter(window.is_strategy, own)]
            own += [lam * v for lam in lams[:1] for v in weighed]
            yield Offer(
                _gram(own, window.inner), partial(self._about, "square", [own], []), cost=1 / 4
            )
        for player, matrix in enumerate("AB"):
            domain = [v for (i, word), v in vectors.items() if (i, matrix + word) in vectors]
            yield from self._bounds(player, domain) if domain else ()
            if domain and any(dict(rest).get("L", 0) % 2 for rest in self.rests):
                yield self._pairs(
                    player,
                    domain,
                    [v for v in vectors.values() if v.space == window.spaces[player]],
                )

    def _bounds(self, player: int, domain: list[Form]) -> Iterator[Offer]:
        """K‖w‖² − ‖ηAw‖², for each K that is known to be at least η²L²."""
        window, unit, square = self.window, self.degrees.unit, (("L", 2),)
        caps = ((m, cap) for m, (cap, _) in window.signs.caps.items() if ("L", 2) in m)
        bounds = [unknown("L", 2), *(Form.of(cap, times(square, m, -1)) for m, cap in caps)]
        lengths = _gram(domain, window.inner)
        images = _gram([unit * window.payoffs(player, w) for w in domain], window.inner)
        for bound in (bound * unit * unit for bound in bounds):
            if next(iter(bound.terms))[0] in self.rests:
                entries = [
                    [bound * a - b for a, b in zip(*rows, strict=True)]
                    for rows in zip(lengths, images, strict=True)
                ]
                yield Offer(
                    entries,
                    partial(self._about, "bounded" + "2" * player, [domain], [bound, unit]),
                    cost=1 / 2,
                )

    def _pairs(self, player: int, domain: list[Form], targets: list[Form]) -> Offer:
        """L‖w‖² + L‖v‖² − 2⟨Aw, v⟩, times η."""
        window, unit = self.window, self.degrees.unit
        ws = domain + [Form({}, domain[0].space)] * len(targets)
        vs = [Form({}, targets[0].space)] * len(domain) + targets

        def entry(i: int, j: int) -> Form:
            crossed = (
                window.inner(window.payoffs(player, ws[a]), vs[b]) for a, b in ((i, j), (j, i))
            )
            lengths = window.inner(ws[i], ws[j]) + window.inner(vs[i], vs[j])
            return unit * (unknown("L") * lengths - sum(crossed, Form({})))

        entries = [[entry(i, j) for j in range(len(ws))] for i in range(len(ws))]
        return Offer(entries, partial(self._about, "paired" + "2" * player, [ws, vs], []), unit)

    def _about(
        self,
        name: str,
        bases: list[list[Form]],
        more: list[Form],
        shares: Sequence[tuple[int, Form]],
    ) -> str:
        vectors = (
            sum((c * basis[i] for i, c in shares), Form({}, basis[0].space)) for basis in bases
        )
        return self._call(name, *vectors, *more)


def _gram(vectors: Sequence[Form], inner: Callable[[Form, Form], Form]) -> list[list[Form]]:
    lower = [[inner(u, v) for v in vectors[: i + 1]] for i, u in enumerate(vectors)]
    return [[lower[max(i, j)][min(i, j)] for j in range(len(lower))] for i in range(len(lower))]


def _with_t(monomial: Monomial, power: int) -> Monomial:
    return times(monomial, (("t", 1),), power - dict(monomial).get("t", 0))
