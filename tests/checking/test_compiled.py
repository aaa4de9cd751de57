"""Compiled code on tables of rounds says what the predicate says, one round at a time."""

from functools import partial
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

import exactplay as ep
from exactplay.checking.examine import examine
from exactplay.checking.hypotheses import unmet_hypothesis
from exactplay.checking.margins import Margins
from exactplay.checking.quick import ASK, HOLDS, SILENT, Habits, Shortcut
from exactplay.checking.tables.rows import RunPoint
from exactplay.checking.tables.setting import RunWorld
from exactplay.checking.tables.sheet import PhaseSheet, Sheet
from exactplay.checking.tally import Tally
from exactplay.claims.scope import unmet_kind
from exactplay.claims.suite import load_suite
from exactplay.dynamics.rounds import opens_phase
from exactplay.hunting.draws import Dealer, sizes_of

DATA = Path(__file__).parents[1] / "data"
SUITES = [None, "classics", DATA / "false_lemmas.py", DATA / "true_lemmas.py"]
CLAIMS = [claim for suite in SUITES for claim in load_suite(suite).claims if claim.finite]
ANY_RUN = {"games": "any", "alternate": "any", "dual": "any"}


def drafts(claim, count, T):
    dealer, sizes = Dealer(claim, f"compiled/{claim.id}/{claim.algo}"), sizes_of(claim)[:3]
    return [dealer.draft(dealer.frame(sizes[i % len(sizes)]), T) for i in range(count)]


def first_sheet(world, rounds):
    links = [world.chain()]
    while links[-1].segment.end < rounds:
        links.append(links[-1].following())
    counts = [min(link.segment.length, rounds - link.segment.t) for link in links]
    return Sheet(world, links, counts)


@pytest.mark.parametrize("algo", ["fp", "gd", "pgd", "ofp", "ogd"])
@pytest.mark.parametrize("runs", [{"games": "skew"}, {"games": "any"}, ANY_RUN], ids=str)
def test_tuned_columns_are_those_of_each_round(algo, runs):
    names = ["t", "regret", "row_regret", "column_regret", "boundary_rounds", "payoffs:x2"]
    names += [name + who for name in ("x", "y", "played", "action") for who in ("", "2")]
    for draft in drafts(ep.claim("c", algo=algo, **runs)(lambda s: True), 12, 14):
        sheet = first_sheet(RunWorld(draft.quick_setup()), draft.T + 1)
        plain = first_sheet(RunWorld(draft.setup()), draft.T + 1)
        wanted = names + ["energy", "energy2"] * bool(sheet.world.setup.response)
        for name in wanted:
            rounds = [plain.point(row)[name][0] for row in range(draft.T + 1)]
            assert list(sheet[name]) == rounds, (name, draft.setup())


def outcome(claim, setup, **options):
    tally = Tally(claim, **options)
    examine(RunWorld(setup, 192), [tally], drawn="margins" in options)
    return tally.unmet, tally.checked, tally.failure and tally.failure.through, bool(tally.stuck)


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_a_drawn_setup_gets_the_verdict_of_the_predicate_alone(claim):
    drawn = [draft for draft in drafts(claim, 6, 30) if draft.setup().is_exact]
    assert all(unmet_kind(claim, draft.setup()) is None for draft in drawn)
    quick = [outcome(claim, draft.quick_setup(), margins=Margins(0)) for draft in drawn]
    assert quick == [outcome(claim, draft.setup(), wary=True) for draft in drawn]


