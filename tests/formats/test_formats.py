"""Games as people save, type and paste them."""

import json
import warnings
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactplay import Game, InputError, InputNote, load_game, rps

pytestmark = pytest.mark.filterwarnings("error::exactplay.InputNote")

GAME = Game([[0, F(-1, 2), 3], [F(1, 2), 0, -2], [-3, 2, 0]])
CSV = "0,-0.5,3\n0.5,0,-2\n-3,2,0\n"
JSON = '[[0,"-1/2",3],[0.5,0,-2],[-3,2,0]]'
SPACED = CSV.replace(",", " ")
NFG = 'NFG 1 R "A \\"small\\" one" { "P1" "P2" }\n'


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        SPACED,
        CSV.replace(",", "\t"),
        CSV.replace(",", " , "),
        CSV.replace(",", ",\t"),
        CSV.replace(",", "\xa0"),
        CSV.replace("-", "−"),
        CSV.replace("\n", "\r\n"),
        CSV.replace("\n", "\r"),
        CSV.replace("\n", "\n\n"),
        CSV.replace("\n", ",\n"),
        CSV.replace("\n", "\t\n"),
        CSV.replace("\n", "  # a row\n"),
        CSV.replace("0.5", "1/2"),
        CSV.replace("0.5", "5e-1"),
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t").replace(".", ","),
        SPACED.replace(".", ","),
        "sep=;\n" + CSV.replace(",", ";"),
        "# comment, 1, 2\n\n% another\n" + CSV + ",,\n",
        "A =\n\n" + SPACED,
        f"```csv\n{CSV}```",
        '"big\nrock",paper,"76 mm,\nsharp"\n' + CSV,
        "Table 1\n" + SPACED,
        "My game\n" + SPACED,
        ",,,\n,0,-0.5,3\n,0.5,0,-2\n,-3,2,0\n",
        '"0","-0,5","3"\n"0,5","0","-2"\n"-3","2","0"\n',
        "[[0,-1/2,3],[1/2,0,-2],[-3,2,0]]",
        '[[0,"-1/2",3],["1/2",0,-2],[-3,2,0]]',
        json.dumps({"A": [[0, -0.5, 3], [0.5, 0, -2], [-3, 2, 0]], "B": None}, indent=2),
        "((0, Fraction(-1, 2), 3), (1 / 2, 0, -2), (-3, 2, 0),)",
        "{{0, -1/2, 3}, {1/2, 0, -2}, {-3, 2, 0}}",
        "[0 -.5 3; .5 0 -2; -3 2 0]",
        "0 -.5 3; .5 0 -2; -3 2 0",
        "[0 -1//2 3; 1//2 0 -2; -3 2 0]",
        "% payoffs\nA = [0, -.5, 3; ...\n .5, 0, -2 % second\n -3, 2, 0;\n];",
        "[[ 0.  -0.5\n   3. ]\n [ 0.5  0.  -2. ]\n [-3.   2.   0. ]]",
        "array([[ 0. , -0.5,  3. ],\n  [ 0.5,  0. , -2. ],\n  [-3. ,  2. ,  0. ]], dtype=float32)",
        "Matrix([\n[0, -1/2, 3],\n[1/2, 0, -2],\n[-3, 2, 0]])",
        r"\begin{pmatrix}0&-\frac{1}{2}&3\\\frac12&0&-2\\-3&2&0\end{pmatrix}",
        "\\[ A = \\left(\\begin{array}{rrr} 0 & \\tfrac{-1}{2} & \\phantom{-}3 \\\\[2pt] % one\n"
        "-\\dfrac{-1}{2} & 0 & - 2 \\\\\n {-3} & 2 & 0 \\\\ \\end{array}\\right). \\]",
        "3 3\n\n" + SPACED + "\n0 1/2 -3\n-1/2 0 2\n3 -2 0\n",
    ],
)
def test_every_form_gives_the_same_game(text):
    assert load_game(text) == GAME


def labelled(header, sides, separator=","):
    rows = [f"{side},{row}" for side, row in zip(sides, CSV.split(), strict=True)]
    return "\n".join([header, *rows]).replace(",", separator)


