"""Each fold has a rule for each kind of node, and all of them give a tree one meaning."""

import ast
from fractions import Fraction
from random import Random

import pytest

import exactplay as ep
from exactplay.certificates.verifier.expressions import Evaluator
from exactplay.claims.claim import view_of
from exactplay.claims.predicates import record
from exactplay.claims.stage import Stage
from exactplay.language.calling import UserFunction
from exactplay.language.terms import Term, term
from exactplay.record.compile import Code, Target, compiled
from exactplay.record.evaluate import Evaluation
from exactplay.record.tree import OPS, Length, Slot, Substitution, given, nodes
from exactplay.record.write import Data, Latex, Plain, text
from exactplay.report.formula import is_plain
from exactplay.rules.catalogue import read_rule
from exactplay.solver.entries import Translator
from exactplay.solver.queries import Query
from exactplay.solver.unknowns import variables


@pytest.mark.parametrize("fold", [Evaluation, Code, Translator, Data, Plain, Latex])
def test_each_fold_has_a_rule_for_each_kind_of_node(fold):
    assert fold.rules.keys() == OPS.keys()


def random_number(random, vectors):
    numbers, truths = [vectors[0][0], vectors[1][2], term(Fraction(-2, 3))], []
    for _ in range(6):
        (a, b), (u, v) = random.choices(numbers, k=2), random.choices(vectors, k=2)
        truths.append(random.choice([a < b, a == b, a >= 0, ep.is_integer(a)]))
        p, q = random.choices(truths, k=2)
        p = random.choice([p, p & q, p | ~q, ep.implies(p, q)])
        made = [u - v, 2 * u + 1, -u / 2, abs(u), ep.positive(u), ep.project(u), ep.where(p, u, v)]
        vectors = [*vectors, random.choice([*made, ep.Vector([a, b, 1])])]
        made = [
            a - (b - 1),
            -(a**2),
            a // 2,
            ep.dot(u, [1, -1, 2]),
            ep.maximum(u),
            ep.minimum(v, a),
        ]
        numbers.append(random.choice([*made, ep.total(u), ep.where(p, a, b), vectors[-1][1]]))
    return ep.total(numbers[3:])._node


class Verifier(Evaluator):
    def __init__(self, inputs):
        super().__init__(20, lambda *_: None)
        self.inputs = inputs

    def named(self, name, indices):
        return self.inputs[name][int(indices[0]) - 1] if indices else self.inputs[name]


@pytest.mark.parametrize("seed", range(40))
def test_the_folds_agree(seed):
    random = Random(seed)
    inputs = {name: [Fraction(random.randint(-6, 6), 2) for _ in range(3)] for name in "uv"}
    node = random_number(random, [ep.Vector(given(Slot(name), Length(3))) for name in inputs])
    value = Evaluation(lambda _, leaf: inputs[leaf.data.name])(node)
    target = Target(lambda code, leaf: code.constant(inputs[leaf.data.name]), "", "")
    assert compiled([node], target)()() == value
    assert Verifier(inputs).value(ast.parse(Data()(node).text, mode="eval").body) == value
    unknowns = {name: variables(name, 3) for name in inputs}
    said = Term(Substitution(lambda _, leaf: unknowns[leaf.data.name]._node)(node))
    pins = [unknowns[name] == inputs[name] for name in inputs]
    assert Query([*pins, said != value]).exactly(20) == "unsat"
    assert is_plain(Latex("E")(node).text)


def recorded(predicate, n, algo="gd"):
    stage = Stage((n, n), read_rule(algo), (), True, True)
    return record(UserFunction(predicate), view_of("step", stage))


def short_steps(s):
    move, push, before = s.next.x - s.x, s.step(s.x), s.x - s.memory.prev
    return ep.dot(move, move) <= 2 * ep.dot(push, push) + ep.dot(before, before) / 2


@ep.rule(memory={"prev": lambda me: me.start})
def momentum(me):
    x, me.prev = ep.project(me.x + me.eta * me.payoff + (me.x - me.prev) / 2), me.x
    return x


@pytest.mark.parametrize("n", [3, 200])
def test_a_comparison_reads_as_it_was_written_at_any_size(n):
    said = recorded(short_steps, n, momentum)
    assert text(said.says) == "‖x[t + 1] − x[t]‖² ≤ 2‖ηA·x[t]‖² + ‖x[t] − prev[t]‖²/2"
    assert len([*nodes(said.says)]) < 20 and said.sized_at is None
    assert momentum.program(n, n).sized_at is None


def test_a_witness_names_its_rounds():
    too_short = ep.claim("c", algo=momentum)(lambda s: ~short_steps(s))
    result = ep.check("rps:4", too_short, algo=momentum, eta="1/5")[0]
    assert "‖x[2] − x[1]‖² > 2‖ηA·x[1]‖² + ‖x[1] − prev[1]‖²/2" in str(result)


@pytest.mark.parametrize(
    "predicate",
    [lambda s: s.y[0] >= 0, lambda s: s.t < s.n, lambda s, i: s.t > i, lambda s: s.action == 0],
)
def test_a_record_knows_when_it_is_for_one_size(predicate):
    assert recorded(predicate, 3).sized_at is not None


@pytest.mark.parametrize(
    ("number", "latex"),
    [
        (lambda s: s.y[0] - s.next.y[1], "y^{t}_{1} - y^{t + 1}_{2}"),
        (lambda s: s.a[0] - (s.a[1] - s.a[2]), r"a_{1} - \left( a_{2} - a_{3} \right)"),
        (lambda s: s.a[0] - sum(s.a[1:]), r"a_{1} - \left( a_{2} + a_{3} \right)"),
        (lambda s: s.y[1] ** 2, r"\left( y^{t}_{2} \right)^{2}"),
        (lambda s: s.b[0] ** 2, r"\left( \eta a_{1} \right)^{2}"),
        (lambda s: term(-2) ** 2 * 3, r"\left( -2 \right)^{2} \cdot 3"),
        (lambda s: 2 * s.played[0], r"2 \, \left( \sum_{s<t} x^{s}_{1} \right)"),
        (lambda s: s.energy // 2, r"\left\lfloor \frac{\Psi(y^{t})}{2} \right\rfloor"),
        (lambda s: max(abs(s.y2[0]), s.eta), r"\max(\left| \tilde{y}^{t}_{1} \right|, \eta)"),
        (lambda s: s.regret_with(eta="1/sqrt(T)"), r"\mathrm{Reg}_{\eta = 1/\sqrt{T}}(t)"),
        (lambda s: s.boundary_rounds, r"\text{boundary rounds}(t)"),
        (lambda s: ep.dot(s.x, s.step(s.x2)), r"\langle x^{t}, \eta \, A \tilde{x}^{t} \rangle"),
        (lambda s: s.sum(lambda r: r.A[0][1] * r.t), r"\sum_{r<t} A_{1,2} \, r"),
    ],
)
def test_latex_keeps_the_meaning(number, latex):
    written = Latex(r"\Psi")(recorded(lambda s: number(s) >= 1, 3).says).text
    assert written == rf"{latex} \ge 1" and is_plain(written)
