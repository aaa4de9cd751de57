"""The induction that shows a run to repeat a word for ever."""

from collections.abc import Sequence
from itertools import groupby

from exactplay.certificates.verifier.arithmetic import (
    ZERO,
    Json,
    Refused,
    Scalar,
    Vector,
    along,
    dot,
    is_zero,
    number,
    quotient,
    require,
    shown,
    vector,
    whole,
)
from exactplay.certificates.verifier.replay import Replay
from exactplay.certificates.verifier.strategies import pure, strategy

# For each piece: the players' strategies, the terms of its length, and the players' velocities.
Word = list[tuple[list[Vector], list[int], list[Vector]]]
# For each piece, the actions that are level with those that one player plays.
Ties = list[list[int]]


def check_loop(certificate: Json, run: Replay) -> list[str]:
    """Induction over blocks. A number is a list of terms: the factors of 1, u₁, …, u_D.

    All of u is 0 in the first block, and each block adds uⱼ₋₁ + cⱼ·u_D to uⱼ, where u₀ = 1; so u is
    never negative. In symmetric learning c is (0, ratio − 1).
    """
    t, claimed, players = run.through, certificate["loop"], range(len(run.sizes))
    require(
        run.leader in ("best_response", "project") and t > 0 and not run.alternate,
        "a loop needs fp or gd, with moves at once",
    )
    require(run.leader == "project" or run.tiebreak != "script", "a loop needs a fixed tiebreak")
    require("sqrt" not in certificate["setup"]["eta"], "a loop needs an eta that is free of T")
    if run.sizes[1:]:
        require(certificate["version"] > 1, "version: it has no loops of two players")
        require(isinstance(claimed["recurrence"], list), "bad recurrence", Refused)
        c = [whole(term) for term in claimed["recurrence"]]
        require(min(c) >= 0, "a loop needs a recurrence with no negative term")
    else:
        c = [0, whole(claimed["ratio"]) - 1]
        require(c[1] >= -1, "a loop needs a ratio of 0 or more")
    terms, word = range(len(c) + 1), Word()
    for index, piece in enumerate(certificate["word"], 1):
        names = zip(("x", "x2"), run.sizes, strict=False)
        x = [strategy(vector(piece[name]), n, f"piece {index}") for name, n in names]
        length = [*map(whole, piece["length"])]
        fits = len(length) == len(terms) and length[0] > 0 <= min(length)
        require(fits, f"piece {index}: bad length")
        v = [[value * run.eta for value in run.payoffs(p, x[-1 - p])] for p in players]
        word.append((x, length, v))
    rounds = [sum(length[e] for _, length, _ in word) for e in terms]
    # The last term must be in use, or the recurrence would say nothing of the lengths.
    in_use = c == [0] or (rounds[-1] > 0) == (c[-1] >= 0)
    require(in_use, "a block does not end as the next begins")
    moved, ties = zip(*(follow_word(run, p, word, c) for p in players), strict=True)
    if run.leader == "best_response":
        check_choices(run, word, ties)
    conclusions = joint_conclusions if run.sizes[1:] else loop_conclusions
    return conclusions(claimed, run, word, moved, rounds)


def follow_word(run: Replay, p: int, word: Word, c: list[int]) -> tuple[list[Vector], Ties]:
    """Check that each piece is a response of one player. Also gives how far y moves in a block.

    An entry of y may fall short of its formula: by what all do, which changes no response and no
    regret; or by more, if that action is never level with the best.
    """
    n, t, one = run.sizes[p], run.through, [1] + [0] * len(c)
    run.spend(one, 3 * n * len(word))
    moved = [
        [sum(length[e] * v[p][i] for _, length, v in word) for e in range(len(one))]
        for i in range(n)
    ]
    short, ties = [dot(c, terms[:-1]) - terms[-1] for terms in moved], Ties()
    before = pure(word[-1][0][p])
    require(pure(run.at(t - 1).x[p]) == before, f"step t = {shown(t - 1)} does not lead into it")
    y = [[first, *terms[:-1]] for first, terms in zip(run.at(t).y[p], moved, strict=True)]
    for index, (strategies, length, speeds) in enumerate(word, 1):
        x, v = strategies[p], speeds[p]
        after = [along(y[i], length, v[i]) for i in range(n)]
        last = [along(after[i], one, v[i] * -1) for i in range(n)]
        # By convexity, what holds in a piece's first and last rounds holds between them.
        tied, still_tied = (
            leaders(point, x, run.leader == "project", f"piece {index}") for point in (y, last)
        )
        require(tied == still_tied, f"piece {index}: its ties change")
        closes = max(short[i] for i in tied) == min(short)
        require(closes, "a block does not end as the next begins")
        run.spend([value for terms in after for value in terms], 2)
        y = after
        ties.append(tied)
    return moved, ties


