"""Numbers indexed by action, and the actions that index them."""

import dis
import operator
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, ClassVar, NoReturn, Self, SupportsIndex, TypeGuard, overload

from exactplay.language.paths import connect, note_one_size
from exactplay.language.terms import MOST_POWER, Term, Truth, made, not_, number
from exactplay.record.tree import Node, entries

_ADD_IN_PLACE = next(
    i for i in dis.get_instructions(compile("a += b", "", "exec")) if i.argrepr == "+="
)


class Action(int):
    """An index that notes whose action it is used as, by how many actions that player has."""

    sizes: set[int]

    def __new__(cls, index: int, sizes: set[int]) -> Self:
        self = super().__new__(cls, index)
        self.sizes = sizes
        return self

    def __getnewargs__(self) -> tuple[int, set[int]]:  # type: ignore[override]
        return int(self), self.sizes

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _moved(self, result: int) -> int:
        return result if result is NotImplemented else Action(result, self.sizes)

    def __add__(self, other: int) -> int:
        return self._moved(int.__add__(self, other))

    def __sub__(self, other: int) -> int:
        return self._moved(int.__sub__(self, other))

    def __mod__(self, other: int) -> int:
        return self._moved(int.__mod__(self, other))

    __radd__ = __add__


class Played(int):
    """The action that a player took. Comparing an index with it shows whose the index is."""

    size: int

    def __new__(cls, index: int, size: int) -> Self:
        self = super().__new__(cls, index)
        self.size = size
        return self

    def __getnewargs__(self) -> tuple[int, int]:  # type: ignore[override]
        return int(self), self.size


def _compared(relation: Callable[[int, object], bool]) -> Callable[[int, object], bool]:
    def compare(left: int, right: object) -> bool:
        for index, played in ((left, right), (right, left)):
            if type(index) is Action and type(played) is Played:
                index.sizes.add(played.size)
        return relation(int(left), int(right) if isinstance(right, int) else right)

    return compare


for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    for _kind in (Action, Played):
        setattr(_kind, f"__{_name}__", _compared(getattr(operator, _name)))


def is_many(value: object) -> TypeGuard[Iterable[object]]:
    """Whether a value is several numbers rather than one."""
    return hasattr(value, "__iter__")


def operand(value: object) -> Node:
    """The node of a number, or of a sequence of them."""
    return Vector(value)._node if is_many(value) else number(value)


def wrapped(node: Node) -> Any:
    """A node as the Term or the Vector that its sort makes it."""
    return Vector(node) if isinstance(node.sort, tuple) else Term(node)


_Entrywise = Callable[["_Entries", object], "Vector"]


def _entrywise(op: str, swapped: bool = False) -> _Entrywise:
    def apply(vector: "_Entries", other: object) -> "Vector":
        pair = vector._node, operand(other)
        return Vector(made(op, *(pair[::-1] if swapped else pair)))

    return apply


