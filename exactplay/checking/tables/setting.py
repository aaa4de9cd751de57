"""Supplying the quantities that belong to an actual run as a whole."""

from collections.abc import Hashable, Sequence
from functools import cached_property, lru_cache

from exactplay.checking.tables.chain import BeyondTheChain, Link, Running
from exactplay.claims.claim import Claim
from exactplay.claims.game_kinds import KINDS, Kind
from exactplay.claims.stage import Stage
from exactplay.dynamics.engine import follow, opening
from exactplay.dynamics.rounds import Round, Stretch, first_stretch
from exactplay.dynamics.setup import Setup, arena_of, constant_step
from exactplay.dynamics.starts import Strategy, vertex
from exactplay.games.equilibria import Solution, solve
from exactplay.games.game import Game
from exactplay.numbers.arithmetic import Number
from exactplay.numbers.convert import plain, ratio
from exactplay.numbers.spectral import squared_norm
from exactplay.record.evaluate import Value
from exactplay.support.limits import MOST_AHEAD

COMPARATORS = ("comparator", "comparator2")
# A strategy for each player; with none, each one's first action.
Comparators = tuple[Strategy, ...]


# A hunt comes back to one game with many starts and stepsizes.
solution_of = lru_cache(maxsize=256)(solve)


@lru_cache(maxsize=256)
def squared_norm_of(game: Game) -> Number:
    """The square of the larger of A's and B's operator norms."""
    return squared_norm([game.A] if game.constant_sum == 0 else [game.A, game.B])


class RunWorld(dict[str, Value]):
    """The fixed quantities of one run, by name.

    `reads` collects every name that was asked for, and `kind` is that of the claim that is asking.
    """

    def __init__(
        self, setup: Setup, bits: int = 0, kind: Kind = KINDS["any"], comparators: Comparators = ()
    ) -> None:
        self.setup, self.bits, self.kind, self.comparators = setup, bits, kind, comparators
        (self.n, self.n2), self.symmetric = setup.game.shape, setup.symmetric
        self.reads: set[str] = set()
        self.sums: dict[Hashable, Running] = {}
        # The latest round that has been read. A search has no one past to play again.
        self.furthest, self.replayable = 0, True
        self._windows: dict[Claim, int] = {}
        self._opening: Stretch | None = None

    def stage_for(self, claim: Claim) -> Stage:
        """What a claim's record depends on. That claim is then the one that is asking."""
        setup, game, self.kind = self.setup, self.setup.game, claim.kind
        offered = self.kind.names, bool(game.weights), bool(setup.response)
        return Stage(game.shape, setup.rule, *offered, claim.hidden)

    def window_size(self, claim: Claim) -> int:
        """How many consecutive phases a claim looks at in this game."""
        if claim not in self._windows:
            self._windows[claim] = claim.window_size(self.n)
        return self._windows[claim]

    @cached_property
    def solution(self) -> Solution:
        """The game's value and optimal strategies."""
        return solution_of(self.setup.game)

    @property
    def opening(self) -> Stretch:
        """Round 0."""
        self._opening = self._opening or first_stretch(self.setup, opening(self.setup, self.bits))
        return self._opening

    def chain(self, phases: bool = True) -> Link:
        """The link of round 0. The run goes as far past its horizon as a predicate may look."""
        if not self.replayable:
            raise BeyondTheChain("it sums over the past")
        setup, first = self.setup, self.opening
        rest = follow(setup, first.segment, setup.T + MOST_AHEAD + 1, bits=self.bits)
        return Link(first, rest, None, phases)

    def __missing__(self, name: str) -> Value:
        if name.startswith("parameter:"):  # each claim has its own
            values = self.kind.values_of(self.setup.game) or ()
            return plain(values[self.kind.names.index(name.partition(":")[2])])
        self.reads.add(name)
        value = self[name] = self._compute(name)
        return value

    def _compute(self, name: str) -> Value:
        whose, _, row = name.partition(":")
        setup, player = self.setup, -1 if whose[-1] == "2" else 0
        match whose.removesuffix("2").partition("_")[0]:
            case "a" | "b":
                return self._of_the_weights(name)
            case "eta":
                if (eta := constant_step(setup)) is None:
                    raise TypeError(
                        "eta changes every round here; declare eta='constant' for this claim"
                    )
                return plain(eta)
            case "A" | "B":
                return [*map(plain, getattr(setup.game, whose)[int(row) - 1])]
            case "T":
                return setup.T
            case "start" | "dual":
                return [*map(plain, (setup.starts if name[0] == "s" else setup.duals)[player])]
            case "comparator":
                first = vertex(0, setup.game.shape[player])
                return [*map(plain, self.comparators[player] if self.comparators else first)]
            case "L":
                return squared_norm_of(setup.game)
            case "equilibrium":
                return [*map(plain, self.solution.column if player else self.solution.row)]
            case "value":
                return plain(self.solution.value)
        return self._of_round_1(name)

    def _of_the_weights(self, name: str) -> Value:
        weights = [*map(plain, self.setup.game.weights or ())]
        weights = [weight * self["eta"] for weight in weights] if name[0] == "b" else weights
        return weights if len(name) == 1 else (max if name.endswith("max") else min)(weights)

    def _of_round_1(self, name: str) -> Value:
        """The row player's y¹ depends on no tie, and in a search any tiebreak will do."""
        self.furthest, first, setup = max(self.furthest, 1), self.opening, self.setup
        second = Round(first, 1)
        if setup.alternate:
            second = Round(first.then(next(follow(setup, first.segment, 2, bits=self.bits))), 0)
        return second.y(0) if name == "first_y" else second.energy(0)

    def products(self, against: Sequence[Number], player: int) -> list[Number]:
        """What each of a player's actions earns against a vector."""
        arena = arena_of(self.setup)
        totals = arena.products(player, against)
        return totals if arena.denominator == 1 else [ratio(v, arena.denominator) for v in totals]
