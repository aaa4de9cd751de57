"""Trying an accepted proof on real runs: the verifier's forms must mean what the engine plays."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from exactplay.certificates.verifier.arithmetic import ONE, Json, Unsettled, largest
from exactplay.certificates.verifier.expressions import Value, parse
from exactplay.certificates.verifier.identities import Case, cases
from exactplay.certificates.verifier.points import FACTS, PAYOFF_SUM
from exactplay.certificates.verifier.quantities import Quantities
from exactplay.certificates.verifier.replay import Replay
from exactplay.certificates.verifier.statements import MEANINGS, Reading
from exactplay.certificates.write import Certificate, regret_certificate, solution_for
from exactplay.claims.claim import Claim, Frame
from exactplay.dynamics.run import Run
from exactplay.hunting.draws import Dealer, Draft
from exactplay.identities.naming import Names
from exactplay.identities.statement import frames_of
from exactplay.identities.written import parts_of, stated
from exactplay.numbers.text import show
from exactplay.support.errors import BrokenModel, ExactplayError

_ROUNDS, _DRAWS, _ROUND = 7, 30, 2


class _OnARun(Quantities):
    """A proof's names on a replayed run. Any bound on the norm will do for L."""

    def __init__(self, certificate: Certificate, t: int) -> None:
        super().__init__(
            Replay(certificate, certificate["setup"]["eta"], int(certificate["through"]))
        )
        self.t, self.loose, game = t, dict[Value, Value](), self.run.game
        entries = [largest([a, -a]) for table in (game.A, game.B) for a in table.values()]
        self.bound = sum(entries, ONE)

    def named(self, name: str, indices: list[Value]) -> Value:
        if name.startswith("loose"):
            return self.loose[indices[0]]
        if name in ("value", "first_y"):
            return self.value(MEANINGS[name])
        if name == PAYOFF_SUM[0]:
            return self.value(parse("A[1][1] + B[1][1]"))
        if name in ("dual", "dual2"):
            return self.run.duals[-(name == "dual2")]
        plain = {"t": Fraction(self.t), "L_squared": self.bound * self.bound, "lam": Fraction(1)}
        return plain[name] if name in plain else super().named(name, indices)

    def special(self, name: str, arguments: Sequence[ast.expr]) -> Value:
        if name != "argmax":
            return super().special(name, arguments)
        scores = self.value(arguments[0])
        return [Fraction(i == scores.index(max(scores))) for i in range(len(scores))]


def replays(claim: Claim, frame: Frame, seed: str = "trial") -> Iterator[Certificate]:
    """Seeded short runs on which engine and verifier agree. They need not meet `given`."""
    dealer = Dealer(claim, seed)
    for _ in range(_DRAWS):
        draft = dealer.draft(frame, _ROUNDS, narrower=False)._replace(T=_ROUNDS)
        if draft.eta == claim.eta or not isinstance(draft.eta, str):
            with suppress(ExactplayError):  # a family, or a rule, need not be defined everywhere
                yield _replay(draft, dealer.comparators(frame))


def _replay(draft: Draft, comparators: Sequence[Sequence[Fraction]]) -> Certificate:
    setup = replace(draft.setup(), T=_ROUNDS)
    chosen = {f"comparator{'2' * p}": [*map(show, x)] for p, x in enumerate(comparators)}
    solved = solution_for(setup, ["equilibrium"] * (setup.game.constant_sum is not None))
    return regret_certificate(Run(setup)) | chosen | solved


def faults(case: Case, facts: Sequence[str], run: Certificate) -> Iterator[str]:
    """What a run contradicts: a fact, or the way that one or the goal was multiplied out."""
    t = case.now if case.window.is_opening else max(_ROUND, case.plan.depth)
    real, names = _OnARun(run, t), Names(case.window)
    reading = Reading(case.window, case.now, case.plan.loose)
    slack, goal = (
        case.window.signs.expanded(reading.slack(case.goal.inequality)),
        case.goal.inequality,
    )
    with suppress(Unsettled, _Unknown):
        for count in case.plan.loose:
            real.loose[count] = _value(real, f"argmax({names(reading.maxima[count - 1])})")
        written = f"{ast.unparse(goal.high)} - ({ast.unparse(goal.low)})"
        if not reading.roots.method and _value(real, written) != _value(real, names(slack)):
            yield f"the form of {written}"
        for fact in facts:
            form, text = case.fact(parse(fact)), stated(case, fact)
            value, is_scaled = _value(real, text), bool(case.window.signs.divisors)
            is_given = fact.startswith("bounded") and "L_squared" not in fact
            if (value < 0 and not is_given) or (
                form and not is_scaled and value != _value(real, names(form))
            ):
                yield fact


class _Unknown(Exception):
    """An expression needs what a replay does not keep."""


def _value(real: _OnARun, text: str) -> Value:
    rounds = (node for node in ast.walk(parse(text)) if isinstance(node, ast.BinOp))
    ahead = [
        n.right.value
        for n in rounds
        if ast.unparse(n.left) == "t"
        and isinstance(n.op, ast.Add)
        and isinstance(n.right, ast.Constant)
    ]
    if "choice[" in text or any(isinstance(k, int) and real.t + k >= _ROUNDS for k in ahead):
        raise _Unknown
    return real.value(parse(text))


def about_points(terms: Json) -> list[str]:
    """The facts among some terms that no hypothesis and no lemma gives."""
    return [t["fact"] for t in terms if t["fact"].partition("(")[0].removesuffix("2") in FACTS]


def try_on_runs(claim: Claim, certificate: Certificate) -> None:
    """Raise BrokenModel if a run in some frame contradicts what the proof assumes."""
    for frame, (_, theory, proofs) in zip(frames_of(claim), parts_of(certificate), strict=True):
        for run in islice(replays(claim, frame), 1):
            for goal, plan, identities in proofs:
                for case in cases(theory, goal, plan):
                    for fault in faults(case, about_points(identities[case.name]), run):
                        raise BrokenModel(
                            f"a real run contradicts the proof of {claim.id} in {fault}"
                        )
