"""Pickles that carry their own copy of any code that a worker cannot import."""

import io
import marshal
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from pickle import Pickler
from types import CodeType, ModuleType


def private_modules(path: Sequence[str]) -> list[ModuleType]:
    """The loaded modules that cannot be imported from `path`, such as those beside a suite file."""

    def importable(name: str) -> bool:
        return any(f.find_spec(name, path if f is PathFinder else None) for f in sys.meta_path)

    everywhere = {*sys.stdlib_module_names, "exactplay", "__main__"}
    return [
        module
        for name, module in list(sys.modules.items())
        if "." not in name
        and name not in everywhere
        and getattr(getattr(module, "__spec__", None), "name", None) == name
        and not importable(name)
    ]


def pack(value: object, private: Sequence[ModuleType] = ()) -> bytes:
    """A pickle of the value, with whatever it uses of the `private` modules."""
    cloudpickle = import_module("cloudpickle")
    registered = cloudpickle.list_registry_pickle_by_value()
    added = [module for module in private if module.__name__ not in registered]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        packed = io.BytesIO()
        _pickler()(packed).dump(value)
        return packed.getvalue()
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)


@cache
def _pickler() -> type[Pickler]:
    base = import_module("cloudpickle").Pickler

    def reducer_override(self: Pickler, value: object) -> object:
        # cloudpickle drops the name of a function's file, which an error in a suite must give.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return base.reducer_override(self, value)

    return type("Pickler", (base,), {"reducer_override": reducer_override})
