"""Run learning dynamics in games exactly, and machine-check lemmas about them.

The names in `__all__`, with `exactplay.strategies`, are the whole public API. Every other module
is internal and may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from exactplay.auditing.audit import Audit, audit
    from exactplay.auditing.findings import Finding
    from exactplay.certificates.check import verify
    from exactplay.checking.check import check
    from exactplay.checking.every_tiebreak import check_every_tiebreak
    from exactplay.claims.claim import Claim, claim
    from exactplay.claims.result import Result, Results, Witness
    from exactplay.claims.views import Phase, Setting, State
    from exactplay.dynamics.loop import Loop
    from exactplay.dynamics.run import Run, Step, run
    from exactplay.figures.figure import Figure, Plot
    from exactplay.forever.any_horizon import extreme_regret
    from exactplay.formats import load_game
    from exactplay.formats.solving import solve
    from exactplay.games.families import rps
    from exactplay.games.game import Game
    from exactplay.hunting.hunt import hunt
    from exactplay.language.terms import Term, Truth, not_
    from exactplay.language.vectors import Vector
    from exactplay.language.vocabulary import (
        all_of,
        any_of,
        arithmetic,
        below_root,
        best_response,
        dot,
        exp,
        iff,
        implies,
        is_integer,
        log,
        maximum,
        minimum,
        norm,
        normalise,
        positive,
        project,
        softmax,
        sqrt,
        total,
        where,
    )
    from exactplay.numbers.convert import to_mpmath, to_numpy, to_sympy
    from exactplay.numbers.parse import exact
    from exactplay.numbers.text import show
    from exactplay.proving.as_test import as_test
    from exactplay.proving.prove import prove
    from exactplay.proving.rate import Rate, rate
    from exactplay.rules.learner import Learner
    from exactplay.rules.rule import Rule, rule
    from exactplay.support.errors import ExactplayError, InputError, InputNote, Undecided

# Each module is imported on first use, so that a quick command stays quick.
_EXPORTS = {
    "certificates.check": "verify",
    "auditing.audit": "Audit audit",
    "auditing.findings": "Finding",
    "checking.check": "check",
    "claims.claim": "Claim claim",
    "checking.every_tiebreak": "check_every_tiebreak",
    "hunting.hunt": "hunt",
    "proving.as_test": "as_test",
    "proving.prove": "prove",
    "proving.rate": "Rate rate",
    "claims.result": "Result Results Witness",
    "language.terms": "Term Truth not_",
    "language.vectors": "Vector",
    "rules.learner": "Learner",
    "rules.rule": "Rule rule",
    "claims.views": "Phase Setting State",
    "language.vocabulary": "all_of any_of arithmetic below_root dot exp iff implies "
    "best_response normalise positive project softmax "
    "is_integer log maximum minimum norm sqrt total where",
    "dynamics.loop": "Loop",
    "dynamics.run": "Run Step run",
    "formats": "load_game",
    "formats.solving": "solve",
    "games.families": "rps",
    "games.game": "Game",
    "numbers.convert": "to_mpmath to_numpy to_sympy",
    "numbers.parse": "exact",
    "numbers.text": "show",
    "figures.figure": "Figure Plot",
    "forever.any_horizon": "extreme_regret",
    "support.errors": "ExactplayError InputError InputNote Undecided",
}
__all__ = [
    "Audit",
    "Claim",
    "ExactplayError",
    "Figure",
    "Finding",
    "Game",
    "InputError",
    "InputNote",
    "Learner",
    "Loop",
    "Phase",
    "Plot",
    "Rate",
    "Result",
    "Results",
    "Rule",
    "Run",
    "Setting",
    "State",
    "Step",
    "Term",
    "Truth",
    "Undecided",
    "Vector",
    "Witness",
    "all_of",
    "any_of",
    "arithmetic",
    "as_test",
    "audit",
    "below_root",
    "best_response",
    "check",
    "check_every_tiebreak",
    "claim",
    "dot",
    "exact",
    "exp",
    "extreme_regret",
    "hunt",
    "iff",
    "implies",
    "is_integer",
    "load_game",
    "log",
    "maximum",
    "minimum",
    "norm",
    "normalise",
    "not_",
    "positive",
    "project",
    "prove",
    "rate",
    "rps",
    "rule",
    "run",
    "show",
    "softmax",
    "solve",
    "sqrt",
    "to_mpmath",
    "to_numpy",
    "to_sympy",
    "total",
    "verify",
    "where",
]


def __getattr__(name: str) -> Any:
    for module, names in _EXPORTS.items():
        if name in names.split():
            return getattr(import_module(f"exactplay.{module}"), name)
    raise AttributeError(f"module 'exactplay' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
