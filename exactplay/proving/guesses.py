"""Guessing invariants: from templates and from the claim's own parts, sifted on real runs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, permutations

from gmpy2 import mpq

from exactplay.checking.tables.columns import TROUBLE, values_in
from exactplay.checking.tables.rows import OF_A_PHASE, RunPoint
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.game_kinds import Kind
from exactplay.claims.views import State
from exactplay.dynamics.setup import Setup
from exactplay.language.terms import TRUE, Term, Truth, term
from exactplay.language.vectors import Vector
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
from exactplay.proving.facts import Fact
from exactplay.proving.records import Statement, pieces
from exactplay.record.evaluate import RELATIONS, Evaluation
from exactplay.record.tree import Node, Slot, entries, nodes
from exactplay.record.write import text
from exactplay.support.errors import ExactplayError
from exactplay.symbolic.phases import regions
from exactplay.symbolic.world import SymbolicWorld

_STRETCHES, _MOST_OWN, _MOST_GUESSES, _MOST_GUARDS = 14, 12, 160, 5
# The most nodes in a part of a claim that is worth a guess.
_LONGEST = 80
Named = Iterator[tuple[str, Truth]]
States = Sequence[Evaluation]


def states_of(setups: Sequence[Setup], kind: Kind) -> list[Evaluation]:
    """Rounds of real runs: the first and last of each of their early stretches."""
    rows: list[list[Evaluation]] = []
    for setup in setups:
        run, rounds = RunWorld(setup, kind=kind), list[Evaluation]()
        rows.append(rounds)
        with suppress(ExactplayError):
            link = run.chain()
            while len(rounds) < 2 * _STRETCHES and link.segment.end <= setup.T:
                link = link.following()
                last = min(link.segment.length - 1, setup.T - link.segment.t)
                rounds += [values_in(run, RunPoint(run, link, k)) for k in {0, last}]
    # A false guess is soonest caught by going across the runs.
    return [row[i] for i in range(2 * _STRETCHES + 2) for row in rows if i < len(row)]


def guesses(
    world: SymbolicWorld, claim: Statement, states: States, like: set[str] | None = None
) -> list[Fact]:
    """Statements on one round that hold on the runs; with `like`, only those worded as these."""
    s, parts = State(world.stage), [*islice(pieces(claim.recorded.says), 200)]
    own = {text(node): Truth(node) for node in islice(_comparisons(parts), _MOST_OWN)}
    candidates, conclusions = own | dict(_shapes(world, s)), [*_positions(world, s), *own.items()]
    for guard_words, guard in _guards(world, s, parts).items():
        for words, conclusion in conclusions:
            candidates[f"if {guard_words}, then {words}" if guard_words else words] = implies(
                guard, conclusion
            )
    forms = {_form(words) for words in like or ()}

    def is_wanted(guess: tuple[str, Truth]) -> bool:
        return not like or _form(guess[0]) in forms

    found = [
        guess for guess in filter(is_wanted, candidates.items()) if _survives(guess[1], states)
    ]
    sides = {text(node): Term(node) for node in islice(_sides(parts), _MOST_OWN // 2)}
    orders = filter(is_wanted, _orders(_numbers(world, s, claim) | sides, states))
    return [
        _stated(*guess)
        for guess in (*found, *_equations(world, s, states), *islice(orders, _MOST_GUESSES))
    ]


def _stated(words: str, truth: Truth) -> Fact:
    return Fact(words, lambda _: truth)


def _survives(guess: Truth, states: States) -> bool:
    """Whether a guess is true in all these rounds, as far as can be told."""
    for values in states:
        with suppress(*TROUBLE):
            if not values(guess._node):
                return False
    return True


def _form(words: str) -> str:
    return "".join(character for character in words if not character.isdigit())


Parts = Sequence[tuple[tuple[Node, ...], Node]]


def _is_local(node: Node) -> bool:
    """Whether it is short, and speaks of the claim's own round and no other."""
    read, waiting = set[Slot](), [node]
    for part in waiting:
        read |= (
            {part.data.end}
            if part.op == "running"
            else {part.data}
            if part.op == "input"
            else set()
        )
        waiting += () if part.op == "running" or len(waiting) > _LONGEST else part.args
    is_now = {slot[1:] for slot in read if slot.place} == {("t", 0)}
    return is_now and all(slot.name not in OF_A_PHASE for slot in read) and len(waiting) <= _LONGEST


def _guards(world: SymbolicWorld, s: State, parts: Parts) -> dict[str, Truth]:
    guards = {"": TRUE}
    if world.response:
        guards["the energy is above that of round 1"] = s.energy > s.first_energy
    for whole in (premise for premises, _ in parts for premise in premises):
        for premise in whole.args if whole.op == "all" else [whole]:
            if (
                len(guards) < _MOST_GUARDS
                and _is_local(premise)
                and not text(premise).startswith("x")
            ):
                guards[text(premise)] = Truth(premise)
    return guards


def _comparisons(parts: Parts) -> Iterator[Node]:
    return (
        node
        for node in nodes(*(goal for _, goal in parts))
        if node.op in RELATIONS and _is_local(node)
    )


