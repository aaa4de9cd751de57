"""A learning rule, and the decorator that makes one from a function."""

import inspect
import keyword
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, overload

from exactplay.language.calling import remembered
from exactplay.numbers.parse import exact
from exactplay.numbers.text import show
from exactplay.rules.learner import Learner
from exactplay.rules.program import Program, record
from exactplay.support.errors import InputError, quote

Step = Callable[..., Any]
_SAMPLE_SIZES = (3, 2, 4, 5, 6)


@dataclass(frozen=True, eq=False, repr=False)
class Rule:
    """How a player picks its next strategy. Made by `@rule`; call it to set its parameters."""

    step: Step
    memory: Mapping[str, Any] = field(default_factory=dict)
    start: str = "e1"
    stepsize: bool | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    _programs: dict[tuple[int, int], Program] = field(default_factory=dict, init=False)
    # What others have worked out from the programs, and is forgotten with them.
    _derived: dict[Any, Any] = field(default_factory=dict, init=False)

    @property
    def name(self) -> str:
        """What `--algo` knows it by."""
        path = Path(self.step.__code__.co_filename)
        if path.is_absolute():
            path = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
        file = path.name if path.is_absolute() else path.as_posix()
        values = ",".join(f"{name}={show(value)}" for name, value in self.parameters.items())
        parts = [file if path.suffix == ".py" else "own", self.step.__name__, values]
        return ":".join(filter(None, parts))

    @property
    def title(self) -> str:
        """Its name in a sentence."""
        return f"The rule {self.name}"

    def program(self, n: int, other: int) -> Program:
        """The record for a player with n actions against one with `other`."""
        if (n, other) not in self._programs:
            self._programs[n, other] = record(self.step, self.memory, self.parameters, n, other)
        return self._programs[n, other]

    def refresh(self) -> None:
        """Forget the records if a variable that the function reads has changed since."""
        outside = remembered(self.step)
        if self._programs:
            sizes, old = min(self._programs.items(), key=lambda item: item[0])
            same = self._derived.get("outside") == outside
            if not same or record(self.step, self.memory, self.parameters, *sizes) != old:
                self._programs.clear()
                self._derived.clear()
                vars(self).pop("typical", None)
        self._derived["outside"] = outside

    def memory_lengths(self, n: int, other: int) -> Mapping[str, int | None]:
        """Each memory's length, or None for a single number."""
        return self.program(n, other).memory

    @cached_property
    def typical(self) -> Program:
        """The record for a small game, for questions that are asked before any game is known."""
        errors = []
        for n in _SAMPLE_SIZES:
            try:
                return self.program(n, n)
            except InputError as error:
                errors.append(error)
        raise errors[0]

    @property
    def has_stepsize(self) -> bool:
        """As declared; else whether it reads η, or feeds y to a map that depends on its scale."""
        return self.typical.scaled if self.stepsize is None else self.stepsize

    def is_same(self, other: "Rule", shape: Sequence[int] = ()) -> bool:
        """Whether two rules play alike in games of a shape, though their file was loaded twice."""
        if self is other or isinstance(self, BuiltIn) or isinstance(other, BuiltIn):
            return self is other
        if self.step.__name__ != other.step.__name__:
            return False
        if not shape:
            return self.typical == other.typical
        return all(self.program(*s) == other.program(*s) for s in (shape, shape[::-1]))

    def __call__(self, **values: Any) -> "Rule":
        """The same rule with other values for its parameters."""
        for name in values.keys() - self.parameters.keys():
            known = ", ".join(self.parameters) or "none"
            raise InputError(f"{self.name} has no parameter {quote(name)}; it has {known}")
        return replace(self, parameters={**self.parameters, **_read_parameters(values)})

    def __repr__(self) -> str:
        return f"<Rule {self.name}>"


@dataclass(frozen=True, eq=False, repr=False)
class BuiltIn(Rule):
    """A rule that comes with exactplay. Its record is the same for every number of actions."""

    label: str = ""
    # A tuned loop of the engine, which tests hold equal to the rule.
    accelerator: str | None = None
    alternates: bool = True
    # What to say when a mixed start would mislead.
    about_start: str | None = None

    @property
    def name(self) -> str:
        return self.label

    @property
    def title(self) -> str:
        return (inspect.getdoc(self.step) or "").partition(":")[0]

    def program(self, n: int, other: int) -> Program:
        return super().program(3, 3)

    def refresh(self) -> None:
        """It reads no variable."""

    def memory_lengths(self, n: int, other: int) -> Mapping[str, int | None]:
        return dict.fromkeys(self.memory, n)

    def __reduce__(self) -> tuple[Any, ...]:
        from exactplay.rules.catalogue import read_rule

        return read_rule, (self.label,)


@overload
def rule(step: Step, /) -> Rule: ...
@overload
def rule(
    *, memory: Any = (), start: str = "e1", stepsize: bool | None = None
) -> Callable[[Step], Rule]: ...
def rule(
    step: Step | None = None,
    /,
    *,
    memory: Any = (),
    start: str = "e1",
    stepsize: bool | None = None,
) -> Any:
    """Make a function from a `Learner` to its next strategy a rule; docs/rules.md has the options.

    >>> from exactplay import best_response, run
    >>> @rule
    ... def optimistic(me):
    ...     return best_response(me.y + me.payoff)
    >>> run("shapley", algo=optimistic).regret == run("shapley", algo="ofp").regret
    True
    """
    if step is None:
        return lambda step: rule(step, memory=memory, start=start, stepsize=stepsize)  # type: ignore[call-overload]
    if not inspect.isfunction(step):
        raise InputError('rule takes a function; give options by name, as in @rule(memory="q")')
    others = list(inspect.signature(step).parameters.values())[1:]
    if bare := [p.name for p in others if p.default is p.empty]:
        raise InputError(f"the parameter {bare[0]} needs a default, as in {bare[0]}=1")
    defaults = _read_parameters({p.name: p.default for p in others})
    return Rule(step, _read_memory(memory), start, stepsize, defaults)


def built_in(label: str, memory: Any = (), **options: Any) -> Callable[[Step], BuiltIn]:
    """`rule`, for one of ours. Its docstring opens with its title and a colon."""
    return lambda step: BuiltIn(step, _read_memory(memory), label=label, **options)


def _read_parameters(values: Mapping[str, Any]) -> dict[str, int | Fraction]:
    numbers: dict[str, int | Fraction] = {}
    for name, value in values.items():
        try:
            number = exact(int(value) if isinstance(value, bool) else value)
        except InputError as error:
            raise InputError(f"the parameter {name}: {error}") from None
        numbers[name] = int(number) if number.denominator == 1 else number
    return numbers


def _read_memory(memory: Any) -> dict[str, Any]:
    if not isinstance(memory, Mapping):
        names = memory.replace(",", " ").split() if isinstance(memory, str) else memory
        memory = dict.fromkeys(names, _zeros)
    for name in memory:
        plain = isinstance(name, str) and name.isascii() and name.isidentifier()
        if not plain or keyword.iskeyword(name) or name[0] == "_" or hasattr(Learner, name):
            raise InputError(f"{quote(name)} cannot name a memory; choose a plain name of your own")
    return dict(memory)


def _zeros(me: Learner) -> Any:
    return me.start * 0
