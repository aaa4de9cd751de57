"""The numbers and truth values that a claim's predicate works with.

Each remembers how it was made. On a run it also has an exact value; for the solver its value is
UNKNOWN and only the recipe counts. So one predicate gives the check, the certificate's
comparisons and the solver's formula.
"""

import operator
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

from gmpy2 import mpq

from exactplay.numbers.convert import ratio
from exactplay.numbers.parse import PRINTED_DOUBLE_DIGITS, exact
from exactplay.numbers.ramp import pinned
from exactplay.numbers.text import brief, is_interval
from exactplay.support.errors import InputError, Undecided

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
# Where plain Python's `if`, `and` and `max` leave the comparisons that they acted on.
BRANCHES: ContextVar[list["Truth"] | None] = ContextVar("branches", default=None)
_ROOT_ADVICE = "a float cannot decide a claim; use fractions, and below_root for a square root"


class NotSymbolic(Exception):
    """The predicate did something that needs a concrete value, so the solver cannot follow it."""


class _Unknown:
    """The value of a solver term: whatever is done to it, the result is unknown too."""

    def _absorb(self, *_: Any) -> "_Unknown":
        return self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = __abs__ = _absorb
    __truediv__ = __rtruediv__ = __lt__ = __le__ = __gt__ = __ge__ = larger = _absorb
    __eq__: Any = _absorb
    __ne__: Any = _absorb


UNKNOWN: Any = _Unknown()


class Truth:
    """A comparison (`op` is its relation) or a connective over other Truths."""

    __slots__ = ("args", "op", "value")

    def __init__(self, value: Any, op: str, args: tuple[Any, ...]) -> None:
        self.value, self.op, self.args = value, op, args

    def __bool__(self) -> bool:
        if self.value is UNKNOWN:
            raise NotSymbolic(
                "replace if, and, or, not, all, any, max, min and chained comparisons with "
                "implies, all_of, any_of, not_, maximum and minimum"
            )
        note_branch(self)
        return bool(self.value)

    def __eq__(self, other: object) -> bool:
        return bool(self) == bool(other)

    def __add__(self, other: Any) -> Any:
        return bool(self) + other

    __radd__ = __add__

    def __repr__(self) -> str:
        return "unknown" if self.value is UNKNOWN else str(self.value)


def note_branch(truth: Truth) -> None:
    """Record a comparison that steered the predicate, so that a certificate can state it."""
    if (branches := BRANCHES.get()) is not None:
        branches.append(truth)


_Operator = Callable[["Term", Any], "Term"]


def _arithmetic(op: str, function: Callable[[Any, Any], Any]) -> tuple[_Operator, _Operator]:
    def forward(self: "Term", other: Any) -> "Term":
        other = other if type(other) is Term else term(other)
        return Term(function(self.value, other.value), op, (self, other))

    return forward, lambda self, other: forward(term(other), self)


def _comparison(op: str) -> Callable[["Term", Any], Truth]:
    function = RELATIONS[op]

    def compare(self: "Term", other: Any) -> Truth:
        other = other if type(other) is Term else term(other)
        return Truth(function(self.value, other.value), op, (self, other))

    return compare


def _divide(left: Any, right: Any) -> Any:
    if right is not UNKNOWN and not right:
        raise ZeroDivisionError("division by zero")
    return ratio(left, right)


def _floor_divide(left: Any, right: Any) -> Any:
    if left is UNKNOWN or right is UNKNOWN:
        raise NotSymbolic("the solver does not follow //, %, floor or ceil; restate without them")
    if is_interval(left) or is_interval(right):
        raise Undecided("//, %, floor and ceil are not decided on intervals")
    return mpq(ratio(pinned(left), pinned(right)) // 1)


class Term:
    """An exact number. It supports + − * / // % ** abs and the comparisons."""

    __slots__ = ("args", "op", "value")

    def __init__(self, value: Any, op: str, args: tuple[Any, ...]) -> None:
        self.value, self.op, self.args = value, op, args

    __add__, __radd__ = _arithmetic("+", operator.add)
    __sub__, __rsub__ = _arithmetic("-", operator.sub)
    __mul__, __rmul__ = _arithmetic("*", operator.mul)
    __truediv__, __rtruediv__ = _arithmetic("/", _divide)
    __floordiv__, __rfloordiv__ = _arithmetic("//", _floor_divide)
    __lt__ = _comparison("<")
    __le__ = _comparison("<=")
    __gt__ = _comparison(">")
    __ge__ = _comparison(">=")
    __eq__ = _comparison("==")  # type: ignore[assignment]
    __ne__ = _comparison("!=")  # type: ignore[assignment]

    def __mod__(self, other: Any) -> Any:
        return self - (self // other) * other

    def __neg__(self) -> "Term":
        return Term(-self.value, "neg", (self,))

    def __abs__(self) -> "Term":
        return Term(abs(self.value), "abs", (self,))

    def __pow__(self, power: Any) -> "Term":
        if not isinstance(power, int) or not 0 <= power <= 64:
            raise TypeError("powers must be whole, from 0 to 64; use below_root for a square root")
        value: Any = 1
        for _ in range(power):
            value = self.value * value
        return Term(value, "**", (self, term(power)))

    def __floor__(self) -> Any:
        return self // 1

    def __ceil__(self) -> Any:
        return -(-self // 1)

    def __int__(self) -> int:
        return operator.index(self // 1 if self >= 0 else -(-self // 1))

    def __index__(self) -> int:
        whole = int((self // 1).value)
        if self != whole:
            raise TypeError(f"{self} is not a whole number")
        return whole

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __float__(self) -> NoReturn:
        raise TypeError(_ROOT_ADVICE)

    def __hash__(self) -> int:
        if self.value is UNKNOWN:
            raise NotSymbolic("the solver does not follow sets or dicts of numbers; use any_of")
        return hash(pinned(self.value))

    def __repr__(self) -> str:
        return "unknown" if self.value is UNKNOWN else brief(pinned(self.value))


def term(value: Any) -> Term:
    """A Term as it is, or a Python number as a constant. A float is read as its decimal."""
    if type(value) is Term:
        return value
    if isinstance(value, int | Truth):
        return Term(int(value) if isinstance(value, int) else int(bool(value)), "number", ())
    if not isinstance(value, float) and not hasattr(value, "denominator"):
        raise TypeError(f"expected a number, not {type(value).__name__}")
    try:
        with warnings.catch_warnings(action="ignore"):
            number = exact(value)
    except InputError as error:
        raise TypeError(str(error)) from None
    if isinstance(value, float) and _is_rounded(float(value), number):
        raise TypeError(f"{value} is rounded: {_ROOT_ADVICE}")
    return Term(mpq(number), "number", ())


def _is_rounded(value: float, reading: Fraction) -> bool:
    written = Decimal(repr(value)).normalize()
    return len(written.as_tuple().digits) >= PRINTED_DOUBLE_DIGITS and reading == Fraction(written)


def leaf(value: Any, name: str, *indices: Any) -> Term:
    """A quantity of the run, named as certificates name it."""
    return Term(value, "leaf", (name, *indices))
