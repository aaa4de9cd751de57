"""The value of a term that stands for any number, and what happens when one is needed."""

from contextvars import ContextVar
from typing import Any, NoReturn, TypeVar

from exactplay.support.errors import Undecided

Error = TypeVar("Error", bound=BaseException)
# A user's `except` could swallow one of our errors, and so take a path that no run would take.
ESCAPED: ContextVar[BaseException | None] = ContextVar("escaped", default=None)


class Unfollowed(Undecided):
    """A user's function did something with a number that cannot be followed exactly."""


class NotSymbolic(Unfollowed):
    """It needs a particular value, so it can be followed on a run but not for all numbers."""


def escaped(error: Error) -> Error:
    """Note an error that must reach the caller even if the user's code catches it."""
    ESCAPED.set(error)
    return error


def needs_a_value(what: str) -> NotSymbolic:
    """The error for taking a particular number out of an unknown one."""
    return escaped(NotSymbolic(f"{what} needs a particular number; keep to arithmetic on it"))


class _Unknown:
    """Refuses every use, so that code which reaches for it cannot get a wrong answer."""

    def _refuse(self, *_: Any) -> NoReturn:
        raise needs_a_value("reading a value")

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = __abs__ = _refuse
    __truediv__ = __rtruediv__ = __lt__ = __le__ = __gt__ = __ge__ = __bool__ = _refuse
    __eq__ = __ne__ = __hash__ = __str__ = __format__ = __reduce_ex__ = _refuse


UNKNOWN: Any = _Unknown()
