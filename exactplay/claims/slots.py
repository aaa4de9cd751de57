"""Records with named slots where a round's numbers go, and filling those slots in."""

import operator
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from exactplay.claims.game_kinds import Kind, Shape
from exactplay.claims.views import Point, State, World
from exactplay.language import primitives, vocabulary
from exactplay.language.calling import unbranching
from exactplay.language.paths import Expedition, choose, explore, merged
from exactplay.language.terms import RELATIONS, WALK, Term, Truth, leaf, not_, term
from exactplay.language.unknown import UNKNOWN, Unfollowed
from exactplay.language.vectors import Matrix, Vector
from exactplay.language.vocabulary import all_of
from exactplay.rules.rule import Rule
from exactplay.support.errors import InputError

_FAULT = Term(UNKNOWN, "fault", ())


class SlotWorld:
    """A setting of which only the shape and the rule are known."""

    def __init__(self, shape: Shape, rule: Rule, kind: Kind, weighted: bool, energy: bool) -> None:
        (self.n, self.n2), self.algo, self.parameters = shape, rule.name, kind.names
        self.memory = [rule.memory_lengths(*sizes) for sizes in (shape, shape[::-1])]
        self.weighted, self.energy = weighted, energy
        self._known: dict[str, Any] = {}

    def read(self, name: str) -> Any:
        """A slot, or a vector or matrix of them."""
        if name not in self._known:
            self._known[name] = self._slots(name)
        return self._known[name]

    def _slots(self, name: str) -> Any:
        if name in ("A", "B"):
            return Matrix(_slots(self.n2, name, i + 1) for i in range(self.n))
        if name.partition("_")[0] in ("a", "b") and not self.weighted:
            raise TypeError(f"{name} needs an RPS game; declare games='rps', or use A")
        if name == "first_energy":
            require_energy(self)
        vectors = ("a", "b", "start", "dual", "first_y", "equilibrium")
        size = self.n2 if name.endswith("2") else self.n
        return _slots(size if name.removesuffix("2") in vectors else None, *name.split(":"))

    def payoffs(self, against: Vector, player: int) -> Vector:
        """Slots for a product with the payoffs."""
        size = self.n2 if player else self.n
        return primitives.entries("payoffs2" if player else "payoffs", against, [UNKNOWN] * size)

    def step(self, x: Vector) -> Vector:
        """ηA·x."""
        return Vector(self.payoffs(x, 0) * self.read("eta"))


def require_energy(world: Any) -> None:
    """Refuse a slot for an energy that the rule does not have."""
    if not getattr(world, "energy", True):
        raise InputError(f"{world.algo} has no energy; maximum(y) may be what is meant")


def _slots(size: int | None, *place: Any) -> Any:
    if size is None:
        return leaf(UNKNOWN, *place)
    return Vector(leaf(UNKNOWN, *place, i + 1) for i in range(size))


class SlotPoint:
    """A round of which nothing is known: `offset` rounds after the one that is called `name`."""

    def __init__(self, world: World, name: str = "r", offset: int = 0) -> None:
        self.world, self.name, self.offset = world, name, offset
        self.round = Term(
            UNKNOWN, "round", (f"{name} + {offset}" if offset else name, offset, name)
        )
        self.known: dict[str, Any] = {"t": self.round}
        self._next: SlotPoint | None = None

    def read(self, name: str) -> Any:
        """A slot, or a vector of them. An action is each one in turn, and then None."""
        if name in self.known:
            return self.known[name]
        if name.startswith("action"):
            x = self.read(name.replace("action", "x"))
            action = choose([*(p == 1 for p in x), all_of(p != 1 for p in x)])
            return action if action < len(x) else None
        kind, _, detail = name.partition(":")
        size = self.world.n2 if kind.endswith("2") else self.world.n
        length = size if kind.removesuffix("2") in ("x", "y", "played") else None
        if kind.startswith("memory"):
            length = self.world.memory[-1 if kind.endswith("2") else 0][detail]
        if kind.removesuffix("2") in ("energy", "base_energy", "rises"):
            require_energy(self.world)
        self.known[name] = _slots(length, kind, *filter(None, [detail]), self.round)
        return self.known[name]

    def following(self) -> "SlotPoint":
        """The round after."""
        self._next = self._next or type(self)(self.world, self.name, self.offset + 1)
        return self._next

    def running(self, kind: str, summand: Term) -> Term:
        """A slot for a running sum."""
        if kind != "sum" and not self.offset and (walk := WALK.get()) is not None:
            walk.fails_if(self.round == 0)
        return Term(UNKNOWN, f"{kind}_before", (self.round, summand))


