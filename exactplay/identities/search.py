"""Finding the identities for one inequality: ever larger programs, until one has a solution."""

from collections.abc import Hashable, Iterator, Sequence
from time import process_time
from typing import NamedTuple

from gmpy2 import mpq

from exactplay.certificates.verifier.arithmetic import Refused
from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.forms import Form
from exactplay.certificates.verifier.identities import Case, Goal, Plan, Theory, cases
from exactplay.certificates.verifier.statements import Reading
from exactplay.certificates.verifier.window import Window
from exactplay.certificates.write import Certificate
from exactplay.identities.naming import Degrees, Names
from exactplay.identities.numeric import Guess
from exactplay.identities.offers import Offer, Offers
from exactplay.identities.potentials import Potentials
from exactplay.identities.program import Block, Program, Sparse
from exactplay.identities.rounding import Solution
from exactplay.identities.solve import Solver
from exactplay.numbers.convert import fraction

# Each try: the method, how many rounds it looks back, and whether it has every fact on offer.
_TRIES = (
    *(("direct", 0, False), ("direct", 1, False), ("induction", 0, False)),
    *(("potential", 0, False), ("potential", 1, False), ("induction", 1, False)),
    *(("direct", 1, True), ("direct", 2, False), ("potential", 0, True)),
    *(("direct", 2, True), ("potential", 1, True), ("potential", 2, False)),
)
_LATEST_START = 3
Terms = list[dict[str, str]]


class WorstCase(NamedTuple):
    """Values for a window's inner products that, in floats, meet the facts and break the claim."""

    offers: Offers
    values: dict[Hashable, float]


