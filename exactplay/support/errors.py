"""The errors and warnings that exactplay raises on purpose."""

from collections.abc import Iterable


class ExactplayError(Exception):
    """Base of every deliberate error. The message is one line that names the cause."""


class InputError(ExactplayError, ValueError):
    """The input is malformed, breaks a rule or exceeds a limit (exit status 2)."""


class Undecided(ExactplayError):
    """A budget, solver or precision limit was reached (exit status 3)."""


class BrokenModel(RuntimeError):
    """A prover assumed something that a real run contradicts. That is a bug, and no verdict."""


class InputNote(UserWarning):
    """The input was accepted, but how it was read deserves a look."""


def describe(error: BaseException) -> str:
    """An exception's message, after its type unless it was raised on purpose."""
    kind = "" if isinstance(error, ExactplayError) else f"{type(error).__name__}: "
    return kind + str(error)


def unknown_name(name: str, known: Iterable[str]) -> AttributeError:
    """The error for a misspelt quantity, with those that are near it."""
    from difflib import get_close_matches

    public = sorted({word for word in known if word[0] != "_"})
    near = get_close_matches(name, public, n=4) + [w for w in public if w.endswith(f".{name}")]
    hint = f"did you mean {' or '.join(near)}?" if near else f"there are {', '.join(public)}"
    return AttributeError(f"there is no quantity {name}; {hint}")


def quote(text: object, width: int = 40) -> str:
    """Echo a user's text inside a message: short, and on one line."""
    shown = str(text)
    return repr(shown if len(shown) <= width else shown[: width - 1] + "…")
