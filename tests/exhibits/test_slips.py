"""Slips in data that can still be calculated. Each is named, and sound data is not. All made up."""

import json

import pytest
import schedules
from test_rate_impact import BOOK, RATES
from test_rate_impact import filing as book_filing

import reportgen
import triangles
from helpers import build, edit, problems, values, warnings

PAID = {
    (year, 12 * (lag + 1)): amount
    for year, amounts in {
        2020: [41_200, 78_350, 90_120, 95_480, 97_010],
        2021: [43_900, 85_170, 96_640, 102_930],
        2022: [47_300, 88_020, 102_750],
        2023: [45_800, 89_460],
        2024: [52_100],
    }.items()
    for lag, amount in enumerate(amounts)
}
SQUARE = [(year, age) for year in range(2020, 2025) for age in range(12, 61, 12)]
AMOUNTS = 'key = "name"\ncolumns = [{ name = "amount", unit = "dollars", total = "sum" }]'


def developed(folder, cells, form=triangles.wide, more=""):
    return triangles.filing(folder, form(cells), triangles.USUAL + more)


def costs(folder, rows, settings=AMOUNTS, head="name,amount"):
    table = f"{head}\n" + rows.replace(";", "\n") + "\n"
    return schedules.filing(folder, schedules.exhibit("costs", settings), costs=table)


@pytest.mark.parametrize("at", PAID)
def test_a_digit_dropped_or_added_in_any_cell(tmp_path, at):
    for typed in (PAID[at] // 10, PAID[at] * 10):
        (said,) = reportgen.check(developed(tmp_path, PAID | {at: typed})).warnings
        place = f"paid.csv, row {at[0] - 2018}, column {at[1]}"
        assert said.startswith(f"{place}: {at[0]} at {at[1]} months is {typed:,}, where")
        assert "Also" not in said


def test_slips_in_other_forms_of_triangle(tmp_path):
    rises = {(year, age): n - PAID.get((year, age - 12), 0) for (year, age), n in PAID.items()}
    assert not warnings(developed(tmp_path, rises, more="incremental = true"))
    said = warnings(developed(tmp_path, rises | {(2022, 24): 4072}, more="incremental = true"))
    assert "row 4, column 24: 2022 at 24 months adds up to 51,372" in said
    assert "2021 at 48 months is 2,930" in warnings(developed(tmp_path, PAID | {(2021, 48): 2930}))
    links = triangles.filing(tmp_path, triangles.LINKS.replace("1.15", "11.5"))
    assert "row 2, column 24-36: 2021 at 24-36 months is 11.500" in warnings(links)


def test_a_small_year_and_still_counts_are_sound(tmp_path):
    small = {at: n // 8 if at[0] == 2021 else n for at, n in PAID.items()}
    assert not warnings(developed(tmp_path, small))
    counts = {(year, age): 7 + (age > 12 and year == 2020) for year, age in PAID}
    assert not warnings(developed(tmp_path, counts))


@pytest.mark.parametrize("form", [triangles.wide, triangles.long, triangles.dated])
@pytest.mark.parametrize("fault", ["is zero", "stands still"])
def test_filler_in_the_ages_not_yet_reached(tmp_path, form, fault):
    if fault == "is zero":
        cells = {at: PAID.get(at, 0) for at in SQUARE if at[0] < 2024}
    else:
        cells = {(year, age): PAID[year, min(age, 12 * (2025 - year))] for year, age in SQUARE}
    said = warnings(developed(tmp_path, cells, form))
    assert f"amount {fault} on the diagonal of 12/31/2025 (2021 at 60 months" in said
    assert "set paid.valued = 2024-12-31." in said
    assert not warnings(developed(tmp_path, cells, form, "valued = 2024-12-31"))


def test_zeros_after_level_amounts_are_not_taken_for_increments(tmp_path):
    cells = {at: 9000 - at[1] if at in PAID else 0 for at in SQUARE if at[0] < 2024}
    assert "is zero on the diagonal of 12/31/2025" in warnings(developed(tmp_path, cells))


def test_one_year_that_falls_to_zero(tmp_path):
    said = warnings(developed(tmp_path, PAID | {(2022, 36): 0}))
    assert "row 4, column 36: the amount falls to zero for good in 2022 at 36 months" in said


@pytest.mark.parametrize("at", range(4))
@pytest.mark.parametrize("times", [0.1, 10])
def test_a_slip_in_a_column_by_year(tmp_path, at, times):
    amounts = [round(n * (times if i == at else 1)) for i, n in enumerate([900, 1400, 1100, 1700])]
    rows = ";".join(f"{2021 + i},{n}" for i, n in enumerate(amounts))
    said = warnings(costs(tmp_path, rows, AMOUNTS.replace('"name"', '"year"', 1), "year,amount"))
    assert said.startswith(f"costs.csv, row {at + 2}, column amount: out of line")


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        ("Total Production Expense,300;Taxes,500;Other,150", 950),
        ("North,300;South,500;Total Comfort Inc,40", 840),
        ("Death,100;Medical,200;Permanent Total,300", 600),
        ("A,300;B,500;Total East,800;C,20;D,50;Total West,70;Total Company,870", 870),
        ("A,300;B,500;Subtotal,800;C,20;D,50;Subtotal,70;Total,870", 870),
        ("Company total,800;A,300;B,500", 800),
        ("Low,100;Middle,200;High,300", 600),
    ],
)
def test_a_row_is_a_total_by_its_name_and_its_numbers(tmp_path, rows, total):
    folder = costs(tmp_path, rows)
    assert values(folder)["costs.amount[total]"] == total
    assert not warnings(folder)


