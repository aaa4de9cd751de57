"""Re-check an exactplay certificate:  python verify.py CERT...

This file needs only the Python standard library. It replays the run with its own code,
recomputes every number and never executes text from a certificate.
Exit status: 0 all accepted, 1 one rejected, 2 one malformed or too large.
"""

import ast
import json
import operator
import re
import sys
from bisect import bisect_right
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, total_ordering
from itertools import groupby
from math import isqrt, lcm
from typing import Any, NamedTuple

FORMAT, VERSION = "exactplay-certificate", 1
MAX_BYTES, MAX_DIGITS, MAX_ACTIONS, MAX_EXPRESSION = 32 * 2**20, 200_000, 5_000, 200_000
# A unit of work is about one operation on short numbers. A very long run must be cheap per round.
MAX_WORK, LONG_RUN, MAX_WORK_OF_LONG_RUN = 12_000_000, 10**10, 100_000
RELATIONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq}
RELATIONS |= {">": operator.gt, ">=": operator.ge, "!=": operator.ne}
RULES: dict[str, Callable[[list[int], int | None, int], int | None]] = {
    "first": lambda tied, before, n: min(tied),
    "last": lambda tied, before, n: max(tied),
    "stay": lambda tied, before, n: before if before in tied else min(tied),
    "tournament": lambda tied, before, n: 0 if 0 in tied and n - 1 in tied else max(tied),
}
KEYS = {"format", "version", "kind", "game", "setup", "choices", "through", "t", "state", "facts"}
OPTIONAL = {"claim", "equilibrium", "bare", "word", "loop"}
# The further keys that each kind must have, and those that it may.
KINDS: dict[str, tuple[set[str], set[str]]] = {
    "counterexample": ({"claim"}, {"equilibrium", "bare"}),
    "regret": (set(), set()),
    "loop": ({"word", "loop"}, {"claim", "equilibrium"}),
}
ROLES = ("hypothesis", "premise", "violation", "result")
Vector = list[Any]


class Refused(Exception):
    """The file is malformed or too large, so nothing is said about its content."""


class Rejected(Exception):
    """Something that the certificate asserts is false."""


def require(condition: Any, failure: str, error: type[Exception] = Rejected) -> None:
    if not condition:
        raise error(failure)


@total_ordering
class Root:
    """a + b√d for rational a and b and a non-square d; needed when η = 1/√T."""

    def __init__(self, a: Any, b: Any, d: int) -> None:
        self.a, self.b, self.d = Fraction(a), Fraction(b), d

    def parts(self, other: Any) -> tuple[Any, Any]:
        if not isinstance(other, Root):
            return other, 0
        factor = isqrt(other.d * self.d)
        require(factor**2 == other.d * self.d, "two unrelated square roots are mixed")
        return other.a, other.b * Fraction(factor, self.d)

    def __add__(self, other: Any) -> "Root":
        a, b = self.parts(other)
        return Root(self.a + a, self.b + b, self.d)

    def __mul__(self, other: Any) -> "Root":
        a, b = self.parts(other)
        return Root(self.a * a + self.b * b * self.d, self.a * b + self.b * a, self.d)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Any:
        return self + other * -1

    def __rsub__(self, other: Any) -> Any:
        return self * -1 + other

    def __rtruediv__(self, other: Any) -> Any:
        return Root(self.a, -self.b, self.d) * (1 / (self.a**2 - self.b**2 * self.d)) * other

    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(1) / other)

    def __floor__(self) -> int:
        unit = lcm(self.a.denominator, self.b.denominator)
        root = isqrt(int(self.b * unit) ** 2 * self.d)
        return (int(self.a * unit) + (root if self.b >= 0 else -root - 1)) // unit

    def __eq__(self, other: object) -> bool:
        return (self.a, self.b) == self.parts(other)

    def __lt__(self, other: Any) -> bool:
        return bool((self - other).__floor__() < 0)


def number(text: Any) -> Any:
    """Read `-3`, `49/5` or `1/2 + 3*sqrt(10)`."""
    require(isinstance(text, str) and len(text) <= MAX_DIGITS, "bad or overlong number", Refused)
    if rational := re.fullmatch(r"(-?[0-9]+)(?:/([0-9]+))?", text):
        # Decimal is exact here, and is not subject to Python's limit on long integers.
        return Fraction(int(Decimal(rational[1])), int(Decimal(rational[2] or 1)))
    root = re.fullmatch(r"(?:([-0-9/]+) ([-+]) )?([-0-9/]+)\*sqrt\(([0-9]{1,999})\)", text)
    if not root or isqrt(int(root[4])) ** 2 == int(root[4]):
        raise Refused(f"{text[:40]!r} is not an exact number")
    sign = -1 if root[2] == "-" else 1
    return Root(number(root[1] or "0"), number(root[3]) * sign, int(root[4]))


