import random
import subprocess
import sys
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactplay import Game, InputError, Undecided, rps
from exactplay.games import equilibria, minimax
from exactplay.games.equilibria import solve


def check_strictly_complementary(game, solution):
    """Recompute from the dense matrix that the played actions are just the best responses."""
    x, y, value = solution.row, solution.column, solution.value
    assert sum(x) == sum(y) == 1
    assert {type(number) for number in (value, *x, *y)} == {F}
    for share, row in zip(x, game.A, strict=True):
        gain = sum(a * q for a, q in zip(row, y, strict=True))
        assert (share > 0 and gain == value) or (share == 0 and gain < value)
    for share, column in zip(y, zip(*game.A, strict=True), strict=True):
        loss = sum(a * p for a, p in zip(column, x, strict=True))
        assert (share > 0 and loss == value) or (share == 0 and loss > value)
    assert solution.interior == (min(x + y) > 0)


def matrices(rows, columns):
    row = st.lists(st.sampled_from([0, 1, -1, F(1, 2)]), min_size=columns, max_size=columns)
    return st.lists(row, min_size=rows, max_size=rows)


@pytest.mark.parametrize(
    ("matrix", "value", "interior"),
    [
        ([[0, -1, 0], [0, 0, -1], [0, 1, -1]], F(-1, 3), False),
        ([[7]], 7, True),
        ([[1, 0], [0, 2]], F(2, 3), True),
        ([[1, 0], [0, -1]], 0, False),
        ([[0, 0, 0], [0, 0, 0]], 0, True),
        ([[1, 2], [0, 3]], 1, False),
        ([[2, 0], [2, 0], [0, 1]], F(2, 3), True),
        ([[1, -1], [-1, 1], [0, 0], [-1, 0]], 0, False),
    ],
)
def test_known_games(matrix, value, interior):
    solution = solve(Game(matrix))
    assert (solution.value, solution.interior) == (value, interior)
    check_strictly_complementary(Game(matrix), solution)


@given(st.tuples(st.integers(1, 5), st.integers(1, 5)).flatmap(lambda shape: matrices(*shape)))
def test_degenerate_games_get_maximal_support(matrix):
    check_strictly_complementary(Game(matrix), solve(Game(matrix)))


@given(st.integers(2, 6).flatmap(lambda n: matrices(n, n)))
def test_skew_games_get_one_strategy(matrix):
    actions = range(len(matrix))
    game = Game([[matrix[i][j] - matrix[j][i] for j in actions] for i in actions])
    solution = solve(game)
    assert solution.row == solution.column
    check_strictly_complementary(game, solution)


@given(st.lists(st.sampled_from([1, 2, 3, F(1, 2)]), min_size=3, max_size=9))
def test_weighted_rps(weights):
    solution = solve(rps(weights))
    assert solution.row == solution.column
    check_strictly_complementary(rps(weights), solution)


def test_unbalanced_rps_plays_one_parity_class_in_small_numbers():
    assert solve(rps([1, 1, 1, 2])).row == (F(2, 5), 0, F(3, 5), 0)
    assert solve(rps([2, 1, 1, 1])).row == (0, F(2, 5), 0, F(3, 5))


def test_large_rps_needs_no_solver():
    script = (
        "import sys, exactplay; from exactplay.games.equilibria import solve;"
        "row = solve(exactplay.rps(range(1, 1001))).row;"
        "print(sum(map(bool, row)), 'z3' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"500", b"False"]


def test_constant_sum_value_is_the_row_players():
    assert solve(Game([[2, 0], [0, 1]], [[0, 2], [2, 1]])).value == F(2, 3)


def test_payoffs_too_long_for_python_to_print():
    big = 10**5000
    assert solve(Game([[big, 0], [0, 1]])).value == F(big, big + 1)


def test_other_games_are_refused():
    with pytest.raises(InputError, match="constant-sum"):
        solve(Game([[1, 0], [0, 1]], [[1, 0], [0, 1]]))


def dense_game(n):
    draw = random.Random(0)
    return Game([[draw.randint(-9, 9) for _ in range(n)] for _ in range(n)])


def test_a_large_dense_game():
    check_strictly_complementary(dense_game(60), solve(dense_game(60)))


@pytest.mark.parametrize("most_dense_cells", [0, 10**6], ids=["z3", "pivoting"])
def test_running_out_of_time_is_undecided(monkeypatch, most_dense_cells):
    monkeypatch.setattr(minimax, "_MOST_DENSE_CELLS", most_dense_cells)
    with pytest.raises(Undecided, match="within 0 s"):
        solve(dense_game(40), seconds=0)


@given(st.tuples(st.integers(1, 6), st.integers(1, 6)).flatmap(lambda shape: matrices(*shape)))
def test_pivoting_and_z3_agree_on_the_value(matrix):
    game = Game(matrix)
    values = set()
    for x, y in minimax.optimal_strategies(game, 60):
        values.add(max(sum(a * q for a, q in zip(row, y, strict=True)) for row in game.A))
        columns = zip(*game.A, strict=True)
        values.add(min(sum(a * p for a, p in zip(column, x, strict=True)) for column in columns))
    assert len(values) == 1


@pytest.mark.parametrize(
    "answer",
    [([1, 0, 0], [1, 0]), ([F(1, 3), 0, F(2, 3)], [F(1, 3), F(2, 3)]), ([1, 1, 4], [1, 2])],
    ids=["not optimal", "support not maximal", "not a distribution"],
)
def test_a_wrong_answer_from_the_solver_is_not_returned(monkeypatch, answer):
    monkeypatch.setattr(equilibria, "optimal_strategies", lambda game, seconds: [answer])
    with pytest.raises(Undecided, match="best-response"):
        solve(Game([[2, 0], [2, 0], [0, 1]]))


def test_command(cli):
    strategy = ["1/3", "1/2", "1/6"]
    expected = {"value": "0", "row": strategy, "column": strategy, "interior": True}
    assert cli("solve", "rps:1,2,3", "--json").json == expected
    assert "interior  no" in cli("solve", "rps:1,1,1,2").out
    assert cli("solve", "shapley").status == 2
