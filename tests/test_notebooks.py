"""What a notebook shows, and the example notebook in a real kernel."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

import exactplay as ep

EXAMPLE = Path(__file__).parents[1] / "docs" / "example.ipynb"
MARKUP = "<img src=x onerror=f()> $x$"


@pytest.mark.slow
def test_the_example_notebook(tmp_path):
    nbclient, nbformat = map(pytest.importorskip, ("nbclient", "nbformat"))
    notebook = nbformat.read(EXAMPLE, as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=120)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.output_type for output in outputs] == ["execute_result"] * 6
    game, run, figure, frame, hunt, proof = (output.data for output in outputs)
    assert "Scissors</t" in game["text/html"] and "regret" in run["text/html"]
    assert figure["image/png"] and "regret" in frame["text/html"]
    assert "refuted" in hunt["text/html"]
    assert "proved" in proof["text/html"] and "<math" in proof["text/html"]


def test_a_games_text_stays_text():
    html = ep.Game([[1, "1/2"]], title=MARKUP, row_labels=[MARKUP])._repr_html_()
    assert "<img" not in html and html.count("&lt;img") == 2 and "1/2, -1/2" in html


@pytest.mark.parametrize("latex", [rf"\text{{{MARKUP}}}", r"\href{javascript:f()}{x}", MARKUP])
def test_a_proof_is_typeset_and_its_text_stays_text(latex):
    def short(s):
        return ep.norm(s.next.x - s.x) <= ep.norm(s.step(s.x2))

    short.__doc__ = MARKUP
    claim = ep.claim(algo="pgd", games="any", opponent="any", since=0, latex=latex)(short)
    html = ep.prove(claim, n="all")._repr_html_()
    assert "<math" in html and "&lt;img" in html
    assert not re.search("<img|href=", html)


@pytest.mark.parametrize(
    "setup",
    [{}, {"algo": "gd", "eta": "1/sqrt(T)"}, {"algo": "mwu"}, {"algo": "rm+", "alternate": True}],
)
def test_a_run_as_a_frame(setup):
    pytest.importorskip("pandas")
    run = ep.run("rps:1,2,3", T=7, **setup)
    frame, exact, last = run.to_pandas(), run.to_pandas(exact=True), list(run.steps())[-1]
    assert list(frame.index) == list(range(8))
    assert frame["x2"].dtype == float
    assert frame["regret"][7] == pytest.approx(float(run.regret))
    assert repr(exact["x1"][7]) == repr(last.x[0])


def test_a_frame_counts_actions_as_a_trace_does():
    pytest.importorskip("pandas")
    frame = ep.run("rps:3", start="1/3,1/3,1/3", T=1).to_pandas(exact=True)
    assert frame["action"].isna()[0] and frame["action"][1] == 1
    assert frame["x1"][0] == Fraction(1, 3)
