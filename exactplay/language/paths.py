"""Following plain Python on unknown numbers, by running it once for each way it can branch."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exactplay.language.terms import TRUE, WALK, Term, Truth, connect
from exactplay.language.unknown import ESCAPED, UNKNOWN, NotSymbolic, escaped
from exactplay.support.errors import Undecided

MOST_PATHS = 4000
_DEEPEST = 150


class Shapes:
    """Numbers the records that it is shown, giving equal numbers to those made alike."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._seen: dict[int, tuple[Any, int]] = {}
        self._tuples: dict[int, tuple[Any, Any]] = {}

    def of(self, node: Any) -> Any:
        """The number of a Term or Truth, or of a tuple of them."""
        if isinstance(node, tuple):
            if id(node) not in self._tuples:
                self._tuples[id(node)] = node, tuple([self.of(part) for part in node])
            return self._tuples[id(node)][1]
        if type(node) not in (Term, Truth):
            # An index must not pass for the number of a record.
            return (
                node if isinstance(node, str) else f"#{node if isinstance(node, int) else id(node)}"
            )
        if id(node) not in self._seen:
            if node._op in ("number", "constant"):
                shape: Hashable = (node._op, str(node._value))
            elif node._op == "variable" or (node._op == "round" and not node._args):
                shape = id(node)
            else:
                shape = (node._op, self.of(node._args))
            self._seen[id(node)] = node, self._numbers.setdefault(shape, len(self._numbers))
        return self._seen[id(node)][1]


class Path(NamedTuple):
    """One way through a function: when it is taken, and what it returns or raises."""

    condition: Truth
    outcome: Any
    error: Exception | None


@dataclass
class Expedition:
    """What all the paths of one recording share. `faults` say when it would raise on a run."""

    left: int = MOST_PATHS
    faults: list[Truth] = field(default_factory=list)
    shapes: Shapes = field(default_factory=Shapes)


class _Walk:
    """One run of a function, which takes the scripted branches and then the first of each."""

    def __init__(
        self, expedition: Expedition, outer: "_Walk | None", premise: Truth, script: list[int]
    ) -> None:
        self.expedition, self.script = expedition, script
        self.around: list[Truth] = [*outer.around, *outer.taken, premise] if outer else [premise]
        self.decided: dict[Hashable, int] = dict(outer.decided) if outer else {}
        self.taken: list[Truth] = []
        self.untried: list[list[int]] = []

    def choose(self, options: Sequence[Truth]) -> int:
        """The index of one of some conditions, of which exactly one holds."""
        key = self.expedition.shapes.of(tuple(options))
        if key not in self.decided:
            if (depth := len(self.taken)) == len(self.script):
                self.expedition.left -= len(options) - 1
                if self.expedition.left < 0 or depth > _DEEPEST:
                    advice = "use implies, all_of, any_of, where, maximum and minimum"
                    raise escaped(NotSymbolic(f"it branches in too many ways; {advice}"))
                self.untried += [[*self.script, i] for i in range(len(options) - 1, 0, -1)]
                self.script.append(0)
            self.decided[key] = self.script[depth]
            self.taken.append(options[self.script[depth]])
        return self.decided[key]

    def fails_if(self, condition: Truth) -> None:
        """Note that on a run, the function would raise here if the condition held."""
        if condition._value is not False:
            self.expedition.faults.append(connect("all", [*self.around, *self.taken, condition]))


def explore(
    function: Callable[[], Any], premise: Truth = TRUE, expedition: Expedition | None = None
) -> list[Path]:
    """Every path of a function that is called only under the premise.

    Without an expedition of its own, this is part of the recording that is under way.
    """
    outer = None if expedition else WALK.get()
    expedition = expedition or (outer.expedition if outer else Expedition())
    scripts: list[list[int]] = [[]]
    paths = []
    while scripts:
        walk = _Walk(expedition, outer, premise, scripts.pop())
        token, outcome, error = WALK.set(walk), None, None
        try:
            outcome = function()
        except Exception as raised:
            if isinstance(raised, Undecided | MemoryError) or ESCAPED.get():
                raise
            error = raised
            walk.fails_if(TRUE)
        finally:
            WALK.reset(token)
        paths.append(Path(connect("all", walk.taken) if walk.taken else TRUE, outcome, error))
        scripts += walk.untried
    return paths


def choose(options: Sequence[Truth]) -> int:
    """The index of the one condition that holds, which for unknowns is each in turn."""
    possible = [i for i, option in enumerate(options) if option._value is not False]
    certain = [i for i in possible if options[i]._value is True]
    if certain or len(possible) == 1:
        return (certain or possible)[0]
    if (walk := WALK.get()) is None:
        raise escaped(NotSymbolic("an action is needed where none is known"))
    return int(possible[walk.choose([options[i] for i in possible])])


def merged(paths: Sequence[Path], number: Callable[[Path], Term]) -> Term:
    """One number that is what each path gives, when that path is taken."""
    half = len(paths) // 2
    if not half:
        return number(paths[0])
    # Halving keeps the depth small; the first half's conditions guard what it computes.
    first, rest = merged(paths[:half], number), merged(paths[half:], number)
    taken = paths[0].condition if half == 1 else connect("any", [p.condition for p in paths[:half]])
    return Term(UNKNOWN, "ite", (taken, first, rest))
