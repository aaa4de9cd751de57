"""Each format as its reader gets it: a user's text stays text, pages fit, and LaTeX compiles."""

import csv
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from exactplay import Audit, Finding, Game, Results, check, claim, prove, run
from exactplay.claims.suite import Suite, load_suite
from exactplay.report.document import Span
from exactplay.report.formula import mathml
from exactplay.report.inline import prose
from exactplay.report.tex_text import tex_text
from exactplay.report.trace import write_trace
from exactplay.report.write import write_audit, write_report

TEXT = r'=1+1 <script>x()</script> a|b \input{absent} $5 & [c](d) `e` *f* # % ^^5c "g" é 石'
FORMULAS = [
    r"\input{absent}",
    r"^^5cinput{absent}",
    r"\\input{absent}",
    r"\href{page.html}{x}",
    r"\style{color:red}{x}",
    r"\text{<script>x()</script>}",
    r"\text{a_b}",
    r"x \] \input{absent} \[",
    r"x$ ``` <b>",
    r"&#x3C;b&#x3E;",
    r"x} {",
    r"\left( x",
    r"x^a^b",
    "x % y",
]


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.ids, self.text = [], [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("href", "src")]
        self.ids += [value for name, value in attrs if name == "id"]

    def handle_data(self, data):
        self.text += data


def labelled_game():
    matrix = [[0, -1, 1], [1, 0, -1], [-1, 1, 0]]
    return Game(matrix, title=TEXT, row_labels=[TEXT, "[1]", "*"], column_labels=[TEXT, "b", "c"])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """An audit with a user's text in every field, and one of the paper's results of each kind."""
    words = {"source": TEXT, "remark": TEXT, "statement": TEXT, "given": {TEXT: lambda g: True}}
    odd = claim("odd_one.printed", latex=FORMULAS[7], **words)(lambda s: s.energy < 2)
    repair = claim("odd_one", latex=r"|x| < \|y\|", main=True, **words)(lambda s: s.energy > 0)
    gd = {"algo": "gd", "T": 30}
    results = Results(
        [
            *check(labelled_game(), [odd, repair], T=9),
            *check("rps:1,1,2", "gd-interior-energy.printed", eta="1/sqrt(T)", **gd),
            *check("rps:1,1,1,2", "interior-equilibrium.printed"),
            *prove("gd-cycling.printed"),
        ]
    )
    texts = dict.fromkeys(("place", "reading", "text"), TEXT)
    findings = (
        Finding(TEXT, "false", [odd, repair], TEXT, **texts),
        *(Finding(r.claim.source, "false", [r.id]) for r in results[2:]),
    )
    suite = Suite(
        *(tuple(r.claim for r in results), TEXT, TEXT, (TEXT, "- 1. not a list"), TEXT),
        findings=findings,
        cites=(("Theorem <1>", (TEXT,)),),
        summary=(TEXT,),
        notes=((TEXT, (TEXT,)),),
    )
    target = tmp_path_factory.mktemp("audit")
    write_audit(Audit(suite, results, False), target)
    write_report(results, target / "fragment.tex", command=TEXT, suite_path=None)
    return target


def test_html_keeps_text_as_text(folder):
    page = Parsed((folder / "audit.html").read_text("utf-8"))
    assert "script" not in page.tags
    assert "math" in page.tags and "<math" not in page.text
    assert f"Audit: {TEXT}" in page.text
    assert f"Statement. {TEXT}" in page.text
    assert f"1 ({TEXT})" in page.text
    outside = [link for link in page.links if link.removeprefix("#") not in page.ids]
    assert outside
    assert all(link.startswith("data:image/svg+xml;base64,") for link in outside)


def test_markdown_keeps_text_as_text(folder):
    source = (folder / "audit.md").read_text("utf-8")
    page = Parsed(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(source))
    assert not {"script", "em", "ol", "b"} & set(page.tags)
    for shown in (f"Audit: {TEXT}", f"Statement. {TEXT}", f"\n1 ({TEXT})\n0\n−1\n1\n"):
        assert shown in page.text
    assert all(link[1:] in page.ids or (folder / link).is_file() for link in page.links)
    assert "$`\\vert x\\vert  \\lt  \\Vert y\\Vert`$" in source
    assert FORMULAS[7] in page.text


