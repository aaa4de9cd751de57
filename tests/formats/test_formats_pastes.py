"""Pairs, printouts and the text around a matrix: read as meant, or noted, or refused by name."""

import io
import zipfile
from fractions import Fraction as F
from pathlib import Path

import numpy
import pytest
from test_formats_sources import workbook

from exactplay import Game, InputError, InputNote, load_game

pytestmark = pytest.mark.filterwarnings("error::exactplay.InputNote")

FILES = Path(__file__).parents[1] / "data" / "games"
M, M3 = Game([[3, -1], [-2, 4]]), Game([[3, -1], [-2, 4], [5, 7]])
PENNIES = Game([[1, -1], [-1, 1]])
DILEMMA = Game([[3, 0], [5, 1]], [[3, 5], [0, 1]])
COORDINATION = Game([[2, 0], [0, 1]], [[1, 0], [0, 3]])


def skew(a, b, c):
    return Game([[0, -a, b], [a, 0, -c], [-b, c, 0]])


@pytest.mark.parametrize(
    ("names", "game"),
    [
        ("pairs-tabs pairs-markdown pairs-latex", PENNIES),
        ("pairs-spaces", DILEMMA),
        ("pairs-brackets nashpy", COORDINATION),
        ("r-table r-frame hash-label", M3),
        ("numeric-labels markdown-header julia markdown-maths latex-players", M),
        ("sage", skew(1, 2, 3)),
        ("numpy-scalars mathematica", skew(F(1, 2), 2, 3)),
    ],
)
def test_files_that_are_read(names, game):
    for name in names.split():
        assert load_game(FILES / f"{name}.txt") == game, name


@pytest.mark.parametrize(
    "text",
    [
        "Player 2\nPlayer 1\n\tC\tD\nC\t3, 3\t0, 5\nD\t5, 0\t1, 1\nFig. 1: a dilemma\n",
        "\t\tBob\n\t\tC\tD\nAlice\tC\t3, 3\t0, 5\nD\t5, 0\t1, 1\n",
        "          Keep quiet  Confess\nKeep quiet  (3,3)  (0,5)\nConfess  (5,0)  (1,1)\n",
        "(3,3),(0,5)\n(5,0),(1,1)\n",
        "[3,3] [0,5]\n[5,0] [1,1]\n",
        "+--+---+---+\n| | C | D |\n+==+===+===+\n|C|3, 3|0, 5|\n+--+---+---+\n|D|5, 0|1, 1|\n",
        "2×2 Matrix{Tuple{Int64, Int64}}:\n (3, 3)  (0, 5)\n (5, 0)  (1, 1)\n",
        "[[(3, 3), (0, 5)], [(5, 0), (1, 1)]]",
        "(array([[3, 0],\n [5, 1]]), array([[3, 5],\n [0, 1]]))",
        "A = [3 0; 5 1]; B = [3 5; 0 1];",
        "import numpy\nA = [[3, 0], [5, 1]]\nB = [[3, 5], [0, 1]]\ng = nash.Game(A, B)\n",
        r"$A=\begin{pmatrix}3&0\\5&1\end{pmatrix},\quad B=\begin{pmatrix}3&5\\0&1\end{pmatrix}$",
        r"\begin{game}{2}{2} &C&D\\ C&3, 3&0,\underline{5}\\ D&5,0&\frac{2}{2},1 \end{game}",
        [[(3, 3), (0, 5)], [(5, 0), (1, 1)]],
    ],
)
def test_both_players_payoffs(text):
    assert load_game(text) == DILEMMA


def test_pairs_in_a_workbook(tmp_path):
    rows = [[None, None, "Bob"], [None, None, "C", "D"]]
    rows += [["Alice", "C", "3, 3", "0, 5"], [None, "D", "5, 0", "1, 1"]]
    game = load_game(workbook(tmp_path, S=rows))
    assert (game, game.row_labels) == (DILEMMA, ("C", "D"))