def whole(text: Any) -> int:
    value = number(str(text) if type(text) is int else text)
    require(isinstance(value, Fraction) and value.denominator == 1, "bad whole number", Refused)
    return int(value)


def vector(texts: Any) -> Vector:
    require(isinstance(texts, list) and 0 < len(texts) <= MAX_ACTIONS, "bad vector", Refused)
    return [number(text) for text in texts]


def shown(value: Any) -> str:
    if isinstance(value, list):
        return f"({', '.join(map(shown, value[:12]))}{', …' * (len(value) > 12)})"
    if isinstance(value, Root):
        return f"{shown(value.a)} + {shown(value.b)}*sqrt({value.d})"
    return str(value) if size(value) < 200 else "a long number"


def size(value: Any) -> int:
    if isinstance(value, Root):
        return 2 * (size(value.a) + size(value.b))
    return int(value.numerator.bit_length() + value.denominator.bit_length())


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    return sum((a * b for a, b in zip(left, right, strict=True) if a != 0), Fraction(0))


def along(point: Sequence[Any], direction: Sequence[Any], steps: Any) -> Vector:
    return [a if b == 0 else a + b * steps for a, b in zip(point, direction, strict=True)]


def strategy(x: Vector, n: int, name: str) -> Vector:
    require(len(x) == n and min(x) >= 0 and sum(x) == 1, f"{name} is not a strategy")
    return x


def pure(x: Sequence[Any]) -> int | None:
    return x.index(1) if 1 in x else None


def project(y: Vector) -> Vector:
    """The strategy nearest to y: drop the lowest coordinate until none would be negative."""
    kept = sorted(y)
    while kept[0] < (level := (sum(kept) - 1) / Fraction(len(kept))):
        kept.pop(0)
    return [max(value - level, Fraction(0)) for value in y]


def region(y: Vector) -> tuple[int, ...] | None:
    top = y.index(max(y))
    for ends in ((top,), (top, (top + 1) % len(y)), ((top - 1) % len(y), top)):
        rest = [value for j, value in enumerate(y) if j not in ends]
        if all(sum(y[i] - value for i in ends) > 1 for value in rest):
            return ends if y[top] - min(y[i] for i in ends) <= 1 else None
    return None


class Round(NamedTuple):
    """Round t, and for each player: strategy, dual, payoff vector and the totals before t."""

    t: int
    x: list[Vector]
    y: list[Vector]
    payoffs: list[Vector]
    played: list[Vector]
    earned: Vector