@pytest.mark.parametrize(
    ("text", "title", "rows", "columns"),
    [
        ("R,P,S\n" + CSV, None, None, "RPS"),
        ("My game,,\n\nR,P,S\n" + CSV, "My game", None, "RPS"),
        ("Game 2 of 3\n" + CSV, "Game 2 of 3", None, None),
        (labelled("", "RPS"), None, "RPS", None),
        (labelled(",a,b,c", "RPS"), None, "RPS", "abc"),
        (labelled("who,a,b,c", "RPS", "\t"), None, "RPS", "abc"),
        (labelled("a,b,c", "RPS", "  "), None, "RPS", "abc"),
        (labelled(",0,1,2", "012"), None, "012", "012"),
        (labelled(",0,1,2", "012", "\t"), None, "012", "012"),
        (labelled(",a,b,c", "579"), None, "579", "abc"),
        (labelled(",5,7,9", "579"), None, "579", "579"),
        (labelled(",5,7,9", "RPS"), None, "RPS", "579"),
        (labelled(",↑,→,↓", "↑→↓"), None, "↑→↓", "↑→↓"),
        (labelled("index,a,b,c", "012"), None, "012", "abc"),
        (labelled("action,1,2,3", "RPS"), None, "RPS", "123"),
        ("Table 1\n" + labelled(",a,b,c", "RPS", " "), "Table 1", "RPS", "abc"),
        ("Mine\n" + labelled(",1,2,3", "123", ";"), "Mine", "123", "123"),
        ("Game 2\n" + labelled(",1,2,3", "RPS"), "Game 2", "RPS", "123"),
        (labelled("|,a,b,c|\n|---|--:|", ["|R", "|P", "|S"], "|"), None, "RPS", "abc"),
        (f'{{"title": "T", "labels": ["R", "P", "S"], "A": {JSON}}}', "T", "RPS", "RPS"),
    ],
)
def test_titles_and_labels_are_kept(text, title, rows, columns):
    game = load_game(text)
    assert game == GAME
    assert game.title == title
    assert (game.row_labels, game.column_labels) == (rows and (*rows,), columns and (*columns,))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\n2,\n", "line 2, column 2: the cell is empty"),
        ("a,b,c\n0,1,\n2,3,\n", "line 2, column 3: the cell is empty"),
        ('"a\nb",c\n0,1\n2,x\n', "line 4, column 2"),
        ("a,b,c\n", "no payoffs"),
        ("0,,1\n2,3,4\n", "line 1, column 2: the cell is empty"),
        (",4,5\n6,7,8\n9,1,2", "line 1, column 1: the cell is empty"),
        ("0,3-Jan\n1,0\n", "line 1, column 2: '3-Jan' is a date"),
        ("Jan-03,Feb-03\n1,0\n", "line 1, column 1: 'Jan-03' is a date"),
        ("0;1\n01.03.2024;0\n", "line 2, column 1: .* is a date"),
        ("0,1\n1/3/2024,0\n", "is a date"),
        ("0,1\n01/03,0\n", "is a date"),
        ("nan,nan\n1,0\n", "line 1, column 1: .*not finite"),
        ("#DIV/0!,1\n1,0\n2,3\n", "line 1, column 1"),
        ("O,-1,1\n1,0,-1\n-1,1,0\n", "line 1, column 1: 'O' is not a number"),
        ("x,y,1\n1,0,-1\n-1,1,0\n", "line 1, column 1"),
        ("R,0\nP,1,0\nS,2,3\n", "ragged"),
        ("0,1,2\n\n3,4\n", "line 3, column 3: ragged"),
        ("a,b\n1,2\n3,4\nthe end\n", "line 4, column 1"),
        (",a,b\nR,1,2\nP,3,4\nTotal,4,7\n", "looks like a sum"),
        ("1\t1,234\n0\t2\n", "line 1, column 2: .*write 1,2340 or 1234"),
        ("1;1.234\n0;2\n", "write 1.2340 or 1234"),
        ("1;0,5\n1.234;2\n", "line 2, column 1: .*decimal mark"),
        ("1 1/2\t2\n3\t4 1/2\n", "'1 1/2' is not a number"),
        ("3,3 0,5\n5,0 1,1\n", "two payoffs"),
        ("1 0\n0 1\n\n5 0\n0 5\n", "two 2×2 blocks"),
        ("1,2;3,4", "may end a row or a cell"),
        ("2 2\n\n1 0\n0 1\n\n1 0\n", "call for 8 payoffs"),
        ('1,2\n"3,4\n', "line 2"),
        ("[[0,1],\n [1,x]]", "line 2, column 5: 'x' is not a number"),
        ("[[0,1],\n [1]]", "line 2, column 2: ragged"),
        ("[[0,1],[1,0]", "column 13: expected ']'"),
        ("[[0,,1]]", "column 5: an entry is empty"),
        ("[[1/0]]", "divides by zero"),
        ("[[NaN]]", "not finite"),
        ("[[true]]", "not a number"),
        ("[1,2,3]", "row 1 is not a list"),
        ("[]", "empty"),
        ("[0,5 1,5; 2,5 3,5]", "commas and spaces"),
        ("[1 - 2; 3 4 5]", "'-' is not a number"),
        ("[1 2; 3 4]'", "nothing after the matrix"),
        ("[1 2; 3 4]/3", "nothing after the matrix"),
        ("[[1 2]\n ...\n [3 4]]", "hides entries"),
        ("[[[1,2],[3,4]],[[5,6],[7,8]]]", "both players"),
        ('{"A": [[1]], "A": [[2]]}', "appears twice"),
        ('{"A": [[1]], "C": [[2]]}', "column 14: 'C' is not a known key"),
        ('{"B": [[1]]}', '"A".* is missing'),
        ('{"A": [[1]], "B": [[1, 2]]}', "differ in shape"),
        (r"\frac12\begin{pmatrix}1&2\end{pmatrix}", "may change its value"),
        (r"A=-\begin{pmatrix}1&2\end{pmatrix}", "may change its value"),
        (r"\begin{pmatrix}1&2\end{pmatrix}^T", "may change its value"),
        ("\\begin{pmatrix}1&2\\\\\n3&2\\frac12\\end{pmatrix}", "line 2, column 2"),
        (r"\begin{pmatrix}3,3&0,5\end{pmatrix}", "two payoffs"),
        (r"\begin{pmatrix}1&2", "is missing"),
        ('NFG 1 R "" { "a" "b" "c" } { 1 1 1 } 1 2 3', "3 players"),
        (NFG + "{ 1 2 } 1 2 3", "line 2, column 14: expected another payoff"),
        (NFG + "{ 1 1 } 1 2 3", "expected the end of a 1×1 game"),
        (NFG + '{ 1 1 } { { "" 1 2 } } 2', "no outcome 2"),
        (NFG + "{ 0 0 }", "empty"),
        ('EFG 2 R "tree" { "a" "b" }\n', "extensive-form"),
        ("# only a comment\n", "no payoffs"),
        ("", "no game was given"),
        ("rsp:3", "did you mean rps:3"),
        ("rps", "did you mean rps:3"),
        ("matching_pennies", "did you mean matching-pennies"),
        ("rps:1,x,3", "in 'rps:1,x,3': 'x' is not a number"),
        ("1,2,3", "is not a game"),
        ("rps.csv", "no file 'rps.csv'"),
        ("game (1).csv", "no file"),
    ],
)
def test_mistakes_and_ambiguities_are_named(text, message):
    with pytest.raises(InputError, match=message) as refusal:
        load_game(text)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "shape", "message"),
    [
        (labelled("0,1,2", "012", "  "), (3, 3), "as row labels"),
        ("4,1,\n5,6,\n7,8,\n", (3, 2), "column was left out"),
        (labelled(",S,P,R", "RPS"), (3, 3), "different orders"),
        ("0,1\n5,6\n7,8\n", (3, 2), "read as payoffs"),
        ("2 2\n1 0\n0 1\n1 0\n0 1\n", (2, 2), "sizes of an lrsnash game"),
        ("5 2 3 4\n2 3 4 5\n\n3 4 5 6\n4 5 6 7\n", (4, 4), "read as one matrix"),
        ('{"A": [[1]], "author": "me"}', (1, 1), "ignored these keys: 'author'"),
        ("[[0, 0.333], [-1/3, 0]]", (2, 2), "skew only up to rounding"),
        ("[[1e-17, 1], [-1, 0]]", (2, 2), "skew only up to rounding"),
    ],
)
def test_a_judgement_gets_a_note(text, shape, message):
    with pytest.warns(InputNote, match=message):
        assert load_game(text).shape == shape


