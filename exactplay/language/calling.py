"""Calling a user's function: mistakes point to their line, and none of ours can be swallowed."""

import builtins
import dis
import pickle
import random
import sys
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import pairwise
from types import BuiltinMethodType, CodeType, FunctionType, MethodType
from typing import Any, TypeVar

from exactplay.language.terms import WALK, Term, Truth
from exactplay.language.unknown import ESCAPED, Unfollowed
from exactplay.language.vocabulary import all_of, any_of, maximum, minimum
from exactplay.support.errors import InputError, Undecided, describe

Outcome = TypeVar("Outcome")


def call(function: Any, use: Callable[[], Outcome], when: str = "") -> Outcome:
    """Use a user's function, and report any mistake in it at their line."""
    token, printing = ESCAPED.set(None), sys.stdout
    sys.stdout = sys.stderr  # what it prints must not spoil a JSON document
    try:
        if line := _identity_test(_innermost(function)):
            raise Unfollowed(f"{line}: `is` cannot tell whether a comparison holds; leave it out")
        try:
            outcome = use()
            if swallowed := ESCAPED.get():
                raise swallowed
            return outcome
        except (Exception, SystemExit) as raised:
            error = ESCAPED.get() or raised
            if isinstance(error, Unfollowed):
                raise type(error)(f"{place(function, error)}{when}: {error}") from None
            if isinstance(error, Undecided | MemoryError):
                raise error from None
            raise InputError(f"{place(function, error)}{when}: {describe(error)}") from error
    finally:
        sys.stdout = printing
        ESCAPED.reset(token)


def place(function: Any, error: BaseException | None = None) -> str:
    """The deepest line of the user's own file that the error passed through."""
    code = _innermost(function) and _innermost(function).__code__
    if code is None:
        return repr(function)
    frames = traceback.extract_tb(error.__traceback__) if error else []
    lines = [frame.lineno for frame in frames if frame.filename == code.co_filename]
    return f"{code.co_filename}, line {lines[-1] if lines else code.co_firstlineno}"


def _innermost(function: Any) -> Any:
    while isinstance(function, partial) or hasattr(function, "__wrapped__"):
        function = function.func if isinstance(function, partial) else function.__wrapped__
    return function if isinstance(function, FunctionType) else None


@lru_cache(maxsize=4096)
def _identity_test(function: FunctionType | None) -> str | None:
    """Where it, or a helper beside it, asks `… is True`: no object can intercept that."""
    for code in (code for helper in _with_helpers(function) for code in _codes(helper)):
        for first, second in pairwise(dis.get_instructions(code)):
            if second.opname == "IS_OP" and type(first.argval) is bool:
                return f"{code.co_filename}, line {second.positions and second.positions.lineno}"
    return None


def remembered(function: Any) -> list[Any]:
    """A snapshot of the variables and random generators that it and its helpers can change."""
    outside = (
        value for helper in _with_helpers(_innermost(function)) for value in _outside(helper)
    )
    return [*map(_snapshot, outside)]


def _snapshot(value: Any) -> Any:
    if isinstance(value, list | dict | set | deque):
        return id(value), *map(id, value.values() if isinstance(value, dict) else value)
    source = value.__self__ if isinstance(value, MethodType | BuiltinMethodType) else value
    if source is random or type(source) is random.Random:
        return source.getstate()
    if numpy_random := sys.modules.get("numpy.random"):
        if source is numpy_random or source is sys.modules["numpy"]:
            return pickle.dumps(numpy_random.get_state())
        if isinstance(source, numpy_random.Generator | numpy_random.RandomState):
            return pickle.dumps(source)
    return id(value)


def _with_helpers(function: FunctionType | None) -> list[FunctionType]:
    found = [function] if function else []
    for user in found:
        for value in _outside(user):
            beside = isinstance(value, FunctionType) and value.__globals__ is user.__globals__
            found += [value] * (beside and value not in found)
    return found


def _codes(function: FunctionType) -> list[CodeType]:
    codes = [function.__code__]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return codes


def _outside(function: FunctionType) -> Iterator[Any]:
    yield from (*(function.__defaults__ or ()), *vars(function).values())
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            yield cell.cell_contents
    for code in _codes(function):
        yield from map(function.__globals__.get, code.co_names)


def _extreme(plain: Callable[..., Any], recorded: Callable[..., Term]) -> Callable[..., Any]:
    def either(*values: Any, **options: Any) -> Any:
        items = list(values[0]) if len(values) == 1 else values
        kinds = set(map(type, items))
        if options or Term not in kinds or Truth in kinds or WALK.get() is None:
            return plain(items, **options)
        return recorded(items)

    return either


def _quantifier(plain: Callable[..., Any], recorded: Callable[..., Truth]) -> Callable[..., Any]:
    def either(conditions: Any) -> Any:
        unknown = []
        for item in conditions:
            if type(item) is Truth:
                unknown.append(item)
            elif bool(item) is not plain(()):
                return bool(item)
        return recorded(unknown) if unknown else plain(())

    return either


_UNBRANCHING = {"max": _extreme(max, maximum), "min": _extreme(min, minimum)}
_UNBRANCHING |= {"all": _quantifier(all, all_of), "any": _quantifier(any, any_of)}


@lru_cache(maxsize=4096)
def _sets_globals(function: FunctionType) -> bool:
    return any(
        i.opname == "STORE_GLOBAL" for code in _codes(function) for i in dis.get_instructions(code)
    )


def unbranching(function: Callable[..., Outcome]) -> Callable[..., Outcome]:
    """The function with max, min, all and any recorded whole, which spares most of its paths."""
    if not isinstance(function, FunctionType) or _sets_globals(function):
        return function
    names = function.__globals__ | {"__builtins__": vars(builtins) | _UNBRANCHING}
    twin = FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)
    twin.__kwdefaults__ = function.__kwdefaults__
    return twin
