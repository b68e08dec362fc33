"""[filing.sources]: a table from some rows and columns of a file as it is kept."""

import re
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

import reportgen
from extracts import (
    PAID,
    SCHEDULE_P,
    cells,
    csv,
    development,
    filing,
    from_schedule_p,
    schedule_p,
)
from helpers import edit, problems, read_rows, values, warnings

NET = SCHEDULE_P.replace('"CumPaid"', '["Incurred", "-Bulk"]')
PREMIUM = """
[filing.sources.premium]
file = "data/p.csv"
where = { Co = 86, LOB = "wkcomp", Lag = 1 }
columns = { year = "AccYr", earned = "Premium", policies = "Bulk" }
scale = 1000

[[exhibits]]
id = "premium"
type = "schedule"
title = "Premium"

[premium]
key = "year"
columns = [{ name = "earned", unit = "dollars" }, { name = "policies", unit = "count" }]
"""


def amounts(folder):
    found = values(folder)
    return [found[f"paid.amount[{year},{12 * lag}]"] for year, lag, _ in cells()]


def origin(folder, id):
    return reportgen.read_figures(folder).at[id, "source"]


def test_rows_are_chosen_renamed_and_scaled(tmp_path):
    folder = from_schedule_p(tmp_path)
    assert amounts(folder) == [1000 * paid for *_, paid in cells()]
    assert origin(folder, "paid.amount[2021,24]") == "data/p.csv, row 13, column CumPaid (× 1,000)"
    assert warnings(folder) == ""


def test_columns_are_added_and_subtracted(tmp_path):
    folder = from_schedule_p(tmp_path, NET)
    assert amounts(folder) == [1000 * (paid + 400) for *_, paid in cells()]
    assert "row 12, column Incurred − Bulk" in origin(folder, "paid.amount[2021,12]")


def test_a_scale_spares_counts_and_years_and_the_file_is_parsed_once(tmp_path, monkeypatch):
    read, calls = pd.read_csv, []
    monkeypatch.setattr(pd, "read_csv", lambda *a, **k: calls.append(1) or read(*a, **k))
    found = values(from_schedule_p(tmp_path, SCHEDULE_P, PREMIUM))
    assert (found["premium.earned[2024]"], found["premium.policies[2024]"]) == (7_024_000, 100)
    assert len(calls) == 1


def test_rows_of_a_group_are_added_only_on_request(tmp_path):
    folder = from_schedule_p(tmp_path, SCHEDULE_P.replace("Co = 86", "Co = [86, 337]"))
    assert "2021, 1 is also on row 12. The rows differ in Co, CumPaid and Inc" in problems(folder)
    edit(folder / "filing.toml", "scale", "add_rows = true\nscale")
    assert amounts(folder) == [3000 * paid for *_, paid in cells()]
    assert origin(folder, "paid.amount[2021,12]").startswith("data/p.csv, rows 12 and 22, column")
    edit(folder / "data/p.csv", "337,wkcomp,2022,3,4598,5098,100,7022\n", "")
    assert "2022 at 36 months adds 1 row, where its first age adds 2" in warnings(folder)


def test_only_amounts_and_counts_are_added(tmp_path):
    group = PREMIUM.replace("Co = 86, ", "").replace("scale", "add_rows = true\nscale")
    folder = filing(tmp_path, group, data__p=schedule_p())
    assert values(folder)["premium.policies[2021]"] == 200
    edit(folder / "filing.toml", '"Bulk"', '"CumPaid"')
    edit(folder / "filing.toml", '"count"', '"rate"')
    assert "column CumPaid: it differs from an earlier row with the same key" in problems(folder)


def test_rows_that_are_left_out_are_not_checked(tmp_path):
    folder = from_schedule_p(tmp_path)
    edit(folder / "data/p.csv", "337,wkcomp,2021,1,2000", "337,wkcomp,soon,x,1,2,in thousands")
    assert warnings(folder) == ""
    edit(folder / "data/p.csv", "86,wkcomp,2021,2,1800", "86,wkcomp,2021,2,18OO")
    assert 'data/p.csv, row 13, column CumPaid: "18OO" is not a number.' in problems(folder)


