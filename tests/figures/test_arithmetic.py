import decimal
import math
from decimal import Decimal as D

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import INDICATION, INPUTS, printed
from reportgen.figures.arithmetic import round_half_away
from reportgen.figures.expression import lift
from reportgen.figures.fits import exponential_fit
from reportgen.figures.formats import DOLLARS, Format, percent
from reportgen.figures.functions import round0, round2
from reportgen.figures.solving import Solved


@pytest.mark.parametrize(
    ("value", "decimals", "expected"),
    [
        ("2917284.5", 0, "2917285"),
        ("0.29765", 4, "0.2977"),
        ("1.15", 1, "1.2"),
        ("3.25", 1, "3.3"),
        ("-3.25", 1, "-3.3"),
        ("-0.04", 1, "0.0"),
    ],
)
def test_ties_round_away_from_zero(value, decimals, expected):
    assert str(round_half_away(D(value), decimals)) == expected


def test_a_tie_behind_a_repeating_quotient_is_still_a_tie():
    assert round0(lift(1) / 3 * D("1.5")).evaluate() == 1


def test_a_float_cannot_enter_a_formula():
    with pytest.raises(TypeError):
        lift(1) * 0.1


def test_the_callers_decimal_context_changes_nothing():
    usual = printed(INPUTS / INDICATION), printed(INPUTS / "example-f-class")
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_DOWN):
        assert (printed(INPUTS / INDICATION), printed(INPUTS / "example-f-class")) == usual


@pytest.mark.parametrize(
    ("format", "value", "expected"),
    [
        (DOLLARS, "-1234567.5", "-$1,234,568"),
        (percent(2), "0.05785", "5.79%"),
        (Format(4), "1", "1.0000"),
        (Format(2).exact(), "0.125", "0.125"),
    ],
)
def test_formats(format, value, expected):
    assert format.write(D(value)) == expected


@given(st.dictionaries(st.integers(1, 15), st.decimals("0.1", "3", places=4), min_size=2))
def test_a_fit_agrees_with_numpy(points):
    curve = exponential_fit({x: lift(y) for x, y in points.items()})
    slope, intercept = np.polyfit(list(points), [math.log(y) for y in points.values()], 1)
    assert float(curve.b.evaluate()) == pytest.approx(math.exp(slope), rel=1e-9)
    assert float(curve.a.evaluate()) == pytest.approx(math.exp(intercept), rel=1e-9)


def test_the_solved_factor_is_the_smallest_of_the_closest():
    # 2 × factor rounds to 2.10 from 1.0475 to 1.0524.
    assert Solved(lambda factor: round2(factor * 2), lift(D("2.101"))).evaluate() == D("1.0475")
    assert Solved(lambda factor: round2(factor * 2), lift(D("2.105"))).evaluate() == D("1.0475")
