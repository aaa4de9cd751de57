"""A proof for every dimension: each case of each inequality is a sum of facts, term for term."""

import ast
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import mul
from typing import NamedTuple

from exactplay.certificates.verifier.arithmetic import Json, Refused, require, whole
from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.formal import fact_of
from exactplay.certificates.verifier.forms import Form, unknown
from exactplay.certificates.verifier.statements import Inequality, Reading
from exactplay.certificates.verifier.window import Play, Window

_MOST_EARLY_ROUNDS = 6


class Goal(NamedTuple):
    """An inequality, for every round from `since`. Those of one `group` are proved together."""

    inequality: Inequality
    since: int
    group: int


class Plan(NamedTuple):
    """How a goal is proved from round `first` on, looking `depth` rounds back.

    Its slack is multiplied by the factors in `scale`. The method is `direct`, `induction`, or
    `potential`: the slack is at least the potential, by induction, and that is never negative.
    """

    method: str
    first: int
    depth: int
    scale: Sequence[str] = ()
    loose: Sequence[int] = ()
    potential: str = "0"


class Theory(NamedTuple):
    """The runs, the hypotheses on them, and the goals in the order of their proofs."""

    play: Play
    given: Sequence[Inequality]
    goals: Sequence[Goal]


class Case:
    """One form that must never be negative, in the window where that is shown."""

    def __init__(
        self, name: str, theory: Theory, goal: Goal, plan: Plan, now: int | None = None
    ) -> None:
        """`now` is a round at the opening of a run; without it, t is any round from the first."""
        self.name, self.theory, self.goal, self.plan, self.now = name, theory, goal, plan, now or 0
        self.window = Window(theory.play, plan.first, plan.depth if now is None else None)
        self.is_final = name not in ("start", "step")
        self.slack = self.target = self._slack(self.now + (name == "step"))
        if plan.method == "potential" and name != "start":
            self.target = self.slack - self._slack(self.now)

    def _slack(self, k: int) -> Form:
        reading, signs = Reading(self.window, k, self.plan.loose), self.window.signs
        slack, factors = reading.slack(self.goal.inequality), map(parse, self.plan.scale)
        scale = reduce(
            mul, (signs.factor(Reading(self.window, k).value(f)) for f in factors), Form.of(1)
        )
        require(signs.is_positive(scale), "a scale is not positive")
        return signs.expanded(slack * scale)

    def share_of(self, potential: ast.expr) -> Form:
        """What a potential adds to the target."""
        if self.name not in ("start", "step", "potential") or self.plan.method != "potential":
            return Form({})
        now = self.value(potential)
        if self.name == "step":
            return now - Reading(self.window, self.now + 1).value(potential)
        return now if self.name == "potential" else -now

    def value(self, node: ast.expr) -> Form:
        return Reading(self.window, self.now).value(node)

    def inequality_of(self, fact: ast.Call) -> tuple[Inequality, int] | None:
        """What a fact that is not about points says, and of which round."""
        match ast.unparse(fact.func), fact.args:
            case "given", [ast.Constant(value=int(count))] if 0 < count <= len(self.theory.given):
                return self.theory.given[count - 1], self.now
            case "premise", [ast.Constant(value=int(count))] if self.is_final and 0 < count <= len(
                self.goal.inequality.premises
            ):
                return self.goal.inequality.premises[count - 1], self.now
            case "known", [ast.Constant(value=int(count)), index] if (
                0 < count <= len(self.theory.goals)
            ):
                other, k = (
                    self.theory.goals[count - 1],
                    Reading(self.window, self.now).round_of(index),
                )
                is_inductive = other.group == self.goal.group and self.name == "step" and k <= 0
                # With η = 1/√T, a goal is shown only up to round T.
                is_earlier = other.group < self.goal.group and (
                    k <= self.now or self.theory.play.eta != "1/sqrt(T)"
                )
                is_covered = k + (0 if self.window.is_opening else self.plan.first) >= other.since
                is_usable = (
                    is_covered
                    and not other.inequality.premises
                    and other.inequality.differs != "!="
                )
                return (other.inequality, k) if is_usable and (is_inductive or is_earlier) else None
            case "mean", [
                ast.Call(
                    func=ast.Name(id="min_before" | "max_before" as name), args=[end, summand]
                ) as extreme
            ]:
                total = ast.Call(ast.Name("sum_before"), [end, summand], [])
                bound = ast.BinOp(end, ast.Mult(), extreme)
                is_least = name == "min_before"
                return Inequality(bound, total) if is_least else Inequality(total, bound), self.now
        return None

    def fact(self, fact: ast.expr) -> Form | None:
        """A form that is never negative here, if the fact is one that can be derived."""
        if not isinstance(fact, ast.Call):
            return None
        if (name := ast.unparse(fact.func)) not in ("given", "premise", "known", "mean"):
            return fact_of(self.window, name, [*map(self.value, fact.args)])
        if (found := self.inequality_of(fact)) is None:
            return None
        return self.window.signs.cleared(Reading(self.window, found[1]).difference(found[0]))

    def check(self, terms: Json, where: str) -> None:
        require(isinstance(terms, list) and len(terms) <= 2000, "bad list of terms", Refused)
        rest = self.target + self.share_of(parse(self.plan.potential))
        for term in terms:
            require(set(term) == {"times", "fact"}, "a term has an unknown key", Refused)
            multiplier, fact = self.value(parse(term["times"])), self.fact(parse(term["fact"]))
            require(fact is not None, f"{where}: {term['fact'][:100]} is not a fact")
            is_signed = self.window.signs.is_nonnegative(multiplier)
            require(is_signed, f"{where}: the multiplier {term['times'][:100]} may be negative")
            rest -= multiplier * (fact or Form({}))
        require(not self.window.signs.cleared(rest).terms, f"{where}: the identity is false")


