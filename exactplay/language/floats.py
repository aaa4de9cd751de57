"""Telling a typed decimal from a rounded float, by where it comes from.

A function that could meet floats is compiled again from its source, so that its arithmetic on plain
numbers is exact. A float stands for a number if it is a literal, or a result of that arithmetic.
Any other does only if it is short, and nothing that rounds is in sight.
"""

import dis
import operator
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import isclose, isfinite
from numbers import Rational
from types import CodeType, FrameType
from typing import Any, Self

from exactplay.language.sources import (
    OPERATORS,
    ROUNDING,
    Readings,
    is_extreme,
    nested_codes,
    source_of,
)

ADVICE = "a float cannot decide a claim; use fractions, and below_root or sqrt for a root"
# A float is short if it has so few digits, or is a fraction with so small a denominator.
_MOST_DIGITS, _LARGEST_DENOMINATOR = 9, 1000
_NEAR = 1e-9
_RELATIONS = ("lt", "le", "gt", "ge", "eq", "ne")


class Computed(float):
    """A float to NumPy, but its exact value wherever Python orders it or makes it whole."""

    exact: Fraction

    def __new__(cls, exact: Fraction) -> Self:
        self = super().__new__(cls, exact)
        self.exact = exact
        return self

    def __abs__(self) -> "Computed":
        return Computed(abs(self.exact))

    def as_integer_ratio(self) -> tuple[int, int]:
        """A Fraction asks for this to compare itself with a float."""
        return self.exact.as_integer_ratio()


def _of_the_exact_value(name: str) -> Callable[..., object]:
    def method(self: Computed, *others: object) -> object:
        known = [*map(_exact, others)]
        if None in known:
            return getattr(float, name)(self, *others)
        return getattr(self.exact, name)(*known)

    return method


for _name in (*_RELATIONS, "floor", "ceil", "trunc", "int", "bool"):
    setattr(Computed, f"__{_name}__", _of_the_exact_value(f"__{_name}__"))


def _constants(code: CodeType) -> Iterator[float]:
    waiting = [constant for inner in nested_codes(code) for constant in inner.co_consts]
    for constant in waiting:
        if isinstance(constant, tuple | frozenset):
            waiting += constant
        elif isinstance(constant, float):
            yield constant


@lru_cache(maxsize=4096)
def may_round(code: CodeType) -> bool:
    """Whether it has a float literal, or an operation that makes a float of two integers."""
    operations = (i.argrepr for inner in nested_codes(code) for i in dis.get_instructions(inner))
    return any(True for _ in _constants(code)) or not {"/", "/=", "**"}.isdisjoint(operations)


class Typed:
    """The floats that one user's function may use, each with the number that it stands for."""

    def __init__(self) -> None:
        self._by_identity: dict[int, tuple[float, Fraction | None]] = {}
        # Whether nothing has been seen that could round to a short float.
        self.is_calm = True

    def exact_code(self, code: CodeType) -> CodeType:
        """The code with exact arithmetic if its source is at hand, and else as it is."""
        if not (source := source_of(code.co_filename)) or code not in source.exact_codes:
            return code
        exact = source.exact_codes[code]
        self._by_identity |= {id(v): (v, source.literals.get(v)) for v in _constants(exact)}
        return exact

    def admit(
        self, variables: Mapping[str, list[float]], codes: Sequence[CodeType], files: Iterable[str]
    ) -> None:
        """Take in the floats that variables hold, and the code that will be run."""
        constants = [value for code in codes for value in _constants(code)]
        names = {name for code in codes for inner in nested_codes(code) for name in inner.co_names}
        self.is_calm = names.isdisjoint(ROUNDING) and not any(map(is_extreme, constants))
        spelt: Readings = {}
        sources = [*filter(None, map(source_of, files))] if variables or constants else []
        for value, number in (pair for source in sources for pair in source.spelt.items()):
            spelt[value] = number if spelt.get(value, number) == number else None
        doubtful = {name for source in sources for name in source.doubtful} if variables else set()
        for name, values in {**variables, "": constants}.items():
            self.is_calm &= name not in doubtful and not any(map(is_extreme, values))
            for value in values:
                short = None if doubtful and name else _if_short(value)
                self._by_identity[id(value)] = (
                    value,
                    None if name in doubtful else spelt.get(value, short),
                )

    def reading(self, value: float) -> Fraction | None:
        """The number that a float stands for, unless it may have been rounded."""
        if type(value) is Computed:
            return value.exact
        if id(value) in self._by_identity:
            return self._by_identity[id(value)][1]
        return _if_short(value) if self.is_calm else None


