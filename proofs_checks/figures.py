"""The paper's figures with the parameters of their captions."""

from exactplay import Figure, Plot, Run, run

_CENTRAL, _CENTRAL_4 = "0.3,0.4,0.3", "0.2,0.2,0.25,0.35"
_STEPSIZES = {"η = 1/√T": "1/sqrt(T)", "η = 0.3": "0.3", "η = 10": "10"}


def _gd(game: str, start: str, eta: str, T: int) -> Run:
    return run(game, algo="gd", start=start, eta=eta, T=T)


def _by_stepsize(kind: str, game: str, start: str, T: int) -> list[Plot]:
    return [Plot(kind, _gd(game, start, eta, T), title) for title, eta in _STEPSIZES.items()]


def _stepsizes(etas: dict[str, str], T: int) -> dict[str, Run]:
    return {label: _gd("rps:3", _CENTRAL, eta, T) for label, eta in etas.items()}


FIGURES = (
    Figure(
        "spirals",
        "Figure 1. Dual vectors of FP, and of GD with η = 1/2, on rps:3 from e₁ "
        "to T = 200; tinted regions lead to a vertex and grey strips to an edge. Then GD's "
        "strategies on rps:4 from (0.05, 0.35, 0.39, 0.21) with η = 1, to T = 200, a horizon that "
        "the paper leaves open. A diamond marks the start.",
        [
            Plot("dual", run("rps:3", T=200), "FP"),
            Plot("dual", _gd("rps:3", "e1", "0.5", 200), "GD, η = 1/2"),
            Plot("primal", _gd("rps:4", "0.05,0.35,0.39,0.21", "1", 200), "GD, η = 1"),
        ],
    ),
    Figure(
        "gd-tetrahedron",
        "Figure 2. GD's strategies on rps:4 from (0.2, 0.2, 0.25, 0.35), to T = 100.",
        _by_stepsize("primal", "rps:4", _CENTRAL_4, 100),
    ),
    Figure(
        "gd-triangle",
        "Figure 3. GD's strategies on rps:3 from (0.3, 0.4, 0.3), to T = 100.",
        _by_stepsize("primal", "rps:3", _CENTRAL, 100),
    ),
    Figure(
        "fp-and-gd-tetrahedron",
        "Figure 4. Strategies on rps:4 to T = 200: FP from e₁, and GD from "
        "(0.35, 0.05, 0.21, 0.39).",
        [
            Plot("primal", run("rps:4", T=200), "FP"),
            *(
                Plot("primal", _gd("rps:4", "0.35,0.05,0.21,0.39", eta, 200), f"GD, η = {eta}")
                for eta in ("0.3", "10")
            ),
        ],
    ),
    Figure(
        "fp-regret",
        "Figure 5. FP's regret from e₁ on unweighted RPS, with ties going to the lowest action.",
        [Plot("regret", run(f"rps:{n}"), f"n = {n}") for n in (3, 4)],
    ),
    Figure(
        "fp-tiebreaks",
        "Figure 6. FP's regret from e₁ on rps:3, to T = 1000, under two tiebreaks.",
        [
            Plot("regret", run("rps:3"), "Lowest index"),
            Plot("regret", run("rps:3", tiebreak="tournament"), "Tournament"),
        ],
    ),
    Figure(
        "gd-regret",
        "Figure 7, with its three runs on one pair of axes: GD's regret on rps:3 from "
        "(0.3, 0.4, 0.3).",
        [Plot("regret", _stepsizes(_STEPSIZES, 1000), "T = 1000")],
    ),
    Figure(
        "gd-decreasing-step",
        "Figure 8. GD's regret on rps:3 from (0.3, 0.4, 0.3). The run with η = 1/√t is followed "
        "in certified intervals.",
        [Plot("regret", _stepsizes({"η = 1/√t": "1/sqrt(t)", "η = 10": "10"}, 5000), "T = 5000")],
    ),
)
