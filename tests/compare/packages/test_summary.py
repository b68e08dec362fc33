"""What a comparison's summary tells a regulator. All data is made up."""

import re
from html import unescape

import pytest

import reportgen
from helpers import INPUTS, edit, read_rows, small_filing, write_rows
from reportgen.compare.packages.summary import filing_to_mark, summary_of
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer

pytestmark = pytest.mark.usefixtures("typeset_once")

PREMIUM = """
[[exhibits]]
id = "earned_premium"
type = "schedule"
number = "2"
title = "Premium by Year"

[earned_premium]
key = "accident_year"
columns = [
  { name = "net_amount", label = "Net Premium", total = "sum" },
  { name = "at_level", label = "At Level", formula = "net_amount * loading.expenses" },
]
"""


def summary(old, new, **options):
    comparison = reportgen.diff(old, new, **options)._comparison
    context = {"title": "Summary", "summary_alone": False, "amended": False}
    sheet = Composer(filing_to_mark(comparison), FigureWriter()).compose(
        "front", "Summary", "comparison/summary.html", context | summary_of(comparison)
    )
    return " ".join(unescape(re.sub("<[^>]*>", " ", sheet.html)).replace("−", "-").split())


def premium(folder, years):
    rows = "".join(f"{year},{year - 2000}\n" for year in years)
    return small_filing(
        folder, PREMIUM, {"earned_premium.csv": f"accident_year,net_amount\n{rows}"}
    )


def test_years_that_come_and_go_are_named_under_their_exhibit(tmp_path):
    old, new = (
        premium(tmp_path / "a", range(2018, 2024)),
        premium(tmp_path / "b", range(2021, 2025)),
    )
    text = summary(old, new, why="earned_premium.net_amount[total]")
    assert "Exhibit 2: Premium by Year Accident year 2024 Accident years 2018 to 2020" in text
    assert "Rows of premium by year -33 90" in text  # 24 - (18 + 19 + 20), and 21 + … + 24


def test_a_formula_is_given_in_labels(tmp_path):
    old, new = (premium(tmp_path / name, [2023, 2024]) for name in "ab")
    edit(new / "filing.toml", "loading.expenses", "loading.permissible")
    assert (
        "Exhibit 2: Premium by Year At Level, formula Net Premium * Expenses (Exhibit 1) "
        "Net Premium * Permissible Ratio (Exhibit 1)"
    ) in summary(old, new)


def test_two_years_of_a_bureau_are_compared_without_an_internal_name():
    text = summary(INPUTS / "example-2025", INPUTS / "example-2026", why="filing.effective_date")
    assert not re.findall(r"\w+_\w+|[a-z]\.[a-z]+|\d{4}-\d\d-\d\d", text)
    assert "Paid Medical Development The latest diagonal; age 144 months; year 2024" in text
    assert "Class Book Class 5950; year 2023 Year 2018" in text
    assert "Change, 12/1/2025, new and renewal 0.63%, from Indicated Change" in text


RATES = """
[[exhibits]]
id = "tiers"
type = "schedule"
number = "2"
title = "Tiers"

[tiers]
key = "tier"
columns = [{ name = "multiplier" }]

[[exhibits]]
id = "costs"
type = "schedule"
number = "3"
title = "Costs"

[costs]
key = "class_code"
columns = [{ name = "loss_cost", unit = "rate" }]

[[exhibits]]
id = "pages"
type = "schedule"
number = "4"
title = "Rate Pages"

[pages]
key = ["tier", "class_code"]
table = "costs"
for_each = "tiers.multiplier"
columns = [
  { name = "base", label = "Loss Cost", formula = "costs.loss_cost[class_code]" },
  { name = "filed", label = "Company Rate", formula = "base * tiers.multiplier[tier]", round = 2 },
  { name = "current_rate", formula = "base", round = 2 },
]
"""


@pytest.mark.parametrize(
    ("label", "lines"),
    [
        (
            "Company Rate",
            [
                "Rate Pages, Standard. 1 class rate and 1 loss cost changed, among 2 classes.",
                "0005 3.00 3.30 +10.0% 2.00 2.20 Withdrawn Classes Class Rate Loss Cost 0007 6.00",
                "0005 2.50 2.75 +10.0% 2.00 2.20 Withdrawn Classes Class Rate Loss Cost 0007 5.00",
            ],
        ),
        ("Charge", ["Costs. 1 loss cost changed, among 2 classes.", "0005 2.00 2.20 +10.0% With"]),
    ],
)
def test_rate_pages_that_are_a_schedule_have_the_table_of_changed_rates(tmp_path, label, lines):
    files = {
        "tiers.csv": "tier,multiplier\nStandard,1.5\nPreferred,1.25\n",
        "costs.csv": "class_code,loss_cost\n0005,2.00\n0006,3.00\n0007,4.00\n",
    }
    old, new = (
        small_filing(tmp_path / n, RATES.replace("Company Rate", label), files) for n in "ab"
    )
    first, second, _ = read_rows(new / "costs.csv")
    write_rows(new / "costs.csv", [first | {"loss_cost": "2.20"}, second])
    text = summary(old, new)
    assert [line for line in lines if line not in text] == []
