"""What a claim is, and the decorator that makes one from a function."""

import inspect
import re
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar, overload

from exactplay.claims.views import GameOnly, NoNextState, Setting, World
from exactplay.dynamics.rounds import has_phases
from exactplay.dynamics.run import Run
from exactplay.dynamics.setup import ALGORITHMS, ROOT_OF_HORIZON, ROOT_OF_ROUND, Setup
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.language.terms import NotSymbolic, Truth
from exactplay.language.vocabulary import Hint, all_of, truth
from exactplay.support.errors import InputError, Undecided, describe, quote

Outcome = TypeVar("Outcome")
Predicate = Callable[..., Any]
VERDICTS = ("proved", "held", "refuted", "untested", "not-applicable", "undecided")
_CHOICES: dict[str, tuple[str | None, ...]] = {
    "on": ("step", "phase", "game", "loop", "identity"),
    "games": ("rps", "skew", "zero-sum", "any"),
    "eta": ("constant", "any", ROOT_OF_HORIZON),
    "tiebreak": (None, *FIXED_RULES),
    "expect": (None, *VERDICTS),
    "flaw": (None, "slip", "gap"),
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Claim:
    """A statement with a predicate that decides it case by case. Made by `@claim`."""

    id: str
    predicate: Predicate
    statement: str
    source: str = ""
    # What it is about, and its hypotheses.
    on: str = "step"
    algo: Sequence[str] = ("fp",)
    games: str = "rps"
    eta: str = "constant"
    tiebreak: str | None = None
    given: Mapping[str, Predicate] = field(default_factory=dict)
    since: int = 1
    window: Callable[[int], int] | None = None
    any_state: bool = False
    # Help for `prove` and `audit`.
    invariant: Predicate | None = None
    using: Sequence["Claim"] = ()
    hints: Callable[[Any], Iterable[Hint]] | None = None
    contrary: str | None = None
    examples: Sequence[Run] = ()
    # For the report.
    expect: str | None = None
    main: bool = False
    flaw: str | None = None
    latex: str | None = None
    remark: str | None = None

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w.-]{0,99}", self.id):
            raise InputError(f"the id {quote(self.id)} may hold only letters, digits, - _ and .")
        object.__setattr__(self, "algo", (self.algo,) if isinstance(self.algo, str) else self.algo)
        settings = [(name, getattr(self, name), known) for name, known in _CHOICES.items()]
        for name, value, known in settings + [("algo", a, ALGORITHMS) for a in self.algo]:
            if value not in known:
                choices = ", ".join(filter(None, known))
                raise InputError(f"{name} is {quote(value)}; choose from {choices}")
        if not isinstance(self.given, Mapping) or not all(map(callable, self.given.values())):
            raise InputError(
                'given maps each hypothesis\'s name to a function: {"name": lambda g: …}'
            )
        if not all(isinstance(lemma, Claim) for lemma in self.using):
            raise InputError("using takes claims, not their ids")
        for lemma in self.using:
            if not _covers(lemma, self):
                raise InputError(f"{lemma.id} is not about every run that {self.id} is about")
        misplaced = (
            {"since": self.since != 1, "any_state": self.any_state} if self.on != "step" else {}
        )
        misplaced |= {"window": self.on != "phase" and self.window is not None}
        misplaced |= {"tiebreak": self.on == "game" and self.tiebreak is not None}
        for name in (name for name, used in misplaced.items() if used):
            raise InputError(f"{name} has no meaning for a claim with on={self.on!r}")
        if self.any_state and self.invariant:
            raise InputError("an invariant describes runs, so a claim about any state has none")
        if not all(isinstance(example, Run) for example in self.examples):
            raise InputError("examples takes runs, as made by exactplay.run")
        if not isinstance(self.since, int) or self.since < 0:
            raise InputError("since is the first round that the claim speaks of: 0 or more")

    @property
    def printed(self) -> bool:
        """Whether this is a statement as a paper prints it, rather than one that should stand."""
        return self.id.endswith(".printed")

    @property
    def finite(self) -> bool:
        """Whether a finite run could refute it."""
        return self.on in ("step", "phase", "game") and not self.contrary

    def hypotheses(self) -> list[str]:
        """The hypotheses in words."""
        if self.on == "identity":
            return []
        words = [] if self.on == "game" else [" or ".join(self.algo)]
        words.append(_GAME_WORDS[self.games])
        if self.tiebreak:
            words.append(f"the tiebreak {self.tiebreak}")
        if self.on != "game" and self.eta != "any" and set(self.algo) != {"fp"}:
            words.append("a constant η" if self.eta == "constant" else "η = 1/√T")
        return [*words, *self.given]

    def __repr__(self) -> str:
        return f"<Claim {self.id}>"


