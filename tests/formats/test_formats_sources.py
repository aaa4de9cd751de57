"""Files, workbooks and other libraries' objects, and the limits on all of them."""

import csv
import datetime
import io
import subprocess
import sys
import tracemalloc
import warnings
import zipfile
from fractions import Fraction as F

import numpy
import openpyxl
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactplay import Game, InputError, InputNote, load_game, to_numpy, to_sympy
from exactplay.formats.text.encoding import decode
from exactplay.games.equilibria import solve
from exactplay.support.limits import MAX_FILE_BYTES

pytestmark = pytest.mark.filterwarnings("error::exactplay.InputNote")

ROWS = [[0, 0.1], [-2, 3]]
GAME = Game([[0, F(1, 10)], [-2, 3]])
TEXT = "Café,Thé\r\n0,0.1\r\n–2,3\r\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_encodings(tmp_path, encoding):
    path = tmp_path / "game.dat"
    path.write_bytes(TEXT.encode(encoding))
    assert load_game(path) == load_game(str(path)) == GAME
    assert load_game(path).column_labels == ("Café", "Thé")


def test_a_legacy_code_page_gets_a_note(tmp_path):
    (tmp_path / "game.csv").write_bytes(TEXT.encode("cp1252"))
    with pytest.warns(InputNote, match="Windows-1252"):
        assert load_game(tmp_path / "game.csv") == GAME


def test_standard_input(monkeypatch, cli):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert "(1, 0) on Café, Thé" in cli("solve", "-").out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no payoffs"),
        (b"1,2\n3,x", "line 2, column 2"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted Excel"),
        (bytes(64), "not a text file"),
        (b"PK\x03\x04 cut short", "not a readable .xlsx"),
    ],
)
def test_an_error_names_the_file(tmp_path, content, message):
    (tmp_path / "game").write_bytes(content)
    with pytest.raises(InputError, match=f"game: .*{message}"):
        load_game(tmp_path / "game")


def test_unreadable_paths(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="cannot read"):
            load_game(path)


@given(st.binary())
def test_any_bytes_give_text_or_our_error(data):
    try:
        with warnings.catch_warnings(action="ignore", category=InputNote):
            assert "\0" not in decode(data)
    except InputError as error:
        assert str(error).startswith("this is")


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "game.xlsx")
    return folder / "game.xlsx"


def test_a_workbook_with_margins_labels_and_notes(tmp_path):
    rows = [["Mine"], [], [None, None, "L", "R"], [None, "U", 0, 0.1], [None, "D", "-4/2", 3]]
    game = load_game(workbook(tmp_path, Notes=[["see the paper"]], Payoffs=rows))
    assert game == GAME
    assert (game.title, game.row_labels, game.column_labels) == ("Mine", ("U", "D"), ("L", "R"))


