"""The numbers and truth values that claims and rules compute with.

Each remembers how it was made. On a run it also has an exact value; otherwise its value is UNKNOWN
and only the recipe counts. Every way of taking a plain value out of one either leaves a trace in
the record or raises; tests/language/test_ways_out.py lists them all.
"""

import operator
import warnings
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar, NoReturn, Self

from gmpy2 import mpq

from exactplay.language.unknown import UNKNOWN, Unfollowed, escaped, needs_a_value
from exactplay.numbers.convert import ratio
from exactplay.numbers.parse import PRINTED_DOUBLE_DIGITS, exact
from exactplay.numbers.ramp import pinned
from exactplay.numbers.text import is_interval, show
from exactplay.support.errors import InputError, Undecided

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
MOST_POWER = 64
# Where plain Python's `if`, `and` and `max` leave the comparisons that they acted on.
BRANCHES: ContextVar[list["Truth"] | None] = ContextVar("branches", default=None)
# Whoever decides those comparisons when their values are unknown; see paths.py.
WALK: ContextVar[Any] = ContextVar("walk", default=None)
_ROOT_ADVICE = "a float cannot decide a claim; use fractions, and below_root or sqrt for a root"
_RATIONAL = type(mpq())


def _divide(left: Any, right: Any) -> Any:
    if not right:
        raise ZeroDivisionError("division by zero")
    return ratio(left, right)


def _floor_divide(left: Any, right: Any) -> Any:
    if is_interval(left) or is_interval(right):
        raise Unfollowed("//, %, floor and ceil are not decided on intervals")
    return mpq(_divide(pinned(left), pinned(right)) // 1)


ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "//": _floor_divide,
}


def _binary(op: str) -> Callable[[Any, Any], Any]:
    function, compares = (ARITHMETIC | RELATIONS)[op], op in RELATIONS

    def apply(left: Any, right: Any) -> Any:
        if type(right) is not Term:
            if hasattr(right, "__iter__") and hasattr(right, "__radd__"):
                return NotImplemented  # a Vector or an array applies it to each entry
            right = term(right)
        left = left if type(left) is Term else term(left)
        a, b = left._value, right._value
        if a is UNKNOWN or b is UNKNOWN:
            if op[0] == "/" and (walk := WALK.get()) is not None:
                walk.fails_if(right == 0)
            value = UNKNOWN
        else:
            try:
                value = function(a, b)
            except Undecided as error:
                raise escaped(error) from None
        return (Truth if compares else Term)(value, op, (left, right))

    return apply


