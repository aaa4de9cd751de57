"""Consecutive phases of unknown lengths."""

from collections.abc import Sequence

from exactplay.checking.tables.rows import OF_A_PHASE
from exactplay.language.terms import FALSE, TRUE, Term, Truth, not_, term
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import all_of, any_of, iff, implies, total
from exactplay.record.evaluate import Value
from exactplay.record.tree import Node
from exactplay.solver.unknowns import Meaning, define, variable, variables
from exactplay.symbolic.points import SymbolicPoint, arbitrary, later
from exactplay.symbolic.real import Real
from exactplay.symbolic.world import SymbolicWorld


class SymbolicPhase:
    """A phase from `start` to `last`. `lasts` says so much, and `ends` that the next is another."""

    def __init__(
        self, start: SymbolicPoint, k: Term, base_energy: Term, earlier_rises: Term
    ) -> None:
        self.world, self.start, self.k = start.world, start, k
        self.base_energy, self.earlier_rises = base_energy, earlier_rises
        self.known: dict[str | Node, Node] = {}
        self._describe()

    def _describe(self) -> None:
        world, start, label = self.world, self.start, f"{self.start.label}_last"
        self.length = length = variable(
            f"{start.label}_length", start.meaning("length"), positive=True, whole=True
        )
        define([length], (length == 1) | (length >= 2))
        pure = world.response == "best_response" and not world.claim.opponent
        # What each player plays from the start up to the last round, which is left out.
        more = [
            x * (length - 1) if pure else variables(f"{label}_more", len(x), self._played_on(p))
            for p, x in enumerate(start.x)
        ]

        def dual(p: int, x: Sequence[Vector]) -> Vector:
            # In turn, the column player has seen the last round's move, and not the first's.
            is_behind = world.frame.alternate and p and not pure
            return start.y[p] + world.step(
                more[0] - start.x[0] + x[0] if is_behind else more[-1 - p], p
            )

        self.last = last = arbitrary(world, label, later(self._when_it_ends, -1), dual)
        facts = [self._alike(start, last), *(() if pure else self._within_the_support(more))]
        if pure:
            last.x = start.x
            last.earned = [
                e + start.income(p) * world.eta * (length - 1) for p, e in enumerate(start.earned)
            ]
        last.t = start.t + length - 1
        last.played = [before + counts for before, counts in zip(start.played, more, strict=True)]
        self.end = last.following()
        self.lasts, self.ends = all_of(facts), not_(self._alike(last, self.end))

    def _within_the_support(self, more: Sequence[Vector]) -> list[Truth]:
        start, length, facts = self.start, self.length, []
        for counts, x in zip(more, start.x, strict=True):
            unplayed = (implies(self._leaves_out(i, p), counts[i] == 0) for i, p in enumerate(x))
            facts += [all_of(c >= 0 for c in counts), total(counts) == length - 1, all_of(unplayed)]
        same = all_of(a == b for a, b in zip(start.x, self.last.x, strict=True))
        return [
            *facts,
            implies(length >= 2, self._alike(start, start.following())),
            implies(length == 1, same),
        ]

    def when(self, real: Real) -> int | None:
        """The real round that opens it."""
        return self.start.when(real)

    def _when_it_ends(self, real: Real) -> int | None:
        t = self.when(real)
        return (length := real.read("length", t)) and t + length  # type: ignore[no-any-return]

    def _played_on(self, player: int) -> Meaning:
        def meaning(real: Real) -> Value:
            first, last = (
                point.meaning("played", player)(real) for point in (self.start, self.last)
            )
            return last and [b - a for a, b in zip(first, last, strict=True)]

        return meaning

    @property
    def rises(self) -> Term:
        """How many changes of phase have gained energy, the one that ends this included."""
        return self.earlier_rises + (self.end.energy > self.start.energy)

    def read(self, quantity: str | Node) -> Node:
        """One quantity of the phase, or of its first round."""
        if not isinstance(quantity, str) or quantity not in OF_A_PHASE:
            return self.start.read(quantity)
        node: Node = getattr(self, quantity)._node
        return self.known.setdefault(quantity, node)

    def following(self) -> "SymbolicPhase":
        """The next phase."""
        return SymbolicPhase(
            self.end, self.k + 1, self.base_energy, self.rises if self.world.response else term(0)
        )

    def never_ends(self) -> Truth | None:
        """What must hold of a phase that goes on for ever, if that is known."""
        world, x = self.world, self.start.x
        if world.leader != "best_response":
            return None
        # No other action may gain on the one that is played.
        gains = [(p, world.payoffs(x[-1 - p], p)) for p in world.players]
        return all_of(
            implies(q == 1, all_of(v <= u[i] for v in u))
            for p, u in gains
            for i, q in enumerate(x[p])
        )

    def _alike(self, one: SymbolicPoint, other: SymbolicPoint) -> Truth:
        if self.world.phase_kind == "region":
            return all_of(map(iff, regions(one.y[0]), regions(other.y[0])))
        pairs = (
            pair for both in zip(one.x, other.x, strict=True) for pair in zip(*both, strict=True)
        )
        return all_of(iff(p > 0, q > 0) for p, q in pairs)

    def _leaves_out(self, i: int, share: Term) -> Truth:
        if self.world.phase_kind != "region":
            return share == 0
        n, inside = self.world.n, regions(self.start.y[0])
        touching = {i, n + i, n + (i - 1) % n}
        return any_of(region for index, region in enumerate(inside) if index not in touching)


