"""A certificate's proof as an author would write it."""

import ast
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactplay.certificates.verifier.arithmetic import Json, Refused
from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.identities import Case, Goal, Plan, Theory, cases, plan_of
from exactplay.certificates.verifier.points import FACTS
from exactplay.certificates.verifier.statements import MEANINGS, Inequality, Reading
from exactplay.certificates.verifier.theorems import theory_of
from exactplay.certificates.write import Certificate
from exactplay.identities.naming import Names
from exactplay.identities.notation import Notation, mirrored
from exactplay.record.tree import ONE, ZERO, Node, Slot, given, make
from exactplay.record.write import text

Piece = str | Node
_GAMES = dict.fromkeys(("exactly-zero-sum", "diagonal"), "B = −A") | {"identical-interest": "B = A"}
_GAMES |= dict.fromkeys(("skew", "rps"), "Aᵀ = −A")
_GAMES["zero-sum"] = "that each entry of A + B is payoff_sum"
_REASONS = {
    "square": "a square",
    "bounded": "by the bound on the operator norm",
    "paired": "by the operator norm, and 2ab ≤ a² + b²",
    "aligned": "as neither has a negative entry",
    "short": "as a strategy is no longer than 1",
    "pure": "as a best response is a vertex",
    "one": "a constant",
    "given": "by hypothesis",
    "premise": "by the premise",
    "mean": "as the mean lies between the extremes",
}
_SQUARED = "replace each of the two sides by its square, as neither is negative"
_INFIMUM = "whose infimum over λ > 0 it is"
_WITHOUT_ROOTS = {
    "root": f"replace √v by λ/2 + v/(2λ), {_INFIMUM}",
    "product": f"replace the product ab of the two roots by (a²/λ + λb²)/2, {_INFIMUM}",
    "squares": _SQUARED,
    "sum": f"{_SQUARED}; and then (a + b)² by (1 + λ)a² + (1 + 1/λ)b², {_INFIMUM}",
}


class Sentence(NamedTuple):
    """Words and formulas. An `item` is one term of the sum that the sentence before announces."""

    pieces: Sequence[Piece]
    item: bool = False

    def __str__(self) -> str:
        return "  " * self.item + "".join(p if isinstance(p, str) else text(p) for p in self.pieces)


def parts_of(
    certificate: Certificate,
) -> Iterator[tuple[Json, Theory, list[tuple[Goal, Plan, Json]]]]:
    """Each frame, with those of its goals that have identities."""
    for frame in certificate["frames"]:
        theory = theory_of(certificate, frame)
        proofs = zip(theory.goals, frame["proofs"], strict=True)
        yield (
            frame,
            theory,
            [(g, plan_of(p), p["identities"]) for g, p in proofs if p],
        )


def stated(case: Case, fact: str) -> str:
    """The expression that a fact about points says is never negative."""
    call, names = _call(fact), Names(case.window)
    name = ast.unparse(call.func)
    letters = case.window.premises(name, [*map(case.value, call.args)]) or {}
    spelt = {letter: names(form) for letter, form in letters.items() if form is not None}
    return re.sub(r"\b[pqvm]\b", lambda m: f"({spelt[m[0]]})", FACTS[name.removesuffix("2")])


def _call(fact: str) -> ast.Call:
    if not isinstance(call := parse(fact), ast.Call):
        raise TypeError(f"{fact} is no fact")
    return call


def written(certificate: Certificate) -> list[Sentence]:
    """The proof, for each rule and order of moves."""
    sentences = []
    for frame, theory, proofs in parts_of(certificate):
        writer = _Writer(theory, [goal for goal, _, _ in proofs])
        body = [sentence for proof in proofs for sentence in writer.goal(*proof)]
        order = "in turn" if frame["alternate"] else "at once"
        heading = f"For {frame['algo']}, with moves {order}:"
        sentences += [Sentence([heading])] * (len(certificate["frames"]) > 1)
        sentences += [*writer.opening(frame), *body]
        if not proofs:
            sentences.append(Sentence(["Multiplied out, the claim follows from the hypotheses."]))
        elif kind := _GAMES.get(certificate["games"]):
            sentences.append(Sentence([f"To check a sum, multiply out and use {kind}."]))
    return sentences


