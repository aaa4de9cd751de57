import random
import subprocess
import sys
import time
from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactplay import Game, InputError, Undecided, rps
from exactplay.games import equilibria, lifting, minimax, proposal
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
    with pytest.raises(InputError, match=r"constant-sum.*Gambit"):
        solve(Game([[1, 0], [0, 1]], [[1, 0], [0, 1]]))


def dense_game(n):
    draw = random.Random(0)
    return Game([[draw.randint(-9, 9) for _ in range(n)] for _ in range(n)])


def test_a_large_dense_game():
    check_strictly_complementary(dense_game(60), solve(dense_game(60)))


def blotto(soldiers, other_soldiers, fields):
    own, other = (
        [way for way in product(range(n + 1), repeat=fields) if sum(way) == n]
        for n in (soldiers, other_soldiers)
    )

    def margin(p, q):
        return sum((a > b) - (a < b) for a, b in zip(p, q, strict=True))

    return Game([[margin(p, q) for q in other] for p in own])


@pytest.fixture
def proposals_only(monkeypatch):
    monkeypatch.setattr(minimax, "_MOST_SMALL_CELLS", 0)
    monkeypatch.setattr(minimax, "_MOST_DENSE_CELLS", 0)
    monkeypatch.setattr(minimax, "_widest_strategies", lambda *_: pytest.fail("fell back"))


@pytest.mark.parametrize("sizes", [(10, 10, 4), (8, 6, 4)])
def test_blotto_is_settled_by_a_confirmed_proposal(proposals_only, sizes):
    game = blotto(*sizes)
    solution = solve(game)
    check_strictly_complementary(game, solution)
    assert (solution.row == solution.column) == (solution.value == 0) == game.is_skew


def test_proposals_settle_small_degenerate_games(proposals_only):
    draw = random.Random(1)
    for _ in range(60):
        m, n = draw.randint(1, 7), draw.randint(1, 7)
        game = Game([[draw.choice([0, 1, -1, F(1, 2)]) for _ in range(n)] for _ in range(m)])
        check_strictly_complementary(game, solve(game))


@pytest.mark.parametrize("gap", [F(1, 10**30), F(-1, 10**30), F(1, 10**400)])
def test_a_difference_that_floats_cannot_see_falls_back(monkeypatch, gap):
    monkeypatch.setattr(minimax, "_MOST_SMALL_CELLS", 0)
    game = Game([[2, 0], [2 + gap, gap], [0, 1]])
    solution = solve(game)
    check_strictly_complementary(game, solution)
    assert (solution.row[0] == 0) == (gap > 0)


def test_a_failed_float_lp_falls_back(monkeypatch):
    monkeypatch.setattr(proposal, "_widest_in_floats", lambda *_: None)
    check_strictly_complementary(dense_game(41), solve(dense_game(41)))


@pytest.mark.parametrize("bits", [3, 35, 36, 37, 38, 39, 64, 200])
def test_lifting_is_exact_on_both_sides_of_a_machine_word(bits):
    draw = random.Random(bits)
    equations = [[draw.randrange(2 ** (bits - 1), 2**bits) for _ in range(6)] for _ in range(4)]
    equations.append([a - b for a, b in zip(*equations[:2], strict=True)])
    z = lifting.solve_near(equations, [1, 1, 1, 1, 5, 7], time.monotonic() + 60)
    assert z[4:] == [5, 7]
    assert [sum(a * b for a, b in zip(line, z, strict=True)) for line in equations] == [0] * 5


def test_a_small_game_loads_no_float_library():
    script = (
        "import sys, exactplay; exactplay.solve([[3, -1], [-2, 4]]);"
        "print({'numpy', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"set()"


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


@pytest.mark.parametrize("labelled", [True, False])
def test_every_played_action_is_shown(cli, labelled):
    game = dense_game(18)
    names = [f"move{i}" if labelled else f"action {i}" for i in range(1, 19)]
    lines = [",".join(map(str, row)) for row in game.A]
    if labelled:
        lines = [",".join(["", *names]), *map(",".join, zip(names, lines, strict=True))]
    shown = cli("solve", "\n".join(lines)).out.split("column")
    for text, shares in zip(shown, (solve(game).row, solve(game).column), strict=True):
        assert [name for name in names if f" {name}: " in text] == [
            name for name, share in zip(names, shares, strict=True) if share
        ]
