"""Telling plain mathematics from anything else that a user's `latex` might hold."""

import re
from functools import cache
from html import escape, unescape
from xml.etree.ElementTree import Element

_COMMANDS = frozenset(
    """
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi
    rho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi
    Omega ell nabla partial infty emptyset top perp star ast dagger prime
    le leq ge geq ne neq ll gg approx sim simeq equiv propto prec succ preceq succeq in notin ni
    subset subseteq supset supseteq to mapsto gets rightarrow leftarrow Rightarrow Leftarrow
    Leftrightarrow implies iff forall exists neg land lor wedge vee mid
    cdot times div pm mp circ cup cap setminus oplus otimes bmod pmod dots ldots cdots
    sum prod int max min sup inf arg lim limsup liminf log ln exp sin cos det gcd
    frac tfrac dfrac binom sqrt bar hat tilde vec dot overline underline widehat widetilde
    mathrm mathbf mathit mathsf mathcal mathbb boldsymbol operatorname text
    left right big Big bigl bigr langle rangle lceil rceil lfloor rfloor vert Vert lvert rvert
    lVert rVert quad qquad
    """.split()  # noqa: SIM905
)
_TOKEN = re.compile(r"\\([A-Za-z]+)|\\[,;:!{}| ]|[A-Za-z0-9 +=<>()\[\]|,.;:!/*'^_{}-]")
# ^^ spells any character in TeX, and words inside \text are not mathematics.
_FORBIDDEN = re.compile(r"\^\^|\\text(?! *\{[A-Za-z0-9 ,.;:()-]*\})")
_ELEMENT = re.compile(
    "m(ath|row|i|n|o|text|space|sub|sup|subsup|frac|sqrt|root|style|(under)?(over)?)"
)
_ATTRIBUTE = re.compile(
    "display(style)?|scriptlevel|mathvariant|stretchy|fence|form|accent|width|(min|max)size"
    "|linethickness|[lr]space|movablelimits"
)
_LONGEST = 20_000


def is_plain(latex: str) -> bool:
    """Whether this is a well-formed formula of known commands. Anything else is shown as text."""
    return mathml(latex) is not None


@cache
def mathml(latex: str, display: str = "inline") -> str | None:
    """The formula as MathML, or None unless it is plain."""
    from latex2mathml import exceptions
    from latex2mathml.converter import convert_to_element

    if not latex.strip() or len(latex) > _LONGEST or not _known(latex):
        return None
    # The converter's errors share no base class, and it runs off the end of some formulas.
    malformed: list[type[Exception]] = [StopIteration, LookupError, RecursionError, ValueError]
    malformed += [error for error in vars(exceptions).values() if isinstance(error, type)]
    try:
        return _written(convert_to_element(latex, display=display))
    except tuple(malformed):
        return None


def _known(latex: str) -> bool:
    if _TOKEN.sub("", latex) or _FORBIDDEN.search(latex):
        return False
    closers: list[str] = []
    for token in _TOKEN.finditer(latex):
        if token[1] and token[1] not in _COMMANDS:
            return False
        if closer := {"{": "}", r"\left": r"\right"}.get(token[0]):
            closers.append(closer)
        elif token[0] in ("}", r"\right") and (not closers or closers.pop() != token[0]):
            return False
    return not closers


def _written(element: Element, is_opening: bool = False) -> str:
    # The converter's own writer unescapes its output, which would let text become markup.
    if not _ELEMENT.fullmatch(element.tag):
        raise ValueError(element.tag)
    kept = {name: value for name, value in element.attrib.items() if _ATTRIBUTE.fullmatch(name)}
    text = unescape(element.text or "")
    # It takes ⟹ for a variable, which would leave no space around it.
    tag = "mo" if text in ("⟹", "⟺") else element.tag
    if tag == "mo" and text in "()[]{}|‖⟨⟩⌈⌉⌊⌋" and "stretchy" not in kept:
        kept["stretchy"] = "false"
    if tag == "mo" and (text == "/" or (text == "−" and is_opening)):
        kept |= {"lspace": "0", "rspace": "0"}
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
    # After these, a minus is a sign and takes no space.
    openings = [False, *(unescape(child.text or "") in ("(", ",", "=") for child in element)]
    inner = escape(text) + "".join(map(_written, element, openings))
    return f"<{tag}{attributes}>{inner}</{tag}>"
