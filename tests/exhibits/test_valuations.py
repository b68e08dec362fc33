"""An interim valuation, a last valuation, and years that end in another month."""

from decimal import Decimal

import pytest

from extracts import cells, csv, development, filing
from helpers import edit, printed, problems, values, warnings

HEADS = ("accident_year", "valuation_date", "amount")
INTERIM = {2021: 2200, 2022: 2380, 2023: 2190, 2024: 1900, 2025: 400}


def dated(day="12-31", interim=()):
    rows = [(year, f"{year + lag - 1}-{day}", paid) for year, lag, paid in cells()]
    return csv(HEADS, *rows, *((year, "2025-03-31", INTERIM[year]) for year in interim))


def test_interim_amounts_develop_from_their_own_ages(tmp_path):
    year_ends = values(filing(tmp_path, development(), paid=dated()))
    found = values(folder := filing(tmp_path, development(), paid=dated(interim=INTERIM)))
    links = [id for id in found if "link_ratio" in id or "to_ultimate" in id]
    assert {id: found[id] for id in links} == {id: year_ends[id] for id in links}
    # The selected factors are 1.758, 1.123 and 1.050, and the tail is 1.05.
    assert [str(found[f"paid.to_ultimate[{age}]"]) for age in (12, 24)] == ["2.177", "1.238"]
    factors = {
        2025: 2.177 * 4,
        2024: 1 / (0.75 / 2.177 + 0.25 / 1.238),
        2023: 1 / (0.75 / 1.238 + 0.25 / 1.103),
        2021: 1.05,
    }
    for year, factor in factors.items():
        assert found[f"paid.age[{year}]"] == 12 * (2025 - year) + 3
        assert found[f"paid.factor[{year}]"] == Decimal(f"{factor:.3f}")
        assert found[f"paid.ultimate[{year}]"] == round(INTERIM[year] * round(factor, 3))
    assert warnings(folder) == ""


def test_an_interim_valuation_needs_every_year_that_still_develops(tmp_path):
    folder = filing(tmp_path, development(), paid=dated(interim=[2022, 2023, 2024]))
    assert printed(folder)["paid.latest[2021]"] == "2,173"
    filing(folder, development(), paid=dated(interim=[2022, 2024]))
    assert "the valuation at 2025-03-31 lacks 2023 at 27 months" in problems(folder)


def test_interim_increments_add_to_the_last_year_end(tmp_path):
    folder = filing(
        tmp_path, development(settings="incremental = true"), paid=dated(interim=INTERIM)
    )
    assert values(folder)["paid.latest[2023]"] == 1250 + 2000 + 2190


def test_valued_leaves_out_later_diagonals(tmp_path):
    folder = filing(tmp_path, development(settings="valued = 2023-12-31"), paid=dated())
    found = values(folder)
    assert [found.get(f"paid.latest[{year}]") for year in (2021, 2023, 2024)] == [2070, 1250, None]
    for day in ("2024-06-30", "2025-12-31"):
        filing(folder, development(settings=f"valued = {day}"))
        assert "paid.valued: paid.csv has no valuation at" in problems(folder)


def test_valued_dates_the_last_lag(tmp_path):
    table = csv(("AY", "Lag", "value"), *cells())
    found = values(filing(tmp_path, development(settings="valued = 2024-09-30"), paid=table))
    assert (found["paid.age[2023]"], found["paid.latest[2023]"]) == (21, 2000)
    assert "paid.link_ratio[2023,12]" not in found


def test_years_that_end_in_june(tmp_path):
    folder = filing(tmp_path, development(), paid=dated("06-30"))
    assert "Set paid.year_end_month: 6 if the years end with June" in warnings(folder)
    filing(folder, development(settings="year_end_month = 6"))
    assert (values(folder)["paid.age[2024]"], warnings(folder)) == (12, "")
    starts = csv(("AY", "Lag", "value"), *((f"7/1/{y - 1}", lag, n) for y, lag, n in cells()))
    assert (
        values(filing(folder, development(settings="year_end_month = 6"), paid=starts))[
            "paid.latest[2024]"
        ]
        == 1300
    )
    assert "set year_end_month = 6" in problems(filing(folder, development()))


ON_LEVEL = """
[[exhibits]]
id = "level"
type = "on_level"
[level]
basis = "accident year"
rows = "paid.ultimate"
"""
TREND = """
[[exhibits]]
id = "trend"
type = "schedule"
title = "Trend"
[trend]
key = "accident_year"
rows = "paid.ultimate"
columns = [{ name = "middle", formula = "DATE(accident_year, 7, 1)" }]
"""


@pytest.mark.parametrize(
    ("section", "place", "old", "new", "id", "right"),
    [
        # The change is in force for the last quarter of the year to June 2023.
        (
            ON_LEVEL,
            "level.year_end_month",
            "basis",
            "year_end_month = 6\nbasis",
            "level.average_index[2023]",
            "1.0250",
        ),
        (
            TREND,
            "trend.columns[1].formula",
            ", 7,",
            ", paid.year_end_month - 5,",
            "trend.middle[2023]",
            "1/1/2023",
        ),
    ],
    ids=["on level", "a date"],
)
def test_what_uses_the_years_dates_follows_or_warns(tmp_path, section, place, old, new, id, right):
    folder = filing(
        tmp_path, development(settings="year_end_month = 6"), section, paid=dated("06-30")
    )
    if "level" in id:
        (folder / "changes.csv").write_text(
            "effective_date,change,applies_to\n2023-04-01,10%,in force\n"
        )
    assert warnings(folder).startswith(f"filing.toml, {place}: ")
    assert "the years of paid end with June" in warnings(folder)
    edit(folder / "filing.toml", old, new)
    assert (printed(folder)[id], warnings(folder)) == (right, "")
