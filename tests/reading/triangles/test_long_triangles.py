"""Triangles under their usual heads, as other programs save them."""

import pytest

from extracts import PAID, cells, csv, development, filing, schedule_p
from helpers import edit, problems, values, warnings

RIGHT = {f"paid.amount[{year},{12 * lag}]": paid for year, lag, paid in cells()}


def amounts(folder):
    return {id: value for id, value in values(folder).items() if id.startswith("paid.amount")}


def long(heads, row):
    return csv(heads.split(","), *(row(*cell) for cell in cells()))


def wide(heads, row):
    return csv(heads.split(","), *(row(year, paid) for year, paid in PAID.items()))


def padded(paid, blank=""):
    return (paid + [blank] * 3)[:4]


FORMS = {
    "lags": long("AccidentYear,DevelopmentLag,Paid", lambda y, lag, n: (y, lag, n)),
    "years": long("AY,Calendar Year,VALUE,x", lambda y, lag, n: (y, y + lag - 1, n, 1)),
    "months": long("dev,Loss Year,values", lambda y, lag, n: (12 * lag, y, n)),
    "lags as years": long("ay,Development Year,value", lambda y, lag, n: (y, lag, n)),
    "dates": long(
        "accident year,As Of,Paid",
        lambda y, lag, n: (f"{y}-01-01", f"{y + lag - 1}-12-31 23:59:59.999999999", f"{n}.0"),
    ),
    "periods": long("AY,valuation,values", lambda y, lag, n: (f"{y}-01", f"{y + lag - 1}-12", n)),
    "two ages": long(
        ",AY,DevelopmentYear,DevelopmentLag,As Of,Paid",
        lambda y, lag, n: (lag, y, y + lag - 1, lag, "3/1/2025", n),
    ),
    "semicolons": long("AY,dev,Paid", lambda y, lag, n: (y, lag, n)).replace(",", ";"),
    "wide lags": wide("AY,1,2,3,4", lambda y, paid: (y, *padded(paid, "NaN"))),
    "wide years": wide(
        "Accident Year,2021,2022,2023,2024", lambda y, paid: (y, *[""] * (y - 2021), *paid)
    ),
    "wide dates": wide(
        "AY,12/31/2021,12/31/2022,12/31/2023,12/31/2024",
        lambda y, paid: (y, *[0] * (y - 2021), *paid),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_is_read_with_no_setting(tmp_path, form):
    folder = filing(tmp_path, development(), paid=FORMS[form])
    assert (amounts(folder), warnings(folder)) == (RIGHT, "")


@pytest.mark.parametrize(
    ("table", "head"),
    [
        (long("origin,development,values", lambda y, lag, n: (y, y + lag - 1, n)), "origin"),
        (wide('"","1","2","3","4"', lambda y, paid: (f'"{y}"', *padded(paid, "NA"))), ""),
        (wide(",12,24,36,48", lambda y, paid: (f"{y}-01-01", *padded(paid))), ""),
    ],
)
def test_years_of_no_kind_are_accident_years_until_that_is_settled(tmp_path, table, head):
    folder = filing(tmp_path, development(), paid=table)
    assert amounts(folder) == RIGHT
    assert "they are taken for accident years" in warnings(folder)
    for kind in ("accident_year", "policy_year"):
        filing(folder, f'[filing.sources.paid]\ncolumns.{kind} = "{head}"\n', development())
        assert (amounts(folder), warnings(folder)) == (RIGHT, "")


def pasted(folder):
    """The section that the refusal prints, put into filing.toml."""
    said = problems(folder)
    filing(folder, development(), said[said.index("  [filing.sources") :])
    return said


def test_a_choice_is_refused_with_the_section_to_paste(tmp_path):
    folder = filing(tmp_path, development(), paid=schedule_p().replace("AccYr", "AY"))
    said = pasted(folder)
    assert "several columns could be the amount" in said
    assert 'where = { Co = 86, LOB = "auto" }' in said and "LOB holds auto and wkcomp." in said
    assert '"Incurred"' in said and '"Bulk"' in said
    assert amounts(folder) == {id: 7 * paid for id, paid in RIGHT.items()}


def test_rows_of_several_lines_are_refused_with_the_section_to_paste(tmp_path):
    rows = [(*cell, line) for line in ("wc", "auto") for cell in cells()]
    folder = filing(tmp_path, development(), paid=csv(("AY", "Lag", "value", "LOB"), *rows))
    assert "The rows differ in LOB." in pasted(folder)
    assert amounts(folder) == RIGHT


def test_lags_from_zero_are_not_guessed_at(tmp_path):
    table = long("AY,dev,value", lambda y, lag, n: (y, lag - 1, n))
    folder = filing(tmp_path, development(), paid=table)
    assert "it is not plain whether dev holds years, lags or months" in pasted(folder)
    edit(folder / "filing.toml", 'lag = "dev"', 'valuation_year = ["AY", "dev"]')
    assert amounts(folder) == RIGHT
    edit(folder / "filing.toml", 'accident_year = "AY", ', "")
    assert amounts(folder) == RIGHT


@pytest.mark.parametrize(
    ("form", "old", "new", "message"),
    [
        ("two ages", "2022,2023,2,", "2022,2023,3,", "could be the age, and they do not agree"),
        ("lags", "2022,2,2090", "2022,2,2O90", 'row 7, column Paid: "2O90" is not a number'),
        ("lags", "2022,2,2090\n", "", "the triangle has a hole: 2022 at 24 months"),
        ("wide lags", "2090", "NaN", "row 3, column 2: the triangle has a hole"),
        ("wide years", "2022,,", "2022,5,", "column 2021: 2021 is before 2022 has begun"),
        ("periods", "2024-01,", "2024-07,", "are months, quarters or half years"),
        ("lags", "AccidentYear", "Accident Quarter", "are months, quarters or half years"),
    ],
)
def test_a_fault_is_named_by_the_file_s_own_heads(tmp_path, form, old, new, message):
    assert old in FORMS[form]
    assert message in problems(filing(tmp_path, development(), paid=FORMS[form].replace(old, new)))


def test_an_incremental_extract_may_lack_a_quiet_period(tmp_path):
    rows = [(2021, 1, 50), (2021, 2, 9), (2021, 4, 2), (2022, 1, 60), (2022, 2, 8), (2022, 3, 1)]
    table = csv(("AY", "Lag", "value"), *rows, (2023, 1, 70), (2023, 2, ""), (2024, 1, 80))
    folder = filing(tmp_path, development(settings="incremental = true"), paid=table)
    assert [values(folder)[f"paid.latest[{year}]"] for year in PAID] == [61, 69, 70, 80]
    assert "no amount for 2021 at 36 months and 2023 at 24 months" in warnings(folder)