def summand_of(function: Callable[[State], Any], world: World) -> Term | Vector:
    """The record of what a running sum adds up, with slots for its round r."""
    view = State(world, SlotPoint(world), ahead=1)
    paths = explore(partial(unbranching(function), view), expedition=Expedition())
    if not (outcomes := [path.outcome for path in paths if not path.error]):
        raise next(path.error for path in paths if path.error)

    def entry(i: int | None) -> Term:
        def of(path: Any) -> Term:
            return _FAULT if path.error else term(path.outcome if i is None else path.outcome[i])

        summand = merged(paths, of)
        for node in nodes(summand):
            if node._op.endswith("_before") or _is_of_another_round(node):
                raise Unfollowed("a running sum can use its own round and the setting, no more")
        return summand

    many = hasattr(outcomes[0], "__iter__")
    return Vector(map(entry, range(len(outcomes[0])))) if many else entry(None)


def _is_of_another_round(node: Any) -> bool:
    if node._op == "round":
        return node._value is not UNKNOWN or node._args[2] != "r"
    return node._op == "leaf" and node._value is not UNKNOWN and type(node._args[0]) is OfRound


class OfRound(str):
    """Marks the name of a quantity that belongs to the round being examined."""


def nodes(root: Any) -> Iterator[Any]:
    """Each Term and Truth in a record, once."""
    seen, waiting = set(), [root]
    while waiting:
        if id(node := waiting.pop()) not in seen:
            seen.add(id(node))
            if isinstance(node, tuple):
                waiting += node
            elif type(node) in (Term, Truth):
                yield node
                waiting += node._args[1:] if node._op == "lazy" else node._args


_WORDS: dict[str, Callable[..., Any]] = {
    **RELATIONS,
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "**": operator.pow},
    **{"/": operator.truediv, "//": operator.floordiv, "neg": operator.neg, "abs": abs},
    **{"max": vocabulary.maximum, "min": vocabulary.minimum, "sum": vocabulary.total},
    **{"exp": vocabulary.exp, "log": vocabulary.log, "sqrt": vocabulary.sqrt},
    **{"not": not_, "integer": vocabulary.is_integer},
}


def filled(record: Any, world: World, point: Point | Mapping[str, Any] | None) -> Any:
    """A record computed afresh, its slots filled from a world and a point, or points by name."""
    done: dict[Any, Any] = {}

    def at(slot: Term) -> Any:
        later: Any = point[slot._args[2]] if type(point) is dict else point
        for _ in range(slot._args[1]):
            later = later.following()
        return later

    def fill(node: Any) -> Any:
        if id(node) not in done:
            done[id(node)] = computed(node) if node._value is UNKNOWN else node
        return done[id(node)]

    def computed(node: Any) -> Any:
        op, args = node._op, node._args
        if op in _WORDS:
            return _WORDS[op](*map(fill, args))
        if op == "leaf":
            rounds = [part for part in args if type(part) is Term]
            name = ":".join(part for part in args if isinstance(part, str))
            if (key := (name, *map(id, rounds))) not in done:
                done[key] = (at(rounds[0]) if rounds else world).read(name)
            value = done[key]
            for index in (part for part in args if type(part) is int):
                value = value[index - 1]
            return value
        if op == "ite" and (test := fill(args[0]))._value is not UNKNOWN:
            return fill(args[1] if test._value else args[2])
        match op:
            case "round":
                return at(node).read("t")
            case "ite":
                return vocabulary.where(*map(fill, args))
            case "all" | "any":
                return (all_of if op == "all" else vocabulary.any_of)(map(fill, args))
            case "implies":
                given = fill(args[0])
                return vocabulary.implies(given, given._value is not False and fill(args[1]))
            case "entry" if args[0].startswith("payoffs"):
                return block(args, partial(world.payoffs, player=-(args[0][-1] == "2")))
            case "entry":
                return block(args, getattr(primitives, args[0]))
            case "variable":
                return node
            case "fault":
                raise Unfollowed(
                    "the function given to a running sum raises an error in some round"
                )
        return at(args[0]).running(op[:3], args[1])

    def block(args: Any, apply: Callable[[Vector], Vector]) -> Term:
        if (key := (args[0], id(args[1]))) not in done:
            done[key] = apply(Vector(map(fill, args[1])))
        entry: Term = done[key][args[2]]
        return entry

    return fill(record)