def test_a_plain_total_that_is_off_is_refused(tmp_path):
    assert "the total is 700, but" in problems(costs(tmp_path, "A,300;B,500;C,200;Total,700"))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("North,300;South,500;West,200;Company,1000", "row 5: it is the sum of rows 2 to 4"),
        ("Company,1000;North,300;South,500;West,200", "row 2: it is the sum of rows 3 to 5"),
        ("North,300;South,500;Overall,800", "row 4: it is the sum of rows 2 and 3"),
        ("A,312;B,505;East,817;C,20;D,50;West,70", "Look also at row 7."),
        ("A,300;B,500;East,800;C,20;D,50;West,70", "row 4: it is the sum of rows 2 and 3"),
        ("A,31204;B,50511;C,7;Company,81723", "row 5: it is the sum of rows 2 to 4"),
        ("Z,5;A,312041;B,505112;East,817153;C,9", "row 5: it is the sum of rows 3 and 4"),
        ("A,300;B,500;Total Costs,810", "row 4: it is named as a total"),
    ],
)
def test_a_total_under_another_name(tmp_path, rows, said):
    assert said in warnings(costs(tmp_path, rows))


def test_a_total_for_each_year(tmp_path):
    rows = "A,2023,312;A,2024,330;B,2023,505;B,2024,511;Both,2023,817;Both,2024,841"
    folder = costs(
        tmp_path, rows, AMOUNTS.replace('"name"', '["name", "year"]', 1), "name,year,amount"
    )
    assert "row 6: it is the sum of rows 2 and 4" in warnings(folder)


def test_a_named_value_may_begin_with_total(tmp_path):
    sheet = schedules.exhibit("given", 'table = "given"', "worksheet")
    folder = schedules.filing(tmp_path, sheet, given="name,value\npremium,5\ntotal_premium,7\n")
    assert values(folder)["given.total_premium"] == 7


def test_a_folder_of_an_earlier_release_keeps_its_totals(tmp_path):
    shares = 'key = "name"\ncolumns = [{ name = "amount", unit = "share", total = "sum" }]'
    build(costs(tmp_path / "own", "Total Production,0.25;Taxes,0.5", shares))
    (file,) = tmp_path.rglob("manifest.json")
    inputs = file.parent / "inputs"
    assert schedules.figures(inputs)["costs.amount[total]"].value == 0.75
    manifest = json.loads(file.read_text("utf-8"))
    del manifest["reading"]
    file.write_text(json.dumps(manifest), "utf-8")
    assert schedules.figures(inputs)["costs.amount[total]"].value == 0.5


def test_an_unread_column_of_numbers(tmp_path):
    folder = book_filing(tmp_path, BOOK.replace("modification", "EMR"))
    assert 'policies.csv: the column "EMR" is not read. If it is modification,' in warnings(folder)
    edit(folder / "filing.toml", "[impact]\n", "[impact]\n[filing.sources.policies]\n")
    assert not warnings(folder)


def test_a_column_that_a_schedule_reads_is_read(tmp_path):
    rates = "class_code,current_rate,proposed_rate,cost,kind\n0005,1,2,3,\n8810,2,3,4,payroll\n"
    said = warnings(book_filing(tmp_path, rates=rates))
    assert '"cost" is not read' in said and '"kind" is not read. If it is basis' in said
    own = 'table = "rates"\nkey = "class_code"\ncolumns = [{ name = "cost" }]'
    said = warnings(book_filing(tmp_path, rates=rates, settings=schedules.exhibit("costs", own)))
    assert "cost" not in said


def test_dollars_for_people_and_people_for_dollars(tmp_path):
    rates = "class_code,basis,current_rate,proposed_rate\n0908,per capita,118,112\n"
    book = "policy_id,class_code,payroll\nSECRET-A,0908,45000\nSECRET-B,0908,12\n"
    said = warnings(book_filing(tmp_path, book, rates))
    assert said.startswith("policies.csv, row 2, column payroll: class 0908 is rated per person")
    assert "row 3" not in said and "SECRET" not in said
    folder = book_filing(tmp_path, book.replace("45000", "3"), rates.replace("per capita", ""))
    assert "no row of it has $100" in warnings(folder)


@pytest.mark.parametrize(
    ("order", "said"),
    [
        ([0, 1, 0, 1], "2 of its 4 rows repeat an earlier row in every column"),
        (sorted([*range(50)] * 2), "50 of its 100 rows"),
        ([*range(200), *range(40, 46)], "rows 202 to 207. The first is a copy of row 42"),
        ([0, 0, 1, 2, 2, 2, *range(3, 20)], ""),
    ],
)
def test_a_book_pasted_twice(tmp_path, order, said):
    book = "policy_id,class_code,payroll\n" + "".join(f"SECRET{n},8810,{n + 5}000\n" for n in order)
    found = warnings(book_filing(tmp_path, book, RATES))
    assert said in found and bool(said) == bool(found) and "SECRET" not in found


def test_transactions_and_added_rows_pasted_twice(tmp_path):
    rows = "SECRET1,2023-02-01,2023-03-01,50\nSECRET1,2023-02-01,2024-03-01,20\n"
    rows += "SECRET2,2024-02-01,2024-12-30,70\n"
    head, valued = "claim_id,accident_date,transaction_date,amount\n", "valued = 2024-12-31"
    said = warnings(triangles.filing(tmp_path, head + rows * 2, triangles.USUAL + valued))
    assert "3 of its 6 rows repeat" in said and "SECRET" not in said
    source = f"{AMOUNTS}\n[filing.sources.costs]\nadd_rows = true"
    assert "2 of its 4 rows" in warnings(costs(tmp_path / "a", "A,1;B,5;A,1;B,5", source))
    assert not warnings(costs(tmp_path / "a", "A,1;A,1;A,1;B,5", source))