class Search:
    """`worst` gathers what the failed programs say against the goal."""

    def __init__(self, theory: Theory, goal: Goal, deadline: float) -> None:
        self.theory, self.goal, self.deadline, self.worst = (
            theory,
            goal,
            deadline,
            list[WorstCase](),
        )
        window = Window(theory.play, goal.since, 0)
        slack = (reading := Reading(window, 0)).slack(goal.inequality)
        self.degrees = Degrees(theory.play, reading.roots.method in ("root", "product"))
        names, unit = Names(window), self.degrees.undoing(self.degrees.of_form(window, slack))
        self.scale = [names(unit)] * (names(unit) != "1")
        for name, divisor in window.signs.divisors.items():
            self.scale += [names(divisor)] * max(
                -dict(m).get(name, 0) for m, _ in [*slack.terms, ((), ())]
            )
        try:
            Reading(Window(theory.play), 0).slack(goal.inequality)
            self.needs_a_round = False
        except Refused:  # it divides by t, or takes a minimum over the rounds
            self.needs_a_round = True
        self.loose = [k + 1 for k in range(len(reading.maxima)) if self._is_against(k + 1)]

    def _is_against(self, count: int) -> bool:
        """Whether a maximum counts against the claim, which then holds of every strategy."""
        reading = Reading(window := Window(self.theory.play, self.goal.since, 0), 0, [count])
        slack, scores = reading.slack(self.goal.inequality), reading.maxima[count - 1]
        own = window.inner(
            scores, reading.value(parse(f"loose{'2' * (scores.space or 0)}[{count}]"))
        )
        signs = {part: value > 0 for (_, part), value in own.terms.items()}
        return any(
            signs[part] != (value > 0) for (_, part), value in slack.terms.items() if part in signs
        )

    def proof(self) -> Certificate | None:
        """The plan and its identities, as a certificate holds them."""
        for method, depth, is_rich in _TRIES:
            for first in self._first_rounds(method, depth):
                if process_time() > self.deadline:
                    return None
                if found := self._by(Plan(method, first, depth, self.scale, self.loose), is_rich):
                    return found
        return None

    def _first_rounds(self, method: str, depth: int) -> list[int]:
        """A potential is simplest from the earliest round, but may hold only from the claim's."""
        usual = max(depth, self.goal.since)
        if method == "direct":
            return [usual]
        early = [max(depth, int(self.needs_a_round))] * (method == "potential")
        return sorted({first for first in (*early, usual) if first <= _LATEST_START})

    def _by(self, plan: Plan, is_rich: bool) -> Certificate | None:
        everything, identities = [*cases(self.theory, self.goal, plan)], dict[str, Terms]()
        if plan.method == "potential":
            shapes = Potentials(
                Case("any round", self.theory, self.goal, plan._replace(method="direct")),
                self.degrees,
                is_rich,
            )
            if not (found := self._solve(everything[:3], is_rich, shapes)):
                return None
            identities, plan = found[0], plan._replace(potential=shapes.text(found[1]))
        for case in everything[len(identities) :]:
            # The start may be anywhere, so the simplex's own facts help most there.
            tries = [is_rich, *[True] * (case.window.is_opening and not is_rich)]
            if not (
                found := next(filter(None, (self._solve([case], rich) for rich in tries)), None)
            ):
                return None
            identities |= found[0]
        return plan._asdict() | {"identities": identities}

    def _solve(
        self, together: Sequence[Case], is_rich: bool, shapes: Potentials | None = None
    ) -> tuple[dict[str, Terms], dict[int, mpq]] | None:
        rows: dict[tuple[int, Hashable], int] = {}

        def column(k: int, form: Form) -> Sparse:
            return {rows.setdefault((k, term), len(rows)): mpq(v) for term, v in form.terms.items()}

        offered: list[tuple[Offers, Offer]] = []
        blocks, free, target = list[Block](), dict[int, Sparse](), Sparse()
        for k, case in enumerate(together):
            vectors, shares = _shares(shapes, case) if shapes else ([], [])
            # A rule whose steps shrink with t leaves divisors, which the multipliers then have too.
            signs = case.window.signs
            factor = signs.clearing(
                Form({t: v for form in (case.target, *shares) for t, v in form.terms.items()})
            )
            own, *shares = (signs.expanded(form * factor) for form in (case.target, *shares))
            target |= column(k, own)
            for unknown, share in enumerate(shares):
                free[unknown] = free.get(unknown, {}) | column(k, -share)
            offers = Offers(case, self.degrees, [own, *vectors, *shares], is_rich)
            for offer in offers:
                blocks.append(
                    Block.whole(len(blocks), [[column(k, e) for e in row] for row in offer.entries])
                )
                offered.append((offers, offer._replace(factor=offer.factor * factor.inverse())))
        program = Program([], free, target).with_blocks(blocks)
        found = Solver([offer.cost for _, offer in offered], self.deadline).solve(program)
        if isinstance(found, Guess) and not shapes:
            self.worst.append(
                WorstCase(offers, {key[1]: found.prices.get(row, 0) for key, row in rows.items()})
            )
        if not isinstance(found, Solution):
            return None
        return {case.name: [*_terms(case, found, offered)] for case in together}, found.free


def _shares(shapes: Potentials, case: Case) -> tuple[list[Form], list[Form]]:
    """A potential's vectors in a case, and what each of its unknowns adds to the target."""
    vectors, now = shapes.parts_in(case, case.now)
    if case.name != "step":
        return vectors, now if case.name == "potential" else [-form for form in now]
    more, later = shapes.parts_in(case, case.now + 1)
    return vectors + more, [a - b for a, b in zip(now, later, strict=True)]


def _terms(
    case: Case, solution: Solution, offered: Sequence[tuple[Offers, Offer]]
) -> Iterator[dict[str, str]]:
    for origin, weight, vector in solution.squares:
        offers, offer = offered[origin]
        if offers.case is case:
            lead = max(
                vector.values(), key=lambda c: ([*map(abs, vector.values())].count(abs(c)), abs(c))
            )
            shares = [(i, Form.of(fraction(c / lead))) for i, c in sorted(vector.items())]
            multiplier = Form.of(fraction(weight * lead**2)) * offer.factor
            yield {"times": offers.names(multiplier), "fact": offer.text(shares)}
