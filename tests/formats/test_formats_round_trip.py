"""A random game, written in any style, comes back as itself, or with a note or an error."""

import random
import warnings
from collections import Counter

import pytest
from styles import EITHER, ONE_MATRIX, TWO_MATRICES, floats, sample

from exactplay import Game, InputError, InputNote, load_game

STYLES = [(name, write, False) for name, write in (EITHER | ONE_MATRIX).items()]
STYLES += [(f"{name}, both", write, True) for name, write in (EITHER | TWO_MATRICES).items()]
SAMPLES = 30


def outcome(text, game):
    with warnings.catch_warnings(record=True, action="always", category=InputNote) as notes:
        try:
            loaded = load_game(text)
        except InputError:
            return "refused"
    if loaded == Game(game.A, game.B):
        return "right"
    return "noted" if notes else "misread"


def check_style(name, write, pairs, labelled):
    draw, outcomes = random.Random(name), Counter()
    for _ in range(SAMPLES):
        game = sample(draw, pairs=pairs, labelled=labelled)
        result = outcome(write(game), game)
        assert result != "misread", write(game)
        outcomes[result] += 1
    # Refusing everything would be safe, and useless.
    assert outcomes["right"] >= 0.7 * SAMPLES, outcomes


@pytest.mark.parametrize("labelled", [False, True], ids=["bare", "labelled"])
@pytest.mark.parametrize(("name", "write", "pairs"), STYLES, ids=[style[0] for style in STYLES])
def test_a_game_never_comes_back_as_another(name, write, pairs, labelled):
    check_style(name, write, pairs, labelled)


@pytest.mark.parametrize("labelled", [False, True], ids=["bare", "labelled"])
@pytest.mark.parametrize(
    ("method", "options"), [("to_csv", {}), ("to_string", {}), ("to_string", {"line_width": 22})]
)
def test_what_pandas_writes(method, options, labelled):
    pandas = pytest.importorskip("pandas")

    def write(game):
        frame = pandas.DataFrame(floats(game.A), game.rows, game.columns)
        return getattr(frame, method)(**options)

    check_style(method, write, False, labelled)
