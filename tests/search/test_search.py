"""The search for extreme regret: known values, budgets, beams and the command."""

from fractions import Fraction

import pytest

from exactplay import extreme_regret
from exactplay.dynamics.run import run
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.search import budget, greatest, script, symmetry
from exactplay.support.errors import InputError, Undecided


def plain_regrets(game, T):
    return [run(game, T=T, tiebreak=rule).regret for rule in FIXED_RULES]


@pytest.mark.parametrize(
    ("game", "T", "goal", "regret"),
    [
        ("rps:3", 200, "max", 24),
        ("rps:3", 200, "min", 2),
        ("rps:3", 10**6, "max", 1632),
        ("rps:3", 10**5, "min", 2),
        ("rps:1,2,3", 200, "max", 42),
        ("rps:1,2,3", 200, "min", 2),
        ("rps:1,1,1,2", 200, "max", 28),
        ("rps:1,1,1,2", 200, "min", 6),
        ("rps:5", 2000, "max", 98),
        ("rps:5", 10**4, "min", 2),
        ("identity:2", 100, "max", 10),
        ("identity:2", 100, "min", 1),
        ("identity:3", 30, "max", 8),
        ("identity:3", 30, "min", 1),
        ("identity:3", 300, "max", 30),
        ("identity:3", 1000, "max", 62),
    ],
)
def test_known_extremes(game, T, goal, regret):
    found = extreme_regret(game, T=T, goal=goal)
    assert (found.regret, found.optimal, found.stopped) == (regret, True, None)


def test_the_minimum_rediscovers_the_tournament_rule():
    found = extreme_regret("rps:3", T=60, goal="min")
    tournament = run("rps:3", T=60, tiebreak="tournament")
    assert found.cycle
    assert [s.action for s in found.run.steps()] == [s.action for s in tournament.steps()]


def test_no_cycle_is_claimed_where_regret_must_grow():
    assert not extreme_regret("rps:1,1,1,2", T=200, goal="min").cycle


@pytest.mark.parametrize("goal", ["max", "min"])
def test_a_pure_equilibrium_is_settled_for_any_horizon(goal):
    found = extreme_regret([[0, -1], [1, 0]], T=10**100, goal=goal)
    assert (found.regret, found.optimal, found.tiebreak) == (2, True, "first")
    assert found.cycle == (goal == "min")


def test_symmetries_come_from_the_matrix_and_only_save_work(monkeypatch):
    disguised = [[0, 7, 0], [0, 0, 7], [7, 0, 0]]
    merged = extreme_regret(disguised, T=40)
    monkeypatch.setattr(symmetry, "_MAX_ACTIONS", 0)
    unmerged = extreme_regret(disguised, T=40)
    assert merged.curve == unmerged.curve
    assert 5 * merged.states < unmerged.states


def test_huge_payoffs_stay_exact():
    big = 10**40 + 1
    assert extreme_regret(f"rps:{big},{big},{big}", T=200).regret == 24 * big


@pytest.mark.parametrize("limit", [1, 40, 2000])
def test_a_state_budget_is_kept_and_never_loses_to_a_plain_rule(limit):
    found = extreme_regret("identity:4", T=500, max_states=limit)
    assert (found.optimal, found.states) == (False, limit)
    assert found.regret >= max(plain_regrets("identity:4", 500))
    assert found.curve[-1][1] == found.regret


@pytest.mark.parametrize("game", ["rps:5", "rps:1,1,1,2", "identity:3"])
def test_a_cut_short_minimum_never_loses_to_a_plain_rule(game):
    found = extreme_regret(game, T=500, goal="min", max_states=2)
    assert not found.optimal
    assert found.regret <= min(plain_regrets(game, 500))


def test_a_time_budget_stops_a_hopeless_search():
    found = extreme_regret("identity:6", T=2000, seconds="0.05")
    assert (found.optimal, found.stopped) == (False, "the limit of 0.05 s was reached")


