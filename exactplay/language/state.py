"""Everything outside itself that a user's function can read or change, however deeply nested."""

import dis
import gc
import io
import operator
import pickle
import random
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from enum import Enum, EnumType
from fractions import Fraction
from functools import cached_property, lru_cache
from queue import SimpleQueue
from types import CodeType, FunctionType, GeneratorType, ModuleType
from typing import Any

from exactplay.language.sources import nested_codes

_PLAIN = frozenset({int, str, bytes, bool, Fraction, type(None), range, complex})
# The libraries whose objects hold their users' data. Those of others keep caches of their own.
_CONTAINERS = frozenset({"builtins", "collections", "types", "functools", "itertools", "queue"})
# What the standard library's other holders of state hold.
_PEEKS: dict[type, Callable[[Any], Iterable[object]]] = {
    threading.local: lambda local: [*vars(local), *vars(local).values()],
    ContextVar: lambda variable: [variable.get(None)],
    SimpleQueue: lambda queue: [queue.qsize()],
    **dict.fromkeys((io.StringIO, io.BytesIO), lambda file: [file.getvalue(), file.tell()]),
}


@lru_cache(maxsize=4096)
def global_names(code: CodeType) -> tuple[str, ...]:
    """The global variables that some code mentions."""
    instructions = (i for inner in nested_codes(code) for i in dis.get_instructions(inner))
    return tuple(dict.fromkeys(i.argval for i in instructions if i.opname.endswith("_GLOBAL")))


@lru_cache(maxsize=4096)
def is_library(module: str | None, home: str | None) -> bool:
    """Whether a module is ours or an installed one, other than the package that `home` is in."""
    package = (module or "").partition(".")[0]
    if package == "exactplay" or package in sys.stdlib_module_names:
        return True
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return package != (home or "").partition(".")[0] and "-packages" in file


class Surroundings:
    """A snapshot: for each variable of each function that is in reach, all that it holds."""

    def __init__(self, roots: Iterable[object], home: str | None) -> None:
        self.home = home
        self.functions: list[FunctionType] = []
        self.floats: dict[str, list[float]] = {}
        self.files: set[str] = set()
        # Each object is kept, so that no other can take its id.
        self._seen: dict[int, object] = {}
        self._held: dict[tuple[FunctionType | None, str], list[object]] = {}
        # A cache may gain results, but those that it has must stay as they are.
        self._results: list[object] = []
        self._name = "its argument"
        self._held[None, self._name] = [*map(self._contents, roots)]
        for function in self.functions:
            self.files.add(function.__code__.co_filename)
            for self._name, value in _variables(function):
                self._held[function, self._name] = self._contents(value)
        self._name = "a cached result"
        self._cached = {id(result): self._contents(result) for result in self._results}

    def change_since(self, before: "Surroundings") -> tuple[FunctionType | None, str] | None:
        """The first variable that holds something else than it did, and whose it is."""
        if self._held == before._held:
            changed = (before._cached.get(key, held) != held for key, held in self._cached.items())
            return (None, "a cached result") if any(changed) else None
        keys = [*self._held, *before._held]
        return next(key for key in keys if self._held.get(key) != before._held.get(key))

    def _contents(self, root: object) -> list[object]:
        found: list[object] = []
        waiting = [root]
        for value in waiting:
            if type(value) in _PLAIN or isinstance(value, float):
                if isinstance(value, float):
                    self.floats.setdefault(self._name, []).append(value)
                found.append(value)
                continue
            found.append((id(value),))
            if id(value) not in self._seen:
                self._seen[id(value)] = value
                parts = self._parts(value)
                # A long table of plain values is compared whole, which is far quicker.
                (found if _PLAIN.issuperset(map(type, parts)) else waiting).extend(parts)
                found.append(len(parts))
        return found

    def _parts(self, value: object) -> list[object]:
        if isinstance(value, FunctionType):
            if not is_library(value.__globals__.get("__name__"), self.home):
                self.functions.append(value)
            return [value.__wrapped__] if hasattr(value, "__wrapped__") else []
        if isinstance(value, ModuleType | type):
            return self._attributes(value)
        kind = type(value)
        if (state := _random_state(value)) is not None:
            return [state]
        if kind.__module__ == "numpy" and hasattr(value, "tolist"):
            entries = value.ravel().tolist()  # type: ignore[attr-defined]
            self._seen[id(entries)] = entries
            return [*entries]
        if kind.__name__ == "_lru_cache_wrapper":
            self._results += filter(_is_mutable, _cached_by(value))
            return [vars(value)["__wrapped__"]]
        if isinstance(value, Enum):
            return [value.value]
        if peek := _PEEKS.get(kind):
            return [*peek(value)]
        if kind.__module__ not in _CONTAINERS and is_library(kind.__module__, self.home):
            return [bytes(value)] if kind.__module__ == "array" else []  # type: ignore[call-overload]
        own = getattr(value, "__dict__", None)  # made now, if Python has put off making it
        parts = gc.get_referents(value)
        if own is not None and (cached := _cached_properties(kind)):  # type: ignore[arg-type]
            self._results += filter(_is_mutable, map(own.get, cached))
            parts = [kind, *(part for name, part in own.items() if name not in cached)]
        return [*parts, *_position(value)]

    def _attributes(self, value: ModuleType | type) -> list[object]:
        module = value.__name__ if isinstance(value, ModuleType) else value.__module__
        if module.partition(".")[0] == "numpy":
            generator = sys.modules.get("numpy.random")
            return [pickle.dumps(generator.get_state()) if generator else None]
        if value is random:
            return [random.random]
        is_ours = module == "builtins" and not hasattr(sys.modules[module], value.__name__)
        if (is_library(module, self.home) and not is_ours) or isinstance(value, EnumType):
            return []
        self.files |= {vars(value).get("__file__") or ""} - {""}
        hidden = ("__builtins__", "__spec__", "__loader__", "__annotations__", "__slotnames__")
        own = [item for name, item in vars(value).items() if name not in hidden]
        return [*own, *getattr(value, "__bases__", ())]


