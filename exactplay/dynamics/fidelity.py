"""Holding a run of a user's rule against the function itself, at rounds spread over the run."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, permutations

from gmpy2 import mpq

from exactplay.dynamics.rounds import Round, first_stretch
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.language.calling import Impure, place
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import plain, ratio
from exactplay.numbers.functions import sqrt
from exactplay.record.evaluate import Evaluation, Source, Value
from exactplay.record.tree import Node
from exactplay.rules.moves import Seen
from exactplay.rules.rule import BuiltIn
from exactplay.support.errors import Undecided

_MOST_ORDERS = 720
Respond = Callable[[Sequence[Number]], list[int] | None]


def compared(setup: Setup, last: Segment, segments: Iterable[Segment]) -> Iterator[Segment]:
    """The segments as they are. Runs that share a record share the rounds that are compared."""
    own = [
        one
        for rule, one in zip(setup.learners, setup.originals, strict=True)
        if not isinstance(rule, BuiltIn)
    ]
    original = own[0]
    for segment in segments:
        if segment.t + segment.length > original.due:
            original.due = segment.end + segment.end // 2
            # A run keeps the rule that it was set up with, whatever has been changed since.
            if not any(one.user.has_changed() for one in own):
                steps = [(last, last.length - 1, 0)]
                steps += [(segment, segment.length - 2, segment.length - 1)] * (segment.length > 1)
                for earlier, j, k in steps:
                    rounds = (
                        Round(first_stretch(setup, earlier), j),
                        Round(first_stretch(setup, segment), k),
                    )
                    _compare(setup, *rounds)
        yield (last := segment)


def _compare(setup: Setup, before: Round, after: Round) -> None:
    players, t, picks = range(len(setup.programs)), before.t() + 1, after.segment.picks()
    for me, original in enumerate(setup.originals):
        eta = constant_step(setup, me) or sqrt(mpq(1, t))
        # In turn, the column player sees the row player's move, and the row player an old y.
        rounds = [after if setup.alternate and p < me else before for p in players]
        x = [now.x(p) for p, now in enumerate(rounds)]
        y = [(before if setup.alternate and p > me else after).y(p) for p in players]
        u = [_payoffs(setup, p, x[-1 - p]) for p in players]
        memory = [_memory(now, p) for p, now in enumerate(rounds)]
        seen, wanted = (me, players[-1 - me], x, y, u, memory, t, eta), _memory(after, me)
        wanted["x"], orders = after.x(me), [*islice(permutations(picks), _MOST_ORDERS + 1)]
        with suppress(Undecided):  # intervals may be too wide to tell
            answers = (
                original.on_numbers(numbers_seen(setup, seen, partial(_picked, [*order])), t)
                for order in orders
            )
            if len(orders) <= _MOST_ORDERS and all(a and _differ(a, wanted) for a in answers):
                what = f"called again on the numbers of round {t - 1}, it does something else"
                raise Impure(place(original.user.function), what)


def numbers_seen(setup: Setup, seen: Seen, respond: Respond) -> Source:
    """Supplies a rule's inputs from what a player sees."""
    me, other, x, y, u, memory, t, eta = seen
    inputs = {"t": t, "eta": eta}
    for who, p in (("me", me), ("other", other)):
        own = {"x": x[p], "y": y[p], "payoff": u[p], "start": [*map(plain, setup.starts[p])]}
        inputs |= {f"{who}.{name}": value for name, value in (own | memory[p]).items()}

    def source(values: Evaluation, node: Node) -> Value:
        if node.op == "input":
            return inputs[node.data.name]
        if (vector := values(node.args[0])) is None:
            return None
        if node.op == "payoffs":
            return _payoffs(setup, (me, other)[node.data.player], vector)
        return respond(vector)

    return source


def _payoffs(setup: Setup, player: int, against: Sequence[Number]) -> list[Number]:
    arena = arena_of(setup)
    return [ratio(total, arena.denominator) for total in arena.products(player, against)]


def _memory(now: Round, player: int) -> dict[str, Value]:
    return {name: now.memory(player, name) for name in now.setup.programs[player].memory}


def _picked(picks: list[int], scores: Sequence[Number]) -> list[int]:
    """A best response, which at a tie uses up the first of the run's picks that fits."""
    top = max(scores)
    tied = [i for i, score in enumerate(scores) if score is top or score == top]
    action = next((pick for pick in picks if pick in tied), tied[0])
    if tied[1:] and action in picks:
        picks.remove(action)
    return [int(i == action) for i in range(len(scores))]


def _differ(ours: dict[str, Value], theirs: dict[str, Value]) -> bool:
    """Whether some number is certainly not the same."""
    for name, value in ours.items():
        pair = (value, theirs[name]) if isinstance(value, list) else ([value], [theirs[name]])
        for a, b in zip(*pair, strict=True):
            with suppress(Undecided):
                if a != b:
                    return True
    return False