@pytest.mark.parametrize("goal", ["max", "min"])
def test_an_interruption_returns_the_best_run_so_far(goal):
    def press_control_c(done, total):
        raise KeyboardInterrupt

    found = extreme_regret("identity:3", T=100, goal=goal, progress=press_control_c)
    assert (found.optimal, found.stopped) == (False, "the search was interrupted")
    assert found.regret == {"max": max, "min": min}[goal](plain_regrets("identity:3", 100))


def test_memory_is_bounded_by_default_but_does_not_stop_a_beam(monkeypatch):
    monkeypatch.setattr(budget, "_DEFAULT_BYTES", 1_500_000)
    monkeypatch.setattr(greatest, "_BEAM_MEMORY_CELLS", 3000)
    exhaustive = extreme_regret("identity:3", T=1000)
    assert "default limit" in exhaustive.stopped
    beam = extreme_regret("identity:3", T=1000, beam=10)
    assert beam.stopped == "the beam left out some states"
    assert beam.states > budget.states_of_size(greatest.Greatest.STATE_BYTES)


def test_a_beam_finds_the_daskalakis_pan_effect():
    assert extreme_regret("identity:3", T=1000, beam=10).regret == 62
    found = extreme_regret("identity:5", T=3000, beam=10)
    assert not found.optimal
    assert found.regret > Fraction(3, 2) * max(plain_regrets("identity:5", 3000))


def test_a_beam_that_prunes_nothing_is_optimal():
    found = extreme_regret("identity:3", T=30, beam=1000)
    assert (found.regret, found.optimal) == (8, True)


def test_a_run_too_long_to_script_is_undecided(monkeypatch):
    with pytest.raises(Undecided, match=r"points to regret 2, but .* ties"):
        extreme_regret("rps:3", T=10**12, goal="min")
    monkeypatch.setattr(script, "MAX_LAPS", 100)
    with pytest.raises(Undecided, match="over 100 segments"):
        extreme_regret("rps:3", T=10**100, max_states=10)


@pytest.mark.parametrize(
    ("game", "options", "message"),
    [
        ("rps:3", {"algo": "gd"}, "gd has no ties"),
        ("rps:3", {"eta": 2}, "fp has no stepsize"),
        ("rps:3", {"dual": "1,0"}, "dual has 2 entries"),
        ("rps:3", {"goal": "mean"}, "unknown goal"),
        ("rps:3", {"beam": 0}, "beam width must be at least 1"),
        ("rps:3", {"max_states": -1}, "whole number"),
        ("rps:3", {"seconds": 0}, "must be positive"),
        ("rps:3", {"seconds": float("nan")}, "not finite"),
        ("rps:3", {"start": "e4"}, "not among the vertices"),
    ],
)
def test_bad_input_is_refused(game, options, message):
    with pytest.raises(InputError, match=message):
        extreme_regret(game, **options)


def test_the_command_prints_a_script_that_replays(cli):
    outcome = cli("search", "identity:3", "-T", 30, "--json")
    document = outcome.json
    assert (outcome.status, document["regret"], document["optimal"]) == (0, "8", True)
    assert document["tiebreak"] == "script:" + ",".join(map(str, document["choices"]))
    assert (document["curve"][0], document["curve"][-1][1]) == ([0, "1"], "8")
    assert run("identity:3", T=30, tiebreak=document["tiebreak"]).regret == 8


def test_the_command_says_when_regret_is_constant_for_ever(cli):
    assert "for ever" in cli("search", "rps:3", "--goal", "min").out


def test_the_command_exits_3_on_a_budget_and_advises(cli):
    outcome = cli("search", "identity:4", "--max-states", "1e2", "--json")
    assert (outcome.status, outcome.json["optimal"]) == (3, False)
    assert "100 states" in outcome.err
    assert "--beam" in outcome.err