def _swapped(apply: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda right, left: apply(term(left), right)


class _Recorded:
    """What numbers and truth values share. In arithmetic a truth counts as 1 or 0, as in Python."""

    __slots__ = ("_args", "_op", "_value")

    def __init__(self, value: Any, op: str, args: tuple[Any, ...]) -> None:
        self._value, self._op, self._args = value, op, args

    __add__: ClassVar[Callable[[Any, Any], "Term"]] = _binary("+")
    __sub__: ClassVar[Callable[[Any, Any], "Term"]] = _binary("-")
    __mul__: ClassVar[Callable[[Any, Any], "Term"]] = _binary("*")
    __truediv__: ClassVar[Callable[[Any, Any], "Term"]] = _binary("/")
    __floordiv__: ClassVar[Callable[[Any, Any], "Term"]] = _binary("//")
    __radd__: ClassVar[Callable[[Any, Any], "Term"]] = _swapped(__add__)
    __rsub__: ClassVar[Callable[[Any, Any], "Term"]] = _swapped(__sub__)
    __rmul__: ClassVar[Callable[[Any, Any], "Term"]] = _swapped(__mul__)
    __rtruediv__: ClassVar[Callable[[Any, Any], "Term"]] = _swapped(__truediv__)
    __rfloordiv__: ClassVar[Callable[[Any, Any], "Term"]] = _swapped(__floordiv__)
    __lt__: ClassVar[Callable[[Any, Any], "Truth"]] = _binary("<")
    __le__: ClassVar[Callable[[Any, Any], "Truth"]] = _binary("<=")
    __gt__: ClassVar[Callable[[Any, Any], "Truth"]] = _binary(">")
    __ge__: ClassVar[Callable[[Any, Any], "Truth"]] = _binary(">=")
    __eq__: ClassVar[Callable[[Any, Any], "Truth"]] = _binary("==")  # type: ignore[assignment]
    __ne__: ClassVar[Callable[[Any, Any], "Truth"]] = _binary("!=")  # type: ignore[assignment]

    @property
    def value(self) -> Self:
        """Itself: it already is the exact value, and a bare one could not be followed."""
        return self

    @property
    def op(self) -> NoReturn:
        """How it was made differs between a run and a proof, so no claim may depend on that."""
        raise escaped(Unfollowed("how a number was made is private; keep to arithmetic on it"))

    args = op

    def __mod__(self, other: Any) -> "Term":
        return self - (self // term(other)) * term(other)

    def __rmod__(self, other: Any) -> "Term":
        return term(other) % self

    def __divmod__(self, other: Any) -> tuple["Term", "Term"]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple["Term", "Term"]:
        return divmod(term(other), self)

    def __pos__(self) -> "Term":
        return term(self)

    def __neg__(self) -> "Term":
        return applied("neg", operator.neg, self)

    def __abs__(self) -> "Term":
        return applied("abs", abs, self)

    def __pow__(self, power: Any) -> "Term":
        power = operator.index(power) if isinstance(power, _Recorded) else power
        if not isinstance(power, int) or abs(power) > MOST_POWER:
            raise TypeError("powers must be whole, up to 64; use below_root or sqrt for a root")
        if power < 0:
            return 1 / self**-power
        base = term(self)
        value = UNKNOWN if base._value is UNKNOWN else raised(base._value, power)
        return Term(value, "**", (base, term(power)))

    def __rpow__(self, base: Any) -> "Term":
        number = term(base)._value
        return term(mpq(number) ** operator.index(self))

    def __floor__(self) -> "Term":
        return self // 1

    def __ceil__(self) -> "Term":
        return -(-self // 1)

    def __trunc__(self) -> "Term":
        return self // 1 if self >= 0 else -(-self // 1)

    def __round__(self, digits: int | None = None) -> NoReturn:
        raise escaped(Unfollowed("rounding is not followed; compare exactly, or use floor"))

    def __int__(self) -> int:
        self._taken_out("int")
        return operator.index(self.__trunc__())

    def __index__(self) -> int:
        number = self._taken_out("an index")
        if (whole := int(number // 1)) != number:
            raise TypeError(f"{show(number)} is not a whole number")
        return whole

    def __float__(self) -> NoReturn:
        raise TypeError(_ROOT_ADVICE)

    def __hash__(self) -> int:
        return hash(self._taken_out("a set or dict"))

    def __repr__(self) -> str:
        number = self._taken_out("text")
        return show(number) if type(self) is Term else str(bool(number))

    def __format__(self, spec: str) -> str:
        if spec:
            raise escaped(Unfollowed("formatting rounds a number; compare it exactly"))
        return repr(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        if self._op not in ("number", "constant", "silent"):
            raise escaped(Unfollowed("a number of a run cannot be pickled"))
        return type(self), (self._value, self._op, ())

    def __getstate__(self) -> NoReturn:
        raise escaped(Unfollowed("a number of a run cannot be pickled"))

    def _taken_out(self, use: str) -> Any:
        """The exact value, for this one round only, with a note of it in the record."""
        if self._value is UNKNOWN and type(self) is Term:
            raise needs_a_value(use)
        number = term(bool(self)) if type(self) is Truth else term(self)
        if is_interval(value := pinned(number._value)):
            raise escaped(Unfollowed(f"{use} needs an exact number, and this is an interval"))
        if number._op != "number":
            note_branch(Truth(True, "is", (number, Term(value, "number", ()))))
        return value


class Term(_Recorded):
    """An exact number. It supports + − * / // % ** abs and the comparisons."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return bool(self != 0)


class Truth(_Recorded):
    """A comparison, or a connective over other Truths. `&`, `|`, `^` and `~` combine them."""

    __slots__ = ()

    def __bool__(self) -> bool:
        if self._value is not UNKNOWN:
            note_branch(self)
            return bool(self._value)
        if (walk := WALK.get()) is None:
            raise needs_a_value("a branch")
        return bool(walk.choose([self, not_(self)]) == 0)

    def __and__(self, other: Any) -> "Truth":
        return connect("all", [self, other])

    def __or__(self, other: Any) -> "Truth":
        return connect("any", [self, other])

    def __xor__(self, other: Any) -> "Truth":
        return (self & not_(other)) | (~self & truth(other))

    def __invert__(self) -> "Truth":
        return not_(self)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__


TRUE, FALSE = Truth(True, "constant", ()), Truth(False, "constant", ())
# What a plain predicate's None means: the claim says nothing about this case.
SILENT = Truth(True, "silent", ())


def note_branch(truth: Truth) -> None:
    """Record a comparison that steered the predicate, so that a certificate can state it."""
    if (branches := BRANCHES.get()) is not None:
        branches.append(truth)


def term(value: Any) -> Term:
    """A Term as it is, or a Python number as a constant. A float is read as its decimal."""
    kind = type(value)
    if kind is Term:
        return value  # type: ignore[no-any-return]
    if kind is _RATIONAL or isinstance(value, int):
        return Term(value if kind is _RATIONAL else int(value), "number", ())
    if kind is Truth:
        if value._value is UNKNOWN:
            return Term(UNKNOWN, "ite", (value, term(1), term(0)))
        return term(bool(value))
    if kind.__name__ in ("bool", "bool_"):  # NumPy has its own
        return term(bool(value))
    if not isinstance(value, float) and not hasattr(value, "denominator"):
        raise TypeError(f"expected a number, not {kind.__name__}")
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


def truth(value: Any) -> Truth:
    """What a predicate gave, as a Truth. Anything but a truth value or None is a mistake."""
    if type(value) is Truth:
        return value
    if value is None:
        return SILENT
    if type(value).__name__ in ("bool", "bool_"):
        return TRUE if value else FALSE
    raise TypeError(f"expected a truth value, not {type(value).__name__}")


def applied(op: str, function: Callable[..., Any], *arguments: Any) -> Term:
    """The Term that a function of numbers gives."""
    parts = tuple([part if type(part) is Term else term(part) for part in arguments])
    values = [part._value for part in parts]
    for value in values:
        if value is UNKNOWN:
            return Term(UNKNOWN, op, parts)
    try:
        return Term(function(*values), op, parts)
    except Undecided as error:
        raise escaped(error) from None


def raised(base: Any, power: int) -> Any:
    """A whole power of any kind of number."""
    value: Any = 1
    for _ in range(power):
        value = base * value
    return value


def not_(condition: Any) -> Truth:
    """The condition fails."""
    inner = truth(condition)
    return Truth(UNKNOWN if inner._value is UNKNOWN else not inner._value, "not", (inner,))


def connect(op: str, conditions: Iterable[Any]) -> Truth:
    """`all` or `any` of the conditions. A result that one of them settles keeps only that one."""
    decisive = op == "any"
    parts, value, vacuous = [], not decisive, None
    for item in conditions:
        part = item if type(item) is Truth else truth(item)
        if part._value is decisive:
            if not decisive or engaged(part):
                return Truth(decisive, op, (part,))
            vacuous = part  # true, but a later part may also say something
        if part._value is UNKNOWN:
            value = UNKNOWN
        parts.append(part)
    if vacuous is not None and value is not UNKNOWN:
        return Truth(True, op, (vacuous,))
    return Truth(value, op, tuple(parts))


def engaged(truth: Truth) -> bool:
    """Whether a true result says something, rather than resting on a premise that failed."""
    if truth._op == "implies":
        return engaged(truth._args[1])
    if truth._op in ("all", "any"):
        return any(map(engaged, truth._args))
    return truth._op != "silent"


def leaf(value: Any, name: str, *indices: Any) -> Term:
    """A quantity of the run, named as certificates name it."""
    return Term(value, "leaf", (name, *indices))
