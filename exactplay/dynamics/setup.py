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
from exactplay.dynamics.opponent import Opponent, read_opponent
from exactplay.dynamics.starts import Strategy, read_dual, read_strategy, strategy_text
from exactplay.dynamics.tiebreak import Tiebreak, read_tiebreak
from exactplay.formats import load_game
from exactplay.games.game import Game
from exactplay.numbers.parse import exact, whole
from exactplay.numbers.surd import inverse_root
from exactplay.numbers.text import brief, show
from exactplay.rules.catalogue import accelerator, read_rule
from exactplay.rules.names import ANY, DEFAULT
from exactplay.rules.program import Program, energy_map, given_moves, leader_map
from exactplay.rules.recording import Original
from exactplay.rules.rule import BuiltIn, Rule
from exactplay.support.errors import InputError, InputNote

ROOT_OF_HORIZON, ROOT_OF_ROUND = "1/sqrt(T)", "1/sqrt(t)"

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
    # The column player and its stepsize, where they are not the row player's rule and η.
    opponent: Opponent | None = None
    eta2: Fraction | str | None = None

    # `__post_init__` derives these from the fields above.
    symmetric: ClassVar[bool]
    # The record of each player's rule; in symmetric learning, of the one.
    programs: ClassVar[tuple[Program, ...]]
    # The rule of each player who has one, and its function as it was recorded.
    learners: ClassVar[tuple[Rule, ...]]
    originals: ClassVar[tuple[Original, ...]]
    # Whether the tiebreak is consulted.
    ties: ClassVar[bool]
    # The map that gives each player's strategy, if it has a potential: that is then its energy.
    responses: ClassVar[tuple[str | None, ...]]
    # The row player's.
    response: ClassVar[str | None]
    # That map, if both players apply it to y alone.
    leader: ClassVar[str | None]
    # Whether the run is in intervals from its first round.
    irrational: ClassVar[bool]
    # False if the run needs intervals, at once or when its exact values grow too long.
    is_exact: ClassVar[bool]
    # The tuned loop that plays this setup, if there is one.
    accelerator: ClassVar[str | None]

    def __post_init__(self) -> None:
        step = self.eta if isinstance(self.eta, str) else self.eta == 1
        key = self.game.shape, self.start2 is None, self.alternate, step, self.opponent is None
        # Another rule may change by itself, so what follows from that is not kept.
        known = {} if isinstance(self.opponent, Rule) else self.rule._derived
        vars(self).update(known.get(key) or known.setdefault(key, _traits(self)))

    def __reduce__(self) -> tuple[object, ...]:
        return Setup, tuple(getattr(self, field.name) for field in fields(self))

    @property
    def algo(self) -> str:
        """The rule's name."""
        return self.rule.name

    @property
    def is_against_any(self) -> bool:
        """Whether the opponent's actions are left to the tiebreak, as they are in a search."""
        return isinstance(self.opponent, BuiltIn) and self.opponent.name == ANY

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
    def _steps(self) -> list[Any]:
        return [self._step(eta) for eta in (self.eta, self.eta2) if eta]

    def _step(self, eta: Fraction | str) -> Any:
        if not isinstance(eta, str):
            return mpq(eta)
        return inverse_root(self.T) if eta == ROOT_OF_HORIZON else None

    def options(self) -> dict[str, Any]:
        """The command-line options, without their dashes, that give this setup."""
        options: dict[str, Any] = {"algo": self.algo, "start": strategy_text(self.start)}
        if self.opponent:
            options["opponent"] = self.opponent.name
        if self.start2 is not None:
            options["start2"] = strategy_text(self.start2)
        if self.alternate:
            options["alternate"] = True
        for name, dual in (("dual", self.dual), ("dual2", self.dual2)):
            if dual:
                options[name] = ",".join(map(show, dual))
        if self.ties:
            options["tiebreak"] = str(self.tiebreak)
        for name, rule, eta in zip(
            ("eta", "eta2"), self.learners, (self.eta, self.eta2), strict=False
        ):
            if eta and rule.has_stepsize:
                options[name] = eta if isinstance(eta, str) else show(eta)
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


