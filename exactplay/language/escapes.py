"""The errors of following a user's function, which that function must not be able to swallow."""

from contextvars import ContextVar
from typing import TypeVar

from exactplay.support.errors import Undecided

Error = TypeVar("Error", bound=BaseException)
# A user's `except` could catch one of our errors, and so take a path that no run would take.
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