class Replay:
    """The run that a certificate describes, for rounds up to `through`."""

    def __init__(self, certificate: Any, eta: str, through: int) -> None:
        setup, self.certificate, self.through = certificate["setup"], certificate, through
        self.algo, self.rule, self.T = setup["algo"], setup["tiebreak"], whole(setup["T"])
        require(self.algo in ("fp", "gd", "pgd"), "the algorithm is not fp, gd or pgd")
        require(self.rule in (*RULES, "script"), "the tiebreak is unknown")
        require(0 <= through <= self.T + 1, f"round {shown(through)} is outside the run")
        self.work = MAX_WORK if through <= LONG_RUN else MAX_WORK_OF_LONG_RUN
        self.read_game(certificate["game"], symmetric=setup["start2"] is None)
        if eta != "1/sqrt(T)":
            self.eta = number(eta)
        elif isqrt(self.T) ** 2 == self.T:
            self.eta = Fraction(1, isqrt(self.T))
        else:
            self.eta = Root(0, Fraction(1, self.T), self.T)
        require(self.eta > 0 and (self.algo != "fp" or self.eta == 1), "eta is not allowed")
        names = zip(("start", "start2"), self.sizes, strict=False)
        self.starts = [strategy(vector(setup[name]), n, name) for name, n in names]
        require(isinstance(certificate["choices"], list), "choices must be a list", Refused)
        self.choices = certificate["choices"][::-1]
        self.rounds: list[Round] = []
        self.play()

    def read_game(self, game: Any, symmetric: bool) -> None:
        require(set(game) in ({"rps"}, {"A"}, {"A", "B"}), "a game is rps, or A and B", Refused)
        self.weights = vector(game["rps"]) if "rps" in game else None
        if self.weights:
            m = n = len(self.weights)
            require(n >= 3 and min(self.weights) > 0, "RPS needs 3 or more positive weights")
            self.A = {((i + 1) % n, i): a for i, a in enumerate(self.weights)}
            self.A |= {(j, i): a * -1 for (i, j), a in self.A.items()}
        else:
            m, n = len(game["A"]), len(game["A"][0])
            self.A = self.matrix(game["A"], m, n)
        zero_sum = {cell: a * -1 for cell, a in self.A.items()}
        self.B = self.matrix(game["B"], m, n) if "B" in game else zero_sum
        tables = [self.A, {(j, i): b for (i, j), b in self.B.items()}]
        self.skew = m == n and zero_sum == self.B and tables[0] == tables[1]
        require(self.skew or not symmetric, "symmetric learning needs A = -transpose(A)")
        self.sizes = [m] if symmetric else [m, n]
        self.columns: list[dict[int, list[tuple[int, Any]]]] = [{} for _ in self.sizes]
        for columns, table in zip(self.columns, tables, strict=False):
            for (i, j), value in table.items():
                columns.setdefault(j, []).append((i, value))

    def matrix(self, rows: Any, m: int, n: int) -> dict[tuple[int, int], Any]:
        require(len(rows) == m and all(len(row) == n for row in rows), "ragged matrix", Refused)
        cells = ((i, j, a) for i, row in enumerate(rows) for j, a in enumerate(vector(row)))
        return {(i, j): a for i, j, a in cells if a != 0}

    def spend(self, values: Sequence[Any], times: int = 1) -> None:
        self.work -= times * sum(1 + (size(value) // 2000) ** 2 for value in values)
        require(self.work >= 0, "checking it would take too long", Refused)

    def payoffs(self, player: int, against: Vector) -> Vector:
        totals: Vector = [Fraction(0)] * self.sizes[player]
        for j, p in enumerate(against):
            for i, value in self.columns[player].get(j, []) if p != 0 else []:
                self.spend([p])
                totals[i] += value * p
        return totals

    def play(self) -> None:
        zeros = [[Fraction(0)] * n for n in self.sizes]
        now = Round(0, self.starts, zeros, zeros, zeros, [Fraction(0)] * len(zeros))
        if "bare" in self.certificate:
            require(len(zeros) == 1 and self.algo != "pgd", "a bare state needs symmetric fp or gd")
            now = now._replace(t=1, x=zeros, y=[vector(self.certificate["bare"]["y"])])
            require(len(now.y[0]) == self.sizes[0], "the bare state has the wrong length")
        while now.t <= self.through:
            players = range(len(zeros))
            x = [self.respond(now, p) for p in players] if now.t else now.x
            now = now._replace(x=x, payoffs=[self.payoffs(p, x[-1 - p]) for p in players])
            self.rounds.append(now)
            self.spend([value for y in now.y for value in y], 2)
            now = self.later(now, min(self.stay(now, p) for p in players))
        require(not self.choices, f"choices are left over after round {shown(self.through)}")

    def respond(self, now: Round, player: int) -> Vector:
        """The strategy of round t; `now` still has the strategies and payoffs of t − 1."""
        x, y = now.x[player], now.y[player]
        if self.algo != "fp":
            return project(y if self.algo == "gd" else along(x, now.payoffs[player], self.eta))
        top = max(y)
        tied = [i for i, value in enumerate(y) if value == top]
        action, where = tied[0], f"step t = {shown(now.t)}"
        if len(tied) > 1:
            require(self.choices, f"{where}: there is a tie, but no choice is left")
            action = whole(self.choices.pop()) - 1
            require(action in tied, f"{where}: action {shown(action + 1)} is not among the tied")
            ruled = RULES[self.rule](tied, pure(x), len(y)) if self.rule in RULES else action
            require(action == ruled, f"{where}: the rule {self.rule} does not take {action + 1}")
        return [Fraction(i == action) for i in range(len(y))]

    def stay(self, now: Round, player: int) -> int:
        """For how many rounds this player's vertex is sure to stay strictly ahead."""
        i, y, payoffs = pure(now.x[player]), now.y[player], now.payoffs[player]
        if i is None or now.t == 0 or self.algo == "pgd":
            return 1
        rounds = self.through + 1 - now.t
        for j in (j for j in range(len(y)) if j != i):
            gap, rate = y[i] - y[j] - (self.algo == "gd"), (payoffs[j] - payoffs[i]) * self.eta
            if gap <= 0:
                return 1
            if rate > 0:
                rounds = min(rounds, -(gap * -1 / rate).__floor__())
        return rounds

    def later(self, now: Round, steps: int) -> Round:
        sides = list(zip(now.x, now.y, now.payoffs, now.played, now.earned, strict=True))
        return now._replace(
            t=now.t + steps,
            y=[along(y, payoffs, self.eta * steps) for _, y, payoffs, _, _ in sides],
            played=[along(played, x, steps) for x, _, _, played, _ in sides],
            earned=[earned + dot(x, payoffs) * steps for x, _, payoffs, _, earned in sides],
        )

    def at(self, t: int) -> Round:
        require(
            self.rounds and self.rounds[0].t <= t <= self.through, f"t = {shown(t)} is not replayed"
        )
        start = self.rounds[bisect_right(self.rounds, t, key=lambda now: now.t) - 1]
        return self.later(start, t - start.t)

    def energy(self, y: Vector) -> Any:
        if self.algo == "fp":
            return max(y)
        x = project(y)
        return dot(x, y) - dot(x, x) / 2

    def regret(self, t: int) -> Any:
        after = self.later(self.at(t), 1)
        each = [max(y) / self.eta - got for y, got in zip(after.y, after.earned, strict=True)]
        return each[0] + each[-1]

    @cached_property
    def phases(self) -> list[Round]:
        """The first round of each phase: by action from the first rise of Ψ, or by region."""
        require(len(self.sizes) == 1 and self.algo != "pgd", "this run has no phases")
        rounds = [now for now in self.rounds if now.t >= 1]
        self.spend(self.starts[0], len(rounds))
        if self.algo == "gd":
            return [next(same) for _, same in groupby(rounds, lambda now: region(now.y[0]))]
        risen = [now for now in rounds if max(now.y[0]) > max(rounds[0].y[0])]
        return [next(same) for _, same in groupby(risen, lambda now: now.x)]

    def equilibrium(self) -> Vector:
        """The certificate's equilibrium, once no other can have a larger support."""
        x = strategy(vector(self.certificate["equilibrium"]), self.sizes[0], "the equilibrium")
        require(self.skew, "an equilibrium can be certified in a skew game only")
        for i, (p, payoff) in enumerate(zip(x, self.payoffs(0, x), strict=True), 1):
            require(payoff <= 0, f"equilibrium: action {i} beats it")
            require(p > 0 or payoff < 0, f"equilibrium: action {i} is neither played nor worse")
        return x

    def quantity(self, name: str, indices: list[Any]) -> Any:
        """One named quantity; actions count from 1, rounds and phases from 0."""
        player = -1 if name in ("x2", "y2", "played2", "energy2") else 0
        require(all(type(i) is str or i >= 0 for i in indices), "negative index", Refused)
        asked: tuple[Any, ...] = (name[:-1] if player else name, *indices)
        match asked:
            case (("x" | "y" | "played") as field, t, i) if i:
                return getattr(self.at(t), field)[player][i - 1]
            case ("energy", t):
                return self.energy(self.at(t).y[player])
            case ("regret", t):
                return self.regret(t)
            case ("regret_with", str(eta), t):
                other = self.certificate | {"setup": self.certificate["setup"] | {"T": t}}
                self.spend([Fraction(0)], MAX_WORK // 5)
                return Replay(other, eta, t).regret(t)
            case ("boundary_rounds", t) if self.at(t):
                ends = [min(now.t, t) for now in self.rounds] + [t]
                spans = zip(self.rounds, ends, ends[1:], strict=False)
                return sum(end - start for now, start, end in spans if now.t and 0 in now.x[0])
            case ("phase_length", k):
                return self.phases[k + 1].t - self.phases[k].t
            case ("rises", k):
                energies = [self.energy(now.y[0]) for now in self.phases]
                return sum(energies[j + 1] > energies[j] for j in range(k))
            case ("base_energy",):
                return self.energy(self.phases[0].y[0])
            case (("A" | "B") as table, i, j) if 0 < i <= self.sizes[0] and 0 < j <= self.sizes[-1]:
                return getattr(self, table).get((i - 1, j - 1), 0)
            case (("eta" | "T") as field,):
                return getattr(self, field)
            case (("start" | "equilibrium") as field, i) if i:
                return (self.starts[0] if field == "start" else self.equilibrium())[i - 1]
            case (("a" | "b" | "a_max" | "a_min" | "b_max" | "b_min"), *index) if self.weights:
                weights = [a * (self.eta if name[0] == "b" else 1) for a in self.weights]
                if len(name) > 1:
                    return max(weights) if name.endswith("max") else min(weights)
                return dict(enumerate(weights, 1))[index[0]]
        raise Refused(f"unknown quantity {name[:40]!r}")


def evaluate(node: ast.AST, run: Replay) -> Any:
    """Arithmetic on named quantities. The text is parsed, and never run."""
    match node:
        case ast.Constant(value=int(constant)):
            return Fraction(constant)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return evaluate(operand, run) * -1
        case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(power))):
            value, base = Fraction(1), evaluate(left, run)
            require(power <= 64 and size(base) * power <= 20 * MAX_DIGITS, "huge power", Refused)
            for _ in range(power):
                value = base * value
            run.spend([value])
            return value
        case ast.BinOp(left=left, op=op, right=right):
            a, b = evaluate(left, run), evaluate(right, run)
            run.spend([a, b])
            if isinstance(op, ast.Div | ast.FloorDiv):
                require(b != 0, "a division by zero")
                return a / b if isinstance(op, ast.Div) else Fraction((a / b).__floor__())
            return {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}[type(op)](
                a, b
            )
        case ast.Call(func=ast.Name(id="sqrt"), args=[ast.Constant(value=int(square))]):
            return number(f"1*sqrt({square})")
        case ast.Call(func=ast.Name(id=("max" | "min" | "sum" | "abs") as name), keywords=[]):
            values = [evaluate(argument, run) for argument in node.args]
            if name == "sum":
                return sum(values, Fraction(0))
            return (
                min(values) if name == "min" else max(values + [values[0] * -1] * (name == "abs"))
            )
    indices: list[Any] = []
    while isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Constant):
        indices.insert(0, node.slice.value)
        node = node.value
    if not isinstance(node, ast.Name):
        raise Refused("an expression holds something other than arithmetic")
    run.spend(run.starts[0])
    return run.quantity(node.id, indices) + Fraction(0)


