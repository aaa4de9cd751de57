"""The experiments' finding that a large stepsize beats a small one."""

from fractions import Fraction

from exactplay import Setting, State, Truth, all_of, claim, implies, run

_START = (Fraction(3, 10), Fraction(2, 5), Fraction(3, 10))


def _as_in_the_figure(g: Setting) -> Truth:
    game = all_of(g.n == 3, (weight == 1 for weight in g.a))
    start = (p == q for p, q in zip(g.start, _START, strict=False))
    return all_of(game, start, g.eta == 10, g.T == 1000)


def _options(algo: str) -> dict[str, object]:
    return {
        "algo": algo,
        "given": {"rps:3, x⁰ = (0.3, 0.4, 0.3), η = 10 and T = 1000": _as_in_the_figure},
        "examples": [run("rps:3", algo=algo, start=_START, eta=10, T=1000)],
    }


def _beats_small_step(s: State) -> Truth:
    return implies(s.t == s.T, lambda: s.regret < s.regret_with(eta="1/sqrt(T)"))


@claim(source="the experiments, with another algorithm", **_options("pgd"))
def large_step_wins(s: State) -> Truth:
    """In the paper's experiment, the greedy variant x ← Π(x + ηAx) has less regret with η = 10
    than with η = 1/√T."""
    return _beats_small_step(s)


@claim(
    "large-step-wins.printed",
    source="the experiments, on our own runs",
    **_options("gd"),
    remark="Tests our own runs with the parameters in the caption of Figure 7, and not the "
    "authors' runs. large-step-wins is about another algorithm, and neither repairs nor explains "
    "the figure.",
)
def large_step_wins_printed(s: State) -> Truth:
    """In the paper's experiment, Gradient Descent as the paper defines it has less regret with
    η = 10 than with η = 1/√T."""
    return _beats_small_step(s)
