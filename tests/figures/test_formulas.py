from decimal import Decimal as D
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.figures.expression import lift
from reportgen.figures.figure import CalculationError, Figure, Line
from reportgen.figures.formats import WHOLE
from reportgen.figures.notation import by_id
from reportgen.figures.parser import FormulaError, parse_formula


def parse(text):
    return parse_formula(text, lambda name: lift(7))


def value_of(text):
    return Figure("x", Line("x", "X", WHOLE, ""), (), parse(text)).value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3", "7"),
        ("=(1 + 2) × 3 ÷ 4 − 1", "1.25"),
        ("10 - 4 - 3", "3"),
        ("8 / 4 / 2", "1"),
        ("2 ^ -2", "0.25"),
        ("5% * 200", "10"),
        ("round(1.005, 2)", "1.01"),
        ("ROUND(5524500, -3)", "5525000"),
        ("IF(1 <= 0, 1 / 0, MEDIAN(1, 9, 4))", "4"),
        ("MAX(ABS(-3), SQRT(4)) + MIN(1, 2) + AVERAGE(1, 2) + SUM(1, 1)", "7.5"),
        ("MEDIAN(8, 1, 4, 2)", "3"),
        ("MEDIAN(32, 8, 1, 4, 2, 16)", "6"),
        ("SQRT(0) + SQRT(0.25)", "0.5"),
        ("(-2) ^ 3 + 0 ^ 0.5 + 1 ^ 0", "-7"),
        ("1.000000001 ^ 2", "1.000000002000000001"),
        ("ROUND(EXP(1) + LN(2), 6)", "3.411429"),  # 2.7182818 + 0.6931472
        ("(4a) + other.name[Two Words,2019]", "14"),
    ],
)
def test_formulas(text, expected):
    assert value_of(text) == D(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os')", "cannot be read"),
        ("RUOND(1, 2)", "Did you mean ROUND"),
        ("-2 ^ 2", "two ways"),
        ("2 ^ 3 ^ 2", "two ways"),
        ("1 +", "ends where a number"),
        ("MIN(a, 500,000)", "one number or several"),
        ("1 2", "an operator"),
        ("ROUND(1, 0.5)", "whole number of decimals"),
        ("1+" * 1001 + "1", "limit of 2,000 characters"),
        ("(" * 70 + "1.0" + ")" * 70, "limit of 60"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(FormulaError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("9 ^ 1001", "exponent"), ("999 ^ 999", "too large"), ("LN(0)", "logarithm"), ("1/0", "zero")],
)
def test_a_formula_with_no_value_says_why(text, cause):
    with pytest.raises(CalculationError, match=cause):
        value_of(text)


def combine(parts):
    (left, a), sign, (right, b) = parts
    sign = "+" if sign == "/" and not b else sign
    value = a / b if sign == "/" else {"+": a + b, "-": a - b, "*": a * b}[sign]
    return f"({left} {sign} {right})", value


NUMBERS = st.decimals(0, 20, places=2).map(lambda number: (str(number), Fraction(number)))
FORMULAS = st.recursive(
    NUMBERS,
    lambda inner: st.tuples(inner, st.sampled_from("+-*/"), inner).map(combine),
    max_leaves=6,
)


@given(FORMULAS)
def test_a_formula_agrees_with_fractions_and_with_its_own_caption(formula):
    text, expected = formula
    assert abs(Fraction(value_of(text)) - expected) < Fraction(1, 10**18)
    assert parse(by_id.write(parse(text))).evaluate() == value_of(text)


PIECES = [*"+-*/^(),%<=.[]\"'é ", "1", "0", "9e9", "99999", "a", "(1)", "IF(", "ROUND(", "EXP("]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_anything_typed_gives_a_value_or_a_refusal(text):
    try:
        assert value_of(text).is_finite()
    except (FormulaError, CalculationError) as error:
        assert len(str(error)) > 10
