"""What the names in a certificate's facts mean."""

import ast
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from exactplay.certificates.verifier.arithmetic import (
    ONE,
    ZERO,
    Json,
    Line,
    Refused,
    Rejected,
    Root,
    Scalar,
    Vector,
    dot,
    first_value,
    largest,
    pinned,
    require,
    vector,
)
from exactplay.certificates.verifier.budget import MAX_WORK
from exactplay.certificates.verifier.expressions import Evaluator, Value, entry_of
from exactplay.certificates.verifier.history import Round
from exactplay.certificates.verifier.norms import squared_norm
from exactplay.certificates.verifier.replay import Replay
from exactplay.certificates.verifier.strategies import region, strategy, support

_OF_EITHER_PLAYER = ("x", "y", "played", "energy", "memory", "start", "equilibrium", "comparator")
# How many indices name a quantity; any further one picks an entry of it.
_PLACES = dict.fromkeys(("x", "y", "played", "energy", "gap", "boundary_rounds", "A", "B"), 1)
_PLACES |= dict.fromkeys(("regret", "row_regret", "column_regret"), 1)
_PLACES |= {"phase_length": 1, "phase_so_far": 1, "rises": 1, "memory": 2, "regret_with": 2}


def _after(value: Scalar, steps: int) -> Scalar:
    return value.a + value.b * steps if isinstance(value, Line) else value