@pytest.mark.parametrize(
    "text",
    [
        "> A\n     [,1] [,2]\n[1,]    3   -1\n[2,]   -2    4\n> ",
        "##    L  R\n## U  3 -1\n## D -2  4\n",
        "# A tibble: 2 × 3\n  who       L     R\n  <chr> <dbl> <dbl>\n1 U   3  -1\n2 D  -2   4\n",
        "2×2 DataFrame\n Row │ L  R\n     │ Int64  Int64\n─────┼───\n 1 │ 3 -1\n 2 │ -2 4\n",
        "    Left  Right\n10     3     -1\n20    -2      4\n",
        ",who,L,R\n0,U,3,-1\n1,D,-2,4\n",
        "Row 1, 3, -1\nRow 2, -2, 4\n",
        "Rational{Int64}[3//1 -1//1; -2//1 4//1]",
        "ans =\n\n  2×2 int32 matrix\n\n    3   -1\n   -2    4\n",
        ">>> A = np.array([[3, -1],\n...               [-2, 4]])\n",
        "tensor([[ 3., -1.],\n  [-2.,  4.]], device='cuda:0', dtype=torch.float64)",
        "{{0.3*^1, Rational[-2, 2]}, {-2.`, 4}} // MatrixForm",
        "matrix(QQ, [[3, -1], [-2, 4]])",
        "Payoff matrix(row player)\n3 -1\n-2 4\n# as np.array([[...]])\n",
        "# saved 2024-03-01 12:00\nExample 4.2: a 2x2 game\n3,-1\n-2,4\n",
        "\x1b[1m3\x1b[0m -1\n-2 4\n",
        r"Take \[ A = \begin{bmatrix} 3 & -1\\ -2 & 4\end{bmatrix}. \] It has no saddle point.",
        r"{\displaystyle A={\begin{bmatrix}3&-{\frac {2}{2}}\\-2&4\end{bmatrix}}}",
        "   5 10\n2  3 -1\n4 -2  4\n",
        r"\bordermatrix{ & 5 & 9 \cr 7 & 3 & -1 \cr 8 & -2 & 4 }",
    ],
)
def test_one_players_payoffs(text):
    assert load_game(text) == M