def _sides(parts: Parts) -> Iterator[Node]:
    everything = nodes(*(goal for _, goal in parts))
    sides = (
        side
        for n in everything
        for side in (n.args if n.op in RELATIONS else [n] * (n.op == "running"))
    )
    return filter(
        _is_local, dict.fromkeys(part for side in sides for part in entries(side) or [side])
    )


def _positions(world: SymbolicWorld, s: State) -> Named:
    """How the other actions stand against one that is played."""
    if world.kind.name != "rps" or not world.frame.symmetric:
        return
    played = "for the action i that is played"
    for d in range(1, s.n):
        yield (
            f"y[i + {d}] < y[i] {played}",
            all_of(implies(p == 1, s.y[i + d] < s.y[i]) for i, p in enumerate(s.x)),
        )
    for d in range(1, s.n):
        yield (
            f"y[i + {d}] ≤ 0 {played}",
            all_of(implies(p == 1, s.y[i + d] <= 0) for i, p in enumerate(s.x)),
        )


def _shapes(world: SymbolicWorld, s: State) -> Named:
    yield "y is whole", all_of(map(is_integer, [*s.y, *s.y2]))
    if world.response == "project":
        for size in (1, 2):
            yield f"x plays at most {size} actions", total(where(p > 0, 1, 0) for p in s.x) <= size
        yield "y is in a region", total(where(r, 1, 0) for r in regions(s.y)) > 0
    for name, first in world.programs[0].initial.items():
        ours, theirs = (
            getattr(kept, name)
            for kept in (s.memory, s.memory if world.claim.opponent else s.memory2)
        )
        yield f"memory.{name} ≥ 0", (minimum(ours) >= 0) & (minimum(theirs) >= 0)
        if first.size == world.n:
            yield from _of_a_vector(f"memory.{name}", ours, theirs, s)


def _of_a_vector(name: str, ours: Vector, theirs: Vector, s: State) -> Named:
    pairs = zip([*s.start, *s.start2], [*ours, *theirs], strict=False)
    yield f"{name} > 0 where the start is", all_of((p > 0) == (kept > 0) for p, kept in pairs)
    yield f"{name} sums to 1", (total(ours) == 1) & (total(theirs) == 1)
    # The regret through round t, less what round t adds, leaves the payoff earned before it.
    earned = maximum(s.y + s.step(s.x2)) - s.eta * (s.row_regret + dot(s.x, s.payoffs(s.x2)))
    for relation in ("==", ">="):
        yield (
            f"{name} {relation} each action's regret",
            all_of(map(RELATIONS[relation], ours, s.y - earned)),
        )


def _numbers(world: SymbolicWorld, s: State, claim: Statement) -> dict[str, Term]:
    numbers = {"0": term(0), "max y": maximum(s.y), "−min y": -minimum(s.y)}
    if not world.frame.symmetric:
        numbers |= {"max y2": maximum(s.y2), "max y + max y2": maximum(s.y) + maximum(s.y2)}
    if world.response:
        numbers |= {"the energy": s.energy, "the energy of round 1": s.first_energy}
    if world.kind.name == "rps":
        numbers |= {"ηa": s.b_max, "η·a_min": s.b_min, "ηa·t": s.b_max * s.t}
    if "boundary_rounds" in claim.reads:
        numbers |= {"boundary_rounds": s.boundary_rounds, "t − 1": s.t - 1}
    return numbers


def _table(numbers: Sequence[Term], states: States) -> list[list[mpq]]:
    rows = []
    for values in states:
        with suppress(*TROUBLE):
            row = [values(number._node) for number in numbers]
            rows += (
                [[*map(mpq, row)]] if all(hasattr(value, "denominator") for value in row) else []
            )
    return rows


def _orders(numbers: dict[str, Term], states: States) -> Named:
    """Which of the numbers is never above which."""
    columns = zip(numbers, zip(*_table([*numbers.values()], states), strict=True), strict=False)
    for (low, lows), (high, highs) in permutations(columns, 2):
        gap = min(b - a for a, b in zip(lows, highs, strict=True))
        for sign in ["<"] * (gap > 0) + ["<="] * (gap >= 0):
            yield f"{low} {sign} {high}", all_of(RELATIONS[sign](numbers[low], numbers[high]))


def _equations(world: SymbolicWorld, s: State, states: States) -> Named:
    """The linear equations in y and t, with constant weights, that every state meets."""
    named = {"1": term(1), "t": s.t}
    for name in ("y", "y2")[: len(world.sizes)]:
        named |= {f"{name}[{i}]": entry for i, entry in enumerate(getattr(s, name))}
    rows = _table([*named.values()], states[:80])
    for weights in _null_space(rows, len(named)) if len(rows) > 2 * len(named) else ():
        terms = [(w, name) for w, name in zip(weights, named, strict=True) if w]
        if _survives(holds := total(named[name] * w for w, name in terms) == 0, states):
            yield " + ".join(f"{w}·{name}" for w, name in terms) + " = 0", holds


def _null_space(rows: list[list[mpq]], width: int) -> Iterator[list[mpq]]:
    pivots: dict[int, list[mpq]] = {}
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
