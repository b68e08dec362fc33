"""A source through its life: printed, tried, corrected, compared, amended and rolled."""

import shutil
import zipfile
from datetime import date

import pytest

import reportgen
from extracts import (
    SCHEDULE_P,
    cells,
    csv,
    development,
    filing,
    from_schedule_p,
    standing,
    transactions,
)
from helpers import build, contents, edit, moved, problems, refusal, values, words

pytestmark = pytest.mark.usefixtures("typeset_once")

NET = SCHEDULE_P.replace("sources.paid", "sources.net").replace('"CumPaid"', '["CumPaid", "-Bulk"]')
RUN = """
[filing.sources.paid]
file = "data/run.csv"
columns = { claim_id = "Ref", accident_date = "DOL", transaction_date = "On", amount = "Paid" }
"""


def changed(folder, change):
    copy = shutil.copytree(folder, folder.with_name("changed"), dirs_exist_ok=True)
    edit(copy / change[0], *change[1:])
    return copy


def tried(folder, name, value):
    changes = reportgen.what_if(folder, {name: value}).changes.dropna(subset="new_value")
    return dict(zip(changes["id"], changes["new_value"], strict=True))


@pytest.fixture
def extract(tmp_path):
    return from_schedule_p(tmp_path / "extract", SCHEDULE_P, NET, development("net"))


@pytest.fixture
def run(tmp_path):
    table = csv(("Ref", "DOL", "On", "Paid"), *transactions(1))
    settings = "valued = 2023-12-31\nlimit = 20_000"
    return filing(tmp_path / "run", RUN, development(settings=settings), data__run=table)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("paid.amount[2024,12]", 1_450_000),
        ("data/p.csv, row 21, column CumPaid", 1450),
        ("data/p.csv, row 21, column CumPaid (× 1,000)", "1450"),
    ],
)
def test_a_what_if_is_as_if_the_file_were_edited(extract, name, value):
    edited = values(changed(extract, ("data/p.csv", "wkcomp,2024,1,1300", "wkcomp,2024,1,1450")))
    right = {id: edited[id] for id in moved(values(extract), edited)}
    assert tried(extract, name, value) == right and right["net.amount[2024,12]"] == 1_350_000


def test_a_what_if_of_a_sum_or_of_a_source_s_setting(extract):
    found = tried(extract, "net.amount[2024,12]", 999)
    assert found["net.amount[2024,12]"] == 999 and "paid.amount[2024,12]" not in found
    assert tried(extract, "filing.sources.paid.where.Co", 337)["paid.latest[2024]"] == 2_600_000
    other = {"data/p.csv, row 2, column CumPaid": 1}
    assert "It has rows 12 to 21." in refusal(reportgen.what_if, extract, other)


def test_a_corrected_extract_is_restated_data(extract):
    new = changed(extract, ("data/p.csv", "wkcomp,2024,1,1300", "wkcomp,2024,1,1450"))
    found = reportgen.diff(extract, new)
    assert found.why["cause"].tolist() == ["restated data"]
    inputs = found.changes[found.changes["section"].isin(["input", "text"])]
    assert inputs["place"].tolist() == [
        "data/p.csv, row 21, column CumPaid (× 1,000)",
        "data/p.csv, row 21, column CumPaid − Bulk (× 1,000)",
    ]


def test_rows_that_neither_side_reads_are_no_change(extract, run):
    more = ("data/p.csv", "86,auto,2021,1,", "5,auto,2021,1,1,1,1,1\n86,auto,2021,1,9")
    assert not reportgen.diff(extract, changed(extract, more)).differs
    later = ("data/run.csv", "Paid\n", "Paid\nZQ0X,2020-01-01,2025-01-01,5\n")
    assert not reportgen.diff(run, changed(run, later)).differs


def test_another_where_is_reported_as_such(extract):
    found = reportgen.diff(extract, changed(extract, ("filing.toml", "Co = 86", "Co = 337")))
    assert found.why["cause"].tolist() == ["source of paid (where)"]
    texts = found.changes[found.changes["section"] == "text"]
    assert texts[["id", "old", "new"]].values.tolist() == [
        ["filing.sources.paid.where.Co", "86", "337"]
    ]


def test_a_later_valuation_is_told_from_a_correction(run):
    new = changed(run, ("filing.toml", "2023-12-31", "2024-12-31"))
    edit(new / "data/run.csv", "Paid\n", "Paid\nNEW,2022-01-01,2023-01-01,5000\n")
    assert reportgen.diff(run, new).why["cause"].tolist() == ["restated data", "new diagonal"]

    rows, heads = transactions(1), ("claim_id", "accident_date", "valuation_date", "amount")
    days = [date(year, 12, 31) for year in range(2020, 2025)]
    valued = [(c, a, day, n) for day in days for c, (a, n) in standing(rows, day).items()]
    old = filing(
        run.with_name("old"),
        development(),
        paid=csv(heads, *(r for r in valued if r[2] < days[-1])),
    )
    new = filing(run.with_name("new"), development(), paid=csv(heads, *valued))
    assert reportgen.diff(old, new).why["cause"].tolist() == ["new diagonal"]


