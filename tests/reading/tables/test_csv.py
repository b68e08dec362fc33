"""A file as people save it gives the same figures as a clean one, or a message."""

import csv
import io
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reportgen
from helpers import INDICATION, INPUTS, edit, problems, read_rows, values, warnings, write_rows
from reportgen import limits
from reportgen.problems import InputError, Problems
from reportgen.reading.grids import csv_grid
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.tables.reader import read_table
from reportgen.reading.values import units

SPEC = TableSpec(
    "premium",
    "",
    (
        Column("policy_year", "year", ""),
        Column("insurer", "text", ""),
        Column("net_premium", units.SIGNED_AMOUNT, ""),
        Column("loss_ratio", units.RATIO, ""),
    ),
    key=("policy_year",),
    cause="",
    window="policy_year",
)
HEADER = "policy_year,insurer,net_premium,loss_ratio\n"
CLEAN = HEADER + "2019,Café,1234567,0.5548\n2020,Mutual,-1234,0.0579\n2021,Stock,0,0.6\n"
EXPECTED = {
    2019: ["Café", D(1234567), D("0.5548")],
    2020: ["Mutual", D(-1234), D("0.0579")],
    2021: ["Stock", D(0), D("0.6")],
}


def read(data):
    data = data.encode() if isinstance(data, str) else data
    grid = csv_grid("premium.csv", data, {column.name for column in SPEC.columns})
    table = read_table(grid, SPEC, Problems())
    if table.faults:
        raise InputError(*table.faults)
    return {year: [row[c.name] for c in SPEC.columns[1:]] for year, row in table.rows.items()}


FORMS = {
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big-endian with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";")
    .replace(".", ",")
    .replace("1234567", "1.234.567"),
    "titles": f"Premium, by year\nAs of 3/31/2022\n\n{CLEAN}",
    "blank rows and columns": "".join(f",{row},,\n,,,\n" for row in CLEAN.splitlines()),
    "notes": f"{CLEAN}\nSource: the 2022 call\n* Net of deductibles\n",
    "a total": f"{CLEAN}Total,,1233333,\n",
    "another order": "loss_ratio,net_premium,insurer,policy_year\n"
    "0.6,0,Stock,2021\n0.5548,1234567,Café,2019\n0.0579,-1234,Mutual,2020\n",
    "an extra column": CLEAN.replace("\n", ",checked\n"),
    "loose headers": CLEAN.replace(HEADER, " Policy Year ,INSURER,Net  Premium,loss ratio\u00a0\n"),
    "as Excel shows it": HEADER + '2019.0, Café ,"$ 1,234,567",55.48%\n'
    '2020,Mutual,"(1,234)",5.79%\n2021,Stock, $ -   ,60%\n',
    "a Unicode minus": CLEAN.replace("-", "−"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    assert read(FORMS[form]) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.5548", "0.55S8", 'row 2, column loss_ratio: "0.55S8" is not a number.'),
        ("0.5548", "", "row 2, column loss_ratio: the cell is blank"),
        ("0.5548", "#REF!", "row 2, column loss_ratio: the cell holds the spreadsheet error #REF!"),
        ("0.5548", "0", "row 2, column loss_ratio: 0 must be more than 0"),
        ("2020", "2019", "row 3, column policy_year: 2019 is also on row 2"),
        ("2021", "2022", "column policy_year: the table has no row for 2021"),
        ("0.6\n", "0.6\nTotal,,5,\n", "row 5, column net_premium: the total is 5"),
        ("1234567", "1,234,567", "row 2: the row has more cells than the header"),
        ("loss_ratio", "los_ratio", 'loss_ratio is missing. Is "los_ratio" meant'),
        ("Stock", '"Stock', "quotation mark is opened and not closed"),
        ("Stock,0,0.6", ",,", "row 4, columns insurer, net_premium and loss_ratio: the cells are"),
    ],
)
def test_faults(old, new, message):
    with pytest.raises(InputError) as caught:
        read(CLEAN.replace(old, new))
    assert "premium.csv" in str(caught.value)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "data",
    [CLEAN.encode() + b"\nNote: \xa0\n", CLEAN.replace("Café", "Кафе").encode("cp1251")],
    ids=["two encodings in one file", "another code page"],
)
def test_a_name_is_not_garbled_in_silence(data):
    with pytest.raises(InputError, match="Save it as UTF-8"):
        read(data)


def test_a_table_keeps_its_titles():
    grid = csv_grid("premium.csv", f"Premium, by  year\n\n,2022\n{CLEAN}".encode(), {"insurer"})
    assert read_table(grid, SPEC, Problems()).titles == ("Premium", "by year", "2022")