def cases(theory: Theory, goal: Goal, plan: Plan) -> Iterator[Case]:
    """All that must be shown."""
    names = {"direct": ["any round"], "induction": ["step"], "potential": ["step", "potential"]}
    last_early = plan.first - (plan.method == "direct")
    is_near = last_early < goal.since or last_early <= _MOST_EARLY_ROUNDS
    require(0 <= plan.depth <= plan.first and is_near, "the proof's first round does not fit")
    require(plan.method == "potential" or plan.potential == "0", "it needs no potential", Refused)
    yield from (Case(name, theory, goal, plan) for name in names[plan.method])
    if plan.method != "direct":
        yield Case("start", theory, goal, plan, plan.first)
    for t in range(goal.since, plan.first):
        yield Case(f"round {t}", theory, goal, plan._replace(method="direct"), t)


def is_plainly_true(theory: Theory, goal: Goal) -> bool:
    """Whether a goal is about η, L and t alone, and true by the signs of its terms."""
    window = Window(theory.play, goal.since, 0)
    slack, signs = (reading := Reading(window, 0)).slack(goal.inequality), window.signs
    if not goal.inequality.differs:
        return signs.is_nonnegative(slack)
    if not reading.roots.is_exact:
        return False  # what is positive for every λ may still tend to 0
    return signs.is_positive(slack) or (
        goal.inequality.differs == "!=" and signs.is_positive(-slack)
    )


def plan_of(proof: Json) -> Plan:
    require(
        isinstance(proof["scale"], list) and isinstance(proof["loose"], list), "bad plan", Refused
    )
    rounds, loose = (whole(proof["first"]), whole(proof["depth"])), [*map(whole, proof["loose"])]
    return Plan(proof["method"], *rounds, proof["scale"], loose, proof["potential"])


def check_goal(theory: Theory, goal: Goal, proof: Json, where: str) -> int:
    """How many identities its proof has."""
    if proof is None:
        require(is_plainly_true(theory, goal), f"{where} has no proof")
        return 0
    require(not goal.inequality.differs, f"{where} is strict, which no identity shows")
    require(set(proof) == {*Plan._fields, "identities"}, "a proof has an unknown key", Refused)
    plan, names = plan_of(proof), set()
    for case in cases(theory, goal, plan):
        names.add(case.name)
        case.check(proof["identities"][case.name], f"{where}, {case.name}")
    require(names == set(proof["identities"]), f"{where} has an identity too many")
    return len(names)


class _Hypothesis(Reading):
    """A hypothesis that holds has no zero divisor."""

    def divisor(self, value: Form) -> Form:
        return value if len(value.terms) == 1 and value.is_plain else super().divisor(value)


def slacks_of(play: Play, given: Sequence[Inequality]) -> list[tuple[Form, bool]]:
    """The forms that the hypotheses keep from being negative, and whether from being 0 too."""
    slacks = [(Form.of(2) * unknown("a_max") - unknown("L"), False)] * (play.games == "rps")
    if play.eta == "1/sqrt(T)":
        slacks += [(unknown("eta", -2) - least, False) for least in (unknown("t"), Form.of(1))]
    for known in given:
        reading = _Hypothesis(Window(play), 0)
        reading.rounds.clear()
        try:
            slack = reading.difference(known)
        except Refused:
            continue  # a proof can only be the stronger for doing without it
        slacks += [(slack, bool(known.differs))] * (not reading.window.signs.divisors)
    return slacks
