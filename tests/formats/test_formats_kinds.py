"""Relations, totals, number formats and other programs' files: several of each kind."""

import io
import re
import warnings
from fractions import Fraction as F

import mpmath
import numpy
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_formats_sources import workbook

from exactplay import Game, InputError, InputNote, exact, load_game
from exactplay.numbers.parse import printed_fraction

ROWS = [[2, -1, 0], [-3, 4, 1], [5, 7, -2]]
M, A, B, AT = Game(ROWS), [[3, 0], [1, 2]], [[2, 1], [0, 4]], [[3, 1], [0, 2]]
TEX_A, TEX_B = (rf"\begin{{pmatrix}}{m}\end{{pmatrix}}" for m in (r"3&0\\1&2", r"2&1\\0&4"))
TABLE = ",R,P,S\nR,2,-1,0\nP,-3,4,1\nS,5,7,-2\n"
RPS = ",Rock,Paper,Scissors\nRock,0,-1,1\nPaper,1,0,-1\nScissors,-1,1,0\n"
LARGE = Game([[1200, -1500], [500, 0]])


def read(source, **options):
    """The game, and all notes on it."""
    with warnings.catch_warnings(record=True, action="always", category=InputNote) as notes:
        return load_game(source, **options), "\n".join(str(note.message) for note in notes)


@pytest.mark.parametrize(
    ("text", "other"),
    [
        (f"A = B = np.array({A})", A),
        (f"B = A = {A}", A),
        (f"A = {A}\nB = A.copy()", A),
        (f"A = {A}\nB = -A.T\ng = nash.Game(A, B)", [[-3, -1], [0, -2]]),
        (f"A = {A}\ng = nash.Game(A, A.T)", AT),
        (f">>> A = np.array({A})\n>>> B = np.transpose(A)", AT),
        (f"payoff1 = {A}\npayoff2 = 5 - payoff1", [[2, 5], [4, 3]]),
        ("A = [3 0; 1 2]; B = A';", AT),
        ("3,0\n1,2\nB = A", A),
        (f"B = {AT}\nA = B.T", AT),
        (rf"A={TEX_A},\qquad B=A", A),
        (rf"A=B^T={TEX_A}", AT),
        (rf"Let $A={TEX_A}$ and $B=A^\top$.", AT),
        (rf"\begin{{align}}A&={TEX_A}\\ B&=A\end{{align}}", A),
    ],
)
def test_a_relation_is_followed(text, other):
    game, notes = read(text)
    assert game == Game(A, other)
    assert "was followed" in notes


