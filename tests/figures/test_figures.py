"""Figures show the exact run, stay cheap, and come out the same every time."""

import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure as Sheet

import proofs_checks
from exactplay import Figure, Game, InputError, Plot, Undecided, extreme_regret, run
from exactplay.figures import samples
from exactplay.figures.band import regret_band
from exactplay.figures.canvas import render
from exactplay.figures.figure import require_figures
from exactplay.figures.float_run import drift
from exactplay.figures.plots import drawing_of, write_plot

MAGIC = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}


def drawn(plot):
    axes = Sheet().add_subplot()
    drawing_of(plot)(axes)
    return axes


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("game", "options"),
    [
        ("rps:3", {}),
        ("rps:1,2,1,2", {"tiebreak": "last"}),
        ("rps:4", {"tiebreak": "random:3"}),
        ("rps:1,2,3", {"algo": "gd", "eta": 3, "start": "1/5,1/5,3/5"}),
        ("shapley", {"start2": "e2"}),
    ],
)
def test_a_curve_has_the_regret_of_every_round(game, options):
    followed = run(game, T=600, **options)
    assert samples.regret_curve(followed, log=False) == [(s.t, s.regret) for s in followed.steps()]


def test_a_curve_leaps_to_a_huge_horizon():
    curve = samples.regret_curve(run("rps:1,2,3", T=10**12), log=True)
    assert curve[-1][0] == 10**12
    for t, regret in [*curve[::40], curve[-1]]:
        assert regret == run("rps:1,2,3", T=t).regret


def test_what_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(samples, "_CURVE_WORK", 50)
    followed = run("matching-pennies", T=90_000)
    axes = drawn(Plot("regret", followed))
    assert "the line stops" in legend(axes)[0]
    assert axes.lines[-1].get_xydata().tolist() == [[90_000, followed.regret]]
    assert "only rounds 0 to" in drawn(Plot("dual", followed)).get_xlabel()
    assert "only" not in drawn(Plot("dual", run("rps:3", T=1000))).get_xlabel()


def test_each_dual_lies_in_the_region_shaded_for_it():
    followed = run("rps:1,2,3", algo="gd", eta="0.37", start="0.21,0.33,0.46", T=60)
    axes = drawn(Plot("dual", followed))
    seen = set()
    for step, place in zip(followed.steps(), axes.lines[0].get_xydata(), strict=True):
        inside = [k for k, area in enumerate(axes.patches) if area.get_path().contains_point(place)]
        assert inside == ([2 * step.region.i + step.region.edge] if step.region else [])
        seen.update(inside)
    assert len(seen) == 6


def test_the_band_is_the_search_at_each_horizon():
    band = regret_band(run("rps:1,2,4", start="e2", T=40).setup, 10_000)
    for stairs, goal in ((band.least, "min"), (band.greatest, "max")):
        assert stairs[0][1] < stairs[-1][1]
        for T in range(41):
            height = [regret for t, regret in stairs if t <= T][-1]
            assert height == extreme_regret("rps:1,2,4", start="e2", T=T, goal=goal).regret


def test_an_incomplete_search_gives_no_band():
    with pytest.raises(Undecided, match="incomplete"):
        regret_band(run("rps:5", T=500).setup, 3)


@pytest.mark.parametrize("algo", ["fp", "gd", "pgd"])
def test_floats_agree_where_they_are_exact(algo):
    followed = run("matching-pennies", algo=algo, eta=1 if algo == "fp" else "1/2", T=30)
    found = drift(followed.setup)
    assert found.parts is None
    assert list(map(Fraction, found.regrets)) == [step.regret for step in followed.steps()]


def test_floats_miss_a_tie_and_leave_the_exact_run():
    found = drift(run("rps:0.1,0.2,0.3", tiebreak="tournament").setup)
    assert (found.parts, found.exact.regret) == (4, Fraction(1, 5))
    assert found.regrets[-1] > 6


