"""Numbers indexed by action, and the actions that index them."""

import dis
import operator
import sys
from collections.abc import Callable, Iterable
from typing import Any, NoReturn, Self, SupportsIndex, overload

from exactplay.language.terms import Term, Truth, connect, not_, term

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

    def __getnewargs__(self) -> Any:
        return int(self), self.sizes

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def _moved(self, result: Any) -> Any:
        return result if result is NotImplemented else Action(result, self.sizes)

    def __add__(self, other: Any) -> Any:
        return self._moved(int.__add__(self, other))

    def __sub__(self, other: Any) -> Any:
        return self._moved(int.__sub__(self, other))

    def __mod__(self, other: Any) -> Any:
        return self._moved(int.__mod__(self, other))

    __radd__ = __add__


class Played(int):
    """The action that a player took. Comparing an index with it shows whose the index is."""

    size: int

    def __new__(cls, index: int, size: int) -> Self:
        self = super().__new__(cls, index)
        self.size = size
        return self

    def __getnewargs__(self) -> Any:
        return int(self), self.size


def _compared(relation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def compare(left: Any, right: Any) -> Any:
        for index, played in ((left, right), (right, left)):
            if type(index) is Action and type(played) is Played:
                index.sizes.add(played.size)
        return relation(int(left), int(right) if isinstance(right, int) else right)

    return compare


for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    for _kind in (Action, Played):
        setattr(_kind, f"__{_name}__", _compared(getattr(operator, _name)))


def _entrywise(apply: Callable[[Any, Any], Any], swap: bool = False) -> Callable[..., "Vector"]:
    def method(vector: Any, other: Any) -> "Vector":
        pairs = _paired(vector, other)
        return Vector([apply(b, a) if swap else apply(a, b) for a, b in pairs])

    return method


def _paired(vector: tuple[Term, ...], other: Any) -> Iterable[tuple[Term, Term]]:
    if not hasattr(other, "__iter__"):
        number = term(other)
        return [(entry, number) for entry in vector]
    others = list(map(term, other))
    if len(others) != len(vector):
        raise ValueError(f"a vector of {len(vector)} entries meets one of {len(others)}")
    return zip(vector, others, strict=True)


class _Entries(tuple[Term, ...]):
    """What a vector and a slice of one share: all but `+` works entry by entry."""

    __slots__ = ()

    __sub__, __rsub__ = _entrywise(operator.sub), _entrywise(operator.sub, True)
    __mul__ = __rmul__ = _entrywise(operator.mul)
    __truediv__, __rtruediv__ = _entrywise(operator.truediv), _entrywise(operator.truediv, True)

    def __neg__(self) -> "Vector":
        return Vector([-entry for entry in self])

    def __abs__(self) -> "Vector":
        return Vector([abs(entry) for entry in self])

    def __eq__(self, other: Any) -> Truth:  # type: ignore[override]
        return connect("all", (a == b for a, b in _paired(self, other)))

    def __ne__(self, other: Any) -> Truth:  # type: ignore[override]
        if not hasattr(other, "__iter__"):
            raise TypeError("vector != number has two readings; use all_of or any_of on entries")
        return not_(self == other)

    def _unordered(self, other: Any) -> NoReturn:
        raise TypeError("vectors have no order; compare their entries, with all_of or any_of")

    __lt__ = __le__ = __gt__ = __ge__ = _unordered
    __hash__ = tuple.__hash__

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: Any) -> Self:
        return self


class Slice(_Entries):
    """Part of a vector. `+` joins two slices, so that `y[1:] + y[:1]` is y rotated."""

    __slots__ = ()

    def __add__(self, other: Any) -> Any:
        if type(other) is Vector or not hasattr(other, "__iter__"):
            return Vector(self) + other
        return Slice((*self, *other))


class Vector(_Entries):
    """Numbers indexed by action, from 0 and round the cycle: `y[n]` is `y[0]`."""

    __slots__ = ()

    def __new__(cls, entries: Iterable[Any] = ()) -> Self:
        return tuple.__new__(cls, [e if type(e) is Term else term(e) for e in entries])

    @overload
    def __getitem__(self, index: SupportsIndex) -> Term: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Term, ...]: ...
    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice:
            return Slice(tuple.__getitem__(self, index))
        if index is None:
            raise TypeError("the index is None; a mixed strategy has no action")
        if type(index) is Action:
            index.sizes.add(len(self))
        return tuple.__getitem__(self, operator.index(index) % len(self))

    __add__ = _entrywise(operator.add)

    def __radd__(self, other: Any) -> Any:
        if type(other) is list:
            # Python asks us first even for `items += vector`, which must still extend the list.
            frame = sys._getframe(1)
            code = frame.f_code.co_code[frame.f_lasti : frame.f_lasti + 2]
            if tuple(code) == (_ADD_IN_PLACE.opcode, _ADD_IN_PLACE.arg):
                return NotImplemented
        return Vector([b + a for a, b in _paired(self, other)])


class Matrix(tuple[Vector, ...]):
    """Payoffs by the row player's action, and then by the column player's."""

    __slots__ = ()

    def __getitem__(self, index: Any) -> Any:
        if type(index) is Action:
            index.sizes.add(len(self))
        if type(index) is slice:
            return Matrix(tuple.__getitem__(self, index))
        return tuple.__getitem__(self, index % len(self))

    def __add__(self, other: Any) -> Any:
        return Matrix((*self, *map(Vector, other)))

    def __eq__(self, other: Any) -> Truth:  # type: ignore[override]
        shapes = [[len(row) for row in rows] for rows in (self, other)]
        rows = (a == b for a, b in zip(self, other, strict=True))
        return connect("all", rows if shapes[0] == shapes[1] else [False])

    def __ne__(self, other: Any) -> Truth:  # type: ignore[override]
        return not_(self == other)

    __hash__ = tuple.__hash__
