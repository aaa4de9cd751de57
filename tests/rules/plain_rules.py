"""Every built-in rule as its own plain loop. Nothing here comes from exactplay."""

from fractions import Fraction

import mpmath
from plain import chooser, dot, project


def _plus(a, b, factor=1):
    return [p + factor * q for p, q in zip(a, b, strict=True)]


def _clipped(v):
    return [max(value, 0 * value) for value in v]


def _in_proportion(v):
    return [w / sum(v) for w in v] if sum(v) else [Fraction(1, len(v)) + w for w in v]


def _softmax(v):
    return _in_proportion([mpmath.exp(value) for value in v])


class Player:
    def __init__(self, table, start, dual):
        self.table, self.x, self.y, self.p = table, list(start), list(dual), list(start)
        self.R, self.past = [0 * p for p in start], [start.index(1) if 1 in start else None]

    def payoffs(self, against):
        return [dot(row, against) for row in self.table]

    def move(self, algo, eta, other, other_x, respond):
        u = self.payoffs(other_x)
        self.y, r = _plus(self.y, u, eta), [value - dot(self.x, u) for value in u]
        lazy = {"fp": respond, "gd": project, "mwu": _softmax}
        if algo in lazy:
            return lazy[algo](self.y)
        if algo in ("ofp", "ogd", "omwu"):
            return lazy[algo[1:]](_plus(self.y, u, eta))
        if algo == "hedge":
            return _in_proportion([p * mpmath.exp(eta * v) for p, v in zip(self.x, u, strict=True)])
        if algo == "opgd":
            self.p = project(_plus(self.p, u, eta))
            return project(_plus(self.p, u, eta))
        if algo == "eg":
            u = self.payoffs(project(_plus(other_x, other.payoffs(self.x), eta)))
        if algo in ("pgd", "eg"):
            return project(_plus(self.x, u, eta))
        self.R = _plus(self.R, r) if algo == "rm" else _clipped(_plus(self.R, r))
        return _in_proportion(_clipped(_plus(self.R, r) if algo == "prm+" else self.R))


def play(A, B, starts, duals, T, algo, eta=1, tiebreak="first", alternate=False):
    """(x, y, regret) for rounds 0..T, where x and y have an entry for each learner."""
    tables = [A, list(zip(*B, strict=True))]
    players = [Player(*parts) for parts in zip(tables, starts, duals, strict=False)]
    choose, history = chooser(tiebreak), []
    for _ in range(T + 1):
        x = [player.x for player in players]
        history.append(x)
        regrets = []
        for p, player in enumerate(players):
            payoffs = [player.payoffs(pair[-1 - p]) for pair in history]
            earned = sum(dot(pair[p], u) for pair, u in zip(history, payoffs, strict=True))
            regrets.append(max(map(sum, zip(*payoffs, strict=True))) - earned)
        yield x, [player.y for player in players], regrets[0] + regrets[-1]
        moved = []
        for p, player in enumerate(players):

            def respond(scores, p=p):
                tied = tuple(i for i, score in enumerate(scores) if score == max(scores))
                pasts = [each.past for each in players]
                action = choose(tied, p, len(scores), pasts) if tied[1:] else tied[0]
                players[p].past.append(action)
                return [Fraction(i == action) for i in range(len(scores))]

            seen = moved[0] if alternate and p else x[-1 - p]
            moved.append(player.move(algo, eta, players[-1 - p], seen, respond))
        for player, new in zip(players, moved, strict=True):
            player.x = new
