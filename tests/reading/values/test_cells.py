from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.dates import parse_date, parse_year
from reportgen.problems import CellError
from reportgen.reading.values import units
from reportgen.reading.values.cells import parse_number, tidy


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("$ 1,234,567", units.AMOUNT, "1234567"),
        ("(1,234)", units.SIGNED_AMOUNT, "-1234"),
        ("$ (1,234.50)", units.SIGNED_AMOUNT, "-1234.5"),
        ("−12", units.SIGNED_AMOUNT, "-12"),
        ("\u00a01\u00a0234\u00a0", units.AMOUNT, "1234"),
        (" $ -   ", units.AMOUNT, "0"),
        ("5.79%", units.RATIO, "0.0579"),
        ("2.6%", units.RATIO, "0.026"),
        ("2.6%", units.PERCENT_CHANGE, "2.6"),
        ("5.79E-02", units.RATIO, "0.0579"),
    ],
)
def test_numbers(text, unit, expected):
    assert parse_number(tidy(text), unit) == D(expected)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("0.41S7", units.RATIO, "not a number"),
        ("1,23", units.AMOUNT, "decimal mark"),
        ("(-5)", units.SIGNED_AMOUNT, "not a number"),
        ("NaN", units.RATIO, "not a number"),
        ("1.23E+08", units.AMOUNT, "lost digits"),
        ("5%", units.AMOUNT, "percentage"),
        ("$0.5", units.RATIO, "dollars"),
        ("-", units.RATIO, "dash"),
        ("9" * 16, units.AMOUNT, "out of range"),
    ],
)
def test_refused_numbers(text, unit, cause):
    with pytest.raises(CellError, match=cause):
        parse_number(text, unit)


@pytest.mark.parametrize(
    "text", ["12/1/2024", "2024-12-01", "1-Dec-24", "45627", "December 1, 2024", "12/1/24 0:00"]
)
def test_dates(text):
    assert parse_date(text) == date(2024, 12, 1)


@pytest.mark.parametrize(("text", "month_first"), [("1/12/2024", False), ("12.1.2024", True)])
def test_a_date_that_could_be_day_first_is_refused(text, month_first):
    with pytest.raises(CellError, match="day or month first"):
        parse_date(text, month_first)


@pytest.mark.parametrize("month_first", [True, False])
def test_a_date_that_can_be_read_only_one_way(month_first):
    assert parse_date("31.12.2024", month_first) == parse_date("12.31.2024", month_first)
    assert parse_date("12/31/2024", month_first) == date(2024, 12, 31)


def test_years():
    assert parse_year("2019.0") == 2019
    with pytest.raises(CellError, match="four digits"):
        parse_year("19")


@given(
    st.decimals(-(10**12), 10**12, places=2),
    st.sampled_from([("", "."), (",", "."), (" ", "."), (".", ","), (" ", ","), ("", ",")]),
    st.sampled_from(["-{}", "({})", "−{}", "-${}", "$({})", "($ {})"]),
)
def test_an_amount_reads_back_however_it_is_dressed(value, marks, negative):
    digits = f"{abs(value):,f}".translate({ord(","): marks[0], ord("."): marks[1]})
    text = negative.format(digits) if value < 0 else f"$ {digits}"
    assert parse_number(text, units.SIGNED_AMOUNT, marks[1]) == value


@settings(max_examples=500)
@given(st.text("0123456789.,-+()$%eE/ T:−٣x", max_size=12))
def test_any_text_gives_a_value_or_a_refusal(text):
    for parse in (lambda text: parse_number(text, units.NUMBER), parse_date, parse_year):
        try:
            assert isinstance(parse(tidy(text)), D | date | int)
        except CellError as error:
            assert str(error).endswith(".")
