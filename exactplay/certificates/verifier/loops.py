"""The induction that shows a run to repeat a word for ever."""

from fractions import Fraction
from itertools import groupby
from typing import Any

from exactplay.certificates.verifier.arithmetic import (
    Vector,
    along,
    number,
    require,
    shown,
    vector,
    whole,
)
from exactplay.certificates.verifier.replay import Replay
from exactplay.certificates.verifier.strategies import TIEBREAKS, pure, strategy


def check_loop(certificate: Any, run: Replay) -> list[str]:
    """Induction over blocks. A number is a triple (c, d, e), meaning c + d·k + e·h.

    Each block turns (k, h) into (k + 1, ratio·h + k), from (0, 0); so k and h are never negative.
    """
    n, t, ratio = run.sizes[0], run.through, whole(certificate["loop"]["ratio"])
    require(
        len(run.sizes) == 1 and run.leader in ("best_response", "project") and t > 0,
        "a loop needs symmetric fp or gd",
    )
    require(run.leader == "project" or run.tiebreak in TIEBREAKS, "a loop needs a fixed tiebreak")
    require("sqrt" not in certificate["setup"]["eta"], "a loop needs an eta that is free of T")
    require(ratio >= 0, "a loop needs a ratio of 0 or more")
    word = []
    for index, piece in enumerate(certificate["word"], 1):
        x, length = (
            strategy(vector(piece["x"]), n, f"piece {index}"),
            [*map(whole, piece["length"])],
        )
        require(len(length) == 3 and length[0] > 0 <= min(length), f"piece {index}: bad length")
        word.append((x, length, [value * run.eta for value in run.payoffs(0, x)]))
    rounds = [sum(length[term] for _, length, _ in word) for term in range(3)]
    moved = [[sum(size[e] * v[i] for _, size, v in word) for i in range(n)] for e in range(3)]
    closes = moved[2] == [value * (ratio - 1) for value in moved[1]]
    require(closes and (ratio > 0) == (rounds[2] > 0), "a block does not end as the next begins")
    before = pure(word[-1][0])
    require(pure(run.at(t - 1).x[0]) == before, f"step t = {shown(t - 1)} does not lead into it")
    y = [list(terms) for terms in zip(run.at(t).y[0], moved[0], moved[1], strict=True)]
    for index, (x, length, v) in enumerate(word, 1):
        after = [along(y[i], length, v[i]) for i in range(n)]
        last = [along(after[i], [1, 0, 0], v[i] * -1) for i in range(n)]
        # By convexity, what holds in a piece's first and last rounds holds between them.
        tied, still_tied = (
            leaders(point, x, run.leader == "project", f"piece {index}") for point in (y, last)
        )
        require(tied == still_tied, f"piece {index}: its ties change")
        if run.leader == "best_response":
            require(
                TIEBREAKS[run.tiebreak](tied, before, n) == pure(x) is not None,
                f"piece {index}: wrong action",
            )
        run.spend([value for terms in after for value in terms], 3)
        y, before = after, pure(x)
    leader = word[0][0].index(max(word[0][0]))
    require(moved[1][leader] == 0, "the energy does not gain equally in each block")
    return loop_conclusions(certificate["loop"], run, word, moved[0][leader], rounds)


def leaders(y: list[Vector], x: Vector, projects: bool, where: str) -> list[int]:
    """The actions level with those played, given that x is the response to y in every block."""
    scores = [along(a, [1, 0, 0], -p if projects else 0) for a, p in zip(y, x, strict=True)]
    gaps = [along(scores[x.index(max(x))], score, -1) for score in scores]
    for i, (gap, p) in enumerate(zip(gaps, x, strict=True), 1):
        behind = p == 0 and gap[0] > 0 <= min(gap)
        require(gap == [0, 0, 0] or behind, f"{where}: action {i} does not keep its place")
    return [i for i, gap in enumerate(gaps) if gap == [0, 0, 0]]


def loop_conclusions(claimed: Any, run: Replay, word: Any, gain: Any, rounds: Vector) -> list[str]:
    limit = None
    if gain == 0 or rounds[2]:
        limit = Fraction(0)
    elif rounds[1]:
        limit = gain * gain * 8 / (run.eta * run.eta * rounds[1])
    turn = next((i for i in range(len(word)) if word[i][0] != word[i - 1][0]), None)
    short = set()
    for x, pieces in groupby([] if turn is None else word[turn:] + word[:turn], lambda p: p[0]):
        length = [sum(terms) for terms in zip(*(piece[1] for piece in pieces), strict=True)]
        if 1 in x and length[1:] == [0, 0]:
            short.add((x.index(1) + 1, length[0]))
    skipped = [i + 1 for i in range(run.sizes[0]) if all(x[i] != 1 for x, _, _ in word)]
    require(number(claimed["gain"]) == gain, f"loop: the gain per block is {shown(gain)}")
    stated = None if claimed["limit"] is None else number(claimed["limit"])
    text = "infinite" if limit is None else shown(limit)
    require(stated == limit, f"loop: the limit of Reg(T)^2/T is {text}")
    listed = [(whole(i), whole(length)) for i, length in claimed["short_phases"]]
    require(listed == sorted(short), "loop: the short phases differ")
    require(claimed["skipped"] == skipped, "loop: the skipped vertices differ")
    return [
        f"by induction, {len(word)} pieces repeat for ever from t = {shown(run.through)}",
        f"max y gains {shown(gain)} in each block, and the limit of Reg(T)^2/T is {text}",
        *(f"each block stays on action {i} for just {shown(n)} rounds" for i, n in sorted(short)),
        *(f"the vertex e{i} is never played again" for i in skipped),
    ]