def check_fact(fact: Any, run: Replay, where: str) -> str:
    texts, sides = [], []
    for side in ("left", "right"):
        require(len(fact[side]) <= MAX_EXPRESSION, "overlong expression", Refused)
        tree = ast.parse(fact[side], mode="eval").body
        value, recorded = evaluate(tree, run), number(fact[f"{side}_value"])
        # What is echoed is what was evaluated, whatever spaces or comments the file has.
        text = ast.unparse(tree)
        texts.append(text if len(text) <= 400 else f"({text[:400]} ... and more)")
        require(value == recorded, f"{where}: {texts[-1]} is {shown(value)}, not {shown(recorded)}")
        sides.append(value)
    relation = fact["relation"]
    statement, values = (f" {relation} ".join(pair) for pair in (texts, map(shown, sides)))
    require(RELATIONS[relation](*sides), f"{where}: {statement} is false, as {values} is")
    require(fact["role"] in ROLES, "a fact has an unknown role", Refused)
    return f"{fact['role']}: {statement}, since {values}"


def check_loop(certificate: Any, run: Replay) -> list[str]:
    """Induction over blocks. A number is a triple (c, d, e), meaning c + d·k + e·h.

    Each block turns (k, h) into (k + 1, ratio·h + k), from (0, 0); so k and h are never negative.
    """
    n, t, ratio = run.sizes[0], run.through, whole(certificate["loop"]["ratio"])
    require(len(run.sizes) == 1 and run.algo != "pgd" and t > 0, "a loop needs symmetric fp or gd")
    require(run.algo == "gd" or run.rule in RULES, "a loop needs a fixed tiebreak")
    require(certificate["setup"]["eta"] != "1/sqrt(T)", "a loop needs an eta that is free of T")
    require(ratio >= 0, "a loop needs a ratio of 0 or more")
    word = []
    for index, piece in enumerate(certificate["word"], 1):
        x, length = (
            strategy(vector(piece["x"]), n, f"piece {index}"),
            [*map(whole, piece["length"])],
        )
        require(len(length) == 3 and length[0] > 0 <= min(length), f"piece {index}: bad length")
        word.append((x, length, [value * run.eta for value in run.payoffs(0, x)]))
    rounds = [sum(length[term] for _, length, _ in word) for term in range(3)]
    moved = [[sum(size[e] * v[i] for _, size, v in word) for i in range(n)] for e in range(3)]
    closes = moved[2] == [value * (ratio - 1) for value in moved[1]]
    require(closes and (ratio > 0) == (rounds[2] > 0), "a block does not end as the next begins")
    before = pure(word[-1][0])
    require(pure(run.at(t - 1).x[0]) == before, f"step t = {shown(t - 1)} does not lead into it")
    y = [list(terms) for terms in zip(run.at(t).y[0], moved[0], moved[1], strict=True)]
    for index, (x, length, v) in enumerate(word, 1):
        after = [along(y[i], length, v[i]) for i in range(n)]
        last = [along(after[i], [1, 0, 0], v[i] * -1) for i in range(n)]
        # By convexity, what holds in a piece's first and last rounds holds between them.
        tied, still_tied = (leaders(point, x, run.algo, f"piece {index}") for point in (y, last))
        require(tied == still_tied, f"piece {index}: its ties change")
        if run.algo == "fp":
            require(
                RULES[run.rule](tied, before, n) == pure(x) is not None,
                f"piece {index}: wrong action",
            )
        run.spend([value for terms in after for value in terms], 3)
        y, before = after, pure(x)
    leader = word[0][0].index(max(word[0][0]))
    require(moved[1][leader] == 0, "the energy does not gain equally in each block")
    return loop_conclusions(certificate["loop"], run, word, moved[0][leader], rounds)