@pytest.mark.parametrize(
    ("source", "game"),
    [
        (f"B = {B}\nA = {A}", Game(A, B)),
        ("Player 2\n2 1\n0 4\nPlayer 1\n3 0\n1 2", Game(A, B)),
        (rf"B={TEX_B},\quad A={TEX_A}", Game(A, B)),
        ({"player2": B, "player1": A}, Game(A, B)),
        (f"A = {A}\nB = -A", Game(A)),
        (
            "2-player NormalFormGame with payoff profile array:\n"
            "[[[3, 2],  [0, 1]],\n [[1, 0],  [2, 4]]]",
            Game(A, B),
        ),
        (numpy.array([ROWS, ROWS]), Game(ROWS, ROWS)),
        ("3\n2 -1 0\n-3 4 1\n5 7 -2", M),
        ("3,3\n2,-1,0\n-3,4,1\n5,7,-2", M),
        ("( {\n {2, -1, 0},\n {-3, 4, 1},\n {5, 7, -2}\n } )", M),
        ("| |R|P|S|\n|-|-|-|-|\n|R|2|\\-1|0|\n|P|\\-3|4|\\+1|\n|S|5|7\\.0|**\\-2**|", M),
        (",Unnamed: 0,0,1,2\n0,0,2,-1,0\n1,1,-3,4,1\n2,2,5,7,-2", M),
        ("Matrix([[Rational(1,2), S(9)/4, -sp.Rational(5,-2)]])", Game([[0.5, 2.25, 2.5]])),
        ("[[F(1, 2), -Fraction('1/4'), S.Half, -Fraction(3)]]", Game([[0.5, -0.25, 0.5, -3]])),
        ("Fraction(1, 2),3\n4,Fraction(5, 2)", Game([[0.5, 3], [4, 2.5]])),
        ("S(1),3,0\nS(2),1,2", Game(A)),
        (mpmath.matrix([[0.1, 0.1234567890123457]]), Game([["0.1", "0.1234567890123457"]])),
        ('"$1,200","-$1,500"\n$500,$0', LARGE),
        ("1.200,00 €;-1.500,00 €\n500,00 €;0,00 €", LARGE),
        ("1'200;-1'500\n500;0", LARGE),
        ("50%\t-12.5%\n0\t100%", Game([[0.5, -0.125], [0, 1]])),
        (r"\begin{pmatrix}50\%&-25\%\end{pmatrix}", Game([[0.5, -0.25]])),
        (r"\begin{pmatrix}0{,}5&1{,}125\end{pmatrix}", Game([[0.5, 1.125]])),
        ("($3, $2)\t($0, $1)\n($1, $0)\t($2, $4)", Game(A, B)),
        ("(1,200)\t(3,100)\n", Game([[1, 3]], [[200, 100]])),
        (",$10,$20\n$10,3,0\n$20,1,2", Game(A)),
        ("10 EUR,3,0\n20 EUR,1,2", Game(A)),
        (",L,R\nGesamt,3,0", Game([[3, 0]])),
        (RPS, load_game("rps:3")),
        (",a,b,Well\na,0,1,1\nb,-1,0,-1\nWell,-1,1,0", Game([[0, 1, 1], [-1, 0, -1], [-1, 1, 0]])),
        (",1,2,3\n1,1,2,3\n2,2,4,6\n3,3,6,9", Game([[1, 2, 3], [2, 4, 6], [3, 6, 9]])),
        ("[[2,1,5],[1,3,1],[3,4,6]]", Game([[2, 1, 5], [1, 3, 1], [3, 4, 6]])),
    ],
)
def test_what_is_read_with_no_note(source, game):
    assert read(source) == (game, "")


