"""Data that cannot be right draws one line, and a page says only what is true of its data."""

from decimal import Decimal

import pytest
from sheets import compose, text_of

import reportgen
from helpers import INDICATION, INPUTS, edit, line, problems, read_rows, warnings, write_rows
from reportgen.exhibits.outliers import _out_of_line

EXPENSES, RATING = "de-2017-f-class", "de-2022-residual-market"
CPI_PAGE = "indication.cpi.cpi"


def one_warning(folder):
    (warning,) = reportgen.check(folder).warnings
    return warning


def rescale(file, change, columns=None):
    """`change` is given each number. Without `columns`, it applies to all but the first."""
    rows = read_rows(file)
    columns = columns or list(rows[0])[1:]
    write_rows(file, [row | {c: change(Decimal(row[c])) for c in columns} for row in rows])


@pytest.mark.parametrize(
    ("file", "column"),
    [
        (f"{INDICATION}/experience.csv", "medical_loss_ratio"),
        (f"{INDICATION}/experience.csv", "claim_frequency"),
        (f"{EXPENSES}/uncollectible.csv", "written_premium"),
        (f"{EXPENSES}/expenses.csv", "general"),
    ],
)
def test_a_factor_of_ten_in_any_published_year_is_laid_at_that_year(file, column):
    sound = [Decimal(row[column]) for row in read_rows(INPUTS / file)]
    assert not list(_out_of_line(sound))
    for at in range(len(sound)):
        for slip in (Decimal("0.1"), 10):
            values = [*sound[:at], sound[at] * slip, *sound[at + 1 :]]
            assert [odd for odd, _ in _out_of_line(values)] == [at]


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "message"),
    [
        (INDICATION, "experience.csv", "0.4157", "0.0416", "2019 has 0.0416 where 2018 has 0.4170"),
        (INDICATION, "experience.csv", "0.3358", "33.58", "row 12, column medical_loss_ratio"),
        (INDICATION, "experience.csv", "0.4157,11.66", "0.0416,1.17", "row 9, columns medical"),
        (INDICATION, "cpi.csv", "2019,1.6,1.5", "2019,1.6,15", "row 11, column feb: unusual"),
        (INDICATION, "cpi.csv", "2019,1.6", "2019,1.63", "1.63 is used in full but prints as 1.6"),
        (INDICATION, "cpi.csv", "year", "1-Month Percent Change\nyear", "names another series"),
        (INDICATION, "filing.toml", "assumed_from = 2024-06-01", "", "Dec 2024 as observed"),
        (EXPENSES, "premium.csv", "117067810", "11706781", "row 3, column net_premium: out of"),
        (EXPENSES, "expenses.csv", "9200879", "920087", "row 4, column general: out of"),
        (EXPENSES, "loss_adjustment.csv", "119674131", "11967413", "row 2, column net_losses"),
        (EXPENSES, "filing.toml", "195_958_446", "19_595_844", "net_premium: $19,595,844 is out"),
        (EXPENSES, "loss_adjustment.csv", ",181985,", ",-98198500,", "negative on line (8c)"),
        (RATING, "collectible_premium.csv", "79426650", "7942665", "row 6, column collected"),
        (RATING, "loss_rate_factors.csv", "1.0436,1.0446", "1.0436,1.0464", "differs by year"),
    ],
)
def test_one_slip_draws_one_warning(example, name, file, old, new, message):
    folder = example(name)
    edit(folder / file, old, new)
    assert message in one_warning(folder)


def test_a_linked_year_is_questioned_like_a_typed_one(example):
    folder = example(INDICATION)
    edit(folder / "experience.csv", "0.3358", "w.medical")
    with (folder / "filing.toml").open("a") as file:
        file.write('[[exhibits]]\nid = "w"\ntype = "worksheet"\ntitle = "W"\n')
        file.write(line("medical", "value = 0.0636", "w"))
    assert "2022 has 0.0636 where 2021 has 0.3063" in one_warning(folder)


