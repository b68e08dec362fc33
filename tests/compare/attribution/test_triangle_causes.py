from decimal import Decimal as D

import pytest

import reportgen
from helpers import edit, write
from triangles import LINKS, SMALL, USUAL, dated, filing, long, made_up, wide

TOTAL = "paid.ultimate[total]"


def parts(old, new, id=TOTAL):
    why = reportgen.diff(old, new, why=id).why
    return list(zip(why["cause"], why["change"], strict=True))


def test_a_corrected_cell_is_named(tmp_path):
    old, new = filing(tmp_path / "old"), filing(tmp_path / "new", SMALL.replace("1300", "1400"))
    changes = reportgen.diff(old, new).changes
    (change,) = changes[changes["section"] == "input"].itertuples()
    assert (change.id, change.place) == ("paid.amount[2024,12]", "paid.csv, row 5, column 12")
    # 1.767 × 1.125 × 1.050 × 1.05 = 2.192, on 1,400 and on 1,300.
    assert parts(old, new) == [("restated data", 3069 - 2850)]


@pytest.mark.parametrize(("before", "after"), [(wide, wide), (long, dated), (dated, wide)])
def test_restated_data_the_new_diagonal_and_selections_are_apart(tmp_path, before, after):
    later = made_up(1, 5, last=2025)
    restated = {(year, age): n for (year, age), n in later.items() if year + age // 12 <= 2025}
    first = restated | {(2023, 24): restated[2023, 24] + 9_000}
    folders = [
        filing(tmp_path / "old", before(first)),
        filing(tmp_path / "restated", before(restated)),
        filing(tmp_path / "diagonal", after(later)),
        filing(tmp_path / "new", after(later), USUAL + "selections = { 12 = 1.9 }"),
    ]
    a, b, c, d = (reportgen.read_figures(folder)["value"][TOTAL] for folder in folders)
    assert parts(folders[0], folders[-1]) == [
        ("restated data", b - a),
        ("new diagonal", c - b),
        ("development selections", d - c),
    ]


def test_a_triangle_in_another_form_is_no_change(tmp_path):
    cells = made_up(2, 4)
    old, new = filing(tmp_path / "old", wide(cells)), filing(tmp_path / "new", dated(cells))
    assert reportgen.diff(old, new).changes.empty


def test_link_ratios_are_restated_too(tmp_path):
    old, new = filing(tmp_path / "a", LINKS), filing(tmp_path / "b", LINKS.replace("1.6", "1.9"))
    assert parts(old, new, "paid.selected[12]") == [("restated data", D("0.100"))]


def test_a_schedule_stands_in_for_a_triangle(tmp_path):
    schedule = """
[[exhibits]]
id = "both"
type = "schedule"
number = "1"
title = "Paid Losses"

[both]
key = "accident_year"
table = "paid"
columns = [
  { name = "indemnity" },
  { name = "medical" },
  { name = "age_12", formula = "indemnity + medical" },
  { name = "age_24", may_be_blank = true },
]
"""
    table = "accident_year,indemnity,medical,age_24\n2023,60,40,200\n2024,70,30,\n"
    old, new = (filing(tmp_path / name, table, USUAL + schedule) for name in "ab")
    for folder in (old, new):
        edit(folder / "filing.toml", 'triangle = "paid"', 'triangle = "both"')
    write(new, {"paid.csv": table.replace("70,30", "70,130")})
    assert [change for _, change in parts(old, new)] == [210]  # 100 × 2 × 1.05