def leaders(y: list[Vector], x: Vector, algo: str, where: str) -> list[int]:
    """The actions level with those played, given that x is the response to y in every block."""
    scores = [along(a, [1, 0, 0], -p if algo == "gd" else 0) for a, p in zip(y, x, strict=True)]
    gaps = [along(scores[x.index(max(x))], score, -1) for score in scores]
    for i, (gap, p) in enumerate(zip(gaps, x, strict=True), 1):
        behind = p == 0 and gap[0] > 0 <= min(gap)
        require(gap == [0, 0, 0] or behind, f"{where}: action {i} does not keep its place")
    return [i for i, gap in enumerate(gaps) if gap == [0, 0, 0]]


def loop_conclusions(claimed: Any, run: Replay, word: Any, gain: Any, rounds: Vector) -> list[str]:
    limit = None
    if gain == 0 or rounds[2]:
        limit = Fraction(0)
    elif rounds[1]:
        limit = gain * gain * 8 / (run.eta * run.eta * rounds[1])
    turn = next((i for i in range(len(word)) if word[i][0] != word[i - 1][0]), None)
    short = set()
    for x, pieces in groupby([] if turn is None else word[turn:] + word[:turn], lambda p: p[0]):
        length = [sum(terms) for terms in zip(*(piece[1] for piece in pieces), strict=True)]
        if 1 in x and length[1:] == [0, 0]:
            short.add((x.index(1) + 1, length[0]))
    skipped = [i + 1 for i in range(run.sizes[0]) if all(x[i] != 1 for x, _, _ in word)]
    require(number(claimed["gain"]) == gain, f"loop: the gain per block is {shown(gain)}")
    stated = None if claimed["limit"] is None else number(claimed["limit"])
    text = "infinite" if limit is None else shown(limit)
    require(stated == limit, f"loop: the limit of Reg(T)^2/T is {text}")
    listed = [(whole(i), whole(length)) for i, length in claimed["short_phases"]]
    require(listed == sorted(short), "loop: the short phases differ")
    require(claimed["skipped"] == skipped, "loop: the skipped vertices differ")
    return [
        f"by induction, {len(word)} pieces repeat for ever from t = {shown(run.through)}",
        f"max y gains {shown(gain)} in each block, and the limit of Reg(T)^2/T is {text}",
        *(f"each block stays on action {i} for just {shown(n)} rounds" for i, n in sorted(short)),
        *(f"the vertex e{i} is never played again" for i in skipped),
    ]


