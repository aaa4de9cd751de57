"""Where one long step of Gradient Descent leads from a vertex, and from an edge."""

from collections.abc import Callable

from exactplay import State, Truth, all_of, any_of, claim, implies, run
from proofs_checks.notions import LONG_STRIDE, in_edge_region, in_vertex_region

_ONE_LONG_STEP = {"algo": "gd", "given": LONG_STRIDE, "any_state": True}


def _vertex_exit(s: State, i: int, clears: Callable[[int], Truth]) -> Truth:
    y, new = s.y, s.next.y

    def conclusion() -> Truth:
        room = y[i] - y[i + 1] - 1
        lands = any_of(in_vertex_region(new, i + 1), in_edge_region(new, i))
        return all_of(
            new[i] == y[i],
            new[i - 1] < y[i - 1] - 2,
            implies(room > s.b[i], lambda: in_vertex_region(new, i)),
            implies(room <= s.b[i], lambda: all_of(lands, map(clears, s.others(i, i + 1)))),
        )

    return implies(in_vertex_region(y, i), conclusion)


@claim(source="Proposition 29", **_ONE_LONG_STEP, latex=r"y_i - y_j > 1, \quad y_{i+1} - y_j > 0")
def gd_vertex_exit(s: State, i: int) -> Truth:
    """In P_i, each step keeps yᵢ and lowers yᵢ₋₁ by more than 2. After ⌈(yᵢ − yᵢ₊₁ − 1)/ηaᵢ⌉ steps
    y leaves for P_i+1 or P_i~i+1, with yᵢ − yⱼ > 1 and yᵢ₊₁ − yⱼ > 0 for all other j."""
    new = s.next.y
    return _vertex_exit(s, i, lambda j: all_of(new[i] - new[j] > 1, new[i + 1] - new[j] > 0))


@claim(
    "gd-vertex-exit.printed",
    examples=[run("rps:1,3,1,2", algo="gd", start="3/10,3/10,1/10,3/10", eta=4, T=5)],
    source="Proposition 29",
    **_ONE_LONG_STEP,
    latex=r"y_{i+1} - y_j > 1",
    remark="Tests the third bullet as it stands. The witness also has the large step of Lemma 28.",
)
def gd_vertex_exit_printed(s: State, i: int) -> Truth:
    """When y leaves P_i, for P_i+1 or P_i~i+1, it has yᵢ₊₁ − yⱼ > 1 for all j outside i, i + 1."""
    return _vertex_exit(s, i, lambda j: s.next.y[i + 1] - s.next.y[j] > 1)


def _skips(s: State, i: int) -> Truth:
    return any_of(in_vertex_region(s.next.y, i + 2), in_edge_region(s.next.y, i + 1))


@claim(
    source="Proposition 30",
    **_ONE_LONG_STEP,
    latex=r"y_{i+1} - y_{i+2} > 1 + \eta a_{i+1} \implies y^{t+1} \in P_{i+1}",
)
def gd_edge_exit(s: State, i: int) -> Truth:
    """From P_i~i+1, the next region is P_i+1, P_i+2 or P_i+1~i+2, and it is P_i+1 if
    yᵢ₊₁ − yᵢ₊₂ > 1 + ηaᵢ₊₁. The step changes yᵢ₋₁ by at most −2xᵢ, plus ηaᵢ₊₁xᵢ₊₁ when n = 3."""
    x, y, new = s.x, s.y, s.next.y

    def conclusion() -> Truth:
        arrives = in_vertex_region(new, i + 1)
        pushed_up = s.b[i + 1] * x[i + 1] if s.n == 3 else 0
        return all_of(
            any_of(arrives, _skips(s, i)),
            implies(y[i + 1] - y[i + 2] > 1 + s.b[i + 1], arrives),
            new[i - 1] - y[i - 1] <= pushed_up - 2 * x[i],
        )

    return implies(in_edge_region(y, i), conclusion)


def _falls(s: State, i: int) -> Truth:
    return s.next.y[i - 1] < s.y[i - 1]


def _arrives(s: State, i: int) -> Truth:
    return implies(s.y[i + 1] - s.y[i + 2] >= 1 + s.b[i + 1], in_vertex_region(s.next.y, i + 1))


def _otherwise_skips(s: State, i: int) -> Truth:
    return implies(s.y[i + 1] - s.y[i + 2] < 1 + s.b[i + 1], _skips(s, i))


def _as_printed(s: State, i: int, *parts: Callable[[State, int], Truth]) -> Truth:
    clear = (s.y[i + 1] - s.y[i + j] > 1 for j in range(2, s.n))
    premise = all_of(in_edge_region(s.y, i), clear)
    return implies(premise, lambda: all_of(part(s, i) for part in parts))


_PRINTED = {"source": "Proposition 30", **_ONE_LONG_STEP}


@claim(
    "gd-edge-exit.printed",
    **_PRINTED,
    remark="Tests its three parts together, with τ = 0. Only gd-edge-exit.fall.printed is held "
    "against it.",
)
def gd_edge_exit_printed(s: State, i: int) -> Truth:
    """From P_i~i+1, with yᵢ₊₁ − yⱼ > 1 for all other j, the step lowers yᵢ₋₁. It leads to P_i+1 if
    yᵢ₊₁ − yᵢ₊₂ ≥ 1 + ηaᵢ₊₁, and otherwise to P_i+2 or P_i+1~i+2."""
    return _as_printed(s, i, _falls, _arrives, _otherwise_skips)


@claim(
    "gd-edge-exit.fall.printed",
    examples=[run("rps:1,1,2", algo="gd", start="e1", eta=3, T=5)],
    **_PRINTED,
    remark="Tests the first assertion on its weakest reading: any fall will do.",
)
def gd_edge_exit_fall(s: State, i: int) -> Truth:
    """From P_i~i+1, with yᵢ₊₁ − yⱼ > 1 for all other j, the step lowers yᵢ₋₁."""
    return _as_printed(s, i, _falls)


@claim(
    "gd-edge-exit.equality.printed",
    examples=[run("rps:1,2,2", algo="gd", start="3/4,1/4,0", eta=4, T=5)],
    **_PRINTED,
    latex=r"y_{i+1} - y_{i+2} \ge 1 + \eta a_{i+1} \implies y^{t+1} \in P_{i+1}",
    remark="Tests the case of equality as it stands. It fails only on the boundary that "
    "Proposition 15 misplaces, so it is no separate fault.",
)
def gd_edge_exit_equality(s: State, i: int) -> Truth:
    """From P_i~i+1, with yᵢ₊₁ − yⱼ > 1 for all other j, a gap yᵢ₊₁ − yᵢ₊₂ ≥ 1 + ηaᵢ₊₁ leads to
    P_i+1."""
    return _as_printed(s, i, _arrives)


@claim(
    "gd-edge-exit.otherwise.printed",
    examples=[run("rps:3", algo="gd", start="1/12,1/6,3/4", eta=3, T=5)],
    **_PRINTED,
    latex=r"y_{i+1} - y_{i+2} < 1 + \eta a_{i+1} \implies y^{t+1} \notin P_{i+1}",
    remark="Tests a reading that is not the kindest: that “otherwise” means “if the gap is "
    "smaller”. Read as “if case (i) does not occur”, it is true.",
)
def gd_edge_exit_otherwise(s: State, i: int) -> Truth:
    """From P_i~i+1, with yᵢ₊₁ − yⱼ > 1 for all other j, a gap yᵢ₊₁ − yᵢ₊₂ < 1 + ηaᵢ₊₁ leads to
    P_i+2 or P_i+1~i+2."""
    return _as_printed(s, i, _otherwise_skips)
