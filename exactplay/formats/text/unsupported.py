"""Formats that are known but not read. Each is refused by its name, with a way out."""

import re

from exactplay.support.errors import InputError

_AS_CSV = "save it as CSV"
_IN_FULL = "write out the full matrix"
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as plain .xlsx or as CSV",
    b"MATLAB 5.0 MAT": "a MATLAB binary file; save it with writematrix",
    b"MATLAB 7.3 MAT": "a MATLAB binary file; save it with writematrix",
    b"\x89HDF": f"an HDF5 file; {_AS_CSV}",
    b"PAR1\x15": f"a Parquet file; {_AS_CSV}",
    b"ARROW1\0": f"an Arrow file; {_AS_CSV}",
    b"SQLite format 3": f"an SQLite database; {_AS_CSV}",
    b"\x80\x04\x95": f"a Python pickle; {_AS_CSV}",
    b"\x80\x05\x95": f"a Python pickle; {_AS_CSV}",
    b"\x1f\x8b": "a compressed file; unpack it first, or use write.csv if R saved it",
    b"%PDF-": "a PDF file; copy the matrix into a text file",
    b"{\\rtf": "an RTF document; copy the matrix into a text file",
    b"\x89PNG": "a PNG image; type the matrix out",
    b"\xff\xd8\xff": "a JPEG image; type the matrix out",
}
# By the name of a part that only such an archive has.
_ARCHIVES = {
    "content.xml": "an OpenDocument file; save it as .xlsx or as CSV",
    "word/document.xml": "a Word document; copy the table into a text file",
    "xl/workbook.bin": "a binary Excel workbook; save it as .xlsx or as CSV",
    ".iwa": "a Numbers document; export it as .xlsx or as CSV",
    ".npy": "a NumPy .npz archive; save the matrix with numpy.save",
}
_TEXT = {
    r"\A\s*+EFG\s++\d": "an extensive-form game; export it from Gambit as .nfg",
    r"\A\s*+#B?AGG\b": "an action-graph game; export it from Gambit as .nfg",
    r"^%%?MatrixMarket\b": f"a Matrix Market file; read it with scipy.io.mmread, or {_AS_CSV}",
    r"^# type: (?:sparse|diagonal|permutation|.*range)": f"Octave's packed form; {_IN_FULL}",
    r"(?:^ *+\(\d++, ?\d++\)\s++(?:-> ++)?[-+\d.e]++ *+(?:\n|\Z)){2}": (
        f"a sparse matrix as SciPy or MATLAB lists it; {_IN_FULL}, with toarray() or full()"
    ),
    r"<(?:table|t[rd]|html)\b[^<>]*+>": "HTML; copy the table from the page as a browser shows it",
    r"\A\s*+<(?:\?xml|gambit:|gte\b)": f"XML; export the game as .nfg, or {_AS_CSV}",
    r"^\{\|": "MediaWiki markup; copy the table from the page as a browser shows it",
    r"^@(?i:relation)\b": f"an ARFF file; {_AS_CSV}",
    r"^[HV]-representation": "an lrs or cdd polyhedron; give the game as lrsnash takes it",
    r"^ROWS\s*+\n\s*+[NLGE] ": "a linear program in MPS format; give the payoff matrix",
    r"^\s*+param\b.*:=": f"AMPL data; {_AS_CSV}",
    r"^ *+- (?:- [-+\d.]|\[)": "YAML; write it as JSON",
    r"^\[ *+\d++ ++\d++ *+\]\s*+:\s*+\[": "GAMUT's simple output; use -output GambitOutput",
    r"Normal Form Game with the": "Sage's summary of a game; paste its payoff_matrices()",
    r"\b(?:matrix|[rc]bind|structure|frame)\(\s*+(?:\w++ ?= ?)?c\(": (
        "R code that builds a matrix; paste what R prints for it"
    ),
    r"\A\s*+(?:\w++ ?= ?)?(?:\w++\.)?DataFrame\(.*+\s*+\Z": (
        "code that builds a data frame; paste what it prints, or its to_csv()"
    ),
    r"\\begin\{(?:tikzpicture|blockarray|istgame)\}": (
        "a LaTeX picture or blockarray; give the payoffs as a tabular or a pmatrix"
    ),
}
_SIGNATURE_CHARACTERS = 4000


def refuse_foreign_bytes(data: bytes) -> None:
    """Name a binary format by its first bytes."""
    for signature, description in _BINARY.items():
        if data.startswith(signature):
            raise InputError(f"this is {description}")


def refuse_foreign_archive(parts: list[str]) -> None:
    """Name a zip archive that is not an .xlsx workbook."""
    for ending, description in _ARCHIVES.items():
        if "xl/workbook.xml" not in parts and any(part.endswith(ending) for part in parts):
            raise InputError(f"this is {description}")


def refuse_foreign_text(text: str) -> None:
    """Name a text format by what it has near its start."""
    for signature, description in _TEXT.items():
        if re.search(signature, text[:_SIGNATURE_CHARACTERS], re.MULTILINE):
            raise InputError(f"this is {description}")