@pytest.mark.parametrize(
    "matrix",
    [[[0, 1000001], [-1000000, 0]], [[0, 1, 2], [-1, 0, 3], [-2, -3, 0]], [[1, 2], [3, 4]]],
)
def test_ordinary_tables_get_no_note(matrix):
    for separator in ", ":
        text = "\n".join(separator.join(map(str, row)) for row in matrix)
        assert load_game(text) == Game(matrix)


@pytest.mark.parametrize("form", ["diag:{},{}", "{},0\n0,{}", "[{} 0; 0 {}]"])
def test_printed_doubles_get_one_note_or_stay_literal(form):
    text = form.format(1 / 3, 2 / 3)
    with pytest.warns(InputNote, match="as 1/3.* and 1 more") as notes:
        assert load_game(text) == load_game("diag:1/3,2/3")
    assert len(notes) == 1
    assert load_game(text, literal=True).A[0][0] == F("0.3333333333333333")


def test_both_gambit_variants():
    expected = Game([[1, 3, 0], [F(1, 2), 4, 1]], [[2, 5, 0], [F(1, 100), 6, 2]])
    assert load_game(NFG + '{ 2 3 } "note" 1 2 .5 1e-2 3 5. 4 6 0 0 1 2') == expected
    game = load_game(
        NFG + '{ { "U" "D" } { "L" "M" "R" } } ""\n'
        '{ { "" 1, 2 } { "x}" 1/2 1/100 } { "" 3, 5 } { "" 4,6 } } 1 2 3 4 0 1'
    )
    assert game == expected
    assert (game.title, game.row_labels) == ('A "small" one', ("U", "D"))