def test_sheets_a_and_b_are_the_two_players(tmp_path):
    assert load_game(workbook(tmp_path, B=[[3, 4]], A=[[1, 2]])) == Game([[1, 2]], [[3, 4]])


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"S": [[0, datetime.date(2024, 1, 3)], [1, 0]]}, "line 1, column 2: .* is a date"),
        ({"S": [[0, 1], [1]]}, "line 2, column 2: the cell is empty"),
        ({"S": [[0, 1], ["=1/3", "=2/3"]]}, "line 2, column 1: the formula has no saved value"),
        ({"S": [[0, True], [1, 0]]}, "not a number"),
        ({"S": ROWS, "T": ROWS}, "several sheets"),
        ({}, "empty"),
    ],
)
def test_workbook_mistakes(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        load_game(workbook(tmp_path, **sheets))


@pytest.mark.parametrize(
    ("part", "good", "bad"),
    [
        ("xl/workbook.xml", b"<sheets>", b"<sheets"),
        ("xl/workbook.xml", b'sheetId="1"', b'sheetId="x"'),
        ("xl/workbook.xml", b'r:id="rId2"', b'r:id="none"'),
        ("xl/worksheets/sheet2.xml", b"<v>3</v>", b"<v>three</v>"),
        ("xl/worksheets/sheet2.xml", b't="n"><v>3', b't="s"><v>3'),
    ],
)
def test_a_damaged_workbook_is_refused(tmp_path, part, good, bad):
    with zipfile.ZipFile(path := workbook(tmp_path, S=ROWS)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = parts[part].replace(good, bad)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    with pytest.raises(InputError, match="not a readable"):
        load_game(path)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_arrays_of_other_libraries():
    for source in [
        ROWS,
        {"A": ROWS},
        numpy.array(ROWS),
        numpy.matrix(ROWS),
        numpy.asfortranarray(ROWS),
        numpy.array(ROWS, dtype=numpy.float32),
        list(numpy.array(ROWS, dtype=numpy.float32)),
        sympy.Matrix(ROWS),
        to_sympy(GAME),
        to_numpy(GAME, exact=True),
    ]:
        assert load_game(source) == GAME
    assert load_game(numpy.array([[200]], dtype=numpy.uint8)).B == ((-200,),)


def test_rounded_single_precision_gets_a_note():
    with pytest.warns(InputNote, match="float32"):
        assert load_game(numpy.float32([[1 / 3]])) == Game([["0.33333334"]])


def test_nashpy():
    nashpy = pytest.importorskip("nashpy")
    assert load_game(nashpy.Game(numpy.array(ROWS))) == GAME
    assert load_game(nashpy.Game([[1, 2]], [[3, 4]])) == Game([[1, 2]], [[3, 4]])


def test_pandas_keeps_labels_and_each_columns_precision():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"L": [2**60 + 1, 0], "R": numpy.float32([0.1, 1])}, index=["U", "D"])
    for game in map(load_game, (frame, frame.to_csv())):
        assert game == Game([[2**60 + 1, "0.1"], [0, 1]])
        assert (game.row_labels, game.column_labels) == (("U", "D"), ("L", "R"))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (numpy.array([[0, numpy.nan]]), "row 1, column 2: .*not finite"),
        (numpy.ma.array([[1.0, 2.0]], mask=[[0, 1]]), "row 1, column 2"),
        (numpy.array([[1j]]), "not a rational"),
        (numpy.zeros((2, 2, 2)), "2 dimensions"),
        (numpy.broadcast_to(0.0, (10**6, 10**6)), "at most 5,000 actions"),
        (sympy.Matrix([[sympy.sqrt(2)]]), "not a rational"),
        ([[1, None]], "empty"),
        (["12", "34"], "not a list"),
        ([{1, 2}], "not a list"),
        (None, "list of rows"),
        (b"12", "list of rows"),
    ],
)
def test_objects_that_are_no_game(source, message):
    with pytest.raises(InputError, match=message):
        load_game(source)


def refuse_in_little_memory(source, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            load_game(source)
        assert tracemalloc.get_traced_memory()[1] < 3 * MAX_FILE_BYTES
    finally:
        tracemalloc.stop()


OVERSIZED = {
    "exponent": ("[[1e999999999]]", "exponent"),
    "family": ("rps:1000000000", "actions"),
    "brackets": ("[" * 10**6, "nested"),
    "objects": ('{"A":' * 10**6, "nested"),
    "digits": ("[[" + "7" * (10**6 + 1) + "]]", "digits"),
    "all digits": (("1e9999," * 200 + "1\n") * 200, "together"),
    "list": ("[[" + "1," * 10**6 + "]]", "actions"),
    "rows": ("1\n" * 10**6, "actions"),
    "columns": ("1," * 10**6 + "\n", "actions"),
    "nfg": ('NFG 1 R "" { "a" "b" } { 1000000000 1000000000 } 1 2', "actions"),
    "short nfg": ('NFG 1 R "" { "a" "b" } { 5000 5000 } 1 2', "too short"),
    "lrsnash": ("999999999 999999999\n\n1 2 3\n4 5 6\n", "actions"),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_text(name):
    refuse_in_little_memory(*OVERSIZED[name])


def test_oversized_files(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(10 * MAX_FILE_BYTES)
    refuse_in_little_memory(tmp_path / "big.csv", "32 MiB")
    path = workbook(tmp_path, S=ROWS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(2 * 10**7))
    refuse_in_little_memory(path, "unpacks to more")
    book = openpyxl.Workbook()
    book.active["XFD1048576"] = 1
    book.save(path)
    refuse_in_little_memory(path, "actions")


def test_a_family_loads_no_heavy_library():
    script = "import sys, exactplay; exactplay.load_game('rps:3'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "sympy", "openpyxl", "z3"} & set(loaded)


def test_gambits_own_files(outside_games):
    folder = outside_games / "gambit"
    index = list(csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t"))
    solved = 0
    for entry in index:
        game = load_game(folder / entry["file"])
        assert game.shape == (int(entry["rows"]), int(entry["cols"]))
        assert (game.constant_sum is not None) == (entry["constant_sum"] == "yes")
        if game.constant_sum is not None:
            assert solve(game).value == F(entry["value_row_player"])
            solved += 1
    assert (len(index), solved) == (44, 12)
