"""What a program's console adds to a matrix: prompts, a line that gives its size, and a scale."""

import re
import unicodedata
from fractions import Fraction

from exactplay.formats.reading import PAIRS, Reading, note
from exactplay.games.game import Game, with_payoffs
from exactplay.support.errors import InputError, quote

_PROMPT = r"(?:>{1,3}|julia>|sage:|octave(?::\d+)?>|In ?\[\d+\]:=?|\(%i\d+\))"
_COMMAND = re.compile(rf"{_PROMPT}(?: |$)|(?:\.\.\.|\+|   \.\.\.:) (?= *[\[(]|\w\()")
_RESULT = re.compile(r"Out ?\[\d+\](?:// ?\w+Form)?[:=]|\(%o\d+\)")
_IMPORT = re.compile(r"(?:from [\w.]+ )?import [\w., *]+$|using \w+$")
# knitr and reprex mark every line of R's output.
_R_OUTPUT = re.compile(r"^(?:##|#>)(?= )", re.MULTILINE)
_SIZE = re.compile(
    r"""\s*+(?:
        \d+[×x]\d+\ (?:\S*\{.*:|.*eltype.*:|BitMatrix:|DataFrame|(?:u?int\d+|single)\ matrix)
      | (?:\w+\ =\ +)?\d+×\d+(?:\ (?:double|single|table))?
      | \d+-element\ Vector\{Vector.*:
      | \d+\ x\ \d+\ (?:\w+\ )?Matrix\ of\ class\ .*
      | \#\ A\ tibble:\ \d+\ [×x]\ \d+
      | shape:\ \(\d+,\ \d+\)
      | \[\d+\ rows\ x\ \d+\ columns\]
    )\s*+""",
    re.VERBOSE,
)
_STRUCTURAL_ZERO = re.compile(r"(?<!\S)[⋅.](?!\S)")
_NUMBER = r"[-+−]?[\d.]++(?:[eE][-+]?\d++|/\d++)?"
_POWER = r"10(?:\^[({]?[-+−]?\d{1,4}[)}]?|[⁻⁺]?[⁰¹²³⁴-⁹]{1,4})"
_VALUE, _TIMES = rf"{_POWER}|{_NUMBER}", r"(?:\.?\*|[×·]|\\times|\\cdot)"
_FACTOR = re.compile(
    rf"\s*+(?:\w++\s*+=\s*+)?(?:\(({_VALUE})\)|({_VALUE}))\s*+(?:{_TIMES}|x)\s*+"
    rf"|\s*+Common scale factor is\s++({_NUMBER})\s*+|\s*+(?:{_TIMES}|x) ?({_POWER})\s*+"
)
_QUANTECON = re.compile(r"2-player NormalFormGame.*:|\d+×\d+ NormalFormGame\{2.*:")


def has_output(text: str) -> bool:
    """Whether the text is a console's, with both commands and what they printed."""
    return len({bool(_COMMAND.match(line)) for line in text.split("\n") if line.strip()}) > 1


def without_console(text: str, read: Reading) -> tuple[str, Fraction | None]:
    """The matrix's own text, with every line in its place, and the factor above it, if any."""
    if not re.search(r"^(?!##|#>|\s*+$)", text, re.MULTILINE):
        text = _R_OUTPUT.sub("  ", text)
    body = text.rstrip()
    lines = body.split("\n")
    if re.fullmatch(_PROMPT, lines[-1]):
        lines.pop()
    only_commands = all(_COMMAND.match(line) for line in lines if line)
    factor, sparse = None, False
    for index, line in enumerate(lines):
        if mark := _RESULT.match(line) or (only_commands and _COMMAND.match(line)):
            line = lines[index] = " " * mark.end() + line[mark.end() :]
        if _SIZE.fullmatch(line):
            read.set_aside(index + 1, line.partition("=")[2] or line.partition("{")[0], "heading")
            sparse = True
        elif _QUANTECON.fullmatch(line.strip()):
            read.layout = PAIRS
        elif command := _COMMAND.match(line):
            read.set_aside(index + 1, line[command.end() :])
        elif factor is None and (scale := _FACTOR.fullmatch(line)):
            factor = _factor(scale, index + 1, read)
        elif not _IMPORT.match(line.strip()):
            # The console's own lines end where the numbers start.
            if _starts_numbers(line) and not only_commands:
                break
            continue
        lines[index] = ""
    if lines and _SIZE.fullmatch(lines[-1]):
        read.set_aside(len(lines), lines.pop(), "heading")
    text = "\n".join(lines) + text[len(body) :]
    return (_STRUCTURAL_ZERO.sub("0", text) if sparse else text), factor


def _starts_numbers(line: str) -> bool:
    return bool(re.match(r"(?![#%])\D*+\d", line)) and not line.rstrip().endswith("=")


def _factor(scale: re.Match[str], line: int, read: Reading) -> Fraction:
    written = next(filter(None, scale.groups()))
    if re.fullmatch(r"10[1-9]\d?\s*+×", scale[0].strip()):
        raise InputError(
            f"line {line}: the factor {quote(written)} may be a power of 10; work it in"
        )
    try:
        # NFKC lowers a superscript.
        exponent = unicodedata.normalize("NFKC", written[2:]).strip("^(){}")
        factor = read(f"1e{exponent}" if re.fullmatch(_POWER, written) else written)
    except InputError as error:
        raise InputError(f"line {line}: in the factor, {error}") from None
    note(f"line {line}: multiplied every payoff, as it is printed, by the factor {written}")
    return factor


def scaled(game: Game, factor: Fraction) -> Game:
    """The game with every payoff multiplied."""
    matrices = game.A, game.B
    return with_payoffs(game, *([[factor * entry for entry in row] for row in m] for m in matrices))