payoffs = st.one_of(st.integers(-3, 3), st.fractions(), st.integers(10**14, 10**18))
shapes = st.tuples(st.integers(1, 4), st.integers(1, 4))


def matrices(shape, entries=payoffs):
    row = st.lists(entries, min_size=shape[1], max_size=shape[1])
    return st.lists(row, min_size=shape[0], max_size=shape[0])


@given(shapes.flatmap(lambda shape: st.tuples(matrices(shape), st.none() | matrices(shape))))
def test_a_spec_loads_back(pair):
    with warnings.catch_warnings(action="ignore", category=InputNote):
        assert load_game(Game(*pair).spec) == Game(*pair)


def test_long_numbers_and_families_load_back():
    long = F(10**5000 + 1, 3**11000)
    named = map(load_game, ["identity:2", "diag:5", "diag:0,-1/3", "shapley", "matching-pennies"])
    for game in [Game([[long, 7**6000]], [[1, -long]]), rps([long, 1, 2]), rps(4), *named]:
        assert load_game(game.spec) == game


@settings(max_examples=400)
@given(shapes.flatmap(lambda s: matrices(s, st.integers(-2, 3))), st.sampled_from(",;\t "))
def test_a_plain_table_is_never_silently_misread(matrix, separator):
    text = "".join(separator.join(map(str, row)) + "\n" for row in matrix)
    try:
        game = load_game(text)
    except (InputError, InputNote) as doubt:
        assert any(
            word in str(doubt)
            for word in ("counts", "semicolon", "lrsnash", "size of", "of the others")
        )
    else:
        assert game == Game(matrix)


PIECES = [
    *"[](){},;:\n\t \"'#%&|/\\-.=019eaA²٣\x00\ud800",
    *["...", "1/3", "1,2\n", "1 2\n", "a,b\n", '"A":', "rps:", "array(", "null", NFG, "{ 1 1 }"],
    *["$", "(1)", "1,200", "€", "B = A", "A =", ".T", "Total", "F(1,2)", '{"x":1}', "10³ ×\n"],
    *[r"\begin{pmatrix}", r"\end{pmatrix}", r"\begin{array}{c}", r"\end{array}", r"\frac", r"\\"],
]
pieces = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
SAMPLES = [CSV, labelled(",a,b,c", "RPS"), JSON, f'{{"A":{JSON}}}', NFG + "{ 1 1 } 1 2"]
damaged = st.builds(
    lambda text, at, cut, piece: text[:at] + piece + text[at + cut :],
    st.sampled_from(SAMPLES),
    st.integers(0, 55),
    st.integers(0, 4),
    st.sampled_from(PIECES),
)


@settings(max_examples=1500)
@given(st.text() | pieces | damaged)
def test_any_text_gives_a_game_or_our_error(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputNote)
        try:
            game = load_game(text + "\n")
        except InputError as error:
            assert "\n" not in str(error)
        else:
            assert load_game(game.spec) == game
