"""A predicate's record as plain Python on plain numbers, so that only a failure needs terms."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from exactplay.claims.slots import nodes
from exactplay.language.terms import ARITHMETIC, RELATIONS, Truth, engaged, raised
from exactplay.language.unknown import UNKNOWN
from exactplay.numbers import functions, simplex
from exactplay.numbers.extremes import largest, least

FAILS, SILENT, HOLDS = 0, 1, 2
_INFIX = {"+", "-", "*", *RELATIONS}
_CALLED = {"/": "divide", "//": "floor", "**": "raised"}
_ROUNDED = {"exp", "log", "sqrt", "softmax"}
_WORDS: dict[str, Any] = {"divide": ARITHMETIC["/"], "floor": ARITHMETIC["//"], "raised": raised}
_WORDS |= {name: getattr(functions, name) for name in ("exp", "log", "sqrt")}
_WORDS |= {name: getattr(simplex, name) for name in ("project", "softmax", "normalise")}


def plain(value: Any) -> Any:
    """A whole number as an int, which is quicker; anything else as it is."""
    return int(value) if getattr(value, "denominator", 0) == 1 else value


class _Writer:
    """Writes statements. What a block computes is known inside it, and forgotten after it."""

    def __init__(self, roots: tuple[Truth, ...], skipped: int | None) -> None:
        self.skipped, self.constants = skipped, dict[str, Any]()
        # What depends on the setting alone is computed once for a run.
        self.once: list[str] = []
        self.lines: list[str] = []
        self.depth, self.count = 2, 0
        self.known: dict[Any, str] = {}
        self.fixed: dict[Any, str] = {}
        self.varies: dict[int, bool] = {}
        self.uses = Counter(id(part) for node in nodes(roots) for part in node._args)

    def is_varying(self, node: Any) -> bool:
        if isinstance(node, tuple):
            return any(map(self.is_varying, node))
        if not hasattr(node, "_op") or node._value is not UNKNOWN:
            return False
        if id(node) not in self.varies:
            conditional = node._op in ("round", "ite") or type(node) is Truth
            self.varies[id(node)] = conditional or self.is_varying(node._args)
        return self.varies[id(node)]

    def emit(self, line: str) -> None:
        # Each branch writes out again what it shares with the others, and that can explode.
        if len(self.lines) > 5 * len(self.uses) + 2000:
            raise OverflowError("the predicate is quicker to ask than to compile")
        self.lines.append(" " * self.depth + line)

    def fresh(self) -> str:
        self.count += 1
        return f"v{self.count}"

    def named(self, key: Any, varying: bool, write: Callable[[], str]) -> str:
        if key not in (table := self.known if varying else self.fixed):
            expression, name = write(), self.fresh()
            (self.emit if varying else self.once.append)(f"{name} = {expression}")
            table[key] = name
        return table[key]

    def constant(self, value: Any) -> str:
        self.constants[name := self.fresh()] = value
        return name

    def point(self, offset: int) -> str:
        if not offset:
            return "point"
        return self.named(("point", offset), True, lambda: f"{self.point(offset - 1)}.following()")

    def number(self, node: Any) -> str:
        if node._value is not UNKNOWN:
            value = plain(node._value)
            return (
                f"({value})" if type(value) is int and abs(value) < 2**60 else self.constant(value)
            )
        varying = self.is_varying(node)
        if (
            varying
            and node._op != "ite"
            and self.uses[id(node)] < 2
            and node._op in ("leaf", "neg", "*")
        ):
            return self.expression(node)
        return self.named(id(node), varying, lambda: self.expression(node))

    def expression(self, node: Any) -> str:
        op, args = node._op, node._args
        if op == "round":
            return f"{self.point(args[1])}.t"
        if op == "leaf":
            name = ":".join(part for part in args if isinstance(part, str))
            at = next((part._args[1] for part in args if hasattr(part, "_op")), None)
            whole = self.named(
                (name, at),
                at is not None,
                lambda: f"world.value({name!r})" if at is None else f"{self.point(at)}[{name!r}]",
            )
            return whole + "".join(f"[{part - 1}]" for part in args if type(part) is int)
        if op == "entry":
            key, varying = (args[0], id(args[1])), self.is_varying(args[1])
            return f"{self.named(key, varying, lambda: self.block(*args[:2]))}[{args[2]}]"
        if op == "ite":
            result, test = self.fresh(), self.truth(args[0], None)
            for head, branch in ((f"if {test}:", args[1]), ("else:", args[2])):
                self.within(head, lambda: self.emit(f"{result} = {self.number(branch)}"))  # noqa: B023
            return result
        if op.endswith("_before"):
            point, summand = self.point(args[0]._args[1]), self.constant(args[1])
            return f"{point}.running({op[:3]!r}, {summand})._value"
        parts = [self.number(part) for part in args]
        if op in _INFIX or (op == "sum" and 0 < len(parts) < 50):
            return "(" + (" + " if op == "sum" else f" {op} ").join(parts) + ")"
        if op == "neg":
            return f"(-{parts[0]})"
        if op in ("max", "min", "sum"):
            return f"{op}([{', '.join(parts)}])"
        return f"{_CALLED.get(op, op)}({', '.join(parts)})"

    def block(self, name: str, vector: Any) -> str:
        values = f"[{', '.join(map(self.number, vector))}]"
        if name.startswith("payoffs"):
            return f"world.products({values}, {-(name == 'payoffs2')})"
        return f"{name}({values})"

    def within(self, head: str, write: Callable[[], None], forget: bool = True) -> None:
        known = dict(self.known)
        self.emit(head)
        self.depth += 1
        write()
        self.depth -= 1
        self.known = known if forget else self.known

    def truth(self, node: Any, site: tuple[int, ...] | None) -> str:
        """A name for FAILS, SILENT or HOLDS. A `site` is given where a margin would count."""
        op, args, result = node._op, node._args, self.fresh()
        if node._value is not UNKNOWN:
            return str((HOLDS if engaged(node) else SILENT) if node._value else FAILS)
        if op in RELATIONS:
            left, right = map(self.number, args)
            self.emit(f"{result} = 2 if {left} {op} {right} else 0")
            if site is not None and self.skipped is not None and op not in ("==", "!="):
                self.emit(f"if {result}: note({site[self.skipped :]}, {left}, {right}, point)")
        elif op == "integer":
            self.emit(
                f"{result} = 2 if {(value := self.number(args[0]))} == floor({value}, 1) else 0"
            )
        elif op == "not":
            self.emit(f"{result} = 0 if {self.truth(args[0], None)} else 2")
        elif op == "implies":
            test = self.truth(args[0], None)
            self.emit(f"{result} = 1")
            self.within(f"if {test}:", lambda: self.emit(f"{result} = {self.truth(args[1], site)}"))
        else:
            self.connective(op, args, result, site)
        return result

    def connective(self, op: str, parts: Any, result: str, site: tuple[int, ...] | None) -> None:
        # Each part runs only if all before it ran, so it can use what they computed.
        known, going = None, f"if {result}:" if op == "all" else f"if {result} < 2:"
        self.emit(f"{result} = {SILENT if op == 'all' else FAILS}")
        for index, part in enumerate(parts):

            def write(part: Any = part, index: int = index) -> None:
                value = self.truth(part, None if site is None else (*site, index))
                keep = f"{value} == 1" if op == "all" else f"not {value}"
                self.emit(f"{result} = {result} if {keep} else {value}")

            if index:
                self.within(going, write, forget=False)
            else:
                write()
                known = dict(self.known)
        self.known = self.known if known is None else known


def compiled(says: Truth, fault: Truth, skipped: int | None) -> Callable[..., Callable[[Any], int]]:
    """`make(world, exact, note)` gives the function of a point. `skipped` asks for margins."""
    writer = _Writer((says, fault), skipped)
    writer.emit(f"if {writer.truth(fault, None)}: return 0")
    writer.emit(f"return {writer.truth(says, ())}")
    rounded = _may_round(says, fault)
    head = [
        "def make(world, exact, note):",
        f" max, min = plain_extremes if exact and {not rounded} else extremes",
    ]
    body = [
        *(f" {line}" for line in writer.once),
        " def holds(point):",
        *writer.lines,
        " return holds",
    ]
    names: dict[str, Any] = (
        _WORDS | writer.constants | {"plain_extremes": (max, min), "extremes": (largest, least)}
    )
    exec(compile("\n".join([*head, *body]), "<predicate>", "exec"), names)
    make: Callable[..., Callable[[Any], int]] = names["make"]
    return make


def _may_round(*roots: Truth) -> bool:
    return any(
        (node._args[0] if node._op == "entry" else node._op) in _ROUNDED for node in nodes(roots)
    )
