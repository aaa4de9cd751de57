"""The engine equals the plain stepper, round for round."""

from fractions import Fraction

import plain
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactplay import Game, InputError, load_game, run, strategies

FIXED = ["first", "last", "stay", "tournament"]
NAMED = st.sampled_from([*FIXED, "random:0", "random:7"])
HORIZONS = st.sampled_from([40, 25, 12, 3, 2, 1, 0])
DEGENERATE = [
    [[0]],
    [[3]],
    [[1, -1, -1, 2]],
    [[1], [2], [2]],
    [[0, 0], [0, 0]],
    [[0, -1], [1, 0]],
    [[1, 1], [1, 1]],
    [[0, 0, 0], [1, -1, 0], [-1, 1, 0]],
    [[1, -1, 1], [-1, 1, -1], [1, -1, 1]],
    [[0, -1, 1, 0], [1, 0, -1, 0], [-1, 1, 0, 0], [0, 0, 0, 0]],
    [[0, -1, 1, 1], [1, 0, -1, -1], [-1, 1, 0, 0], [-1, 1, 0, 0]],
]


@st.composite
def copied_actions(draw):
    """A small game whose actions are drawn with repeats, so that ties persist."""
    base = draw(strategies.skew_games(3)).A
    picks = st.lists(st.integers(0, 2), min_size=1, max_size=5)
    rows = draw(picks)
    columns = rows if draw(st.booleans()) else draw(picks)
    return Game([[base[i][j] for j in columns] for i in rows])


@st.composite
def settings_of_play(draw):
    """A game with one start (symmetric learning) or two."""
    game = draw(
        strategies.rps_games()
        | strategies.skew_games()
        | strategies.games()
        | strategies.games(zero_sum=False)
        | copied_actions()
        | st.sampled_from(DEGENERATE).map(Game)
    )
    learners = 1 if game.is_skew and draw(st.integers(0, 3)) < 3 else 2
    return game, [draw(strategies.starts(n)) for n in game.shape[:learners]]


def engine_run(game, starts, T, **options):
    return run(game, start=starts[0], start2=starts[1] if starts[1:] else None, T=T, **options)


def assert_same(ours, rounds):
    setup, last = ours.setup, rounds[-1]
    energy = max if setup.algo == "fp" else plain.phi_star
    for step, expected in zip(ours.steps(), rounds, strict=True):
        y = expected.y[0]
        assert step.t == expected.t
        assert [step.x, step.x2] == [tuple(expected.x[0]), tuple(expected.x[-1])]
        assert [step.y, step.y2] == [tuple(y), tuple(expected.y[-1])]
        assert (step.action, step.tied) == (plain.action_of(expected.x[0]), expected.tied[0])
        assert (step.psi, step.phi_star, step.energy) == (max(y), plain.phi_star(y), energy(y))
        assert (step.region and str(step.region)) == plain.region(y)
        assert step.regret == expected.regret
    assert ours.regret == last.regret
    assert ours.regrets == (last.regrets[0], last.regrets[-1])
    assert (ours.dual, ours.energy) == (tuple(last.y_next[0]), energy(last.y_next[0]))
    zero_gap = setup.game.constant_sum is None
    assert ours.duality_gap == (None if zero_gap else plain.duality_gap(setup.game.A, rounds))
    if setup.symmetric and setup.algo != "pgd":
        phases = list(ours.phases())
        assert [(p.start.t, p.length) for p in phases] == plain.phases(setup.algo, rounds)
        assert [p.k for p in phases] == list(range(len(phases)))


def compare(game, starts, T, **options):
    rounds = list(plain.play(game.A, game.B, starts, T, **options))
    assert_same(engine_run(game, starts, T, **options), rounds)


@settings(max_examples=200)
@given(settings_of_play(), HORIZONS, NAMED)
def test_fp_under_the_named_rules(setting, T, rule):
    compare(*setting, T, tiebreak=rule)