def test_an_amount_that_could_be_thousands_or_decimals_is_refused():
    with pytest.raises(InputError, match="thousands or decimals"):
        read("policy_year;insurer;net_premium;loss_ratio\n2019;A;1.234;1\n")


@given(
    st.permutations(range(4)),
    st.permutations(range(1, 4)),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    st.integers(0, 3),
)
def test_forms_in_any_combination(columns, rows, sign, encoding, ending, quoting, titles):
    grid = list(csv.reader(CLEAN.splitlines()))
    out = io.StringIO()
    writer = csv.writer(out, delimiter=sign, lineterminator=ending, quoting=quoting)
    writer.writerows([["A title, of sorts"]] * titles)
    for row in (0, *rows):
        writer.writerow(grid[row][at].replace(".", "," if sign == ";" else ".") for at in columns)
    assert read(out.getvalue().encode(encoding)) == EXPECTED


@settings(max_examples=300)
@given(
    st.integers(0, len(CLEAN)),
    st.integers(0, 30),
    st.binary(max_size=4) | st.sampled_from([b'"', b"\n", b",", b";", b"Total"]),
)
def test_a_damaged_file_gives_a_table_or_a_refusal(at, cut, noise):
    data = CLEAN.encode()
    try:
        assert all(year in range(1900, 2200) for year in read(data[:at] + noise + data[at + cut :]))
    except InputError as error:
        assert all(problem.startswith("premium.csv") for problem in error.problems)


def test_a_dash_among_other_states_rates_is_no_rate(example):
    folder = example("de-2022-f-class")
    edit(folder / "state_rates.csv", "14.19,,", "14.19,-,")
    edit(folder / "state_rates.csv", "2022-03-01", "1-Mar-22")
    assert values(folder) == values(INPUTS / "de-2022-f-class")


def test_names_match_in_any_case(example):
    folder = example("de-2022-residual-market")
    edit(folder / "loss_rate_factors.csv", "Other Industries", " other_industries")
    assert values(folder) == values(INPUTS / "de-2022-residual-market")


@pytest.mark.parametrize("table", ["payroll.csv", "classes.csv"])
def test_a_class_that_lost_its_zeros_is_still_one_class(typed, table):
    folder = typed()
    usual = values(folder)
    rows = read_rows(folder / table)
    write_rows(folder / table, [row | {"class_code": int(row["class_code"])} for row in rows])
    assert values(folder) == usual
    assert f"{table}: class codes have lost zeros" in warnings(folder)


def test_a_class_unknown_to_another_table(example):
    folder = example("example-f-class")
    edit(folder / "claims.csv", "9102F", "9120F")
    assert "claims.csv, row 2, column class_code: 9120F is not in classes.csv" in problems(folder)


def test_all_problems_come_in_one_run(example):
    folder = example(INDICATION)
    edit(folder / "experience.csv", "0.4157", "0.41S7")
    edit(folder / "experience.csv", "16.81", "0")
    edit(folder / "cpi.csv", "2010,2.6", "2010,")
    edit(folder / "filing.toml", "benefit_change =", "benifit_change =")
    found = problems(folder)
    assert 'experience.csv, row 9, column medical_loss_ratio: "0.41S7" is not a number.' in found
    assert "experience.csv, row 2, column claim_frequency: 0 must be more than 0" in found
    assert "cpi.csv, row 2, column jan: the cell is blank" in found
    assert (
        "indication.benifit_change: there is no such setting. Did you mean benefit_change?" in found
    )


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "warning"),
    [
        (
            INDICATION,
            "experience.csv",
            "0.5548",
            "55.48",
            "row 9, column indemnity_loss_ratio: 55.48",
        ),
        (INDICATION, "filing.toml", "= 2024-12-01", "= 2031-12-01", "the latest year is 2022"),
        (INDICATION, "filing.toml", "= 1.0017", "= 0.34", "benefit_change: 0.34 is unusual"),
        (INDICATION, "filing.toml", "= 2025-07-01", "= 2015-07-01", "7/1/2015 is unlikely"),
        ("de-2017-f-class", "filing.toml", "= 2014", "= 2041", "manual_year: 2041 is unlikely"),
        ("example-f-class", "filing.toml", "= 0.005", "= 0.5", "tolerance: 0.5 is unusual"),
        ("example-f-class", "filing.toml", "= 500_000", "= 11_000", "Check the units of payroll"),
        ("example-f-class", "payroll.csv", "351600", "351600000", "stands among years near"),
        ("example-f-class", "claims.csv", "disease", "occupational_disease", "is not read"),
        ("de-2022-f-class", "state_rates.csv", "2022-03-01", "2012-03-01", "are dated long before"),
    ],
)
def test_the_implausible_is_warned_of(example, name, file, old, new, warning):
    folder = example(name)
    assert not warnings(folder)
    edit(folder / file, old, new)
    assert warning in warnings(folder)