def _establish(certificate: Any) -> list[str]:
    require(certificate["format"] == FORMAT, "this is not an exactplay certificate", Refused)
    version, kind = certificate["version"], certificate["kind"]
    require(type(version) is int and version == VERSION, f"version: only {VERSION} is known")
    require(kind in KINDS, "kind: it is unknown")
    needed, allowed = KINDS[kind]
    require(set(certificate) <= {*KEYS, *OPTIONAL}, "it has an unknown key", Refused)
    require(needed <= set(certificate) - KEYS <= needed | allowed, "kind: it does not fit the keys")
    t, through, facts = whole(certificate["t"]), whole(certificate["through"]), certificate["facts"]
    where = f"step t = {shown(t)}"
    require(
        0 <= t <= through and (kind == "counterexample" or t == through), f"{where} is not replayed"
    )
    run = Replay(certificate, certificate["setup"]["eta"], through)
    origin = (
        "a bare state, which no run is shown to reach" if "bare" in certificate else "its start"
    )
    lines = [f"{run.algo} was replayed from {origin}, through round {shown(through)}"]
    now = run.at(t)
    for player, suffix in enumerate(("", "2")[: len(run.sizes)]):
        for name, value in ((f"x{suffix}", now.x[player]), (f"y{suffix}", now.y[player])):
            recorded = vector(certificate["state"][name])
            require(value == recorded, f"{where}: {name} is {shown(value)}, not {shown(recorded)}")
            lines.append(f"at t = {shown(t)}, {name} = {shown(value)}")
    if "equilibrium" in certificate:
        lines.append(f"{shown(run.equilibrium())} is an equilibrium, and none plays another action")
    require(isinstance(facts, list), "facts are missing", Refused)
    lines += [check_fact(fact, run, f"{where}, fact {i}") for i, fact in enumerate(facts, 1)]
    if kind == "loop":
        lines += check_loop(certificate, run)
    if kind == "regret":
        require(t == run.T, f"{where} is not the last round")
        stated = any(fact["left"] == f"regret[{certificate['t']}]" for fact in facts)
        require(stated, f"{where}: no fact is about the regret")
        regret = shown(run.regret(t))
        lines.append(f"these choices attain Reg(T) = {regret}; that it is optimal is not shown")
    if "claim" in certificate:
        name = str(certificate["claim"]["id"])[:100]
        lines.append(f"whether this contradicts the wording of {name!r} is for the reader to judge")
    return lines


