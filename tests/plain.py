"""The dynamics as the definitions state them: one round at a time, with no shortcuts.

Nothing here comes from exactplay, so the engine can be tested against it. The numbers are
Fractions, or any other type with arithmetic and an order. Actions count from 0.
"""

import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle, groupby, pairwise


@dataclass
class Round:
    """Round t. Each list has an entry per learner, and `regrets` cover rounds 0..t."""

    t: int
    x: list
    y: list
    tied: list
    regrets: list
    y_next: list

    @property
    def regret(self):
        return self.regrets[0] + self.regrets[-1]


def dot(a, b):
    return sum(p * q for p, q in zip(a, b, strict=True))


def project(y):
    """The nearest strategy: shift to sum 1, drop what is not positive, and repeat."""
    kept = range(len(y))
    while True:
        shift = (sum(y[i] for i in kept) - 1) / len(kept)
        positive = [i for i in kept if y[i] > shift]
        if len(positive) == len(kept):
            return [y[i] - shift if i in kept else 0 * shift for i in range(len(y))]
        kept = positive


def phi_star(y):
    x = project(y)
    return dot(x, y) - dot(x, x) / 2


def action_of(x):
    return x.index(1) if 1 in x else None


def region(y):
    """`P2` or `P2~3`, from the inequalities that define them; None outside both kinds."""
    n = len(y)
    for i in range(n):
        if all(y[i] - y[j] > 1 for j in range(n) if j != i):
            return f"P{i + 1}"
    for i in range(n if n > 2 else 0):
        k = (i + 1) % n
        others = [j for j in range(n) if j not in (i, k)]
        if abs(y[i] - y[k]) <= 1 and all(y[i] + y[k] - 2 * y[j] > 1 for j in others):
            return f"P{i + 1}~{k + 1}"
    return None


def chooser(rule):
    """A tiebreak as choose(tied, player, n, pasts); `pasts` lists each learner's actions."""
    if callable(rule):
        return rule
    rule, is_table, table = rule.partition("table:")
    rule, _, word = rule.partition("repeat:")
    repeated = cycle(int(entry) - 1 for entry in word.split(","))
    name, _, argument = rule.rstrip(",").partition(":")
    script = [int(entry) - 1 for entry in argument.split(",")] if name == "script" else []
    generator = random.Random(int(argument)) if name == "random" else None

    def choose(tied, player, n, pasts):
        if generator:
            return generator.choice(tied)
        if script:
            return script.pop(0)
        if word:
            return next(repeated)
        key = f"{'+'.join(str(i + 1) for i in tied)}@{(pasts[player][-1] or 0) + 1}="
        for entry in table.split("/")[-player].split(","):
            if entry.startswith(key):
                return int(entry.removeprefix(key)) - 1
        if (name == "stay" or is_table) and pasts[player][-1] in tied:
            return pasts[player][-1]
        if name == "tournament" and 0 in tied and n - 1 in tied:
            return 0
        return max(tied) if name in ("last", "tournament") else min(tied)

    return choose


def play(A, B, starts, T, *, algo="fp", tiebreak="first", eta=1, respond=project):
    """Rounds 0..T. One start means symmetric learning; `eta` may be a function of t."""
    matrices = [A, list(zip(*B, strict=True))][: len(starts)]
    learners = range(len(starts))
    choose = chooser(tiebreak)
    x, tied = [list(start) for start in starts], [() for _ in learners]
    y = [[Fraction(0)] * len(start) for start in starts]
    totals, earned, pasts = list(y), [0 for _ in learners], [[] for _ in learners]
    for t in range(T + 1):
        step = eta(t) if callable(eta) else eta
        payoffs = [[dot(row, x[-1 - p]) for row in matrices[p]] for p in learners]
        y_next = [_moved(y[p], step, payoffs[p]) for p in learners]
        for p in learners:
            totals[p] = _moved(totals[p], 1, payoffs[p])
            earned[p] += dot(x[p], payoffs[p])
            pasts[p].append(action_of(x[p]))
        yield Round(t, x, y, tied, [max(totals[p]) - earned[p] for p in learners], y_next)
        if t == T:
            return
        y = y_next
        if algo == "fp":
            best = [
                tuple(i for i, value in enumerate(y[p]) if value == max(y[p])) for p in learners
            ]
            tied = [actions if len(actions) > 1 else () for actions in best]
            picks = [
                choose(tied[p], p, len(y[p]), pasts) if tied[p] else best[p][0] for p in learners
            ]
            x = [[Fraction(i == picks[p]) for i in range(len(y[p]))] for p in learners]
        elif algo == "pgd":
            x = [respond(_moved(x[p], step, payoffs[p])) for p in learners]
        else:
            x = [respond(y[p]) for p in learners]


def _moved(point, step, direction):
    return [a + step * b for a, b in zip(point, direction, strict=True)]


def duality_gap(A, rounds):
    """How far the average strategies are from optimal in the zero-sum game A."""
    row, column = (
        [sum(shares) / len(rounds) for shares in zip(*(r.x[p] for r in rounds), strict=True)]
        for p in (0, -1)
    )
    return max(dot(line, column) for line in A) - min(dot(row, c) for c in zip(*A, strict=True))


def phases(algo, rounds):
    """(first round, length) of each phase of a symmetric run; the last has no length."""
    later = rounds[1:]
    if algo == "fp":
        risen = [r.t for r in later if max(r.y[0]) > max(later[0].y[0])]
        labelled = [(action_of(r.x[0]), r.t) for r in rounds[risen[0] :]] if risen else []
    else:
        labelled = [(region(r.y[0]), r.t) for r in later]
    firsts = [next(stay)[1] for _, stay in groupby(labelled, key=lambda pair: pair[0])]
    lengths = [b - a for a, b in pairwise(firsts)]
    return list(zip(firsts, [*lengths, None], strict=False))


def last_round(A, B, learners, T, tiebreak):
    """Round T of Fictitious Play from e1."""
    starts = [[1] + [0] * (n - 1) for n in (len(A), len(A[0]))][:learners]
    *_, last = play(A, B, starts, T, tiebreak=tiebreak)
    return last


def random_zero_sum(draw):
    """A small matrix with many ties, and how many learn in it: one if it is skew, else two."""
    n, m = draw.randint(3, 5), draw.randint(2, 3)
    if draw.random() < 0.5:
        return [[draw.randint(-1, 1) for _ in range(m)] for _ in range(n - 1)], 2
    above = [[draw.randint(-2, 2) * (i < j) for j in range(n)] for i in range(n)]
    return [[above[i][j] - above[j][i] for j in range(n)] for i in range(n)], 1