class _Entries(Sequence[Term]):
    """What a vector and a slice of one share: all but `+` works entry by entry."""

    __slots__ = ("_node",)

    def __init__(self, values: Iterable[object] | Node = ()) -> None:
        if isinstance(values, _Entries | Node):
            self._node: Node = values if isinstance(values, Node) else values._node
        else:
            note_one_size()
            self._node = made("vector", *map(number, values))

    def __len__(self) -> int:
        note_one_size()
        return self._node.size

    def __iter__(self) -> Iterator[Term]:
        note_one_size()
        return map(Term, entries(self._node))

    @overload
    def __getitem__(self, index: SupportsIndex) -> Term: ...
    @overload
    def __getitem__(self, index: slice) -> "Slice": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Term | Slice":
        if isinstance(index, slice):
            return Slice(tuple(self)[index])
        if index is None:
            raise TypeError("the index is None; a mixed strategy has no action")
        if type(index) is Action:
            index.sizes.add(len(self))
        i = operator.index(index) % len(self) if type(self) is Vector else range(len(self))[index]
        return Term(made("index", self._node, data=i))

    __sub__: ClassVar[_Entrywise] = _entrywise("-")
    __mul__: ClassVar[_Entrywise] = _entrywise("*")
    __truediv__: ClassVar[_Entrywise] = _entrywise("/")
    __rsub__: ClassVar[_Entrywise] = _entrywise("-", True)
    __rmul__: ClassVar[_Entrywise] = _entrywise("*", True)
    __rtruediv__: ClassVar[_Entrywise] = _entrywise("/", True)

    def __pow__(self, power: int) -> "Vector":
        if type(power) is not int or not 0 < power <= MOST_POWER:
            raise TypeError("a vector's power must be whole, from 1 to 64; use sqrt for a root")
        return Vector(self) if power == 1 else self ** (power - 1) * self

    def __neg__(self) -> "Vector":
        return Vector(made("neg", self._node))

    def __abs__(self) -> "Vector":
        return Vector(made("abs", self._node))

    def __eq__(self, other: object) -> Truth:  # type: ignore[override]
        theirs, size = operand(other), len(self)
        if is_many(other) and theirs.size != size:
            raise ValueError(f"a vector of {size} entries meets one of {theirs.size}")
        pairs = zip(entries(self._node), entries(theirs) or [theirs] * size, strict=True)
        return Truth(connect("all", (made("==", *pair) for pair in pairs)))

    def __ne__(self, other: object) -> Truth:  # type: ignore[override]
        if not is_many(other):
            raise TypeError("vector != number has two readings; use all_of or any_of on entries")
        return not_(self == other)

    def _unordered(self, other: object) -> NoReturn:
        raise TypeError("vectors have no order; compare their entries, with all_of or any_of")

    __lt__ = __le__ = __gt__ = __ge__ = _unordered

    def __reversed__(self) -> Iterator[Term]:
        return reversed(tuple(self))

    def index(self, value: object, start: int = 0, stop: int = sys.maxsize) -> int:
        """The first place of a value."""
        return tuple(self).index(value, start, stop)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[type, tuple[list[Term]]]:
        return type(self), (list(self),)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


class Slice(_Entries):
    """Part of a vector. `+` joins two slices, so that `y[1:] + y[:1]` is y rotated."""

    __slots__ = ()

    def __add__(self, other: object) -> "Vector | Slice":
        if type(other) is Vector or not is_many(other):
            return Vector(self) + other
        return Slice((*self, *other))

    def __radd__(self, other: object) -> tuple[object, ...]:
        return (*other, *self) if isinstance(other, tuple) else NotImplemented


class Vector(_Entries):
    """Numbers indexed by action, from 0 and round the cycle: `y[n]` is `y[0]`."""

    __slots__ = ()

    __add__: ClassVar[_Entrywise] = _entrywise("+")

    def __radd__(self, other: object) -> "Vector":
        if type(other) is list:
            # Python asks us first even for `items += vector`, which must still extend the list.
            frame = sys._getframe(1)
            code = frame.f_code.co_code[frame.f_lasti : frame.f_lasti + 2]
            if tuple(code) == (_ADD_IN_PLACE.opcode, _ADD_IN_PLACE.arg):
                return NotImplemented
        # `sum` of some vectors begins with this.
        return self if type(other) is int and not other else _entrywise("+", True)(self, other)


class Matrix(tuple[Vector, ...]):
    """Payoffs by the row player's action, and then by the column player's."""

    __slots__ = ()

    def __getitem__(self, index: Any) -> Any:
        if type(index) is Action:
            index.sizes.add(len(self))
        if type(index) is slice:
            return Matrix(tuple.__getitem__(self, index))
        return tuple.__getitem__(self, index % len(self))

    def __add__(self, other: Iterable[Iterable[object]]) -> "Matrix":  # type: ignore[override]
        return Matrix((*self, *map(Vector, other)))

    def __eq__(self, other: Sequence[Sequence[object]]) -> Truth:  # type: ignore[override]
        if [*map(len, self)] != [*map(len, other)]:
            return Truth(connect("any", []))
        return Truth(connect("all", ((a == b)._node for a, b in zip(self, other, strict=True))))

    def __ne__(self, other: Sequence[Sequence[object]]) -> Truth:  # type: ignore[override]
        return not_(self == other)

    __hash__ = tuple.__hash__
