import tomllib

import openpyxl
import pytest

import reportgen
from helpers import edit, printed, problems
from triangles import LINKS, SMALL, USUAL, dated, filing, long, made_up

BLANK = "the latest diagonal is blank: "


def rolled(tmp_path, table, settings=USUAL):
    return reportgen.roll(filing(tmp_path / "old", table, settings), tmp_path / "new")


@pytest.mark.parametrize(
    ("table", "expected", "blank"),
    [
        (
            "Policy Year,12 months,24 months,Note\n2024,5,,new\n2023,4,8,\n",
            "Policy Year,12 months,24 months,Note,36 months\n2025,,,,\n2024,5,,new,\n2023,4,8,,\n",
            "2023 at 36 months, 2024 at 24 months and 2025 at 12 months",
        ),
        (
            "accident_year,12,24\n2022,3,7\n2023,4,8\n2024,5,\nTotal,12,15\n",
            "accident_year,12,24\n2022,3,7\n2023,4,8\n2024,5,\n2025,,\n",
            "2024 at 24 months and 2025 at 12 months",
        ),
        (
            LINKS,
            "accident_year,12-24,24-36,36-48,48-60\n2021,1.8,1.15,1.05,\n2022,1.9,1.1,,\n"
            "2023,1.6,,,\n2024,,,,\n2025,,,,\n",
            "2021 at 48-60 months, 2022 at 36-48 months, 2023 at 24-36 months and 2024 at 12-24",
        ),
        (
            "accident_year,6,12,18\n2023,1,2,3\n2024,1,,\n",
            "accident_year,6,12,18,24,30\n2023,1,2,3,,\n2024,1,,,,\n2025,,,,,\n",
            "2023 at 30 months, 2024 at 18 months and 2025 at 6 months",
        ),
    ],
)
def test_a_wide_triangle_keeps_its_history_and_gains_a_diagonal(tmp_path, table, expected, blank):
    new = rolled(tmp_path, table)
    assert (new / "paid.csv").read_text() == expected
    assert BLANK + blank in problems(new)


@pytest.mark.parametrize(
    ("form", "added"),
    [
        (long, "2023,36,\n2024,24,\n2025,12,\n"),
        (dated, "2023,2025-12-31,\n2024,2025-12-31,\n2025,2025-12-31,\n"),
    ],
)
def test_a_long_triangle_gains_rows(tmp_path, form, added):
    table = form(made_up(1, 2))
    new = rolled(tmp_path, table)
    assert (new / "paid.csv").read_text() == table + added
    assert f"{BLANK}2023 at 36 months, 2024 at 24 months and 2025 at 12" in problems(new)
    edit(new / "paid.csv", added, added.replace(",\n", ",2000000\n"))
    assert printed(new)["paid.latest[total]"] == "6,000,000"


def test_a_sheet_gains_a_row_and_a_column(tmp_path):
    old, book = filing(tmp_path / "old"), openpyxl.Workbook()
    (old / "paid.csv").unlink()
    for row in (["Made up"], ["accident_year", 12, 24], [2023, 4, 8], [2024, 5]):
        book.active.append(row)
    book.save(old / "paid.xlsx")
    new = reportgen.roll(old, tmp_path / "new")
    assert list(openpyxl.load_workbook(new / "paid.xlsx").active.values)[1:] == [
        ("accident_year", 12, 24, "36"),
        (2023, 4, 8, None),
        (2024, 5, None, None),
        (2025, None, None, None),
    ]
    assert BLANK in problems(new)


def test_selections_stay_as_typed_and_are_flagged(tmp_path):
    settings = USUAL + (
        'selections = { 24 = { value = 1.1, reason = "Stable." } }\n'
        'excluded = [{ year = 2022, age = 12, reason = "One claim." }]\n'
    )
    new = rolled(tmp_path, SMALL, settings)
    document = tomllib.loads((new / "filing.toml").read_text())
    assert document["paid"] == tomllib.loads(settings)
    review = document["review"]
    assert {"paid.selected", "paid.selections", "paid.excluded", "paid.tail"} <= set(review)
    assert "It now runs to 60 months and not 48, so review the tail." in review["paid.csv"]
