"""The solver's own definitions allow real values, and from a real round no others."""

from fractions import Fraction

import pytest

import exactplay as ep
from exactplay.checking.tables.rows import RunPoint
from exactplay.checking.tables.setting import RunWorld
from exactplay.dynamics.tiebreak import FIXED_RULES
from exactplay.hunting.draws import Dealer
from exactplay.language.terms import Term, made, term
from exactplay.language.vectors import operand, wrapped
from exactplay.numbers.text import approximate
from exactplay.record.evaluate import Evaluation
from exactplay.solver.queries import PRODUCT_FACTS, SQUARE_FACTS, Effort, Query
from exactplay.solver.unknowns import unknown_of, variable, variables
from exactplay.support.z3_process import Z3
from exactplay.symbolic.points import arbitrary, opening
from exactplay.symbolic.world import SymbolicWorld

NAMES = [
    "x",
    "x2",
    "y",
    "y2",
    "played",
    "played2",
    "t",
    "regret",
    "row_regret",
    "column_regret",
    "gap",
]


def same(ours, real):
    """The solver's number or vector equals the engine's."""
    return wrapped(ours) == wrapped(operand(real))


def pinned_world(claim, draft):
    world = SymbolicWorld(claim, draft.frame)
    known = [*zip(world.values, draft.values, strict=True), (world.eta, draft.eta)]
    for unknowns, values in zip(
        [*world.starts, *world.duals], [*draft.starts, *draft.duals], strict=False
    ):
        known += zip(unknowns, values, strict=True)
    fixed = {
        unknown_of(u): term(v * draft.eta)
        for u, v in zip(world.unknowns, draft.values, strict=True)
    }
    fixed |= {
        unknown_of(u): term(v)
        for u, v in known
        if u._node.op == "input" and unknown_of(u) not in fixed
    }
    return world, fixed


def drafts(claim, count):
    dealer = Dealer(claim, claim.rules[0].name + str(claim.games))
    found = (dealer.draft(dealer.frame(3), 30, narrower=False) for _ in range(10 * count))
    return [draft for draft in found if not isinstance(draft.eta, str)][:count]


def point_at(world, t):
    point = RunPoint(world, world.chain(), 0)
    for _ in range(t):
        point = point.following()
    return point


def status(formulas, fixed):
    query = Query(formulas, fixed)
    answer = query.linearly(40, Effort.PRODUCTS)
    return query.exactly(40) if answer == "sat" and not query.is_faithful() else answer


@pytest.mark.parametrize(
    ("algo", "options"),
    [
        *(("fp", {"tiebreak": rule}) for rule in FIXED_RULES),
        ("fp", {"games": "zero-sum", "tiebreak": "stay", "alternate": True, "dual": "any"}),
        ("ofp", {"games": "any", "tiebreak": "last"}),
        ("gd", {}),
        ("gd", {"games": "zero-sum", "dual": "any"}),
        ("opgd", {"games": "skew"}),
        ("eg", {"games": "skew"}),
        ("prm+", {"games": "skew"}),
    ],
    ids=str,
)
def test_the_first_rounds_are_the_engines_and_later_ones_are_allowed(algo, options):
    claim = ep.claim("c", algo=algo, **options)(bool)
    for draft in drafts(claim, 1 if algo in ("opgd", "eg") else 3):
        (world, fixed), run = pinned_world(claim, draft), RunWorld(draft.setup(), 256)
        names = (
            NAMES
            + ["energy", "energy2"] * bool(world.response)
            + [f"memory{who}:{q}" for q in draft.frame.rule.memory for who in ("", "2")]
        )
        ours, real = opening(world).following(), point_at(run, 1)
        first = ep.all_of(
            same(ours.read(name), real[name][0]) for name in [*names, "boundary_rounds"]
        )
        assert status([world.starts_properly, first], fixed) == "sat"
        assert status([world.starts_properly, ~first], fixed) == "unsat"
        # From any real round, the step that the engine takes is the only one allowed.
        ours, real = arbitrary(world, "now"), point_at(run, 5)
        now = ep.all_of(same(ours.read(name), real[name][0]) for name in names)
        after = ep.all_of(same(ours.following().read(n), real.following()[n][0]) for n in names)
        assert status([now, after], fixed) == "sat"
        assert status([now, ~after], fixed) == "unsat"


def test_real_exponentials_and_softmaxes_are_allowed():
    slack = Fraction(1, 10**6)

    def near(ours, real):
        return abs(ours - Fraction(approximate(Evaluation()(real._node)))) <= slack

    scores = [[0, 1, -2], [Fraction(1, 3), 1, 1]]
    unknown = [variables(f"y{i}", 3) for i in range(2)]
    formulas = []
    for ours, real in zip(unknown, scores, strict=True):
        formulas += map(
            near, [*ep.softmax(ours), *ep.exp(ours)], [*ep.softmax(real), *ep.exp(real)]
        )
        formulas.append(
            near(Term(made("level", ours._node, data="softmax")), ep.log(ep.total(ep.exp(real))))
        )
        formulas += [ours == real, near(ep.sqrt(ours[1] + 1), ep.sqrt(real[1] + 1))]
    assert Query(formulas).exactly(10) == "sat"


def test_division_and_floors_are_pythons():
    u, v = variable("u"), variable("v")
    for a, b in [(7, 2), (-7, 2), (7, -2), (-6, -3), (Fraction(1, 2), 3)]:
        right = (u / v == Fraction(a) / b) & (u // v == a // b) & (u % v == a % b)
        fixed = {unknown_of(u): term(a), unknown_of(v): term(b)}
        assert (status([right], fixed), status([~right], fixed)) == ("sat", "unsat")


def test_the_facts_about_products_are_true():
    for facts, v in ((PRODUCT_FACTS, "v"), (SQUARE_FACTS, "u")):
        for fact in facts:
            formula = fact.format(u="u", v=v, m=f"(* u {v})")
            text = (
                f"(declare-const u Real)(declare-const v Real)(assert (not {formula}))(check-sat)"
            )
            assert Z3().ask(text, 5).strip() == "unsat"


def test_every_product_that_is_found_is_true_of_the_reals():
    u, v, w = variable("u"), variable("v", positive=True), variable("w")
    query = Query(
        [u * u + w * w < 2 * u * w + v, u * v > w * v, (u - 1) * (w + 2) < v * v, u / v > 3]
    )
    query.linearly(5, Effort.NEW_PRODUCTS)
    assert query.multiplied > 5
    declarations = query.text(linear=False).partition("(assert")[0]
    for lemma in query._lemmas:
        positive = f"(assert (> v.{query.translator.number(unknown_of(v))} 0))"
        text = f"{declarations}{positive}(assert (not {lemma[8:-1]}))(check-sat)"
        assert Z3().ask(text, 5).strip() == "unsat", lemma
