"""The numbers and truth values that claims and rules compute with. Each stands for a node.

Every way of taking a plain value out of one either leaves a trace in the record or raises;
tests/language/test_ways_out.py lists them all.
"""

import operator
import sys
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any, ClassVar, NoReturn, Self, SupportsIndex

from gmpy2 import mpq

from exactplay.language import floats, roots
from exactplay.language.escapes import NotSymbolic, Unfollowed, escaped, needs_a_value
from exactplay.language.paths import choose, connect, has_norms, known, note_branch, seen
from exactplay.numbers.convert import plain
from exactplay.numbers.ramp import pinned
from exactplay.numbers.spectral import settled
from exactplay.numbers.text import is_interval, show
from exactplay.record import tree
from exactplay.record.evaluate import Evaluation, Value
from exactplay.record.tree import OPPOSITE, Node, constant, make

MOST_POWER = 64
_UNKNOWN_EXPONENT = "an exponent needs a particular number; a rule can keep the power in its memory"


def made(op: str, *args: Node, data: Hashable = None) -> Node:
    """The node for an operation of the user's."""
    return seen(make(op, args, data))


def _product(op: str, *args: Node) -> "Term":
    node = make(op, args)
    return Term(seen(roots.simplified(node) if has_norms() else node))


def _binary(op: str, swapped: bool = False) -> Callable[["_Recorded", object], Any]:
    is_relation = op in OPPOSITE

    def apply(own: "_Recorded", other: object) -> object:
        if type(other) is not Term and hasattr(other, "__iter__") and hasattr(other, "__radd__"):
            return NotImplemented  # a Vector or an array applies it to each entry
        pair = number(own), number(other)
        pair = pair[::-1] if swapped else pair
        if is_relation:
            return Truth(roots.compared(op, *pair) if has_norms() else seen(make(op, pair)))
        return _product(op, *pair) if op == "*" else Term(seen(make(op, pair)))

    return apply


_Arithmetic = Callable[["_Recorded", object], "Term"]
_Comparison = Callable[["_Recorded", object], "Truth"]


