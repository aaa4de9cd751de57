"""What the names in a certificate's facts mean."""

import ast
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any

from exactplay.certificates.verifier.arithmetic import (
    ONE,
    ZERO,
    Line,
    Refused,
    Root,
    Vector,
    dot,
    first_value,
    largest,
    pinned,
    require,
    vector,
)
from exactplay.certificates.verifier.expressions import Evaluator, entry_of
from exactplay.certificates.verifier.replay import MAX_WORK, Replay, Round
from exactplay.certificates.verifier.strategies import region, strategy, support

_OF_EITHER_PLAYER = ("x", "y", "played", "energy", "memory", "start", "equilibrium")


class Quantities(Evaluator):
    """Actions count from 1, rounds and phases from 0. Inside a running sum, r is its round."""

    def __init__(self, run: Replay) -> None:
        super().__init__(run.digits, run.spend)
        self.run, self.certificate = run, run.certificate
        self.r: Any = None

    def named(self, name: str, indices: list[Any]) -> Any:
        self.spend(self.run.starts[0])
        require(all(type(i) is str or first_value(i) >= 0 for i in indices), "bad index", Refused)
        second = name[:-1] in _OF_EITHER_PLAYER and name[-1] == "2"
        asked = (name[:-1] if second else name, *indices)
        return self.quantity(asked, len(self.run.sizes) - 1 if second else 0) + ZERO

    def quantity(self, asked: tuple[Any, ...], player: int) -> Any:
        run, game = self.run, self.run.game
        match asked:
            case (("x" | "y" | "played") as field, t, i):
                return entry_of(getattr(run.at(t), field)[player], i)
            case ("memory", str(name), t, *index):
                kept = run.at(t).memory[player][name]
                return entry_of(kept, *index) if index else kept
            case ("energy", t):
                return run.energy(run.at(t).y[player])
            case (("regret" | "row_regret" | "column_regret") as field, t):
                whose = {"regret": None, "row_regret": 0, "column_regret": len(run.sizes) - 1}
                return run.regret(t, whose[field])
            case ("gap", t):
                now = run.at(t)
                return sum(largest(now.payoffs[p]) - dot(now.x[p], now.payoffs[p]) for p in (0, -1))
            case ("regret_with", str(eta), t):
                setup = self.certificate["setup"] | {"T": int(t)}
                self.spend([ZERO], MAX_WORK // 5)
                return Replay(self.certificate | {"setup": setup}, eta, int(t)).regret(t)
            case ("boundary_rounds", t) if run.at(t := pinned(t)):
                ends = [min(now.t, t) for now in run.rounds] + [t]
                spans = zip(run.rounds, ends, ends[1:], strict=False)
                return sum(end - start for now, start, end in spans if now.t and 0 in now.x[0])
            case ("phase_length", k):
                return entry_of(self.phases, k + 2).t - entry_of(self.phases, k + 1).t
            case ("phase_so_far", k) if k + 1 == len(self.phases):
                return run.through + 1 - self.phases[-1].t
            case ("rises", k):
                energies = [run.energy(now.y[0]) for now in self.phases]
                return sum(energies[j + 1] > energies[j] for j in range(int(k)))
            case ("base_energy",):
                return run.energy(self.phases[0].y[0])
            case (("A" | "B") as table, i, j):
                rows, columns = map(range, game.shape)
                return getattr(game, table).get((entry_of(rows, i), entry_of(columns, j)), 0)
            case (("eta" | "T") as field,):
                return getattr(run, field)
            case ("r",):
                return self.r
            case ("start", i):
                return entry_of(run.starts[player], i)
            case ("equilibrium", i):
                return entry_of(self.equilibrium[player], i)
            case ("value",):
                return self.optimal(self.certificate["minimax"], strict=False)[1]
            case (("a" | "b" | "a_max" | "a_min" | "b_max" | "b_min") as name, *index) if (
                game.weights
            ):
                weights = [a * (run.eta if name[0] == "b" else 1) for a in game.weights]
                if len(name) > 1:
                    return max(weights) if name.endswith("max") else min(weights)
                return entry_of(weights, *index)
        raise Refused(f"unknown quantity {asked[0][:40]!r}")

    def special(self, name: str, arguments: Sequence[ast.expr]) -> Any:
        """sum_before(t, e), max_before and min_before: e over the rounds r before t."""
        if name not in ("sum_before", "max_before", "min_before") or self.r is not None:
            return super().special(name, arguments)
        (end, summand), r, parts = arguments, 0, []
        t = self.value(end)
        while r < t:
            self.r = Line(Fraction(r), ONE, reach := [int(t) - r])
            value, count = self.value(summand), reach[0]
            first = first_value(value)
            last = first + value.b * (count - 1) if isinstance(value, Line) else first
            parts += [(first + last) * Fraction(count, 2)] if name[0] == "s" else [first, last]
            r += count
        self.r = None
        return self.of_many(name[:3], parts)

    def real(self, name: str, value: Any) -> Any:
        """A root of the field that η = 1/√T lives in stays exact."""
        if name == "sqrt" and isinstance(eta := self.run.eta, Root) and isinstance(value, Fraction):
            factor = super().real(name, value / eta.d)
            if isinstance(factor, Fraction):
                return Root(0, factor, eta.d)
        return super().real(name, value)

    @cached_property
    def phases(self) -> list[Round]:
        """The first round of each phase."""
        run, rounds = self.run, [now for now in self.run.rounds if now.t >= 1]
        self.spend(run.starts[0], len(rounds))
        leader = run.leader if len(run.sizes) == 1 else None
        if leader == "project":
            return [next(same) for _, same in groupby(rounds, lambda now: region(now.y[0]))]
        if leader == "best_response":
            rounds = [now for now in rounds if max(now.y[0]) > max(rounds[0].y[0])]
        return [next(same) for _, same in groupby(rounds, lambda now: [*map(support, now.x)])]

    @cached_property
    def equilibrium(self) -> list[Vector]:
        """The certificate's equilibrium, in which every action is played or strictly worse."""
        row = self.certificate["equilibrium"]
        return self.optimal([row, self.certificate.get("equilibrium2", row)], strict=True)[0]

    def optimal(self, texts: Any, strict: bool) -> tuple[list[Vector], Any]:
        """A pair of strategies that is shown to be an equilibrium, and the row player's payoff."""
        run, game = self.run, self.run.game
        require(game.kinds["zero-sum"], "an equilibrium is certified in constant-sum games only")
        pair = [
            strategy(vector(x), n, "the equilibrium")
            for x, n in zip(texts, game.shape, strict=True)
        ]
        values = []
        for p in (0, 1):
            payoffs = run.payoffs(min(p, len(run.sizes) - 1), pair[1 - p])
            values.append(value := dot(pair[p], payoffs))
            for i, (share, payoff) in enumerate(zip(pair[p], payoffs, strict=True), 1):
                require(payoff <= value, f"equilibrium: action {i} beats it")
                apart = share > 0 or payoff < value or not strict
                require(apart, f"equilibrium: action {i} is neither played nor worse")
        return pair, values[0]
