"""What a certificate says of its run, read and checked before any of it is played."""

import ast
from fractions import Fraction
from math import isqrt
from typing import Any

from exactplay.certificates.verifier.arithmetic import (
    ONE,
    ZERO,
    Json,
    Line,
    Refused,
    Root,
    Scalar,
    Vector,
    first_value,
    number,
    require,
    shown,
    vector,
    whole,
)
from exactplay.certificates.verifier.budget import Budget
from exactplay.certificates.verifier.expressions import Evaluator, parse
from exactplay.certificates.verifier.game import Game
from exactplay.certificates.verifier.scripts import WrittenTiebreak
from exactplay.certificates.verifier.strategies import (
    ANY_ACTION,
    NAMED_RULES,
    TIEBREAKS,
    WITHOUT_STEPSIZE,
    strategy,
)

MOST_AHEAD, MOST_PRECISION, USUAL_PRECISION = 64, 40_000, 100
Lines = dict[str, ast.expr]


class Description:
    """The game, the rules and the rest of the setup, for rounds up to `through`."""

    def __init__(self, certificate: Json, eta: str, through: int) -> None:
        setup, self.certificate, self.through = certificate["setup"], certificate, through
        self.algo, self.tiebreak, self.T = setup["algo"], setup["tiebreak"], whole(setup["T"])
        is_named = self.tiebreak in (*TIEBREAKS, "script")
        require(is_named or certificate["version"] > 2, "the tiebreak is unknown")
        self.written = None if is_named else WrittenTiebreak(self.tiebreak)
        last = self.T + (1 if certificate["version"] == 1 else MOST_AHEAD)
        require(0 <= through <= last, f"round {shown(through)} is outside the run")
        self.budget = Budget(through)
        self.spend = self.budget.spend
        self.game, self.alternate = Game(certificate["game"]), setup.get("alternate", False)
        self.sizes = self.game.shape[: 1 if setup["start2"] is None else 2]
        symmetric = self.game.kinds["skew"] and self.alternate is False
        require(self.sizes[1:] or symmetric, "symmetric learning needs A = -transpose(A)")
        require(isinstance(self.alternate, bool), "alternate is true or false", Refused)
        intervals = certificate.get("intervals", {"digits": USUAL_PRECISION, "from": through + 1})
        self.digits, self.rounded_from = whole(intervals["digits"]), whole(intervals["from"])
        require(20 <= self.digits <= MOST_PRECISION, "the precision is out of range", Refused)
        self.read_opponent(setup.get("opponent"))
        self.read_rule(certificate.get("rule"))
        names = self.names[: 1 + ("eta2" in setup)]
        require(
            ("eta2" in setup) == isinstance(self.opponent, str), "eta2 is for an opponent's rule"
        )
        self.etas = [
            self.stepsize(*pair) for pair in zip((eta, setup.get("eta2")), names, strict=False)
        ]
        self.eta, self.has_constant_steps = self.etas[0], all(e is not None for e in self.etas)
        starts = zip(("start", "start2"), self.sizes, strict=False)
        self.starts = [strategy(vector(setup[name]), n, name) for name, n in starts]
        self.duals: list[Vector] = [
            [ZERO] * n if setup.get(name) is None else vector(setup[name])
            for name, n in zip(("dual", "dual2"), self.sizes, strict=False)
        ]
        fitting = tuple(map(len, self.duals)) == self.sizes
        require(fitting and (self.sizes[1:] or not setup.get("dual2")), "a dual does not fit")

    def read_opponent(self, given: Json) -> None:
        """None for the same rule, a name for another, or the moves that repeat from round 1."""
        self.opponent, self.is_against_any, self.moves = given, given == "any", list[Vector]()
        self.sought_name = "row " * self.is_against_any + "Reg"
        require(given is None or self.sizes[1:], "an opponent needs a start of its own")
        self.names = [self.algo, self.algo if given is None else given][: len(self.sizes)]
        if given is not None and not isinstance(given, str):
            require(isinstance(given, list) and given, "the opponent has no moves", Refused)
            self.names, n = [self.algo], self.sizes[1]
            for x in given:
                x = (
                    vector(x)
                    if isinstance(x, list)
                    else [Fraction(i + 1 == whole(x)) for i in range(n)]
                )
                self.spend(x)
                self.moves.append(strategy(x, n, "a move of the opponent"))

    def move(self, t: Any) -> Vector:
        """The opponent's strategy in round t. A line's reach is cut to the rounds with it."""
        place, count = (int(first_value(t)) - 1) % len(self.moves), len(self.moves)  # type: ignore[arg-type]
        if isinstance(t, Line):
            ahead = range(1, min(count, t.reach[0]))
            changes = (k for k in ahead if self.moves[(place + k) % count] != self.moves[place])
            t.reach[0] = next(changes, t.reach[0])
        return self.moves[place]

    def read_rule(self, given: Json) -> None:
        # The named rules that stay exact are paid for by the round, and any other by the operation.
        self.is_costly = given is not None or not set(self.names) <= {"fp", "gd", "pgd"}
        given = [None] * len(self.names) if given is None else given
        require(len(given) == len(self.names), "a rule has lines for each learner", Refused)
        parts = []
        for player, (name, part) in enumerate(zip(self.names, given, strict=True)):
            named = ANY_ACTION if player and self.is_against_any else NAMED_RULES.get(name)
            require((part is None) != (named is None), "the algorithm does not fit the file")
            parts.append(named or (part["initial"], part["lines"]))
        parts += [({}, {"next.x": "move"})] * bool(self.moves)
        self.initial, self.lines = (
            [{name: parse(text) for name, text in part[which].items()} for part in parts]
            for which in (0, 1)
        )
        self.responses = [response_of(lines, lines["next.x"]) for lines in self.lines]
        if self.opponent is None and len(set(self.responses)) > 1:
            self.responses = [None, None]
        plain = {"next.x": f"{self.responses[0]}(me.y)"}
        is_leader = all({k: ast.unparse(v) for k, v in s.items()} == plain for s in self.lines)
        self.leader = self.responses[0] if is_leader and self.opponent is None else None

    def stepsize(self, text: str, algo: str) -> Any:
        """None for one that changes from round to round."""
        eta: Scalar | None = None
        if text == "1/sqrt(T)":
            root = isqrt(self.T)
            eta = Fraction(1, root) if root**2 == self.T else Root(0, ONE / self.T, self.T)
        elif text != "1/sqrt(t)":
            eta = number(text)
        allowed = eta == 1 if algo in WITHOUT_STEPSIZE else eta is None or eta > 0
        require(allowed, "eta is not allowed")
        return eta

    def step(self, t: Scalar, player: int) -> Scalar:
        """A player's stepsize in round t."""
        eta: Scalar | None = self.etas[-1 if player else 0]
        return (
            Evaluator(self.digits, self.spend).real("sqrt", ONE / (t + 1)) if eta is None else eta
        )


def response_of(lines: Lines, node: ast.expr) -> str | None:
    """The map with a potential whose result an expression always is."""
    match node:
        case ast.Name() | ast.Attribute() if ast.unparse(node) in lines:
            return response_of(lines, lines[ast.unparse(node)])
        case ast.Call(func=ast.Name(id="best_response" | "project" | "softmax" as name)):
            return name
        case ast.Call(func=ast.Name(id="where"), args=[_, *branches]):
            found = {response_of(lines, b) for b in branches if ast.unparse(b) != "fault()"}
            return found.pop() if len(found) == 1 else None
    return None