@pytest.mark.parametrize("algo", ["gd", "pgd"])
@settings(max_examples=150)
@given(settings_of_play(), HORIZONS, strategies.stepsizes())
def test_gradient_descent(algo, setting, T, eta):
    compare(*setting, T, algo=algo, eta=eta)


@pytest.mark.parametrize("matrix", DEGENERATE, ids=str)
def test_degenerate_games_under_every_algorithm_and_rule(matrix):
    game = Game(matrix)
    uniform = [[Fraction(1, n)] * n for n in game.shape]
    last = [[Fraction(i == n - 1) for i in range(n)] for n in game.shape]
    for starts in [uniform, last, *([uniform[:1], last[:1]] if game.is_skew else [])]:
        for rule in [*FIXED, "random:1"]:
            compare(game, starts, 12, tiebreak=rule)
        for algo in ("gd", "pgd"):
            compare(game, starts, 12, algo=algo, eta=Fraction(1, 2))


@settings(max_examples=120)
@given(settings_of_play(), st.lists(st.integers(0, 5), min_size=1, max_size=9))
def test_a_script_makes_its_choices_and_then_takes_the_first(setting, picks):
    game, starts = setting
    made = []

    def choose(tied, player, n, pasts):
        if len(made) == len(picks):
            return tied[0]
        made.append(tied[picks[len(made)] % len(tied)])
        return made[-1]

    rounds = list(plain.play(game.A, game.B, starts, 30, tiebreak=choose))
    script = "script:" + ",".join(str(action + 1) for action in made)
    assert_same(engine_run(game, starts, 30, tiebreak=script), rounds)


@given(settings_of_play())
def test_a_function_is_asked_once_at_each_tie_and_sees_the_whole_history(setting):
    game, starts = setting
    asked, expected = [], []

    def pick(log, tied, player, own, other):
        log.append((tied, player, own, other))
        return tied[(len(own) + other.count(tied[0])) % len(tied)]

    def ours(tied, history):
        assert history.t == len(history)
        return pick(asked, tied, history.player, history[:], list(history.opponent))

    def theirs(tied, player, n, pasts):
        return pick(expected, tied, player, pasts[player][:], pasts[-1 - player][:])

    rounds = list(plain.play(game.A, game.B, starts, 25, tiebreak=theirs))
    assert_same(engine_run(game, starts, 25, tiebreak=ours), rounds)
    assert asked == expected


def test_a_function_must_return_a_tied_action():
    with pytest.raises(InputError, match="at t = 3 the tiebreak function returned '5'"):
        _ = run("rps:3", tiebreak=lambda tied, history: 5).regret


@given(settings_of_play(), st.sampled_from(["fp", "gd", "pgd"]), strategies.stepsizes())
def test_a_segment_keeps_its_strategies_ties_and_region(setting, algo, eta):
    ours = engine_run(*setting, 40, algo=algo, eta=1 if algo == "fp" else eta)
    steps, covered = list(ours.steps()), 0
    for first, length in ours.segments():
        assert first.t == covered
        covered += length
        inside = steps[first.t : covered]
        assert {(s.x, s.x2, s.tied) for s in inside} == {(first.x, first.x2, first.tied)}
        if algo == "gd":
            assert {s.region for s in inside} == {first.region}
    assert covered == 41


@given(strategies.rps_games() | strategies.skew_games(), st.data())
def test_two_players_with_one_start_play_the_symmetric_run(game, data):
    start = data.draw(strategies.starts(game.shape[0]))
    alone, together = run(game, start=start, T=500), run(game, start=start, start2=start, T=500)
    assert (together.regret, together.dual) == (alone.regret, alone.dual)


@pytest.mark.parametrize("options", [{}, {"algo": "gd", "eta": Fraction(3, 2)}], ids=["fp", "gd"])
@pytest.mark.parametrize("learners", [1, 2])
def test_a_game_with_many_actions(options, learners):
    game = load_game("rps:" + ",".join(str(1 + i % 3) for i in range(30)))
    starts = [[Fraction(i == k) for i in range(30)] for k in (0, 17)]
    compare(game, starts[:learners], 70, **options)
