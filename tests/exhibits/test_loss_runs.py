"""Triangles from claims' own rows, held to sums that are worked out claim by claim."""

from datetime import date
from decimal import Decimal

import pytest

import reportgen
from extracts import csv, development, filing, standing, transactions
from helpers import LOADING, edit, line, problems, values, warnings

BY_TRANSACTION = ("claim_id", "accident_date", "transaction_date", "amount")
BY_VALUATION = ("Claim Number", "Date of Loss", "Evaluation Date", "Incurred")
VALUED = "valued = 2024-12-31\n"
SMALL = csv(
    BY_TRANSACTION,
    ("ZQ1", "2023-03-01", "2023-04-01", 100),
    ("ZQ1", "2023-03-01", "2024-04-01", 50),
    ("ZQ2", "2023-05-01", "2023-12-31 16:45:00", 30),
    ("ZQ3", "2024-02-01", "2024-11-01", 70),
    ("ZQ3", "2024-02-01", "2025-01-01", 9),
)


def amounts(folder):
    return {id: value for id, value in values(folder).items() if id.startswith("paid.amount")}


def claim_by_claim(rows, days, of_claim=lambda amount: amount, month=12):
    sums = {}
    for day in days:
        for accident, amount in standing(rows, day).values():
            year = accident.year + (accident.month > month)
            id = f"paid.amount[{year},{12 * (day.year - year + 1) + day.month - month}]"
            sums[id] = sums.get(id, 0) + of_claim(amount)
    return sums


def valuations(rows, days):
    found = ((claim, a, day, n) for day in days for claim, (a, n) in standing(rows, day).items())
    return csv(BY_VALUATION, *found)


