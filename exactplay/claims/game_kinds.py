"""The games that a claim can be about: a named kind, or a family of the user's own."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product
from typing import Any

from exactplay.claims.stage import Shape
from exactplay.games.game import Game, nonzero_payoffs, sparse_bimatrix, weighted_cycle
from exactplay.language.calling import Function, UserFunction
from exactplay.language.paths import Recording, explore, outcomes
from exactplay.language.terms import Term, Truth, term
from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import all_of
from exactplay.numbers.convert import fraction
from exactplay.record.evaluate import Evaluation
from exactplay.solver.unknowns import variable
from exactplay.support.errors import InputError, Undecided, quote

Table = dict[tuple[int, int], Any]


@dataclass(frozen=True)
class Kind:
    """Games as a function of their parameters, which may be numbers or unknowns."""

    name: str
    one: str
    every: str
    # The other named kinds that every such game belongs to.
    within: tuple[str, ...] = ()
    # Whether its games are skew, so that learning is symmetric unless it alternates.
    symmetric: bool = False
    square: bool = False
    positive: bool = False
    fewest: int = 2
    names: tuple[str, ...] = ()

    def shapes(self, n: int) -> list[Shape]:
        """The shapes whose longer side is n."""
        others = [] if self.square else [s for m in range(2, n) for s in ((m, n), (n, m))]
        return [*others, (n, n)] if n >= self.fewest else []

    def _cells(self, shape: Shape) -> list[tuple[int, int]]:
        n = shape[0]
        if self.name == "rps":
            return [((i + 1) % n, i) for i in range(n)]
        if self.name == "diagonal":
            return [(i, i) for i in range(n)]
        return list(
            combinations(range(n), 2) if self.symmetric else product(range(n), range(shape[1]))
        )

    def count(self, shape: Shape) -> int:
        """How many parameters a game has."""
        cells = len(self._cells(shape))
        return {"any": 2 * cells, "zero-sum": cells + 1}.get(self.name, cells)

    def tables(self, shape: Shape, values: Sequence[Any]) -> tuple[Table, Table]:
        """A and B, without the cells that are always 0."""
        cells = self._cells(shape)
        A = dict(zip(cells, values, strict=False))
        if self.symmetric:
            A |= {(j, i): -value for (i, j), value in A.items()}
        if self.name == "any":
            return A, dict(zip(cells, values[len(cells) :], strict=True))
        if self.name == "zero-sum":
            return A, {cell: values[-1] - value for cell, value in A.items()}
        return A, A if self.name == "identical-interest" else {c: -v for c, v in A.items()}

    def parameters(self, shape: Shape, A: Table, B: Table) -> tuple[Any, ...]:
        """The inverse of `tables`, for a named kind."""
        cells = self._cells(shape)
        rest = [B[cell] for cell in cells] if self.name == "any" else []
        rest += [A[0, 0] + B[0, 0]] if self.name == "zero-sum" else []
        return *(A[cell] for cell in cells), *rest

    def game(self, shape: Shape, values: Sequence[Fraction]) -> Game:
        """The game with these parameters."""
        if self.name == "rps":
            return weighted_cycle(values)
        tables = self.tables(shape, values)
        A, B = ({cell: value for cell, value in table.items() if value} for table in tables)
        return sparse_bimatrix(
            shape, A, None if "exactly-zero-sum" in (self.name, *self.within) else B
        )

    def contains(self, game: Game) -> bool:
        """Whether a game is of this kind."""
        (A, B), (rows, columns) = nonzero_payoffs(game), game.shape
        match self.name:
            case "rps":
                return bool(game.weights)
            case "skew":
                return game.is_skew
            case "diagonal":
                filled = rows == columns == len(A) and all(
                    A.get((i, i), 0) > 0 for i in range(rows)
                )
                return filled and game.constant_sum == 0
            case "exactly-zero-sum":
                return game.constant_sum == 0
            case "zero-sum":
                return game.constant_sum is not None
        return self.name == "any" or A == B

    def values_of(self, game: Game) -> Sequence[Fraction] | None:
        """The named parameters of one of its games."""
        return ()

    def is_within(self, other: "Kind") -> bool:
        """Whether each of its games is one of the other's."""
        return other is self or other.name in (*self.within, "any")


_ZERO_SUM = ("exactly-zero-sum", "zero-sum")
KINDS = {
    kind.name: kind
    for kind in (
        Kind(
            "rps", "an RPS game", "RPS with all weights", ("skew", *_ZERO_SUM), True, True, True, 3
        ),
        Kind("skew", "a skew game", "all skew games", _ZERO_SUM, True, True),
        Kind(
            "diagonal",
            "a zero-sum game with a positive diagonal A",
            "all positive diagonal games",
            _ZERO_SUM,
            False,
            True,
            True,
        ),
        Kind("exactly-zero-sum", "a game with B = −A", "all games with B = −A", _ZERO_SUM),
        Kind("zero-sum", "a zero- or constant-sum game", "all zero- and constant-sum games"),
        Kind("identical-interest", "a game with B = A", "all games with B = A"),
        Kind("any", "any game", "all games"),
    )
}


