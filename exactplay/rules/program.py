"""A rule's record: a few lines of vector arithmetic, which engine, solver and verifier all read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exactplay.language.calling import call, remembered, unbranching
from exactplay.language.paths import Expedition, Path, explore, merged
from exactplay.language.primitives import entries
from exactplay.language.terms import Term, term
from exactplay.language.unknown import UNKNOWN
from exactplay.language.vectors import Vector
from exactplay.rules.learner import Learner, Payoffs
from exactplay.rules.listing import Lines, Listing, Value

if TYPE_CHECKING:
    from exactplay.rules.affine import Affine

STRATEGY = "next.x"
_IRRATIONAL = {"exp", "log", "sqrt", "softmax"}
_SCALE_MATTERS = {"project", "softmax", "exp"}
# A path that raises gives this. The engine then calls the function itself to find the line.
_PARTIAL = ("fault", "/", "//", "**", "log", "sqrt", "normalise")
_FAULT = Term(UNKNOWN, "fault", ())


@dataclass(frozen=True)
class Program:
    """`initial` gives the memory of round 0, and `lines` the next strategy and memory.

    A line is evaluated when it is first needed: the memories' in order, then the strategy's.
    """

    initial: Lines
    lines: Lines
    # Each memory's length, or None for a single number.
    memory: Mapping[str, int | None] = field(compare=False)
    # The inputs and functions that the lines mention.
    uses: frozenset[str] = field(compare=False)
    # The map that always gives the strategy, if there is one.
    response: str | None = field(compare=False)
    # The numbers of actions for which it was recorded.
    sizes: tuple[int, int] = field(compare=False)
    # Whether it multiplies or divides numbers that play has produced.
    nonlinear: bool = field(compare=False)

    @cached_property
    def affine(self) -> "Affine | None":
        """The form in which it is played if it is like FP."""
        from exactplay.rules.affine import affine

        return affine(self.lines, self.memory, *self.sizes)

    @property
    def explosive(self) -> bool:
        """Whether exact values can double in length with each round."""
        return self.nonlinear and not self.affine

    @property
    def ties(self) -> bool:
        """Whether a tiebreak is consulted."""
        return not self.uses.isdisjoint(("best_response", "their_response"))

    @property
    def irrational(self) -> bool:
        """Whether it needs intervals from the start."""
        return not self.uses.isdisjoint(_IRRATIONAL)

    @property
    def may_fail(self) -> bool:
        """Whether a round could raise, or give something that is not a strategy."""
        return self.response is None or not self.uses.isdisjoint(_PARTIAL)

    @property
    def reads_dual(self) -> bool:
        """Whether y has any effect."""
        return not self.uses.isdisjoint(("me.y", "other.y"))

    @property
    def scaled(self) -> bool:
        """Whether it plainly has a stepsize."""
        return "eta" in self.uses or (self.reads_dual and not self.uses.isdisjoint(_SCALE_MATTERS))

    @property
    def is_leader(self) -> bool:
        """Whether the strategy is a map of y and nothing else, as in FP and GD."""
        return self.lines == ((STRATEGY, f"{self.response}(me.y)"),)

    @property
    def has_energy(self) -> bool:
        """Whether the strategy is the gradient of a potential, whose value at y is the energy."""
        return self.response in ("best_response", "project", "softmax")


def record(
    step: Callable[..., Any],
    memory: Mapping[str, Any],
    parameters: Mapping[str, Any],
    n: int,
    other: int,
) -> Program:
    """Call a rule on unknowns, and write down what it does with them."""

    def initial(own: int, theirs: int) -> dict[str, Value]:
        me = Learner(*_unknowns(own, theirs), ())
        return {name: _initial(value, me, step) for name, value in memory.items()}

    (inputs, payoffs), first = _unknowns(n, other), initial(n, other)
    for who, values in (("me", first), ("other", initial(other, n))):
        inputs |= {f"{who}.{q}": _unknown(f"{who}.{q}", _size(v)) for q, v in values.items()}
    lengths = {name: _size(value) for name, value in first.items()}

    def once() -> dict[str, Value]:
        me = Learner(inputs, payoffs, memory)
        x = unbranching(step)(me, **parameters)
        kept = {name: _shaped(me._memory[name], size, name) for name, size in lengths.items()}
        return kept | {"x": _shaped(x, n, "the strategy that a rule returns")}

    def write() -> Program:
        before = remembered(step)
        paths = explore(once, expedition=Expedition())
        if remembered(step) != before:
            raise ValueError("a rule cannot draw at random, or remember outside its `memory`")
        if all(path.error for path in paths):
            raise next(path.error for path in paths if path.error)
        opening, listing = Listing(n, other), Listing(n, other)
        for name, value in first.items():
            opening.define(f"next.{name}", value)
        if "best_response" in opening.uses:
            raise ValueError("a memory cannot begin with a best response")
        for name, size in (*lengths.items(), ("x", n)):
            listing.define(f"next.{name}", _joined(paths, name, size))
        responses = {listing.response(path.outcome["x"]) for path in paths if not path.error}
        response = responses.pop() if len(responses) == 1 else None
        uses = frozenset(opening.uses | listing.uses)
        lines = opening.lines, listing.lines
        return Program(*lines, lengths, uses, response, (n, other), listing.nonlinear)

    return call(step, write)


def _unknowns(n: int, other: int) -> tuple[dict[str, Any], Payoffs]:
    sizes = {"me": n, "other": other}
    named = {name: _unknown(name, None) for name in ("eta", "t")}
    for who, size in sizes.items():
        names = (f"{who}.{quantity}" for quantity in ("x", "y", "payoff", "start"))
        named |= {name: _unknown(name, size) for name in names}
    return named, lambda who, against: entries(f"{who}.payoffs", against, [UNKNOWN] * sizes[who])


def _unknown(name: str, size: int | None) -> Value:
    return Term(UNKNOWN, "input", (name,)) if size is None else entries(name, (), [UNKNOWN] * size)


def _size(value: Value) -> int | None:
    return len(value) if isinstance(value, Vector) else None


def _initial(value: Any, me: Learner, step: Any) -> Value:
    given = call(value, lambda: value(me)) if callable(value) else value
    return call(step, lambda: Vector(given) if hasattr(given, "__iter__") else term(given))


def _shaped(value: Any, size: int | None, what: str) -> Value:
    shaped = Vector(value) if hasattr(value, "__iter__") else value
    if value is None or _size(shaped) != size:
        wanted = "a single number" if size is None else f"a vector of {size} numbers"
        raise TypeError(f"{what} must be {wanted}")
    return term(shaped) if size is None else shaped


def _joined(paths: list[Path], name: str, size: int | None) -> Value:
    def entry(i: int | None) -> Term:
        def of(path: Path) -> Any:
            return (
                _FAULT if path.error else path.outcome[name] if i is None else path.outcome[name][i]
            )

        return merged(paths, of)

    return entry(None) if size is None else Vector(map(entry, range(size)))
