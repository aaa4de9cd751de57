"""The setups of a sweep: every combination of the given values, or a seeded sample of them."""

from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from itertools import chain, count, islice, product
from math import prod
from pathlib import Path
from typing import Any

from exactplay.dynamics.opponent import names_a_rule
from exactplay.dynamics.setup import Setup, read_setup
from exactplay.formats import load_game
from exactplay.games.families import rps
from exactplay.games.game import Game, nonzero_payoffs
from exactplay.numbers.parse import is_endless
from exactplay.numbers.text import show
from exactplay.rules.catalogue import read_rule
from exactplay.rules.listing import lines
from exactplay.rules.names import ANY, DEFAULT
from exactplay.rules.rule import BuiltIn, Rule, built_in_named
from exactplay.support.errors import InputError, quote
from exactplay.support.limits import MAX_FILE_BYTES
from exactplay.sweeps import draws
from exactplay.sweeps.draws import RANDOM, Dice

# Axes in the order of a grid's nested loops, each with its default.
_DEFAULTS = {
    "game": (),
    "start": ("e1",),
    "start2": (),
    "alternate": (),
    "initial_dual": (),
    "initial_dual2": (),
    "tiebreak": ("first",),
    "eta": ("1",),
    "eta2": (),
    "goal": (),
    "T": ("1000",),
}
# In a record, `dual` is a result.
_OPTIONS = {"initial_dual": "dual", "initial_dual2": "dual2"}
_ANY_GAME = rps(3)
Point = dict[str, Any]
# An axis that is empty or None is not given.
Axes = Mapping[str, Sequence[Any] | None]
_Block = dict[str, Sequence[str]]


class Grid:
    """Points, each a setup as command-line text, in an order that never changes.

    A value that no setup could use is refused here. One that only fails to fit another, such as a
    start of the wrong length, is left for `setup` to refuse.
    """

    def __init__(self, axes: Axes, sample: int | None, seed: int, literal: bool) -> None:
        given = {name: tuple(dict.fromkeys(values)) for name, values in axes.items() if values}
        if "game" not in given:
            raise InputError("a sweep needs at least one --game")
        self._sample, self._seed, self._literal = sample, seed, literal
        self.rules = {algo: read_rule(algo) for algo in given.get("algo", (DEFAULT,))}
        named = [text for text in given.get("opponent", ()) if text == ANY or names_a_rule(text)]
        self._opponents = {
            text: built_in_named(ANY) if text == ANY else read_rule(text) for text in named
        }
        self._files = [
            text
            for text in given.get("opponent", ())
            if text not in named and not text.startswith("repeat:")
        ]
        self._blocks = _blocks(given, self.rules, self._opponents)
        self._games = {
            text: load_game(text, literal=literal)
            for text in given["game"]
            if not draws.is_random_game(text)
        }
        for block in self._blocks:
            self._vet(block)
        self._points = sum(map(_size, self._blocks))
        draws_games = len(self._games) < len(given["game"])
        self._draws = draws_games or any(RANDOM in values for values in given.values())
        # Without a random value, a second pass through the grid would only repeat the first.
        self.size = sample if sample and (self._draws or sample < self._points) else self._points

    def identity(self) -> dict[str, object]:
        """Everything that the points and their games depend on, as JSON values."""
        own = [
            (lines(r.typical.initial), lines(r.typical.outputs))
            for r in (*self.rules.values(), *self._opponents.values())
            if not isinstance(r, BuiltIn)
        ]
        return (
            {
                "axes": self._blocks,
                "games": [_digest(game) for game in self._games.values()],
                "sample": self._sample,
                "seed": self._seed if self._sample or self._draws else None,
                "literal": self._literal,
            }
            | ({"rules": own} if own else {})
            | ({"files": [*map(_file_digest, self._files)]} if self._files else {})
        )

    def places(self) -> Iterator[tuple[int, int]]:
        """(index in the sweep, place in the whole grid) for each point."""
        if not self._sample:
            return enumerate(range(self._points))
        passes = (draws.shuffled(self._points, Dice(f"{self._seed}/pass/{k}")) for k in count())
        return enumerate(islice(chain.from_iterable(passes), self.size))

    def point(self, index: int, place: int) -> Point:
        """The point at a place, with its random values drawn."""
        for block in self._blocks:
            if place < _size(block):
                break
            place -= _size(block)
        picked = {}
        for name, values in reversed(block.items()):
            place, choice = divmod(place, len(values))
            picked[name] = values[choice]
        point = {name: picked[name] for name in block}
        # A whole grid draws once for each game, so that its other axes can be compared.
        label = f"{self._seed}/{index if self._sample else point['game']}"
        if point["game"] not in self._games:
            point["game"] = draws.draw_game(point["game"], Dice(f"{label}/game"))
        for side, name in enumerate(("start", "start2")):
            if point.get(name) == RANDOM:
                n = self._game(point).shape[side]
                point[name] = draws.draw_start(n, Dice(f"{label}/{name}"))
        for name, draw in (
            ("eta", draws.draw_stepsize),
            ("eta2", draws.draw_stepsize),
            ("tiebreak", draws.draw_tiebreak),
        ):
            if point.get(name) == RANDOM:
                point[name] = draw(Dice(f"{label}/{name}"))
        return point

    def setup(self, point: Point) -> Setup:
        """The run that a point describes."""
        return self._setup(self._game(point), point)

    def _setup(self, game: Game, point: Point) -> Setup:
        options = {_OPTIONS.get(k, k): v for k, v in point.items() if k not in ("game", "goal")}
        if "goal" in self._blocks[0] and is_endless(point.get("T")):
            # No setup is endless, so a search takes its horizon from the point.
            options["T"] = 0
        options["algo"] = self.rules[point["algo"]]
        if (opponent := point.get("opponent")) in self._opponents:
            options["opponent"] = self._opponents[opponent]
        return read_setup(game, literal=self._literal, **options)

    def _game(self, point: Point) -> Game:
        return self._games.get(point["game"]) or load_game(point["game"])

    def _vet(self, block: _Block) -> None:
        players = {"algo": block["algo"][0]}
        if (who := block.get("opponent", [""])[0]) in self._opponents:
            players["opponent"] = who
        for name in ("tiebreak", "eta", "eta2", "T"):
            for text in block.get(name, ()):
                if text != RANDOM or name == "T":
                    self._setup(_ANY_GAME, {name: text, **players})


