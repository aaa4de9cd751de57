"""A learning rule, and the decorator that makes one from a function."""

import inspect
import keyword
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, overload

from exactplay.language.calling import UserFunction
from exactplay.language.terms import number as node_of
from exactplay.numbers.parse import exact
from exactplay.numbers.text import show
from exactplay.rules.learner import Learner
from exactplay.rules.program import Program
from exactplay.rules.recording import Original
from exactplay.support.errors import InputError, quote

Step = Callable[..., object]
Names = str | Iterable[str] | Mapping[str, object]
_SAMPLE_SIZES = (3, 2, 4, 5, 6)


@dataclass(frozen=True, eq=False, repr=False)
class Rule:
    """How a player picks its next strategy. Made by `@rule`; call it to set its parameters."""

    step: Step
    memory: Mapping[str, object] = field(default_factory=dict)
    start: str = "e1"
    stepsize: bool | None = None
    parameters: Mapping[str, object] = field(default_factory=dict)
    _originals: dict[tuple[int, int], Original] = field(default_factory=dict, init=False)
    # What others have worked out from the programs, and is forgotten with them.
    _derived: dict[Hashable, dict[str, object]] = field(default_factory=dict, init=False)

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

    def original(self, n: int, other: int) -> Original:
        """Its function as it was recorded for a player with n actions against one with `other`."""
        if (sizes := (n, other)) not in self._originals:
            self._originals[sizes] = Original(self.step, self.memory, self.parameters, sizes)
        return self._originals[sizes]

    def program(self, n: int, other: int) -> Program:
        """That record."""
        return self.original(n, other).program

    def memory_lengths(self, n: int, other: int) -> dict[str, int | None]:
        """Each memory's length, or None for a single number."""
        return {name: first.size or None for name, first in self.program(n, other).initial.items()}

    def programs(self, shape: tuple[int, int], symmetric: bool = False) -> tuple[Program, ...]:
        """The record for each player who learns."""
        return tuple(self.program(*n) for n in (shape, shape[::-1])[: 2 - symmetric])

    def refresh(self) -> None:
        """Forget the records, since a variable that the function reads may have changed."""
        self._originals.clear()
        self._derived.clear()
        vars(self).pop("typical", None)

    def __reduce__(self) -> tuple[object, ...]:
        return Rule, (self.step, self.memory, self.start, self.stepsize, self.parameters)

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

    def is_same(self, other: "Rule", shape: tuple[int, int] | None = None) -> bool:
        """Whether two rules play alike in games of a shape, though their file was loaded twice.

        With no shape, this is a guess from one small game, on which no verdict may rest.
        """
        if self is other or isinstance(self, BuiltIn) or isinstance(other, BuiltIn):
            return self is other
        if self.step.__name__ != other.step.__name__:
            return False
        return (
            self.programs(shape) == other.programs(shape)
            if shape
            else self.typical == other.typical
        )

    def __call__(self, **values: object) -> "Rule":
        """The same rule with other values for its parameters."""
        for name in values.keys() - self.parameters.keys():
            known = ", ".join(self.parameters) or "none"
            raise InputError(f"{self.name} has no parameter {quote(name)}; it has {known}")
        return replace(self, parameters={**self.parameters, **_read_parameters(values)})

    def __repr__(self) -> str:
        return f"<Rule {self.name}>"


@dataclass(frozen=True, eq=False, repr=False)
class BuiltIn(Rule):
    """A rule that comes with exactplay."""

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

    def refresh(self) -> None:
        """It reads no variable."""

    def __reduce__(self) -> tuple[object, ...]:
        return built_in_named, (self.label,)


def built_in_named(label: str) -> BuiltIn:
    """One of ours."""
    module = label.replace("+", "_plus")
    found: BuiltIn = getattr(import_module(f"exactplay.rules.builtin.{module}"), module)
    return found


@overload
def rule(step: Step, /) -> Rule: ...
@overload
def rule(
    *, memory: Names = (), start: str = "e1", stepsize: bool | None = None
) -> Callable[[Step], Rule]: ...
def rule(
    step: Step | None = None,
    /,
    *,
    memory: Names = (),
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
    typed = {p.name: p.default for p in others if isinstance(p.default, float)}
    if typed:
        typed = UserFunction(step).use(lambda: {k: node_of(v).data for k, v in typed.items()})
    defaults = _read_parameters({p.name: p.default for p in others} | typed)
    return Rule(step, _read_memory(memory), start, stepsize, defaults)


def built_in(label: str, memory: Names = (), **options: Any) -> Callable[[Step], BuiltIn]:
    """`rule`, for one of ours. Its docstring opens with its title and a colon."""
    return lambda step: BuiltIn(step, _read_memory(memory), label=label, **options)


def _read_parameters(values: Mapping[str, object]) -> dict[str, int | Fraction]:
    numbers: dict[str, int | Fraction] = {}
    for name, value in values.items():
        try:
            number = exact(int(value) if isinstance(value, bool) else value)
        except InputError as error:
            raise InputError(f"the parameter {name}: {error}") from None
        numbers[name] = int(number) if number.denominator == 1 else number
    return numbers


def _read_memory(memory: Names) -> dict[str, object]:
    if not isinstance(memory, Mapping):
        names = memory.replace(",", " ").split() if isinstance(memory, str) else memory
        memory = dict.fromkeys(names, _zeros)
    for name in memory:
        plain = isinstance(name, str) and name.isascii() and name.isidentifier()
        if not plain or keyword.iskeyword(name) or name[0] == "_" or hasattr(Learner, name):
            raise InputError(f"{quote(name)} cannot name a memory; choose a plain name of your own")
    return dict(memory)


def _zeros(me: Learner) -> object:
    return me.start * 0