@pytest.mark.parametrize("form", MAGIC)
def test_a_plot_is_repeatable_and_anonymous(cli, tmp_path, monkeypatch, form):
    contents = []
    for epoch in ("0", "1000000000"):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
        target = tmp_path / f"{epoch}.{form}"
        assert cli("run", "rps:5", "-T", 9, "--plot", target, "--json").json["regret"] == "6"
        contents.append(target.read_bytes())
    assert contents[0] == contents[1]
    assert contents[0].startswith(MAGIC[form])
    assert b"Matplotlib" not in contents[0]


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        ("rps:3 -T 1e12", "only rounds 0 to"),
        ("rps:3 -T 10^400", "10⁴⁰⁰"),
        ("rps:1e400,1,1 -T 20", "in units of 10"),
        ("rps:1e-400,1e-400,1e-400 --algo gd -T 3", "in units of 10⁻"),
        ("rps:0.1,0.2,0.3 -T 50", "double precision"),
        ("rps:4 -T 50", "range over all tiebreaks"),
        ("rps:300 -T 500", "probability"),
        ("rps:3 --algo hedge --start 0.5,0.3,0.2 -T 20", "Dual vector"),
        ("rps:4 --algo pgd --eta 1/sqrt(T) -T 20", "e₄"),
        ("matching-pennies --algo gd --eta 1/sqrt(t) -T 20", "column player's x₁"),
        ("[[1,2,3]] -T 0", "Regret"),
    ],
)
def test_any_run_can_be_plotted(cli, tmp_path, arguments, shown):
    outcome = cli("run", *arguments.split(), "--plot", tmp_path / "run.svg")
    assert (outcome.status, outcome.err) == (0, "")
    assert shown in (tmp_path / "run.svg").read_text(encoding="utf-8")


def test_an_unknown_format_is_refused(cli, tmp_path):
    outcome = cli("run", "rps:3", "--plot", tmp_path / "run.gif")
    assert outcome.status == 2
    assert ".png, .svg or .pdf" in outcome.err
    assert not list(tmp_path.iterdir())


def test_titles_and_labels_stay_text(tmp_path):
    text = "--><script>$\\frac$\x00"
    game = Game([[0, -1, 1], [1, 0, -1], [-1, 1, 0]], title=text, row_labels=[text, "$\\x$", "石"])
    write_plot(run(game, T=5), tmp_path / "run.svg")
    assert not [e for e in ElementTree.parse(tmp_path / "run.svg").iter() if "script" in e.tag]
    plot = Plot("regret", {"_$\\x$": run(game, T=5)}, "$\\frac$")
    assert b"_$\\x$" in render([drawing_of(plot)])


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: Plot("spiral", run("rps:3")), "unknown plot"),
        (lambda: Plot("regret", "rps:3"), "takes a run"),
        (lambda: Plot("dual", {"a": run("rps:3"), "b": run("rps:4")}), "one run"),
        (lambda: Plot("band", run("shapley")), "constant-sum"),
        (lambda: Figure("../up", "", [Plot("dual", run("rps:3"))]), "only letters"),
        (lambda: Figure("empty", "", []), "list of plots"),
        (lambda: require_figures(["spirals"]), "FIGURES lists figures"),
        (lambda: require_figures(proofs_checks.FIGURES[:1] * 2), "two figures"),
    ],
)
def test_a_bad_declaration_is_refused(declare, message):
    with pytest.raises(InputError, match=message):
        declare()


def test_declaring_figures_computes_and_imports_nothing():
    script = """
import sys, exactplay.dynamics.engine as engine
engine.single_round = None
import proofs_checks
print(len(proofs_checks.FIGURES) > 0, {"matplotlib", "numpy", "jinja2"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "True set()\n"


def test_the_comparison_of_figure_8_is_reproduced():
    (figure,) = (f for f in proofs_checks.FIGURES if f.caption.startswith("Figure 8."))
    decreasing, large = figure.plots[0].runs.values()
    assert large.regret < decreasing.regret.lo


def test_a_band_lies_under_the_proved_bound():
    for n in (3, 4):
        runs = {rule: run(f"rps:{n}", tiebreak=rule) for rule in ("first", "tournament")}
        plot = Plot("band", runs, bound=lambda T, n=n: 2 * ((2 * (n - 2) * T) ** 0.5 + 2 * n - 3))
        assert legend(drawn(plot)) == ["bound", "range over all tiebreaks", "first", "tournament"]
        band = regret_band(plot.runs["first"].setup, 10_000)
        assert all(regret <= plot.bound(t) for t, regret in band.greatest)