def test_no_claim_id_leaves_the_inputs(run, tmp_path):
    chosen = ", ".join(f'"ZQ{number}X"' for number in range(50))
    edit(run / "filing.toml", "columns", f"where = {{ Ref = [{chosen}] }}\ncolumns")
    built = build(run, workbook=True, final=True).folder
    new = changed(run, ("filing.toml", '"ZQ7X", ', ""))
    found = reportgen.diff(built, new)
    found.to_pdf(tmp_path / "diff.pdf", jobs=1)
    with zipfile.ZipFile(built / "workbook.xlsx") as book:
        said = [book.read(name).decode() for name in book.namelist() if name.endswith(".xml")]
    said += [
        found.to_json(),
        words(tmp_path / "diff.pdf"),
        (built / "figures.csv").read_text("utf-8"),
    ]
    page = words(built / "filing.pdf")
    assert "ZQ" not in page + "".join(said) and "claims and" in "".join(said[:-1])
    later = sum(int(c[2:-1]) < 50 and day.year > 2023 for c, _, day, _ in transactions(1))
    assert (
        "Source: data/run.csv, the rows in which Ref is one of 50 ids. Amount is Paid. It is "
        f"valued at 12/31/2023, and {later} later rows are left out."
    ) in page


def test_a_changed_claim_of_a_class_is_named_by_its_row(typed):
    old, new = typed("old"), typed("new")
    lines = (new / "claims.csv").read_text("utf-8").splitlines()
    id, accident, *rest = lines[1].split(",")
    lines[1] = ",".join([id, "OTHER", *rest[:-2], "987654", rest[-1]])
    (new / "claims.csv").write_text("\n".join(lines), "utf-8")
    said = reportgen.diff(old, new).to_csv()
    assert "claims.csv, row 2, column medical" in said and "987654" in said
    assert id not in said and accident not in said and "OTHER" not in said


def test_an_amendment_replaces_only_the_pages_that_the_correction_reaches(extract, tmp_path):
    built = build(extract, final=True).folder
    assert (
        "Source: data/p.csv, the rows in which Co is 86 and LOB is wkcomp. Amount is CumPaid - "
        "Bulk. The file’s amounts of money are multiplied by 1,000."
    ) in words(built / "filing.pdf")
    new = changed(extract, ("data/p.csv", "2024,1,1300,1800,100", "2024,1,1300,1800,150"))
    edit(new / "data/p.csv", "86,auto", "5,auto,2021,1,1,1,1,1\n86,auto")
    made = reportgen.amend(
        built, new, reason="A bulk reserve.", output=tmp_path / "amendment", jobs=1
    )
    assert made.replaced_pages == ["Net-1"]  # the triangle and its ultimates share it


def test_roll_edits_no_source_and_flags_it(extract, run, tmp_path):
    for folder, file in ((extract, "data/p.csv"), (run, "data/run.csv")):
        new = reportgen.roll(folder, tmp_path / f"next-{folder.name}")
        assert contents(new)[file] == contents(folder)[file]
        settings = (new / "filing.toml").read_text("utf-8")
        assert f'"{file}" = "This is the last filing\'s file, unchanged. Replace it' in settings
    assert "valued = 2024-12-31" in settings and RUN.strip() in settings


@pytest.mark.parametrize(
    ("table", "added"),
    [
        (csv(("AY", "Lag", "Paid"), *cells()), "2021,5,\n2022,4,\n2023,3,\n2024,2,\n2025,1,\n"),
        (
            "AY,dev,value\n2023-01-01,2023,4\n2023-01-01,2024,8\n2024-01-01,2024,5\n",
            "2025-01-01,2025,\n",
        ),
        ("AY,1,2\n2023,4,8\n2024,5,\n", "AY,1,2,3\n"),
        ("AY,2023,2024\n2023,4,8\n2024,,5\n", "AY,2023,2024,2025\n"),
    ],
)
def test_roll_adds_a_diagonal_as_the_table_writes_them(tmp_path, table, added):
    new = reportgen.roll(filing(tmp_path / "old", development(), paid=table), tmp_path / "new")
    assert added in (new / "paid.csv").read_text("utf-8-sig")
    assert "the latest diagonal is blank" in problems(new)