class Family(Kind):
    """A user's function from real parameters to A, or to the pair A, B."""

    def __init__(self, function: Function) -> None:
        from exactplay.solver.entries import Translator

        names = tuple(inspect.signature(function).parameters)
        vars(self).update(function=function, user=UserFunction(function), known={})
        A, B = self.tables((0, 0), [variable(name) for name in names])
        expanded = Translator().polynomial

        def is_zero(term: Term) -> bool:
            return not expanded(term)

        zero_sum = all(is_zero(A[cell] + B[cell]) for cell in A)
        skew = zero_sum and all((j, i) in A and is_zero(A[i, j] + A[j, i]) for i, j in A)
        within = ("skew",) * skew + _ZERO_SUM * zero_sum
        within += ("zero-sum",) * all(is_zero(A[c] + B[c] - A[0, 0] - B[0, 0]) for c in A)
        within += ("identical-interest",) * all(is_zero(A[cell] - B[cell]) for cell in A)
        every = (
            f"its own family of games, for all real {', '.join(names)}" if names else "its own game"
        )
        super().__init__("family", "a game of its own family", every, within, skew, names=names)

    function: Function
    user: UserFunction
    known: dict[Game, Sequence[Fraction] | None]

    def __reduce__(self) -> tuple[object, ...]:
        return Family, (self.function,)

    @cached_property
    def shape(self) -> Shape:
        """Its one shape."""
        i, j = max(self.tables((0, 0), [variable(name) for name in self.names])[0])
        return i + 1, j + 1

    def shapes(self, n: int) -> list[Shape]:
        return [self.shape] if n == max(self.shape) else []

    def count(self, shape: Shape) -> int:
        return len(self.names)

    def tables(self, shape: Shape, values: Sequence[Any]) -> tuple[Table, Table]:
        def read() -> tuple[Table, Table]:
            given = self.user(*map(term, values))
            given = (given["A"], given["B"]) if isinstance(given, dict) else given
            A, B = given if hasattr(given[0][0], "__iter__") else (given, None)
            first = _table(A)
            second = {cell: -value for cell, value in first.items()} if B is None else _table(B)
            if first.keys() != second.keys():
                raise ValueError("A and B differ in shape")
            return first, second

        def on_its_one_path() -> tuple[Table, Table]:
            return outcomes(explore(read, own=Recording(paths_left=0)))[0]

        return self.user.use(on_its_one_path)

    def game(self, shape: Shape, values: Sequence[Fraction]) -> Game:
        rows, columns = map(range, self.shape)
        game = Game(
            *(
                [[_rational(t[i, j]) for j in columns] for i in rows]
                for t in self.tables(shape, values)
            )
        )
        self.known[game] = values
        return game

    def contains(self, game: Game) -> bool:
        return game.shape == self.shape and self.values_of(game) is not None

    def values_of(self, game: Game) -> Sequence[Fraction] | None:
        if game not in self.known:
            self.known[game] = self.solved_for(game)
        return self.known[game]

    def is_the_only_way(self, game: Game) -> bool:
        """Whether no other parameters give this game."""
        known = self.values_of(game) or ()
        return self.solved_for(game, lambda others: Vector(others) != known) is None

    def solved_for(
        self, game: Game, wanted: Callable[[Sequence[Term]], Truth] = lambda _: all_of()
    ) -> Sequence[Fraction] | None:
        """Parameters that give a game and meet a further condition; None if there are none."""
        from exactplay.solver.queries import find_values

        unknowns = [variable(name) for name in self.names]
        pairs = zip(self.tables(self.shape, unknowns), (game.A, game.B), strict=True)
        same = all_of(v == rows[i][j] for table, rows in pairs for (i, j), v in table.items())
        status, values = find_values([same, wanted(unknowns)], unknowns, seconds=5)
        if status == "unsat":
            return None
        if values is None or self.game(self.shape, values) != game:
            raise Undecided("no rational parameters were found that give this game")
        return values


def _table(rows: Any) -> Table:
    if len({len(row) for row in rows}) != 1:
        raise ValueError("a family returns a matrix, as a list of rows of one length")
    return {(i, j): term(value) for i, row in enumerate(rows) for j, value in enumerate(row)}


def _rational(entry: Term) -> Fraction:
    node = entry._node
    if not hasattr(
        value := node.data if node.op == "constant" else Evaluation()(node), "denominator"
    ):
        raise InputError("a family's payoffs must be rational")
    return fraction(value)


def read_kind(games: object) -> Kind:
    """The kind that a claim's `games` names or defines."""
    if isinstance(games, Kind):
        return games
    if callable(games):
        return Family(games)
    if (name := str(games).replace(" ", "-")) not in KINDS:
        raise InputError(f"games is {quote(games)}; choose from {', '.join(KINDS)}, or a function")
    return KINDS[name]
