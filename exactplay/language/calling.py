"""Calling a user's function: it must be pure, mistakes point to its line, and no float slips in."""

import builtins
import dis
import sys
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache, partial, reduce
from itertools import pairwise
from operator import add
from types import CellType, CodeType, FunctionType
from typing import Any, TypeVar

from exactplay.language import floats
from exactplay.language.escapes import ESCAPED, Unfollowed, escaped
from exactplay.language.paths import known
from exactplay.language.sources import OPERAND, nested_codes
from exactplay.language.state import Surroundings, global_names, is_library, line_of
from exactplay.language.terms import Term, Truth
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import all_of, any_of, maximum, minimum, total
from exactplay.support.errors import InputError, Undecided, describe

Outcome = TypeVar("Outcome")
Function = Callable[..., Any]


class Impure(InputError):
    """A user's function does not always give the same answer to the same question."""

    def __init__(self, place: str, what: str = "") -> None:
        advice = (
            "a rule may not draw at random or remember outside its `memory`, and a claim speaks of "
            "other rounds by s.next and s.sum"
        )
        super().__init__(f"{place}: {what}; {advice}" if what else place)


class UserFunction:
    """A user's function as it stands now. `constants` are values that it will be given."""

    def __init__(self, function: Function, constants: object = None) -> None:
        self.function, self._constants, self._typed = function, constants, floats.Typed()
        inner = _innermost(function)
        self._home = inner.__globals__.get("__name__") if inner else type(function).__module__
        self._twins: dict[FunctionType, FunctionType] = {}
        self._namespaces: dict[int, dict[str, object]] = {}
        reach = Surroundings((function, constants), self._home)
        self._has_floats = bool(reach.floats) or any(
            floats.may_round(helper.__code__) for helper in reach.functions
        )
        codes = [helper.__code__ for helper in reach.functions]
        self._typed.admit(reach.floats, codes, reach.files)
        self._twin = self._twinned(function)
        self._misuse = next(
            filter(None, (_identity_test(f.__code__) for f in reach.functions)), None
        )
        self._before = self._surroundings() if reach.functions else None

    def _surroundings(self) -> Surroundings:
        return Surroundings((self._twin, self._constants), self._home)

    def has_changed(self) -> bool:
        """Whether something that it reads has been changed since it was taken up."""
        return bool(self._change())

    def _change(self) -> tuple[FunctionType | None, str] | None:
        if not self._before:
            return None
        if not (change := (now := self._surroundings()).change_since(self._before)):
            self._before = now  # which has what caches have gained
        return change

    def __call__(self, *arguments: object, **named: object) -> Any:
        """Call it, within `use`."""
        try:
            return self._twin(*arguments, **named)
        finally:
            if change := self._change():
                owner, name = change
                at = owner and f"{owner.__code__.co_filename}, line {line_of(owner, name)}"
                kept = f"{name} keeps something from one call to the next"
                raise escaped(Impure(at or place(self.function), kept))

    def use(self, work: Callable[[], Outcome], when: str = "") -> Outcome:
        """Do some work that calls it, and report any mistake in it at the user's line."""
        if self._misuse:
            raise Unfollowed(
                f"{self._misuse}: `is` cannot tell whether a comparison holds; leave it out"
            )
        tokens, printing = (ESCAPED.set(None), floats.TYPED.set(self._typed)), sys.stdout
        sys.stdout = sys.stderr  # what it prints must not spoil a JSON document
        try:
            outcome = work()
            if swallowed := ESCAPED.get():
                raise swallowed
            return outcome
        except (Exception, SystemExit) as raised:
            error = ESCAPED.get() or raised
            if isinstance(error, Unfollowed):
                raise type(error)(f"{place(self.function, error)}{when}: {error}") from None
            if isinstance(error, Undecided | MemoryError | Impure):
                raise error from None
            raise InputError(f"{place(self.function, error)}{when}: {describe(error)}") from error
        finally:
            sys.stdout = printing
            ESCAPED.reset(tokens[0])
            floats.TYPED.reset(tokens[1])

    def _twinned(self, value: Any) -> Any:
        """The function and its helpers with exact arithmetic, and with `max` and the like whole."""
        if isinstance(value, partial):
            return partial(self._twinned(value.func), *value.args, **value.keywords)
        if not isinstance(value, FunctionType):
            return value
        if is_library(value.__globals__.get("__name__"), self._home):
            return value
        if value not in self._twins:
            self._make_twin(value)
        return self._twins[value]

    def _make_twin(self, function: FunctionType) -> None:
        code, outside = function.__code__, function.__globals__
        if id(outside) not in self._namespaces:
            self._namespaces[id(outside)] = outside | {"__builtins__": _BUILTINS}
        names, cells = self._namespaces[id(outside)], function.__closure__ or ()
        own = tuple(CellType() if _holds_a_function(cell) else cell for cell in cells)
        exact = self._typed.exact_code(code) if self._has_floats else code
        twin = self._twins[function] = FunctionType(exact, names, None, function.__defaults__, own)
        twin.__kwdefaults__, twin.__dict__ = function.__kwdefaults__, vars(function)
        for cell, copy in zip(cells, own, strict=True):
            if copy is not cell:
                copy.cell_contents = self._twinned(cell.cell_contents)
        names |= {
            name: self._twinned(outside[name]) for name in global_names(code) if name in outside
        }