def _traits(setup: Setup) -> dict[str, object]:
    """What a setup derives."""
    rule, opponent, shape, symmetric = (
        setup.rule,
        setup.opponent,
        setup.game.shape,
        setup.start2 is None,
    )
    learners = [rule, *([] if symmetric else [opponent or rule])]
    rules = tuple(learner for learner in learners if isinstance(learner, Rule))
    originals = tuple(one.original(*n) for one, n in zip(rules, (shape, shape[::-1]), strict=False))
    programs = (*(original.program for original in originals), given_moves(shape[1]))[
        : len(learners)
    ]
    ties = any(program.ties for program in programs)
    irrational = ROOT_OF_ROUND in (setup.eta, setup.eta2) or any(p.irrational for p in programs)
    is_exact = not irrational and not any(program.explosive for program in programs)
    plain = is_exact and not opponent and not setup.alternate and (not ties or setup.eta == 1)
    responses = tuple(energy_map((program,) if opponent else programs) for program in programs)
    return {
        "symmetric": symmetric,
        "programs": programs,
        "learners": rules,
        "originals": originals,
        "ties": ties,
        "responses": responses,
        "response": responses[0],
        "leader": None if opponent else leader_map(programs),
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
    opponent: object = None,
    eta2: object = None,
    literal: bool = False,
) -> Setup:
    """Validate a setup given as text or as Python values."""
    rule, loaded = read_rule(algo), load_game(game, literal=literal)
    rule.refresh()
    rows, columns = loaded.shape
    horizon, stepsize = whole(T, "T"), read_stepsize(eta, literal)
    other = None if opponent is None else read_opponent(opponent, columns, horizon, literal)
    other = other or (None if eta2 is None else rule)
    if isinstance(other, Rule) and other is not rule:
        other.refresh()
    if start2 is None and (other or alternate or dual2 is not None or not loaded.is_skew):
        start2 = rule.start if not other else other.start if isinstance(other, Rule) else "e1"
    stepsize, second_step = _stepsizes(
        rule, other, stepsize, None if eta2 is None else read_stepsize(eta2, literal)
    )
    if ROOT_OF_HORIZON in (stepsize, second_step) and horizon == 0:
        raise InputError("eta = 1/sqrt(T) needs T of at least 1")
    if isinstance(other, Rule) and second_step == stepsize and rule.is_same(other, loaded.shape):
        other, second_step = None, None
    first = read_strategy(rule.start if start is None else start, rows, "start", literal)
    second = None if start2 is None else read_strategy(start2, columns, "start2", literal)
    duals = read_dual(dual, rows, "dual", literal), read_dual(dual2, columns, "dual2", literal)
    play = read_tiebreak(tiebreak), stepsize, horizon, bool(alternate)
    return _vetted(Setup(loaded, rule, first, second, *play, *duals, other, second_step))


def _stepsizes(
    rule: Rule, opponent: Opponent | None, eta: Fraction | str, eta2: Fraction | str | None
) -> tuple[Fraction | str, Fraction | str | None]:
    """Each player's. `eta` serves whichever has a stepsize, and `eta2` the opponent alone."""
    is_stepped = isinstance(opponent, Rule) and opponent.has_stepsize
    if eta2 is not None and not is_stepped:
        raise InputError("the opponent has no stepsize; drop eta2")
    if not is_stepped:
        return eta, Fraction(1) if isinstance(opponent, Rule) else None
    return (eta if rule.has_stepsize or eta2 else Fraction(1)), eta2 or eta


def _vetted(setup: Setup) -> Setup:
    """Refuse what the rule cannot do, and note what it will ignore."""
    rule, name, notes = setup.rule, setup.algo, []
    if not setup.ties and setup.tiebreak.name != "first":
        notes.append(f"{name} has no ties, so the tiebreak is not used")
        setup = replace(setup, tiebreak=read_tiebreak("first"))
    setup.tiebreak.require_fit([len(start) for start in setup.starts])
    if setup.eta != 1 and not rule.has_stepsize:
        advice = "choose gd, say" if isinstance(rule, BuiltIn) else "declare stepsize=True"
        raise InputError(f"{name} has no stepsize; drop eta, or {advice}")
    if (setup.dual or setup.dual2) and not any(program.reads_dual for program in setup.programs):
        notes.append(f"{name} does not read y, so y⁰ has no effect on play")
    for learner, start in zip(setup.learners, setup.starts, strict=False):
        notes += _notes_on(learner, start, setup.alternate) if isinstance(learner, BuiltIn) else []
    if setup.opponent:
        _require_what_is_read(setup)
    for note in dict.fromkeys(notes):
        warnings.warn(note, InputNote, stacklevel=4)
    return setup


def _notes_on(rule: BuiltIn, start: Strategy, alternate: bool) -> list[str]:
    if alternate and not rule.alternates:
        raise InputError(f"{rule.name} is defined for simultaneous moves only; drop alternate")
    return [rule.about_start] if rule.about_start and 1 not in start and len(set(start)) > 1 else []


def _require_what_is_read(setup: Setup) -> None:
    """A rule is recorded as if the other player had the same memories."""
    for rule, own, other in zip(setup.learners, setup.programs, setup.programs[::-1], strict=False):
        theirs = rule.program(other.strategy.size, own.strategy.size).initial
        for name in sorted(own.reads_of_the_other - {"y"}):
            if name not in other.initial or other.initial[name].size != theirs[name].size:
                raise InputError(
                    f"{rule.name} reads the other player's memory {name}, which it lacks"
                )


def arena_of(setup: Setup) -> Arena:
    """The setup's game in the engine's integer form."""
    return setup._arena


def constant_step(setup: Setup, player: int = 0) -> Any:
    """A player's η as a rational or a Surd, or None if it changes from round to round."""
    return setup._steps[-1 if player else 0]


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
