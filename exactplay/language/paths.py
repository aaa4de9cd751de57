"""Following plain Python: one way where the numbers are known, and else each way it can branch."""

import sys
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import FrameType
from typing import Generic, NamedTuple, TypeVar

from exactplay.language.escapes import ESCAPED, NotSymbolic, escaped
from exactplay.record.evaluate import Evaluation, Value
from exactplay.record.tree import FAULT, SILENT, TRUE, ZERO, Node, entries, make, speaks
from exactplay.support.errors import Undecided

MOST_PATHS = 4000
_DEEPEST = 150
# How an operation's last argument must not compare with 0.
_UNDEFINED = {"/": "==", "//": "==", "log": "<=", "sqrt": "<", "normalise": "<"}
Outcome = TypeVar("Outcome")


class Branch(NamedTuple):
    """A truth that plain Python acted on. A `pin` only says which value was taken out."""

    truth: Node
    pin: bool = False


@dataclass
class Recording:
    """What all the paths of one call share. With `values`, each node is evaluated as it is made."""

    values: Evaluation | None = None
    paths_left: int = MOST_PATHS
    # When the function would raise on a run, and the operation that would, if it is one.
    faults: list[tuple[Node, Node | None]] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    # Where it first read the number of actions or a single entry, and so came to be for one size.
    sized_at: str | None = None
    # Whether it has taken a norm, so that products and comparisons must be searched for roots.
    has_norms: bool = False
    constants: Evaluation = field(default_factory=Evaluation)


@dataclass(frozen=True)
class Path(Generic[Outcome]):
    """One way through a function: when it is taken, and what it returns or raises."""

    condition: Node
    outcome: Outcome | None
    error: Exception | None


class _Walk:
    """One run of a function, which takes the scripted branches and then the first of each."""

    def __init__(
        self, recording: Recording, outer: "_Walk | None", premise: Node, script: list[int]
    ) -> None:
        self.recording, self.script = recording, script
        self.around: list[Node] = [*outer.around, *outer.taken, premise] if outer else [premise]
        self.decided: dict[tuple[Node, ...], int] = dict(outer.decided) if outer else {}
        self.taken: list[Node] = []
        self.untried: list[list[int]] = []

    def choose(self, options: tuple[Node, ...]) -> int:
        if options not in self.decided:
            if (depth := len(self.taken)) == len(self.script):
                self.recording.paths_left -= len(options) - 1
                if self.recording.paths_left < 0 or depth > _DEEPEST:
                    advice = "use implies, all_of, any_of, where, maximum and minimum"
                    raise escaped(NotSymbolic(f"it branches in too many ways; {advice}"))
                self.untried += [[*self.script, i] for i in range(len(options) - 1, 0, -1)]
                self.script.append(0)
            self.decided[options] = self.script[depth]
            self.taken.append(options[self.script[depth]])
        return self.decided[options]

    def fails_if(self, condition: Node, operation: Node | None = None) -> None:
        if known(condition) is not False:
            reached = [part for part in (*self.around, *self.taken) if part is not TRUE]
            when = connect("all", [*reached, condition])
            self.recording.faults.append((when, operation))


_WALK: ContextVar[_Walk | None] = ContextVar("walk", default=None)


def recording() -> Recording | None:
    """The recording that is under way."""
    return walk.recording if (walk := _WALK.get()) else None


def known(node: Node) -> Value:
    """A node's value as far as the recording under way knows it, or None."""
    if (walk := _WALK.get()) is None:
        return node.data if node.op == "constant" else True if node is SILENT else None
    values = walk.recording.values or (walk.recording.constants if node.is_constant else None)
    try:
        return values(node) if values else None
    except Undecided as error:
        raise escaped(error) from None


def seen(node: Node) -> Node:
    """Take in a node that the function has just made, so that an error is raised at its line."""
    if (walk := _WALK.get()) and known(node) is None and node.op in _UNDEFINED:
        last = node.args[-1]
        tests = (make(_UNDEFINED[node.op], (part, ZERO)) for part in entries(last) or [last])
        walk.fails_if(connect("any", tests), node)
    return node