def _covers(lemma: Claim, user: Claim) -> bool:
    """Whether a lemma may be assumed, under its `given`, wherever `user` has to hold."""
    games = _CHOICES["games"]
    on_runs = lemma.on == "step" and user.on != "game" and set(user.algo) <= set(lemma.algo)
    return (
        (on_runs or lemma.on == "game")
        and lemma.finite
        and (lemma.any_state or lemma.on == "game" or not user.any_state)
        and games.index(lemma.games) >= games.index(user.games)
        and lemma.tiebreak in (None, user.tiebreak)
        and lemma.eta in ("constant", "any", user.eta)
    )


_GAME_WORDS = {
    "rps": "symmetric learning on an RPS game",
    "skew": "symmetric learning on a skew game",
    "zero-sum": "a zero- or constant-sum game",
    "any": "any game",
}


@overload
def claim(id: Predicate, /) -> Claim: ...
@overload
def claim(id: str | None = None, /, **options: Any) -> Callable[[Predicate], Claim]: ...
def claim(id: str | Predicate | None = None, /, **options: Any) -> Any:
    """Make a function a claim. Its docstring is the statement, and its name the default id.

    The options are the fields of `Claim`; docs/claims-api.md explains them.

    >>> @claim(algo="fp")
    ... def energy_never_falls(s):
    ...     "Ψ does not decrease."
    ...     return s.next.energy >= s.energy
    >>> energy_never_falls
    <Claim energy-never-falls>
    """
    if callable(id):
        return claim(**options)(id)

    def decorate(predicate: Predicate) -> Claim:
        name = id or predicate.__name__.replace("_", "-")
        statement = " ".join((inspect.getdoc(predicate) or name).split())
        return Claim(**{"id": name, "predicate": predicate, "statement": statement, **options})

    return decorate


def setting_for(claim: Claim, world: World) -> Setting:
    """What a claim's hypotheses are evaluated on."""
    return GameOnly(world) if claim.on == "game" else Setting(world)


def unmet_kind(claim: Claim, setup: Setup) -> str | None:
    """The first hypothesis about the kind of setup that fails, in words."""
    game = setup.game
    symmetric = game.is_skew and (setup.symmetric or claim.on == "game")
    fits = {
        "rps": symmetric and game.weights,
        "skew": symmetric,
        "zero-sum": game.constant_sum is not None,
        "any": True,
    }
    if claim.on != "game" and setup.algo not in claim.algo:
        return f"the algorithm {' or '.join(claim.algo)}"
    if not fits[claim.games]:
        return _GAME_WORDS[claim.games]
    if claim.on == "game":
        return None
    if claim.tiebreak and claim.tiebreak != setup.tiebreak.name:
        return f"the tiebreak {claim.tiebreak}"
    if claim.eta == "constant" and setup.eta == ROOT_OF_ROUND:
        return "a constant η"
    if claim.eta == ROOT_OF_HORIZON and setup.eta != ROOT_OF_HORIZON:
        return "η = 1/√T"
    if claim.on == "phase" and not has_phases(setup):
        return "phases, which symmetric exact runs of fp and gd have"
    return None


def per_action(function: Predicate) -> bool:
    """Whether a predicate takes an action as its second argument."""
    code = getattr(function, "__code__", None)
    return code is not None and code.co_argcount - len(function.__defaults__ or ()) == 2


def evaluate(function: Predicate, view: Any) -> Truth:
    """Run a predicate. One that takes a second argument must hold for each action i."""
    if per_action(function):
        return call(function, lambda: all_of(function(view, i) for i in range(view.n)))
    return call(function, lambda: truth(function(view)))


def call(function: Any, use: Callable[[], Outcome]) -> Outcome:
    """Use a user's function, and report any mistake in it at their line."""
    try:
        return use()
    except Undecided:
        raise
    except (NotSymbolic, NoNextState) as error:
        raise type(error)(f"{place(function, error)}: {error}") from None
    except Exception as error:
        raise InputError(f"{place(function, error)}: {describe(error)}") from error


def place(function: Any, error: BaseException) -> str:
    """The deepest line of the user's own file that the error passed through."""
    code = getattr(function, "__code__", None)
    if code is None:
        return repr(function)
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == code.co_filename]
    return f"{code.co_filename}, line {lines[-1] if lines else code.co_firstlineno}"