@pytest.mark.parametrize(
    ("name", "file", "columns", "divisor", "message"),
    [
        (EXPENSES, "expenses.csv", None, 1000, "negative for commission and brokerage (-0.0052), "),
        (EXPENSES, "premium.csv", ["net_premium", "deductible_adjustment"], 1000, "over half"),
        (RATING, "collectible_premium.csv", ["manual_premium"], 1000, "several times the other"),
        (INDICATION, "cpi.csv", None, 12, "look like changes over one month"),
        (INDICATION, "cpi.csv", None, 100, "and not 0.026"),
    ],
)
def test_a_whole_table_on_another_scale(example, name, file, columns, divisor, message):
    folder = example(name)
    decimals = 3 if file == "cpi.csv" else 0
    rescale(folder / file, lambda value: round(value / divisor, decimals), columns)
    assert message in one_warning(folder)


@pytest.mark.parametrize("name", [INDICATION, "example-2026"])
def test_index_levels_are_one_error_and_no_warning(example, name):
    folder = example(name)
    rescale(folder / "cpi.csv", lambda value: value + Decimal("217.123"))
    with pytest.raises(reportgen.InputError) as caught:
        reportgen.check(folder)
    (error,) = caught.value.problems
    assert error.startswith("cpi.csv: these are index levels")
    before = reportgen.check(INPUTS / name)
    assert caught.value.warnings == [*before.warnings, *before.unfinished]


def test_the_right_title_and_decimals_that_do_not_print_are_quiet(example):
    folder = example(INDICATION)
    edit(folder / "cpi.csv", "year", "12-Month Percent Change\nyear")
    edit(folder / "cpi.csv", "2010,2.6", "2010,2.626")
    assert warnings(folder) == ""


def test_a_month_that_was_never_published(example, tmp_path):
    folder = example(INDICATION)
    edit(folder / "cpi.csv", "3.7,3.2,3.1,3.4", "3.7,-,3.1,3.4")
    page = text_of(compose(folder, CPI_PAGE))
    assert "3.7 — 3.1 3.4" in page
    assert "No change was published for October 2023." in page
    assert "2023 4.5 " in page  # 49.5 / 11
    rolled = read_rows(reportgen.roll(folder, tmp_path / "next") / "cpi.csv")
    assert [row["oct"] for row in rolled[-3:]] == ["-", "", ""]
    edit(folder / "cpi.csv", "2023,6.4", "2023,Not published")
    assert "row 15, columns jan and oct: only one month of a year" in problems(folder)
    edit(folder / "cpi.csv", "2023,Not published", "2023,")
    assert "the cell is blank" in problems(folder)


def test_assumed_months_that_do_not_print_are_named(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "months_from = 2018", "months_from = 2030")
    page = text_of(compose(folder, CPI_PAGE))
    assert "Every month from June 2024 on is assumed." in page
    assert "The months are used and not shown." in page


def test_an_assumed_december_does_not_reach_its_own_years_point(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "2024-06-01", "2023-12-01")
    (chart,) = compose(folder, CPI_PAGE).charts.values()
    assert chart["apart"] == [2024]


def test_data_cannot_hold_a_year_that_begins_after_its_date(example):
    folder = example(EXPENSES)
    edit(folder / "filing.toml", "2017-03-31", "2015-01-01")
    assert warnings(folder) == ""
    edit(folder / "filing.toml", "[filing]", "[filing]\npolicy_year_start_month = 2")
    assert "data as of 1/1/2015 cannot include 2015" in problems(folder)


def test_old_loss_adjustment_beside_recent_premium(example):
    folder = example(EXPENSES)
    (folder / "expected.csv").unlink()
    rescale(folder / "loss_adjustment.csv", lambda year: year - 3, ["calendar_year"])
    assert "loss_adjustment.csv, column calendar_year: the latest year is 2012" in one_warning(
        folder
    )
