"""The comparators that a claim is checked on, and whether they stand for every strategy."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import product

from exactplay.checking.tables.setting import COMPARATORS, Comparators, RunWorld
from exactplay.claims.claim import Claim, view_of
from exactplay.claims.predicates import record
from exactplay.dynamics.engine import segments
from exactplay.dynamics.rounds import Round, first_stretch
from exactplay.dynamics.setup import Setup
from exactplay.dynamics.starts import Strategy, vertex
from exactplay.language.calling import UserFunction
from exactplay.language.roots import is_never_negative, is_norm
from exactplay.numbers.arithmetic import RATIONAL
from exactplay.numbers.convert import fraction
from exactplay.numbers.unreduced import lowest
from exactplay.record.tree import FALSE, Node, slots
from exactplay.support.errors import ExactplayError

# How a number or each entry of a vector bends; a sum of a convex and a concave part has both bits.
_FLAT, _CONVEX, _CONCAVE, _UNKNOWN = range(4)
_FIRST_STRATEGIES = 4
EVERY_COMPARATOR = "every comparator, since the claim is convex in it and the vertices were tried"
_SOME_COMPARATORS = "these comparators only: the vertices, uniform, and the first few iterates"


def early_strategies(
    setup: Setup, player: int, most: int = _FIRST_STRATEGIES
) -> Iterator[Strategy]:
    """A player's first few, as far as they are rational. Many bounds are tight at these."""
    with suppress(ExactplayError):
        for segment in segments(setup, min(setup.T + 1, most) + 1):
            x = [*map(lowest, Round(first_stretch(setup, segment), 0).x(-player))]
            if RATIONAL.issuperset(map(type, x)):
                yield tuple(map(fraction, x))


class Trials:
    """Yields the comparators to try. `reads` is told which of them the claim turns out to read."""

    def __init__(self, claim: Claim, setup: Setup) -> None:
        self.claim, self.setup, self.reads = claim, setup, set[str]()
        self._is_convex = cache(self._convex_in)

    def __iter__(self) -> Iterator[Comparators]:
        tried: set[Comparators] = set()
        while fresh := [pair for pair in product(*map(self._choices, (0, 1))) if pair not in tried]:
            tried.update(fresh)
            yield from fresh

    def _choices(self, player: int) -> list[Strategy]:
        n, name = self.setup.game.shape[player], COMPARATORS[player]
        vertices = [vertex(i, n) for i in range(n if name in self.reads else 1)]
        if name not in self.reads or self._is_convex(name):
            return vertices
        others = [(Fraction(1, n),) * n, *early_strategies(self.setup, player)]
        return [*dict.fromkeys([*vertices, *others])]

    @property
    def stand_for_all(self) -> bool:
        """Whether a claim that holds for these holds for every comparator."""
        return all(self._is_convex(name) for name in COMPARATORS if name in self.reads)

    @property
    def words(self) -> str | None:
        """Which comparators were covered."""
        if self.reads.isdisjoint(COMPARATORS):
            return None
        return f"for {EVERY_COMPARATOR if self.stand_for_all else _SOME_COMPARATORS}"

    def _convex_in(self, name: str) -> bool:
        claim, world = self.claim, RunWorld(self.setup)
        stage = world.stage_for(claim)
        try:
            said = record(
                UserFunction(claim.predicate), view_of(claim.on, stage, world.window_size(claim))
            )
            given = [
                record(UserFunction(test), claim.setting(stage)).goal
                for test in claim.given.values()
            ]
            shape = _Shape(name)
            return (
                not any(map(shape.varies, given))
                and shape.is_convex_set(said.says)
                and (said.fault is FALSE or not shape.varies(said.fault))
            )
        except (ExactplayError, RecursionError):
            return False


class _Shape:
    """How a record depends on one comparator. What is not plainly convex counts as not convex."""

    def __init__(self, name: str) -> None:
        self.varies: Callable[[Node], bool] = cache(
            lambda node: any(s.name == name for s in slots(node))
        )
        self.bend: Callable[[Node], int] = cache(self._bend)

    def is_convex_set(self, truth: Node) -> bool:
        """Whether the comparators for which it holds form a convex set."""
        op, args = truth.op, truth.args
        if not self.varies(truth):
            return True
        if op in ("all", "any", "implies"):
            is_single = op == "all" or [*map(self.varies, args)].count(True) == 1
            is_conclusion = op != "implies" or not self.varies(args[0])
            return is_single and is_conclusion and all(map(self.is_convex_set, args))
        if op not in ("<", "<=", ">", ">=", "=="):
            return False
        gap = self.bend(args[0]) | _negated(self.bend(args[1]))
        return gap in (_FLAT, {"<": _CONVEX, ">": _CONCAVE, "=": _FLAT}[op[0]])

    def _bend(self, node: Node) -> int:
        op, args = node.op, node.args
        if op == "input" or not self.varies(node):
            return _FLAT
        if op == "where":
            return _UNKNOWN if self.varies(args[0]) else self.bend(args[1]) | self.bend(args[2])
        if op in ("*", "/", "dot") and not all(map(self.varies, args)):
            return self._scaled(node)
        if is_norm(node):
            return _UNKNOWN if self.bend(args[0].args[0]) else _CONVEX
        bends = [*map(self.bend, args)]
        if op in ("-", "neg"):
            bends[-1] = _negated(bends[-1])
        joint = _FLAT
        for bend in bends:
            joint |= bend
        kind = node.data.kind if op == "running" else op
        if kind in ("+", "-", "neg", "sum", "index", "vector", "max", "positive", "min"):
            return joint | {"max": _CONVEX, "positive": _CONVEX, "min": _CONCAVE}.get(kind, _FLAT)
        is_square = (op in ("dot", "*") and args[0] is args[1]) or (
            op == "**" and args[1].data == 2
        )
        if joint or not (is_square or op in ("abs", "payoffs")):
            return _UNKNOWN
        return _FLAT if op == "payoffs" else _CONVEX

    def _scaled(self, node: Node) -> int:
        factor, part = sorted(node.args, key=self.varies)
        if node.op == "/" and part is node.args[1]:
            return _UNKNOWN
        if not (bend := self.bend(part)) or is_never_negative(factor):
            return bend
        return _negated(bend) if factor.op == "constant" else _UNKNOWN


def _negated(bend: int) -> int:
    return (_FLAT, _CONCAVE, _CONVEX, _UNKNOWN)[bend]