def test_csv_keeps_text_as_text(tmp_path):
    write_trace(run(labelled_game(), T=1), tmp_path / "trace.csv")
    with (tmp_path / "trace.csv").open(encoding="utf-8", newline="") as file:
        assert [row["label"] for row in csv.DictReader(file)] == [f"'{TEXT}", "[1]"]


@pytest.mark.parametrize("latex", FORMULAS)
def test_only_plain_mathematics_is_typeset(latex):
    assert mathml(latex) is None


def test_angle_brackets_in_a_formula_are_not_tags():
    assert set(Parsed(mathml("a <script> b")).tags) == {"math", "mrow", "mi", "mo"}


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("So yᵢ₊₁ ≤ ηaᵢ, in a step.", r"So <y_{i+1} \le \eta a_{i}>, in a step."),
        ("Reg(T) ≤ 2√(2(n−1)T) + 1", r"<\mathrm{Reg}(T) \le 2\sqrt{2(n-1)T} + 1>"),
        ("from P_i~i+1 (if n is odd)", r"from <P_{i\sim i+1}> (if <n> is odd)"),
        ("x*ⱼ and y^(T+1)", "<x^{*}_{j}> and <y^{T+1}>"),
        (r"with $\alpha_k$, for $5 or $6", r"with <\alpha_k>, for $5 or $6"),
        ("A run of Lemma 28 (i), on rps:3", "A run of Lemma 28 (i), on rps:3"),
        ("(see yᵢ)", "(see <y_{i}>)"),
        (r"$\input{x}$", r"$\input{x}$"),
    ],
)
def test_mathematics_in_a_sentence_is_found(text, marked):
    assert "".join(p if isinstance(p, str) else f"<{p.text}>" for p in prose(text)) == marked


def test_unicode_mathematics_becomes_latex():
    assert tex_text("yᵗ⁺¹ ≤ ηaᵢ₊₁") == r"y${}^{t+1}$ $\le $ $\eta $a${}_{i+1}$"
    assert tex_text(r"\input{é}") == r"$\backslash $input$\{$\'{e}$\}$"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_fragments_and_the_papers_wording_compile(folder, tmp_path):
    suite = load_suite()
    texts = [*suite.readings]
    for c in suite.claims:
        texts += [c.statement, c.source, c.remark or "", c.contrary or "", *c.hypotheses()]
    wording = "\n\n".join(map(tex_text, texts))
    assert "U+" not in wording
    formulas = [rf"\[ {c.latex} \]" for c in suite.claims if c.latex]
    formulas += [
        f"${piece.text}$"
        for text in texts
        for piece in prose(text)
        if isinstance(piece, Span) and piece.style == "math"
    ]
    fragments = [(folder / "fragment.tex").read_text("ascii")]
    assert r"\input" not in fragments[0]
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    source = "\n".join([preamble, *fragments, wording, *formulas, r"\end{document}"])
    (tmp_path / "all.tex").write_text(source, "ascii")
    compiles(tmp_path / "all.tex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_erratum_compiles_alone(folder, tmp_path):
    source = (folder / "erratum.tex").read_text("ascii")
    assert r"\input" not in source and r"\begin{picture}" in source
    compiles(Path(shutil.copy(folder / "erratum.tex", tmp_path)))


def compiles(path):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stdout[-1500:].decode(errors="replace")


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_page_fits_a_desktop_and_a_phone(folder):
    playwright = pytest.importorskip("playwright.sync_api")
    address, requests, errors = (folder / "audit.html").as_uri(), set(), []
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        page.on("request", lambda request: requests.add(request.url))
        page.on("console", lambda message: errors.append(message.text))
        for width in (1280, 360):
            page.set_viewport_size({"width": width, "height": 800})
            page.goto(address)
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.inner_text("h1") == f"Audit: {TEXT}"
            widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
            assert min(widths) > 0
            parts = page.locator("mfrac").first.locator("> *").all()
            top, bottom = (part.bounding_box() for part in parts)
            assert top["y"] + top["height"] <= bottom["y"]
        browser.close()
    assert {url for url in requests if not url.startswith("data:")} == {address}
    assert errors == []


@pytest.mark.parametrize(
    "latex", ["x^", "x_1_2", r"\sqrt", r"\mathbb", "{" * 3000 + "}" * 3000], ids=len
)
def test_a_formula_that_the_converter_fails_on_is_not_typeset(latex):
    assert mathml(latex) is None
