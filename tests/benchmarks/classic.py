"""FP and GD, measured beside the loops that people use."""

import random
import shutil
import sys
import warnings
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

from baselines import c_fp, fraction_gd, nashpy_fp
from measure import cpu_timed, duration, figure, require_same, walked, wall_timed

from exactplay import Game, check, load_game, run
from exactplay.dynamics import final_round

HEADER = ["work", "exactplay", "baseline", "times as fast"]
START = [Fraction(3, 10), Fraction(4, 10), Fraction(3, 10)]


def rows():
    rps = load_game("rps:3")
    yield from _runs("FP, `rps:3`, T = 10^6", rps, 10**6, "Nashpy", nashpy_fp)
    with warnings.catch_warnings(action="ignore"):  # the numbers in its credit draw a note
        wang, name = load_game(Path(__file__).with_name("wang10.csv")), "FP, wang10.csv, T = 10^9"
    if shutil.which("cc"):
        yield from _runs(name, wang, 10**9, "C loop", c_fp)
    else:
        yield [name, "", "no C compiler", ""]
    for n in (10, 100):
        draw = random.Random(n).randint
        game = Game([[draw(-100, 100) for _ in range(n)] for _ in range(n)])
        name = f"two-player FP, random {n}×{n}, T = 10^5"
        yield from _runs(name, game, 10**5, "Nashpy", nashpy_fp)
    yield _checking()
    for eta, T, horizon in (("0.3", 10**5, "10^5"), ("0.01", 2000, "2000")):

        def plain(game, T, eta=eta):
            return fraction_gd(game, START, Fraction(eta), T)

        name = f"GD, `rps:3`, η = {eta}, T = {horizon}"
        yield from _runs(name, rps, T, "`Fraction`", plain, algo="gd", eta=eta, start=START)
    yield _whole_process()


def _row(name, ours, tool, theirs):
    return [name, duration(ours), f"{tool}, {duration(theirs)}", figure(theirs / ours)]


def _runs(name, game, T, tool, baseline, **options):
    """A row for `Run.regret`; if that uses a repeating pattern, a second without."""
    expected, theirs = baseline(game, T)
    with patch.object(final_round, "leap", wraps=final_round.leap) as leap:
        require_same(name, run(game, T=T, **options).regret, expected)
    _, ours = cpu_timed(lambda: run(game, T=T, **options).regret, repeats=5)
    yield _row(
        f"{name}, {'by its pattern' if leap.called else 'phase by phase'}", ours, tool, theirs
    )
    if leap.called:
        (regret, _), ours = cpu_timed(lambda: walked(run(game, T=T, **options)), repeats=5)
        require_same(name, regret, expected)
        yield _row("the same, phase by phase", ours, tool, theirs)


def _checking():
    name, game, T = "`check`, `rps:1,2,3`, T = 10^6", load_game("rps:1,2,3"), 10**6
    expected, theirs = nashpy_fp(game, T)
    results, ours = cpu_timed(lambda: check(game, T=T))
    require_same(name, run(game, T=T).regret, expected)
    on_steps = [r for r in results if r.claim.on == "step" and r.verdict != "not-applicable"]
    require_same(name, {r.verdict for r in on_steps} - {"untested"}, {"held"})
    require_same(name, max(r.checked for r in on_steps) >= T, True)
    return _row(name, ours, "Nashpy", theirs)


def _whole_process():
    name = "`exactplay run rps:3`, whole process"
    output, ours = wall_timed([Path(sys.executable).with_name("exactplay"), "run", "rps:3"], 7)
    require_same(name, output.strip(), str(run("rps:3")))
    _, theirs = wall_timed([sys.executable, "-c", "import nashpy"], 7)
    return _row(name, ours, "`import nashpy`", theirs)
