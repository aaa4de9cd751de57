"""The linear programs of a zero-sum game, solved exactly."""

import time
from collections.abc import Iterator, Mapping, Sequence

from gmpy2 import lcm, mpq, mpz

from exactplay.games.game import Game, row_payoffs
from exactplay.games.pivoting import vertex_strategies
from exactplay.support.errors import Undecided

Strategies = tuple[Sequence[mpq], Sequence[mpq]]
_WholePayoffs = Mapping[tuple[int, int], int]
_LONGEST_TIMEOUT_MS = 2**32 - 2
_MOST_DENSE_CELLS = 300**2
# Up to here the exact methods usually finish before SciPy has been imported.
_MOST_SMALL_CELLS = 40**2


def optimal_strategies(game: Game, seconds: float) -> Iterator[Strategies]:
    """Pairs to test, the quickest to find first.

    A large game starts with what a float LP proposes. Then comes any optimal pair, which is enough
    unless the game is degenerate, and then the widest pair.
    """
    deadline = time.monotonic() + seconds
    rows, columns = game.shape
    entries = row_payoffs(game)
    scale = int(lcm(*{payoff.denominator for payoff in entries.values()}))
    payoffs = {cell: p.numerator * (scale // p.denominator) for cell, p in entries.items()}

    def in_time(answer: Strategies | None) -> Strategies:
        if answer is None:
            raise Undecided(f"the solver did not solve {game} within {seconds:g} s")
        return (answer[1], answer[1]) if game.is_skew else answer

    if rows * columns > _MOST_SMALL_CELLS:
        from exactplay.games.proposal import proposed_strategies

        # Half of the time is kept for the exact methods, in case no proposal is confirmed.
        yield from proposed_strategies(payoffs, game.shape, game.is_skew, deadline - seconds / 2)
    # z3 is too slow for a dense 50×50 game, so it gets only what pivoting cannot settle.
    if rows * columns <= _MOST_DENSE_CELLS:
        dense = [[payoffs.get((i, j), 0) for j in range(columns)] for i in range(rows)]
        yield in_time(vertex_strategies(dense, deadline))
    yield in_time(_widest_strategies(game, payoffs, deadline))


def _widest_strategies(game: Game, payoffs: _WholePayoffs, deadline: float) -> Strategies | None:
    """Maximise a margin t that is positive when each action is played or worse than the value v."""
    x = [f"x{i}" for i in range(game.shape[0])]
    y = x if game.is_skew else [f"y{j}" for j in range(game.shape[1])]
    gains: list[list[str]] = [[] for _ in x]
    losses: list[list[str]] = [[] for _ in y]
    for (i, j), payoff in sorted(payoffs.items()):
        factor = f"{mpz(payoff)}" if payoff > 0 else f"(- {mpz(-payoff)})"
        gains[i].append(f"(* {factor} {y[j]})")
        losses[j].append(f"(* {factor} {x[i]})")
    rules = _player_rules(x, [f"(- v {_sum(gain)})" for gain in gains])
    if game.is_skew:
        shares = _maximise_margin(x, [*rules, "(= v 0)"], deadline)
    else:
        rules += _player_rules(y, [f"(- {_sum(loss)} v)" for loss in losses])
        shares = _maximise_margin(x + y, rules, deadline)
    return None if shares is None else (shares[: len(x)], shares[-len(y) :])


def _player_rules(shares: list[str], shortfalls: list[str]) -> list[str]:
    return [f"(= {_sum(shares)} 1)"] + [
        f"(and (>= {share} 0) (>= {shortfall} 0) (>= (+ {share} {shortfall}) t))"
        for share, shortfall in zip(shares, shortfalls, strict=True)
    ]


def _sum(terms: list[str]) -> str:
    return f"(+ 0 0 {' '.join(terms)})"


def _maximise_margin(names: list[str], rules: list[str], deadline: float) -> list[mpq] | None:
    """The named variables where t is greatest, or None if time ran out."""
    seconds = min(max(0.001, deadline - time.monotonic()), _LONGEST_TIMEOUT_MS / 1000)
    program = "".join(f"(declare-const {name} Real)" for name in [*names, "v", "t"])
    program += "".join(f"(assert {rule})" for rule in rules)
    program += f"(maximize t)(set-option :timeout {int(seconds * 1000)})(check-sat)"
    from exactplay.support.z3_process import Z3

    if ((z3 := Z3()).ask(program, seconds) or "").strip() != "sat":
        return None
    return z3.values(names)
