"""Seeded random games, starts, stepsizes and rules, as the text that a command line takes."""

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from hashlib import sha256

from exactplay.games.game import require_size
from exactplay.support.errors import InputError, quote

RANDOM = "random"
RANDOM_GAMES = "random-rps:4, random-skew:4, random-zero-sum:3x4"
_PATTERN = re.compile(r"random-(rps|skew|zero-sum):([1-9][0-9]{0,8})(?:x([1-9][0-9]{0,8}))?")
_LARGEST = 9


class Dice:
    """Draws fixed by a label. They come from a hash, so no release of Python changes them."""

    def __init__(self, label: str) -> None:
        self._label, self._thrown = label, 0

    def between(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`."""
        self._thrown += 1
        digest = sha256(f"{self._label}/{self._thrown}".encode()).digest()
        return low + int.from_bytes(digest) % (high - low + 1)


def shuffled(size: int, dice: Dice) -> Iterator[int]:
    """0 to size − 1 in a random order, in memory that grows only with the number taken."""
    moved: dict[int, int] = {}
    for place in range(size):
        other = dice.between(place, size - 1)
        yield moved.get(other, other)
        moved[other] = moved.pop(place, place)


def is_random_game(text: str) -> bool:
    """Whether the text asks for a random game; one that does so wrongly is refused."""
    if not re.fullmatch(r"random(-[a-z-]*)?(:.*)?", text):
        return False
    match = _PATTERN.fullmatch(text)
    if not match or (match[3] and match[1] != "zero-sum"):
        raise InputError(f"{quote(text)} is not a random game such as {RANDOM_GAMES}")
    require_size(max(int(match[2]), int(match[3] or 1)))
    if match[1] == "rps" and int(match[2]) < 3:
        raise InputError(f"RPS needs at least 3 actions, not {match[2]}")
    return True


def draw_game(pattern: str, dice: Dice) -> str:
    """RPS with weights from 1 to 9, or a matrix with entries from −9 to 9."""
    kind, _, shape = pattern.removeprefix("random-").partition(":")
    rows, columns = int(shape.split("x")[0]), int(shape.split("x")[-1])
    if kind == "rps":
        return "rps:" + ",".join(str(dice.between(1, _LARGEST)) for _ in range(rows))
    A = [[dice.between(-_LARGEST, _LARGEST) for _ in range(columns)] for _ in range(rows)]
    if kind == "skew":
        A = [[A[i][j] * (i < j) - A[j][i] * (j < i) for j in range(rows)] for i in range(rows)]
    return json.dumps(A, separators=(",", ":"))


def draw_start(n: int, dice: Dice) -> str:
    """Probabilities in proportion to whole numbers from 0 to 9."""
    shares = [0] * n
    while not any(shares):
        shares = [dice.between(0, _LARGEST) for _ in range(n)]
    total = sum(shares)
    return ",".join(str(Fraction(share, total)) for share in shares)


def draw_stepsize(dice: Dice) -> str:
    """A ratio of whole numbers from 1 to 10."""
    return str(Fraction(dice.between(1, 10), dice.between(1, 10)))


def draw_tiebreak(dice: Dice) -> str:
    """The random rule, with a seed of its own."""
    return f"random:{dice.between(0, 10**9 - 1)}"
