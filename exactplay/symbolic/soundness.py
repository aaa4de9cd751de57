"""Holding the model against a real run: whatever it assumes must be true of the real values."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from exactplay.language.terms import Term, Truth
from exactplay.record.evaluate import Value
from exactplay.record.tree import Node
from exactplay.solver.unknowns import Unknown
from exactplay.support.errors import ExactplayError
from exactplay.symbolic.real import Real
from exactplay.symbolic.world import Place, SymbolicWorld

# Intervals may be too wide to tell, and a user's function may have no value on this run.
_CANNOT_TELL = (ExactplayError, ArithmeticError, ValueError)


class Comparison:
    """One model on one real run, seen from one round. `settled` counts what could be compared."""

    def __init__(self, world: SymbolicWorld, real: Real) -> None:
        self.world, self.real, self.settled = world, real, 0
        self._judged: set[Node] = set()

    def is_true(self, truth: Truth) -> bool:
        """Whether it is known to be."""
        with suppress(*_CANNOT_TELL):
            return bool(self.real.values(truth._node))
        return False

    def faults(self, facts: Iterable[tuple[str, Truth]], places: Sequence[Place]) -> Iterator[str]:
        """In words: each quantity that is not the run's own, and each fact or axiom that fails."""
        real = self.real
        for name, node in [*self.world.known.items()]:
            if self._differs(node, partial(real.world.__getitem__, name)):
                yield f"its value of {name}"
        for place in places:
            for quantity, node in [*place.known.items()]:
                if self._differs(node, partial(real.read, quantity, place.when(real))):
                    what = quantity if isinstance(quantity, str) else "a running sum"
                    yield f"its value of {what} in round {place.when(real)}"
        yield from (words for words, truth in facts if self._fails(truth._node))
        while fresh := [n for n in real.values.done if n.op == "input" and n not in self._judged]:
            self._judged.update(fresh)
            for node in fresh:
                if any(self._fails(axiom._node) for axiom in _axioms(node.data, Term(node))):
                    yield f"what it says of {node.data.name}"

    def _differs(self, node: Node, actual: Callable[[], Value]) -> bool:
        with suppress(*_CANNOT_TELL):
            if (ours := self.real.values(node)) is not None and (theirs := actual()) is not None:
                self.settled += 1
                pairs = zip(ours, theirs, strict=True) if node.size else [(ours, theirs)]
                return any(a != b for a, b in pairs)
        return False

    def _fails(self, node: Node) -> bool:
        if node.op == "all":
            return any(map(self._fails, node.args))
        with suppress(*_CANNOT_TELL):
            if (holds := self.real.values(node)) is not None:
                self.settled += 1
                return not holds
        return False


def _axioms(unknown: Unknown, value: Term) -> Iterator[Truth]:
    yield from unknown.axioms
    if unknown.positive:
        yield value > 0
    if unknown.whole:
        yield value == value // 1
    if unknown.equals is not None:
        yield value == unknown.equals