def call(function: Function, *arguments: object, then: Callable[[Any], Outcome]) -> Outcome:
    """Call a user's function once, and read what it gives."""
    user = UserFunction(function)
    return user.use(lambda: then(user(*arguments)))


def place(function: object, error: BaseException | None = None) -> str:
    """The deepest line of the user's own file that the error passed through."""
    if (inner := _innermost(function)) is None:
        return repr(function)
    code, frames = inner.__code__, traceback.extract_tb(error.__traceback__) if error else []
    lines = [frame.lineno for frame in frames if frame.filename == code.co_filename]
    return f"{code.co_filename}, line {lines[-1] if lines else code.co_firstlineno}"


def _innermost(function: Any) -> FunctionType | None:
    while isinstance(function, partial) or hasattr(function, "__wrapped__"):
        function = function.func if isinstance(function, partial) else function.__wrapped__
    return function if isinstance(function, FunctionType) else None


def _holds_a_function(cell: CellType) -> bool:
    with suppress(ValueError):
        return isinstance(cell.cell_contents, FunctionType)
    return False


def _identity_test(code: CodeType) -> str | None:
    """Where some code asks `… is True`: no object can intercept that."""
    return ((line := _line_of_identity_test(code)) and f"{code.co_filename}, line {line}") or None


@lru_cache(maxsize=4096)
def _line_of_identity_test(code: CodeType) -> int | None:
    for inner in nested_codes(code):
        for first, second in pairwise(dis.get_instructions(inner)):
            if second.opname == "IS_OP" and type(first.argval) is bool:
                return second.positions.lineno if second.positions else inner.co_firstlineno
    return None


def _extreme(plain: Function, recorded: Callable[..., Term]) -> Function:
    def either(*values: Any, **options: object) -> object:
        if len(values) == 1 and type(values[0]) is Vector and not options:
            return recorded(*values)
        items = list(values[0]) if len(values) == 1 else values
        kinds = set(map(type, items))
        return (
            plain(items, **options)
            if options or Term not in kinds or Truth in kinds
            else recorded(items)
        )

    return either


def _sum(values: Iterable[object], start: Any = 0) -> object:
    items = values if isinstance(values, Vector | range) else list(values)
    is_whole = type(items) is Vector or (items and all(type(item) is Term for item in items))
    if not is_whole:
        return reduce(partial(floats.exactly, "add", add), items, start)
    return total(items) if type(start) is int and not start else start + total(items)


def _quantifier(decisive: bool, recorded: Callable[..., Truth]) -> Function:
    def either(conditions: Iterable[object]) -> object:
        unknown = []
        for item in conditions:
            if type(item) is Truth and known(item._node) is None:
                unknown.append(item)
            elif bool(item) is decisive:
                return decisive
        return recorded(unknown) if unknown else not decisive

    return either


# Recording these whole spares a function most of its paths.
_BUILTINS = vars(builtins) | {
    **{"max": _extreme(max, maximum), "min": _extreme(min, minimum), "sum": _sum},
    **{"all": _quantifier(False, all_of), "any": _quantifier(True, any_of)},
    **floats.EXACT_BUILTINS,
    OPERAND: floats.Operand,
}