def test_an_unused_table_is_warned_of(example):
    folder = example("example-f-class")
    (folder / "loss_factors.csv").rename(folder / "loss_factor.csv")
    assert "loss_factor.csv: no exhibit uses this table. Did you mean loss_factors?" in warnings(
        folder
    )


@pytest.mark.parametrize("limit", ["FILE_BYTES", "FOLDER_BYTES", "ROWS", "COLUMNS", "CELLS"])
def test_past_a_limit_a_folder_is_refused(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 10)
    assert "limit" in problems(INPUTS / INDICATION)


def test_the_limits_leave_room_for_five_million_claims():
    claims = (INPUTS / "example-2026" / "claims.csv").read_bytes()
    assert len(claims) / claims.count(b"\n") * 5_000_000 * 2 < limits.FILE_BYTES
    assert limits.ROWS > 5_000_000
    assert limits.CELLS > 5_000_000 * 20


def test_a_newer_format_is_refused_with_advice(small):
    edit(small / "filing.toml", "format = 1", "format = 2")
    assert "Install a newer reportgen" in problems(small)


def test_a_link_out_of_the_folder_is_not_followed(small, tmp_path):
    (tmp_path / "private.csv").write_text("a,b\n")
    (small / "data.csv").symlink_to(tmp_path / "private.csv")
    with pytest.raises(InputError, match="leads out of the folder"):
        reportgen.check(small)


@pytest.mark.parametrize("name", ["All Industries", "Total All Groups", "Statewide total"])
def test_a_summary_row_is_not_one_more_group(example, name):
    folder = example(INDICATION)
    with (folder / "industry_groups.csv").open("a") as file:
        file.write(f"{name},0.93,0.94,1\n")
    assert values(folder) == values(INPUTS / INDICATION)


def test_a_group_or_class_may_be_named_all_or_total(typed):
    folder, rate = typed(), "class_rates.manual_rate[0005]"
    usual = values(folder)[rate]
    for file in folder.iterdir():
        text = file.read_text("utf-8").replace("Other Industries", "All Other")
        file.write_text(text.replace("Bakeries", "Total Baking"), "utf-8")
    assert values(folder)[rate] == usual


@pytest.mark.parametrize(
    ("row", "message"),
    [("Subtotal", "row 51, column indemnity: the total is 5"), ("c0001", "C0001 is also on row 2")],
)
def test_a_row_among_claims_that_is_no_new_claim(example, row, message):
    folder = example("example-f-class")
    edit(folder / "claims.csv", "C0050,", f"{row},,9102F,2018,major,5,5,no\nC0050,")
    assert message in problems(folder)


@pytest.mark.parametrize("placeholder", ["-", "N/A", "none", "0"])
def test_a_placeholder_does_not_silently_make_claims_one_accident(example, placeholder):
    blank, filled = example("example-f-class", "blank"), example("example-f-class")
    for folder, id in ((blank, ""), (filled, placeholder)):
        rows = read_rows(folder / "claims.csv")
        write_rows(folder / "claims.csv", [row | {"accident_id": id} for row in rows])
    if placeholder == "0":
        assert "177 claims share 0" in warnings(filled)
    else:
        assert values(filled) == values(blank)


def test_a_price_index_typed_as_fractions(example):
    folder = example(INDICATION)
    rows = read_rows(folder / "cpi.csv")
    write_rows(
        folder / "cpi.csv", [dict.fromkeys(row, 0.026) | {"year": row["year"]} for row in rows]
    )
    assert "The unit is percent" in warnings(folder)


@pytest.mark.parametrize(
    ("value", "advice"),
    [("15%", '"15%"'), ("1,550,000", "1_550_000"), ("1/1/2027", "2027-01-31"), ("“a”", "straight")],
)
def test_a_slip_in_toml_shows_its_line_and_the_cure(small, value, advice):
    edit(small / "filing.toml", "0.25", value)
    _, line, cure = problems(small).splitlines()
    assert line.strip() == f"value = {value}"
    assert advice in cure
