"""Checking claims on one run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from exactplay.checking.comparators import Trials
from exactplay.checking.examine import examine
from exactplay.checking.hypotheses import unmet_hypothesis
from exactplay.checking.quick import Habits
from exactplay.checking.tables.setting import COMPARATORS, Comparators, RunWorld
from exactplay.checking.tally import Tally
from exactplay.checking.witness import refutation
from exactplay.claims.claim import Claim
from exactplay.claims.result import Result, Results
from exactplay.claims.scope import unmet_kind
from exactplay.claims.suite import ClaimRef, SuiteRef, find_claims, load_suite, suite_names
from exactplay.dynamics.run import Run, as_run
from exactplay.dynamics.setup import Setup
from exactplay.numbers.interval import Imprecise
from exactplay.rules.catalogue import read_rule
from exactplay.rules.rule import Rule
from exactplay.support.deadline import NEVER, Deadline, OutOfTime, Timeout
from exactplay.support.limits import FIRST_BITS, MOST_BITS

# An equality between inexact values never settles, so precision that gets no further is given up.
_RETRIES = 1
# Of the verdicts for several comparators, the first of these counts.
_WEIGHTS = ("undecided", "held", "untested", "not-applicable")
Progress = Callable[[float, float], None]


def check(
    subject: object,
    claims: ClaimRef | Sequence[ClaimRef] | None = None,
    *,
    printed: bool = False,
    suite: SuiteRef = None,
    progress: Progress | None = None,
    timeout: Timeout = None,
    **setup: object,
) -> Results:
    """Examine every step and phase of a run, or of a game with `run`'s options.

    Without `claims`, that is every claim of the suite about the run's rule, and if the paper's
    suite says little of this run, the classics that apply to it;
    `printed` adds the forms that the paper prints. Without `algo`, a `suite` whose claims are
    all about one rule is examined on a run of that rule.

    >>> check("rps:3", "fp-tournament.printed")[0].witness.t
    4
    """
    deadline, suite = Deadline.after(timeout), suite and load_suite(suite)
    if suite and not isinstance(subject, Run) and setup.get("algo") is None:
        setup["algo"] = shared_rule(claims, suite)
    followed = as_run(subject, setup)
    chosen = select(followed.setup.rule, claims, printed, suite)
    if not claims and suite is None:
        chosen += _from_other_suites(followed.setup, chosen)
    finite = [claim for claim in chosen if claim.finite]
    found = dict(zip(finite, _on_run(followed.setup, finite, progress, deadline), strict=True))
    return Results(found.get(claim) or _beyond_runs(claim, followed.setup) for claim in chosen)


def select(
    rule: Rule, claims: ClaimRef | Sequence[ClaimRef] | None, printed: bool, suite: SuiteRef
) -> list[Claim]:
    """The claims that `check` examines."""
    if not claims:
        everything = load_suite(suite).claims
        on_runs = _about_runs(everything)
        about = [c for c in everything if c.on == "game" or (c in on_runs and _concerns(c, rule))]
        return [claim for claim in about if printed or not claim.printed]
    # A suite's file is loaded once: a second load would make twins of its claims.
    suite = load_suite(suite) if printed else suite
    chosen = find_claims(claims, suite)
    if printed:
        forms = {f"{claim.id}.printed" for claim in chosen}
        chosen += [claim for claim in load_suite(suite).claims if claim.id in forms]
    return list(dict.fromkeys(chosen))


def shared_rule(claims: ClaimRef | Sequence[ClaimRef] | None, suite: SuiteRef) -> Rule | None:
    """A rule that all the claims are about, unless one of them is about the default rule."""
    about_runs = _about_runs(find_claims(claims, suite) if claims else load_suite(suite).claims)
    if not about_runs or any(_concerns(claim, read_rule(None)) for claim in about_runs):
        return None
    shared = (r for r in about_runs[0].rules if all(_concerns(claim, r) for claim in about_runs))
    return next(shared, None)


def about_other_rules(rule: Rule, suite: SuiteRef) -> list[Claim]:
    """The claims of a suite that `check` leaves out of a run of this rule."""
    return [claim for claim in _about_runs(load_suite(suite).claims) if not _concerns(claim, rule)]


def _about_runs(claims: Sequence[Claim]) -> list[Claim]:
    return [claim for claim in claims if claim.on not in ("game", "identity")]


def _from_other_suites(setup: Setup, chosen: Sequence[Claim]) -> list[Claim]:
    """Where most of the default suite does not apply, the standing claims of the others that do."""
    fitting = [unmet_kind(claim, setup) is None for claim in chosen if claim.on != "game"]
    if 2 * sum(fitting) > len(fitting):
        return []
    others = [claim for name in suite_names() for claim in load_suite(name).claims]
    standing = [c for c in others if c.finite and not c.printed and c.expect != "refuted"]
    return [claim for claim in standing if unmet_kind(claim, setup) is None]


def _concerns(claim: Claim, rule: Rule) -> bool:
    return any(ours.is_same(rule) for ours in claim.rules)


def _on_run(
    setup: Setup,
    claims: Sequence[Claim],
    progress: Progress | None = None,
    deadline: Deadline = NEVER,
) -> list[Result]:
    results, reads = _examined(setup, dict.fromkeys(claims), (), progress, deadline)
    if reads.isdisjoint(COMPARATORS):
        return results
    return [
        one
        if one.verdict == "refuted"
        else _for_each_comparator(one.claim, setup, progress, deadline)
        for one in results
    ]


def _for_each_comparator(
    claim: Claim, setup: Setup, progress: Progress | None, deadline: Deadline
) -> Result:
    trials, habits, results = Trials(claim, setup), Habits(), []
    for comparators in trials:
        (result,), reads = _examined(setup, {claim: habits}, comparators, progress, deadline)
        if result.verdict == "refuted" or (result.verdict == "undecided" and not deadline.left):
            return result
        results.append(result)
        trials.reads |= reads
    result = min(results, key=lambda one: (_WEIGHTS.index(one.verdict), -one.checked))
    # A comparator that was not tried may meet a hypothesis or a premise that these do not.
    if result.verdict in ("untested", "not-applicable") and trials.words:
        return replace(result, verdict="untested", note=f"{result.note}; {trials.words}")
    return replace(result, note=trials.words) if result.verdict == "held" else result


def _examined(
    setup: Setup,
    claims: Mapping[Claim, Habits | None],
    comparators: Comparators,
    progress: Progress | None,
    deadline: Deadline = NEVER,
) -> tuple[list[Result], set[str]]:
    """The verdicts, at whatever precision they need; and the names that the claims read."""

    def watcher(t: int, _: object) -> None:
        if progress:
            progress(t, setup.T)
        # The other claims may use up the time that it takes to confirm a failure.
        for tally in tallies:
            if tally.failure and tally.claim not in confirmed:
                confirmed[tally.claim] = _verdict_of(tally, world, deadline)

    bits, reads = 0 if setup.is_exact else FIRST_BITS, set[str]()
    results, confirmed = dict[Claim, Result](), dict[Claim, Result]()
    is_watched = progress or deadline != NEVER
    pending = list(claims)
    reached: dict[Claim, list[int]] = {claim: [] for claim in claims}
    while pending:
        tallies = [Tally(claim, habits=claims[claim] or Habits()) for claim in pending]
        world = RunWorld(setup, bits, comparators=comparators)
        try:
            deadline.run(partial(examine, world, tallies, watcher if is_watched else None))
        except OutOfTime as error:
            for tally in tallies:
                if tally.open and not (tally.claim.on == "game" and tally.checked):
                    tally.stuck = OutOfTime(f"{error}, after {tally.checked:,} cases that held")
        pending, reads, finer = [], reads | world.reads, bits
        for tally in tallies:
            results[tally.claim] = confirmed.get(tally.claim) or _verdict_of(tally, world, deadline)
            past = reached[tally.claim]
            if isinstance(tally.stuck, Imprecise) and 0 < bits < MOST_BITS:
                past.append(max(tally.stuck.t, tally.checked))
                pending += [tally.claim] * (past.count(past[-1]) <= _RETRIES)
                finer = max(finer, tally.stuck.finer(bits, setup.T))
        bits = finer
    return [results[claim] for claim in claims], reads


def check_one(claim: Claim, setup: Setup, comparators: Comparators = ()) -> Result:
    """The verdict on one finite claim; with `comparators`, for those alone."""
    return (
        _examined(setup, {claim: None}, comparators, None)[0]
        if comparators
        else _on_run(setup, [claim])
    )[0]


def needs_proof(claim: Claim) -> Result:
    """The verdict that any number of runs leaves on a claim that is not finite."""
    return Result(claim, "undecided", note="no finite run decides it; use `prove`")


def _verdict_of(tally: Tally, world: RunWorld, deadline: Deadline) -> Result:
    claim = tally.claim
    if tally.unmet:
        return Result(claim, "not-applicable", note=f"needs {tally.unmet}")
    if tally.failure:
        return refutation(
            claim,
            world.setup,
            tally.failure,
            tally.checked,
            world.bits,
            world.comparators,
            deadline,
        )
    if tally.stuck:
        return Result(claim, "undecided", tally.checked, note=str(tally.stuck))
    if not tally.checked:
        return Result(claim, "untested", note="its condition never came up")
    return Result(claim, "held", tally.checked)


def _beyond_runs(claim: Claim, setup: Setup) -> Result:
    unmet = None
    if claim.on == "loop" and setup.is_exact:
        unmet = unmet_hypothesis(claim, RunWorld(setup))
    elif claim.on != "identity":
        unmet = unmet_kind(claim, setup)
    if unmet:
        return Result(claim, "not-applicable", note=f"needs {unmet}")
    return needs_proof(claim)
