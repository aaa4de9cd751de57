"""A claim's statement as inequalities between forms, and what its names mean in a window."""

import ast
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactplay.certificates.verifier.arithmetic import Refused, require
from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.formal import Beyond, Formal
from exactplay.certificates.verifier.forms import Form, unknown
from exactplay.certificates.verifier.points import PAYOFF_SUM
from exactplay.certificates.verifier.roots import Roots, is_plainly_nonnegative
from exactplay.certificates.verifier.window import Window

_NEGATIONS: dict[type, type] = {ast.Lt: ast.GtE, ast.Gt: ast.LtE, ast.Eq: ast.NotEq}
_NEGATIONS |= {after: before for before, after in _NEGATIONS.items()}
# What these names are short for. k is the round.
MEANINGS = {
    name: parse(text)
    for name, text in {
        "row_regret": "max(payoffs(played2[k + 1])) - sum_before(k + 1, dot(x[r], payoffs(x2[r])))",
        "column_regret": "max(payoffs2(played[k + 1]))"
        " - sum_before(k + 1, dot(x2[r], payoffs2(x[r])))",
        "regret": "row_regret[k] + column_regret[k]",
        "gap": "max(payoffs(x2[k])) + max(payoffs2(x[k]))"
        " - dot(x[k], payoffs(x2[k])) - dot(x2[k], payoffs2(x[k]))",
        "value": "dot(equilibrium, payoffs(equilibrium2))",
        "first_y": "dual + eta*payoffs(start2)",
        "b_max": "eta*a_max",
    }.items()
}


class Inequality(NamedTuple):
    """`low` is at most `high`, or `differs` from it in a stricter way, where the premises hold."""

    low: ast.expr
    high: ast.expr
    differs: str = ""
    premises: tuple["Inequality", ...] = ()


def inequalities(truth: ast.expr, premises: tuple[Inequality, ...] = ()) -> Iterator[Inequality]:
    """Some inequalities that together imply a statement."""
    match _without_not(truth):
        case ast.Constant(value=True):
            pass
        case ast.Call(func=ast.Name(id="all_of"), args=parts):
            for part in parts:
                yield from inequalities(part, premises)
        case ast.Call(func=ast.Name(id="implies"), args=[premise, then]):
            yield from inequalities(then, (*premises, *consequences(premise)))
        case ast.Call(func=ast.Name(id="any_of"), args=[first, *others]) as either:
            failing = [one for other in others for one in consequences(_negated(other))]
            root = _as_root(either)
            yield from inequalities(root or first, premises if root else (*premises, *failing))
        case ast.Compare() as comparison:
            for one in consequences(comparison, True):
                yield from _split(one._replace(premises=premises))
        case other:
            raise Beyond("it is no inequality", other)


def _split(whole: Inequality) -> Iterator[Inequality]:
    """One for each branch of an absolute value, a maximum or a square on the lesser side."""
    match whole.low if whole.differs != "!=" else None:
        case ast.Call(func=ast.Name(id="abs"), args=[inner]):
            lows = [inner, ast.UnaryOp(ast.USub(), inner)]
        case ast.Call(func=ast.Name(id="max"), args=[_, _, *_] as lows):
            pass
        case ast.BinOp(left=base, op=ast.Pow(), right=ast.Constant(value=2)) if "[" in ast.unparse(
            base
        ):
            whole = whole._replace(high=ast.Call(ast.Name("sqrt"), [whole.high], []))
            lows = [base, ast.UnaryOp(ast.USub(), base)]
        case _:
            yield whole
            return
    yield from (part for low in lows for part in _split(whole._replace(low=low)))


def consequences(truth: ast.expr, is_exact: bool = False) -> list[Inequality]:
    """Some inequalities that a statement implies. `is_exact` asks that they imply it too."""
    match truth := _without_not(truth):
        case ast.Call(func=ast.Name(id="all_of"), args=parts):
            return [one for part in parts for one in consequences(part)]
        case ast.Compare(left=a, ops=[op], comparators=[b]) if type(op) in _NEGATIONS:
            if isinstance(op, ast.Eq | ast.NotEq):
                both = [Inequality(a, b), Inequality(b, a)]
                return both if isinstance(op, ast.Eq) else [Inequality(a, b, "!=")] * is_exact
            low, high = (a, b) if isinstance(op, ast.Lt | ast.LtE) else (b, a)
            return [Inequality(low, high, "<" * isinstance(op, ast.Lt | ast.Gt))]
    if is_exact:
        raise Beyond("it is no inequality", truth)
    return []