class _Writer:
    def __init__(self, theory: Theory, goals: Sequence[Goal]) -> None:
        self.theory, self.goals = theory, goals
        self.notation = Notation([name.removeprefix("next.") for name in theory.play.initial])

    def opening(self, frame: Json) -> Iterator[Sentence]:
        """The notation."""
        said = " ".join([frame["predicate"], *(lemma["predicate"] for lemma in frame["lemmas"])])
        used = [name for name in MEANINGS if re.search(rf"\b{name}\b", said)]
        used += [
            name
            for name in ("row_regret", "column_regret")
            if "regret" in used and name not in used
        ]
        named = (
            name + "[t]" * ("k" in {getattr(n, "id", "") for n in ast.walk(MEANINGS[name])})
            for name in used
        )
        meanings = [
            make("==", (self.notation(n), self.notation(MEANINGS[name])))
            for n, name in zip(named, used, strict=True)
        ]
        if definitions := [*meanings, *self.notation.definitions()]:
            yield Sentence(["Write ", *_listed(definitions), "."])
        if "energy" in said:
            energy = (
                "maximum(y)"
                if self.theory.play.response == "best_response"
                else "⟨Π(y), y⟩ − ‖Π(y)‖²/2"
            )
            yield Sentence([f"The energy is {energy}."])

    def goal(self, goal: Goal, plan: Plan, identities: Json) -> Iterator[Sentence]:
        """One inequality, with each of its cases."""
        everything, write = [*cases(self.theory, goal, plan)], self.notation
        label = f"({self.goals.index(goal) + 1}) " * (len(self.goals) > 1)
        low, high = write(goal.inequality.low), write(goal.inequality.high)
        slack = make("-", (high, low)) if low is not ZERO else high
        for factor in plan.scale:
            slack = make("*", (write(factor), slack))
        premises = [make("<=", (write(p.low), write(p.high))) for p in goal.inequality.premises]
        premise: list[Piece] = ["Suppose that ", *_listed(premises), ". "] if premises else []
        aim: list[Piece] = [make(">=", (_of("D"), ZERO)), f" for t ≥ {goal.since}."]
        yield Sentence(
            [label, *premise, "Let ", make("==", (_of("D"), slack)), ". The claim is ", *aim]
        )
        yield from self._stand_ins(everything[0])
        if plan.method == "potential":
            potential = make("==", (_of("Φ"), write(plan.potential)))
            chain = make(">=", (_of("D"), _of("Φ"))), make(">=", (_of("Φ"), ZERO))
            yield Sentence(
                [
                    "Let ",
                    potential,
                    ". We show ",
                    chain[0],
                    f" by induction from t = {plan.first}, and ",
                    chain[1],
                    ".",
                ]
            )
        elif plan.method == "induction":
            yield Sentence([f"We use induction from t = {plan.first}."])
        for case in everything:
            yield from self._case(case, identities[case.name])

    def _stand_ins(self, case: Case) -> Iterator[Sentence]:
        reading = Reading(case.window, 0, case.plan.loose)
        reading.slack(case.goal.inequality)
        names = Names(case.window)
        for count in case.plan.loose:
            scores = names(reading.maxima[count - 1])
            largest, product = (
                self.notation(e) for e in (f"max({scores})", f"dot(loose[{count}], {scores})")
            )
            yield Sentence(
                [
                    "In D, replace ",
                    largest,
                    " by ",
                    product,
                    ", for any fixed strategy ",
                    product.args[0],
                    "; the best one gives the claim.",
                ]
            )
        if reading.roots.method:
            yield Sentence([f"In D, {_WITHOUT_ROOTS[reading.roots.method]}."])

    def _case(self, case: Case, terms: Json) -> Iterator[Sentence]:
        opening, halved = case.window.is_opening, _halved(case, terms)
        when = (
            ""
            if opening or case.plan.first <= case.goal.since or case.name != "any round"
            else f"For t ≥ {case.plan.first}, "
        )
        if not terms:
            yield Sentence([when, make("==", (_target(case), ZERO)), "."])
            return
        twice = ", and of the same with the players exchanged" * (len(halved) < len(terms))
        yield Sentence([when, _target(case), f" is the sum of these terms{twice}:"])
        yield from (Sentence(self._term(case, term), item=True) for term in halved)

    def _term(self, case: Case, term: Json) -> list[Piece]:
        call = _call(term["fact"])
        name, place = (
            ast.unparse(call.func).removesuffix("2"),
            "" if case.window.is_opening else "t",
        )
        now, reason = Slot("t", place, case.now), list[Piece]()
        if found := case.inequality_of(call):
            fact = self._difference(case, found[0], Slot("t", place, found[1]))
        else:
            fact = self.notation(stated(case, term["fact"]), now)
        if name == "known":
            other = self.theory.goals[ast.literal_eval(call.args[0]) - 1]
            is_own = other.group == case.goal.group
            by = f"by ({self.goals.index(other) + 1})" if other in self.goals else "by hypothesis"
            reason = ["by the induction hypothesis" if is_own else by]
        elif name not in _REASONS:
            reason = self._about_a_point(case, call.args[0], now)
        multiplier = self.notation(term["times"], now)
        product = (
            fact
            if multiplier is ONE
            else multiplier
            if fact is ONE
            else make("*", (multiplier, fact))
        )
        return [
            make("==" if name == "balanced" else ">=", (product, ZERO)),
            ", ",
            *(reason or [_REASONS[name]]),
        ]

    def _difference(self, case: Case, known: Inequality, now: Slot) -> Node:
        (reading := Reading(case.window, now.offset)).difference(known)
        power = " ** 2" * bool(reading.roots.method)
        high, low = (f"({ast.unparse(side)}){power}" for side in (known.high, known.low))
        return self.notation(f"{high} - {low}", now)

    def _about_a_point(self, case: Case, name: ast.expr, now: Slot) -> list[Piece]:
        point, own = case.window.point_of(case.value(name)), self.notation(name, now)
        if not point or not point.of:
            return []
        of = self.notation(Names(case.window)(point.of), now)
        if point.made_by in ("project", "positive", "normalise"):
            verb = {"project": "the projection of", "positive": "the positive part of"}
            return ["as ", own, f" is {verb.get(point.made_by, 'in proportion to')} ", of]
        return ["as ", own, " is a best response to the payoffs ", of]


