"""A table that bounds how fast any tiebreak of Fictitious Play can gain regret.

An entry's regret is what has been gained, net of a toll on each phase, and its round is 0. So if
the table is closed, no stretch of any run gains more than its tolls, give or take a constant. With
no toll that bounds the regret for ever, in any game.

One learner in RPS plays the actions in turn once its regret has risen, and ties only with the next.
If the game is balanced, n(n − 2) phases last c·Reg + O(1) rounds under every tiebreak, so a loop
that gains just the toll has the greatest Reg(T)²/T. If not, phases grow geometrically, each gains a
bounded amount, and Reg(T)²/T tends to 0 under every tiebreak.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm

from exactplay.certificates.verifier.arithmetic import ZERO, Json, number
from exactplay.certificates.verifier.closure import Arrival
from exactplay.certificates.verifier.gaps import GapSpace
from exactplay.certificates.verifier.replay import Replay


class RateSpace(GapSpace):
    """In RPS, `beater` gives the action that beats each one, and gaps are taken by `moduli`."""

    def __init__(self, run: Replay, certificate: Json) -> None:
        super().__init__(run, 1, ZERO, [])
        self.beater = self.cycle() if len(self.players) == 1 else {}
        played = [[*map(number, piece["x"])] for piece in certificate["word"]]
        self.moduli, self.toll, self.phases = self.periods(), 0, 1
        if self.moduli:
            # The toll is a block's gain over its phases. All is multiplied by those, to stay whole.
            self.phases = sum(x != played[k - 1] for k, x in enumerate(played))
            # The loop's gain is that of max y, which is η times half of the regret.
            self.toll = int(2 * self.scale * Fraction(certificate["loop"]["gain"]) / run.eta)

    def cycle(self) -> dict[int, int]:
        """Empty unless the game is RPS, with its actions in any order."""
        wins = [(j, i) for (i, j), value in self.cells.items() if value > 0]
        beater, n, lap = dict(wins), len(self.root), [0]
        if not len(wins) == len(beater) == n:
            return {}
        for _ in range(n):
            lap.append(beater[lap[-1]])
        return beater if lap[-1] == 0 and len(set(lap)) == n else {}

    def periods(self) -> dict[int, int]:
        """Moduli that a run's gains and ties do not depend on; none in an unbalanced game.

        A phase that lasts q rounds longer uses up a·q more of the next action's gap, and leaves
        b·q more in that of the one before, where a and b are its payoffs against them.
        """
        beaten, moduli = {i: j for j, i in self.beater.items()}, dict[int, int]()
        for first in self.beater:
            action, size, sizes, whole_rounds = first, Fraction(1), dict[int, Fraction](), 1
            while action not in sizes and action not in moduli:
                played, sizes[action] = beaten[action], size
                rounds = size / self.cells[action, played]
                action, whole_rounds = beaten[played], lcm(whole_rounds, rounds.denominator)
                size = rounds * self.cells[played, action]
            if size != 1:
                return {}
            moduli |= {action: int(size * whole_rounds) for action, size in sizes.items()}
        return moduli

    def opening(self) -> Iterator[Arrival]:
        if self.moduli or not self.beater:
            yield self.reduced(0, self.root)

    def onward(self, arrival: Arrival) -> Iterator[Arrival]:
        for move, rounds, gain, after in self.edges(arrival.node):
            # To stay through a tie with the next action is not a new phase.
            is_phase = bool(self.beater and arrival.node[self.beater[move[0]]])
            net = gain * self.phases - self.toll * is_phase
            if rounds:
                yield self.reduced(arrival.regret + net, after)

    def reduced(self, regret: int, gaps: list[int]) -> Arrival:
        tied = {action for action, gap in enumerate(gaps) if not gap}
        if self.moduli and any(tied <= {i, self.beater[i]} for i in tied):
            gaps = [gap and (gap - 1) % self.moduli[i] + 1 for i, gap in enumerate(gaps)]
        return Arrival(0, regret, " ".join(map(str, gaps)), gaps)
