"""Worksheets, links between exhibits and filings, and `explain`."""

import shutil

import pytest

import reportgen
from helpers import (
    INDICATION,
    INPUTS,
    build,
    edit,
    line,
    moved,
    printed,
    problems,
    refusal,
    run,
    small_filing,
    warnings,
    words,
)

pytestmark = pytest.mark.usefixtures("typeset_once")

GRID = """
[[exhibits]]
id = "grid"
type = "worksheet"
number = "2"
title = "Grid"

[grid]
columns = [{ name = "old" }, { name = "new" },
  { name = "change", formula = "new / old - 1", format = "percent" }]
"""
GRID += line("premium", "value = { old = 200, new = 230 }\ndecimals = 0", "grid")
GRID += line("losses", 'formula = "premium * loading.permissible"\nround = 0', "grid")


def test_a_worksheet_with_columns(tmp_path):
    folder = small_filing(tmp_path / "f", GRID)
    text = words(build(folder).folder / "filing.pdf", "2.1")
    assert "(1) Premium 200 230 15.00%" in text
    assert "(1) × 0.7500 (Permissible Ratio, page 1.1) 150 173 15.33%" in text  # not 172.5
    assert "(C) = (B) / (A) - 1" in text


def test_links_may_run_against_the_order_of_exhibits(tmp_path):
    folder = small_filing(tmp_path / "f", line("back", 'value = "grid.losses[new]"') + GRID)
    assert printed(folder)["loading.back"] == "173.0000"


def test_a_cycle_is_reported_as_its_path(small):
    edit(small / "filing.toml", "value = 0.25", 'value = "loading.permissible"')
    assert "loading.expenses → loading.permissible → loading.expenses" in problems(small)


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (
            'formula = "1 / (expenses - 0.25)"',
            "loading.lines[3].formula: loading.more divides by zero",
        ),
        ('formula = "expences"', "no line or column named expences. Did you mean expenses?"),
        (
            'value = "loading.expense"',
            "there is no figure loading.expense. Did you mean loading.expenses",
        ),
        ('formula = "(1) * 2"', "(1) would mean another line if one were put in above it"),
        ("formula = \"open('x')\"", "OPEN is not a function"),
    ],
)
def test_wrong_lines(tmp_path, definition, message):
    assert message in problems(small_filing(tmp_path / "f", line("more", definition)))


def test_a_figure_of_an_earlier_filing_is_kept_with_the_build(small, tmp_path):
    earlier = build(small).folder
    more = line("last", 'value = "prior:loading.permissible"')
    folder = small_filing(
        tmp_path / "next", more + '[earlier_filings]\nprior = "../output/small"\n'
    )
    made = build(folder).folder
    edit(small / "filing.toml", "0.25", "0.30")
    build(small)
    assert printed(folder)["loading.last"] == "0.7000"
    shutil.rmtree(earlier)
    assert printed(made / "inputs")["loading.last"] == "0.7500"
    assert "earlier_filings.prior" in problems(folder)


def test_a_commission_figure_moves_the_class_rates_and_the_letter(typed):
    folder = typed()
    before = printed(folder)
    edit(folder / "expenses.csv", "8166482", "18166482")
    after = printed(folder)
    changed = moved(before, after)
    assert {"class_rates.manual_rate[2001]", "class_rates.expected_loss_rate[2001,2023]"} & changed
    assert float(after["class_rates.manual_rate[2001]"]) > float(
        before["class_rates.manual_rate[2001]"]
    )
    assert not [id for id in changed if "trend" in id or "limited_losses" in id]
    assert "indication.rate_change_percent" in changed
    letter = words(build(folder, only="letter").folder / "exhibits" / "letter.pdf")
    assert f"an increase of {after['indication.rate_change_percent']} in residual market" in letter


def test_explain_walks_from_a_loss_cost_back_to_the_commission_cell():
    arguments = "explain", INPUTS / "example-2026", "class_rates.loss_cost[2001]"
    for more in ((), ("--to", "expenses.csv")):
        assert "from expenses.csv, row 4, column commission" in run(*arguments, *more).out


@pytest.mark.parametrize("figure", ["indication.rate_change", "12.1 8", "page 12.1, line (8)"])
def test_explain_by_id_or_by_page_and_line(figure):
    step = reportgen.explain(INPUTS / INDICATION, figure, depth=1).iloc[0]
    assert (step["id"], step["with_values"]) == (
        "indication.rate_change",
        "ROUND(0.9501 × 1.0017, 4)",
    )


@pytest.mark.parametrize(
    ("figure", "hint"),
    [
        ("indication.rate_chnage", "Did you mean indication.rate_change"),
        ("rate_change", "indication.rate_change"),
        ("12.1 99", "there is no line or column (99)"),
        ("12.9 1", "no such page"),
    ],
)
def test_explain_suggests_near_matches(figure, hint):
    assert hint in refusal(reportgen.explain, INPUTS / INDICATION, figure)


def with_grid(tmp_path, columns, *lines):
    more = GRID.partition("[grid]")[0] + f"[grid]\ncolumns = [{columns}]\n"
    more += "".join(line(f"line{at}", text, "grid") for at, text in enumerate(lines, 1))
    return small_filing(tmp_path / "f", more)


def test_a_column_and_a_line_each_keep_their_rounding(tmp_path):
    folder = with_grid(
        tmp_path,
        '{ name = "a", round = 2 }, { name = "b", format = "dollars" }',
        'formula = "1000 / 3"\nround = 0\nnumber = "4a"',
        'formula = "(4a) * 3000"',
    )
    found = printed(folder)
    assert (found["grid.line2[a]"], found["grid.line2[b]"]) == ("999,990.00", "$999,000")


def test_a_total_column_that_adds_up_ratios_is_warned_of(tmp_path):
    folder = with_grid(
        tmp_path,
        '{ name = "a" }, { name = "b" }, { name = "Total", formula = "a + b" }',
        "value = { a = 100, b = 300 }",
        'formula = "line1 * 1.1"',
        'formula = "line2 / line1"',
    )
    (warning,) = warnings(folder).splitlines()
    assert "lines[3]: in column Total, the column's formula gives 2.2000" in warning
    assert "the line gives 1.1000" in warning


def test_a_typed_round_shows_in_the_caption(tmp_path):
    folder = small_filing(tmp_path / "f", line("more", 'formula = "ROUND(permissible, 0) * 5"'))
    assert "round((2), 0) × 5 5.0000" in words(build(folder).folder / "filing.pdf")


def test_a_date_may_be_a_link_to_a_date(example):
    folder = example("example-2026")
    edit(folder / "filing.toml", "2027-07-01", "2027-01-01")
    assert printed(folder)["class_rates.benefit_change_date"] == "1/1/2027"
    edit(folder / "filing.toml", '"indication.benefit_change_date"', '"indication.rate_change"')
    assert "class_rates.benefit_change_date: the link leads to a figure that" in problems(folder)
