"""`Run.regret` leaps through a proved pattern; it must land where walking does."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

import plain
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactplay import run, strategies
from exactplay.dynamics import final_round
from exactplay.dynamics.engine import segments
from exactplay.dynamics.pattern import NO_HORIZON, holds, leap, watch

RULES = st.sampled_from(["first", "last", "stay", "tournament"])
SYMMETRIC = strategies.rps_games() | strategies.skew_games()
LEAPING = [
    ("rps:3", {}),
    ("rps:3", {"tiebreak": "stay"}),
    ("rps:4", {"tiebreak": "last"}),
    ("rps:5", {"tiebreak": "tournament"}),
    ("rps:1,2,3", {"start": "1/2,1/3,1/6"}),
    ("rps:6", {"tiebreak": "stay", "start": "0,0,1/2,1/2,0,0"}),
    ("rps:3", {"algo": "gd", "eta": 10, "start": "0.3,0.4,0.3"}),
    ("rps:4", {"algo": "gd", "eta": 30, "start": "0.2,0.2,0.25,0.35"}),
]


def walked_duals(setup, horizons):
    """y^(T+1) for each of the ascending horizons, from every segment on the way."""
    waiting = list(horizons)
    for segment in segments(setup, waiting[-1] + 1):
        while waiting and waiting[0] < segment.end:
            k = waiting.pop(0) + 1 - segment.t
            pairs = zip(segment.y[0], segment.v[0], strict=True)
            yield tuple(Fraction(int(a + k * b), int(segment.scale)) for a, b in pairs)


def assert_lands_as_walked(game, options, horizons):
    setup = run(game, **options).setup
    for T, dual in zip(horizons, walked_duals(setup, horizons), strict=True):
        leapt = run(game, T=T, **options)
        assert (leapt.dual, leapt.regret) == (dual, 2 * max(dual) / setup.eta)


def first_pattern(setup, most=400):
    watched = watch(setup, islice(segments(setup, NO_HORIZON), most), most)
    return next((pattern for _, pattern in watched if pattern), None)


@pytest.mark.parametrize(("game", "options"), LEAPING, ids=str)
def test_the_leap_is_right_at_many_horizons(game, options, monkeypatch):
    leaps = []
    monkeypatch.setattr(final_round, "leap", lambda *args: leaps.append(args) or leap(*args))
    horizons = [*range(0, 1500, 37), *range(5000, 5130), 20_000]
    assert_lands_as_walked(game, options, horizons)
    assert len(leaps) > 130


@settings(max_examples=120)
@given(SYMMETRIC, RULES, st.data())
def test_fp_lands_as_walked(game, rule, data):
    options = {"start": data.draw(strategies.starts(game.shape[0])), "tiebreak": rule}
    assert_lands_as_walked(game, options, [100, 999, 1000, 4321, 20_011])


@given(SYMMETRIC, strategies.stepsizes(), st.data())
def test_gd_lands_as_walked(game, eta, data):
    options = {"algo": "gd", "eta": eta, "start": data.draw(strategies.starts(game.shape[0]))}
    assert_lands_as_walked(game, options, [100, 555, 1500])


@pytest.mark.parametrize(("game", "options"), LEAPING[::2], ids=str)
def test_the_leap_agrees_with_the_plain_stepper(game, options):
    leapt = run(game, T=2500, **options)
    setup = leapt.setup
    rule = {"algo": setup.algo, "eta": setup.eta, "tiebreak": str(setup.tiebreak)}
    *_, last = plain.play(setup.game.A, setup.game.B, [setup.start], setup.T, **rule)
    assert (leapt.regret, leapt.dual) == (last.regret, tuple(last.y_next[0]))


@settings(max_examples=100)
@given(SYMMETRIC, RULES, st.data())
def test_a_proved_pattern_predicts_the_segments_that_follow(game, rule, data):
    start = data.draw(strategies.starts(game.shape[0]))
    setup = run(game, start=start, tiebreak=rule).setup
    if not (pattern := first_pattern(setup)):
        return
    later = (segment for segment in segments(setup, NO_HORIZON) if segment.t >= pattern.t)
    swell = 0
    for k in range(12):
        for piece, segment in zip(pattern.word, later, strict=False):
            base, per_block, per_swell = piece.length
            assert segment.action() == piece.x.index(1)
            assert segment.length == base + k * per_block + swell * per_swell
        swell = pattern.ratio * swell + k


def test_a_doctored_pattern_is_not_proved():
    setup = run("rps:3").setup
    pattern = first_pattern(setup)
    assert holds(setup, pattern)
    for index, piece in enumerate(pattern.word):
        for term in range(2):
            length = tuple(n + (i == term) for i, n in enumerate(piece.length))
            word = list(pattern.word)
            word[index] = piece._replace(length=length)
            assert not holds(setup, replace(pattern, word=tuple(word)))
    assert not holds(setup, replace(pattern, y=(pattern.y[0] + 1, *pattern.y[1:])))
    assert not holds(run("rps:3", tiebreak="last").setup, pattern)