def check_choices(run: Replay, word: Word, ties: Sequence[Ties]) -> None:
    """The tiebreak must take the word's actions, and a script be at the same place each block."""
    script, repeats = (run.written.script, run.written.word) if run.written else ([], [])
    # The choices that were replayed include those of the word's first round.
    index = first = len(run.certificate["choices"]) - sum(len(own[0]) > 1 for own in ties)
    for k, (strategies, length, _) in enumerate(word):
        for p, action in enumerate(map(pure, strategies)):
            wrong, tied, lasts = f"piece {k + 1}: wrong action", ties[p][k], sum(length) > 1
            require(action in tied, wrong)
            if tied[1:]:
                require(index >= len(script) and not (lasts and repeats), wrong)
                for before in [pure(word[k - 1][0][p]), *[action] * lasts]:
                    require(run.takes(index, p, tied, before) == action, wrong)
                index += 1
    in_step = not repeats or (index - first) % len(repeats) == 0
    require(in_step, "a block does not use up the tiebreak's word")


def leaders(y: list[Vector], x: Vector, projects: bool, where: str) -> list[int]:
    """The actions level with those played, given that x is the response to y in every block."""
    scores = [[a[0] - p * projects, *a[1:]] for a, p in zip(y, x, strict=True)]
    gaps = [along(scores[x.index(max(x))], score, -1) for score in scores]
    for i, (gap, p) in enumerate(zip(gaps, x, strict=True), 1):
        behind = p == 0 and gap[0] > 0 <= min(gap)
        require(all(map(is_zero, gap)) or behind, f"{where}: action {i} does not keep its place")
    return [i for i, gap in enumerate(gaps) if all(map(is_zero, gap))]


def check_growth(
    claimed: Json, run: Replay, word: Word, what: str, gain: Scalar, limit: Scalar | None
) -> list[str]:
    """What a block gains, and the limit of Reg(T)²/T, must be as the certificate states them."""
    require(number(claimed["gain"]) == gain, f"loop: the gain per block is {shown(gain)}")
    stated = None if claimed["limit"] is None else number(claimed["limit"])
    text = "infinite" if limit is None else shown(limit)
    require(stated == limit, f"loop: the limit of Reg(T)^2/T is {text}")
    return [
        f"by induction, a {len(word)}-segment block repeats for ever from t = {shown(run.through)}",
        f"{what} gains {shown(gain)} in each block, and the limit of Reg(T)^2/T is {text}",
    ]


def loop_conclusions(
    claimed: Json, run: Replay, word: Word, moved: Sequence[list[Vector]], rounds: list[int]
) -> list[str]:
    stays = [(x[0], length) for x, length, _ in word]
    gain, *swell = moved[0][stays[0][0].index(max(stays[0][0]))]
    require(swell == [0, 0], "the energy does not gain equally in each block")
    limit = None
    if gain == 0 or rounds[2]:
        limit = ZERO
    elif rounds[1]:
        limit = gain * gain * 8 / (run.eta * run.eta * rounds[1])
    turn = next((i for i in range(len(word)) if stays[i][0] != stays[i - 1][0]), None)
    short = set()
    for x, pieces in groupby([] if turn is None else stays[turn:] + stays[:turn], lambda p: p[0]):
        length = [sum(terms) for terms in zip(*(piece[1] for piece in pieces), strict=True)]
        if 1 in x and length[1:] == [0, 0]:
            short.add((x.index(1) + 1, length[0]))
    skipped = [i + 1 for i in range(run.sizes[0]) if all(x[i] != 1 for x, _ in stays)]
    lines = check_growth(claimed, run, word, "max y", gain, limit)
    listed = [(whole(i), whole(length)) for i, length in claimed["short_phases"]]
    require(listed == sorted(short), "loop: the short phases differ")
    require(claimed["skipped"] == skipped, "loop: the skipped vertices differ")
    return [
        *lines,
        *(f"each block stays on action {i} for just {shown(n)} rounds" for i, n in sorted(short)),
        *(f"the vertex e{i} is never played again" for i in skipped),
    ]


def joint_conclusions(
    claimed: Json, run: Replay, word: Word, moved: Sequence[list[Vector]], rounds: list[int]
) -> list[str]:
    """A player's regret is max yᵢ/η less what it has earned, give or take y⁰.

    Within a piece the actions played rise together, by what they earn, so regret moves only as a
    piece ends and by a bounded amount. It is therefore gain·k + O(1) throughout block k.
    """
    gains: Vector = [0] * len(rounds)
    for p, first in enumerate(word[0][0]):
        gains = along(gains, moved[p][first.index(max(first))], 1 / run.eta)
        for x, length, v in word:
            gains = along(gains, length, -dot(x[p], v[p]) / run.eta)
    gain, c = gains[0], [*map(whole, claimed["recurrence"])]
    require(all(map(is_zero, gains[1:])), "the regret does not gain equally in each block")
    limit = quotient(2 * gain * gain, rounds[1]) if c == [0] and rounds[1] else ZERO
    per_round = quotient(gain, rounds[0]) if c == [0] and not rounds[1] else ZERO
    lines = check_growth(claimed, run, word, "regret", gain, None if per_round else limit)
    linear = f"the limit of Reg(T)/T is {shown(per_round)}"
    require(number(claimed["per_round"]) == per_round, f"loop: {linear}")
    return [
        *lines,
        *[linear] * bool(per_round),
        *["the blocks grow geometrically, so Reg(T) is O(log T)"] * any(c),
    ]
