"""The paper's figures with the parameters of their captions, then three that it does not have."""

from math import sqrt

from exactplay import Figure, Plot, Run, run

_CENTRAL, _CENTRAL_4 = "0.3,0.4,0.3", "0.2,0.2,0.25,0.35"
_STEPSIZES = {"η = 1/√T": "1/sqrt(T)", "η = 0.3": "0.3", "η = 10": "10"}


def _gd(game: str, start: str, eta: str, T: int, algo: str = "gd") -> Run:
    return run(game, algo=algo, start=start, eta=eta, T=T)


def _by_stepsize(kind: str, game: str, start: str, T: int) -> list[Plot]:
    return [Plot(kind, _gd(game, start, eta, T), title) for title, eta in _STEPSIZES.items()]


def _both_descents(eta: str, T: int) -> dict[str, Run]:
    names = {"gd": "gd, as defined", "pgd": "pgd, the greedy variant"}
    return {name: _gd("rps:3", _CENTRAL, eta, T, algo) for algo, name in names.items()}


def _band(n: int) -> Plot:
    """Unit weights, so the bound of `fp-regret` has a = 1."""
    runs = {rule: run(f"rps:{n}", tiebreak=rule) for rule in ("first", "tournament")}
    return Plot("band", runs, f"n = {n}", bound=lambda T: 2 * (sqrt(2 * (n - 1) * T) + 2 * (n - 1)))


FIGURES = (
    Figure(
        "spirals",
        "The paper's opening figure. Dual vectors of FP, and of GD with η = 1/2, on rps:3 from e₁ "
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
        "gd-triangle",
        "GD's strategies on rps:3 from (0.3, 0.4, 0.3), to T = 100.",
        _by_stepsize("primal", "rps:3", _CENTRAL, 100),
    ),
    Figure(
        "gd-tetrahedron",
        "GD's strategies on rps:4 from (0.2, 0.2, 0.25, 0.35), to T = 100.",
        _by_stepsize("primal", "rps:4", _CENTRAL_4, 100),
    ),
    Figure(
        "fp-and-gd-tetrahedron",
        "Strategies on rps:4 to T = 200: FP from e₁, and GD from (0.35, 0.05, 0.21, 0.39).",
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
        "FP's regret from e₁ on unweighted RPS, to T = 1000, with ties going to the lowest action.",
        [Plot("regret", run(f"rps:{n}"), f"n = {n}") for n in (3, 4)],
    ),
    Figure(
        "fp-tiebreaks",
        "FP's regret from e₁ on rps:3, to T = 1000, under two tiebreaks.",
        [
            Plot("regret", run("rps:3"), "Lexicographic (first)"),
            Plot("regret", run("rps:3", tiebreak="tournament"), "Tournament"),
        ],
    ),
    Figure(
        "gd-regret",
        "Regret on rps:3 from (0.3, 0.4, 0.3), to T = 1000. The greedy variant x ← Π(x + ηAx) is "
        "drawn too, since large-step-wins turns on the difference.",
        [Plot("regret", _both_descents(eta, 1000), title) for title, eta in _STEPSIZES.items()],
    ),
    Figure(
        "gd-decreasing-step",
        "GD's regret on rps:3 from (0.3, 0.4, 0.3), to T = 5000. The run with η = 1/√t is "
        "followed in certified intervals.",
        [
            Plot("regret", _gd("rps:3", _CENTRAL, "1/sqrt(t)", 5000), "η = 1/√t"),
            Plot("regret", _gd("rps:3", _CENTRAL, "10", 5000), "η = 10"),
        ],
    ),
    Figure(
        "tiebreak-band",
        "Not in the paper: FP's least and greatest regret over all tiebreaks, from e₁ on "
        "unweighted RPS, under the explicit bound of fp-regret.",
        [_band(3), _band(4)],
    ),
    Figure(
        "balance",
        "Not in the paper: FP's regret from e₁, with ties going to the highest action, in a "
        "balanced game and an unbalanced one. On these axes √T growth is a line of slope ½.",
        [
            Plot(
                "regret",
                {
                    "rps:1,2,2,1, balanced": run("rps:1,2,2,1", tiebreak="last", T=10**12),
                    "rps:1,2,1,2, unbalanced": run("rps:1,2,1,2", tiebreak="last", T=10**12),
                },
                "Balanced against unbalanced",
            )
        ],
    ),
    Figure(
        "floating-point",
        "Not in the paper: FP with the tournament tiebreak on rps:0.1,0.2,0.3 from e₁, run exactly "
        "and in double precision, where rounding hides ties.",
        [Plot("float", run("rps:0.1,0.2,0.3", tiebreak="tournament"), "Exact against float")],
    ),
)