def _of(name: str, offset: int = 0, place: str = "t") -> Node:
    return given(Slot(name, place, offset))


def _target(case: Case) -> Node:
    def rest(offset: int, place: str = "t") -> Node:
        has_potential = case.plan.method == "potential"
        D, potential = _of("D", offset, place), _of("Φ", offset, place)
        return make("-", (D, potential)) if has_potential else D

    if case.name == "step":
        return make("-", (rest(1), rest(0))) if case.plan.method == "potential" else rest(1)
    return (
        _of("Φ")
        if case.name == "potential"
        else rest(case.now, "" if case.window.is_opening else "t")
    )


def _halved(case: Case, terms: Json) -> Json:
    """The row player's terms, if they all pair off when the players are exchanged."""
    play = case.theory.play
    if play.symmetric or play.alternate or play.any_opponent:
        return terms
    kept, awaited = [], Counter[object]()
    try:
        for term in sorted(terms, key=lambda term: _is_the_column_players(case, term["fact"])):
            times = case.value(parse(term["times"]))
            own, other = (case.fact(parse(f)) for f in (term["fact"], mirrored(term["fact"])))
            if own is None or other is None or "loose" in term["fact"]:
                return terms
            if awaited[key := (times * own).key]:
                awaited[key] -= 1
            else:
                kept.append(term)
                awaited[(times * other).key] += 1
    except Refused:
        return terms
    return terms if +awaited else kept


def _is_the_column_players(case: Case, fact: str) -> bool:
    call = _call(fact)
    if (name := ast.unparse(call.func)).startswith(("bounded", "paired")):
        return name.endswith("2")
    return bool(call.args and case.value(call.args[0]).space)


def _listed(formulas: Sequence[Node]) -> Iterator[Piece]:
    for index, formula in enumerate(formulas):
        yield from ([" and " if index == len(formulas) - 1 else ", "] * bool(index))
        yield formula