class LoosePhase(SymbolicPhase):
    """A phase of which nothing is said but its length, which is all that lemmas on phases need."""

    def __init__(self, start: SymbolicPoint) -> None:
        super().__init__(start, *_counts(start))

    def _describe(self) -> None:
        start, self.last, self.lasts, self.ends = self.start, self.start, TRUE, TRUE
        self.end = end = arbitrary(self.world, f"{start.label}e", self._when_it_ends)
        if self.world.response == "project":
            # Its definition has many cases, and the lemmas have said what matters of it.
            end.known["energy"] = variable(f"{end.label}_energy", end.meaning("energy"))._node
        self.length = variable(f"{start.label}_length", start.meaning("length"), positive=True)

    def following(self) -> SymbolicPhase:
        return LoosePhase(self.end)


def _counts(start: SymbolicPoint, whole: bool = False) -> tuple[Term, Term, Term]:
    """Unknowns for a phase's number, the energy of phase 0, and the rises before it."""

    def earlier_rises(real: Real) -> Value:
        return next((one.rises for one in real.phases if one.segment.t == start.when(real)), None)

    k, rises = (
        variable("k", start.meaning("k"), whole=whole),
        variable("rises", earlier_rises, whole=whole),
    )
    return k, variable("base_energy", start.meaning("base_energy")), rises


def regions(y: Vector) -> list[Truth]:
    """Whether y is in each P_i, and then in each P_i~i+1."""
    n = len(y)
    vertices = [all_of(y[i] - y[i + j] > 1 for j in range(1, n)) for i in range(n)]
    edges = [
        all_of(
            y[i] - y[i + 1] <= 1,
            y[i + 1] - y[i] <= 1,
            (y[i] + y[i + 1] - 2 * y[i + j] > 1 for j in range(2, n)),
        )
        for i in range(n)
    ]
    return vertices + (edges if n > 2 else [FALSE] * n)


def any_phase(world: SymbolicWorld) -> SymbolicPhase:
    """Any phase of any run."""
    k, base_energy, rises = _counts(start := arbitrary(world, "now"), whole=True)
    define([k, rises], rises >= 0, rises <= k)
    return SymbolicPhase(start, k, base_energy, rises)


def first_phase(start: SymbolicPoint) -> SymbolicPhase:
    """Phase 0, if it begins in this round."""
    return SymbolicPhase(start, term(0), start.energy if start.world.response else term(0), term(0))
