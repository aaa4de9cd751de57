"""Everything that fixes a run: the game, the rule, the starts, the tiebreak, η and T."""

import re
import shlex
import warnings
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

from gmpy2 import mpq

from exactplay.dynamics.arena import Arena
from exactplay.dynamics.tiebreak import Tiebreak, read_tiebreak
from exactplay.formats import load_game
from exactplay.games.game import Game
from exactplay.numbers.parse import exact, whole
from exactplay.numbers.surd import inverse_root
from exactplay.numbers.text import brief, show
from exactplay.rules.catalogue import accelerator, read_rule
from exactplay.rules.names import DEFAULT
from exactplay.rules.program import Program, energy_map, leader_map
from exactplay.rules.recording import Original
from exactplay.rules.rule import BuiltIn, Rule
from exactplay.support.errors import InputError, InputNote

ROOT_OF_HORIZON, ROOT_OF_ROUND = "1/sqrt(T)", "1/sqrt(t)"
Strategy = tuple[Fraction, ...]


_ZERO: Any = 0  # several times as quick as Fraction(0)


@dataclass(frozen=True)
class Setup:
    """A validated description of one run. `start2` is None when learning is symmetric."""

    game: Game
    rule: Rule
    start: Strategy
    start2: Strategy | None
    tiebreak: Tiebreak
    eta: Fraction | str
    T: int
    alternate: bool = False
    # y⁰, where it is not 0.
    dual: Strategy | None = None
    dual2: Strategy | None = None

    # `__post_init__` derives these from the fields above.
    symmetric: ClassVar[bool]
    # The rule's record for each player who learns.
    programs: ClassVar[tuple[Program, ...]]
    # The function behind each.
    originals: ClassVar[tuple[Original, ...]]
    # Whether the tiebreak is consulted.
    ties: ClassVar[bool]
    # The map that gives every strategy, if it has a potential: that is then the energy.
    response: ClassVar[str | None]
    # That map, if it is applied to y alone.
    leader: ClassVar[str | None]
    # Whether the run is in intervals from its first round.
    irrational: ClassVar[bool]
    # False if the run needs intervals, at once or when its exact values grow too long.
    is_exact: ClassVar[bool]
    # The tuned loop that plays this setup, if there is one.
    accelerator: ClassVar[str | None]

    def __post_init__(self) -> None:
        step = self.eta if isinstance(self.eta, str) else self.eta == 1
        key, known = (
            (self.game.shape, self.start2 is None, self.alternate, step),
            self.rule._derived,
        )
        vars(self).update(known.get(key) or known.setdefault(key, _traits(self.rule, *key)))

    def __reduce__(self) -> tuple[object, ...]:
        return Setup, tuple(getattr(self, field.name) for field in fields(self))

    @property
    def algo(self) -> str:
        """The rule's name."""
        return self.rule.name

    @property
    def starts(self) -> tuple[Strategy, ...]:
        """The start of each player who learns."""
        return (self.start,) if self.start2 is None else (self.start, self.start2)

    @property
    def duals(self) -> list[Strategy]:
        """The y⁰ of each player who learns."""
        first = self.dual or (_ZERO,) * len(self.start)
        return (
            [first] if self.start2 is None else [first, self.dual2 or (_ZERO,) * len(self.start2)]
        )

    @cached_property
    def _arena(self) -> Arena:
        return Arena(self.game, self.symmetric)

    @cached_property
    def _step(self) -> Any:
        if not isinstance(self.eta, str):
            return mpq(self.eta)
        return inverse_root(self.T) if self.eta == ROOT_OF_HORIZON else None

    def options(self) -> dict[str, Any]:
        """The command-line options, without their dashes, that give this setup."""
        options: dict[str, Any] = {"algo": self.algo, "start": strategy_text(self.start)}
        if self.start2 is not None:
            options["start2"] = strategy_text(self.start2)
        if self.alternate:
            options["alternate"] = True
        for name, dual in (("dual", self.dual), ("dual2", self.dual2)):
            if dual:
                options[name] = ",".join(map(show, dual))
        if self.ties:
            options["tiebreak"] = str(self.tiebreak)
        if self.rule.has_stepsize:
            options["eta"] = self.eta if isinstance(self.eta, str) else show(self.eta)
        return options | {"T": show(self.T)}

    def to_json(self) -> dict[str, Any]:
        """The game and the options. `dual` names a result, so y⁰ is under `initial_dual`."""
        renamed = {"dual": "initial_dual", "dual2": "initial_dual2"}
        return {"game": self.game.spec} | {renamed.get(k, k): v for k, v in self.options().items()}

    def arguments(self) -> str:
        """The GAME and SETUP of a command line, quoted for a shell."""
        words = [self.game.spec]
        for name, value in self.options().items():
            words += ["-T" if name == "T" else f"--{name}", *([] if value is True else [value])]
        return shlex.join(words)

    def __str__(self) -> str:
        options = self.options()
        parts = [f"{options.pop('algo')} on {self.game}"]
        for name, v in options.items():
            parts.append(
                "alternating" if v is True else f"{name} {v if len(v) <= 48 else v[:47] + '…'}"
            )
        return ", ".join(parts)


def _traits(
    rule: Rule, shape: tuple[int, int], symmetric: bool, alternate: bool, step: str | bool
) -> dict[str, object]:
    """What a setup derives. `step` is a stepsize's name, or else whether it is 1."""
    programs = rule.programs(shape, symmetric)
    ties = any(program.ties for program in programs)
    irrational = step == ROOT_OF_ROUND or any(program.irrational for program in programs)
    is_exact = not irrational and not any(program.explosive for program in programs)
    plain = is_exact and not alternate and (not ties or step is True)
    return {
        "symmetric": symmetric,
        "programs": programs,
        "originals": tuple(rule.original(*n) for n in (shape, shape[::-1])[: len(programs)]),
        "ties": ties,
        "response": energy_map(programs),
        "leader": leader_map(programs),
        "irrational": irrational,
        "is_exact": is_exact,
        "accelerator": accelerator(rule, shape, symmetric) if plain else None,
    }


