"""Dates count by months and parts of a month, on pages, in charts and in the workbook."""

from calendar import monthrange
from datetime import date
from fractions import Fraction as F

import ironcalc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sheets import compose, text_of

import reportgen
from helpers import INDICATION, edit, printed, problems, set_identity
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.expression import lift
from reportgen.figures.function_table import years_between
from reportgen.workbook.formulas import Formulas

DAYS = st.dates(date(1990, 1, 1), date(2110, 1, 1))


def in_years(day):
    return day.year + (day.month - 1 + F(day.day - 1, monthrange(day.year, day.month)[1])) / 12


def in_a_spreadsheet(formula):
    model = ironcalc.create("test", "en", "UTC", "en")
    model.set_user_input(0, 1, 1, formula)
    model.evaluate()
    return model.get_cell_value(0, 1, 1)


@settings(max_examples=40)
@given(DAYS, DAYS)
def test_years_between_any_dates_here_and_in_a_spreadsheet(start, end):
    years = years_between(lift(to_serial(start)), lift(to_serial(end)))
    expected = in_years(end) - in_years(start)
    assert abs(F(years.evaluate()) - expected) < F(1, 10**28)
    found = in_a_spreadsheet(Formulas({}, {}).formula(years, "Sheet1"))
    assert found == pytest.approx(float(expected), abs=1e-12)


def dated(example, effective, setting=""):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "= 2024-12-01", f"= {effective}\n{setting}")
    return folder


@pytest.mark.parametrize(
    ("effective", "setting", "to", "period"),
    [
        ("2024-12-31", "", "12/31/2025", "5.9973"),  # (71 + 30/31) / 12
        ("2024-02-29", "", "2/28/2025", "5.1637"),  # (61 + 27/28) / 12
        ("2024-12-01", "policy_year_start_month = 7", "12/1/2025", "5.4167"),  # 65 / 12
        ("2024-12-01", "months_in_force = 12", "12/1/2025", "5.9167"),
        ("2024-12-01", "months_in_force = 18", "3/1/2026", "6.1667"),  # 74 / 12
        ("2024-12-01", "months_in_force = 7", "9/16/2025", "5.7083"),  # (68 + 15/30) / 12
        ("2024-12-01", "months_in_force = 9", "10/16/2025", "5.7903"),  # (69 + 15/31) / 12
    ],
)
def test_the_trend_period_of_2019(example, effective, setting, to, period):
    found = printed(dated(example, effective, setting))
    assert (found["indication.trend_date"], found["indication.trend_period[2019]"]) == (to, period)


def test_the_page_and_its_chart_follow_the_settings(example):
    folder = dated(example, "2024-11-16", "policy_year_start_month = 4\nmonths_in_force = 24")
    sheet = compose(folder, "indication.frequency.frequency")
    assert "Trend Period in Years to 5/16/2026" in text_of(sheet)
    assert "from 4/1 of the year after" in text_of(sheet)
    assert "over the 24-month period from 11/16/2024" in text_of(sheet)
    (chart,) = sheet.charts.values()
    # The point for 2022 stands for 4/1/2023.
    assert chart["carried"][-1][0] == round(2022 + (37 + 15 / 31) / 12, 4)


def test_a_negative_trend_period_is_refused_once(example):
    message = problems(dated(example, "2020-12-01"))
    assert message.startswith(
        "filing.toml, filing.effective_date: the trend period is negative for 2021 and 2022"
    )
    assert "\n" not in message


def test_a_trend_period_of_zero_is_allowed(example):
    assert printed(dated(example, "2022-01-01"))["indication.trend_period[2022]"] == "0.0000"


@pytest.mark.parametrize(
    "setting",
    ["policy_year_start_month = 13", 'policy_year_start_month = "July"', "months_in_force = 0"],
)
def test_a_wrong_month(small, setting):
    set_identity(small, setting)
    assert "as a whole number from 1 to" in problems(small)


def test_past_policy_years_do_not_follow_the_effective_date(example):
    folder = example("de-2022-residual-market")
    edit(folder / "filing.toml", "= 2022-12-01", "= 2023-02-15")
    assert "Policy Year Beginning 12/1" in text_of(compose(folder, "experience_rating.factors"))
    edit(folder / "filing.toml", "policy_year_start_month = 12", "")
    assert "Beginning" not in text_of(compose(folder, "experience_rating.factors"))


def test_roll_keeps_the_month_and_questions_the_time_in_force(example, tmp_path):
    folder = dated(example, "2024-12-01", "policy_year_start_month = 7\nmonths_in_force = 18")
    rolled = (reportgen.roll(folder, tmp_path / "next") / "filing.toml").read_text("utf-8")
    assert "policy_year_start_month = 7\nmonths_in_force = 18" in rolled
    assert '"filing.months_in_force" =' in rolled
    assert "filing.policy_year_start_month" not in rolled
