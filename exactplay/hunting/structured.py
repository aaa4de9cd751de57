"""Drawing the setups on which bounds are tight: regular games, and play beside an equilibrium."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import product
from operator import eq
from random import Random

from gmpy2 import mpq

from exactplay.checking.tables.setting import solution_of
from exactplay.claims.claim import Frame
from exactplay.claims.game_kinds import Kind, Table
from exactplay.claims.stage import Shape
from exactplay.dynamics.setup import ROOT_OF_HORIZON
from exactplay.hunting.draws import MOST_ACTIONS, Dealer, Draft, Numbers, pick, pure, uniform
from exactplay.numbers.simplex import ONE
from exactplay.support.errors import ExactplayError

# How far a start is from the centre, as a share of the way to another strategy.
_DISTANCES = [mpq(text) for text in ("0", "0", "1", "1", "1/2", "1/10", "1/10", "1/100", "1/1000")]
_STEPSIZES = [mpq(text) for text in ("1/100", "1/10", "1/4", "1/3", "1/2", "1", "2")]
_MOST_TO_SOLVE = 5
Entry = Callable[[int, int], int]


class StructuredDealer(Dealer):
    """Draws that a random choice of each number would almost never make."""

    def _frames_of(self, n: int) -> list[Frame]:
        # Each shape is compiled afresh, so few large ones are drawn, the cheapest most often.
        frames = super()._frames_of(n)
        plain = [frame for frame in frames if min(frame.shape) in (2, n)] or frames
        tall = [frame for frame in plain if frame.shape[1] == 2]
        return plain + tall * 2 if n > MOST_ACTIONS else frames + plain

    def draft(self, frame: Frame, T: int, *, narrower: bool = True) -> Draft:
        random = self.random
        draft = super().draft(frame, T, narrower=narrower and random.random() < 1 / 4)
        if self.claim.on == "game":
            return draft
        if (
            draft.frame.rule.has_stepsize
            and self.claim.eta != ROOT_OF_HORIZON
            and random.randrange(3)
        ):
            draft = draft._replace(eta=pick(random, _STEPSIZES), T=T)
        shared, starts = pick(random, _DISTANCES), []
        for centre, start in zip(self._centres(draft), draft.starts, strict=False):
            n, distance = len(start), pick(random, (shared, shared, pick(random, _DISTANCES)))
            far = pick(random, (start, pure(random.randrange(n), n)))
            starts.append(tuple([c + distance * (p - c) for c, p in zip(centre, far, strict=True)]))
        return draft._replace(starts=tuple(starts))

    def _centres(self, draft: Draft) -> Sequence[Numbers]:
        """An equilibrium if one is at hand. Uniform play is one wherever a game was centred."""
        is_small = max(draft.frame.shape) <= _MOST_TO_SOLVE
        if is_small and not self.claim.opponent and self.random.randrange(4):
            with suppress(ExactplayError):  # a game need not be zero-sum
                solution = solution_of(draft.kind.game(draft.frame.shape, draft.values))
                return [tuple(map(mpq, x)) for x in (solution.row, solution.column)]
        return [*map(uniform, draft.frame.shape)]

    def _values(self, kind: Kind, frame: Frame) -> Numbers:
        random, shape = self.random, frame.shape
        if kind.name == "family" or (max(shape) <= MOST_ACTIONS and random.random() < 1 / 5):
            return super()._values(kind, frame)
        if kind.positive:
            weights = random.choices((1, 1, 1, 2, 3), k=random.randint(1, 3))
            return tuple(mpq(weights[i % len(weights)]) for i in range(kind.count(shape)))
        A, sign = _matrix(random, shape, kind.symmetric), pick(random, (-1, -1, 0, 1))
        B = {cell: sign * value for cell, value in A.items()}
        return kind.parameters(shape, A, B if random.randrange(5) else _matrix(random, shape))


def _matrix(random: Random, shape: Shape, is_skew: bool = False) -> Table:
    """A regular matrix whose largest entry has size 1, unless it is 0."""
    (m, n), entry = shape, pick(random, (_rank_one, _rank_one, _rotation, _blocks))(random, shape)
    sign = pick(random, (1, -1))
    table = {
        (i, j): sign * (entry(i, j) - (entry(j, i) if is_skew else 0))
        for i, j in product(*map(range, shape))
    }
    if (style := random.randrange(3)) == 0:
        # With rows and columns that add up to 0, all of its norm acts along the simplex.
        rows = [sum(table[i, j] for j in range(n)) for i in range(m)]
        columns, whole = [sum(table[i, j] for i in range(m)) for j in range(n)], sum(rows)
        table = {
            (i, j): m * n * v - m * rows[i] - n * columns[j] + whole for (i, j), v in table.items()
        }
    elif style == 1 and not is_skew:
        least = min(table.values())
        table = {cell: value - least for cell, value in table.items()}
    unit = ONE / (max(map(abs, table.values())) or 1)
    return {cell: value * unit for cell, value in table.items()}


def _line(random: Random, n: int) -> list[int]:
    zeros = [0] * n
    lines = (
        [1, -1] * (n // 2) + zeros,
        [1, -1, *zeros],
        [1, *zeros],
        [1] * n,
        [*range(n)],
        random.choices((-1, 0, 1, 2), k=n),
    )
    return pick(random, lines)[:n]


def _rank_one(random: Random, shape: Shape) -> Entry:
    u, v = (_line(random, n) for n in shape)
    return lambda i, j: u[i] * v[j]


def _rotation(random: Random, shape: Shape) -> Entry:
    """Each row is the one before, turned by a place."""
    n = min(shape)
    first = pick(random, ([1] + [0] * n, [0, 1, *[0] * (n - 3), -1], _line(random, n)))
    return lambda i, j: first[(j - i) % n]


def _blocks(random: Random, shape: Shape) -> Entry:
    """A small game with each action copied, or several times along the diagonal, or alone."""
    k = random.randint(2, 3)
    core = [random.choices((-1, 0, 1), k=k) for _ in range(k)]
    filled: list[Entry] = [lambda i, j: True, eq, lambda i, j: i == j == 0]
    is_filled = pick(random, filled)
    return lambda i, j: core[i % k][j % k] * is_filled(i // k, j // k)
