"""Drawing setups for a claim. Numbers are mostly small, so that ties and boundaries are common."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b
from random import Random
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from exactplay.checking.comparators import early_strategies
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.claim import Claim, Frame
from exactplay.claims.game_kinds import KINDS, Kind
from exactplay.dynamics.opponent import Moves
from exactplay.dynamics.setup import ROOT_OF_HORIZON, ROOT_OF_ROUND, Setup, arena_of
from exactplay.dynamics.starts import Strategy
from exactplay.dynamics.tiebreak import FIXED_RULES, History, Tiebreak
from exactplay.numbers.convert import fraction
from exactplay.numbers.simplex import ONE
from exactplay.support.errors import InputError

MOST_ACTIONS = 10
# Only structured games are drawn at these sizes.
LARGE = (12, 15, 20, 25, 30)
# A run with η = 1/√T must reach its T, and the square root is slow.
_LONGEST_ROOT = 99


def _numbers(text: str) -> list[mpq]:
    return [mpq(item) for item in text.split()]


WEIGHTS = [*map(_numbers, ("1", "1 2", "1 2 3 4", "1 2 3 4 5 6 1/2 3/2 1/3 2/3 8 10 1/4 1/10"))]
PAYOFFS = _numbers("0 1 -1 2 -2 3 -3 1/2 -1/2")
STEPSIZES = _numbers("1 2 3 4 5 6 1/2 8 10 12 3/2 5/2 1/3 1/4 1/10 7 9 15 20 30 3/10 7/2 9/4 60")
SHARES = [(0, 0), (0, 1), (0, 2), (0, 3), (1, 4), (0, 6), (1, 12)]
_FAR = _numbers("1 1 1 2 30 1000 5000 100000 1/100 1/3000")
_POSITIVE = [*WEIGHTS, *WEIGHTS, _FAR]
_SIGNED = [PAYOFFS] * 4 + [*map(_numbers, ("0 1", "0 1 -1", "0 1 -1", "0 1 2 3 4 5 7 -1 -2 -4 -5"))]
_SIGNED.append([mpq(0), *_FAR, *(-value for value in _FAR)])
_STEPSIZES = [*STEPSIZES, *_numbers("1/8 1/20 1/100 1/1000 1/100000 100 1000")]
_NAMED = {name: Tiebreak(name) for name in FIXED_RULES}
_TIEBREAKS = [*FIXED_RULES, None, None, None]
_STAYS, _MOST_MOVES = (1, 1, 1, 1, 1, 1, 2, 2, 3, 5, 10, 30), 90
Numbers = tuple[mpq, ...]
Item = TypeVar("Item")


@dataclass(frozen=True)
class Picks:
    """A tiebreak that works for any game: in round t it takes the picks[t]-th tied action."""

    picks: Sequence[int]

    def __call__(self, tied: tuple[int, ...], history: History) -> int:
        return tied[self.picks[(history.t + history.player) % len(self.picks)] % len(tied)]


class Draft(NamedTuple):
    """A setup as a hunt edits it: the game is given by its kind's parameters, all in `mpq`."""

    frame: Frame
    kind: Kind
    values: Numbers
    starts: tuple[Numbers, ...]
    duals: tuple[Numbers, ...]
    tiebreak: str | Picks | Tiebreak
    eta: mpq | str
    T: int
    # The opponent's strategies from round 1, which then begin again, if it may play anything.
    moves: tuple[Numbers, ...] = ()
    comparators: tuple[Numbers, ...] = ()

    def setup(self) -> Setup:
        """The setup as users see one, in fractions."""
        return self._replace(
            values=tuple(map(fraction, self.values)),
            starts=in_fractions(self.starts),
            duals=in_fractions(self.duals),
            moves=in_fractions(self.moves),
            eta=self.eta if isinstance(self.eta, str) else fraction(self.eta),
        ).quick_setup()

    def quick_setup(self) -> Setup:
        """The setup in the draft's own numbers, with a tiebreak that has yet to answer."""
        frame, kind, values, starts, duals, rule, eta, T, moves, _ = self
        if not isinstance(rule, Tiebreak):
            rule = _NAMED[rule] if isinstance(rule, str) else Tiebreak("function", function=rule)
        second = None if frame.symmetric else starts[1]
        dual, dual2, *_ = *[y if any(y) else None for y in duals], None, None
        game, opponent = kind.game(frame.shape, values), Moves(moves) if moves else None
        play = rule, eta, T, frame.alternate
        return Setup(game, frame.rule, starts[0], second, *play, dual, dual2, opponent)

    def world(self, setup: Setup, bits: int) -> RunWorld:
        """The quantities of its run, which is in intervals of so many bits if it must be."""
        return RunWorld(setup, 0 if setup.is_exact else bits, comparators=self.comparators)

    @property
    def is_rooted(self) -> bool:
        """Whether η depends on T, so that a longer run is another run."""
        return isinstance(self.eta, str) and self.eta == ROOT_OF_HORIZON

    @property
    def is_large(self) -> bool:
        """Whether it has more actions than a random game of its kind is given."""
        return max(self.frame.shape) > MOST_ACTIONS and self.kind.name != "family"

    @property
    def complexity(self) -> int:
        """How long its numbers are; a witness is better for less, and for starting on action 1."""
        total = sum(map(_length, self._vectors()))
        return total + (not isinstance(self.tiebreak, str)) + (not self.starts[0][0])

    @property
    def fingerprint(self) -> bytes:
        """The same for drafts that give the same run, however long, in any process."""
        eta = (self.eta, self.T * self.is_rooted) if isinstance(self.eta, str) else ""
        numbers = ";".join(map(_text, self._vectors()))
        text = f"{names_of(self.frame)[1]} {self.kind.name} {numbers} {self.tiebreak!r} {eta}"
        return blake2b(text.encode(), digest_size=8).digest()

    def _vectors(self) -> tuple[Numbers, ...]:
        return (
            self.values,
            *self.starts,
            *self.duals,
            *self.moves,
            *self.comparators,
            () if isinstance(self.eta, str) else (self.eta,),
        )


