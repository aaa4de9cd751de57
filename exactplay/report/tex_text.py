"""Any text as ASCII that pdflatex prints and never obeys."""

import re
import unicodedata

from exactplay.support.display import plain

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
_GREEK += "varsigma sigma tau upsilon phi chi psi omega"
_COMMANDS = dict(zip("αβγδεζηθικλμνξοπρςστυφχψω", _GREEK.split(), strict=True)) | {
    pair[0]: pair[1:]
    for pair in """
    ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega ϕphi ϵepsilon ℓell ∇nabla ∂partial
    ∞infty ∅emptyset ≤le ≥ge ≠ne ≈approx ≡equiv ∼sim ~sim ≪ll ≫gg ∈in ∉notin ⊂subset ⊆subseteq
    ∪cup ∩cap →to ←gets ↦mapsto ⇒Rightarrow ⇔Leftrightarrow ⟹implies ∀forall ∃exists ¬neg ∧land
    ∨lor ·cdot ×times ÷div ±pm ∑sum ∏prod √surd ⟨langle ⟩rangle ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor
    ‖Vert |vert ⊤top ⊥perp …ldots ½tfrac12 ¼tfrac14 ¾tfrac34 ⅓tfrac13 ⅔tfrac23 \\backslash
    """.split()  # noqa: SIM905
}
SYMBOLS = {character: f"\\{name} " for character, name in _COMMANDS.items()} | {
    "ο": "o",
    "−": "-",
    "′": "{}'",
    "*": "{}^{*}",
    "<": "<",
    ">": ">",
    "$": r"\$",
    "{": r"\{",
    "}": r"\}",
    "ℝ": r"\mathbb{R}",
    "ℕ": r"\mathbb{N}",
    "ℤ": r"\mathbb{Z}",
    "ℚ": r"\mathbb{Q}",
}
_TEXT = {character: f"\\{character}" for character in "#%&_"} | {
    "^": r"\^{}",
    '"': "''",
    "`": "{`}",
    "[": "{[}",
    "]": "{]}",
    "–": "--",
    "—": "---",
    "‘": "{`}",
    "’": "'",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0308\u030c\u0327", "`'^~=\"vc", strict=True))
_SCRIPT_RUN = re.compile(r"\{\}([_^])\{[^{}]*\}(?:\{\}\1\{[^{}]*\})+")


def tex_text(text: str) -> str:
    """Running text. A character with no counterpart appears as its code point."""
    written = "".join(map(_character, unicodedata.normalize("NFC", plain(text))))
    return _SCRIPT_RUN.sub(_one_script, written.replace("\0\0", "")).replace("\0", "$")


def tex_code(text: str) -> str:
    """Typewriter text that may break at a space or after a comma."""

    def character(match: re.Match[str]) -> str:
        found = match[0]
        if found in ",-":
            return r",\allowbreak{}" if found == "," else "-{}"
        return rf"\symbol{{{ord(found)}}}" if found.isascii() else tex_text(found)

    return r"\texttt{" + re.sub(r"[^A-Za-z0-9 .:/()=+*]", character, plain(text)) + "}"


def _one_script(run: re.Match[str]) -> str:
    return run[0].replace(f"}}{{}}{run[1]}{{", "")


def _character(character: str) -> str:
    """NUL, which `plain` has removed, stands for $ so that neighbouring formulas can be joined."""
    if character in SYMBOLS:
        return f"\0{SYMBOLS[character]}\0"
    if character in _TEXT or character.isascii():
        return _TEXT.get(character, character)
    kind, _, code = unicodedata.decomposition(character).partition(" ")
    if kind in ("<sub>", "<super>") and " " not in code:
        base = chr(int(code, 16))
        if base in SYMBOLS or base.isascii():
            return f"\0{{}}{'_' if kind == '<sub>' else '^'}{{{SYMBOLS.get(base, base)}}}\0"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(character):04X})"
