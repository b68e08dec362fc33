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
from reportgen.figures.functions import greatest, least, round0, round2, total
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
        (Format(2).exact(), "0.12345678", "0.123457"),
    ],
)
def test_formats(format, value, expected):
    assert format.write(D(value)) == expected


@pytest.mark.parametrize(
    ("name", "printed", "value", "decimals"),
    [
        ("percent 2", "5.79%", "0.0579", 4),
        ("points 1", "5.8", "0.058", 3),
        ("number 2", "0.06", "0.06", 2),
    ],
)
def test_a_stored_format_cuts_a_value_to_the_digits_that_print(name, printed, value, decimals):
    format = Format.from_name(name)
    assert format.write(D("0.05785")) == printed
    assert (format.as_printed(D("0.05785")), format.decimals_used) == (D(value), decimals)


def test_a_sum_of_nothing_is_zero():
    assert total([]).evaluate() == 0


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


@pytest.mark.parametrize("target", ["0", "0.0001", "0.00014", "0.00024", "0.99994", "2.5", "1000"])
def test_the_solved_factor_is_the_nearest_at_four_decimals(target):
    expected = max(round(D(target), 4), D("0.0001"))
    assert Solved(lambda factor: factor, lift(D(target))).evaluate() == expected


def test_the_solved_factor_is_never_above_a_thousand():
    assert Solved(lambda factor: factor, lift(5000)).evaluate() == 1000


def test_a_target_met_over_a_range_takes_the_start_of_the_range():
    def held(factor):
        return least([greatest([factor, D("0.5")]), D("1.5")])

    assert Solved(held, lift(D("1.5"))).evaluate() == D("1.5")
    # No smaller factor would change the outcome, so the range's end nearest to 1 is taken.
    assert Solved(held, lift(D("0.5"))).evaluate() == D("0.5")
    assert Solved(lambda factor: least([factor, D("0.0002")]), lift(1)).evaluate() == D("0.0002")