TYPED: ContextVar[Typed | None] = ContextVar("typed", default=None)


def _if_short(value: float) -> Fraction | None:
    if not (written := Decimal(repr(float(value)))).is_finite() or is_extreme(value):
        return None
    if len(written.normalize().as_tuple().digits) <= _MOST_DIGITS:
        return Fraction(written)
    simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return simple if float(simple) == value and abs(value) < 10**6 else None


def _exact(value: object) -> Fraction | None:
    if isinstance(value, float):
        return typed.reading(value) if (typed := TYPED.get()) else None
    return (
        Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, Rational)
        else None
    )


def _nearly_tie(left: object, right: object) -> bool:
    """Whether rounding may have decided which of two plain numbers is the greater."""
    if not isinstance(left, float | Rational) or not isinstance(right, float | Rational):
        return False
    try:
        return isfinite(left) and isclose(left, right, rel_tol=_NEAR, abs_tol=_NEAR)
    except OverflowError:
        return False


def exactly(name: str, plain: Callable[[Any, Any], object], left: object, right: object) -> object:
    """An operation as Python does it, but without rounding where both sides are known numbers."""
    is_float = isinstance(left, float) or isinstance(right, float) or name in ("truediv", "pow")
    if not is_float:
        return plain(left, right)
    typed = TYPED.get() or Typed()
    if (a := _exact(left)) is None or (b := _exact(right)) is None:
        if name in _RELATIONS and _nearly_tie(left, right):
            raise TypeError(f"{left if a is None else right} may have been rounded: {ADVICE}")
        # What is made of a rounded float, such as 1 - 1e-400, may look short.
        typed.is_calm &= not isinstance(result := plain(left, right), float)
        return result
    if name in _RELATIONS:
        return plain(a, b)
    exact = getattr(operator, name)(a, b)
    try:
        usual = plain(left, right)
        computed = Computed(Fraction(exact)) if isinstance(exact, Rational) else None
    except (OverflowError, ZeroDivisionError):
        return exact  # it is beyond what floats can hold
    # If it were to lose its exact value, as in an array, it must not pass for another.
    typed.is_calm &= computed is not None and _if_short(computed) in (None, exact)
    return computed if computed is not None and isinstance(usual, float) else usual


def _rounded(number: Any, ndigits: int | None = None) -> object:
    if not isinstance(number, float) or (exact := _exact(number)) is None:
        return round(number, ndigits)
    return round(exact) if ndigits is None else Computed(round(exact, ndigits))


def _divided(left: Any, right: Any) -> object:
    if not isinstance(left, float) and not isinstance(right, float):
        return divmod(left, right)
    return tuple(
        exactly(name, getattr(operator, name), left, right) for name in ("floordiv", "mod")
    )


def _raised(base: Any, exp: Any, mod: Any = None) -> object:
    return exactly("pow", pow, base, exp) if mod is None else pow(base, exp, mod)


# Python's own would work on the nearest float.
EXACT_BUILTINS = {"round": _rounded, "divmod": _divided, "pow": _raised}


class Operand:
    """Wraps each side of an operator in a user's code."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def __neg__(self) -> object:
        exact = _exact(self.value) if isinstance(self.value, float) else None
        return -self.value if exact is None else Computed(-exact)


def _add_in_place(left: Any, right: object) -> object:
    left += right  # spelt out, since a Vector looks at how it is being added
    return left


def _method(name: str, plain: Callable[[Any, Any], object]) -> Callable[[Operand, Operand], object]:
    return lambda left, right: exactly(name, plain, left.value, right.value)


for _name in (*OPERATORS.values(), *_RELATIONS):
    setattr(Operand, f"__{_name}__", _method(_name, getattr(operator, _name)))
for _name in OPERATORS.values():
    _in_place = _add_in_place if _name == "add" else getattr(operator, f"i{_name}")
    setattr(Operand, f"__i{_name}__", _method(_name, _in_place))


def meant_by(value: float) -> Fraction:
    """The number that was typed for a float."""
    if (typed := TYPED.get()) is None:
        # Outside a claim or a rule, the file that made the call has to spell it out.
        frame: FrameType = sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("exactplay."):
            frame = frame.f_back
        (typed := Typed()).admit({"its argument": [value]}, (), [frame.f_code.co_filename])
    if (number := typed.reading(value)) is None:
        raise TypeError(f"{value} may have been rounded: {ADVICE}")
    return number
