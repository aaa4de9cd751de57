"""The linear programs of a zero-sum game, solved exactly by z3."""

import time
from collections.abc import Iterator, Sequence
from typing import Any

from gmpy2 import lcm, mpq, mpz

from exactplay.games.game import Game, nonzero_payoffs
from exactplay.support.errors import Undecided

Strategies = tuple[Sequence[Any], Sequence[Any]]
_LONGEST_TIMEOUT_MS = 2**32 - 2


def optimal_strategies(game: Game, seconds: float) -> Iterator[Strategies]:
    """Any optimal pair, which is enough unless the game is degenerate; then the widest pair."""
    deadline = time.monotonic() + seconds
    rows, columns = game.shape
    x = [f"x{i}" for i in range(rows)]
    y = x if game.is_skew else [f"y{j}" for j in range(columns)]
    gains, losses = _payoff_terms(game, x, y)
    row_rules = [*_simplex(x), *(f"(>= {loss} v)" for loss in losses)]
    column_rules = [*_simplex(y), *(f"(<= {gain} v)" for gain in gains)]
    # The margin t is positive just when every action is played or strictly worse than v.
    margins = [f"(>= (+ {p} (- v {gain})) t)" for p, gain in zip(x, gains, strict=True)]

    def maximise(goal: str, names: list[str], rules: list[str]) -> list[Any]:
        best = _maximise(goal, names, rules, deadline - time.monotonic())
        if best is None:
            raise Undecided(f"the solver did not solve {game} within {seconds:g} s")
        return best

    if game.is_skew:
        for goal, extra in (("v", []), ("t", margins)):
            strategy = maximise(goal, x, ["(= v 0)", *column_rules, *extra])
            yield strategy, strategy
        return
    yield maximise("v", x, row_rules), maximise("(- v)", y, column_rules)
    margins += [f"(>= (+ {q} (- {loss} v)) t)" for q, loss in zip(y, losses, strict=True)]
    both = maximise("t", x + y, row_rules + column_rules + margins)
    yield both[:rows], both[rows:]


def _payoff_terms(game: Game, x: list[str], y: list[str]) -> tuple[list[str], list[str]]:
    """Ay and Aᵀx as SMT-LIB terms, with A scaled to whole numbers."""
    entries = nonzero_payoffs(game)[0]
    scale = lcm(*{payoff.denominator for payoff in entries.values()})
    gains: list[list[str]] = [[] for _ in x]
    losses: list[list[str]] = [[] for _ in y]
    for (i, j), payoff in sorted(entries.items()):
        size = mpz(abs(payoff.numerator)) * (scale // payoff.denominator)
        factor = f"{size}" if payoff > 0 else f"(- {size})"
        gains[i].append(f"(* {factor} {y[j]})")
        losses[j].append(f"(* {factor} {x[i]})")
    return list(map(_sum, gains)), list(map(_sum, losses))


def _sum(terms: list[str]) -> str:
    return f"(+ 0 0 {' '.join(terms)})"


def _simplex(names: list[str]) -> list[str]:
    return [f"(= {_sum(names)} 1)", *(f"(>= {name} 0)" for name in names)]


def _maximise(goal: str, names: list[str], rules: list[str], seconds: float) -> list[Any] | None:
    """The named variables at an optimum, or None if time ran out."""
    import z3

    # A fresh context keeps the answer independent of whatever was solved before.
    context = z3.Context()
    program = z3.Optimize(ctx=context)
    program.set(timeout=int(min(max(1, seconds * 1000), _LONGEST_TIMEOUT_MS)))
    program.from_string(
        "".join(f"(declare-const {name} Real)" for name in [*names, "v", "t"])
        + "".join(f"(assert {rule})" for rule in rules)
        + f"(maximize {goal})"
    )
    if seconds <= 0:
        return None
    if program.check() != z3.sat:
        if "keyboard" in program.reason_unknown():
            raise KeyboardInterrupt
        return None
    model = program.model()
    return [mpq(model.eval(z3.Real(name, context), True).as_string()) for name in names]