def in_fractions(vectors: Sequence[Numbers]) -> tuple[Strategy, ...]:
    """A draft's vectors as users see them."""
    return tuple(tuple(map(fraction, vector)) for vector in vectors)


@lru_cache(maxsize=4096)
def _length(numbers: Numbers) -> int:
    return int(sum([abs(number.numerator) + number.denominator for number in numbers]))


@lru_cache(maxsize=4096)
def _text(numbers: Numbers) -> str:
    return " ".join(map(str, numbers))


@lru_cache(maxsize=1024)
def names_of(frame: Frame) -> tuple[str, str]:
    """The name of a frame's rule, and that of the whole frame."""
    return frame.rule.name, f"{frame.rule.name} {frame[1:]}"


@lru_cache(maxsize=4096)
def strategy_of(shares: tuple[int, ...]) -> Numbers:
    """The strategy in proportion to whole numbers."""
    mass = sum(shares)
    return tuple([mpq(share, mass) for share in shares])


def pure(action: int, n: int) -> Numbers:
    """The strategy that plays one action."""
    return strategy_of(tuple([int(i == action) for i in range(n)]))


def uniform(n: int) -> Numbers:
    """The strategy that plays all alike."""
    return strategy_of((1,) * n)


def pick(random: Random, items: Sequence[Item]) -> Item:
    """`random.choice`, three times as fast."""
    return items[int(random.random() * len(items))]


def sizes_of(claim: Claim) -> list[int]:
    """The numbers of actions that a hunt draws."""
    most = 99 if claim.kind.name == "family" else MOST_ACTIONS
    return [n for n in range(1, most + 1) if claim.kind.shapes(n)]