YEAR_ENDS = [date(year, 12, 31) for year in range(2020, 2025)]
CASES = {
    "plain": ("", lambda amount: amount),
    "limited": ("limit = 12_000", lambda amount: min(amount, 12_000)),
    "limited by a link": (
        'limit = "loading.cap"',
        lambda amount: min(amount, Decimal("10000.005")),
    ),
    "counted": ('amounts = "claims"', lambda amount: int(amount > 0)),
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("case", CASES)
def test_both_kinds_of_row_give_the_claims_own_sums(tmp_path, case, seed):
    rows, (setting, of_claim) = transactions(seed), CASES[case]
    right, cap = claim_by_claim(rows, YEAR_ENDS, of_claim), line("cap", "value = 10000.005")
    for table, valued in ((csv(BY_TRANSACTION, *rows), VALUED), (valuations(rows, YEAR_ENDS), "")):
        folder = filing(tmp_path, development(settings=valued + setting), LOADING, cap, paid=table)
        assert (amounts(folder), warnings(folder)) == (right, "")


def test_years_that_end_in_june_and_an_interim_valuation(tmp_path):
    rows = transactions(3)
    days = [*(date(year, 6, 30) for year in range(2020, 2025)), date(2024, 9, 30)]
    settings = "valued = 2024-09-30\nyear_end_month = 6"
    folder = filing(tmp_path, development(settings=settings), paid=csv(BY_TRANSACTION, *rows))
    assert amounts(folder) == claim_by_claim(rows, days, month=6)
    assert [values(folder)[f"paid.age[{year}]"] for year in (2020, 2024, 2025)] == [63, 15, 3]


def test_sums_of_columns_keep_every_decimal(tmp_path):
    rows = [(c, a, d, n / 7, n, "x") for c, a, d, n in transactions(4, 20)]
    rows = [(*row[:3], round(row[3], 9), *row[4:]) for row in rows]
    source = '[filing.sources.paid]\ncolumns.amount = ["Gross", "-Ceded"]\nscale = 0.5\n'
    table = csv((*BY_TRANSACTION[:3], "Ceded", "Gross", "Note"), *rows)
    folder = filing(tmp_path, source, development(settings=VALUED), paid=table)
    net = [(*row[:3], (row[4] - row[3]) / 2) for row in rows]
    assert amounts(folder) == claim_by_claim(net, YEAR_ENDS)


def test_what_was_before_the_first_valuation_is_blank_and_not_zero(tmp_path):
    rows = transactions(5)
    folder = filing(tmp_path, development(), paid=valuations(rows, YEAR_ENDS[2:]))
    assert amounts(folder) == claim_by_claim(rows, YEAR_ENDS[2:])


def test_a_trace_counts_claims_and_rows(tmp_path):
    folder = filing(tmp_path, development(settings=VALUED), paid=SMALL)
    figures = reportgen.read_figures(folder)
    assert figures.at["paid.amount[2023,24]", "value"] == 180
    assert figures.at["paid.amount[2023,24]", "source"].startswith(
        "2 claims and 3 rows in paid.csv"
    )
    assert "ZQ" not in figures.to_csv()


@pytest.mark.parametrize(
    ("old", "new", "said", "message"),
    [
        (
            "ZQ1,2023-03-01,2024",
            "ZQ1,2024-03-01,2024",
            problems,
            "row 3, column accident_date: the same claim has another accident date on row 2",
        ),
        ("ZQ1,2023-03-01,2024", "ZQ1,2023-03-02,2024", warnings, "another accident date on row 2"),
        (
            "2024-11-01",
            "2023-11-01",
            problems,
            "row 5, column transaction_date: it is before the claim's accident date",
        ),
        ("2024-11-01", "2024-01-31", warnings, "it is before the claim's accident date"),
        (",70", ",7O", problems, 'row 5, column amount: "7O" is not a number'),
        (",70", ",", problems, "row 5, column amount: the cell is blank"),
        (",9\n", ",9\nTotal,,,260\n", problems, "the total is 260, but the rows add to 259"),
        ("transaction_date", "Paid On", problems, 'transaction_date = "Paid On"'),
    ],
)
def test_an_odd_row_is_named_by_its_number(tmp_path, old, new, said, message):
    folder = filing(tmp_path, development(settings=VALUED), paid=SMALL.replace(old, new))
    assert message in said(folder) and "ZQ" not in said(folder)


@pytest.mark.parametrize(
    ("settings", "said", "message"),
    [
        ("", problems, "paid.valued: this setting is missing"),
        ("valued = 2024-12-15", problems, "is not the last day of a month"),
        ("valued = 2023-12-31", problems, "it has 1 year end, so nothing develops"),
        ("valued = 2020-12-31", problems, "it has 0 year ends"),
        (f"{VALUED}incremental = true", problems, "is a loss run"),
        ("valued = 2026-06-30", warnings, "the last row is dated 1/1/2025"),
    ],
)
def test_a_setting_that_does_not_suit(tmp_path, settings, said, message):
    assert message in said(filing(tmp_path, development(settings=settings), paid=SMALL))


def test_valuations_that_lack_a_claim_or_a_year(tmp_path):
    rows = [("ZQ1", "3/1/2022", f"12/31/{year}", year - 2000) for year in (2022, 2023, 2024)]
    rows += [("ZQ2", "4/1/2022", f"12/31/{year}", 100) for year in (2022, 2024)]
    folder = filing(tmp_path, development(), paid=csv(BY_VALUATION, *rows))
    assert amounts(folder)["paid.amount[2022,24]"] == 123
    assert warnings(folder).startswith(
        "paid.csv, row 5, column Evaluation Date: this claim is not in the later valuation of "
        "12/31/2023. It keeps this row's amount."
    )
    edit(folder / "paid.csv", "ZQ1,3/1/2022,12/31/2023,23\n", "")
    assert "there is no valuation at 12/31/2023" in warnings(folder)
    edit(folder / "paid.csv", "ZQ2,4/1/2022,12/31/2024", "ZQ2,4/1/2022,12/31/2022")
    assert "is also on row 4" in problems(folder) and "ZQ" not in problems(folder)


@pytest.mark.parametrize("head", ["amount", "Paid"])
def test_the_amount_is_not_offered_as_the_claims_id(tmp_path, head):
    table = csv(("accident_date", "transaction_date", head), ("2023-03-01", "2023-04-01", 100))
    said = problems(filing(tmp_path, development(settings=VALUED), paid=table))
    assert "no column is headed claim_id. Name its column in" in said
    assert "claim_id =" not in said


def test_a_column_of_numbers_beside_the_amount_is_offered_as_the_claims_id(tmp_path):
    table = csv(("amount", "Ref", *BY_TRANSACTION[1:3]), (100, 7, "2023-03-01", "2023-04-01"))
    said = problems(filing(tmp_path, development(settings=VALUED), paid=table))
    assert 'claim_id = "Ref"' in said and "Or claim_id" not in said