@pytest.mark.parametrize("spelling", ["wkcomp.", "wk comp", "ｗｋｃｏｍｐ"])
def test_a_row_left_out_for_a_slip_in_its_spelling_is_named(tmp_path, spelling):
    file = from_schedule_p(tmp_path) / "data/p.csv"
    file.write_text(schedule_p().replace("337,wkcomp", f"337,{spelling}"), "utf-8")
    assert not warnings(tmp_path)
    file.write_text(schedule_p().replace("86,wkcomp", f"86,{spelling}", 1), "utf-8")
    assert "data/p.csv, row 12, column LOB: this is left out" in warnings(tmp_path)


def test_a_row_that_has_slipped_is_not_left_out_in_silence(tmp_path):
    folder = from_schedule_p(tmp_path)
    edit(folder / "data/p.csv", "86,wkcomp,2024", "86,Inc,wkcomp,2024")
    assert "row 21: the row has more cells than the header" in problems(folder)


@pytest.mark.parametrize(
    ("where", "years"),
    [
        ("AccYr = { from = 2022, to = 2023 }", [2022, 2023]),
        ("AccYr = { from = 2023 }", [2023, 2024]),
        ('accyr = ["2021", 2022.0]', [2021, 2022]),
        ("Booked = { to = 2022-06-30 }", [2021, 2022]),
        ("Booked = 2023-06-30", [2023]),
        ("Open = true", [2024]),
    ],
)
def test_where_takes_values_lists_and_ranges(tmp_path, where, years):
    rows = [(y, f"6/30/{y}", "Y" if y == 2024 else "N", 5, 1) for y in PAID]
    table = csv(("AccYr", "Booked", "Open", "Premium", "Bulk"), *rows)
    folder = filing(
        tmp_path, re.sub("where = .*", f"where = {{ {where} }}", PREMIUM), data__p=table
    )
    assert [id for id in values(folder) if "earned" in id] == [
        f"premium.earned[{y}]" for y in years
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"wkcomp"', '"wc"', "where.LOB: data/p.csv has no row in which Co is 86 and LOB is wc."),
        ('"wkcomp"', '"wc"', "it holds auto and wkcomp."),
        ("Co = 86", "Co = [86, 373]", "no row in which Co is 373. It holds 86 and 337."),
        ("Co = 86", "Co = { from = 400 }", "Co is 400 or more."),
        ('"wkcomp"', "{ to = 5 }", 'row 2, column LOB: "auto" is not a number, so [filing.toml'),
        ("Co = 86", "Co = { upto = 5 }", "where.Co: a range has from, to, or both"),
        (
            "Co = 86",
            "Firm = 86",
            'where.Firm: data/p.csv has no column "Firm". Its columns are Co,',
        ),
        ('"CumPaid"', '"CumPiad"', 'columns.amount: data/p.csv has no column "CumPiad". Did you'),
        ("lag =", "lags =", "columns.lags: the table paid has no such column. Did you mean lag?"),
        ('"AccYr"', '["AccYr", "Lag"]', "columns.accident_year: accident_year is no number"),
        ("data/p.csv", "data/q.csv", 'sources.paid.file: the folder has no file "data/q.csv".'),
        ("data/p.csv", "../p.csv", "Files outside the folder are not read."),
        ('file = "data/p.csv"', "", "sources.paid.file: this setting is missing."),
        ("scale = 1000", 'sheet = "a"', "sources.paid.sheet: data/p.csv is no workbook."),
        ("scale = 1000", "scale = 0", "sources.paid.scale: 0 must be more than 0."),
        ("scale = 1000", "scales = 1000", "there is no such setting. Did you mean scale?"),
        ("scale = 1000", "values.kind = { a = 1 }", "values.kind: the table paid has no such"),
        ("sources.paid", "sources.piad", "sources.piad: no exhibit reads this table. Did you mean"),
        (
            "tail",
            'amounts = "claims"\ntail',
            "scale: it multiplies amounts of money, and paid counts",
        ),
    ],
)
def test_a_wrong_setting_is_named_with_what_the_file_holds(tmp_path, old, new, message):
    folder = from_schedule_p(tmp_path)
    edit(folder / "filing.toml", old, new)
    assert message in problems(folder)


