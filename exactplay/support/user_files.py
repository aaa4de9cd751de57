"""Running a user's Python file: a suite of claims, or a learning rule."""

import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType

from exactplay.support.errors import InputError, describe


def execute(path: Path, what: str) -> ModuleType:
    """The file as a module. What it prints goes to standard error, to keep JSON whole."""
    # The module stays out of sys.modules, so that its functions travel to workers by value.
    module = ModuleType(f"suite:{path.stem}")
    module.__file__ = name = str(path)
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the {what} {path}: {error.strerror}") from None
    sys.modules[module.__name__] = module
    sys.path.insert(0, folder := str(path.resolve().parent))
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(source, name, "exec"), vars(module))
    except SyntaxError as error:
        where = f"{error.filename or name}, line {error.lineno or 1}"
        raise InputError(f"{where}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == name]
        raise InputError(f"{name}, line {lines[-1] if lines else 1}: {describe(error)}") from error
    finally:
        sys.path.remove(folder)
        sys.modules.pop(module.__name__, None)
    return module