class _Recorded:
    """What numbers and truth values share. In arithmetic a truth counts as 1 or 0, as in Python."""

    __slots__ = ("_node",)

    def __init__(self, node: Node) -> None:
        self._node = node

    __add__: ClassVar[_Arithmetic] = _binary("+")
    __sub__: ClassVar[_Arithmetic] = _binary("-")
    __mul__: ClassVar[_Arithmetic] = _binary("*")
    __truediv__: ClassVar[_Arithmetic] = _binary("/")
    __floordiv__: ClassVar[_Arithmetic] = _binary("//")
    __radd__: ClassVar[_Arithmetic] = _binary("+", True)
    __rsub__: ClassVar[_Arithmetic] = _binary("-", True)
    __rmul__: ClassVar[_Arithmetic] = _binary("*", True)
    __rtruediv__: ClassVar[_Arithmetic] = _binary("/", True)
    __rfloordiv__: ClassVar[_Arithmetic] = _binary("//", True)
    __lt__: ClassVar[_Comparison] = _binary("<")
    __le__: ClassVar[_Comparison] = _binary("<=")
    __gt__: ClassVar[_Comparison] = _binary(">")
    __ge__: ClassVar[_Comparison] = _binary(">=")
    __eq__: ClassVar[_Comparison] = _binary("==")  # type: ignore[assignment]
    __ne__: ClassVar[_Comparison] = _binary("!=")  # type: ignore[assignment]

    @property
    def value(self) -> Self:
        """Itself: it already is the exact value, and a bare one could not be followed."""
        return self

    @property
    def op(self) -> NoReturn:
        """How it was made differs between a run and a proof, so no claim may depend on that."""
        raise escaped(Unfollowed("how a number was made is private; keep to arithmetic on it"))

    args = op

    def __mod__(self, other: object) -> "Term":
        return self - (self // term(other)) * term(other)

    def __rmod__(self, other: object) -> "Term":
        return term(other) % self

    def __divmod__(self, other: object) -> tuple["Term", "Term"]:
        return self // other, self % other

    def __rdivmod__(self, other: object) -> tuple["Term", "Term"]:
        return divmod(term(other), self)

    def __pos__(self) -> "Term":
        return term(self)

    def __neg__(self) -> "Term":
        return Term(made("neg", number(self)))

    def __abs__(self) -> "Term":
        return Term(made("abs", number(self)))

    def __pow__(self, power: SupportsIndex | Fraction) -> "Term":
        whole = operator.index(power) if isinstance(power, _Recorded) else plain(power)
        if not isinstance(whole, int) or abs(whole) > MOST_POWER:
            raise TypeError("powers must be whole, up to 64; use below_root or sqrt for a root")
        return 1 / self**-whole if whole < 0 else _product("**", number(self), constant(whole))

    def __rpow__(self, base: object) -> "Term":
        caller = sys._getframe(1)
        if caller.f_code is Fraction.__pow__.__code__:
            base = caller.f_locals["a"]  # it has rounded its own value before asking us
        if _value(self._node) is None:
            raise escaped(NotSymbolic(_UNKNOWN_EXPONENT))
        return term(mpq(term(base)._taken_out("a power")) ** operator.index(self))

    def __floor__(self) -> "Term":
        return self // 1

    def __ceil__(self) -> "Term":
        return -(-self // 1)

    def __trunc__(self) -> "Term":
        return self // 1 if self >= 0 else -(-self // 1)

    def __round__(self, digits: int | None = None) -> NoReturn:
        raise escaped(Unfollowed("rounding is not followed; compare exactly, or use floor"))

    def __int__(self) -> int:
        value = self._taken_out("int")
        return int(value // 1 if value >= 0 else -(-value // 1))

    def __index__(self) -> int:
        value = self._taken_out("an index")
        if (whole := int(value // 1)) != value:
            raise TypeError(f"{show(value)} is not a whole number")
        return whole

    def __float__(self) -> NoReturn:
        raise TypeError(floats.ADVICE)

    def __hash__(self) -> int:
        return hash(self._taken_out("a set or dict"))

    def __repr__(self) -> str:
        value = self._taken_out("text")
        return show(value) if type(self) is Term else str(bool(value))

    def __format__(self, spec: str) -> str:
        if spec:
            raise escaped(Unfollowed("formatting rounds a number; compare it exactly"))
        return repr(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[type, tuple[Node]]:
        if not self._node.is_constant:
            raise escaped(Unfollowed("a number of a run cannot be pickled"))
        return type(self), (self._node,)

    def __getstate__(self) -> NoReturn:
        raise escaped(Unfollowed("a number of a run cannot be pickled"))

    def _taken_out(self, use: str) -> Value:
        """The exact value, for this one round only, with a note of it in the record."""
        if type(self) is Truth:
            return int(bool(self))
        if (value := settled(pinned(_value(self._node)))) is None:
            raise needs_a_value(use)
        if is_interval(value):
            raise escaped(Unfollowed(f"{use} needs an exact number, and this is an interval"))
        note_branch(make("==", (self._node, constant(plain(value)))), pin=True)
        return value


def _value(node: Node) -> Value:
    """A constant has its value outside a recording too."""
    return Evaluation()(node) if (value := known(node)) is None and node.is_constant else value


class Term(_Recorded):
    """An exact number. It supports + − * / // % ** abs and the comparisons."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return bool(self != 0)


class Truth(_Recorded):
    """A comparison, or a connective over other Truths. `&`, `|`, `^` and `~` combine them."""

    __slots__ = ()

    def __bool__(self) -> bool:
        if (value := _value(self._node)) is None:
            return choose([self._node, make("not", (self._node,))]) == 0
        note_branch(self._node)
        return bool(value)

    def __and__(self, other: object) -> "Truth":
        return Truth(connect("all", [self._node, truth(other)]))

    def __or__(self, other: object) -> "Truth":
        return Truth(connect("any", [self._node, truth(other)]))

    def __xor__(self, other: object) -> "Truth":
        return (self & not_(other)) | (~self & other)

    def __invert__(self) -> "Truth":
        return not_(self)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__


TRUE, FALSE = Truth(tree.TRUE), Truth(tree.FALSE)


def number(value: object) -> Node:
    """The node of a Term, of a Truth as 1 or 0, or of a Python number."""
    if type(value) is Term:
        return value._node
    if type(value) is Truth:
        return made("where", value._node, tree.ONE, tree.ZERO)
    if isinstance(value, int) or type(value).__name__ in ("bool", "bool_"):  # NumPy has its own
        return constant(int(value) if isinstance(value, int) else int(bool(value)))
    if isinstance(value, float):
        return constant(plain(floats.meant_by(value)))
    if not hasattr(value, "denominator") or not hasattr(value, "numerator"):
        raise TypeError(f"expected a number, not {type(value).__name__}")
    # NumPy's integers would overflow, and equal constants are one node.
    return constant(plain(mpq(int(value.numerator), int(value.denominator))))


def term(value: object) -> Term:
    """Any of those as a Term."""
    return Term(number(value))


def truth(value: object) -> Node:
    """The node of what a predicate gave. Anything but a truth value or None is a mistake."""
    if type(value) is Truth:
        return value._node
    if value is None:
        return tree.SILENT
    if type(value).__name__ in ("bool", "bool_"):
        return constant(bool(value))
    raise TypeError(f"expected a truth value, not {type(value).__name__}")


def not_(condition: object) -> Truth:
    """The condition fails."""
    return Truth(made("not", truth(condition)))
