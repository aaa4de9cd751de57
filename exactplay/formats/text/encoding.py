"""From a file to clean text, whatever encoding and line ends it was saved with."""

import codecs
import re
import sys

from exactplay.formats.reading import note
from exactplay.formats.text.unsupported import refuse_foreign_bytes
from exactplay.support.errors import InputError
from exactplay.support.limits import MAX_FILE_BYTES

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile("\r\r?\n|[\r\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]|\x1b\\[[0-9;]*m")
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_TOO_LARGE = f"a game may take at most {MAX_FILE_BYTES // 2**20} MiB"


def read_bytes(path: str | None) -> bytes:
    """A file's content, or standard input's if `path` is None."""
    try:
        if path is not None:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        elif hasattr(sys.stdin, "buffer"):
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            data = sys.stdin.read(MAX_FILE_BYTES + 1).encode() if sys.stdin else b""
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(_TOO_LARGE)
    return data


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a legacy code page."""
    refuse_foreign_bytes(data)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        # Digits have a zero high byte, and its place gives the byte order.
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is None:
            note("the file is not UTF-8; read it as Windows-1252, so labels may look wrong")
            return data.decode("cp1252", errors="replace")
        text = "\0"
    if "\0" in text or (encoding and text and not re.search(r"[\s0-9]", text)):
        raise InputError("this is not a text file or an .xlsx workbook, or it is damaged")
    return text


def encoding_hint(data: bytes) -> str:
    """What to add to an error, if `decode` had to guess."""
    marked = b"\0" in data or data.startswith(tuple(mark for mark, _ in _MARKS))
    if marked or data.decode(errors="replace").encode() == data:
        return ""
    return (
        "; the file's encoding is not UTF-8, so it was read as Windows-1252, and if it is another, "
        "such as Shift JIS (cp932), save it as UTF-8"
    )


def tidy(text: str) -> str:
    """Text with Unix line ends and no invisible marks, terminal colours or Markdown fences."""
    if len(text) > MAX_FILE_BYTES:
        raise InputError(_TOO_LARGE)
    return _FENCE.sub("", _INVISIBLE.sub("", _LINE_END.sub("\n", text)))
