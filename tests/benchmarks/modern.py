"""The rules of today's papers beside a NumPy loop, and a proof beside PEPit's float answer."""

import random
import sys
from importlib.util import find_spec
from pathlib import Path

from measure import cpu_timed, duration, figure, require_same, wall_timed

import exactplay as ep

HEADER = ["rule", "T", "exactplay", "NumPy", "times as long", "bits in a value", "floats' error"]
PROOF_HEADER = ["`eg` nears an equilibrium, whole process", "time", "answer"]
ETA, _draw = 0.01, random.Random(1).randint
GAME = [[_draw(-9, 9) for _ in range(10)] for _ in range(10)]
SUITE = """
from exactplay import claim, norm
def far(s):
    return norm(s.x - s.equilibrium) ** 2 + norm(s.x2 - s.equilibrium2) ** 2
@claim(algo="eg", games="exactly-zero-sum", given={"step": lambda g: g.eta * g.L <= 1}, since=0)
def nears(s):
    return far(s.next) <= far(s)
"""
PEPIT = """
from PEPit import PEP
from PEPit.functions import ConvexIndicatorFunction
from PEPit.operators import LipschitzStronglyMonotoneOperatorCheap as Operator
from PEPit.primitive_steps import proximal_step
problem = PEP()
field = problem.declare_function(Operator, mu=0, L=1)
simplex = problem.declare_function(ConvexIndicatorFunction)
best, x = (field + simplex).stationary_point(), problem.set_initial_point()
problem.set_initial_condition((x - best) ** 2 <= 1)
trial = proximal_step(x - field.gradient(x), simplex, 1)[0]
after = proximal_step(x - field.gradient(trial), simplex, 1)[0]
problem.set_performance_metric((after - best) ** 2)
print(problem.solve(verbose=0))
"""


@ep.rule(memory={"before": lambda me: me.x})
def momentum(me):
    step, me.before = me.eta * me.payoff - (me.x - me.before) / 2, me.x
    return ep.project(me.x + step)


def numpy_regret(algo, T):
    """Both players' regret over rounds 0..T, from the uniform strategies."""
    import numpy as np

    A, counts = np.array(GAME, dtype=float), np.arange(1, 11)

    def project(v):
        return np.maximum(v - ((np.cumsum(np.sort(v)[::-1]) - 1) / counts).max(), 0)

    def step(M, x, u, z, w, kept):
        if algo == "opgd":
            return project((kept := project(kept + ETA * u)) + ETA * u), kept
        if algo == "eg":
            return project(x + ETA * M @ project(z + ETA * w)), kept
        if algo == "momentum":
            return project(x + ETA * u - (x - kept) / 2), x
        kept = x * np.exp(ETA * u) if algo == "hedge" else np.maximum(kept + u - x @ u, 0)
        return kept / kept.sum(), kept

    x = z = np.full(10, 0.1)
    ours = theirs = 0 * x if algo == "rm+" else x
    rows = columns = 0
    for _ in range(T + 1):
        u, w = A @ z, -A.T @ x
        rows, columns = rows + u, columns + w
        (x, ours), (z, theirs) = step(A, x, u, z, w, ours), step(-A.T, z, w, x, u, theirs)
    return rows.max() + columns.max()


def rows():
    horizons = {"opgd": 2000, "eg": 2000, "momentum": 2000, "rm+": 2000, "hedge": 10_000}
    for name, T in horizons.items():
        options = {"algo": momentum if name == "momentum" else name, "T": T}
        options |= {"start": "uniform", "start2": "uniform", "eta": 1 if name == "rm+" else ETA}
        exact, ours = cpu_timed(lambda options=options: ep.run(GAME, **options).regret, 3)
        rounded, theirs = cpu_timed(lambda name=name, T=T: numpy_regret(name, T), 3)
        bits = "intervals" if hasattr(exact, "lo") else f"{exact.denominator.bit_length():,}"
        error = f"{abs(rounded / float(exact) - 1):.0e}"
        times = [duration(ours), duration(theirs), figure(ours / theirs)]
        yield [f"`{name}`", f"{T:,}", *times, bits, error]


def proof_rows(folder):
    (suite := Path(folder, "nears.py")).write_text(SUITE)
    command = [sys.executable, "-m", "exactplay", "prove", "--suite", suite, "--n", "all"]
    output, seconds = wall_timed(command, 5)
    require_same("the proof", "proved" in output, True)
    yield ["`prove --n all`", duration(seconds), "an exact proof, verified"]
    if find_spec("PEPit"):
        output, seconds = wall_timed([sys.executable, "-c", PEPIT], 5)
        yield ["PEPit", duration(seconds), f"a worst ratio of {float(output.split()[-1]):.7f}"]