def _is_mutable(value: object) -> bool:
    return type(value) not in _PLAIN and not isinstance(value, float | tuple | FunctionType)


def _cached_by(function: object) -> list[object]:
    """The results that a `functools.lru_cache` holds. A bounded one shows them beside its table."""
    parts = [part for part in gc.get_referents(function) if part is not vars(function)]
    *shown, table = parts[: 1 + max(i for i, part in enumerate(parts) if type(part) is dict)]
    return [*(part for part in shown if not isinstance(part, type)), *table.values()]


@lru_cache(maxsize=256)
def _cached_properties(kind: type) -> list[str]:
    attributes = (pair for base in kind.__mro__ for pair in vars(base).items())
    return [name for name, attribute in attributes if isinstance(attribute, cached_property)]


def _random_state(value: object) -> object:
    if type(value) is random.Random:
        return pickle.dumps(value.getstate())
    is_generator = type(value).__module__.startswith("numpy.random")
    return pickle.dumps(value) if is_generator else None


def _position(value: object) -> list[object]:
    """What an object holds that is no other object."""
    if isinstance(value, GeneratorType):
        return [value.gi_frame and value.gi_frame.f_lasti]
    if isinstance(value, Iterator):
        return [operator.length_hint(value), repr(value)]
    return [bytes(value)] if isinstance(value, bytearray) else []


def _variables(function: FunctionType) -> Iterator[tuple[str, object]]:
    code = function.__code__
    names = reversed(code.co_varnames[: code.co_argcount])
    yield from zip(names, reversed(function.__defaults__ or ()), strict=False)
    yield from (function.__kwdefaults__ or {}).items()
    yield from vars(function).items()
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):
            yield name, cell.cell_contents
    for name in global_names(code):
        if name in function.__globals__:
            yield name, function.__globals__[name]


def line_of(function: FunctionType, name: str) -> int:
    """The first line of a function that mentions a variable."""
    code = function.__code__
    instructions = (i for inner in nested_codes(code) for i in dis.get_instructions(inner))
    lines = (i.positions.lineno for i in instructions if i.argval == name and i.positions)
    return min(filter(None, lines), default=code.co_firstlineno)
