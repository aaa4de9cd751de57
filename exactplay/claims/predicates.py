"""Calling a predicate: along the one path that a run's numbers take, or along all of them."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

from exactplay.claims.views import Setting
from exactplay.language.calling import Function, UserFunction
from exactplay.language.escapes import Unfollowed
from exactplay.language.paths import (
    MOST_PATHS,
    Branch,
    Recording,
    connect,
    explore,
    known,
    outcomes,
)
from exactplay.language.vectors import Action
from exactplay.language.vocabulary import on_every_path
from exactplay.record.evaluate import Evaluation
from exactplay.record.tree import FALSE, Node, make, speaks

Predicate = Function
_WHOSE = "cannot tell whose action its index is; use all_of over range(s.n) or range(s.n2)"


class Recorded(NamedTuple):
    """What a predicate says, and when it would raise instead; with what is known of the values."""

    says: Node
    fault: Node
    values: Evaluation
    branches: Sequence[Branch]
    sized_at: str | None

    @property
    def goal(self) -> Node:
        """What a proof must show."""
        return (
            self.says
            if self.fault is FALSE
            else make("all", (make("not", (self.fault,)), self.says))
        )

    @property
    def assumption(self) -> Node:
        """What may be assumed of it."""
        return self.says if self.fault is FALSE else make("any", (self.fault, self.says))

    @property
    def holds(self) -> bool | None:
        """Its answer, if the values settle it."""
        answer = self.values(self.says)
        return answer if answer is None else bool(answer)

    @property
    def counts(self) -> bool:
        """Whether it fails, or holds for a better reason than that a premise fails."""
        return not self.holds or bool(self.values(speaks(self.says)))


@lru_cache(maxsize=4096)
def indices(function: Predicate) -> int:
    """How many actions a predicate takes after its view."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return 0
    needed = [p for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD]
    return max(0, len(needed) - 1)


def record(
    user: UserFunction, view: object, values: Evaluation | None = None, most_paths: int = MOST_PATHS
) -> Recorded:
    """Call a predicate. One that takes further arguments must hold for each action."""
    own = Recording(values, most_paths)
    (says,) = user.use(lambda: outcomes(explore(partial(_for_each_action, user, view), own=own)))
    fault = make("any", tuple([when for when, _ in own.faults])) if own.faults else FALSE
    return Recorded(says, fault, values or own.constants, own.branches, own.sized_at)


def _for_each_action(user: UserFunction, view: object) -> Node:
    count, predicate = indices(user.function), partial(user, view)
    if not count or not isinstance(view, Setting):
        return on_every_path(predicate)
    if view.n != view.n2:
        return connect("all", _for_either_player(predicate, count, view.n, view.n2))
    everything = product(range(view.n), repeat=count)
    return connect("all", (on_every_path(partial(predicate, *i)) for i in everything))


def _for_either_player(predicate: Predicate, count: int, rows: int, columns: int) -> Iterator[Node]:
    """The players have different numbers of actions, so each index's use must show whose it is."""
    uses: list[set[int]] = [set() for _ in range(count)]
    fewer = min(rows, columns)
    for numbers in sorted(product(range(max(rows, columns)), repeat=count), key=max):
        beyond = [sizes for i, sizes in zip(numbers, uses, strict=True) if i >= fewer]
        if {fewer} in beyond:
            continue
        said = on_every_path(
            partial(_or_none, predicate, [*map(Action, numbers, uses)], bool(beyond))
        )
        if {fewer} in beyond:
            continue
        unsure = set() in beyond and columns > rows
        if any(len(sizes) > 1 for sizes in uses) or (unsure and not known(said)):
            raise Unfollowed(_WHOSE)
        yield said


def _or_none(
    predicate: Callable[..., object], actions: list[Action], may_be_beyond: bool
) -> object:
    try:
        return predicate(*actions)
    except IndexError:
        # A plain list of the player with fewer actions has run out.
        if may_be_beyond:
            return None
        raise