class Dealer:
    """Seeded draws for one claim."""

    def __init__(self, claim: Claim, seed: str) -> None:
        self.claim, self.random = claim, Random(seed)
        named = [kind for kind in KINDS.values() if kind.is_within(claim.kind)]
        # The claim's own kind is drawn as often as all the narrower ones together.
        self.kinds = [claim.kind] * max(1, len(named) - 2) + named
        self._frames: dict[int, list[Frame]] = {}
        # The players whose comparator the claim has been seen to read.
        self.compared: set[int] = set()

    def frame(self, n: int) -> Frame:
        """One of the claim's frames."""
        if n not in self._frames:
            self._frames[n] = self._frames_of(n)
        return pick(self.random, self._frames[n])

    def _frames_of(self, n: int) -> list[Frame]:
        """Runs in intervals are slow, and so rarer."""
        weights = (
            (f, 1 if f.rule.typical.irrational or f.rule.typical.explosive else 4)
            for f in self.claim.frames(n)
        )
        return [frame for frame, weight in weights for _ in range(weight)]

    def draft(self, frame: Frame, T: int, *, narrower: bool = True) -> Draft:
        """A setup in a frame; with `narrower`, it may be of a narrower kind, and then square."""
        claim, random = self.claim, self.random
        kind, n = pick(random, self.kinds) if narrower else claim.kind, max(frame.shape)
        kind = kind if kind is claim.kind or kind.shapes(n) else claim.kind
        if kind.square and not claim.kind.square:
            together = kind.symmetric and not frame.alternate and random.random() < 0.6
            frame = frame._replace(shape=(n, n), symmetric=together and not claim.opponent)
        sizes, rule = frame.shape[: 1 if frame.symmetric else 2], frame.rule
        if claim.on == "game":  # only the game tells two such setups apart
            vertices = tuple(pure(0, m) for m in sizes)
            return Draft(frame, kind, self._values(kind, frame), vertices, (), "first", ONE, 0)
        eta: mpq | str = ONE
        if rule.has_stepsize:
            eta = pick(random, _STEPSIZES)
            rare = [ROOT_OF_ROUND] * 3 * (claim.eta == "any") + [ROOT_OF_HORIZON]
            eta = (
                ROOT_OF_HORIZON
                if claim.eta == ROOT_OF_HORIZON
                else pick(random, [*rare, *[eta] * 30])
            )
            T = random.randint(1, max(1, min(T, _LONGEST_ROOT))) if eta is ROOT_OF_HORIZON else T
        tiebreak: str | Picks = claim.tiebreak or "first"
        if rule.typical.ties and not claim.tiebreak:
            named = pick(random, _TIEBREAKS)
            tiebreak = named or Picks(tuple(random.choices(range(6), k=random.randint(2, 13))))
        duals = (
            tuple(tuple(random.choices(PAYOFFS, k=m)) for m in sizes) if claim.dual == "any" else ()
        )
        starts = tuple(map(self._start, sizes))
        values, moves = self._values(kind, frame), self._moves(sizes[-1]) if claim.opponent else ()
        return Draft(frame, kind, values, starts, duals, tiebreak, eta, T, moves)

    def comparators(self, frame: Frame) -> tuple[Numbers, Numbers]:
        """A strategy of each player."""
        return self._start(frame.shape[0]), self._start(frame.shape[1])

    def with_comparators(self, draft: Draft) -> Draft:
        """The draft with new ones, wherever the claim reads one."""
        chosen = [pure(0, n) for n in draft.frame.shape]
        for player in sorted(self.compared):
            chosen[player] = self._comparator(draft, player)
        return draft._replace(comparators=tuple(chosen) if self.compared else ())

    def _comparator(self, draft: Draft, player: int) -> Numbers:
        """An early iterate, the best action against the first moves, or one drawn at random."""
        random, n = self.random, draft.frame.shape[player]
        with suppress(InputError):  # a family need not be defined for every value
            if (style := random.randrange(5)) == 0:
                iterates = [*early_strategies(draft.quick_setup(), player)]
                return tuple(map(mpq, pick(random, iterates or [uniform(n)])))
            if style <= 2:
                met = draft.starts[:1] if player else (draft.starts[-1], *draft.moves[: draft.T])
                sums = [*map(sum, zip(*met, strict=True))]
                payoffs = arena_of(draft.quick_setup()).products(-player, sums)
                return pure(payoffs.index(max(payoffs)), n)
        return pick(random, (uniform(n), self._start(n), *[pure(random.randrange(n), n)] * 2))

    def _moves(self, n: int) -> tuple[Numbers, ...]:
        """Mixed moves, pure ones, two actions in turn or all in turn; each for a round or more."""
        random, count = self.random, self.random.randint(1, 8)
        if (style := random.randrange(5)) == 0:
            return tuple(self._start(n) for _ in range(count))
        orders = random.choices(range(n), k=count), random.sample(range(n), min(2, n))
        actions = (*orders, random.sample(range(n), n), range(n))[style - 1]
        stay = pick(random, _STAYS)
        return tuple(pure(action, n) for action in actions for _ in range(stay))[:_MOST_MOVES]

    def _values(self, kind: Kind, frame: Frame) -> Numbers:
        random, count = self.random, kind.count(frame.shape)
        palettes = _POSITIVE if kind.positive else _SIGNED + _POSITIVE * bool(kind.names)
        values = random.choices(pick(random, palettes), k=count)
        if kind.name == "rps" and count % 2 == 0 and random.randrange(3) == 0:
            values[1::2] = random.sample(values[::2], count // 2)  # balanced
        return tuple(values)

    def _start(self, n: int) -> Numbers:
        low, high = pick(self.random, SHARES)
        shares = self.random.choices(range(low, high + 1), k=n)
        if not any(shares):
            shares[self.random.randrange(n)] = 1
        return strategy_of(tuple(shares))
