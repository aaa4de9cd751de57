"""Numbers as programs spell them: `Fraction(1, 2)`, `sp.Rational("1/2")`, `np.int64(3)`."""

import re

_NUMBER = r"[-+]?[\d.]++(?:[eE][-+]?\d++)?"
_QUOTIENTS = "Fraction|Rational|mpq"
_SCALARS = r"Decimal|Integer|Float|mp[fz]|sympify|(?<=\.)(?:u?int|float|long)\w*+"
# In a table these may be labels.
_ALIASES = "F|Fr|[Ff]rac|QQ?|Rat|R"
_CONSTANTS = {"Half": "1/2", "One": "1", "Zero": "0", "NegativeOne": "-1"}
_NESTED = re.compile(r"[\[(]\s*+[\[(]")


def _pattern(quotients: str, scalars: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?<![-+*\w.)'"])(?P<sign>-?)(?:\w{{1,20}}\.){{0,3}}(?:
            (?:{quotients})[(\[]\s*+(?:numerator=)?(?P<top>-?\d++)\s*+,
            \s*+(?:denominator=)?(?P<bottom>-?\d++)\s*+[)\]]
          | (?:{quotients}|{scalars})\((['"]?)(?P<whole>{_NUMBER}(?:/\d++)?)\4\)
          | S\.(?P<constant>{"|".join(_CONSTANTS)})\b
        )""",
        re.VERBOSE,
    )


def without_constructors(text: str) -> str:
    """The text with each such call written as its number, ending where the call ended."""
    if "(" not in text and "Rational[" not in text:
        return text
    if _NESTED.search(text):
        return _pattern(f"{_QUOTIENTS}|{_ALIASES}", f"{_SCALARS}|S").sub(_number, text)
    return _pattern(_QUOTIENTS, _SCALARS).sub(_number, text)


def _number(call: re.Match[str]) -> str:
    written = call["whole"] or _CONSTANTS.get(call["constant"]) or f"{call['top']}/{call['bottom']}"
    parts = [call["sign"], *written.split("/")]
    negative = sum(part.startswith("-") for part in parts) % 2
    number = "-" * negative + "/".join(part.lstrip("+-") for part in parts[1:])
    return number.rjust(len(call[0]))
