"""A quotient that never ends must decide as its fraction would."""

from decimal import Decimal
from fractions import Fraction
from math import floor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.figures.expression import Steps, UndefinedError, lift, series
from reportgen.figures.functions import call
from reportgen.figures.parser import parse_formula


def value(formula):
    return parse_formula(formula).evaluate()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("INT(1 / 3 * 3)", 1),
        ("INT(-2 / 3 * 3)", -2),
        ("INT(SQRT(3) * SQRT(3))", 3),
        ("IF(1 / 3 * 3 >= 1, 1, 0)", 1),
        ("IF(1 / 3 * 2 = 2 / 3, 1, 0)", 1),
        ("IF(1 / 3 * 3 - 1 < 0, 1, 0)", 0),
        ("IF(1 / 3 * 2 - 2 / 3 = 0, 1, 0)", 1),
        ("IF(SUM(1 / 3, 1 / 3, -2 / 3) <> 0, 1, 0)", 0),
        ("SQRT(1 / 3 * 2 - 2 / 3)", 0),
        ("LN(1 / 3 * 3)", 0),
        ("(-2) ^ (1 / 3 * 3)", -2),
        ("ROUND((1000000000 + 1 / 3 - 1000000000) * 1.5, 0)", 1),
        ("DATE(2025, 1 / 3 * 3, 1 / 3 * 3) - DATE(2025, 1, 1)", 0),
        ("EDATE(DATE(2025, 1, 1), 1 / 3 * 3) - DATE(2025, 1, 1)", 31),
        ("YEAR(DATE(2025, 1, 1) / 9 * 9)", 2025),
        # What is truly short stays short.
        ("INT(999999999999.999 + 0.000999)", 999_999_999_999),
        ("IF(999999999999999 + 0.000001 > 999999999999999, 1, 0)", 1),
        ("(999999999999999 + 0.000001 - 999999999999999) * 1000000", 1),
    ],
)
def test_as_with_fractions(formula, expected):
    assert value(formula) == expected


def test_what_is_left_of_a_zero_is_no_divisor():
    with pytest.raises(UndefinedError, match="divides by zero"):
        value("1 / (1 / 3 * 2 - 2 / 3)")


@pytest.mark.parametrize("steps", [Steps, series])
@pytest.mark.parametrize(
    ("key", "step"),
    [
        ("AVERAGE(300000, 350000, 350000) * 3", "1000000"),
        ("1 / 3 * 2", "2 / 3"),
        ("2 / 3", "1 / 3 * 2"),
    ],
)
@pytest.mark.parametrize("function", ["LOOKUP", "INTERPOLATE"])
def test_a_step_is_reached_and_not_passed(steps, key, step, function):
    table = steps([0, parse_formula(step)]), series([Decimal("0.5"), Decimal("0.75")])
    assert call(function, parse_formula(key), *table).evaluate() == Decimal("0.75")


@given(st.integers(-(10**9), 10**9), st.integers(1, 999), st.integers(1, 50))
def test_rounding_down_agrees_with_fractions(a, b, c):
    assert call("INT", lift(a) / b * (b * c)).evaluate() == a * c
    assert call("INT", lift(a) / b * c).evaluate() == floor(Fraction(a, b) * c)
