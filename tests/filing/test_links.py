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
    words,
)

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
GRID += line("losses", 'formula = "(1) * loading.permissible"\nround = 0', "grid")


def test_a_worksheet_with_columns(tmp_path):
    folder = small_filing(tmp_path / "f", GRID)
    text = words(build(folder).folder / "filing.pdf", "2.1")
    assert "(1) Premium 200 230 15.00%" in text
    assert "(2) Losses (1) × 0.7500 150 173 15.33%" in text  # 172.5 is used rounded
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
        ("formula = \"open('x')\"", "the formula cannot be read"),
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


def test_a_commission_figure_moves_the_class_rates_and_the_letter(example):
    folder = example("example-2026")
    edit(folder / "expenses.csv", "8166482", "18166482")
    before, after = printed(INPUTS / "example-2026"), printed(folder)
    changed = moved(before, after)
    assert {"class_rates.manual_rate[2001]", "class_rates.expected_loss_rate[2001,2023]"} & changed
    assert float(after["class_rates.manual_rate[2001]"]) > float(
        before["class_rates.manual_rate[2001]"]
    )
    assert not [id for id in changed if "trend" in id or "limited_losses" in id]
    assert before["indication.rate_change_percent"].startswith("-")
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