def _blocks(given: Axes, rules: Mapping[str, Rule], opponents: Mapping[str, Rule]) -> list[_Block]:
    """A grid for each algorithm and opponent, since only some have ties or a stepsize."""
    blocks = []
    for (algo, rule), who in product(rules.items(), given.get("opponent") or [None]):
        block: _Block = {"algo": (algo,)} | ({"opponent": (who,)} if who else {})
        other = opponents.get(who) if who else rule
        is_stepped = bool(other and other.has_stepsize)
        has_ties = rule.typical.ties or bool(other and other.typical.ties)
        has_eta = rule.has_stepsize or (is_stepped and "eta2" not in given)
        lacks = {
            "eta": not has_eta,
            "eta2": not is_stepped,
            "tiebreak": "goal" in given or not has_ties,
        }
        for name, default in (_DEFAULTS | {"start": (rule.start,)}).items():
            if not lacks.get(name) and (values := given.get(name, default)):
                block[name] = values
        blocks.append(block)
    for name, users in (
        ("eta", "gd, or another with a stepsize"),
        ("eta2", "or --opponent with a stepsize"),
        ("tiebreak", "fp, or another with ties"),
    ):
        if name in given and not any(name in block for block in blocks):
            raise InputError(f"--{name} needs --algo {users}")
    return blocks


def _size(block: _Block) -> int:
    return prod(map(len, block.values()))


def _file_digest(text: str) -> str:
    try:
        with Path(text).open("rb") as file:
            return sha256(file.read(MAX_FILE_BYTES)).hexdigest()
    except OSError as error:
        raise InputError(f"cannot read the opponent {quote(text)}: {error.strerror}") from None


def _digest(game: Game) -> str:
    tables = [
        ";".join(f"{i},{j},{show(value)}" for (i, j), value in sorted(table.items()))
        for table in nonzero_payoffs(game)
    ]
    return sha256(f"{game.shape[0]}x{game.shape[1]}|{'|'.join(tables)}".encode()).hexdigest()