def _negated(truth: ast.expr) -> ast.expr:
    return ast.Call(ast.Name("not_"), [truth], [])


def _without_not(truth: ast.expr) -> ast.expr:
    match truth:
        case ast.Call(func=ast.Name(id="not_"), args=[inner]):
            match inner:
                case ast.Compare(left=a, ops=[op], comparators=[b]) if type(op) in _NEGATIONS:
                    return ast.Compare(a, [_NEGATIONS[type(op)]()], [b])
                case ast.Call(func=ast.Name(id="all_of" | "any_of" as name), args=parts):
                    dual = "any_of" if name == "all_of" else "all_of"
                    # Of the conditions for an error, the last is the operation's own.
                    return ast.Call(ast.Name(dual), [*map(_negated, reversed(parts))], [])
                case ast.Call(func=ast.Name(id="not_"), args=[twice]):
                    return _without_not(twice)
    return truth


def _as_root(either: ast.Call) -> ast.expr | None:
    """u ≤ √v, if it is spelt out as u² ≤ v, or else u ≤ 0 ≤ v."""
    match either.args[0]:
        case ast.Compare(left=ast.BinOp(left=low), comparators=[square]):
            u, v = ast.unparse(low), ast.unparse(square)
            spelt = parse(f"any_of(({u})**2 <= ({v}), all_of(({u}) <= 0, ({v}) >= 0))")
            return parse(f"({u}) <= sqrt({v})") if ast.dump(spelt) == ast.dump(either) else None
    return None