def establish(certificate: Any) -> list[str]:
    """What a certificate establishes, a line each. Raises Rejected or Refused."""
    try:
        return _establish(certificate)
    except KeyError as error:
        raise Refused(f"malformed certificate: {str(error)[:60]} is missing or unknown") from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise Refused(f"malformed certificate: {str(error)[:100]}") from None
    except (SyntaxError, RecursionError, MemoryError):
        raise Refused("malformed certificate: an expression cannot be read") from None


def verify_file(path: str) -> tuple[int, list[str]]:
    """The exit status for one file, with what it establishes or the reason why not."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        require(len(data) <= MAX_BYTES, f"the file is over {MAX_BYTES // 2**20} MiB", Refused)
        return 0, establish(json.loads(data, parse_int=whole, object_pairs_hook=_unique))
    except Rejected as error:
        return 1, [str(error)]
    except Refused as error:
        return 2, [str(error)]
    except OSError as error:
        return 2, [f"cannot read it: {error.strerror}"]
    except (ValueError, RecursionError):
        return 2, ["it is not valid JSON, or is nested too deeply"]


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # A reader would see the first of two equal keys, and a parser the last.
    require(len(dict(pairs)) == len(pairs), "a key appears twice", Refused)
    return dict(pairs)


def report(path: str, status: int, lines: list[str]) -> str:
    """One file's outcome, with anything unprintable from the file taken out."""
    word = ("accepted", "rejected", "refused")[status]
    rows = [f"{path}: {word}", *lines] if status == 0 else [f"{path}: {word}: {lines[0]}"]
    return "\n  ".join("".join(c if c.isprintable() else "?" for c in row) for row in rows)


def main(paths: list[str]) -> int:
    worst = 0 if paths else 2
    if not paths:
        print(__doc__, file=sys.stderr)
    for path in paths:
        status, lines = verify_file(path)
        text = report(path, status, lines).encode("ascii", "backslashreplace").decode()
        print(text, file=sys.stderr if status == 2 else sys.stdout)
        worst = max(worst, status)
    return worst


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
