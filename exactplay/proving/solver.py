"""Asking z3 about one obligation, the cheap and dependable way first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from exactplay.language.terms import UNKNOWN, Truth
from exactplay.language.vocabulary import not_
from exactplay.proving.linear import LinearScript, TooLarge
from exactplay.proving.obligations import Obligation
from exactplay.proving.smtlib import Script

Model = dict[str, Fraction]
# No one of z3's nonlinear procedures is best, so each gets a glance before any gets long.
_METHODS = ("nlsat", "core", "expanded")
_GLANCE = 0.15
_LINEAR_SECONDS = 60


class Answer(NamedTuple):
    """`unsat`, `sat` with a model, or `unknown`."""

    status: str
    model: Model | None = None


class Failure(NamedTuple):
    """A part of an obligation that was not shown, with the formulas that would break it."""

    obligation: Obligation
    formulas: list[Truth]
    model: Model | None


@dataclass
class Solver:
    """Discharges obligations, and keeps the text of each query that settled one."""

    seconds: float
    settled: list[tuple[str, Script]] = field(default_factory=list)

    def linearly(self, obligation: Obligation, formulas: Sequence[Truth]) -> bool:
        """Whether the formulas contradict one another even with their products left opaque."""
        try:
            script = LinearScript([*formulas, *obligation.hints])
        except TooLarge:
            return False
        return self._settles(obligation, script, _ask(script, "core", _LINEAR_SECONDS))

    def impossible(self, obligation: Obligation) -> bool:
        """Whether the assumptions plainly cannot hold together."""
        return self.linearly(obligation, obligation.assumed)

    def discharge(self, obligation: Obligation) -> Failure | None:
        """None if the obligation holds."""
        whole = [*obligation.assumed, not_(obligation.goal)]
        if any(self.linearly(obligation, [*whole, *spare]) for spare in _spares(obligation)):
            return None
        for premises, goal in _pieces(obligation.goal):
            formulas = [*obligation.assumed, *premises, not_(goal)]
            if not self.linearly(obligation, formulas) and (
                failure := self._nonlinearly(obligation, formulas)
            ):
                return failure
        return None

    def _nonlinearly(self, obligation: Obligation, formulas: list[Truth]) -> Failure | None:
        model = None
        for spare in _spares(obligation):
            script = Script([*formulas, *spare])
            answer = self.decide(script, self.seconds if model is None else _GLANCE)
            if self._settles(obligation, script, answer):
                return None
            model = model or answer.model
        return Failure(obligation, formulas, model)

    def decide(self, script: Script, seconds: float) -> Answer:
        """Try each method briefly, and then for its share of `seconds`."""
        share = seconds / len(_METHODS)
        for limit in (_GLANCE, share) if share > _GLANCE else (min(_GLANCE, seconds),):
            for method in _METHODS:
                if (answer := _ask(script, method, limit)).status != "unknown":
                    return answer
        return Answer("unknown")

    def _settles(self, obligation: Obligation, script: Script, answer: Answer) -> bool:
        if answer.status == "unsat":
            self.settled.append((obligation.name, script))
        return answer.status == "unsat"


def _spares(obligation: Obligation) -> list[Sequence[Truth]]:
    """What to add to a query: first nothing, then the spare facts if there are any."""
    return [(), obligation.spare] if obligation.spare else [()]


def _pieces(
    goal: Truth, premises: tuple[Truth, ...] = ()
) -> Iterator[tuple[tuple[Truth, ...], Truth]]:
    if goal.value is UNKNOWN and goal.op == "all":
        for part in goal.args:
            yield from _pieces(part, premises)
    elif goal.value is UNKNOWN and goal.op == "implies":
        yield from _pieces(goal.args[1], (*premises, goal.args[0]))
    elif goal.value is not True:
        yield premises, goal


def _ask(script: Script, method: str, seconds: float) -> Answer:
    import z3

    # A fresh context keeps one query's outcome from depending on those before it.
    context = z3.Context()
    if method == "core":
        solver = z3.SimpleSolver(ctx=context)
    elif method == "nlsat":
        solver = z3.Tactic("qfnra-nlsat", context).solver()
    else:
        expand = z3.With(z3.Tactic("simplify", context), som=True)
        solver = z3.Then(
            expand, "propagate-values", "solve-eqs", expand, "smt", ctx=context
        ).solver()
    # Left alone, z3 would swallow Ctrl-C and answer `unknown`.
    solver.set(timeout=max(1, int(seconds * 1000)), ctrl_c=False)
    solver.from_string(script.text)
    status = str(solver.check())
    if status != "sat" or isinstance(script, LinearScript):
        return Answer(status)
    found = solver.model()
    values = {name: found.eval(z3.Real(name, context), True) for name in script.variables}
    return Answer(status, {name: _rational(value) for name, value in values.items()})


def _rational(value: Any) -> Fraction:
    # An algebraic value is rounded; the checker then decides whether the witness survived.
    near = value.approx(12) if hasattr(value, "approx") else value
    return Fraction(near.numerator_as_long(), near.denominator_as_long())