def read_setup(
    game: Any,
    *,
    algo: Any = DEFAULT,
    start: Any = None,
    start2: Any = None,
    tiebreak: Any = "first",
    eta: Any = 1,
    T: Any = 1000,
    alternate: bool = False,
    dual: Any = None,
    dual2: Any = None,
    literal: bool = False,
) -> Setup:
    """Validate a setup given as text or as Python values."""
    rule, loaded = read_rule(algo), load_game(game, literal=literal)
    rule.refresh()
    rows, columns = loaded.shape
    if start2 is None and (alternate or dual2 is not None or not loaded.is_skew):
        start2 = rule.start
    breaking, horizon, stepsize = (
        read_tiebreak(tiebreak),
        whole(T, "T"),
        read_stepsize(eta, literal),
    )
    if stepsize == ROOT_OF_HORIZON and horizon == 0:
        raise InputError("eta = 1/sqrt(T) needs T of at least 1")
    first = _strategy(rule.start if start is None else start, rows, "start", literal)
    second = None if start2 is None else _strategy(start2, columns, "start2", literal)
    duals = _dual(dual, rows, "dual", literal), _dual(dual2, columns, "dual2", literal)
    return _vetted(
        Setup(loaded, rule, first, second, breaking, stepsize, horizon, bool(alternate), *duals)
    )


def _vetted(setup: Setup) -> Setup:
    """Refuse what the rule cannot do, and note what it will ignore."""
    rule, name, notes = setup.rule, setup.algo, []
    if not setup.ties and setup.tiebreak.name != "first":
        notes.append(f"{name} has no ties, so the tiebreak is not used")
        setup = replace(setup, tiebreak=read_tiebreak("first"))
    if setup.eta != 1 and not rule.has_stepsize:
        advice = "choose gd, say" if isinstance(rule, BuiltIn) else "declare stepsize=True"
        raise InputError(f"{name} has no stepsize; drop eta, or {advice}")
    if (setup.dual or setup.dual2) and not any(program.reads_dual for program in setup.programs):
        notes.append(f"{name} does not read y, so y⁰ has no effect on play")
    if isinstance(rule, BuiltIn):
        if setup.alternate and not rule.alternates:
            raise InputError(f"{name} is defined for simultaneous moves only; drop alternate")
        if rule.about_start and any(1 not in x and len(set(x)) > 1 for x in setup.starts):
            notes.append(rule.about_start)
    for note in notes:
        warnings.warn(note, InputNote, stacklevel=4)
    return setup


def arena_of(setup: Setup) -> Arena:
    """The setup's game in the engine's integer form."""
    return setup._arena


def constant_step(setup: Setup) -> Any:
    """η as a rational or a Surd, or None if it changes from round to round."""
    return setup._step


def strategy_text(strategy: Strategy) -> str:
    """`e2` for a vertex, else the probabilities."""
    return f"e{strategy.index(1) + 1}" if 1 in strategy else ",".join(map(show, strategy))


def read_stepsize(eta: Any, literal: bool = False) -> Fraction | str:
    """A positive number, or one of the two roots."""
    if isinstance(eta, str):
        text = re.sub(r"√\(?([Tt])\)?", r"sqrt(\1)", eta.replace(" ", ""))
        if text in (ROOT_OF_HORIZON, ROOT_OF_ROUND):
            return text
    try:
        value = exact(eta, literal=literal)
    except InputError as error:
        raise InputError(f"eta: {error}; give a number, 1/sqrt(T) or 1/sqrt(t)") from None
    if value <= 0:
        raise InputError(f"eta must be positive, not {brief(value)}")
    return value


def _vector(given: Any, n: int, what: str, literal: bool, example: str) -> Strategy:
    values = given.strip().lower().strip("()[]").split(",") if isinstance(given, str) else given
    try:
        vector = tuple(exact(value, literal=literal) for value in values)
    except (InputError, TypeError) as error:
        raise InputError(f"{what}: {error}; give {example}") from None
    if len(vector) != n:
        raise InputError(f"{what} has {len(vector)} entries, but there are {n} actions")
    return vector


def _dual(given: Any, n: int, what: str, literal: bool) -> Strategy | None:
    vector = () if given is None else _vector(given, n, what, literal, "numbers, as in 0,1/2,-1")
    return vector if any(vector) else None


def _strategy(start: Any, n: int, what: str, literal: bool) -> Strategy:
    if isinstance(start, str):
        text = start.strip().lower()
        if text == "uniform":
            return (Fraction(1, n),) * n
        if vertex := re.fullmatch(r"e_?([0-9]{1,9})", text):
            if not 1 <= int(vertex[1]) <= n:
                raise InputError(f"{what} {text} is not among the vertices e1 to e{n}")
            return tuple(Fraction(i + 1 == int(vertex[1])) for i in range(n))
    strategy = _vector(start, n, what, literal, "e2, uniform or 0.3,0.4,0.3")
    if min(strategy) < 0:
        raise InputError(f"{what} has a negative entry, {brief(min(strategy))}")
    if sum(strategy) != 1:
        total = show(sum(strategy))
        raise InputError(f"{what} must sum to 1, but sums to {total[:60]}{'…' * (len(total) > 60)}")
    return strategy
