"""One argument for every run that plays only near-best actions (docs/method/regret-bound.md)."""

from collections.abc import Iterator
from typing import Any

from exactplay import State, Term, Truth, all_of, any_of, below_root, claim, log, maximum, run
from proofs_checks.algebra import lap_paid, under_root
from proofs_checks.duals import dual_nonpositive
from proofs_checks.notions import theorem

_MOST_BY_DEFINITION = 12


def _stride(s: State) -> Term:
    """d = b + δ, where δ is how far an action in play can trail the best."""
    return s.b_max + {"fp": 0, "gd": 1}[s.algo]


def _ceiling(s: State, m: int) -> Term:
    """The least U with yₘ₊₁ ≤ U, yₘ₊₂ ≤ U + d, and so on round the cycle."""
    return maximum(s.y[m + 1 + j] - j * _stride(s) for j in range(s.n - 1))


def _ceilings(s: State) -> list[Term]:
    """Each action's. In a large game, doubling gives the same numbers in n·log n steps, not n²."""
    if s.n <= _MOST_BY_DEFINITION:
        return [_ceiling(s, m) for m in range(s.n)]
    tops, width = list(s.y), 1  # entry k is the greatest yₖ₊ⱼ − jd for j < width
    while shift := min(width, s.n - 1 - width):
        drop, later = shift * _stride(s), tops[shift:] + tops[:shift]
        tops, width = (
            [maximum(a, b - drop) for a, b in zip(tops, later, strict=True)],
            width + shift,
        )
    return tops[1:] + tops[:1]


@claim(
    source="new, for Theorems 11 and 17",
    algo=("fp", "gd"),
    since=0,
    coq=theorem("near_best_window"),
    latex=r"U^{t+1}_m \le \max(U^t_m, y^t_m + d), \quad "
    r"U_m = \max_{0 \le j \le n-2} (y_{m+1+j} - j d)",
    remark="This is one round of a window. By induction, if max y ≤ U and br + δ ≤ U, then r "
    "rounds later max y ≤ U + (n − 2)d: take m with yₘ ≤ 0.",
)
def near_best_window(s: State) -> Truth:
    """Let d = b + δ, with δ = 0 for FP and 1 for GD, and let Uₘ be the greatest yₘ₊₁₊ⱼ − jd for
    0 ≤ j ≤ n − 2. A step adds at most b to yₘ, and leaves Uₘ at most max(Uₘ, yₘ + d)."""
    return all_of(
        all_of(new <= old + s.b_max, then <= maximum(now, old + _stride(s)))
        for old, new, now, then in zip(s.y, s.next.y, _ceilings(s), _ceilings(s.next), strict=True)
    )


def _window_gain(s: State) -> Term:
    """G, the most that max y gains in one window."""
    return (s.n - 2) * _stride(s)


class _Window:
    """The window of action m, which is open while yₘ ≤ `height`: no step then lifts its ceiling.

    `paid` is the height of the window before, and b times the rounds that passed before m climbed.
    """

    def __init__(self, s: State, m: int) -> None:
        self.height = maximum(_ceiling(s, m) - _stride(s), s.y[m] - s.b_max, 0)
        self.paid = self.height - _window_gain(s), s.b_max * s.t - maximum(s.y[m], 0)


def _on_schedule(s: State) -> Truth:
    """Some action's window is open, and the earlier windows took long enough."""

    def serves(m: int) -> Truth:
        window = _Window(s, m)
        earlier, budget = window.paid
        paid = below_root(earlier, 2 * _window_gain(s) * budget)
        return all_of(s.y[m] <= window.height, budget >= 0, paid)

    return any_of(map(serves, range(s.n)))


def _excess(s: State, gain: Term, stride: Term) -> Term:
    """The part of ηReg(T)/2 that √(2GbT) has to cover."""
    return s.eta * s.regret / 2 - 2 * gain - stride


def _within_bound(s: State, gain: Term, stride: Term) -> Truth:
    """Reg(T) ≤ (2/η)(√(2GbT) + 2G + d)."""
    return below_root(_excess(s, gain, stride), 2 * gain * s.b_max * s.t)


def _hints(s: State) -> Iterator[Any]:
    gain, budget = _window_gain(s), s.b_max * s.next.t
    excess = _excess(s, gain, _stride(s))
    # No window that opens in the next round is more than G above this.
    reached = maximum(maximum(s.next.y) - _stride(s) - gain, 0)
    for m in range(s.n):
        now, later = _Window(s, m), _Window(s.next, m)
        yield under_root(2 * gain, *now.paid, excess, s.b_max * s.t)
        # m's window stays open; or it closes, having paid for its height; or it opens afresh.
        yield under_root(2 * gain, *now.paid, *later.paid)
        yield under_root(2 * gain, *now.paid, reached - gain, budget - reached)
        yield under_root(2 * gain, reached, budget, *later.paid)
    yield lap_paid(reached, gain, budget)


_BY_WINDOWS = {"since": 0, "invariant": _on_schedule, "hints": _hints}


@claim(
    source="new, sharpening Theorem 11",
    **_BY_WINDOWS,
    using=[dual_nonpositive],
    coq=theorem("fp_regret_sharp"),
)
def fp_regret_sharp(s: State) -> Truth:
    """For all weights, starts and tiebreaks, Reg(T) ≤ 2a(√(2(n−2)T) + 2n − 3)."""
    a = s.a_max
    return below_root(s.regret / 2 - a * (2 * s.n - 3), 2 * (s.n - 2) * a * a * s.t)


@claim(
    source="new, extending Theorem 17",
    algo="gd",
    **_BY_WINDOWS,
    using=[near_best_window, dual_nonpositive],
    coq=theorem("gd_regret_any_step"),
    remark="The paper leaves open whether every constant stepsize gives O(√T) regret.",
)
def gd_regret_any_step(s: State) -> Truth:
    """For every constant η and every start, with G = (n − 2)(b + 1),
    Reg(T) ≤ (2/η)(√(2GbT) + 2G + b + 1)."""
    return _within_bound(s, (s.n - 2) * (s.b_max + 1), s.b_max + 1)


@claim(
    source="new, for the paper's closing question",
    algo="mwu",
    coq=theorem("mwu_regret"),
    expect="held",  # without Coq
    since=0,
    examples=[run("rps:1,2,3", algo="mwu", eta=1, T=200)],
    remark="This is O(√(T log T)). The run does not depend on T, so every round is a horizon.",
)
def mwu_regret(s: State) -> Truth:
    """For every constant η and every start, with d = b + max(0, ln(b(T + 1))) and
    G = (n − 2)(d + 1) + 1, Reg(T) ≤ (2/η)(√(2GbT) + 2G + d)."""
    stride = s.b_max + maximum(0, log(s.b_max * (s.t + 1)))
    return _within_bound(s, (s.n - 2) * (stride + 1) + 1, stride)
