"""Finding the mathematics in a sentence, so that it can be typeset.

LaTeX between dollar signs is taken as it is. Elsewhere a formula is a stretch of words such as
`yᵢ₊₁ ≤ ηaᵢ`. Whatever is in doubt stays text.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from exactplay.report.document import Span
from exactplay.report.formula import is_plain
from exactplay.report.tex_text import SYMBOLS

_DOLLARS = re.compile(r"\$(?=\S)([^$]+)(?<=\S)\$(?![0-9])")
# The way that statements write P_i~i+1, a_min and y^(T+1).
_SCRIPTS = re.compile(
    r"(?<=\b[A-Za-z])_([a-z0-9]{1,3}(?:[+~][a-z0-9]{1,3})*)(?![\w(])|(?<=\w)\^\(([\w+−-]{1,9})\)"
)
_OPERATORS = set("=<>≤≥≠≈∈∉+−·×/←→↦")
_FUNCTIONS = ("max", "min", "log", "ln", "exp")
_NAMES = {name: rf"\{name} " for name in _FUNCTIONS} | {"Reg": r"\mathrm{Reg}"}
_ENGLISH = re.compile(
    r"a[mnst]|b[ey]|do|go|i[fnst]|no|o[fnr]|so|to|up|we|all|and|any|are|but|for|has|its|let|not"
    r"|one|per|the|two|fp|gd|pgd|mwu|rps",
    re.IGNORECASE,
)
_TRANSLATED = SYMBOLS | {"*": "^{*}", "|": "|", "‖": r"\|", "½": r"\tfrac{1}{2}", "Σ": r"\sum "}
_PIECE = re.compile(rf"{_SCRIPTS.pattern}|[A-Za-z]+|.")
_ROOTED = re.compile(r"\\surd (?:([0-9]+|[A-Za-z])|\()")


def prose(text: str) -> list[str | Span]:
    """A sentence, with its mathematics set as such."""
    line: list[str | Span] = []
    for index, piece in enumerate(_DOLLARS.split(text)):
        if index % 2:
            line.append(Span("math", piece) if is_plain(piece) else f"${piece}$")
        else:
            for place, group in enumerate(_groups(piece.split(" "))):
                line += [" "] * (place > 0) + _typeset(group)
    joined: list[str | Span] = []
    for part in filter(None, line):
        if isinstance(part, str) and joined and isinstance(joined[-1], str):
            joined[-1] += part
        else:
            joined.append(part)
    return joined


def _groups(words: list[str]) -> Iterator[str]:
    """The words, with those that belong to one formula or one appendix's name put together."""
    group = words[0]
    for before, word in pairwise(words):
        bound = before in _OPERATORS or word in _OPERATORS
        applied = before.lstrip("(√").rstrip("ᵢⱼₖ") in _FUNCTIONS or before in _FUNCTIONS
        tied = _depth(group) > 0 or ((bound or applied) and not before.endswith(tuple(",.;:")))
        is_label = before.lstrip("(") in ("Appendix", "Appendices")
        if is_label or (tied and _is_symbolic(before) and _is_symbolic(word)):
            group += f" {word}"
        else:
            yield group
            group = word
    yield group


def _depth(text: str) -> int:
    return sum(map(text.count, "(⟨{⌈⌊")) - sum(map(text.count, ")⟩}⌉⌋"))


def _is_symbolic(word: str) -> bool:
    """Whether it could be part of a formula."""
    word = _SCRIPTS.sub("", word.rstrip(",.;:"))
    if re.fullmatch(r"\(?[a-z]{3}\)?", word) and word.strip("()") not in _NAMES:
        return False
    runs = re.findall("[A-Za-z]+", word)
    if any(run not in _NAMES and (len(run) > 3 or _ENGLISH.fullmatch(run)) for run in runs):
        return False
    rest = re.sub(r"[A-Za-z0-9()+=<>/,.]", "", word)
    return bool(word) and all(c != "\\" and (c in _TRANSLATED or _script(c)) for c in rest)


def _typeset(group: str) -> list[str | Span]:
    core = group.rstrip(",.;:")
    while _depth(core) < 0 and core.endswith(")"):
        core = core[:-1].rstrip(",.;:")
    start = int(_depth(core) > 0 and core.startswith("("))
    formula = core[start:]
    if _is_formula(formula) and is_plain(latex := _latex(formula)):
        return [group[:start], Span("math", latex), group[len(core) :]]
    pieces = enumerate(_SCRIPTS.split(group))
    return [(p, Span("sub", p), Span("sup", p))[i % 3] for i, p in pieces if p]


def _is_formula(text: str) -> bool:
    if not text or _depth(text) or not all(map(_is_symbolic, text.split(" "))):
        return False
    if len(text) == 1:
        return text.isalpha() and text not in "aAI"
    sure = r"[^\x00-\x7f]|[_^]| [=<>+] |^(Reg|[A-Z])\(|^[A-Za-z]{1,2}\*$|^[0-9]+[a-z]$"
    sure += r"|^[0-9]+/[0-9]+$|^\([0-9/.]+(, [0-9/.]+)+\)$"
    return bool(re.search(sure, text))


def _script(character: str) -> tuple[str, str] | None:
    """`_` or `^`, and the character that is lowered or raised."""
    kind, _, code = unicodedata.decomposition(character).partition(" ")
    if kind not in ("<sub>", "<super>") or " " in code:
        return None
    base = chr(int(code, 16))
    return "_" if kind == "<sub>" else "^", _TRANSLATED.get(base, base)


def _latex(formula: str) -> str:
    latex, open_script = "", ""
    for piece in _PIECE.finditer(formula):
        text, script = piece[0], _script(piece[0][0])
        if script:
            mark, base = script
            latex = f"{latex[:-1]}{base}}}" if mark == open_script else f"{latex}{mark}{{{base}}}"
        elif inner := piece[1] or piece[2]:
            inner = _NAMES.get(inner, inner).replace("~", r"\sim ").replace("−", "-")
            latex += f"{text[0]}{{{inner}}}"
        else:
            latex += _NAMES.get(text) or _TRANSLATED.get(text, text)
        open_script = script[0] if script else ""
    latex = re.sub(r"(?<=[0-9])\.\.(?=[0-9])", r", \\dots, ", latex)
    return " ".join(_with_roots(latex).split())


def _with_roots(latex: str) -> str:
    """Draw each root's bar over the number, letter or bracket that follows it."""
    if not (root := _ROOTED.search(latex)):
        return latex
    inside, rest = root[1], latex[root.end() :]
    if not inside:
        ends = (i for i in range(len(rest)) if _depth(rest[: i + 1]) < 0)
        end = next(ends, len(rest))
        inside, rest = rest[:end], rest[end + 1 :]
    return rf"{latex[: root.start()]}\sqrt{{{_with_roots(inside)}}}{_with_roots(rest)}"
