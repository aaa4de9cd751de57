"""Calling a predicate: on a run's numbers, or on unknowns along all of its paths."""

import inspect
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import product
from typing import Any, NamedTuple

from exactplay.language.calling import call, remembered, unbranching
from exactplay.language.paths import MOST_PATHS, Expedition, explore
from exactplay.language.terms import TRUE, Truth, not_, truth
from exactplay.language.unknown import NotSymbolic, Unfollowed
from exactplay.language.vectors import Action
from exactplay.language.vocabulary import all_of, any_of, on_every_path

Predicate = Callable[..., Any]
_WHOSE = "cannot tell whose action its index is; use all_of over range(s.n) or range(s.n2)"


class Recorded(NamedTuple):
    """What a predicate says of unknowns, and when it would raise on a run instead."""

    says: Truth
    fault: Truth

    @property
    def goal(self) -> Truth:
        """What a proof must show."""
        return self.says if self.fault._value is False else all_of(not_(self.fault), self.says)

    @property
    def assumption(self) -> Truth:
        """What may be assumed of it."""
        return self.says if self.fault._value is False else any_of(self.fault, self.says)


@lru_cache(maxsize=4096)
def indices(function: Predicate) -> int:
    """How many actions a predicate takes after its view."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return 0
    needed = [p for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD]
    return max(0, len(needed) - 1)


def evaluate(function: Predicate, view: Any) -> Truth:
    """Run a predicate. One that takes further arguments must hold for each action."""
    return call(function, lambda: _for_each_action(function, view, lambda use: truth(use())))


def record(function: Predicate, view: Any, most_paths: int = MOST_PATHS) -> Recorded:
    """Run a predicate on a view whose numbers may be unknown."""
    expedition, twin = Expedition(most_paths), unbranching(function)

    def whole() -> Truth:
        before = remembered(function)
        (path,) = explore(
            lambda: _for_each_action(function, view, on_every_path, twin), TRUE, expedition
        )
        if path.error:
            raise path.error
        if remembered(function) != before:
            raise NotSymbolic("it keeps something from one call to the next; use s.next or s.sum")
        said: Truth = path.outcome
        return said

    return Recorded(call(function, whole), any_of(expedition.faults))


def _for_each_action(
    function: Predicate, view: Any, ask: Callable[[Any], Truth], twin: Predicate | None = None
) -> Truth:
    count, predicate = indices(function), partial(twin or function, view)
    if not count:
        return ask(predicate)
    rows, columns = view.n, view.n2
    if rows == columns:
        return all_of(ask(partial(predicate, *i)) for i in product(range(rows), repeat=count))
    # The players have different numbers of actions, so each index's use must show whose it is.
    uses: list[set[int]] = [set() for _ in range(count)]
    fewer, answers = min(rows, columns), []
    everything = sorted(product(range(max(rows, columns)), repeat=count), key=max)
    for numbers in everything:
        beyond = [sizes for i, sizes in zip(numbers, uses, strict=True) if i >= fewer]
        if {fewer} in beyond:
            continue
        answer = ask(partial(_or_none, predicate, [*map(Action, numbers, uses)], bool(beyond)))
        if {fewer} in beyond:
            continue
        unsure = set() in beyond and columns > rows
        if any(len(sizes) > 1 for sizes in uses) or (unsure and answer._value is not True):
            raise Unfollowed(_WHOSE)
        answers.append(answer)
    return all_of(answers)


def _or_none(predicate: Predicate, actions: Any, may_be_beyond: bool) -> Any:
    try:
        return predicate(*actions)
    except IndexError:
        # A plain list of the player with fewer actions has run out.
        if may_be_beyond:
            return None
        raise
