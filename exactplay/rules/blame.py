"""Finding the line of a rule that is at fault, by calling it on the numbers of that round."""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from exactplay.language.calling import call
from exactplay.language.paths import Expedition, explore
from exactplay.language.terms import Term
from exactplay.language.unknown import UNKNOWN, Unfollowed
from exactplay.language.vectors import Vector
from exactplay.rules.compiled import Seen
from exactplay.rules.learner import Learner
from exactplay.rules.rule import Rule
from exactplay.support.errors import InputError


def _terms(value: Any) -> Any:
    return (
        Vector(map(_terms, value)) if isinstance(value, list | tuple) else Term(value, "number", ())
    )


def blame(rule: Rule, engine: Any, seen: Seen, problem: str) -> InputError:
    """The error that the rule raises on what it sees, or else `problem` at its `return`."""
    me, other, x, y, u, memory, t, eta = seen
    players, inputs = {"me": me, "other": other}, {"t": _terms(t), "eta": _terms(eta)}
    for who, p in players.items():
        own = {"x": x[p], "y": y[p], "payoff": u[p], "start": engine.starts[p], **memory[p]}
        inputs |= {f"{who}.{name}": _terms(value) for name, value in own.items()}
    code, when = rule.step.__code__, f", in choosing round {t}"
    line = code.co_firstlineno

    def payoffs(who: str, against: Vector) -> Vector:
        values = [entry._value for entry in against]
        if any(value is UNKNOWN for value in values):
            return Vector(Term(UNKNOWN, "variable", ()) for _ in x[players[who]])
        return Vector(_terms(engine.payoffs(players[who], values)))

    def watch(frame: Any, event: str, _: Any) -> None:
        nonlocal line
        line = frame.f_lineno if event == "return" and frame.f_code is code else line

    def again() -> None:
        step: Callable[[], Any] = lambda: rule.step(  # noqa: E731
            Learner(inputs, payoffs, rule.memory), **rule.parameters
        )
        for path in explore(step, expedition=Expedition()):
            if path.error:
                raise path.error

    profiler = sys.getprofile()
    sys.setprofile(watch)
    try:
        with suppress(Unfollowed):
            # Round 0 comes from the memory's first values, not from the function.
            if t:
                call(rule.step, again, when)
    except InputError as error:
        return error
    finally:
        sys.setprofile(profiler)
    return InputError(f"{code.co_filename}, line {line}{when}: {problem}")
