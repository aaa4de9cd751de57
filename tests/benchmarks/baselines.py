"""What people run today. Each returns (total regret, CPU seconds)."""

import subprocess
import tempfile
from collections import deque
from fractions import Fraction
from math import lcm
from pathlib import Path
from unittest.mock import patch

from measure import cpu_timed


def nashpy_fp(game, T):
    """Rounds 0..T from (e1, e1). The payoffs are small integers, so doubles hold every sum."""
    import nashpy
    import numpy

    A, draw = numpy.array(game.A, dtype=float), numpy.random.choice

    def draw_and_take_first(tied):
        # Nashpy still pays for its draw, but follows the path of the rule `first`.
        draw(tied)
        return tied[0]

    starts = [numpy.eye(n)[0] for n in A.shape]
    with patch.object(numpy.random, "choice", draw_and_take_first):
        play = nashpy.Game(A).fictitious_play(T, play_counts=starts)
        ((row, column),), seconds = cpu_timed(lambda: deque(play, maxlen=1))
    return Fraction((A @ column).max() - (row @ A).min()), seconds


def c_fp(game, T):
    """The payoffs are scaled to integers, so that the doubles stay on the true path."""
    entries = [entry for row in game.A for entry in row]
    scale = lcm(*(entry.denominator for entry in entries))
    text = " ".join(map(str, [T, *(entry * scale for entry in entries)]))
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "fp_loop"), Path(__file__).with_name("fp_loop.c")
        subprocess.run(["cc", "-O2", f"-DN={len(game.A)}", source, "-o", program], check=True)
        top, seconds = subprocess.check_output([program], input=text, text=True).split()
    return Fraction(2 * int(top), scale), float(seconds)


def fraction_gd(game, start, eta, T):
    """Symmetric Gradient Descent in Fractions, with the usual projection by sorting."""

    def loop():
        x, y = start, [Fraction(0)] * len(start)
        for _ in range(T + 1):
            payoffs = [sum(a * p for a, p in zip(row, x, strict=True)) for row in game.A]
            y = [value + eta * payoff for value, payoff in zip(y, payoffs, strict=True)]
            excess = -1
            for size, value in enumerate(sorted(y, reverse=True), 1):
                excess += value
                if value * size <= excess:
                    break
                level = excess / size
            x = [max(value - level, 0) for value in y]
        return 2 * max(y) / eta

    return cpu_timed(loop)
