"""The sweep in arrays, at the edges of its machine words."""

import subprocess
import sys

import pytest

from exactplay import extreme_regret
from exactplay.dynamics.setup import read_setup
from exactplay.search import greatest, packed
from exactplay.search.budget import Budget
from exactplay.search.graph import graph_of


def rises_in_arrays(game, T):
    graph, unit = graph_of(read_setup(game, T=T))
    sweep = packed.PackedSweep(graph, Budget(T, 10**6, None, None, None))
    sweep.explore()
    return [(t, unit * regret) for t, regret in sweep.rises()]


def curve(monkeypatch, game, T, crowd):
    monkeypatch.setattr(greatest, "_CROWD", crowd)
    monkeypatch.setattr(greatest, "_WORTH_ARRAYS", 0)
    return list(extreme_regret(game, T=T).curve)


def test_a_gap_fills_its_field_and_then_overflows(monkeypatch):
    # Six actions have ten bits each, and the third row falls about 93 further behind each round.
    game = [[1, 0, 0], [0, 1, 0], [-92, -93, -93]]
    graph, _ = graph_of(read_setup(game))
    assert packed.WORD_BITS // graph.actions == 10
    last = max(T for T in range(30) if fits(game, T))
    assert 0 < last < 29 and not fits(game, last + 1)
    for T in (last, last + 1, 40):
        assert curve(monkeypatch, game, T, 0) == curve(monkeypatch, game, T, 10**9)


def fits(game, T):
    try:
        return bool(rises_in_arrays(game, T))
    except packed.WordOverflow:
        return False


@pytest.mark.parametrize(("gap", "fitting"), [(2**21 - 1, True), (2**21, False)])
def test_the_largest_gap_that_a_word_holds(monkeypatch, gap, fitting):
    # Three actions have 21 bits each. After round 0 the gaps stay as they are: (1, 0, gap).
    game = [[0, -1, gap - 1], [1, 0, 0], [1 - gap, 0, 0]]
    assert fits(game, 5) == fitting
    assert curve(monkeypatch, game, 5, 0) == curve(monkeypatch, game, 5, 10**9)


@pytest.mark.parametrize("weight", [7, 2**9, 2**17, 2**20, 2**40, 2**62, 2**64])
def test_payoffs_of_every_width(monkeypatch, weight):
    game = f"rps:1,{weight},{weight + 1}"
    assert curve(monkeypatch, game, 300, 0) == curve(monkeypatch, game, 300, 10**9)


def test_too_many_states_for_a_word_fall_back(monkeypatch):
    expected = curve(monkeypatch, "identity:3", 40, 10**9)
    monkeypatch.setattr(packed, "COUNT_LIMIT", 200)
    assert not fits("identity:3", 40)
    assert curve(monkeypatch, "identity:3", 40, 0) == expected


@pytest.mark.parametrize(
    ("game", "T"), [("identity:3", 120), ("shapley", 90), ("rps:1,2,1,2", 900)]
)
def test_longer_sweeps_agree(monkeypatch, game, T):
    assert rises_in_arrays(game, T) == curve(monkeypatch, game, T, 10**9)


def test_a_crowded_index_costs_only_time(monkeypatch):
    roomy = extreme_regret("identity:3", T=100)
    monkeypatch.setattr(packed, "_FIRST_SLOT_BITS", 12)
    monkeypatch.setattr(packed, "_MOST_SLOT_BITS", 12)
    monkeypatch.setattr(greatest, "_WORTH_ARRAYS", 0)
    crowded = extreme_regret("identity:3", T=100)
    assert (crowded.curve, crowded.optimal) == (roomy.curve, True)
    assert crowded.states > roomy.states


def test_a_small_search_does_not_load_numpy():
    code = (
        "import exactplay, sys; exactplay.extreme_regret('identity:3', T=30); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "exactplay.search.greatest" in loaded.split() and "numpy" not in loaded.split()