class Reading(Formal):
    """A statement's names, with t as round `now` of a window.

    A maximum over actions is the product with a best response. For those in `loose`, counted from
    1, any fixed strategy stands in for that: what holds for all of them holds for the best.
    """

    def __init__(self, window: Window, now: int, loose: Collection[int] = ()) -> None:
        self.rounds = {"t": window.time(now)}
        super().__init__(window, self.rounds)
        self.window, self.loose = window, loose
        self.maxima: list[Form] = []
        self.roots, self._takes_roots = Roots(window.signs), False
        self._summed_round: int | None = None

    def slack(self, goal: Inequality) -> Form:
        """By how much it holds, with what stands in for its roots."""
        low, high = self._sides(goal)
        return self.roots.slack(low, high)

    def difference(self, known: Inequality) -> Form:
        """The same for one that is assumed."""
        low, high = self._sides(known)
        return self.roots.difference(low, high)

    def _sides(self, inequality: Inequality) -> tuple[Form, Form]:
        self.roots, self._takes_roots = Roots(self.window.signs), True
        high, low = self.value(inequality.high), self.value(inequality.low)
        self._takes_roots = False
        require(low.space is high.space is None, "it compares vectors", Refused)
        return low, high

    def product(self, left: Form, right: Form) -> Form:
        return self.roots.product(left, right)

    def _root(self, radicand: ast.expr) -> Form:
        self._takes_roots = False
        square, self._takes_roots = self.value(radicand), True
        self.roots.are_real &= is_plainly_nonnegative(radicand)
        return self.roots.of(square)

    def round_of(self, index: ast.expr) -> int:
        offset = self.value(index) - self.window.time(0)
        k = offset.terms.get(((), ()), Fraction(0))
        require(offset.key == Form.of(int(k)).key, "it reads a round that is not near t", Refused)
        require(self._summed_round is None or k >= self._summed_round, "a sum looks back", Refused)
        require(k >= self.window.earliest, "it reads a round too far off", Refused)
        return int(k)

    def divisor(self, value: Form) -> Form:
        varies = "r" in self.rounds and any(dict(m).get("t") for m, _ in value.terms)
        require(not varies, "it divides by the round within a sum", Refused)
        return super().divisor(value)

    def named(self, name: str, indices: Sequence[ast.expr]) -> Form:
        window, player = self.window, int(name.endswith("2"))
        match name.removesuffix("2"), indices:
            case ("x" | "y") as field, [index]:
                return self._held(field, player, index)
            case "memory", [ast.Constant(value=str(field)), index] if field not in ("x", "y"):
                return self._held(field, player, index)
            case "played", [index]:
                return window.played(player, self.round_of(index))
            case "energy", [index]:
                return self._energy(self._held("y", player, index))
            case "choice", [ast.Constant(value=int(count)), index] if (
                count and "r" not in self.rounds
            ):
                window.at(k := self.round_of(index))
                return window.choices[k][count - 1]
            case "loose", [ast.Constant(value=int(count))] if "r" not in self.rounds:
                return self._loose(count, player)
            case _, [] | [_] if name in MEANINGS:
                return self._meant(name, [window.time(self.round_of(i)) for i in indices])
        return (
            self._constant(name)
            if not indices and name not in self.rounds
            else super().named(name, indices)
        )

    def _meant(self, name: str, moment: Sequence[Form]) -> Form:
        outer = dict(self.rounds)
        self.rounds.update(zip("k", moment, strict=False))
        value = self.value(MEANINGS[name])
        self.rounds.clear()
        self.rounds.update(outer)
        return value

    def _constant(self, name: str) -> Form:
        window, player = self.window, int(name.endswith("2"))
        match name.removesuffix("2"):
            case "start" | "dual" | "equilibrium" as field:
                found: Form = getattr(window, field)(player)
                return found
            case "comparator":
                return window.fixed_strategy("comparator", player)
        plain = {"eta": window.eta, "L_squared": unknown("L", 2), "lam": unknown("lam")}
        plain |= {"T": unknown("eta", -2) if window.play.eta == "1/sqrt(T)" else unknown("T")}
        plain |= {"a_max": unknown("a_max")} if window.games == "rps" else {}
        plain |= {PAYOFF_SUM[0]: Form.of(1, (), PAYOFF_SUM)} if window.games == "zero-sum" else {}
        return plain[name] if name in plain else super().named(name, [])

    def _held(self, name: str, player: int, index: ast.expr) -> Form:
        own = self.window.at(self.round_of(index))[self.window.whose(player)]
        require(name in own, "that player has no such quantity", Refused)
        return own[name]

    def _energy(self, y: Form) -> Form:
        window = self.window
        if window.play.response == "best_response":
            return self._largest(y)
        require(window.play.response == "project", "its energy is not quadratic", Refused)
        x = window.mapped("project", y)
        return window.inner(x, y - x * Form.of(Fraction(1, 2)))

    def _largest(self, v: Form) -> Form:
        window = self.window
        if "r" not in self.rounds:
            self.maxima.append(v)
            if (count := len(self.maxima)) in self.loose:
                return window.inner(v, self._loose(count, v.space or 0))
        return window.inner(v, window.mapped("argmax", window.signs.cleared(v)))

    def _loose(self, count: int, player: int) -> Form:
        space = self.window.spaces[player]
        return self.window.free(f"loose{'2' * space}[{count}]", None, space, Form.of(1))

    def special(self, name: str, arguments: Sequence[ast.expr]) -> Form:
        window = self.window
        match name, arguments:
            case "payoffs" | "payoffs2", [against]:
                return window.payoffs(name.endswith("2"), self.value(against))
            case "max" | "min", [only] if (v := self.value(only)).space is not None:
                return self._largest(v) if name == "max" else -self._largest(-v)
            case "argmax", [scores]:
                return window.mapped(name, window.signs.cleared(self.value(scores)))
            case "sqrt", [ast.Name(id="L_squared")]:
                return unknown("L")
            case "sqrt", [ast.Name(id="T")] if window.play.eta == "1/sqrt(T)":
                return unknown("eta", -1)
            case "sqrt", [square] if self._takes_roots and "r" not in self.rounds:
                return self._root(square)
            case "sum_before" | "min_before" | "max_before", [end, summand] if (
                "r" not in self.rounds
            ):
                return self._running(name, self.round_of(end), summand)
        return super().special(name, arguments)

    def _running(self, name: str, end: int, summand: ast.expr) -> Form:
        window, label = self.window, f"{name}({{}}, {ast.unparse(summand)})"
        first, *others = (
            self._summand(summand, r) for r in range(window.earliest, max(end, window.earliest + 1))
        )
        if name != "sum_before":
            is_number = first.space is None and window.signs.is_positive(window.time(end))
            require(is_number, "an extreme over rounds needs numbers, and a round", Refused)
            return window.free(label, end, None)
        total = Form({}, first.space)
        if not window.is_opening:
            is_counted = first.space is not None and self._is_always_a_strategy(summand)
            mass = window.time(window.earliest) if is_counted else None
            total = window.free(label, window.earliest, first.space, mass)
        return sum([first, *others][: end - window.earliest], total)

    def _summand(self, summand: ast.expr, r: int) -> Form:
        """It sees its own round, and not t."""
        inner = Reading(self.window, r)
        inner.rounds["r"], inner._summed_round = inner.rounds.pop("t"), r
        return inner.value(summand)

    def _is_always_a_strategy(self, summand: ast.expr) -> bool:
        anywhere = Window(self.window.play, 0, 0)
        return anywhere.is_strategy(Reading(anywhere, 0)._summand(summand, 0))
