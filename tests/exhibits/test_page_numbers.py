"""Numbers that a page prints beside its figures: x, years, bands, line and column numbers."""

import math
import re
from statistics import linear_regression

import pytest
from sheets import compose, text_of

from helpers import INDICATION, INPUTS, edit, line, printed, read_rows, small_filing
from reportgen.commands.opening import open_filing
from reportgen.exhibits.exhibit import lettered


def page_of(folder, key):
    return open_filing(folder).homes[key][1]


def numbers(page):
    return {line.id.partition(".")[2]: line.number for line in page.lines if line.number}


def spaced(values):
    return " ".join(map(str, values))


@pytest.mark.parametrize(
    ("selected", "first"),
    [
        ("[{ points = 7, weight = 0.5 }, { points = 3, weight = 0.5 }]", 2016),
        ("{ trend = 0 }", 2012),
    ],
)
def test_x_of_frequency_starts_with_the_longest_selected_fit(example, selected, first):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "{ points = 7 }", selected)
    years, x = range(first, 2023), range(1, 2024 - first)
    text = text_of(compose(folder, "indication.frequency.frequency"))
    assert f"Policy Year {spaced(years)} x {spaced(x)} y" in text
    claims = [float(row["claim_frequency"]) for row in read_rows(folder / "experience.csv")]
    fit = linear_regression(x[-3:], [math.log(c / claims[0]) for c in claims[-3:]])
    constant = printed(folder)["indication.fit_constant[3_points,all_years,frequency]"]
    assert constant == f"{math.exp(fit.intercept):.6f}"


def test_a_severity_page_counts_x_from_the_first_year_and_names_its_own_fit():
    text = text_of(compose(INPUTS / INDICATION, "indication.severity.medical"))
    assert f" x {spaced(range(1, 12))} y " in text
    assert "Fit Excluding 2020 and 2021 All Years CPI-U Trend 4 pt" in text
    assert "the solid line is the 4 Point Exponential Regression, and" in text


def test_a_fit_may_take_every_year(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "fits = [3, 5, 7, 10]", "fits = [11]")
    claims = [float(row["claim_frequency"]) for row in read_rows(folder / "experience.csv")]
    slope = linear_regression(range(11), list(map(math.log, claims))).slope
    factor = printed(folder)["indication.fit_factor[11_points,all_years,frequency]"]
    assert factor == f"{math.exp(slope):.6f}"


def test_the_cpi_page_marks_the_months_assumed_and_the_fit_selected(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "2024-06-01", "2023-10-01")
    shown = page_of(folder, "indication.cpi.cpi").sheets[0].context
    assert shown["assumed"] == {2023: 3, 2024: 12}
    assert (shown["first_assumed"], shown["years_on_assumed"]) == ("October 2023", [2023, 2024])
    assert shown["month_years"] == list(range(2018, 2025))
    assert [fit.years for fit in shown["chosen"]] == [range(2019, 2025)]


def test_with_no_fit_asked_for_the_cpi_is_fitted_over_all_its_years(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", 'points = 6, series = "cpi"', "trend = 0.0312")
    edit(
        folder / "filing.toml", "fits = [15, 10, 9, 8, 7, 6, 5, 4, 3]\nperiods = [[2010, 2017]]", ""
    )
    fits = page_of(folder, "indication.cpi.cpi").sheets[0].context["fits"]
    assert [fit.years for fit in fits] == [range(2010, 2025)]


def test_a_cpi_fit_may_take_every_year(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", 'points = 6, series = "cpi"', 'points = 15, series = "cpi"')
    edit(folder / "filing.toml", "fits = [15, ", "fits = [")
    chosen = page_of(folder, "indication.cpi.cpi").sheets[0].context["chosen"]
    assert [fit.years for fit in chosen] == [range(2010, 2025)]


def test_a_judgmental_trend_prints_to_a_tenth_of_a_percent(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", "{ points = 7 }", "{ trend = -0.05 }")
    assert printed(folder)["indication.judgmental_trend[choice_1,frequency]"] == "-5.0%"


@pytest.mark.parametrize("blend", [True, False])
def test_the_columns_of_rates_count_from_one_with_or_without_the_blend(example, blend):
    folder = example("example-f-class")
    if not blend:
        edit(folder / "filing.toml", "other_states_weight = 0.20", "")
    columns = (
        f"exposure pure_premium class_book_rate {'average_rate blended_rate' * blend} "
        "minimum_rate maximum_rate manual_rate current rate_change_percent "
        "loss_cost current_cost loss_cost_change_percent"
    )
    expected = {name: str(number) for number, name in enumerate(columns.split(), 1)}
    assert numbers(page_of(folder, "class_rates.rates")) == expected


def test_the_balancing_factor_is_listed_when_it_is_in_the_multiplier():
    text = text_of(compose(INPUTS / "example-f-class", "class_rates.tests"))
    assert "(13d) Rate Test Correction (Balancing) Factor" in text


def test_the_expense_study_numbers_its_lines_and_names_its_bands():
    folder = INPUTS / "de-2017-f-class"
    provisions = numbers(page_of(folder, "expense_study.provisions"))
    assert [provisions[name] for name in ("commission", "general_ratio")] == ["3", "5a"]
    constant = text_of(compose(folder, "expense_study.expense_constant"))
    assert re.findall(r"\((\d+)\) Expense Constant Ratio", constant) == ["8", "9", "10"]
    assert "Over $1,750,000 12 31,138,968" in text_of(compose(folder, "expense_study.size_of_risk"))


def test_letters_run_on_after_z():
    found = [lettered(1, at) for at in (0, 1, 25, 26, 27, 52)]
    assert found == ["1a", "1b", "1z", "1aa", "1ab", "1ba"]


def test_added_lines_of_the_rating_plan_follow_line_a(example):
    folder = example("de-2022-residual-market")
    with (folder / "filing.toml").open("a", encoding="utf-8") as file:
        file.write(line("extra", "value = 1", "experience_rating"))
    found = numbers(page_of(folder, "experience_rating.parameters"))
    assert found == {"manual_loss_ratio": "a", "extra": "b"}


def test_a_worksheet_counts_its_lines_from_one(tmp_path):
    (page,) = open_filing(small_filing(tmp_path)).exhibits["loading"].pages
    assert numbers(page) == {"expenses": "1", "permissible": "2"}


def test_the_indication_letters_its_policy_years_under_lines_1_and_2():
    text = text_of(compose(INPUTS / INDICATION, "indication.rate_level"))
    assert re.findall(r"\((\w+)\) Policy Year 2019", text) == ["1a", "2a"]


def test_a_severity_page_that_does_not_use_the_cpi_shows_none_of_its_trends():
    assert "CPI" not in text_of(compose(INPUTS / INDICATION, "indication.severity.indemnity"))


def test_the_chart_draws_the_pages_own_fit_though_the_cpi_is_selected_first(example):
    folder = example(INDICATION)
    edit(folder / "filing.toml", 'points = 6, series = "cpi", weight', "points = 6, weight")
    edit(folder / "filing.toml", "points = 4, weight", 'points = 4, series = "cpi", weight')
    text = text_of(compose(folder, "indication.severity.medical"))
    assert "the solid line is the 6 Point Exponential Regression, and" in text
