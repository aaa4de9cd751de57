"""Format 3: facts about whole vectors, against the same sums written out on a run."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import exactplay as ep
from exactplay.certificates.verifier.arithmetic import Refused, Rejected
from exactplay.certificates.verifier.certificate import establish

STORED = Path(__file__).parents[1] / "data" / "certificates" / "v3-vectors.json"
RUN = ep.run("rps:1,2,3", algo="gd", eta=2, start="1/2,1/3,1/6", T=40)
A, (x, y) = RUN.setup.game.A, zip(*((step.x, step.y) for step in RUN.steps()), strict=True)


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def establish_that(expression, value):
    certificate, text = json.loads(STORED.read_text(encoding="utf-8")), str(Fraction(value))
    fact = {"left": expression, "right": text, "left_value": text, "right_value": text}
    certificate["facts"].append(fact | {"role": "result", "relation": "=="})
    return establish(certificate)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("dot(x[0], y[40])", dot(x[0], y[40])),
        ("dot(a, start)", dot((1, 2, 3), x[0])),
        ("dot(A[2], x[0])", dot(A[1], x[0])),
        ("payoffs(x[0] - x[7])[3]", dot(A[2], x[0]) - dot(A[2], x[7])),
        ("(2*y[9] + 1)[2]", 2 * y[9][1] + 1),
        ("(-y[9])[1]", -y[9][0]),
        ("max(y[40]*b)", max(v * 2 * a for v, a in zip(y[40], (1, 2, 3), strict=True))),
        ("sum_before(40, y[r])[2]", sum(v[1] for v in y[:40])),
        ("sum_before(40, y[r]*y[r])[2]", sum(v[1] ** 2 for v in y[:40])),
        ("sum_before(40, dot(x[r], y[r + 1]))", sum(map(dot, x[:40], y[1:]))),
        ("max_before(40, y[r])[3]", max(v[2] for v in y[:40])),
        ("min_before(40, y[r])[1]", min(v[0] for v in y[:40])),
        # An empty sum has the shape of what it would add.
        ("sum_before(0, x[r])[1]", 0),
        ("dot(sum_before(0, x[r]), start)", 0),
        ("sum(sum_before(0, x[r]) + 1)", 3),
        ("sum_before(0, 1/r)", 0),
        ("sum_before(0, x[r - 1][1])", 0),
    ],
)
def test_a_fact_is_accepted_with_its_value_and_with_no_other(expression, value):
    establish_that(expression, value)
    with pytest.raises(Rejected):
        establish_that(expression, value + 1)


@pytest.mark.parametrize(
    "expression",
    ["x[1]", "dot(x[1], 2)", "dot(x[1], [1, 2])", "payoffs([1, 2])[1]", "(x[1] + 1)[4]"],
)
def test_a_vector_that_does_not_fit_is_refused(expression):
    with pytest.raises(Refused):
        establish_that(expression, 0)
