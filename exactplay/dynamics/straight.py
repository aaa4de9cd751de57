"""Rules that are like FP, a whole segment at a time; rules/affine.py says which those are.

While strategies stand still, scores and tests move in straight lines. Their slopes are kept for
each pair of strategies, so a division tells where a segment ends.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from math import prod
from operator import add, lt, sub
from typing import Any

from gmpy2 import mpq

from exactplay.dynamics.arena import Arena
from exactplay.dynamics.drift import change, drifted, moved
from exactplay.dynamics.segment import Memory, Segment, assemble
from exactplay.dynamics.stepper import Stepper, action_of, support
from exactplay.dynamics.tiebreak import Tied
from exactplay.rules.moves import Seen, move

# A strategy is known by its action if it is pure, and else by its probabilities.
Key = Any
_RESPONSE: Key = "response"
_FEW_MISSES = 32
_CACHED_CELLS, _LONG_RUN, _FEW_CELLS = 500_000, 1000, 400
_is_positive = partial(lt, 0)


class _Responds(Exception):
    """The rule has come to its best response, and these are the scores."""


class _Pose:
    """All that follows from the strategies alone. Segments share it, so it is never changed."""

    __slots__ = ("actions", "drift", "keys", "misses", "slopes", "sparse", "u", "v", "x")

    def __init__(self, stepper: Stepper, keys: tuple[Key, ...]) -> None:
        self.keys, self.actions = keys, [key if type(key) is int else None for key in keys]
        self.x = [stepper.vertex(p, k) if type(k) is int else k for p, k in enumerate(keys)]
        self.sparse = [*map(support, self.x)]
        self.u, self.v = stepper.facing(self.x, 0)
        # The latest drift of memory, and the slopes that go with it; None if it does not last.
        self.drift: Any = None
        self.slopes: Any = None
        # How many drifts in a row have not lasted. Each is dear to find if the memory is long.
        self.misses = 0


class Straight(Stepper):
    """Plays a setup that stays exact, and whose programs are all affine."""

    def follow(self, last: Segment, until: int) -> Iterator[Segment]:
        chooser, alternate, poses = self.chooser, self.setup.alternate, dict[Key, _Pose]()
        outcomes = self._prepare(until)

        def posed(keys: tuple[Key, ...]) -> _Pose:
            if len(poses) * len(last.y[0]) > _CACHED_CELLS:
                poses.clear()
            return poses.get(keys) or poses.setdefault(keys, _Pose(self, keys))

        t, x, y, memory, _ = self.resume(last)
        pose, look, ahead = posed(tuple(map(_key, x))), self._look, None
        while (t := t + 1) < until:
            ahead = ahead or look(pose, pose, y, memory, t)
            keys: tuple[Key, ...] = ()
            ties: tuple[Tied, ...] = ()
            picks: tuple[int, ...] = ()
            for p in self.players:
                if p and alternate and keys[0] != pose.keys[0]:
                    ahead = look(pose, posed((keys[0], pose.keys[1])), y, memory, t)
                _, scores, tests = ahead[2][p]
                tied: Tied = ()
                if (key := outcomes[p].get((*map(_is_positive, tests),) if tests else ())) is None:
                    key, scores = self._decide(p, scores, tests, ahead[3][p])
                if key is _RESPONSE:
                    if scores.count(top := max(scores)) == 1:
                        key = scores.index(top)
                    else:
                        tied = tuple([i for i, score in enumerate(scores) if score == top])
                        key = chooser.choose(p, tied, pose.actions[p], t)
                        picks += (key,)
                keys += (key,)
                ties += (tied,)
            pose, y, memory = poses.get(keys) or posed(keys), ahead[0], ahead[1]
            length, drift, ahead = 1, None, None
            if t + 1 < until and (not picks or chooser.steady):
                ahead = look(pose, pose, y, memory, t + 1)
                length, drift = self._length(pose, ties, memory, ahead, t, until - t)
            kept = assemble(Memory, (memory, drift, picks))
            yield assemble(Segment, (t, length, pose.sparse, 1, y, pose.v, 1, ties, kept))
            if chooser.remembers:
                chooser.record(pose.actions, length)
            if k := length - 1:
                t, y, ahead = t + k, moved(y, pose.v, k), None
                memory = drifted(memory, drift, k) if memory[0] else memory

    def _prepare(self, until: int) -> list[dict[tuple[bool, ...], Key]]:
        """Compile the probes. Gives what each player does, by which of its tests are positive."""
        self._forms = [program.affine for program in self.programs if program.affine]
        self._tallies = all(form.tallies for form in self._forms)
        self._probes = [move(form.memory, form.scores, form.tests) for form in self._forms]
        self._outcomes: list[dict[tuple[bool, ...], Key]] = [
            {} if program.may_fail or not program.ties else {(): _RESPONSE}
            for program in self.programs
        ]
        if until > _LONG_RUN and prod(self.setup.game.shape) <= _FEW_CELLS:
            vars(self)["payoffs"] = _written_out(self.arena)
        return self._outcomes

    def respond(self, player: int, scores: Sequence[Any]) -> list[int]:
        raise _Responds(scores)

    def _look(self, pose: _Pose, later: _Pose, y: Any, memory: Any, t: int) -> Any:
        """Round t's y and memory, and for each player its probe and what it sees.

        The row player sees `pose`, and the column player `later`.
        """
        eta, row = self.steps[0], [*map(add, y[0], pose.v[0])]
        if len(y) == 1:
            seen: Seen = (0, 0, pose.x, y := [row], pose.u, memory, t, eta)
            first = self._probes[0](self, seen)
            return y, [first[0]], (first,), (seen,)
        both, alternate = [row, [*map(add, y[1], later.v[1])]], self.setup.alternate
        seen = (0, 1, pose.x, [row, y[1]] if alternate else both, pose.u, memory, t, eta)
        first = self._probes[0](self, seen)
        memory = [first[0], memory[1]] if alternate else memory
        then = (1, 0, later.x, both, later.u, memory, t, eta)
        second = self._probes[1](self, then)
        return both, [first[0], second[0]], (first, second), (seen, then)

    def _decide(self, player: int, scores: Any, tests: Any, seen: Seen) -> tuple[Key, Any]:
        """What a player does in a case that is new, as the rule itself tells; and its scores."""
        try:
            key = _key(self.move(seen)[1])
        except _Responds as responds:
            key, scores = _RESPONSE, responds.args[0]
        signs = tuple(map(_is_positive, tests))
        if all(signs[: self._forms[player].guards]):
            self._outcomes[player][signs] = key
        return key, scores

    def _length(
        self, pose: _Pose, ties: Sequence[Tied], memory: Any, ahead: Any, t: int, most: int
    ) -> tuple[int, Any]:
        """How many rounds, up to `most`, are like round t, and how memory moves in them."""
        settled: tuple[int, ...] = ()
        for p in self.players:
            (_, scores, tests), key, tied = ahead[2][p], pose.keys[p], ties[p]
            if tests or not scores:
                outcome = self._outcomes[p].get((*map(_is_positive, tests),))
                if outcome is not _RESPONSE:
                    if outcome != key or tied:
                        return 1, None
                    settled += (p,)
                    continue
            top = max(scores)
            if type(key) is not int or scores[key] != top or scores.count(top) != (len(tied) or 1):
                return 1, None
            for i in tied:
                if scores[i] != top:
                    return 1, None
        if pose.misses > _FEW_MISSES and pose.misses % _FEW_MISSES:
            pose.misses += 1
            return 1, None
        if not (self._tallies and pose.drift) and (d := change(memory, ahead[1])) != pose.drift:
            pose.drift, pose.slopes = d, self._slopes(pose, d, ahead, t)
        pose.misses = pose.misses + 1 if pose.slopes is None else 0
        more = 1 if pose.slopes is None else self._until_a_change(pose, ahead[2], settled, most - 1)
        return more + 1, pose.drift

    @staticmethod
    def _until_a_change(pose: _Pose, probes: Any, settled: tuple[int, ...], most: int) -> int:
        """The rounds until a test changes sign, or a rival's score catches up or leaves a tie."""
        for p, (rivals, slopes) in enumerate(pose.slopes):
            _, scores, tests = probes[p]
            if p not in settled:
                for i, rate in rivals:
                    gap = scores[pose.keys[p]] - scores[i]
                    if (rate > 0 or not gap) and (rounds := -(-gap // rate) or 1) < most:
                        most = int(rounds)
            for i, rate in slopes:
                if (tests[i] > 0) is (rate < 0):
                    rounds = -(tests[i] // rate) if rate < 0 else -tests[i] // rate + 1
                    most = int(rounds) if rounds < most else most
        return most

    def _slopes(self, pose: _Pose, drift: Any, ahead: Any, t: int) -> Any:
        # An affine map that takes the same step twice takes it for ever.
        _, memory, probes, _ = self._look(pose, pose, ahead[0], ahead[1], t + 2)
        if not self._tallies and change(ahead[1], memory) != drift:
            return None
        slopes = []
        for action, old, new in zip(pose.actions, ahead[2], probes, strict=True):
            speeds, rates = map(sub, new[1], old[1]), map(sub, new[2], old[2])
            # How fast each action gains on the one played, and how fast each test rises.
            own = new[1][action] - old[1][action] if old[1] and action is not None else 0
            rivals = [(i, speed - own) for i, speed in enumerate(speeds) if speed != own]
            slopes.append((rivals, [(i, rate) for i, rate in enumerate(rates) if rate]))
        return slopes


@lru_cache(maxsize=8)
def _written_out(arena: Arena) -> Any:
    """`Stepper.payoffs` as one expression, which takes a quarter of the time of its loops."""
    vectors, unit = [], "" if arena.denominator == 1 else "*unit"
    for size, columns in zip(arena.sizes, arena.columns, strict=True):
        sums = [""] * size
        for j, column in enumerate(columns):
            for i, value in column:
                factor = f"*{abs(value):#x}" if abs(value) > 1 else ""
                sums[i] += f"{'+' if value > 0 else '-'}z[{j}]{factor}"
        vectors.append(", ".join(f"({terms.lstrip('+') or 0}){unit}" for terms in sums))
    source = f"lambda player, z: [{vectors[-1]}] if player else [{vectors[0]}]"
    return eval(source, {"unit": mpq(1, arena.denominator)})


def _key(x: Sequence[Any]) -> Key:
    return tuple(x) if (action := action_of(x)) is None else action
