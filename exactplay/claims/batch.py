"""One seeded batch of a hunt: Hypothesis draws setups of one size and steers towards failure."""

import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import hypothesis
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from exactplay.claims import strategies
from exactplay.claims.claim import Claim
from exactplay.claims.examine import Tally, examine
from exactplay.claims.explain import text
from exactplay.claims.observed import RunWorld
from exactplay.claims.result import Result
from exactplay.claims.witness import refutation
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup, read_setup
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.numbers.ramp import at_start
from exactplay.numbers.text import brief
from exactplay.support.errors import InputError

_INTERVAL_BITS = 512
# A failure's rank: n, then t, then how long its numbers are. Lower is a better witness.
Rank = tuple[int, int, int]


@dataclass(frozen=True)
class Batch:
    """What to draw. With `shrink_to`, stop at a failure that early and let Hypothesis shrink it."""

    claim: Claim
    n: int
    T: int
    seed: str
    examples: int
    deadline: float | None
    shrink_to: int | None = None


@dataclass
class Haul:
    """What a batch found."""

    drawn: int = 0
    fitting: int = 0
    checked: int = 0
    stuck: str | None = None
    best: tuple[Rank, Result] | None = None
    nearest: tuple[Any, dict[str, str]] | None = None
    failures: dict[Rank, tuple[Setup, Tally]] = field(default_factory=dict)


class _Stop(BaseException):
    """Leaves Hypothesis at once, which an ordinary exception would not."""


class _Failed(Exception):
    """Tells Hypothesis that this example is the kind to shrink."""


def run_batch(batch: Batch) -> Haul:
    """Draw and examine the batch's setups."""
    haul = Haul()
    phases = [hypothesis.Phase.generate, hypothesis.Phase.target]

    @hypothesis.seed(batch.seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=batch.examples,
        phases=phases if batch.shrink_to is None else [*phases, hypothesis.Phase.shrink],
        derandomize=False,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(_setups(batch.claim, batch.n, batch.T))
    def attempt(setup: Setup) -> None:
        if batch.deadline is not None and time.time() > batch.deadline:
            raise _Stop
        try:
            t = _examine(batch.claim, setup, haul)
        except InputError as error:
            raise _Stop(error) from None
        if t is not None and batch.shrink_to is not None and t <= batch.shrink_to:
            raise _Failed

    # Hypothesis keeps a cache on disk, which must not land in the user's folder.
    with tempfile.TemporaryDirectory() as scratch, suppress(_Failed):
        set_hypothesis_home_dir(scratch)
        try:
            attempt()
        except _Stop as stop:
            if stop.args:
                raise stop.args[0] from None
        finally:
            set_hypothesis_home_dir(None)
    _certify_best(batch.claim, haul)
    return haul


@st.composite
def _setups(draw: st.DrawFn, claim: Claim, n: int, T: int) -> Setup:
    families = [strategies.rps_games(n)] if n >= 3 else []
    if claim.games != "rps":
        families.append(strategies.skew_games(n))
    if claim.games in ("zero-sum", "any"):
        families.append(strategies.games(n, zero_sum=claim.games == "zero-sum"))
    game = draw(st.one_of(families))
    if claim.on == "game":
        return read_setup(game, T=0)
    # Only an exact run can be certified, so mwu is drawn just when nothing else is allowed.
    algo = draw(st.sampled_from([a for a in claim.algo if a != "mwu"] or claim.algo))
    options: dict[str, Any] = {"algo": algo, "start": draw(strategies.starts(n)), "T": T}
    if not game.is_skew:
        options["start2"] = draw(strategies.starts(game.shape[1]))
    if algo == "fp":
        options["tiebreak"] = claim.tiebreak or draw(strategies.tiebreaks())
    elif claim.eta == ROOT_OF_HORIZON:
        options |= {"eta": ROOT_OF_HORIZON, "T": draw(st.integers(1, min(T, 99)))}
    else:
        options["eta"] = draw(strategies.stepsizes())
    return read_setup(game, **options)


def _examine(claim: Claim, setup: Setup, haul: Haul) -> int | None:
    """Add one setup to the haul; the round at which the claim fails, if it does."""
    tally = Tally(claim, track_margin=True)
    examine(RunWorld(setup, _INTERVAL_BITS), [tally])
    haul.drawn += 1
    haul.fitting += not tally.unmet
    haul.checked += tally.checked
    haul.stuck = haul.stuck or (str(tally.stuck) if tally.stuck else None)
    if tally.failure:
        t = tally.failure.now.t() if tally.failure.now else 0
        haul.failures.setdefault((setup.game.shape[0], t, _length(setup)), (setup, tally))
        hypothesis.target(1 / (1 + t))
        return int(t)
    if tally.nearest:
        margin, comparison = tally.nearest
        hypothesis.target(-float(margin))
        if haul.nearest is None or margin < haul.nearest[0]:
            left, right = (brief(at_start(side.value)) for side in comparison.args)
            stated = f" {comparison.op} ".join(map(text, comparison.args))
            call = {"comparison": stated, "left": left, "right": right, "setup": str(setup)}
            haul.nearest = margin, call
    elif not tally.checked:
        hypothesis.target(-3.0 if tally.unmet else -2.0)
    return None


def _length(setup: Setup) -> int:
    numbers = [*(setup.game.weights or sum(setup.game.A, ())), *setup.start, *(setup.start2 or ())]
    numbers += [] if isinstance(setup.eta, str) else [setup.eta]
    unnamed_rule = setup.tiebreak.name not in FIXED_RULES
    return sum(abs(q.numerator) + q.denominator for q in numbers) + unnamed_rule


def _certify_best(claim: Claim, haul: Haul) -> None:
    if haul.failures:
        rank = min(haul.failures)
        setup, tally = haul.failures[rank]
        if tally.failure:
            haul.best = rank, refutation(claim, setup, tally.failure, 1, _INTERVAL_BITS)
    haul.failures = {}
