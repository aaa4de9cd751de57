"""A cell as it would be typed without the emphasis and mathematics of Markdown or LaTeX."""

import html
import re
import unicodedata

_HAS_MARKUP = re.compile(r"[$\\*`_&<{¼-¾⅐-⅞⁄]|//")
_GROUP = r"\{((?:[^{}]|\{[^{}]*+\})*+)\}"
_EMPHASIS = re.compile(r"(?<![\w*\\])(\*{1,3}|_{1,2}|`|\$\$?)(?![*_])(.{1,200}?)(?<!\\)\1(?![\w*])")
_SPACING = re.compile(
    r"\\(?:displaystyle|q?quad|left|right|[bB]igg?[lr]?|bf|bfseries|it|rm|small|strut)\b"
    r"|\\[,;:! ()]"
    r"|\\(?:[hv]?phantom|hspace\*?|(?:cell|row)?color(?:\[\w++\])?)\{[^{}]*+\}"
    r"|</?(?:b|i|u|em|strong|br ?/?)>"
)
_STYLE = re.compile(
    r"\\(?:text(?:bf|it|rm|sc|sf|tt|normal|color\{[^{}]*+\})?|math(?:bf|rm|it|sf)|emph|bm|boldsymbol"
    r"|underline|boxed|[fm]box|num|makecell|thead|rotatebox(?:\[[^][]*+\])?\{[^{}]*+\})" + _GROUP
)
_DIAGONAL = re.compile(rf"\\(?:diag|backslash|slash)box(?:\[[^][]*+\])?{_GROUP}{_GROUP}")
_ARGUMENT = r"\s*+(\d|\{[^{}]*+\})"
# Only a fraction that is a whole payoff: 2\frac12 may be a product or a sum.
_FRACTION = re.compile(
    rf"(?:^|(?<=[(,;]))( *+)([-+−]?)\s*+\\(?:[dtcs]|nice)?frac{_ARGUMENT}{_ARGUMENT}"
    r"(?=\s*+(?:[,;)]|$))"
)
_BRACED_FRACTION = re.compile(rf"(?<![a-z}}])\{{(\\[dt]?frac{_ARGUMENT}{_ARGUMENT})\}}")
_BEST_RESPONSE = re.compile(r"(?<=\d)\^(?:\*|\{\*\})")
_LOOSE_SIGN = re.compile(r"((?:^|[(,;])\s*+[-+−])\s++")
_VULGAR = re.compile(r"(?<![\d.])[¼-¾⅐-⅞](?!\d)")
_JULIA_FRACTION = re.compile(r"(?<=\d)//(?=\d)|⁄")
DECIMAL_COMMA = re.compile(r"(?<=\d)\{,\}(?!\d{3}\b)|(?<=\b0)\{,\}")
_SIGNS = {"euro": "€", "pounds": "£"}
_ESCAPE = re.compile(r"\\([-+.$%#&*_~\[\]]|euro|pounds)(?:\{\})?")
_MOST_STYLES = 5


def has_markup(text: str) -> bool:
    """Whether `plain` could change any part of the text."""
    return bool(_HAS_MARKUP.search(text))


def plain(cell: str) -> str:
    """The cell without markup that has no bearing on its value."""
    if not has_markup(cell):
        return cell
    cell = _VULGAR.sub(lambda match: unicodedata.normalize("NFKC", match[0]), cell)
    cell = re.sub(r"(?<=\d)\\,(?=\d{3}\b)", "\u2009", cell)
    cell = _SPACING.sub(" ", _JULIA_FRACTION.sub("/", cell))
    cell = _BRACED_FRACTION.sub(r"\1", cell)
    if "," in cell:
        cell = _BEST_RESPONSE.sub("", cell)
    if ";" in cell:
        cell = html.unescape(cell)
    for _ in range(_MOST_STYLES):
        cell = _STYLE.sub(r"\1", _EMPHASIS.sub(r"\2", cell))
    # Braces keep TeX from spacing a sign as an operator, or a decimal comma as punctuation.
    cell = DECIMAL_COMMA.sub(".", cell.replace("{-}", "-")).replace("{,}", ",")
    cell = _ESCAPE.sub(lambda match: _SIGNS.get(match[1], match[1]), cell).strip()
    if braced := re.fullmatch(_GROUP, cell):
        cell = braced[1].strip()
    cell = _FRACTION.sub(_quotient, _DIAGONAL.sub(r"\1\\\2", cell))
    return _LOOSE_SIGN.sub(r"\1", cell)


def _quotient(match: re.Match[str]) -> str:
    top, bottom = (part.strip("{}").strip() for part in match.groups()[2:])
    if match[2] in ("-", "−"):
        top = top[1:] if top[:1] in ("-", "−") else f"-{top}"
    return f"{match[1]}{top}/{bottom}"