def fails_if(condition: Node) -> None:
    """Note that on a run, the function would raise here if the condition held."""
    if walk := _WALK.get():
        walk.fails_if(condition)


def note_branch(truth: Node, pin: bool = False) -> None:
    """Record a truth that steered the function, so that a certificate can state it."""
    if (walk := _WALK.get()) and not truth.is_constant:
        walk.recording.branches.append(Branch(truth, pin))


def note_norm() -> None:
    """Record that the function has taken a norm."""
    if walk := _WALK.get():
        walk.recording.has_norms = True


def has_norms() -> bool:
    """Whether it has."""
    return bool((walk := _WALK.get()) and walk.recording.has_norms)


def note_one_size() -> None:
    """Record that the function has depended on the number of actions."""
    if (walk := _WALK.get()) and walk.recording.sized_at is None:
        walk.recording.sized_at = _users_line()


def _users_line() -> str:
    """The line of the user's function that is being run; empty if none of it is."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code is not explore.__code__:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if package not in ("exactplay", "numpy", "functools"):
            return f"{frame.f_code.co_filename}, line {frame.f_lineno}"
        frame = frame.f_back
    return ""


def connect(op: str, conditions: Iterable[Node]) -> Node:
    """`all` or `any` of the conditions. A result that one of them settles keeps only that one."""
    decisive, parts, vacuous = op == "any", [], None
    for part in conditions:
        if (value := known(part)) is not None and value == decisive:
            if not decisive or known(speaks(part)):
                return part
            vacuous = part  # true, but a later part may also say something
        parts.append(part)
    if vacuous and all(known(part) is not None for part in parts):
        return vacuous
    return seen(make(op, tuple(parts)))


def explore(
    function: Callable[[], Outcome], premise: Node = TRUE, own: Recording | None = None
) -> list[Path[Outcome]]:
    """Every path of a function that is called only under the premise.

    Without a recording of its own, this is part of the one that is under way.
    """
    outer = None if own else _WALK.get()
    shared = own or (outer.recording if outer else Recording())
    scripts: list[list[int]] = [[]]
    paths = []
    while scripts:
        walk = _Walk(shared, outer, premise, scripts.pop())
        token, outcome, error = _WALK.set(walk), None, None
        try:
            outcome = function()
        except Exception as raised:
            if isinstance(raised, Undecided | MemoryError) or ESCAPED.get():
                raise
            error = raised
            walk.fails_if(TRUE)
        finally:
            _WALK.reset(token)
        paths.append(Path(make("all", tuple(walk.taken)) if walk.taken else TRUE, outcome, error))
        scripts += walk.untried
    return paths


def outcomes(paths: Sequence[Path[Outcome]]) -> list[Outcome]:
    """What the paths that do not raise give. If all raise, so does this."""
    found = [path.outcome for path in paths if path.outcome is not None]
    if not found:
        raise next(path.error for path in paths if path.error)
    return found


def choose(options: Sequence[Node]) -> int:
    """The index of the one condition that holds, which for unknowns is each in turn."""
    values = [*map(known, options)]
    possible = [i for i, value in enumerate(values) if value is None or value]
    if any(values) or len(possible) == 1:
        return next((i for i in possible if values[i]), possible[0])
    if (walk := _WALK.get()) is None:
        raise escaped(NotSymbolic("a branch needs a particular number; keep to arithmetic on it"))
    return possible[walk.choose(tuple([options[i] for i in possible]))]


def merged(paths: Sequence[Path[Outcome]], part: Callable[[Outcome], Node]) -> Node:
    """One node that is this part of each path's outcome, when that path is taken."""
    half = len(paths) // 2
    if not half:
        return FAULT if paths[0].outcome is None else part(paths[0].outcome)
    # Halving keeps the depth small; the first half's conditions guard what it computes.
    taken = make("any", tuple([path.condition for path in paths[:half]]))
    return make("where", (taken, merged(paths[:half], part), merged(paths[half:], part)))
