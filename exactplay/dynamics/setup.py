"""Everything that fixes a run: the game, the algorithm, the starts, the rule, η and T."""

import re
import shlex
import warnings
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactplay.dynamics.arena import Arena
from exactplay.dynamics.tiebreak import Tiebreak, read_tiebreak
from exactplay.formats import load_game
from exactplay.games.game import Game
from exactplay.numbers.parse import exact, whole
from exactplay.numbers.surd import inverse_root
from exactplay.numbers.text import brief, show
from exactplay.support.errors import InputError, InputNote, quote

ALGORITHMS = ("fp", "gd", "pgd", "mwu")
ROOT_OF_HORIZON, ROOT_OF_ROUND = "1/sqrt(T)", "1/sqrt(t)"
Strategy = tuple[Fraction, ...]


@dataclass(frozen=True)
class Setup:
    """A validated description of one run. `start2` is None when learning is symmetric."""

    game: Game
    algo: str
    start: Strategy
    start2: Strategy | None
    tiebreak: Tiebreak
    eta: Fraction | str
    T: int

    @property
    def symmetric(self) -> bool:
        """Whether both players share one strategy."""
        return self.start2 is None

    @property
    def starts(self) -> tuple[Strategy, ...]:
        """The start of each player who learns."""
        return (self.start,) if self.start2 is None else (self.start, self.start2)

    @property
    def is_exact(self) -> bool:
        """False if the run needs intervals."""
        return self.algo != "mwu" and self.eta != ROOT_OF_ROUND

    @cached_property
    def _arena(self) -> Arena:
        return Arena(self.game, self.symmetric)

    @cached_property
    def _step(self) -> Any:
        if self.eta == ROOT_OF_ROUND:
            return None
        return inverse_root(self.T) if self.eta == ROOT_OF_HORIZON else mpq(self.eta)

    def options(self) -> dict[str, str]:
        """The command-line options, without their dashes, that give this setup."""
        options = {"algo": self.algo, "start": strategy_text(self.start)}
        if self.start2 is not None:
            options["start2"] = strategy_text(self.start2)
        if self.algo == "fp":
            options["tiebreak"] = str(self.tiebreak)
        else:
            options["eta"] = self.eta if isinstance(self.eta, str) else show(self.eta)
        return options | {"T": show(self.T)}

    def arguments(self) -> str:
        """The GAME and SETUP of a command line, quoted for a shell."""
        words = [self.game.spec]
        for name, value in self.options().items():
            words += ["-T" if name == "T" else f"--{name}", value]
        return shlex.join(words)

    def __str__(self) -> str:
        options = self.options()
        parts = [f"{options.pop('algo')} on {self.game}"]
        parts += [f"{name} {v if len(v) <= 48 else v[:47] + '…'}" for name, v in options.items()]
        return ", ".join(parts)


def read_setup(
    game: Any,
    *,
    algo: str = "fp",
    start: Any = "e1",
    start2: Any = None,
    tiebreak: Any = "first",
    eta: Any = 1,
    T: Any = 1000,
    literal: bool = False,
) -> Setup:
    """Validate a setup given as text or as Python values."""
    if algo not in ALGORITHMS:
        raise InputError(f"unknown algorithm {quote(algo)}; choose from {', '.join(ALGORITHMS)}")
    loaded = load_game(game, literal=literal)
    rows, columns = loaded.shape
    if start2 is None and not loaded.is_skew:
        start2 = "e1"
    rule, horizon, stepsize = read_tiebreak(tiebreak), whole(T, "T"), _stepsize(eta, literal)
    if algo == "fp" and stepsize != 1:
        raise InputError("fp has no stepsize; drop eta, or choose the algorithm gd, pgd or mwu")
    if stepsize == ROOT_OF_HORIZON and horizon == 0:
        raise InputError("eta = 1/sqrt(T) needs T of at least 1")
    if algo != "fp" and rule.name != "first":
        warnings.warn(f"{algo} has no ties, so the tiebreak is not used", InputNote, stacklevel=3)
        rule = read_tiebreak("first")
    first = _strategy(start, rows, "start", literal)
    second = None if start2 is None else _strategy(start2, columns, "start2", literal)
    return Setup(loaded, algo, first, second, rule, stepsize, horizon)


def arena_of(setup: Setup) -> Arena:
    """The setup's game in the engine's integer form."""
    return setup._arena


def constant_step(setup: Setup) -> Any:
    """η as a rational or a Surd, or None if it changes from round to round."""
    return setup._step


def strategy_text(strategy: Strategy) -> str:
    """`e2` for a vertex, else the probabilities."""
    return f"e{strategy.index(1) + 1}" if 1 in strategy else ",".join(map(show, strategy))


def _stepsize(eta: Any, literal: bool) -> Fraction | str:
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


def _strategy(start: Any, n: int, what: str, literal: bool) -> Strategy:
    if isinstance(start, str):
        text = start.strip().lower()
        if text == "uniform":
            return (Fraction(1, n),) * n
        if vertex := re.fullmatch(r"e_?([0-9]{1,9})", text):
            if not 1 <= int(vertex[1]) <= n:
                raise InputError(f"{what} {text} is not among the vertices e1 to e{n}")
            return tuple(Fraction(i + 1 == int(vertex[1])) for i in range(n))
        start = text.strip("()[]").split(",")
    try:
        strategy = tuple(exact(value, literal=literal) for value in start)
    except (InputError, TypeError) as error:
        raise InputError(f"{what}: {error}; give e2, uniform or 0.3,0.4,0.3") from None
    if len(strategy) != n:
        raise InputError(f"{what} has {len(strategy)} entries, but there are {n} actions")
    if min(strategy) < 0:
        raise InputError(f"{what} has a negative entry, {brief(min(strategy))}")
    if sum(strategy) != 1:
        total = show(sum(strategy))
        raise InputError(f"{what} must sum to 1, but sums to {total[:60]}{'…' * (len(total) > 60)}")
    return strategy
