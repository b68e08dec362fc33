"""A formula written out has the parentheses that its value needs, and no others."""

from decimal import Decimal as D

import pytest

from reportgen.figures.expression import lift
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import WHOLE
from reportgen.figures.functions import total
from reportgen.figures.notation import Notation, by_id
from reportgen.figures.parser import parse_formula


@pytest.mark.parametrize(
    "text",
    [
        "1 − (2 + 3) − (4 − 5)",
        "1 + 2 − 3 + 4 × 5 + 6 / 7",
        "1 / (2 × 3) / (4 / 5)",
        "1 / 2 × 3 / 4",
        "(1 + 2) × (3 − 4)",
        "(2 ^ 3) ^ 4 × 5 ^ (6 / 7)",
        "(2 × 3) ^ (4 ^ 5)",
        "(-2) ^ 2 × (-(3 + 4))",
        "-1 + 0 × 0.5",
        "IF(1 + 2 < 3 − 4, 5, 6)",
    ],
)
def test_a_formula_is_written_as_it_was_typed(text):
    assert by_id.write(parse_formula(text, lift)) == text


def test_a_negative_value_stands_in_parentheses():
    figure = Figure("x", Line("x", "X", WHOLE, ""), (), D(-3))
    assert Notation(lambda figure: figure.text).write(1 - figure) == "1 − (-3)"
    assert by_id.write(1 + lift(-3)) == "1 + (-3)"
    assert by_id.write(1 + Figure("-y", figure.line, (), D(0))) == "1 + (-y)"


def test_a_long_list_gives_its_ends_and_how_many_lie_between():
    assert by_id.write(total(map(lift, range(1, 21)))) == "SUM(1, … 18 more …, 20)"


def test_rounding_may_be_left_out():
    formula = parse_formula("ROUND(1 + 2, 4) * 3", lift)
    assert Notation(str, rounding=False).write(formula) == "(1 + 2) × 3"
