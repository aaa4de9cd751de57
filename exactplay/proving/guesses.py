"""Guessing invariants: from templates and from the claim's own parts, sifted on real runs."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, permutations
from typing import Any

from gmpy2 import mpq

from exactplay.checking.cases import step_view
from exactplay.checking.observed import RunWorld
from exactplay.checking.points import RunPoint
from exactplay.claims.slots import filled
from exactplay.claims.views import State
from exactplay.dynamics.setup import Setup
from exactplay.language.terms import RELATIONS, Term, Truth
from exactplay.language.vocabulary import (
    all_of,
    dot,
    implies,
    is_integer,
    maximum,
    minimum,
    total,
    where,
)
from exactplay.language.written import text
from exactplay.proving.facts import Fact
from exactplay.proving.records import Statement, nodes_outside_sums, pieces
from exactplay.support.errors import ExactplayError
from exactplay.symbolic.phases import regions
from exactplay.symbolic.world import SymbolicWorld

Number = Callable[[State], Any]
_STRETCHES, _MOST_OWN, _MOST_GUESSES = 14, 12, 160
_MISTAKES = (ExactplayError, ArithmeticError, ValueError, TypeError)


def states_of(setups: Sequence[Setup], world: SymbolicWorld) -> list[State]:
    """Rounds of real runs: the first and last of each of their early stretches."""
    rows: list[list[State]] = []
    for setup in setups:
        run, rounds = RunWorld(setup, kind=world.kind), list[State]()
        rows.append(rounds)
        try:
            link = run.chain()
            while len(rounds) < 2 * _STRETCHES and link.stretch.segment.end <= setup.T:
                link = link.following()
                last = min(link.stretch.segment.length - 1, setup.T - link.stretch.segment.t)
                rounds += [step_view(RunPoint(run, link, k)) for k in {0, last}]
        except ExactplayError:
            continue
    # A false guess is soonest caught by going across the runs.
    return [row[i] for i in range(2 * _STRETCHES + 2) for row in rows if i < len(row)]


def survives(predicate: Callable[[State], Any], states: Sequence[State]) -> bool:
    """Whether a guess is true in all these rounds, as far as can be told."""
    for state in states:
        try:
            if not predicate(state)._value:
                return False
        except _MISTAKES:
            continue
    return True


def guesses(
    world: SymbolicWorld, claim: Statement, states: Sequence[State], like: set[str] | None = None
) -> list[Fact]:
    """State predicates that hold on the runs; with `like`, only those worded much as these."""
    guards, own, numbers = _parts_of(claim, world)
    numbers = _numbers(world, claim) | numbers
    candidates = {**own, **dict(_shapes(world))}
    for guard_words, guard in guards.items():
        for words, conclusion in [*_positions(world), *own.items()]:
            candidates[f"if {guard_words}, then {words}" if guard else words] = _guarded(
                guard, conclusion
            )
    forms = {_form(words) for words in like or ()}
    wanted = {
        words: test for words, test in candidates.items() if not like or _form(words) in forms
    }
    found = [Fact(words, test) for words, test in wanted.items() if survives(test, states)]
    orders = (f for f in _orders(numbers, states) if not like or _form(f.words) in forms)
    return [*found, *_equations(world, states), *islice(orders, _MOST_GUESSES)]


def _form(words: str) -> str:
    return "".join(character for character in words if not character.isdigit())


def _guarded(guard: Number | None, conclusion: Number) -> Number:
    return (lambda s: implies(guard(s), conclusion(s))) if guard else conclusion


def _refilled(record: Any, s: State) -> Any:
    return filled(record, s._world, s._point)


def _parts_of(claim: Statement, world: SymbolicWorld) -> tuple[dict[str, Any], ...]:
    """The premises, comparisons and sides in a claim that speak of one round only."""
    guards: dict[str, Any] = {"": None}
    if world.response:
        guards["the energy is above that of round 1"] = lambda s: s.energy > s.first_energy
    own, numbers = dict[str, Any](), dict[str, Any]()

    def local(node: Any) -> bool:
        rounds = {part._args[:2] for part in nodes_outside_sums(node) if part._op == "round"}
        return rounds == {("t", 0)} and len(text(node)) < 200

    for premises, goal in islice(pieces(claim.recorded.says), 200):
        for premise in (
            p for whole in premises for p in (whole._args if whole._op == "all" else [whole])
        ):
            if local(premise) and not text(premise).startswith("x") and len(guards) < 5:
                guards[text(premise)] = partial(_refilled, premise)
        for node in nodes_outside_sums(goal):
            if node._op in RELATIONS and local(node) and len(own) < _MOST_OWN:
                own[text(node)] = partial(_refilled, node)
            sides = node._args if node._op in RELATIONS else [node] * node._op.endswith("_before")
            for side in sides:
                if local(side) and len(numbers) < _MOST_OWN // 2:
                    numbers[text(side)] = partial(_refilled, side)
    return guards, own, numbers


def _positions(world: SymbolicWorld) -> Iterator[tuple[str, Number]]:
    """How the other actions stand against one that is played."""
    if world.kind.name != "rps" or not world.frame.symmetric:
        return
    tests: dict[str, Callable[[State, int, int], Truth]] = {
        "y[i + {0}] < y[i]": lambda s, i, d: s.y[i + d] < s.y[i],
        "y[i + {0}] ≤ 0": lambda s, i, d: s.y[i + d] <= 0,
    }
    for words, test in tests.items():
        for d in range(1, world.n):

            def holds(s: State, test: Any = test, d: int = d) -> Truth:
                return all_of(implies(s.x[i] == 1, test(s, i, d)) for i in range(s.n))

            yield f"{words.format(d)} for the action i that is played", holds


def _shapes(world: SymbolicWorld) -> Iterator[tuple[str, Number]]:
    yield "y is whole", lambda s: all_of(map(is_integer, [*s.y, *s.y2]))
    if world.response == "project":
        for size in (1, 2):
            yield f"x plays at most {size} actions", partial(_plays_at_most, size)
        yield "y is in a region", lambda s: total(where(r, 1, 0) for r in regions(s.y)) > 0
    for name, length in world.memory[0].items():
        yield f"memory.{name} ≥ 0", partial(_of_both, name, lambda kept: minimum(kept) >= 0)
        if length == world.n:
            yield f"memory.{name} > 0 where the start is", partial(_keeps_support, name)
            yield f"memory.{name} sums to 1", partial(_of_both, name, lambda kept: total(kept) == 1)
            for relation in ("==", ">="):
                yield (
                    f"memory.{name} {relation} each action's regret",
                    partial(_against_regrets, name, RELATIONS[relation]),
                )


def _plays_at_most(size: int, s: State) -> Truth:
    return total(where(p > 0, 1, 0) for p in s.x) <= size


def _of_both(name: str, test: Callable[[Any], Truth], s: State) -> Truth:
    return test(getattr(s.memory, name)) & test(getattr(s.memory2, name))


def _keeps_support(name: str, s: State) -> Truth:
    pairs = zip(
        [*s.start, *s.start2], [*getattr(s.memory, name), *getattr(s.memory2, name)], strict=True
    )
    return all_of((p > 0) == (kept > 0) for p, kept in pairs)


def _against_regrets(name: str, relation: Any, s: State) -> Truth:
    # The regret through round t, less what round t adds, leaves the payoff earned before it.
    earned = maximum(s.y + s.step(s.x2)) - s.eta * (s.row_regret + dot(s.x, s.payoffs(s.x2)))
    return all_of(
        relation(kept, score - earned)
        for kept, score in zip(getattr(s.memory, name), s.y, strict=True)
    )


def _numbers(world: SymbolicWorld, claim: Statement) -> dict[str, Number]:
    numbers: dict[str, Number] = {"0": lambda s: s.t * 0, "max y": lambda s: maximum(s.y)}
    numbers["−min y"] = lambda s: -minimum(s.y)
    if not world.frame.symmetric:
        numbers |= {
            "max y2": lambda s: maximum(s.y2),
            "max y + max y2": lambda s: maximum(s.y) + maximum(s.y2),
        }
    if world.response:
        numbers |= {
            "the energy": lambda s: s.energy,
            "the energy of round 1": lambda s: s.first_energy,
        }
    if world.kind.name == "rps":
        numbers |= {
            "ηa": lambda s: s.b_max,
            "η·a_min": lambda s: s.b_min,
            "ηa·t": lambda s: s.b_max * s.t,
        }
    if "boundary_rounds" in claim.reads:
        numbers |= {"boundary_rounds": lambda s: s.boundary_rounds, "t − 1": lambda s: s.t - 1}
    return numbers


def _table(numbers: Sequence[Number], states: Sequence[State]) -> list[list[Any]]:
    rows = []
    for state in states:
        try:
            row = [number(state)._value for number in numbers]
        except _MISTAKES:
            continue
        rows += [row] * all(hasattr(value, "denominator") for value in row)
    return rows


def _orders(numbers: dict[str, Number], states: Sequence[State]) -> Iterator[Fact]:
    """Which of the numbers is never above which."""
    columns = dict(
        zip(numbers, zip(*_table(list(numbers.values()), states), strict=True), strict=False)
    )
    for (low, lows), (high, highs) in permutations(columns.items(), 2):
        gaps = [b - a for a, b in zip(lows, highs, strict=True)]
        if min(gaps) >= 0:
            relation = "<" if min(gaps) > 0 else "<="
            for sign in dict.fromkeys((relation, "<=")):
                yield Fact(
                    f"{low} {sign} {high}",
                    partial(_ordered, numbers[low], RELATIONS[sign], numbers[high]),
                )


def _ordered(low: Number, relation: Any, high: Number, s: State) -> Any:
    return relation(low(s), high(s))


def _equations(world: SymbolicWorld, states: Sequence[State]) -> Iterator[Fact]:
    """The linear equations in y and t, with constant weights, that every state meets."""
    entries: dict[str, Number] = {"1": lambda s: s.t**0, "t": lambda s: s.t}
    for name, n in zip(("y", "y2"), world.sizes, strict=False):
        entries |= {f"{name}[{i}]": partial(_entry, name, i) for i in range(n)}
    rows = [[mpq(value) for value in row] for row in _table(list(entries.values()), states[:80])]
    for weights in _null_space(rows, len(entries)) if len(rows) > 2 * len(entries) else ():
        terms = [(w, name) for w, name in zip(weights, entries, strict=True) if w]

        def holds(s: State, terms: Any = terms) -> Truth:
            return total(entries[name](s) * w for w, name in terms) == 0

        if survives(holds, states):
            yield Fact(" + ".join(f"{w}·{name}" for w, name in terms) + " = 0", holds)


def _entry(name: str, i: int, s: State) -> Term:
    entry: Term = getattr(s, name)[i]
    return entry


def _null_space(rows: list[list[Any]], width: int) -> Iterator[list[Any]]:
    pivots: dict[int, list[Any]] = {}
    for row in rows:
        for column, pivot in pivots.items():
            row = [a - row[column] * b for a, b in zip(row, pivot, strict=True)]
        if (lead := next((i for i, value in enumerate(row) if value), None)) is not None:
            row = [value / row[lead] for value in row]
            pivots = {
                c: [a - p[lead] * b for a, b in zip(p, row, strict=True)] for c, p in pivots.items()
            }
            pivots[lead] = row
    for free in (column for column in range(width) if column not in pivots):
        yield [-pivots[c][free] if c in pivots else mpq(c == free) for c in range(width)]
