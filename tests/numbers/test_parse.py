import random
import warnings
from decimal import Decimal
from fractions import Fraction as F

import gmpy2
import numpy
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactplay import InputError, InputNote, exact
from exactplay.numbers.parse import whole

pytestmark = pytest.mark.filterwarnings("error::exactplay.InputNote")


@pytest.mark.parametrize(
    "value",
    [
        *["-0.1", " −.1 ", "-1e-1", "-1E−1", "-2/20", "1 / -10", "-0.10000000000000000000"],
        *[-0.1, numpy.float32(-0.1), numpy.float64(-0.1), Decimal("-0.1"), F(-1, 10)],
        *[sympy.Rational(-1, 10), sympy.Float(-0.1), gmpy2.mpq(-1, 10)],
    ],
)
def test_decimals_are_exact(value):
    assert exact(value) == F(-1, 10)
    assert type(exact(value).numerator) is int


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        ("0.6666666666666666", F(2, 3)),
        ("0.666666666666667", F(2, 3)),
        ("0.333333333333333", F(1, 3)),
        ("1.000000000000000056e-01", F(1, 10)),
        ("-79.88481481481482", F(-215689, 2700)),
        (1 / 7, F(1, 7)),
        (sympy.Float(1 / 7), F(1, 7)),
    ],
)
def test_a_printed_double_is_its_simple_fraction(value, meant):
    with pytest.warns(InputNote, match=f"as {meant},.*--literal"):
        assert exact(value) == meant
    assert exact(value, literal=True) != meant


@pytest.mark.parametrize(
    "text",
    [
        "0.500000000000000001",
        "0.33333333333333",
        "0.3333333333333334",
        "0.333333333333333333333",
        "0.30000000000000004",
        "3.141592653589793",
        "100000000000000001",
        "3333333333333333/10000000000000000",
    ],
)
def test_other_long_numbers_stay_as_written(text):
    assert exact(text) == F(text)


@settings(max_examples=300)
@given(
    st.integers(-9999, 9999), st.integers(1, 999), st.sampled_from(["r", ".17g", ".18e", ".14e"])
)
def test_the_usual_prints_of_a_simple_fraction_are_recognised(top, bottom, style):
    text = repr(top / bottom) if style == "r" else format(top / bottom, style)
    with warnings.catch_warnings(action="ignore", category=InputNote):
        assert exact(text) == F(top, bottom)


def test_random_doubles_are_not_taken_for_fractions():
    draw = random.Random(0)
    for _ in range(2000):
        value = draw.random() * 10 ** draw.randint(-5, 8)
        assert exact(value) == F(repr(value))


@pytest.mark.parametrize(
    ("value", "message"),
    [
        *[(value, "not finite") for value in ("NaN", "-inf", float("nan"), Decimal("Infinity"))],
        *[(value, "not a number") for value in ("", ".", "1,5", "1_0", "1/2/3", "--1", "٣", True)],
        *[(value, "not a rational") for value in (None, 1j, [1], sympy.pi, numpy.True_)],
        ("1/0", "divides by zero"),
        ("1e999999999", "exponent"),
    ],
)
def test_refusals(value, message):
    with pytest.raises(InputError, match=message):
        exact(value)


@settings(max_examples=300)
@given(st.text("0123456789.eE+-/ ", max_size=30) | st.floats())
def test_anything_gives_a_number_or_our_error(value):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputNote)
        try:
            read, written = exact(value), exact(value, literal=True)
        except InputError as error:
            assert "\n" not in str(error)
        else:
            assert abs(read - written) <= abs(written) / 10**14


def test_counts():
    assert [whole(text, "T") for text in ("1000", "1e12", "10^100")] == [1000, 10**12, 10**100]
    for text in ("1.5", "-1", "10^999999999", "many"):
        with pytest.raises(InputError):
            whole(text, "T")
