"""One seeded batch of a hunt: draw setups of one size, then climb towards the least slack.

Hypothesis does the drawing. Its own targeting and shrinking act on its choice sequence and did
poorly on boundary cases, so both of those steps edit the setup's numbers directly.
"""

import hashlib
import random
import tempfile
import time
from dataclasses import dataclass, field, replace
from typing import Any

import hypothesis
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from exactplay.checking.cases import Case
from exactplay.checking.examine import Tally, examine
from exactplay.checking.observed import RunWorld
from exactplay.checking.witness import refutation
from exactplay.claims.claim import Claim
from exactplay.claims.explain import Site, text
from exactplay.claims.result import Result
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup, read_setup
from exactplay.dynamics.tiebreak import read_tiebreak
from exactplay.hunting import strategies
from exactplay.hunting.edits import complexity, edits
from exactplay.numbers.ramp import at_start
from exactplay.numbers.text import brief

_INTERVAL_BITS = 512
_SHARE_DRAWN, _COMPLEXITY_PER_ACTION = 4, 40
# A failure's rank: n, then t, then the complexity of its numbers. Lower is a better witness.
Rank = tuple[int, int, int]


@dataclass(frozen=True)
class Batch:
    """What to draw, and when to give up."""

    claim: Claim
    n: int
    T: int
    seed: str
    examples: int
    deadline: float | None


@dataclass
class Haul:
    """What a batch found."""

    tried: int = 0
    # For each distinct setup: whether it met the hypotheses, and its count of cases.
    seen: dict[bytes, tuple[bool, int]] = field(default_factory=dict)
    stuck: str | None = None
    best: tuple[Rank, Result] | None = None
    nearest: tuple[Any, dict[str, str]] | None = None


def run_batch(batch: Batch) -> Haul:
    """Examine the batch's setups, and make the best failure among them as simple as possible."""
    climb = _Climb(batch)
    for setup in _drawn(batch, -(-batch.examples // _SHARE_DRAWN)):
        if climb.has_time():
            climb.visit(setup)
    while climb.visited and climb.haul.tried < batch.examples and climb.has_time():
        climb.step()
    if climb.failure:
        climb.simplify()
        rank, setup, case = climb.failure
        climb.haul.best = rank, refutation(batch.claim, setup, case, 1, _INTERVAL_BITS)
    return climb.haul


class _Climb:
    """Keeps, for each inequality of the claim, the setup that came nearest to breaking it."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self.haul, self.random = batch, Haul(), random.Random(batch.seed)
        self.leaders: dict[Site, tuple[Any, Setup]] = {}
        self.visited: list[Setup] = []
        self.relevant: list[Setup] = []
        self.failure: tuple[Rank, Setup, Case] | None = None

    def has_time(self) -> bool:
        return self.batch.deadline is None or time.time() < self.batch.deadline

    def step(self) -> None:
        """Visit a neighbour of the failure, of a leader, or of a setup that at least applied."""
        parents = [setup for _, setup in self.leaders.values()]
        if self.failure:
            parents = [self.failure[1]]
        elif not parents or self.random.randrange(4) == 0:
            parents = self.relevant or self.visited
        setup = parent = self.random.choice(parents)
        for _ in range(self.random.choice((1, 1, 2, 3))):
            setup = self.random.choice(edits(setup, any_rule=not self.batch.claim.tiebreak))()
        # Ties and boundaries thin out as the numbers grow.
        most = max(complexity(parent), _COMPLEXITY_PER_ACTION * self.batch.n)
        self.visit(setup if complexity(setup) <= most else self.random.choice(self.visited))

    def simplify(self) -> None:
        """Take edits that lower the failure's rank, until none does."""
        settled = None
        while self.failure and self.failure[0] != settled:
            settled, setup, _ = self.failure
            for edit in edits(setup, any_rule=not self.batch.claim.tiebreak):
                self.visit(edit())

    def visit(self, setup: Setup) -> None:
        # A function's remembered answers belong to the run that this setup was edited from.
        setup = replace(setup, tiebreak=read_tiebreak(setup.tiebreak))
        tally, haul = Tally(self.batch.claim, margins={}), self.haul
        haul.tried += 1
        if (key := _fingerprint(setup)) in haul.seen:
            return
        examine(RunWorld(setup, _INTERVAL_BITS), [tally])
        self.visited.append(setup)
        self.relevant += [setup] * bool(tally.checked)
        haul.seen[key] = not tally.unmet, tally.checked
        haul.stuck = haul.stuck or (str(tally.stuck) if tally.stuck else None)
        if case := tally.failure:
            rank = self.batch.n, int(case.now.t()) if case.now else 0, complexity(setup)
            if self.failure is None or rank < self.failure[0]:
                self.failure = rank, setup, case
            return
        for site, (margin, comparison) in (tally.margins or {}).items():
            if site not in self.leaders or margin <= self.leaders[site][0]:
                self.leaders[site] = margin, setup
            if haul.nearest is None or margin < haul.nearest[0]:
                left, right = (brief(at_start(side.value)) for side in comparison.args)
                stated = f" {comparison.op} ".join(map(text, comparison.args))
                call = {"comparison": stated, "left": left, "right": right, "setup": str(setup)}
                haul.nearest = margin, call


def _fingerprint(setup: Setup) -> bytes:
    # A longer run of the same setup repeats a shorter one's cases, unless η depends on T.
    horizon = setup.T if setup.eta == ROOT_OF_HORIZON else None
    parts = setup.game.spec, setup.algo, setup.start, setup.start2, setup.eta, setup.tiebreak
    return hashlib.blake2b(repr((parts, horizon)).encode(), digest_size=8).digest()


def _drawn(batch: Batch, count: int) -> list[Setup]:
    setups = []

    @hypothesis.seed(batch.seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=count,
        phases=[hypothesis.Phase.generate],
        derandomize=False,
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(_setups(batch.claim, batch.n, batch.T))
    def collect(setup: Setup) -> None:
        setups.append(setup)

    # Hypothesis keeps a cache on disk, which must not land in the user's folder.
    with tempfile.TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)
        try:
            collect()
        finally:
            set_hypothesis_home_dir(None)
    return setups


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
    algo = draw(st.sampled_from(_drawn_algorithms(claim)))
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


def _drawn_algorithms(claim: Claim) -> list[str]:
    # Only an exact run can be certified, so mwu is drawn just when nothing else is allowed.
    return [algo for algo in claim.algo if algo != "mwu"] or list(claim.algo)


def never_drawn(claim: Claim) -> list[str]:
    """The kinds of run that the claim covers and a hunt does not try."""
    if claim.on == "game":
        return []
    drawn = _drawn_algorithms(claim)
    kinds = [algo for algo in claim.algo if algo not in drawn]
    if claim.eta == "any" and set(claim.algo) != {"fp"}:
        kinds.append("η = 1/√t")
    return kinds