@pytest.mark.parametrize(
    ("title", "scale", "message"),
    [
        ("In thousands", "scale = 1000", ""),
        ("In thousands", "", "set scale = 1000 under [filing.sources.paid]"),
        ("$ millions", "scale = 1000", "are in millions, but [filing.toml, filing.sources.paid.sc"),
        ("In whole dollars", "scale = 1000", "says that amounts are in ones"),
    ],
)
def test_a_title_must_agree_with_the_scale(tmp_path, title, scale, message):
    source = SCHEDULE_P.replace("scale = 1000", scale)
    folder = filing(tmp_path, source, development(), data__p=f"{title}\n{schedule_p()}")
    assert message in problems(folder) if message else amounts(folder)[0] == 1_000_000


def test_a_scale_in_a_head_is_not_passed_over(tmp_path):
    table = csv(("AY", "Lag", "Paid ($000)"), *cells())
    assert "says that amounts are in thousands" in problems(
        filing(tmp_path, development(), paid=table)
    )


def test_a_scale_never_passes_over_a_plain_number_in_silence(tmp_path):
    folder = filing(tmp_path, PREMIUM.replace(', unit = "count"', ""), data__p=schedule_p())
    assert 'Give unit = "dollars" to whichever of policies is money.' in warnings(folder)
    edit(folder / "filing.toml", ', unit = "dollars"', "")
    assert "the table premium has none" in problems(folder)


def test_a_total_is_checked_in_the_file_s_own_scale(tmp_path):
    table = csv(("AccYr", "Premium", "Bulk"), (2023, "1.5", 1), (2024, 2, 2), ("Total", "3.5", 3))
    folder = filing(tmp_path, re.sub("where = .*", "", PREMIUM), data__p=table)
    assert str(values(folder)["premium.earned[2023]"]) == "1500"
    edit(folder / "data/p.csv", "3.5", "4.5")
    assert "row 4, column Premium: the total is 4.5, but the rows add to 3.5" in problems(folder)


def test_a_sheet_of_a_workbook(tmp_path):
    folder = from_schedule_p(tmp_path, SCHEDULE_P.replace("p.csv", "p.xlsx"))
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Part 3")
    for row in schedule_p().splitlines():
        sheet.append([int(cell) if cell.isdigit() else cell for cell in row.split(",")])
    book.save(folder / "data/p.xlsx")
    (folder / "data/p.csv").unlink()
    assert "sheet: name a sheet of data/p.xlsx. Those with anything in them are" in problems(folder)
    edit(folder / "filing.toml", "scale", 'sheet = "part 3"\nscale')
    assert origin(folder, "paid.amount[2021,12]").startswith("data/p.xlsx, sheet Part 3, row 12,")
    assert warnings(folder) == ""


def test_a_table_s_own_file_is_named_if_a_source_replaces_it(tmp_path):
    folder = from_schedule_p(tmp_path)
    (folder / "paid.csv").write_text("accident_year,12\n")
    assert (
        warnings(folder) == "paid.csv: paid is read from data/p.csv, and not from here. Keep one."
    )


def test_claims_in_bulk_with_their_own_codes_and_a_row_for_each_coverage(typed):
    folder = typed()
    before = values(folder)
    codes = {"major": "PP1", "minor": "PP2"}
    rows = [("Claim", "accident_id", "Class", "PY", "Injury", "Ind", "Med", "disease", "State")]
    for row in read_rows(folder / "claims.csv"):
        start = (*(row[n] for n in ("claim_id", "accident_id", "class_code", "policy_year")),)
        start += (codes.get(row["injury_type"], row["injury_type"]),)
        indemnity, medical = (Decimal(row[name]) / 100 for name in ("indemnity", "medical"))
        rows += [
            (*start, indemnity, 0, row["disease"], "DE"),
            (*start, 0, medical, row["disease"], "DE"),
        ]
        rows.append((*start, 9, 9, "", "PA"))
    (folder / "claims.csv").write_text(csv(*rows))
    with (folder / "filing.toml").open("a") as file:
        file.write(
            '[filing.sources.claims]\nwhere = { State = "DE" }\nscale = 100\nadd_rows = true\n'
            'columns = { claim_id = "Claim", class_code = "Class", policy_year = "PY", '
            'injury_type = "Injury", indemnity = "Ind", medical = "Med" }\n'
        )
    assert 'column Injury: "PP' in (said := problems(folder)) and "sources.claims.values" in said
    with (folder / "filing.toml").open("a") as file:
        file.write('values.injury_type = { PP1 = "major", pp2 = "minor" }\n')
    assert values(folder) == before
