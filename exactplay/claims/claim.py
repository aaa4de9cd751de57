"""What a claim is, and the decorator that makes one from a function."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, overload

from exactplay.claims.game_kinds import Kind, read_kind
from exactplay.claims.predicates import Predicate
from exactplay.claims.stage import Shape, Stage
from exactplay.claims.views import GameOnly, Phase, Setting, State
from exactplay.dynamics.run import Run
from exactplay.dynamics.setup import ROOT_OF_HORIZON
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.language.calling import call
from exactplay.language.vocabulary import Hint
from exactplay.rules.catalogue import read_rule
from exactplay.rules.names import ANY, DEFAULT
from exactplay.rules.rule import Rule
from exactplay.support.errors import InputError, quote
from exactplay.support.limits import MOST_AHEAD

VERDICTS = ("proved", "held", "refuted", "untested", "not-applicable", "undecided")
_CHOICES: dict[str, tuple[object, ...]] = {
    "on": ("step", "phase", "game", "loop", "identity"),
    "eta": ("constant", "any", ROOT_OF_HORIZON),
    "tiebreak": (None, *FIXED_RULES),
    "alternate": (False, True, "any"),
    "dual": ("zero", "any"),
    "opponent": (None, ANY),
    "expect": (None, *VERDICTS),
    "flaw": (None, "slip", "gap"),
}
_OF_A_LEARNER = frozenset({"y2", "dual2", "energy2", "memory2"})


class Frame(NamedTuple):
    """One of the cases that a claim covers, each of which is proved by itself."""

    rule: Rule
    shape: Shape
    alternate: bool
    symmetric: bool

    def __str__(self) -> str:
        size = f"n = {self.shape[0]}" if self.symmetric else "{}×{}".format(*self.shape)
        return f"{self.rule.name}{' in turn' * self.alternate} at {size}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Claim:
    """A statement with a predicate that decides it case by case. Made by `@claim`."""

    id: str
    predicate: Predicate
    statement: str
    source: str = ""
    # What it is about, and its hypotheses.
    on: str = "step"
    algo: Sequence[str | Rule] = (DEFAULT,)
    games: str | Kind | Predicate = "rps"
    alternate: bool | str = False
    opponent: str | None = None
    dual: str = "zero"
    eta: str = "constant"
    tiebreak: str | None = None
    given: Mapping[str, Predicate] = field(default_factory=dict)
    since: int = 1
    window: Callable[[int], int] | None = None
    any_state: bool = False
    # Help for `prove` and `audit`.
    invariant: Predicate | None = None
    using: Sequence["Claim"] = ()
    hints: Callable[..., Iterable[Hint]] | None = None
    contrary: str | None = None
    coq: str | None = None
    examples: Sequence[Run] = ()
    # For the report.
    expect: str | None = None
    main: bool = False
    flaw: str | None = None
    latex: str | None = None
    remark: str | None = None

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w.-]{0,99}", self.id):
            raise InputError(
                f"the id {quote(self.id)} may hold only letters, digits, - _ and ., "
                "and may not start with - or ."
            )
        several = isinstance(self.algo, Iterable) and not isinstance(self.algo, str)
        object.__setattr__(self, "algo", tuple(self.algo) if several else (self.algo,))
        self._check_values()
        self._check_helps()
        self._check_that_options_fit()

    def _check_values(self) -> None:
        for name, known in _CHOICES.items():
            if (value := getattr(self, name)) not in known:
                choices = ", ".join(str(choice) for choice in known if choice is not None)
                raise InputError(f"{name} is {quote(value)}; choose from {choices}")
        if not self.rules or not self.kind:
            raise InputError("algo names at least one algorithm")
        for name in ("statement", "source", "latex", "remark", "contrary", "coq"):
            if not isinstance(getattr(self, name) or "", str):
                raise InputError(f"{name} must be text")
        if not isinstance(self.given, Mapping) or not all(map(callable, self.given.values())):
            raise InputError(
                'given maps each hypothesis\'s name to a function: {"name": lambda g: …}'
            )
        if not isinstance(self.since, int) or self.since < 0:
            raise InputError("since is the first round that the claim speaks of: 0 or more")

    def _check_helps(self) -> None:
        if not all(isinstance(lemma, Claim) for lemma in self.using):
            raise InputError("using takes claims, not their ids")
        for lemma in self.using:
            if not lemma.covers(self):
                raise InputError(f"{lemma.id} is not about every run that {self.id} is about")
        if not all(isinstance(example, Run) for example in self.examples):
            raise InputError("examples takes runs, as made by exactplay.run")

    def _check_that_options_fit(self) -> None:
        misplaced = {
            "since": self.on != "step" and self.since != 1,
            "any_state": self.on != "step" and self.any_state,
            "window": self.on != "phase" and self.window is not None,
            "tiebreak": self.on == "game" and self.tiebreak is not None,
            "opponent": self.on not in ("step", "phase") and self.opponent is not None,
        }
        for name in (name for name, used in misplaced.items() if used):
            raise InputError(f"{name} has no meaning for a claim with on={self.on!r}")
        for rule in self.rules if self.opponent else ():
            if read := rule.typical.reads_of_the_other - {"y"}:
                lacked = f"the other player's memory {min(read)}, which an opponent need not have"
                raise InputError(f"{rule.name} reads {lacked}")
        if self.any_state and self.invariant:
            raise InputError("an invariant describes runs, so a claim about any state has none")

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules that it is about."""
        return tuple(map(read_rule, self.algo))

    @cached_property
    def kind(self) -> Kind:
        """The games that it is about."""
        return read_kind(self.games)

    def refresh(self) -> None:
        """Take in changes to the variables that its rules and its family of games read."""
        for rule in self.rules:
            rule.refresh()
        for lemma in self.using:
            lemma.refresh()
        if callable(self.games):
            vars(self).pop("kind", None)

    @property
    def orders(self) -> tuple[bool, ...]:
        """The values of `alternate` that it is about."""
        return (False, True) if self.alternate == "any" else (bool(self.alternate),)

    def is_symmetric(self, alternate: bool) -> bool:
        """Whether, under this order of moves, it is about symmetric learning alone."""
        return self.kind.symmetric and not alternate and not self.opponent

    def window_size(self, n: int) -> int:
        """How many consecutive phases it looks at."""
        return max(1, call(self.window, n, then=int)) if self.window else 1

    def frames(self, n: int) -> list[Frame]:
        """The cases in which the longer side of the game is n."""
        rules, orders = (
            (self.rules[:1], [False]) if self.on == "game" else (self.rules, self.orders)
        )
        return [
            Frame(rule, shape, order, self.is_symmetric(order))
            for shape in self.kind.shapes(n)
            for rule in rules
            for order in orders
        ]

    @property
    def hidden(self) -> frozenset[str]:
        """The column player's quantities that it cannot speak of."""
        return _OF_A_LEARNER if self.opponent else frozenset()

    def setting(self, stage: Stage) -> Setting:
        """What its hypotheses are called on."""
        return GameOnly(stage) if self.on == "game" else Setting(stage)

    @property
    def printed(self) -> bool:
        """Whether this is a statement as a paper prints it, rather than one that should stand."""
        return self.id.endswith(".printed")

    @property
    def finite(self) -> bool:
        """Whether a finite run could refute it."""
        return self.on in ("step", "phase", "game") and not self.contrary

    def game_words(self) -> str:
        """Its kind of game, and of learning."""
        symmetric = self.on != "game" and self.orders == (False,) and self.is_symmetric(False)
        return "symmetric learning on " * symmetric + self.kind.one

    def hypotheses(self) -> list[str]:
        """The hypotheses in words."""
        if self.on in ("identity", "game"):
            return [self.game_words(), *self.given] * (self.on == "game")
        words = [" or ".join(rule.name for rule in self.rules), self.game_words()]
        words += {True: ["moves in turn"], "any": ["moves at once or in turn"]}.get(
            self.alternate, []
        )
        words += ["any opponent"] * bool(self.opponent)
        words += ["any y⁰"] * (self.dual == "any")
        words += [f"the tiebreak {self.tiebreak}"] * bool(self.tiebreak)
        if self.eta != "any" and any(rule.has_stepsize for rule in self.rules):
            words.append("a constant η" if self.eta == "constant" else "η = 1/√T")
        return [*words, *self.given]

    def covers(self, user: "Claim") -> bool:
        """Whether it looks as if it were about all of `user`'s runs. No verdict rests on this."""
        if not self.finite or not user.kind.is_within(self.kind):
            return False
        return self.on == "game" or (
            user.on != "game"
            and self.on in ("step", user.on)
            and all(any(ours.is_same(rule) for ours in self.rules) for rule in user.rules)
            and all(
                order in self.orders and self.is_symmetric(order) <= user.is_symmetric(order)
                for order in user.orders
            )
            and self.opponent in (ANY, user.opponent)
            and self.dual in ("any", user.dual)
            and self.any_state >= user.any_state
            and self.tiebreak in (None, user.tiebreak)
            and self.eta in ("constant", "any", user.eta)
        )

    def moved_to(self, user: "Claim", frame: Frame) -> "Claim":
        """The same statement about one frame of a claim that uses it, and that claim's games."""
        using = [lemma.moved_to(user, frame) for lemma in self.using]
        if self.on == "game":
            return replace(self, games=user.kind, using=using)
        return replace(
            self,
            games=user.kind,
            using=using,
            algo=[frame.rule],
            alternate=frame.alternate,
            opponent=user.opponent,
            dual=user.dual,
            eta=user.eta,
            tiebreak=user.tiebreak,
        )

    def __repr__(self) -> str:
        return f"<Claim {self.id}>"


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
        name = id or getattr(predicate, "__name__", "claim").replace("_", "-")
        statement = " ".join((inspect.getdoc(predicate) or name).split())
        return Claim(**{"id": name, "predicate": predicate, "statement": statement, **options})

    return decorate


def view_of(on: str, stage: Stage, window: int = 1, ahead: int = MOST_AHEAD) -> Setting:
    """What a predicate on a `step`, a `phase` or a `game` is called on."""
    return (
        State(stage, ahead)
        if on == "step"
        else Phase(stage, window)
        if on == "phase"
        else GameOnly(stage)
    )
