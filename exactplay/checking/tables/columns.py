"""What a table's columns are called, and how a record reads them, directly or by compiled code.

`table["y"][k]` is y in row k, and `table["+y"][k]` in the row after. None is a value not known.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cache, partial
from operator import methodcaller
from typing import NamedTuple, Protocol

from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.stage import MIXED
from exactplay.dynamics.opponent import Reaction
from exactplay.dynamics.rounds import Round
from exactplay.dynamics.run import Run, final
from exactplay.dynamics.setup import read_stepsize
from exactplay.language.escapes import Unfollowed, escaped
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.ramp import pinned
from exactplay.record.compile import Code
from exactplay.record.evaluate import Evaluation, Value
from exactplay.record.tree import Node, Slot
from exactplay.support.errors import ExactplayError

# What reading a run's numbers, or computing with them, can raise.
TROUBLE = (ExactplayError, ArithmeticError, ValueError, TypeError, LookupError, RecursionError)
# A running sum's column goes by its node and the kind of game whose parameters it may read.
SumKey = tuple[Node, int]
_NO_TIES = "a claim cannot break a tie; speak of maximum(y), or of the strategy that was played"


class Table(Protocol):
    """Columns by their keys."""

    def __getitem__(self, key: str | SumKey, /) -> Sequence[Value]: ...


def key_of(slot: Slot) -> str:
    """The column that has a quantity of a round."""
    return "+" * slot.offset + slot.name


def values_in(world: RunWorld, table: Table | None = None) -> Evaluation:
    """The values of a run's setting, and of the first row of a table."""

    def read(values: Evaluation, node: Node) -> Value:
        if node.op == "best_response":
            raise Unfollowed(_NO_TIES)
        if node.op == "payoffs":
            return (against := values(node.args[0])) and world.products(against, -node.data.player)
        slot = node.data.end if node.op == "running" else node.data
        if slot.place is None:
            return world[slot.name]
        if table is None or slot.place != "t":
            return None
        return table[(node, id(world.kind)) if node.op == "running" else key_of(slot)][0]

    def source(values: Evaluation, node: Node) -> Value:
        # What fails on a run may not fail for the solver, so the predicate must not catch it.
        try:
            return read(values, node)
        except TROUBLE as error:
            raise escaped(error) from error.__cause__

    return Evaluation(source)


def reading(kind: Hashable, code: Code, node: Node) -> str:
    """The Python for an open node, in a function of `world`, `table` and the row `k`."""
    if node.op == "best_response":
        raise Unfollowed(_NO_TIES)
    if node.op == "running":
        return f"table[{code.constant((node, id(kind)))}][k]"
    if node.op == "input":
        slot = node.data
        return f"table[{key_of(slot)!r}][k]" if slot.place else f"world[{slot.name!r}]"
    (against,), player = node.args, node.data.player
    if against.op == "input" and (slot := against.data).place:
        # As a column it is computed once for all the claims.
        return (
            f"table[{key_of(slot._replace(name='payoffs' + '2' * player + ':' + slot.name))!r}][k]"
        )
    return f"world.products({code(against)}, {-player})"


class Recipe(NamedTuple):
    """How a column is made. `detail` follows the colon; for `payoffs`, the column multiplied."""

    kind: str
    detail: str
    player: int
    # The row player's column that it equals in symmetric learning.
    twin: str | None
    compute: Callable[[Round], Value]


@cache
def recipe(name: str) -> Recipe:
    """The recipe for a column such as `y2`, `memory:q` or `payoffs:played`."""
    whose, _, detail = name.partition(":")
    kind, player = whose.removesuffix("2"), -whose.endswith("2")
    twin = kind + name.removeprefix(whose) if player else None
    if kind == "payoffs" and not twin and (theirs := recipe(detail).twin):
        twin = f"payoffs:{theirs}"
    computed: dict[str, Callable[[Round], Value]] = {
        **{each: methodcaller(each, player) for each in ("x", "y", "played", "energy")},
        "action": lambda now: MIXED if (action := now.action(player)) is None else action,
        "memory": methodcaller("memory", player, detail),
        "regret": Round.regret_through,
        "row_regret": partial(_regret_through, 0),
        "column_regret": partial(_regret_through, -1),
        "regret_with": partial(_regret_with, detail),
    }
    return Recipe(kind, detail, player, twin, computed.get(kind) or methodcaller(kind))


def _regret_through(player: int, now: Round) -> Number:
    return Round(now.stretch, now.k + 1).regret(player)


def _regret_with(eta: str, now: Round) -> Number:
    other = replace(now.setup, eta=read_stepsize(eta), T=int(pinned(now.t())))
    if isinstance(other.opponent, Reaction):
        raise TypeError("regret_with cannot ask an opponent's function about another run")
    if not other.rule.has_stepsize:
        raise TypeError(f"{other.algo} has no stepsize")
    return final(Run(other)).total_regret()