def random_predicate(seed):
    """Guards, shared parts, sums and divisions, thrown together."""

    def predicate(s):
        random = Random(seed)
        numbers = [*s.y, *s.next.y2, *s.x, s.t, s.regret, s.A[0][1], s.start[0], s.next.energy]
        numbers += [*s.payoffs(s.played2), s.sum(lambda r: r.x[0] * r.next.y[1]), 0 * s.t + 2]
        numbers += [s.y[s.action or 0], s.max(lambda r: r.y[0])] if seed % 2 else []
        vectors, truths = [s.x, s.next.y, s.payoffs(s.x2), s.sum(lambda r: r.x * r.t)], []
        for _ in range(14):
            a, b, c = (random.choice(numbers) for _ in range(3))
            truths.append(random.choice([a < b, a <= b, a == b, a != b, a >= 0, a - b > c]))
            p, q, r = (random.choice(truths) for _ in range(3))
            made = [a + b + c, a - b, a * b, a / 3, a**2, abs(a), -a, ep.where(p, a, b), a // 2]
            u, v = random.choice(vectors), random.choice(vectors)
            vectors.append(random.choice([u + a * v, u * v, abs(u), ep.where(p, u, ep.project(v))]))
            made += [ep.dot(u, v), max(u), ep.positive(v)[1]]
            numbers.append(random.choice([*made, ep.maximum(a, b), ep.minimum(a, b, c)]))
            joined = [ep.all_of(p, q, r), ep.any_of(p, q), ep.implies(p, q), ep.not_(p)]
            joined += [ep.implies(b != 0, lambda a=a, b=b, c=c: a / b <= c)]
            truths.append(random.choice(joined))
        return random.choice([ep.all_of, ep.any_of, ep.implies])(truths[-1], truths[-3])

    return predicate


def test_random_predicates_give_the_same_answer_in_each_round():
    seen = []
    for seed in range(60):
        claim = ep.claim(str(seed), algo=("fp", "gd"), **ANY_RUN)(random_predicate(seed))
        (draft,) = drafts(claim, 1, 9)
        world, margins = RunWorld(draft.setup(), kind=claim.kind), Margins(0) if seed % 3 else None
        sheet, shortcut = first_sheet(world, draft.T + 2), Shortcut(claim, world, Habits(), margins)
        for row, answer in enumerate(shortcut.over(sheet, 1, draft.T + 1), 1):
            place = sheet.point(row)
            fresh = RunPoint(RunWorld(draft.setup()), place.link, place.now.k)
            said = Tally(claim).ask(fresh.world, fresh)
            expected = (HOLDS if said.counts else SILENT) if said.holds else ASK
            # Without margins, a case is compiled only once it has come up a few times.
            assert answer == expected or (answer == ASK and margins is None), seed
            seen.append(answer)
    assert min(map(seen.count, (ASK, SILENT, HOLDS))) > 25


def test_compiled_code_tells_a_search_what_it_reads():
    # A search merges branches that differ only in what was never read, here t.
    claim = ep.claim("late")(lambda s: s.t < 40 if s.energy > 3 else True)
    assert ep.check_every_tiebreak("rps:3", claim, T=60).verdict == "refuted"
    world = RunWorld(ep.run("rps:3", T=60).setup)
    Shortcut(claim, world, Habits(), Margins(0)).over(first_sheet(world, 60).point(59), 0, 1)
    assert "t" in world.reads


@pytest.mark.parametrize(
    "decide", [partial(ep.hunt, examples=30), lambda c: ep.check("rps:3", c)[0]]
)
def test_a_variable_changed_between_two_calls_counts(decide):
    limits = SimpleNamespace(t=0)
    claim = ep.claim("c")(lambda s: s.t != limits.t)
    assert decide(claim).verdict == "held"
    limits.t = 900
    assert decide(claim).verdict == "refuted"


def test_two_families_may_give_a_parameter_one_name():
    def says(value, scale):
        family = lambda p: [[scale * p, 0], [0, 1]]  # noqa: E731
        total = lambda s: s.sum(lambda r: r.parameters.p) == value * s.t  # noqa: E731
        return ep.claim(f"scale-{scale}", games=family)(total)

    results = ep.check([[6, 0], [0, 1]], [says(3, 2), says(2, 3)], T=40, tiebreak="last")
    assert [result.verdict for result in results] == ["held", "held"]


def test_an_error_in_a_later_round_does_not_hide_a_failure():
    @ep.rule
    def brittle(me):
        return ep.best_response(me.y + 0 * (1 // (me.t - 9)))

    claim = ep.claim("early", algo=brittle)(lambda s: s.t != 5)
    run = ep.run("rps:3", algo=brittle, T=20)
    assert unmet_hypothesis(claim, RunWorld(run.setup)) is None
    assert outcome(claim, run.setup, margins=Margins(0))[2] == 6


@pytest.mark.parametrize("algo", ["fp", "gd"])
def test_a_sheet_of_phases_has_the_quantities_of_their_first_rounds(algo):
    names = ["t", "x", "y2", "action", "energy", "regret", "row_regret", "played2", "gap"]
    for draft in drafts(ep.claim("c", algo=algo, games="any")(lambda s: True), 8, 40):
        links = first_sheet(world := RunWorld(draft.setup()), draft.T).links
        openings = [link for link in links if opens_phase(link.stretch)]
        for name in [*names, "boundary_rounds"] if openings else ():
            expected = [RunPoint(world, link, 0)[name][0] for link in openings]
            assert PhaseSheet(world, openings)[name] == expected, name


def test_a_sum_tells_the_first_dual_from_that_of_its_round():
    def leads(s, r):
        return (1 if r.y[0] > r.t else 0) + (2 if s.dual[0] > r.t else 0)

    run = ep.run("rps:3", dual="4,9,0", T=4)
    rounds = [(step.y[0] > step.t) + 2 * (step.t < 4) for step in run.steps()]
    total = ep.claim("c", dual="any", since=4)(
        lambda s: s.sum(lambda r: leads(s, r)) == sum(rounds[:4])
    )
    assert len(set(rounds[:4])) > 1
    assert ep.check(run, total)[0].verdict == "held"


@pytest.mark.parametrize(
    "setup",
    [{"tiebreak": "tournament"}, {}, {"algo": "ofp"}, {"algo": "gd", "eta": "3/2"}],
    ids=str,
)
def test_one_bad_round_is_never_passed_wherever_a_sheet_begins_or_ends(setup):
    run = ep.run("rps:3", T=70, **setup)
    for bad in range(71):
        claim = ep.claim("c", algo=run.setup.rule, since=0)(lambda s, bad=bad: s.next.t != bad + 1)
        assert ep.check(run, claim)[0].witness.t == bad


def test_one_bad_window_of_phases_is_never_passed():
    run = ep.run("rps:3", T=900)
    for phase in list(run.phases())[:-2]:
        differs = lambda p, k=phase.k: p.window[1].end.t * (p.k - k) != 0  # noqa: E731
        claim = ep.claim("c", on="phase", window=lambda n: 2)(differs)
        assert ep.check(run, claim)[0].witness.t == phase.start.t


def test_a_hunt_that_skips_most_last_phases_still_refutes_by_one_that_never_ends():
    short = ep.claim("c", on="phase", games=lambda: [[1, 1], [0, 0]])(lambda p: p.length < 500)
    assert ep.hunt(short, examples=300).verdict == "refuted"