@pytest.mark.parametrize(
    ("source", "game", "message"),
    [
        (f"# B = A\nA = {A}", Game(A), "not followed"),
        (f"X = Y = {A}", Game(A), "not followed"),
        (f">>> B = A.T\n>>> B\narray({A})", Game(A), "not "),
        (rf"$A={TEX_A}$. Take $B=A$ or $B=2A$ or $B=-A$.", Game(A), "not applied"),
        (f"B = {A}", Game(A), "what the row player gains"),
        ("Identical interests\n3,0\n1,2", Game(A), "read as zero-sum"),
        (f"NormalFormGame({A})", Game(A), "QuantEcon"),
        (TABLE + "Gesamtergebnis,4,10,-1", M, "'Gesamtergebnis', is the sum .* left out"),
        (TABLE + "合計,4,10,-1", M, "left out"),
        (TABLE + "All,4,10,-1\nTotal,8,20,-2", M, "'All', is the sum"),
        (TABLE + ",4,10,-1", M, "left out"),
        (TABLE + "Sum,4,10,-1\nMoyenne,1.33,3.33,-0.33", M, "'Moyenne', is the mean"),
        (",L,R\nTotal,4,2\nU,3,0\nD,1,2", Game(A), "left out"),
        ("L;R;Summe\n3;0;3\n1;2;3", Game(A), "last column, 'Summe'"),
        (RPS + "Gesamt,0,0,0", load_game("rps:3"), "left out"),
        (",L,R\nUp,2,0\nDown,0,2\nHedge,1,1", Game([[2, 0], [0, 2], [1, 1]]), "as an action"),
        ("2,1,5\n1,3,1\n3,4,6", Game([[2, 1, 5], [1, 3, 1], [3, 4, 6]]), "as an action"),
        ("A = 2×2\n10³ ×\n 1.2 -1.5\n 0.5 0", LARGE, "factor 10³"),
        ("10^-1 *\n 30 0\n 10 20", Game(A), "factor 10"),
        ("Werte in Tsd. €\n3,0\n1,2", Game(A), "not applied"),
        (",L (x1000),R (x1000)\nU,3,0\nD,1,2", Game(A), "may give a factor"),
        ("1,200\t-1,500\n500\t0", LARGE, "as thousands"),
        ("1.200 €;-1.500 €\n500 €;0 €", LARGE, "as thousands"),
        ("1\xa0200;-1 500\n500;0", LARGE, "thousands set apart"),
        (r"\begin{pmatrix}1{,}200&-1{,}500\\500&0\end{pmatrix}", LARGE, "as thousands"),
        ("1.200\t-1.500\n500\t0", Game([[1.2, -1.5], [500, 0]]), "as a decimal"),
        ('"1,200 ","(1,500)"\n500 , -  ', LARGE, "as negative"),
        ('" $ 1,200 "," $ (1,500)"\n $ 500 , $ -  ', LARGE, "as negative"),
        ("0,1,2\n2,-1,0\n-3,4,1\n5,7,-2", M, "read as labels"),
        ("0,2,-1,0\n1,-3,4,1\n2,5,7,-2", M, "read as labels"),
    ],
)
def test_what_is_read_with_a_note(source, game, message):
    with pytest.warns(InputNote) as notes:
        assert load_game(source) == game
    assert any(re.search(message, str(note.message)) for note in notes)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (f"A = {A}\nB = 2*A", r"'B = 2\*A' follows the matrix"),
        (f"A = {A}\nA[0][0] = 7", "follows the matrix"),
        (f"A = {A}\nB = {B}\nB = A", "contradicts"),
        (f"A = {A}\nB = {B}\nnash.Game(B, A)", "nothing after the matrix"),
        ("A = [[1, 2]]\nB = A.T", "needs a square matrix"),
        (TABLE + "Kokku,4,10,-1", "'Kokku', is the sum of the others; delete it"),
        (TABLE + "Keskiarvo,1.3,3.3,-0.3", "'Keskiarvo', is the mean"),
        (",L,R,Kokku\nU,3,0,3\nD,1,2,3\nKokku,4,2,", "delete the last row, 'Kokku'"),
        ("$1,200,$1,500\n$3,000,$4,000", "quote a cell that holds a comma"),
        ("U,$3,$1\nD,2,4", "one unit"),
        ("(1) 3 1\n(2) 2 4", "a label or a marked payoff"),
        ("3 (1)\n-2 4", "a label or a marked payoff"),
        ("[[2*Fraction(1,2), 1]]", "not a number"),
        ("[[1/Fraction(1,2), 1]]", "not a number"),
        ("2\n2 2\n\n1 -1 -1 1 -1 1 1 -1\n", "GameTracer"),
        ({"Rock": [0, 1], "Paper": [2, 3]}, "a row or a column"),
        ([{"row": i, "col": j, "payoff": 1} for i in (0, 1) for j in (0, 1)], "long format"),
        (("1," * 1100 + "1\n") * 1100, "at most 1,100,000 cells"),
        (("1%," * 600 + "1%\n") * 600, "at most 275,000 cells"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_is_refused_by_its_cause(source, message):
    with pytest.raises(InputError, match=message):
        read(source)


@pytest.mark.parametrize("label", ["Total", "Kokku"])
def test_literal_keeps_what_adds_up(label):
    assert read(f"{TABLE}{label},4,10,-1", literal=True)[0] == Game([*ROWS, [4, 10, -1]])


@pytest.mark.parametrize("labels", [None, ["R", "P", "S"]])
def test_what_pandas_saves(labels):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(ROWS, labels, labels)
    again = pandas.read_csv(io.StringIO(frame.to_csv()))
    sources = [frame.to_json(orient=way) for way in ("records", "split", "table", "values")]
    sources += [frame.to_json(orient="records", lines=True), frame.reset_index().to_csv()]
    for source in [*sources, again, again.to_csv()]:
        assert read(source) == (M, ""), source
    game, notes = read(frame.to_json())
    assert game == M and "read as a column" in notes
    frame["All"] = frame.sum(axis=1)
    frame.loc["All"] = frame.sum()
    for source in (frame, frame.to_json(orient="split")):
        game, notes = read(source)
        assert game == M and notes.count("left out") == 2


def test_npy(tmp_path):
    path = tmp_path / "game.npy"
    for array in (numpy.array(ROWS), numpy.asfortranarray(ROWS, ">f8")):
        numpy.save(path, array)
        assert read(path) == (M, "")
    whole = path.read_bytes()
    for content, message in ((whole[:-1], "cut short"), (whole[:20], "not a readable")):
        path.write_bytes(content)
        with pytest.raises(InputError, match=message):
            load_game(path)
    numpy.save(path, numpy.array([[F(1, 2)]]))
    with pytest.raises(InputError, match="only integers and floats"):
        load_game(path)


def test_a_workbooks_players_and_what_it_hides(tmp_path):
    path = workbook(tmp_path, **{"Player 2": B, "Player 1": A})
    assert read(path) == (Game(A, B), "")
    book = openpyxl.load_workbook(workbook(tmp_path, S=ROWS, Notes=[["in thousands"]]))
    book["S"].row_dimensions[2].hidden = book["S"].row_dimensions[9].hidden = True
    book["S"].column_dimensions.group("B", "C", hidden=True)
    book.save(path)
    game, notes = read(path)
    assert game == M
    assert "hides column B, column C, row 2;" in notes and "'in thousands'" in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",L (Ann),L (Bo),R (Ann),R (Bo)\nU,3,1,0,0\nD,0,0,1,3", "as two actions"),
        (",L,R\nU_1,3,0\nU_2,1,7\nD_1,0,1\nD_2,5,3", "as two actions"),
        (",L1,L2,R1,R2\nU,3,1,0,0\nD,0,0,1,3", ""),
        ("A = [1 2; 3 5] % row player minimizes", "suggests otherwise"),
        ("# losses of the row player\n1 2\n3 5", "suggests otherwise"),
        ("# the column player maximises\n1 2\n3 5", "suggests otherwise"),
        ("# row maximises, column minimises\n1 2\n3 5", ""),
        (",L,R,std\nU,1,3,1.41\nD,8,2,4.24", "'std', was read as an action"),
        ("np.array([[1.5, 2], [3, 4]], dtype=int)", "was not applied"),
        ("np.array([[1., 2], [3, 4]], dtype=int)", ""),
    ],
)
def test_a_sign_that_another_game_was_meant(text, message):
    notes = read(text)[1]
    assert message in notes and bool(notes) == bool(message)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",L,R,mean,std\nU,1,3,2,1.41\nD,8,2,5,4.24", "'mean' looks like a summary"),
        (",L,R\nU,1,3\nD,8,2\nMittel,4.5,2.5\nStreuung,4.9,0.7", "'Mittel' looks like a summary"),
        ("[[1; 2] [3; 5]]", "side by side"),
        ("[1; 2;; 3; 5]", "to Julia ';;'"),
        ("[1 2; 3 5;;; 4 6; 7 9]", "to Julia ';;'"),
        ("A = [[1,2],[3,5]]\nB = A[::-1]", "cannot be followed"),
        ("pd.DataFrame({'L': [1, 2], 'R': [3, 5]})", "code that builds a data frame"),
    ],
)
def test_what_would_be_another_game_is_refused_by_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "above",
    [">>> df = pd.DataFrame(A)\n>>> df", "In [3]: pd.DataFrame(A)\nOut[3]:", "# pd.DataFrame(A)"],
)
def test_a_printed_frame_may_keep_the_code_that_made_it(above):
    assert read(f"{above}\n   L  R\nU  3  0\nD  1  2\n")[0].A == Game(A).A


def test_an_error_names_a_guessed_encoding(tmp_path):
    (tmp_path / "game.json").write_bytes('{"title":"表コ","A":[[1]]}'.encode("cp932"))
    with pytest.raises(InputError, match="encoding is not UTF-8"):
        read(tmp_path / "game.json")


@given(st.integers(1, 10**7), st.integers(1, 10**5), st.sampled_from([15, 16, 17, 19]))
def test_the_quick_way_with_decimals_misses_no_simple_fraction(top, bottom, digits):
    text = f"{top / bottom:.{digits - 1}e}"
    with warnings.catch_warnings(action="ignore", category=InputNote):
        assert exact(text) == (printed_fraction(F(text), digits) or F(text))