class Quantities(Evaluator):
    """Actions count from 1, rounds and phases from 0. Inside a running sum, r is its round."""

    def __init__(self, run: Replay) -> None:
        super().__init__(run.digits, run.spend)
        self.run, self.certificate = run, run.certificate
        self.r: Line | None = None

    def named(self, name: str, indices: list[Value]) -> Value:
        self.spend(self.run.starts[0])
        require(all(type(i) is str or first_value(i) >= 0 for i in indices), "bad index", Refused)
        second = name[:-1] in _OF_EITHER_PLAYER and name[-1] == "2"
        name, player = (name[:-1], len(self.run.sizes) - 1) if second else (name, 0)
        count, self.is_second = _PLACES.get(name, 0), second
        value = self.quantity((name, *indices[:count]), player)
        for index in indices[count:]:
            value = entry_of(value, index)
        return value if isinstance(value, list) else value + ZERO

    def quantity(self, asked: tuple[Value, ...], player: int) -> Value:
        """A number or a whole vector."""
        run = self.run
        match asked:
            case (("x" | "y" | "played") as field, t):
                return getattr(run.at(t), field)[player]
            case ("memory", str(name), t):
                return run.at(t).memory[player][name]
            case ("energy", t):
                return run.energy(run.at(t).y[player], player)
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
                ends = [min(start, t) for start in run.rounds.times] + [t]
                spans = zip(run.rounds, ends, ends[1:], strict=False)
                return sum(end - start for now, start, end in spans if now.t and 0 in now.x[0])
            case ("phase_length" | "phase_so_far" | "rises" | "base_energy", *_):
                return self.of_a_phase(asked)
        return self.of_the_setting(asked, player)

    def of_a_phase(self, asked: tuple[Value, ...]) -> Value:
        run, phases = self.run, self.phases
        match asked:
            case ("phase_length", k):
                return entry_of(phases, k + 2).t - entry_of(phases, k + 1).t
            case ("phase_so_far", k) if k + 1 == len(phases):
                return run.through + 1 - phases[-1].t
            case ("rises", k):
                energies = [run.energy(now.y[0]) for now in phases]
                return sum(energies[j + 1] > energies[j] for j in range(int(k)))
            case ("base_energy",):
                return run.energy(phases[0].y[0])
        raise Refused(f"unknown quantity {asked[0]!r}")

    def of_the_setting(self, asked: tuple[Value, ...], player: int) -> Value:
        run, game = self.run, self.run.game
        match asked:
            case (("A" | "B") as table, i):
                (rows, columns), cells = map(range, game.shape), getattr(game, table)
                row = entry_of(rows, i)
                return [cells.get((row, j), ZERO) for j in columns]
            case (("eta" | "T") as field,):
                return getattr(run, field)
            case ("r",):
                return self.r
            case ("start",):
                return run.starts[player]
            case ("equilibrium",):
                return self.equilibrium[player]
            case ("comparator",):
                # In symmetric learning the two comparators may differ, though the players do not.
                given = self.certificate[name := "comparator2" if self.is_second else "comparator"]
                return strategy(vector(given), game.shape[self.is_second], name)
            case ("L_squared",):
                return self.squared_norm
            case ("value",):
                return self.optimal(self.certificate["minimax"], strict=False)[1]
            case (("a" | "b" | "a_max" | "a_min" | "b_max" | "b_min") as name,) if game.weights:
                weights = [a * (run.eta if name[0] == "b" else 1) for a in game.weights]
                return weights if len(name) == 1 else (max if "max" in name else min)(weights)
        raise Refused(f"unknown quantity {asked[0][:40]!r}")

    def special(self, name: str, arguments: Sequence[ast.expr]) -> Value:
        if name in ("payoffs", "payoffs2"):
            (against,) = map(self.value, arguments)
            return self.run.payoffs(len(self.run.sizes) - 1 if name == "payoffs2" else 0, against)
        if name in ("sum_before", "max_before", "min_before") and self.r is None:
            return self.running(name[:3], *arguments)
        return super().special(name, arguments)

    def running(self, kind: str, end: ast.expr, summand: ast.expr) -> Value:
        """The sum, maximum or minimum of a number or a vector, over the rounds r before `end`."""
        t, r, parts = self.value(end), 0, []
        if kind == "sum" and t <= 0:
            return self.empty_sum(summand)
        while r < t:
            self.r = Line(Fraction(r), ONE, reach := [int(t) - r])
            value, count = self.value(summand), reach[0]
            first = self.each(first_value, value)
            last = self.each(_after, value, count - 1)
            whole = self.each(lambda a, b, half: (a + b) * half, first, last, Fraction(count, 2))
            parts += [whole] if kind == "sum" else [first, last]
            r += count
        self.r = None
        if parts and isinstance(parts[0], list):
            return [self.of_many(kind, list(column)) for column in zip(*parts, strict=True)]
        return self.of_many(kind, parts)

    def empty_sum(self, summand: ast.expr) -> Value:
        """A vector of zeros if the summand is a vector in round 0, and otherwise 0."""
        self.r = Line(ZERO, ONE, [1])
        try:
            return self.each(lambda _: ZERO, self.value(summand))
        except (Refused, Rejected):
            return ZERO
        finally:
            self.r = None

    def real(self, name: str, value: Scalar) -> Scalar:
        """A root of the field that η = 1/√T lives in stays exact."""
        if name == "sqrt" and isinstance(eta := self.run.eta, Root) and isinstance(value, Fraction):
            factor = super().real(name, value / eta.d)
            if isinstance(factor, Fraction):
                return Root(0, factor, eta.d)
        return super().real(name, value)

    @cached_property
    def squared_norm(self) -> Scalar:
        """The square of the larger of A's and B's operator norms."""
        return squared_norm(self.run.game, self.digits, self.spend)

    @cached_property
    def phases(self) -> list[Round]:
        """The first round of each phase."""
        run, rounds = self.run, (now for now in self.run.rounds if now.t >= 1)
        self.spend(run.starts[0], len(run.rounds.times))
        leader = run.leader if len(run.sizes) == 1 else None
        if leader == "project":
            return [next(same) for _, same in groupby(rounds, lambda now: region(now.y[0]))]
        if leader == "best_response":
            rounds = (now for now in rounds if max(now.y[0]) > max(run.at(1).y[0]))
        return [next(same) for _, same in groupby(rounds, lambda now: [*map(support, now.x)])]

    @cached_property
    def equilibrium(self) -> list[Vector]:
        """The certificate's equilibrium, in which every action is played or strictly worse."""
        row = self.certificate["equilibrium"]
        return self.optimal([row, self.certificate.get("equilibrium2", row)], strict=True)[0]

    def optimal(self, texts: Json, strict: bool) -> tuple[list[Vector], Scalar]:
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