@pytest.mark.parametrize(
    ("source", "game", "message"),
    [
        (FILES / "pairs-semicolons.txt", DILEMMA, "read as pairs"),
        (FILES / "factor.txt", skew(F(1, 2), 1, F(3, 2)), "factor 1/2"),
        (FILES / "matlab-scale.txt", skew(F(3001, 2), 2000, 3000), "factor 1.0e"),
        (FILES / "octave-scale.txt", skew(F(3001, 2), 2000, 3000), "factor 1000"),
        (FILES / "pandas-header.txt", Game([[0, 1], *M3.A]), "if it is a header"),
        (",C,D\nC,3,3,0,5\nD,5,0,1,1\n", DILEMMA, "a label for every two numbers"),
        ("-1,4;0,5\n1,5;0,9\n", Game([[-1.4, 0.5], [1.5, 0.9]]), "read as decimals"),
        ("3/3 1/4\n4/1 2/2\n", Game([[1, 0.25], [4, 1]]), "read as fractions"),
        ("3 3   0 5\n5 0   1 1\n", Game([[3, 3, 0, 5], [5, 0, 1, 1]]), "spaced in twos"),
        ("4 2 3    1 5 2\n", Game([[4, 2, 3, 1, 5, 2]]), "two blocks"),
        ("10,3\n20,5\n30,0\n", Game([[10, 3], [20, 5], [30, 0]]), "first column steps"),
        (",B1,B2,p\nA1,4,2,1\nA2,0,6,0\n", Game([[4, 2, 1], [0, 6, 0]]), "'p', was read as an"),
        ("profile,u1,u2\nSS,3,-1\nSH,-2,4\n", M, "seem to name players"),
        (r"\begin{array}{cc|c}3&1&1\end{array}", Game([[3, 1, 1]]), "sets the last column off"),
        ("2 2\n3 -1\n-2 4\n", Game([[2, 2], *M.A]), "size of the rest"),
        ("3,-1\n#7,8\n-2,4\n", M, "line 2: .* looks like a row"),
        ("# divide by 3\n3,-1\n-2,4\n", M, "not applied"),
        ("[[3,-1],[-2,4]]  # transposed", M, "transpose"),
        ("Payoffs x1000\n3 -1\n-2 4\n", M, "not applied"),
        ("in thousands,L,R\nU,3,-1\nD,-2,4\n", M, "not applied"),
        ("Losses\n3,-1\n-2,4\n", M, "what the row player gains"),
        (",,L,R\nPlayer 2,U,3,-1\n,D,-2,4\n", M, "chooses the row"),
        ("| 3 | -1 |\n|---|---|\n| -2 | 4 |\n", M, "ruled off as a header"),
        ("[[3,-1] [-2,4]]", M, "to Julia they are columns"),
    ],
)
def test_a_choice_between_readings_gets_a_note(source, game, message):
    with pytest.warns(InputNote, match=message):
        assert load_game(source) == game


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (FILES / "row-minima.txt", "column, 'Row min'"),
        (FILES / "row-in-title.txt", "holds a row of payoffs"),
        (FILES / "matrix-market.txt", "Matrix Market"),
        (FILES / "transpose.txt", "is a transpose"),
        ("A' =\n1 2\n3 4\n", "is a transpose"),
        ("-A =\n1 2\n3 4\n", "factor or sign"),
        ("A = 0.5*np.array([[1,2],[3,4]])", "before the matrix may change its value"),
        ("{{1,2},{3,4}} // Transpose", "changes the matrix"),
        (r"2A=\begin{pmatrix}1&2\end{pmatrix}", "'2A' is an expression"),
        (r"A^{\text{T}}=\begin{pmatrix}1&2\end{pmatrix}", "is a transpose"),
        (r"\begin{pmatrix}1\end{pmatrix}\begin{pmatrix}2\end{pmatrix}", "second matrix"),
        ("4A =\n1 2\n3 4\n", "factor or sign"),
        ("Matrix: 4 -2 1\n0 6 -5\n", "holds a row of payoffs"),
        ("x: (4,1), (2,5), (3,2)\ny: (1,7), (6,3), (0,8)\n", "label ends in a number"),
        ("(\n[4 2]  [1 5]\n[1 6], [7 3]\n)\n", "side by side"),
        ("\tC\tD\nGo on\t3, 3\t0, 5\nWait\t3, 3\t0, 5\nStay out\t\t\n", "line 4"),
        ("103 ×\n1 2\n3 4\n", "power of 10"),
        ("1,3;2,7\n0,4;3,1\n", "a decimal or two payoffs"),
        ("(3,3) 0\n(5,0) (1,1)\n", "line 1, column 2: '0' is not a pair"),
        ("(1,2,3)\t(0,0,0)\n(1,1,1)\t(2,2,2)\n", "more than two payoffs"),
        ('"3,-1"\n"-2,4"\n', "two cells or one pair"),
        ("Left Right\n1 3 -1\n2 -2 4\n3 5 7\n", "may be a title .* or the labels"),
        ("Stay Leave\n3 3 0 5\n5 0 1 1\n", "may be a title .* columns of pairs"),
        ("Bid,L,R\n10,3,-1\n20,-2,4\n", "row labels or payoffs"),
        (",L,R,L,R\nU,1,2,3,4\nD,5,6,7,8\n", "pairs or two matrices"),
        (",L,R\nU,3,0\n,3,5\nD,5,1\n,0,1\n", "every second row"),
        (",L,R\nU,,\nD,1,2\n", "the cell is empty"),
        ("row,col,payoff\n1,1,3\n1,2,-1\n2,1,-2\n2,2,4\n", "long format"),
        ("A =\n,L,R\nU,1,2\nD,3,4\nB =\n,U,D\nL,1,2\nR,3,4\n", "different labels"),
        ("3×2 Matrix{Int64}:\n 1 2\n 3 4\n", "another size"),
        ("Columns 1 through 2\n1 2\n3 4\n", "do not make a whole matrix"),
        ("Columns 1 through 2\n1 2\n3 4\nColumn 4\n5\n6\n", "do not make a whole matrix"),
        (repr(numpy.zeros((50, 50))), "hides entries"),
        ("   0  ...  9\n0  1  ...  2\n1  3  ...  4\n", "hides entries"),
        ("   L  R\n1  3 -1\n2 -2  4\n# ℹ 5 more rows\n", "hides entries"),
        ("  (0, 1)\t-1\n  (1, 0)\t1\n", "sparse matrix"),
        ("matrix(c(1,2,3,4), nrow=2)", "R code"),
        ("<table>\n<tr><td>1</td></tr></table>", "HTML"),
        ('{| class="wikitable"\n| 1 || 2\n|}', "MediaWiki"),
    ],
)
def test_what_cannot_be_read_is_named(source, message):
    with pytest.raises(InputError, match=message):
        load_game(source)


def test_another_kind_of_archive_is_named(tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "")
    (tmp_path / "game.ods").write_bytes(packed.getvalue())
    with pytest.raises(InputError, match="OpenDocument"):
        load_game(tmp_path / "game.ods")


@pytest.mark.parametrize("command", ["solve", "run"])
def test_a_command_says_how_it_read_a_table(cli, command):
    outcome = cli(command, FILES / "pairs-tabs.txt", "--json")
    assert (outcome.status, type(outcome.json)) == (0, dict)
    assert outcome.err == (
        f"read {FILES / 'pairs-tabs.txt'} as a 2×2 zero-sum game, pairs of payoffs; "
        "rows Heads, Tails; columns Heads, Tails\n"
    )
    assert "one payoff per cell; no labels" in cli(command, "3 -1\n-2 4").err


def test_nothing_is_said_of_a_family_or_in_python(cli, capsys):
    assert cli("solve", "rps:3").err == cli("solve", M.spec).err == ""
    load_game(FILES / "pairs-tabs.txt")
    assert capsys.readouterr() == ("", "")
